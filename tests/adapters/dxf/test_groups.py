"""Which drawn anchors make one embed. Sizes are in inches."""

import pytest

from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from tests.adapters.dxf.helpers import HEADED, depth
from tests.drawing_helpers import CORNERS, FOUR, Sketch, embed_of, embeds, floor
from tests.helpers import near


def test_centre_lines_washers_and_a_post_do_not_split_a_plate():
    draft = floor()
    draft.exploded(FOUR, (40, 40))
    for line in ([(30, 40), (50, 40)], [(40, 30), (40, 50)]):
        draft.lines(line, "S-EMBD")
    for centre in (*rectangle(6, 6, (40, 40)), (40, 40)):
        draft.outline(rectangle(2, 2, centre), "S-EMBD")
    assert len(embed_of(draft)["anchors"]) == 4


@pytest.mark.parametrize(("centres", "spread"), [((100,), 5), ((100, 124), 1)])
def test_a_count_on_a_leader_groups_anchors_that_have_no_plate(centres, spread):
    sketch = Sketch()
    for row, x in enumerate(centres):
        for dx, dy in CORNERS:
            sketch.circle(x + dx * spread, 100 + dy * spread)
        tip, tail = (x + 3 * spread, 100 + 3 * spread), (150, 170 - 30 * row)
        sketch.space.add_leader([tip, tail], dimstyle="Standard")
        sketch.text('(4) 3/4"Ø A.B., 9" EMBED', *tail)
    found = [(len(r["anchors"]), depth(r)) for r in embeds(sketch, defaults=HEADED)]
    assert found == [(4, 9)] * len(centres)


def test_metric_bolts_with_no_plate_are_one_embed_described_by_the_notes():
    draft = floor("mm", note="600 THK.")
    for x, y in rectangle(8, 8, (40, 40)):
        draft.circle((x, y), 20 / INCH, "S-COLS-ABLT")
    draft.text("4-M20 A.B., 300 EMBED", (48, 44))
    draft.text("ALL ANCHOR BOLTS GRADE 4.6 WITH HEX HEAD", (300, 0))
    draft.text("CONCRETE C30/37", (300, -30))
    record = embed_of(draft, defaults={}, units="si")
    assert [(a["kind"], a["diameter"], a["hef"]) for a in record["anchors"]] == [
        ("headed-bolt", near(20), near(300))
    ] * 4
    assert (record["geometry"]["thickness"], record["inputs"]["fc"]["value"]) == (
        near(600),
        near(30),
    )
    assert record["status"] == "non-ductile"
