"""psi_cm,N (ACI 318-25 17.6.2.7)."""

import pytest

from tests.codes.helpers import DEEP, ROOT_FC, sleeve
from tests.helpers import edges, load, typed

PLATE = {**DEEP, "grid": [2, 2], "spacing": "6 in", "plate": "10 x 10 x 1 in", "hef": "10 in"}
MOMENT = load(My=100)


def breakout(*loads, **keys):
    return typed(PLATE, *loads, code="aci318-25", **keys)["tension.breakout"]


def test_z_is_the_moment_over_the_tension():
    check = breakout(MOMENT)
    z = 100 / check["demand"]
    assert check["z"] == pytest.approx(z, rel=1e-4)
    # Two anchors 6 in apart: A_Nc / A_Nco = 36 x 30 / 900.
    plain = 0.95 * 1.2 * 24 * ROOT_FC * 10**1.5
    assert check["nominal"] == pytest.approx((2 - z / 15) * plain, rel=1e-4)


def test_it_is_never_under_1():
    assert breakout(MOMENT, hef="4 in")["psi_cm_N"] == 1


@pytest.mark.parametrize(("uplift", "counts"), [(-5, True), (2, True), (4, False), (30, False)])
def test_the_compression_must_be_over_08_of_the_tension(uplift, counts):
    # With z about 7 in, the tension is about 14 + 0.6 N, and the compression is that less N.
    assert (breakout(load(My=100, N=uplift))["psi_cm_N"] > 1) == counts


def test_each_load_case_has_its_own():
    # The moment gives the greater tension, 14 kips on 1.2 x 1.5 cones; uplift has 13 on 1.44.
    check = breakout(MOMENT, load(N=13))
    assert (check["case"], check["psi_cm_N"]) == ("LC2", 1)
    # Here the same two anchors are in tension in both.
    check = breakout(load(My=110), load(My=80, N=4))
    assert (check["case"], check["psi_cm_N"]) == ("LC2", 1)


@pytest.mark.parametrize(
    "keys",
    [
        {"edges": edges(top=14.9)},
        {"plate": None},
        {"stand_off": "1 in"},
        {"distribution": "stress-block"},
        {"distribution": "lever-arm", "lever_arm": "5 in"},
        {"spacing": "6 x 31 in", "plate": "10 x 35 x 2 in"},
        # In a corner of the projected area, but 19 in from the nearest anchor.
        {
            "openings": [
                [
                    [f"{x} in", f"{y} in"]
                    for x, y in ((-30, 16.5), (-16.5, 16.5), (-16.5, 30), (-30, 30))
                ]
            ]
        },
        {"openings": sleeve(-10, 0)},
    ],
)
def test_it_is_1_where_a_condition_is_not_shown(keys):
    given = {key: value for key, value in {**PLATE, **keys}.items() if value is not None}
    assert typed(given, MOMENT, code="aci318-25")["tension.breakout"]["psi_cm_N"] == 1


@pytest.mark.parametrize("keys", [{"edges": edges(top=15)}, {"stand_off": "1 in", "grout": True}])
def test_it_counts_at_15_hef_from_an_edge_and_on_grout(keys):
    assert breakout(MOMENT, **keys)["psi_cm_N"] > 1


def test_it_is_1_for_forces_on_single_anchors_and_without_loads():
    table = "embedment,case,anchor,N (kip)\nE,1,1,5\nE,1,2,0\nE,1,3,5\nE,1,4,0\n"
    assert breakout(table=table)["psi_cm_N"] == breakout()["psi_cm_N"] == 1


def test_pryout_has_none():
    with_moment, without = (
        typed(PLATE, each, code="aci318-25")["shear.pryout"]["nominal"]
        for each in (load(My=100, Vx=3), load(Vx=3))
    )
    assert with_moment == without


def test_a_part_of_the_group_keeps_it():
    # It holds only by the factor: one anchor alone has 0.65 x 0.95 x 22.3 = 13.8 kips without it.
    wide = {"spacing": "3 x 16 in", "plate": "5 x 20 x 2 in", "hef": "6 in", "diameter": "1-1/4 in"}
    result = typed(PLATE, load(My=100), code="aci318-25", **wide)
    assert 2 * 13.8 < result["tension.breakout"]["demand"] < result["tension.breakout"]["design"]
    assert "overloaded-anchor" not in result.codes


@pytest.mark.parametrize("thickness", ["1/4", "1/2", "1"])
@pytest.mark.parametrize("loads", [load(N=10), load(N=10, My=5), load(N=-10)])
def test_prying_alone_earns_nothing(thickness, loads):
    keys = {
        "plate": f"14 x 14 x {thickness} in",
        "attachment": "2 x 2 x 1/4 in",
        "spacing": "12 in",
    }
    assert breakout(loads, distribution="flexible", **keys)["psi_cm_N"] == 1


def test_a_flexible_plate_has_it_under_a_moment():
    check = breakout(MOMENT, distribution="flexible", attachment="4 x 4 x 1/4 in")
    assert check["psi_cm_N"] == pytest.approx(2 - 100 / check["demand"] / 15, rel=1e-3)
