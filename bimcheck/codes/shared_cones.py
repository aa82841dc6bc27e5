"""The neighbours' claims on projected areas in plan (A_Nc, A_Na)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.codes import bond, breakout
from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.breakout_inputs import Anchorages, anchorages_of
from bimcheck.codes.groups import sets_loaded
from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.neighbour_table import NeighbourTable, Placement, neighbours_of
from bimcheck.codes.sharing_table import Claims, Shared, SharingTable
from bimcheck.codes.subject import LoadedNeighbour, Subject
from bimcheck.loads.force_table import CaseNames
from bimcheck.measure.cone_cells import cells_of_shapes
from bimcheck.measure.cone_table import DIAGONAL, ConeTable, bounds_round, by_anchor
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.neighbours import MAX_BOND_REACH, MAX_BREAKOUT_REACH
from bimcheck.measure.overlaps import CellTable
from bimcheck.measure.strips import Segments
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, take


class _Groups(NamedTuple):
    """Anchors that act together, with their projected areas and their psi_ed."""

    # The set of anchors that each is a part of. They are sorted by it.
    source: Indices
    members: Mask
    cones: ConeTable
    edge_factor: Array


class _Near(NamedTuple):
    """The pairs of the `NeighbourTable` whose areas may overlap."""

    pair: Indices
    by_owner: Runs
    placement: Placement
    # The rectangle that each pair's neighbour cannot reach beyond.
    bounds: Array
    # Their neighbours, each once: the positions in `NeighbourTable.others`, and the anchors.
    others: Indices
    anchorages: Anchorages


class _Claimants(NamedTuple):
    """The groups of some neighbours, each in its own frame and load cases."""

    near: _Near
    groups: _Groups
    # The groups of each of `NeighbourTable.others`.
    by_other: Runs
    # By load case and group.
    load: Array
    steel: Array


class _Overlaps(NamedTuple):
    """The neighbours' groups that overlap some areas, sorted by area."""

    area: Indices
    # The row of the `NeighbourTable`, and that of the `_Claimants`.
    pair: Indices
    group: Indices
    cells: CellTable


def claims_on_cones(batch: Batch, table: ModeTable, case_names: CaseNames) -> Shared | None:
    """The claims on modes in tension breakout, bond or pryout; None if there are none."""
    neighbours = neighbours_of(batch)
    in_bond = table.places is None
    in_shear = table.check == "shear.pryout"
    claimants = _claimants(batch, in_bond, in_shear)
    if claimants is None:
        return None
    cones, cone = _cones_of(batch, table)
    # The modes of several tables may have their areas in one table.
    key = (_overlaps, cones, in_shear)
    found = batch.once(key, lambda: _overlaps(batch, claimants, cones))
    if found is None:
        return None
    by_area = Runs(found.area, cones.count)
    rows = np.flatnonzero(by_area.lengths[cone])
    if not len(rows):
        return None
    areas = cone[rows]
    mode, claim = by_area.rows_of(areas)

    load, area = take(table.demand, rows), cones.area[areas]
    if in_shear:
        load, area = _of_whole_groups(batch, table, rows, in_bond)
    pair, group = found.pair[claim], found.group[claim]
    has_loads = neighbours.has_loads[neighbours.other[pair]]
    loads = neighbours.in_own_cases(take(claimants.load, group), pair, case_names)
    claims = Claims(
        mode=mode,
        neighbour=neighbours.other[pair],
        load=np.where(has_loads, loads, take(load, mode)),
        has_loads=has_loads,
        steel=claimants.steel[group],
        is_in_group=neighbours.is_in_group[pair],
        area=claimants.groups.cones.area[group],
        beside=np.ones(len(mode)),
        carried=np.zeros(len(mode)),
        edge_factor=claimants.groups.edge_factor[group],
    )
    sharing = SharingTable(
        names=neighbours.names,
        claims=claims,
        cells=found.cells.take(areas, by_area),
        load=load,
        area=area,
        alone=take(table.nominal, rows),
        are_alternatives=True,
    )
    return Shared(rows, sharing)


def _cones_of(batch: Batch, table: ModeTable) -> tuple[ConeTable, Indices]:
    """The modes' projected areas, and each mode's row among them."""
    if table.places:
        assert isinstance(table.places.table, ConeTable)
        return table.places.table, table.places.rows
    assert table.group is not None
    cones = anchorages_of(batch).plans.cones(table.owner, table.group, table.calc["c_Na"])
    return cones, np.arange(len(table))


