"""The shear that neighbours' rows, lugs and rims put on an edge, and the steel that delivers it.

A neighbour's forces are numbered: those on its anchors, then those on its lugs, and then, if its
plate bears for shear friction, their sum on the rim (RD.11.1).
"""

from typing import NamedTuple

import numpy as np

from bimcheck.codes import shear_friction
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.neighbour_table import neighbours_of
from bimcheck.codes.subject import LoadedNeighbour
from bimcheck.codes.tolerances import NEGLIGIBLE_COMPONENT
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import distinct_sets, take

# D.6.2.1: an edge holds this many times as much shear along it as towards it.
ALONG_EDGE = 2
# D.11.2 projects a lug's breakout at 45°.
LUG_SPREAD = 1.0
# Directions are rounded to this many decimals, so that noise does not tell two stances apart.
_DIRECTION_DECIMALS = 12


class Stances(NamedTuple):
    """Neighbours, each with an edge's direction. Embedments along one edge share these."""

    # A position in `NeighbourTable.others`.
    other: Indices
    # The edge's direction in the neighbour's frame, and that of its side: by those, axis and row.
    directions: Array

    @classmethod
    def of(cls, other: Indices, directions: Array) -> tuple["Stances", Indices]:
        """Each different row of these columns once, and each row's position among those."""
        directions = directions.round(_DIRECTION_DECIMALS)
        keys = np.vstack([directions.reshape(4, -1), other])
        order = np.lexsort(keys)
        keys = take(keys, order)
        is_new = np.ones(len(order), dtype=bool)
        is_new[1:] = (keys[:, 1:] != keys[:, :-1]).any(axis=0)
        number = np.empty_like(order)
        number[order] = is_new.cumsum() - 1
        first = order[is_new]
        return cls(other[first], take(directions, first)), number


class _Forces(NamedTuple):
    """The forces of a batch's neighbours, each in its own frame and load cases."""

    # By axis, force, load case and neighbour.
    shear: Array
    # By force and neighbour: the nominal strength of its steel.
    steel: Array
    # By force and neighbour: whether it is on an anchor, where `shear_row` gives one row them all.
    is_on_one_row: Mask


@per_batch
def _forces_of_neighbours(batch: Batch) -> _Forces:
    neighbours = neighbours_of(batch)
    steel = neighbours.padded(_steel)
    moved = [
        0 if other.subject.settings.shear_row == "all" else len(other.subject.anchors)
        for other in neighbours.others
    ]
    return _Forces(neighbours.padded(_shear), steel, np.arange(len(steel))[:, None] < moved)


def _steel(other: LoadedNeighbour) -> Array:
    """By force, the strength of the steel that delivers it."""
    if shear_friction.is_used(other.subject):
        return np.concatenate([other.shear_steel, other.lug_steel, [other.shear_steel.sum()]])
    if other.subject.lugs:
        return np.concatenate([other.shear_steel, other.lug_steel])
    return other.shear_steel


def _shear(other: LoadedNeighbour) -> Array:
    """By load case, force and axis."""
    if other.forces is None:
        return np.zeros((1, len(_steel(other)), 2))
    shear = other.forces.shear
    if lugs := other.subject.lugs:
        on_lugs = other.forces.lug_shear[..., None] * [lug.normal for lug in lugs]
        shear = np.concatenate([shear, on_lugs], axis=1)
    if shear_friction.is_used(other.subject):
        shear = np.concatenate([shear, shear.sum(axis=1, keepdims=True)], axis=1)
    return shear


def loads_of_rows(
    batch: Batch, stances: Stances, stance: Indices, held: Mask
) -> tuple[Array, Array]:
    """Some neighbours' rows' loads, by the neighbour's own load case and row, and their steel.

    A load is the shear towards the edge that loads it as much as the forces that the row holds.
    Each row has a `stance`, and `held` is by force and row.
    """
    forces = _forces_of_neighbours(batch)
    count = len(held)
    components = _components(take(forces.shear[:, :count], stances.other), stances.directions)
    first, number = distinct_sets(stance, held)
    stance = stance[first]
    held = take(held, first)
    other = stances.other[stance]
    steel = (take(forces.steel[:count], other) * held).sum(axis=0)
    is_on_one_row = take(forces.is_on_one_row[:count], other)
    loading = (held | (is_on_one_row & (is_on_one_row & held).any(axis=0))).astype(float)
    totals = [np.einsum("fcr,fr->cr", take(each, stance), loading) for each in components]
    return take(np.max(totals, axis=0), number), steel[number]


def _components(shear: Array, directions: Array) -> list[Array]:
    """The shear towards an edge and each way along it, by force, load case and neighbour.

    `shear` is by axis and then the same. A force that points away gives no relief.
    """
    x, y = shear
    least = NEGLIGIBLE_COMPONENT * np.sqrt(x * x + y * y)
    towards_x, towards_y = directions[0]
    along_x, along_y = directions[1] / ALONG_EDGE
    along = x * along_x + y * along_y
    return [each * (each > least) for each in (x * towards_x + y * towards_y, along, -along)]
