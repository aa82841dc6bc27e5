"""Strength reduction factors."""

import pytest

from tests.codes.helpers import WEDGE, product
from tests.helpers import STUD, edges, typed


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, (0.75, 0.70, 0.70, 0.65, 0.70, 0.70)),
        ({"supplementary_reinforcement": True}, (0.75, 0.75, 0.70, 0.65, 0.75, 0.70)),
        ({"load_factors": "appendix-c"}, (0.80, 0.75, 0.75, 0.75, 0.75, 0.75)),
        (
            {"load_factors": "appendix-c", "supplementary_reinforcement": True},
            (0.80, 0.85, 0.75, 0.75, 0.85, 0.75),
        ),
        ({"ductile_steel": False}, (0.65, 0.70, 0.70, 0.60, 0.70, 0.70)),
        (
            {"ductile_steel": False, "load_factors": "appendix-c"},
            (0.70, 0.75, 0.75, 0.65, 0.75, 0.75),
        ),
    ],
)
def test_phi_follows_load_factors_ductile_steel_and_supplementary_reinforcement(keys, expected):
    result = typed(STUD, edges=edges(right=12), **keys)
    checks = (
        "tension.steel",
        "tension.breakout",
        "tension.pullout",
        "shear.steel",
        "shear.breakout",
        "shear.pryout",
    )
    assert tuple(result[check]["phi"] for check in checks) == expected


@pytest.mark.parametrize(
    ("category", "phis"), [(1, (0.65, 0.75)), (2, (0.55, 0.65)), (3, (0.45, 0.55))]
)
def test_phi_of_a_post_installed_anchor_follows_its_category(category, phis):
    results = [
        product({**WEDGE, "category": category}, supplementary_reinforcement=tied)
        for tied in (False, True)
    ]
    assert tuple(result["tension.breakout"]["phi"] for result in results) == phis
    assert (results[1]["tension.pullout"]["phi"], results[1]["shear.pryout"]["phi"]) == (
        phis[0],
        0.7,
    )
