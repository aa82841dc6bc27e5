"""Index work on tables that are held as arrays.

A table's rows run along the last axis of each of its arrays. So a figure for each row, one for each
load case and row, and one for each anchor, load case and row all combine without reshaping.
"""

import math
import struct
from collections.abc import Callable, Sequence, Sized
from functools import lru_cache
from itertools import chain, compress
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
Column = NDArray[Any]
Rows = NDArray[np.intp]

# The bits of a signed 64-bit key that may be used.
_KEY_BITS = 62
_BITS_OF_BYTE = 1 << np.arange(8, dtype=np.uint8)
# Keys up to this many times their number index a table directly. Larger ones are sorted first.
_MAX_KEY_SPREAD = 32
# numpy's `reduceat` has a cost for each run. With more runs than this, `at` finds extremes sooner.
_MANY_RUNS = 500
_EXTREMES = (np.minimum, np.maximum)


class Table(Protocol[T_co]):
    """Anything that gives one of its rows by number. A list is one."""

    def __getitem__(self, row: int, /) -> T_co: ...


class OnDemand(Generic[T]):
    """A table whose rows a function makes when they are asked for, as few ever are."""

    def __init__(self, make: Callable[[int], T]) -> None:
        self._make = make

    def __getitem__(self, row: int) -> T:
        return self._make(row)


class Lookup(Generic[T_co]):
    """A column that points into another table."""

    __slots__ = ("rows", "table")

    def __init__(self, table: Table[T_co], rows: Rows) -> None:
        self.table = table
        self.rows = rows

    def __getitem__(self, row: int) -> T_co:
        return self.table[self.rows.item(row)]

    def at(self, rows: Rows) -> list[T_co]:
        """The items at some rows."""
        return list(map(self.table.__getitem__, self.rows[rows].tolist()))

    def take(self, rows: Rows) -> "Lookup[T_co]":
        """The column at some rows."""
        return Lookup(self.table, self.rows[rows])


def listed_in(items: Sequence[T]) -> Lookup[T]:
    """A column that holds these items."""
    return Lookup(items, np.arange(len(items)))


def on_demand(make: Callable[[int], T], count: int) -> Lookup[T]:
    """A column of `count` rows, each made by a function of its number."""
    return Lookup(OnDemand(make), np.arange(count))


def take(column: Column, rows: Rows) -> Column:
    """An array of a table at some rows, which may repeat."""
    return column.take(rows, axis=-1)


def side_by_side(arrays: Sequence[Any]) -> Column:
    """Arrays of one shape, or numbers, as the rows of a table."""
    stack = np.array(arrays)
    return np.ascontiguousarray(stack.transpose(*range(1, stack.ndim), 0))


def in_each_row(figure: Any, count: int) -> Column:
    """A figure for each of `count` rows, from one for them all or from one for each."""
    if type(figure) is np.ndarray and figure.shape == (count,):
        return figure
    return np.full(count, figure)


def figures_by_row(rows: Sequence[Sequence[float]], size: int) -> Column:
    """Rows of `size` figures each, by figure and row."""
    packed = struct.pack(f"{len(rows) * size}d", *chain.from_iterable(rows))
    return np.frombuffer(packed).reshape(len(rows), size).T.copy()


def sums_by(owner: Rows, column: Column, count: int) -> Column:
    """For each of `count` owners, the sum of its rows' figures, which are added in order."""
    shape = column.shape[:-1]
    layers = math.prod(shape)
    slots = (np.arange(layers)[:, None] * count + owner).ravel() if shape else owner
    sums = np.bincount(slots, column.ravel(), layers * count)
    return sums.astype(float, copy=False).reshape(*shape, count)


