"""Reads faceted solids from their own numbers, to tell which are the same but for their place."""

from collections.abc import Hashable
from itertools import chain, count
from typing import Any

import numpy as np

from bimcheck.model import Array, Vector

from .bulk import attributes_of, classes_of, ids_of, only_of_class
from .mesh import COPY_DECIMALS
from .schema import (
    BOUND_LOOP,
    BOUND_ORIENTATION,
    FACE_BOUNDS,
    LOOP_POINTS,
    OUTER_SHELL,
    POINT_COORDINATES,
    SHELL_FACES,
    Entity,
    UnusualError,
    of_class,
)

# A brep with more faces than this is seldom repeated, and is not worth reading twice.
_MAX_FACES = 2000


def read_faceted(item: Entity, mm_per_unit: float) -> tuple[Hashable, Vector]:
    """A value that is equal for solids that differ only in place, and the first point, in mm.

    Raises one of MALFORMED for an item that is not an ordinary faceted solid.
    """
    category = item.is_a()
    if category == "IfcFacetedBrep":
        faces, coordinates = _brep(item)
    elif category in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
        faces, coordinates = _face_set(item)
    else:
        raise UnusualError
    points = _points(coordinates) * mm_per_unit
    # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
    from_first = np.round(points - points[0], COPY_DECIMALS) + 0.0
    x, y, z = points[0].tolist()
    return (category, faces, from_first.tobytes()), (x, y, z)


def _points(coordinates: list[Vector]) -> Array:
    if set(map(len, coordinates)) != {3}:
        raise UnusualError
    return np.fromiter(chain.from_iterable(coordinates), float).reshape(-1, 3)


def _brep(brep: Entity) -> tuple[Hashable, list[Vector]]:
    """The faces of a brep, by the numbers of their points in order of use, and those points."""
    shell = of_class(brep.get_argument(OUTER_SHELL), "IfcClosedShell")
    faces = shell.get_argument(SHELL_FACES)
    if len(faces) > _MAX_FACES:
        raise UnusualError
    # Anything of another class leaves None in place of a list, which raises TypeError.
    bounds_by_face = attributes_of(only_of_class(faces, "IfcFace"), FACE_BOUNDS)
    bounds = list(chain.from_iterable(bounds_by_face))
    loops = only_of_class(attributes_of(bounds, BOUND_LOOP), "IfcPolyLoop")
    corners_by_loop = attributes_of(loops, LOOP_POINTS)
    corners = list(chain.from_iterable(corners_by_loop))
    ids = ids_of(corners)
    points = dict(zip(ids, corners, strict=True))
    numbers = dict(zip(points, count()))
    layout = (
        map(len, bounds_by_face),
        classes_of(bounds),
        attributes_of(bounds, BOUND_ORIENTATION),
        map(len, corners_by_loop),
        map(numbers.__getitem__, ids),
    )
    cartesian = only_of_class(points.values(), "IfcCartesianPoint")
    return tuple(map(tuple, layout)), attributes_of(cartesian, POINT_COORDINATES)


def _face_set(face_set: Entity) -> tuple[Hashable, list[Vector]]:
    """All the attributes of a face set but its points, and those points."""
    if face_set.HasColours:
        raise UnusualError
    points, *others = face_set
    coordinates = of_class(points, "IfcCartesianPointList3D").get_argument(POINT_COORDINATES)
    return tuple(map(_written, others)), coordinates


def _written(attribute: Any) -> Any:
    """An attribute of a face set, with any faces in it replaced by their own attributes."""
    if isinstance(attribute, tuple) and attribute and hasattr(attribute[0], "is_a"):
        return tuple((face.is_a(), *face) for face in attribute)
    return attribute
