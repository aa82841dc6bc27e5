"""Where the plate's bearing holds a breakout in tension down: z of psi_cm,N (ACI 318-25 17.6.2.7).

The factor counts only where the analysis shows all its conditions, and the anchors in tension have
one whole cone to themselves. So it is the same for a group and for any part of it.
"""

import numpy as np

from bimcheck.codes import breakout
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.breakout_inputs import anchorages_of
from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, ROUNDING, SLACK, TINY
from bimcheck.loads.cases import MX, MY, N
from bimcheck.loads.forces import Forces
from bimcheck.measure.cone_table import ConeTable, bounds_round
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.model import Array, Mask
from bimcheck.support.columns import take

# 17.6.2.7: the compression must be over this share of the tension.
_LEAST_COMPRESSION = 0.8
# These assume where the compression acts, so they do not show z.
_HAND_METHODS = ("lever-arm", "stress-block")
# A projected area that lacks no more than this share is whole, but for rounding.
_WHOLE_AREA = 1e-4


@per_batch
def lever_arms(batch: Batch) -> Array | None:
    """z by load case and embedment, NaN where psi_cm,N is 1; None if it is 1 throughout."""
    if not batch.edition.compression_factor:
        return None
    forces = batch.forces
    tension = np.maximum(forces.tension, 0)
    total = tension.sum(axis=0)
    counts = (total > 0) & (forces.compression > (_LEAST_COMPRESSION + SLACK) * total)
    counts &= forces.column(lambda each: each.reactions.balanced) & ~forces.direct
    counts &= batch.column(_bearing_is_analysed)
    if not counts.any():
        return None
    # These are by axis, perhaps anchor, load case and embedment.
    points = batch.points[:, :, None]
    centre = forces.column(lambda each: each.reactions.centre)
    arm = centre - (points * tension).sum(axis=1) / np.maximum(total, TINY)
    z = np.hypot(*arm)
    may_pry = batch.column(lambda subject: subject.settings.distribution != "elastic")
    if (counts & may_pry).any():
        # How far the bearing lies beyond each anchor, along the lever arm.
        beyond = ((centre[:, None] - points) * arm[:, None]).sum(axis=0) / np.maximum(z, TINY)
        is_couple = ((beyond > ROUNDING) | (tension == 0)).all(axis=0)
        counts &= ~may_pry | (is_couple & _is_mainly_moment(batch))
    for owner in np.flatnonzero(counts.any(axis=0)).tolist():
        counts[:, owner] &= _are_exact(forces[owner])
    counts &= _has_one_whole_cone(batch, tension)
    return np.where(counts, z, np.nan) if counts.any() else None


def _bearing_is_analysed(subject: Subject) -> bool:
    """Whether a plate bears on concrete or grout, at a place that the analysis finds."""
    bears = bool(subject.plate) and not subject.stands_off
    return bears and subject.settings.distribution not in _HAND_METHODS


def _are_exact(forces: Forces) -> Mask:
    """By load case, False for the corners of an envelope or a spectrum, which share a name.

    Between its corners lie smaller moments, under which the factor may be lost.
    """
    actions = list(map(tuple, forces.applied[:, [N, MX, MY]].tolist()))
    by_name: dict[str, set[tuple[float, ...]]] = {}
    for name, action in zip(forces.names, actions, strict=True):
        by_name.setdefault(name, set()).add(action)
    return np.array([len(by_name[name]) == 1 for name in forces.names])


def _is_mainly_moment(batch: Batch) -> Mask:
    """By load case and embedment, whether the compression would be enough without any prying.

    The uplift is set against the moment over the plate's diagonal, which no lever arm exceeds.
    """
    applied = batch.forces.column(lambda each: each.applied)
    couple = np.hypot(applied[MX], applied[MY]) / batch.column(_plate_diagonal)
    return np.asarray(batch.forces.axial < (1 - _LEAST_COMPRESSION) * couple)


def _plate_diagonal(subject: Subject) -> float:
    if not subject.plate:
        return np.inf
    return float(np.hypot(*np.ptp(subject.plate[0], axis=0)))


def _has_one_whole_cone(batch: Batch, tension: Array) -> Mask:
    """By load case and embedment, whether all the tension is on one cone that nothing cuts."""
    found = np.zeros(tension.shape[1:], dtype=bool)
    for table in among_neighbours(batch, breakout.in_tension(batch, tension), batch.forces.names):
        if table.sharing:
            continue
        assert table.group is not None
        has_all = ~(take(tension > 0, table.owner) & ~table.group[:, None]).any(axis=0)
        case, row = np.nonzero(has_all & (table.demand > 0) & _is_whole(batch, table))
        found[case, table.owner[row]] = True
    return found


def _is_whole(batch: Batch, table: ModeTable) -> Mask:
    """For each breakout, whether every edge is 1.5 hef away, and nothing cuts its area."""
    assert table.group is not None
    anchorages = anchorages_of(batch)
    owner, members = table.owner, table.group
    deepest = (take(anchorages.hef, owner) * members).max(axis=0)
    c_a_min = anchorages.plans.least_edge_distance(owner, members)
    is_clear = c_a_min >= CONE_SPREAD * deepest - LENGTH_NOISE

    inputs = anchorages.inputs(owner, members)
    reach = CONE_SPREAD * inputs.hef + inputs.washer_width / 2
    row, anchor = np.nonzero(members.T)
    points = batch.points[:, anchor, owner[row]]
    uncut = ConeTable(
        owner=owner,
        row=row,
        squares=np.concatenate([points - reach[row], points + reach[row]]),
        bounds=bounds_round(take(batch.points, owner), members) + np.outer((-1, -1, 1, 1), reach),
        odd={},
    )
    measured = anchorages.plans.cones(owner, members, reach).area
    return np.asarray(is_clear & (measured >= (1 - _WHOLE_AREA) * uncut.area))
