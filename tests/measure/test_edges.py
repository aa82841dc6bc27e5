"""Edges of members of any shape. By default hef is 6 in and a cone's square is 18 in wide."""

import math

import pytest

from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import embed
from tests.codes.helpers import ROOT_FC
from tests.helpers import at, block, design, mm, near, only, slab
from tests.measure.helpers import CONCRETE, area, cut_slab, edge, with_stud


def prism(b, corners, z=(-18, 0), **more):
    """Adds a slab with these corners in plan."""
    return b.element(
        "IfcSlab",
        "Slab",
        [b.prism([mm(*corner) for corner in corners], *mm(*z))],
        material=CONCRETE,
        **more,
    )


def test_a_re_entrant_corner_takes_only_its_notch_off_the_cone():
    result = with_stud(cut_slab(((3, 300), (4, 300), (-20, 1))))
    assert (edge(result), area(result)) == (near(5), near(324 - 6 * 5))


def test_a_skew_edge_cuts_a_triangle_off_the_cone():
    # x + y = 12 cuts a triangle with legs of 12 off the group's 24 in square.
    b = Builder()
    prism(b, [(-200, -200), (212, -200), (-200, 212)])
    result = with_stud(b, design(2, 2))
    assert (edge(result), area(result)) == (near(6 / 2**0.5), near(576 - 72))


def test_shear_meets_a_skew_edge_at_its_true_direction():
    b = Builder(world=frame(turn=30))
    block(b, x=(-200, 8))
    embed(b, "E", design(), frame(turn=-30))
    check = only(b, table="E,1,0,4,0,0,0,0\n")["shear.breakout"]
    assert (check["demand"], check["nominal"]) == (
        near(4 * math.cos(math.radians(30))),
        near(8 * 8**0.2 * 0.5**0.5 * ROOT_FC * 8**1.5),
    )


def test_a_round_pier_has_four_edges():
    b = Builder()
    b.element("IfcColumn", "Pier", [b.cylinder(24 * INCH, -1500, 0)], material=CONCRETE)
    result = with_stud(b, design(hef=12), table="E,1,5,3,0,0,0,0\n")
    check = result["tension.breakout"]
    assert (edge(result), check["h_ef"], check["A_Nc"]) == (
        near(12, 0.01),
        near(8, 0.01),
        near(math.pi * 144, 0.01),
    )
    # The breakout's flanks, at 1.5 to 1, leave the circle 1.5 / sqrt(3.25) of the radius to each
    # side.
    assert result["shear.breakout"]["A_Vc"] == near(2 * 12 * 1.5 / 3.25**0.5 * 18, 0.02)


def test_an_octagonal_pier_bounds_the_cone_and_reduces_hef():
    b = Builder()
    prism(b, polygon(12 / math.cos(math.pi / 8), 8, start=22.5), (-60, 0))
    result = with_stud(b, design(2, 2, hef=12))
    assert (edge(result), area(result)) == (
        near(12 - 3 * 2**0.5),
        near(8 * 144 * math.tan(math.pi / 8)),
    )
    assert result["tension.breakout"]["h_ef"] == near(9 / 1.5)


def test_a_pedestal_has_its_own_edges_and_the_footings_depth():
    b = slab(z=(-34, -10))
    block(b, (-11, 11), (-11, 11), (-10, 0), kind="IfcColumn")
    result = with_stud(b, design(2, 2, hef=14))
    assert (edge(result), result["geometry"]["thickness"], area(result)) == (
        near(8),
        near(34),
        near(22 * 22),
    )


@pytest.mark.parametrize(("top", "foot", "distance"), [(8, 2, 6), (8, 14, 8)])
def test_a_sloping_side_is_taken_where_it_is_nearest(top, foot, distance):
    b = Builder()
    section = [mm(*corner) for corner in ((-100, -18), (foot, -18), (top, 0), (-100, 0))]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    assert edge(with_stud(b)) == near(distance)


@pytest.mark.parametrize(("chamfer", "distance"), [(0.75, 8), (1, 8), (2, 6)])
def test_a_small_chamfer_is_no_edge(chamfer, distance):
    b = Builder()
    section = [
        mm(*corner)
        for corner in ((-100, -18), (8, -18), (8, -chamfer), (8 - chamfer, 0), (-100, 0))
    ]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    assert edge(with_stud(b)) == near(distance)


def test_anchors_in_a_slabs_side_have_its_top_and_soffit_as_edges():
    result = with_stud(slab(x=(-200, 0), z=(-12, 0)), place=at(0, 0, -5, (1, 0, 0)))
    assert (edge(result), result["geometry"]["thickness"], area(result)) == (
        near(5),
        near(200),
        near(12 * 18),
    )
    assert result["axes"]["y"] == pytest.approx([0, 0, 1])
