"""The projected areas in tension of many sets of anchors at once.

A row is a set of one site's anchors: an `owner`, and `members` with a flag by anchor and row. Areas
that only straight, square edges cut are worked here. `cones.py` works the others one at a time.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.measure.cones import FILL_TOLERANCE, MAX_SKEW, Cone
from bimcheck.measure.projected_areas import FRAME_DIRECTIONS
from bimcheck.measure.side_distances import Boundaries
from bimcheck.measure.site import Site
from bimcheck.measure.strips import Segments, without_overlaps
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, as_flags, distinct, flagged, take

# In reaches: how far the corner of a square is from its anchor.
DIAGONAL = 2**0.5
# The way outwards on a rectangle's left, bottom, right and top.
_OUTWARDS = np.array([[-1.0], [-1.0], [1.0], [1.0]])


class ConeTable:
    """Projected areas, in mm². Each is a union of `squares`, unless `odd` has it.

    `squares` is by left, bottom, right and top, and then square. `row` says whose each is, and
    `bounds` has the rectangle round each row's.
    """

    def __init__(
        self, *, owner: Indices, row: Indices, squares: Array, bounds: Array, odd: dict[int, Cone]
    ) -> None:
        self.owner = owner
        self.count = bounds.shape[1]
        self.bounds = bounds
        self._squares = squares
        self._by_row = Runs(row, self.count)
        self._odd = odd
        self.area = _covered_areas(self._by_row, squares)
        for at, cone in odd.items():
            self.area[at] = cone.area
            if not cone.shape.is_empty:
                self.bounds[:, at] = cone.shape.bounds

    def __getitem__(self, row: int) -> Cone:
        """One row's area."""
        if row in self._odd:
            return self._odd[row]
        squares = self._squares[:, self._by_row.of(row)].tolist()
        return Cone(area=self.area.item(row), rectangles=tuple(zip(*squares, strict=True)))

    def boundaries(self, rows: Indices) -> Segments:
        """The boundaries of some rows' areas, each as the figure of its position in `rows`."""
        first, number = distinct(rows)
        segments = self._round(rows[first])
        order = np.argsort(segments.figure, kind="stable")
        figure, at = Runs(segments.figure[order], len(first)).rows_of(number)
        return Segments(figure, take(segments.ends, order[at]))

    def _round(self, rows: Indices) -> Segments:
        """`boundaries` in any order, for rows that do not repeat."""
        bounds = take(self.bounds, rows)
        x0, y0, x1, y1 = bounds
        # A row that has no squares is in `odd`.
        is_plain = self._by_row.lengths[rows] > 0
        is_box = is_plain & ((x1 - x0) * (y1 - y0) < self.area[rows] * (1 + FILL_TOLERANCE))
        segments = Segments.round_rectangles(np.flatnonzero(is_box), bounds[:, is_box])
        if len(notched := np.flatnonzero(is_plain & ~is_box)):
            at, square = self._by_row.rows_of(rows[notched])
            pieces = without_overlaps(notched[at], take(self._squares, square), bounds)
            segments = segments.joined(Segments.round_rectangles(*pieces))
        if odd := {at: self._odd[rows.item(at)] for at in np.flatnonzero(~is_plain).tolist()}:
            segments = segments.joined(_round_polygons(odd))
        return segments


def _covered_areas(by_row: Runs, squares: Array) -> Array:
    """The area that each row's squares cover, found in upright strips between their sides."""
    # By side, square and row, from the lowest square up. A short row repeats its last.
    order = np.lexsort((squares[1], by_row.owner))
    position = np.minimum(np.arange(by_row.lengths.max(initial=0))[:, None], by_row.lengths - 1)
    table = take(squares, order[by_row.starts + position])
    cuts = np.sort(np.concatenate([table[0], table[2]]), axis=0)
    # By strip and row: the height that is covered so far, and the top of that.
    covered = np.zeros_like(cuts[1:])
    reached = np.full_like(covered, -np.inf)
    for left, bottom, right, top in table.swapaxes(0, 1):
        is_within = (left <= cuts[:-1]) & (right >= cuts[1:])
        tops = np.where(is_within, top, -np.inf)
        covered += np.maximum(tops - np.maximum(bottom, reached), 0)
        reached = np.maximum(reached, tops)
    # Added in order, so that the sum is the same for one row as for many.
    return np.asarray(sum(covered * (cuts[1:] - cuts[:-1]), np.zeros(by_row.count)))


