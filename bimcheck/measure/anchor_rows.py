"""Rows of anchors and lugs at an edge: which neighbours are at it, and who is behind whom."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bimcheck.measure.cones import CONE_SPREAD, AdjacentGroup
from bimcheck.measure.outline import Side, sees
from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.tolerances import ON_LINE

# A row counts as partly inside a breakout up to this many times as far aside as the breakout's
# flank. So no small move turns a neighbour in front into a neighbour beside.
_FADES_OUT_AT = 2.0


class AnchorRow(NamedTuple):
    """A row of anchors, or a lug, from which an edge can break out."""

    # Along the edge, where each anchor or lug starts and ends.
    spans: Sequence[tuple[float, float]]
    # From the edge.
    distance: float
    # How far the breakout reaches sideways and down for each unit of that distance.
    spread: float = CONE_SPREAD
    # The depth from which it starts, which only a lug has.
    depth: float = 0.0

    def patches(self, thickness: float, greatest_reach: float = math.inf) -> list[Rectangle]:
        """Its breakout on the edge's face, by place and depth, with no side edge in the way."""
        reach = min(self.spread * self.distance, greatest_reach)
        bottom = min(self.depth + reach, thickness)
        return [(start - reach, 0.0, end + reach, bottom) for start, end in self.spans]

    def part_inside(self, behind: "AnchorRow") -> float:
        """How much of this row lies inside the breakout of another, from 0 to 1."""
        flank = behind.spread * (behind.distance - self.distance)
        if flank <= 0:
            return 0.0
        total = 0.0
        for start, end in self.spans:
            middle = (start + end) / 2
            aside = min(max(low - middle, middle - high) for low, high in behind.spans)
            total += min(max((_FADES_OUT_AT - aside / flank) / (_FADES_OUT_AT - 1), 0.0), 1.0)
        return total / len(self.spans)


def is_at_side(adjacent: AdjacentGroup, side: Side, sides: Sequence[Side], reach: float) -> bool:
    """Whether a group is wholly inside a side's line, within `reach` of it and in sight of it."""
    # Most groups are ruled out by their bounds alone.
    x0, y0, x1, y1 = adjacent.bounds
    middle = ((x0 + x1) / 2, (y0 + y1) / 2)
    radius = math.hypot(x1 - x0, y1 - y0) / 2
    if math.dist(middle, side.nearest(middle)) - radius > reach:
        return False

    alongs, insides = zip(*map(side.offset, adjacent.points), strict=True)
    distances = [math.dist(point, side.nearest(point)) for point in adjacent.points]
    least = min(distances)
    if min(insides) <= 0 or least > reach:
        return False
    # Past the end of an opening, a neighbour is no longer at the same edge.
    leeway_before = least if side.turn_a > 0 else ON_LINE
    leeway_after = least if side.turn_b > 0 else ON_LINE
    if max(alongs) < -leeway_before or min(alongs) > side.length + leeway_after:
        return False
    return sees(sides, adjacent.points[distances.index(least)], side)
