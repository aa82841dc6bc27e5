"""Shear lugs: ACI 349-06 D.4.6 and D.11, ACI 318-19 17.11, and the lug's own steel."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from bimcheck.codes import shear_breakout
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.check import Check
from bimcheck.codes.mode import Mode
from bimcheck.codes.plates import plate_yield
from bimcheck.codes.steel import tension_strengths
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tension import tension_modes
from bimcheck.detect.steelwork import Lug
from bimcheck.loads.forces import Forces
from bimcheck.measure.lug_edges import LugEdge, edges_before
from bimcheck.model import Array
from bimcheck.model.vectors import signed_area
from bimcheck.units import PSI

A_BEARING = Formula("A_ef", "b_lug * h_lug", "lug.bearing")
V_BEARING = Formula("V_brg", "1.3 * f_c * A_ef", "lug.bearing")
N_CLAMPING = Formula("N_y", "min(N_yield, N_concrete)", "lug.between")
V_CONFINEMENT = Formula(
    "V_confinement", "0.85 * k_confine * max(N_y - N_ua, 0) * r_share", "lug.between"
)
V_BETWEEN = Formula("V_between", "10 * sqrt(f_c) * s_clear * b_lug", "lug.between")
A_STRESSED = Formula("A_Vc", "b_face * min(h_lug + c_a1, h_a) - A_ef", "lug.breakout")
V_TOWARDS_EDGE = Formula("V_cb", "4 * sqrt(f_c) * A_Vc", "lug.breakout")

A_EFFECTIVE = Formula("A_ef", "b_lug * min(h_lug, 2 * t_lug)", "lug.bearing")
PSI_UPLIFT = Formula("psi_brg", "max(1 - N_ua / N_sa, 0.001)", "lug.bearing", "under tension")
PSI_COMPRESSION = Formula("psi_brg", "min(1 + 4 * C_u / (A_plate * f_c), 2)", "lug.bearing")
V_EFFECTIVE = Formula("V_brg", "1.7 * f_c * A_ef * psi_brg", "lug.bearing")
A_PROJECTED = Formula(
    "A_Vc", "b_face * min(min(h_lug, 2 * t_lug) + 1.5 * c_a1, h_a) - A_ef", "lug.breakout"
)

L_ARM = Formula("l_arm", "l_gap + h_bearing / 2", "lug.steel")
V_BENDING = Formula("V_M", "f_y * b_lug * t_lug ** 2 / 4 / l_arm", "lug.steel", "bending")
V_YIELD = Formula("V_y", "f_y * b_lug * t_lug", "lug.steel", "shear")
V_WELD = Formula(
    "V_w",
    "0.6 * f_EXX * a_leg / sqrt(2) * (b_lug - 2 * a_leg) / sqrt(0.25 + (l_arm / t_lug) ** 2)",
    "lug.weld",
    "a fillet on each face",
)
_WELD_PHI = 0.75
_BETWEEN_PHI = 0.85


def _sheet(
    subject: Subject, lug: Lug, bearing: bool = False, within: shapely.Geometry | None = None
) -> Calculation:
    fc, lambda_ = subject.fc, subject.lambda_
    if within is not None and subject.concrete_at:
        fc, lambda_ = subject.concrete_at(within)
    grout = subject.settings.grout_fc if bearing else None
    calc = subject.concrete_calculation(
        subject.anchors[0], "lug", (min(fc, grout or math.inf), lambda_)
    )
    calc.give(b_lug=lug.width, t_lug=lug.thickness, h_lug=lug.depth - subject.inset)
    return calc


def _clear_spacing(subject: Subject, lug: Lug) -> float | None:
    """Face to face, to the nearest lug that is parallel to this one and in line with it."""
    gaps = []
    for other in subject.lugs:
        x, y = (other.centre[i] - lug.centre[i] for i in (0, 1))
        ahead, beside = x * lug.normal[0] + y * lug.normal[1], y * lug.normal[0] - x * lug.normal[1]
        parallel = abs(np.dot(lug.normal, other.normal)) > 0.99
        if other is not lug and parallel and abs(beside) < lug.width / 2:
            gaps.append(max(abs(ahead) - (lug.thickness + other.thickness) / 2, 1.0))
    return min(gaps, default=None)


def bearing_depth(subject: Subject, lug: Lug) -> float:
    depth = lug.depth - subject.inset
    return depth if subject.edition.lugs == "confined-bearing" else min(depth, 2 * lug.thickness)


def _anchorage(subject: Subject, forces: Forces) -> float:
    """The anchors confine a lug only with the tension that the concrete lets them develop."""
    count = len(subject.anchors)
    modes = tension_modes(subject, replace(forces, sustained=None), np.ones((1, count)))
    concrete = [mode for mode in modes if mode.material != "steel"]
    return count / float(Strengths(subject, "tension", concrete, ("",), True).by_case[0])


def _confined_bearing(subject: Subject, forces: Forces, lug: Lug, shear: Array) -> Iterator[Mode]:
    calc, clear = _sheet(subject, lug, bearing=True), _clear_spacing(subject, lug)
    extra = ""
    if subject.settings.lug_confinement:
        close = clear is None or clear <= 0.13 * lug.depth * math.sqrt(subject.fc / PSI)
        # RD.11.1 allows 1.8 for a single lug well back from the plate's edge.
        inboard = clear is None and _margin(subject, lug) >= lug.depth
        share = np.abs(shear) / np.maximum(np.abs(forces.lug_shear).sum(axis=1), 1e-9)
        yielding = sum(anchor.stress_area * anchor.fya for anchor in subject.anchors)
        calc.give(
            k_confine=1.8 if inboard or not close else 1.6,
            N_yield=yielding,
            N_ua=forces.axial,
            r_share=share,
        )
        calc.cite(
            "N_concrete",
            _anchorage(subject, forces),
            "lug.between",
            "the concrete's design strength under equal tension on the anchors",
        )
        calc.run(N_CLAMPING, V_CONFINEMENT)
        extra = "V_confinement"
    between = calc.copy()
    calc.run(A_BEARING, V_BEARING)
    yield Mode(
        "lug.bearing",
        calc,
        "V_brg",
        subject.phi.bearing,
        np.abs(shear),
        extra=extra,
        brittle=False,
    )
    if clear is not None:
        between.give(s_clear=clear)
        between.run(V_BETWEEN)
        yield Mode(
            "lug.between",
            between,
            "V_between",
            _BETWEEN_PHI,
            np.abs(shear),
            extra=extra,
            brittle=False,
        )


def _margin(subject: Subject, lug: Lug) -> float:
    ahead = (np.array(subject.plate[0]) - lug.centre) @ lug.normal if subject.plate else np.zeros(1)
    return float(min(ahead.max(), -ahead.min())) - lug.thickness / 2


def _effective_bearing(subject: Subject, forces: Forces, lug: Lug, shear: Array) -> Iterator[Mode]:
    steel = (forces.tension > 0) @ np.array(tension_strengths(subject))
    lifted = forces.axial > 0
    for cases, formula in ((lifted, PSI_UPLIFT), (~lifted, PSI_COMPRESSION)):
        if cases.any():
            calc = _sheet(subject, lug, bearing=True)
            if formula is PSI_UPLIFT:
                calc.give(N_ua=forces.axial * cases, N_sa=np.maximum(steel, 1.0))
            else:
                area = signed_area(subject.plate[0]) if subject.plate else 1.0
                calc.give(
                    C_u=-forces.axial * cases * bool(subject.plate and not subject.stands_off),
                    A_plate=area,
                )
            calc.run(A_EFFECTIVE, formula, V_EFFECTIVE)
            yield Mode(
                "lug.bearing",
                calc,
                "V_brg",
                subject.phi.bearing,
                np.abs(shear) * cases,
                brittle=False,
            )


def _breakout(
    subject: Subject, lug: Lug, edge: LugEdge, demand: Array, steel: float
) -> Mode | None:
    calc = _sheet(subject, lug, within=edge.wedge)
    confined = subject.edition.lugs == "confined-bearing"
    if confined and edge.parallel:
        return None
    width = lug.thickness if edge.parallel else lug.width
    if confined:
        c_a1, slope = edge.distance, 1.0
        calc.give(c_a1=c_a1, h_a=edge.thickness)
    else:
        c_a1, slope = (
            shear_breakout.narrowed(calc, edge.distance, edge.sides, edge.thickness, 0.0),
            1.5,
        )
    calc.cite(
        "b_face",
        width + sum(min(side, slope * c_a1) for side in edge.room),
        "lug.breakout",
        "measured on the edge" + ", as far as the neighbours leave it" * (edge.room != edge.sides),
    )
    if confined:
        calc.run(A_BEARING, A_STRESSED, V_TOWARDS_EDGE)
    else:
        calc.give(k_cap=subject.edition.k_cap, psi_ec_V=1.0, b_lug=width)
        calc.run(
            A_EFFECTIVE,
            A_PROJECTED,
            shear_breakout.A_VCO,
            shear_breakout.V_B_CAPPED._replace(remark=""),
        )
        shear_breakout.add_factors(subject, calc, min(edge.sides), edge.parallel)
        calc.run(shear_breakout.strength_formula(subject, "V_cb", edge.parallel))
    note = "along an edge" if edge.parallel else "towards an edge"
    return Mode(
        "lug.breakout", calc, "V_cb", subject.phi.lug_breakout, demand, steel=steel, note=note
    )


def _own_steel(subject: Subject, lug: Lug, demand: Array) -> list[Mode]:
    settings = subject.settings
    calc = subject.calculation(b_lug=lug.width, t_lug=lug.thickness, f_y=plate_yield(subject))
    calc.give(l_gap=settings.stand_off, h_bearing=bearing_depth(subject, lug))
    calc.run(L_ARM)
    parts = [
        ("lug.steel", V_BENDING, subject.phi.plate_bending),
        ("lug.steel", V_YIELD, subject.phi.plate_shear),
    ]
    if settings.lug_weld:
        calc.give(a_leg=min(settings.lug_weld, lug.width / 4), f_EXX=settings.weld_strength)
        parts.append(("lug.weld", V_WELD, _WELD_PHI))
    else:
        subject.note(
            "weld-not-checked",
            "The lug's weld was not checked: its size is not known.",
            cure='lug_weld = "5/16 in"',
        )
    modes = []
    for check, formula, phi in parts:
        own = calc.copy()
        own.run(formula)
        modes.append(
            Mode(
                check,
                own,
                formula.symbol,
                phi,
                demand,
                "steel" if check == "lug.steel" else "weld",
                note=formula.remark,
                brittle=False,
            )
        )
    return modes


def lug_modes(subject: Subject, forces: Forces) -> list[Mode]:
    modes: list[Mode] = []
    bearing = (
        _confined_bearing if subject.edition.lugs == "confined-bearing" else _effective_bearing
    )
    for lug, shear in zip(subject.lugs, forces.lug_shear.T, strict=True):
        own = _own_steel(subject, lug, np.abs(shear))
        modes += [*bearing(subject, forces, lug, shear), *own]
        steel = min(own[0].nominal, 0.6 * own[1].nominal)
        # RD.11.1: near an edge, each lug's breakout is held against the embedment's whole shear.
        parallel = [abs(np.dot(lug.normal, other.normal)) > 0.99 for other in subject.lugs]
        whole = np.sign(shear) * np.abs(forces.lug_shear[:, parallel]).sum(axis=1)
        for edge in edges_before(subject.site, lug):
            demand = (
                np.abs(whole * edge.share) if edge.parallel else np.maximum(whole * edge.share, 0)
            )
            if demand.any() and (
                mode := _breakout(subject, lug, edge, demand, steel * sum(parallel))
            ):
                modes.append(mode)
    return modes


def welded_anchors_share(subject: Subject) -> float:
    """17.11.1.1.3: the part of a lug's shear that welded anchors must be checked for as well."""
    if subject.edition.lugs != "effective-area" or not subject.lugs:
        return 0.0
    anchors = sum(2 * anchor.diameter**2 for anchor in subject.anchors if anchor.welded)
    return anchors / (
        anchors + min(lug.width * min(lug.depth, 2 * lug.thickness) for lug in subject.lugs)
    )


