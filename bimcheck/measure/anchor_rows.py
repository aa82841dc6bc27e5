"""Rows of anchors at an edge, and the area of its face (A_Vc) that a row keeps among others."""

import itertools
import math
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from bimcheck.detect.axes import rows_of
from bimcheck.measure.cones import AdjacentGroup
from bimcheck.measure.edges import Edge, SideFace, Step, reach_to_edge
from bimcheck.measure.outline import Side, sees
from bimcheck.measure.rectangles import covered_length
from bimcheck.measure.tolerances import MIN_SHARED_AREA, ON_LINE, ROUNDING, TOUCH

# Of an overlap, the nearer embedment takes at most this many times the part of the other.
# If the nearest anchor took all, the one behind could be left with nothing.
GREATEST_ADVANTAGE = 2.0


class AnchorRow(NamedTuple):
    """A row of one embedment's anchors at an edge."""

    # The embedment's id, if it is a neighbour.
    name: str
    # Along the edge, in rising order.
    places: list[float]
    # From the edge.
    distance: float
    hef: float


class _Overlap(NamedTuple):
    """A neighbour's part of an edge's face, weighed against this row's weight of 1."""

    start: float
    end: float
    depth: float
    # Infinite where the neighbour takes it all.
    weight: float
    name: str


def adjacent_rows(edge: Edge, adjacent: AdjacentGroup, sides: Sequence[Side]) -> list[AnchorRow]:
    """An adjacent group's rows at this edge, nearest first; none if it is not at the edge."""
    side = edge.side
    if not _is_at_side(adjacent, side, sides):
        return []
    points = adjacent.points
    rows = [
        AnchorRow(
            name=adjacent.name,
            places=sorted([side.place(points[i]) for i in members]),
            distance=min([side.offset(points[i])[1] for i in members]),
            hef=adjacent.hef,
        )
        for members in rows_of([point[edge.axis] for point in points], range(len(points)))
    ]
    return sorted(rows, key=attrgetter("distance"))


def _is_at_side(adjacent: AdjacentGroup, side: Side, sides: Sequence[Side]) -> bool:
    """Whether a group is wholly inside a side's line, within reach of it and in sight of it."""
    reach = reach_to_edge(adjacent.hef, adjacent.diameter)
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


def side_face(
    own: AnchorRow,
    c_a1: float,
    limits: tuple[float, float],
    thickness: float,
    others: Sequence[AnchorRow],
    steps: Sequence[Step] = (),
) -> SideFace:
    """A_Vc of a row between limits along its edge, less the shares of the neighbours' rows."""
    reach = 1.5 * c_a1
    depth = min(reach, thickness)
    strips = [(max(at - reach, limits[0]), min(at + reach, limits[1])) for at in own.places]
    low = min(strips)[0]
    high = max(end for _, end in strips)
    area_alone = covered_length(strips) * depth
    if steps:
        area_alone = _area_kept(strips, depth, steps, [])

    # Where the member narrows this breakout, it narrows theirs alike.
    greatest_reach = reach if c_a1 < own.distance - ROUNDING else math.inf
    overlaps = []
    for other in others:
        its_reach = min(1.5 * other.distance, greatest_reach)
        if other.places[0] - its_reach < high and other.places[-1] + its_reach > low:
            overlaps += _overlaps(own, other, its_reach, low, high)
    if not overlaps:
        return SideFace(area=area_alone, area_alone=area_alone, low=low, high=high)
    return SideFace(
        area=max(_area_kept(strips, depth, steps, overlaps), MIN_SHARED_AREA),
        area_alone=area_alone,
        low=low,
        high=high,
        neighbours=tuple(dict.fromkeys(overlap.name for overlap in overlaps)),
    )


def _area_kept(
    strips: list[tuple[float, float]], depth: float, steps: Sequence[Step], overlaps: list[_Overlap]
) -> float:
    """The area of the strips, down to the depth or to a step, less the neighbours' shares."""
    cuts = set(itertools.chain(*strips, *[(overlap.start, overlap.end) for overlap in overlaps]))
    cuts.update(*[(step.start, step.end) for step in steps])
    deepest_first = sorted(overlaps, key=attrgetter("depth"), reverse=True)
    area = 0.0
    for left, right in itertools.pairwise(sorted(cuts)):
        middle = (left + right) / 2
        if not any(start < middle < end for start, end in strips):
            continue
        bottom = _depth_at(middle, depth, steps)
        # From the foot up, each level is shared with one more neighbour.
        total_weight = 1.0
        for start, end, its_depth, weight, _ in deepest_first:
            if start < middle < end:
                if its_depth < bottom:
                    area += (right - left) * (bottom - its_depth) / total_weight
                    bottom = its_depth
                total_weight += weight
        area += (right - left) * bottom / total_weight
    return area


def _depth_at(place: float, depth: float, steps: Sequence[Step]) -> float:
    for step in steps:
        if step.start < place < step.end:
            depth = min(depth, step.depth)
    return depth


def _overlaps(
    own: AnchorRow, other: AnchorRow, reach: float, low: float, high: float
) -> list[_Overlap]:
    """The parts of the face between `low` and `high` in which another row has a share."""
    first = own.places[0]
    last = own.places[-1]
    gap_after = other.places[0] - last
    gap_before = first - other.places[-1]
    gap = max(gap_after, gap_before)
    is_in_line = gap <= abs(other.distance - own.distance) + TOUCH
    # Side by side, the gap is divided and the neighbour takes all that is on its side.
    weight = math.inf
    if is_in_line:
        nearness = own.distance / own.hef * other.hef / other.distance
        weight = min(max(nearness, 1 / GREATEST_ADVANTAGE), GREATEST_ADVANTAGE)
    elif gap_after > 0:
        low = max(low, last + gap * own.hef / (own.hef + other.hef))
    else:
        high = min(high, first - gap * own.hef / (own.hef + other.hef))

    overlaps = []
    for place in other.places:
        start = max(place - reach, low)
        end = min(place + reach, high)
        if end > start + TOUCH:
            overlap = _Overlap(start=start, end=end, depth=reach, weight=weight, name=other.name)
            overlaps.append(overlap)
            low = end
    return overlaps
