"""The strength of one group's concrete breakout in shear, at one edge (D.6.2).

`shear_to_edges.py` decides which groups are checked at which edges, and for what load.
"""

import itertools
import math
from functools import cache
from typing import NamedTuple

import shapely

from bimcheck.codes.calculation import Calculation, Formula, Quantity
from bimcheck.codes.groups import greatest_spacing
from bimcheck.codes.stagger import PSI_ROW, Stagger
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.edges import Edge, Members, SideFace
from bimcheck.measure.side_face import side_face
from bimcheck.measure.site import Site
from bimcheck.measure.small_holes import steps_at
from bimcheck.measure.thinning import steps_within
from bimcheck.specify.embedment import Anchor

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

# D.6.2.7: psi_c,V in uncracked concrete, and in cracked by the setting `edge_reinforcement`.
_PSI_C_UNCRACKED = 1.4
_PSI_C_CRACKED = {"none": 1.0, "bar": 1.2, "bar-and-stirrups": 1.4}

# In mm: a side is partly open if the concrete at the edge runs on by more than this beyond c_a2.
_PARTLY_OPEN = 1

# c_a2 beyond the first and beyond the last anchor of a group, in order along the edge.
SideDistances = tuple[float, float]


class Surface(NamedTuple):
    """A breakout surface, worked as far as it does not depend on the load."""

    # The working up to V_b, without the factors psi.
    calc: Calculation
    # The projected area on the side face.
    face: SideFace
    # The lesser of the two side distances.
    c_a2: float
    # Whether c_a1 was limited by D.6.2.4.
    is_narrow: bool
    # Whether the thickness varies over the side face, so that psi_h,V takes its mean.
    is_uneven: bool


class _Shank(NamedTuple):
    """The sizes of an anchor that V_b depends on."""

    diameter: float
    bearing_length: float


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
    subject: Subject, surface: Surface, parallel: bool, stagger: Stagger | None = None
) -> Calculation:
    """V_cb (D.6.2.1): the strength of a surface from one anchor, or with no eccentricity."""
    calc = surface.calc.copy()
    calc.cite("psi_ec_V", 1.0, "psi_ec_V", "one anchor")
    add_strength(subject, calc, "V_cb", surface.c_a2, parallel, surface.is_uneven, stagger)
    return calc


def group_strength(
    subject: Subject,
    surface: Surface,
    parallel: bool,
    eccentricity: Quantity,
    stagger: Stagger | None = None,
) -> Calculation:
    """V_cbg (D.6.2.1), with psi_ec,V for the load's eccentricity along the edge (D.6.2.5)."""
    calc = surface.calc.copy()
    calc.give(e_V=eccentricity)
    calc.run(PSI_EC)
    add_strength(subject, calc, "V_cbg", surface.c_a2, parallel, surface.is_uneven, stagger)
    return calc


def add_strength(
    subject: Subject,
    calc: Calculation,
    symbol: str,
    c_a2: float,
    parallel: bool,
    is_uneven: bool,
    stagger: Stagger | None = None,
) -> None:
    """Adds psi_ed,V, psi_c,V and psi_h,V, and then the strength V_cb or V_cbg (D.6.2.1).

    `calc` must hold c_a1, h_a, A_Vc, A_Vco, V_b and psi_ec,V, and h_mean if `is_uneven`.
    """
    thickness_factor = subject.edition.thickness_factor
    _add_edge_factor(calc, c_a2, parallel)
    _add_cracking_factor(subject, calc)
    if thickness_factor:
        _add_thickness_factor(calc, is_uneven)
    if stagger:
        stagger.cite_in(calc)
        calc.run(PSI_ROW)
    calc.run(strength_formula(symbol, parallel, thickness_factor, staggered=bool(stagger)))


def _add_edge_factor(calc: Calculation, c_a2: float, parallel: bool) -> None:
    """Adds psi_ed,V (D.6.2.6), which is 1 for shear parallel to the edge (D.6.2.1)."""
    if parallel:
        calc.cite("psi_ed_V", 1.0, "psi_ed_V", "along the edge")
    elif c_a2 < 1.5 * calc["c_a1"]:
        calc.give(c_a2=c_a2)
        calc.run(PSI_ED)
    else:
        calc.cite("psi_ed_V", 1.0, "psi_ed_V", "no side edge within 1.5 c_a1")


