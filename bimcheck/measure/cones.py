"""Projected areas in tension (A_Nc, A_Na), and their shares between neighbours."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.measure.outline import Side
from bimcheck.model import Point

Rectangle = tuple[float, float, float, float]
_TOUCH = 1e-3
_GRID = 1e-4
_CIRCLE = np.exp(2j * np.pi * np.arange(192) / 192).view(float).reshape(-1, 2)


class AdjacentGroup(NamedTuple):
    """A neighbouring embedment on the same face, in this one's frame."""

    name: str
    points: tuple[Point, ...]
    hef: float
    diameter: float
    bounds: Rectangle


@dataclass(frozen=True, eq=False)
class Cone:
    """A projected area. Plain ones are kept as rectangles, which is much quicker."""

    area: float
    rectangles: tuple[Rectangle, ...] = ()
    polygon: shapely.Geometry | None = None
    neighbours: tuple[str, ...] = ()
    # The same area before the neighbours took their shares.
    whole: "Cone | None" = None

    @property
    def area_alone(self) -> float:
        return (self.whole or self).area

    @property
    def unshared(self) -> shapely.Geometry:
        return (self.whole or self).shape

    @cached_property
    def shape(self) -> shapely.Geometry:
        if self.polygon is not None:
            return self.polygon
        if self.box:
            return shapely.polygons(_corners(self.box))
        return shapely.union_all(shapely.box(*zip(*self.rectangles, strict=True)))

    @cached_property
    def box(self) -> Rectangle | None:
        """The rectangle that the area fills, if it is one."""
        if not self.rectangles:
            return None
        lefts, bottoms, rights, tops = zip(*self.rectangles, strict=True)
        x0, y0, x1, y1 = min(lefts), min(bottoms), max(rights), max(tops)
        return (x0, y0, x1, y1) if (x1 - x0) * (y1 - y0) < self.area * (1 + 1e-7) else None


def _corners(box: Rectangle) -> list[Point]:
    x0, y0, x1, y1 = box
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def _square(point: Point, reach: float) -> Rectangle:
    return (point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach)


def bounds_of(points: Sequence[Point], reach: float) -> Rectangle:
    xs, ys = zip(*points, strict=True)
    return (min(xs) - reach, min(ys) - reach, max(xs) + reach, max(ys) + reach)


def _clipped(a: Rectangle, b: Rectangle) -> Rectangle:
    return (max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3]))


def covered_length(intervals: Sequence[tuple[float, float]]) -> float:
    total, reached = 0.0, -math.inf
    for low, high in sorted(intervals):
        if high > reached:
            total += high - max(low, reached)
            reached = high
    return total


def _union_area(rectangles: Sequence[Rectangle]) -> float:
    xs = sorted({x for rectangle in rectangles for x in rectangle[::2]})
    return sum(
        (right - left)
        * covered_length([r[1::2] for r in rectangles if r[0] <= left and r[2] >= right])
        for left, right in itertools.pairwise(xs)
        # Anchors in one row differ by rounding, which leaves strips of no width.
        if right - left > 1e-9
    )


def _sides_within(sides: Sequence[Side], bounds: Rectangle) -> list[Side]:
    found = []
    x0, y0, x1, y1 = bounds
    for side in sides:
        ax, ay, dx, dy, length, _, _ = side
        bx, by = ax + dx * length, ay + dy * length
        if (
            (ax < x1 or bx < x1)
            and (ax > x0 or bx > x0)
            and (ay < y1 or by < y1)
            and (ay > y0 or by > y0)
        ):
            found.append(side)
    return found


def _plain_limits(
    sides: Sequence[Side], points: Sequence[Point], bounds: Rectangle
) -> Rectangle | None:
    """The bounds cut by the sides, if they are square to the frame and each cuts right across."""
    limits = list(bounds)
    for side in sides:
        if abs(side.dx * side.dy) > 1e-7 or any(side.offset(point)[1] <= 0 for point in points):
            return None
        x, y = side.nearest(points[0])
        if abs(side.dy) > 0.5:
            limits[2 if side.dy > 0 else 0] = (
                min(limits[2], x) if side.dy > 0 else max(limits[0], x)
            )
        else:
            limits[1 if side.dx > 0 else 3] = (
                max(limits[1], y) if side.dx > 0 else min(limits[3], y)
            )
    x0, y0, x1, y1 = limits
    for side in sides:
        ends = [side.offset(corner)[0] for corner in ((x0, y0), (x1, y1))]
        if min(ends) < -_TOUCH or max(ends) > side.length + _TOUCH:
            return None
    return (x0, y0, x1, y1)


def _seen_from(point: Point, reach: float, sides: Sequence[Side]) -> shapely.Geometry:
    """An anchor's square, less all that lies behind an edge."""
    square = _square(point, reach)
    shadows = []
    for side in _sides_within(sides, square):
        along, inside = side.offset(point)
        if inside > 1e-6:
            a, b = (
                side.at(max(0.0, along - 2 * reach)),
                side.at(min(side.length, along + 2 * reach)),
            )
            angles = [math.atan2(y - point[1], x - point[0]) for x, y in (a, b)]
            sweep = (angles[1] - angles[0]) % math.tau
            far = [
                (point[0] + 8 * reach * math.cos(angle), point[1] + 8 * reach * math.sin(angle))
                for angle in (angles[0] + sweep * share for share in (0, 0.5, 1))
            ]
            if 1e-9 < sweep < math.pi:
                shadows.append(shapely.Polygon([b, a, *far]))
    shape = shapely.box(*square)
    if not shadows:
        return shape
    # Shadows of adjoining sides meet along a ray; the grid closes the hairline between them.
    return _polygons(
        shapely.difference(shape, _union(shapely.make_valid(shadows)), grid_size=_GRID)
    )


