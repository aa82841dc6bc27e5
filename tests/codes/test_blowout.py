"""Side-face blowout, against arithmetic on paper in kips and inches."""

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
