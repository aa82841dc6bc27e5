"""The straight pieces of all the bars near an embedment, as a table. Lengths are in mm."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.segments import ranges
from bimcheck.measure.bar_legs import Leg
from bimcheck.model import Array, Indices, Rebars, Vector

# Bars within about 10° of each other run side by side.
_PARALLEL_COSINE = 0.985
# In diameters. A bar that runs beside a leg for less than this, as a hook's tail does, is no
# neighbour in its splitting.
_LEAST_OVERLAP = 8.0
# In diameters. A bar within this of the inside of a bend is enclosed by it.
_ENCLOSED_WITHIN = 4.0
# A bar that is turned from a leg by 60° or more runs across it.
_ACROSS_COSINE = 0.5
# Keeps a piece of no length from dividing by zero.
_LEAST_LENGTH = 1e-9
# The tables of so many embedments are kept for their other edges and their trials.
_MOST_KEPT = 8


class Beside(NamedTuple):
    """A stretch of a leg, between two stations, with the distance to a bar that runs beside it."""

    first: float
    last: float
    spacing: float


class BarSegments:
    """Each piece of each centre line. Arrays are by piece, and then by axis."""

    def __init__(self, bars: Rebars) -> None:
        self._boxes = np.ascontiguousarray(bars.boxes.T)
        counts = np.diff(bars.starts) - 1
        self._counts = counts
        self._firsts = np.cumsum(counts) - counts
        self.bar: Indices = np.repeat(np.arange(len(bars)), counts)
        firsts = np.arange(len(self.bar)) + self.bar
        self.start = bars.points[firsts]
        self.step = bars.points[firsts + 1] - self.start
        self.length = np.sqrt(np.einsum("pk,pk->p", self.step, self.step))
        self.direction = self.step / np.maximum(self.length, _LEAST_LENGTH)[:, None]
        self.top = self.start[:, 2] + np.maximum(self.step[:, 2], 0.0)

    def distances_in_plan(self, points: Array) -> Array:
        """For each piece, the distance to the nearest of some rows of x and y."""
        x, y = (points[:, None, axis] - self.start[:, axis] for axis in (0, 1))
        step_x, step_y, _ = self.step.T
        square = np.maximum(step_x**2 + step_y**2, _LEAST_LENGTH)
        share = np.clip((x * step_x + y * step_y) / square, 0.0, 1.0)
        return np.asarray(np.hypot(x - share * step_x, y - share * step_y).min(axis=0))

    def beside(self, leg: Leg, reach: float) -> Iterator[Beside]:
        """The stretches of a leg that have another bar's centre line within a distance."""
        for at in leg.straights:
            yield from self._beside_straight(leg, at, reach)

    def _beside_straight(self, leg: Leg, straight: int, reach: float) -> Iterator[Beside]:
        start, direction, length = piece = leg.pieces[straight]
        rows = self._near(np.array([start, piece.end]), reach)
        rows = rows[np.abs(self.direction[rows] @ direction) > _PARALLEL_COSINE]
        offset = self.start[rows] - start
        first = offset @ direction
        run = self.step[rows] @ direction
        low = np.maximum(np.minimum(first, first + run), 0.0)
        high = np.minimum(np.maximum(first, first + run), length)
        middle = (low + high) / 2
        apart = offset + self.step[rows] * ((middle - first) / run)[:, None]
        distances = np.linalg.norm(apart - np.outer(middle, direction), axis=1)
        beside = np.flatnonzero((high > low) & (distances > leg.diameter / 2) & (distances < reach))
        # A straight may be written in many pieces, so those of a bar that are equally far add up.
        bars: dict[tuple[int, int], list[Beside]] = defaultdict(list)
        station = leg.stations[straight]
        for at in beside.tolist():
            each = Beside(station + low.item(at), station + high.item(at), distances.item(at))
            bars[self.bar.item(rows[at]), round(each.spacing / leg.diameter)].append(each)
        for stretches in bars.values():
            if sum(each.last - each.first for each in stretches) >= _LEAST_OVERLAP * leg.diameter:
                yield from stretches

    def _near(self, points: Array, reach: float) -> Indices:
        """The pieces of the bars whose boxes come within a distance of that round some points."""
        low, high = points.min(axis=0)[:, None] - reach, points.max(axis=0)[:, None] + reach
        bars = np.flatnonzero(((self._boxes[:3] <= high) & (self._boxes[3:] >= low)).all(axis=0))
        return ranges(self._firsts[bars], self._counts[bars])

    def is_enclosed_by(self, leg: Leg, corner: Vector, inward: Vector) -> bool:
        """Whether another bar passes through the bend at a leg's head.

        `corner` is where the lines of the leg and its tail meet, and `inward` is along the tail.
        """
        direction = leg.main.direction
        normal = np.cross(direction, inward)
        normal /= max(float(np.linalg.norm(normal)), _LEAST_LENGTH)
        passes = (np.abs(self.direction @ normal) > _ACROSS_COSINE) & (self.bar != leg.bar)
        offset = self.start[passes] - corner
        share = -(offset @ normal) / (self.step[passes] @ normal)
        places = (offset + self.step[passes] * share[:, None])[(share >= 0) & (share <= 1)]
        inside = places @ np.transpose([np.negative(direction), np.cross(normal, direction)])
        reach = (_ENCLOSED_WITHIN + 0.5) * leg.diameter
        return bool(((inside > 0) & (inside <= reach)).all(axis=1).any())


@lru_cache(maxsize=_MOST_KEPT)
def segments_of(bars: Rebars) -> BarSegments:
    """The pieces of some bars."""
    return BarSegments(bars)
