"""The neighbours' claims on a shear breakout of anchors, a lug or a plate's rim (RD.6.2.1).

- A neighbour beside the breakout, or on the member's far face, shares the overlap on the side face.
- A neighbour inside the breakout adds its shear to it, as a front row does to a back row.
- A neighbour behind takes nothing. Only where an edition has a close second row of bolts put all
  its shear on the first (ACI 318-11 D.6.2.1) does it add its shear.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.mode_table import ModeTable
from bimcheck.codes.neighbour_table import neighbours_of
from bimcheck.codes.shared_breakouts import Breakouts, breakouts_of
from bimcheck.codes.shared_edge_loads import ALONG_EDGE, loads_of_rows
from bimcheck.codes.shared_edge_rows import NeighboursAtEdges
from bimcheck.codes.sharing_table import Claims, Shared, SharingTable, is_pattern
from bimcheck.loads.force_table import CaseNames
from bimcheck.measure.anchor_rows import AnchorRows, area_of, shares_between, unions_of
from bimcheck.measure.overlaps import CellTable
from bimcheck.measure.rectangle_cells import Unions, cell_table
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, take

# D.6.2.6: psi_ed,V is never under this, so no neighbour lowers it by more.
_LEAST_EDGE_FACTOR = 0.7


class _Meetings(NamedTuple):
    """Breakouts, each with a neighbour's row that may bear on it. They are sorted by breakout."""

    breakout: Indices
    # A position in `NeighboursAtEdges.rows`.
    row: Indices
    # How far it is the row that breaks out with this one.
    weight: Array
    # The part of its shear that a first row takes from behind.
    from_behind: Array


class _RowClaims(NamedTuple):
    """Those meetings that give a claim, with all of it that does not depend on the load."""

    breakout: Indices
    row: Indices
    beside: Array
    carried: Array
    edge_factor: Array
    # The row's area on the side face, by field of `Rectangle`, anchor and claim.
    patches: Array


class _RowLoads(NamedTuple):
    """What each of `NeighboursAtEdges.rows` brings to its edge."""

    # By the embedment's load case and row; zero without loads.
    load: Array
    has_loads: Mask
    # Whether it may be given the load of the mode that it bears on.
    matches_mode: Mask
    steel: Array


def claims_at_edges(
    batch: Batch, table: ModeTable, case_names: CaseNames, least_reduction: float = 0.0
) -> Shared | None:
    """The claims on a table of breakouts in shear; None if there are none.

    Modes that are sure to hold at `least_reduction` times their design strength are left out.
    """
    own = breakouts_of(batch, table)
    if own is None:
        return None
    found = _row_claims(batch, own, _meetings(own))
    if not len(found.row):
        return None

    loads = _loads(batch, own.neighbours, case_names)
    area = area_of(own.rows.patches(own.thickness, own.rows.reach(own.greatest_reach)))
    is_claimed = np.bincount(found.breakout, minlength=len(area))[own.of_mode] > 0
    if least_reduction:
        strength = (table.phi * np.atleast_2d(table.nominal).min(axis=0))[own.modes]
        most = _most_demand(own, found, loads, area, demand=table.demand.max(axis=0)[own.modes])
        is_claimed &= ~(most < _LEAST_EDGE_FACTOR * least_reduction * strength)
        if not is_claimed.any():
            return None
        kept = np.flatnonzero(np.isin(found.breakout, own.of_mode[is_claimed]))
        found = _RowClaims(*(take(column, kept) for column in found))

    by_breakout = Runs(found.breakout, len(own.edge))
    modes = own.modes[is_claimed]
    breakouts = own.of_mode[is_claimed]
    mode, claim = by_breakout.rows_of(breakouts)
    demand = take(table.demand, modes)

    neighbours = neighbours_of(batch)
    row = found.row[claim]
    pair = own.neighbours.pair[own.neighbours.by_neighbour.owner[row]]
    load = take(loads.load, row)
    # Where a breakout is checked for shear along the edge, so are the claims on it (D.6.2.1).
    load *= np.where(own.parallel[found.breakout[claim]], ALONG_EDGE, 1.0)
    has_loads = loads.has_loads[row]
    load[:, ~has_loads] = take(demand, mode[~has_loads])
    claims = Claims(
        mode=mode,
        neighbour=neighbours.other[pair],
        load=load,
        has_loads=has_loads,
        steel=loads.steel[row],
        is_in_group=neighbours.is_in_group[pair],
        area=area_of(found.patches)[claim],
        beside=found.beside[claim],
        carried=found.carried[claim],
        edge_factor=found.edge_factor[claim],
    )
    sharing = SharingTable(
        names=neighbours.names,
        claims=claims,
        cells=_cells(own, found, by_breakout, breakouts),
        load=demand,
        area=area[breakouts],
        alone=take(table.nominal, modes),
    )
    return Shared(modes, sharing)


