"""Arithmetic on single points and vectors, for which plain tuples are faster than numpy."""

import math

from bimcheck.model import Point, Ring, Vector

# The cosine above which a normal is too near the x axis to make a well-conditioned frame with it.
_NEAR_X_AXIS = 0.9


def dot(a: Vector, b: Vector) -> float:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def minus(a: Vector, b: Vector) -> Vector:
    """The vector from `b` to `a`."""
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scaled(a: Vector, factor: float) -> Vector:
    """The vector times a factor."""
    return (a[0] * factor, a[1] * factor, a[2] * factor)


def along(a: Vector, direction: Vector, distance: float) -> Vector:
    """The point reached by going a distance from `a` in a unit direction."""
    return (
        a[0] + direction[0] * distance,
        a[1] + direction[1] * distance,
        a[2] + direction[2] * distance,
    )


def unit(a: Vector) -> Vector:
    """The vector scaled to a length of 1."""
    return scaled(a, 1 / math.hypot(*a))


def mean(points: list[Vector]) -> Vector:
    """The centroid of the points."""
    xs, ys, zs = zip(*points, strict=True)
    count = len(points)
    return (sum(xs) / count, sum(ys) / count, sum(zs) / count)


def perpendiculars(normal: Vector) -> tuple[Vector, Vector]:
    """Two unit vectors that make a right-handed frame with a unit normal."""
    hint: Vector = (1.0, 0.0, 0.0) if abs(normal[0]) < _NEAR_X_AXIS else (0.0, 1.0, 0.0)
    x_axis = unit(along(hint, normal, -dot(hint, normal)))
    return x_axis, cross(normal, x_axis)


def turned(point: Point, angle: float) -> Point:
    """The point turned anticlockwise about the origin, by an angle in radians."""
    cos = math.cos(angle)
    sin = math.sin(angle)
    return (point[0] * cos - point[1] * sin, point[0] * sin + point[1] * cos)


def sides_of(ring: Ring) -> list[tuple[Point, Point]]:
    """The two ends of each side of a ring, including the side that closes it."""
    return list(zip(ring, ring[1:] + ring[:1], strict=True))


def signed_area(ring: Ring) -> float:
    """The area of a ring: positive if it runs anticlockwise."""
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in sides_of(ring)) / 2
