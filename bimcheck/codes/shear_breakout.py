"""Concrete breakout in shear (D.6.2): every edge, towards it and along it, row by row."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import shapely

from bimcheck.codes.breakout import greatest_gap
from bimcheck.codes.calculation import Calculation, Formula, Quantity
from bimcheck.codes.groups import numbered, patterns
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface, SideFace
from bimcheck.measure.sharing import SideFaces
from bimcheck.measure.thinning import steps_within
from bimcheck.model import Array

C_A1_NARROW = Formula(
    "c_a1",
    "min(c_a1_actual, max(c_a2_max / 1.5, h_a / 1.5, s_max / 3))",
    "narrow",
    "narrow and thin member",
)
A_VCO = Formula("A_Vco", "4.5 * c_a1 ** 2", "V_cb")
L_E = Formula("l_e", "min(l_bearing, 8 * d_a)", "V_b")
_V_B = "k_v * (l_e / d_a) ** 0.2 * sqrt(d_a) * lambda_a * sqrt(f_c) * c_a1 ** 1.5"
V_B = Formula("V_b", _V_B, "V_b")
V_B_WELDED = Formula("V_b", _V_B, "V_b_welded", "welded to the plate")
V_B_CAPPED = Formula(
    "V_b", "k_cap * lambda_a * sqrt(f_c) * c_a1 ** 1.5", "V_b", "the lesser of the two equations"
)
PSI_EC = Formula("psi_ec_V", "1 / (1 + 2 * e_V / (3 * c_a1))", "psi_ec_V")
PSI_ED = Formula("psi_ed_V", "0.7 + 0.3 * c_a2 / (1.5 * c_a1)", "psi_ed_V")
PSI_H = Formula("psi_h_V", "sqrt(1.5 * c_a1 / h_a)", "psi_h_V")
PSI_H_UNEVEN = Formula("psi_h_V", "sqrt(1.5 * c_a1 / h_mean)", "psi_h_V")

_EDGE_REINFORCEMENT = {"none": 1.0, "bar": 1.2, "bar-and-stirrups": 1.4}
# A component below this share of the greatest anchor force does not load an edge.
_UNLOADED = 1e-3
_ROUNDING = 1e-9


def strength_formula(subject: Subject, symbol: str, parallel: bool) -> Formula:
    return _strength_formula(symbol, parallel, bool(subject.edition.thickness_factor))


@cache
def _strength_formula(symbol: str, parallel: bool, thickness_factor: bool) -> Formula:
    factors = "psi_ec_V * psi_ed_V * psi_c_V" + " * psi_h_V" * thickness_factor
    expression = f"{'2 * ' if parallel else ''}A_Vc / A_Vco * {factors} * V_b"
    return Formula(symbol, expression, "V_cb", "along the edge" if parallel else "")


def narrowed(
    calc: Calculation, c_a1: float, sides: tuple[float, float], thickness: float, spacing: float
) -> float:
    """Gives the sheet its c_a1, by D.6.2.4 where both sides and the thickness limit the
    breakout.
    """
    calc.give(h_a=thickness)
    if max(*sides, thickness) >= 1.5 * c_a1:
        calc.give(c_a1=c_a1)
        return c_a1
    calc.give(c_a1_actual=c_a1, c_a2_max=max(sides), s_max=spacing)
    return float(calc.run(C_A1_NARROW))


def add_factors(subject: Subject, calc: Calculation, c_a2: float, parallel: bool) -> None:
    """psi_ed,V, psi_c,V and psi_h,V."""
    if not parallel and c_a2 < 1.5 * calc["c_a1"]:
        calc.give(c_a2=c_a2)
        calc.run(PSI_ED)
    else:
        calc.cite(
            "psi_ed_V",
            1.0,
            "psi_ed_V",
            "along the edge" if parallel else "no side edge within 1.5 c_a1",
        )
    bars = subject.settings.edge_reinforcement
    if subject.cracked:
        calc.cite(
            "psi_c_V", _EDGE_REINFORCEMENT[bars], "psi_c_V", f"cracked; edge reinforcement: {bars}"
        )
    else:
        calc.cite("psi_c_V", 1.4, "psi_c_V", "uncracked")
    if subject.edition.thickness_factor:
        if "h_mean" in calc:
            calc.run(PSI_H_UNEVEN)
        elif calc["h_a"] < 1.5 * calc["c_a1"]:
            calc.run(PSI_H)
        else:
            calc.cite("psi_h_V", 1.0, "psi_h_V", "thick member")


def _earns_welded_coefficient(subject: Subject, group: Members, c_a2: float) -> bool:
    """The conditions of D.6.2.3, but for the row's being the farthest."""
    settings, anchors = subject.settings, subject.kinds_in(group)
    thinnest, closest = subject.edition.welded_limits
    thickness = max(thinnest, *(anchor.diameter / 2 for anchor in anchors))
    at_corner = c_a2 <= 1.5 * max(anchor.hef for anchor in anchors)
    return (
        all(anchor.cast_in for anchor in anchors)
        and (settings.plate_thickness or 0) >= thickness - 0.01
        and all(spacing >= closest - 0.01 for spacing, _, _ in subject.site.spacings[:1])
        and (not at_corner or settings.corner_reinforcement or settings.supplementary_reinforcement)
    )


