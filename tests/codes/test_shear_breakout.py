"""Concrete breakout in shear, against arithmetic on paper in kips and inches."""

import pytest

from tests.codes.helpers import (
    FOUR,
    N_B_6,
    ROOT_FC,
    ROOT_FC_PSI,
    STRONG,
    V_B,
    WEDGE,
    WELDED,
    product,
    sleeve,
)
from tests.helpers import BOLT, STUD, edges, load, near, typed


@pytest.mark.parametrize(
    ("bars", "factor"), [("none", 1.0), ("bar", 1.2), ("bar-and-stirrups", 1.4)]
)
def test_edge_reinforcement_raises_breakout_in_shear(bars, factor):
    assert typed(BOLT, edge_reinforcement=bars, edges=edges(right=10))["shear.breakout"][
        "nominal"
    ] == near(factor * V_B * 10**1.5)


def test_shear_along_an_edge_has_twice_the_strength_and_shear_away_from_it_no_breakout():
    along = typed(BOLT, load(Vy=3), edges=edges(right=5))["shear.breakout"]
    assert (along["nominal"], along["demand"]) == (near(2 * V_B * 5**1.5), near(3))
    assert not typed(BOLT, load(Vx=-3), edges=edges(right=5)).has("shear.breakout")


def test_a_corner_reduces_breakout_in_shear():
    check = typed(BOLT, load(Vx=3), edges=edges(right=8, top=9))["shear.breakout"]
    assert check["nominal"] == near(21 / 24 * (0.7 + 0.3 * 9 / 12) * V_B * 8**1.5)


def test_each_row_of_bolts_takes_its_share_of_the_shear():
    check = typed(FOUR, load(Vx=8), edges=edges(right=4))["shear.breakout"]
    assert (check["nominal"], check["demand"]) == (near(18 / 12 * V_B * 8), near(4))


def test_from_318_11_a_close_second_row_takes_nothing_off_the_first():
    for code, c_a1 in (("aci318-08", 18), ("aci318-11", 12)):
        check = typed(FOUR, load(Vx=8), code=code, thickness="40 in", edges=edges(right=12))[
            "shear.breakout"
        ]
        assert (check["c_a1"], check["demand"]) == (near(c_a1), near(8))


def test_pure_torsion_loads_an_edge():
    # Each anchor takes 72 x 3 / 72 = 3 kip along x; only the one that points at the edge counts.
    result = typed(FOUR, load(T=72), edges=edges(right=4))
    assert (result["shear.breakout"]["nominal"], result["shear.breakout"]["demand"]) == (
        near(V_B * 8),
        near(3),
    )
    assert result["shear.steel"]["demand"] == near(3 * 2**0.5)
    assert result["shear.pryout"]["nominal"] == near(
        2 * (12 * 7) / 324 * (0.7 + 0.3 * 4 / 9) * N_B_6
    )


@pytest.mark.parametrize(
    ("keys", "coefficient"),
    [
        ({}, 8),
        ({"plate": "9 x 9 x 1/4 in"}, 7),
        ({"spacing": "2.25 in"}, 7),
        ({"edges": edges(right=10, top=15)}, 7),
        ({"edges": edges(right=10, top=15), "corner_reinforcement": True}, 8),
    ],
)
def test_the_higher_coefficient_for_welded_studs_has_conditions(keys, coefficient):
    assert (
        typed({**WELDED, "edges": edges(right=10)}, load(Vx=5), **keys)["shear.breakout"]["k_v"]
        == coefficient
    )


def test_a_shear_of_unknown_direction_is_checked_in_the_worst_one():
    result = typed(BOLT, load(V=3), edges=edges(left=5))
    assert (result["shear.breakout"]["nominal"], result["shear.breakout"]["demand"]) == (
        near(V_B * 5**1.5),
        near(3),
    )
    assert typed(FOUR, load(V=8, T=72))["shear.steel"]["demand"] == near(2 + 3 * 2**0.5)


@pytest.mark.parametrize(
    ("code", "factor"), [("aci349-06", 1), ("aci318-05", 1), ("aci318-08", 1.5), ("aci318-19", 1.5)]
)
def test_the_thickness_factor_applies_from_318_08(code, factor):
    check = typed(STUD, load(Vx=1), code=code, thickness="8 in", edges=edges(right=12))[
        "shear.breakout"
    ]
    assert check["nominal"] == near(8 / 18 * factor * 7 * 8**0.2 * 0.5**0.5 * ROOT_FC * 12**1.5)


@pytest.mark.parametrize(("code", "coefficient"), [("aci318-08", 8 * 8**0.2), ("aci318-11", 9)])
def test_the_cap_on_v_b_holds_for_welded_anchors_too(code, coefficient):
    check = typed(
        STUD, code=code, diameter="1 in", hef="8 in", plate="4 x 4 x 1 in", edges=edges(right=10)
    )["shear.breakout"]
    assert check["nominal"] == near(coefficient * ROOT_FC * 10**1.5)


def test_a_distance_sleeve_bears_over_two_diameters():
    assert product({**WEDGE, "distance_sleeve": True}, edges=edges(right=6))["shear.breakout"][
        "l_e"
    ] == near(1)


@pytest.mark.parametrize("openings", [None, sleeve(0, 22)])
def test_a_sleeve_does_not_make_a_member_narrow_in_shear(openings):
    member = {"thickness": "8 in", "edges": edges(right=24, bottom=8), "openings": openings}
    result = typed(STRONG, load(Vx=6.5), hef="6 in", grid=[1, 3], spacing="12 in", **member)
    basic = 7 * 8**0.2 * 0.75**0.5 * ROOT_FC_PSI * 24**1.5 / 1000
    whole = (8 + 24 + 36) * 8 / (4.5 * 24**2) * (0.7 + 0.3 * 8 / 36) * basic
    assert (result["status"], result["shear.breakout"]["nominal"]) == ("fail", near(whole))


@pytest.mark.parametrize("side", ["left", "right", "top", "bottom"])
@pytest.mark.parametrize("shear", [2, -2])
def test_a_shear_of_unknown_direction_finds_the_edge_on_any_side(side, shear):
    # V_b = 7 (4 / 0.5)^0.2 √0.5 √4000 4^1.5 = 3796 lb, straight at the edge.
    record = typed(STUD, table=f"embedment,V (kip)\nE,{shear}\n", edges=edges(**{side: 4}))
    assert record["shear.breakout"]["nominal"] == near(3.796)
    assert record["shear.breakout"]["demand"] == near(2)
