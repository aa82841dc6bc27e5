"""Which breakouts a shear loads: every edge, towards it and along it, row by row (D.6.2.1).

The rules for several rows at one edge (RD.6.2.1) are these:

- Bolts: each row's breakout carries its own shear and that of the rows in front of it.
- Anchors welded to their plate: the back row's breakout carries all the shear. The nearer rows are
  not checks, but if one breaks out under its share, only the back row's steel is left.
- With `shear_row = "front"`, the front row's breakout carries all the shear.

`edge_loads.py` finds the loads on the edges. Where anchors are staggered, `stagger.py` weighs the
ways to put them in rows. `shear_breakout.py` works the strength of each breakout.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.codes import shear_breakout, steel
from bimcheck.codes.batch import Batch
from bimcheck.codes.edge_loads import EdgeLoads, edge_loads
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.shear_surfaces import weakest_surfaces
from bimcheck.codes.stagger import Arrangements, Stagger
from bimcheck.codes.tolerances import LENGTH_NOISE, SAME_LENGTH
from bimcheck.measure.edge_groups import RowTable, parted
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Lookup, OnDemand, flagged, take


class EdgeBreakouts(NamedTuple):
    """The breakouts in shear at all the edges."""

    # Those that are checked.
    modes: Modes
    # Those of a welded plate's nearer rows, which only decide whose steel carries the shear.
    front_rows: Modes
    # For each embedment, whether its anchors can be put in rows in several ways at any edge.
    is_staggered: Mask


class _Breakouts(NamedTuple):
    """The groups that the loads can break out, load after load. Sets are by anchor and breakout."""

    load: Indices
    group: Mask
    # The anchors whose shear it carries.
    contributing: Mask
    # The row that might carry all the shear alone, as in `Mode`; it may have no anchor.
    back_row: Mask
    # Whether the group is in the row of a welded plate that is farthest from the edge, or nearer.
    is_welded_back_row: Mask
    is_welded_front_row: Mask


def breakouts_at_edges(batch: Batch, shear: Array) -> EdgeBreakouts:
    """Every breakout that the anchors' shear loads (D.6.2.1).

    `shear` is by axis, anchor, load case and embedment.
    """
    loads = edge_loads(batch, shear)
    is_staggered = loads.edges.runs.any(loads.edges.is_staggered)
    if not (loads.rank >= 0).any():
        return EdgeBreakouts(modes=[], front_rows=[], is_staggered=is_staggered)
    breakouts = _breakouts_under(batch, loads)
    maker = _ModeMaker(batch, loads, breakouts)
    is_check = ~breakouts.is_welded_front_row
    is_usual = loads.usual[breakouts.load] == breakouts.load
    at_staggered_edge = loads.edges.is_staggered[loads.edge[breakouts.load]]

    modes = maker.modes(is_check & ~at_staggered_edge)
    if at_staggered_edge.any():
        arrangements = Arrangements(loads.usual, loads.weight, breakouts.load)
        every_way = maker.modes(is_check & at_staggered_edge)
        stagger = arrangements.stagger(every_way)
        adjusted = maker.modes(is_check & at_staggered_edge & is_usual, stagger)
        modes += arrangements.with_mean_steel(adjusted, every_way)
    return EdgeBreakouts(modes, maker.unreported(~is_check & is_usual), is_staggered)


def _breakouts_under(batch: Batch, loads: EdgeLoads) -> _Breakouts:
    """The breakouts from each row that a load is checked on (RD.6.2.1)."""
    front_row_only = batch.rules.shear_row == "front"
    as_welded = batch.rules.all_welded and not front_row_only
    rows = RowTable.of(loads.edges, loads.edge, loads.rank)
    position = np.arange(len(rows.its_set))
    back = rows.back
    is_front = position == rows.front
    is_back = position == back
    # A row carries its own shear and that of the rows in front of it, or else all the shear.
    takes_all = is_front & (front_row_only | _has_close_row_behind(batch, rows))
    contributing = take(rows.up_to, np.where(takes_all, back, position))
    has_back_row = ~(is_front & is_back) & (is_back | as_welded) & (not front_row_only)

    # Groups that are 3 c_a1 apart break out separately (D.1). Each has the contributing anchors
    # that are nearest to it along the edge. One that is midway between two groups loads both.
    groups = parted(rows.sets, spacing=3 * rows.sets.c_a1)
    row, group = groups.runs.rows_of(rows.its_set)
    breakouts = _Breakouts(
        load=rows.runs.owner[row],
        group=take(groups.flags, group),
        contributing=take(contributing, row) & take(groups.farther_by <= SAME_LENGTH, group),
        back_row=take(rows.sets.flags, rows.its_set[back[row]]) & has_back_row[row],
        is_welded_back_row=is_back[row] & as_welded,
        is_welded_front_row=~is_back[row] & as_welded,
    )
    if front_row_only:
        kept = np.flatnonzero(is_front[row])
        return _Breakouts(*(take(column, kept) for column in breakouts))
    return breakouts


def _has_close_row_behind(batch: Batch, rows: RowTable) -> Mask:
    """For each row of bolts, whether the next row is nearer to it than the edge is.

    From ACI 318-11 D.6.2.1 on, a first row then takes all the shear.
    """
    c_a1 = rows.sets.c_a1[rows.its_set]
    rules = batch.rules
    if not batch.edition.close_rows_share_nothing or rules.shear_row != "all" or rules.all_welded:
        return np.zeros(len(c_a1), dtype=bool)
    spacing = np.roll(c_a1, -1) - c_a1
    return np.asarray((np.arange(len(c_a1)) != rows.back) & (spacing < c_a1 - LENGTH_NOISE))


class _ModeMaker:
    """Turns breakouts into modes, whose `order` is their position among all the breakouts."""

    def __init__(self, batch: Batch, loads: EdgeLoads, breakouts: _Breakouts) -> None:
        self._batch = batch
        self._loads = loads
        self._breakouts = breakouts
        edge = loads.edge[breakouts.load]
        self._owner = loads.edges.owner[edge]
        self._parallel = loads.parallel[breakouts.load]
        self._is_group = breakouts.group.sum(axis=0) > 1
        self._chosen = weakest_surfaces(
            batch, edge, breakouts.group, self._parallel, breakouts.is_welded_back_row
        )
        self._phi = batch.column(lambda subject: subject.shear_phi())
        self._notes = _notes(breakouts.group, breakouts.contributing, self._parallel)

        strengths = take(steel.shear_steel(batch), self._owner)
        self._steel_of_group = (strengths * breakouts.group).sum(axis=0)
        self._steel_held = self._steel_of_group
        if batch.rules.shear_row != "front":
            self._steel_held = (strengths * breakouts.contributing).sum(axis=0)

    def modes(self, is_chosen: Mask, stagger: Stagger | None = None) -> Modes:
        """The chosen breakouts: of single anchors, and of groups. `stagger` is by case and load."""
        return [
            self._table(np.flatnonzero(flags), is_group, stagger)
            for is_group in (False, True)
            if (flags := is_chosen & (self._is_group == is_group)).any()
        ]

    def unreported(self, is_chosen: Mask) -> Modes:
        """The chosen breakouts in one table, with a single anchor as a group of one."""
        rows = np.flatnonzero(is_chosen)
        return [self._table(rows, is_group=True, stagger=None)] if len(rows) else []

    def _table(self, rows: Indices, is_group: bool, stagger: Stagger | None) -> ModeTable:
        """Some breakouts (D.6.2.1), each under the shear of its contributing anchors."""
        breakouts = self._breakouts
        load = breakouts.load[rows]
        demand, eccentricity = self._loads.resultants(load, take(breakouts.contributing, rows))
        subject = self._batch.subjects[0]
        surfaces = self._chosen.worked.take(self._chosen.row[rows])
        parallel = self._parallel[rows]
        stagger = stagger and stagger.take(load)
        if is_group:
            eccentricity *= self._is_group[rows]
            calc = shear_breakout.group_strength(subject, surfaces, parallel, eccentricity, stagger)
        else:
            calc = shear_breakout.single_strength(subject, surfaces, parallel, stagger)
        back_row = take(breakouts.back_row, rows)
        return ModeTable(
            check="shear.breakout",
            symbol="V_cbg" if is_group else "V_cb",
            owner=self._owner[rows],
            order=rows,
            calc=calc,
            phi=self._phi[self._owner[rows]],
            demand=demand,
            notes=Lookup(self._notes, rows),
            places=self._chosen.places.take(rows),
            steel_strength=self._steel_held[rows],
            back_row=back_row if back_row.any() else None,
            back_row_strength=self._steel_of_group[rows] * back_row.any(axis=0),
        )


def _notes(groups: Mask, contributing: Mask, parallel: Mask) -> OnDemand[str]:
    """For each breakout, which anchors it starts from and whose shear it has."""

    def note(row: int) -> str:
        group = flagged(groups, row)
        anchors = flagged(contributing, row)
        words = f"from {numbered(group)}, {'along' if parallel[row] else 'towards'} an edge"
        if len(anchors) > len(group):
            words += f", with the shear of {numbered(anchors)}"
        return words

    return OnDemand(note)
