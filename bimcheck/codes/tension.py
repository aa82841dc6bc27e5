"""Gathers the ways in which an embedment can fail in tension (D.4.1)."""

from collections.abc import Sequence

import numpy as np

from bimcheck.codes import blowout, bond, breakout, pullout, steel
from bimcheck.codes.groups import loaded_sets
from bimcheck.codes.mode import Mode
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.reinforcement import with_tension_bars
from bimcheck.codes.strength import ONE_UNNAMED_CASE
from bimcheck.codes.subject import Subject
from bimcheck.model import Array


def tension_modes(
    subject: Subject, axial: Array, sustained_tension: Array | None, case_names: Sequence[str]
) -> list[Mode]:
    """Every mode in tension: steel, breakout, pullout, bond and blowout (D.5).

    `axial` is by load case and anchor, and is negative where a stand-off bolt is in compression.
    `sustained_tension` is the part of it that lasts; None if the loads do not give one.
    """
    tension = np.maximum(axial, 0)
    steel_strengths = steel.tension_strengths(subject)
    sustained = bond.is_sustained(sustained_tension)
    breakouts = []
    others = []
    # Only anchors in tension count in a group, so each set of them has groups of its own.
    for members, cases in loaded_sets(tension > 0):
        acting = tension * cases[:, None]
        for group in breakout.groups_of(subject, members):
            group_steel = sum(steel_strengths[i] for i in group)
            group_tension = acting[:, list(group)]
            breakouts.append(breakout.in_tension(subject, group, group_tension, group_steel))
        for group in bond.groups_of(subject, members, sustained):
            group_steel = sum(steel_strengths[i] for i in group)
            group_tension = acting[:, list(group)]
            others.append(bond.in_tension(subject, group, group_tension, group_steel, sustained))
        others += blowout.in_tension(subject, members, acting, steel_strengths)
    if sustained and sustained_tension is not None:
        others += bond.under_sustained_load(subject, sustained_tension)
    breakouts = among_neighbours(subject, breakouts, case_names)
    others = among_neighbours(subject, others, case_names)
    return [
        *steel.in_tension(subject, axial),
        *with_tension_bars(subject, breakouts, tension),
        *pullout.in_tension(subject, tension, steel_strengths),
        *others,
    ]


def equal_tension_modes(subject: Subject) -> list[Mode]:
    """The modes in tension with 1 N on every anchor, by which to find the weakest."""
    return tension_modes(subject, np.ones((1, len(subject.anchors))), None, ONE_UNNAMED_CASE)
