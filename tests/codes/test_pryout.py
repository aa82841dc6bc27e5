"""Pryout, against arithmetic on paper in kips and inches."""

import math

import pytest

from tests.codes.helpers import EPOXY, ROD, ROOT_FC, product
from tests.helpers import STUD, edges, load, near, typed


@pytest.mark.parametrize(("hef", "factor"), [(2.4, 1), (2.5, 2)])
def test_the_pryout_factor_doubles_at_a_depth_of_two_and_a_half_inches(hef, factor):
    assert typed(STUD, hef=f"{hef} in")["shear.pryout"]["nominal"] == near(
        factor * 24 * ROOT_FC * hef**1.5
    )


def test_pryout_of_an_adhesive_anchor_takes_the_lesser_of_bond_and_breakout():
    assert product(EPOXY, **ROD)["shear.pryout"]["nominal"] == near(2 * 1.1 * math.pi * 3)


def test_more_torsion_does_not_drop_the_pryout_of_the_most_loaded_stud():
    plate = {"plate": "6 x 5 x 3/4 in", "grid": [2, 2], "spacing": "4 x 3 in", "hef": "6 in"}
    member = {"thickness": "10 in", "edges": edges(right=3, bottom=3), "code": "aci318-19"}
    less, more = (typed(STUD, load(T=torsion), **plate, **member) for torsion in (20, 24))
    assert less["status"] == more["status"] == "fail"
    assert more["shear.pryout"]["ratio"] == near(24 / 20 * less["shear.pryout"]["ratio"])


@pytest.mark.parametrize("torsion", [-30, -1, 1, 30])
def test_torsion_adds_steadily_to_the_pryout_of_a_pair(torsion):
    # Each stud has half of an area of 24 x 18 in, and torsion adds T / 6 to one of them.
    result = typed(STUD, load(Vy=10, T=torsion), grid=[2, 1], spacing="6 in", code="aci318-19")
    half = 2 * 24 * ROOT_FC * 6**1.5 * (24 / 18) / 2
    assert result["shear.pryout"]["ratio"] == near((5 + abs(torsion) / 6) / (0.7 * half))


def test_a_little_torsion_makes_no_jump_in_pryout_at_a_corner():
    keys = {"grid": [3, 2], "spacing": "5 in", "edges": edges(right=3, bottom=4)}
    plain, twisted = (typed(STUD, load(Vx=-6, T=torsion), **keys) for torsion in (0, 0.3))
    assert 1 <= twisted["shear.pryout"]["ratio"] / plain["shear.pryout"]["ratio"] < 1.03
