"""The region that is nearer to one anchor than to others, by which areas are divided."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.measure.rectangles import Rectangle, corners_of
from bimcheck.model import Point

# Depths within about 2 % of each other are divided by a straight line, not by a vast circle.
_NEARLY_EQUAL_LOG_RATIO = 0.02
# A polygon with this many corners has the area of its circle to within 0.02 %.
_CIRCLE_CORNERS = 192
_UNIT_CIRCLE = (
    np.exp(2j * np.pi * np.arange(_CIRCLE_CORNERS) / _CIRCLE_CORNERS).view(float).reshape(-1, 2)
)


def nearest_region(
    point: Point, others: Sequence[Point], ratio: float, bounds: Rectangle
) -> shapely.Geometry:
    """Where `point` is nearer than all the others, when its distances are divided by `ratio`."""
    if abs(math.log(ratio)) >= _NEARLY_EQUAL_LOG_RATIO:
        return _curved_cell(point, others, ratio, bounds)
    corners = straight_cell(point, others, ratio, bounds)
    if len(corners) < 3:
        return shapely.Polygon()
    return shapely.polygons(corners)


def straight_cell(
    point: Point, others: Sequence[Point], ratio: float, bounds: Rectangle
) -> list[Point]:
    """The corners of the nearest region for a ratio of about 1, whose sides are straight."""
    cell = corners_of(bounds)
    for other in others:
        normal = (point[0] - other[0], point[1] - other[1])
        through = (other[0] + normal[0] / (1 + ratio), other[1] + normal[1] / (1 + ratio))
        cell = _cut_by_line(cell, through, normal)
    return cell


def _cut_by_line(polygon: list[Point], through: Point, normal: Point) -> list[Point]:
    """The part of a convex polygon on the side of a line that its normal points to."""
    heights = [(x - through[0]) * normal[0] + (y - through[1]) * normal[1] for x, y in polygon]
    kept = []
    for i, (point, height) in enumerate(zip(polygon, heights, strict=True)):
        height_before = heights[i - 1]
        if (height > 0) != (height_before > 0):
            x, y = polygon[i - 1]
            share = height_before / (height_before - height)
            kept.append((x + share * (point[0] - x), y + share * (point[1] - y)))
        if height > 0:
            kept.append(point)
    return kept


def _curved_cell(
    point: Point, others: Sequence[Point], ratio: float, bounds: Rectangle
) -> shapely.Geometry:
    """The nearest region for unequal depths.

    Each dividing line is then a circle of Apollonius, round the shallower anchor.
    """
    keeps_inside = ratio < 1
    ratio_squared = ratio**2
    corners = corners_of(bounds)
    cell = shapely.box(*bounds)
    for other in sorted(others, key=lambda other: math.dist(point, other)):
        centre = (
            (point[0] - ratio_squared * other[0]) / (1 - ratio_squared),
            (point[1] - ratio_squared * other[1]) / (1 - ratio_squared),
        )
        radius = ratio * math.dist(point, other) / abs(1 - ratio_squared)
        covers_bounds = all(math.dist(corner, centre) < radius for corner in corners)
        if covers_bounds or _distance_to(bounds, centre) > radius:
            # The circle does not cross the bounds, so it leaves all of the cell or none.
            if covers_bounds != keeps_inside:
                return shapely.Polygon()
            continue
        disc = shapely.polygons(_UNIT_CIRCLE * radius + centre)
        cell = cell & disc if keeps_inside else cell - disc
    return cell


def _distance_to(bounds: Rectangle, point: Point) -> float:
    x0, y0, x1, y1 = bounds
    nearest = (min(max(point[0], x0), x1), min(max(point[1], y0), y1))
    return math.dist(nearest, point)
