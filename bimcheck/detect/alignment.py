"""Brings several files into the first one's coordinates, and warns of those that do not fit."""

from collections.abc import Sequence
from functools import cache
from itertools import chain

import numpy as np

from bimcheck.geometry.boxes import BoxIndex, box_of, grown, table_of
from bimcheck.geometry.transform import moved_box, transformed
from bimcheck.model import Array, Model, OpenItem
from bimcheck.model.columns import vectors_of
from bimcheck.model.rebars import UNREAD_BARS

# mm. Files whose bounding boxes come this close are taken to describe the same place.
SAME_PLACE_DISTANCE = 1000.0
# mm. A grid serves every level, so its box reaches this far up and down.
_GRID_HEIGHT = 1e7
# A transform whose entries are this near the identity's is rounding, and is not applied.
_IDENTITY_TOLERANCE = 1e-9


def aligned(models: Sequence[Model]) -> tuple[list[Model], list[str]]:
    """The models in the first one's coordinates, and warnings about those that do not line up.

    Where a file could be placed in several ways, the first that brings it to the files before it
    is used.
    """
    extent_of = cache(_extent)
    first = models[0]
    # The possible transforms from map coordinates to the first file's.
    from_map: list[Array] = [np.asarray(np.linalg.inv(to_map)) for to_map in first.to_map]
    placed = [first]
    placed_extents = []
    if (first_extent := extent_of(first)) is not None:
        placed_extents.append(first_extent)

    for model in models[1:]:
        transforms = _possible_transforms(model, from_map)
        if (extent := extent_of(model)) is not None:
            transform = _first_that_fits(transforms, extent, placed_extents)
            placed_extents.append(np.array(moved_box(extent, transform)))
        else:
            transform = _placed_by_grids(model, transforms, placed_extents)
        if not from_map:
            # The first file with a map conversion ties the map to the files placed so far.
            from_map = [transform @ np.linalg.inv(to_map) for to_map in model.to_map]
        if np.allclose(transform, np.eye(4), rtol=0, atol=_IDENTITY_TOLERANCE):
            placed.append(model)
        else:
            placed.append(transformed(model, transform))
    extents = [(model, extent) for model in placed if (extent := extent_of(model)) is not None]
    return placed, _misalignment_warnings(extents)


def _possible_transforms(model: Model, from_map: Sequence[Array]) -> list[Array]:
    """The 4 x 4 matrices that might take a model to the first file's coordinates, best first.

    `from_map` are the possible transforms from the map to those coordinates; empty if unknown.
    """
    if model.to_map and from_map:
        return [_unscaled(back @ to_map) for to_map in model.to_map for back in from_map]
    # A file with no map conversion may share the others' local coordinates, or lie on the map.
    return [np.eye(4), *map(_unscaled, (*model.to_map, *from_map))]


def _unscaled(transform: Array) -> Array:
    """A transform without its scale: a map's scale factor moves origins, but stretches nothing."""
    rigid = transform.copy()
    # Each column of the 3 x 3 block is an axis, whose length is the scale.
    rigid[:3, :3] /= np.linalg.norm(transform[:3, :3], axis=0)
    return rigid


def _first_that_fits(transforms: Sequence[Array], extent: Array, others: Sequence[Array]) -> Array:
    """The first transform that puts `extent` near one of the other boxes; else `transforms[0]`."""
    for transform in transforms:
        moved = np.array(moved_box(extent, transform))
        if any(in_same_place(other, moved) for other in others):
            return transform
    return transforms[0]


def _extent(model: Model) -> Array | None:
    """A model's rough bounding box; None if it has no steel, bars or concrete."""
    points = [vectors_of(model.rods, "start"), vectors_of(model.plates, "origin")]
    # Each part's least and greatest corners.
    corners = table_of([part.box for part in model.parts], columns=6).reshape(-1, 3)
    vertices = [solid.vertices for solid in model.concrete]
    table = np.vstack([*points, corners, *vertices, _bar_boxes(model).reshape(-1, 3)])
    if not len(table):
        return None
    return np.array(box_of(table))


def _placed_by_grids(model: Model, transforms: Sequence[Array], others: Sequence[Array]) -> Array:
    """The transform for a file without shapes: the first that brings its grids to the others."""
    if not model.grids:
        return transforms[0]
    lines = [line for grid in model.grids for line in grid.lines]
    in_plan = np.array([point for line in lines for point in line.points])
    extent = np.array([*in_plan.min(axis=0), -_GRID_HEIGHT, *in_plan.max(axis=0), _GRID_HEIGHT])
    return _first_that_fits(transforms, extent, others)


def _bar_boxes(model: Model) -> Array:
    """The boxes of a model's bars, read or not, as far as they are known."""
    unread = table_of([bar.box for bar in model.unread_rebars if bar.box], columns=6)
    return np.vstack([model.rebars.boxes, unread])


def stray_bars(models: Sequence[Model]) -> list[OpenItem]:
    """An open item for each of some aligned files whose bars all lie outside the concrete."""
    apart = [model for model in models if not model.concrete and len(_bar_boxes(model))]
    solids = list(chain.from_iterable(model.concrete for model in models))
    if not (apart and solids):
        return []
    concrete = BoxIndex([box_of(solid.vertices) for solid in solids])
    message = (
        "None of its bars lies in any concrete, so they are not counted, and not checked for "
        "clashes: export all the files in the same coordinates, or each with its map conversion."
    )
    return [
        OpenItem(kind=UNREAD_BARS, file=model.file, place="the whole file", message=message)
        for model in apart
        if not len(concrete.pairs(_bar_boxes(model))[0])
    ]


def in_same_place(box: Array, other: Array) -> bool:
    """Whether two boxes come within `SAME_PLACE_DISTANCE` of each other along every axis.

    A box is its least x, y and z, and then its greatest.
    """
    reach = grown(box, SAME_PLACE_DISTANCE)
    return bool((reach[:3] <= other[3:]).all() and (other[:3] <= reach[3:]).all())


def _misalignment_warnings(extents: Sequence[tuple[Model, Array]]) -> list[str]:
    """A warning for each file that needs another's steel or concrete, but lies far from all."""
    warnings = []
    for model, extent in extents:
        # A file with both steel and concrete can stand alone, as another building does.
        if model.rods and model.concrete:
            continue
        others = [box for other, box in extents if other is not model]
        if others and not any(in_same_place(extent, box) for box in others):
            warnings.append(
                f"{model.file} does not line up with the other files: the nearest is "
                f"{_distance_to_nearest(extent, others) / 1000:,.0f} m away. "
                "Export them all in the same coordinates, or each with its map conversion."
            )
    return warnings


def _distance_to_nearest(box: Array, others: Sequence[Array]) -> float:
    """The clear distance from a box to the nearest of the others, in mm.

    A box is its least x, y and z, and then its greatest.
    """
    distances = []
    for other in others:
        gaps_along_axes = np.maximum(np.maximum(other[:3] - box[3:], box[:3] - other[3:]), 0)
        distances.append(float(np.linalg.norm(gaps_along_axes)))
    return min(distances)