def _add_cracking_factor(subject: Subject, calc: Calculation) -> None:
    """Adds psi_c,V (D.6.2.7)."""
    if subject.cracked:
        bars = subject.settings.edge_reinforcement
        remark = f"cracked; edge reinforcement: {bars}"
        calc.cite("psi_c_V", _PSI_C_CRACKED[bars], "psi_c_V", remark)
    else:
        calc.cite("psi_c_V", _PSI_C_UNCRACKED, "psi_c_V", "uncracked")


def _add_thickness_factor(calc: Calculation, is_uneven: bool) -> None:
    """Adds psi_h,V (ACI 318-08 D.6.2.8).

    If the thickness `is_uneven` over the side face, the face's mean depth stands for h_a.
    """
    if is_uneven:
        calc.run(PSI_H_UNEVEN)
    elif calc["h_a"] < 1.5 * calc["c_a1"]:
        calc.run(PSI_H)
    else:
        calc.cite("psi_h_V", 1.0, "psi_h_V", "thick member")


# --- The surface and its areas


def candidate_surfaces(
    subject: Subject, edge: Edge, group: Members, is_welded_back_row: bool
) -> list[Surface]:
    """The surfaces of a group at an edge, of which the weakest must be used. Mostly there is one.

    D.6.2.4 can raise a strength, so where it applies a side that is only partly closed, as by an
    opening, is also taken as open. `group` is in order along the edge.
    """
    site = subject.site
    c_a1 = edge.least(group)
    measured = site.side_distances(edge, group, c_a1)
    surfaces = [_surface(subject, edge, group, measured, is_welded_back_row)]
    if not surfaces[0].is_narrow:
        return surfaces
    # For each of the two sides: c_a2 as measured, and also as if open where it partly is.
    choices = []
    for c_a2, width_at_edge in zip(measured, site.widths_at(edge, group, c_a1), strict=True):
        choices.append([c_a2, width_at_edge] if width_at_edge > c_a2 + _PARTLY_OPEN else [c_a2])
    for sides in itertools.product(choices[0], choices[1]):
        if sides != measured:
            surfaces.append(_surface(subject, edge, group, sides, is_welded_back_row))
    return surfaces


def _surface(
    subject: Subject,
    edge: Edge,
    group: Members,
    sides: SideDistances,
    is_welded_back_row: bool,
) -> Surface:
    """c_a1, A_Vco, A_Vc (D.6.2.1) and V_b of a group, with the side distances given.

    `is_welded_back_row` says that the group is in the
    row of a welded plate farthest from the edge, which may earn a higher V_b (D.6.2.3).
    """
    site = subject.site
    actual_c_a1 = edge.least(group)
    h_a = site.thickness_towards(edge, group)
    s_max = greatest_spacing([edge.place[i] for i in group])

    concrete = None
    if subject.concrete_at:
        concrete = subject.concrete_at(_plan(site, edge, group, sides, actual_c_a1))
    calc = subject.concrete_calculation(subject.least_favoured(group), at=concrete)
    c_a1 = effective_edge_distance(calc, actual_c_a1, sides, h_a, s_max)

    # The stretches of the edge over which the concrete is thinner than the breakout is deep.
    thin_stretches = []
    depth = min(h_a, 1.5 * c_a1)
    if not site.is_even(depth):
        plan = _plan(site, edge, group, sides, c_a1)
        thin_stretches = steps_within(site, plan, edge.side, depth, h_a)
    is_uneven = bool(thin_stretches)
    at_holes = []
    if not site.small_holes.is_empty:
        at_holes = steps_at(site.small_holes, _plan(site, edge, group, sides, c_a1), edge.side)
    steps = [*thin_stretches, *at_holes]
    face = side_face(edge, group, c_a1, sides, h_a, steps)
    _add_projected_areas(subject, calc, face, is_uneven, has_holes=bool(at_holes))

    c_a2 = min(sides)
    welded = is_welded_back_row and _meets_welded_conditions(subject, group, c_a2)
    _add_basic_strength(subject, calc, group, welded)
    is_narrow = is_narrow_and_thin(actual_c_a1, sides, h_a)
    return Surface(calc=calc, face=face, c_a2=c_a2, is_narrow=is_narrow, is_uneven=is_uneven)


def _plan(
    site: Site, edge: Edge, group: Members, sides: SideDistances, c_a1: float
) -> shapely.Geometry:
    """A breakout in plan: at the edge it runs 1.5 c_a1 beyond each end anchor, or to a side."""
    start = edge.place[group[0]] - min(sides[0], 1.5 * c_a1)
    end = edge.place[group[-1]] + min(sides[1], 1.5 * c_a1)
    return site.shear_breakout_plan(edge, group, start, end)


