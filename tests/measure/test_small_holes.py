"""Holes that are no free edges. The bolt's hef is 6 in, so its cone's square is 18 in wide."""

import pytest

from tests.helpers import BOLT, load, near, typed


def rectangle(x0, y0, x1, y1):
    return [[f"{x} in", f"{y} in"] for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]


def with_holes(*holes, right=200, **keys):
    """A bolt at the origin, under tension and under shear along x."""
    openings = [rectangle(*hole) for hole in holes]
    outline = rectangle(-200, -200, right, 200)
    return typed(BOLT, load(N=2, Vx=2), outline=outline, openings=openings, **keys)


def test_a_small_hole_loses_only_its_own_area_in_tension():
    check = with_holes((4, -0.75, 5.5, 0.75))["tension.breakout"]
    assert (check["A_Nc"], check["psi_ed_N"]) == (near(324 - 1.5**2, rel=1e-4), 1)


def test_a_small_hole_takes_its_width_from_the_side_face_and_is_no_edge():
    check = with_holes((4, -0.75, 5.5, 0.75), right=10)["shear.breakout"]
    assert (check["c_a1"], check["A_Vc"]) == (near(10), near((30 - 1.5) * 15))


@pytest.mark.parametrize(
    ("holes", "keys"),
    [
        ([(4, -0.75, 5.5, 0.75)], {"small_opening": "1 in"}),
        ([(4, -0.75, 5.5, 0.75)], {"small_opening": "0 in"}),
        ([(4, -3, 4.5, 3)], {}),
        ([(4, y - 0.5, 5, y + 0.5) for y in range(-9, 10, 3)], {}),
    ],
    ids=["over the setting", "turned off", "slot", "line of holes"],
)
def test_wider_holes_and_lines_of_holes_are_edges(holes, keys):
    result = with_holes(*holes, **keys)
    assert result["shear.breakout"]["c_a1"] == near(4)
    assert result["tension.breakout"]["psi_ed_N"] == near(0.7 + 0.3 * 4 / 9)


def test_the_cover_to_a_small_hole_is_checked():
    result = with_holes((1.25, -0.5, 2.25, 0.5), cover="2 in")
    check = result["detail.edge"]
    assert (check["c_provided"], check["c_required"]) == (near(1.25), near(2 + 0.75 / 2))
    assert result["status"] == "fail"
