"""Plate bending, bearing and stud welding, against arithmetic on paper in kips and inches."""

import pytest

from tests.codes.helpers import BASE, STRONG
from tests.helpers import STUD, load, near, typed


def bending(**forces):
    """The bending ratio of a thin plate under these forces; `gap` is its stand-off."""
    keys = {"stand_off": forces.pop("gap", None), "grid": [2, 2], "spacing": "12 in"}
    plate = {"plate": "16 x 16 x 3/4 in", "plate_fy": "36 ksi", "attachment": "4 x 4 x 1/4 in"}
    result = typed(STRONG, load(**forces), hef="14 in", thickness="30 in", **keys, **plate)
    return result["plate.bending"]["ratio"]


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
def test_a_base_plate_in_compression_must_be_thick_enough(thickness, status):
    assert (
        typed(BASE, load(N=-350), plate=f"14 x 14 x {thickness} in", attachment="8 x 8 x 1/2 in")[
            "status"
        ]
        == status
    )


def test_a_plate_too_thin_for_its_studs_fails_the_welding_check():
    assert [
        typed(STUD, diameter="3/4 in", plate=f"4 x 4 x {t} in")["plate.welding"]["ok"]
        for t in ("1/4", "5/16")
    ] == [False, True]


def test_a_moment_that_slackens_an_anchor_does_not_relieve_the_plate():
    ratios = [bending(N=10, Mx=moment, My=moment) for moment in (0, 30, 40, 60)]
    assert min(ratios[2:]) >= ratios[1] > ratios[0] > 1


def test_a_plate_that_stands_off_bends_alike_both_ways():
    assert bending(N=-14, gap="1 in") == near(bending(N=14, gap="1 in"))


COLUMN = {"attachment": "6 x 12 in", "plate": "14 x 14 x 1 in", "plate_fy": "36 ksi"}


def test_pressure_inside_the_attachment_does_not_relieve_the_overhang():
    # 30.94 kip/in over 8 in acts 3 in from the middle, at the attachment's side: 247.5 kip.
    # The overhang is 7 - 0.95 x 3 = 4.15 in, and carries 30.94 x 4.15² / 2 = 266.4 kip-in.
    forces = load(N=-240, My=247.5 * 3 + 7.5 * 5)
    result = typed(BASE, forces, distribution="stress-block", confinement=1, **COLUMN)
    assert (result["status"], result["plate.bending"]["demand"]) == ("fail", near(266.4))


def test_the_overhang_carries_its_part_of_an_elastic_triangle():
    # At e = 3 in the triangle is 12 in long and ends at the anchors. Its peak is 2 x 120 / 12.
    result = typed(BASE, load(N=-120, Mx=360), **{**COLUMN, "attachment": "12 x 6 in"})
    assert result["plate.bending"]["demand"] == near(20 * 4.15**2 * (1 / 2 - 4.15 / 12 / 6))


def test_a_stated_lever_arm_loads_the_overhang_with_the_strip_round_it():
    # 1000 / 8.5 = 117.6 kip needs 3.80 in, of which 0.5 + 1.90 in lie beyond the attachment.
    keys = {"distribution": "lever-arm", "lever_arm": "8.5 in", "confinement": 1}
    result = typed(BASE, load(N=-110, My=1000 - 110 * 5), **keys, **COLUMN)
    assert result["plate.bending"]["demand"] >= 30.94 * 2.40**2 / 2


def test_the_plate_beside_the_tips_of_flanges_bends_at_four_fifths_of_their_width():
    # 100 kip over 196 in², on a cantilever of 7 - 0.8 x 3 = 4.6 in.
    keys = {**COLUMN, "attachment": "11 x 6 x 0.5 x 0.3 in", "distribution": "stress-block"}
    result = typed(BASE, load(N=-100), **keys)
    assert result["plate.bending"]["ratio"] == near(100 / 196 * 4.6**2 / 2 / (0.9 * 36 / 4))


@pytest.mark.parametrize(("thickness", "status"), [("3/8", "incomplete"), ("1", "pass")])
def test_an_unknown_attachment_is_tried_at_half_the_pattern(thickness, status):
    # Two anchors pull 8 kip at 2.5 in. 3/8 in gives 0.9 x 36 x 6.5 x 0.375² / 4 = 7.4 kip-in.
    result = typed(BASE, load(N=16), plate=f"14 x 14 x {thickness} in", plate_fy="36 ksi")
    assert (result["status"], result.has("plate.bending")) == (status, False)


@pytest.mark.parametrize(
    ("layout", "status"),
    [({"grid": None, "spacing": None}, "pass"), ({"grid": [2, 1]}, "incomplete")],
)
def test_a_thin_plate_is_doubted_over_a_row_but_not_over_one_anchor(layout, status):
    assert typed(BASE, load(N=6), plate="14 x 4 x 3/8 in", **layout)["status"] == status


@pytest.mark.parametrize(
    ("forces", "status"),
    [(load(N=54), "pass"), (load(My=150), "pass"), (load(My=270), "incomplete")],
)
def test_with_no_plate_only_a_moment_near_the_limit_is_in_doubt(forces, status):
    # An anchor holds 0.75 x 0.334 x 58 = 14.5 kip. 270 kip-in gives 13.5, or 18 at 3/4 of the arm.
    assert typed(BASE, forces, plate=None)["status"] == status


@pytest.mark.parametrize(
    ("tension", "steel", "status"),
    [(18, None, "pass"), (26, None, "incomplete"), (40, None, "fail"), (26, "235 MPa", "fail")],
)
def test_an_assumed_steel_alone_does_not_fail_a_plate(tension, steel, status):
    # Across the corner, N / 4 x 2.83 in meets 0.9 x 34.1 x 3 x 0.75² / 4 = 12.9 kip-in at 18.3 kip.
    keys = {"plate": "14 x 14 x 3/4 in", "attachment": "6 x 6 in", "plate_fy": steel}
    assert typed(BASE, load(N=tension), **keys)["status"] == status


@pytest.mark.parametrize(("force", "status"), [(1.4, "pass"), (1.7, "incomplete")])
def test_a_plate_of_unknown_thickness_is_tried_at_half_the_anchors_diameter(force, status):
    # At the attachment's corner, a width of 4 t holds 0.9 x 36 x 1.5 x 0.375^2 / 4 = 1.71 kip-in.
    # A quarter of the force acts about 4.3 in away, so that is reached at 1.6 kips.
    result = typed(BASE, load(N=force), plate="14 x 14 in", attachment="4 x 4 x 1/4 in")
    assert (result["status"], "a thickness of 0.375 in" in result.messages) == (status, True)
