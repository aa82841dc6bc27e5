"""The modes in shear that depend on which anchors carry it: steel (D.6.1) and pryout (D.6.3)."""

import numpy as np

from bimcheck.codes import pryout, shear_friction, steel
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.carriers import Carriers
from bimcheck.codes.mode import Mode
from bimcheck.codes.mode_table import Modes, in_sequence, stacked
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.loads.forces import resultants, spread_shear
from bimcheck.model import Array, Mask
from bimcheck.support.columns import take


@per_batch
def uses_friction(batch: Batch) -> Mask:
    """For each embedment, whether shear friction takes the place of its steel (D.11.3)."""
    return batch.column(shear_friction.is_used)


def spread(batch: Batch, carriers: Carriers) -> Array:
    """Each anchor's shear when only a set takes it: by axis, anchor, load case and set.

    It is zero outside the set's load cases.
    """
    shear = take(batch.forces.shear, carriers.owner) * carriers.cases
    rows = np.flatnonzero(~carriers.members.all(axis=0))
    if len(rows):
        points = take(batch.points, carriers.owner[rows])
        loads = resultants(points, take(shear, rows))
        shear[..., rows] = spread_shear(points, take(carriers.members, rows), *loads)
    return np.asarray(shear)


def _steel(batch: Batch, carriers: Carriers, shears: Array) -> Modes:
    """The steel of each set, or the shear friction that takes its place (D.11.3)."""
    by_friction = uses_friction(batch)[carriers.owner]
    if not by_friction.any():
        return steel.in_shear(batch, carriers, shears)
    by_owner: dict[int, list[Mode]] = {}
    for row in np.flatnonzero(by_friction).tolist():
        owner = carriers.owner.item(row)
        shear = shears[..., row].T
        mode = shear_friction.in_shear(batch.subjects[owner], batch.forces[owner], shear)
        by_owner.setdefault(owner, []).append(mode)
    modes = stacked(batch, by_owner.items())
    if not by_friction.all():
        modes += steel.in_shear(batch, carriers.where(~by_friction), shears[..., ~by_friction])
    return modes


def steel_and_pryout(batch: Batch, carriers: Carriers) -> Modes:
    """The modes of each set in its load cases, with all the shear on it."""
    shears = spread(batch, carriers)
    pryouts = among_neighbours(batch, pryout.in_shear(batch, carriers, shears), batch.forces.names)
    return in_sequence(_steel(batch, carriers, shears), pryouts)
