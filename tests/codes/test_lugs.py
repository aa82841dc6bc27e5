"""Shear lugs, against arithmetic on paper in kips and inches."""

import pytest

from sample_models.embeds import embed
from tests.codes.helpers import BASE, ROOT_FC
from tests.detect.helpers import steel
from tests.helpers import BOLT, box, design, edges, load, near, only, slab, typed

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


def test_under_318_19_an_unknown_grout_strength_is_only_a_note():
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
