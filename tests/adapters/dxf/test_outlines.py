"""The outlines of slabs, footings and pedestals. Sizes are in inches."""

import pytest

from bimcheck.model.shapes import rectangle
from sample_models.builder import polygon
from sample_models.drafting import Draft
from tests.adapters.dxf.helpers import BOLTS, noted_slab, thickness
from tests.drawing_helpers import CALLOUT, FOUR, ONE, STUDS, Sketch, embed_of, floor
from tests.helpers import near

SQUARE = rectangle(60, 60)


def _hatch(draft):
    draft.space.add_hatch(dxfattribs={"layer": "A-FLOR"}).paths.add_polyline_path(SQUARE)


def _lines_and_arc(draft):
    draft.lines([(0, 30), (-60, 30), (-60, -30), (0, -30)], "x$0$S-FOOTER", gap=0.1)
    draft.space.add_arc((0, 0), 30, -90, 90, dxfattribs={"layer": "x$0$S-FOOTER"})


def _overshooting(draft):
    for side in (-30, 30):
        draft.lines([(-30.5, side), (30.5, side)])
        draft.lines([(side, -29.9), (side, 30.5)])


ON = {"layer": "s-conc"}
OUTLINES = {
    "circle": lambda d: d.circle((0, 0), 60, "S-FNDN"),
    "bulges": lambda d: d.space.add_lwpolyline(
        [(30, 0, 1), (-30, 0, 1)], "xyb", close=True, dxfattribs=ON
    ),
    "ellipse": lambda d: d.space.add_ellipse((0, 0), (0, 32), 30 / 32, dxfattribs=ON),
    "spline": lambda d: d.space.add_spline([*polygon(30, 36), polygon(30, 36)[0]], dxfattribs=ON),
    "hatch": _hatch,
    "hatch and outline": lambda d: (_hatch(d), d.outline(SQUARE)),
    "lines and an arc": _lines_and_arc,
    "overshooting lines": _overshooting,
    "lines drawn twice": lambda d: [d.lines([*SQUARE, SQUARE[0]], gap=0.05) for _ in range(2)],
    "nearly closed": lambda d: d.space.add_lwpolyline(
        [*SQUARE, (SQUARE[0][0], SQUARE[0][1] + 0.1)], dxfattribs=ON
    ),
}


@pytest.mark.parametrize("how", OUTLINES)
def test_an_outline_is_found_however_it_is_drawn(how):
    draft = Draft()
    OUTLINES[how](draft)
    draft.text('18" THK', (-15, 10))
    draft.insert(ONE, (22, 0), **STUDS)
    record = embed_of(draft)
    assert record["geometry"]["edge_min"] == near(8)
    assert record["status"] != "incomplete"


def test_a_slab_whose_outline_does_not_close_is_incomplete():
    draft = Draft()
    draft.lines([*SQUARE, SQUARE[0]], gap=3)
    draft.insert(ONE, (0, 0), **STUDS)
    record = embed_of(draft)
    assert record["status"] == "incomplete" and "open-outline" in record.codes


def test_a_pedestal_has_its_own_edges_and_the_footing_under_it():
    draft = Draft()
    draft.outline(rectangle(96, 96), "S-FNDN")
    draft.outline(rectangle(24, 24), "S-FNDN")
    draft.text('18" THK FOOTING', (-40, 36))
    draft.callout('PEDESTAL 30" HIGH', (60, 20), (12, 10))
    draft.insert(FOUR, (0, 0), **STUDS)
    record = embed_of(draft)
    assert (record["geometry"]["edge_min"], record["geometry"]["thickness"]) == (near(9), near(48))
    assert record["status"] != "incomplete"


@pytest.mark.parametrize(("level", "edge"), [("100'-0\"", 57), ("99'-0\"", 7)])
def test_slabs_side_by_side_merge_unless_their_levels_differ(level, edge):
    draft = floor(note='18" THK\\PT.O.C. EL. 100\'-0"')
    draft.outline(rectangle(120, 120, (300, 60)))
    draft.text(f'18" THK\\PT.O.C. EL. {level}', (280, 100))
    draft.insert(FOUR, (230, 60), **STUDS)
    assert embed_of(draft)["geometry"]["edge_min"] == near(edge)


@pytest.mark.parametrize(
    ("layer", "note", "distance"),
    [
        ("S-SLAB", "CONTROL JOINT", 57),
        ("S-SLAB", "EXPANSION JOINT", 12),
        ("S-SLAB", "SLAB STEP", 12),
        ("S-SLAB", "T.O.C. EL. -4'-0\"", 12),
        ("S-SLAB", '18" THK PRECAST', 12),
        ("S-SLAB-DEMO", "", 12),
    ],
)
def test_an_adjoining_outline_of_other_concrete_leaves_an_edge(layer, note, distance):
    sketch = Sketch(None).embed(15, 60, CALLOUT)
    sketch.box(-200, 0, 0, 240, layer)
    sketch.text('ALL SLABS 18" THK U.N.O.', 0, -60)
    sketch.text(note, -45, 200)
    assert embed_of(sketch)["geometry"]["edge_min"] == near(distance)


@pytest.mark.parametrize(("layer", "right"), [("S-COLS", 100), ("S-FNDN", 130)])
def test_a_pedestal_on_another_layer_or_overhanging_keeps_its_edges(layer, right):
    sketch = Sketch(slab=False).embed(80, 120, BOLTS)
    sketch.box(0, 0, 120, 240, "S-FNDN")
    sketch.text('18" THK FTG', 5, 5)
    sketch.box(72, 100, right, 140, layer)
    sketch.space.add_leader([(90, 100), (198, 62)], dimstyle="Standard")
    sketch.text('PEDESTAL 30" HIGH', 200, 60)
    geometry = embed_of(sketch)["geometry"]
    assert (geometry["edge_min"], geometry["thickness"]) == (near(5), near(48))


def test_a_slab_within_its_foundations_does_not_stand_on_them():
    sketch = noted_slab('8" THK')
    sketch.box(-24, -24, 504, 264, "S-FNDN")
    sketch.text('24" THK FTG', 0, -15)
    assert thickness(embed_of(sketch)) == 8
