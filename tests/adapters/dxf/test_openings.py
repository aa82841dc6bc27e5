"""Openings and sleeves in a drawn slab. Sizes are in inches."""

import pytest
from pytest import approx

from bimcheck.model.shapes import rectangle
from tests.adapters.dxf.helpers import noted_slab
from tests.drawing_helpers import CALLOUT, ONE, STUDS, Sketch, embed_of, embeds, floor
from tests.helpers import near

HOLE = rectangle(24, 24, (60, 40))
OPENINGS = {
    "layer": lambda d: d.outline(HOLE, "xref|S-SLAB-OPNG"),
    "inside": lambda d: d.outline(HOLE),
    "crossed lines": lambda d: [d.lines(p) for p in ([*HOLE, HOLE[0]], HOLE[::2], HOLE[1::2])],
    "one tangled polyline": lambda d: d.outline([*HOLE, *HOLE[::2], *HOLE[1::2]]),
    "cross alone": lambda d: [d.lines(p, "S-OPNG") for p in (HOLE[::2], HOLE[1::2])],
    "cross on another layer": lambda d: [
        d.outline(HOLE, "MISC"),
        *(d.lines(p, "MISC") for p in (HOLE[::2], HOLE[1::2])),
    ],
    "notch": lambda d: d.lines([(48, 0), (48, 52), (72, 52), (72, 0)], "S-OPNG"),
    "sleeve": lambda d: d.circle((60, 40), 24, "S-SLAB"),
}


@pytest.mark.parametrize("how", OPENINGS)
def test_an_opening_is_found_however_it_is_drawn(how):
    draft = floor()
    OPENINGS[how](draft)
    draft.insert(ONE, (43, 40), **STUDS)
    record = embed_of(draft)
    assert record["geometry"]["edge_min"] == near(5)
    # 14 by 18, with 1.5 hef = 9.
    assert how == "sleeve" or record["tension.breakout"]["A_Nc"] == near(252)
    assert record["status"] != "incomplete"


def test_an_embed_in_an_opening_never_passes():
    for layer in ("S-OPNG", "S-SLAB"):
        draft = floor(note='ALL SLABS 18" THK U.N.O.')
        draft.outline(HOLE, layer)
        draft.insert(ONE, (60, 40), **STUDS)
        assert embed_of(draft)["status"] == "incomplete"


def test_an_open_outline_stops_only_the_embeds_near_it():
    draft = floor()
    draft.lines(HOLE, "S-SLAB-OPNG")
    draft.insert(ONE, (43, 40), **STUDS)
    draft.insert(ONE, (200, 40), **STUDS)
    close, far = embeds(draft)
    assert close["status"] == "incomplete" and far["status"] != "incomplete"
    assert "layer S-SLAB-OPNG, at (48, " in close.messages


def test_a_solid_on_an_opening_layer_is_not_lost():
    draft = floor()
    draft.insert(ONE, (40, 40), **STUDS)
    draft.space.add_region(dxfattribs={"layer": "S-SLAB-OPNG"}).sab = b"none"
    assert "REGION" in embed_of(draft).messages


def test_an_opening_that_is_to_be_cut_is_an_opening():
    sketch = Sketch().embed(60, 60, CALLOUT)
    sketch.box(20, 40, 50, 80, "S-SLAB-OPNG-DEMO")
    assert embed_of(sketch)["geometry"]["edge_min"] == near(7)


def test_a_box_that_says_opening_is_one_on_any_layer():
    sketch = noted_slab('18" THK')
    sketch.box(70, 30, 110, 70, "0")
    sketch.text("OPENING", 74, 45)
    assert embed_of(sketch)["geometry"]["edge_min"] == approx(7)
