"""Concrete breakout in tension (D.5.2)."""

import itertools
import math

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import eccentricity, numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Members
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor

H_EF_NARROW = Formula(
    "h_ef", "min(h_ef_actual, max(c_a_max / 1.5, s_max / 3))", "three_edges", "three or more edges"
)
A_NCO = Formula("A_Nco", "9 * h_ef ** 2", "N_cb")
N_B = Formula("N_b", "k_c * lambda_a * sqrt(f_c) * h_ef ** 1.5", "N_b")
N_B_DEEP = Formula(
    "N_b", "k_deep * lambda_a * sqrt(f_c) * h_ef ** (5 / 3)", "N_b", "deep headed anchor"
)
PSI_EC = Formula(
    "psi_ec_N", "1 / (1 + 2 * e_Nx / (3 * h_ef)) / (1 + 2 * e_Ny / (3 * h_ef))", "psi_ec_N"
)
PSI_ED = Formula("psi_ed_N", "0.7 + 0.3 * c_a_min / (1.5 * h_ef)", "psi_ed_N")
PSI_CP = Formula("psi_cp_N", "min(max(c_a_min, 1.5 * h_ef_actual) / c_ac, 1)", "psi_cp_N")
N_CB = Formula("N_cb", "A_Nc / A_Nco * psi_ed_N * psi_c_N * psi_cp_N * N_b", "N_cb")
N_CBG = Formula("N_cbg", "A_Nc / A_Nco * psi_ec_N * psi_ed_N * psi_c_N * psi_cp_N * N_b", "N_cb")

# D.8.6, in multiples of hef, where the product's tests give no critical edge distance.
_CRITICAL_EDGE = {"adhesive": 2.0, "undercut": 2.5}
_KC_SI_TO_US = 2.4
_LEAST_KC_US = 13


def groups_of(subject: Subject, members: Members) -> list[Members]:
    return subject.site.groups(members, [1.5 * anchor.hef for anchor in subject.anchors])


def critical_edge(anchor: Anchor) -> float:
    return (anchor.product and anchor.product.c_ac) or _CRITICAL_EDGE.get(
        anchor.kind, 4.0
    ) * anchor.hef


def may_split(subject: Subject, anchor: Anchor) -> bool:
    return not (anchor.cast_in or subject.cracked or subject.settings.splitting_reinforcement)


def _in_edition_units(subject: Subject, kc: float) -> float:
    in_us = kc if kc >= _LEAST_KC_US else kc * _KC_SI_TO_US
    return in_us if subject.edition.units == "us" else in_us / _KC_SI_TO_US


def _coefficients(subject: Subject, anchor: Anchor) -> tuple[float, float]:
    """k_c and psi_c,N (D.5.2.2, D.5.2.6 and D.5.2.9)."""
    edition, product = subject.edition, anchor.product
    if anchor.cast_in:
        return edition.kc_cast_in, 1.0 if subject.cracked else 1.25
    kc = edition.kc_post_installed
    if product and product.kc_cracked:
        kc = min(_in_edition_units(subject, product.kc_cracked), edition.kc_cast_in)
    if subject.cracked:
        return kc, 1.0
    if product and product.kc_uncracked:
        return kc, min(
            _in_edition_units(subject, product.kc_uncracked), 1.25 * edition.kc_cast_in
        ) / kc
    return kc, 1.4 if math.isclose(kc, edition.kc_post_installed, rel_tol=0.02) else 1.0


def greatest_gap(values: list[float]) -> float:
    return max((b - a for a, b in itertools.pairwise(sorted(values))), default=0.0)


