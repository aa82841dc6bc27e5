"""Concrete breakout in tension (D.5.2)."""

import math
from typing import NamedTuple

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.groups import eccentricity, greatest_spacing, numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import LENGTH_NOISE, SAME_LENGTH
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Members
from bimcheck.model import Array
from bimcheck.specify.embedment import Anchor

N_CB = Formula("N_cb", "A_Nc / A_Nco * psi_ed_N * psi_c_N * psi_cp_N * N_b", "N_cb")
N_CBG = Formula("N_cbg", "A_Nc / A_Nco * psi_ec_N * psi_ed_N * psi_c_N * psi_cp_N * N_b", "N_cb")
A_NCO = Formula("A_Nco", "9 * h_ef ** 2", "N_cb")
N_B = Formula("N_b", "k_c * lambda_a * sqrt(f_c) * h_ef ** 1.5", "N_b")
N_B_DEEP = Formula(
    "N_b", "k_deep * lambda_a * sqrt(f_c) * h_ef ** (5 / 3)", "N_b", "deep headed anchor"
)
H_EF_THREE_EDGES = Formula(
    "h_ef", "min(h_ef_actual, max(c_a_max / 1.5, s_max / 3))", "three_edges", "three or more edges"
)
PSI_EC = Formula(
    "psi_ec_N", "1 / (1 + 2 * e_Nx / (3 * h_ef)) / (1 + 2 * e_Ny / (3 * h_ef))", "psi_ec_N"
)
PSI_ED = Formula("psi_ed_N", "0.7 + 0.3 * c_a_min / (1.5 * h_ef)", "psi_ed_N")
PSI_CP = Formula("psi_cp_N", "min(max(c_a_min, 1.5 * h_ef_actual) / c_ac, 1)", "psi_cp_N")

# D.5.2.6: psi_c,N in uncracked concrete. The second holds only with the code's own k_c.
_UNCRACKED_CAST_IN = 1.25
_UNCRACKED_POST_INSTALLED = 1.4
# A tested k_c within this share of the code's is the code's, rounded in the other units.
_SAME_KC = 0.02
# A product's k_c may be in either system. Inch-pound values are this many times the SI ones, and
# none is as low as the second figure, which no SI value reaches.
_KC_SI_TO_US = 2.4
_LEAST_KC_US = 13

# D.8.6: c_ac in multiples of hef, by kind of anchor, where the product's tests give none.
_CRITICAL_EDGE_DISTANCE = {"adhesive": 2.0, "undercut": 2.5}
_CRITICAL_EDGE_DISTANCE_OF_OTHERS = 4.0


class Breakout(NamedTuple):
    """A group's breakout, worked as far as it does not depend on the load."""

    # Every term of N_cb, but not N_cb itself.
    calc: Calculation
    cone: Cone
    # Whether hef was limited by D.5.2.3.
    near_three_edges: bool


class _Coefficients(NamedTuple):
    k_c: float
    psi_c: float


def groups_of(subject: Subject, members: Members) -> list[Members]:
    """Divides anchors into groups whose projected areas, 1.5 hef all round, overlap (D.1)."""
    return subject.site.groups(members, [1.5 * anchor.hef for anchor in subject.anchors])


def in_tension(subject: Subject, group: Members, tension: Array, steel_strength: float) -> Mode:
    """N_cb of one anchor, or N_cbg of a group with its eccentricity (D.5.2.1, D.5.2.4).

    `tension` is by load case and member of the group. `steel_strength` is the whole group's.
    """
    calc, cone, near_three_edges = breakout_of(subject, group)
    total = tension.sum(axis=1)
    if len(group) > 1:
        e_x, e_y = eccentricity(tension, total, subject.points[list(group)])
        calc.give(e_Nx=e_x, e_Ny=e_y)
        calc.run(PSI_EC)
        formula = N_CBG
    else:
        calc.give(psi_ec_N=1.0)
        formula = N_CB
    calc.run(formula)
    return Mode(
        check="tension.breakout",
        calc=calc,
        symbol=formula.symbol,
        phi=min(map(subject.tension_phi, subject.distinct_anchors(group))),
        demand=total,
        note=numbered(group),
        place=cone,
        steel_strength=steel_strength,
        group=group,
        near_three_edges=near_three_edges,
    )


