"""A load or an override whose embedment has moved, and so has another id."""

import pytest

from sample_models.embeds import embed
from tests.helpers import at, audit_models, design, only, slab
from tests.loads.helpers import HEADER_KIP


@pytest.mark.parametrize(
    ("shift", "statuses"), [(0, ["fail", "pass"]), (4, ["incomplete", "pass"])]
)
def test_a_load_is_not_lost_in_silence_when_its_id_moves(shift, statuses):
    b = slab()
    for x in (shift, 40):
        embed(b, "E", design(), at(x))
    results = audit_models(b, table=HEADER_KIP + "E,1,2,0\nE@0_0_0,2,12,0\n")
    assert [record["status"] for record in results.records] == statuses


def test_an_override_is_not_lost_in_silence_when_its_id_moves():
    b = slab()
    embed(b, "E", design(), at(4))
    record = only(b, project={"override": [{"match": {"id": "E@0_0_0"}, "fc": "2500 psi"}]})
    assert record["status"] == "incomplete" and "change that id to E@102_0_0" in record.messages
