"""Which modelled bars reinforce a breakout in shear, for psi_c,V. See docs/reinforcement.md.

Lengths are in mm. Places, distances inside the edge and depths are those of `bars_at_edge.py`.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from bimcheck.measure.bars_at_edge import BarsAtEdge, Stirrup, Stretch
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.outline import Side
from bimcheck.model import Point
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

    weighed: list[Weighed]
    # Those round the best enclosed edge bar, and the longest part of the width that has none.
    stirrups: list[Stirrup]
    widest_gap: float

    @property
    def has_bar(self) -> bool:
        """Whether a bar, or a line of lapped bars, passes right across the breakout."""
        return any(not each.fault for each in self.weighed)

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
        self._known: dict[tuple[Breakout, bool], EdgeBars] = {}

    def across(self, breakout: Breakout, with_misses: bool = False) -> EdgeBars:
        """The bars that run along a breakout's edge, and the stirrups round those that count.

        Those that plainly miss the breakout are only weighed `with_misses`.
        """
        key = (breakout, with_misses)
        if key not in self._known:
            self._known[key] = self._find(breakout, _NEAR_MISS if with_misses else 0.0)
        return self._known[key]

    def _find(self, breakout: Breakout, margin: float) -> EdgeBars:
        if breakout.side not in self._at_edges:
            self._at_edges[breakout.side] = BarsAtEdge(self._bars, breakout.side)
        seen = self._at_edges[breakout.side]
        max_inside = breakout.back + margin if margin else breakout.front
        weighed = [
            _weigh(each, breakout)
            for each in seen.stretches(max_inside, breakout.depth_at(0.0) + margin)
            if each.end > breakout.low and each.start < breakout.high
        ]
        lines = list(_lines_across([each.stretch for each in weighed if not each.fault], breakout))
        return _with_closest_stirrups(_short_unless_in(weighed, lines), lines, seen, breakout)


# The trials of an embedment have the very same table of bars, and mostly the same breakouts.
finder_of = lru_cache(maxsize=256)(EdgeBarFinder)


def _short_unless_in(weighed: Sequence[Weighed], lines: Sequence[list[Stretch]]) -> list[Weighed]:
    """The stretches, with those that are sound but in no line across the breakout marked short."""
    counted = set(map(id, itertools.chain(*lines)))
    return [
        each if each.fault or id(each.stretch) in counted else each._replace(fault="short")
        for each in weighed
    ]


def _with_closest_stirrups(
    weighed: list[Weighed], lines: Sequence[list[Stretch]], seen: BarsAtEdge, breakout: Breakout
) -> EdgeBars:
    """The bars, with the stirrups of the first line that has enough, or else the closest."""
    best = EdgeBars(weighed, [], math.inf)
    for line in lines:
        found = EdgeBars(weighed, *_stirrups_along(line, seen, breakout))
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


def _lines_across(stretches: Sequence[Stretch], breakout: Breakout) -> Iterator[list[Stretch]]:
    """Each stretch that passes right across a breakout, alone or with those spliced to it."""
    later = [each for each in stretches if each.start > breakout.low + _PLACE_TOLERANCE]
    for first in stretches:
        if first.start > breakout.low + _PLACE_TOLERANCE:
            continue
        line = [first]
        while line[-1].end < breakout.high - _PLACE_TOLERANCE:
            onward = [each for each in later if _carries_on(line[-1], each)]
            if not onward:
                break
            line.append(max(onward, key=lambda each: each.end))
        else:
            yield line


def _carries_on(stretch: Stretch, other: Stretch) -> bool:
    """Whether another stretch is lapped with one's end, or closes a tie there, and runs further."""
    if other.end <= stretch.end:
        return False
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
    stirrups = sorted(
        {each for bar in line for each in seen.stirrups_round(bar) if low <= each.place <= high}
    )
    if not stirrups:
        return [], math.inf
    places = [breakout.low, *(each.place for each in stirrups), breakout.high]
    return stirrups, max(after - before for before, after in itertools.pairwise(places))
