"""Finds an overloaded anchor that its group's strength hides.

N_cbg (D.5.2.1) gives a group its whole projected area however little its outer anchors carry, and
so does N_ag in bond. The code has no rule against that, so the outcome is a finding, not a check.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bimcheck.codes import bond, breakout
from bimcheck.codes.check import Check
from bimcheck.codes.mode import Mode
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.loads.forces import Forces
from bimcheck.model import Array

# Forces within this share of each other are equal.
_SAME_FORCE = 1e-3


class _Overload(NamedTuple):
    """An anchor that fails when it is taken alone."""

    member: int
    # "breakout" or "bond".
    mode_name: str
    check: Check


def note_overloaded_anchors(strengths: Strengths, forces: Forces) -> None:
    """Notes the worst anchor that would fail alone, in a group that holds in breakout or bond."""
    overloads: list[_Overload] = []
    for mode, design in zip(strengths.modes, strengths.design, strict=True):
        if len(mode.group) > 1 and mode.material == "concrete":
            overloads += _overloads_in_group(strengths, forces, mode, design)
    if not overloads:
        return
    member, mode_name, check = max(overloads, key=lambda overload: overload.check.ratio or 0.0)
    subject = strengths.subject
    demand = subject.units.show(check.demand or 0.0, "force")
    strength = subject.units.show(check.design or 0.0, "force")
    subject.note(
        "overloaded-anchor",
        f"The group holds in {mode_name}, but in case {check.case} anchor {member + 1} carries "
        f"{demand}, more than its design strength of {strength} when taken alone ({check.clause}).",
        "incomplete",
    )


def _overloads_in_group(
    strengths: Strengths, forces: Forces, mode: Mode, design: Array
) -> Iterator[_Overload]:
    """The most loaded anchors of one group that fail alone. `design` is the group's, by case."""
    # `tension` is by load case and member. `peak` is zero in cases that do not load this mode.
    tension = forces.tension[:, mode.group]
    peak = tension.max(axis=1) * (mode.demand > 0)

    # Working an anchor alone is slow, so first rule out the load cases in which it must hold.
    is_suspect = peak * len(mode.group) > mode.demand * (1 + _SAME_FORCE)
    if not is_suspect.any():
        return
    is_suspect &= peak > design * _least_share(strengths.subject, mode)
    # A group that fails is reported by its own check.
    group_fails = (mode.demand > design * (1 + SLACK)).any()
    if group_fails or not is_suspect.any():
        return

    is_most_loaded = (tension >= peak[:, None] * (1 - _SAME_FORCE)) & is_suspect[:, None]
    for index in np.flatnonzero(is_most_loaded.any(axis=0)).tolist():
        member = mode.group[index]
        its_tension = tension[:, index] * is_most_loaded[:, index]
        alone = _taken_alone(strengths, forces, mode, member, its_tension)
        if not alone.are_adequate:
            [check] = alone.checks(has_loads=True)
            yield _Overload(member=member, mode_name=mode.name, check=check)


def _least_share(subject: Subject, mode: Mode) -> float:
    """A lower bound on one anchor's strength alone, as a share of its group's; 0 if none is known.

    The other anchors add to A_Nc at most what their spread adds to one anchor's square of 3 hef.
    That holds only for a plain breakout of identical anchors.
    """
    is_plain_breakout = (
        mode.check == "tension.breakout"
        and not mode.near_three_edges
        and not mode.sharing
        and not subject.settings.washer_projection
    )
    if not is_plain_breakout or len(subject.alike) > 1:
        return 0.0
    side = 3 * mode.calc["h_ef"]
    xs, ys = zip(*(subject.site.points[i] for i in mode.group), strict=True)
    added_area = (side + max(xs) - min(xs)) * (side + max(ys) - min(ys)) - side**2
    return float(1 - added_area / mode.calc["A_Nc"])


def _taken_alone(
    strengths: Strengths, forces: Forces, mode: Mode, member: int, tension: Array
) -> Strengths:
    """One anchor of a group in the same mode, as if no other were in tension: N_cb, or N_a.

    `member` is its position in `subject.anchors`, and `tension` is its own, by load case.
    """
    subject = strengths.subject
    if mode.check == "tension.bond":
        sustained = bond.is_sustained(forces.sustained)
        alone = bond.in_tension(
            subject, (member,), tension[:, None], steel_strength=0.0, sustained=sustained
        )
    else:
        alone = breakout.in_tension(subject, (member,), tension[:, None], steel_strength=0.0)
    return Strengths(
        subject,
        direction="tension",
        modes=among_neighbours(subject, [alone], forces.names),
        case_names=strengths.case_names,
        loaded=True,
        penalty=strengths.penalty,
    )
