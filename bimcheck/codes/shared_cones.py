"""The neighbours' claims on a projected area in plan (A_Nc, A_Na)."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.codes import bond, breakout
from bimcheck.codes.claims import Claimant, Claimants
from bimcheck.codes.groups import loaded_sets
from bimcheck.codes.mode import Mode
from bimcheck.codes.sharing import Claim, Sharing
from bimcheck.codes.subject import Subject
from bimcheck.measure.cones import Cone, may_overlap
from bimcheck.measure.edges import Members
from bimcheck.measure.neighbours import MAX_BOND_REACH, MAX_BREAKOUT_REACH
from bimcheck.measure.overlaps import cells_of_polygons
from bimcheck.model import Array

# A neighbour's squares are turned to its own rows, so a corner may point this way.
_DIAGONAL = math.sqrt(2)


class _Group(NamedTuple):
    """Anchors that act together, with their projected area and their psi_ed."""

    members: Members
    cone: Cone
    edge_factor: float


class SharedCones:
    """Finds what shares each cone of one embedment.

    `shear` is its own, by load case, anchor and axis, for pryout; None in tension.
    """

    def __init__(self, claimants: Claimants, shear: Array | None) -> None:
        self._claimants = claimants
        self._subject = claimants.subject
        self._shear = shear
        self._found: dict[tuple[str, bool], list[tuple[Claim, shapely.Geometry]]] = {}

    def sharing(self, mode: Mode) -> Sharing | None:
        """The claims on a breakout in tension, a bond or a pryout; None if there are none."""
        site = self._subject.site
        in_bond = not isinstance(mode.place, Cone)
        cone = (
            mode.place if isinstance(mode.place, Cone) else site.cone(mode.group, mode.calc["c_Na"])
        )
        bounds = cone.shape.bounds
        near = []
        for group in site.adjacent_groups:
            reach = MAX_BOND_REACH * group.diameter if in_bond else MAX_BREAKOUT_REACH * group.hef
            if may_overlap(bounds, group, _DIAGONAL * reach):
                near.append(group)
        found = [each for other in self._claimants.among(near) for each in self._of(other, in_bond)]
        if not found:
            return None
        claims, shapes = zip(*found, strict=True)
        load, area = self._own_load(mode, cone, in_bond)
        return Sharing(
            claims=claims,
            cells=cells_of_polygons(cone.shape, shapes),
            load=load,
            area=area,
            alone=mode.nominal,
            are_alternatives=True,
        )

    def _own_load(self, mode: Mode, cone: Cone, in_bond: bool) -> tuple[Array, float]:
        """The load with which a mode competes, and its area.

        In pryout they are the whole group's, as a neighbour's are, whichever anchors are checked.
        """
        if self._shear is not None:
            sizes = np.linalg.norm(self._shear, axis=2)
            for group, whole, _ in _cones(self._subject, self._subject.everyone, in_bond):
                if set(mode.group) & set(group):
                    load = np.maximum(sizes[:, group].sum(axis=1), mode.demand)
                    return load * (mode.demand > 0), whole.area
        return mode.demand, cone.area

    def _of(self, other: Claimant, in_bond: bool) -> list[tuple[Claim, shapely.Geometry]]:
        """A neighbour's claims, each with its projected area in this embedment's frame."""
        key = (other.name, in_bond)
        if key not in self._found:
            neighbour = other.neighbour
            place = partial(self._subject.site.placed, neighbour.subject.site)
            steel = neighbour.tension_steel if self._shear is None else neighbour.shear_steel
            self._found[key] = []
            for members, forces in self._loaded_sets(other):
                for group, cone, edge_factor in _cones(neighbour.subject, members, in_bond):
                    load = None if forces is None else forces[:, group].sum(axis=1)
                    claim = other.claim(load, steel[list(group)].sum(), cone.area)
                    claim = claim._replace(edge_factor=edge_factor)
                    self._found[key].append((claim, shapely.transform(cone.shape, place)))
        return self._found[key]

    def _loaded_sets(self, other: Claimant) -> Iterator[tuple[Members, Array | None]]:
        """The sets of a neighbour's anchors that act together, with forces by case and anchor."""
        forces = other.neighbour.forces
        everyone = other.neighbour.subject.everyone
        if forces is None:
            yield everyone, None
        elif self._shear is None:
            for members, cases in loaded_sets(forces.tension > 0):
                yield members, forces.tension * cases[:, None]
        elif forces.shear.any():
            yield everyone, np.linalg.norm(forces.shear, axis=2)


def _cones(subject: Subject, members: Members, in_bond: bool) -> Iterator[_Group]:
    """The groups of some anchors in breakout or in bond."""
    if not in_bond:
        for group in breakout.groups_of(subject, members):
            found = breakout.breakout_of(subject, group)
            yield _Group(group, found.cone, found.calc["psi_ed_N"])
        return
    # Sustained tension can only shorten c_Na.
    for group in bond.groups_of(subject, members, sustained=False):
        calc = bond.bond_of(subject, group, sustained=False)
        yield _Group(group, subject.site.cone(group, calc["c_Na"]), calc["psi_ed_Na"])
