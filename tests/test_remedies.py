"""Remedies are applied as a user would apply them; `size` and `explain` are run as commands."""

import csv
import json
from functools import cache

import pytest
from click.testing import CliRunner

import bimcheck
from bimcheck.cli import main
from bimcheck.findings import FLAGGED
from bimcheck.pipeline import stages
from sample_models.embeds import embed
from tests.helpers import (
    BOLT,
    STUD,
    at,
    audit_models,
    by_mark,
    design,
    edges,
    load,
    near,
    slab,
    write_toml,
)

STEPS = {"in": 0.05, "in²": 0.01, "mm": 1, "mm²": 5}
INCHES = {"in": 1, "mm": 1 / 25.4}
STRONG = design(diameter=0.75, hef=14, end="hex", steel="F1554 Gr 105")
# A slab ends at x = 0 and y = 0. By name: the design, its place, its load, a neighbour, options.
SCENES = {
    "shallow": (design(hef=4), (-60, -60), "4,0", None, {}),
    "edge": (design(hef=8), (-5, -60), "0,3", None, {}),
    "corner": (design(2, 2, hef=14), (-9, -9), "15,0", None, {"units": "si"}),
    "head": (STRONG, (-60, -60), "9,0", None, {}),
    "weak": (design(hef=10), (-60, -60), "12,0", None, {"code": "aci318-19"}),
    "metric": (design(hef=2.5), (-4, -60), "4,1", None, {"code": "aci318m-08"}),
    "crowded": (design(hef=5), (-60, -60), "4,0", (-66, -60), {}),
}


def audit(name, move=(0, 0, 0), settings=None, **more):
    plan, (x, y), forces, neighbour, options = SCENES[name]
    b, table = slab(x=(-120, 0), y=(-120, 0)), f"embedment,N (kip),Vx (kip)\nE,{forces}\n"
    embed(b, "E", plan, at(x + move[0], y + move[1], move[2]))
    if neighbour:
        embed(b, "other", plan, at(*neighbour))
        table += f"other,{forces}\n"
    project = settings and {"override": [{"match": {"mark": "E"}, **settings}]}
    return by_mark(audit_models(b, project=project, table=table, **options, **more))["E"]


@cache
def advised(name):
    return audit(name, remedies="all")


def remedy(name, key):
    return next(each for each in advised(name)["remedies"] if each["key"] == key)


def applied(name, remedy, less=0):
    value, unit = remedy["value"] - less, remedy["unit"]
    if remedy["key"] == "move":
        return audit(name, move=[value * INCHES[unit] * part for part in remedy["direction"]])
    smaller = {remedy["key"]: f"{value:.6f} {unit.replace('²', '2')}"} if less else {}
    return audit(name, settings=remedy["settings"] | smaller)


@pytest.mark.parametrize("name", SCENES)
def test_each_remedy_cures_and_one_step_less_does_not(name):
    assert advised(name)["status"] in ("fail", "non-ductile")
    assert advised(name)["remedies"]
    for each in advised(name)["remedies"]:
        assert applied(name, each)["status"] == "pass", each
        if each["key"] != "diameter":
            assert applied(name, each, STEPS[each["unit"]])["status"] in FLAGGED, each


def test_every_kind_of_remedy_occurs():
    assert {each["key"] for name in SCENES for each in advised(name)["remedies"]} == {
        *("hef", "bearing_area", "diameter", "move"),
        *("tension_reinforcement", "shear_reinforcement"),
    }


def test_remedies_agree_with_arithmetic():
    # 0.85 x 24 x sqrt(4000) x hef^1.5 = 12763 lb gives 4.608 in.
    assert remedy("shallow", "hef")["value"] == 4.65
    # 0.85 x 8 x 8^0.2 x sqrt(0.5 x 4000) x c^1.5 = 12763 lb gives 9.153 in, from 5.
    assert remedy("edge", "move")["value"] == 4.2
    assert remedy("edge", "move")["direction"] == [-1, 0, 0]
    # 0.85 x 8 x 4000 x A = 0.3345 x 125000 gives 1.537 in2.
    assert remedy("head", "bearing_area")["value"] == 1.54
    # 0.75 x 65 ksi x A carries 9.6 kip at 1/2 in and 15.0 kip at 5/8 in; the load is 12.
    assert remedy("weak", "diameter")["value"] == 0.625
    assert "other" in remedy("crowded", "move")["message"]


def test_harm_to_a_neighbour_is_told():
    # The cones reach 6 and 6.93 in, so they just miss; a deeper one cuts into the other.
    b = slab()
    embed(b, "E", design(diameter=0.625, hef=4))
    embed(b, "other", design(hef=4.62), at(13.1))
    found = by_mark(audit_models(b, remedies="all"))
    assert found["other"]["status"] == "unloaded"
    (deeper,) = (each for each in found["E"]["remedies"] if each["key"] == "hef")
    assert "would go from unloaded to non-ductile" in deeper["message"]


def typed_file(folder, *embedments):
    return write_toml(folder / "some.embed.toml", embedment=embedments)


def command(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)])


