"""Concrete breakout in tension (D.5.2)."""

from typing import NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor, steel
from bimcheck.codes.batch import Batch
from bimcheck.codes.breakout_inputs import (
    Anchorages,
    Inputs,
    anchorages_of,
)
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.codes.concrete import add_concrete
from bimcheck.codes.groups import eccentricities, greatest_spacings, notes_of, sets_loaded
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.tolerances import LENGTH_NOISE, SAME_LENGTH
from bimcheck.measure.cone_table import ConeTable
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Lookup, distinct_sets, take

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
PSI_CM = Formula("psi_cm_N", "max(2 - z / (1.5 * h_ef), 1)", "psi_cm_N")
PSI_CP = Formula("psi_cp_N", "min(max(c_a_min, 1.5 * h_ef_actual) / c_ac, 1)", "psi_cp_N")

# In mm. It stands for z in the load cases that are not a mode's own, and earns nothing.
_FAR_APART = 1e9


class Breakouts(NamedTuple):
    """Some groups' breakouts, worked as far as they do not depend on the load."""

    # Every term of N_cb, but not N_cb itself.
    calc: CalculationTable
    cones: ConeTable
    # Whether hef was limited by D.5.2.3.
    near_three_edges: Mask
    inputs: Inputs


def in_tension(batch: Batch, tension: Array, z: Array | None = None) -> Modes:
    """The breakout of each group in tension. `tension` and `z` are as in `of_groups`."""
    # Only anchors in tension count in a group, so each set of them has groups of its own.
    sets = Carriers(*sets_loaded(tension > 0))
    source, members = anchorages_of(batch).groups(sets.owner, sets.members)
    groups = Carriers(sets.owner[source], members, take(sets.cases, source))
    return of_groups(batch, groups, tension, order=np.arange(len(source)), z=z)


def of_groups(
    batch: Batch, groups: Carriers, tension: Array, order: Indices, z: Array | None
) -> Modes:
    """N_cb of single anchors, and N_cbg of groups with their eccentricity (D.5.2.1, D.5.2.4).

    `tension` is by anchor, load case and embedment. Each group has it only in its own cases.
    `z` is by load case and embedment, from `compression_field.py`; NaN or None for no psi_cm,N.
    """
    if not len(order):
        return []
    if z is not None:
        groups, order = _parted_by_cases(groups, order, np.isfinite(z))
    first, number = distinct_sets(groups.owner, groups.members)
    found = own_breakouts(batch, groups.owner[first], take(groups.members, first))
    is_group = groups.members.sum(axis=0) > 1
    modes = []
    for formula, chosen in ((N_CB, ~is_group), (N_CBG, is_group)):
        if not chosen.any():
            continue
        rows = number[chosen]
        owner, members, cases = groups.where(chosen)
        forces = take(tension, owner) * (members[:, None] & cases)
        calc = found.calc.take(rows)
        if formula is N_CBG:
            e_x, e_y = eccentricities(forces, take(batch.points, owner), members)
            calc.give(e_Nx=e_x, e_Ny=e_y)
            calc.run(PSI_EC)
        else:
            calc.give(psi_ec_N=1.0)
        strength = formula
        if batch.edition.compression_factor:
            _add_compression_factor(calc, None if z is None else take(z, owner), cases)
            strength = anchor_factor.with_factor(formula, PSI_CM.symbol)
        calc.run(anchor_factor.add_for_groups(batch, calc, strength, owner, members))
        table = ModeTable(
            check="tension.breakout",
            symbol=formula.symbol,
            owner=owner,
            order=order[chosen],
            calc=calc,
            phi=found.inputs.phi[rows],
            demand=forces.sum(axis=0),
            notes=notes_of(members),
            places=Lookup(found.cones, rows),
            steel_strength=(take(steel.tension_steel(batch), owner) * members).sum(axis=0),
            group=members,
            near_three_edges=found.near_three_edges[rows],
        )
        modes.append(table)
    return modes


def _parted_by_cases(groups: Carriers, order: Indices, flagged: Mask) -> tuple[Carriers, Indices]:
    """Each group in its flagged load cases and in its others, which differ in their working."""
    its = take(flagged, groups.owner)
    both = one_after_another([groups._replace(cases=groups.cases & each) for each in (its, ~its)])
    has_cases = both.cases.any(axis=0)
    return both.where(has_cases), np.concatenate([2 * order, 2 * order + 1])[has_cases]


def _add_compression_factor(calc: CalculationTable, z: Array | None, cases: Mask) -> None:
    """Adds psi_cm,N (ACI 318-25 17.6.2.7). `z` and each row's `cases` are by load case and row."""
    counts = np.zeros(calc.count, dtype=bool)
    if z is not None:
        counts = (np.isfinite(z) & cases).any(axis=0)
        remark = "between the resultants of tension and compression"
        calc.cite("z", np.nan_to_num(z, nan=_FAR_APART), "psi_cm_N", remark, where=counts)
        calc.run(PSI_CM, where=counts)
    calc.cite("psi_cm_N", 1.0, "psi_cm_N", "no gain from compression counts", where=~counts)


def own_breakouts(batch: Batch, owner: Indices, members: Mask) -> Breakouts:
    """`breakouts_of` for groups of a batch's own anchors. Equal tables are worked once."""
    key = (own_breakouts, owner.tobytes(), members.tobytes())
    return batch.once(key, lambda: breakouts_of(anchorages_of(batch), owner, members))


