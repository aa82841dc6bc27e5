"""Anchor reinforcement and its development, against arithmetic on paper in kips and inches."""

import pytest

from tests.codes.helpers import BASE, DEEP, N_SA, ROOT_FC, V_SA
from tests.helpers import BOLT, edges, inch_points, load, near, typed

PIER = {**BASE, "hef": "20 in", "edges": edges(left=6, right=6, top=6, bottom=6)}
# A No. 5 bar needs 60000 x 0.625 / (25 x 63.25) = 23.7 in straight, or half that hooked.
NO_5_BARS = {
    "reinforcement_bar": "5/8 in",
    "reinforcement_distance": "3 in",
    "reinforcement_length": "24 in",
    "reinforcement_hooked": True,
}
NO_4_BARS = {
    "reinforcement_bar": "1/2 in",
    "reinforcement_distance": "1 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}


def test_anchor_reinforcement_replaces_breakout_in_tension():
    result = typed(
        PIER, load(N=50), plate_thickness="2 in", tension_reinforcement="1.86 in2", **NO_5_BARS
    )
    assert (result["tension.breakout"]["design"], result["tension.breakout"]["l_dh"]) == (
        near(0.75 * 1.86 * 60),
        near(11.86),
    )
    assert (result["status"], typed(PIER, load(N=50))["status"]) == ("pass", "fail")


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"reinforcement_distance": "10.5 in"}, "10 in at most"),
        ({"reinforcement_length": "23 in"}, "need 23.72 in"),
        ({"reinforcement_hooked": False}, "16.5 in inside"),
        ({"reinforcement_bar": None}, "needs reinforcement_bar"),
        ({"code": "aci318-05"}, "has no anchor reinforcement"),
    ],
)
def test_bars_that_are_not_developed_or_placed_do_not_count(keys, says):
    result = typed(PIER, load(N=50), tension_reinforcement="1.86 in2", **{**NO_5_BARS, **keys})
    assert (result["status"], says in result.messages) == ("fail", True)


@pytest.mark.parametrize(("distance", "counted"), [(2, True), (2.1, False)])
def test_anchor_reinforcement_near_the_anchors_takes_the_whole_shear(distance, counted):
    bars = {
        **NO_5_BARS,
        "reinforcement_distance": f"{distance} in",
        "shear_reinforcement": "1.24 in2",
    }
    bars["reinforcement_length"] = "31 in"  # a top bar: 1.3 x 23.7
    check = typed(BASE, load(Vx=20), code="aci318-14", edges=edges(right=4), **bars)[
        "shear.breakout"
    ]
    assert ((check["design"], check["demand"]) == (near(0.75 * 1.24 * 60), near(20))) == counted


@pytest.mark.parametrize("spacing", ["10 in", "8.9 in"])
def test_shear_bars_must_outlast_every_group_at_the_edge(spacing):
    result = typed(
        DEEP,
        load(Vy=-16),
        hef="8 in",
        grid=[4, 1],
        spacing=spacing,
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **NO_4_BARS,
    )
    assert (result["status"], result["ductile"]["shear"]) == ("fail", False)
    assert result["ductility.shear"]["V_sa"] == near(4 * V_SA)
    assert result["shear.breakout"]["ratio"] == near(16 / (0.6 * 0.75 * 0.4 * 60))


def test_shear_bars_must_outlast_the_whole_back_row():
    # 0.85 x 24 kip outlasts one back bolt of 11.64 kip, but not both.
    result = typed(
        DEEP,
        load(Vy=-12),
        hef="8 in",
        anchors=inch_points((-15, 0), (15, 0), (-15, 3), (15, 3)),
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **NO_4_BARS,
    )
    assert (result["ductile"]["shear"], result["shear.breakout"]["design"]) == (
        False,
        near(0.6 * 0.75 * 24),
    )


@pytest.mark.parametrize(("area", "ductile"), [(0.75, False), (0.77, True)])
def test_tension_bars_must_outlast_every_cone(area, ductile):
    # 0.85 x 60 ksi x A reaches 2 x 19.40 kip at 0.761 in2.
    result = typed(
        DEEP,
        load(N=15),
        hef="12 in",
        grid=[2, 1],
        spacing="37 in",
        edges=edges(bottom=5, top=5),
        tension_reinforcement=f"{area} in2",
        **NO_4_BARS,
    )
    assert (result["ductile"]["tension"], result["ductility.tension"]["N_sa"]) == (
        ductile,
        near(2 * N_SA),
    )


@pytest.mark.parametrize(
    ("area", "loads", "keys", "status"),
    [
        (0.01, {"N": 10}, {}, "incomplete"),
        (0.6, {"N": 10}, {}, "pass"),
        (0.6, {"N": 10}, {"reinforcement_length": "10 in"}, "incomplete"),
        # With no edge the bars take no shear, and pryout rests on the breakout method.
        (0.6, {"N": 10, "Vx": 1}, {}, "incomplete"),
        (0.6, {"N": 10, "Vx": 1}, {"edges": edges(right=20)}, "pass"),
    ],
)
def test_only_bars_that_count_lift_the_size_limits(area, loads, keys, status):
    areas = dict.fromkeys(("tension_reinforcement", "shear_reinforcement"), f"{area} in2")
    result = typed(DEEP, load(**loads), hef="40 in", **areas, **{**NO_4_BARS, **keys})
    assert result["status"] == status
    if status == "pass":
        assert result["tension.breakout"]["design"] == near(0.75 * 0.6 * 60)


def test_bars_are_straight_unless_said_to_be_hooked():
    bars = {**NO_4_BARS, "reinforcement_hooked": None, "tension_reinforcement": "0.4 in2"}
    result = typed(
        DEEP,
        load(N=12),
        hef="12 in",
        edges=edges(bottom=5, top=5, left=5, right=5),
        code="aci318-14",
        **bars,
    )
    # 60000 x 0.5 / (25 x 63.25)
    assert (result["status"], "need 18.97 in" in result.messages) == ("fail", True)


@pytest.mark.parametrize(
    ("code", "thickness", "fy", "factor"),
    [
        ("aci318-14", 12, "60 ksi", 60),
        ("aci318-14", 13, "60 ksi", 1.3 * 60),
        ("aci318-14", 12, "80 ksi", 80),
        ("aci318-19", 12, "420 MPa", 60.92),
        ("aci318-19", 12, "80 ksi", 1.15 * 80),
        # No more than 80 ksi is counted, so no more need be developed.
        ("aci318-19", 13, "100 ksi", 1.3 * 1.3 * 80),
    ],
)
def test_top_bars_and_strong_bars_need_more_length(code, thickness, fy, factor):
    bars = {**NO_4_BARS, "reinforcement_length": "48 in", "reinforcement_fy": fy}
    result = typed(
        BOLT,
        load(Vy=-7),
        code=code,
        thickness=f"{thickness} in",
        edges=edges(bottom=3),
        shear_reinforcement="0.4 in2",
        **bars,
    )
    assert result["shear.breakout"]["l_d"] == near(factor * 0.5 / (25 * ROOT_FC))
