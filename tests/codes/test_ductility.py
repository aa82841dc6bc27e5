"""Ductility and its penalty, against arithmetic on paper in kips and inches."""

import pytest

from tests.codes.helpers import DEEP, N_B, N_SA, RAISED, ROOT_FC, V_SA, WELDED
from tests.helpers import BOLT, STUD, edges, load, near, typed

QUAKE = {"code": "aci318-19", "seismic": True}
TIGHT = {**DEEP, "grid": [2, 1], "spacing": "2 in", "diameter": "1 in", "reduced_diameter": True}


def test_ductility_on_the_back_row_counts_only_its_steel():
    # 0.85 Vcbg is 30.4: more than two studs' 25.5, less than four studs' 51.
    result = typed(WELDED, load(Vx=12), edges=edges(right=18))
    assert (result["ductile"]["shear"], result["shear.steel"]["demand"]) == (True, near(6))
    # 18 kip is too much for two studs, 2 x 0.65 x 12.76, so all four count, under the penalty.
    result = typed(WELDED, load(Vx=18), edges=edges(right=18))
    assert (result["ductile"]["shear"], result["shear.steel"]["demand"]) == (False, near(4.5))


def test_the_penalty_reaches_the_steel_and_spares_the_other_direction():
    result = typed(STUD, load(N=4), load(Vx=4), hef="4 in")
    assert (result["status"], result["ductile"]) == (
        "non-ductile",
        {"tension": False, "shear": True},
    )
    assert result["tension.steel"]["design"] == near(0.6 * 0.75 * 12.763)
    assert result["shear.steel"]["design"] == near(0.65 * 12.763)


def test_a_lightly_loaded_direction_need_not_be_ductile():
    strength = 0.7 * 24 * ROOT_FC * 8
    assert typed(STUD, load(N=0.19 * strength), hef="4 in")["status"] == "pass"
    assert typed(STUD, load(N=0.21 * strength), hef="4 in")["status"] == "non-ductile"


def test_brittle_steel_is_never_ductile():
    assert typed(BOLT, steel="8.8", hef="16 in", washer="3 x 3 x 1 in")["ductile"] == {
        "tension": False,
        "shear": False,
    }


def test_an_attachment_that_yields_early_enough_stands_in_for_ductile_anchors():
    strength = 0.7 * 24 * ROOT_FC * 8
    assert (
        typed(STUD, load(N=0.5 * strength), hef="4 in", attachment_yield=1.49)["status"] == "pass"
    )
    assert (
        typed(STUD, load(N=0.5 * strength), hef="4 in", attachment_yield=1.51)["status"]
        == "non-ductile"
    )


def test_under_318_ductility_is_shown_but_required_only_on_request():
    shallow = {**STUD, "hef": "3 in"}
    assert [
        (r["status"], r["ductile"]["tension"], r["tension.steel"]["design"])
        for r in (
            typed(shallow, load(N=4), code="aci318-14", require_ductile=on) for on in (False, True)
        )
    ] == [
        ("pass", False, near(9.572)),
        ("non-ductile", False, near(9.572)),
    ]


@pytest.mark.parametrize(
    ("hef", "stretch", "status"),
    [
        (6.2, "6 in", "pass"),
        (6.1, "6 in", "fail"),
        (6.2, "5.9 in", "fail"),
        (6.2, None, "incomplete"),
    ],
)
def test_from_318_11_ductile_steel_needs_depth_and_a_stretch_length(hef, stretch, status):
    # 1.2 x 19.40 kip is reached by 1.518 hef^1.5 at 6.17 in.
    assert (
        typed(
            BOLT, load(N=5), code="aci318-11", seismic=True, hef=f"{hef} in", stretch_length=stretch
        )["status"]
        == status
    )


@pytest.mark.parametrize(("multiple", "status"), [(2, "fail"), (1.28, "fail"), (1.26, "pass")])
def test_the_interaction_must_hold_when_the_attachment_yields(multiple, status):
    # The sum is 0.946, which reaches 1.2 at a multiple of 1.268.
    total = 3 / (0.75 * 0.7 * N_B) + 3.6 / (0.65 * V_SA)
    result = typed(
        DEEP,
        load(N=3, Vx=3.6),
        hef="4 in",
        seismic_option="yielding-attachment",
        attachment_yield=multiple,
        **QUAKE,
    )
    assert result["status"] == status
    said = f"yield is {multiple * total / 1.2:.2f}" in result["ductility.tension"]["note"]
    assert said == (status == "fail")


