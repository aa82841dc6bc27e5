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
