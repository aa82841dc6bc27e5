"""By how much the concrete outlasts the steel (D.3.6.1; ACI 318 D.3.3).

`ductility.py` decides what follows from it.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes.calculation import Formula, Working
from bimcheck.codes.edition import Direction
from bimcheck.codes.groups import CasesByRow, add_cases, table_by_case
from bimcheck.codes.mode import Mode
from bimcheck.codes.neighbours import at_steel_strength
from bimcheck.codes.strength import ONE_UNNAMED_CASE, Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import RATIO_TIE, SLACK, TINY
from bimcheck.loads.forces import Forces
from bimcheck.model import Array, Mask

# The letter of a force in each direction.
_LETTERS: dict[Direction, str] = {"tension": "N", "shear": "V"}
# The steel's load ratio is taken as at least this, in load cases that leave it unloaded.
_LEAST_STEEL_RATIO = 1e-12
# RD.3.6.1: a load counts as flexure alone while its axial tension is under this share of the
# embedment's nominal strength in tension.
_FLEXURE_ONLY = 0.2


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The concrete strength with the least margin over the steel that it must outlast.

    If no concrete mode is loaded there is nothing to compare, and the strengths are None.
    """

    # Whether the margin is 1 or more, as it is taken to be with nothing to compare.
    steel_governs: bool
    working: Working = Working()
    # The name of the load case; None if the direction has no load.
    case: str | None = None
    # Which mode it is, in words.
    note: str = ""
    # The concrete's nominal strength, and as much of it as counts against the steel.
    nominal: float | None = None
    available: float | None = None


NOTHING_TO_COMPARE = Comparison(steel_governs=True)


class _Margins(NamedTuple):
    """Arrays by mode and load case."""

    # The two strengths that are compared, before the edition's factors.
    concrete: Array
    steel: Array
    # The first over the second, with those factors; infinite where the mode is not compared.
    margin: Array


class MarginFormulas(NamedTuple):
    """The steps of the working for ductility."""

    concrete: Formula
    steel: Formula
    margin: Formula


@cache
def margin_formulas(direction: Direction, concrete_symbol: str) -> MarginFormulas:
    """The steps that set the strength `concrete_symbol` against N_sa or V_sa (D.3.6.1)."""
    letter = _LETTERS[direction]
    clause = f"ductility.{direction}"
    margin = f"{letter}_concrete / {letter}_steel"
    return MarginFormulas(
        concrete=Formula(f"{letter}_concrete", f"k_concrete * {concrete_symbol}", clause),
        steel=Formula(f"{letter}_steel", f"k_steel * {letter}_sa", clause),
        margin=Formula("r_margin", margin, clause, "ductile at 1 or more"),
    )


def compare(
    strengths: Strengths, direction: Direction, back_rows: CasesByRow, cases: Mask | None
) -> Comparison:
    """Finds the mode and load case with the least margin, and gives its working (D.3.6.1).

    In the cases of `back_rows`, only that row's steel counts. `cases` are the load cases to look
    at; None for all of them.
    """
    subject = strengths.subject
    rules = subject.edition.ductility
    concrete, steel, margin = _margins(strengths, back_rows)
    if cases is not None:
        margin = np.where(cases, margin, np.inf)
    if not np.isfinite(margin).any():
        return NOTHING_TO_COMPARE
    # `margin` is by mode and load case. Of those that tie, the first is reported.
    first_of_least = int((margin <= margin.min() * (1 + RATIO_TIE)).argmax())
    index, case = divmod(first_of_least, len(strengths.case_names))
    mode = strengths.modes[index]

    letter = _LETTERS[direction]
    concrete_symbol = f"{letter}_design" if rules.basis == "design-ratio" else mode.symbol
    which_steel = "the load on it when the most stressed anchor breaks"
    if rules.basis == "anchors":
        which_steel = "of the anchors that it holds"
    if mode.sharing:
        which_steel += "; both strengths allow for the neighbours as the steel gives way"
    formulas = margin_formulas(direction, concrete_symbol)
    calc = subject.calculation(**{concrete_symbol: float(concrete[index, case])})
    calc.give(k_concrete=rules.concrete_factor, k_steel=rules.steel_factor)
    calc.cite(f"{letter}_sa", float(steel[index, case]), formulas.steel.clause, which_steel)
    available = calc.run(formulas.concrete)
    calc.run(formulas.steel, formulas.margin)

    return Comparison(
        steel_governs=bool(margin[index, case] >= 1 - SLACK),
        working=calc.working(),
        case=strengths.case_name(case),
        note=f"{mode.name}, {mode.note}".rstrip(", "),
        nominal=float(strengths.nominal[index, case]),
        available=available,
    )