def _bearing_length(subject: Subject, group: Members) -> tuple[float, float]:
    """The diameter and load-bearing length that give a group its least V_b."""
    found = []
    for anchor in subject.kinds_in(group):
        product = anchor.product
        sleeved = 2 * anchor.diameter if product and product.distance_sleeve else anchor.hef
        found.append((anchor.diameter, min((product and product.le) or sleeved, anchor.hef)))
    return min(found, key=lambda pair: min(pair[1] / pair[0], 8) ** 0.2 * math.sqrt(pair[0]))


# A breakout's working as far as V_b, its side face, and its c_a2.
Surface = tuple[Calculation, SideFace, float]


def _readings(
    subject: Subject, faces: SideFaces, edge: Edge, group: Members, welded_back: bool
) -> list[Surface]:
    """D.6.2.4 can raise a strength, so a side that is only partly closed is also taken as open."""
    site, c_a1 = subject.site, edge.least(group)
    sides = site.side_distances(edge, group, c_a1)
    found = [_surface(subject, faces, edge, group, sides, welded_back)]
    if "c_a1_actual" in found[0][0]:
        first, last = (
            [side, width] if width > side + 1 else [side]
            for side, width in zip(sides, site.widths_at(edge, group, c_a1), strict=True)
        )
        others = list(itertools.product(first, last))[1:]
        found += [_surface(subject, faces, edge, group, each, welded_back) for each in others]
    return found


def _concentric(subject: Subject, surface: Surface, parallel: bool) -> float:
    calc = surface[0].copy()
    calc.give(psi_ec_V=1.0)
    add_factors(subject, calc, surface[2], parallel)
    return float(calc.run(strength_formula(subject, "V_cb", parallel)))


