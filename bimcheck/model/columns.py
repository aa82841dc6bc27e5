"""Turns many records into a column for each field, and back, with no Python call for each one."""

import dataclasses
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, repeat
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bimcheck.model.types import Array, Indices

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
    """Instances of a dataclass, which are made from their columns only if they are looked at."""

    def __init__(self, cls: type[_Record], columns: Mapping[str, Column]) -> None:
        self.cls = cls
        self.columns = columns

    def __len__(self) -> int:
        return len(self._records)

    def __getitem__(self, index: Any) -> Any:
        return self._records[index]

    @cached_property
    def _records(self) -> tuple[_Record, ...]:
        columns = {name: values_in(column) for name, column in self.columns.items()}
        return tuple(records_of(self.cls, columns))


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
    records = list(map(object.__new__, repeat(cls, count)))
    for name, column in zip(names, ordered, strict=True):
        _exhaust(map(getattr(cls, name).__set__, records, column))
    return records


def tuples_of(rows: Array) -> list[tuple[float, ...]]:
    """The rows of an array (rows, columns) as tuples."""
    return list(zip(*rows.T.tolist(), strict=True))


def _exhaust(calls: Iterable[object]) -> None:
    deque(calls, maxlen=0)
