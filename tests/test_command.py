"""The command as a user runs it: outputs, exit codes and bad input."""

import csv
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import bimcheck
from bimcheck.cli import main
from bimcheck.findings import STATUSES
from sample_models import plant_models
from tests.helpers import LOAD_HEADER, PLANT, STUD, load, run, write_toml


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BIMCHECK_TRACEBACK", "1")
    write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **STUD}])
    return lambda *arguments: CliRunner().invoke(
        main, ["check", *map(str, arguments)], catch_exceptions=False
    )


def test_the_sample_plant_shows_every_status(tmp_path):
    done = run("check", PLANT, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    out = tmp_path / "bimcheck-report"
    data = json.loads((out / "results.json").read_text(encoding="utf-8"))
    statuses = [record["status"] for record in data["embedments"]]
    assert (len(statuses), set(statuses)) == (30, set(STATUSES))
    assert statuses == sorted(statuses, key=STATUSES.index)
    assert (data["format"], data["code"], data["units"]) == (
        1,
        "aci349-06",
        {"length": "in", "force": "kip", "stress": "psi"},
    )
    with (out / "embedments.csv").open(encoding="utf-8-sig") as table:
        assert [row["status"] for row in csv.DictReader(table)] == statuses
    with (out / "checks.csv").open(encoding="utf-8-sig") as table:
        assert len(list(csv.DictReader(table))) == sum(len(r["checks"]) for r in data["embedments"])
    assert "D.5.2.1" in (out / "report.html").read_text(encoding="utf-8")
    assert "30 embedments" in done.stdout


def test_the_sample_is_what_its_script_writes(tmp_path):
    plant_models.write(tmp_path)
    written, kept = (
        bimcheck.audit(folder).embedments[["id", "status"]] for folder in (tmp_path, PLANT)
    )
    assert sorted(map(tuple, written.values)) == sorted(map(tuple, kept.values))


def test_the_api_returns_frames_and_writes_nothing(check, tmp_path):
    results = bimcheck.audit("one.embed.toml", units="si")
    assert results.embedments.loc[0, "hef (mm)"] == pytest.approx(152.4)
    assert "tension.breakout" in set(results.checks["check"])
    assert [path.name for path in tmp_path.iterdir()] == ["one.embed.toml"]


def test_help_imports_nothing_heavy():
    code = (
        "import sys, bimcheck.cli; print({'numpy', 'pandas', 'pydantic', 'ifcopenshell'} & "
        "set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        == "set()\n"
    )


@pytest.mark.parametrize(
    ("gate", "code"), [(None, 0), ("fail", 0), ("non-ductile", 0), ("unloaded", 1), ("PASS", 1)]
)
def test_the_gate(check, gate, code):
    assert check("one.embed.toml", *(["--fail-on", gate] if gate else [])).exit_code == code


def test_finding_nothing_is_loud_and_trips_any_gate(check):
    assert "NO EMBEDMENT" in check(PLANT / "concrete.ifc").output
    assert check(PLANT / "concrete.ifc", "--fail-on", "fail").exit_code == 1


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("gone.ifc", None, "no such file"),
        ("empty.ifc", b"", "empty"),
        ("photo.ifc", b"\x89PNG\r\n\x1a\n" * 9, "not an IFC file"),
        ("notes.docx", b"x", "not a kind of file"),
    ],
)
def test_a_bad_file_spares_the_others(check, tmp_path, name, content, says):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    result = check(name, "one.embed.toml", "--fail-on", "unloaded")
    assert (result.exit_code, name in result.stderr, says in result.stderr) == (2, True, True)
    data = json.loads((tmp_path / "bimcheck-report" / "results.json").read_text(encoding="utf-8"))
    assert (len(data["embedments"]), says in data["files"][0]["error"]) == (1, True)
    assert "Missing from this audit" in (tmp_path / "bimcheck-report" / "report.html").read_text(
        encoding="utf-8"
    )


def test_a_mistyped_path_does_not_wipe_the_last_report(check, tmp_path):
    check("one.embed.toml")
    before = (tmp_path / "bimcheck-report" / "results.json").read_bytes()
    assert check("on.embed.toml").exit_code == 2
    assert (tmp_path / "bimcheck-report" / "results.json").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[defaults]\ncraked = true", ["defaults", "craked", "'cracked'"]),
        ("[defaults]\nfc = 4000", ["defaults, fc", "4000 psi"]),
        ('[defaults]\nfc = "4000 ksi"', ["fc", "not a possible value"]),
        ('[defaults]\nhef = "-3 in"', ["hef", "not a possible value"]),
        ("[defaults]\nlambda = nan", ["lambda"]),
        ('[defaults]\nkind = "nail"', ["kind", "headed-stud"]),
        ('[defaults]\nsteel = "cheese"', ["steel", "F1554"]),
        ('[defaults]\nproduct = "x"', ["[products.x]"]),
        ("[[override]]\ncracked = false", ["override, entry 1, match", "missing"]),
        ('[[override]]\nmatch = { marc = "A" }', ["marc", "'mark'"]),
        ('code = "aci-999"', ["aci349-06"]),
        ("fc = ", ["line 1"]),
        ('loads = ["gone.csv"]', ["gone.csv"]),
    ],
)
def test_a_bad_setting(check, tmp_path, text, says):
    (tmp_path / "bimcheck.toml").write_text(text + "\n")
    result = check(".")
    assert result.exit_code == 2
    assert [word for word in says if word not in result.stderr] == []
    assert "bimcheck.toml" in result.stderr or "gone.csv" in result.stderr


def test_a_bad_load_row(check, tmp_path):
    (tmp_path / "loads.csv").write_text(LOAD_HEADER + "E,1,8,0,0,0,0,0\nE,2,eight,0,0,0,0,0\n")
    result = check("one.embed.toml", "--loads", "loads.csv")
    assert result.exit_code == 2
    assert "loads.csv, row 3, column 'N (kip)': 'eight' is not a number" in result.stderr


def test_an_output_folder_that_is_a_file(check):
    result = check("one.embed.toml", "--out", "one.embed.toml")
    assert (result.exit_code, "cannot be written" in result.stderr) == (2, True)


def test_a_bad_typed_in_embedment(check, tmp_path):
    write_toml(
        tmp_path / "two.toml",
        embedment=[{"mark": "A", **STUD}, {"mark": "B", "grid": [2, 2], "load": [load(N=1)]}],
    )
    result = check("two.toml")
    assert (result.exit_code, "entry 2" in result.stderr, "spacing" in result.stderr) == (
        2,
        True,
        True,
    )
