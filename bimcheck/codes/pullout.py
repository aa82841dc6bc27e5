"""Pullout (D.5.3)."""

import math
from typing import NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor, steel
from bimcheck.codes.alike_anchors import AlikeAnchors, alike_anchors
from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.subject import Subject
from bimcheck.model import Array, Mask
from bimcheck.settings.products import Product
from bimcheck.specify.embedment import Anchor

N_PN = Formula("N_pn", "psi_c_P * N_p", "N_pn")
N_P_TESTED = Formula("N_p", "N_tested * lambda_a * (f_c / f_tested) ** n", "N_p_tested")
N_P_HEAD = Formula("N_p", "8 * A_brg * f_c", "N_p_head")
N_P_HOOK = Formula("N_p", "0.9 * f_c * e_h * d_a", "N_p_hook")
E_H = Formula("e_h", "min(e_h_actual, 4.5 * d_a)", "N_p_hook")


class TestedPullout(NamedTuple):
    """The figure of a product that gives its pullout strength in some conditions."""

    # Its key in the product's record.
    key: str
    # None if the record lacks it; infinite if the tests found that pullout never governs.
    strength: float | None


def in_tension(batch: Batch, tension: Array) -> Modes:
    """N_pn (D.5.3.1): a mode for the most loaded of each set of identical anchors.

    `tension` is by anchor, load case and embedment.
    """
    alike = alike_anchors(batch)
    is_cast_in = np.array([anchor.cast_in for anchor in alike.anchors])
    tested = alike.column(_tested_strength)
    is_tested = tested < math.inf
    rows = np.flatnonzero(is_cast_in | is_tested)
    if not len(rows):
        return []
    calc = alike.concrete_calculation()
    _add_cast_in(calc, alike, is_cast_in, batch.rules.cracked)
    _add_post_installed(calc, alike, tested, is_tested)
    calc.run(anchor_factor.add_for_alike(batch, calc, N_PN))
    table = ModeTable(
        check="tension.pullout",
        symbol=N_PN.symbol,
        owner=alike.owner,
        order=np.arange(alike.count),
        calc=calc,
        phi=alike.column(lambda subject, anchor: subject.tension_phi(anchor, reinforceable=False)),
        demand=alike.greatest(tension),
        notes=alike.noted(steel.MOST_LOADED),
        steel_strength=steel.tension_calculation(batch)["N_sa"],
    )
    return [table if len(rows) == len(table) else table.take(rows)]


def _add_cast_in(calc: CalculationTable, alike: AlikeAnchors, rows: Mask, cracked: bool) -> None:
    """N_p of a head (D.5.3.4) or of a hook (ACI 318-05 D.5.3.5), and psi_c,P (D.5.3.5)."""
    is_headed = np.array([anchor.headed for anchor in alike.anchors])
    sizes = [(each.bearing_area, each.hook_length, each.diameter) for each in alike.anchors]
    bearing_area, hook_length, diameter = np.array(sizes).T
    calc.give(A_brg=bearing_area, where=rows & is_headed)
    calc.run(N_P_HEAD, where=rows & is_headed)
    calc.give(e_h_actual=hook_length, d_a=diameter, where=rows & ~is_headed)
    calc.run(E_H, N_P_HOOK, where=rows & ~is_headed)
    if cracked:
        calc.cite("psi_c_P", 1.0, "psi_c_P", "cracked", where=rows)
    else:
        calc.cite("psi_c_P", 1.4, "psi_c_P", "uncracked", where=rows)


def _add_post_installed(
    calc: CalculationTable, alike: AlikeAnchors, tested: Array, rows: Mask
) -> None:
    """N_p from the product's tests (D.5.3.2), and psi_c,P."""
    if not rows.any():
        return
    products = [anchor.product for anchor in alike.anchors]
    f_tested = np.array([each and each.fc_tested for each in products], dtype=float)
    exponent = np.array([each and each.np_exponent for each in products], dtype=float)
    # Without tests to say, weaker concrete loses in proportion and stronger gains nothing.
    exponent = np.where(np.isnan(exponent), calc["f_c"] < f_tested, exponent)
    calc.give(N_tested=tested, f_tested=f_tested, n=exponent, where=rows)
    calc.run(N_P_TESTED, where=rows)
    calc.cite("psi_c_P", 1.0, "psi_c_P", "in the tested value", where=rows)


def _tested_strength(subject: Subject, anchor: Anchor) -> float:
    """A post-installed anchor's tested strength; infinite where none is to be checked.

    That is so for an adhesive anchor, which has bond instead, where the tests found that pullout
    never governs, and where the figure is missing, which `scope.py` reports.
    """
    if anchor.product is None or anchor.cast_in or anchor.kind == "adhesive":
        return math.inf
    strength = tested_pullout(subject, anchor.product).strength
    return math.inf if strength is None else strength


def tested_pullout(subject: Subject, product: Product) -> TestedPullout:
    """The product's pullout strength for earthquakes, cracked or uncracked concrete (D.5.3.2)."""
    if subject.settings.seismic:
        return TestedPullout(key="np_seismic", strength=product.np_seismic)
    if subject.cracked:
        return TestedPullout(key="np_cracked", strength=product.np_cracked)
    strength = product.np_uncracked
    # A cracked figure is safe to use, but "never governs" may not hold against a higher breakout.
    if strength is None and product.np_cracked != math.inf:
        strength = product.np_cracked
    return TestedPullout(key="np_uncracked", strength=strength)
