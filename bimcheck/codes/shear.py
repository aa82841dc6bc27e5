"""Gathers the ways in which an embedment can fail in shear (D.4.1), and which anchors carry it."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes import bond, lugs, pryout, shear_friction, steel
from bimcheck.codes.groups import CasesByRow, add_cases, table_by_case
from bimcheck.codes.mode import Mode
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.reinforcement import with_lug_bars, with_shear_bars
from bimcheck.codes.shear_to_edges import breakouts_at_edges
from bimcheck.codes.stagger import with_staggered_load
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.loads.forces import Forces, resultants, spread_shear
from bimcheck.measure.edges import Members
from bimcheck.measure.rows import Arrangement, RowLayout, lay_out_rows
from bimcheck.model import Array, Mask

# A resultant under this share of the greatest anchor force is rounding: the load is pure torsion.
_NO_RESULTANT = 1e-6
# Shear at 45° is taken as along x. To be along y it must lean that way by more than this share.
_DIAGONAL_TIE = 1e-9


class _StaggeredRow(NamedTuple):
    """A row that may take all the shear in some load cases, with the other ways to form it."""

    row: Members
    # Each with its weight.
    ways: tuple[tuple[float, Members], ...]


def _staggered_row(row: Members, arrangements: tuple[Arrangement, ...], rank: int) -> _StaggeredRow:
    """A row, with the row of the same rank in each arrangement."""
    return _StaggeredRow(row=row, ways=tuple((weight, rows[rank]) for rows, weight in arrangements))


class ShearModes:
    """The modes in shear, for any choice of the anchors whose steel carries it.

    Breakout and the lugs do not depend on that choice, so they are worked once. Steel and pryout
    do: where a front row breaks out, only the back row is left to carry the shear (RD.6.2.1).
    """

    def __init__(self, subject: Subject, forces: Forces) -> None:
        self._subject = subject
        self._forces = forces
        self._steel_strengths = steel.shear_strengths(subject)
        self._resultant, self._torsion = resultants(subject.points, forces.shear)
        # The load cases in which each staggered row may be the one that takes the shear.
        self._staggered: dict[_StaggeredRow, Mask] = {}
        self._carriers = self._carriers_by_setting()

        to_edges = self._shear_for_breakout()
        found = breakouts_at_edges(subject, to_edges, self._steel_strengths)
        breakouts = among_neighbours(subject, found.modes, forces.names)
        self._breakouts = with_shear_bars(subject, breakouts, to_edges)
        # Reinforcement that carries an edge holds its front rows too.
        held_edges = {mode.edge for mode in self._breakouts if mode.material == "reinforcement"}
        front_rows = [mode for mode in found.front_rows if mode.edge not in held_edges]
        self._front_rows = among_neighbours(subject, front_rows, forces.names)
        for mode in self._front_rows:
            if mode.edge and mode.back_row == mode.edge.rows[-1]:
                row = _staggered_row(mode.back_row, mode.edge.arrangements, rank=-1)
                self._add_staggered(row, mode.demand > 0)

        lug_modes = among_neighbours(subject, lugs.lug_modes(subject, forces), forces.names)
        self._lug_modes = with_lug_bars(subject, forces, lug_modes)
        self._anchor_modes: dict[tuple[Members, bytes], list[Mode]] = {}

    def modes(self, back_rows: CasesByRow) -> list[Mode]:
        """All the modes. In the cases of `back_rows`, that row's anchors carry the shear alone."""
        # The load cases in which the shear has moved from its usual anchors to a back row.
        moved = self._no_cases()
        for cases in back_rows.values():
            moved |= cases
        # Forces that were given for each anchor are checked as given, whatever else is.
        moved &= ~self._forces.direct
        unmoved = [(carriers, cases & ~moved) for carriers, cases in self._carriers.items()]
        modes = []
        for carriers, cases in [*unmoved, *back_rows.items()]:
            if cases.any():
                modes += self._on_anchors(carriers, cases)
        return [*modes, *self._breakouts, *self._lug_modes]

    def back_rows_left_alone(self, reduction: float | Array) -> CasesByRow:
        """The cases in which a welded plate's nearer row breaks out under its share (RD.6.2.1).

        They are listed under the back row that is left. `reduction` is the factor on the design
        strengths for an earthquake, or for want of ductility.
        """
        if not self._front_rows:
            return {}
        demand = np.array([mode.demand for mode in self._front_rows])
        strengths = [mode.phi * mode.nominal for mode in self._front_rows]
        design = table_by_case(strengths, len(self._resultant))
        # By front-row mode and load case.
        breaks_out = demand > design * reduction * (1 + SLACK)
        back_rows: CasesByRow = {}
        for index in np.flatnonzero(breaks_out.any(axis=1)).tolist():
            add_cases(back_rows, self._front_rows[index].back_row, breaks_out[index])
        return back_rows

    def _no_cases(self) -> Mask:
        """A new mask over the load cases, with none chosen."""
        return np.zeros(len(self._resultant), dtype=bool)

    def _add_staggered(self, row: _StaggeredRow, cases: Mask) -> None:
        """Records the load cases of a row, unless there is only one way to form it."""
        if len({members for _, members in row.ways}) > 1:
            self._staggered[row] = self._staggered.get(row, False) | cases

    def _carriers_by_setting(self) -> CasesByRow:
        """The anchors that carry the shear in each load case, by the setting `shear_row`."""
        if self._subject.settings.shear_row == "all":
            return {self._subject.everyone: ~self._no_cases()}
        carriers: CasesByRow = {}
        for case in range(len(self._resultant)):
            carriers.setdefault(self._chosen_row(case), self._no_cases())[case] = True
        return carriers

    def _chosen_row(self, case: int) -> Members:
        """The front or the back row, across the main direction of one load case's shear.

        Under pure torsion, and where each anchor's force was given, it is all the anchors.
        """
        subject = self._subject
        shear = self._resultant[case]
        slides = np.abs(shear).max() > _NO_RESULTANT * np.abs(self._forces.shear[case]).max()
        if not slides or self._forces.direct[case]:
            return subject.everyone
        # 0 for x and 1 for y.
        axis = int(abs(shear[1]) > abs(shear[0]) * (1 + _DIAGONAL_TIE))
        layout = self._layouts[axis]
        rank = -1 if (shear[axis] > 0) == (subject.settings.shear_row == "front") else 0
        row = _staggered_row(layout.rows[rank], layout.arrangements, rank)
        self._add_staggered(row, np.arange(len(self._resultant)) == case)
        return row.row

    @cached_property
    def _layouts(self) -> list[RowLayout]:
        """The pattern's rows, counted along x and along y, whatever the edges."""
        subject = self._subject
        no_edge = [math.inf] * len(subject.anchors)
        return [lay_out_rows(subject.site.points, subject.everyone, i, no_edge) for i in (0, 1)]

    def _shear_for_breakout(self) -> Array:
        """The anchors' forces that load the edges: with `shear_row = "back"`, that row's alone.

        They are by load case, anchor and axis.
        """
        if self._subject.settings.shear_row != "back":
            return self._forces.shear
        shear = 0 * self._forces.shear
        for row, cases in self._carriers.items():
            shear = shear + self._spread(row, cases)
        return shear

    def _spread(self, carriers: Members, cases: Mask) -> Array:
        """Each anchor's shear when only `carriers` take it. It is zero outside `cases`.

        The result is by load case, anchor and axis.
        """
        if carriers == self._subject.everyone:
            return np.asarray(self._forces.shear * cases[:, None, None])
        resultant = self._resultant * cases[:, None]
        return spread_shear(self._subject.points, carriers, resultant, self._torsion * cases)

    def _on_anchors(self, carriers: Members, cases: Mask) -> list[Mode]:
        """As `_steel_and_pryout`, but remembered, as the modes may be asked for several times."""
        key = (carriers, cases.tobytes())
        if key not in self._anchor_modes:
            self._anchor_modes[key] = self._allowing_for_stagger(carriers, cases)
        return self._anchor_modes[key]

    def _allowing_for_stagger(self, carriers: Members, cases: Mask) -> list[Mode]:
        """As `_steel_and_pryout`, with the mean ratios where the carriers are a staggered row."""
        modes = self._steel_and_pryout(carriers, cases)
        remaining = cases & ~self._forces.direct
        for (row, ways), its_cases in self._staggered.items():
            if row == carriers and (chosen := remaining & its_cases).any():
                weighted = [(weight, self._steel_and_pryout(way, chosen)) for weight, way in ways]
                modes = with_staggered_load(modes, weighted, chosen)
                remaining = remaining & ~chosen
        return modes

    def _steel_and_pryout(self, carriers: Members, cases: Mask) -> list[Mode]:
        """Steel (D.6.1) and pryout (D.6.3) in some load cases, with all the shear on `carriers`."""
        subject = self._subject
        shear = self._spread(carriers, cases)
        if shear_friction.is_used(subject):
            modes = [shear_friction.in_shear(subject, self._forces, shear)]
        else:
            modes = steel.in_shear(subject, self._forces, shear, carriers)
        sustained = bond.is_sustained(self._forces.sustained)
        modes += pryout.in_shear(subject, shear, carriers, self._steel_strengths, sustained)
        if len(carriers) == 1 and len(subject.anchors) > 1:
            # A row of one anchor leaves the torsion to the whole group.
            modes += pryout.under_torsion(subject, self._spread(subject.everyone, cases), sustained)
        return among_neighbours(subject, modes, self._forces.names, self._forces.shear)
