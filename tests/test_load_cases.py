"""Which loads each embedment gets, and in which axes. Figures are in kips and inches."""

from types import SimpleNamespace

import numpy as np
import pytest

import bimcheck
from bimcheck.errors import InputError
from bimcheck.loads import assign
from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED, TOTAL
from bimcheck.model.components import COMPONENTS
from bimcheck.units import INCH, KIP
from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import (
    BOLT,
    STUD,
    at,
    audit_models,
    block,
    by_mark,
    design,
    edges,
    inch_points,
    load,
    near,
    only,
    slab,
    typed,
)

HEAD = "embedment,case,N (kip),Vx (kip)\n"
GLOBAL = "embedment,case,Fx (kip),Fy (kip),Fz (kip),Mx (kip-in),My (kip-in),Mz (kip-in)\n"
PAIR = {**BOLT, "anchors": inch_points((-3, 0), (3, 0))}


@pytest.fixture
def given(monkeypatch):
    """What `assign` hands on: `given(part)` is {case: {component: value}} of the last embedment."""
    seen, real = SimpleNamespace(), assign.combined

    def spy(*arguments):
        seen.loads = real(*arguments)
        return seen.loads

    def given(part=TOTAL):
        values = seen.loads.values[:, part] / KIP / np.array([1, 1, 1, INCH, INCH, INCH, 1])
        return {
            case: {name: value for name, value in zip(COMPONENTS, row, strict=True) if value}
            for case, row in zip(seen.loads.names, values.round(4).tolist(), strict=True)
        }

    monkeypatch.setattr(assign, "combined", spy)
    return given


def tension(record):
    return record["tension.steel"]["demand"]


@pytest.mark.parametrize(
    ("normal", "turn", "expected"),
    [
        # Floor: x = X, y = Y, z = Z, also when the plate is drawn a quarter turn round.
        ((0, 0, 1), 0, (1, 2, 3, 40, 50, 60)),
        ((0, 0, 1), 90, (1, 2, 3, 40, 50, 60)),
        # x = (0.8, 0.6, 0), y = (-0.6, 0.8, 0).
        ((0, 0, 1), 36.86989765, (2, 1, 3, 62, 16, 60)),
        # Soffit: x = X, y = -Y, z = -Z.
        ((0, 0, -1), 0, (1, -2, -3, 40, -50, -60)),
        # Walls: y = Z, and x = y × z.
        ((0, -1, 0), 0, (1, 3, -2, 40, 60, -50)),
        ((0, 1, 0), 0, (-1, 3, 2, -40, 60, 50)),
        ((1, 0, 0), 0, (2, 3, 1, 50, 60, 40)),
    ],
)
def test_global_axes(given, normal, turn, expected):
    b = Builder()
    block(b, at=at(normal=normal))
    embed(b, "E", design(2, 2), at(normal=normal, turn=turn))
    only(b, table=GLOBAL + "E,LC1,1,2,3,40,50,60\n")
    assert given()["LC1"] == near(dict(zip(COMPONENTS, expected, strict=False)), 1e-4)


def test_moments_are_right_handed():
    # N = 6 acts 1 in from the centroid of anchors at x = -4, 1, 3, whose Σx² is 26.
    row = {**BOLT, "anchors": inch_points((-4, 0), (1, 0), (3, 0))}
    assert tension(typed(row, load(N=6, My=6))) == near(2 + 6 * 4 / 26)
    column = {**BOLT, "anchors": inch_points((0, -4), (0, 1), (0, 3))}
    assert tension(typed(column, load(N=6, Mx=6))) == near(2 + 6 * 3 / 26)


def test_reactions_with_a_column_mapping(given):
    table = "embedment label,Output Case,Step,F1,F2,F3,M1,M2,M3\n,,,kip,kip,kip,k-ft,k-ft,k-ft\n"
    columns = {"embedment label": "embedment", "F1": "Fx", "F2": "Fy", "F3": "Fz"}
    columns |= {"M1": "Mx", "M2": "My", "M3": "Mz"}
    project = {"load_table": {"reactions": True, "columns": columns, "ignore": "Step"}}
    typed(PAIR, table=table + "E,U1,1,1,-2,-8,0,0.5,-1\n", project=project)
    assert given() == {"U1": {"Vx": -1, "Vy": 2, "N": 8, "My": -6, "T": 12}}


def three():
    b = slab()
    for mark, x in (("EP-1", 0), ("EP-1", 60), ("EP-2", 120)):
        embed(b, mark, design(), at(x, 10))
    return b


