"""Finds the edges that shear can break out to, for many sites at once. See docs/measuring.md.

A table's rows run along the last axis of each array. Lengths are in mm.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import chain, compress, islice

import numpy as np

from bimcheck.detect.axes import ROW_TOLERANCE
from bimcheck.measure.edges import Edge
from bimcheck.measure.exact import rounded
from bimcheck.measure.outline import Side, as_sides, nearest_on, offsets_from, sees
from bimcheck.measure.rows import Arrangement, Rows, grid_rows, lay_out_rows
from bimcheck.measure.side_distances import Boundaries
from bimcheck.measure.tolerances import ON_LINE, ROUNDING, SHORT_OF_SURFACE
from bimcheck.model import Array, Indices, Mask, Point
from bimcheck.support.columns import Runs, distinct_sets, figures_by_row, flagged, take

# The slant length of a breakout's flank per unit of c_a1: sqrt(1 + 1.5²).
_FLANK = math.sqrt(3.25)
# A direction whose two components differ by less than this is at 45° to the rows, give or take
# the 4° by which an anchor that is set a little off may turn them.
_DIAGONAL_TOLERANCE = 0.1
# Corners, and the directions and distances of edges, are the same if they agree to these decimals.
_CORNER_DECIMALS = 2
_DIRECTION_DECIMALS = 4
_DISTANCE_DECIMALS = 1


def find_edges(points: Sequence[Point], sides: Sequence[Side]) -> list[Edge]:
    """The edges that anchors at the points can see among the sides, nearest first."""
    return EdgeFinder([points], [sides]).edges[0]


class EdgeFinder:
    """The anchors and the sides of some sites, all of which have as many anchors."""

    def __init__(self, points: Sequence[Sequence[Point]], sides: Sequence[Sequence[Side]]) -> None:
        self._points = points
        self._sides = sides

    @cached_property
    def edges(self) -> list[list[Edge]]:
        """Each site's edges, nearest first. All are found when the first is asked for."""
        if not any(self._sides):
            return [[] for _ in self._points]
        source, table = self._lines()
        owner = self._boundaries.runs.owner[source]
        points = take(self._anchors, owner)
        distance = _edge_distances(table, points)
        is_seen = self._are_seen(owner, table, distance < np.inf)
        line, axis = _distinct_edges(owner, table, distance.min(axis=0), is_seen)
        owner, table, points, distance = (
            take(each, line) for each in (owner, table, points, distance)
        )
        place = points[0] * table[2] + points[1] * table[3]
        rows, arrangements = self._rows(owner, axis, distance)
        edges = map(
            Edge,
            self._as_sides(table, source[line]),
            zip(table[3].tolist(), (-table[2]).tolist(), strict=True),
            zip(*distance.tolist(), strict=True),
            zip(*place.tolist(), strict=True),
            rows,
            axis.tolist(),
            arrangements,
        )
        counts = np.bincount(owner, minlength=len(self._points))
        return [list(islice(edges, count)) for count in counts.tolist()]

    @cached_property
    def _boundaries(self) -> Boundaries:
        return Boundaries(self._sides)

    @cached_property
    def _anchors(self) -> Array:
        """The points by axis, anchor and site."""
        flat = figures_by_row(list(chain.from_iterable(self._points)), 2)
        return flat.reshape(2, len(self._points), -1).transpose(0, 2, 1)

    def _patterns(self) -> Indices:
        """A number for each site, which is equal for those whose anchors are in the same order.

        Which anchors lie past which, along each axis, is all that decides the rows of a grid.
        """
        by_site = self._anchors.transpose(2, 0, 1)
        is_past = by_site[..., None] - by_site[..., None, :] > ROW_TOLERANCE
        numbers: dict[bytes, int] = {}
        return np.array([numbers.setdefault(each.tobytes(), len(numbers)) for each in is_past])

    def _lines(self) -> tuple[Indices, Array]:
        """The positions of the sides that anchors face, and the straight line that stands for each.

        That is the side itself, unless the anchors are past its end at the corner of an opening.
        The lines are by field of `Side` and line.
        """
        owner = self._boundaries.runs.owner
        table = self._boundaries.sides.copy()
        length, turn_a, turn_b = table[4:]
        along, inside = offsets_from(table, take(self._anchors, owner))
        is_facing = inside > ON_LINE
        first = np.where(is_facing, along, np.inf).min(axis=0)
        last = np.where(is_facing, along, -np.inf).max(axis=0)
        # Some of the side lies straight ahead of the anchors that face it.
        is_abreast = (first <= length + ON_LINE) & (last >= -ON_LINE)
        is_before = last < 0
        is_kept = np.asarray(is_facing.any(axis=0))
        at_opening = np.flatnonzero(
            is_kept & ~is_abreast & (np.where(is_before, turn_a, turn_b) < 0)
        )
        if len(at_opening):
            site = owner[at_opening]
            across, is_pointing = _across_corners(
                take(table, at_opening), is_before[at_opening], take(self._anchors, site)
            )
            abreast = Runs(owner[is_abreast], len(self._points))
            is_covered = _are_ends_of(across[:2], site, table[:, is_abreast], abreast)
            table[:, at_opening] = across
            is_kept[at_opening] = is_pointing & ~is_covered
        return np.flatnonzero(is_kept), table[:, is_kept]

    def _as_sides(self, lines: Array, source: Indices) -> list[Side]:
        """Some lines as sides. Only those across corners, which have no length, are new ones."""
        given = list(chain.from_iterable(self._sides))
        sides = [given[at] for at in source.tolist()]
        corners = np.flatnonzero(lines[4] == 0)
        for at, side in zip(corners.tolist(), as_sides(take(lines, corners)), strict=True):
            sides[at] = side
        return sides

    def _are_seen(self, owner: Indices, lines: Array, is_facing: Mask) -> Mask:
        """Whether any anchor that faces each line sees it. `is_facing` is by anchor and line."""
        start = self._anchors[:, is_facing.argmax(axis=0), owner]
        sight = nearest_on(lines, start) - start
        distance = np.hypot(*sight)
        runs_for = self._boundaries.rays(owner, start, sight / np.maximum(distance, ROUNDING))
        is_faced = is_facing.any(axis=0)
        is_seen = runs_for > distance - SHORT_OF_SURFACE
        # The first anchor sees most lines straight ahead. The rest take every line of sight.
        for row in np.flatnonzero(is_faced & ~is_seen).tolist():
            site = owner.item(row)
            line = Side(*lines[:, row].tolist())
            facing = compress(self._points[site], is_facing[:, row].tolist())
            is_seen[row] = any(sees(self._sides[site], point, line) for point in facing)
        return np.asarray(is_seen & is_faced)

    def _rows(
        self, owner: Indices, axis: Indices, distance: Array
    ) -> tuple[list[Rows], list[tuple[Arrangement, ...]]]:
        """The `rows` and the `arrangements` of edges. `distance` is c_a1 by anchor and edge."""
        is_facing = distance < np.inf
        first, number = distinct_sets(2 * self._patterns()[owner] + axis, is_facing)
        grids = [
            grid_rows(self._points[owner.item(at)], flagged(is_facing, at), axis.item(at)) or ()
            for at in first.tolist()
        ]
        rows = _grids_nearest_first(grids, number, distance)
        # Anchors that form no grid have no rows yet, and are laid out one edge at a time.
        arrangements: list[tuple[Arrangement, ...]] = [()] * len(rows)
        for at in [at for at, its in enumerate(rows) if not its]:
            distances = distance[:, at].tolist()
            points = self._points[owner.item(at)]
            layout = lay_out_rows(points, flagged(is_facing, at), axis.item(at), distances)
            rows[at] = _nearest_first(layout.rows, distances)
            arrangements[at] = tuple(
                Arrangement(rows=_nearest_first(its, distances), weight=weight)
                for its, weight in layout.arrangements
            )
        return rows, arrangements


