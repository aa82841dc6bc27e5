"""The concrete round some legs: how far they run in it, and their cover. Lengths are in mm."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.concrete import Span, runs
from bimcheck.geometry.tolerances import JOINT
from bimcheck.measure.bar_legs import Hook, Leg, Piece
from bimcheck.measure.site import Site
from bimcheck.model import Element, Vector
from bimcheck.model.vectors import cross, dot, minus, scaled, unit

# In mm. Concrete is looked for this far to each side of a leg: more than any rule asks for.
_COVER_REACH = 400.0
# In diameters. Cover is measured at the crossing, and as far as this to each side of it.
_COVER_STRETCH = 40.0
# The shares of that stretch, or of a shorter straight, at which it is measured.
_COVER_PLACES = (-0.9, -0.45, 0.0, 0.8)
# A leg that is steeper than 45° is no horizontal bar (12.2.4).
_STEEP_SINE = math.sqrt(0.5) + 1e-6

# Each range of a line that lies in concrete, as distances from its start.
_Ranges = list[tuple[float, float]]


class End(NamedTuple):
    """How far a leg is embedded towards one of its ends. Stations rise towards the head."""

    # The station at which the bar ends, turns away or leaves the concrete.
    station: float
    # The station of the outside of its hook; None without a hook that lies in the concrete.
    hook_station: float | None = None
    # The cover over the hook's tail; infinite where that does not matter.
    tail_cover: float = 0.0


class Pour(NamedTuple):
    """A stretch of a leg, between two stations, that lies in one element of concrete."""

    first: float
    last: float
    element: Element


class Embedded(NamedTuple):
    """One leg in the concrete about the place where it crosses a breakout."""

    foot: End
    head: End
    # The least distance from its centre line to a surface beside it.
    cover: float
    # The most concrete under it if it is horizontal, as far as `_COVER_REACH`; otherwise 0.
    concrete_below: float
    # Those at its ends run on past them.
    pours: list[Pour]


def embedded(site: Site, legs: Sequence[Leg], crossings: Sequence[float]) -> list[Embedded | None]:
    """Each leg about a station; None for one that is not in concrete there."""
    up: Vector = tuple(site.frame.matrix[:, 2].tolist())
    probes = [_Probes(leg, at, up) for leg, at in zip(legs, crossings, strict=True)]
    spans = _cast(site, [line for each in probes for line in each.lines()])
    floor = -min(site.thicknesses) if site.thickness_is_stated else -math.inf
    # Bars run on through joints, but no concrete lies under a thickness that is stated.
    found = {
        line: _above(floor, line, [(run.start, run.end) for run in runs(each, "merge")])
        for line, each in spans.items()
    }
    return [each.read(site, found, _pours(each.leg, spans)) for each in probes]


def _cast(site: Site, lines: Sequence[Piece]) -> dict[Piece, list[Span]]:
    """The pieces of concrete along some lines."""
    frame = site.frame
    starts = np.array([line.start for line in lines]) @ frame.matrix + frame.origin
    directions = np.array([line.direction for line in lines]) @ frame.matrix
    ends = np.array([line.length for line in lines]) + _COVER_REACH
    spans = site.face.concrete.cast(starts, directions, -_COVER_REACH, ends)
    return dict(zip(lines, spans, strict=True))


def _pours(leg: Leg, spans: dict[Piece, list[Span]]) -> list[Pour]:
    """The concrete along each straight of a leg."""
    pours = []
    for at in leg.straights:
        start = leg.stations[at]
        first = -math.inf if at == leg.straights[0] else start
        last = math.inf if at == leg.straights[-1] else leg.stations[at + 1]
        pours += [
            Pour(max(start + span.start, first), min(start + span.end, last), span.first.element)
            for span in spans[leg.pieces[at]]
        ]
    return pours


def _above(floor: float, line: Piece, ranges: _Ranges) -> _Ranges:
    """The parts of a line's ranges that are above a level."""
    height = line.start[2] - floor
    rise = line.direction[2]
    if not rise:
        return ranges if height > 0 else []
    if rise > 0:
        return [(max(low, -height / rise), high) for low, high in ranges]
    return [(low, min(high, -height / rise)) for low, high in ranges]


def _round(ranges: _Ranges, distance: float) -> tuple[float, float] | None:
    """The range that holds a distance."""
    return next((each for each in ranges if each[0] - JOINT <= distance <= each[1] + JOINT), None)


