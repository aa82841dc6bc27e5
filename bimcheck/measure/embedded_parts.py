"""The room that an embedment takes in the concrete, as boxes and cylinders in its site's frame."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bimcheck import catalog
from bimcheck.catalog import Head
from bimcheck.detect.axes import Frame
from bimcheck.detect.modelled import Shank
from bimcheck.detect.plate_steel import Lug
from bimcheck.model import Array, Point, Ring, Vector
from bimcheck.model.vectors import sides_of
from bimcheck.specify.embedment import Anchor
from bimcheck.units import INCH

PartName = Literal["drilled hole", "shank", "head", "washer", "hook", "lug", "plate"]

# In mm. Where the product does not say, a hole is this much wider than an anchor of up to 1 in,
# and twice as much wider than a larger one. It runs on past the tip, to take the dust.
_HOLE_OVERSIZE = INCH / 8
_LARGEST_SMALL_ANCHOR = INCH + 0.1
_HOLE_OVERDEPTH = INCH / 2

_UP = (0.0, 0.0, 1.0)
_UPRIGHT = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), _UP)


class EmbeddedPart(NamedTuple):
    """A box, or a cylinder along its third axis, in mm."""

    name: PartName
    # The position of its anchor among all the embedment's; None for a plate or a lug.
    anchor: int | None
    centre: Vector
    # Along its axes. A cylinder has only the last.
    half_sizes: Vector
    # 0 for a box.
    radius: float = 0.0
    axes: tuple[Vector, Vector, Vector] = _UPRIGHT
    # The shape in plan of a plate that may not fill its box.
    outline: shapely.Geometry | None = None


def boxes_of(parts: Sequence[EmbeddedPart]) -> Array:
    """The box round each part, square to the site's frame."""
    centres = np.array([part.centre for part in parts])
    half_sizes = np.array([part.half_sizes for part in parts])
    half_sizes[:, :2] += np.array([part.radius for part in parts])[:, None]
    extents = np.einsum("pa,pak->pk", half_sizes, np.abs([part.axes for part in parts]))
    return np.hstack([centres - extents, centres + extents])


def may_be_drilled(anchor: Anchor) -> bool:
    """Whether an anchor is post-installed, or is cast in only by assumption."""
    return not anchor.cast_in or anchor.values["kind"].origin == "assumed"


def anchor_parts(position: int, anchor: Anchor, shank: Shank, frame: Frame) -> list[EmbeddedPart]:
    """An anchor's drilled hole; or its shank, with any head, washer and hook of known direction."""
    x, y = frame.place(shank.point)

    def cylinder(name: PartName, width: float, top: float, bottom: float) -> EmbeddedPart:
        centre = (x, y, -(top + bottom) / 2)
        return EmbeddedPart(name, position, centre, (0.0, 0.0, (bottom - top) / 2), width / 2)

    if may_be_drilled(anchor):
        width, depth = hole_size(anchor)
        return [cylinder("drilled hole", width, 0.0, depth)]
    if anchor.hook_length:
        parts = [cylinder("shank", anchor.diameter, 0.0, anchor.hef)]
        if shank.hook_direction:
            parts.append(_hook(position, anchor, (x, y), frame.direction(shank.hook_direction)))
        return parts
    parts = [cylinder("shank", anchor.diameter, 0.0, anchor.tip)]
    depth = anchor.hef
    for name, plate in _bearing_parts(anchor):
        parts.append(cylinder(name, plate.width, depth, depth + plate.thickness))
        depth += plate.thickness
    return parts


def hole_size(anchor: Anchor) -> tuple[float, float]:
    """The diameter and the depth of the hole that is drilled for an anchor."""
    product = anchor.product
    oversize = _HOLE_OVERSIZE if anchor.diameter <= _LARGEST_SMALL_ANCHOR else 2 * _HOLE_OVERSIZE
    diameter = (product and product.hole_diameter) or anchor.diameter + oversize
    depth = (product and product.hole_depth) or anchor.tip + _HOLE_OVERDEPTH
    return max(diameter, anchor.diameter), max(depth, anchor.tip)


def _bearing_parts(anchor: Anchor) -> Iterator[tuple[PartName, Head]]:
    """The whole washer, if there is one, and then the head or nut behind it."""
    names: tuple[PartName, ...] = ("washer", "head")
    for name in names:
        stated = anchor.values.get(name)
        part = stated.value if stated else None
        if isinstance(part, str):
            part = catalog.find_head(part, anchor.diameter)
        if part:
            yield name, part
        elif name == "head":
            yield name, Head(width=anchor.head_width, thickness=anchor.tip - anchor.hef, area=0)


def _hook(position: int, anchor: Anchor, at: Point, heading: Point) -> EmbeddedPart:
    """The leg of a hook, from the anchor's axis to its tip."""
    cos, sin = heading
    radius = anchor.diameter / 2
    half_length = (anchor.hook_length + radius) / 2
    return EmbeddedPart(
        name="hook",
        anchor=position,
        centre=(at[0] + half_length * cos, at[1] + half_length * sin, -anchor.hef - radius),
        half_sizes=(0.0, 0.0, half_length),
        radius=radius,
        axes=((-sin, cos, 0.0), _UP, (cos, sin, 0.0)),
    )


def _turned_axes(heading: Point) -> tuple[Vector, Vector, Vector]:
    cos, sin = heading
    return (cos, sin, 0.0), (-sin, cos, 0.0), _UP


def lug_part(lug: Lug) -> EmbeddedPart:
    """A shear lug, from the face to its tip."""
    return EmbeddedPart(
        name="lug",
        anchor=None,
        centre=(*lug.centre, -lug.depth / 2),
        half_sizes=(lug.thickness / 2, lug.width / 2, lug.depth / 2),
        axes=_turned_axes(lug.normal),
    )


def plate_part(rings: Sequence[Ring], inset: float) -> EmbeddedPart:
    """A plate whose back is `inset` below the face, in the box that lies along its longest side."""
    start, end = max(sides_of(rings[0]), key=lambda side: math.dist(*side))
    length = math.dist(start, end)
    cos = (end[0] - start[0]) / length
    sin = (end[1] - start[1]) / length
    along = [x * cos + y * sin for x, y in rings[0]]
    across = [y * cos - x * sin for x, y in rings[0]]
    u, v = ((min(each) + max(each)) / 2 for each in (along, across))
    return EmbeddedPart(
        name="plate",
        anchor=None,
        centre=(u * cos - v * sin, u * sin + v * cos, -inset / 2),
        half_sizes=(max(along) - u, max(across) - v, inset / 2),
        axes=_turned_axes((cos, sin)),
        outline=shapely.Polygon(rings[0], rings[1:]),
    )
