"""Outlines on layers of no known use, and stem walls. Sizes are in inches."""

import random

import pytest

from bimcheck.findings import OtherReading, PlanChange, doubt
from bimcheck.model import Doubt, Model
from bimcheck.model.packing import pack_models, unpack_models
from tests.drawing_helpers import CALLOUT, CORNERS, Sketch, embed_of, embeds
from tests.helpers import LOAD_HEADER, near

CODE = "unknown-outline"
X, Y = 100, 100


def _lines(sketch, corners, layer):
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        sketch.space.add_line(start, end, {"layer": layer})


def _sheet():
    return Sketch().embed(X, Y, CALLOUT)


@pytest.fixture
def loads(tmp_path):
    """A tension that the studs hold in the open, but not in a pier or beside an opening.

    With hef = 5.44 in, N_b = 19.2 kip and A_Nc / A_Nco = 1.87, so the breakout holds 27 kip. With
    one edge 2.5 in away, the area is 0.75 of that and ψ_ed is 0.79, which leaves 16 kip.
    """
    path = tmp_path / "loads.csv"
    path.write_text(LOAD_HEADER + "*,D,19,0,0,0,0,0\n")
    return path


def _check(sketch, loads, **dxf):
    defaults = {"fc": "4000 psi", "steel": "A108", "plate_thickness": "2 in"}
    return embed_of(sketch, loads=loads, dxf=dxf, defaults=defaults, code="aci318-19")


PIER = (X - 5.5, Y - 5.5, X + 5.5, Y + 5.5)
SHAFT = (X + 5.5, Y - 30, X + 50, Y + 30)


@pytest.mark.parametrize("view", ["plan", "elevation"])
@pytest.mark.parametrize(("box", "key"), [(PIER, "pedestal_layers"), (SHAFT, "opening_layers")])
def test_an_outline_that_matters_is_a_doubt_until_its_layer_is_named(loads, box, key, view):
    sketch = _sheet()
    sketch.box(*box, "K-17")
    record = _check(sketch, loads, view=view)
    assert record["status"] == "incomplete" and CODE in record.codes
    assert "would be fail" in record.messages and "K-17" in record.messages
    ignored = _check(sketch, loads, view=view, ignore_layers=["K-17"])
    assert ignored["status"] == "pass" and CODE not in ignored.codes
    named = _check(sketch, loads, view=view, **{key: ["K-17"]})
    assert named["geometry"]["edge_min"] == near(2.5) and CODE not in named.codes


def test_an_outline_may_be_loose_lines(loads):
    sketch = _sheet()
    x0, y0, x1, y1 = SHAFT
    _lines(sketch, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)], "MISC")
    assert _check(sketch, loads)["status"] == "incomplete"


def test_an_outline_that_cannot_matter_is_a_note(loads):
    sketch = _sheet()
    sketch.box(X - 30, Y - 30, X + 30, Y + 30, "K-17")
    record = _check(sketch, loads)
    assert record["status"] == "pass" and CODE in record.codes


def test_an_ordinary_sheet_raises_no_doubt(loads):
    sketch = _sheet()
    sketch.box(-20, -20, 700, 300, "FRAME")
    sketch.box(0, 0, 480, 240, "TONE")
    for offset in (0, 6, 40):
        sketch.space.add_line((X + offset, -10), (X + offset, 250), {"layer": "AXES"})
        sketch.space.add_line((-10, Y + offset), (490, Y + offset), {"layer": "AXES"})
    sketch.box(X - 2, Y - 2, X + 2, Y + 2, "POSTS")
    sketch.box(X - 5, Y - 5, X + 5, Y + 5, "POSTS")
    sketch.box(X - 16, Y - 4, X - 8, Y + 4, "S-COLS")
    sketch.box(X - 8, Y - 18, X + 8, Y - 8, "BUBBLES")
    sketch.text("C4", X - 4, Y - 15)
    record = _check(sketch, loads)
    assert record["status"] == "pass" and CODE not in record.codes


def _footing(x0=0, x1=300):
    sketch = Sketch(slab=False)
    sketch.box(x0, Y - 24, x1, Y + 24, "S-FTG")
    sketch.text('16" THK', x0 + 2, Y - 22)
    return sketch.embed(X, Y, CALLOUT)


