"""Which modelled bars reinforce a breakout in shear, for psi_c,V. See docs/reinforcement.md.

Lengths are in mm. Places, distances inside the edge and depths are those of `bars_at_edge.py`.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from bimcheck.measure.bars_at_edge import BarsAtEdge, Stirrup, Stretch
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.outline import Side
from bimcheck.model import Indices, Point
from bimcheck.model.rebars import Rebars
from bimcheck.units import INCH

# D.6.2.7: a No. 4 bar, and stirrups at 4 in.
MIN_DIAMETER = INCH / 2
MAX_STIRRUP_SPACING = 4 * INCH
# A No. 4 bar may be drawn this much thinner. A 12 mm bar has 11 % less steel, and is not one.
_DIAMETER_TOLERANCE = 0.2
# Places in a model are rounded by up to this.
_PLACE_TOLERANCE = 1.0
# The greatest usual cover, that against earth. A bar may end so far short of a side face.
_END_COVER = 3 * INCH
# ACI 318-05 12.15.1 and 12.14.2.3: the shortest lap splice, and the widest.
_MIN_LAP = 12 * INCH
_MAX_LAP_GAP = 6 * INCH
# Stirrups this near each other are a bundle, or the two ends of one tie.
_BUNDLE = 1.5 * INCH
# Bars up to this far behind or below a breakout are weighed, so that the sheet can say why not.
_NEAR_MISS = 6 * INCH
# The breakout at a slab's far edge holds hundreds of bars, and the sheet lists only the nearest.
_MOST_LISTED = 12

Fault = Literal["", "behind", "outside", "deep", "thin", "short"]


class Breakout(NamedTuple):
    """What an edge bar must pass through."""

    side: Side
    # The distance inside the edge of the embedment's nearest anchor, and of the breakout's own.
    front: float
    apex: float
    # Of the embedment's farthest anchor, which bounds all its breakouts at this edge.
    back: float
    thickness: float
    # The places that a bar must reach.
    low: float
    high: float

    @classmethod
    def of(
        cls,
        edge: Edge,
        points: Sequence[Point],
        group: Members,
        span: tuple[float, float],
        thickness: float,
        cover: float,
    ) -> "Breakout":
        """That of a group of the points, which meets the edge between the places of `span`."""
        side = edge.side
        insides = [side.offset(point)[1] for point in points]
        facing = [insides[member] for row in edge.rows for member in row]
        places = [edge.place[member] for member in group]
        reach = CONE_SPREAD * edge.least(group)
        start = side.place(side.at(0))
        end_cover = max(cover, _END_COVER) + MIN_DIAMETER

        def beyond(spread: float, to_corner: float, turn: float) -> float:
            """How far past an end anchor a bar must run. A side face keeps it back by the cover."""
            room = math.inf
            if spread < reach - _PLACE_TOLERANCE:
                room = spread
            elif turn > 0 and to_corner >= spread - _PLACE_TOLERANCE:
                room = to_corner
            return max(min(spread, room - end_cover), 0.0)

        first = min(places)
        last = max(places)
        return cls(
            side=side,
            front=min(facing),
            apex=min(insides[member] for member in group),
            back=max(facing),
            thickness=thickness,
            low=first - beyond(first - span[0], first - start, side.turn_a),
            high=last + beyond(span[1] - last, start + side.length - last, side.turn_b),
        )

    def depth_at(self, inside: float) -> float:
        """How deep the breakout is at a distance inside the edge."""
        return min(CONE_SPREAD * (self.apex - inside), self.thickness)


class Weighed(NamedTuple):
    """A stretch of bar beside a breakout."""

    stretch: Stretch
    # Why it is no edge bar; empty if it is one.
    fault: Fault
    # Where it lies, at its worst within the breakout's width.
    inside: float
    depth: float


class EdgeBars(NamedTuple):
    """The reinforcement of one breakout."""

    # The best enclosed bar, or line of lapped bars, that passes right across it, if any.
    line: Sequence[Stretch] = ()
    # The stirrups round that, and the longest part of the width that has none.
    stirrups: Sequence[Stirrup] = ()
    widest_gap: float = math.inf

    @property
    def has_bar(self) -> bool:
        """Whether it has an edge bar."""
        return bool(self.line)

    @property
    def has_stirrups(self) -> bool:
        """Whether close stirrups enclose such a bar all the way."""
        return self.are_spread and self.widest_gap <= MAX_STIRRUP_SPACING + _PLACE_TOLERANCE

    @property
    def are_spread(self) -> bool:
        """Whether the stirrups stand at more than one place, and so have a spacing."""
        return bool(self.stirrups) and self.stirrups[-1].place - self.stirrups[0].place > _BUNDLE


class EdgeBarFinder:
    """One embedment's modelled bars. Its breakouts at one edge share the search among them."""

    def __init__(self, bars: Rebars) -> None:
        self._bars = bars
        self._at_edges: dict[Side, BarsAtEdge] = {}
        self._known: dict[Breakout, EdgeBars] = {}

    def across(self, breakout: Breakout) -> EdgeBars:
        """The bar that best reinforces a breakout, with its stirrups."""
        if breakout not in self._known:
            self._known[breakout] = _best_across(self._seen_from(breakout.side), breakout)
        return self._known[breakout]

    def weighed(self, breakout: Breakout) -> list[Weighed]:
        """The nearest stretches in or beside a breakout, and any that it counts, edge first."""
        seen = self._seen_from(breakout.side)
        limits = (breakout.back + _NEAR_MISS, breakout.depth_at(0.0) + _NEAR_MISS)
        near = seen.within(*limits, breakout.low, breakout.high)
        # One that is listed may be lapped with one that is not.
        lines = [self.across(breakout).line, *_lines(seen, near[: 2 * _MOST_LISTED], breakout)]
        counted = {each.number for line in lines for each in line}
        listed = {*near[:_MOST_LISTED].tolist(), *(each.number for each in lines[0])}
        weighed = [_weigh(seen.stretch(number), breakout) for number in sorted(listed)]
        return [
            each if each.fault or each.stretch.number in counted else each._replace(fault="short")
            for each in weighed
        ]

    def _seen_from(self, side: Side) -> BarsAtEdge:
        if side not in self._at_edges:
            self._at_edges[side] = BarsAtEdge(self._bars, side)
        return self._at_edges[side]