def demands(results):
    """From left to right."""
    records = sorted(results.records, key=lambda record: record["anchors"][0]["position"][0])
    steel = [next(c for c in r["checks"] if c["id"] == "tension.steel") for r in records]
    return [check["demand"] and round(check["demand"], 6) for check in steel]


def warnings(results):
    return " ".join(results.data["warnings"])


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("EP-1", [2, 2, None]),
        ("ep-2", [None, None, 2]),
        ("ＥＰ-2", [None, None, 2]),
        ("EP-1@1524_254_0", [None, 2, None]),
        ("EP-?", [2, 2, 2]),
        ("*2", [None, None, 2]),
    ],
)
def test_matching(key, expected):
    assert demands(audit_models(three(), table=f"{HEAD}{key},LC1,2,0\n")) == expected


def test_rows_that_give_nothing_are_reported():
    results = audit_models(three(), table=HEAD + "EP,A,2,0\nEP,B,2,0\nEP-2,A,,\nEP-1 A 2 0\nEnd\n")
    assert demands(results) == [None] * 3
    assert "row 2, 3: no embedment matches 'EP'; 2 loads not checked" in warnings(results)
    assert "row 4: no load was read for 'EP-2'" in warnings(results)
    assert "row 5: no load was read" in warnings(results)
    assert "row 6" not in warnings(results)


def test_a_table_with_only_a_header_is_reported():
    assert "the table holds no loads" in warnings(audit_models(three(), table=HEAD))


def test_a_case_that_arrives_twice_is_named_and_not_summed():
    table = HEAD + "EP-*,D,2,0\nEP-2,D,3,0\n"
    results = audit_models(three(), table=table)
    assert demands(results) == [2, 2, 3]
    assert "row 3: row 2 also gives case 'D' to EP-2" in warnings(results)
    with pytest.raises(InputError, match="gets case 'D' from two rows"):
        audit_models(three(), table=table, project=combinations(U={"D": 1.4}))


def by_place(tmp_path, rows, **options):
    (tmp_path / "places.csv").write_text("X (ft),Y (in),Fz (kip)\n" + rows)
    return audit_models(three(), loads=tmp_path / "places.csv", **options)


def test_matching_by_coordinates(tmp_path):
    # The last row is 12 in from EP-2, just beyond the 300 mm allowed.
    results = by_place(tmp_path, "0,10,1\n5.5,12,2\n11,10,3\n")
    assert demands(results) == [1, 2, None]
    assert "row 4: no embedment matches its coordinates" in warnings(results)


def test_coordinates_between_two_embedments_are_refused(tmp_path):
    with pytest.raises(InputError, match="row 2: these coordinates could mean"):
        by_place(tmp_path, "2.4,10,1\n", project={"load_table": {"tolerance": "3 ft"}})


@pytest.mark.parametrize("side", ["left", "right", "top", "bottom"])
@pytest.mark.parametrize("shear", [2, -2])
def test_a_lone_shear_finds_the_edge(side, shear):
    # V_b = 7 (4 / 0.5)^0.2 √0.5 √4000 4^1.5 = 3796 lb, straight at the edge.
    record = typed(STUD, table=f"embedment,V (kip)\nE,{shear}\n", edges=edges(**{side: 4}))
    assert record["shear.breakout"]["nominal"] == near(3.796)
    assert record["shear.breakout"]["demand"] == near(2)


def combinations(cases=None, **named):
    listed = [{"name": name, "factors": factors} for name, factors in named.items()]
    return {"combination": listed, "cases": cases or {}}


CASES = HEAD + "E,Dead load,2,0\nE,W,1,3\n"


def test_combinations(given):
    project = combinations(U1={"dead  LOAD": 1.4}, U2={"Dead load": 0.9, "w": 1.6})
    record = typed(STUD, table=CASES, project=project)
    assert given() == {"U1": {"N": 2.8}, "U2": {"N": 3.4, "Vx": 4.8}}
    assert (record["tension.steel"]["case"], tension(record)) == ("U2", near(3.4))


def test_reversible_cases(given):
    project = combinations({"reversible": "W*"}, U={"Dead load": 1.2, "W": 1.6})
    typed(STUD, table=CASES, project=project)
    assert given() == {"U (+W)": {"N": 4, "Vx": 4.8}, "U (-W)": {"N": 0.8, "Vx": -4.8}}


