"""Follows chains of ordinary local placements, and multiplies them all together as arrays."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from ifcopenshell.ifcopenshell_wrapper import entity_instance

from bimcheck.model import Array, Indices
from bimcheck.model.columns import batches_of

from .bulk import attributes_of, ids_of, only_of_class
from .frames import axes_matrices
from .project_units import MM_PER_METRE
from .schema import (
    AXIS,
    DIRECTION_RATIOS,
    LOCATION,
    MALFORMED,
    PARENT_PLACEMENT,
    POINT_COORDINATES,
    REF_DIRECTION,
    RELATIVE_PLACEMENT,
    Entity,
    File,
)

# The row of the model's own coordinates, in which every chain ends.
_WORLD = 0
# The row that stands for anything that is no local placement.
_UNKNOWN = 1
# The file's placements follow those two.
_FIRST_ROW = 2
_UPRIGHT = ((0.0, 0.0, 1.0), (1.0, 0.0, 0.0))
_NO_VECTOR = (math.nan, math.nan, math.nan)
# The sine between an axis and a reference direction, times their lengths, is at least this.
# Directions that are shorter, or more nearly parallel, give no definite frame.
_MIN_SPREAD = 1e-3


class LocalPlacements:
    """All of a file's local placements, with the links of each read once."""

    def __init__(self, file: File) -> None:
        self._placements = file.by_type("IfcLocalPlacement")
        self._ids = ids_of(self._placements)
        self._axes = attributes_of(self._placements, RELATIVE_PLACEMENT)
        parents = attributes_of(self._placements, PARENT_PLACEMENT)
        # The parent of each placement that has one, both by STEP id.
        self.parents = {
            key: parent.id()
            for key, parent in zip(self._ids, parents, strict=True)
            if isinstance(parent, entity_instance)
        }
        # The placements that have a number or a text for their parent.
        self.with_false_parent = [
            placement
            for placement, parent in zip(self._placements, parents, strict=True)
            if parent is not None and not isinstance(parent, entity_instance)
        ]

    def without_axes(self) -> list[Entity]:
        """The placements that lack their RelativePlacement."""
        pairs = zip(self._placements, self._axes, strict=True)
        return [placement for placement, axes in pairs if axes is None]

    def matrices(
        self,
        ids: list[int],
        metres: float,
        read_axes: Callable[[list[Entity], float], Array] | None = None,
    ) -> Array:
        """The matrix to the model of some placements, (placements, 3, 4) in mm.

        It has NaN in it unless the whole chain is of ordinary and definite local placements. No
        chain may be circular. `metres` is the size of the file's length unit. `read_axes` may
        read more kinds of axes: it gives their matrices (axes, 4, 4) in metres.
        """
        read_axes = read_axes or _relative_matrices
        needed = self._with_ancestors(ids)
        axes = {key: each for key, each in zip(self._ids, self._axes, strict=True) if key in needed}
        rows = {key: row for row, key in enumerate(axes, start=_FIRST_ROW)}
        parents = [
            rows.get(self.parents[key], _UNKNOWN) if key in self.parents else _WORLD for key in axes
        ]
        with np.errstate(all="ignore"):
            relative = [read_axes(batch, metres) for batch in batches_of(axes.values())]
            matrices = _multiplied(
                np.concatenate([[np.eye(4), np.full((4, 4), np.nan)], *relative]),
                np.array([_WORLD, _WORLD, *parents]),
            )
            matrices[:, :3, 3] *= MM_PER_METRE
        return matrices[[rows.get(key, _UNKNOWN) for key in ids], :3]

    def _with_ancestors(self, ids: list[int]) -> set[int]:
        found: set[int] = set()
        new = set(ids)
        while new:
            found |= new
            new = {self.parents[key] for key in new & self.parents.keys()} - found
        return found


def _multiplied(matrices: Array, parents: Indices) -> Array:
    """Each matrix (rows, 4, 4) after those of all its ancestors, given the row of each parent."""
    # Each round doubles the length of chain that a matrix stands for.
    while parents.any():
        matrices = matrices[parents] @ matrices
        parents = parents[parents]
    return matrices


def any_relative_matrices(axes: list[Entity], metres: float) -> Array:
    """The matrices (placements, 4, 4) in metres, with NaN for missing or malformed axes."""
    try:
        matrices = axes_matrices(axes)
    except MALFORMED:
        if len(axes) == 1:
            return np.full((1, 4, 4), np.nan)
        return np.concatenate([any_relative_matrices([each], metres) for each in axes])
    matrices[[each is None for each in axes]] = np.nan
    matrices[:, :3, 3] *= metres
    return matrices


def _relative_matrices(axes: list[Entity], metres: float) -> Array:
    """The matrix from each placement to its parent, (placements, 4, 4) in metres."""
    ordinary = only_of_class(axes, "IfcAxis2Placement3D")
    points = only_of_class(attributes_of(ordinary, LOCATION), "IfcCartesianPoint")
    location = _vectors(attributes_of(points, POINT_COORDINATES))
    z_axis, reference = _directions(ordinary)
    y_axis = _unit(np.cross(z_axis, reference))
    z_axis = _unit(z_axis)
    matrices = np.tile(np.eye(4), (len(location), 1, 1))
    columns = [np.cross(y_axis, z_axis), y_axis, z_axis, location * metres]
    matrices[:, :3] = np.stack(columns, axis=2)
    return matrices


def _directions(axes: list[Entity | None]) -> tuple[Array, Array]:
    """The ratios (placements, 3) of the axes and of the reference directions.

    A placement gives both, or neither.
    """
    z_axes = attributes_of(axes, AXIS)
    references = attributes_of(axes, REF_DIRECTION)
    is_upright = [z is None and x is None for z, x in zip(z_axes, references, strict=True)]
    z_ratios = _ratios(z_axes)
    reference_ratios = _ratios(references)
    z_ratios[is_upright], reference_ratios[is_upright] = _UPRIGHT
    return z_ratios, reference_ratios


def _ratios(directions: list[Entity | None]) -> Array:
    """The ratios (directions, 3) of some directions, most of which are the same few."""
    _, firsts, which = np.unique(ids_of(directions), return_index=True, return_inverse=True)
    distinct = only_of_class(map(directions.__getitem__, firsts.tolist()), "IfcDirection")
    return _vectors(attributes_of(distinct, DIRECTION_RATIOS))[which]


def _vectors(attributes: list[Any]) -> Array:
    """Lists of numbers as an array (lists, 3), with NaN for any that is not of three reals."""
    vectors = [
        each if type(each) is tuple and len(each) == 3 and type(each[0]) is float else _NO_VECTOR
        for each in attributes
    ]
    return np.fromiter(chain.from_iterable(vectors), float).reshape(-1, 3)


def _unit(vectors: Array) -> Array:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths < _MIN_SPREAD, np.nan, lengths))
