"""Less concrete, or more load, must not turn a failure into a pass. In kips and inches."""

import itertools
import math

import pytest
import shapely

from bimcheck.loads.simplified import Bending, stress_block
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


def bending(**forces):
    keys = {"stand_off": forces.pop("gap", None), "grid": [2, 2], "spacing": "12 in"}
    plate = {"plate": "16 x 16 x 3/4 in", "plate_fy": "36 ksi", "attachment": "4 x 4 x 1/4 in"}
    result = typed(STRONG, load(**forces), hef="14 in", thickness="30 in", **keys, **plate)
    return result["plate.bending"]["ratio"]


def test_a_moment_that_slackens_an_anchor_does_not_relieve_the_plate():
    ratios = [bending(N=10, Mx=moment, My=moment) for moment in (0, 30, 40, 60)]
    assert min(ratios[2:]) >= ratios[1] > ratios[0] > 1


def test_a_plate_that_stands_off_bends_alike_both_ways():
    assert bending(N=-14, gap="1 in") == near(bending(N=14, gap="1 in"))


@pytest.mark.parametrize("more", [{}, {"edges": edges(right=4)}, {"shear_row": "back"}])
def test_forces_on_single_anchors_are_checked_as_given(more):
    rows = "".join(f"E,U,{i},{force}\n" for i, force in enumerate((-8, 4, 1, 4), 1))
    table = "embedment,case,anchor,Vx (kip)\n" + rows
    result = typed(STUD, grid=[2, 2], spacing="8 in", plate="12 x 12 x 1 in", table=table, **more)
    assert result["shear.steel"]["demand"] == near(8)


@pytest.mark.parametrize("nearer", [0, 0.1])
def test_a_slightly_staggered_row_blows_out_together(nearer):
    anchors = inch_points((-6, 0), (-2, -nearer), (2, -nearer), (6, 0))
    outline = inch_points((-100, -3), (100, -3), (100, 100), (-100, 100))
    member = {"hef": "24 in", "thickness": "48 in", "outline": outline}
    check, c_a1 = (
        typed(STRONG, load(N=40), anchors=anchors, **member)["tension.blowout"],
        3 - nearer,
    )
    single = 160 * c_a1 * check["A_brg"] ** 0.5 * ROOT_FC / 1000
    assert (check["nominal"], check["demand"]) == (near((1 + 2 / c_a1) * single), near(40))


def test_a_lone_shear_on_one_row_is_tried_obliquely():
    result = typed(STRONG, load(V=14), grid=[2, 2], spacing="8 in", shear_row="front")
    # The part along the row acts 4 in off it, on bolts that are 8 in apart.
    assert result["shear.steel"]["demand"] == near(14 * ((0.5**0.5) ** 2 + 0.125) ** 0.5)


def test_a_stress_block_bears_only_under_a_round_plate():
    radius, depth = 200.0, 40.0
    angle = 2 * math.acos(1 - depth / radius)
    area = radius**2 * (angle - math.sin(angle)) / 2
    centre = 4 * radius * math.sin(angle / 2) ** 3 / (3 * (angle - math.sin(angle)))
    pivot = stress_block(20.0, shapely.Point(0, 0).buffer(radius, quad_segs=64))
    for axis, sign in itertools.product((0, 1), (1, -1)):
        bent = Bending(axis, sign, 150.0, 150.0, 0.0, 20 * area * (centre + 150))
        assert pivot(bent) == (near(centre), near(area))