class Runs:
    """The rows of a table that is sorted by `owner`, as one run for each of `count` owners."""

    def __init__(self, owner: Rows, count: int) -> None:
        self.owner = owner
        self.count = count
        self.lengths = np.bincount(owner, minlength=count)
        self.starts: Rows = self.lengths.cumsum() - self.lengths

    @classmethod
    def of_lists(cls, lists: Sequence[Sized]) -> "Runs":
        """A run for each of some lists, whose items are the rows."""
        lengths = np.fromiter(map(len, lists), np.intp, len(lists))
        return cls(np.arange(len(lists)).repeat(lengths), len(lists))

    def reduce(self, function: np.ufunc, column: Column, empty: float) -> Column:
        """One figure for each owner, such as the greatest of its rows; `empty` if it has none."""
        [present] = self.lengths.nonzero()
        if len(present) == self.count and self.count:
            if function in _EXTREMES and column.ndim == 1 and self.count > _MANY_RUNS:
                extremes = column[self.starts]
                function.at(extremes, self.owner, column)
                return extremes
            return np.asarray(function.reduceat(column, self.starts, axis=-1))
        result = np.full((*column.shape[:-1], self.count), empty, dtype=column.dtype)
        if len(present):
            result[..., present] = function.reduceat(column, self.starts[present], axis=-1)
        return result

    def sum(self, column: Column) -> Column:
        """Each owner's sum."""
        if column.dtype != float:
            return self.reduce(np.add, column, 0)
        return sums_by(self.owner, column, self.count)

    def greatest(self, column: Column, empty: float = 0.0) -> Column:
        """Each owner's greatest figure."""
        return self.reduce(np.maximum, column, empty)

    def least(self, column: Column, empty: float = np.inf) -> Column:
        """Each owner's least figure."""
        return self.reduce(np.minimum, column, empty)

    def any(self, flags: Column) -> Column:
        """Whether any of each owner's rows is flagged."""
        return self.reduce(np.logical_or, flags, False)

    def first(self, flags: Column) -> Rows:
        """Each owner's first flagged row; -1 if it has none."""
        rows = flags.nonzero()[0][::-1]
        first = np.full(self.count, -1)
        first[self.owner[rows]] = rows
        return first

    def first_least(self, column: Column) -> Rows:
        """Each owner's first row that has its least figure; -1 if it has none."""
        return self.first(column == self.least(column)[self.owner])

    def rows_of(self, owners: Rows) -> "Pairs":
        """Each position in `owners` with each row of that owner."""
        lengths = self.lengths[owners]
        ends = lengths.cumsum()
        # Each row's position is the number of runs that have ended. `repeat` is slow on short runs.
        positions = np.bincount(ends)[:-1].cumsum()
        offsets = self.starts[owners] - (ends - lengths)
        rows = offsets.take(positions)
        rows += np.arange(len(positions))
        return Pairs(positions, rows)

    def of(self, owner: int) -> slice:
        """One owner's rows."""
        start = self.starts.item(owner)
        return slice(start, start + self.lengths.item(owner))


class Pairs(NamedTuple):
    """Rows of one table, each with a row of another."""

    left: Rows
    right: Rows


class Distinct(NamedTuple):
    """The different values in a column, in the order that they first appear."""

    # The row at which each first appears.
    first: Rows
    # For each row, the position in `first` of its value.
    number: Rows


def distinct(keys: Column) -> Distinct:
    """The different keys, which are whole numbers."""
    count = len(keys)
    rows = np.arange(count)
    if count < 2:
        return Distinct(rows, rows.copy())
    greatest = keys.max()
    if greatest > _MAX_KEY_SPREAD * count or keys.min() < 0:
        keys, greatest = _ranks(keys), count
    # Only the entries that the keys point to are written or read.
    by_key = np.empty(greatest + 1, dtype=np.intp)
    by_key[keys] = count
    np.minimum.at(by_key, keys, rows)
    [first] = (by_key[keys] == rows).nonzero()
    by_key[keys[first]] = rows[: len(first)]
    return Distinct(first, by_key[keys])


def _ranks(keys: Column) -> Rows:
    """For each key, the number of different keys under it. There must be at least one."""
    order = keys.argsort()
    rising = keys[order]
    ranks = np.zeros(len(keys), dtype=np.intp)
    ranks[order[1:]] = (rising[1:] != rising[:-1]).cumsum()
    return ranks


def distinct_sets(owner: Rows, members: Column) -> Distinct:
    """The different pairs of an owner and a set. `members` has a flag for each member and row."""
    keys = owner.astype(np.int64)
    if len(keys) < 2:
        return distinct(keys)
    # Each round packs as many flags as fit beside the keys so far, so any number of them will do.
    while True:
        room = _KEY_BITS - int(keys.max(initial=0)).bit_length()
        flags, members = members[:room], members[room:]
        found = distinct((keys << len(flags)) | _as_bits(flags))
        if not len(members):
            return found
        keys = found.number.astype(np.int64)


def _as_bits(flags: Column) -> Column:
    """Each row's flags as the bits of a number. For a few flags that is one byte."""
    if len(flags) <= len(_BITS_OF_BYTE):
        return np.asarray(np.einsum("i,ij->j", _BITS_OF_BYTE[: len(flags)], flags))
    return np.asarray((1 << np.arange(len(flags), dtype=np.int64)) @ flags)


def as_flags(sets: Sequence[Sequence[int]], size: int) -> Column:
    """Sets of numbers under `size`, as a flag for each number and set."""
    flags = np.zeros((size, len(sets)), dtype=bool)
    rows = [row for row, members in enumerate(sets) for _ in members]
    flags[[member for members in sets for member in members], rows] = True
    return flags


def flagged(flags: Column, row: int) -> tuple[int, ...]:
    """The set that one row's flags stand for."""
    return _set_of(flags[:, row].astype(bool, copy=False).tobytes())


@lru_cache(maxsize=4096)
def _set_of(flags: bytes) -> tuple[int, ...]:
    return tuple(compress(range(len(flags)), flags))


def bytes_by_row(flags: Column) -> list[bytes]:
    """Each row's flags, a byte for each, as a key."""
    if not len(flags):
        return [b""] * flags.shape[1]
    keys: list[bytes] = np.ascontiguousarray(flags.T).view(f"V{len(flags)}").ravel().tolist()
    return keys