def _of_whole_groups(
    batch: Batch, table: ModeTable, rows: Indices, in_bond: bool
) -> tuple[Array, Array]:
    """The load with which some modes compete in pryout, and its area.

    They are the whole group's, as a neighbour's are, whichever anchors are checked.
    """
    assert table.group is not None
    groups = _own_groups_in_bond(batch) if in_bond else _own_groups_in_breakout(batch)
    owner = table.owner[rows]
    mode, group = Runs(groups.source, batch.count).rows_of(owner)
    meets = (take(groups.members, group) & take(table.group, rows[mode])).any(axis=0)
    whole = group[Runs(mode, len(rows)).first(np.asarray(meets))]
    total = (take(_shear_sizes(batch), owner) * take(groups.members, whole)[:, None]).sum(axis=0)
    demand = take(table.demand, rows)
    return np.maximum(total, demand) * (demand > 0), groups.cones.area[whole]


@per_batch
def _shear_sizes(batch: Batch) -> Array:
    return np.asarray(np.linalg.norm(batch.forces.shear, axis=0))


@per_batch
def _own_groups_in_breakout(batch: Batch) -> _Groups:
    own = anchorages_of(batch)
    owner, members = own.groups(np.arange(batch.count), own.plans.everyone)
    found = breakout.own_breakouts(batch, owner, members)
    return _Groups(owner, members, found.cones, found.calc["psi_ed_N"])


@per_batch
def _own_groups_in_bond(batch: Batch) -> _Groups:
    own = anchorages_of(batch)
    return _in_bond(own, np.arange(batch.count), own.plans.everyone)


def _in_breakout(anchorages: Anchorages, owner: Indices, members: Mask) -> _Groups:
    """The groups of some sets of anchors in breakout."""
    source, groups = anchorages.groups(owner, members)
    found = breakout.breakouts_of(anchorages, owner[source], groups)
    return _Groups(source, groups, found.cones, found.calc["psi_ed_N"])


def _in_bond(anchorages: Anchorages, owner: Indices, members: Mask) -> _Groups:
    """The groups of some sets of anchors in bond."""
    # Sustained tension can only shorten c_Na.
    adhesives = bond.without_sustained_load(anchorages)
    source, groups = adhesives.groups(owner, members)
    found = adhesives.bonds(owner[source], groups)
    return _Groups(source, groups, found.cones, found.calc["psi_ed_Na"])


# --- The neighbours


def _reach_of(neighbours: NeighbourTable, in_bond: bool) -> Array:
    """For each pair, how far beyond its anchors' bounds the neighbour's areas can reach.

    Its squares are turned to its own rows, so a corner may point any way.
    """
    if in_bond:
        return DIAGONAL * MAX_BOND_REACH * neighbours.diameter - TOUCH
    return DIAGONAL * MAX_BREAKOUT_REACH * neighbours.hef - TOUCH


def _overlap(one: Array, other: Array) -> Mask:
    """Whether rectangles overlap. Each is by left, bottom, right and top, and then row."""
    return np.asarray(((one[:2] < other[2:]) & (one[2:] > other[:2])).all(axis=0))


def _claimants(batch: Batch, in_bond: bool, in_shear: bool) -> _Claimants | None:
    """The loaded groups of the neighbours that may reach a batch's areas, worked out once."""
    near = _adhesive_neighbours(batch) if in_bond else _neighbours_in_reach(batch)
    if near is None:
        return None
    key = (_claimants, in_bond, in_shear)
    return batch.once(key, lambda: _loaded_groups(batch, near, in_bond, in_shear))


@per_batch
def _neighbours_in_reach(batch: Batch) -> _Near | None:
    """The pairs whose breakouts may meet."""
    neighbours = neighbours_of(batch)
    reach = _greatest_reach(batch.subjects)[neighbours.owner]
    pair = np.flatnonzero(neighbours.gap < reach + _reach_of(neighbours, in_bond=False))
    if not len(pair):
        return None
    placement = neighbours.placement(pair)
    subjects = [neighbours.others[other].subject for other in neighbours.other[pair].tolist()]
    reach = reach[pair] + _greatest_reach(subjects) * np.abs(placement.turn).sum(axis=0).max(axis=0)
    own = take(batch.points, neighbours.owner[pair])
    points = neighbours.points(pair, placement)
    bounds = np.concatenate([own.min(axis=1) - reach, own.max(axis=1) + reach])
    meets = _overlap(bounds, bounds_round(points, np.isfinite(points[0])))
    return _on_same_face(batch, pair[meets], in_bond=False)


def _greatest_reach(subjects: Sequence[Subject]) -> Array:
    """Half the side of each subject's largest square in breakout, even from a washer's rim."""
    reaches = [
        max([CONE_SPREAD * anchor.hef + anchor.washer_width / 2 for anchor in subject.alike])
        for subject in subjects
    ]
    return np.array(reaches)