def breakout_of(subject: Subject, group: Members) -> Breakout:
    """The terms of N_cb for a group, by the rule for three or more edges if it applies (D.5.2.3).

    That rule can raise a strength, which a small opening must not do. So where the projected area
    runs on past an edge, the edges are also taken where the area ends, and the weaker is used.
    """
    hef = subject.weakest(group).hef
    # Each lists a distance for only those sides of the group that are within 1.5 hef.
    to_edges, to_ends_of_area = subject.site.frame_distances(group, 1.5 * hef)
    if len(to_edges) < 3:
        return _breakout(subject, group, c_a_max=None)
    by_edges = _breakout(subject, group, c_a_max=max(to_edges))
    if len(to_ends_of_area) < 3:
        by_area = _breakout(subject, group, c_a_max=None)
    elif max(to_ends_of_area) > max(to_edges) + SAME_LENGTH:
        by_area = _breakout(subject, group, c_a_max=max(to_ends_of_area))
    else:
        return by_edges
    return min(by_edges, by_area, key=lambda breakout: breakout.calc.copy().run(N_CB))


def _breakout(subject: Subject, group: Members, c_a_max: float | None) -> Breakout:
    """The terms of N_cb (D.5.2.1). `c_a_max` is None with fewer than three edges near."""
    anchors = subject.distinct_anchors(group)
    actual_hef = subject.weakest(group).hef
    c_a_min = min(subject.site.edge_distances[i] for i in group)
    # A mixed group takes both from the anchor whose k_c times psi_c is least.
    k_c, psi_c = min((_coefficients(subject, anchor) for anchor in anchors), key=math.prod)

    calc = subject.concrete_calculation(subject.least_favoured(group))
    hef = _add_effective_depth(subject, calc, group, actual_hef, c_a_max)
    cone = _add_projected_areas(subject, calc, group, hef)
    _add_basic_strength(subject, calc, anchors, hef, k_c)
    _add_edge_factor(calc, c_a_min, hef)
    calc.cite("psi_c_N", psi_c, "psi_c_N", "cracked" if subject.cracked else "uncracked")
    _add_splitting_factor(subject, calc, anchors, c_a_min, actual_hef)
    return Breakout(calc=calc, cone=cone, near_three_edges=c_a_max is not None)


def _add_effective_depth(
    subject: Subject, calc: Calculation, group: Members, actual_hef: float, c_a_max: float | None
) -> float:
    """Adds and returns h_ef, reduced near three or more edges (D.5.2.3).

    `c_a_max` is the distance to the farthest of those edges; None with fewer than three.
    """
    if c_a_max is None:
        calc.give(h_ef=actual_hef)
        return actual_hef
    xs, ys = zip(*(subject.site.points[i] for i in group), strict=True)
    s_max = max(greatest_spacing(xs), greatest_spacing(ys))
    calc.give(h_ef_actual=actual_hef, c_a_max=c_a_max, s_max=s_max)
    return float(calc.run(H_EF_THREE_EDGES))


def _add_projected_areas(subject: Subject, calc: Calculation, group: Members, hef: float) -> Cone:
    """Adds A_Nco and A_Nc, which is at most n A_Nco (D.5.2.1), and returns the measured cone.

    With `washer_projection`, the area is projected from the rim of the washers (D.5.2.8).
    """
    washer_width = 0.0
    if subject.settings.washer_projection:
        washer_width = min(subject.anchors[i].washer_width for i in group)
    # `hef`, which D.5.2.3 may have reduced, sets the reach; `actual_hef` is the real depth.
    cone = subject.site.cone(group, 1.5 * hef + washer_width / 2)
    greatest_area = len(group) * calc.run(A_NCO)
    clause = "washer" if washer_width else "N_cb"
    calc.cite("A_Nc", min(cone.area, greatest_area), clause, "measured; see the plan")
    return cone


