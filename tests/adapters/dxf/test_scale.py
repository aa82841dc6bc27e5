"""A drawing's unit, and dimensions that disagree with what is drawn."""

import pytest

from tests.drawing_helpers import CALLOUT, CORNERS, FOUR, STUDS, Sketch, embed_of, floor, refusal
from tests.helpers import near


@pytest.mark.parametrize(
    ("drawn", "code"), [("in", 0), ("in", 4), ("in", 6), ("mm", 1), ("mm", 6), ("ft", 1), ("m", 4)]
)
def test_unknown_or_absurd_units_are_refused_until_set(drawn, code):
    draft = floor(drawn)
    draft.insert(FOUR, (10, 40), **STUDS)
    draft.document.header["$INSUNITS"] = code
    assert "units = " in refusal(draft)
    assert embed_of(draft, dxf={"units": drawn})["geometry"]["edge_min"] == near(7)


def test_dimension_text_exposes_a_wrong_unit_or_a_false_distance():
    draft = floor()
    draft.insert(FOUR, (10, 40), **STUDS)
    for end, text in ((240, "20'-0\""), (120, "10'-0\""), (7, '4"')):
        draft.space.add_linear_dim((0, -20), (0, 37), (end, 37), text=text).render()
    assert "not-to-scale" in embed_of(draft).codes
    draft.document.header["$INSUNITS"] = 5
    assert 'units = "in"' in refusal(draft)


def test_plates_give_a_wrong_unit_away_where_anchors_are_points():
    sketch = Sketch()
    sketch.box(55, 55, 65, 65, "S-EMBD")
    for x, y in CORNERS:
        sketch.space.add_point((60 + x, 60 + y), {"layer": "S-ANCH"})
    sketch.document.units = 2
    assert 'units = "in"' in refusal(sketch)


def test_an_outline_whose_only_dimension_disagrees_is_not_trusted():
    sketch = Sketch().embed(240, 120, CALLOUT)
    sketch.space.add_linear_dim((0, -10), (0, 0), (480, 0), text="20'-0\"").render()
    assert "not-to-scale" in embed_of(sketch).codes
