"""The edges that shear can break out to, each seen as a straight line. See docs/measuring.md."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from bimcheck.detect.axes import rows_of
from bimcheck.measure.cones import AdjacentGroup, covered_length
from bimcheck.measure.outline import Side, sees
from bimcheck.model import Point

Members = tuple[int, ...]
# The slant length of a breakout's flank per unit of c_a1: sqrt(1 + 1.5²).
_FLANK = math.sqrt(3.25)
_TOLERANCE = 0.05
# Of an overlap, the embedment in front takes at most this many times the part of the one behind.
_GREATEST_ADVANTAGE = 2.0


@dataclass(frozen=True, eq=False)
class Edge:
    side: Side
    # The unit vector from the anchors towards the edge.
    direction: Point
    # For each anchor: its distance from the edge (infinite behind it) and its place along it.
    distance: tuple[float, ...]
    place: tuple[float, ...]
    # The rows of anchors, nearest first.
    rows: tuple[Members, ...]
    # The axis of the frame, 0 or 1, that the rows are counted along.
    axis: int

    def least(self, members: Members) -> float:
        return min(map(self.distance.__getitem__, members))

    def groups(self, row: Members, spacing: float) -> list[Members]:
        """A row cut wherever adjacent anchors are at least a spacing apart."""
        ordered = sorted(row, key=self.place.__getitem__)
        groups = [[ordered[0]]]
        for before, member in itertools.pairwise(ordered):
            if self.place[member] - self.place[before] >= spacing - 1e-6:
                groups.append([])
            groups[-1].append(member)
        return [tuple(group) for group in groups]


class SideFace(NamedTuple):
    """A projected area on an edge's face, between two places along the edge."""

    area: float
    area_alone: float
    low: float
    high: float
    neighbours: tuple[str, ...] = ()


class Step(NamedTuple):
    """Between two places along an edge, the concrete is no deeper than this."""

    start: float
    end: float
    depth: float


def find_edges(points: Sequence[Point], sides: Sequence[Side]) -> list[Edge]:
    """`sides` are those that face the anchors."""
    offsets = [[side.offset(point) for point in points] for side in sides]
    spans = [[along for along, inside in found if inside > _TOLERANCE] for found in offsets]
    abreast = [
        bool(span) and min(span) <= side.length + _TOLERANCE and max(span) >= -_TOLERANCE
        for side, span in zip(sides, spans, strict=True)
    ]
    ends_abreast = {
        _key(side.at(end))
        for side, is_abreast in zip(sides, abreast, strict=True)
        if is_abreast
        for end in (0, side.length)
    }
    edges: dict[tuple[object, ...], Edge] = {}
    for side, span, is_abreast in zip(sides, spans, abreast, strict=True):
        if not span:
            continue
        line: Side | None = side
        if not is_abreast:
            at_start = max(span) < 0
            if (side.turn_a if at_start else side.turn_b) < 0:
                corner = side.at(0 if at_start else side.length)
                line = (
                    None if _key(corner) in ends_abreast else _across_corner(side, at_start, points)
                )
        if line and any(sees(sides, p, line) for p in points if line.offset(p)[1] > _TOLERANCE):
            for edge in _edges_at(line, points):
                edges.setdefault(
                    (_key(edge.direction, 4), round(edge.least(edge.rows[0]), 1), edge.axis), edge
                )
    return sorted(edges.values(), key=lambda edge: edge.least(edge.rows[0]))


def _key(point: Point, digits: int = 2) -> Point:
    return (round(point[0], digits), round(point[1], digits))


def _across_corner(side: Side, at_start: bool, points: Sequence[Point]) -> Side | None:
    """An opening's corner that points at the anchors, as an edge square to the line of sight."""
    corner = side.at(0 if at_start else side.length)
    nearest = min(points, key=lambda point: math.dist(point, corner))
    heading = math.atan2(side.dy, side.dx)
    other = heading - side.turn_a + math.pi if at_start else heading + side.turn_b
    sight = math.atan2(corner[1] - nearest[1], corner[0] - nearest[0])
    if math.cos(other - sight) < 0:
        return None
    return Side(*corner, -math.sin(sight), math.cos(sight), 0.0, -1.0, -1.0)


