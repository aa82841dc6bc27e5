"""Many calculations at once: each formula is worked once, on whole columns.

A value is a number that holds for every row, an array by row, or an array by load case and row. A
step that applies to only some rows keeps its mask, so a row's working is the steps that it has.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes.calculation import (
    UNIT_SIZES,
    Calculation,
    Formula,
    Quantity,
    Working,
    evaluate_columns,
    symbols_in,
)
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Distinct, distinct_sets, side_by_side, take

# A flag for each row, or one for them all.
Where = Any


class _Entry(NamedTuple):
    """A symbol as it is listed, or a step as it is printed."""

    formula: Formula
    # The rows that have it; None for all of them.
    where: Mask | None


class _Values(dict[str, Quantity]):
    """Values by symbol. Those that come from another table are only taken from it when needed."""

    def __init__(self, sources: dict[str, tuple[Array, Indices]] | None = None) -> None:
        # Each with the rows to take of it. A value that has been set hides its source.
        self.sources = sources or {}

    def __missing__(self, symbol: str) -> Array:
        self[symbol] = value = take(*self.sources[symbol])
        return value

    def has(self, symbol: str) -> bool:
        return symbol in self or symbol in self.sources

    def with_more(self, more: dict[str, Quantity]) -> "_Values":
        values = _Values(self.sources)
        values.update(self)
        values.update(more)
        return values

    def at(self, rows: Indices) -> "_Values":
        """The values at some rows."""
        values = _Values()
        # Many sources share one list of rows, which is taken once.
        taken: dict[int, Indices] = {}
        for symbol, (source, its_rows) in self.sources.items():
            if symbol not in self:
                if id(its_rows) not in taken:
                    taken[id(its_rows)] = its_rows[rows]
                values.sources[symbol] = (source, taken[id(its_rows)])
        for symbol, value in self.items():
            if type(value) is np.ndarray and value.ndim:
                values.sources[symbol] = (value, rows)
            else:
                values[symbol] = value
        return values

    def keep_cases(self, cases: Indices) -> None:
        """Puts each row in one load case. It must follow `at`, before any value is needed."""
        for symbol, (source, rows) in self.sources.items():
            if source.ndim > 1:
                self[symbol] = source[cases if len(source) > 1 else 0, rows]


@cache
def _listed_in_all(symbol: str) -> _Entry:
    return _Entry(Formula(symbol, "", ""), None)


class CalculationTable:
    """A `Calculation` with many rows. It takes and returns values in mm, N and MPa.

    Outside `where`, a row keeps the value that the symbol had, which is NaN if it had none.
    """

    def __init__(self, units: str, count: int, /, **given: Quantity) -> None:
        self.units = units
        self.count = count
        self._sizes = UNIT_SIZES[units]
        self._values = _Values()
        self._listed: list[_Entry] = []
        self._steps: list[_Entry] = []
        if given:
            self.give(**given)

    @classmethod
    def of(cls, calcs: Sequence[Calculation], units: str) -> "CalculationTable":
        """A row for each of some calculations, which have the same symbols and steps."""
        table = cls(units, len(calcs))
        workings = [calc.working() for calc in calcs]
        table._steps = [_Entry(step, None) for step in workings[0].steps]
        for symbol in workings[0].values or ():
            values: list[Quantity] = [(working.values or {})[symbol] for working in workings]
            if np.ndarray in map(type, values):
                values = list(np.broadcast_arrays(*values))
            table._set(symbol, side_by_side(values).astype(float), None)
        return table

    def give(self, where: Where = True, **given: Quantity) -> None:
        """Adds inputs, which are listed in the working but are not steps of it."""
        for rows in _unless_none(where):
            for symbol, value in given.items():
                self._set(symbol, value / self._sizes[symbol], rows)

    def cite(
        self, symbol: str, value: Quantity, clause: str, remark: str, where: Where = True
    ) -> None:
        """Adds a step whose value was measured or looked up; `remark` says how."""
        for rows in _unless_none(where):
            self._set(symbol, value / self._sizes[symbol], rows)
            self._steps.append(_Entry(Formula(symbol, "", clause, remark), rows))

    def run(self, *formulas: Formula, where: Where = True) -> None:
        """Works the formulas in order, and adds them as steps."""
        for rows in _unless_none(where):
            for formula in formulas:
                self._set(formula.symbol, evaluate_columns(formula, self._values), rows)
                self._steps.append(_Entry(formula, rows))

    def trying(self, formula: Formula, **given: Quantity) -> Array:
        """What a formula would give with some more inputs. Nothing is added to the working."""
        more = {symbol: value / self._sizes[symbol] for symbol, value in given.items()}
        value = evaluate_columns(formula, self._values.with_more(more))
        return self._by_row(value * self._sizes[formula.symbol])

    def __getitem__(self, symbol: str) -> Array:
        """A symbol's values: by row, or by load case and row."""
        return self._by_row(self._values[symbol] * self._sizes[symbol])

    def _by_row(self, value: Quantity) -> Array:
        if type(value) is np.ndarray and value.ndim:
            return value
        return np.full(self.count, value, dtype=float)

    def _set(self, symbol: str, value: Quantity, where: Mask | None) -> None:
        if where is None:
            self._values[symbol] = value
            self._listed.append(_listed_in_all(symbol))
        else:
            self._assign(symbol, value, where)
            self._listed.append(_Entry(_listed_in_all(symbol).formula, where))

    def _assign(self, symbol: str, value: Quantity, where: Mask | None) -> None:
        if where is not None:
            before = self._values[symbol] if self._values.has(symbol) else np.nan
            value = np.where(where, value, before)
        self._values[symbol] = value

    def copy(self) -> "CalculationTable":
        """A table that starts the same, and can be carried on without changing this one."""
        table = CalculationTable(self.units, self.count)
        table._values = self._values.with_more({})
        table._listed = self._listed.copy()
        table._steps = self._steps.copy()
        return table

    def take(self, rows: Indices, cases: Indices | None = None) -> "CalculationTable":
        """A new table of some rows, which may repeat. With `cases`, each is in one load case."""
        table = CalculationTable(self.units, len(rows))
        table._values = self._values.at(rows)
        if cases is not None:
            table._values.keep_cases(cases)
        masks = {key: where[rows] for key, where in self._masks().items()}
        if not masks:
            table._listed, table._steps = self._listed.copy(), self._steps.copy()
            return table
        table._listed, table._steps = (
            [
                entry if entry.where is None else _Entry(entry.formula, masks[id(entry.where)])
                for entry in entries
            ]
            for entries in (self._listed, self._steps)
        )
        return table

    def _masks(self) -> dict[int, Mask]:
        """The masks by their ids, as many entries share one."""
        return {id(where): where for _, where in self._listed + self._steps if where is not None}

    def replace(self, formula: Formula, old_symbol: str, where: Where = True) -> None:
        """Has `formula` give its symbol a new value, and works the steps that depend on it again.

        The step that gave it before stays, under `old_symbol`.
        """
        for rows in _unless_none(where):
            givers = [
                at for at, step in enumerate(self._steps) if step.formula.symbol == formula.symbol
            ]
            later = self._steps[givers[-1] + 1 :]
            del self._steps[givers[-1] + 1 :]
            for at in reversed(givers):
                self._steps[at : at + 1] = _renamed(self._steps[at], old_symbol, rows)
            self._set(old_symbol, self._values[formula.symbol], rows)
            self.run(formula, where=where)
            stale = {formula.symbol}
            for step in later:
                if not stale.isdisjoint(symbols_in(step.formula)):
                    stale.add(step.formula.symbol)
                    value = evaluate_columns(step.formula, self._values)
                    self._assign(step.formula.symbol, value, _both(step.where, rows))
            self._steps += later

    def _layout(self, row: int) -> tuple[list[str], tuple[Formula, ...]]:
        """One row's symbols in the order that they came, and its steps."""
        symbols = [step.symbol for step, where in self._listed if where is None or where[row]]
        steps = tuple([step for step, where in self._steps if where is None or where[row]])
        return list(dict.fromkeys(symbols)), steps

    def row(self, row: int) -> Calculation:
        """One row as a calculation of its own."""
        symbols, steps = self._layout(row)
        values = {}
        for symbol in symbols:
            value = self._by_row(self._values[symbol])[..., row]
            values[symbol] = value if value.ndim else float(value)
        return Calculation.resumed(self.units, values, steps)

    def workings(self) -> list[Working]:
        """Every row's steps and values, for a report. Each row must be in one load case."""
        masks = list(self._masks().values())
        layouts = Distinct(first=np.arange(self.count)[:1], number=np.zeros(self.count, np.intp))
        if masks and self.count > 1:
            layouts = distinct_sets(layouts.number, np.array(masks))
        workings = [Working()] * self.count
        for number, first in enumerate(layouts.first.tolist()):
            symbols, steps = self._layout(first)
            rows = (layouts.number == number).nonzero()[0]
            values = np.empty((len(symbols), self.count))
            for index, symbol in enumerate(symbols):
                values[index] = self._values[symbol]
            for row, figures in zip(rows.tolist(), values.T[rows].tolist(), strict=True):
                workings[row] = Working(steps, dict(zip(symbols, figures, strict=True)))
        return workings


def _unless_none(where: Where) -> tuple[Mask | None, ...]:
    """The rows that a step applies to, with None for all; nothing if it applies to no row."""
    if where is True:
        return (None,)
    if not isinstance(where, np.ndarray):
        return (None,) if where else ()
    count = np.count_nonzero(where)
    if count == len(where):
        return (None,)
    return (where,) if count else ()


def _both(first: Mask | None, second: Mask | None) -> Mask | None:
    if first is None or second is None:
        return second if first is None else first
    return first & second


def _renamed(step: _Entry, symbol: str, rows: Mask | None) -> Iterator[_Entry]:
    """A step under another symbol in some rows, and as it was in the others."""
    yield _Entry(step.formula._replace(symbol=symbol), _both(step.where, rows))
    if rows is not None:
        yield _Entry(step.formula, _both(step.where, ~rows))
