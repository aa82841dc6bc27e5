"""References to the rows of load tables, for gathering loads and for pointing at them in errors."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from bimcheck.errors import InputError
from bimcheck.loads.table import LoadTable

_Entry = TypeVar("_Entry")


class RowGroup(NamedTuple):
    """The entries of one table that have the same key, or whose coordinates find one embedment."""

    table: LoadTable
    indices: Sequence[int]

    @classmethod
    def of(cls, table: LoadTable, ascending: list[int]) -> "RowGroup":
        """The group of some entries. If they follow one another, they are kept as a range."""
        run = range(ascending[0], ascending[-1] + 1)
        return cls(table, run if len(run) == len(ascending) else ascending)

    def among(self, column: list[_Entry]) -> list[_Entry]:
        """Its own entries in one of its table's lists."""
        indices = self.indices
        if isinstance(indices, range):
            return column[indices.start : indices.stop : indices.step]
        return [column[index] for index in indices]


class LoadRow(NamedTuple):
    """One entry of a load table."""

    table: LoadTable
    position: int

    @property
    def case(self) -> str:
        """The name of its load case."""
        return self.table.cases[self.position]

    @property
    def names_case(self) -> bool:
        """False if its case is only called after its row."""
        return self.table.names_case(self.position)

    @property
    def anchor(self) -> int:
        """The number of the anchor that it acts on; 0 for the whole embedment."""
        return self.table.anchor_of(self.position)

    @property
    def label(self) -> str:
        """How a message about its own table refers to it."""
        return self.table.row_label(self.position)

    @property
    def source(self) -> str:
        """Its file and its row."""
        return self.table.row_source(self.position)

    def label_beside(self, other: "LoadRow") -> str:
        """How a message about another row refers to it: with its table, if that differs."""
        if self.table is other.table:
            return self.label
        return f"{self.label} of {self.table.source}"

    def error(self, problem: str, cure: str) -> InputError:
        """An error that points at this row."""
        return InputError(self.table.source, problem, cure, self.label)


def rows_in(groups: Iterable[RowGroup]) -> Iterator[LoadRow]:
    """Every row of some groups, in order."""
    for group in groups:
        for index in group.indices:
            yield LoadRow(group.table, index)