def _distance(side: Side, point: Point) -> float:
    along, inside = side.offset(point)
    if inside <= _TOLERANCE:
        return math.inf
    beyond = max(-along, along - side.length)
    if beyond <= 0:
        return inside
    true = math.hypot(beyond, inside)
    if (side.turn_a if along < 0 else side.turn_b) < 0:
        return true
    # Past a corner of the concrete the line still bounds it, until it is out of the cone's reach.
    return max(inside, true / _FLANK)


def _edges_at(side: Side, points: Sequence[Point]) -> list[Edge]:
    direction = (side.dy, -side.dx)
    distance = tuple(_distance(side, point) for point in points)
    place = tuple(map(side.place, points))
    facing = [i for i, c in enumerate(distance) if c < math.inf]
    edges = []
    # Rows stay those of the pattern; an edge at 45° is looked at both ways.
    for axis in (0, 1):
        if abs(direction[axis]) > abs(direction[1 - axis]) - 1e-4:
            rows = rows_of([point[axis] for point in points], facing)
            rows.sort(key=lambda row: min(distance[i] for i in row))
            edges.append(Edge(side, direction, distance, place, tuple(rows), axis))
    return edges


def side_distance(
    sides: Sequence[Side], start: Point, forward: Point, outward: Point, c_a1: float
) -> float:
    """c_a2: how far sideways the concrete reaches beside the flank of a breakout from `start`."""
    (x, y), (fx, fy), (ox, oy) = start, forward, outward
    least = math.inf
    for ax, ay, dx, dy, length, _, _ in sides:
        beside, d_beside = (ax - x) * ox + (ay - y) * oy, dx * ox + dy * oy
        at_end = beside + d_beside * length
        if (beside < -1 and at_end < -1) or (beside >= least and at_end >= least):
            continue
        ahead, d_ahead = (ax - x) * fx + (ay - y) * fy, dx * fx + dy * fy
        at_end = ahead + d_ahead * length
        if (ahead < -1 and at_end < -1) or (ahead > c_a1 and at_end > c_a1):
            continue
        low, high = 0.0, length
        # Keep the part of the side that is ahead, short of the edge, and outside the flank.
        for value, rate in (
            (ahead, d_ahead),
            (c_a1 - 1 - ahead, -d_ahead),
            (beside - 1.5 * ahead, d_beside - 1.5 * d_ahead),
        ):
            if rate > 1e-9:
                low = max(low, -value / rate)
            elif rate < -1e-9:
                high = min(high, -value / rate)
            elif value < 0:
                high = -1.0
            if low > high:
                break
        else:
            least = min(least, beside + d_beside * (low if d_beside > 0 else high))
    return least


def reach_to_edge(hef: float, diameter: float) -> float:
    """Embedments within this distance of an edge share its breakout."""
    return max(10 * hef, 60 * diameter)


class AnchorRow(NamedTuple):
    """A row at an edge, with its places in rising order."""

    name: str
    places: list[float]
    distance: float
    hef: float


def adjacent_rows(edge: Edge, adjacent: AdjacentGroup, sides: Sequence[Side]) -> list[AnchorRow]:
    """The neighbour's rows at this edge, nearest first; none if it is not at the edge."""
    side, (x0, y0, x1, y1) = edge.side, adjacent.bounds
    middle, radius = ((x0 + x1) / 2, (y0 + y1) / 2), math.hypot(x1 - x0, y1 - y0) / 2
    reach = reach_to_edge(adjacent.hef, adjacent.diameter)
    if math.dist(middle, side.nearest(middle)) - radius > reach:
        return []
    alongs, insides = zip(*map(side.offset, adjacent.points), strict=True)
    distances = [math.dist(point, side.nearest(point)) for point in adjacent.points]
    if min(insides) <= 0 or min(distances) > reach:
        return []
    # Past the end of an opening, a neighbour is no longer at the same edge.
    before, after = (
        min(distances) if turn > 0 else _TOLERANCE for turn in (side.turn_a, side.turn_b)
    )
    if max(alongs) < -before or min(alongs) > side.length + after:
        return []
    nearest = adjacent.points[distances.index(min(distances))]
    if not sees(sides, nearest, side):
        return []
    places = list(map(side.place, adjacent.points))
    rows = rows_of([point[edge.axis] for point in adjacent.points], range(len(places)))
    claims = [
        AnchorRow(
            adjacent.name,
            sorted([places[i] for i in row]),
            min([insides[i] for i in row]),
            adjacent.hef,
        )
        for row in rows
    ]
    return sorted(claims, key=lambda claim: claim.distance)