def _surface(
    subject: Subject,
    faces: SideFaces,
    edge: Edge,
    group: Members,
    sides: tuple[float, float],
    welded_back_row: bool,
) -> Surface:
    site, edition, anchor = subject.site, subject.edition, subject.weakest(group)
    c_a1, thickness = edge.least(group), site.thickness_towards(edge, group)

    def wedge() -> shapely.Geometry:
        low = edge.place[group[0]] - min(sides[0], 1.5 * c_a1)
        high = edge.place[group[-1]] + min(sides[1], 1.5 * c_a1)
        return site.shear_breakout_plan(edge, group, low, high)

    concrete = subject.concrete_at(wedge()) if subject.concrete_at else None
    calc = subject.concrete_calculation(subject.least_favoured(group), at=concrete)
    c_a1 = narrowed(calc, c_a1, sides, thickness, greatest_gap([edge.place[i] for i in group]))
    steps = []
    if not site.is_even(depth := min(thickness, 1.5 * c_a1)):
        steps = steps_within(site, wedge(), edge.side, depth, thickness)
    face = faces.of(edge, group, c_a1, sides, thickness, anchor.hef, anchor.diameter, steps)
    calc.run(A_VCO)
    how = "measured; the concrete is thinner over part of it" if steps else "measured; see the plan"
    calc.cite("A_Vc", face.area, "V_cb", how)
    if steps and edition.thickness_factor:
        calc.cite("h_mean", face.area_alone / (face.high - face.low), "psi_h_V", "of the side face")
    if face.neighbours:
        calc.cite("A_Vc_alone", face.area_alone, "V_cb", "without the neighbour")

    diameter, length = _bearing_length(subject, group)
    welded = welded_back_row and _earns_welded_coefficient(subject, group, min(sides))
    calc.give(d_a=diameter, l_bearing=length, k_v=edition.k_v_welded if welded else edition.k_v)
    calc.run(L_E)
    formula = V_B_WELDED if welded else V_B
    if edition.k_cap:
        trial = calc.copy()
        trial.give(k_cap=edition.k_cap)
        if trial.run(V_B_CAPPED) < trial.run(formula):
            calc.give(k_cap=edition.k_cap, V_b_uncapped=trial["V_b"])
            formula = V_B_CAPPED
    calc.run(formula)
    return calc, face, min(sides)


@dataclass(eq=False)
class Surfaces:
    """`fronts` are a welded plate's nearer rows: no checks, but they decide which steel counts."""

    modes: list[Mode] = field(default_factory=list)
    fronts: list[Mode] = field(default_factory=list)


class _Breakouts:
    def __init__(self, subject: Subject, steel: list[float], even: bool) -> None:
        """With `even`, all the anchors have the same force, and only one column of it is given."""
        self.subject, self.steel, self.even, self.found = subject, steel, even, Surfaces()
        self.phi, self.faces = subject.shear_phi(), SideFaces(subject.site)
        self.row_rule = subject.settings.shear_row
        self.welded = all(anchor.welded for anchor in subject.anchors) and self.row_rule != "front"
        self._surfaces: dict[tuple[Edge, Members, bool], list[Surface]] = {}

    def load(self, edge: Edge, push: Array, parallel: bool) -> None:
        """`push` holds the anchors' forces in one sense; those that point away are left out."""
        for rows, forces in self._loaded_rows(edge, push):
            for rank, row in enumerate(rows):
                is_back = rank == len(rows) - 1
                if self.row_rule == "front" and rank:
                    break
                takes_all = self._takes_all(edge, rows, rank)
                feeders = [i for each in (rows if takes_all else rows[: rank + 1]) for i in each]
                for group, feeding in _split(edge, row, feeders):
                    mode = self._mode(
                        edge, group, feeding, forces, parallel, self.welded and is_back
                    )
                    if self.row_rule == "front":
                        mode.steel = sum(self.steel[i] for i in group)
                    elif len(rows) > 1 and (is_back or self.welded):
                        mode.back_row, mode.back_steel = rows[-1], sum(self.steel[i] for i in group)
                    (self.found.fronts if self.welded and not is_back else self.found.modes).append(
                        mode
                    )

    def _loaded_rows(self, edge: Edge, push: Array) -> Iterator[tuple[Sequence[Members], Array]]:
        if self.even:
            yield edge.rows, push
            return
        for active, cases in patterns(push > 0):
            rows = [tuple([i for i in row if i in active]) for row in edge.rows]
            yield [row for row in rows if row], push * cases[:, None]

    def _takes_all(self, edge: Edge, rows: Sequence[Members], rank: int) -> bool:
        if self.row_rule != "all" or self.welded or rank or len(rows) < 2:
            return self.row_rule == "front"
        front, behind = edge.least(rows[0]), edge.least(rows[1])
        return self.subject.edition.close_rows_share_nothing and behind - front < front - 1e-6

    def _mode(
        self,
        edge: Edge,
        group: Members,
        feeders: list[int],
        forces: Array,
        parallel: bool,
        welded_back: bool,
    ) -> Mode:
        subject, key = self.subject, (edge, group, welded_back)
        if key not in self._surfaces:
            self._surfaces[key] = _readings(subject, self.faces, edge, group, welded_back)
        source_files = self._surfaces[key]
        if len(source_files) > 1:
            source_files = sorted(
                source_files, key=lambda each: _concentric(subject, each, parallel)
            )
        calc, face, c_a2 = source_files[0]
        calc, e_v = calc.copy(), 0.0
        if self.even:
            total = forces[:, 0] * len(feeders)
        else:
            total, e_v = _resultant(forces, feeders, edge.place)
        if len(group) > 1:
            calc.give(e_V=e_v)
            calc.run(PSI_EC)
        else:
            calc.cite("psi_ec_V", 1.0, "psi_ec_V", "one anchor")
        add_factors(subject, calc, c_a2, parallel)
        formula = strength_formula(subject, "V_cbg" if len(group) > 1 else "V_cb", parallel)
        calc.run(formula)
        note = f"from {numbered(group)}, {'along' if parallel else 'towards'} an edge"
        if len(feeders) > len(group):
            note += f", with the shear of {numbered(feeders)}"
        steel = sum([self.steel[i] for i in feeders])
        return Mode(
            "shear.breakout",
            calc,
            formula.symbol,
            self.phi,
            total,
            steel=steel,
            note=note,
            place=ShearBreakoutSurface(edge, group, face, parallel),
        )


