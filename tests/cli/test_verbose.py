"""`--verbose` logs the stages and any traceback to stderr, and changes nothing else."""

import logging
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor

import pytest
from click.testing import CliRunner

import bimcheck
from bimcheck.assessment.assessor import Assessor
from bimcheck.cli import main
from bimcheck.report.sheet import SheetWriter
from tests.helpers import STUD, load, run, write_toml

MODEL = "two.embed.toml"
# The arguments with which each command runs, and a stage that it must log.
COMMANDS = {
    "check": (["check", MODEL, "--no-cache", "--jobs", "1"], "Checking: 2 embedments in 2 jobs"),
    "explain": (["explain", "A", MODEL, "--no-cache"], "Explaining 1 embedment"),
    "init": (["init", MODEL], "Finding embedments"),
    "inspect": (["inspect", MODEL], "Finding embedments"),
    "size": (["size", MODEL, "--json"], "Sizing 'B'"),
}
CHECK = COMMANDS["check"][0]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """Two passing studs in the working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BIMCHECK_TRACEBACK", raising=False)
    studs = [{"mark": mark, **STUD, "load": [load(N=1)]} for mark in "AB"]
    write_toml(tmp_path / MODEL, embedment=studs)


def invoke(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def divide_by_zero(*_):
    return 1 / 0


def has_timing(log, stage):
    return re.search(rf"{re.escape(stage)} took \d+\.\d\d s$", log, re.M) is not None


def test_every_command_is_tried_here():
    # `help` only prints a page, and has no stages.
    assert {*COMMANDS, "help"} == set(main.commands)


@pytest.mark.parametrize("command", COMMANDS)
def test_verbose_adds_a_log_on_stderr_and_nothing_else(command, tmp_path):
    arguments, stage = COMMANDS[command]
    verbose = invoke(*arguments, "--verbose")
    for written_by_init in ("bimcheck.toml", "loads.csv"):
        (tmp_path / written_by_init).unlink(missing_ok=True)
    quiet = invoke(*arguments)

    assert (quiet.exit_code, quiet.stderr) == (0, "")
    assert (verbose.exit_code, verbose.stdout) == (0, quiet.stdout)
    assert has_timing(verbose.stderr, "Reading 1 file")
    assert "Found 2 embedments" in verbose.stderr
    assert has_timing(verbose.stderr, stage)


def test_the_short_flag_logs_the_stages_of_a_real_run_in_order(tmp_path):
    done = run("check", MODEL, "-v", "--no-cache", "--jobs", 2, cwd=tmp_path)
    stages = ["Reading 1 file", "Finding embedments", "Checking", "Writing reports"]
    assert done.returncode == 0
    assert sorted(stages, key=done.stderr.index) == stages


def test_the_log_says_when_the_results_come_from_the_cache():
    arguments = ("check", MODEL, "--cache", "cache", "--jobs", "1", "-v")
    assert "results for 2 embedments come from the cache" not in invoke(*arguments).stderr
    assert "results for 2 embedments come from the cache" in invoke(*arguments).stderr


def test_an_error_that_ends_the_command_shows_its_traceback_only_if_verbose(monkeypatch):
    monkeypatch.setattr("bimcheck.pipeline.api.write_reports", divide_by_zero)
    verbose = invoke(*CHECK, "-v")
    quiet = invoke(*CHECK)

    assert verbose.exit_code == quiet.exit_code == 2
    assert "in divide_by_zero" in verbose.stderr
    assert "Traceback" not in quiet.stderr
    assert verbose.stderr.endswith(quiet.stderr)


@pytest.mark.real
@pytest.mark.parametrize("command", ["check", "explain"])
def test_an_error_in_one_embedment_shows_its_traceback_only_if_verbose(command, monkeypatch):
    monkeypatch.setattr(Assessor, "ready", divide_by_zero)
    arguments, _ = COMMANDS[command]
    verbose = invoke(*arguments, "-v")

    assert verbose.stderr.count("Internal error in embedment 'A'\nTraceback") == 1
    assert "in divide_by_zero" in verbose.stderr
    assert invoke(*arguments).stderr == ""


@pytest.mark.real
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_the_traceback_of_a_worker_reaches_the_log_of_the_caller(monkeypatch, caplog):
    write_sheet = SheetWriter.sheet

    def break_unless_incomplete(writer, assessment, record, *more):
        if record["status"] != "incomplete":
            divide_by_zero()
        return write_sheet(writer, assessment, record, *more)

    monkeypatch.setattr(SheetWriter, "sheet", break_unless_incomplete)
    caplog.set_level(logging.DEBUG, logger="bimcheck")
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as executor:
        bimcheck.audit(MODEL, executor=executor)

    assert "Internal error in embedment 'B'\nTraceback" in caplog.text


def test_bad_input_gets_no_traceback():
    result = invoke(*CHECK, "--code", "aci-999", "-v")
    assert result.exit_code == 2
    assert "aci-999" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("more", [[], ["--units", "cubits"]], ids=["success", "usage error"])
def test_the_library_is_left_with_only_its_null_handler(more):
    invoke(*CHECK, "-v", *more)
    logger = logging.getLogger("bimcheck")
    assert [type(handler) for handler in logger.handlers] == [logging.NullHandler]
    assert logger.level == logging.NOTSET