def side_face(
    own: AnchorRow,
    c_a1: float,
    limits: tuple[float, float],
    thickness: float,
    claims: Sequence[AnchorRow],
    steps: Sequence[Step] = (),
) -> SideFace:
    """A_Vc of a row between limits along its edge, less the neighbours' shares."""
    reach, depth = 1.5 * c_a1, min(1.5 * c_a1, thickness)
    strips = [(max(at - reach, limits[0]), min(at + reach, limits[1])) for at in own.places]
    low, high = min(strips)[0], max(end for _, end in strips)
    area = covered_length(strips) * depth
    # Where the member narrows this breakout, it narrows theirs alike.
    widest = reach if c_a1 < own.distance - 1e-6 else math.inf
    overlaps = []
    for claim in claims:
        its_reach = min(1.5 * claim.distance, widest)
        if claim.places[0] - its_reach < high and claim.places[-1] + its_reach > low:
            overlaps += _overlaps(own, claim, its_reach, low, high)
    if steps:
        area = _share(strips, depth, steps, [])
    if not overlaps:
        return SideFace(area, area, low, high)
    names = tuple(dict.fromkeys(each.name for each in overlaps))
    return SideFace(max(_share(strips, depth, steps, overlaps), 1.0), area, low, high, names)


class _Overlap(NamedTuple):
    """A neighbour's hold on part of an edge's face, weighed against this row's weight of 1."""

    start: float
    end: float
    depth: float
    weight: float
    name: str


def _share(
    strips: list[tuple[float, float]], depth: float, steps: Sequence[Step], overlaps: list[_Overlap]
) -> float:
    cuts = set(itertools.chain(*strips, *[(each.start, each.end) for each in overlaps]))
    cuts.update(*[(step.start, step.end) for step in steps])
    deepest_first = sorted(overlaps, key=attrgetter("depth"), reverse=True)
    share = 0.0
    for left, right in itertools.pairwise(sorted(cuts)):
        middle = (left + right) / 2
        if any(start < middle < end for start, end in strips):
            bottom = min([depth, *[step.depth for step in steps if step.start < middle < step.end]])
            # From the foot up, each level is shared with one more neighbour.
            weights = 1.0
            for start, end, top, weight, _ in deepest_first:
                if start < middle < end:
                    if top < bottom:
                        share += (right - left) * (bottom - top) / weights
                        bottom = top
                    weights += weight
            share += (right - left) * bottom / weights
    return share


def _overlaps(
    own: AnchorRow, claim: AnchorRow, reach: float, low: float, high: float
) -> list[_Overlap]:
    first, last = own.places[0], own.places[-1]
    to_right, to_left = claim.places[0] - last, first - claim.places[-1]
    gap, weight = max(to_right, to_left), math.inf
    if gap <= abs(claim.distance - own.distance) + 1e-3:
        # One behind the other. Nearest-takes-all could leave the rear one nothing at all.
        nearness = own.distance / own.hef * claim.hef / claim.distance
        weight = min(max(nearness, 1 / _GREATEST_ADVANTAGE), _GREATEST_ADVANTAGE)
    elif to_right > 0:
        low = max(low, last + gap * own.hef / (own.hef + claim.hef))
    else:
        high = min(high, first - gap * own.hef / (own.hef + claim.hef))
    found: list[_Overlap] = []
    for place in claim.places:
        start, end = max(place - reach, low), min(place + reach, high)
        if end > start + 1e-3:
            found.append(_Overlap(start, end, reach, weight, claim.name))
            low = end
    return found


class ShearBreakoutSurface(NamedTuple):
    """Where a shear breakout is."""

    edge: Edge
    group: Members
    face: SideFace
    parallel: bool
