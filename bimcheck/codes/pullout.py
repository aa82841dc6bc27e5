"""Pullout (D.5.3)."""

import math

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor

N_P_HEAD = Formula("N_p", "8 * A_brg * f_c", "N_p_head")
E_H = Formula("e_h", "min(e_h_actual, 4.5 * d_a)", "N_p_hook")
N_P_HOOK = Formula("N_p", "0.9 * f_c * e_h * d_a", "N_p_hook")
N_P_TESTED = Formula("N_p", "N_tested * lambda_a * (f_c / f_tested) ** n", "N_p_tested")
N_PN = Formula("N_pn", "psi_c_P * N_p", "N_pn")


def _cast_in(subject: Subject, anchor: Anchor) -> Calculation:
    calc = subject.concrete_calculation(anchor)
    if anchor.headed:
        calc.give(A_brg=anchor.bearing_area)
        calc.run(N_P_HEAD)
    else:
        calc.give(e_h_actual=anchor.hook_length, d_a=anchor.diameter)
        calc.run(E_H, N_P_HOOK)
    calc.cite(
        "psi_c_P",
        1.0 if subject.cracked else 1.4,
        "psi_c_P",
        "cracked" if subject.cracked else "uncracked",
    )
    return calc


def tested_pullout(subject: Subject, anchor: Anchor) -> tuple[str, float | None]:
    """The key of the product's figure that applies, and that figure."""
    product = anchor.product
    key = (
        "np_seismic"
        if subject.settings.seismic
        else "np_cracked"
        if subject.cracked
        else "np_uncracked"
    )
    value = getattr(product, key, None)
    if value is None and key == "np_uncracked" and product and product.np_cracked != math.inf:
        value = product.np_cracked
    return key, value


def _post_installed(subject: Subject, anchor: Anchor) -> Calculation | None:
    _, tested = tested_pullout(subject, anchor)
    if not anchor.product or tested is None or tested == math.inf:
        return None
    calc = subject.concrete_calculation(anchor)
    # With no exponent from the tests, stronger concrete gains nothing and weaker loses in
    # proportion.
    exponent = anchor.product.np_exponent
    if exponent is None:
        exponent = 1.0 if calc["f_c"] < anchor.product.fc_tested else 0.0
    calc.give(N_tested=tested, f_tested=anchor.product.fc_tested, n=exponent)
    calc.run(N_P_TESTED)
    calc.cite("psi_c_P", 1.0, "psi_c_P", "in the tested value")
    return calc


def in_tension(subject: Subject, tension: Array, steel: list[float]) -> list[Mode]:
    modes = []
    for anchor, members in subject.alike.items():
        if anchor.kind != "adhesive" and (
            calc := (_cast_in if anchor.cast_in else _post_installed)(subject, anchor)
        ):
            calc.run(N_PN)
            phi, demand = (
                subject.tension_phi(anchor, reinforceable=False),
                tension[:, members].max(axis=1),
            )
            modes.append(
                Mode(
                    "tension.pullout",
                    calc,
                    "N_pn",
                    phi,
                    demand,
                    steel=steel[members[0]],
                    note="the most loaded anchor",
                )
            )
    return modes
