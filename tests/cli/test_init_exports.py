"""`init` with exports, and the audit that follows, on a model of bases turned and moved."""

import re
import tomllib
from pathlib import Path

import pytest

import bimcheck
from bimcheck.cli.options import InputOptions
from bimcheck.cli.reading import read_paths
from bimcheck.loads.cases import FORCE_XYZ, TOTAL
from bimcheck.pipeline.inputs import gather
from bimcheck.pipeline.loading import load_embedments, read_loads
from bimcheck.pipeline.survey import all_embedments
from bimcheck.reactions.readers import ExportInput, read_export
from bimcheck.settings.reactions import Reactions
from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from sample_models.staad_output import staad_output, with_combinations
from tests.cli.helpers import command
from tests.helpers import block, design, write_toml

SHARED = Path(__file__).resolve().parents[3] / "shared" / "reactions"
WORLD = frame((10_000, -5000, 2000), turn=30)
# In m, with Y up: a grid of four by three that lacks a corner.
JOINTS = {1 + i + 4 * j: (6 * i, 0, -5 * j) for i in range(4) for j in range(3) if i + j < 5}


def own_export(path, joints=JOINTS, title="STRENGTH", unused=()):
    combinations = {11: (title, {1: 1.5})}
    rows = [(joint, 1, (joint / 10, 4, 0, 0, 0, 0)) for joint in joints]
    rows += [(joint, case, (0, 1, 0, 0, 0, 0)) for joint in joints for case in unused]
    text = staad_output(
        joints=joints,
        cases={1: ("DEAD", "SELF WEIGHT"), **dict.fromkeys(unused, ("WIND", "GALE"))},
        combinations=combinations,
        reactions=with_combinations(rows, combinations),
    )
    path.write_text(text, encoding="utf-8")
    return path


def write_bases(folder, export, only=None):
    """A base at each node, marked B and the node's name."""
    read = read_export(ExportInput(block=Reactions(file="any"), path=export)).export
    b = Builder(world=WORLD)
    for node in only or dict.fromkeys(read.nodes):
        x, y, z = read.coordinates[node]
        place = frame((x, -z, y) if read.up == "y" else (x, y, z))
        block(b, x=(-20, 20), y=(-20, 20), name=f"Pad {node}", at=place)
        embed(b, f"B{node}", design(2, 2), place)
    return b.write(folder / "bases.ifc")


def place(folder, export, bays=0.0, **more):
    """Writes a project file whose origin is out by `bays` mm along the analysis X."""
    origin = [f"{each:.2f} mm" for each in (WORLD @ (bays, 0, 0, 1))[:3]]
    stated = {"file": str(export), "turn": 30, "origin": origin, **more}
    write_toml(folder / "bimcheck.toml", units="si", reactions=[stated])


def doubted(results):
    return {
        record["mark"]: finding
        for record in results.records
        for finding in record["findings"]
        if finding["code"] == "better-placement"
    }


def audit(folder):
    return bimcheck.audit(folder, remedies="none")


@pytest.fixture(params=["own", "staad.ANL", "etabs.xlsx"])
def sample(request, tmp_path):
    """An export, its bay in mm, a node, a case, and that reaction in kN with Z up."""
    if request.param == "own":
        return own_export(tmp_path / "own.ANL"), 6000, "3", "11", (0.45, 0, 6)
    if not SHARED.exists():
        pytest.skip("the real exports are not here")
    if request.param == "staad.ANL":
        return SHARED / request.param, 2150, "3", "22", (0.39, 1.42, 250.37)
    return SHARED / request.param, 8000, "3", "Dead", (5.407, 4.007, 574.271)


def test_the_proposal_recovers_the_placement(tmp_path, sample):
    export = sample[0]
    write_bases(tmp_path, export)
    assert command("init", tmp_path, export, "--units", "si").exit_code == 0
    text = (tmp_path / "bimcheck.toml").read_text(encoding="utf-8")
    (written,) = tomllib.loads(text)["reactions"]
    assert not {"turn", "origin"} & set(written)
    assert not Path(written["file"]).is_absolute()
    assert '# turn = 30\n# origin = ["10 m", "-5 m", "2 m"]' in text
    assert re.search(r"fits (\d+) of \1 nodes", text)
    (tmp_path / "bimcheck.toml").write_text(re.sub("# (turn|origin) =", r"\1 =", text), "utf-8")
    results = audit(tmp_path)
    assert not results.open_items
    assert all(record["ratio"] is not None for record in results.records)


