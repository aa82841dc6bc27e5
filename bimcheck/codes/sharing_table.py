"""The arithmetic of concrete that embedments share. See docs/measuring.md.

Each embedment spreads its load evenly over its projected area. Where areas overlap, each keeps the
part that its own load there is of all the loads there. Arrays are by the checked one's load cases.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes.sharing import Claim, Sharing
from bimcheck.codes.tolerances import TINY
from bimcheck.loads.force_table import CaseNames
from bimcheck.measure.overlaps import Cells, CellTable
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, side_by_side, sums_by, take

# However heavily its neighbours are loaded, a mode keeps this much, so that no strength is nil.
_LEAST_KEPT = 1e-6


def is_pattern(case_names: CaseNames) -> bool:
    """Whether load cases are only a pattern of load, which they are if they have no names."""
    return not any(case_names[0])


class Claims(NamedTuple):
    """Columns of `Claim`s, sorted by mode. Within a mode, those of one neighbour stand together."""

    mode: Indices
    # The position of the neighbour's name in `SharingTable.names`.
    neighbour: Indices
    # By load case and claim. A neighbour without loads has the mode's own.
    load: Array
    has_loads: Mask
    steel: Array
    is_in_group: Mask
    area: Array
    beside: Array
    carried: Array
    edge_factor: Array


class Effect(NamedTuple):
    """What the neighbours do, by load case and mode."""

    # The part of its projected area that a mode keeps.
    kept: Array
    # The load that they add to its own.
    carried: Array


class Names(NamedTuple):
    """The neighbours that take some of a mode's area, and those whose shear it carries."""

    beside: set[str]
    carried: set[str]


class _Entries(NamedTuple):
    """Each mode in each case that loads it, with its claims and cells. Most cases do not.

    A neighbour has no effect on a mode without load, so nothing else is worked.
    """

    # By entry: its flat position in an array by load case and mode, and that mode's figures.
    position: Indices
    load: Array
    area: Array
    # By each claim of each entry: those two, and the neighbour's factored load.
    entry: Indices
    claim: Indices
    its_load: Array
    # An entry is an area, and those claims are the others.
    cells: CellTable


