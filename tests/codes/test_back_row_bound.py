"""Leaving a back row untried, for what the edges show, changes no result."""

import pytest

from bimcheck.codes import rating
from sample_models.embeds import embed
from tests.helpers import at, audit_models, by_mark, design, slab


def audited(distance, shear):
    """Four studs some inches from an edge, with some kips of shear towards it."""
    b = slab(x=(-120, 0), y=(-120, 0), z=(-36, 0))
    embed(b, "E", design(2, 2, hef=8, plate=(10, 10, 1)), at(-distance, -60, 0))
    return by_mark(audit_models(b, table=f"embedment,N (kip),Vx (kip)\nE,0,{shear}\n"))["E"]


@pytest.mark.parametrize("shear", [8, 30])
@pytest.mark.parametrize("distance", [6, 10, 12, 18, 22])
def test_the_result_is_that_with_every_back_row_tried(distance, shear, monkeypatch):
    bounded = audited(distance, shear)
    monkeypatch.setattr(rating._ShearRating, "_edges_allow", lambda self, *_: self.everyone)
    in_full = audited(distance, shear)
    for field in ("status", "ratio", "checks", "findings"):
        assert bounded[field] == in_full[field]


@pytest.mark.parametrize(
    ("distance", "is_tried", "status"), [(10, False, "non-ductile"), (12, True, "pass")]
)
def test_a_back_row_is_tried_only_if_its_breakout_may_outlast_it(
    distance, is_tried, status, monkeypatch
):
    edges_allow = rating._ShearRating._edges_allow
    answers = set()

    def recording(*given):
        allowed = edges_allow(*given)
        answers.update(allowed.tolist())
        return allowed

    monkeypatch.setattr(rating._ShearRating, "_edges_allow", recording)
    assert audited(distance, shear=8)["status"] == status
    assert answers == {is_tried}
