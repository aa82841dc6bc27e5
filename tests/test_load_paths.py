"""Reinforcement, friction, stand-offs, lugs and plates, against arithmetic on paper."""

import math

import pytest

from tests.helpers import BOLT, STUD, edges, load, near, typed

ROOT_FC = 4000**0.5 / 1000
BASE = {
    **BOLT,
    "grid": [2, 2],
    "spacing": "10 in",
    "plate": "14 x 14 x 1 in",
    "plate_fy": "36 ksi",
    "hef": "14 in",
    "thickness": "48 in",
}
PIER = {**BASE, "hef": "20 in", "edges": edges(left=6, right=6, top=6, bottom=6)}
# A No. 5 bar needs 60000 x 0.625 / (25 x 63.25) = 23.7 in straight, or half that hooked.
BARS = {
    "reinforcement_bar": "5/8 in",
    "reinforcement_distance": "3 in",
    "reinforcement_length": "24 in",
    "reinforcement_hooked": True,
}


def test_anchor_reinforcement_replaces_breakout_in_tension():
    result = typed(PIER, load(N=50), tension_reinforcement="1.86 in2", **BARS)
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
    result = typed(PIER, load(N=50), tension_reinforcement="1.86 in2", **{**BARS, **keys})
    assert (result["status"], says in result.messages) == ("fail", True)


@pytest.mark.parametrize(("distance", "counted"), [(2, True), (2.1, False)])
def test_anchor_reinforcement_in_shear_takes_all_of_it(distance, counted):
    bars = {**BARS, "reinforcement_distance": f"{distance} in", "shear_reinforcement": "1.24 in2"}
    bars["reinforcement_length"] = "31 in"  # a top bar: 1.3 x 23.7
    check = typed(BASE, load(Vx=20), code="aci318-14", edges=edges(right=4), **bars)[
        "shear.breakout"
    ]
    assert ((check["design"], check["demand"]) == (near(0.75 * 1.24 * 60), near(20))) == counted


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


def test_the_stress_block_with_compression():
    # 30.94 kip/in over Y: Y (12 - Y / 2) x 30.94 = 400 + 20 x 5, so Y = 1.432 in.
    result = typed(BASE, load(N=-20, My=400), distribution="stress-block", confinement=1)
    assert 2 * result["anchors"][0]["force"]["N"] == near(30.94 * 1.432 - 20)
    assert (
        typed(BASE, load(N=-400, My=900), distribution="stress-block", confinement=1)["status"]
        == "fail"
    )


def test_the_lever_arm_gives_way_to_plain_sharing_when_nothing_bears():
    forces = [
        a["force"]["N"]
        for a in typed(BASE, load(N=40, My=100), distribution="lever-arm", lever_arm="9 in")[
            "anchors"
        ]
    ]
    assert forces == pytest.approx([15, 5, 15, 5])


def test_a_stand_off_plate_bends_its_bolts_and_does_not_bear():
    result = typed(BASE, load(N=-8, Vx=2, My=20), stand_off="1.5 in", code="aci318-14")
    assert [anchor["force"]["N"] for anchor in result["anchors"]] == pytest.approx([-1, -3, -1, -3])
    moment = 1.2 * 58 * math.pi * 0.6526**3 / 32 * (1 - 3 / (0.75 * 19.40))
    assert (result["tension.steel"]["demand"], result["shear.steel"]["nominal"]) == (
        near(3),
        near(2 * moment / 2.375),
    )


def test_a_lug_takes_the_shear_off_the_anchors():
    result = typed(BASE, load(Vx=30), lug="8 x 2 x 1.5 in", friction=True, edges=edges(right=25))
    assert (result["lug.bearing"]["design"], result["shear.steel"]["demand"]) == (
        near(0.65 * 1.3 * 4 * 16),
        0,
    )
    assert result["lug.breakout"]["design"] == near(0.8 * 4 * ROOT_FC * ((8 + 58.5) * 31.25 - 16))
    assert result["lug.steel"]["design"] == near(0.9 * 36 * 8 * 1.5**2 / 4)


def test_confinement_adds_to_a_lugs_bearing():
    check = typed(BASE, load(N=10, Vx=30), lug="8 x 2 x 1.5 in", lug_confinement=True)[
        "lug.bearing"
    ]
    assert check["design"] == near(0.65 * 1.3 * 4 * 16 + 0.85 * 1.8 * (4 * 0.3345 * 36 - 10))


@pytest.mark.parametrize(("axial", "psi"), [(19.4, 0.75), (-98, 1.5), (-300, 2)])
def test_axial_load_changes_a_lugs_bearing_under_318_19(axial, psi):
    assert typed(BASE, load(N=axial, Vx=5), lug="8 x 3 x 1 in", code="aci318-19")["lug.bearing"][
        "nominal"
    ] == near(1.7 * 4 * 16 * psi)


def test_a_lug_needs_deep_anchors_and_an_edition_that_has_lugs():
    assert not typed(BASE, load(N=9, Vx=5), lug="8 x 2 x 1 in", hef="12 in", code="aci318-19")[
        "lug.detail"
    ]["ok"]
    result = typed(BASE, load(Vx=8), lug="8 x 2 x 1 in", code="aci318-14")
    assert (result["status"], result["shear.steel"]["demand"]) == ("incomplete", near(2))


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


def test_a_plate_with_no_footprint_is_said_to_be_unchecked():
    result = typed(BASE, load(N=30, My=20))
    assert (result["status"], "without prying" in result.messages, result.has("plate.bending")) == (
        "pass",
        True,
        False,
    )


def test_a_load_that_would_crush_any_plates_concrete_fails():
    result = typed(BASE, load(N=-900))
    assert (result["status"], result["plate.bearing"]["design"]) == (
        "fail",
        near(0.65 * 0.85 * 4 * 2 * 196),
    )


@pytest.mark.parametrize(("thickness", "status"), [("1-1/4", "pass"), ("1/2", "fail")])
def test_a_base_plate_in_compression(thickness, status):
    assert (
        typed(BASE, load(N=-350), plate=f"14 x 14 x {thickness} in", attachment="8 x 8 x 1/2 in")[
            "status"
        ]
        == status
    )


def test_a_plate_too_thin_for_its_studs():
    assert [
        typed(STUD, diameter="3/4 in", plate=f"4 x 4 x {t} in")["plate.welding"]["ok"]
        for t in ("1/4", "5/16")
    ] == [False, True]
