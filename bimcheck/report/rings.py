"""Reads the rings of a shape, for drawing it."""

import shapely

from bimcheck.model import Point


def rings_of(shape: shapely.Geometry) -> list[list[Point]]:
    """The outer and inner rings of every polygon in a shape."""
    if isinstance(shape, shapely.Polygon):
        points = shapely.get_coordinates(shape).tolist()
        # The usual case: the outer ring closes only at the last point, so there is no other.
        if not points or points.index(points[0], 1) == len(points) - 1:
            return [points]
        # Taking the rings out as shapes costs far more than finding where each closes.
        if closed := _closed_runs(points, 1 + shapely.get_num_interior_rings(shape)):
            return closed
        rings = shapely.get_rings(shape)
    else:
        rings = shapely.get_rings(shapely.get_parts(shape))
    return [shapely.get_coordinates(ring).tolist() for ring in rings]


def _closed_runs(points: list[Point], count: int) -> list[list[Point]] | None:
    """The points as `count` rings that each end on their first point; None if they do not fit."""
    rings = []
    start = 0
    try:
        for _ in range(count):
            end = points.index(points[start], start + 1) + 1
            rings.append(points[start:end])
            start = end
    except ValueError:
        return None
    # Where a ring meets its first point early, some points are left over.
    return rings if start == len(points) else None
