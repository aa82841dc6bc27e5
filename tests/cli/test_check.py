"""`bimcheck check` as a user runs it: its outputs and exit codes."""

import csv
import json
import subprocess
import sys

import pytest

from bimcheck.findings import STATUSES
from tests.helpers import PLANT, run
from tests.nightly_helpers import stud, studs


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
def test_fail_on_sets_the_exit_code(check, gate, code):
    assert check("one.embed.toml", *(["--fail-on", gate] if gate else [])).exit_code == code


def test_finding_nothing_is_loud_and_trips_any_gate(check):
    assert "NO EMBEDMENT" in check(PLANT / "concrete.ifc").output
    assert check(PLANT / "concrete.ifc", "--fail-on", "fail").exit_code == 1


def test_no_progress_bar_is_drawn_off_a_terminal(tmp_path):
    done = run("check", studs(tmp_path, stud("E")), cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "1 pass" in done.stdout and "\x1b" not in done.stdout and "Checking" not in done.stdout
