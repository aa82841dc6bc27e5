"""How far the concrete reaches sideways from breakouts in shear. See docs/measuring.md.

Many breakouts are measured at once, each against the sides of its own site. Lengths are in mm.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.outline import Side, side_table
from bimcheck.measure.tolerances import NO_SLOPE, ROUNDING, SHORT_OF_EDGE
from bimcheck.model import Array, Indices, Point
from bimcheck.support.columns import Runs, take

# In mm. A side that misses the region beside a flank by this much, which is far more than rounding,
# cannot set c_a2. The edge itself is such a side.
_OUT_OF_PLAY = SHORT_OF_EDGE / 2
# Flanks times sides that are measured together. It bounds the memory that a round pier takes.
_MAX_PAIRS = 20_000


class Flanks(NamedTuple):
    """The flanks of some breakouts. Points and unit vectors are by axis and flank."""

    # The position of each one's site.
    owner: Indices
    # The anchor, or the corner of a lug, from which it starts.
    start: Array
    # Towards the edge, and along it away from the breakout.
    forward: Array
    outward: Array
    c_a1: Array

    @classmethod
    def at_both_ends(
        cls, ends: tuple[Point, Point], forward: Point, side: Side, c_a1: float
    ) -> "Flanks":
        """The two flanks of one breakout, from its first and its last point along a side."""
        return cls(
            owner=np.zeros(2, dtype=np.intp),
            start=np.transpose(ends),
            forward=np.transpose([forward, forward]),
            outward=np.outer((side.dx, side.dy), (-1, 1)),
            c_a1=np.full(2, c_a1),
        )


class Boundaries:
    """The sides of the concrete at each of some sites."""

    def __init__(self, sides: Sequence[Sequence[Side]]) -> None:
        # By field of `Side` and side.
        self.sides = side_table(sides)
        # Each site's sides.
        self.runs = Runs.of_lists(sides)

    def side_distances(self, flanks: Flanks) -> Array:
        """c_a2: how far sideways the concrete reaches beside each flank; infinite if it runs on."""
        return self._least(_beside_flank, flanks)

    def widths_at_edge(self, flanks: Flanks) -> Array:
        """How far sideways the concrete reaches at the edge itself, ahead of each start."""
        return self._least(_along_edge, flanks)

    def rays(self, owner: Indices, start: Array, direction: Array) -> Array:
        """How far each ray runs before it leaves the concrete; infinite if it never does.

        The starts and the unit vectors are by axis and ray.
        """
        # A flank that goes no way forward is a plain ray.
        forward = np.zeros_like(start)
        return self.widths_at_edge(Flanks(owner, start, forward, direction, c_a1=forward[0]))

    def _least(self, measure: Callable[[Flanks, Array], Array], flanks: Flanks) -> Array:
        """For each flank, the least that a function gives with any side of its site.

        The function takes the sides by field of `Side`, side and flank.
        """
        least = np.full(len(flanks.owner), np.inf)
        side_counts = self.runs.lengths[flanks.owner]
        # Flanks whose sites have as many sides make one table, by side and flank.
        for count in set(self.runs.lengths.tolist()) - {0}:
            alike = np.flatnonzero(side_counts == count)
            step = max(_MAX_PAIRS // count, 1)
            for start in range(0, len(alike), step):
                rows = alike[start : start + step]
                some = Flanks(*(take(column, rows) for column in flanks))
                side = np.arange(count)[:, None] + self.runs.starts[some.owner]
                least[rows] = measure(some, take(self.sides[:5], side)).min(axis=0)
        return least


def _beside_flank(flanks: Flanks, sides: Array) -> Array:
    """By side and flank, how far sideways the side's nearest part that counts is."""
    _, (x, y), (forward_x, forward_y), (outward_x, outward_y), c_a1 = flanks
    ax, ay, dx, dy, length = sides
    # Where the side starts, beside and ahead of the anchor, and how each changes along it.
    start_x = ax - x
    start_y = ay - y
    beside = start_x * outward_x + start_y * outward_y
    beside_rate = dx * outward_x + dy * outward_y
    ahead = start_x * forward_x + start_y * forward_y
    ahead_rate = dx * forward_x + dy * forward_y
    ahead_end = ahead + ahead_rate * length
    # How far it is outside the flank.
    outside = beside - CONE_SPREAD * ahead
    outside_end = beside + beside_rate * length - CONE_SPREAD * ahead_end
    # A side that fails one of the conditions below at both its ends fails it all along.
    in_play = np.flatnonzero(
        (np.maximum(ahead, ahead_end) >= -_OUT_OF_PLAY)
        & (np.minimum(ahead, ahead_end) <= c_a1 - SHORT_OF_EDGE + _OUT_OF_PLAY)
        & (np.maximum(outside, outside_end) >= -_OUT_OF_PLAY)
    )
    beside, beside_rate, ahead, ahead_rate, length = (
        column.take(in_play) for column in (beside, beside_rate, ahead, ahead_rate, length)
    )
    c_a1 = c_a1[in_play % len(x)]
    # Only the part that is ahead, short of the edge, and outside the flank counts.
    low, high = _stretch_where(
        values=np.array([ahead, c_a1 - SHORT_OF_EDGE - ahead, outside.take(in_play)]),
        rates=np.array([ahead_rate, -ahead_rate, beside_rate - CONE_SPREAD * ahead_rate]),
        length=length,
    )
    nearest = beside + np.minimum(beside_rate * low, beside_rate * high)
    distances = np.full(ax.size, np.inf)
    distances[in_play] = np.where(low <= high, nearest, np.inf)
    return distances.reshape(ax.shape)


def _stretch_where(values: Array, rates: Array, length: Array) -> tuple[Array, Array]:
    """The stretch of 0 to `length` over which no `value + rate * distance` is negative.

    `values` and `rates` are by condition and side. With no such stretch, the start is past the end.
    """
    is_level = np.abs(rates) <= NO_SLOPE
    zero_at = -values / np.where(is_level, 1.0, rates)
    low = np.where(rates > NO_SLOPE, zero_at, 0.0).max(axis=0, initial=0.0)
    high = np.minimum(np.where(rates < -NO_SLOPE, zero_at, length).min(axis=0), length)
    return low, np.where((is_level & (values < 0)).any(axis=0), -1.0, high)


def _along_edge(flanks: Flanks, sides: Array) -> Array:
    """By side and flank, how far a ray just inside the edge runs to leave by it."""
    x, y = flanks.start + (flanks.c_a1 - SHORT_OF_EDGE) * flanks.forward
    ux, uy = flanks.outward
    ax, ay, dx, dy, length = sides
    closing = ux * dy - uy * dx
    distance = ((y - ay) * dx - (x - ax) * dy) / np.maximum(closing, NO_SLOPE)
    along = (x + ux * distance - ax) * dx + (y + uy * distance - ay) * dy
    is_within_ends = (along >= -ROUNDING) & (along <= length + ROUNDING)
    return np.where((closing > NO_SLOPE) & (distance >= 0) & is_within_ends, distance, np.inf)