def is_narrow_and_thin(c_a1: float, side_distances: SideDistances, h_a: float) -> bool:
    """Whether both sides and the thickness are all within 1.5 c_a1 (D.6.2.4)."""
    return max(*side_distances, h_a) < 1.5 * c_a1


def effective_edge_distance(
    calc: Calculation, c_a1: float, side_distances: SideDistances, h_a: float, s_max: float
) -> float:
    """Adds h_a and c_a1, and returns c_a1, which is reduced in a narrow, thin member (D.6.2.4)."""
    calc.give(h_a=h_a)
    if not is_narrow_and_thin(c_a1, side_distances, h_a):
        calc.give(c_a1=c_a1)
        return c_a1
    calc.give(c_a1_actual=c_a1, c_a2_max=max(side_distances), s_max=s_max)
    return float(calc.run(C_A1_NARROW))


def _add_projected_areas(
    subject: Subject, calc: Calculation, face: SideFace, is_uneven: bool, has_holes: bool
) -> None:
    """Adds A_Vco and the measured A_Vc (D.6.2.1), and the mean depth of an uneven face."""
    calc.run(A_VCO)
    if is_uneven:
        calc.cite("A_Vc", face.area, "V_cb", "measured; the concrete is thinner over part of it")
        if subject.edition.thickness_factor:
            mean_depth = face.area / (face.high - face.low)
            calc.cite("h_mean", mean_depth, "psi_h_V", "of the side face")
    elif has_holes:
        calc.cite("A_Vc", face.area, "V_cb", "measured, less the width of the small holes in it")
    else:
        calc.cite("A_Vc", face.area, "V_cb", "measured; see the plan")


# --- V_b


def _add_basic_strength(subject: Subject, calc: Calculation, group: Members, welded: bool) -> None:
    """Adds V_b (D.6.2.2, or D.6.2.3 if `welded`), and its cap from ACI 318-11 D.6.2.2 on."""
    edition = subject.edition
    shank = min(map(_shank_of, subject.distinct_anchors(group)), key=_size_term)
    calc.give(d_a=shank.diameter, l_bearing=shank.bearing_length)
    if welded:
        calc.give(k_v=edition.k_v_welded)
        formula = V_B_WELDED
    else:
        calc.give(k_v=edition.k_v)
        formula = V_B
    calc.run(L_E)
    if edition.k_cap:
        # Compare on a copy, so that only the equation that governs shows in the working.
        trial = calc.copy()
        trial.give(k_cap=edition.k_cap)
        capped = trial.run(V_B_CAPPED)
        uncapped = trial.run(formula)
        if capped < uncapped:
            calc.give(k_cap=edition.k_cap, V_b_uncapped=uncapped)
            formula = V_B_CAPPED
    calc.run(formula)


def _shank_of(anchor: Anchor) -> _Shank:
    """An anchor's load-bearing length (D.6.2.2): as tested, 2 diameters if sleeved, or hef."""
    product = anchor.product
    length = anchor.hef
    if product and product.le:
        length = product.le
    elif product and product.distance_sleeve:
        length = 2 * anchor.diameter
    return _Shank(diameter=anchor.diameter, bearing_length=min(length, anchor.hef))


def _size_term(shank: _Shank) -> float:
    """The part of V_b that differs between anchors, by which to find a mixed group's weakest."""
    slenderness = min(shank.bearing_length / shank.diameter, 8)
    return math.pow(slenderness, 0.2) * math.sqrt(shank.diameter)


def _meets_welded_conditions(subject: Subject, group: Members, c_a2: float) -> bool:
    """Whether the back row of a welded plate earns the higher V_b (D.6.2.3).

    `c_a2` is the group's distance to the side edge, which shows whether it is at a corner.
    """
    settings = subject.settings
    limits = subject.edition.welded_limits
    anchors = subject.distinct_anchors(group)
    if not all(anchor.cast_in for anchor in anchors):
        return False
    least_thickness = max(limits.plate_thickness, *(anchor.diameter / 2 for anchor in anchors))
    if (settings.plate_thickness or 0) < least_thickness - ROUNDING:
        return False
    if subject.least_spacing < limits.spacing - ROUNDING:
        return False
    is_at_corner = c_a2 <= 1.5 * max(anchor.hef for anchor in anchors)
    is_reinforced = settings.corner_reinforcement or subject.has_supplementary_bars("shear")
    return is_reinforced or not is_at_corner