def _add_basic_strength(
    subject: Subject, calc: Calculation, anchors: list[Anchor], hef: float, k_c: float
) -> None:
    """Adds N_b (D.5.2.2), by the equation for deep headed anchors where that gives more."""
    k_deep = subject.edition.kc_deep
    depths = subject.edition.deep_range
    is_deep = depths.least - LENGTH_NOISE <= hef <= depths.most + LENGTH_NOISE
    if subject.settings.deep_equation and is_deep and all(anchor.headed for anchor in anchors):
        # Compare on a copy, so that only the equation that is used shows in the working.
        trial = calc.copy()
        trial.give(k_c=k_c, k_deep=k_deep)
        if trial.run(N_B_DEEP) > trial.run(N_B):
            calc.give(k_deep=k_deep)
            calc.run(N_B_DEEP)
            return
    calc.give(k_c=k_c)
    calc.run(N_B)


def _add_edge_factor(calc: Calculation, c_a_min: float, hef: float) -> None:
    """Adds psi_ed,N (D.5.2.5)."""
    if c_a_min < 1.5 * hef:
        calc.give(c_a_min=c_a_min)
        calc.run(PSI_ED)
    else:
        calc.cite("psi_ed_N", 1.0, "psi_ed_N", "no edge within 1.5 hef")


def _add_splitting_factor(
    subject: Subject, calc: Calculation, anchors: list[Anchor], c_a_min: float, actual_hef: float
) -> None:
    """Adds psi_cp,N (D.5.2.7), with the greatest c_ac of the anchors that may split concrete."""
    c_ac = max(
        (critical_edge_distance(anchor) for anchor in anchors if may_split(subject, anchor)),
        default=0.0,
    )
    if c_a_min < c_ac:
        calc.give(c_a_min=c_a_min, c_ac=c_ac, h_ef_actual=actual_hef)
        calc.run(PSI_CP)
    else:
        calc.cite("psi_cp_N", 1.0, "psi_cp_N", "no splitting")


def may_split(subject: Subject, anchor: Anchor) -> bool:
    """Whether D.5.2.7 applies: post-installed, uncracked, and with no bars against splitting."""
    return not (anchor.cast_in or subject.cracked or subject.settings.splitting_reinforcement)


def critical_edge_distance(anchor: Anchor) -> float:
    """c_ac of a post-installed anchor, from its product's tests or else by its kind (D.8.6)."""
    if anchor.product and anchor.product.c_ac:
        return anchor.product.c_ac
    multiple = _CRITICAL_EDGE_DISTANCE.get(anchor.kind, _CRITICAL_EDGE_DISTANCE_OF_OTHERS)
    return multiple * anchor.hef


def _coefficients(subject: Subject, anchor: Anchor) -> _Coefficients:
    """k_c (D.5.2.2) and psi_c,N (D.5.2.6). Tests can raise neither past cast-in (D.5.2.9)."""
    edition = subject.edition
    k_c = edition.kc_post_installed
    if anchor.cast_in:
        k_c = edition.kc_cast_in
    elif anchor.product and anchor.product.kc_cracked:
        k_c = min(_in_edition_units(subject, anchor.product.kc_cracked), edition.kc_cast_in)
    if subject.cracked:
        return _Coefficients(k_c=k_c, psi_c=1.0)
    return _Coefficients(k_c=k_c, psi_c=_uncracked_factor(subject, anchor, k_c))


def _uncracked_factor(subject: Subject, anchor: Anchor, k_c: float) -> float:
    """psi_c,N in uncracked concrete (D.5.2.6), for an anchor whose cracked coefficient is `k_c`."""
    edition = subject.edition
    if anchor.cast_in:
        return _UNCRACKED_CAST_IN
    if anchor.product and anchor.product.kc_uncracked:
        tested = _in_edition_units(subject, anchor.product.kc_uncracked)
        return min(tested, _UNCRACKED_CAST_IN * edition.kc_cast_in) / k_c
    if math.isclose(k_c, edition.kc_post_installed, rel_tol=_SAME_KC):
        return _UNCRACKED_POST_INSTALLED
    return 1.0


def _in_edition_units(subject: Subject, k_c: float) -> float:
    """A product's k_c, which may be the inch-pound or the SI figure, as the edition needs it."""
    # The two systems' ranges do not overlap, so a low figure must be the SI one.
    if k_c < _LEAST_KC_US:
        k_c *= _KC_SI_TO_US
    if subject.edition.units == "us":
        return k_c
    return k_c / _KC_SI_TO_US
