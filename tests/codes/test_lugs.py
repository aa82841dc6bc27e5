"""Shear lugs, against arithmetic on paper in kips and inches."""

import pytest

from sample_models.embeds import embed
from tests.codes.helpers import BASE, ROOT_FC, WELDED
from tests.detect.helpers import steel
from tests.helpers import BOLT, box, design, edges, inch_points, load, near, only, slab, typed

GRADE_50_BASE = {
    **BOLT,
    "thickness": "60 in",
    "grid": [2, 2],
    "spacing": "10 in",
    "plate": "14 x 14 x 1 in",
    "plate_fy": "50 ksi",
    "hef": "12 in",
}
GROUTED = {
    **GRADE_50_BASE,
    "lug": "8 x 2 x 2 in",
    "grout": True,
    "stand_off": "1 in",
    "hef": "14 in",
}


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


@pytest.mark.parametrize(("code", "arm"), [("aci349-06", 3), ("aci318-19", 1)])
def test_a_lugs_arm_is_half_the_depth_that_bears(code, arm):
    # The plate lifts clear, so the moment is a couple on two pairs of bolts 10 in apart.
    result = typed(GRADE_50_BASE, load(N=36, Vx=20), lug="12 x 6 x 1 in", code=code)
    assert result["tension.steel"]["demand"] == near(36 / 4 + 20 * arm / 10 / 2)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"hef": "4 in", "thickness": "6 in", "lug": "12 x 8 x 2 in"}, "pierces"),
        ({"edges": edges(top=3, bottom=3), "lug": "30 x 2 x 2 in"}, "partly outside"),
        ({"edges": edges(top=3), "lug": "16.1 x 2 x 2 in"}, "partly outside"),
        ({"edges": edges(top=3), "lug": "15.9 x 2 x 2 in"}, ""),
        ({"hef": "4 in", "thickness": "6 in", "lug": "12 x 4 x 2 in"}, ""),
    ],
)
def test_a_lug_must_lie_in_the_concrete(keys, says):
    result = typed(GRADE_50_BASE, load(Vx=2), **keys)
    assert (result["status"], says in result.messages) == ("fail" if says else "pass", True)


def test_anchors_confine_a_lug_only_as_far_as_the_concrete_holds_them():
    result = typed(
        GRADE_50_BASE,
        load(N=-10, Vx=90),
        hef="4 in",
        steel="B7",
        lug="8 x 1 x 2 in",
        lug_confinement=True,
    )
    breakout = 0.7 * (22 / 12) ** 2 * 24 * 4000**0.5 * 4**1.5 / 1000
    assert (result["status"], result["lug.bearing"]["design"]) == (
        "fail",
        near(0.65 * 1.3 * 4 * 8 + 0.85 * 1.8 * (breakout + 10)),
    )


def test_a_grouted_lug_needs_the_grouts_strength_under_349():
    unknown, known = (typed(GROUTED, load(Vx=20), grout_fc=fc) for fc in (None, "3000 psi"))
    assert (unknown["status"], "grout_fc" in str(unknown["findings"])) == ("incomplete", True)
    assert (known["status"], known["lug.bearing"]["design"]) == ("pass", near(0.65 * 1.3 * 3 * 16))


def test_under_318_19_an_unknown_grout_strength_that_cannot_matter_is_a_note():
    result = typed(GROUTED, load(Vx=20), code="aci318-19")
    assert (result["status"], "grout-not-checked" in result.codes) == ("pass", True)


def test_a_lug_far_from_edges_is_not_said_to_be_ductile():
    result = typed(GRADE_50_BASE, load(Vx=50), lug="8 x 2 x 2 in")
    assert (result["status"], result["ratio"]) == ("pass", near(50 / (0.65 * 1.3 * 4 * 16)))
    assert result["ductile"]["shear"] is None
    assert result["ductility.shear"]["note"].startswith("not judged")


def test_concrete_shears_between_two_lugs():
    b = slab()
    embed(b, "E", design(2, 2, 14, 0.875, 15, (18, 18, 1), end="hex", steel="A36"))
    for x in (-2.5, 2.5):
        steel(b, "Lug", box(b, (x - 0.5, x + 0.5), (-4, 4), (-2, 0)), kind="IfcPlate")
    check = only(b, table="E,1,0,20,0,0,0,0\n")["lug.between"]
    assert (check["design"], check["demand"]) == (
        near(0.85 * 10 * 4000**0.5 * 4 * 8 / 1000),
        near(10),
    )