def project(points: Sequence[Point], reach: float, sides: Sequence[Side]) -> Cone:
    """The union of the squares about the points, as far as each anchor can see."""
    bounds = bounds_of(points, reach)
    near = _sides_within(sides, bounds)
    if limits := _plain_limits(near, points, bounds):
        rectangles = tuple([_square(point, reach) for point in points])
        if near:
            rectangles = tuple([_clipped(each, limits) for each in rectangles])
        return Cone(_union_area(rectangles), rectangles)
    polygon = _union([_seen_from(point, reach, near) for point in points])
    return Cone(polygon.area, polygon=polygon)


def may_overlap(bounds: Rectangle, adjacent: AdjacentGroup, its_reach: float) -> bool:
    x0, y0, x1, y1 = adjacent.bounds
    reach = its_reach - _TOUCH
    return (
        x0 - reach < bounds[2]
        and x1 + reach > bounds[0]
        and y0 - reach < bounds[3]
        and y1 + reach > bounds[1]
    )


def _half_plane(polygon: list[Point], through: Point, normal: Point) -> list[Point]:
    """The part of a convex polygon on the side of a line that its normal points to."""
    heights = [(x - through[0]) * normal[0] + (y - through[1]) * normal[1] for x, y in polygon]
    kept = []
    for i, (point, height) in enumerate(zip(polygon, heights, strict=True)):
        before, height_before = polygon[i - 1], heights[i - 1]
        if (height > 0) != (height_before > 0):
            share = height_before / (height_before - height)
            kept.append(
                (
                    before[0] + share * (point[0] - before[0]),
                    before[1] + share * (point[1] - before[1]),
                )
            )
        if height > 0:
            kept.append(point)
    return kept


def _cell(point: Point, others: Sequence[Point], ratio: float, bounds: Rectangle) -> list[Point]:
    cell = _corners(bounds)
    for other in others:
        normal = (point[0] - other[0], point[1] - other[1])
        through = (other[0] + normal[0] / (1 + ratio), other[1] + normal[1] / (1 + ratio))
        cell = _half_plane(cell, through, normal)
    return cell


def _nearest_to(
    point: Point, others: Sequence[Point], ratio: float, bounds: Rectangle
) -> shapely.Geometry:
    """Where `point` is nearer than all the others, when its distances are divided by `ratio`."""
    if abs(math.log(ratio)) < 0.02:
        cell = _cell(point, others, ratio, bounds)
        return shapely.polygons(cell) if len(cell) > 2 else shapely.Polygon()
    # Unequal depths make the dividing line a circle of Apollonius, round the shallower anchor.
    shape, square, corners = shapely.box(*bounds), ratio**2, _corners(bounds)
    for other in sorted(others, key=lambda other: math.dist(point, other)):
        centre = [(p - square * q) / (1 - square) for p, q in zip(point, other, strict=True)]
        radius = ratio * math.dist(point, other) / abs(1 - square)
        nearest = [min(max(centre[i], bounds[i]), bounds[i + 2]) for i in (0, 1)]
        covers = all(math.dist(corner, centre) < radius for corner in corners)
        if covers or math.dist(nearest, centre) > radius:
            if covers != (ratio < 1):
                return shapely.Polygon()
            continue
        disc = shapely.polygons(_CIRCLE * radius + centre)
        shape = shape & disc if ratio < 1 else shape - disc
    return shape


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    if shape.geom_type.endswith("Polygon"):
        return shape
    return shapely.MultiPolygon(
        [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"]
    )


def _union(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    return _polygons(shapely.union_all([_polygons(shape) for shape in shapes], grid_size=_GRID))


def shared(
    cone: Cone,
    points: Sequence[Point],
    hef: float,
    adjacent_groups: Sequence[tuple[AdjacentGroup, shapely.Geometry]],
) -> Cone:
    """The cone less the overlaps that are nearer to a neighbour's anchor, in units of hef."""
    shape = whole = cone.shape
    names = []
    for adjacent, its_area in adjacent_groups:
        if whole.intersects(its_area) and (overlap := whole & its_area).area > 1:
            names.append(adjacent.name)
            x0, y0, x1, y1 = overlap.bounds
            bounds = (x0 - 1, y0 - 1, x1 + 1, y1 + 1)
            cells = [_nearest_to(p, points, adjacent.hef / hef, bounds) for p in adjacent.points]
            # Cells meet along lines that rounding has parted; the grid joins them again.
            taken = shapely.intersection(its_area, _union(cells), grid_size=_GRID)
            shape = _polygons(shapely.difference(shape, _polygons(taken), grid_size=_GRID))
    if not names:
        return cone
    return Cone(max(shape.area, 1.0), polygon=shape, neighbours=tuple(names), whole=cone)


def share_of(cone: Cone, point: Point, others: Sequence[Point]) -> float:
    """The part of a group's area that is nearest to one of its anchors."""
    if cone.box:
        cell = _cell(point, others, 1.0, cone.box)
        return max(
            sum(a[0] * b[1] - a[1] * b[0] for a, b in itertools.pairwise(cell + cell[:1])) / 2, 1.0
        )
    shape = cone.shape
    return max(float((shape & _nearest_to(point, others, 1.0, shape.bounds)).area), 1.0)