def _best_across(seen: BarsAtEdge, breakout: Breakout) -> EdgeBars:
    """The first line that has enough stirrups, or else that with the closest, or else any."""
    near = seen.within(breakout.front, breakout.depth_at(0.0), breakout.low, breakout.high)
    best = EdgeBars(next(_lines(seen, near, breakout), ()))
    if not best.has_bar:
        return best
    for line in _lines(seen, near[seen.may_be_enclosed[near]], breakout):
        found = EdgeBars(line, *_stirrups_along(line, seen, breakout))
        if found.has_stirrups:
            return found
        if found.widest_gap < best.widest_gap:
            best = found
    return best


def _weigh(stretch: Stretch, breakout: Breakout) -> Weighed:
    """A stretch with any fault but of its length, which a lap may mend."""
    if stretch.is_level:
        hindmost = outermost = deepest = (stretch.insides[0], stretch.depths[0])
    else:
        points = stretch.between(breakout.low, breakout.high)
        hindmost = max(points)
        outermost = min(points, key=min)
        deepest = max(points, key=lambda point: point[1] - breakout.depth_at(point[0]))
    if hindmost[0] >= breakout.front:
        return Weighed(stretch, "behind", *hindmost)
    if min(outermost) < stretch.diameter / 2 - _PLACE_TOLERANCE:
        return Weighed(stretch, "outside", *outermost)
    inside, depth = deepest
    if depth >= breakout.depth_at(inside):
        return Weighed(stretch, "deep", inside, depth)
    is_thin = stretch.diameter < MIN_DIAMETER - _DIAMETER_TOLERANCE
    return Weighed(stretch, "thin" if is_thin else "", inside, depth)


def _lines(seen: BarsAtEdge, numbers: Indices, breakout: Breakout) -> Iterator[Sequence[Stretch]]:
    """Each of some stretches that passes right across a breakout, alone or with those lapped on."""

    def is_sound(stretch: Stretch) -> bool:
        return not _weigh(stretch, breakout).fault

    start = breakout.low + _PLACE_TOLERANCE
    firsts = seen.starting_by(start, numbers, MIN_DIAMETER - _DIAMETER_TOLERANCE).tolist()
    for first in filter(is_sound, map(seen.stretch, firsts)):
        line = [first]
        while (last := line[-1]).end < breakout.high - _PLACE_TOLERANCE:
            later = (each for each in _laps_of(last, seen) if each.start > start)
            onward = next(filter(is_sound, later), None)
            if onward is None:
                break
            line.append(onward)
        else:
            yield line


def _laps_of(stretch: Stretch, seen: BarsAtEdge) -> list[Stretch]:
    """The stretches that carry one on, the furthest first."""
    if stretch.number not in seen.laps:
        others = map(seen.stretch, seen.beyond(stretch.number, _MAX_LAP_GAP))
        seen.laps[stretch.number] = [each for each in others if _carries_on(stretch, each)]
    return seen.laps[stretch.number]


def _carries_on(stretch: Stretch, other: Stretch) -> bool:
    """Whether another stretch is lapped with one's end, or closes a tie there."""
    end = stretch.places[-1]
    lap = end - max(other.places[0], stretch.places[0]) + _PLACE_TOLERANCE
    gap = math.dist(stretch.at(end), other.at(end))
    if other.bar == stretch.bar and lap >= 0 and gap <= stretch.diameter + _PLACE_TOLERANCE:
        return True
    return lap >= _MIN_LAP and gap <= _MAX_LAP_GAP


def _stirrups_along(
    line: Sequence[Stretch], seen: BarsAtEdge, breakout: Breakout
) -> tuple[list[Stirrup], float]:
    """The stirrups round a line of bars within a breakout, and the widest gap that they leave."""
    # A narrow breakout may hold only one, whose neighbours then show the spacing.
    middle = (breakout.low + breakout.high) / 2
    low = min(breakout.low, middle - MAX_STIRRUP_SPACING) - _PLACE_TOLERANCE
    high = max(breakout.high, middle + MAX_STIRRUP_SPACING) + _PLACE_TOLERANCE
    stirrups = [
        each for bar in line for each in seen.stirrups_round(bar) if low <= each.place <= high
    ]
    stirrups.sort()
    if not stirrups:
        return [], math.inf
    places = [breakout.low, *(each.place for each in stirrups), breakout.high]
    return stirrups, max(after - before for before, after in itertools.pairwise(places))
