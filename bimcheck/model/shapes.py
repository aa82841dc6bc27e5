"""Helpers with which adapters make solids and plates from outlines."""

import math

import numpy as np
import shapely

from bimcheck.model import Array, Element, Indices, Plate, Point, Ring, Solid

# Concrete that reaches this far has no edge there. Edges beyond half of it are not edges.
ENDLESS = 1e6
# A regular polygon with this many corners stands for a circle.
ROUND_CORNERS = 8
# The corners of such a polygon differ in radius by less than this share of it.
_MAX_RADIUS_SPREAD = 0.02
# A regular octagon fills 0.90 of its circle; a shape that fills less is only part of one.
_MIN_CIRCLE_FILL = 0.89
# In mm. A point this near the line between its neighbours is no corner.
_STRAIGHTNESS = 0.01


def rectangle(width: float, height: float, centre: Point = (0.0, 0.0)) -> Ring:
    """The corners of a rectangle, anticlockwise from the lower left."""
    x, y = centre
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((x + sign_x * width / 2, y + sign_y * height / 2) for sign_x, sign_y in signs)


def prism_mesh(outline: shapely.Polygon, bottom: float, top: float) -> tuple[Array, Indices]:
    """The vertices and triangles of an outline raised from one level to another."""
    outline = shapely.orient_polygons(outline)
    caps = shapely.orient_polygons(shapely.constrained_delaunay_triangles(outline).geoms)
    corners = shapely.get_coordinates(caps).reshape(-1, 4, 2)[:, :3]

    def at(points: Array, level: float) -> Array:
        return np.concatenate([points, np.full((*points.shape[:-1], 1), level)], axis=-1)

    faces = [at(corners, top), at(corners[:, ::-1], bottom)]
    for ring in (outline.exterior, *outline.interiors):
        points = shapely.get_coordinates(ring)
        starts = points[:-1]
        ends = points[1:]
        faces.append(np.stack([at(starts, bottom), at(ends, bottom), at(ends, top)], axis=1))
        faces.append(np.stack([at(starts, bottom), at(ends, top), at(starts, top)], axis=1))
    vertices, index = np.unique(np.concatenate(faces).reshape(-1, 3), axis=0, return_inverse=True)
    return vertices, index.reshape(-1, 3)


def prism(element: Element, outline: shapely.Polygon, bottom: float, top: float) -> Solid:
    """A solid made by raising an outline from one level to another."""
    return Solid(element, *prism_mesh(outline, bottom, top))


def width_and_area(points: Array) -> tuple[float, float]:
    """The least width and the area of the points' hull, or of the circle that it stands for."""
    hull = shapely.convex_hull(shapely.linestrings(points)).simplify(_STRAIGHTNESS)
    corners = shapely.get_coordinates(hull)[:-1]
    if len(corners) < 3:
        return 0.0, 0.0
    if len(corners) >= ROUND_CORNERS:
        _, radii = fit_circle(corners)
        radius = float(radii.mean())
        is_regular = np.ptp(radii) < _MAX_RADIUS_SPREAD * radius
        if is_regular and hull.area > _MIN_CIRCLE_FILL * math.pi * radius**2:
            return 2 * radius, math.pi * radius**2
    sides = np.roll(corners, -1, axis=0) - corners
    normals = sides[:, ::-1] * (1, -1) / np.hypot(*sides.T)[:, None]
    return float(np.ptp(corners @ normals.T, axis=0).min()), float(hull.area)


def fit_circle(points: Array) -> tuple[Array, Array]:
    """The least-squares centre of the points, and their distances from it."""
    middle = points.mean(axis=0)
    local = points - middle
    centre = np.linalg.lstsq(2 * local, (local**2).sum(axis=1), rcond=None)[0]
    return middle + centre, np.hypot(*(local - centre).T)


def level_plate(element: Element, outline: Ring, bottom: float, thickness: float) -> Plate:
    """A horizontal plate with its outline in plan coordinates."""
    points = np.array(outline)
    x, y = points.mean(axis=0).tolist()
    ring = tuple((px - x, py - y) for px, py in outline)
    width, area = width_and_area(points)
    return Plate(
        element=element,
        origin=(x, y, bottom),
        x_axis=(1.0, 0.0, 0.0),
        y_axis=(0.0, 1.0, 0.0),
        normal=(0.0, 0.0, 1.0),
        rings=(ring,),
        thickness=thickness,
        width=width,
        area=area,
    )
