"""Settles the design strengths in tension and in shear, which depend on ductility (D.3.6).

A direction that is not ductile has its strengths reduced, and that may change which anchors carry
the shear. So each direction is worked, judged, and if need be worked again.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.codes import ductility, interaction
from bimcheck.codes.ductility import Judgement
from bimcheck.codes.ductility_margin import (
    NOTHING_TO_COMPARE,
    back_rows_to_try,
    compare_whole_group,
    may_hide_whole_group,
)
from bimcheck.codes.groups import CasesByRow, add_cases
from bimcheck.codes.load_path import unit_shear
from bimcheck.codes.shear import ShearModes
from bimcheck.codes.strength import ONE_UNNAMED_CASE, Strengths, in_cases, seismic_factor
from bimcheck.codes.subject import Subject
from bimcheck.codes.tension import equal_tension_modes, tension_modes
from bimcheck.loads.forces import Forces


class Rating(NamedTuple):
    """One direction's final design strengths, and the judgement of ductility that they include."""

    strengths: Strengths
    judgement: Judgement


def rate(subject: Subject, forces: Forces, has_loads: bool) -> tuple[Rating, Rating]:
    """The ratings in tension and in shear. Without `has_loads`, `forces` is a unit shear."""
    tension = _rate_tension(subject, forces, has_loads, objection="")
    shear = _rate_shear(subject, forces, has_loads, tension.strengths, objection="")
    if tension.judgement.by_attachment or shear.judgement.by_attachment:
        # D.3.6.2 was met in each direction apart, but it must be met in both at once.
        objection = ductility.objection_at_yield(subject, tension.strengths, shear.strengths)
        if objection:
            tension = _rate_tension(subject, forces, has_loads, objection)
            shear = _rate_shear(subject, forces, has_loads, tension.strengths, objection)
    return tension, shear


def _rate_tension(subject: Subject, forces: Forces, has_loads: bool, objection: str) -> Rating:
    """Tension, under the loads or else under equal tension on all the anchors.

    `objection` is a reason not to count on a yielding attachment; empty if there is none.
    """
    axial = np.abs(forces.tension) if subject.stands_off else forces.tension
    loaded = has_loads and bool((axial > 0).any())
    if loaded:
        modes = tension_modes(subject, forces.tension, forces.sustained, forces.names)
        case_names = forces.names
    else:
        modes = equal_tension_modes(subject)
        case_names = ONE_UNNAMED_CASE
    earthquake_cases = (
        ductility.cases_under_earthquake(subject, forces, "tension") if loaded else None
    )

    def strengths_with(penalty: float) -> Strengths:
        return Strengths(
            subject,
            direction="tension",
            modes=modes,
            case_names=case_names,
            loaded=loaded,
            penalty=penalty,
            earthquake_cases=earthquake_cases,
        )

    strengths = strengths_with(penalty=1.0)
    if loaded and not (forces.tension > 0).any():
        # The load is only compression, on stand-off bolts.
        reason = "exempt: no load case has tension"
        exempt = Judgement(ductile=None, reason=reason, comparison=NOTHING_TO_COMPARE)
        return Rating(strengths=strengths, judgement=exempt)
    whole_group = NOTHING_TO_COMPARE
    if loaded and may_hide_whole_group(subject, forces):
        whole_group = compare_whole_group(subject, equal_tension_modes(subject), forces)
    judgement = ductility.judge(
        strengths,
        "tension",
        has_loads=has_loads,
        back_rows={},
        objection_at_yield=objection,
        whole_group=whole_group,
    )
    if judgement.penalty < 1:
        strengths = strengths_with(penalty=judgement.penalty)
    return Rating(strengths=strengths, judgement=judgement)


def _rate_shear(
    subject: Subject, forces: Forces, has_loads: bool, tension: Strengths, objection: str
) -> Rating:
    """Shear, under the loads or else under a unit shear in every direction.

    `objection` is a reason not to count on a yielding attachment; empty if there is none.
    `tension` is the rated tension, for the interaction.
    """
    loaded = has_loads and bool(forces.shear.any() or forces.lug_shear.any())
    if has_loads and not loaded:
        forces = unit_shear(subject)
    modes = ShearModes(subject, forces)
    seismic = seismic_factor(subject, "shear", "concrete")
    earthquake_cases = (
        ductility.cases_under_earthquake(subject, forces, "shear") if loaded else None
    )

    def strengths_with(back_rows: CasesByRow, penalty: float) -> Strengths:
        return Strengths(
            subject,
            direction="shear",
            modes=modes.modes(back_rows),
            case_names=forces.names,
            loaded=loaded,
            penalty=penalty,
            earthquake_cases=earthquake_cases,
        )

    def without_penalty(back_rows: CasesByRow) -> Rating:
        """The unreduced strengths and their judgement, with the shear on `back_rows`."""
        strengths = strengths_with(back_rows, penalty=1.0)
        judgement = ductility.judge(
            strengths,
            "shear",
            has_loads=has_loads,
            back_rows=back_rows,
            objection_at_yield=objection,
        )
        return Rating(strengths=strengths, judgement=judgement)

    # The back rows that are left to carry the shear, each with the load cases in which it is.
    back_rows = modes.back_rows_left_alone(in_cases(seismic, earthquake_cases))
    first = without_penalty(back_rows)
    penalty = first.judgement.penalty
    if penalty == 1:
        return first
    # With lower strengths, a front row may break out in more load cases.
    reduction = in_cases(seismic * penalty, earthquake_cases)
    penalised = strengths_with(modes.back_rows_left_alone(reduction), penalty)

    # A breakout may outlast the back row's steel, though not all the steel. That is ductile if the
    # back row can carry the shear alone: the steel counted for ductility is that for strength.
    if more_back_rows := back_rows_to_try(first.strengths):
        for row, cases in more_back_rows.items():
            add_cases(back_rows, row, cases)
        on_back_row = without_penalty(back_rows)
        if _is_better(on_back_row, penalised, tension):
            return on_back_row
    return Rating(strengths=penalised, judgement=first.judgement)


def _is_better(on_back_row: Rating, penalised: Strengths, tension: Strengths) -> bool:
    """Whether to put the shear on the back row alone, rather than take the penalty of D.3.6.3.

    That row must be ductile and hold. It may fail the interaction only if the other way fails too.
    """
    if not (on_back_row.judgement.ductile and on_back_row.strengths.are_adequate):
        return False
    subject = tension.subject
    if interaction.is_met(subject, tension, on_back_row.strengths):
        return True
    return not (penalised.are_adequate and interaction.is_met(subject, tension, penalised))
