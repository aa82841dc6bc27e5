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
        rings = shapely.get_rings(shape)
    else:
        rings = shapely.get_rings(shapely.get_parts(shape))
    return [shapely.get_coordinates(ring).tolist() for ring in rings]
