"""Gathers the ways in which an embedment can fail in shear, and which anchors carry it."""

import numpy as np
import shapely

from bimcheck.codes import lugs, pryout, shear_breakout, steel
from bimcheck.codes.check import SLACK
from bimcheck.codes.groups import as_rows
from bimcheck.codes.mode import Mode
from bimcheck.codes.reinforcement import reinforced
from bimcheck.codes.subject import Subject
from bimcheck.codes.tension import is_sustained
from bimcheck.detect.axes import rows_of
from bimcheck.loads.forces import Forces, resultants, spread_shear
from bimcheck.measure.edges import Members, ShearBreakoutSurface
from bimcheck.model import Array, Mask

# The load cases in which each set of anchors carries all the shear.
Paths = dict[Members, Mask]


class ShearModes:
    def __init__(self, subject: Subject, forces: Forces) -> None:
        self.subject, self.forces = subject, forces
        self.strengths = steel.shear_strengths(subject)
        self._resultant, self._torsion = resultants(subject.points, forces.shear)
        self._paths = self._chosen_rows()
        pushing = forces.shear
        if subject.settings.shear_row == "back":
            pushing = sum(
                (self._spread(row, cases) for row, cases in self._paths.items()), 0 * pushing
            )
        surfaces = shear_breakout.in_shear(subject, pushing, self.strengths)
        self.surfaces = reinforced(subject, "shear", surfaces.modes)
        # Reinforcement that carries an edge holds its front row too.
        held = {
            mode.place.edge
            for mode in self.surfaces
            if mode.material == "reinforcement" and isinstance(mode.place, ShearBreakoutSurface)
        }
        self.fronts = [
            m
            for m in surfaces.fronts
            if not (isinstance(m.place, ShearBreakoutSurface) and m.place.edge in held)
        ]
        self._lugs = lugs.lug_modes(subject, forces)
        self._on_anchors: dict[tuple[Members, bytes], list[Mode]] = {}

    def _chosen_rows(self) -> Paths:
        """`shear_row` picks the leading or trailing row across the direction of each case's
        shear.
        """
        subject, every_case = self.subject, np.ones(len(self._resultant), dtype=bool)
        if subject.settings.shear_row == "all":
            return {subject.everyone: every_case}
        paths: Paths = {}
        for case, shear in enumerate(self._resultant):
            row = subject.everyone
            slides = np.abs(shear).max() > 1e-6 * np.abs(self.forces.shear[case]).max()
            if slides and not self.forces.direct[case]:
                axis = int(abs(shear[1]) > abs(shear[0]) * (1 + 1e-9))
                rows = rows_of(subject.points[:, axis].tolist(), subject.everyone)
                row = rows[
                    -1 if (shear[axis] > 0) == (subject.settings.shear_row == "front") else 0
                ]
            paths.setdefault(row, ~every_case)[case] = True
        return paths

    def _spread(self, carriers: Members, cases: Mask) -> Array:
        if carriers == self.subject.everyone:
            return np.asarray(self.forces.shear * cases[:, None, None])
        return spread_shear(
            self.subject.points, carriers, self._resultant * cases[:, None], self._torsion * cases
        )

    def overloaded_fronts(self, reduction: float) -> Paths:
        """Where a welded plate's front row breaks out under its share, the back row is left
        alone.
        """
        if not self.fronts:
            return {}
        demands = np.array([mode.demand for mode in self.fronts])
        limits = as_rows([mode.phi * mode.nominal for mode in self.fronts], demands.shape[1])
        broken = demands > limits * reduction * (1 + SLACK)
        paths: Paths = {}
        for index in np.flatnonzero(broken.any(axis=1)).tolist():
            row = self.fronts[index].back_row
            paths[row] = paths.get(row, False) | broken[index]
        return paths

    def modes(self, back_rows: Paths) -> list[Mode]:
        """All the modes, with only a back row's steel counted in the cases given."""
        shifted = np.any([*back_rows.values(), np.zeros(len(self._resultant), dtype=bool)], axis=0)
        # Forces that were given for each anchor are checked as given, whatever else is.
        shifted &= ~self.forces.direct
        paths = [
            *((row, cases & ~shifted) for row, cases in self._paths.items()),
            *back_rows.items(),
        ]
        on_anchors = [
            mode for row, cases in paths if cases.any() for mode in self._anchor_modes(row, cases)
        ]
        return [*on_anchors, *self.surfaces, *self._lugs]

    def _anchor_modes(self, carriers: Members, cases: Mask) -> list[Mode]:
        key = (carriers, cases.tobytes())
        if key not in self._on_anchors:
            subject, shear = self.subject, self._spread(carriers, cases)
            if _uses_shear_friction(subject):
                contact = shapely.Polygon(subject.plate[0], subject.plate[1:]).area
                modes = [steel.in_shear_friction(subject, self.forces, shear, contact)]
            else:
                modes = steel.in_shear(subject, self.forces, shear, carriers)
            sustained, everyone = is_sustained(self.forces), subject.everyone
            modes += pryout.in_shear(subject, shear, carriers, self.strengths, sustained)
            if len(carriers) == 1 < len(everyone):
                # A row of one anchor leaves the torsion to the whole group.
                shared = self._spread(everyone, cases)
                whole = pryout.in_shear(subject, shared, everyone, self.strengths, sustained)
                modes += [mode for mode in whole if not mode.brittle]
            self._on_anchors[key] = modes
        return self._on_anchors[key]


def _uses_shear_friction(subject: Subject) -> bool:
    """D.11.3, for a plate set into the concrete; D.4.6.1 forbids it together with a lug's
    bearing.
    """
    wanted = subject.settings.shear_friction and subject.edition.lugs == "confined-bearing"
    return wanted and subject.inset > 0 and bool(subject.plate) and not subject.lugs
