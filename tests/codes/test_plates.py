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