def breakouts_of(anchorages: Anchorages, owner: Indices, members: Mask) -> Breakouts:
    """The terms of N_cb for groups, by the rule for three or more edges where it applies (D.5.2.3).

    That rule can raise a strength, which a small opening must not do. So where the projected area
    runs on past an edge, the edges are also taken where the area ends, and the weaker is used.
    """
    inputs = anchorages.inputs(owner, members)
    distances = anchorages.plans.frame_distances(owner, members, 1.5 * inputs.hef)
    to_edge, to_end_of_area = map(_farthest_of_three, distances)
    by_edges = _breakouts(anchorages, owner, members, inputs, c_a_max=to_edge)
    runs_on = by_edges.near_three_edges & ~(to_end_of_area <= to_edge + SAME_LENGTH)
    if not runs_on.any():
        return by_edges
    c_a_max = np.where(runs_on, to_end_of_area, to_edge)
    by_area = _breakouts(anchorages, owner, members, inputs, c_a_max)
    is_weaker = by_area.calc.trying(N_CB) < by_edges.calc.trying(N_CB)
    return _breakouts(anchorages, owner, members, inputs, np.where(is_weaker, c_a_max, to_edge))


def _farthest_of_three(distances: Array) -> Array:
    """The greatest of each group's distances that are not NaN; NaN with fewer than three."""
    return np.where(np.isfinite(distances).sum(axis=0) >= 3, np.fmax.reduce(distances), np.nan)


def _breakouts(
    anchorages: Anchorages, owner: Indices, members: Mask, inputs: Inputs, c_a_max: Array
) -> Breakouts:
    """The terms of N_cb (D.5.2.1). `c_a_max` is NaN with fewer than three edges near."""
    plans = anchorages.plans
    calc = CalculationTable(anchorages.edition.units, len(owner))
    add_concrete(calc, inputs.fc, inputs.fc_limit, inputs.lambda_a)

    # h_ef is reduced near three or more edges (D.5.2.3).
    hef = inputs.hef
    near_three_edges = np.isfinite(c_a_max)
    calc.give(h_ef=hef, where=~near_three_edges)
    if near_three_edges.any():
        s_max = greatest_spacings(take(plans.points, owner), members).max(axis=0)
        calc.give(h_ef_actual=hef, c_a_max=c_a_max, s_max=s_max, where=near_three_edges)
        calc.run(H_EF_THREE_EDGES, where=near_three_edges)
        hef = np.where(near_three_edges, calc["h_ef"], hef)

    cones = plans.cones(owner, members, reach=1.5 * hef + inputs.washer_width / 2)
    _add_projected_areas(calc, inputs, cones.area, anchor_count=members.sum(axis=0))
    _add_basic_strength(anchorages, calc, inputs, hef)
    c_a_min = plans.least_edge_distance(owner, members)
    _add_edge_factor(calc, c_a_min, hef)
    calc.cite("psi_c_N", inputs.psi_c, "psi_c_N", "cracked", where=inputs.cracked > 0)
    calc.cite("psi_c_N", inputs.psi_c, "psi_c_N", "uncracked", where=inputs.cracked == 0)
    _add_splitting_factor(calc, inputs, c_a_min)
    return Breakouts(calc=calc, cones=cones, near_three_edges=near_three_edges, inputs=inputs)


def _add_projected_areas(
    calc: CalculationTable, inputs: Inputs, measured: Array, anchor_count: Indices
) -> None:
    """Adds A_Nco, and A_Nc, which is at most n A_Nco (D.5.2.1) even from washers (D.5.2.8)."""
    calc.run(A_NCO)
    area = np.minimum(measured, anchor_count * calc["A_Nco"])
    remark = "measured; see the plan"
    calc.cite("A_Nc", area, "N_cb", remark, where=inputs.washer_width == 0)
    calc.cite("A_Nc", area, "washer", remark, where=inputs.washer_width != 0)


def _add_basic_strength(
    anchorages: Anchorages, calc: CalculationTable, inputs: Inputs, hef: Array
) -> None:
    """Adds N_b (D.5.2.2), by the equation for deep headed anchors where that gives more."""
    k_deep = anchorages.edition.kc_deep
    depths = anchorages.edition.deep_range
    is_deep = (depths.least - LENGTH_NOISE <= hef) & (hef <= depths.most + LENGTH_NOISE)
    is_deep &= inputs.may_be_deep > 0
    if is_deep.any():
        is_deep &= calc.trying(N_B_DEEP, k_deep=k_deep) > calc.trying(N_B, k_c=inputs.k_c)
        calc.give(k_deep=k_deep, where=is_deep)
        calc.run(N_B_DEEP, where=is_deep)
    calc.give(k_c=inputs.k_c, where=~is_deep)
    calc.run(N_B, where=~is_deep)


def _add_edge_factor(calc: CalculationTable, c_a_min: Array, hef: Array) -> None:
    """Adds psi_ed,N (D.5.2.5)."""
    is_near = c_a_min < 1.5 * hef
    calc.give(c_a_min=c_a_min, where=is_near)
    calc.run(PSI_ED, where=is_near)
    calc.cite("psi_ed_N", 1.0, "psi_ed_N", "no edge within 1.5 hef", where=~is_near)


def _add_splitting_factor(calc: CalculationTable, inputs: Inputs, c_a_min: Array) -> None:
    """Adds psi_cp,N (D.5.2.7)."""
    splits = c_a_min < inputs.c_ac
    calc.give(c_a_min=c_a_min, c_ac=inputs.c_ac, h_ef_actual=inputs.hef, where=splits)
    calc.run(PSI_CP, where=splits)
    calc.cite("psi_cp_N", 1.0, "psi_cp_N", "no splitting", where=~splits)
