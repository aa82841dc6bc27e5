"""Which embed a callout or a mark describes. Sizes are in inches."""

import pytest
from ezdxf.math import Vec2
from ezdxf.render import mleader

from tests.adapters.dxf.helpers import HEF, depth
from tests.drawing_helpers import CALLOUT, FOUR, STUDS, Sketch, audit_draft, embed_of, embeds, floor
from tests.helpers import design, near

CODED_CALLOUT = '(4) 3/4"%%c x 6" HEADED STUDS'


@pytest.mark.parametrize("how", ["near", "leader", "line", "multileader", "stacked"])
def test_a_callout_finds_its_embed(how):
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.exploded(FOUR, (140, 40))
    if how == "near":
        draft.text(CODED_CALLOUT, (47, 44))
    elif how == "stacked":
        draft.text('(4) 3/4"%%c x 6"', (47, 44))
        draft.text("HEADED STUDS", (47, 40))
    elif how == "leader":
        draft.callout(CODED_CALLOUT, (130, 55), (45, 45))
    elif how == "line":
        draft.text(CODED_CALLOUT, (130, 55))
        draft.lines([(45, 45), (120, 56), (129, 56)], "S-ANNO")
    else:
        builder = draft.space.add_multileader_mtext("Standard")
        builder.set_content(CODED_CALLOUT, char_height=2.5)
        builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(45, 45)])
        builder.build(insert=Vec2(130, 55))
    meant, other = embeds(draft)
    assert (meant["anchors"][0]["kind"], meant["anchors"][0]["hef"]) == ("headed-stud", near(HEF))
    assert meant["status"] != "incomplete"
    assert other["status"] == "incomplete"


def test_a_callout_spreads_to_embeds_of_its_mark_and_to_like_ones_if_typical():
    draft = floor()
    for x in (30, 90, 150):
        draft.exploded(FOUR, (x, 40))
    draft.exploded(design(2, 2, 8, 0.5), (210, 40))
    draft.callout(f"EP-1\\P{CODED_CALLOUT} TYP.", (20, 70), (30, 45))
    draft.text("EP-1", (85, 47))
    assert [r["status"] == "incomplete" for r in embeds(draft)] == [False, False, False, True]


def test_a_callout_midway_between_two_embeds_is_not_guessed():
    draft = floor()
    draft.exploded(FOUR, (40, 25))
    draft.exploded(FOUR, (40, 55))
    draft.text(CODED_CALLOUT, (36, 38.75))
    for record in embeds(draft):
        assert "ambiguous-note" in record.codes and "layer S-ANNO, at (" in record.messages


def test_text_wins_over_the_drawn_size():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.text('PL 1/2x10x10 W/ (4) 1/2"%%c x 6" STUDS @ 5" O.C.', (47, 44))
    record = embed_of(draft)
    assert record["anchors"][0]["diameter"] == near(0.5)
    assert record["anchors"][0]["hef"] == near(6 - 0.312 - 0.125 + 0.5)
    assert record["geometry"]["spacing_min"] == near(5)
    assert record.codes.count("size-differs") == 2


def test_a_wrong_count_or_two_depths_never_pass():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    draft.text(CODED_CALLOUT.replace("(4)", "(6)"), (47, 44))
    draft.insert(FOUR, (140, 40), mark="EP-2", **STUDS)
    draft.schedule("EMBEDS", [["MARK", "HEF"], ["EP-2", '8"']], (300, 100))
    counted, deep = embeds(draft)
    assert (counted["status"], deep["status"]) == ("incomplete", "incomplete")
    assert "count is 6" in counted.messages and "hef differs" in deep.messages


def test_a_callout_with_no_anchors_is_reported():
    draft = floor()
    draft.circle((40, 40), 0.75, "MISC")
    draft.text(CODED_CALLOUT, (47, 44))
    results = audit_draft(draft)
    assert "HEADED STUDS" in results.data["skipped"][0]["name"]
    assert "anchor_layers" in results.open_items[0]["message"]
    assert len(embeds(draft, dxf={"anchor_layers": "misc"})) == 1


def test_a_note_for_all_studs_serves_those_with_no_callout():
    sketch = Sketch().embed(60, 60).embed(200, 60, '(4) 3/4"Ø x 8" HEADED STUDS').embed(400, 60)
    sketch.text('ALL STUDS 3/4"Ø x 6" U.N.O.', 0, -50)
    sketch.text("EP-9", 408, 60)
    plain, own, marked = embeds(sketch)
    assert (depth(plain), depth(own)) == (HEF, HEF + 2)
    # Its mark may stand for a row of a schedule that is on another sheet.
    assert marked["status"] == "incomplete"


@pytest.mark.parametrize("shift", [-23, -22, 6, 8])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 0, 3, 1)])
def test_marks_between_close_plates_do_not_slip_along_the_row(shift, order):
    sketch = Sketch()
    for i in order:
        sketch.embed(60 + 30 * i, 60).text(f"EP-{i}", 60 + 30 * i + shift, 58)
    assert [record["mark"] for record in embeds(sketch)] == ["EP-0", "EP-1", "EP-2", "EP-3"]


def test_a_mark_may_end_in_a_letter():
    sketch = Sketch().embed(60, 60, f"EP-A\\P{CALLOUT}").embed(300, 60, "EP-A")
    assert [(r["mark"], depth(r)) for r in embeds(sketch)] == [("EP-A", HEF)] * 2


def test_an_attribute_does_not_swallow_the_mark_below_it():
    sketch = Sketch()
    with sketch.block("EMBED"):
        sketch.embed(0, 0)
    insert = sketch.space.add_blockref("EMBED", (60, 60))
    insert.add_attrib("HEF", "6 in", (68, 66), {"height": 5, "flags": 1})
    sketch.text("EP-1", 68, 58)
    assert embed_of(sketch)["mark"] == "EP-1"