@dataclass(frozen=True, eq=False, kw_only=True)
class SharingTable:
    """Some modes' concrete and the neighbours' claims on it. `Sharing` explains the fields."""

    names: Sequence[str]
    claims: Claims
    cells: CellTable
    # By load case and mode.
    load: Array
    area: Array
    # By mode, or by load case and mode.
    alone: Array
    are_alternatives: bool = False
    is_pattern: bool = False

    @classmethod
    def of(cls, sharings: Sequence[Sharing]) -> "SharingTable":
        """A row for each of some sharings, which agree in `are_alternatives` and `is_pattern`."""
        numbers: dict[str, int] = {}
        claims = _claims_of(sharings, numbers)
        return cls(
            names=list(numbers),
            claims=claims,
            cells=CellTable.of([each.cells for each in sharings]),
            load=side_by_side([each.load for each in sharings]),
            area=np.array([each.area for each in sharings]),
            alone=side_by_side(np.broadcast_arrays(*(each.alone for each in sharings))),
            are_alternatives=sharings[0].are_alternatives,
            is_pattern=sharings[0].is_pattern,
        )

    def __getitem__(self, mode: int) -> Sharing:
        """One mode's row."""
        one = self.take(np.array([mode]))
        claims = one.claims
        covered = np.zeros((len(one.cells.part), len(claims.mode)), dtype=bool)
        covered[one.cells.cell, one.cells.cover] = True
        return Sharing(
            claims=[
                Claim(
                    name=self.names[claims.neighbour[at]],
                    load=claims.load[:, at] if claims.has_loads[at] else None,
                    **{name: getattr(claims, name).item(at) for name in _FIGURES},
                )
                for at in range(len(claims.mode))
            ],
            cells=Cells(parts=one.cells.part, covered=covered),
            load=one.load[:, 0],
            area=one.area.item(0),
            alone=one.alone[..., 0],
            are_alternatives=self.are_alternatives,
            is_pattern=self.is_pattern,
        )

    def take(self, modes: Indices) -> "SharingTable":
        """A table of some of the modes, none of them twice."""
        if len(modes) == len(self.area) and (modes[1:] > modes[:-1]).all():
            return self
        new_mode, kept = self._by_mode.rows_of(modes)
        claims = Claims(*(take(column, kept) for column in self.claims))._replace(mode=new_mode)
        table = replace(
            self,
            claims=claims,
            cells=self.cells.take(modes, self._by_mode),
            load=take(self.load, modes),
            area=self.area[modes],
            alone=take(self.alone, modes),
        )
        if "under_loads" in vars(self):
            vars(table)["under_loads"] = Effect(*(take(each, modes) for each in self.under_loads))
        return table

    @cached_property
    def _by_mode(self) -> Runs:
        return Runs(self.claims.mode, len(self.area))

    def is_affected(self) -> Mask:
        """For each mode, whether a neighbour takes area or adds load in a case that loads it."""
        claims = self.claims
        are_loaded = ((claims.load > 0) & take(self.load > 0, claims.mode)).any(axis=0)
        bears = are_loaded & ((self._competing > 0) | (claims.carried != 0))
        return np.bincount(claims.mode[bears], minlength=len(self.area)) > 0

    @cached_property
    def _entries(self) -> _Entries:
        position = np.flatnonzero(self.load > 0)
        case, mode = np.divmod(position, len(self.area))
        entry, claim = self._by_mode.rows_of(mode)
        return _Entries(
            position=position,
            load=self.load.take(position),
            area=self.area[mode],
            entry=entry,
            claim=claim,
            its_load=self.claims.load.take((case * len(self.claims.mode))[entry] + claim),
            cells=self.cells.take(mode, self._by_mode),
        )

    def _by_case(self, figures: Array, unloaded: float) -> Array:
        """A figure of each entry, as an array by load case and mode."""
        table = np.full(self.load.size, unloaded)
        table[self._entries.position] = figures
        return table.reshape(self.load.shape)

    def _as_set_against(self, its_load: Array, own_load: Array) -> Array:
        """The neighbours' loads as they count. Beside a pattern, any is taken as equal to it."""
        if self.is_pattern:
            return np.asarray((its_load > 0) * own_load)
        return np.asarray(its_load * (own_load > 0))

    @cached_property
    def loads(self) -> Array:
        """The loads that are set against the modes' own, by load case and claim."""
        return self._as_set_against(self.claims.load, take(self.load, self.claims.mode))

    @cached_property
    def _loads(self) -> Array:
        """`loads`, by each claim of each entry."""
        entries = self._entries
        return self._as_set_against(entries.its_load, entries.load[entries.entry])

    @cached_property
    def under_loads(self) -> Effect:
        """The effect under the factored loads."""
        return self._effect(self._entries.load, *self._pressures)

    @cached_property
    def _pressures(self) -> tuple[Array, Array]:
        """Under the factored loads: the shear carried, by entry, and the stresses, by cell."""
        return self._carried(self._loads, self.claims.carried), self._stresses(self._loads)

    def at_steel_strength(self, load: Array, part_of_steel: Array) -> Effect:
        """The effect when a mode's own steel gives way, under `load` (D.3.6.1).

        That load is `part_of_steel` times the strength of all that steel. Loaded neighbours in the
        group (D.1) reach the same part of theirs, and the others have their factored loads.
        """
        claims = self.claims
        entries = self._entries
        own = load.take(entries.position)
        if not (self.is_pattern or claims.is_in_group.any()):
            return self._effect(own, *self._pressures)
        loads = entries.its_load.copy()
        yields = np.flatnonzero(claims.is_in_group[entries.claim] & (loads > 0))
        part = part_of_steel.take(entries.position[entries.entry[yields]])
        loads[yields] = claims.steel[entries.claim[yields]] * part
        return self._effect(own, self._carried(loads, claims.carried), self._stresses(loads))

    def for_own_group(self) -> Effect:
        """The effect under the factored loads, with no shear carried from beyond the group."""
        carried = self._carried(self._loads, self.claims.carried * self.claims.is_in_group)
        return self._effect(self._entries.load, carried, stresses=self._pressures[1])

    def _carried(self, loads: Array, parts: Array) -> Array:
        """By entry, the sum of its claims' `loads`, of each of which it carries a part."""
        entries = self._entries
        return sums_by(entries.entry, loads * parts[entries.claim], len(entries.load))

    def _stresses(self, loads: Array) -> Array:
        """By cell of an entry, the claims' `loads` on a unit of its area."""
        entries = self._entries
        cells = entries.cells
        stresses = loads * (self.claims.beside / self.claims.area)[entries.claim]
        return self._added_up(stresses[cells.cover], cells.cell, cells.cover, len(cells.part))

    def _effect(self, load: Array, carried: Array, stresses: Array) -> Effect:
        """The effect on entries under a `load` of their own, beside the neighbours' `stresses`."""
        cells = self._entries.cells
        own = (np.maximum(load + carried, TINY) / self._entries.area)[cells.area]
        lost = sums_by(cells.area, cells.part * stresses / (own + stresses), len(load))
        return Effect(
            kept=self._by_case(np.maximum(1 - lost, _LEAST_KEPT), unloaded=1.0),
            carried=self._by_case(carried, unloaded=0.0),
        )

    def _added_up(self, loads: Array, owner: Indices, at: Indices | slice, count: int) -> Array:
        """The loads of the entries' claims `at` some places, summed for each owner.

        Of alternatives, the greatest counts.
        """
        if self.are_alternatives and len(owner):
            neighbour = self.claims.neighbour[self._entries.claim[at]]
            is_new = np.ones(len(owner), dtype=bool)
            is_new[1:] = (owner[1:] != owner[:-1]) | (neighbour[1:] != neighbour[:-1])
            loads = np.maximum.reduceat(loads, is_new.nonzero()[0])
            owner = owner[is_new]
        return sums_by(owner, loads, count)

    @cached_property
    def _competing(self) -> Array:
        """For each claim, the part of its load that competes for some of the mode's area."""
        overlaps = np.bincount(self.cells.cover, minlength=len(self.claims.mode)) > 0
        return np.asarray(overlaps * self.claims.beside)

    def edge_factor(self) -> Array | None:
        """By load case and mode, the least psi_ed of the neighbours in its group (D.1).

        It is None if that is 1 throughout.
        """
        claims = self.claims
        entries = self._entries
        is_lower = (self._competing > 0) & claims.is_in_group & (claims.edge_factor < 1)
        if not is_lower.any():
            return None
        lower = np.flatnonzero(is_lower[entries.claim] & (self._loads > 0))
        least = np.ones(len(entries.load))
        np.minimum.at(least, entries.entry[lower], claims.edge_factor[entries.claim[lower]])
        return self._by_case(least, unloaded=1.0) if len(lower) else None

    def loads_beside(self) -> Array:
        """By load case and mode, the sum of the neighbours' loads that compete for an overlap."""
        entries = self._entries
        loads = self._loads * self._competing[entries.claim]
        sums = self._added_up(loads, entries.entry, slice(None), len(entries.load))
        return self._by_case(sums, unloaded=0.0)

    def names_in(self, modes: Indices, cases: Indices) -> list[Names]:
        """The neighbours that bear on some modes, each in one load case."""
        at, claim = self._by_mode.rows_of(modes)
        loads = self._as_set_against(
            self.claims.load[cases[at], claim], self.load[cases, modes][at]
        )
        found = [Names(set(), set()) for _ in modes]
        for nth, neighbour, is_beside, is_carried in zip(
            at.tolist(),
            self.claims.neighbour[claim].tolist(),
            (loads * self._competing[claim] > 0).tolist(),
            (loads * self.claims.carried[claim] > 0).tolist(),
            strict=True,
        ):
            if is_beside:
                found[nth].beside.add(self.names[neighbour])
            if is_carried:
                found[nth].carried.add(self.names[neighbour])
        return found


