"""Rows of anchors that are not exactly in line, against arithmetic on paper in kips and inches."""

import itertools
import math

import pytest

from tests.codes.helpers import ROOT_FC
from tests.helpers import BOLT, STUD, load, near, typed

# V_b of a 3/4 in bolt with hef = 6 in, over c_a1 ** 1.5 (ACI 349-06).
K_B = 7 * 8**0.2 * math.sqrt(0.75) * ROOT_FC


def inches(points):
    return [[f"{x} in", f"{y} in"] for x, y in points]


def at_edge(base, anchors, c_a1, **keys):
    """Anchors pushed by 10 kips towards one long edge, which is `c_a1` below y = 0."""
    outline = inches([(-150, -c_a1), (150, -c_a1), (150, 150), (-150, 150)])
    keys = {"plate": "40 x 40 x 1 in", "thickness": "30 in", "code": "aci349-06", **keys}
    return typed(base, load(Vy=-10), anchors=inches(anchors), outline=outline, **keys)


@pytest.mark.parametrize("offset", [0, 0.1, 0.25, 0.5])
def test_bolts_nearly_in_line_break_out_together_from_the_nearer(offset):
    check = at_edge(BOLT, [(0, 0), (10, 0), (20, offset)], 7)["shear.breakout"]
    assert check["nominal"] == near((20 + 21) / 21 * K_B * 7**1.5)


def test_staggered_bolts_have_the_mean_of_one_row_and_of_two():
    # The first and the third bolt are in one row, and fix the rows' direction. The middle one has a
    # stagger of 2.2 / (6 / 1.5) = 0.55, which is half-way from 0.1 to 1.
    check = at_edge(BOLT, [(0, 0), (6, 2.2), (12, 0)], 8)["shear.breakout"]
    as_one_row = (12 + 24) / 24 * K_B * 8**1.5
    from_the_back_bolt = K_B * 10.2**1.5
    assert check["nominal"] == near(math.sqrt(as_one_row * from_the_back_bolt))


@pytest.mark.parametrize(
    ("base", "keys"),
    [
        (BOLT, {"code": "aci318-14"}),
        (STUD, {}),
        (BOLT, {"shear_row": "front", "code": "aci318-08"}),
    ],
    ids=["close rows", "welded", "front row"],
)
def test_no_ratio_jumps_as_an_anchor_leaves_its_row(base, keys):
    results = [
        at_edge(base, [(0, 0), (12, 0), (24, step / 4), (0, 20), (12, 20), (24, 20)], 10, **keys)
        for step in range(36)
    ]
    for check in ("shear.breakout", "shear.steel", "shear.pryout"):
        for before, after in itertools.pairwise(results):
            assert after[check]["ratio"] == near(before[check]["ratio"], rel=0.06)


def test_a_short_rows_steel_does_not_earn_ductility_from_a_longer_rows_concrete():
    # Neither two front bolts nor three yield before their breakout, so nothing between does.
    for offset in (0, 2, 3, 5, 9):
        anchors = [(0, 0), (12, 0), (24, offset), (0, 20), (12, 20), (24, 20)]
        result = at_edge(BOLT, anchors, 10, shear_row="front")
        assert result["status"] != "pass"


@pytest.mark.parametrize("row", ["front", "back"])
def test_a_row_that_takes_all_the_shear_keeps_an_anchor_that_is_a_little_off(row):
    result = at_edge(BOLT, [(0, 0), (9, 0.25), (0, 7), (9, 6.75)], 12, shear_row=row)
    assert result["shear.steel"]["demand"] == near(10 / 2)


def test_a_square_with_every_anchor_a_little_off_is_not_taken_along_its_diagonals():
    anchors = [(0.2, 0), (8, 0.2), (7.8, 8), (0, 7.8)]
    result = at_edge(BOLT, anchors, 9, plate=None, shear_row="front")
    assert result["shear.breakout"]["nominal"] == near((7.8 + 27) / 27 * K_B * 9**1.5, rel=0.02)


@pytest.mark.parametrize(("far_edge", "is_checked"), [(None, True), (21, True), (19, False)])
def test_an_edge_beyond_far_edge_is_noted_and_not_checked(far_edge, is_checked):
    result = at_edge(BOLT, [(0, 0)], 20, far_edge=far_edge and f"{far_edge} in")
    assert ("shear.breakout" in [check["id"] for check in result["checks"]]) == is_checked
    noted = "far-edge" in [finding["code"] for finding in result["findings"]]
    # The slab's other edges are 150 in away.
    assert noted == (far_edge is not None)
