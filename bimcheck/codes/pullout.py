"""Pullout (D.5.3)."""

import math
from typing import NamedTuple

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.model import Array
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


def in_tension(subject: Subject, tension: Array, steel_strengths: list[float]) -> list[Mode]:
    """N_pn (D.5.3.1): a mode for the most loaded of each set of identical anchors.

    `tension` is by load case and anchor.
    """
    modes = []
    for anchor, members in subject.alike.items():
        if anchor.cast_in:
            calc: Calculation | None = _cast_in(subject, anchor)
        else:
            calc = _post_installed(subject, anchor)
        if calc is None:
            continue
        calc.run(N_PN)
        modes.append(
            Mode(
                check="tension.pullout",
                calc=calc,
                symbol=N_PN.symbol,
                phi=subject.tension_phi(anchor, reinforceable=False),
                demand=tension[:, members].max(axis=1),
                note="the most loaded anchor",
                steel_strength=steel_strengths[members[0]],
            )
        )
    return modes


def _cast_in(subject: Subject, anchor: Anchor) -> Calculation:
    """N_p of a head (D.5.3.4) or of a hook (ACI 318-05 D.5.3.5), and psi_c,P (D.5.3.5)."""
    calc = subject.concrete_calculation(anchor)
    if anchor.headed:
        calc.give(A_brg=anchor.bearing_area)
        calc.run(N_P_HEAD)
    else:
        calc.give(e_h_actual=anchor.hook_length, d_a=anchor.diameter)
        calc.run(E_H, N_P_HOOK)
    if subject.cracked:
        calc.cite("psi_c_P", 1.0, "psi_c_P", "cracked")
    else:
        calc.cite("psi_c_P", 1.4, "psi_c_P", "uncracked")
    return calc


def _post_installed(subject: Subject, anchor: Anchor) -> Calculation | None:
    """N_p from the product's tests (D.5.3.2), and psi_c,P.

    None where pullout is not checked: for an adhesive anchor, which has bond instead, where the
    tests found that it never governs, and where the figure is missing, which `scope.py` reports.
    """
    product = anchor.product
    if anchor.kind == "adhesive" or product is None:
        return None
    tested = tested_pullout(subject, product).strength
    if tested is None or tested == math.inf:
        return None
    calc = subject.concrete_calculation(anchor)
    exponent = product.np_exponent
    if exponent is None:
        # Without tests to say, weaker concrete loses in proportion and stronger gains nothing.
        exponent = 1.0 if calc["f_c"] < product.fc_tested else 0.0
    calc.give(N_tested=tested, f_tested=product.fc_tested, n=exponent)
    calc.run(N_P_TESTED)
    calc.cite("psi_c_P", 1.0, "psi_c_P", "in the tested value")
    return calc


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
