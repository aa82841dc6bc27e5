"""Outlines, openings, pedestals, blocks and exploded anchors."""

import math
import random

import pytest
from ezdxf.math import Matrix44

from bimcheck.model.shapes import rectangle
from sample_models import plant_drawings
from sample_models.builder import polygon
from sample_models.drafting import Draft
from tests.drawing_helpers import FOUR, ONE, STUDS, audit_draft, embed_of, embeds, floor
from tests.helpers import near, same_figures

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
def test_outlines(how):
    draft = Draft()
    OUTLINES[how](draft)
    draft.text('18" THK', (-15, 10))
    draft.insert(ONE, (22, 0), **STUDS)
    record = embed_of(draft)
    assert record["geometry"]["edge_min"] == near(8)
    assert record["status"] != "incomplete"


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
def test_openings(how):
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


def test_a_slab_that_does_not_close():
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


def test_nested_mirrored_scaled_and_arrayed_blocks():
    draft = floor()
    model, row = draft.space, draft.document.blocks.new("ROW")
    half = draft.document.blocks.new("HALF SIZE")
    half.add_lwpolyline(rectangle(5, 5), close=True)
    for point in rectangle(3, 3):
        half.add_circle(point, 0.1875)
    array = row.add_blockref("HALF SIZE", (10, 0), {"layer": "S-EMBD"}).grid((1, 3), (0, 20))
    for tag, text in STUDS.items():
        array.add_attrib(tag, text)
    model.add_blockref(
        "ROW", (-20, 30), {"xscale": 2, "yscale": 2, "extrusion": (0, 0, -1)}
    ).dxf.xscale = -2
    found = embeds(draft)
    assert [r["axes"]["origin"][:2] for r in found] == [[near(x), near(30)] for x in (40, 80, 120)]
    assert {
        (len(r["anchors"]), round(r["anchors"][0]["diameter"], 3), round(r["anchors"][0]["hef"], 3))
        for r in found
    } == {(4, 0.75, 6)}


def test_a_dynamic_block_has_its_true_name_and_only_what_shows():
    draft = floor()
    original = draft.document.blocks.new("Anchor group")
    copy = draft.document.blocks.new_anonymous_block("U")
    draft.document.appids.add("AcDbBlockRepBTag")
    copy.block_record.set_xdata(
        "AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)]
    )
    for index, point in enumerate(rectangle(6, 6)):
        copy.add_circle(point, 0.375, {"invisible": index % 2})
    draft.space.add_blockref(copy.name, (40, 40))
    assert len(embed_of(draft)["anchors"]) == 2


def test_parts_and_bolts_all_on_layer_0():
    draft = Draft()
    model = draft.space
    for name, size in (("Part-1", 48), ("Part-2", 12), ("Bolt-3", 0)):
        draft.space = draft.document.blocks.new(name)
        if size:
            draft.lines([*rectangle(size, size), rectangle(size, size)[0]], "0")
        for point in () if size else rectangle(8, 8):
            for diameter in (0.75, 0.75, 0.8125):
                draft.circle(point, diameter, "0", halves=True)
            draft.outline(polygon(0.72, 6, point), "0")
        model.add_blockref(name, (0, 0))
    record = embed_of(draft)
    assert [a["diameter"] for a in record["anchors"]] == [near(0.75)] * 4
    assert record["geometry"]["edge_min"] == near(20)


def test_centre_lines_washers_and_a_post_do_not_split_a_plate():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    for line in ([(30, 40), (50, 40)], [(40, 30), (40, 50)]):
        draft.lines(line, "S-EMBD")
    for centre in (*rectangle(6, 6, (40, 40)), (40, 40)):
        draft.outline(rectangle(2, 2, centre), "S-EMBD")
    assert len(embed_of(draft)["anchors"]) == 4


def test_details_and_legends_are_listed_not_checked():
    draft = floor()
    draft.text("EMBED PLAN", (0, -15), 5)
    draft.exploded(FOUR, (40, 40))
    draft.text("EP-1", (35, 47))
    draft.exploded(FOUR, (250, 60))
    draft.outline(rectangle(40, 40, (500, 100)))
    draft.exploded(FOUR, (500, 100))
    draft.callout('(4) 3/4"%%c STUDS, hef = 7"', (530, 115), (503, 103))
    draft.text("EP-1 DETAIL", (480, 70), 4)
    draft.text("LEGEND", (500, -50), 4)
    for y in (-65, -85):
        draft.exploded(FOUR, (505, y))
    placed, off_the_slab = embeds(draft)
    assert placed["anchors"][0]["hef"] == near(7)
    assert "no-concrete" in off_the_slab.codes
    assert len(audit_draft(draft).data["skipped"]) == 3


def test_a_wall_elevation_has_y_up(tmp_path):
    draft = floor()
    draft.insert(ONE, (120, 5), mark="W", **STUDS)
    (tmp_path / "l.csv").write_text("embedment,case,Fz (kip)\nW,down,-2\n")
    record = embed_of(draft, dxf={"view": "elevation"}, loads=tmp_path / "l.csv")
    assert record["anchors"][0]["force"]["Vy"] == near(-2)
    assert record["geometry"]["edge_min"] == near(5)


@pytest.mark.parametrize("seed", range(2))
def test_moving_and_turning_a_drawing_changes_nothing(seed):
    rng = random.Random(seed)
    draft = plant_drawings.exploded("in")
    before = audit_draft(draft).records
    matrix = Matrix44.z_rotate(rng.uniform(0, math.tau)) @ Matrix44.translate(
        rng.uniform(-1e6, 1e6), 4e5, 0
    )
    for entity in draft.space:
        entity.transform(matrix)

    def order(record):
        return record["mark"], round(record["geometry"]["edge_min"], 1)

    after = audit_draft(draft).records
    for a, b in zip(sorted(before, key=order), sorted(after, key=order), strict=True):
        same_figures(a, b, rel=0.005)