def _two_lines(sketch):
    for y in (Y - 7, Y + 7):
        sketch.space.add_line((0, y), (300, y), {"layer": "S-WALLS"})


def _round_a_room(sketch):
    sketch.box(10, Y - 7, 290, Y + 200, "S-WALLS")
    sketch.box(24, Y + 7, 276, Y + 186, "S-WALLS")


def _labelled(sketch):
    sketch.box(10, Y - 7, 290, Y + 7, "L5")
    sketch.space.add_leader([(220, Y + 7), (238, Y + 62)], dimstyle="Standard")
    sketch.text('14" THK STEM WALL', 240, Y + 60)


WALLS = {
    "outline": lambda sketch: sketch.box(10, Y - 7, 290, Y + 7, "S-WALLS"),
    "larger than its footing": lambda sketch: sketch.box(-900, Y - 7, 900, Y + 7, "S-WALLS"),
    "two lines": _two_lines,
    "round a room": _round_a_room,
    "labelled": _labelled,
}


@pytest.mark.parametrize("how", WALLS)
def test_anchors_in_a_stem_wall_have_its_edges_and_not_its_width_as_depth(how):
    sketch = _footing()
    WALLS[how](sketch)
    record = embed_of(sketch)
    assert record["geometry"]["edge_min"] == near(7 - 3)
    assert "assumed-value" in record.codes and CODE not in record.codes


def test_a_wall_round_a_room_keeps_its_inner_face_when_its_layer_is_named():
    sketch = _footing()
    sketch.box(10, Y - 20, 290, Y + 200, "S-WALLS")
    sketch.box(37, Y + 7, 263, Y + 173, "S-WALLS")
    record = embed_of(sketch, dxf={"pedestal_layers": ["S-WALLS"]})
    assert record["geometry"]["edge_min"] == near(7 - 3)


def test_a_wall_that_may_be_a_partition_is_only_a_doubt():
    sketch = _footing()
    sketch.box(10, Y - 7, 290, Y + 7, "A-WALL")
    record = embed_of(sketch)
    assert record["geometry"]["edge_min"] == near(24 - 3) and CODE in record.codes


def test_a_change_to_the_plan_survives_the_cache():
    change = PlanChange((((0.0, 0.0, 0.0), (9.0, 0.0, 0.0), (0.0, 7.0, 0.0)),), keeps_inside=True)
    finding = doubt(CODE, "", "", OtherReading("", plan=change))
    model = Model(file="a", doubts=(Doubt((0, 0, 0, 1, 1, 1), finding),))
    assert unpack_models(pack_models([model]))[0].doubts == model.doubts


@pytest.mark.parametrize("seed", range(16))
def test_an_added_outline_never_turns_a_failure_into_a_pass_or_loses_an_anchor(seed, loads):
    chance = random.Random(seed)
    sketch = Sketch(slab=False)
    sketch.box(X - 5.5, 0, 480, 240, chance.choice(["S-SLAB", "S-FNDN"]))
    sketch.text('18" THK', 300, 200)
    sketch.embed(X, Y, CALLOUT)
    assert _check(sketch, loads)["status"] == "fail"
    for _ in range(chance.randint(1, 3)):
        x0, y0 = X + chance.uniform(-25, 8), Y + chance.uniform(-25, 8)
        x1, y1 = x0 + chance.uniform(1, 50), y0 + chance.uniform(1, 50)
        layer = chance.choice(["0", "K-17", "S-WALL", "S-COLS"])
        if chance.random() < 0.5:
            sketch.box(x0, y0, x1, y1, layer)
        else:
            _lines(sketch, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)], layer)
    assert _check(sketch, loads)["status"] in ("fail", "incomplete")
    (record,) = embeds(sketch)
    assert len(record["anchors"]) == len(CORNERS)


@pytest.mark.parametrize(("x", "radius"), [(X + 25.5, 20), (X, 7.5)], ids=["shaft", "pier"])
def test_an_outline_may_be_a_circle(loads, x, radius):
    sketch = _sheet()
    sketch.space.add_circle((x, Y), radius, {"layer": "K-17"})
    record = _check(sketch, loads)
    assert record["status"] == "incomplete" and CODE in record.codes
