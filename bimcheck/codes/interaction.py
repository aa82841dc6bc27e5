"""Tension and shear together (D.7; ACI 318-25 17.8)."""

from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.codes import separate_interaction
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.check import Check
from bimcheck.codes.lugs import welded_anchors_share
from bimcheck.codes.strength import Strengths
from bimcheck.codes.tolerances import SLACK
from bimcheck.model import Array, Mask

# D.7.1 and D.7.2: up to this ratio in one direction, the other has its full strength.
_SLIGHT_RATIO = 0.2
# D.7.3: otherwise the two ratios add up to at most this.
_SUM_LIMIT = 1.2

# D.7 is for anchors in both tension and shear, so a lug counts only if they take shear too. It
# counts in full once that is more than slight, and in proportion below, so that there is no step.
R_V_WITH_LUGS = Formula(
    "r_V", f"max(r_anchors, r_lug * min(r_anchors / {_SLIGHT_RATIO}, 1))", "interaction"
)
R_SUM = Formula("r_sum", "r_N + r_V", "interaction")
R_TRILINEAR = Formula("r", f"r_sum / {_SUM_LIMIT}", "interaction")
R_POWER = Formula("r", "r_N ** (5 / 3) + r_V ** (5 / 3)", "power_interaction")

# ACI 318-25.
R_CONCRETE = Formula("r_concrete", R_POWER.expression, "concrete_interaction", "concrete")
R_STEEL = Formula(
    "r_steel", "r_Ns ** 2 + r_Vs ** 2", "steel_interaction", "steel of the most stressed anchor"
)
R_GREATER = Formula("r", "max(r_concrete, r_steel)", "interaction")

# Stands for the ratio of a load case to which the rule does not apply. It is below any real one.
_NOT_APPLICABLE = -1
# Of load cases whose ratios are within this much of each other, the first is reported.
_SAME_RATIO = 1e-9


class _Interaction(NamedTuple):
    calc: CalculationTable
    # By load case and embedment: the left side of the equation, over its limit.
    ratios: Array
    # The right side of the equation.
    limit: float


def _interaction(tension: Strengths, shear: Strengths, multiple: Quantity) -> _Interaction:
    """The interaction in each load case, by D.7.3 or the 5/3 power of RD.7.

    It takes each case's greatest ratios in tension and shear, with the loads times `multiple`.
    """
    batch = tension.batch
    if batch.edition.separate_interaction:
        return _separately(tension, shear, multiple)
    r_n = multiple * tension.ratio_by_case
    calc = batch.calculation(batch.count, r_N=r_n)
    counts = shear.flags(lambda table: table.whole_load and not table.deducts_tension)
    _add_shear_ratio(calc, shear, counts, multiple)
    lesser = np.minimum(r_n, calc["r_V"])
    if batch.rules.interaction == "5/3":
        calc.run(R_POWER)
        return _Interaction(calc, np.where(lesser > 0, calc["r"], _NOT_APPLICABLE), limit=1.0)
    calc.run(R_SUM, R_TRILINEAR)
    # With slight shear or slight tension, the other has its full strength (D.7.1, D.7.2).
    applies = lesser > _SLIGHT_RATIO + SLACK
    return _Interaction(calc, np.where(applies, calc["r"], _NOT_APPLICABLE), limit=_SUM_LIMIT)


def _separately(tension: Strengths, shear: Strengths, multiple: Quantity) -> _Interaction:
    """The greater of the rules for concrete and for steel (ACI 318-25 17.8), in each load case."""
    calc = _separate_ratios(tension, shear, multiple)
    calc.run(R_CONCRETE, R_STEEL, R_GREATER)
    applies = (calc["r_N"] + calc["r_Ns"] > 0) & (calc["r_V"] + calc["r_Vs"] > 0)
    return _Interaction(calc, np.where(applies, calc["r"], _NOT_APPLICABLE), limit=1.0)


def _separate_ratios(tension: Strengths, shear: Strengths, multiple: Quantity) -> CalculationTable:
    """A new table with the concrete's ratios, r_N and r_V, and the steel's, r_Ns and r_Vs."""
    batch = tension.batch
    calc = batch.calculation(batch.count, r_N=multiple * concrete_ratios(tension))
    if shear.loaded:
        _add_shear_ratio(calc, shear, shear.flags(separate_interaction.is_of_concrete), multiple)
    else:
        calc.give(r_V=0.0)
    r_ns, r_vs = separate_interaction.most_stressed_anchor(tension, shear)
    calc.give(r_Ns=multiple * r_ns, r_Vs=multiple * r_vs)
    return calc


