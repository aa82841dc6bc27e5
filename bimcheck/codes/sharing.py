"""The arithmetic of concrete that embedments share. See docs/measuring.md.

Each embedment spreads its load evenly over its projected area. Where areas overlap, each keeps the
part that its own load there is of all the loads there. Arrays are by the checked one's load cases.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes.calculation import Quantity
from bimcheck.codes.tolerances import TINY
from bimcheck.measure.overlaps import Cells
from bimcheck.model import Array

# However heavily its neighbours are loaded, a mode keeps this much, so that no strength is nil.
_LEAST_KEPT = 1e-6


class Claim(NamedTuple):
    """A neighbour's load on the concrete of one mode."""

    name: str
    # None for a neighbour without loads, which is taken as loaded like the checked embedment.
    load: Array | None
    # The nominal strength of the steel that delivers the load.
    steel: float
    # Whether it is within 3 hef, and so of one group with the checked embedment (D.1).
    is_in_group: bool
    # The area that the load is spread over.
    area: float
    # The part of the load that competes for an overlap, and the part that the mode must carry.
    beside: float = 1.0
    carried: float = 0.0
    # The edge factor psi_ed that a group would have on its account.
    edge_factor: float = 1.0


class Effect(NamedTuple):
    """What the neighbours do to a mode."""

    # The part of its projected area that it keeps.
    kept: Array
    # The load that they add to its own.
    carried: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Sharing:
    """One mode's concrete, and the neighbours' claims on it."""

    claims: Sequence[Claim]
    # The overlaps, with a column for each claim.
    cells: Cells
    # The mode's own load, and the area that it is spread over.
    load: Array
    area: float
    # The mode's nominal strength without neighbours.
    alone: Quantity
    # Whether a neighbour's claims stand for different load cases, so that only the greatest counts.
    are_alternatives: bool = False
    # Whether the mode's load is only a pattern, against which real loads cannot be weighed.
    is_pattern: bool = False

    @cached_property
    def _known_loads(self) -> Array:
        """The neighbours' loads, by claim and load case; zero where the mode itself has none."""
        loads = [self.load if claim.load is None else claim.load for claim in self.claims]
        return np.asarray(np.array(loads) * (self.load > 0))

    @cached_property
    def loads(self) -> Array:
        """The loads that are set against the mode's own, by claim and load case."""
        if self.is_pattern:
            return np.asarray((self._known_loads > 0) * self.load)
        return self._known_loads

    @cached_property
    def under_loads(self) -> Effect:
        """The effect under the factored loads."""
        return self._effect(self.load, self.loads)

    def at_steel_strength(self, load: Array, part_of_steel: Array) -> Effect:
        """The effect when the mode's own steel gives way, under `load` (D.3.6.1).

        That load is `part_of_steel` times the strength of all that steel. Loaded neighbours in the
        group (D.1) reach the same part of theirs, and the others have their factored loads.
        """
        loads = self._known_loads.copy()
        for index, claim in enumerate(self.claims):
            if claim.is_in_group:
                loads[index] = (loads[index] > 0) * claim.steel * part_of_steel
        return self._effect(load, loads)

    def for_own_group(self) -> Effect:
        """The effect under the factored loads, with no shear carried from beyond the group."""
        claims = [each if each.is_in_group else each._replace(carried=0.0) for each in self.claims]
        return replace(self, claims=claims).under_loads

    def _effect(self, load: Array, loads: Array) -> Effect:
        """The effect of the neighbours' `loads`, by claim and load case, beside the mode's own."""
        carried = np.array([claim.carried for claim in self.claims]) @ loads
        spread = np.array([claim.beside / claim.area for claim in self.claims])
        # Loads on a unit of area: the mode's own by case, and the neighbours' by cell and case.
        own = np.maximum(load + carried, TINY) / self.area
        others = self._on_cells(loads * spread[:, None])
        lost = self.cells.parts @ (others / (own + others))
        return Effect(kept=np.maximum(1 - lost, _LEAST_KEPT), carried=carried)

    def _on_cells(self, stresses: Array) -> Array:
        """The neighbours' stresses added up by cell and load case, from those by claim and case."""
        if not self.are_alternatives:
            return np.asarray(self.cells.covered @ stresses)
        by_name: dict[str, Array] = {}
        for claim, covered, stress in zip(self.claims, self.cells.covered.T, stresses, strict=True):
            by_name[claim.name] = np.maximum(by_name.get(claim.name, 0), np.outer(covered, stress))
        return np.asarray(np.sum(list(by_name.values()), axis=0))

    def edge_factor(self) -> Array:
        """By load case, the least psi_ed of the neighbours in a group with the mode (D.1)."""
        counts = self._overlap() * [claim.is_in_group * claim.beside for claim in self.claims]
        factors = np.array([[claim.edge_factor] for claim in self.claims])
        return np.asarray(np.where(self.loads * counts[:, None] > 0, factors, 1.0).min(axis=0))

    def loads_beside(self) -> Array:
        """By load case, the sum of the neighbours' loads that compete for an overlap."""
        by_name: dict[str, Array] = {}
        join = np.maximum if self.are_alternatives else np.add
        for claim, load, overlaps in zip(self.claims, self.loads, self._overlap(), strict=True):
            by_name[claim.name] = join(by_name.get(claim.name, 0), load * claim.beside * overlaps)
        return np.asarray(np.sum(list(by_name.values()), axis=0))

    def names_beside(self, case: int) -> list[str]:
        """The neighbours that take some of the area in one load case."""
        return self._names(case, self._overlap() * [claim.beside for claim in self.claims])

    def names_carried(self, case: int) -> list[str]:
        """The neighbours whose shear the mode carries in one load case."""
        return self._names(case, np.array([claim.carried for claim in self.claims]))

    def _overlap(self) -> Array:
        """1 for each claim that overlaps the area, and 0 for the others."""
        return np.asarray(self.cells.covered.any(axis=0), dtype=float)

    def _names(self, case: int, weights: Array) -> list[str]:
        counts = self.loads[:, case] * weights > 0
        return sorted({claim.name for claim, flag in zip(self.claims, counts, strict=True) if flag})


def carried_by_any(sharings: Sequence[Sharing], load: Array, alone: Quantity) -> Sharing | None:
    """The shear that some breakouts carry, as claims on a mode that has no concrete to share.

    Each neighbour counts once, as in the breakout that carries the most of it. None if none does.
    """
    heaviest: dict[str, tuple[float, list[Claim]]] = {}
    for sharing in sharings:
        peaks = sharing.loads.max(axis=1) * [claim.carried for claim in sharing.claims]
        for name in dict.fromkeys(claim.name for claim in sharing.claims):
            its = [index for index, claim in enumerate(sharing.claims) if claim.name == name]
            if (peak := peaks[its].sum()) > heaviest.get(name, (0.0,))[0]:
                heaviest[name] = (peak, [sharing.claims[index] for index in its])
    claims = [claim for _, its_claims in heaviest.values() for claim in its_claims]
    if not claims:
        return None
    return Sharing(
        claims=claims,
        cells=Cells(parts=np.zeros(0), covered=np.zeros((0, len(claims)), dtype=bool)),
        load=load,
        area=1.0,
        alone=alone,
        is_pattern=sharings[0].is_pattern,
    )