def _claims_of(sharings: Sequence[Sharing], numbers: dict[str, int]) -> Claims:
    """The claims of some modes as columns. Their neighbours are numbered in `numbers`."""
    by_mode = Runs.of_lists([each.claims for each in sharings])
    claims = [claim for each in sharings for claim in each.claims]
    loads = [
        sharings[mode].load if claim.load is None else claim.load
        for mode, claim in zip(by_mode.owner.tolist(), claims, strict=True)
    ]
    return Claims(
        mode=by_mode.owner,
        neighbour=np.array([numbers.setdefault(claim.name, len(numbers)) for claim in claims]),
        load=side_by_side(loads),
        has_loads=np.array([claim.load is not None for claim in claims]),
        **{name: np.array([getattr(claim, name) for claim in claims]) for name in _FIGURES},
    )


class Shared(NamedTuple):
    """Those modes of a table on whose concrete a neighbour has a claim."""

    # For each row of `sharing`, its mode. A row in blowout may be shared in several ways.
    rows: Indices
    sharing: SharingTable

    @classmethod
    def of(cls, found: Sequence[tuple[int, Sharing]]) -> "Shared | None":
        """From modes that were worked one at a time; None if there are none."""
        if not found:
            return None
        rows, sharings = zip(*found, strict=True)
        return cls(np.array(rows), SharingTable.of(sharings))


_FIGURES = ("steel", "is_in_group", "area", "beside", "carried", "edge_factor")
