"""Breakout of a shear lug at an edge (D.11.2; ACI 318-19 17.11.3)."""

import math

import numpy as np
import shapely

from bimcheck.codes import shear_breakout
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.edge_loads import is_checked
from bimcheck.codes.edge_reinforcement import condition_at_lug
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

# A lug bears towards an edge, rather than along it, if it is turned from it by no more than 45°.
_FACING_SHARE = math.sqrt(0.5) - 1e-4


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
        # D.11.2 does not check shear along an edge.
        if edge.parallel and subject.edition.lugs != "effective-area":
            continue
        # Shear along an edge loads it in either sense; shear away from an edge does not load it.
        component = whole_shear * edge.share
        if edge.parallel:
            demand = np.abs(component)
        else:
            demand = np.maximum(component, 0) + _shear_of_skew_lugs(subject, forces, lug, edge)
        if not demand.any() or not is_checked(subject, edge.distance):
            continue
        calc = lug_calculation(subject, lug, *concrete_in(subject, edge))
        if subject.edition.lugs == "effective-area":
            calc, reach = _with_strength_as_anchors(subject, calc, lug, edge)
        else:
            reach = edge.distance
            add_strength_by_uniform_stress(calc, lug.width, edge)
        modes.append(
            Mode(
                check="lug.breakout",
                calc=calc,
                symbol="V_cb",
                phi=subject.phi.lug_breakout,
                demand=demand,
                note="along an edge" if edge.parallel else "towards an edge",
                place=edge.surface(calc["A_Vc"], reach),
                lug_at_edge=(lug, edge),
                steel_strength=steel_strength * sum(is_parallel),
            )
        )
    return modes


def _shear_of_skew_lugs(subject: Subject, forces: Forces, lug: Lug, edge: LugEdge) -> Array:
    """By load case, the push towards the edge of lugs at an angle to this one, in its breakout.

    They bear on the same concrete, so a lug that faces the edge carries them too (RD.11.1).
    """
    total = np.zeros(len(forces.names))
    if abs(edge.share) < _FACING_SHARE:
        return total
    for other, shear in zip(subject.lugs, forces.lug_shear.T, strict=True):
        if are_parallel(lug, other):
            continue
        if edge.breakout_plan.intersects(shapely.Polygon(other.outline)):
            total += np.maximum(shear * np.dot(other.normal, edge.edge.direction), 0)
    return total


def concrete_in(subject: Subject, edge: LugEdge) -> tuple[float, float]:
    """The lowest fc and lambda within a breakout."""
    if subject.concrete_at:
        return subject.concrete_at(edge.breakout_plan)
    return subject.fc, subject.lambda_


def add_strength_by_uniform_stress(calc: Calculation, width: float, edge: LugEdge) -> None:
    """Adds V_cb as a uniform stress on the area projected at 45° from the bearing face (D.11.2)."""
    calc.give(c_a1=edge.distance, h_a=edge.thickness)
    _add_face_width(calc, edge, width, reach=edge.distance)
    calc.run(A_EF_WHOLE, A_VC_AT_45_DEGREES, V_CB_UNIFORM_STRESS)


def _with_strength_as_anchors(
    subject: Subject, start: Calculation, lug: Lug, edge: LugEdge
) -> tuple[Calculation, float]:
    """A working carried on to V_cb as for an anchor, on the lug's area (ACI 318-19 17.11.3).

    It comes with how far the area spreads beyond each end of the lug.
    """
    calc = CalculationTable.of([start], subject.edition.units)
    sides = np.array(edge.sides)[:, None]
    # Under shear along the edge, it is the lug's end that faces it.
    width = lug.thickness if edge.parallel else lug.width
    c_a1 = shear_breakout.effective_edge_distance(
        calc, np.array([edge.distance]), sides, np.array([edge.thickness]), s_max=0.0
    ).item()
    _add_face_width(calc, edge, width, reach=1.5 * c_a1)
    calc.give(k_cap=subject.edition.k_cap, psi_ec_V=1.0, b_lug=width)
    calc.run(A_EF_EFFECTIVE, A_VC_AS_ANCHORS, shear_breakout.A_VCO, V_B)
    surface = edge.surface(calc["A_Vc"].item(), 1.5 * c_a1)
    surfaces = shear_breakout.Surfaces(
        calc,
        c_a2=sides.min(axis=0),
        is_uneven=np.array([False]),
        condition=np.array([condition_at_lug(subject, lug, surface, edge.thickness)]),
    )
    shear_breakout.add_strength(subject, surfaces, "V_cb", parallel=np.array([edge.parallel]))
    return calc.row(0), 1.5 * c_a1


def _add_face_width(
    calc: Calculation | CalculationTable, edge: LugEdge, lug_width: float, reach: float
) -> None:
    """Adds b_face: the lug's width, and `reach` beyond each end as far as there is room."""
    width = lug_width + sum(min(side, reach) for side in edge.sides)
    calc.cite("b_face", width, "lug.breakout", "measured on the edge")