def _across_corners(sides: Array, at_start: Mask, points: Array) -> tuple[Array, Mask]:
    """The corner of an opening at one end of each side, as an edge square to the line of sight.

    Also whether it points at the anchors, which it does not if the adjoining side comes nearer.
    `points` is by axis, anchor and side.
    """
    _, _, dx, dy, length, turn_a, turn_b = sides
    corner = sides[:2] + sides[2:4] * (length * ~at_start)
    heading = np.arctan2(dy, dx)
    adjoining_heading = np.where(at_start, heading - turn_a + math.pi, heading + turn_b)
    x, y = corner[:, None] - points
    nearest = (np.hypot(x, y).argmin(axis=0), np.arange(len(dx)))
    sight = np.arctan2(y[nearest], x[nearest])
    # It has no length, and any negative turn marks an end as the corner of an opening.
    lines = np.full_like(sides, -1.0)
    lines[:5] = *corner, -np.sin(sight), np.cos(sight), np.zeros_like(sight)
    return lines, np.cos(adjoining_heading - sight) >= 0


def _are_ends_of(corners: Array, owner: Indices, sides: Array, runs: Runs) -> Mask:
    """Whether each corner is an end of any of its owner's sides, which `runs` gives."""
    start = sides[:2]
    ends = rounded(np.array([start, start + sides[2:4] * sides[4]]), _CORNER_DECIMALS)
    corner, side = runs.rows_of(owner)
    meets = take(ends, side) == take(rounded(corners, _CORNER_DECIMALS), corner)
    return np.asarray(np.bincount(corner, meets.all(axis=1).any(axis=0), len(owner)) > 0)


