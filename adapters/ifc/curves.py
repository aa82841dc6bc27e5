"""Reads IFC curves as polylines in the file's unit, all those of one class together."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from bimcheck.model import Array, Indices, Mask

from .bulk import attributes_of, classes_of
from .frames import (
    axes_matrices,
    coordinates_of,
    directions_of,
    distinct,
    dots,
    numbers_from,
    vectors_from,
)
from .polylines import MAX_SAG, Polylines, arcs, arcs_through, runs, starts_of
from .project_units import DEGREE
from .schema import POINT_COORDINATES, Entity
from .splines import spline_points

CONICS = ("IfcCircle", "IfcEllipse")

# In mm. Segments whose ends are further apart than this do not make one bar.
_MAX_GAP = 3.0
# Composite curves that nest deeper than this are taken to be circular.
_MAX_DEPTH = 4
# A trim of more than two turns in radians is in degrees, whatever the file says.
_MAX_RADIANS = 2 * math.tau + 0.01
# In radians. Trims this close together are at one place.
_SAME_ANGLE = 1e-5

# IfcPolyline, IfcCompositeCurve and IfcIndexedPolyCurve
_MEMBERS = 0
_INDEXED_SEGMENTS = 1
# IfcCompositeCurveSegment
_SAME_SENSE, _PARENT_CURVE = 1, 2
# IfcTrimmedCurve
_BASIS, _TRIM_1, _TRIM_2, _SENSE_AGREEMENT, _MASTER = range(5)
# IfcLine and IfcVector
_LINE_POINT, _LINE_VECTOR = 0, 1
_ORIENTATION, _MAGNITUDE = 0, 1
# IfcCircle and IfcEllipse
_POSITION, _FIRST_RADIUS = 0, 1


def positions_by_class(entities: Sequence[Entity | None]) -> dict[str, list[int]]:
    """The positions of the entities of each class, with "" for None."""
    classes = classes_of(entities)
    if len(set(classes)) == 1:
        return {classes[0]: list(range(len(classes)))}
    positions = defaultdict(list)
    for position, name in enumerate(classes):
        positions[name].append(position)
    return positions


def _each_class(
    entities: Sequence[Entity | None], read: Callable[[str, list[int]], Polylines]
) -> Polylines:
    """A line for each entity, from a function of a class and the positions of its entities."""
    groups = positions_by_class(entities)
    lines = Polylines.stacked([read(name, positions) for name, positions in groups.items()])
    if len(groups) == 1:
        return lines
    return lines.at(np.argsort(np.concatenate(list(groups.values()))))


@dataclass(frozen=True)
class CurveReader:
    """Reads the curves of a file, whose units of length and angle are so many mm and radians."""

    mm: float
    radians: float
    depth: int = 0

    @property
    def sag(self) -> float:
        """How far a chord may lie from its arc, in the file's unit."""
        return MAX_SAG / self.mm

    def read(self, curves: Sequence[Entity | None]) -> Polylines:
        """A line for each of one or more curves. Raises one of MALFORMED if any is malformed."""
        readers = {
            "IfcPolyline": _polylines,
            "IfcCompositeCurve": self._composites,
            "IfcIndexedPolyCurve": self._indexed,
            "IfcTrimmedCurve": self._trimmed,
            **dict.fromkeys(CONICS, self._whole_conics),
        }

        def read_class(name: str, positions: list[int]) -> Polylines:
            chosen: list[Entity] = list(map(curves.__getitem__, positions))
            if name in readers:
                return readers[name](chosen)
            if name and chosen[0].is_a("IfcBSplineCurve"):
                return Polylines.stacked([spline_points(each, self.sag) for each in chosen])
            return Polylines.unread(len(chosen))

        return _each_class(curves, read_class)

    def units_of(self, angles: Array) -> Array:
        """The size in radians of the unit in which each of some angles is written."""
        return np.where((angles > _MAX_RADIANS) & (self.radians == 1), DEGREE, self.radians)

    def between(self, bases: list[Entity], first: Array, last: Array) -> Polylines:
        """Lines or conics, all of one class, from one parameter forwards to another."""
        no_points = np.full((len(bases), 3), np.nan)
        forwards = np.ones(len(bases), dtype=bool)
        return self._parts(bases, _Trim(first, no_points), _Trim(last, no_points), forwards)

    def _composites(self, composites: list[Entity]) -> Polylines:
        if self.depth >= _MAX_DEPTH:
            raise ValueError("composite curves are circular")
        composites, which = distinct(composites)
        lines = self._chained(composites)
        # Some exporters write angles in the unit that the file does not state. Only the right
        # one makes the segments meet.
        broken = np.flatnonzero(~lines.are_read)
        if len(broken):
            other = replace(self, radians=DEGREE if self.radians == 1 else 1.0)
            lines = lines.replaced(broken, other._chained([composites[i] for i in broken]))
        return lines.at(which)

    def _chained(self, composites: list[Entity]) -> Polylines:
        members = attributes_of(composites, _MEMBERS)
        segments = list(chain.from_iterable(members))
        if not segments:
            return Polylines.unread(len(composites))
        parts = replace(self, depth=self.depth + 1).read(attributes_of(segments, _PARENT_CURVE))
        parts = parts.reversed_where(~np.array(attributes_of(segments, _SAME_SENSE), dtype=bool))
        return self._end_to_end(parts, list(map(len, members)))

    def _end_to_end(self, parts: Polylines, counts: list[int]) -> Polylines:
        """Each run of so many parts as one line, which is unread if they do not meet."""
        lines = parts.welded(counts)
        firsts = starts_of(counts)
        ends = parts.points[parts.starts[1:] - 1]
        gaps = np.linalg.norm(parts.points[parts.starts[:-1]] - np.roll(ends, 1, axis=0), axis=1)
        gaps[firsts[:-1]] = 0.0
        tolerance = _MAX_GAP / self.mm
        broken = np.flatnonzero(np.maximum.reduceat(gaps, firsts[:-1]) > tolerance)
        mended = [
            _turned_to_meet(parts, np.arange(firsts[line], firsts[line + 1]), tolerance)
            for line in broken
        ]
        return lines.replaced(broken, Polylines.stacked(mended)) if mended else lines

    def _indexed(self, curves: list[Entity]) -> Polylines:
        lists = attributes_of(attributes_of(curves, _MEMBERS), POINT_COORDINATES)
        points = vectors_from(list(chain.from_iterable(lists)))
        sizes = np.array(list(map(len, lists)))
        indices: list[Sequence[int]] = []
        classes = []
        counts = []
        for size, segments in zip(sizes, attributes_of(curves, _INDEXED_SEGMENTS), strict=True):
            indices += attributes_of(segments, 0) if segments else [range(1, size + 1)]
            classes += classes_of(segments or [None])
            counts.append(len(segments or [None]))
        lengths = list(map(len, indices))
        curve = np.repeat(np.repeat(np.arange(len(curves)), counts), lengths)
        numbers = np.fromiter(chain.from_iterable(indices), np.intp)
        if ((numbers < 1) | (numbers > sizes[curve])).any():
            raise ValueError("a segment refers to a point that is not listed")
        parts = Polylines.through(points[starts_of(sizes)[curve] + numbers - 1], lengths)
        bent = np.flatnonzero((np.array(classes) == "IfcArcIndex") & (parts.counts == 3))
        three = parts.points[runs(parts.starts[bent], parts.counts[bent])]
        bends = arcs_through(three[0::3], three[1::3], three[2::3], self.sag)
        return self._end_to_end(parts.replaced(bent, bends), counts)

    def _whole_conics(self, conics: list[Entity]) -> Polylines:
        centres, axes = _conic_axes(conics)
        return arcs(centres, axes, np.zeros(len(conics)), np.full(len(conics), math.tau), self.sag)

    def _trimmed(self, curves: list[Entity]) -> Polylines:
        bases = attributes_of(curves, _BASIS)

        def read_class(name: str, positions: list[int]) -> Polylines:
            if name != "IfcLine" and name not in CONICS:
                return Polylines.unread(len(positions))
            chosen = list(map(curves.__getitem__, positions))
            return self._parts(
                list(map(bases.__getitem__, positions)),
                _Trim.of(chosen, _TRIM_1),
                _Trim.of(chosen, _TRIM_2),
                np.array(attributes_of(chosen, _SENSE_AGREEMENT), dtype=bool),
            )

        return _each_class(bases, read_class)

    def _parts(
        self, bases: list[Entity], first: "_Trim", last: "_Trim", is_forwards: Mask
    ) -> Polylines:
        if bases[0].is_a() == "IfcLine":
            return _straights(bases, first, last)
        centres, axes = _conic_axes(bases)
        radians = self.units_of(np.fmax(np.abs(first.values), np.abs(last.values)))
        start = first.angles(centres, axes, radians)
        sense = np.where(is_forwards, 1.0, -1.0)
        stated = (last.angles(centres, axes, radians) - start) * sense
        sweep = stated % math.tau
        # Trims at one place make a ring if they are a turn apart, or if that is all the curve.
        is_closed = np.minimum(sweep, math.tau - sweep) < _SAME_ANGLE
        is_ring = (np.abs(stated) > math.pi) | (self.depth == 0)
        sweep = np.where(is_closed, math.tau * is_ring, sweep)
        return arcs(centres, axes, start, sweep * sense, self.sag)