def test_an_unknown_grout_strength_that_can_matter_is_a_doubt():
    # Bearing is 0.65 x 1.7 x 16 fc: 70.7 kips on the concrete, and 44.2 at 2500 psi.
    keys = {"code": "aci318-19", "lug_weld": "1/2 in", "hef": "20 in"}
    unknown = typed(GROUTED, load(Vx=48), **keys)
    assert (unknown["status"], "grout-not-checked" in unknown.codes) == ("incomplete", True)
    assert typed(GROUTED, load(Vx=48), grout_fc="6000 psi", **keys)["status"] == "pass"


def test_a_lugs_fillets_are_transverse():
    check = typed(GRADE_50_BASE, load(Vx=20), lug="9 x 3 x 1.25 in", lug_weld="3/8 in")["lug.weld"]
    # The fillets' centroids are 1.5 in apart, which is also the arm.
    per_inch = 0.75 * 1.5 * 0.6 * 70 * 0.375 * 0.7071
    assert check["design"] == near(per_inch * 8.25 / (0.5**2 + 1) ** 0.5)


@pytest.mark.parametrize(
    ("shear", "weld", "status"),
    [(50, None, "pass"), (65, None, "incomplete"), (65, "1/2 in", "pass")],
)
def test_a_weld_of_unknown_size_is_tried_as_the_least_fillet(shear, weld, status):
    # At 5/16 in: 10.44 kip/in x 7.375 in / sqrt(0.25 + (2.5 / 2.208)^2) = 62.2 kips.
    keys = {"lug": "8 x 5 x 2 in", "lug_weld": weld, "plate": "14 x 14 x 2 in", "hef": "18 in"}
    result = typed(GRADE_50_BASE, load(Vx=shear), **keys)
    assert (result["status"], "weld-not-checked" in result.codes) == (status, weld is None)


def test_a_lug_behind_another_carries_the_shear_of_both():
    b = slab(x=(-200, 16))
    embed(b, "E", design(2, 2, 14, 0.875, 15, (18, 18, 1), end="hex", steel="A36"))
    steel(b, "Lug", box(b, (3, 4), (-8, 8), (-2, 0)), kind="IfcPlate")
    steel(b, "Lug", box(b, (1, 2), (-1.5, 1.5), (-2, 0)), kind="IfcPlate")
    check = only(b, table="E,1,0,20,0,0,0,0\n")["lug.breakout"]
    assert (check["nominal"], check["demand"]) == (near(4 * ROOT_FC * (31 * 16 - 6)), near(20))


def test_an_opening_straight_ahead_is_measured_from_the_lugs_face():
    opening = inch_points((8.5, -2), (14, -2), (14, 2), (8.5, 2))
    result = typed(GRADE_50_BASE, load(Vx=5), lug="13 x 2 x 1 in", openings=[opening])
    assert result["lug.breakout"]["c_a1"] == near(8)


# --- With tension on the anchors

UPLIFT = {**GRADE_50_BASE, "lug": "8 x 2 x 2 in", "hef": "18 in", "plate": "14 x 14 x 2 in"}
# 36 kips of uplift, and 40 kips on an arm of 1 in, on bolts of 0.75 x 19.4 kips.
R_N = (36 / 4 + 40 / 10 / 2) / 14.55
R_LUG = 40 / (0.65 * 1.3 * 4 * 16)


def test_a_lug_does_not_interact_with_anchors_that_take_no_shear():
    result = typed(UPLIFT, load(N=36, Vx=40))
    assert (result["status"], result["ratio"]) == ("pass", near(R_N))


def test_a_lug_interacts_with_anchors_that_take_shear_across_it():
    result = typed(UPLIFT, load(N=36, Vx=40, Vy=8))
    assert (result["status"], result["interaction"]["demand"]) == ("fail", near(R_N + R_LUG))


def test_a_trace_of_shear_on_the_anchors_makes_no_step():
    assert typed(UPLIFT, load(N=36, Vx=40, Vy=0.1))["ratio"] == near(R_N)


def test_a_confined_lug_interacts_with_the_anchors_that_confine_it():
    result = typed(UPLIFT, load(N=36, Vx=40), lug_confinement=True)
    confined = 0.65 * 1.3 * 4 * 16 + 0.85 * 1.8 * (4 * 0.3345 * 36 - 36)
    assert result["interaction"]["demand"] == near(R_N + 40 / confined)


def test_welded_anchors_share_by_the_depth_below_the_plate_and_interact():
    result = typed(
        WELDED, load(N=15, Vx=20), lug="6 x 1 x 1 in", plate_fy="50 ksi", code="aci318-19"
    )
    # Four studs of 2 x 0.5^2 in2, beside 6 in2 of lug.
    assert result["shear.steel"]["demand"] == near(20 * 2 / (2 + 6) / 4)
    assert result["interaction"]["r_V"] == near(result["lug.bearing"]["ratio"])
