"""An overloaded anchor that a group's strength hides.

Eq. (D-5) gives a group its whole projected area however little its outer anchors carry.
"""

import numpy as np

from bimcheck.codes import bond, breakout
from bimcheck.codes.check import SLACK
from bimcheck.codes.mode import Mode
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tension import is_sustained
from bimcheck.loads.forces import Forces
from bimcheck.model import Array

# Forces within this share of each other are equal.
_EQUAL = 1e-3


def _least_share(subject: Subject, mode: Mode) -> float:
    """A bound from below on one anchor's part of a group's strength; high for close anchors."""
    if "A_Nc" not in mode.calc or "c_a_max" in mode.calc or len(subject.alike) > 1:
        return 0.0
    side = 3 * mode.calc["h_ef"]
    xs, ys = zip(*(subject.site.points[i] for i in mode.group), strict=True)
    beyond = (side + max(xs) - min(xs)) * (side + max(ys) - min(ys)) - side**2
    return 0.0 if subject.settings.washer_projection else float(1 - beyond / mode.calc["A_Nc"])


def _alone(strengths: Strengths, forces: Forces, mode: Mode, member: int, pull: Array) -> Strengths:
    subject = strengths.subject
    if mode.check == "tension.bond":
        single = bond.in_tension(subject, (member,), pull[:, None], 0.0, is_sustained(forces))
    else:
        single = breakout.in_tension(subject, (member,), pull[:, None], 0.0)
    return Strengths(subject, "tension", [single], strengths.names, True, strengths.penalty)


def note_overloaded_anchors(strengths: Strengths, forces: Forces) -> None:
    """Where a group holds, its most loaded anchor must also hold when taken alone."""
    subject, found = strengths.subject, []
    for mode, design in zip(strengths.modes, strengths.design, strict=True):
        if len(mode.group) < 2 or mode.material != "concrete":
            continue
        pulls = forces.tension[:, mode.group]
        peak = pulls.max(axis=1) * (mode.demand > 0)
        suspect = peak * len(mode.group) > mode.demand * (1 + _EQUAL)
        if not suspect.any():
            continue
        suspect &= peak > design * _least_share(subject, mode)
        if not suspect.any() or (mode.demand > design * (1 + SLACK)).any():
            continue
        most_loaded = (pulls >= peak[:, None] * (1 - _EQUAL)) & suspect[:, None]
        for index in np.flatnonzero(most_loaded.any(axis=0)).tolist():
            member, pull = mode.group[index], pulls[:, index] * most_loaded[:, index]
            if not (alone := _alone(strengths, forces, mode, member, pull)).hold:
                found.append((member, alone.checks(True)[0]))
    if found:
        member, check = max(found, key=lambda each: each[1].ratio or 0.0)
        demand, limit = (
            subject.units.show(v or 0.0, "force") for v in (check.demand, check.design)
        )
        subject.note(
            "overloaded-anchor",
            f"The group holds in {check.id.split('.')[1]}, but in case {check.case} anchor "
            f"{member + 1} carries {demand}, more than its design strength of {limit} when taken "
            f"alone ({check.clause}).",
            "incomplete",
        )