@dataclass(frozen=True)
class _Trim:
    """One end of some trimmed curves: a parameter for each, or else NaN and a point."""

    values: Array
    points: Array

    @classmethod
    def of(cls, curves: list[Entity], position: int) -> "_Trim":
        choices = attributes_of(curves, position)
        chosen = [
            each[0] if len(each) == 1 else _preferred(curve, each)
            for curve, each in zip(curves, choices, strict=True)
        ]
        # A parameter holds a number, and a point a list of them.
        held: list[Any] = attributes_of(chosen, 0)
        values = np.array([None if type(each) is tuple else each for each in held], dtype=float)
        points = np.full((len(held), 3), np.nan)
        points[np.isnan(values)] = vectors_from([held[i] for i in np.flatnonzero(np.isnan(values))])
        return cls(values, points)

    def angles(self, centres: Array, axes: tuple[Array, Array], radians: Array) -> Array:
        """The parameters on some conics, in radians."""
        cosine, sine = (dots(self.points - centres, axis) / dots(axis, axis) for axis in axes)
        return np.where(np.isnan(self.values), np.arctan2(sine, cosine), self.values * radians)

    def along(self, origins: Array, vectors: Array) -> Array:
        """The parameters on some lines."""
        projected = dots(self.points - origins, vectors) / dots(vectors, vectors)
        return np.where(np.isnan(self.values), projected, self.values)


