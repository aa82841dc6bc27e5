"""Finds the grid that serves a point, the nearest crossing, and the offsets from it.

Points in plan are complex numbers here.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from bimcheck.model import Array, Grid, GridLine, Indices, Mask
from bimcheck.model.grids import MIN_CROSSING_SINE

# In mm. A grid further away than this belongs to another building, or is misplaced.
MAX_GRID_DISTANCE = 100_000.0
# In mm: distances and levels that differ by less are equal.
_TOLERANCE = 1.0
# Distances are rounded, so that a point midway between lines does not flip between exports.
_DECIMALS = 2

_Points = NDArray[np.complex128]


class Offset(NamedTuple):
    """Where a point lies from one grid line, measured square to the line."""

    line: str
    distance: float
    # The next line on the point's side; empty if there is none.
    towards: str
    # Whether the family has a line on the other side.
    has_line_behind: bool
    # The unit vector from the line to the point.
    direction: complex


class GridPlace(NamedTuple):
    """A point's offsets from the two lines of the nearest crossing."""

    first: Offset
    second: Offset

    @property
    def remoteness(self) -> float:
        """The sum of its offsets."""
        return self.first.distance + self.second.distance


def distinct_grids(grids: Iterable[Grid]) -> tuple[Grid, ...]:
    """Each grid once, with the levels of all its copies on other storeys and in other files."""
    by_lines: dict[object, Grid] = {}
    for grid in grids:
        first = by_lines.get(grid.families, grid)
        elevations = tuple(sorted({*first.elevations, *grid.elevations}))
        by_lines[grid.families] = replace(first, elevations=elevations)
    return tuple(by_lines.values())


def serving(grids: Sequence[Grid], points: Array) -> Mask:
    """Which grids may serve each of some points (points, 3), by grid and point.

    They are those that cover it, or else the nearest; and of these, those of the nearest level.
    """
    in_plan = shapely.points(points[:, :2])
    outside = np.array([shapely.distance(_covered_area(grid), in_plan) for grid in grids])
    # A drawing's sheet also holds details and other plans, to which a grid does not reach.
    reaches = np.array([MAX_GRID_DISTANCE if grid.elevations else _TOLERANCE for grid in grids])
    is_near = (outside <= outside.min(axis=0) + _TOLERANCE) & (outside <= reaches[:, None])
    heights = np.array(
        [np.abs(points[:, 2:] - (grid.elevations or (0.0,))).min(axis=1) for grid in grids]
    )
    heights[~is_near] = np.inf
    return np.asarray(is_near & (heights <= heights.min(axis=0) + _TOLERANCE))


def _covered_area(grid: Grid) -> shapely.Geometry:
    corners = [point for line in grid.lines for point in line.points]
    return shapely.LineString(corners).convex_hull


def grid_places(grids: Sequence[Grid], points: Array) -> list[GridPlace | None]:
    """The place of each of some points (points, 3); None where no grid serves it."""
    places: list[GridPlace | None] = [None] * len(points)
    if not (grids and places):
        return places
    for grid, is_served in zip(grids, serving(grids, points), strict=True):
        served = np.flatnonzero(is_served)
        if not len(served):
            continue
        table = _OffsetTable(grid, points[served, 0] + 1j * points[served, 1])
        for index, place in zip(served.tolist(), table.places(), strict=True):
            known = places[index]
            if place and (not known or place.remoteness < known.remoteness - _TOLERANCE):
                places[index] = place
    return places


def _nearest_on(starts: _Points, steps: _Points, points: _Points) -> _Points:
    """The point of each segment that is nearest to each point, by point and segment."""
    shares = ((points[:, None] - starts) / steps).real.clip(0, 1)
    return np.asarray(starts + shares * steps)


def _nearest_segments(lines: Sequence[GridLine], points: _Points) -> tuple[_Points, _Points]:
    """The start and the step of each line's segment nearest to each point, by point and line."""
    starts = np.empty((len(points), len(lines)), dtype=complex)
    steps = np.empty_like(starts)
    for column, line in enumerate(lines):
        corners = np.array([complex(*point) for point in line.points])
        own_steps = corners[1:] - corners[:-1]
        segments = np.flatnonzero(own_steps)
        if len(segments) > 1:
            nearest = _nearest_on(corners[segments], own_steps[segments], points)
            segments = segments[np.abs(nearest - points[:, None]).argmin(axis=1)]
        starts[:, column] = corners[segments]
        steps[:, column] = own_steps[segments]
    return starts, steps


class _OffsetTable:
    """How some points lie to every line of a grid. Its arrays are by point and line."""

    def __init__(self, grid: Grid, points: _Points) -> None:
        self._names = np.array([line.name for line in grid.lines], dtype=object)
        self._families = np.repeat(np.arange(len(grid.families)), list(map(len, grid.families)))
        self._points = points
        self._rows = np.arange(len(points))
        starts, self._steps = _nearest_segments(grid.lines, points)
        self._nearest = _nearest_on(starts, self._steps, points)
        # To the line as it is drawn, so that a short line serves only its own part of the plan.
        self._distances = np.abs(self._nearest - points[:, None]).round(_DECIMALS)

    def places(self) -> list[GridPlace | None]:
        """Each point's place by the nearest line, and the nearest that crosses that one."""
        first = self._distances.argmin(axis=1)
        turns = self._steps / self._steps[self._rows, first, None]
        crosses = np.abs(turns.imag) > MIN_CROSSING_SINE * np.abs(turns)
        crosses &= self._families != self._families[first, None]
        pairs = map(GridPlace, self._offsets(first), self._offsets(self._nearest_of(crosses)))
        are_crossed = np.asarray(crosses.any(axis=1)).tolist()
        return [pair if found else None for pair, found in zip(pairs, are_crossed, strict=True)]

    def _nearest_of(self, allowed: Mask) -> Indices:
        return np.asarray(np.where(allowed, self._distances, np.inf).argmin(axis=1))

    def _offsets(self, chosen: Indices) -> Iterable[Offset]:
        """Each point's offset from one line, which is produced if the point lies past its end."""
        feet = self._nearest[self._rows, chosen]
        steps = self._steps[self._rows, chosen]
        lefts = 1j * steps / np.abs(steps)
        distances = ((self._points - feet) / lefts).real
        directions = np.where(distances < 0, -lefts, lefts)
        ahead = ((self._nearest - feet[:, None]) / directions[:, None]).real
        is_kin = self._families == self._families[chosen, None]
        is_ahead = is_kin & (ahead > _TOLERANCE)
        towards = np.where(is_ahead.any(axis=1), self._names[self._nearest_of(is_ahead)], "")
        return map(
            Offset,
            self._names[chosen].tolist(),
            np.abs(distances).tolist(),
            towards.tolist(),
            (is_kin & (ahead < -_TOLERANCE)).any(axis=1).tolist(),
            directions.tolist(),
        )
