"""Finds which way the hooks of L-shaped anchors point. Only their clashes with bars need it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimcheck.detect.modelled import ModelledEmbedment, Shank
from bimcheck.model import Rod, Vector
from bimcheck.model.columns import numbers_of
from bimcheck.model.vectors import along, dot, minus, unit

# In diameters. A rod's bend is this near the embedded end of its own anchor, and of no other.
_SAME_END = 1.5


def with_hook_directions(
    embedments: Sequence[ModelledEmbedment], rods: Sequence[Rod]
) -> list[ModelledEmbedment]:
    """The embedments, with `hook_direction` set on each anchor whose rod shows both its legs."""
    by_element: dict[str, list[Rod]] = {}
    for position in np.flatnonzero(numbers_of(rods, "hook")).tolist():
        rod = rods[position]
        by_element.setdefault(rod.element.id, []).append(rod)

    def directed(shank: Shank, normal: Vector) -> Shank:
        own_rods = by_element.get(shank.element.id, [])
        return replace(shank, hook_direction=_direction(shank, normal, own_rods))

    return [
        each.with_shanks(tuple(directed(shank, each.normal) for shank in each.shanks))
        if any(shank.hook for shank in each.shanks)
        else each
        for each in embedments
    ]


def _direction(shank: Shank, normal: Vector, rods: Sequence[Rod]) -> Vector | None:
    """The unit vector along the face from an anchor's axis to its hook's tip, if a rod shows it."""
    end = along(shank.point, normal, -shank.tip)
    for rod in rods:
        if not rod.other_leg or np.linalg.norm(minus(rod.end, end)) > _SAME_END * shank.diameter:
            continue
        # Either leg may be the shank, whose free end is on the axis.
        offsets = [minus(leg.start, end) for leg in (rod, rod.other_leg)]
        in_plan = [along(offset, normal, -dot(offset, normal)) for offset in offsets]
        return unit(max(in_plan, key=lambda offset: dot(offset, offset)))
    return None
