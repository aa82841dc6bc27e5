"""Breakout of a shear lug at an edge (D.11.2; ACI 318-19 17.11.3)."""

import numpy as np

from bimcheck.codes import shear_breakout
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.lug_bearing import A_EF_EFFECTIVE, A_EF_WHOLE, are_parallel, lug_calculation
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.detect.plate_steel import Lug
from bimcheck.loads.forces import Forces
from bimcheck.measure.lug_edges import LugEdge, edges_before
from bimcheck.model import Array

# ACI 349-06. The 4 is in the root of psi.
A_VC_AT_45_DEGREES = Formula("A_Vc", "b_face * min(h_lug + c_a1, h_a) - A_ef", "lug.breakout")
V_CB_UNIFORM_STRESS = Formula("V_cb", "4 * sqrt(f_c) * A_Vc", "lug.breakout")

# ACI 318-19, which otherwise takes the formulas for anchors.
A_VC_AS_ANCHORS = Formula(
    "A_Vc", "b_face * min(min(h_lug, 2 * t_lug) + 1.5 * c_a1, h_a) - A_ef", "lug.breakout"
)
V_B = Formula("V_b", shear_breakout.V_B_CAPPED.expression, "V_b")


def breakout_modes(
    subject: Subject, forces: Forces, lug: Lug, shear: Array, steel_strength: float
) -> list[Mode]:
    """A mode for each edge that a lug loads (D.11.2; ACI 318-19 17.11.3).

    `shear` is the lug's own, along its normal, by load case. `steel_strength` is its own too.
    """
    # RD.11.1: near an edge, one lug's breakout must carry the shear of all that are parallel to it.
    is_parallel = [are_parallel(lug, other) for other in subject.lugs]
    whole_shear = np.sign(shear) * np.abs(forces.lug_shear[:, is_parallel]).sum(axis=1)
    modes = []
    for edge in edges_before(subject.site, lug):
        # Shear along an edge loads it in either sense; shear away from an edge does not load it.
        component = whole_shear * edge.share
        demand = np.abs(component) if edge.parallel else np.maximum(component, 0)
        if not demand.any():
            continue
        calc = _breakout_strength(subject, lug, edge)
        if calc is None:
            continue
        modes.append(
            Mode(
                check="lug.breakout",
                calc=calc,
                symbol="V_cb",
                phi=subject.phi.lug_breakout,
                demand=demand,
                note="along an edge" if edge.parallel else "towards an edge",
                lug_at_edge=(lug, edge),
                steel_strength=steel_strength * sum(is_parallel),
            )
        )
    return modes


def _breakout_strength(subject: Subject, lug: Lug, edge: LugEdge) -> Calculation | None:
    """V_cb by the edition's method; None for shear along an edge, which D.11.2 does not check."""
    concrete = (subject.fc, subject.lambda_)
    if subject.concrete_at:
        concrete = subject.concrete_at(edge.breakout_plan)
    calc = lug_calculation(subject, lug, *concrete)
    if subject.edition.lugs == "effective-area":
        _add_strength_as_anchors(subject, calc, lug, edge)
    elif edge.parallel:
        return None
    else:
        _add_strength_by_uniform_stress(calc, lug, edge)
    return calc


def _add_strength_by_uniform_stress(calc: Calculation, lug: Lug, edge: LugEdge) -> None:
    """Adds V_cb as a uniform stress on the area projected at 45° from the lug (D.11.2)."""
    calc.give(c_a1=edge.distance, h_a=edge.thickness)
    _add_face_width(calc, edge, lug.width, reach=edge.distance)
    calc.run(A_EF_WHOLE, A_VC_AT_45_DEGREES, V_CB_UNIFORM_STRESS)


def _add_strength_as_anchors(subject: Subject, calc: Calculation, lug: Lug, edge: LugEdge) -> None:
    """Adds V_cb as for an anchor, on the area projected from the lug (ACI 318-19 17.11.3)."""
    # Under shear along the edge, it is the lug's end that faces it.
    width = lug.thickness if edge.parallel else lug.width
    c_a1 = shear_breakout.effective_edge_distance(
        calc, edge.distance, edge.sides, edge.thickness, s_max=0.0
    )
    _add_face_width(calc, edge, width, reach=1.5 * c_a1)
    calc.give(k_cap=subject.edition.k_cap, psi_ec_V=1.0, b_lug=width)
    calc.run(A_EF_EFFECTIVE, A_VC_AS_ANCHORS, shear_breakout.A_VCO, V_B)
    shear_breakout.add_strength(
        subject, calc, "V_cb", c_a2=min(edge.sides), parallel=edge.parallel, is_uneven=False
    )


def _add_face_width(calc: Calculation, edge: LugEdge, lug_width: float, reach: float) -> None:
    """Adds b_face: the lug's width, and `reach` beyond each end as far as there is room."""
    width = lug_width + sum(min(side, reach) for side in edge.sides)
    calc.cite("b_face", width, "lug.breakout", "measured on the edge")
