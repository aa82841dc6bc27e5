"""Reads points, directions, axes and transformations of many entities at a time, as arrays.

Lengths stay in the file's unit. What is missing or indefinite comes out as NaN.
"""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from bimcheck.model import Array, Indices, Vector

from .bulk import attributes_of, classes_of, ids_of
from .schema import DIRECTION_RATIOS, LOCATION, POINT_COORDINATES, Entity

NO_VECTOR = (math.nan, math.nan, math.nan)
_X = (1.0, 0.0, 0.0)
_Y = (0.0, 1.0, 0.0)
_Z = (0.0, 0.0, 1.0)
# A vector shorter than this has no direction.
_MIN_LENGTH = 1e-9
# The positions of Axis and RefDirection in each class of axes.
_AXIS_AT = {"IfcAxis2Placement3D": 1}
_REFERENCE_AT = {"IfcAxis2Placement3D": 2, "IfcAxis2Placement2D": 1}
# IfcCartesianTransformationOperator
_AXIS_1, _AXIS_2, _LOCAL_ORIGIN, _SCALE = range(4)
_UNIFORM = "IfcCartesianTransformationOperator3D"
_AXIS_3_AT = {_UNIFORM: 4, f"{_UNIFORM}nonUniform": 4}
_SCALE_2_AT = {f"{_UNIFORM}nonUniform": 5, "IfcCartesianTransformationOperator2DnonUniform": 4}
_SCALE_3_AT = {f"{_UNIFORM}nonUniform": 6}


def vectors_from(lists: Sequence[Any], default: Vector = NO_VECTOR) -> Array:
    """Lists of two or three numbers as an array (lists, 3), with `default` for None."""
    if None in lists or set(map(len, lists)) != {3}:
        lists = [default if each is None else (*each, 0.0)[:3] for each in lists]
    return np.fromiter(chain.from_iterable(lists), float, 3 * len(lists)).reshape(-1, 3)


def numbers_from(entities: Sequence[Entity | None], position: int) -> Array:
    """An attribute that is a number, shape (entities,)."""
    return np.array(attributes_of(entities, position), dtype=float)


def coordinates_of(points: Sequence[Entity | None]) -> Array:
    """Some IfcCartesianPoints, shape (points, 3)."""
    return vectors_from(attributes_of(points, POINT_COORDINATES))


def directions_of(directions: Sequence[Entity | None], default: Vector = NO_VECTOR) -> Array:
    """Some IfcDirections as unit vectors, shape (directions, 3). Most are the same few."""
    directions, which = distinct(directions)
    return unit(vectors_from(attributes_of(directions, DIRECTION_RATIOS), default))[which]


def unit(vectors: Array) -> Array:
    """Vectors (vectors, 3) brought to a length of one."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths < _MIN_LENGTH, np.nan, lengths))


def dots(first: Array, second: Array) -> Array:
    """The dot product of each pair of rows."""
    return np.asarray(np.einsum("ij,ij->i", first, second))


def distinct(entities: Sequence[Entity | None]) -> tuple[list[Entity], Indices]:
    """Each entity once, and the position among those of each one that was given."""
    # A typed value that stands where an entity should has the id 0, and must not pass for None.
    ids = np.fromiter(ids_of(entities, missing=-1), np.int64, len(entities))
    _, firsts, which = np.unique(ids, return_index=True, return_inverse=True)
    return list(map(entities.__getitem__, firsts.tolist())), which


def axes_matrices(axes: Sequence[Entity | None]) -> Array:
    """The matrices (axes, 4, 4) of some IfcAxis2Placements. None moves nothing."""
    classes = classes_of(axes)
    z_axis = directions_of(_by_class(axes, classes, _AXIS_AT), _Z)
    matrices = _turned(z_axis, _by_class(axes, classes, _REFERENCE_AT))
    matrices[:, :3, 3] = coordinates_of(attributes_of(axes, LOCATION))
    if unknown := set(classes) - _REFERENCE_AT.keys():
        matrices[[name in unknown for name in classes]] = np.nan
        matrices[[not name for name in classes]] = np.eye(4)
    return matrices


def operator_matrices(operators: Sequence[Entity | None]) -> Array:
    """The matrices (operators, 4, 4) of some IfcCartesianTransformationOperators."""
    classes = classes_of(operators)
    z_axis = directions_of(_by_class(operators, classes, _AXIS_3_AT), _Z)
    matrices = _turned(z_axis, attributes_of(operators, _AXIS_1))
    y_axis = directions_of(attributes_of(operators, _AXIS_2), _Y)
    matrices[dots(matrices[:, :3, 1], y_axis) < -_MIN_LENGTH, :3, 1] *= -1
    scale = np.nan_to_num(numbers_from(operators, _SCALE), nan=1.0)
    for column, positions in enumerate(({}, _SCALE_2_AT, _SCALE_3_AT)):
        own = scale
        if not positions.keys().isdisjoint(classes):
            own = np.array(_by_class(operators, classes, positions), dtype=float)
        matrices[:, :3, column] *= np.where(np.isnan(own), scale, own)[:, None]
    matrices[:, :3, 3] = coordinates_of(attributes_of(operators, _LOCAL_ORIGIN))
    return matrices


def _by_class(
    entities: Sequence[Entity | None], classes: list[str], positions: dict[str, int]
) -> list[Any]:
    """An attribute whose position depends on the class; None for a class that lacks it."""
    found = set(map(positions.get, set(classes)))
    if len(found) == 1:
        position = found.pop()
        return [None] * len(entities) if position is None else attributes_of(entities, position)
    return [
        entity[positions[name]] if entity is not None and name in positions else None
        for entity, name in zip(entities, classes, strict=True)
    ]


def _turned(z_axis: Array, references: list[Entity | None]) -> Array:
    """Right-handed matrices (rows, 4, 4) whose x axes lie as near the references as they can."""
    reference = directions_of(references, _X)
    is_along_x = np.linalg.norm(z_axis[:, 1:], axis=1) < _MIN_LENGTH
    reference[is_along_x & np.array([each is None for each in references], dtype=bool)] = _Y
    y_axis = unit(np.cross(z_axis, reference))
    matrices = np.tile(np.eye(4), (len(z_axis), 1, 1))
    matrices[:, :3, :3] = np.stack([np.cross(y_axis, z_axis), y_axis, z_axis], axis=2)
    return matrices