def may_hide_whole_group(subject: Subject, forces: Forces) -> bool:
    """Whether there is axial tension under ACI 349, yet no load case pulls on all the anchors."""
    if not subject.edition.ductility.always:
        return False
    return bool((forces.axial > 0).any() and not (forces.tension > 0).all(axis=1).any())


def compare_whole_group(subject: Subject, modes: list[Mode], forces: Forces) -> Comparison:
    """The comparison for all the anchors, where the load is more than flexure alone (RD.3.6.1).

    `modes` are those under 1 N on every anchor. The weakest of them sets the nominal strength.
    """
    equal = Strengths(
        subject, direction="tension", modes=modes, case_names=ONE_UNNAMED_CASE, loaded=False
    )
    nominal = len(subject.anchors) / float((equal.demand / np.maximum(equal.nominal, TINY)).max())
    case = int(forces.axial.argmax())
    axial = float(forces.axial[case])
    if axial < (_FLEXURE_ONLY - SLACK) * nominal:
        return NOTHING_TO_COMPARE
    comparison = compare(equal, "tension", back_rows={}, cases=None)
    show = subject.units.show
    note = (
        f"{comparison.note}; all the anchors count, as the axial tension of {show(axial, 'force')} "
        f"is {axial / nominal:.0%} of the nominal {show(nominal, 'force')}"
    )
    return replace(comparison, case=forces.names[case], note=note)


def back_rows_to_try(strengths: Strengths) -> CasesByRow:
    """The cases in which a back row's breakout does not outlast the steel of all the rows.

    It may still outlast the steel of that row, which would then have to carry the shear alone.
    """
    if strengths.subject.edition.ductility.basis != "anchors":
        return {}
    # By mode and load case.
    falls_short = _margins(strengths, back_rows={}).margin < 1 - SLACK
    back_rows: CasesByRow = {}
    for mode, cases in zip(strengths.modes, falls_short, strict=True):
        if mode.back_row and cases.any():
            add_cases(back_rows, mode.back_row, cases)
    return back_rows


def _margins(strengths: Strengths, back_rows: CasesByRow) -> _Margins:
    """Each loaded concrete mode against the steel, on the edition's basis (D.3.6.1).

    The arrays are by mode and load case. In the cases of `back_rows`, only that row's steel counts.
    """
    rules = strengths.subject.edition.ductility
    concrete = strengths.design if rules.basis == "design-ratio" else strengths.nominal
    if rules.basis == "anchors":
        steel = _steel_held(strengths, back_rows)
    else:
        steel = _demand_when_steel_breaks(strengths, concrete)
    concrete, steel = at_steel_strength(strengths, concrete, steel)
    margin = rules.concrete_factor * concrete / np.maximum(rules.steel_factor * steel, TINY)
    counts = [mode.counts_for_ductility and mode.material != "steel" for mode in strengths.modes]
    is_compared = np.array(counts, dtype=bool)[:, None] & (strengths.demand > 0)
    return _Margins(concrete=concrete, steel=steel, margin=np.where(is_compared, margin, np.inf))


def _steel_held(strengths: Strengths, back_rows: CasesByRow) -> Array:
    """By mode and load case, the steel strength of the anchors that the mode holds (D.3.6.1).

    In the load cases that `back_rows` gives for a mode's back row, only that row's steel counts.
    """
    modes = strengths.modes
    steel = table_by_case([mode.steel_strength for mode in modes], len(strengths.case_names))
    for index, mode in enumerate(modes):
        if mode.back_row in back_rows:
            np.copyto(steel[index], mode.back_row_strength, where=back_rows[mode.back_row])
    return steel


def _demand_when_steel_breaks(strengths: Strengths, capacities: Array) -> Array:
    """By mode and load case, the demand when the load is scaled until an anchor breaks.

    This is the basis of ACI 318 D.3.3. `capacities` are the modes' nominal or design strengths.
    """
    # By load case: the most stressed anchor's ratio. It breaks at the load divided by this.
    steel_ratio = np.zeros(len(strengths.case_names))
    for mode, capacity in zip(strengths.modes, capacities, strict=True):
        if mode.material == "steel":
            steel_ratio = np.maximum(steel_ratio, mode.yielding_share * mode.demand / capacity)
    return np.asarray(strengths.demand / np.maximum(steel_ratio, _LEAST_STEEL_RATIO))
