"""Side-face blowout, against arithmetic on paper in kips and inches."""

import math

import pytest

from tests.codes.helpers import ROOT_FC, ROOT_FC_PSI, STRONG
from tests.helpers import BOLT, edges, inch_points, load, near, typed


def test_blowout_of_a_lone_anchor_at_a_corner_and_of_a_row():
    deep, single = {**BOLT, "hef": "12 in"}, 160 * 3 * 0.911**0.5 * ROOT_FC
    assert typed(deep, edges=edges(right=3))["tension.blowout"]["nominal"] == near(single)
    assert typed(deep, edges=edges(right=3, top=6))["tension.blowout"]["nominal"] == near(
        single * 0.75
    )
    row = typed(deep, load(N=20), grid=[2, 2], spacing="9 in", edges=edges(right=3))[
        "tension.blowout"
    ]
    assert (row["nominal"], row["demand"]) == (near(single * 1.5), near(10))
    apart = typed(deep, load(N=20), grid=[1, 2], spacing="19 in", edges=edges(right=3))[
        "tension.blowout"
    ]
    assert (apart["nominal"], apart["demand"]) == (near(single), near(10))
    assert not typed(deep, edges=edges(right=4.9)).has("tension.blowout")


@pytest.mark.parametrize("nearer", [0, 0.1])
def test_a_slightly_staggered_row_blows_out_together(nearer):
    anchors = inch_points((-6, 0), (-2, -nearer), (2, -nearer), (6, 0))
    outline = inch_points((-100, -3), (100, -3), (100, 100), (-100, 100))
    member = {"hef": "24 in", "thickness": "48 in", "outline": outline}
    check, c_a1 = (
        typed(STRONG, load(N=40), anchors=anchors, **member)["tension.blowout"],
        3 - nearer,
    )
    single = 160 * c_a1 * check["A_brg"] ** 0.5 * ROOT_FC_PSI / 1000
    assert (check["nominal"], check["demand"]) == (near((1 + 2 / c_a1) * single), near(40))


LONG = {**BOLT, "hef": "20 in", "thickness": "60 in"}
# One 3/4 in bolt, 3 in from an edge.
N_SB = 160 * 3 * 0.911**0.5 * ROOT_FC


def circle(radius, count, first=0, turn=0.0):
    """Points evenly spaced on a circle: all of them, or only the first few."""
    angles = [turn + 2 * math.pi * i / count for i in range(first or count)]
    return inch_points(*((radius * math.cos(a), radius * math.sin(a)) for a in angles))


def chord(radius, count):
    return 2 * radius * math.sin(math.pi / count)


@pytest.mark.parametrize(("facets", "turn"), [(60, 0), (48, 0.3), (72, 1)])
def test_a_ring_blows_out_as_a_row_with_no_ends(facets, turn):
    pier = {"anchors": circle(20, 20, turn=turn), "outline": circle(23, facets)}
    check = typed(LONG, load(N=100), **pier)["tension.blowout"]
    assert (check["nominal"], check["demand"]) == (near(20 * chord(20, 20) / 18 * N_SB), near(100))


def test_an_arc_blows_out_as_a_row_with_two_ends():
    check = typed(LONG, load(N=40), anchors=circle(20, 20, first=8), outline=circle(23, 60))[
        "tension.blowout"
    ]
    assert (check["nominal"], check["demand"]) == (
        near((1 + 7 * chord(20, 20) / 18) * N_SB),
        near(40),
    )


def test_a_ring_round_an_opening_blows_out_together():
    slab = {"outline": circle(200, 4), "openings": [circle(17, 60)]}
    check = typed(LONG, load(N=100), anchors=circle(20, 20), **slab)["tension.blowout"]
    assert (check["nominal"], check["demand"]) == (near(20 * chord(20, 20) / 18 * N_SB), near(100))


def test_a_row_that_turns_a_corner_blows_out_together():
    # Along the faces, the end anchors are 15 + 3 + 3 + 15 in apart.
    anchors = inch_points((15, 0), (10, 0), (5, 0), (0, 0), (0, 5), (0, 10), (0, 15))
    outline = inch_points((-3, -3), (100, -3), (100, 100), (-3, 100))
    check = typed(LONG, load(N=35), anchors=anchors, outline=outline)["tension.blowout"]
    assert (check["nominal"], check["demand"]) == (near((1 + 36 / 18) * N_SB), near(35))


def test_the_most_loaded_stretch_of_a_ring_governs():
    pier = {"anchors": circle(20, 20), "outline": circle(23, 60)}
    # The five anchors within 36 degrees of the x axis carry 9 kip each.
    xs = [anchor["position"][0] for anchor in typed(LONG, **pier)["anchors"]]
    rows = "".join(f"E,1,{i + 1},{9 if x > 15 else 1}\n" for i, x in enumerate(xs))
    check = typed(LONG, table="embedment,case,anchor,N (kip)\n" + rows, **pier)["tension.blowout"]
    assert (check["nominal"], check["demand"]) == (
        near((1 + 4 * chord(20, 20) / 18) * N_SB),
        near(45),
    )


def test_four_bolts_in_a_pedestal_keep_the_strength_of_their_straight_rows():
    pier = {"grid": [2, 2], "spacing": "4 in", "edges": edges(left=3, right=3, top=3, bottom=3)}
    check = typed(LONG, load(N=20), **pier)["tension.blowout"]
    assert (check["nominal"], check["demand"]) == (near((1 + 4 / 18) * N_SB), near(10))