def _resultant(
    forces: Array, feeders: list[int], places: Sequence[float]
) -> tuple[Array, Quantity]:
    """The feeders' total force, and its distance along the edge from their centroid."""
    middle = sum([places[i] for i in feeders]) / len(feeders)
    ones, arms = [0.0] * len(places), [0.0] * len(places)
    for i in feeders:
        ones[i], arms[i] = 1.0, places[i] - middle
    total, moment = np.dot((ones, arms), forces.T)
    return total, np.abs(moment) / np.maximum(total, 1e-9)


def _split(edge: Edge, row: Members, feeders: list[int]) -> Iterator[tuple[Members, list[int]]]:
    """The groups of a row that break out separately, each with the anchors whose shear it takes."""
    groups = edge.groups(row, 3 * edge.least(row))
    if len(groups) == 1:
        yield groups[0], feeders
        return
    gaps = [
        [min(abs(edge.place[i] - edge.place[j]) for j in group) for group in groups]
        for i in feeders
    ]
    for index, group in enumerate(groups):
        yield (
            group,
            [i for i, gap in zip(feeders, gaps, strict=True) if gap[index] <= min(gap) + 1e-3],
        )


def in_shear(subject: Subject, shear: Array, steel: list[float]) -> Surfaces:
    edges, greatest = subject.site.edges, np.abs(shear).max(axis=(1, 2))[:, None]
    if even := bool((np.abs(shear - shear[:, :1]).max(axis=2) <= _ROUNDING * greatest).all()):
        shear = shear[:, :1]
    breakouts = _Breakouts(subject, steel, even)
    # By edge; sense (towards it, along it with the resultant, and against); case; and anchor.
    headings = [(e.direction, *[(e.side.dx, e.side.dy)] * 2) for e in edges]
    senses = np.reshape(headings, (-1, 3, 1, 1, 2))
    pushes = shear[..., 0] * senses[..., 0] + shear[..., 1] * senses[..., 1]
    pushes[:, 1:] *= np.where(pushes[:, 1:].sum(axis=3, keepdims=True) < 0, -1, 1)
    pushes[:, 2] *= -1
    loaded = pushes > _UNLOADED * greatest
    pushes *= loaded
    for edge, sense in np.argwhere(loaded.any(axis=(2, 3))).tolist():
        breakouts.load(edges[edge], pushes[edge, sense], parallel=sense > 0)
    return breakouts.found
