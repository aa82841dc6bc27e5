"""Pryout (D.6.3): k_cp times the strength in tension of the anchors that carry the shear."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bimcheck.codes import anchor_factor, bond, breakout, steel
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.breakout_inputs import anchorages_of
from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.codes.groups import notes_of
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.tolerances import LENGTH_NOISE, TINY
from bimcheck.measure.cone_table import ConeTable
from bimcheck.measure.nearest import nearest_areas
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Lookup, distinct_sets, on_demand, take


class _Formulas(NamedTuple):
    """A strength in tension, and the pryout strength that follows from it."""

    tension: Formula
    pryout: Formula


class _Basis(NamedTuple):
    """The formulas for pryout that rest on one failure mode in tension."""

    single: _Formulas
    # A group has no eccentricity in pryout, so its expression is that of one anchor.
    group: _Formulas
    # For one anchor of a group under torsion.
    share: _Formulas


ON_BREAKOUT = _Basis(
    single=_Formulas(
        tension=breakout.N_CB,
        pryout=Formula("V_cp", "k_cp * N_cb", "shear.pryout"),
    ),
    group=_Formulas(
        tension=Formula("N_cbg", breakout.N_CB.expression, "N_cb"),
        pryout=Formula("V_cpg", "k_cp * N_cbg", "shear.pryout"),
    ),
    share=_Formulas(
        tension=Formula("N_share", f"r_share * {breakout.N_CB.expression}", "N_cb"),
        pryout=Formula("V_cp", "k_cp * N_share", "shear.pryout"),
    ),
)
ON_BOND = _Basis(
    single=_Formulas(
        tension=bond.N_A,
        pryout=Formula("V_cp", "k_cp * N_a", "shear.pryout"),
    ),
    group=_Formulas(
        tension=Formula("N_ag", bond.N_A.expression, "tension.bond"),
        pryout=Formula("V_cpg", "k_cp * N_ag", "shear.pryout"),
    ),
    share=_Formulas(
        tension=Formula("N_share", f"r_share * {bond.N_A.expression}", "tension.bond"),
        pryout=Formula("V_cp", "k_cp * N_share", "shear.pryout"),
    ),
)

V_ON_SHARE = Formula("V_share", "r_share * V_group + V_torsion", "shear.pryout")

# Torsion counts if it adds over this share of the greatest force to an anchor.
_LEAST_TORSION = 1e-3


class _Groups(NamedTuple):
    """Groups of anchors that pry out together, with the terms of their strength in tension."""

    # The set of carriers that each is a part of.
    source: Indices
    owner: Indices
    members: Mask
    calc: CalculationTable
    basis: _Basis
    # The projected areas of breakouts; None for bond.
    cones: ConeTable | None


class _Loaded(NamedTuple):
    """Some groups under their shear."""

    groups: _Groups
    # By anchor, load case and group; nil outside it.
    magnitudes: Array
    # By load case and group.
    resultant: Array
    # The least hef in each.
    hef: Array
    # That of each group's own mode. Those of its anchors follow it.
    order: Indices


def in_shear(batch: Batch, carriers: Carriers, shears: Array) -> Modes:
    """Pryout (D.6.3.1) of each group of the carriers, and under torsion of single anchors too.

    `shears` is by axis, anchor, load case and set of carriers, with only that set taking it.
    """
    count = len(carriers.owner)
    anchor_count = batch.rules.anchor_count
    rank = 2 * np.arange(count)
    is_lone = carriers.members.sum(axis=0) == 1
    if anchor_count > 1 and is_lone.any():
        # A row of one anchor leaves the torsion to the whole group.
        lone = carriers.where(is_lone)
        carriers = one_after_another([carriers, lone._replace(members=np.ones_like(lone.members))])
        shears = np.concatenate([shears, take(batch.forces.shear, lone.owner) * lone.cases], -1)
        rank = np.concatenate([rank, rank[is_lone] + 1])
    modes: Modes = []
    for groups in (_in_breakout(batch, carriers), *_in_bond(batch, carriers)):
        x, y = forces = take(shears, groups.source) * groups.members[:, None]
        # By set of carriers, with breakout before bond, and then by first anchor.
        order = (2 * rank[groups.source] + (groups.cones is None)) * anchor_count
        loaded = _Loaded(
            groups=groups,
            magnitudes=np.sqrt(x * x + y * y),
            resultant=np.hypot(*forces.sum(axis=1)),
            hef=anchorages_of(batch).inputs(groups.owner, groups.members).hef,
            order=(order + groups.members.argmax(axis=0)) * (anchor_count + 1),
        )
        modes += _of_whole_groups(batch, loaded, among=groups.source < count)
        modes += _of_overloaded_anchors(batch, loaded)
    return modes


def _in_breakout(batch: Batch, carriers: Carriers) -> _Groups:
    anchorages = anchorages_of(batch)
    source, members = anchorages.groups(carriers.owner, carriers.members)
    owner = carriers.owner[source]
    found = breakout.own_breakouts(batch, owner, members)
    return _Groups(source, owner, members, calc=found.calc, basis=ON_BREAKOUT, cones=found.cones)


def _in_bond(batch: Batch, carriers: Carriers) -> Iterator[_Groups]:
    """The groups of adhesive anchors (ACI 318-11 D.6.3), if there are any."""
    if not bond.has_adhesive(batch):
        return
    adhesives = bond.under_loads(batch)
    source, members = adhesives.groups(carriers.owner, carriers.members)
    if len(source):
        owner = carriers.owner[source]
        calc = adhesives.bonds(owner, members).calc
        yield _Groups(source, owner, members, calc=calc, basis=ON_BOND, cones=None)


@per_batch
def _phi(batch: Batch) -> Array:
    return batch.column(lambda subject: subject.shear_phi(reinforceable=False))


def _of_whole_groups(batch: Batch, loaded: _Loaded, among: Mask) -> Iterator[ModeTable]:
    """V_cp of single anchors, and V_cpg of groups (D.6.3.1)."""
    groups = loaded.groups
    # Under pure torsion the resultant is nil, yet the group must count as loaded.
    demand = np.maximum(loaded.resultant, TINY * loaded.magnitudes.max(axis=0))
    steel_strength = (take(steel.shear_steel(batch), groups.owner) * groups.members).sum(axis=0)
    is_group = groups.members.sum(axis=0) > 1
    for formulas, chosen in ((groups.basis.single, ~is_group), (groups.basis.group, is_group)):
        if not len(rows := np.flatnonzero(chosen & among)):
            continue
        calc = groups.calc.take(rows)
        _add_pryout_strength(batch, calc, loaded, rows, formulas)
        members = take(groups.members, rows)
        yield ModeTable(
            check="shear.pryout",
            symbol=formulas.pryout.symbol,
            owner=groups.owner[rows],
            order=loaded.order[rows],
            calc=calc,
            phi=_phi(batch)[groups.owner[rows]],
            demand=take(demand, rows),
            notes=notes_of(members),
            places=Lookup(groups.cones, rows) if groups.cones else None,
            group=members,
            steel_strength=steel_strength[rows],
        )


def _add_pryout_strength(
    batch: Batch, calc: CalculationTable, loaded: _Loaded, rows: Indices, formulas: _Formulas
) -> None:
    """Adds the strength in tension, k_cp by the group's least hef, and V_cp or V_cpg (D.6.3.1)."""
    owner, members = loaded.groups.owner[rows], take(loaded.groups.members, rows)
    calc.run(anchor_factor.add_for_pryout(batch, calc, formulas.tension, owner, members))
    is_deep = loaded.hef[rows] >= batch.edition.pryout_depth - LENGTH_NOISE
    calc.cite("k_cp", 2.0, "shear.pryout", "deep anchor", where=is_deep)
    calc.cite("k_cp", 1.0, "shear.pryout", "shallow anchor", where=~is_deep)
    calc.run(formulas.pryout)


