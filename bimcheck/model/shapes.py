"""Helpers with which adapters make solids and plates from outlines."""

import math

import numpy as np
import shapely

from bimcheck.model import Array, Element, Indices, Plate, Point, Ring, Solid, Vector

# Concrete that reaches this far has no edge there. Edges beyond half of it are not edges.
ENDLESS = 1e6
# A regular polygon with this many corners stands for a circle.
ROUND_CORNERS = 8


def rectangle(width: float, height: float, centre: Point = (0.0, 0.0)) -> Ring:
    x, y = centre
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((x + i * width / 2, y + j * height / 2) for i, j in signs)


def prism_mesh(outline: shapely.Polygon, bottom: float, top: float) -> tuple[Array, Indices]:
    outline = shapely.orient_polygons(outline)
    caps = shapely.orient_polygons(shapely.constrained_delaunay_triangles(outline).geoms)
    corners = shapely.get_coordinates(caps).reshape(-1, 4, 2)[:, :3]

    def at(points: Array, level: float) -> Array:
        return np.concatenate([points, np.full((*points.shape[:-1], 1), level)], axis=-1)

    faces = [at(corners, top), at(corners[:, ::-1], bottom)]
    for ring in (outline.exterior, *outline.interiors):
        points = shapely.get_coordinates(ring)
        a, b = points[:-1], points[1:]
        faces.append(np.stack([at(a, bottom), at(b, bottom), at(b, top)], axis=1))
        faces.append(np.stack([at(a, bottom), at(b, top), at(a, top)], axis=1))
    vertices, index = np.unique(np.concatenate(faces).reshape(-1, 3), axis=0, return_inverse=True)
    return vertices, index.reshape(-1, 3)


def prism(element: Element, outline: shapely.Polygon, bottom: float, top: float) -> Solid:
    return Solid(element, *prism_mesh(outline, bottom, top))


def width_and_area(points: Array) -> tuple[float, float]:
    """The least width and the area of the points' hull, or of the circle that it stands for."""
    hull = shapely.convex_hull(shapely.linestrings(points)).simplify(0.01)
    corners = shapely.get_coordinates(hull)[:-1]
    if len(corners) < 3:
        return 0.0, 0.0
    if len(corners) >= ROUND_CORNERS:
        _, radii = fit_circle(corners)
        if np.ptp(radii) < 0.02 * radii.mean() and hull.area > 0.89 * math.pi * radii.mean() ** 2:
            radius = float(radii.mean())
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
    axes: tuple[Vector, Vector, Vector] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    return Plate(element, (x, y, bottom), *axes, (ring,), thickness, *width_and_area(points))
