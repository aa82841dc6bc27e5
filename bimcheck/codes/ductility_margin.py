"""By how much the concrete outlasts the steel (D.3.6.1; ACI 318 D.3.3).

`ductility.py` decides what follows from it.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Formula, Quantity, Working
from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.codes.edition import Direction
from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.neighbours import at_steel_strength
from bimcheck.codes.strength import Strengths
from bimcheck.codes.tolerances import RATIO_TIE, SLACK, TINY
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import take

# The letter of a force in each direction.
_LETTERS: dict[Direction, str] = {"tension": "N", "shear": "V"}
# The steel's load ratio is taken as at least this, in load cases that leave it unloaded.
_LEAST_STEEL_RATIO = 1e-12
# RD.3.6.1: a load counts as flexure alone while its axial tension is under this share of the
# embedment's nominal strength in tension.
_FLEXURE_ONLY = 0.2


class Comparison(NamedTuple):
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


class Margins(NamedTuple):
    """Arrays by load case and mode."""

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
    strengths: Strengths, margins: Margins, among: Mask, cases: Mask | None
) -> dict[int, Comparison]:
    """For some embedments, the mode and load case with the least margin (D.3.6.1).

    `cases` are the load cases to look at, by case and embedment; None for all of them.
    """
    margin = margins.margin
    if cases is not None:
        margin = np.where(take(cases, strengths.owner), margin, np.inf)
    of_mode = margin.min(axis=0)
    # Of those that tie, the first mode is reported, in its first case.
    limit = strengths.by_owner.least(of_mode) * (1 + RATIO_TIE)
    owners = np.flatnonzero(among & np.isfinite(limit))
    positions = strengths.by_owner.first(of_mode <= limit[strengths.owner])[owners]
    its_cases = (take(margin, positions) <= limit[owners]).argmax(axis=0)
    found = dict.fromkeys(np.flatnonzero(among).tolist(), NOTHING_TO_COMPARE)
    tables = strengths.table_of[positions]
    for number in sorted(set(tables.tolist())):
        chosen = tables == number
        comparisons = _comparisons(strengths, margins, positions[chosen], its_cases[chosen])
        found.update(zip(owners[chosen].tolist(), comparisons, strict=True))
    return found


def _comparisons(
    strengths: Strengths, margins: Margins, positions: Indices, cases: Indices
) -> Iterator[Comparison]:
    """The comparison of some modes of one table, each in one load case."""
    table, _ = strengths.mode_at(positions.item(0))
    rules = strengths.batch.edition.ductility
    direction = strengths.loading.direction
    assert direction
    letter = _LETTERS[direction]
    concrete_symbol = f"{letter}_design" if rules.basis == "design-ratio" else table.symbol
    which_steel = "the load on it when the most stressed anchor breaks"
    if rules.basis == "anchors":
        which_steel = "of the anchors that it holds"
    if table.sharing:
        which_steel += "; both strengths allow for the neighbours as the steel gives way"
    formulas = margin_formulas(direction, concrete_symbol)
    concrete, steel, margin = (each[cases, positions] for each in margins)
    calc = strengths.batch.calculation(len(cases), **{concrete_symbol: concrete})
    calc.give(k_concrete=rules.concrete_factor, k_steel=rules.steel_factor)
    calc.cite(f"{letter}_sa", steel, formulas.steel.clause, which_steel)
    calc.run(*formulas)
    columns = zip(
        (margin >= 1 - SLACK).tolist(),
        calc.workings(),
        map(strengths.case_name, strengths.owner[positions].tolist(), cases.tolist()),
        map(table.note, strengths.row_of[positions].tolist()),
        strengths.nominal[cases, positions].tolist(),
        calc[formulas.concrete.symbol].tolist(),
        strict=True,
    )
    name = table.name
    for steel_governs, working, case, note, nominal, available in columns:
        yield Comparison(
            steel_governs=steel_governs,
            working=working,
            case=case,
            note=f"{name}, {note}".rstrip(", "),
            nominal=nominal,
            available=available,
        )


def may_hide_whole_group(batch: Batch) -> Mask:
    """Where there is axial tension under ACI 349, yet no load case pulls on all the anchors."""
    if not batch.edition.ductility.always:
        return np.zeros(batch.count, dtype=bool)
    forces = batch.forces
    return np.asarray(
        (forces.axial > 0).any(axis=0) & ~(forces.tension > 0).all(axis=0).any(axis=0)
    )


def compare_whole_group(equal: Strengths) -> Iterator[Comparison]:
    """Each comparison for all the anchors, where the load is more than flexure alone (RD.3.6.1).

    `equal` is under 1 N on every anchor. Its weakest mode sets the nominal strength.
    """
    batch = equal.batch
    greatest = equal.by_owner.greatest(equal.demand[0] / np.maximum(equal.nominal[0], TINY))
    nominals = batch.rules.anchor_count / greatest
    is_pulled = batch.forces.axial.max(axis=0) >= (_FLEXURE_ONLY - SLACK) * nominals
    comparisons = compare(equal, margins_of(equal, back_rows=None), is_pulled, cases=None)
    for owner, nominal in enumerate(nominals.tolist()):
        if owner not in comparisons:
            yield NOTHING_TO_COMPARE
            continue
        forces = batch.forces[owner]
        case = int(forces.axial.argmax())
        axial = float(forces.axial[case])
        show = batch.subjects[owner].units.show
        note = (
            f"{comparisons[owner].note}; all the anchors count, as the axial tension of "
            f"{show(axial, 'force')} is {axial / nominal:.0%} of the nominal "
            f"{show(nominal, 'force')}"
        )
        yield comparisons[owner]._replace(case=forces.names[case], note=note)


def back_rows_to_try(strengths: Strengths, margins: Margins) -> Carriers:
    """The cases in which a back row's breakout does not outlast the steel that it is set against.

    It may outlast that of its own row, which would then have to carry the shear alone.
    """
    found = [Carriers.none(strengths.batch)]
    if strengths.batch.edition.ductility.basis != "anchors":
        return found[0]
    orders = [found[0].owner]
    falls_short = margins.margin < 1 - SLACK
    is_short = np.asarray(falls_short.any(axis=0))
    for table, positions in zip(strengths.modes, strengths.positions, strict=True):
        if table.back_row is not None:
            rows = np.flatnonzero(is_short[positions] & table.back_row.any(axis=0))
            cases = take(falls_short, positions[rows])
            found.append(Carriers(table.owner[rows], take(table.back_row, rows), cases))
            orders.append(positions[rows])
    return one_after_another(found).in_order(np.concatenate(orders)).merged()


def greatest_margins(strengths: Strengths, positions: Indices) -> Array:
    """By load case, upper bounds on some modes' margins, whichever back rows carry the shear.

    The basis must be that of the anchors that a mode holds. At best those are its back row alone,
    and its neighbours take none of its area and add nothing to its load.
    """
    concrete = take(strengths.nominal, positions)
    for number, table in enumerate(strengths.modes):
        if table.sharing:
            its = np.flatnonzero(strengths.table_of[positions] == number)
            kept = table.sharing.under_loads.kept
            concrete[:, its] /= take(kept, strengths.row_of[positions[its]])
    steel = strengths.by_mode(_least_steel_held)[positions]
    is_compared = strengths.flags(_is_compared)[positions] & (take(strengths.demand, positions) > 0)
    return np.where(is_compared, _margin(strengths, concrete, steel), np.inf)


def _least_steel_held(table: ModeTable) -> Quantity:
    """For each mode, the least that `_steel_held` can give in any load case."""
    steel = np.atleast_2d(table.steel_strength).min(axis=0)
    if table.back_row is None:
        return np.asarray(steel)
    of_back_row = np.atleast_2d(table.back_row_strength).min(axis=0)
    return np.where(table.back_row.any(axis=0), np.minimum(of_back_row, steel), steel)


def _is_compared(table: ModeTable) -> bool:
    """Whether a table's modes must outlast the steel (D.3.6.1)."""
    return table.counts_for_ductility and table.material != "steel"


