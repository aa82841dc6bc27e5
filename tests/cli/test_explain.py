"""`bimcheck explain`, with and without a path."""

import pytest

from tests.cli.helpers import command, typed_file
from tests.helpers import STUD, load
from tests.report.bar_cases import CAGE, USES, give_bars
from tests.report.typed_cases import BASE


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The name of a file of two studs, EP-1 and EP-2, in the working folder."""
    monkeypatch.chdir(tmp_path)
    one = {"mark": "EP-1", **STUD, "hef": "4 in", "load": [load(N=4)]}
    return typed_file(tmp_path, one, {"mark": "EP-2", **STUD}).name


def test_explain_prints_the_working_and_remedies_of_the_marks_asked_for(project):
    result = command("explain", "ep-1", project)
    assert result.exit_code == 0
    assert result.output.startswith("EP-1: non-ductile")
    # 24 x sqrt(4000) x 4^1.5
    assert "= 12143 lb" in result.output
    assert "Deepen hef from 4 in to 4.65 in." in result.output
    assert "EP-2" not in result.output
    assert "EP-2: unloaded" in command("explain", "EP-*", project).output


def test_explain_leads_with_the_verdict_in_the_fields_words(project):
    words = " ".join(command("explain", "EP-1", project).output.split())
    assert "The embedment carries its loads, but is not ductile in tension." in words
    assert "case LC1: demand 4 kip against capacity" in words
    assert "Cracked cracked true built-in default" in words


def test_explain_lists_the_bars_that_were_weighed(project, monkeypatch):
    assert "Modelled bar" not in command("explain", "EP-2", project).output
    give_bars(monkeypatch, CAGE, USES)
    words = " ".join(command("explain", "EP-2", project).output.split())
    # 16 mm is 0.6299 in.
    assert "B Main 0.6299 2 tension counts developed" in words
    assert "C Main 0.6299 1 tension does not count too far from an anchor" in words


def test_explain_gives_the_springs_and_forces_of_a_flexible_plate(tmp_path):
    plate = {"mark": "P", **BASE, "anchor_stiffness": "900 kip/in", "load": [load(N=12)]}
    words = " ".join(command("explain", "P", str(typed_file(tmp_path, plate))).output.split())
    assert "Each anchor 900 kip/in stated with anchor_stiffness" in words
    assert "; state it with bed_modulus" in words
    # Under a rigid plate each of the four takes 12 / 4 kip.
    assert "Anchor 4 3 " in words


def test_explain_finds_the_last_audit_from_another_folder(project, tmp_path, monkeypatch):
    command("check", project, "--jobs", "1", "--remedies", "none")
    monkeypatch.chdir(tmp_path / "bimcheck-report")
    result = command("explain", "EP-2", "--out", ".")
    assert result.output.startswith("EP-2: unloaded")


def test_explain_without_a_path_takes_the_last_audit(project, tmp_path):
    assert "ACI 349-06" in command("explain", "EP-1").output
    command("check", project, "--code", "aci318-19", "--jobs", "1")
    assert "ACI 318-19" in command("explain", "EP-1").output
    assert "ACI 318-14" in command("explain", "EP-1", "--code", "aci318-14").output
    typed_file(tmp_path, {"mark": "EP-1", **STUD})
    assert "has changed since" in command("explain", "EP-1").output
    (tmp_path / "bimcheck-report" / "results.json").write_text("[]")
    result = command("explain", "EP-1")
    assert result.exit_code == 2
    assert "Give a PATH" in result.output


@pytest.mark.parametrize("mark", ["EP1", "", "[", "X*"])
def test_explain_refuses_an_unknown_mark(project, mark):
    result = command("explain", mark, project)
    assert result.exit_code == 2
    assert "no embedment has this mark" in result.output


def test_explain_says_when_it_finds_no_audit(project):
    assert "There is no audit in bimcheck-report" in command("explain", "EP-1").output
    assert "There is no audit" not in command("explain", "EP-1", project).output


def test_explain_says_when_the_working_is_in_other_units(project):
    notice = "The working is in the code's own units, such as psi."
    assert notice in command("explain", "EP-1", project, "--units", "si").output
    assert notice not in command("explain", "EP-1", project).output
