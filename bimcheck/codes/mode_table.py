"""The modes of many embedments as tables.

Most modes are made as whole tables. A rare one is made as a `Mode`, and `stacked` puts it in a row.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.edition import Material
from bimcheck.codes.mode import Mode
from bimcheck.codes.sharing_table import SharingTable
from bimcheck.codes.subject import Subject
from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface
from bimcheck.measure.lug_edges import LugEdge
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Lookup, as_flags, flagged, listed_in, side_by_side, take

# Added to the note of a mode that takes its neighbours' shear.
CARRIES = ", and with the shear of any neighbour in line"


@dataclass(eq=False, kw_only=True)
class ModeTable:
    """Modes of one check that share a working. `Mode` says what the fields mean.

    A `Quantity` is one number for them all, an array by mode, or an array by load case and mode.
    A set of anchors is a flag for each anchor and mode.
    """

    check: str
    symbol: str
    material: Material = "concrete"
    added_symbol: str = ""
    whole_load: bool = True
    deducts_tension: bool = False
    counts_for_ductility: bool = True
    clause: str = ""

    # The position in the batch of each mode's embedment.
    owner: Indices
    # Rises through an embedment's modes, in all its tables. Of modes that tie, the first is shown.
    order: Indices
    calc: CalculationTable
    phi: Quantity
    # By load case and mode.
    demand: Array
    notes: Lookup[str]
    places: Lookup[Cone | ShearBreakoutSurface | None] | None = None

    row_at_edge: Lookup[tuple[Edge | None, Members] | None] | None = None
    lug_at_edge: Lookup[tuple[Lug | None, LugEdge] | None] | None = None
    sharing: SharingTable | None = None
    # Which modes have `CARRIES` after their note.
    carries: Mask | None = None

    development_length: Quantity = 0.0
    steel_strength: Quantity = 0.0
    back_row: Mask | None = None
    back_row_strength: Quantity = 0.0
    yielding_share: Quantity = 1.0
    group: Mask | None = None
    near_three_edges: Mask | None = None
    # For steel: by anchor, load case and mode, the share of the demand that each anchor has. None
    # where that is not known, or the edition's interaction does not ask.
    anchor_shares: Array | None = None

    def __len__(self) -> int:
        return len(self.owner)

    @property
    def name(self) -> str:
        """The last part of the check's id, such as "breakout"."""
        return self.check.split(".")[1]

    @property
    def nominal(self) -> Array:
        """The nominal strength: by mode, or by load case and mode."""
        return self.calc[self.symbol]

    def note(self, row: int) -> str:
        """One mode's remark."""
        if self.carries is not None and self.carries[row]:
            return self.notes[row] + CARRIES
        return self.notes[row]

    def notes_at(self, rows: Indices) -> list[str]:
        """Some modes' remarks."""
        if self.carries is None:
            return self.notes.at(rows)
        return list(map(self.note, rows.tolist()))

    def take(self, rows: Indices) -> "ModeTable":
        """A table of some of the modes."""
        changes: dict[str, Any] = {}
        for name, value in vars(self).items():
            if type(value) is np.ndarray:
                changes[name] = take(value, rows)
            elif type(value) in _TABLE_TYPES:
                changes[name] = value.take(rows)
        return self.changed(**changes)

    def changed(self, **changes: Any) -> "ModeTable":
        """A table with other values in some fields, made without going through all the rest."""
        table = object.__new__(ModeTable)
        table.__dict__ = vars(self) | changes
        return table

    def mode(self, row: int) -> Mode:
        """One row as a `Mode`."""

        def figure(value: Quantity) -> Quantity:
            if type(value) is not np.ndarray:
                return value
            return value[:, row] if value.ndim > 1 else value.item(row)

        return Mode(
            **{name: getattr(self, name) for name in _COMMON},
            **{name: figure(getattr(self, name)) for name in _FIGURES},
            calc=self.calc.row(row),
            note=self.note(row),
            place=self.places[row] if self.places else None,
            row_at_edge=self.row_at_edge[row] if self.row_at_edge else None,
            lug_at_edge=self.lug_at_edge[row] if self.lug_at_edge else None,
            sharing=None if self.sharing is None else self.sharing[row],
            back_row=() if self.back_row is None else flagged(self.back_row, row),
            group=() if self.group is None else flagged(self.group, row),
            near_three_edges=bool(figure(self.near_three_edges)),
        )


Modes = list[ModeTable]

