"""Minimum spacing, edge distance, thickness and cover, in inches."""

import pytest

from tests.codes.helpers import FOUR, WEDGE, product
from tests.helpers import BOLT, STUD, edges, near, typed


@pytest.mark.parametrize(
    ("keys", "check", "ok"),
    [
        ({"spacing": "3 in"}, "detail.spacing", True),
        ({"spacing": "2.9 in"}, "detail.spacing", False),
        ({"spacing": "4.4 in", "torqued": True}, "detail.spacing", False),
        ({"spacing": "2.9 in", "splitting_reinforcement": True}, "detail.spacing", True),
        ({"edges": edges(right=1.875)}, "detail.edge", True),
        ({"edges": edges(right=1.8)}, "detail.edge", False),
        ({"edges": edges(right=4.4), "torqued": True}, "detail.edge", False),
        ({"thickness": "6.2 in"}, "detail.thickness", False),
    ],
)
def test_minimum_spacing_edge_distance_and_thickness_of_cast_in_anchors(keys, check, ok):
    result = typed(FOUR, **keys)
    assert (result[check]["ok"], result["status"] == "fail") == (ok, not ok)


def test_little_cover_under_the_head_is_a_finding():
    result = typed(STUD, thickness="7 in")
    assert (result["status"], "thin-cover" in result.codes) == ("unloaded", True)


@pytest.mark.parametrize(("spare", "is_thin"), [(0.01, False), (-0.01, True)])
def test_the_cover_beside_a_head_is_measured_from_its_rim(spare, is_thin):
    # The head of a 1/2 in stud is 1 in wide.
    result = typed(STUD, diameter="1/2 in", cover="2 in", edges=edges(right=2 + 1 / 2 + spare))
    assert ("thin-cover" in result.codes) == is_thin


def test_post_installed_anchors_take_their_minimums_from_the_code_or_the_product():
    pair = {"grid": [2, 1], "spacing": "2.5 in", "edges": edges(right=3), "thickness": "5 in"}
    by_code, by_tests = (
        product(WEDGE, **pair),
        product({**WEDGE, "s_min": "2.5 in", "c_min": "2.5 in", "h_min": "6 in"}, **pair),
    )
    needs = [
        (
            r["detail.spacing"]["s_required"],
            r["detail.edge"]["c_required"],
            r["detail.thickness"]["h_required"],
        )
        for r in (by_code, by_tests)
    ]
    assert needs == [pytest.approx((3, 4, 4.875), rel=1e-3), pytest.approx((2.5, 2.5, 6))]


def test_a_tight_layout_passes_with_the_strength_of_a_reduced_diameter():
    result = typed(BOLT, code="aci318-14", grid=[2, 1], spacing="2 in", reduced_diameter=True)
    assert (result["detail.spacing"]["ok"], result["tension.steel"]["nominal"]) == (
        True,
        near(19.40 * (0.5 / 0.75) ** 2),
    )