def concrete_ratios(tension: Strengths) -> Array:
    """By load case and embedment, r_N of the rule that a breakout in tension comes under."""
    if tension.batch.edition.separate_interaction:
        return separate_interaction.concrete_in_tension(tension)
    return tension.ratio_by_case


def ratios_by_rule(tension: Strengths, shear: Strengths) -> Array:
    """By embedment and load case: r_V, r_N, r_Vs and r_Ns; no cases if there is only one rule."""
    batch = tension.batch
    if not (batch.edition.separate_interaction and batch.rules.has_loads):
        return np.zeros((batch.count, 0, 4))
    calc = _separate_ratios(tension, shear, multiple=1.0)
    shape = (batch.forces.case_count, batch.count)
    symbols = ("r_V", "r_N", "r_Vs", "r_Ns")
    return np.array([np.broadcast_to(calc[symbol], shape) for symbol in symbols]).T


def _add_shear_ratio(
    calc: CalculationTable, shear: Strengths, counts: Mask, multiple: Quantity
) -> None:
    """Adds r_V, the ratio in shear that D.7 sets against the anchors' tension, from some modes."""
    if not shear.batch.rules.has_lugs:
        calc.give(r_V=multiple * shear.greatest_by_case(counts))
        return
    is_apart = shear.batch.column(welded_anchors_share) == 0
    calc.give(r_V=multiple * shear.greatest_by_case(counts), where=~is_apart)
    # A lug's strength that includes confinement counts on the anchors, and so is theirs.
    of_lug = shear.flags(lambda table: table.check.startswith("lug.") and not table.added_symbol)
    calc.give(
        r_anchors=multiple * shear.greatest_by_case(counts & ~of_lug),
        r_lug=multiple * shear.greatest_by_case(counts & of_lug),
        where=is_apart,
    )
    calc.run(R_V_WITH_LUGS, where=is_apart)


def greatest_ratios(tension: Strengths, shear: Strengths, multiple: Quantity = 1.0) -> Array:
    """Each embedment's greatest ratio under a multiple of its loads; 0 or less if there is none."""
    if not (tension.loaded and shear.loaded):
        return np.zeros(tension.batch.count)
    return np.asarray(_interaction(tension, shear, multiple).ratios.max(axis=0))


def ratios_by_case(tension: Strengths, shear: Strengths) -> Array:
    """By load case and embedment, the ratio; 0 where the rule does not apply."""
    if not (tension.loaded and shear.loaded):
        return np.zeros((tension.batch.forces.case_count, tension.batch.count))
    return np.maximum(_interaction(tension, shear, 1.0).ratios, 0.0)


def is_met(tension: Strengths, shear: Strengths) -> Mask:
    """For each embedment, whether D.7 is met in every load case."""
    return greatest_ratios(tension, shear) <= 1 + SLACK


def as_checks(tension: Strengths, shear: Strengths) -> list[Check]:
    """For each embedment, D.7 in its governing load case, as it is reported."""
    batch = tension.batch
    clause = batch.edition.clause("interaction")
    # Where no load case has enough of both tension and shear (D.7.1, D.7.2).
    not_needed = partial(Check, id="interaction", clause=clause, ok=True, dimension="number")
    if not (tension.loaded and shear.loaded):
        return [not_needed(note="no load case has both tension and shear")] * batch.count
    note = f"in every load case, tension or shear is at most {_SLIGHT_RATIO} of its strength"
    if batch.edition.separate_interaction:
        note = "no load case has both tension and shear"
    if batch.rules.has_lugs:
        note += ", for the anchors"
    checks = [not_needed(note=note)] * batch.count

    calc, ratios, limit = _interaction(tension, shear, multiple=1.0)
    owners = np.flatnonzero(ratios.max(axis=0) != _NOT_APPLICABLE)
    # Of load cases that tie for the greatest ratio, the first is reported.
    cases = (ratios >= ratios.max(axis=0) - _SAME_RATIO).argmax(axis=0)[owners]
    workings = calc.take(owners, cases).workings()
    for owner, case, working in zip(owners.tolist(), cases.tolist(), workings, strict=True):
        ratio = ratios.item(case, owner)
        checks[owner] = Check(
            id="interaction",
            clause=clause,
            ok=ratio <= 1 + SLACK,
            case=tension.case_name(owner, case),
            nominal=limit,
            design=limit,
            demand=ratio * limit,
            ratio=ratio,
            dimension="number",
            working=working,
            case_position=case,
        )
    return checks
