"""Projected areas in tension (A_Nc, A_Na).

An anchor's `reach` is half the side of its square: 1.5 hef for breakout, and c_Na for bond.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import shapely

from bimcheck.measure.outline import Side
from bimcheck.measure.rectangles import (
    Rectangle,
    clipped,
    corners_of,
    covered_area,
    square_about,
)
from bimcheck.measure.tolerances import ROUNDING, TOUCH
from bimcheck.model import Point
from bimcheck.support.aliases import alias

# A breakout reaches this far sideways for each unit of its depth (D.5.2.1, D.6.2.1).
CONE_SPREAD = 1.5

# In mm. Polygons are combined on this grid, which closes the hairlines that rounding leaves.
_GRID_DECIMALS = 4
_GRID = 10.0**-_GRID_DECIMALS
# An area that falls short of its bounds by less than this share of itself fills them.
FILL_TOLERANCE = 1e-7
# In radians. A side that is turned from the frame's axes by no more than this is square to them.
MAX_SKEW = 1e-7
# In radians. A side that subtends no more than this is seen end on, and hides nothing.
_MIN_SWEEP = 1e-9
# In reaches: how much of a side casts a shadow each way, and how far. Both clear the square.
_SHADOW_HALF_WIDTH = 2
_SHADOW_LENGTH = 8


class AdjacentGroup(NamedTuple):
    """The anchors of a neighbouring embedment, in this one's frame."""

    name: str
    points: tuple[Point, ...]
    hef: float
    diameter: float
    bounds: Rectangle


@dataclass(frozen=True, eq=False)
class Cone:
    """A projected area, in mm². Plain ones are kept as rectangles, which is much quicker."""

    area: float
    rectangles: tuple[Rectangle, ...] = ()
    # None if the rectangles give the shape.
    polygon: shapely.Geometry | None = None

    @cached_property
    def shape(self) -> shapely.Geometry:
        """The area in plan, in the site's frame."""
        if self.polygon is not None:
            return self.polygon
        if self.box:
            return shapely.polygons(corners_of(self.box))
        return shapely.union_all(shapely.box(*zip(*self.rectangles, strict=True)))

    @cached_property
    def box(self) -> Rectangle | None:
        """The rectangle that the area fills; None if it is not known to be one."""
        if not self.rectangles:
            return None
        lefts, bottoms, rights, tops = zip(*self.rectangles, strict=True)
        bounds = (min(lefts), min(bottoms), max(rights), max(tops))
        x0, y0, x1, y1 = bounds
        if (x1 - x0) * (y1 - y0) < self.area * (1 + FILL_TOLERANCE):
            return bounds
        return None

    # For released check plugins, which knew a cone as a share of a whole one.
    neighbours = ()
    whole = None
    unshared = alias("shape")
    area_alone = alias("area")


def bounds_of(points: Sequence[Point], reach: float) -> Rectangle:
    """The rectangle that holds the points with a reach to spare on each side."""
    xs, ys = zip(*points, strict=True)
    return (min(xs) - reach, min(ys) - reach, max(xs) + reach, max(ys) + reach)


def project(points: Sequence[Point], reach: float, sides: Sequence[Side]) -> Cone:
    """The union of the squares about the points, as far as each anchor can see."""
    bounds = bounds_of(points, reach)
    near = _sides_within(sides, bounds)
    if limits := _rectangular_limits(near, points, bounds):
        squares = [square_about(point, reach) for point in points]
        if near:
            squares = [clipped(square, limits) for square in squares]
        return Cone(area=covered_area(squares), rectangles=tuple(squares))
    views = [(at, tuple(_sides_within(near, square_about(at, reach)))) for at in points]
    polygon = _visible_area(tuple(views), reach)
    return Cone(area=polygon.area, polygon=polygon)


def _sides_within(sides: Sequence[Side], bounds: Rectangle) -> list[Side]:
    """The sides whose own bounds overlap a rectangle."""
    found = []
    x0, y0, x1, y1 = bounds
    for side in sides:
        ax, ay, dx, dy, length, _, _ = side
        bx = ax + dx * length
        by = ay + dy * length
        if (
            (ax < x1 or bx < x1)
            and (ax > x0 or bx > x0)
            and (ay < y1 or by < y1)
            and (ay > y0 or by > y0)
        ):
            found.append(side)
    return found