def _round_polygons(cones: dict[int, Cone]) -> Segments:
    shapes = shapely.orient_polygons([cone.shape for cone in cones.values()])
    parts, of_part = shapely.get_parts(shapes, return_index=True)
    rings, of_ring = shapely.get_rings(parts, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    figure = np.array(list(cones))[of_part[of_ring[ring[starts]]]]
    return Segments(figure, np.hstack([corners[starts], corners[starts + 1]]).T)


class FrameTable(NamedTuple):
    """`FrameDistances` by direction and row. Those that are not within reach are NaN."""

    to_edges: Array
    # Only for rows with three or more edges.
    extents: Array


def bounds_round(points: Array, members: Mask) -> Array:
    """Left, bottom, right and top of each row's members. `points` is by axis, anchor and row."""
    low = np.where(members, points, np.inf).min(axis=1)
    return np.concatenate([low, np.where(members, points, -np.inf).max(axis=1)])


def by_anchor(values: Sequence[Sequence[float]], count: int) -> Array:
    """Each site's figures for its anchors, as an array by anchor and site that is filled with 0."""
    is_anchor = np.arange(count) < np.array([len(each) for each in values])[:, None]
    table = np.zeros(is_anchor.shape)
    table[is_anchor] = list(chain.from_iterable(values))
    return np.ascontiguousarray(table.T)


class Plans:
    """Some sites side by side. Arrays by anchor are as long as the largest of them needs."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.sites = sites
        counts = np.array([len(site.points) for site in sites])
        # By anchor and site.
        self.everyone: Mask = np.arange(counts.max())[:, None] < counts
        self.edge_distances = by_anchor([site.edge_distances for site in sites], counts.max())
        points = np.zeros((*self.everyone.T.shape, 2))
        points[self.everyone.T] = [point for site in sites for point in site.points]
        # By axis, anchor and site.
        self.points: Array = np.ascontiguousarray(points.T)
        # By direction, anchor and site; NaN until it is asked for.
        self._ahead = np.full((4, *self.everyone.shape), np.nan)

    def least_edge_distance(self, owner: Indices, members: Mask) -> Array:
        """c_a,min of each row."""
        return np.asarray(np.where(members, take(self.edge_distances, owner), np.inf).min(axis=0))

    def groups(self, owner: Indices, members: Mask, reaches: Array) -> tuple[Indices, Mask]:
        """The rows divided into groups whose squares overlap: each group's row, and its members.

        `reaches` is by anchor and site.
        """
        row, anchor = np.nonzero(members.T)
        reach = reaches[anchor, owner[row]]
        gaps = np.abs(np.diff(self.points[:, anchor, owner[row]])).max(axis=0)
        # Usually each overlaps the next, which makes one group.
        is_apart = (gaps >= reach[1:] + reach[:-1] - TOUCH) & (row[1:] == row[:-1])
        if not is_apart.any():
            return np.arange(len(owner)), members
        counts = np.ones(len(owner), dtype=np.intp)
        is_divided = np.zeros(len(owner), dtype=bool)
        is_divided[row[1:][is_apart]] = True
        found = []
        for at in np.flatnonzero(is_divided).tolist():
            its = self.sites[owner[at]].groups(flagged(members, at), reaches[:, owner[at]].tolist())
            counts[at] = len(its)
            found += its
        source = np.repeat(np.arange(len(owner)), counts)
        groups = take(members, source)
        groups[:, is_divided[source]] = as_flags(found, len(members))
        return source, groups

    def cones(self, owner: Indices, members: Mask, reach: Array) -> ConeTable:
        """Each row's projected area. `reach` is half the side of its squares."""
        bounds, is_odd = self._limits(owner, members, reach)
        holed = np.flatnonzero(self._has_holes[owner])
        if len(holed):
            holes = [self.sites[at].small_holes for at in owner[holed].tolist()]
            is_odd[holed] |= shapely.intersects(holes, shapely.box(*take(bounds, holed)))
        odd = {
            at: self.sites[owner[at]].cone(flagged(members, at), reach.item(at))
            for at in np.flatnonzero(is_odd).tolist()
        }
        row, anchor = np.nonzero((members & ~is_odd).T)
        centres = self.points[:, anchor, owner[row]]
        low = np.maximum(centres - reach[row], bounds[:2, row])
        high = np.minimum(centres + reach[row], bounds[2:, row])
        squares = np.concatenate([low, high])
        return ConeTable(owner=owner, row=row, squares=squares, bounds=bounds, odd=odd)

    def frame_distances(self, owner: Indices, members: Mask, reach: Array) -> FrameTable:
        """On each side of the frame, how far it is to an edge and how far the area runs."""
        to_edges = np.full((4, len(owner)), np.nan)
        extents = to_edges.copy()
        near = np.flatnonzero(self.least_edge_distance(owner, members) < reach)
        if len(near):
            ahead = self._distances_ahead(owner[near])
            least = np.where(take(members, near), ahead, np.inf).min(axis=1)
            to_edges[:, near] = np.where(least < reach[near] - TOUCH, least, np.nan)
        rows = np.flatnonzero(np.isfinite(to_edges).sum(axis=0) >= 3)
        if len(rows):
            extents[:, rows] = self._extents(owner[rows], take(members, rows), reach[rows])
        return FrameTable(to_edges, extents)

    @cached_property
    def _has_holes(self) -> Mask:
        return np.array([site.has_small_holes for site in self.sites], dtype=bool)

    def _distances_ahead(self, owners: Indices) -> Array:
        """By direction, anchor and some sites: how far it is to an edge that way."""
        new = np.unique(owners[np.isnan(self._ahead[0, 0, owners])])
        if len(new):
            direction, anchor, site = np.indices((4, len(self.everyone), len(new))).reshape(3, -1)
            boundaries = Boundaries([self.sites[at].sides for at in new.tolist()])
            start = self.points[:, anchor, new[site]]
            distances = boundaries.rays(
                site, start, take(np.transpose(FRAME_DIRECTIONS), direction)
            )
            self._ahead[..., new] = distances.reshape(4, -1, len(new))
        return take(self._ahead, owners)

    def _extents(self, owner: Indices, members: Mask, reach: Array) -> Array:
        """How far each row's area runs beyond its anchors, on the sides where an edge stops it."""
        limits, is_odd = self._limits(owner, members, reach)
        extents = np.abs(limits - bounds_round(take(self.points, owner), members))
        extents[extents >= reach - TOUCH] = np.nan
        for at in np.flatnonzero(is_odd).tolist():
            its = self.sites[owner[at]].frame_distances(flagged(members, at), reach.item(at))
            extents[:, at] = np.nan
            extents[: len(its.extents), at] = its.extents
        return np.asarray(extents)

    def _limits(self, owner: Indices, members: Mask, reach: Array) -> tuple[Array, Mask]:
        """The rectangle that bounds each row's squares, and where the edges cut them otherwise."""
        inner = bounds_round(take(self.points, owner), members)
        bounds = inner + _OUTWARDS * reach
        is_odd = np.zeros(len(owner), dtype=bool)
        near = np.flatnonzero(self.least_edge_distance(owner, members) < DIAGONAL * reach)
        if not len(near):
            return bounds, is_odd
        sites, number = np.unique(owner[near], return_inverse=True)
        boundaries = Boundaries([self.sites[at].sides for at in sites.tolist()])
        at, side = boundaries.runs.rows_of(number)
        sides = take(boundaries.sides[:5], side)
        is_within = _are_within(sides, take(bounds, near[at]))
        row = near[at[is_within]]
        points = take(self.points, owner[row])
        is_plain = _cut_by_sides(bounds, row, sides[:, is_within], points, take(members, row))
        is_odd[row[~is_plain]] = True
        return np.where(is_odd, inner + _OUTWARDS * reach, bounds), is_odd


def _are_within(sides: Array, bounds: Array) -> Mask:
    """Whether each side's own bounds overlap a rectangle. `sides` has the fields of `Side`."""
    start = sides[:2]
    end = start + sides[2:4] * sides[4]
    overlaps = (np.minimum(start, end) < bounds[2:]) & (np.maximum(start, end) > bounds[:2])
    return np.asarray(overlaps.all(axis=0))


def _cut_by_sides(bounds: Array, row: Indices, sides: Array, points: Array, members: Mask) -> Mask:
    """Cuts the `bounds` of rows by sides, in place. The other arrays are by side.

    Returns whether each side is square to the frame, faces all the members and cuts right across.
    """
    ax, ay, dx, dy, length = sides
    x, y = points[0] - ax, points[1] - ay
    faces_all = ((y * dx - x * dy > 0) | ~members).all(axis=0)
    each = np.arange(len(row))
    along = np.clip((x * dx + y * dy)[members.argmax(axis=0), each], 0, length)
    # The concrete is on a side's left, so one that runs upwards is the right-hand limit.
    is_upright = np.abs(dy) > 0.5
    limit = np.where(is_upright, np.where(dy > 0, 2, 0), np.where(dx > 0, 1, 3))
    place = np.where(is_upright, ax + dx * along, ay + dy * along)
    bounds *= _OUTWARDS
    np.minimum.at(bounds, (limit, row), place * _OUTWARDS[limit, 0])
    bounds *= _OUTWARDS
    corners = (bounds[::2, row] - ax) * dx + (bounds[1::2, row] - ay) * dy
    runs_across = (corners.min(axis=0) >= -TOUCH) & (corners.max(axis=0) <= length + TOUCH)
    return np.asarray((np.abs(dx * dy) <= MAX_SKEW) & faces_all & runs_across)