@per_batch
def _adhesive_neighbours(batch: Batch) -> _Near | None:
    """The pairs whose neighbours have adhesive anchors, and so areas in bond."""
    neighbours = neighbours_of(batch)
    kinds = [{anchor.kind for anchor in other.subject.alike} for other in neighbours.others]
    is_adhesive = np.array(["adhesive" in each for each in kinds])
    return _on_same_face(batch, np.flatnonzero(is_adhesive[neighbours.other]), in_bond=True)


def _on_same_face(batch: Batch, pair: Indices, in_bond: bool) -> _Near | None:
    """Those of some pairs that are on one face; None if there are none."""
    neighbours = neighbours_of(batch)
    pair = pair[~neighbours.is_opposite[pair]]
    if not len(pair):
        return None
    others = np.flatnonzero(np.bincount(neighbours.other[pair]))
    bounds = take(neighbours.bounds, pair)
    reach = _reach_of(neighbours, in_bond)[pair]
    return _Near(
        pair=pair,
        by_owner=Runs(neighbours.owner[pair], batch.count),
        placement=neighbours.placement(pair),
        bounds=np.concatenate([bounds[:2] - reach, bounds[2:] + reach]),
        others=others,
        anchorages=Anchorages([neighbours.others[at].subject for at in others.tolist()]),
    )


def _loaded_groups(batch: Batch, near: _Near, in_bond: bool, in_shear: bool) -> _Claimants | None:
    """The groups of each set of the neighbours' anchors that act together."""
    others = near.others
    anchorages = near.anchorages
    everyone = anchorages.plans.everyone
    table = neighbours_of(batch)
    neighbours = [table.others[at] for at in others.tolist()]
    forces = _anchor_forces(neighbours, len(everyone), in_shear)
    is_loaded = forces > 0
    if in_shear:
        is_loaded = everyone[:, None] & is_loaded.any(axis=0)
    # One without loads is taken as loaded on all its anchors.
    is_loaded[:, 0] |= everyone & ~table.has_loads[others]
    owner, members, cases = sets_loaded(is_loaded)
    if not len(owner):
        return None
    groups = (_in_bond if in_bond else _in_breakout)(anchorages, owner, members)
    owner = owner[groups.source]
    steel = [(each.shear_steel if in_shear else each.tension_steel).tolist() for each in neighbours]
    load = np.einsum("acg,ag->cg", take(forces, owner), groups.members.astype(float))
    return _Claimants(
        near=near,
        groups=groups,
        by_other=Runs(others[owner], len(table.others)),
        load=load * take(cases, groups.source),
        steel=(take(by_anchor(steel, len(everyone)), owner) * groups.members).sum(axis=0),
    )


def _anchor_forces(neighbours: list[LoadedNeighbour], anchor_count: int, in_shear: bool) -> Array:
    """The tension or the size of the shear, by anchor, a neighbour's own case and neighbour."""
    case_count = max(len(each.forces.names) if each.forces else 1 for each in neighbours)
    table = np.zeros((len(neighbours), case_count, anchor_count, 2 if in_shear else 1))
    for at, neighbour in enumerate(neighbours):
        if forces := neighbour.forces:
            values = forces.shear if in_shear else forces.tension[..., None]
            table[at, : len(values), : values.shape[1]] = values
    first, *second = np.ascontiguousarray(table.T)
    return np.asarray(np.sqrt(first**2 + second[0] ** 2) if in_shear else first)


def _overlaps(batch: Batch, claimants: _Claimants, cones: ConeTable) -> _Overlaps | None:
    """The neighbours' groups that overlap some areas, and the cells that they make."""
    near = claimants.near
    bounds = cones.bounds
    area, row = near.by_owner.rows_of(cones.owner)
    is_near = _overlap(take(bounds, area), take(near.bounds, row))
    at, group = claimants.by_other.rows_of(neighbours_of(batch).other[near.pair[row[is_near]]])
    area, row = area[is_near][at], row[is_near][at]

    theirs = claimants.groups.cones
    x0, y0, x1, y1 = take(theirs.bounds, group)
    corners = near.placement.take(row).of(np.array([x0, x1, x1, x0]), np.array([y0, y0, y1, y1]))
    meets = _overlap(take(bounds, area), np.concatenate([corners.min(axis=1), corners.max(axis=1)]))
    if not meets.any():
        return None
    area, row, group = area[meets], row[meets], group[meets]

    shape, ends = theirs.boundaries(group)
    ends = near.placement.take(row[shape]).of(ends[::2], ends[1::2])
    others = Segments(shape, ends.transpose(1, 0, 2).reshape(4, -1))
    cut = np.flatnonzero(np.bincount(area))
    own = cones.boundaries(cut)
    own = own._replace(figure=cut[own.figure])
    cells = cells_of_shapes(own, bounds, cones.area, others, beside=area)
    return _Overlaps(area, near.pair[row], group, cells)
