"""Plans, elevations, details and legends."""

import pytest

from bimcheck.model.shapes import rectangle
from tests.drawing_helpers import (
    CALLOUT,
    FOUR,
    ONE,
    STUDS,
    Sketch,
    audit_draft,
    embed_of,
    embeds,
    floor,
)
from tests.helpers import near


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


@pytest.mark.parametrize(
    "words", [f"{CALLOUT} TYPICAL", "EP-1 TYPICAL", "DETAIL 3/S-501", "SECTION A"]
)
def test_a_callout_beside_a_footing_does_not_make_it_a_detail(words):
    sketch = Sketch(slab=False)
    for x in (0, 300):
        sketch.box(x, 0, x + 72, 72, "S-FNDN")
        sketch.embed(x + 36, 36)
    sketch.text(words, 5, -8)
    assert len(embeds(sketch)) == 2