@pytest.mark.parametrize(("multiple", "status"), [(1.08, "pass"), (1.09, "non-ductile")])
def test_under_349_the_interaction_at_attachment_yield_must_stay_within_three_quarters(
    multiple, status
):
    # 3 / 8.5 + 3.6 / 7.566 = 0.829, which reaches 0.75 x 1.2 at 1.086.
    assert typed(DEEP, load(N=3, Vx=3.6), hef="4 in", attachment_yield=multiple)["status"] == status


def test_an_attachment_that_yields_too_late_does_not_waive_the_stretch_length():
    # 3 x 5 kip is more than 0.75 x 19.40.
    result = typed(
        DEEP,
        load(N=5),
        hef="12 in",
        stretch_length="1 in",
        seismic_option="yielding-attachment",
        attachment_yield=3,
        **QUAKE,
    )
    assert (result["status"], "not 6 in" in result["ductility.tension"]["note"]) == ("fail", True)


def test_ductility_in_tension_takes_the_real_diameter_not_the_reduced_one():
    result = typed(TIGHT, load(N=10), hef="8 in", stretch_length="8 in", **QUAKE)
    assert (result["status"], result["tension.steel"]["nominal"]) == ("fail", near(0.606 * 58 / 4))
    assert result["ductility.tension"]["N_sa"] == near(2 * 0.606 * 58)


def test_ductility_in_shear_takes_the_real_diameter_not_the_reduced_one():
    result = typed(TIGHT, load(Vx=4), hef="8 in", code="aci318-19")
    assert result["ductility.shear"]["V_sa"] == near(2 * 0.6 * 0.606 * 58)


@pytest.mark.parametrize(("stretch", "status"), [(8, "pass"), (7.9, "fail")])
def test_the_stretch_length_takes_the_real_diameter_not_the_reduced_one(stretch, status):
    assert (
        typed(TIGHT, load(N=10), hef="20 in", stretch_length=f"{stretch} in", **QUAKE)["status"]
        == status
    )


def test_a_bolt_in_compression_does_not_count_as_yielding_steel():
    # -6.25 +- 7.5 kip: two bolts pull 1.25 each, and break at 2 x 19.40.
    result = typed(
        RAISED, load(N=-25, Mx=120), stand_off="2 in", hef="5 in", stretch_length="8 in", **QUAKE
    )
    assert (result["status"], result["ductility.tension"]["N_sa"]) == ("fail", near(2 * N_SA))


@pytest.mark.parametrize(
    ("steel", "code", "noted"),
    [
        ("F1554 Gr 105", "aci318-11", True),
        ("F1554 Gr 105", "aci318-08", False),
        ("F1554 Gr 36", "aci318-19", False),
    ],
)
def test_a_thread_that_breaks_before_the_shank_yields_is_noted(steel, code, noted):
    result = typed(
        DEEP,
        load(N=10),
        steel=steel,
        hef="16 in",
        bearing_area="3 in2",
        code=code,
        seismic=True,
        stretch_length="8 in",
    )
    assert (result["status"], f"fya is {125 / 105:.2f}" in result.messages) == (
        "incomplete" if noted else "pass",
        noted,
    )


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({"full_thread": True}, "pass"),
        ({"full_thread": False}, "fail"),
        ({"seismic_option": "overstrength"}, "pass"),
    ],
)
def test_a_setting_ends_the_doubt_about_the_thread(keys, status):
    rod = {"steel": "B7", "hef": "18 in", "bearing_area": "3 in2", "stretch_length": "7 in"}
    result = typed(DEEP, load(N=12), code="aci318-14", seismic=True, **rod, **keys)
    assert (result["status"], "upset threads" in result.messages) == (status, False)


def test_ductility_is_not_judged_without_a_stretch_length():
    result = typed(STUD, load(N=5), hef="8 in", seismic=True, code="aci318-19")
    assert (result["status"], result["ductile"]["tension"]) == ("incomplete", None)


@pytest.mark.parametrize(("axial", "ductile"), [(5, True), (5.6, False)])
def test_with_a_fifth_of_its_strength_in_axial_tension_the_whole_group_must_be_ductile(
    axial, ductile
):
    # One row has 0.85 x 21.7 kip against 14.4 of steel. All four have 0.85 x 27.8 against 28.7,
    # and a fifth of 27.8 is 5.55.
    group = {"diameter": "3/8 in", "hef": "5 in", "grid": [2, 2], "spacing": "4.19 in"}
    result = typed(STUD, load(N=axial, Mx=25), code="aci349-06", plate="6 x 6 x 1 in", **group)
    assert result["ductility.tension"]["ok"] is ductile