def lug_detailing(subject: Subject, forces: Forces) -> list[Check]:
    """17.11.1: four anchors, deep enough for the lug's breakout not to meet theirs."""
    if subject.edition.lugs != "effective-area" or not subject.lugs:
        return []
    pulled = np.flatnonzero((forces.tension > 0).any(axis=0)).tolist()
    offsets = [
        abs(np.dot(subject.points[i] - lug.centre, lug.normal))
        for lug, i in itertools.product(subject.lugs, pulled)
    ]
    calc = subject.calculation(
        h_lug=max(lug.depth for lug in subject.lugs),
        c_lug=max(offsets, default=0.0),
        n=len(subject.anchors),
    )
    needed = calc.run(Formula("h_required", "2.5 * max(h_lug, c_lug)", "lug.detail"))
    hef = subject.weakest(subject.everyone).hef
    calc.cite("h_provided", hef, "lug.detail", "hef")
    ok = hef >= needed - 0.01 and len(subject.anchors) >= 4
    note = (
        "at least four anchors, with hef at least 2.5 times the lug's depth and its distance from "
        "those in tension"
    )
    return [
        Check(
            "lug.detail",
            subject.edition.clause("lug.detail"),
            ok,
            dimension="length",
            working=calc.in_case(0).working(),
            note=note,
        )
    ]
