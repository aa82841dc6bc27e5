"""The strength of concrete breakouts in shear (D.6.2), for a table of them at once.

`shear_to_edges.py` decides which groups are checked at which edges, and for what load.
`shear_surfaces.py` gathers each group's figures.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.edge_reinforcement import add_cracking_factor
from bimcheck.codes.edition import Edition
from bimcheck.codes.stagger import PSI_ROW, Stagger
from bimcheck.codes.subject import Subject
from bimcheck.measure.side_face import SideFaces
from bimcheck.model import Array, Indices, Mask

# V_cb and V_cbg themselves are made by `strength_formula`, as their terms vary.
A_VCO = Formula("A_Vco", "4.5 * c_a1 ** 2", "V_cb")
V_B = Formula(
    "V_b", "k_v * (l_e / d_a) ** 0.2 * sqrt(d_a) * lambda_a * sqrt(f_c) * c_a1 ** 1.5", "V_b"
)
V_B_CAPPED = Formula(
    "V_b", "k_cap * lambda_a * sqrt(f_c) * c_a1 ** 1.5", "V_b", "the lesser of the two equations"
)
L_E = Formula("l_e", "min(l_bearing, 8 * d_a)", "V_b")
V_B_WELDED = Formula("V_b", V_B.expression, "V_b_welded", "welded to the plate")
C_A1_NARROW = Formula(
    "c_a1",
    "min(c_a1_actual, max(c_a2_max / 1.5, h_a / 1.5, s_max / 3))",
    "narrow",
    "narrow and thin member",
)
PSI_EC = Formula("psi_ec_V", "1 / (1 + 2 * e_V / (3 * c_a1))", "psi_ec_V")
PSI_ED = Formula("psi_ed_V", "0.7 + 0.3 * c_a2 / (1.5 * c_a1)", "psi_ed_V")
PSI_H = Formula("psi_h_V", "sqrt(1.5 * c_a1 / h_a)", "psi_h_V")
PSI_H_UNEVEN = Formula("psi_h_V", "sqrt(1.5 * c_a1 / h_mean)", "psi_h_V")


class Surfaces(NamedTuple):
    """Breakout surfaces, worked as far as they do not depend on the load."""

    # The working up to V_b, without the factors psi.
    calc: CalculationTable
    # The lesser of the two side distances.
    c_a2: Array
    # Whether the thickness varies over the side face, so that psi_h,V takes its mean.
    is_uneven: Mask
    # Its cracking and its edge reinforcement, as a position in `edge_reinforcement.CONDITIONS`.
    condition: Indices

    def take(self, rows: Indices) -> "Surfaces":
        """Some of the surfaces, which may repeat."""
        return Surfaces(
            self.calc.take(rows), self.c_a2[rows], self.is_uneven[rows], self.condition[rows]
        )


# --- V_cb and its factors


@cache
def strength_formula(
    symbol: str, parallel: bool, thickness_factor: bool, staggered: bool = False
) -> Formula:
    """V_cb or V_cbg (D.6.2.1), doubled for shear `parallel` to the edge.

    With `thickness_factor` it includes psi_h,V (ACI 318-08 D.6.2.8), and if `staggered`, psi_row,V.
    """
    factors = "psi_ec_V * psi_ed_V * psi_c_V"
    if thickness_factor:
        factors += " * psi_h_V"
    if staggered:
        factors += " * psi_row_V"
    expression = f"A_Vc / A_Vco * {factors} * V_b"
    if parallel:
        return Formula(symbol, f"2 * {expression}", "V_cb", "along the edge")
    return Formula(symbol, expression, "V_cb")


def single_strength(
    subject: Subject, surfaces: Surfaces, parallel: Mask, stagger: Stagger | None = None
) -> CalculationTable:
    """V_cb (D.6.2.1): the strength of each surface from one anchor, or with no eccentricity."""
    calc = surfaces.calc.copy()
    calc.cite("psi_ec_V", 1.0, "psi_ec_V", "one anchor")
    add_strength(subject, surfaces._replace(calc=calc), "V_cb", parallel, stagger)
    return calc


def group_strength(
    subject: Subject,
    surfaces: Surfaces,
    parallel: Mask,
    eccentricity: Array,
    stagger: Stagger | None = None,
) -> CalculationTable:
    """V_cbg (D.6.2.1), with psi_ec,V for the load's eccentricity along the edge (D.6.2.5)."""
    calc = surfaces.calc.copy()
    calc.give(e_V=eccentricity)
    calc.run(PSI_EC)
    add_strength(subject, surfaces._replace(calc=calc), "V_cbg", parallel, stagger)
    return calc


