"""`bimcheck inspect` and `bimcheck init`, on models and drawings."""

import re
import shutil

import pytest

import bimcheck
from tests.adapters.ifc.helpers import plates
from tests.cli.helpers import command
from tests.drawing_helpers import DRAWINGS
from tests.helpers import PLANT, run, slab


def test_inspect_shows_what_was_taken_for_what():
    done = run("inspect", PLANT)
    assert done.returncode == 0
    for text in (
        "30 embedments",
        "Concrete 4000 psi",
        "4 x headed-stud 0.5 in, hef 11.38 in",
        "Non-shrink grout",
    ):
        assert text in done.stdout


def test_init_writes_files_that_work_and_overwrites_nothing(tmp_path):
    plates(slab(material='Concrete "mix"\n[7]'), "=EP-1").write(tmp_path / "model.ifc")
    assert run("init", tmp_path).returncode == 0
    project, table = tmp_path / "bimcheck.toml", tmp_path / "loads.csv"
    assert bimcheck.audit(tmp_path).records[0]["status"] == "incomplete"
    project.write_text(
        re.sub(r"# (\[\[override|match|fc)", r"\1", project.read_text(encoding="utf-8")),
        encoding="utf-8",
    )
    assert bimcheck.audit(tmp_path).records[0]["ratio"] is None
    table.write_text(table.read_text(encoding="utf-8-sig").replace("LC1,", "LC1,2"))
    before = project.read_bytes(), table.read_bytes()
    assert bimcheck.audit(tmp_path).records[0]["status"] == "pass"
    assert "already exists" in run("init", tmp_path).stdout
    assert (project.read_bytes(), table.read_bytes()) == before


def test_inspect_and_init_name_a_drawings_opening_layers(tmp_path):
    shutil.copy(DRAWINGS / "floor_blocks_in.dxf", tmp_path)
    assert ["S-SLAB-OPNG", "opening", "3"] in [
        line.split() for line in run("inspect", tmp_path).stdout.splitlines()
    ]
    run("init", tmp_path)
    assert '# opening_layers = ["S-SLAB-OPNG"]' in (tmp_path / "bimcheck.toml").read_text()


def test_init_keeps_the_units_and_asks_about_an_empty_gap(tmp_path):
    shutil.copy(PLANT.parent / "tutorial" / "shelter.ifc", tmp_path)
    assert run("init", tmp_path, "--units", "si").returncode == 0
    lines = (tmp_path / "bimcheck.toml").read_text(encoding="utf-8").splitlines()
    assert 'units = "si"' in lines
    hints = [line for line in lines if line.startswith("# grout = true")]
    assert len(hints) == 2 and hints[0].endswith("38.1 mm")


def test_inspect_shows_an_unknown_concrete_strength_as_an_open_point(tmp_path):
    plates(slab(material="Concrete"), "EP-1").write(tmp_path / "model.ifc")
    assert "`bimcheck help assumed-value`" in command("inspect", tmp_path).output
    (tmp_path / "bimcheck.toml").write_text('[defaults]\nfc = "30 MPa"\n')
    assert "assumed-value" not in command("inspect", tmp_path).output


@pytest.mark.parametrize(("code", "offered"), [("aci349-06", True), ("aci318-19", False)])
def test_init_offers_load_factors_only_where_there_is_a_choice(tmp_path, code, offered):
    plates(slab(), "EP-1").write(tmp_path / "model.ifc")
    assert "N is positive in tension" in command("init", tmp_path, "--code", code).output
    assert ("load_factors" in (tmp_path / "bimcheck.toml").read_text(encoding="utf-8")) == offered
