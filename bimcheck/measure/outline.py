"""A plan region's boundary, and the part of it that an embedment can see."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from bimcheck.measure.tolerances import NO_SLOPE, ROUNDING, SHORT_OF_SURFACE
from bimcheck.model import Array, Indices, Mask, Point
from bimcheck.model.shapes import ENDLESS
from bimcheck.support.columns import figures_by_row

# Points and directions in plan, as x + iy, so that a turn is a multiplication.
_Complex = NDArray[np.complex128]

# In mm. A kink smaller than this comes from meshing, and is no corner.
_STRAIGHTNESS = 0.05
# An outline with more sides than this is searched near the embedment and along rays beyond.
_FEW_SIDES = 64
_RAY_COUNT = 32
_RAYS = np.exp(2j * np.pi * np.arange(_RAY_COUNT) / _RAY_COUNT)
# A ray that meets nothing is tried again this many times as long.
_RAY_GROWTH = 4
# Stands in for the slope of a ray that runs along a side, to avoid dividing by zero.
_MIN_DIVISOR = 1e-12
# A slanting line of sight is just under 45°, and ends this many mm short of a side's end.
# It must not graze a corner, or rounding would decide what is seen.
_SIGHT_SLOPE = 0.97
_SIGHT_INSET = 1.0


class Side(NamedTuple):
    """A straight stretch of boundary from a to b, with the concrete on its left."""

    ax: float
    ay: float
    # The unit vector from a to b, and the distance.
    dx: float
    dy: float
    length: float
    # How the boundary turns at a and at b, in radians.
    # Positive is left, at a corner of the concrete; negative is right, at an opening's.
    turn_a: float
    turn_b: float

    def offset(self, point: Point) -> tuple[float, float]:
        """How far a point is along the side, and how far inside its line."""
        x = point[0] - self.ax
        y = point[1] - self.ay
        return x * self.dx + y * self.dy, y * self.dx - x * self.dy

    def place(self, point: Point) -> float:
        """How far a point is in the side's direction, from the frame's origin."""
        return point[0] * self.dx + point[1] * self.dy

    def at(self, distance: float) -> Point:
        """The point on the side's line at a distance from a."""
        return (self.ax + self.dx * distance, self.ay + self.dy * distance)

    def nearest(self, point: Point) -> Point:
        """The point of the side, between its ends, that is nearest to another."""
        ax, ay, dx, dy, length, _, _ = self
        along = (point[0] - ax) * dx + (point[1] - ay) * dy
        if along < 0:
            along = 0.0
        elif along > length:
            along = length
        return (ax + dx * along, ay + dy * along)


class TabledSides(list[Side]):
    """A list of sides that keeps the table that it came from, by field of `Side` and side."""

    __slots__ = ("table",)

    def __init__(self, sides: Iterable[Side], table: Array) -> None:
        self.extend(sides)
        self.table = table


def side_table(lists: Sequence[Sequence[Side]]) -> Array:
    """The sides of some lists, one list after another, by field of `Side` and side."""
    tables = [
        each.table if isinstance(each, TabledSides) else figures_by_row(each, len(Side._fields))
        for each in lists
    ]
    return np.concatenate([np.empty((len(Side._fields), 0)), *tables], axis=1)


def as_sides(table: Array) -> list[Side]:
    """The sides of a table by field of `Side` and side."""
    # This is `Side._make`, without a call into Python for each.
    return list(map(partial(tuple.__new__, Side), table.T.tolist()))


def offsets_from(sides: Array, points: Array) -> tuple[Array, Array]:
    """`Side.offset` for a table by field of `Side` and side. `points` are by axis, then any."""
    ax, ay, dx, dy = sides[:4]
    x = points[0] - ax
    y = points[1] - ay
    return x * dx + y * dy, y * dx - x * dy


def nearest_on(sides: Array, points: Array) -> Array:
    """`Side.nearest` for a table by field of `Side` and side. Points are by axis, then any."""
    ax, ay, dx, dy, length = sides[:5]
    along = np.minimum(np.maximum((points[0] - ax) * dx + (points[1] - ay) * dy, 0.0), length)
    return np.array([ax + dx * along, ay + dy * along])


def in_frames(sides: Array, frames: Array) -> tuple[Array, Mask]:
    """A table of sides moved from their face into frames on it, and which of them are real.

    `frames` has, for each side, the x and y of an origin and the cosine and sine of a turn. A side
    is not real if it only closes concrete that is taken as endless.
    """
    origin_x, origin_y, cos, sin = frames
    # The start, and then the direction.
    x = np.array([sides[0] - origin_x, sides[2]])
    y = np.array([sides[1] - origin_y, sides[3]])
    moved = sides.copy()
    moved[0:4:2] = x * cos + y * sin
    moved[1:4:2] = y * cos - x * sin
    return moved, np.hypot(*nearest_on(moved, np.zeros((2, 1)))) < ENDLESS / 2