def _most_demand(
    own: Breakouts, found: _RowClaims, loads: _RowLoads, area: Array, demand: Array
) -> Array:
    """For each mode, an upper bound on its demand over the part of its area that it keeps.

    `demand` is its own greatest, and `area` is by breakout. Let its load be V with the shear that
    it carries, and let q be the sum of all the claims' loads on a unit of area. No cell has more
    than q beside its own V / area, so it keeps at least V / (V + q area). So V + q area will do.
    """
    breakout = found.breakout
    weight = np.abs(found.carried) + np.abs(found.beside) * area[breakout] / area_of(found.patches)
    greatest = loads.load.max(axis=0)[found.row] * np.where(own.parallel[breakout], ALONG_EDGE, 1.0)
    added = np.bincount(breakout, weight * greatest, len(area))
    multiple = 1 + np.bincount(breakout, weight * loads.matches_mode[found.row], len(area))
    return np.asarray(demand * multiple[own.of_mode] + added[own.of_mode])


def _meetings(own: Breakouts) -> _Meetings:
    """The rows that break out with each breakout, or that it takes from behind.

    Of a neighbour's rows of anchors, that is the one as far from the edge, and between two rows it
    is each in proportion. Every lug counts in full.
    """
    others = own.neighbours
    breakout, other = others.by_edge.rows_of(own.edge)
    may_meet = own.rows.extents().take(breakout).may_meet(others.extents.take(other))
    breakout = breakout[may_meet]
    other = other[may_meet]
    level, share = shares_between(take(others.distances, other), own.rows.distance[breakout])

    meeting, row = others.by_neighbour.rows_of(other)
    breakout = breakout[meeting]
    other = other[meeting]
    first_row = others.by_neighbour.starts[other]
    rank = row - first_row
    row_count = others.row_count[other]
    beyond = rank - level[meeting]
    weight = (beyond == 0) * (1 - share[meeting]) + (beyond == 1) * share[meeting]
    weight[rank >= row_count] = 1.0

    # A close first row (ACI 318-11 D.6.2.1) is counted with the last, which holds all the shear.
    is_close = others.distances[0, other] < own.close_rows_within[breakout]
    close = np.flatnonzero(is_close & (rank == row_count - 1))
    from_behind = np.zeros(len(row))
    if len(close):
        first_rows = others.rows.take(first_row[close])
        from_behind[close] = own.rows.take(breakout[close]).part_inside(first_rows)
    kept = np.flatnonzero((weight != 0) | (from_behind != 0))
    return _Meetings(breakout[kept], row[kept], weight[kept], from_behind[kept])


