"""Reads the rings of a shape, for drawing it."""

import shapely

from bimcheck.model import Point


def rings_of(shape: shapely.Geometry) -> list[list[Point]]:
    """The outer and inner rings of every polygon in a shape."""
    # The usual cases, which this makes much faster.
    if not isinstance(shape, shapely.Polygon):
        rings = shapely.get_rings(shapely.get_parts(shape))
    elif shapely.get_num_interior_rings(shape):
        rings = shapely.get_rings(shape)
    else:
        rings = [shape]
    return [shapely.get_coordinates(ring).tolist() for ring in rings]
