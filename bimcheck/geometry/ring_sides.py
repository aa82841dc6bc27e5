"""The sides of an area, in the form that integrals over it need."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Point, Ring


class Sides(NamedTuple):
    """The sides of an area, anticlockwise round it. Their ends are points (1, x, y)."""

    starts: Array
    ends: Array

    @classmethod
    def of(cls, rings: Sequence[Ring]) -> "Sides":
        """The sides of outlines and their openings."""
        starts, ends = homogeneous(np.array(side_ends(rings)), 1.0)
        return cls(starts, ends)


def side_ends(rings: Sequence[Ring]) -> tuple[list[Point], list[Point]]:
    """The corner at which each side starts, and that at which it ends."""
    starts: list[Point] = []
    ends: list[Point] = []
    for ring in rings:
        starts += ring
        ends += (*ring[1:], ring[0])
    return starts, ends


def stacked(sets: Sequence[Sequence[Point]]) -> Array:
    """Equally large sets of points, by set, point and axis."""
    figures = np.fromiter(chain.from_iterable(chain.from_iterable(sets)), float)
    return figures.reshape(len(sets), -1, 2)


def homogeneous(points: Array, scale: Array | float) -> Array:
    """Scaled points as (1, x, y), whose product with a plane a + bx + cy is its height there."""
    return np.concatenate([np.ones((*points.shape[:-1], 1)), points / scale], axis=-1)
