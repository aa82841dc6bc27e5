"""A plan region's boundary, and the part of it that an embedment can see."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from bimcheck.model import Array, Indices, Point
from bimcheck.model.shapes import ENDLESS

# An outline with more sides than this is searched near the embedment and along rays beyond.
_FEW_SIDES = 64
_RAYS = np.exp(2j * np.pi * np.arange(32) / 32)


class Side(NamedTuple):
    """A stretch of boundary with the concrete on its left."""

    ax: float
    ay: float
    # The unit vector from a to b, and the distance.
    dx: float
    dy: float
    length: float
    # How the boundary turns at a and at b: left at a corner of the concrete, right at an opening's.
    turn_a: float
    turn_b: float

    def offset(self, point: Point) -> tuple[float, float]:
        """How far a point is along the side, and how far inside its line."""
        x, y = point[0] - self.ax, point[1] - self.ay
        return x * self.dx + y * self.dy, y * self.dx - x * self.dy

    def place(self, point: Point) -> float:
        """How far a point is in the side's direction, from the frame's origin."""
        return point[0] * self.dx + point[1] * self.dy

    def at(self, distance: float) -> Point:
        return (self.ax + self.dx * distance, self.ay + self.dy * distance)

    def nearest(self, point: Point) -> Point:
        ax, ay, dx, dy, length, _, _ = self
        along = (point[0] - ax) * dx + (point[1] - ay) * dy
        along = 0.0 if along < 0 else length if along > length else along
        return (ax + dx * along, ay + dy * along)


class Outline:
    def __init__(self, shape: shapely.Geometry) -> None:
        parts = [p for p in shapely.get_parts(shapely.get_parts(shape)) if p.geom_type == "Polygon"]
        self.shape = shapely.orient_polygons(shapely.MultiPolygon(parts).simplify(0.05))
        shapely.prepare(self.shape)
        rows = [np.empty((0, 5), dtype=complex)]
        for ring in shapely.get_rings(shapely.get_parts(self.shape)):
            a = shapely.get_coordinates(ring)[:-1] @ (1, 1j)
            run = np.roll(a, -1) - a
            turn = np.angle(run / np.roll(run, 1))
            rows.append(
                np.column_stack([a, run / np.abs(run), np.abs(run), turn, np.roll(turn, -1)])
            )
        self._sides = np.vstack(rows)

    def contains(self, points: Sequence[Point]) -> list[bool]:
        return list(shapely.contains_xy(self.shape, points).tolist())

    @cached_property
    def _tree(self) -> shapely.STRtree:
        a, direction, length = self._sides[:, :3].T
        return shapely.STRtree(
            shapely.linestrings(_pairs(np.column_stack([a, a + direction * length])))
        )

    def sides_around(self, origin: Point, angle: float, reach: float) -> list[Side]:
        """The sides that may matter at a place, in a frame turned by an angle about it."""
        centre, turn = complex(*origin), complex(math.cos(angle), -math.sin(angle))
        sides = self._sides
        if len(sides) > _FEW_SIDES:
            near = self._tree.query(shapely.Point(origin), predicate="dwithin", distance=reach)
            sides = sides[np.union1d(near, self._first_hits(centre, _RAYS / turn, reach))]
        found = []
        for a, direction, length, turn_a, turn_b in sides.tolist():
            a, direction = (a - centre) * turn, direction * turn
            side = Side(
                a.real,
                a.imag,
                direction.real,
                direction.imag,
                length.real,
                turn_a.real,
                turn_b.real,
            )
            if math.hypot(*side.nearest((0.0, 0.0))) < ENDLESS / 2:
                found.append(side)
        return found

    def _first_hits(self, centre: complex, rays: NDArray[np.complex128], reach: float) -> Indices:
        found = []
        while len(rays) and reach < ENDLESS:
            reach *= 4
            ends = np.column_stack([np.full(len(rays), centre), centre + rays * reach])
            ray, side = self._tree.query(shapely.linestrings(_pairs(ends)), predicate="intersects")
            a, direction = self._sides[side, :2].T
            closing = (rays[ray] * direction.conj()).imag
            distance = ((a - centre) * direction.conj()).imag / np.where(
                closing == 0, 1e-12, closing
            )
            order = np.lexsort((distance, ray))
            hit, first = np.unique(ray[order], return_index=True)
            found += side[order][first].tolist()
            rays = np.delete(rays, hit)
        return np.array(found, dtype=np.intp)


def _pairs(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def distance_along(sides: Sequence[Side], start: Point, direction: Point) -> float:
    """How far a ray runs before it leaves the concrete."""
    (x, y), (ux, uy) = start, direction
    least = math.inf
    for ax, ay, dx, dy, length, _, _ in sides:
        closing = ux * dy - uy * dx
        if closing > 1e-9:
            distance = ((y - ay) * dx - (x - ax) * dy) / closing
            if 0 <= distance < least:
                along = (x + ux * distance - ax) * dx + (y + uy * distance - ay) * dy
                if -1e-6 <= along <= length + 1e-6:
                    least = distance
    return least


def _in_sight(sides: Sequence[Side], start: Point, end: Point) -> bool:
    distance = math.dist(start, end)
    if distance < 1e-6:
        return True
    direction = ((end[0] - start[0]) / distance, (end[1] - start[1]) / distance)
    return distance_along(sides, start, direction) > distance - 0.1


def sees(sides: Sequence[Side], point: Point, side: Side) -> bool:
    """Whether a side is in sight, ahead or at about 45°, so that a sleeve cannot hide it."""
    foot = side.nearest(point)
    if _in_sight(sides, point, foot):
        return True
    along, distance = side.offset(foot)[0], math.dist(point, foot)
    # Neither ray may graze a corner, or rounding would decide.
    inset = min(1.0, side.length / 2)
    ends = {
        min(max(along + slope * distance, inset), side.length - inset) for slope in (0.97, -0.97)
    }
    return any(_in_sight(sides, point, side.at(end)) for end in ends)
