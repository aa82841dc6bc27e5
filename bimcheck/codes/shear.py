"""Gathers the ways in which an embedment can fail in shear (D.4.1), and which anchors carry it."""

import numpy as np

from bimcheck.codes import bond, lugs, pryout, shear_friction, steel
from bimcheck.codes.groups import CasesByRow, add_cases, table_by_case
from bimcheck.codes.mode import Mode
from bimcheck.codes.neighbours import among_neighbours
from bimcheck.codes.reinforcement import with_reinforcement
from bimcheck.codes.shear_to_edges import breakouts_at_edges
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.detect.axes import rows_of
from bimcheck.loads.forces import Forces, resultants, spread_shear
from bimcheck.measure.edges import Members
from bimcheck.model import Array, Mask

# A resultant under this share of the greatest anchor force is rounding: the load is pure torsion.
_NO_RESULTANT = 1e-6
# Shear at 45° is taken as along x. To be along y it must lean that way by more than this share.
_DIAGONAL_TIE = 1e-9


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
        self._carriers = self._carriers_by_setting()

        found = breakouts_at_edges(subject, self._shear_for_breakout(), self._steel_strengths)
        breakouts = among_neighbours(subject, found.modes, forces.names)
        self._breakouts = with_reinforcement(subject, "shear", breakouts)
        # Reinforcement that carries an edge holds its front rows too.
        held_edges = {mode.edge for mode in self._breakouts if mode.material == "reinforcement"}
        front_rows = [mode for mode in found.front_rows if mode.edge not in held_edges]
        self._front_rows = among_neighbours(subject, front_rows, forces.names)

        self._lug_modes = among_neighbours(subject, lugs.lug_modes(subject, forces), forces.names)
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

    def back_rows_left_alone(self, reduction: float) -> CasesByRow:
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
        # 0 for x and 1 for y. The rows are put in order with the one that the shear points at
        # first.
        axis = int(abs(shear[1]) > abs(shear[0]) * (1 + _DIAGONAL_TIE))
        rows = rows_of(subject.points[:, axis].tolist(), subject.everyone)
        if shear[axis] > 0:
            rows = rows[::-1]
        return rows[0] if subject.settings.shear_row == "front" else rows[-1]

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
            self._anchor_modes[key] = self._steel_and_pryout(carriers, cases)
        return self._anchor_modes[key]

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
