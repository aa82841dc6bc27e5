"""The modelled bars as they are seen from one edge: those that run along it, and stirrups.

Lengths are in mm. A point has a place along the edge, a distance inside it, and a depth below the
face in which the anchors stand.
"""

import math
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.measure.outline import Side
from bimcheck.model import Array, Indices, Mask
from bimcheck.model.rebars import Rebars

# A bar runs along an edge if it is turned from it by no more than 10°.
_ALONG = math.cos(math.radians(10))
# A stirrup's leg runs across an edge if it is within 30° of square to it.
_ACROSS = math.sin(math.radians(30))
# In diameters: how far a standard bend reaches beyond the straight part of its bar.
_BEND_REACH = 4
# In diameters. A corner bar is often drawn into its stirrups' bends, so it is taken to lie this
# much further inside and deeper. One that is tied to their outside still lies outside.
_CORNER_PLAY = 0.25
# A bar that strays by less than this from a line along the edge does so only by rounding.
_LEVEL = 0.01


class Stretch(NamedTuple):
    """An unbroken part of a bar that runs along an edge."""

    # Its position among those at the edge, and its bar's in the table.
    number: int
    bar: int
    diameter: float
    # Its points, in order of place.
    places: list[float]
    insides: list[float]
    depths: list[float]
    # The places that it reaches, with the bend at each end if it has one.
    start: float
    end: float
    # Whether it keeps one distance inside and one depth, as most bars do.
    is_level: bool

    def at(self, place: float) -> tuple[float, float]:
        """The distance inside and the depth at a place, or at the nearer end."""
        places, insides, depths = self.places, self.insides, self.depths
        last = min(max(bisect_right(places, place), 1), len(places) - 1)
        first = last - 1
        part = min(max((place - places[first]) / (places[last] - places[first]), 0.0), 1.0)
        inside = insides[first] + part * (insides[last] - insides[first])
        return inside, depths[first] + part * (depths[last] - depths[first])

    def between(self, low: float, high: float) -> list[tuple[float, float]]:
        """The distance inside and the depth at two places, and at each kink between them."""
        kinks = zip(self.places, self.insides, self.depths, strict=True)
        inner = [(inside, depth) for place, inside, depth in kinks if low < place < high]
        return [self.at(low), *inner, self.at(high)]


class Stirrup(NamedTuple):
    """Where a bar passes between an edge bar and the edge, on its way round it."""

    place: float
    bar: int


class _Runs(NamedTuple):
    """The stretches at an edge as columns, nearest to it first."""

    # The rows of its first and its last point, and its bar.
    first: Indices
    last: Indices
    bar: Indices
    start: Array
    end: Array
    # The least and the greatest distance inside, and the same of the depth.
    outmost: Array
    inmost: Array
    highest: Array
    lowest: Array