def margins_of(strengths: Strengths, back_rows: Carriers | None) -> Margins:
    """Each loaded concrete mode against the steel, on the edition's basis (D.3.6.1).

    In the cases of `back_rows`, only that row's steel counts.
    """
    rules = strengths.batch.edition.ductility
    concrete = strengths.design if rules.basis == "design-ratio" else strengths.nominal
    if rules.basis == "anchors":
        steel = strengths.joined([_steel_held(table, back_rows) for table in strengths.modes])
    else:
        steel = _demand_when_steel_breaks(strengths, concrete)
    concrete, steel = at_steel_strength(strengths, concrete, steel)
    # Few modes are loaded in every case, so only the entries that are compared are worked.
    compared = np.flatnonzero(strengths.flags(_is_compared) & (strengths.demand > 0))
    margin = np.full(steel.size, np.inf)
    margin[compared] = _margin(strengths, concrete.take(compared), steel.take(compared))
    return Margins(concrete=concrete, steel=steel, margin=margin.reshape(steel.shape))


def _margin(strengths: Strengths, concrete: Array, steel: Array) -> Array:
    """Strengths of concrete over those of steel, with the edition's factors."""
    rules = strengths.batch.edition.ductility
    return np.asarray(
        rules.concrete_factor * concrete / np.maximum(rules.steel_factor * steel, TINY)
    )


def _steel_held(table: ModeTable, back_rows: Carriers | None) -> Quantity:
    """The steel strength of the anchors that each mode holds (D.3.6.1).

    In the load cases that `back_rows` gives for a mode's back row, only that row's steel counts.
    """
    if table.back_row is None or back_rows is None or not len(back_rows.owner):
        return table.steel_strength
    is_alone = back_rows.cases_of(table.owner, table.back_row)
    if not is_alone.any():
        return table.steel_strength
    return np.where(is_alone, table.back_row_strength, table.steel_strength)


def _demand_when_steel_breaks(strengths: Strengths, capacities: Array) -> Array:
    """Each mode's demand when the load is scaled until an anchor breaks.

    This is the basis of ACI 318 D.3.3. `capacities` are the modes' nominal or design strengths.
    """
    shares = [each.yielding_share if each.material == "steel" else 0.0 for each in strengths.modes]
    ratios = strengths.joined(shares) * strengths.demand / np.maximum(capacities, TINY)
    # By load case and embedment: the most stressed anchor's ratio. It breaks at the load over this.
    steel_ratio = np.maximum(strengths.by_owner.greatest(ratios), _LEAST_STEEL_RATIO)
    return np.asarray(strengths.demand / take(steel_ratio, strengths.owner))
