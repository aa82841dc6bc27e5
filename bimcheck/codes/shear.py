"""Gathers the ways in which a batch can fail in shear (D.4.1), and which anchors carry it."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from bimcheck.codes import lugs
from bimcheck.codes.batch import Batch
from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.codes.carrying_rows import StaggeredRows, add_if_staggered, chosen_rows
from bimcheck.codes.held_by_legs import with_lug_legs, with_shear_legs
from bimcheck.codes.lug_plate_edge import note_spalling
from bimcheck.codes.mode import Mode
from bimcheck.codes.mode_table import (
    Modes,
    ModeTable,
    in_sequence,
    modes_of,
    one_by_one,
    stacked,
    where,
)
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.reinforcement import unless_held, with_lug_bars, with_shear_bars
from bimcheck.codes.shear_on_anchors import spread, steel_and_pryout, uses_friction
from bimcheck.codes.shear_to_edges import breakouts_at_edges
from bimcheck.codes.stagger import with_staggered_load
from bimcheck.codes.strength import seismic_factor
from bimcheck.codes.tension import anchorage_strength
from bimcheck.codes.tolerances import SLACK
from bimcheck.measure.edges import Members
from bimcheck.model import Array, Mask
from bimcheck.support.columns import Runs, as_flags, flagged, side_by_side, take

# An embedment's position in the batch, a set of its anchors and some load cases.
_Carrier = tuple[int, Members, Mask]


def _may_break_out(least_reduction: float, rows: ModeTable) -> Mask:
    """For each front row, whether any load case exceeds its most reduced design strength."""
    return np.asarray((rows.demand > rows.nominal * (rows.phi * least_reduction)).any(axis=0))


class ShearModes:
    """The modes in shear, for any choice of the anchors whose steel carries it.

    Breakout and the lugs do not depend on that choice, so they are worked once. Steel and pryout
    do: where a front row breaks out, only the back row is left to carry the shear (RD.6.2.1).
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._staggered: list[StaggeredRows] = [{} for _ in batch.subjects]
        self._carriers = self._carriers_by_setting()
        names = batch.forces.names

        to_edges = self._shear_for_breakout()
        found = breakouts_at_edges(batch, to_edges)
        breakouts = with_shear_bars(batch, among_neighbours(batch, found.modes, names), to_edges)
        breakouts = with_shear_legs(batch, breakouts, to_edges)
        front_rows = unless_held(batch, found.front_rows, breakouts)
        # All that matters of a front row is whether it breaks out, under any penalty.
        rules = batch.edition.ductility
        least_penalty = min(rules.penalty or 1.0, rules.stud_wall_penalty or 1.0)
        least_reduction = seismic_factor(batch.subjects[0], "shear", "concrete") * least_penalty
        self._front_rows = among_neighbours(batch, front_rows, names, least_reduction)
        for owner in np.flatnonzero(found.is_staggered).tolist():
            self._add_staggered_back_rows(owner)
        self._front_rows = where(self._front_rows, partial(_may_break_out, least_reduction))
        self.at_edges = in_sequence(breakouts, self._lug_modes())

    def on_anchors(self, back_rows: Carriers, among: Mask) -> Modes:
        """Steel and pryout of some embedments. In its cases, a back row carries the shear alone."""
        batch = self._batch
        # Forces that were given for each anchor are checked as given, whatever else is.
        moved = back_rows.cases_by_owner(batch.count) & ~batch.forces.direct
        usual = self._carriers
        unmoved = usual._replace(cases=usual.cases & ~take(moved, usual.owner))
        carriers = one_after_another([unmoved, back_rows])
        carriers = carriers.where(carriers.cases.any(axis=0) & among[carriers.owner])
        is_staggered = np.array([bool(rows) for rows in self._staggered])[carriers.owner]
        modes = []
        if not is_staggered.all():
            modes += steel_and_pryout(batch, carriers.where(~is_staggered))
        if is_staggered.any():
            modes += self._allowing_for_stagger(carriers.where(is_staggered))
        return modes

    def back_rows_left_alone(self, reduction: Array) -> Carriers:
        """The cases in which a welded plate's nearer row breaks out under its share (RD.6.2.1).

        They are listed under the back row that is left. `reduction` is each embedment's factor on
        its design strengths, perhaps by load case, for an earthquake or for want of ductility.
        """
        found = [Carriers.none(self._batch)]
        orders = [found[0].owner]
        for table in self._front_rows:
            assert table.back_row is not None
            design = table.phi * table.nominal * take(reduction, table.owner)
            breaks_out = table.demand > design * (1 + SLACK)
            is_left = breaks_out.any(axis=0)
            found.append(Carriers(table.owner, table.back_row, breaks_out).where(is_left))
            orders.append(table.order[is_left])
        return one_after_another(found).in_order(np.concatenate(orders)).merged()

    def _carriers_by_setting(self) -> Carriers:
        """The anchors that carry the shear in each load case, by the setting `shear_row`."""
        batch = self._batch
        if batch.rules.shear_row == "all":
            return Carriers.everyone(batch)
        chosen = []
        for owner, subject in enumerate(batch.subjects):
            rows = chosen_rows(subject, batch.forces[owner], self._staggered[owner])
            chosen += [(owner, row, cases) for row, cases in rows.items()]
        return self._as_table(chosen)

    def _as_table(self, carriers: Sequence[_Carrier]) -> Carriers:
        owners, rows, cases = zip(*carriers, strict=True)
        members = as_flags(rows, self._batch.rules.anchor_count)
        return Carriers(np.array(owners), members, side_by_side(cases))

    def _shear_for_breakout(self) -> Array:
        """The anchors' forces that load the edges: with `shear_row = "back"`, that row's alone."""
        batch = self._batch
        if batch.rules.shear_row != "back":
            return batch.forces.shear
        return Runs(self._carriers.owner, batch.count).sum(spread(batch, self._carriers))

    def _add_staggered_back_rows(self, owner: int) -> None:
        for mode in modes_of(self._front_rows, owner):
            if mode.edge and set(mode.back_row) == set(mode.edge.rows[-1]):
                arrangements = mode.edge.arrangements
                cases = mode.demand > 0
                add_if_staggered(self._staggered[owner], mode.back_row, arrangements, -1, cases)

    def _lug_modes(self) -> Modes:
        """The modes of lugs and of the rims of inset plates (D.11), with any bars for them."""
        batch = self._batch
        forces = batch.forces
        bears = uses_friction(batch) | batch.rules.has_lugs
        for owner in np.flatnonzero(bears).tolist():
            strength = cache(partial(anchorage_strength, batch, owner))
            batch.subjects[owner].anchorage_strength = strength
        modes = one_by_one(batch, bears, lambda at, subject: lugs.lug_modes(subject, forces[at]))
        note_spalling(batch)
        modes = with_lug_bars(batch, among_neighbours(batch, modes, forces.names))
        return with_lug_legs(batch, modes)

    def _allowing_for_stagger(self, carriers: Carriers) -> Modes:
        """Steel and pryout, with the mean ratios where the carriers are a staggered row."""
        usual = [
            (owner, flagged(carriers.members, row), carriers.cases[:, row])
            for row, owner in enumerate(carriers.owner.tolist())
        ]
        ways = [list(self._ways_to_form(each)) for each in usual]
        others = [
            (owner, way, cases)
            for (owner, _, _), its_ways in zip(usual, ways, strict=True)
            for weighted, cases in its_ways
            for _, way in weighted
        ]
        # Each set stands for an embedment of its own, so that their modes can be told apart.
        table = self._as_table([*usual, *others])
        apart = self._batch.subset(table.owner.tolist())
        worked = steel_and_pryout(apart, table._replace(owner=np.arange(apart.count)))
        of_others = (modes_of(worked, row) for row in range(len(usual), apart.count))
        by_owner: dict[int, list[Mode]] = {}
        for row, its_ways in enumerate(ways):
            modes = modes_of(worked, row)
            for weighted, cases in its_ways:
                alternatives = [(weight, next(of_others)) for weight, _ in weighted]
                modes = with_staggered_load(modes, alternatives, cases)
            by_owner.setdefault(usual[row][0], []).extend(modes)
        return stacked(self._batch, by_owner.items())

    def _ways_to_form(
        self, carrier: _Carrier
    ) -> Iterator[tuple[tuple[tuple[float, Members], ...], Mask]]:
        """Each list of weighted ways to form a carrying row, with the load cases that it serves."""
        owner, members, cases = carrier
        remaining = cases & ~self._batch.forces[owner].direct
        for (row, ways), its_cases in self._staggered[owner].items():
            if row == members and (chosen := remaining & its_cases).any():
                yield ways, chosen
                remaining = remaining & ~chosen