def add_strength(
    subject: Subject,
    surfaces: Surfaces,
    symbol: str,
    parallel: Mask,
    stagger: Stagger | None = None,
) -> None:
    """Adds psi_ed,V, psi_c,V and psi_h,V, and then the strength V_cb or V_cbg (D.6.2.1).

    The working must hold c_a1, h_a, A_Vc, A_Vco, V_b and psi_ec,V, and h_mean where it is uneven.
    `subject` is any of those in the batch, as only its `Rules` and its edition count.
    """
    calc = surfaces.calc
    thickness_factor = subject.edition.thickness_factor
    _add_edge_factor(calc, surfaces.c_a2, parallel)
    add_cracking_factor(calc, surfaces.condition)
    if thickness_factor:
        _add_thickness_factor(calc, surfaces.is_uneven)
    if stagger:
        stagger.cite_in(calc)
        calc.run(PSI_ROW)
    anchor_factor.add_in_shear(subject, calc)
    for along in (False, True):
        formula = strength_formula(symbol, along, thickness_factor, staggered=bool(stagger))
        if subject.edition.psi_a:
            formula = anchor_factor.with_factor(formula, "psi_a")
        calc.run(formula, where=parallel == along)


def _add_edge_factor(calc: CalculationTable, c_a2: Array, parallel: Mask) -> None:
    """Adds psi_ed,V (D.6.2.6), which is 1 for shear parallel to the edge (D.6.2.1)."""
    is_near_side = ~parallel & (c_a2 < 1.5 * calc["c_a1"])
    is_clear = ~parallel & ~is_near_side
    calc.cite("psi_ed_V", 1.0, "psi_ed_V", "along the edge", where=parallel)
    calc.give(c_a2=c_a2, where=is_near_side)
    calc.run(PSI_ED, where=is_near_side)
    calc.cite("psi_ed_V", 1.0, "psi_ed_V", "no side edge within 1.5 c_a1", where=is_clear)


def _add_thickness_factor(calc: CalculationTable, is_uneven: Mask) -> None:
    """Adds psi_h,V (ACI 318-08 D.6.2.8).

    Where the thickness `is_uneven` over the side face, the face's mean depth stands for h_a.
    """
    is_thin = calc["h_a"] < 1.5 * calc["c_a1"]
    calc.run(PSI_H_UNEVEN, where=is_uneven)
    calc.run(PSI_H, where=~is_uneven & is_thin)
    calc.cite("psi_h_V", 1.0, "psi_h_V", "thick member", where=~is_uneven & ~is_thin)


# --- c_a1 and the areas. `sides` has c_a2 beyond the first and the last anchor, by end and row.


def is_narrow_and_thin(c_a1: Array, sides: Array, h_a: Array) -> Mask:
    """Whether both sides and the thickness are all within 1.5 c_a1 (D.6.2.4)."""
    return np.asarray(np.maximum(sides.max(axis=0), h_a) < 1.5 * c_a1)


def effective_edge_distance(
    calc: CalculationTable, c_a1: Array, sides: Array, h_a: Array, s_max: Quantity
) -> Array:
    """Adds h_a and c_a1, and returns c_a1, which is reduced in a narrow, thin member (D.6.2.4)."""
    is_narrow = is_narrow_and_thin(c_a1, sides, h_a)
    calc.give(h_a=h_a)
    calc.give(c_a1=c_a1, where=~is_narrow)
    calc.give(c_a1_actual=c_a1, c_a2_max=sides.max(axis=0), s_max=s_max, where=is_narrow)
    calc.run(C_A1_NARROW, where=is_narrow)
    return np.where(is_narrow, calc["c_a1"], c_a1)


def add_projected_areas(edition: Edition, calc: CalculationTable, faces: SideFaces) -> None:
    """Adds A_Vco and the measured A_Vc (D.6.2.1), and the mean depth of an uneven face."""
    calc.run(A_VCO)
    is_even = ~faces.is_uneven
    for remark, where in (
        ("measured; the concrete is thinner over part of it", faces.is_uneven),
        ("measured, less the width of the small holes in it", is_even & faces.has_holes),
        ("measured; see the plan", is_even & ~faces.has_holes),
    ):
        calc.cite("A_Vc", faces.area, "V_cb", remark, where=where)
    if edition.thickness_factor:
        mean_depth = faces.area / (faces.high - faces.low)
        calc.cite("h_mean", mean_depth, "psi_h_V", "of the side face", where=faces.is_uneven)


# --- V_b


def add_basic_strength(edition: Edition, calc: CalculationTable, welded: Mask) -> None:
    """Adds V_b (D.6.2.2, or D.6.2.3 where `welded`), and its cap from ACI 318-11 D.6.2.2 on.

    The working must hold d_a and l_bearing. Only the equation that governs shows in it.
    """
    calc.give(k_v=np.where(welded, edition.k_v_welded, edition.k_v))
    calc.run(L_E)
    is_capped = np.zeros_like(welded)
    if edition.k_cap:
        uncapped = calc.trying(V_B)
        is_capped = calc.trying(V_B_CAPPED, k_cap=edition.k_cap) < uncapped
        calc.give(k_cap=edition.k_cap, V_b_uncapped=uncapped, where=is_capped)
        calc.run(V_B_CAPPED, where=is_capped)
    calc.run(V_B, where=~is_capped & ~welded)
    calc.run(V_B_WELDED, where=~is_capped & welded)
