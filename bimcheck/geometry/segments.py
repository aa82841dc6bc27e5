"""Straight pieces of centre lines, and how near they come to boxes and cylinders.

Points are rows of x, y and z, in mm.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Indices, Mask, Rebars

# A search along a segment tries these shares of a stretch, and keeps the quarter round the best.
_SHARES = np.linspace(0.0, 1.0, 9)
# This many rounds narrow a bar of 20 m to under a thousandth of a millimetre.
_ROUNDS = 13
# In mm. It stands in for a length of zero in a division.
_TINY = 1e-12


def ranges(firsts: Indices, counts: Indices) -> Indices:
    """Runs of consecutive numbers, one after another, from each run's first and its length."""
    ends = np.cumsum(counts)
    return np.asarray(np.arange(counts.sum()) + np.repeat(firsts - (ends - counts), counts))


def segments_of(bars: Rebars, chosen: Indices) -> tuple[Indices, Indices]:
    """For each segment of some bars, the row of its first point and its position in `chosen`."""
    firsts = bars.starts[chosen]
    counts = bars.starts[chosen + 1] - firsts - 1
    return ranges(firsts, counts), np.repeat(np.arange(len(chosen)), counts)


def passing_through(starts: Array, ends: Array, box: Array) -> Mask:
    """Whether each segment has a point in a box."""
    # numpy is many times as quick along the rows of an array as down its columns.
    origins = starts.T.copy()
    steps = ends.T - origins
    steps[steps == 0] = _TINY
    at_low = (box[:3, None] - origins) / steps
    at_high = (box[3:, None] - origins) / steps
    enters = np.minimum(at_low, at_high).max(axis=0, initial=0.0)
    leaves = np.maximum(at_low, at_high).min(axis=0, initial=1.0)
    return np.asarray(enters <= leaves)


def distances_to_segments(points: Array, starts: Array, ends: Array) -> Array:
    """The distance of points from segments. The three broadcast, with x, y and z last."""
    steps = ends - starts
    offsets = points - starts
    squares = np.maximum(np.einsum("...k,...k", steps, steps), _TINY)
    shares = np.clip(np.einsum("...k,...k", offsets, steps) / squares, 0.0, 1.0)
    misses = offsets - shares[..., None] * steps
    return np.asarray(np.sqrt(np.einsum("...k,...k", misses, misses)))


class Approaches(NamedTuple):
    """Segments, each in the axes of a box or of a cylinder along z that is centred there."""

    starts: Array
    ends: Array
    # Half of each body's size along x, y and z. A cylinder has only the last.
    half_sizes: Array
    # 0 for a box.
    radii: Array

    def least_distances(self) -> Array:
        """How near each segment comes to its body; negative by as much as it enters it.

        The distance from a convex body is convex along a line, so narrowing down cannot miss it.
        """
        rows = np.arange(len(self.radii))
        low = np.zeros(len(rows))
        high = np.ones(len(rows))
        for _ in range(_ROUNDS):
            shares = low + _SHARES[:, None] * (high - low)
            distances = self._distances_at(shares)
            best = distances.argmin(axis=0)
            low = shares[np.maximum(best - 1, 0), rows]
            high = shares[np.minimum(best + 1, len(_SHARES) - 1), rows]
        return np.asarray(distances.min(axis=0))

    def _distances_at(self, shares: Array) -> Array:
        """The signed distances at some shares of the lengths, both by share and segment."""
        x, y, z = (
            np.abs(start + shares * (end - start)) - half
            for start, end, half in zip(self.starts.T, self.ends.T, self.half_sizes.T, strict=True)
        )
        return _from_corner(_from_corner(x, y) - self.radii, z)


def _from_corner(first: Array, second: Array) -> Array:
    """The signed distance from a square corner, given those from its two sides."""
    outside = np.sqrt(np.maximum(first, 0.0) ** 2 + np.maximum(second, 0.0) ** 2)
    return np.asarray(outside + np.minimum(np.maximum(first, second), 0.0))
