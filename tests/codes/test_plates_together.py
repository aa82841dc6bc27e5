"""Plates that share their measurements, against arithmetic in mm."""

import numpy as np
import pytest
import shapely

from bimcheck.codes import plate_overhang
from bimcheck.measure.plate_shapes import BearingArea, footprints_of, lever_arms, plate_shape
from tests.codes.helpers import FOUR
from tests.helpers import load, typed

OUTLINE = ((-200.0, -150.0), (200.0, -150.0), (200.0, 150.0), (-200.0, 150.0))
ANCHORS = [(-150.0, 0.0), (150.0, 110.0)]
POST = shapely.box(-50, -30, 50, 30)


def test_plates_that_differ_only_by_noise_are_one_shape():
    noisy = [(x + 1e-9, y - 1e-9) for x, y in ANCHORS]
    assert plate_shape([OUTLINE], noisy) is plate_shape([OUTLINE], ANCHORS)


def test_a_moved_anchor_or_an_opening_makes_another_shape():
    plain = plate_shape([OUTLINE], ANCHORS)
    opening = ((0.0, 0.0), (0.0, 10.0), (10.0, 0.0))
    assert plate_shape([OUTLINE], [(-150.001, 0.0), ANCHORS[1]]) is not plain
    assert plate_shape([OUTLINE, opening], ANCHORS).with_openings.area == 400 * 300 - 50


def test_lever_arms_run_from_the_sides_and_the_corners():
    arms = lever_arms(plate_shape([OUTLINE], ANCHORS), footprints_of([POST])[0])
    assert arms.beyond_sides.tolist() == [[0, 100], [100, 0], [0, 80], [0, 0]]
    assert arms.past_corner == pytest.approx([0, np.hypot(100, 80)])


def test_only_the_part_on_concrete_bears():
    on_concrete = BearingArea(shapely.box(-200, -150, 40, 150), footprints_of([POST])[0])
    areas, sizes = on_concrete.patches(20.0)
    assert (areas[0], sizes[0]) == (110 * 100, 110)
    # The concrete ends under the attachment, so there is no overhang on that side.
    assert [bool(part.any()) for part in on_concrete.overhangs.sides] == [False, *[True] * 4]


@pytest.mark.parametrize(
    ("axial", "moment", "overhang_governs"), [(3, 14, False), (-30, 120, True)]
)
def test_a_tried_plate_has_the_ratio_of_all_its_overhangs(
    monkeypatch, axial, moment, overhang_governs
):
    def message(works_overhangs=None):
        if works_overhangs is not None:
            monkeypatch.setattr(
                plate_overhang,
                "_may_exceed_floor",
                lambda plates, _: (plates.compression > 0) & works_overhangs,
            )
        result = typed(FOUR, load(N=axial, Mx=moment), plate="16 x 16 x 1/2 in")
        [found] = [each for each in result["findings"] if each["code"] == "plate-not-checked"]
        return found["message"]

    as_checked = message()
    assert as_checked == message(works_overhangs=True)
    assert (as_checked != message(works_overhangs=False)) == overhang_governs