def _edge_distances(lines: Array, points: Array) -> Array:
    """c_a1 by anchor and line; infinite for an anchor that is behind the line."""
    length, turn_a, turn_b = lines[4:]
    along, inside = offsets_from(lines, points)
    past_end = np.maximum(-along, along - length)
    is_past = past_end > 0
    to_corner = inside.copy()
    to_corner[is_past] = np.hypot(past_end[is_past], inside[is_past])
    is_opening = np.where(along < 0, turn_a, turn_b) < 0
    # Past a corner of the concrete the line still bounds it, until it is out of the cone's reach.
    distance = np.where(is_opening, to_corner, np.maximum(inside, to_corner / _FLANK))
    return np.where(inside > ON_LINE, distance, np.inf)


def _distinct_edges(
    owner: Indices, lines: Array, front: Array, is_seen: Mask
) -> tuple[Indices, Indices]:
    """Each edge's line and the axis that its rows are counted along, by site and nearest first.

    Rows stay those of the pattern, so a line at 45° makes two edges. Of the stretches of one
    straight edge, the first stands for all. `front` has each line's least c_a1.
    """
    direction = np.array([lines[3], -lines[2]])
    size = np.abs(direction)
    line, axis = np.nonzero(((size > size[::-1] - _DIAGONAL_TOLERANCE) & is_seen).T)
    # By figure and edge, what tells one edge from another.
    keys = np.array(
        [
            *rounded(take(direction, line), _DIRECTION_DECIMALS),
            rounded(front[line], _DISTANCE_DECIMALS),
            2 * owner[line] + axis,
        ]
    )
    order = np.lexsort(keys)
    is_first = np.ones(len(order), dtype=bool)
    is_first[1:] = np.diff(take(keys, order)).any(axis=0)
    kept = np.sort(order[is_first])
    kept = kept[np.lexsort((front[line[kept]], owner[line[kept]]))]
    return line[kept], axis[kept]


def _grids_nearest_first(grids: Sequence[Rows], number: Indices, distance: Array) -> list[Rows]:
    """`_nearest_first` for each edge. `number` says which of the grids it has."""
    # By row of the grid, anchor and grid.
    is_in_row = np.zeros((max([1, *map(len, grids)]), len(distance), len(grids)), dtype=bool)
    for at, grid in enumerate(grids):
        for rank, members in enumerate(grid):
            is_in_row[rank, members, at] = True
    least = np.where(take(is_in_row, number), distance, np.inf).min(axis=1)
    orders = least.argsort(axis=0, kind="stable")

    @cache
    def in_order(at: int, *ranks: int) -> Rows:
        grid = grids[at]
        return tuple([grid[rank] for rank in ranks[: len(grid)]])

    return list(map(in_order, number.tolist(), *orders.tolist()))


def _nearest_first(rows: Rows, distances: Sequence[float]) -> Rows:
    distance_of = distances.__getitem__
    return tuple(sorted(rows, key=lambda row: min(map(distance_of, row))))