def test_lone_shears_never_cancel(given):
    table = "embedment,case,V (kip)\nE,A,2\nE,B,-1\n"
    typed(STUD, table=table, project=combinations(U={"A": 1.5, "B": 1}))
    assert given() == {"U": {"V": 4}}


def test_a_case_in_no_combination_is_still_checked():
    table = HEAD + "EP-1,D,1,0\nEP-1,L,1,0\nEP-2,D,1,0\nEP-2,Test,3,0\n"
    results = audit_models(three(), table=table, project=combinations(U={"D": 1.2, "L": 1.6}))
    assert demands(results) == [2.8, 2.8, 3]
    assert "No combination uses the load cases Test" in warnings(results)


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (combinations(U={"Wind": 1.6}), "combination 'U': no load table has a case 'Wind'"),
        (combinations(U={"W": 1.6, "w": 1}), "given twice"),
        ({"cases": {"reversible": "Wind"}}, "reversible: no load table has a case 'Wind'"),
        ({"cases": {"earthquake": "EQ*"}}, "earthquake: no load table has a case"),
        ({"cases": {"sustained": ["W", "D"]}}, "sustained: no load table has a case 'D'"),
    ],
)
def test_a_misspelt_case_is_refused(project, words):
    with pytest.raises(InputError, match=words):
        typed(STUD, table=CASES, project=project)


def test_parts_from_columns(given):
    table = "embedment,case,N (kip),N sustained (kip),N earthquake (kip),Vx (kip)\nE,U,5,2,1,3\n"
    typed(STUD, table=table)
    assert given() == {"U": {"N": 5, "Vx": 3}}
    assert given(SUSTAINED) == {"U": {"N": 2, "Vx": 3}}
    assert given(EARTHQUAKE) == {"U": {"N": 1, "Vx": 3}}


def test_a_part_that_is_not_given_is_unknown_not_zero(given):
    typed(STUD, table=CASES, project=combinations(U={"W": 1}))
    assert np.isnan([given(part)["U"]["N"] for part in (SUSTAINED, EARTHQUAKE)]).all()


def test_parts_from_cases(given):
    cases = {"sustained": "Dead*", "earthquake": "W"}
    typed(STUD, table=CASES, project=combinations(cases, U={"Dead load": 1.2, "W": 2}))
    assert given(SUSTAINED) == {"U": {"N": 2.4}}
    assert given(EARTHQUAKE) == {"U": {"N": 2, "Vx": 6}}


def test_the_sustained_part_reaches_the_bond_check():
    adhesive = {**PAIR, "kind": "adhesive", "head": None}
    table = "embedment,N (kip),N sustained (kip)\nE,3,1\n"
    record = typed(adhesive, table=table, code="aci318-14")
    assert record["tension.sustained"]["demand"] == near(0.5)


DIRECT = "embedment,case,anchor,N (kip),Vx (kip)\n"


def test_forces_on_single_anchors():
    table = DIRECT + "E,D,1,3,0\nE,D,2,1,0\nE,L,2,2,0\n"
    assert tension(typed(PAIR, table=table)) == near(3)
    record = typed(PAIR, table=table, project=combinations(U={"D": 1.2, "L": 1.6}))
    assert tension(record) == near(4.4)
    assert record["tension.breakout"]["demand"] == near(8)


@pytest.mark.parametrize(
    ("table", "project", "words"),
    [
        (DIRECT + "E,D,3,1,0\n", None, "has 2 anchors, not 3"),
        (DIRECT + "E,D,A,1,0\n", None, "not an anchor's number"),
        (DIRECT + "E,D,1,9,0\nE,D,1,1,0\n", None, "duplicate of row 2"),
        (DIRECT + "E,,1,9,0\nE,,1,1,0\n", None, "row 3: anchor 1 of E gets a second force"),
        (DIRECT + "E,D,1,9,0\nE*,D,1,1,0\n", None, "gets a second force"),
        (DIRECT + "E,D,1,1,0\nE,L,,1,0\n", combinations(U={"D": 1, "L": 1}), "mixed with"),
        (DIRECT + "E,D,1,1,0\nE,D,,1,0\n", combinations(U={"D": 1}), "both on single anchors"),
        (DIRECT + "E,D,1,1,0\n", {"cases": {"sustained": "D"}}, "sustained part"),
        ("embedment,anchor,N (kip),N sustained (kip)\nE,1,2,1\n", None, "sustained part"),
        ("embedment,anchor,Mx (kip-in)\nE,1,2\n", None, "only N, Vx and Vy"),
    ],
)
def test_refused_anchor_forces(table, project, words):
    with pytest.raises(InputError, match=words):
        typed(PAIR, table=table, project=project)