class Outline:
    """A plan region in the frame of its face, with its boundary as straight sides."""

    def __init__(self, shape: shapely.Geometry) -> None:
        polygons = _polygons_in(shape)
        region = shapely.multipolygons(polygons) if polygons else shapely.MultiPolygon()
        self.shape = shapely.orient_polygons(shapely.simplify(region, _STRAIGHTNESS))
        shapely.prepare(self.shape)
        self._table, self._ring_starts = _sides_of(self.shape)

    def contains(self, points: Sequence[Point]) -> list[bool]:
        """Whether each point is inside the region."""
        x, y = figures_by_row(points, 2)
        return list(shapely.contains_xy(self.shape, x, y).tolist())

    def least_ring_span(self) -> float:
        """The least, over the outlines and holes, of the longer side of their bounds."""
        if not len(self._ring_starts):
            return math.inf
        low = np.minimum.reduceat(self._table[:2], self._ring_starts, axis=1)
        high = np.maximum.reduceat(self._table[:2], self._ring_starts, axis=1)
        return float((high - low).max(axis=0).min())

    @cached_property
    def _lines(self) -> _Complex:
        """The start of each side, and its direction."""
        return np.asarray(self._table[0:4:2] + 1j * self._table[1:4:2])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        start, direction = self._lines
        return shapely.STRtree(_segments(start, start + direction * self._table[4]))

    def sides_around(self, origin: Point, angle: float, reach: float) -> list[Side]:
        """The sides that may matter at a place, in a frame turned by an angle about it."""
        frame = np.array([*origin, math.cos(angle), math.sin(angle)])
        table, is_real = in_frames(self.table_around(origin, angle, reach), frame[:, None])
        return as_sides(table[:, is_real])

    def table_around(self, origin: Point, angle: float, reach: float) -> Array:
        """The sides that may matter to a frame at a place and angle, by field of `Side` and side.

        They stay in the frame of the face.
        """
        side_count = self._table.shape[1]
        if side_count <= _FEW_SIDES:
            return self._table
        rays = _RAYS / complex(math.cos(angle), -math.sin(angle))
        matters = np.zeros(side_count, dtype=bool)
        matters[self._tree.query(shapely.Point(origin), predicate="dwithin", distance=reach)] = True
        matters[self._first_hits(complex(*origin), rays, reach)] = True
        return self._table[:, matters]

    def _first_hits(self, centre: complex, rays: _Complex, reach: float) -> Indices:
        """The first side that each ray from a centre meets."""
        found = []
        while len(rays) and reach < ENDLESS:
            reach *= _RAY_GROWTH
            lines = _segments(np.full(len(rays), centre), centre + rays * reach)
            ray, side = self._tree.query(lines, predicate="intersects")
            start, direction = self._lines[:, side]
            closing = (rays[ray] * direction.conj()).imag
            closing = np.where(closing == 0, _MIN_DIVISOR, closing)
            distance = ((start - centre) * direction.conj()).imag / closing
            order = np.lexsort((distance, ray))
            rays_that_hit, first = np.unique(ray[order], return_index=True)
            found += side[order][first].tolist()
            rays = np.delete(rays, rays_that_hit)
        return np.array(found, dtype=np.intp)


def _polygons_in(shape: shapely.Geometry) -> list[shapely.Polygon]:
    if isinstance(shape, shapely.Polygon):
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in _polygons_in(part)]


def _sides_of(shape: shapely.Geometry) -> tuple[Array, Indices]:
    """The sides of all a shape's rings, by field of `Side` and side, and each ring's first."""
    # shapely refuses an empty list, but takes None for a missing shape.
    rings = shapely.get_rings(_polygons_in(shape) or None)
    coordinates, ring = shapely.get_coordinates(rings, return_index=True)
    corners = coordinates @ (1, 1j)
    # A ring's first corner is repeated at its end.
    at = np.flatnonzero(ring[1:] == ring[:-1])
    start = corners[at]
    run = corners[at + 1] - start
    counts = np.bincount(ring[at])
    ends = counts.cumsum()
    firsts = ends - counts
    before = np.arange(len(at)) - 1
    before[firsts] = ends - 1
    turn_a = np.angle(run / run[before])
    turn_b = np.empty_like(turn_a)
    turn_b[before] = turn_a
    length = np.abs(run)
    direction = run / length
    table = [start.real, start.imag, direction.real, direction.imag, length, turn_a, turn_b]
    return np.array(table), firsts


def _segments(starts: _Complex, ends: _Complex) -> object:
    """A shapely line from each start to its end."""
    points = np.column_stack([starts, ends])
    return shapely.linestrings(np.stack([points.real, points.imag], axis=-1))


def distance_along(sides: Sequence[Side], start: Point, direction: Point) -> float:
    """How far a ray runs before it leaves the concrete; infinite if it never does."""
    x, y = start
    ux, uy = direction
    least = math.inf
    for ax, ay, dx, dy, length, _, _ in sides:
        closing = ux * dy - uy * dx
        if closing > NO_SLOPE:
            distance = ((y - ay) * dx - (x - ax) * dy) / closing
            if 0 <= distance < least:
                along = (x + ux * distance - ax) * dx + (y + uy * distance - ay) * dy
                if -ROUNDING <= along <= length + ROUNDING:
                    least = distance
    return least


def _in_sight(sides: Sequence[Side], start: Point, end: Point) -> bool:
    """Whether the line between two points stays in the concrete."""
    distance = math.dist(start, end)
    if distance < ROUNDING:
        return True
    direction = ((end[0] - start[0]) / distance, (end[1] - start[1]) / distance)
    return distance_along(sides, start, direction) > distance - SHORT_OF_SURFACE


def sees(sides: Sequence[Side], point: Point, side: Side) -> bool:
    """Whether a side is in sight, ahead or at about 45°, so that a sleeve cannot hide it."""
    foot = side.nearest(point)
    if _in_sight(sides, point, foot):
        return True
    along, _ = side.offset(foot)
    distance = math.dist(point, foot)
    inset = min(_SIGHT_INSET, side.length / 2)
    targets = {
        min(max(along + slope * distance, inset), side.length - inset)
        for slope in (_SIGHT_SLOPE, -_SIGHT_SLOPE)
    }
    return any(_in_sight(sides, point, side.at(target)) for target in targets)
