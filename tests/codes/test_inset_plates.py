"""Plates that are let into the concrete (D.11.2, D.11.3), against arithmetic in kips and inches."""

import pytest

from tests.codes.helpers import ROOT_FC
from tests.helpers import STUD, edges, load, near, typed

# The plate reaches 2 in beyond the studs, and is let in by its thickness.
INSET = {
    **STUD,
    "grid": [2, 2],
    "spacing": "10 x 6 in",
    "plate": "14 x 10 x 3/4 in",
    "plate_fy": "50 ksi",
    "hef": "12 in",
    "thickness": "30 in",
}
STUDS_YIELD = 4 * 0.19635 * 51
LUG = {"lug": "8 x 1 x 1.5 in", "shear_friction": True}


def edge_strength(width, distance):
    """The nominal strength of D.11.2, for the plate's edge."""
    return 4 * ROOT_FC * ((width + 2 * distance) * (0.75 + distance) - width * 0.75)


@pytest.mark.parametrize(
    ("side", "shear", "width"), [("left", {"Vx": -9}, 10), ("top", {"Vy": 9, "Vx": 3}, 14)]
)
def test_shear_friction_needs_the_concrete_before_the_plates_edge(side, shear, width):
    result = typed(INSET, load(**shear), shear_friction=True, edges=edges(**{side: 5}))
    check = result["lug.breakout"]
    assert (check["nominal"], check["demand"]) == (near(edge_strength(width, 3)), near(9))


def test_a_plate_that_reaches_the_edge_has_nothing_to_bear_on():
    result = typed(INSET, load(Vx=3), shear_friction=True, edges=edges(right=2))
    assert result["lug.breakout"]["ratio"] > 10


def test_with_a_lug_the_plates_edge_is_checked_only_in_shear_friction():
    in_friction = typed(INSET, load(Vx=12), **LUG, edges=edges(right=5))
    assert in_friction["lug.breakout"]["nominal"] == near(edge_strength(10, 3))
    in_bearing = typed(INSET, load(Vx=12), lug=LUG["lug"], edges=edges(right=5))
    assert in_bearing["lug.breakout"]["c_a1"] == near(9.25)
    assert "plate-edge" in in_bearing.codes


@pytest.mark.parametrize(
    ("shear", "code", "is_noted"),
    [
        (11, "aci349-06", True),
        (10, "aci349-06", False),
        (-11, "aci349-06", False),
        (11, "aci318-19", False),
    ],
)
def test_where_studs_carry_the_shear_an_overloaded_plate_edge_is_a_note(shear, code, is_noted):
    # The plate's edge holds 10.6 kips.
    result = typed(INSET, load(Vx=shear), edges=edges(right=5), code=code)
    assert ("plate-edge" in result.codes, "D.11.2" in result.messages) == (is_noted, is_noted)
    assert all(check["id"] != "lug.breakout" for check in result["checks"])


@pytest.mark.parametrize(("shear", "mu"), [({"Vx": 20}, 1.4), ({"Vy": 20}, 0.9)])
def test_only_the_shear_that_a_lug_bears_earns_the_higher_friction(shear, mu):
    result = typed(INSET, load(**shear), **LUG)
    check = result["shear.steel"]
    assert (check["mu"], check["demand"]) == (near(mu), near(20))
    assert check["design"] == near(mu * (0.75 * STUDS_YIELD - check["N_tension"]))
    assert all(check["id"] != "lug.bearing" for check in result["checks"])


def test_a_lug_in_shear_friction_must_stay_elastic():
    result = typed(INSET, load(Vx=20), shear_friction=True, lug="8 x 2 x 1/2 in")
    assert (result["status"], result["lug.steel"]["design"]) == (
        "fail",
        near(0.9 * 50 * 8 * 0.5**2 / 6),
    )


def test_anchors_clamp_only_as_far_as_the_concrete_holds_them():
    check = typed(INSET, load(Vx=5), shear_friction=True, hef="3 in")["shear.steel"]
    # Two pairs, 10 in apart, each with a projected area of 9 by 15 in.
    breakout = 0.7 * 2 * (9 * 15 / 81) * 24 * ROOT_FC * 3**1.5
    assert 0.75 * check["nominal"] == near(0.9 * breakout)


def test_shear_friction_is_not_set_against_the_tension_a_second_time():
    # The studs are at 18 / 40.8 of their strength in tension, and the friction at 0.92 of its own.
    result = typed(INSET, load(N=18, Vx=10), shear_friction=True, attachment="8 x 4 x 1/4 in")
    assert result["shear.steel"]["ratio"] == near(10 / (0.9 * (0.75 * STUDS_YIELD - 18)))
    assert result["interaction"]["ok"]
    assert result["status"] == "pass"
