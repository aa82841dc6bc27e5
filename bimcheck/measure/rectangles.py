"""Arithmetic on rectangles that are square to the frame, which is far quicker than shapely's."""

import itertools
import math
from collections.abc import Sequence

from bimcheck.measure.tolerances import CLIP_MARGIN
from bimcheck.model import Point

# Left, bottom, right and top.
Rectangle = tuple[float, float, float, float]

# In mm. Anchors in one row differ by rounding, which leaves strips narrower than this.
_MIN_STRIP_WIDTH = 1e-9


def corners_of(rectangle: Rectangle) -> list[Point]:
    """The four corners, anticlockwise from the lower left."""
    x0, y0, x1, y1 = rectangle
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def square_about(point: Point, reach: float) -> Rectangle:
    """The square that reaches a distance to each side of a point."""
    return (point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach)


def clipping_box(bounds: Rectangle) -> Rectangle:
    """A rectangle just larger than a shape's bounds, to which other shapes can be cut down."""
    x0, y0, x1, y1 = bounds
    return (x0 - CLIP_MARGIN, y0 - CLIP_MARGIN, x1 + CLIP_MARGIN, y1 + CLIP_MARGIN)


def clipped(rectangle: Rectangle, limits: Rectangle) -> Rectangle:
    """The part of a rectangle that is within another."""
    return (
        max(rectangle[0], limits[0]),
        max(rectangle[1], limits[1]),
        min(rectangle[2], limits[2]),
        min(rectangle[3], limits[3]),
    )


def covered_length(intervals: Sequence[tuple[float, float]]) -> float:
    """The length that the intervals cover, with overlaps counted once."""
    total = 0.0
    reached = -math.inf
    for low, high in sorted(intervals):
        if high > reached:
            total += high - max(low, reached)
            reached = high
    return total


def covered_area(rectangles: Sequence[Rectangle]) -> float:
    """The area that the rectangles cover, with overlaps counted once."""
    cuts = sorted({x for rectangle in rectangles for x in rectangle[::2]})
    strip_areas = []
    for left, right in itertools.pairwise(cuts):
        if right - left > _MIN_STRIP_WIDTH:
            heights = [(y0, y1) for x0, y0, x1, y1 in rectangles if x0 <= left and x1 >= right]
            strip_areas.append((right - left) * covered_length(heights))
    return sum(strip_areas)
