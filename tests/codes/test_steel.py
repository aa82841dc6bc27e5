"""Steel strength in tension and shear, against arithmetic on paper in kips and inches."""

import math

import pytest

from tests.codes.helpers import BASE, FOUR, STRONG, WELDED
from tests.helpers import BOLT, STUD, edges, inch_points, load, near, typed


def test_the_strengths_of_steel_and_concrete_are_capped():
    result = typed(
        STUD, steel=None, fya="30 ksi", futa="75 ksi", ductile_steel=True, fc="12000 psi"
    )
    assert result["tension.steel"]["nominal"] == near(0.19635 * 57)
    assert result["tension.breakout"]["nominal"] == near(2.4 * 6**1.5)
    assert result.codes.count("capped") == 2
    assert typed(BOLT, steel="A490")["tension.steel"]["f_uta"] == near(125_000)


def test_when_a_welded_front_row_breaks_out_the_back_row_carries_the_shear():
    held, lost = (
        typed(WELDED, load(Vx=v), code="aci318-14", edges=edges(right=3))["shear.steel"]
        for v in (2, 12)
    )
    assert (held["demand"], lost["demand"]) == (near(0.5), near(6))


def test_grout_weakens_the_steel_but_not_for_ductility():
    result = typed(FOUR, load(Vx=20), grout=True, stand_off="3 in", hef="12 in")
    assert result["shear.steel"]["nominal"] == near(0.8 * 0.6 * 0.3345 * 58)
    assert result["ductility.shear"]["V_sa"] == near(4 * 0.6 * 0.3345 * 58)
    assert "thick-grout" in result.codes


def test_friction_helps_the_steel_only_and_only_under_349():
    plain, rubbing, other = (
        typed(BASE, load(N=-20, Vx=10), friction=on, code=code, edges=edges(right=60))
        for on, code in ((False, None), (True, None), (True, "aci318-14"))
    )
    assert rubbing["shear.steel"]["design"] - plain["shear.steel"]["design"] == near(
        0.7 * 0.4 * 20 / 4
    )
    assert rubbing["shear.breakout"]["demand"] == plain["shear.breakout"]["demand"]
    assert "V_friction" not in other["shear.steel"]


def test_a_stand_off_plate_bends_its_bolts_and_does_not_bear():
    result = typed(BASE, load(N=-8, Vx=2, My=20), stand_off="1.5 in", code="aci318-14")
    assert [anchor["force"]["N"] for anchor in result["anchors"]] == pytest.approx([-1, -3, -1, -3])
    moment = 1.2 * 58 * math.pi * 0.6526**3 / 32 * (1 - 3 / (0.75 * 19.40))
    assert (result["tension.steel"]["demand"], result["shear.steel"]["nominal"]) == (
        near(3),
        near(2 * moment / 2.375),
    )


def test_shear_friction_of_an_inset_plate():
    check = typed(
        STUD,
        load(N=6, Vx=10),
        grid=[2, 2],
        spacing="6 in",
        plate="9 x 9 x 1/2 in",
        hef="12 in",
        shear_friction=True,
    )["shear.steel"]
    assert (check["clause"], check["design"]) == (
        "D.11.3",
        near(0.9 * (0.75 * 4 * 0.19635 * 51 - 6)),
    )


def test_a_shear_of_unknown_direction_on_one_row_is_tried_obliquely():
    result = typed(STRONG, load(V=14), grid=[2, 2], spacing="8 in", shear_row="front")
    # The part along the row acts 4 in off it, on bolts that are 8 in apart.
    assert result["shear.steel"]["demand"] == near(14 * ((0.5**0.5) ** 2 + 0.125) ** 0.5)


@pytest.mark.parametrize(("out_of_line", "alpha"), [(0, 1), (0.25, 1), (1.875, 1.5), (3, 2)])
def test_a_bolt_a_little_out_of_line_does_not_fix_the_ends_over_a_gap(out_of_line, alpha):
    # 3/4 in bolts: free up to 0.75 in out of line, fixed from 3 in, and half-way at 1.875 in.
    anchors = inch_points((-8, 0), (0, out_of_line), (8, 0))
    result = typed(BOLT, load(Vy=0.5), anchors=anchors, plate="20 x 8 x 1 in", stand_off="1 in")
    assert result["shear.steel"]["alpha"] == near(alpha)