_TABLE_TYPES = (Lookup, CalculationTable, SharingTable)
_FIELD_NAMES = tuple(field.name for field in fields(ModeTable))
# The fields that all the modes of a table have in common, and those that are figures.
_COMMON = _FIELD_NAMES[: _FIELD_NAMES.index("owner")]
_FIGURES = (
    "phi",
    "demand",
    "development_length",
    "steel_strength",
    "back_row_strength",
    "yielding_share",
)


def where(modes: Iterable[ModeTable], keeps: Callable[[ModeTable], Mask]) -> Modes:
    """The modes that a test keeps. A table with none is left out."""
    kept = []
    for table in modes:
        rows = keeps(table).nonzero()[0]
        if len(rows):
            kept.append(table if len(rows) == len(table) else table.take(rows))
    return kept


def of_owners(modes: Iterable[ModeTable], chosen: Mask) -> Modes:
    """The modes of the embedments that are flagged."""
    return where(modes, lambda table: chosen[table.owner])


def in_sequence(*parts: Iterable[ModeTable]) -> Modes:
    """Several lists of tables as one, ordered so that each list's modes follow those before."""
    joined: Modes = []
    start = 0
    tables: Modes = []
    for part in parts:
        start += max([int(table.order.max()) + 1 for table in tables], default=0)
        tables = [table for table in part if len(table.owner)]
        joined += [each.changed(order=each.order + start) for each in tables] if start else tables
    return joined


# --- Modes that are worked one embedment at a time


def stacked(batch: Batch, modes_by_owner: Iterable[tuple[int, Iterable[Mode]]]) -> Modes:
    """Some embedments' modes as tables, each for the modes that have the same working."""
    by_working: dict[object, list[tuple[int, int, Mode]]] = {}
    for owner, modes in modes_by_owner:
        for order, mode in enumerate(modes):
            steps, values = mode.calc.contents()
            kind = (type(mode.place), mode.sharing and mode.sharing.are_alternatives)
            key = (*(getattr(mode, name) for name in _COMMON), steps, tuple(values), kind)
            by_working.setdefault(key, []).append((owner, order, mode))
    return [as_table(batch.subjects[0], rows) for rows in by_working.values()]


def as_table(like: Subject, rows: Sequence[tuple[int, int, Mode]]) -> ModeTable:
    """Modes with one working, each after its owner and its order, of subjects like this one."""
    owners, orders, modes = zip(*rows, strict=True)
    first = modes[0]
    anchor_count = len(like.anchors)

    def column(name: str) -> Quantity:
        values = [getattr(mode, name) for mode in modes]
        if np.ndarray in map(type, values):
            values = list(np.broadcast_arrays(*values))
        return side_by_side(values).astype(float)

    def lookup(name: str) -> Lookup[Any] | None:
        values = [getattr(mode, name) for mode in modes]
        return listed_in(values) if any(values) else None

    def flags(name: str) -> Mask | None:
        sets = [getattr(mode, name) for mode in modes]
        return as_flags(sets, anchor_count) if any(sets) else None

    return ModeTable(
        **{name: getattr(first, name) for name in _COMMON},
        **{name: column(name) for name in _FIGURES},
        owner=np.array(owners),
        order=np.array(orders),
        calc=CalculationTable.of([mode.calc for mode in modes], like.edition.units),
        notes=listed_in([mode.note for mode in modes]),
        places=lookup("place"),
        row_at_edge=lookup("row_at_edge"),
        lug_at_edge=lookup("lug_at_edge"),
        sharing=first.sharing and SharingTable.of([mode.sharing for mode in modes]),
        back_row=flags("back_row"),
        group=flags("group"),
        near_three_edges=np.array([mode.near_three_edges for mode in modes]),
    )


def modes_of(modes: Iterable[ModeTable], owner: int) -> list[Mode]:
    """One embedment's modes, in order."""
    found = [
        (table.order.item(row), table.mode(row))
        for table in modes
        for row in np.flatnonzero(table.owner == owner).tolist()
    ]
    return [mode for _, mode in sorted(found, key=lambda each: each[0])]


def one_by_one(
    batch: Batch, chosen: Mask, modes_for: Callable[[int, Subject], Iterable[Mode]]
) -> Modes:
    """The modes that a function of an owner and its subject gives for each chosen embedment."""

    def by_owner() -> Iterator[tuple[int, Iterable[Mode]]]:
        for owner in np.flatnonzero(chosen).tolist():
            yield owner, modes_for(owner, batch.subjects[owner])

    return stacked(batch, by_owner())
