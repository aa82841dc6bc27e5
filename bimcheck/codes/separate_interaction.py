"""The ratios that enter the two rules of ACI 318-25 17.8: one for the concrete, one for the steel.

Anchor reinforcement stands in the place of the breakout that it replaces.
"""

import numpy as np

from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.strength import Strengths
from bimcheck.codes.tolerances import TINY
from bimcheck.model import Array
from bimcheck.support.columns import take

_ANCHOR_STEEL = ("tension.steel", "shear.steel")


def is_of_concrete(table: ModeTable) -> bool:
    """Whether some modes are among the concrete's strengths (17.8.2, 17.8.3)."""
    return table.whole_load and table.material in ("concrete", "reinforcement")


def concrete_in_tension(tension: Strengths) -> Array:
    """By load case and embedment, the concrete's greatest ratio in tension.

    Pullout counts for an anchor that breaks out alone (17.8.2), but not in a group (17.8.3).
    """
    ratios = tension.ratios * tension.flags(is_of_concrete)
    at = np.flatnonzero(tension.flags(lambda table: table.check == "tension.pullout"))
    if len(at) and tension.loaded:
        alone = take(_greatest_lone_tension(tension), tension.owner[at])
        ratios[:, at] *= np.minimum(alone / np.maximum(take(tension.demand, at), TINY), 1)
    return np.asarray(tension.by_owner.greatest(ratios) * tension.loaded)


def _greatest_lone_tension(tension: Strengths) -> Array:
    """By load case and embedment, the greatest tension on an anchor that is in no group."""
    forces = tension.batch.forces.tension
    # By embedment, anchor and load case.
    in_group = np.zeros(np.moveaxis(forces, -1, 0).shape, dtype=bool)
    for table in tension.modes:
        if table.check == "tension.breakout" and table.group is not None:
            grouped = (table.group & (table.group.sum(axis=0) > 1))[:, None] & (table.demand > 0)
            np.logical_or.at(in_group, table.owner, np.moveaxis(grouped, -1, 0))
    return np.asarray((np.maximum(forces, 0) * ~np.moveaxis(in_group, 0, -1)).max(axis=0))


def most_stressed_anchor(tension: Strengths, shear: Strengths) -> tuple[Array, Array]:
    """By load case and embedment, that anchor's steel ratios in tension and in shear (17.8.4)."""
    r_n, r_v = np.broadcast_arrays(_steel_ratios(tension), _steel_ratios(shear))
    worst = (r_n**2 + r_v**2).argmax(axis=0)[None]
    return np.take_along_axis(r_n, worst, axis=0)[0], np.take_along_axis(r_v, worst, axis=0)[0]


def _steel_ratios(strengths: Strengths) -> Array:
    """By anchor, load case and embedment. A mode that does not say whose it is counts for all."""
    batch = strengths.batch
    if not strengths.loaded:
        return np.zeros((batch.rules.anchor_count, 1, batch.count))
    found = np.zeros((batch.count, batch.rules.anchor_count, strengths.case_count))
    for table, positions in zip(strengths.modes, strengths.positions, strict=True):
        if table.check in _ANCHOR_STEEL:
            shares = 1.0 if table.anchor_shares is None else table.anchor_shares
            ratios = take(strengths.ratios, positions)[None] * shares
            np.maximum.at(found, table.owner, np.moveaxis(ratios, -1, 0))
    return np.moveaxis(found, 0, -1)
