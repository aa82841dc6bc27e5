"""An embedment's two frames: the local axes of its loads, and the rows of its anchors."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.model import Array, Plate, Point, Ring, Vector
from bimcheck.model.vectors import along, cross, dot, mean, scaled, sides_of, turned, unit

# Anchors this nearly in line are in one row.
ROW_TOLERANCE = 2.0
_QUARTER = math.pi / 2


class Frame(NamedTuple):
    origin: Vector
    x_axis: Vector
    y_axis: Vector
    normal: Vector

    @property
    def matrix(self) -> Array:
        return np.array(self[1:])

    def direction(self, vector: Vector) -> Point:
        return (dot(vector, self.x_axis), dot(vector, self.y_axis))

    def place(self, point: Vector) -> Point:
        (ox, oy, oz), (ax, ay, az), (bx, by, bz), _ = self
        x, y, z = point[0] - ox, point[1] - oy, point[2] - oz
        return (x * ax + y * ay + z * az, x * bx + y * by + z * bz)

    def vector(self, direction: Point) -> Vector:
        return along(scaled(self.x_axis, direction[0]), self.y_axis, direction[1])

    def turned(self, angle: float) -> "Frame":
        x_axis = self.vector((math.cos(angle), math.sin(angle)))
        return Frame(self.origin, x_axis, cross(self.normal, x_axis), self.normal)


def square_angle(angle: float) -> float:
    """The angle, less whole quarter turns, within 45° of zero; a tie is positive."""
    return _QUARTER / 2 + 1e-6 - (_QUARTER / 2 + 1e-6 - angle) % _QUARTER


def rows_of(values: Sequence[float], members: Iterable[int]) -> list[tuple[int, ...]]:
    """The members in groups of about equal value, in rising order."""
    rows: list[list[int]] = []
    for member in sorted(members, key=values.__getitem__):
        if rows and values[member] - values[rows[-1][0]] <= ROW_TOLERANCE:
            rows[-1].append(member)
        else:
            rows.append([member])
    return [tuple(sorted(row)) for row in rows]


def _lines(points: Sequence[Point], angle: float) -> tuple[int, int]:
    xs, ys = zip(*(turned(point, -angle) for point in points), strict=True)
    return len(rows_of(xs, range(len(xs)))), len(rows_of(ys, range(len(ys))))


@lru_cache(maxsize=4096)
def row_angles(points: tuple[Point, ...], plate_angle: float | None) -> tuple[float, ...]:
    """The directions that line the anchors up best. Several tie on a circle; one anchor has
    none.
    """
    count = len(points)
    if count < 2:
        return ()
    if plate_angle is not None and math.prod(_lines(points, plate_angle)) == count:
        return (plate_angle,)
    angles = {}
    for a in points:
        for b in sorted(points, key=lambda b: math.dist(a, b))[1:5]:
            angle = square_angle(math.atan2(b[1] - a[1], b[0] - a[0]))
            angles[round(angle, 3)] = angle
    lines = {angle: _lines(points, angle) for angle in angles.values()}
    fewest = min(map(sum, lines.values()))
    best = [angle for angle, counts in lines.items() if sum(counts) == fewest]
    if plate_angle is None:
        return tuple(sorted(best, key=lambda angle: (round(abs(angle), 5), -angle)))
    grid = count >= 0.75 * math.prod(lines[best[0]])
    if not grid and sum(_lines(points, plate_angle)) < 2 * count:
        return (plate_angle,)
    return (min(best, key=lambda angle: abs(square_angle(angle - plate_angle))),)


@lru_cache(maxsize=4096)
def _edge_direction(ring: Ring) -> Point | None:
    """The direction in which most of an outline runs, either way or across; None if it is round."""
    sides = [(math.atan2(b[1] - a[1], b[0] - a[0]), math.dist(a, b)) for a, b in sides_of(ring)]

    def support(side: tuple[float, float]) -> float:
        return sum(length for angle, length in sides if abs(square_angle(angle - side[0])) < 0.002)

    best = max(sides, key=lambda side: (round(support(side), 1), side[1]))
    if support(best) <= 0.501 * sum(length for _, length in sides) and len(ring) > 4:
        return None
    return (math.cos(best[0]), math.sin(best[0]))


def plate_angle(plate: Plate | None, frame: Frame) -> float | None:
    if not plate or not (edge := _edge_direction(plate.rings[0])):
        return None
    x, y = frame.direction(along(scaled(plate.x_axis, edge[0]), plate.y_axis, edge[1]))
    return round(square_angle(math.atan2(y, x)), 9)


def rounded_points(modelled: ModelledEmbedment, frame: Frame) -> tuple[Point, ...]:
    points = (frame.place(shank.point) for shank in modelled.shanks)
    return tuple((round(x, 5), round(y, 5)) for x, y in points)


def is_wall(normal: Vector) -> bool:
    return abs(normal[2]) < math.sqrt(0.5) - 1e-6


def local_axes(modelled: ModelledEmbedment) -> Frame:
    """The axes of the loads, at the centroid of the anchors; docs/loads.md gives the rule."""
    normal = modelled.normal
    if is_wall(normal):
        x_axis = unit(cross((0.0, 0.0, 1.0), normal))
    else:
        x_axis = unit(along((1.0, 0.0, 0.0), normal, -normal[0]))
    frame = Frame(
        mean([shank.point for shank in modelled.shanks]), x_axis, cross(normal, x_axis), normal
    )
    angle = plate_angle(modelled.plate, frame)
    if angle is None:
        angle = next(itertools.chain(row_angles(rounded_points(modelled, frame), None), [0.0]))
    # Seen from below, the turn towards +Y is clockwise.
    if normal[2] < 0 and not is_wall(normal):
        angle = -square_angle(-angle)
    return frame.turned(angle)