def test_no_single_change_is_said_in_every_output(tmp_path):
    path = typed_file(tmp_path, {"mark": "E", **STUD, "load": [load(N=200)]})
    (record,) = bimcheck.audit(path, out=tmp_path).records
    assert (record["status"], record["remedies"]) == ("fail", [])
    for name in ("report.html", "embedments.csv", "results.json"):
        assert "No single change" in (tmp_path / name).read_text(encoding="utf-8")


def test_only_the_worst_forty_get_remedies_unless_all_are_asked_for(tmp_path, monkeypatch):
    def advise(assessment, *_):
        return assessment, [{"message": "Do something."}]

    monkeypatch.setattr("bimcheck.pipeline.jobs.advise", advise)
    many = [{"mark": f"E{n}", **STUD, "load": [load(N=20 + n)]} for n in range(42)]
    for choice, left_out in (("worst", {"E0", "E1"}), ("all", set())):
        bimcheck.audit(typed_file(tmp_path, *many), remedies=choice, out=tmp_path)
        with (tmp_path / "embedments.csv").open(encoding="utf-8-sig") as file:
            assert {row["mark"] for row in csv.DictReader(file) if not row["remedies"]} == left_out
        report = (tmp_path / "report.html").read_text(encoding="utf-8")
        assert ("Remedies were not solved for 2 " in report) == bool(left_out)
    monkeypatch.setattr(stages, "_MANY_FLAGGED", 41)
    assert bimcheck.audit(typed_file(tmp_path, *many)).data["remedies_omitted"] == 37


OPEN = {**STUD, "diameter": None, "hef": None, "plate": "3 x 3 x 3/8 in"}
OPEN["load_factors"] = "appendix-c"


def sizes(folder, *loads, **keys):
    result = command(
        "size", typed_file(folder, {"mark": "E", **OPEN, **keys, "load": loads}), "--json"
    )
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)[0]


def test_size_of_example_a1(tmp_path):
    found = sizes(tmp_path, load(N=8))
    assert (found["diameter"], found["hef"]) == (0.5, near(4.60))
    # 0.85 x 8 x 4000 x A = 12763 lb gives 0.469 in2. The head is 0.312 in, and the cover 1.5 in.
    assert found["bearing_area"] == 0.47
    assert found["thickness"] == near(4.60 + 0.312 + 1.5)
    assert found["edges"] == near(dict.fromkeys(("left", "bottom", "right", "top"), 1.5 * 4.60))


def test_size_of_example_a2(tmp_path):
    found = sizes(tmp_path, load(Vx=6))
    assert (found["diameter"], found["hef"]) == (0.5, near(2.90))
    # 0.85 x 8 x (2.90 / 0.5)^0.2 x sqrt(0.5 x 4000) x c^1.5 = 12763 lb gives 9.55 in. The print has
    # 9.73 in, from a trial bearing length of 2.5 in.
    assert found["edges"]["right"] == near(9.55)


@pytest.mark.parametrize("thickness", ["18 in", "7 in", None])
def test_a_design_made_to_the_sizes_passes(tmp_path, thickness):
    forces = load(N=8, Vx=6)
    found = sizes(tmp_path, forces, thickness=thickness)
    chosen = {key: f"{found[key]} in" for key in ("diameter", "hef")}
    chosen |= {
        "thickness": f"{found['edges_in']} in",
        "edges": edges(right=found["edges"]["right"]),
    }
    path = typed_file(tmp_path, {"mark": "E", **OPEN, **chosen, "load": [forces]})
    assert bimcheck.audit(path, remedies="none").records[0]["status"] == "pass"
    assert found["edges_in"] == (18 if thickness == "18 in" else found["thickness"])
    assert ("too thin" in " ".join(found["notes"])) == (thickness == "7 in")


def test_size_keeps_the_other_typed_edges_in_tension(tmp_path):
    found = sizes(tmp_path, load(N=8), edges=edges(left=4))
    chosen = {key: f"{found[key]} in" for key in ("diameter", "hef")}
    chosen["edges"] = edges(left=4, right=found["edges"]["right"])
    path = typed_file(tmp_path, {"mark": "E", **OPEN, **chosen, "load": [load(N=8)]})
    assert bimcheck.audit(path, remedies="none").records[0]["status"] == "pass"


def test_what_size_cannot_do_is_said(tmp_path):
    assert "No stock diameter" in sizes(tmp_path, load(N=5000))["notes"][0]
    hook = {**BOLT, "kind": "hooked-bolt", "head": None}
    assert "Only headed" in sizes(tmp_path, load(N=5), **hook)["notes"][0]
    b = slab()
    embed(b, "E", design())
    result = command("size", b.write(tmp_path / "model.ifc"))
    assert result.exit_code == 2
    assert "only typed-in" in result.output


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    one = {"mark": "EP-1", **STUD, "hef": "4 in", "load": [load(N=4)]}
    return typed_file(tmp_path, one, {"mark": "EP-2", **STUD}).name


def test_explain_with_a_path(project):
    result = command("explain", "ep-1", project)
    assert result.exit_code == 0
    assert result.output.startswith("EP-1: non-ductile")
    # 24 x sqrt(4000) x 4^1.5
    assert "= 12143 lb" in result.output
    assert "Deepen hef from 4 in to 4.65 in." in result.output
    assert "EP-2" not in result.output
    assert "EP-2: unloaded" in command("explain", "EP-*", project).output


def test_explain_from_another_folder(project, tmp_path, monkeypatch):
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
