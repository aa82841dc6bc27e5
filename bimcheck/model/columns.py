"""Turns many records into a column for each field, and back, with no Python call for each one."""

import dataclasses
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bimcheck.model.types import Array, Indices, Mask
from bimcheck.support.plain import Plain, frozen_records

_Record = TypeVar("_Record")

# The columns of this many records still fit in the processor's cache.
_BATCH_SIZE = 1000


class Picked(NamedTuple):
    """A column with few distinct values: those values, and each row's position among them."""

    values: Sequence[Any]
    which: Indices


# An array (rows, numbers) stands for a tuple of floats in each row.
Column = list[Any] | Picked | Array


class Records(Sequence[_Record]):
    """Instances of a dataclass, which are made from their columns only if they are looked at.

    A row always gives the same object. Indexing or iterating makes them all; `take` does not.
    """

    def __init__(self, cls: type[_Record], columns: Mapping[str, Column]) -> None:
        self.cls = cls
        self.columns = columns
        (self._count,) = {
            len(column.which if isinstance(column, Picked) else column)
            for column in columns.values()
        }
        # The records that exist so far, by row.
        self.made: dict[int, _Record] = {}
        self._all: tuple[_Record, ...] | None = None

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._whole()[index]

    def __iter__(self) -> Iterator[_Record]:
        return iter(self._whole())

    def take(self, rows: Sequence[int]) -> list[_Record]:
        """The records in some rows, which count from 0."""
        if new := [row for row in dict.fromkeys(rows) if row not in self.made]:
            chosen = np.array(new)
            columns = {name: _values_at(column, chosen) for name, column in self.columns.items()}
            self.made.update(zip(new, records_of(self.cls, columns), strict=True))
        return list(map(self.made.__getitem__, rows))

    def _whole(self) -> tuple[_Record, ...]:
        if self._all is None:
            self._all = tuple(self.take(range(self._count)))
        return self._all


def _values_at(column: Column, rows: Indices) -> list[Any]:
    if isinstance(column, np.ndarray):
        return tuples_of(column[rows])
    if isinstance(column, Picked):
        return values_in(Picked(column.values, column.which[rows]))
    return values_in(Picked(column, rows))


def taken(records: Sequence[_Record], rows: Indices) -> list[_Record]:
    """The records in some rows. Like the functions below, this makes no others of `Records`."""
    if isinstance(records, Records):
        return records.take(rows.tolist())
    return values_in(Picked(records, rows))


def are_among(records: Sequence[_Record], chosen: Collection[_Record]) -> Mask:
    """Whether each record is one of the chosen objects."""
    existing = records.made.items() if isinstance(records, Records) else enumerate(records)
    is_among = np.zeros(len(records), dtype=bool)
    is_among[[row for row, record in existing if record in chosen]] = True
    return is_among


def _column_of(records: Sequence[object], field: str) -> Column:
    if isinstance(records, Records):
        return records.columns[field]
    return list(map(attrgetter(field), records))


def values_of(records: Sequence[object], field: str) -> list[Any]:
    """One field of each record. The list is not to be changed."""
    return values_in(_column_of(records, field))


def numbers_of(records: Sequence[object], field: str) -> Array:
    """A field that is a number or a truth value, shape (records,)."""
    column = _column_of(records, field)
    if isinstance(column, Picked):
        return np.array(column.values, dtype=float)[column.which]
    return np.array(column, dtype=float)


def vectors_of(records: Sequence[object], field: str) -> Array:
    """A field that is a point or a direction, shape (records, 3). It is not to be changed."""
    column = _column_of(records, field)
    if isinstance(column, np.ndarray):
        return column
    vectors = column.values if isinstance(column, Picked) else column
    table = np.fromiter(chain.from_iterable(vectors), float, 3 * len(vectors)).reshape(-1, 3)
    return table.take(column.which, axis=0) if isinstance(column, Picked) else table


def shared_values_of(records: Sequence[object], field: str) -> Picked:
    """A field for which many records hold the same object."""
    column = _column_of(records, field)
    if isinstance(column, Picked):
        return column
    values = values_in(column)
    keys = np.fromiter(map(id, values), np.uint64, len(values))
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return Picked(values_in(Picked(values, firsts)), which)


def values_in(column: Column) -> list[Any]:
    """The value in each row of a column."""
    if isinstance(column, Picked):
        return list(map(column.values.__getitem__, column.which.tolist()))
    if isinstance(column, np.ndarray):
        return tuples_of(column)
    return column


def shared_runs(rows: Array) -> Picked:
    """The rows of an array (rows, numbers) as a column, in which a run of like rows is shared."""
    # Bits are compared, as 0.0 equals -0.0 and yet can give another angle.
    bits = np.ascontiguousarray(rows).view(np.int64)
    is_first = np.ones(len(rows), dtype=bool)
    is_first[1:] = (bits[1:] != bits[:-1]).any(axis=1)
    return Picked(tuples_of(rows[is_first]), np.cumsum(is_first) - 1)


def batches_of(records: Iterable[_Record]) -> Iterator[list[_Record]]:
    """The records in order, in lists of a size that is quick to work on by columns."""
    remaining = iter(records)
    while batch := list(islice(remaining, _BATCH_SIZE)):
        yield batch


def field_names(cls: Any) -> list[str]:
    """The names of a dataclass's fields, in order."""
    return [field.name for field in dataclasses.fields(cls)]


def columns_of(cls: Any, records: Sequence[Any]) -> dict[str, list[Any]]:
    """The values of each field in some instances of a dataclass."""
    return {name: list(map(attrgetter(name), records)) for name in field_names(cls)}


def records_of(cls: type[_Record], columns: Mapping[str, Sequence[Any]]) -> list[_Record]:
    """Instances of a dataclass, which may be frozen, from a column for every one of its fields."""
    names = field_names(cls)
    ordered = [columns[name] for name in names]
    (count,) = set(map(len, ordered))
    if hasattr(cls, "__post_init__") or "__slots__" not in vars(cls):
        return list(map(cls, *ordered))
    if issubclass(cls, Plain):
        return frozen_records(cls, ordered)
    records = list(map(object.__new__, repeat(cls, count)))
    for name, column in zip(names, ordered, strict=True):
        _exhaust(map(getattr(cls, name).__set__, records, column))
    return records


def tuples_of(rows: Array) -> list[tuple[float, ...]]:
    """The rows of an array (rows, columns) as tuples."""
    return list(zip(*rows.T.tolist(), strict=True))


def _exhaust(calls: Iterable[object]) -> None:
    deque(calls, maxlen=0)
