"""The region that is nearer to one anchor than to others, by which areas are divided."""

from collections.abc import Sequence

from bimcheck.measure.rectangles import Rectangle, corners_of
from bimcheck.model import Point


def nearest_cell(point: Point, others: Sequence[Point], bounds: Rectangle) -> list[Point]:
    """The corners of the part of a rectangle that is nearer to `point` than to all the others."""
    cell = corners_of(bounds)
    for other in others:
        normal = (point[0] - other[0], point[1] - other[1])
        through = (other[0] + normal[0] / 2, other[1] + normal[1] / 2)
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