def _preferred(curve: Entity, choices: tuple[Entity, ...]) -> Entity:
    wanted = "IfcParameterValue" if curve[_MASTER] == "PARAMETER" else "IfcCartesianPoint"
    return choices[0] if choices[0].is_a() == wanted else choices[1]


def _polylines(polylines: list[Entity]) -> Polylines:
    members = attributes_of(polylines, _MEMBERS)
    lists = attributes_of(chain.from_iterable(members), POINT_COORDINATES)
    lines = Polylines.through(vectors_from(lists), list(map(len, members)))
    # The parser drops a number that it cannot read, which leaves a 2D point among 3D ones.
    sizes = np.array([len(each or ()) for each in lists])
    most = np.maximum.reduceat(sizes, lines.starts[:-1])
    lines.points[sizes < np.repeat(most, lines.counts)] = np.nan
    return lines


def _straights(lines: list[Entity], first: _Trim, last: _Trim) -> Polylines:
    origins = coordinates_of(attributes_of(lines, _LINE_POINT))
    vectors = attributes_of(lines, _LINE_VECTOR)
    along = directions_of(attributes_of(vectors, _ORIENTATION))
    along *= numbers_from(vectors, _MAGNITUDE)[:, None]
    ends = np.column_stack([first.along(origins, along), last.along(origins, along)])
    points = origins[:, None] + ends[:, :, None] * along[:, None]
    straights = Polylines.through(points.reshape(-1, 3), [2] * len(lines))
    straights.steps[1::2, 0] = np.abs(ends[:, 1] - ends[:, 0])
    return straights


def _conic_axes(conics: list[Entity]) -> tuple[Array, tuple[Array, Array]]:
    """The centres and the two semi-axes, each (conics, 3), of conics of one class."""
    positions = attributes_of(conics, _POSITION)
    matrices = axes_matrices(positions)[:, :3]
    matrices[[each is None for each in positions]] = np.nan
    first = second = numbers_from(conics, _FIRST_RADIUS)[:, None]
    if conics[0].is_a() == "IfcEllipse":
        second = numbers_from(conics, _FIRST_RADIUS + 1)[:, None]
    return matrices[:, :, 3], (matrices[:, :, 0] * first, matrices[:, :, 1] * second)


def _turned_to_meet(parts: Polylines, chosen: Indices, tolerance: float) -> Polylines:
    """One line of some parts whose senses are misstated; unread if no senses make them meet."""
    parts = parts.at(chosen)
    pairs = parts.ends.tolist()
    for is_first_reversed in (False, True):
        senses = [is_first_reversed]
        reached = pairs[0][not is_first_reversed]
        for start, end in pairs[1:]:
            gaps = (math.dist(reached, start), math.dist(reached, end))
            if min(gaps) > tolerance:
                break
            senses.append(gaps[1] < gaps[0])
            reached = start if senses[-1] else end
        else:
            return parts.reversed_where(np.array(senses)).welded([len(chosen)])
    return Polylines.unread(1)
