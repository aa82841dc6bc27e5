"""psi_a, the factor for an anchor's kind and for supplementary bars (ACI 318-25 17.5.4.1).

It stands inside the nominal strengths of the concrete. Each `add_` function puts it in a working,
and returns the formula with it in front. In an edition without it they change neither.
"""

from functools import cache

import numpy as np

from bimcheck.codes.alike_anchors import alike_anchors
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.subject import Subject
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import take

_IN_TENSION = "in tension, by the kind of anchor and any supplementary bars"


@cache
def with_factor(formula: Formula, symbol: str) -> Formula:
    """A product with one more factor in front."""
    return formula._replace(expression=f"{symbol} * {formula.expression}")


def _add(calc: CalculationTable, formula: Formula, psi_a: Quantity, remark: str) -> Formula:
    calc.cite("psi_a", psi_a, "psi_a", remark)
    return with_factor(formula, "psi_a")


@per_batch
def _of_alike(batch: Batch) -> Array:
    return alike_anchors(batch).column(Subject.tension_psi_a)


def _of_groups(batch: Batch, owner: Indices, members: Mask) -> Array:
    """The least of each group's anchors, in tension. `members` is by anchor and group."""
    by_anchor = _of_alike(batch)[alike_anchors(batch).row_of]
    return np.asarray(np.where(members, take(by_anchor, owner), np.inf).min(axis=0))


def add_for_alike(batch: Batch, calc: CalculationTable, formula: Formula) -> Formula:
    """For a strength in tension of each row of `alike_anchors`."""
    if not batch.edition.psi_a:
        return formula
    return _add(calc, formula, _of_alike(batch), _IN_TENSION)


def add_for_groups(
    batch: Batch, calc: CalculationTable, formula: Formula, owner: Indices, members: Mask
) -> Formula:
    """For a strength in tension of some sets of anchors."""
    if not batch.edition.psi_a:
        return formula
    return _add(calc, formula, _of_groups(batch, owner, members), _IN_TENSION)


def add_for_pryout(
    batch: Batch, calc: CalculationTable, formula: Formula, owner: Indices, members: Mask
) -> Formula:
    """For the strength in tension that pryout rests on. The code does not say which applies."""
    if not batch.edition.psi_a:
        return formula
    psi_a = np.minimum(_of_groups(batch, owner, members), batch.rules.shear_psi_a)
    return _add(calc, formula, psi_a, "the lesser of those in tension and in shear")


def add_in_shear(subject: Subject, calc: CalculationTable) -> None:
    """Adds psi_a for breakout in shear, if the edition has it."""
    if subject.edition.psi_a:
        has = "with" if subject.has_supplementary_bars("shear") else "without"
        calc.cite("psi_a", subject.shear_psi_a(), "psi_a", f"in shear, {has} supplementary bars")
