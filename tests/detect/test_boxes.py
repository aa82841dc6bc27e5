"""The search for boxes that meet finds what comparing every pair does."""

import numpy as np
import pytest

from bimcheck.geometry.boxes import BoxIndex


def random_boxes(chance, count):
    """Whole numbers, so that many only touch. Some are points, and one holds all the rest."""
    lows = chance.integers(0, 60, (count, 3))
    boxes = np.hstack([lows, lows + chance.integers(0, 8, (count, 3))]).astype(float)
    boxes[:1] = (-1e6, -1e6, -1e6, 1e6, 1e6, 1e6)
    boxes[5:6] = np.nan
    return boxes


@pytest.mark.parametrize("counts", [(0, 0), (0, 9), (9, 0), (9, 9), (900, 1100), (3, 60_000)])
def test_pairs_are_those_that_meet_on_every_axis_in_order(counts):
    chance = np.random.default_rng(1)
    queries, boxes = (random_boxes(chance, count) for count in counts)
    meet = (queries[:, None, :3] - 1 <= boxes[:, 3:]) & (boxes[:, :3] <= queries[:, None, 3:] + 1)
    assert np.array_equal(BoxIndex(boxes).pairs(queries, 1.0), np.nonzero(meet.all(axis=2)))
