"""Tension and shear together (D.7)."""

import numpy as np

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.check import SLACK, Check
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.model import Array

SUM = Formula("r_sum", "r_N + r_V", "interaction")
TRILINEAR = Formula("r", "r_sum / 1.2", "interaction")
POWER = Formula("r", "r_N ** (5 / 3) + r_V ** (5 / 3)", "power_interaction")
# D.7.1 and D.7.2: up to this ratio in one direction, the other has its full strength.
SLIGHT = 0.2


def _ratios(
    subject: Subject, tension: Strengths, shear: Strengths, multiple: float = 1.0
) -> tuple[Calculation, Array]:
    """The ratio in each case, or -1 where the rule does not apply."""
    r_n = multiple * tension.by_case if tension.loaded else np.zeros(len(shear.names))
    r_v = multiple * shear.by_case if shear.loaded else np.zeros(len(r_n))
    calc = subject.calculation(r_N=r_n, r_V=r_v)
    if subject.settings.interaction == "5/3":
        return calc, np.where(np.minimum(r_n, r_v) > 0, calc.run(POWER), -1)
    return calc, np.where(np.minimum(r_n, r_v) > SLIGHT + SLACK, calc.run(SUM, TRILINEAR), -1)


def greatest(
    subject: Subject, tension: Strengths, shear: Strengths, multiple: float = 1.0
) -> float:
    """The greatest ratio under a multiple of the loads."""
    if not (tension.loaded and shear.loaded):
        return 0.0
    return float(_ratios(subject, tension, shear, multiple)[1].max())


def holds(subject: Subject, tension: Strengths, shear: Strengths) -> bool:
    return greatest(subject, tension, shear) <= 1 + SLACK


def interaction(subject: Subject, tension: Strengths, shear: Strengths) -> Check:
    clause = subject.edition.clause("interaction")
    if not (tension.loaded and shear.loaded):
        return Check(
            "interaction",
            clause,
            True,
            dimension="number",
            note="no load case has both tension and shear",
        )
    calc, ratios = _ratios(subject, tension, shear)
    case = int((ratios >= ratios.max() - 1e-9).argmax())
    if ratios[case] < 0:
        note = "in every load case, tension or shear is at most 0.2 of its strength"
        return Check("interaction", clause, True, dimension="number", note=note)
    ratio, calc = float(ratios[case]), calc.in_case(case)
    limit = 1.2 if "r_sum" in calc else 1.0
    return Check(
        "interaction",
        clause,
        ratio <= 1 + SLACK,
        tension.names[case],
        limit,
        limit,
        ratio * limit,
        ratio,
        "number",
        calc.working(),
    )