@pytest.mark.parametrize(
    ("table", "project"),
    [
        (HEAD + "E,Quake,1,0\nE,,2,0\n", {"cases": {"reversible": ["Quake"]}}),
        (DIRECT + "E,U1,1,6,0\nE,,2,6,0\n", None),
    ],
)
def test_a_blank_case_is_refused_where_its_name_matters(table, project):
    with pytest.raises(InputError, match="row 3: the row names no case"):
        typed(PAIR, table=table, project=project)


@pytest.mark.parametrize(
    ("shift", "statuses"), [(0, ["fail", "pass"]), (4, ["incomplete", "pass"])]
)
def test_a_load_is_not_lost_in_silence_when_its_id_moves(shift, statuses):
    b = slab()
    for x in (shift, 40):
        embed(b, "E", design(), at(x))
    results = audit_models(b, table=HEAD + "E,1,2,0\nE@0_0_0,2,12,0\n")
    assert [record["status"] for record in results.records] == statuses


def test_an_override_is_not_lost_in_silence_when_its_id_moves():
    b = slab()
    embed(b, "E", design(), at(4))
    record = only(b, project={"override": [{"match": {"id": "E@0_0_0"}, "fc": "2500 psi"}]})
    assert record["status"] == "incomplete" and "change that id to E@102_0_0" in record.messages


def holding(on_assembly, on_plate=None):
    b, d = slab(), design()
    plate = b.box((-40, 40), (-40, 40), (d.back, 0))
    rod = [b.cylinder(d.diameter, -d.hef, d.back), b.cylinder(25.4, -d.hef - 8, -d.hef)]
    parts = [
        b.element("IfcPlate", "Plate", [plate], None, "ASTM A36", on_plate),
        b.element("IfcMechanicalFastener", "Stud", rod, None, "ASTM A108"),
    ]
    b.gather(b.element("IfcElementAssembly", "Embed", properties=on_assembly, Tag="E"), parts)
    return b


SETS = {"Bimcheck Load D": load(N=2), "Bimcheck Load Wind X": load(N=1, Vy=-3)}


def test_loads_in_the_model(given):
    record = only(holding({"Bimcheck": {"n": "4448.2216 N"}}, SETS))
    assert given() == {"model": {"N": 1}, "D": {"N": 2}, "Wind X": {"N": 1, "Vy": -3}}
    assert tension(record) == near(2)


def test_the_sets_of_one_element_join_property_by_property(given):
    only(holding({"Bimcheck": load(N=4), "Bimcheck Loads": load(Vx=1), "Bimcheck Wind": load(N=2)}))
    assert given() == {"model": {"N": 4, "Vx": 1}, "Wind": {"N": 2}}
    record = only(holding({"Bimcheck": load(N=4), "Bimcheck Loads": load(N=1)}))
    assert record["status"] == "incomplete"


def test_a_list_of_loads_in_the_model_never_passes(tmp_path):
    path = holding({"Bimcheck": load(N=40, Vx=1)}).write(tmp_path / "model.ifc")
    single = "IFCPROPERTYSINGLEVALUE('N',$,IFCLABEL('40 kip'),$)"
    text = path.read_text()
    assert single in text
    path.write_text(text.replace(single, "IFCPROPERTYLISTVALUE('N',$,(IFCLABEL('40 kip')),$)"))
    assert bimcheck.audit(path).records[0]["status"] == "incomplete"


def test_a_table_replaces_a_model_case_and_combines_with_the_rest(given):
    only(holding(SETS), table=HEAD + "E,d,3,0\n", project=combinations(U={"D": 1, "Wind X": 2}))
    assert given() == {"U": {"N": 5, "Vy": -6}}


def test_a_model_that_contradicts_itself_is_refused(given):
    only(holding(SETS, SETS))
    assert len(given()) == 2
    with pytest.raises(InputError, match="two different loads named"):
        only(holding(SETS, {"Bimcheck Load d": load(N=9)}))


@pytest.mark.parametrize("properties", [{"N": 5.0}, {"N": "five"}, {"Fz": "5 kip"}])
def test_an_unreadable_model_load_never_passes(properties):
    b = slab()
    embed(b, "E", design(), Vx="1 kip", **properties)
    assert by_mark(audit_models(b))["E"]["status"] == "incomplete"