def basic_sheet(subject: Subject, group: Members) -> tuple[Calculation, Cone]:
    """All of Eq. (D-5) that does not depend on the load."""
    hef = subject.weakest(group).hef
    to_edges, extents = subject.site.frame_distances(group, 1.5 * hef)
    if len(to_edges) < 3:
        return _sheet(subject, group, None)
    narrowed = _sheet(subject, group, max(to_edges))
    if len(extents) > 2 and max(extents) <= max(to_edges) + 1e-3:
        return narrowed
    # The rule can raise a strength, and a small opening must not.
    other = _sheet(subject, group, max(extents) if len(extents) > 2 else None)
    return min(narrowed, other, key=lambda found: found[0].copy().run(N_CB))


def _sheet(subject: Subject, group: Members, c_a_max: float | None) -> tuple[Calculation, Cone]:
    anchor, site, edition = subject.weakest(group), subject.site, subject.edition
    calc, kinds = (
        subject.concrete_calculation(subject.least_favoured(group)),
        subject.kinds_in(group),
    )
    hef = anchor.hef
    if c_a_max is None:
        calc.give(h_ef=hef)
    else:
        spacing = max(greatest_gap([site.points[i][axis] for i in group]) for axis in (0, 1))
        calc.give(h_ef_actual=hef, c_a_max=c_a_max, s_max=spacing)
        hef = calc.run(H_EF_NARROW)

    washer = (
        min(subject.anchors[i].washer_width for i in group)
        if subject.settings.washer_projection
        else 0.0
    )
    cone = site.cone(group, 1.5 * hef + washer / 2, anchor.hef)
    limit = len(group) * calc.run(A_NCO)
    calc.cite(
        "A_Nc", min(cone.area, limit), "washer" if washer else "N_cb", "measured; see the plan"
    )
    if cone.neighbours:
        calc.cite("A_Nc_alone", min(cone.area_alone, limit), "N_cb", "without the neighbour")

    kc, psi_c = min((_coefficients(subject, each) for each in kinds), key=math.prod)
    low, high = edition.deep_range
    deep = (
        subject.settings.deep_equation
        and low - 1e-6 <= hef <= high + 1e-6
        and all(each.headed for each in kinds)
    )
    if deep:
        trial = calc.copy()
        trial.give(k_c=kc, k_deep=edition.kc_deep)
        deep = trial.run(N_B_DEEP) > trial.run(N_B)
    if deep:
        calc.give(k_deep=edition.kc_deep)
        calc.run(N_B_DEEP)
    else:
        calc.give(k_c=kc)
        calc.run(N_B)

    c_a_min = min(site.edge_distances[i] for i in group)
    if c_a_min < 1.5 * hef:
        calc.give(c_a_min=c_a_min)
        calc.run(PSI_ED)
    else:
        calc.cite("psi_ed_N", 1.0, "psi_ed_N", "no edge within 1.5 hef")
    calc.cite("psi_c_N", psi_c, "psi_c_N", "cracked" if subject.cracked else "uncracked")
    c_ac = max((critical_edge(each) for each in kinds if may_split(subject, each)), default=0.0)
    if c_a_min < c_ac:
        calc.give(c_a_min=c_a_min, c_ac=c_ac, h_ef_actual=anchor.hef)
        calc.run(PSI_CP)
    else:
        calc.cite("psi_cp_N", 1.0, "psi_cp_N", "no splitting")
    return calc, cone


def in_tension(subject: Subject, group: Members, tension: Array, steel: float) -> Mode:
    """`tension` holds the forces of the group's anchors."""
    calc, cone = basic_sheet(subject, group)
    total = tension.sum(axis=1)
    formula = N_CB
    if len(group) > 1:
        e_x, e_y = eccentricity(tension, total, subject.points[list(group)])
        calc.give(e_Nx=e_x, e_Ny=e_y)
        calc.run(PSI_EC)
        formula = N_CBG
    else:
        calc.give(psi_ec_N=1.0)
    calc.run(formula)
    phi = min(map(subject.tension_phi, subject.kinds_in(group)))
    return Mode(
        "tension.breakout",
        calc,
        formula.symbol,
        phi,
        total,
        steel=steel,
        note=numbered(group),
        place=cone,
        group=group,
    )