def test_documented_values_reach_the_right_plate(tmp_path, sample):
    export, _, node, case, (fx, fy, fz) = sample
    write_bases(tmp_path, export)
    place(tmp_path, export, cases=[case])
    inputs = gather(tmp_path)
    embedments = all_embedments(
        read_paths([tmp_path], InputOptions(None, None, None)).federated_models()
    )
    loading = load_embedments(read_loads(inputs), embedments, inputs.criteria)
    marks = {each.identity.id: each.identity.mark for each in embedments}
    for each in loading.accounts[0].nodes:
        assert (each.matched_by, marks[each.embedment]) == ("position", f"B{each.node}")
    index = list(marks.values()).index(f"B{node}")
    local = loading.loads[index].values[0, TOTAL, FORCE_XYZ]
    expected = -1000 * WORLD[:3, :3] @ (fx, fy, fz)
    assert embedments[index].axes.matrix.T @ local == pytest.approx(expected, abs=1)


def test_one_bay_out_trips_the_gate(tmp_path, sample):
    export, bay, *_ = sample
    write_bases(tmp_path, export)
    place(tmp_path, export, bays=bay)
    results = audit(tmp_path)
    findings = doubted(results)
    assert findings
    assert not [record for record in results.records if record["status"] == "pass"]
    for finding in findings.values():
        assert 'turn = 30 and origin = ["10 m", "-5 m", "2 m"]' in finding["message"]
    ran = command("check", tmp_path, "--out", tmp_path / "report", "--fail-on", "incomplete")
    assert ran.exit_code == 1


def test_ignoring_nodes_does_not_settle_it_but_confirming_does(tmp_path):
    export = own_export(tmp_path / "own.ANL")
    write_bases(tmp_path, export)
    place(tmp_path, export, bays=6000, ignore_nodes=["*"])
    assert len(doubted(audit(tmp_path))) == 8
    place(tmp_path, export, bays=6000, confirm_nodes=["*"])
    assert not doubted(audit(tmp_path))


def test_a_model_of_a_part_with_a_plate_of_its_own_raises_no_doubt(tmp_path):
    more = own_export(tmp_path / "more.ANL", {**JOINTS, 99: (2.2, 0, -1.7)})
    write_bases(tmp_path, more, only=["1", "2", "5", "6", "99"])
    place(tmp_path, own_export(tmp_path / "own.ANL"))
    assert not doubted(audit(tmp_path))


def test_several_exports_and_their_text(tmp_path):
    export = own_export(tmp_path / "it's.ANL", title='A "B" \\ [X]')
    unused = own_export(tmp_path / "unused.ANL", unused=[2])
    table = tmp_path / "plain.csv"
    table.write_text('Node,Load,FX (kN),FY (kN),FZ (kN)\n1,"1.2*D ""x""",1,2,3\n')
    write_bases(tmp_path, export)
    assert command("init", tmp_path, export, unused, table, export).exit_code == 0
    text = (tmp_path / "bimcheck.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text)["reactions"] == [
        {"file": "it's.ANL", "program": "staad", "cases": ["11"]},
        {"file": "unused.ANL", "program": "staad"},
        {"file": "plain.csv", "program": "table"},
    ]
    for words in ('"1" "SELF WEIGHT": basic', "# sign =", "# up =", "# nodes ="):
        assert words in text
    assert "[[reactions]]" in command("init", tmp_path, export).output


@pytest.mark.parametrize("before", [["init"], ["check", "--loads"]])
def test_an_unrecognised_export_shows_its_titles_and_a_block(tmp_path, monkeypatch, before):
    monkeypatch.chdir(tmp_path)
    model = write_bases(tmp_path, own_export(tmp_path / "own.ANL"), only=["1"])
    Path("odd.csv").write_text("Steun,Geval,Een,Twee,Drie\n1,A,1,2,3\n")
    ran = command(*before, "odd.csv", model)
    assert ran.exit_code == 2
    for words in ("no header row", "Steun, Geval, Een", '[[reactions]]\nfile = "odd.csv"'):
        assert words in ran.output
