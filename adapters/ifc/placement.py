"""Moves meshes and steel shapes from their own coordinates to the model's."""

import math
from dataclasses import replace

import numpy as np

from bimcheck.model import Array, Element, Part, Plate, Rod, Vector

from .mesh import Mesh

# The rows of a 3 x 4 matrix, one after another, in mm. Tuples are faster than numpy at this size.
Matrix = tuple[float, ...]
SteelShape = Rod | Plate | Part

IDENTITY: Matrix = (1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0)
# A shape is recognised once for all its copies, and gets its element when a copy is placed.
NO_ELEMENT = Element("", "")
# An axis whose length is this close to 1 is off only by rounding.
_SCALE_TOLERANCE = 1e-6


def keeps_sizes(matrix: Matrix) -> bool:
    """Whether a matrix only turns, mirrors and moves, and does not scale."""
    return all(abs(math.hypot(*matrix[axis::4]) - 1) < _SCALE_TOLERANCE for axis in range(3))


def about_origin(matrix: Matrix, origin: Vector) -> Matrix:
    """The same placement, for a shape that is measured from `origin`."""
    x, y, z = _moved(matrix, origin)
    return (*matrix[0:3], x, *matrix[4:7], y, *matrix[8:11], z)


def placed_vertices(mesh: Mesh, matrix: Matrix) -> Array:
    """A mesh's vertices in the model's coordinates."""
    rows = np.reshape(matrix, (3, 4))
    return np.asarray(mesh.vertices @ rows[:, :3].T + rows[:, 3])


def placed_mesh(mesh: Mesh, matrix: Matrix) -> Mesh:
    """A copy of a mesh in the model's coordinates."""
    return Mesh(placed_vertices(mesh, matrix), mesh.triangles)


def placed_shape(shape: SteelShape, element: Element, matrix: Matrix) -> SteelShape:
    """A copy of a shape for an element, in the model's coordinates. The matrix must keep sizes."""
    if isinstance(shape, Plate):
        return _placed_plate(shape, element, matrix)
    if isinstance(shape, Rod):
        return _placed_rod(shape, element, matrix)
    return _placed_part(shape, element, matrix)


def _turned(matrix: Matrix, direction: Vector) -> Vector:
    a, b, c, _, d, e, f, _, g, h, i, _ = matrix
    x, y, z = direction
    return (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)


def _moved(matrix: Matrix, point: Vector) -> Vector:
    x, y, z = _turned(matrix, point)
    return (x + matrix[3], y + matrix[7], z + matrix[11])


def _placed_plate(plate: Plate, element: Element, matrix: Matrix) -> Plate:
    return Plate(
        element=element,
        origin=_moved(matrix, plate.origin),
        x_axis=_turned(matrix, plate.x_axis),
        y_axis=_turned(matrix, plate.y_axis),
        normal=_turned(matrix, plate.normal),
        rings=plate.rings,
        thickness=plate.thickness,
        width=plate.width,
        area=plate.area,
    )


def _placed_rod(rod: Rod, element: Element, matrix: Matrix) -> Rod:
    leg = rod.other_leg
    if leg:
        leg = replace(
            leg, element=element, start=_moved(matrix, leg.start), end=_moved(matrix, leg.end)
        )
    return Rod(
        element=element,
        start=_moved(matrix, rod.start),
        end=_moved(matrix, rod.end),
        diameter=rod.diameter,
        collars=rod.collars,
        hook=rod.hook,
        hollow=rod.hollow,
        looped=rod.looped,
        other_leg=leg,
    )


def _placed_part(part: Part, element: Element, matrix: Matrix) -> Part:
    """The mesh is shared. The new box is the one round the turned old box."""
    x0, y0, z0, x1, y1, z1 = part.box
    x, y, z = _moved(matrix, ((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2))
    size_x, size_y, size_z = _turned(tuple(map(abs, matrix)), (x1 - x0, y1 - y0, z1 - z0))
    low = (x - size_x / 2, y - size_y / 2, z - size_z / 2)
    high = (x + size_x / 2, y + size_y / 2, z + size_z / 2)
    return Part(
        element=element,
        vertices=part.vertices,
        triangles=part.triangles,
        placement=matrix,
        box=(*low, *high),
    )