class _Probes:
    """The lines along which one leg's concrete is sought, and what they show."""

    def __init__(self, leg: Leg, crossing: float, up: Vector) -> None:
        self.leg = leg
        self.crossing = crossing
        # The straight that holds the crossing, or the nearest to it.
        self.at = min(leg.straights, key=lambda at: abs(at - leg.piece_at(crossing)))
        direction = leg.pieces[self.at].direction
        first = max(leg.stations[leg.straights[0]], crossing - _COVER_STRETCH * leg.diameter)
        last = min(leg.stations[leg.straights[-1] + 1], crossing + _COVER_STRETCH * leg.diameter)
        middle = min(max(crossing, first), last)
        stations = [
            middle + share * (last - middle if share > 0 else middle - first)
            for share in _COVER_PLACES
        ]
        aside = unit(cross(direction, (1, 0, 0) if abs(direction[2]) > _STEEP_SINE else (0, 0, 1)))
        self.across = [
            (station, Piece(leg.point_at(station), way, 0.0))
            for station in stations
            for way in (aside, cross(direction, aside))
        ]
        self.downward = []
        if abs(dot(direction, up)) < _STEEP_SINE:
            self.downward = [Piece(leg.point_at(at), scaled(up, -1.0), 0.0) for at in stations]

    def lines(self) -> Iterator[Piece]:
        """All the lines to cast."""
        leg = self.leg
        yield from (leg.pieces[at] for at in leg.straights)
        yield from (hook.tail for hook in (leg.foot_hook, leg.head_hook) if hook)
        yield from (line for _, line in self.across)
        yield from self.downward

    def read(self, site: Site, found: dict[Piece, _Ranges], pours: list[Pour]) -> Embedded | None:
        """What the lines show."""
        leg = self.leg
        piece = leg.pieces[self.at]
        start = leg.stations[self.at]
        here = _round(found[piece], min(max(self.crossing - start, 0.0), piece.length))
        if here is None:
            return None
        position = leg.straights.index(self.at)
        foot = self._end(found, start + here[0], leg.straights[:position][::-1], sense=-1)
        head = self._end(found, start + here[1], leg.straights[position + 1 :], sense=1)
        covers = [_COVER_REACH]
        for station, line in self.across:
            if foot.station <= station <= head.station:
                low, high = _round(found[line], 0.0) or (0.0, 0.0)
                covers += [-low, high]
        # The nearest side of a round or a skew member lies along neither line.
        plan = leg.point_at(self.crossing)[:2]
        if abs(piece.direction[2]) > _STEEP_SINE:
            covers += [math.dist(plan, side.nearest(plan)) for side in site.all_sides]
        below = [(_round(found[line], 0.0) or (0.0, 0.0))[1] for line in self.downward]
        return Embedded(
            foot, head, min(covers), concrete_below=max(below, default=0.0), pours=pours
        )

    def _end(
        self, found: dict[Piece, _Ranges], surface: float, straights: list[int], sense: int
    ) -> End:
        """One end. `surface` is the station at which the crossing's straight would come out."""
        leg = self.leg
        forward = sense > 0
        last = self.at
        for at in straights:
            if (surface - leg.stations[last + forward]) * sense < 0:
                return End(surface)
            piece = leg.pieces[at]
            here = _round(found[piece], 0.0 if forward else piece.length)
            if here is None:
                return End(leg.stations[last + forward])
            surface = leg.stations[at] + here[forward]
            last = at
        station = min(surface, leg.stations[-1]) if forward else max(surface, 0.0)
        hook = leg.head_hook if forward else leg.foot_hook
        if hook is None or not _is_buried(hook, found):
            return End(station)
        return _hooked(station, hook, leg.stations[last + forward], surface, sense)


def _hooked(station: float, hook: Hook, bend: float, surface: float, sense: int) -> End:
    """An end whose bend starts at a station; without its hook if that breaks the surface."""
    outside = bend + sense * hook.reach
    cover = (surface - outside) * sense
    if cover < 0:
        return End(station)
    return End(station, outside, cover if hook.is_open else math.inf)


def _is_buried(hook: Hook, found: dict[Piece, _Ranges]) -> bool:
    """Whether the whole of a hook's tail is in the concrete."""
    here = _round(found[hook.tail], 0.0)
    return here is not None and here[1] >= hook.tail.length


def is_in_sight(site: Site, start: Vector, point: Vector) -> bool:
    """Whether no free edge lies between two points in plan."""
    x, y, _ = minus(point, start)
    distance = math.hypot(x, y)
    return not distance or site.distance_along(start[:2], (x / distance, y / distance)) >= distance
