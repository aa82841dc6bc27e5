"""A drawing and a model that show the same mark."""

import pytest

import bimcheck
from sample_models.embeds import embed
from tests.drawing_helpers import FOUR, STUDS, floor
from tests.helpers import Result, at, design, slab


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (FOUR, None),
        (design(3, 2, 6, 0.75), "anchor count"),
        (design(2, 2, 6, 0.5), "anchor size"),
        (design(2, 2, 7, 0.75), "spacing"),
        (design(2, 2, 6, 0.75, 8), "embedment 6 in"),
    ],
)
def test_a_drawing_that_differs_from_the_model_is_reported_on_both(other, words, tmp_path):
    draft, model = floor(), slab()
    draft.insert(FOUR, (40, 40), mark="EP-1", **STUDS)
    embed(model, "EP-1", other, at())
    records = bimcheck.audit(
        [draft.write(tmp_path / "a.dxf"), model.write(tmp_path / "a.ifc")]
    ).records
    for record in map(Result, records):
        assert ("drawing-differs" in record.codes) == bool(words)
        assert (words or "") in record.messages
