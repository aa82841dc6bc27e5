"""Places the anchors of an embed plate that has none drawn, from `grid` and `spacing`."""

import itertools
from dataclasses import replace

import numpy as np

from bimcheck.detect.axes import local_axes
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.findings import Finding, doubt
from bimcheck.geometry.enclosure import are_enclosed
from bimcheck.model import Plate, Vector
from bimcheck.model.vectors import along, dot, minus
from bimcheck.settings.layers import Values
from bimcheck.units import UnitSystem

PATTERN_KEYS = ("grid", "spacing")
_PATTERN_CURE = 'grid = [2, 2] and spacing = "6 x 6 in" in an [[override]]'
_NO_PATTERN = doubt(
    "anchors-not-drawn",
    "This plate is cast in, but the model shows no anchors on it. Nothing was checked, and the "
    "anchor at its middle only marks its place.",
    f'{_PATTERN_CURE}, or as = "steel" in a [[classify]] if it is no embedment',
)
_OFF_THE_PLATE = doubt(
    "anchors-not-drawn",
    "The model shows no anchors on this plate, and grid and spacing put some outside it. "
    "Nothing was checked.",
    _PATTERN_CURE,
)
_NOT_USED = Finding(
    code="pattern-not-used",
    message="grid and spacing were not used: they serve only a modelled plate with no anchors.",
)


def with_pattern(
    modelled: ModelledEmbedment, overrides: Values, units: UnitSystem
) -> tuple[ModelledEmbedment, list[Finding]]:
    """The embedment with the anchors that the overrides place, and what is to be said of that."""
    if not modelled.is_bare_plate:
        return modelled, [_NOT_USED] if "grid" in overrides else []
    if "grid" not in overrides:
        return modelled, [_NO_PATTERN]
    columns, rows = overrides["grid"].value
    spacing = overrides["spacing"].value if "spacing" in overrides else (0.0,)
    points = _grid_points(modelled, columns, rows, spacing)
    assert modelled.plate
    if not all(_is_on(modelled.plate, point) for point in points):
        return modelled, [_OFF_THE_PLATE]

    pattern = f"{columns} x {rows}"
    if len(points) > 1:
        pattern += f" at {' x '.join(map(units.show, spacing))}"
    message = f"The anchors are not modelled: {overrides['grid'].source} places {pattern}."
    shanks = tuple(replace(modelled.shanks[0], point=point) for point in points)
    placed = replace(modelled, shanks=shanks, lacks_anchors=False)
    return placed, [Finding(code="stated-pattern", message=message)]


def _grid_points(
    modelled: ModelledEmbedment, columns: int, rows: int, spacing: tuple[float, ...]
) -> list[Vector]:
    """The points of a grid on the concrete face, row by row along the local axes."""
    xs = [(column - (columns - 1) / 2) * spacing[0] for column in range(columns)]
    ys = [(row - (rows - 1) / 2) * spacing[-1] for row in range(rows)]
    # The origin is the middle of the plate, for the stand-in and for a grid alike.
    axes = local_axes(modelled)
    return [along(axes.origin, axes.vector((x, y)), 1.0) for y, x in itertools.product(ys, xs)]


def _is_on(plate: Plate, point: Vector) -> bool:
    """Whether a point lies within a plate's outline and in none of its openings, in plan."""
    offset = minus(point, plate.origin)
    x = dot(offset, plate.x_axis)
    y = dot(offset, plate.y_axis)
    count = len(plate.rings)
    in_outline, *in_openings = are_enclosed(
        plate.rings, np.arange(count), np.tile((x, y), (count, 1))
    )
    return bool(in_outline) and not any(in_openings)
