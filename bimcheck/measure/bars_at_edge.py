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

    # The bar's position in its table.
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


class BarsAtEdge:
    """Some bars, in a frame on the face, as they lie to one edge.

    A segment runs from each point to the next, and is real if both are of one bar.
    """

    def __init__(self, bars: Rebars, side: Side) -> None:
        self._bars = bars
        x, y, z = bars.points.T
        self._place: Array = x * side.dx + y * side.dy
        self._inside: Array = (y - side.ay) * side.dx - (x - side.ax) * side.dy
        self._depth: Array = -z
        self._bar: Indices = np.arange(len(bars)).repeat(bars.starts[1:] - bars.starts[:-1])
        steps = bars.points[1:] - bars.points[:-1]
        self._length: Array = np.sqrt(np.einsum("ij,ij->i", steps, steps))
        self._is_real: Mask = self._bar[1:] == self._bar[:-1]
        self._advance: Array = self._place[1:] - self._place[:-1]
        self._stretches: dict[tuple[int, int], Stretch] = {}
        self._stirrups: dict[tuple[float, ...], list[Stirrup]] = {}

    def stretches(self, max_inside: float, max_depth: float) -> list[Stretch]:
        """Those that come within a distance inside the edge, and within a depth."""
        is_kept = self._is_real & (np.abs(self._advance) > _ALONG * self._length)
        for figures, most in ((self._inside, max_inside), (self._depth, max_depth)):
            is_kept &= np.minimum(figures[1:], figures[:-1]) < most
            is_kept &= np.maximum(figures[1:], figures[:-1]) > 0
        # The first and the last point of each run of segments that head the same way.
        runs: list[list[int]] = []
        for segment in np.flatnonzero(is_kept).tolist():
            goes_on = runs and runs[-1][1] == segment
            if goes_on and self._advance.item(segment) * self._advance.item(segment - 1) > 0:
                runs[-1][1] += 1
            else:
                runs.append([segment, segment + 1])
        for first, last in runs:
            if (first, last) not in self._stretches:
                self._stretches[first, last] = self._stretch(first, last)
        return [self._stretches[first, last] for first, last in runs]

    def _stretch(self, first: int, last: int) -> Stretch:
        bar = self._bar.item(first)
        diameter = self._bars.diameters.item(bar)
        sense = 1 if self._advance.item(first) > 0 else -1
        places, insides, depths = (
            figures[first : last + 1].tolist()[::sense]
            for figures in (self._place, self._inside, self._depth)
        )
        least, greatest = self._extents
        start = max(places[0] - _BEND_REACH * diameter, least[bar])
        end = min(places[-1] + _BEND_REACH * diameter, greatest[bar])
        is_level = max(insides) - min(insides) + max(depths) - min(depths) < _LEVEL
        return Stretch(bar, diameter, places, insides, depths, start, end, is_level)

    @cached_property
    def _extents(self) -> tuple[list[float], list[float]]:
        """Each bar's least and greatest place."""
        starts = self._bars.starts[:-1]
        least = np.minimum.reduceat(self._place, starts)
        return least.tolist(), np.maximum.reduceat(self._place, starts).tolist()

    @cached_property
    def _legs(self) -> Indices:
        """By end and segment, the points of the segments of bent bars that run across the edge."""
        is_bent = (self._bars.starts[1:] - self._bars.starts[:-1] > 2)[self._bar[1:]]
        is_across = np.abs(self._advance) < _ACROSS * self._length
        first = np.flatnonzero(self._is_real & is_across & is_bent)
        return np.array([first, first + 1])

    def stirrups_round(self, stretch: Stretch) -> list[Stirrup]:
        """The bars that pass in front of a stretch, over it and under it, in order of place.

        So a closed tie, a U at the edge or a spiral encloses it, and a bar with one bend does not.
        """
        key = (stretch.bar, *stretch.places, *stretch.insides, *stretch.depths)
        if key not in self._stirrups:
            self._stirrups[key] = self._find_stirrups(stretch) if self._legs.size else []
        return self._stirrups[key]

    def _find_stirrups(self, stretch: Stretch) -> list[Stirrup]:
        # All by end and leg. The offsets are from the stretch, at the same place along the edge.
        place = self._place[self._legs]
        inside = self._inside[self._legs]
        play = _CORNER_PLAY * stretch.diameter
        behind = inside - np.interp(place, stretch.places, stretch.insides) - play
        below = self._depth[self._legs] - np.interp(place, stretch.places, stretch.depths) - play
        bar = self._bar[self._legs[0]]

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