class BarsAtEdge:
    """Some bars, in a frame on the face, as they lie to one edge.

    A segment runs from each point to the next, and is real if both are of one bar. A stretch is
    known by its number, from the edge inwards. A slab has hundreds, so each is made only on demand.
    """

    def __init__(self, bars: Rebars, side: Side) -> None:
        self._bars = bars
        x, y, z = bars.points.T
        self._place: Array = x * side.dx + y * side.dy
        self._inside: Array = (y - side.ay) * side.dx - (x - side.ax) * side.dy
        self._depth: Array = -z
        self._length: Array = np.sqrt(np.diff(x) ** 2 + np.diff(y) ** 2 + np.diff(z) ** 2)
        self._is_real: Mask = np.ones(len(self._length), dtype=bool)
        self._is_real[bars.starts[1:-1] - 1] = False
        self._advance: Array = np.diff(self._place)
        self._runs = self._find_runs()
        self._stretches: dict[int, Stretch] = {}
        # By number, the stretches that `edge_bars.py` has found to be lapped on to one.
        self.laps: dict[int, list[Stretch]] = {}
        self._stirrups: dict[int, list[Stirrup]] = {}

    def _find_runs(self) -> _Runs:
        """Each run of segments that head the same way along the edge, within it and the face."""
        is_along = self._is_real & (np.abs(self._advance) > _ALONG * self._length)
        for figures in (self._inside, self._depth):
            is_along &= np.maximum(figures[1:], figures[:-1]) > 0
        rows = np.flatnonzero(is_along)
        heads_on = self._advance[rows] > 0
        is_first = np.ones(len(rows), dtype=bool)
        is_first[1:] = (np.diff(rows) > 1) | (heads_on[1:] != heads_on[:-1])
        firsts = np.flatnonzero(is_first)
        first = rows[firsts]
        last = rows[np.roll(is_first, -1)] + 1
        bar = self._bars.starts.searchsorted(first, side="right") - 1

        def bounds(figures: Array) -> list[Array]:
            before, after = figures[rows], figures[rows + 1]
            return [pick.reduceat(pick(before, after), firsts) for pick in (np.minimum, np.maximum)]

        low, high = bounds(self._place)
        least, greatest = self._by_bar(self._place)
        bend = _BEND_REACH * self._bars.diameters[bar]
        start = np.maximum(low - bend, least[bar])
        end = np.minimum(high + bend, greatest[bar])
        runs = _Runs(first, last, bar, start, end, *bounds(self._inside), *bounds(self._depth))
        order = np.argsort(runs.outmost.round(), kind="stable")
        return _Runs._make(column[order] for column in runs)

    def _by_bar(self, figures: Array) -> tuple[Array, Array]:
        """Each bar's least and greatest of some figures, which are by point."""
        starts = self._bars.starts[:-1]
        return np.minimum.reduceat(figures, starts), np.maximum.reduceat(figures, starts)

    def within(self, max_inside: float, max_depth: float, low: float, high: float) -> Indices:
        """The stretches that come within a distance inside and a depth, between two places."""
        runs = self._runs
        is_near = (runs.outmost < max_inside) & (runs.highest < max_depth)
        return np.flatnonzero(is_near & (runs.start < high) & (runs.end > low))

    def starting_by(self, place: float, numbers: Indices, min_diameter: float) -> Indices:
        """Those of some stretches that start no later than a place, and are thick enough."""
        is_thick = self._bars.diameters[self._runs.bar[numbers]] >= min_diameter
        return numbers[is_thick & (self._runs.start[numbers] <= place)]

    def beyond(self, number: int, gap: float) -> list[int]:
        """The stretches that may pass within a gap of one's end and run on, the furthest first."""
        runs = self._runs
        own = _Runs._make(column[number] for column in runs)
        is_near = (runs.end > own.end) & (runs.start <= own.end + gap)
        is_near &= (runs.outmost <= own.inmost + gap) & (runs.inmost >= own.outmost - gap)
        is_near &= (runs.highest <= own.lowest + gap) & (runs.lowest >= own.highest - gap)
        found = np.flatnonzero(is_near)
        return list(found[np.argsort(-runs.end[found], kind="stable")].tolist())

    def stretch(self, number: int) -> Stretch:
        """The stretch with a number."""
        if number not in self._stretches:
            first, last, bar, start, end, outmost, inmost, highest, lowest = (
                column.item(number) for column in self._runs
            )
            sense = 1 if self._advance.item(first) > 0 else -1
            places, insides, depths = (
                figures[first : last + 1].tolist()[::sense]
                for figures in (self._place, self._inside, self._depth)
            )
            self._stretches[number] = Stretch(
                number=number,
                bar=bar,
                diameter=self._bars.diameters.item(bar),
                places=places,
                insides=insides,
                depths=depths,
                start=start,
                end=end,
                is_level=inmost - outmost + lowest - highest < _LEVEL,
            )
        return self._stretches[number]

    @cached_property
    def _legs(self) -> tuple[Indices, Indices]:
        """The segments of bent bars that run across the edge, and the bar of each."""
        counts = np.diff(self._bars.starts)
        bar = np.arange(len(counts)).repeat(counts)[1:]
        is_across = np.abs(self._advance) < _ACROSS * self._length
        rows = np.flatnonzero(self._is_real & is_across & (counts > 2)[bar])
        return rows, bar[rows]

    @cached_property
    def _boxes_end_on(self) -> Array:
        """By figure and bar: its least distance inside and depth, and then its greatest."""
        outmost, inmost = self._by_bar(self._inside)
        highest, lowest = self._by_bar(self._depth)
        return np.array([outmost, highest, inmost, lowest])

    def _reach_round(self, boxes: Array, numbers: Indices) -> Mask:
        """By stretch and box, whether some of the `_boxes_end_on` meet some stretches."""
        runs = self._runs
        play = _CORNER_PLAY * self._bars.diameters[runs.bar[numbers], None]
        meets = boxes[0] <= runs.inmost[numbers, None] + play
        meets &= boxes[1] <= runs.lowest[numbers, None] + play
        meets &= boxes[2] >= runs.outmost[numbers, None] + play
        return np.asarray(meets & (boxes[3] >= runs.highest[numbers, None] + play))

    @cached_property
    def may_be_enclosed(self) -> Mask:
        """For each stretch, false if it is sure to have no stirrup round it."""
        has_legs = np.bincount(self._legs[1], minlength=len(self._bars)) > 0
        boxes = self._boxes_end_on[:, has_legs]
        boxes = np.vstack([np.floor(boxes[:2]), np.ceil(boxes[2:])])
        # Seen end on, a whole row of stirrups has one box.
        boxes = boxes[:, np.lexsort(boxes)]
        boxes = boxes[:, np.diff(boxes, prepend=np.inf).any(axis=0)]
        return np.asarray(self._reach_round(boxes, np.arange(len(self._runs.bar))).any(axis=1))

    def stirrups_round(self, stretch: Stretch) -> list[Stirrup]:
        """The bars that pass in front of a stretch, over it and under it, in order of place.

        So a closed tie, a U at the edge or a spiral encloses it, and a bar with one bend does not.
        """
        if stretch.number not in self._stirrups:
            self._stirrups[stretch.number] = self._find_stirrups(stretch)
        return self._stirrups[stretch.number]

    def _find_stirrups(self, stretch: Stretch) -> list[Stirrup]:
        rows, bar = self._legs
        is_near = self._reach_round(self._boxes_end_on, np.array([stretch.number]))[0][bar]
        bar = bar[is_near]
        # All by end and leg. The offsets are from the stretch, at the same place along the edge.
        ends = rows[is_near] + np.array([[0], [1]])
        place = self._place[ends]
        inside = self._inside[ends]
        play = _CORNER_PLAY * stretch.diameter
        behind = inside - np.interp(place, stretch.places, stretch.insides) - play
        below = self._depth[ends] - np.interp(place, stretch.places, stretch.depths) - play

        legs, (depth_offset,) = _crossings(behind, below)
        over = set(bar[legs[depth_offset < 0]].tolist())
        on_both_sides = over.intersection(bar[legs[depth_offset > 0]].tolist()) - {stretch.bar}
        if not on_both_sides:
            return []
        legs, (offset, its_inside, its_place) = _crossings(below, behind, inside, place)
        is_in_front = (offset < 0) & (its_inside > 0)
        is_in_front &= (stretch.start <= its_place) & (its_place <= stretch.end)
        found = map(Stirrup, its_place[is_in_front].tolist(), bar[legs[is_in_front]].tolist())
        return sorted(each for each in found if each.bar in on_both_sides)


def _crossings(offset: Array, *figures: Array) -> tuple[Indices, list[Array]]:
    """The legs along which an offset changes its sign, and some figures where it does.

    All the arrays that are given are by end and leg.
    """
    legs = np.flatnonzero((offset[0] > 0) != (offset[1] > 0))
    before, after = offset[:, legs]
    part = before / (before - after)
    return legs, [each[0, legs] * (1 - part) + each[1, legs] * part for each in figures]
