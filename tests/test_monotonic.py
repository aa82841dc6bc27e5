"""Less concrete, or more load, must not turn a failure into a pass. In kips and inches."""

import pytest

from tests.helpers import BOLT, STUD, edges, inch_points, load, near, typed

STRONG = {**BOLT, "diameter": "3/4 in", "steel": "F1554 Gr 105", "fc": "4000 psi"}
ROOT_FC = 4000**0.5


def sleeve(x, y):
    return [inch_points((x - 1, y - 1), (x + 1, y - 1), (x + 1, y + 1), (x - 1, y + 1))]


@pytest.mark.parametrize("openings", [None, sleeve(0, 22)])
def test_a_sleeve_does_not_make_a_member_narrow_in_shear(openings):
    member = {"thickness": "8 in", "edges": edges(right=24, bottom=8), "openings": openings}
    result = typed(STRONG, load(Vx=6.5), hef="6 in", grid=[1, 3], spacing="12 in", **member)
    basic = 7 * 8**0.2 * 0.75**0.5 * ROOT_FC * 24**1.5 / 1000
    whole = (8 + 24 + 36) * 8 / (4.5 * 24**2) * (0.7 + 0.3 * 8 / 36) * basic
    assert (result["status"], result["shear.breakout"]["nominal"]) == ("fail", near(whole))


def test_a_sleeve_does_not_raise_the_strength_under_the_three_edge_rule():
    member = {"thickness": "30 in", "edges": edges(left=3, right=3, top=11.2), "code": "aci318-19"}
    solid, cut = (
        typed(STRONG, load(N=25), hef="8 in", grid=[3, 3], spacing="6 in", openings=each, **member)
        for each in (None, sleeve(6, 10))
    )
    hef = 11.2 / 1.5
    areas = 18 * (12 + 2 * 11.2) / (9 * hef**2)
    whole = areas * (0.7 + 0.3 * 3 / 11.2) * 24 * ROOT_FC * hef**1.5 / 1000
    assert solid["tension.breakout"]["nominal"] == near(whole)
    assert 0.9 * whole < cut["tension.breakout"]["nominal"] < whole


def test_more_torsion_does_not_drop_the_pryout_of_the_most_loaded_stud():
    plate = {"plate": "6 x 5 x 3/4 in", "grid": [2, 2], "spacing": "4 x 3 in", "hef": "6 in"}
    member = {"thickness": "10 in", "edges": edges(right=3, bottom=3), "code": "aci318-19"}
    less, more = (typed(STUD, load(T=torsion), **plate, **member) for torsion in (20, 24))
    assert less["status"] == more["status"] == "fail"
    assert more["shear.pryout"]["ratio"] == near(24 / 20 * less["shear.pryout"]["ratio"])


def test_ductility_is_not_claimed_without_a_stretch_length():
    result = typed(STUD, load(N=5), hef="8 in", seismic=True, code="aci318-19")
    assert (result["status"], result["ductile"]["tension"]) == ("incomplete", None)