def _rectangular_limits(
    sides: Sequence[Side], points: Sequence[Point], bounds: Rectangle
) -> Rectangle | None:
    """The bounds cut by the sides; None unless each is square to the frame and cuts across."""
    x0, y0, x1, y1 = bounds
    for side in sides:
        if not _is_square_and_faces_all(side, points):
            return None
        x, y = side.nearest(points[0])
        # The concrete is on a side's left, so one that runs upwards is the right-hand limit.
        if side.dy > 0.5:
            x1 = min(x1, x)
        elif side.dy < -0.5:
            x0 = max(x0, x)
        elif side.dx > 0:
            y0 = max(y0, y)
        else:
            y1 = min(y1, y)
    limits = (x0, y0, x1, y1)
    for side in sides:
        if not _runs_across(side, limits):
            return None
    return limits


def _is_square_and_faces_all(side: Side, points: Sequence[Point]) -> bool:
    if abs(side.dx * side.dy) > MAX_SKEW:
        return False
    return all(side.offset(point)[1] > 0 for point in points)


def _runs_across(side: Side, limits: Rectangle) -> bool:
    """Whether a side that is square to the frame runs the whole length of a rectangle."""
    first, _ = side.offset(limits[:2])
    second, _ = side.offset(limits[2:])
    return min(first, second) >= -TOUCH and max(first, second) <= side.length + TOUCH


# An anchor, or a row of them, is in many sets, and has the same area in most of them.
@lru_cache(maxsize=1024)
def _visible_area(
    views: tuple[tuple[Point, tuple[Side, ...]], ...], reach: float
) -> shapely.Geometry:
    """What some anchors see of their squares. Each comes with the sides that reach into its own."""
    if len(views) == 1:
        [(point, sides)] = views
        return _square_less_shadows(point, reach, sides)
    half = len(views) // 2
    # Their corners are on the grid already, and a union without one is much quicker.
    return shapely.union(_visible_area(views[:half], reach), _visible_area(views[half:], reach))


def _square_less_shadows(point: Point, reach: float, sides: Sequence[Side]) -> shapely.Geometry:
    """An anchor's square, less all that lies behind an edge."""
    square = square_about(point, reach)
    shadows = []
    for side in sides:
        shadow = _shadow(side, point, reach)
        if shadow is not None:
            shadows.append(shadow)
    if not shadows:
        return shapely.box(*(round(limit, _GRID_DECIMALS) for limit in square))
    # Shadows of adjoining sides meet along a ray; the grid closes the hairline between them.
    hidden = _union(shapely.make_valid(shadows))
    return _polygons_of(shapely.difference(shapely.box(*square), hidden, grid_size=_GRID))


def _shadow(side: Side, point: Point, reach: float) -> shapely.Polygon | None:
    """What a side hides from an anchor, out to beyond its square; None if it hides nothing."""
    along, inside = side.offset(point)
    if inside <= ROUNDING:
        return None
    start = side.at(max(0.0, along - _SHADOW_HALF_WIDTH * reach))
    end = side.at(min(side.length, along + _SHADOW_HALF_WIDTH * reach))
    x, y = point
    start_angle = math.atan2(start[1] - y, start[0] - x)
    end_angle = math.atan2(end[1] - y, end[0] - x)
    sweep = (end_angle - start_angle) % math.tau
    if not _MIN_SWEEP < sweep < math.pi:
        return None
    length = _SHADOW_LENGTH * reach
    angles = [start_angle + sweep * share for share in (0, 0.5, 1)]
    far_corners = [(x + length * math.cos(angle), y + length * math.sin(angle)) for angle in angles]
    return shapely.Polygon([end, start, *far_corners])


def _polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """A shape without the stray lines and points that combining polygons can leave."""
    if shape.geom_type.endswith("Polygon"):
        return shape
    return shapely.MultiPolygon(
        [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"]
    )


def _union(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    polygons = [_polygons_of(shape) for shape in shapes]
    return _polygons_of(shapely.union_all(polygons, grid_size=_GRID))