def _of_overloaded_anchors(batch: Batch, loaded: _Loaded) -> Iterator[ModeTable]:
    """V_cp (D.6.3.1) of each anchor whose force is raised by torsion in some load case.

    The code has no rule for torsion. The group's resultant is spread over its whole area, as it is
    without torsion, and what torsion adds to an anchor is carried on that anchor's share alone.
    So the ratio rises steadily from the group's own as the torsion grows.
    """
    groups = loaded.groups
    added = loaded.magnitudes - loaded.resultant / groups.members.sum(axis=0)
    is_overloaded = added > _LEAST_TORSION * loaded.magnitudes.max(axis=0)
    rows, anchor = np.nonzero(is_overloaded.any(axis=1).T)
    if not len(rows):
        return
    calc = groups.calc.take(rows)
    share = _shares_of_area(batch, groups, rows, anchor)
    calc.cite("r_share", share, "shear.pryout", "this anchor's share of the area")
    _add_pryout_strength(batch, calc, loaded, rows, groups.basis.share)
    calc.give(V_group=take(loaded.resultant, rows), V_torsion=added[anchor, :, rows].T)
    calc.run(V_ON_SHARE)
    yield ModeTable(
        check="shear.pryout",
        symbol=groups.basis.share.pryout.symbol,
        counts_for_ductility=False,
        owner=groups.owner[rows],
        order=loaded.order[rows] + 1 + anchor,
        calc=calc,
        phi=_phi(batch)[groups.owner[rows]],
        demand=calc["V_share"] * is_overloaded[anchor, :, rows].T,
        notes=on_demand(
            lambda row: f"anchor {anchor[row] + 1} under torsion, on its share of the area",
            len(rows),
        ),
        places=Lookup(groups.cones, rows) if groups.cones else None,
        group=take(groups.members, rows),
    )


def _shares_of_area(batch: Batch, groups: _Groups, rows: Indices, anchor: Indices) -> Array:
    """The share of a breakout's area that is nearest to an anchor; in bond, an equal share."""
    members = take(groups.members, rows)
    cones = groups.cones
    if cones is None:
        return np.asarray(1 / members.sum(axis=0))
    first, number = distinct_sets(groups.owner[rows], members)
    divided = rows[first]
    areas = nearest_areas(
        cones.boundaries(divided),
        take(cones.bounds, divided),
        take(batch.points, groups.owner[divided]),
        take(members, first),
    )
    return np.asarray(areas[anchor, number] / cones.area[rows])
