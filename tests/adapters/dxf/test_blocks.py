"""Embeds and anchors that are drawn as blocks. Sizes are in inches."""

import pytest
from pytest import approx

from bimcheck.model.shapes import rectangle
from sample_models.builder import polygon
from sample_models.drafting import Draft
from tests.adapters.dxf.helpers import depth
from tests.drawing_helpers import (
    CORNERS,
    STUDS,
    Sketch,
    audit_draft,
    embed_of,
    embeds,
    floor,
    refusal,
)
from tests.helpers import near

STUD = {"KIND": "headed-stud", "DIAMETER": "3/4 in", "HEF": "6 in"}


def test_nested_mirrored_scaled_and_arrayed_blocks_place_their_anchors():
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


def test_parts_and_bolts_on_layer_0_are_known_by_their_blocks():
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


@pytest.mark.parametrize("symbol", ["circle", "cross", "point", "washer"])
@pytest.mark.parametrize("plate_is_block", [False, True])
def test_blocks_of_one_anchor_join_the_plate_that_they_are_on(symbol, plate_is_block):
    sketch = Sketch()
    with sketch.block("X"):
        if symbol == "cross":
            sketch.space.add_line((-1, 0), (1, 0))
            sketch.space.add_line((0, -1), (0, 1))
        elif symbol == "point":
            sketch.space.add_point((0, 0))
        else:
            sketch.circle(0, 0, "0")
        if symbol == "washer":
            sketch.box(-1.25, -1.25, 1.25, 1.25, "0")
    with sketch.block("EMBED"):
        sketch.box(-5, -5, 5, 5, "0")
    if plate_is_block:
        sketch.insert("EMBED", 60, 60)
    else:
        sketch.box(55, 55, 65, 65, "S-EMBD")
    for dx, dy in CORNERS:
        sketch.insert("X", 60 + dx, 60 + dy, **STUD)
    sketch.text("EP-1", 68, 60)
    record = embed_of(sketch)
    assert (record["mark"], len(record["anchors"]), depth(record)) == ("EP-1", 4, 6)


def test_a_block_with_anchor_data_is_never_lost_without_a_word():
    sketch = Sketch()
    with sketch.block("X"):
        sketch.space.add_line((0, 0), (4, 4))
    sketch.insert("X", 60, 60, **STUD)
    results = audit_draft(sketch)
    assert "block X" in results.data["skipped"][0]["reason"]
    assert results.data["warnings"]


def test_a_tag_with_anchor_data_describes_the_embed_beside_it():
    sketch = Sketch().embed(60, 60)
    with sketch.block("X"):
        sketch.space.add_line((0, 0), (4, 4))
    sketch.insert("X", 68, 60, "S-ANNO", MARK="EP-1", **STUD)
    results = audit_draft(sketch)
    assert not results.data["skipped"]
    assert results.records[0]["anchors"][0]["hef"] == approx(6)


@pytest.mark.parametrize(
    ("levels", "copies", "words"), [(0, 1, "itself"), (12, 10, "open out"), (500, 1, "deep")]
)
def test_circular_and_runaway_blocks_are_refused(levels, copies, words):
    draft = floor()
    for level in range(levels + 1):
        block = draft.document.blocks.new(f"B{level}")
        block.add_circle((0, 0), 1)
        for _ in range(copies if level or not levels else 0):
            block.add_blockref(f"B{max(level - 1, 0)}", (0, 0))
    draft.space.add_blockref(f"B{levels}", (0, 0))
    assert words in refusal(draft)