def _row_claims(batch: Batch, own: Breakouts, meetings: _Meetings) -> _RowClaims:
    """What each row competes for and what it adds, if it does either."""
    breakout, row, weight, from_behind = meetings
    others = own.neighbours
    own_rows = own.rows.take(breakout)
    rows = others.rows.take(row)
    thickness = own.thickness[breakout]
    is_opposite = neighbours_of(batch).is_opposite[others.pair[others.by_neighbour.owner[row]]]

    inside = rows.part_inside(own_rows)
    beside = np.where(is_opposite, weight, weight * (1 - inside - own_rows.part_inside(rows)))
    carried = np.where(is_opposite, 0.0, weight * inside + from_behind)

    # From each end of the row to the side edge of the checked breakout.
    start, end = take(own.corners, breakout)
    to_sides = np.array([rows.start[0] - start, end - rows.end[-1]])
    greatest_reach = own.greatest_reach[breakout]
    its_reach = rows.reach(_reach_of_neighbour(rows, to_sides, thickness, greatest_reach))
    patches = rows.patches(thickness, its_reach)
    # From the far face, a breakout runs up from the bottom of the side face.
    patches[1] = np.where(is_opposite, thickness - patches[3], 0.0)
    patches[3] = np.where(is_opposite, thickness, patches[3])

    own_reach = own_rows.reach(greatest_reach)
    meets = (patches[0, 0] < own_rows.end[-1] + own_reach) & (
        patches[2, -1] > own_rows.start[0] - own_reach
    )
    edge_factor = np.where(
        is_opposite | own.parallel[breakout], 1.0, _edge_factor(to_sides.min(axis=0), own_reach)
    )
    kept = np.flatnonzero((carried != 0) | ((beside != 0) & meets))
    columns = (breakout, row, beside, carried, edge_factor, patches)
    return _RowClaims(*(take(column, kept) for column in columns))


def _reach_of_neighbour(
    rows: AnchorRows, to_sides: Array, thickness: Array, own_limit: Array
) -> Array:
    """The most that a neighbour's breakout reaches between the same side edges (D.6.2.4).

    Its own check has the same limit, so the two divide the side face alike.
    """
    c_a2_max = to_sides.max(axis=0)
    limit = np.maximum(np.maximum(c_a2_max, thickness), rows.widest_gap() / 2)
    return np.where(np.isinf(own_limit) | np.isinf(c_a2_max), own_limit, limit)


def _edge_factor(c_a2: Array, reach: Array) -> Array:
    """psi_ed,V of a breakout, if a neighbour's row were part of it (D.6.2.6)."""
    return np.asarray(np.minimum(_LEAST_EDGE_FACTOR + 0.3 * np.maximum(c_a2, 0.0) / reach, 1.0))


def _loads(batch: Batch, others: NeighboursAtEdges, names: CaseNames) -> _RowLoads:
    """The loads of all the neighbours' rows, which the tables at the same edges share."""

    def work_out() -> _RowLoads:
        of_row = others.by_neighbour.owner
        load, steel = loads_of_rows(batch, others.stances, others.stance[of_row], others.held)
        neighbours = neighbours_of(batch)
        pair = others.pair[of_row]
        load = neighbours.in_own_cases(load, pair, names)
        has_loads = neighbours.has_loads[neighbours.other[pair]]
        return _RowLoads(load, has_loads, ~has_loads | is_pattern(names), steel)

    return batch.once((_loads, others.by_neighbour, *names), work_out)


def _cells(own: Breakouts, found: _RowClaims, by_breakout: Runs, of_mode: Indices) -> CellTable:
    """The overlaps on each mode's side face, which are measured once for each breakout."""
    is_claimed = by_breakout.lengths > 0
    number = np.cumsum(is_claimed) - 1
    face, patch = own.patch_runs.rows_of(own.face[is_claimed])
    cells = cell_table(
        own=Unions(face, take(own.patches, patch)),
        others=unions_of(found.patches, np.flatnonzero(found.beside)),
        area_of_other=number[found.breakout],
    )
    return cells._replace(area=np.flatnonzero(is_claimed)[cells.area]).take(of_mode, by_breakout)
