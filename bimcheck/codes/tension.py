"""Gathers the ways in which an embedment can fail in tension (D.4.1)."""

import numpy as np

from bimcheck.codes import blowout, bond, breakout, pullout, steel
from bimcheck.codes.groups import patterns
from bimcheck.codes.mode import Mode
from bimcheck.codes.reinforcement import reinforced
from bimcheck.codes.subject import Subject
from bimcheck.loads.forces import Forces
from bimcheck.model import Array


def is_sustained(forces: Forces) -> bool:
    return forces.sustained is not None and bool((forces.sustained > 0).any())


def tension_modes(subject: Subject, forces: Forces, signed: Array) -> list[Mode]:
    tension = np.maximum(signed, 0)
    strengths, sustained = steel.tension_strengths(subject), is_sustained(forces)
    breakouts, others = [], []
    for members, cases in patterns(tension > 0):
        acting = tension * cases[:, None]
        for group in breakout.groups_of(subject, members):
            held = sum(strengths[i] for i in group)
            breakouts.append(breakout.in_tension(subject, group, acting[:, list(group)], held))
        for group in bond.groups_of(subject, members, sustained):
            held = sum(strengths[i] for i in group)
            others.append(bond.in_tension(subject, group, acting[:, list(group)], held, sustained))
        others += blowout.in_tension(subject, members, acting, strengths)
    if forces.sustained is not None and sustained:
        others += bond.under_sustained_load(subject, forces.sustained)
    return [
        *steel.in_tension(subject, signed),
        *reinforced(subject, "tension", breakouts),
        *pullout.in_tension(subject, tension, strengths),
        *others,
    ]
