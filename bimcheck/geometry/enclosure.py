"""Tells whether points lie inside rings."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from bimcheck.geometry.boxes import table_of
from bimcheck.model import Array, Indices, Mask, Ring


def are_enclosed(rings: Sequence[Ring], which: Indices, points: Array) -> Mask:
    """Whether each of the points (points, 2) is inside its ring, by the even-odd rule.

    `which` is the index of each point's ring.
    """
    if not len(points):
        return np.zeros(0, dtype=bool)
    corners = table_of(list(chain.from_iterable(rings)), columns=2)
    sizes = np.array(list(map(len, rings)))
    firsts = np.cumsum(sizes) - sizes
    previous = np.arange(len(corners)) - 1
    previous[firsts] += sizes

    # A row for each point and each side of its ring. A side is known by the corner that ends it.
    counts = sizes[which]
    point = np.repeat(np.arange(len(points)), counts)
    side = np.arange(len(point)) + np.repeat(firsts[which] - (np.cumsum(counts) - counts), counts)
    levels = points[:, 1][point]
    is_level = (corners[previous, 1][side] > levels) != (corners[:, 1][side] > levels)
    point = point[is_level]
    side = side[is_level]

    x, y = points.take(point, axis=0).T
    ax, ay = corners.take(previous[side], axis=0).T
    bx, by = corners.take(side, axis=0).T
    is_passed = x < ax + (y - ay) * (bx - ax) / (by - ay)
    return np.asarray(np.bincount(point[is_passed], minlength=len(points)) % 2 == 1)
