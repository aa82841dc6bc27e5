"""Many calculations at once: each formula is worked once, on whole columns.

A value is a number that holds for every row, an array by row, or an array by load case and row. A
step that applies to only some rows keeps its mask, so a row's working is the steps that it has.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes.calculation import (
    UNIT_SIZES,
    Calculation,
    Formula,
    Quantity,
    Scheme,
    Working,
    evaluate_columns,
    scheme_of,
    symbols_in,
)
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import bytes_by_row, side_by_side, take

# A flag for each row, or one for them all.
Where = Any

# The key under which a mask is kept among a table's values; None stands for all the rows.
_MaskKey = int | None
# Keys are never used twice, as tables inherit the values of others.
_new_keys = itertools.count()


class _Source(NamedTuple):
    """Another table's values as they once were, and which part of them is meant."""

    values: dict[Any, Quantity]
    rows: Indices
    # For each of those rows, its one load case; None for all the cases.
    cases: Indices | None


class _Values(dict[Any, Quantity]):
    """Values by symbol, and masks by key. Those of another table are only taken when needed."""

    # The latest first. A value hides those of the same symbol in earlier sources.
    sources: Sequence[_Source] = ()

    def __missing__(self, symbol: str | int) -> Quantity:
        for values, rows, cases in self.sources:
            if symbol in values:
                value = values[symbol]
                if type(value) is np.ndarray and value.ndim == 1:
                    value = value[rows]
                elif type(value) is np.ndarray and value.ndim:
                    value = _in_cases(value, rows, cases)
                self[symbol] = value
                return value
        raise KeyError(symbol)

    def with_more(self, more: dict[str, Quantity]) -> "_Values":
        """A copy, with some values added or replaced."""
        values = _Values(self)
        values.update(more)
        values.sources = self.sources
        return values

    def at(self, rows: Indices, cases: Indices | None) -> "_Values":
        """The values at some rows, and perhaps each in one load case."""
        values = _Values()
        values.sources = [_Source(self.copy(), rows, cases)] + [
            _Source(earlier, its_rows[rows], cases if its_cases is None else its_cases[rows])
            for earlier, its_rows, its_cases in self.sources
        ]
        return values


def _in_cases(value: Array, rows: Indices, cases: Indices | None) -> Array:
    """A value by load case and row at some rows: in all the cases, or each in its own."""
    if cases is None:
        return take(value, rows)
    return np.asarray(value[cases if len(value) > 1 else 0, rows])


class CalculationTable:
    """A `Calculation` with many rows. It takes and returns values in mm, N and MPa.

    Outside `where`, a row keeps the value that the symbol had, which is NaN if it had none.
    """

    def __init__(self, units: str, count: int, /, **given: Quantity) -> None:
        self.units = units
        self.count = count
        self._sizes = UNIT_SIZES[units]
        self._values = _Values()
        # The symbols as they are listed and the steps as they are printed, each with its rows.
        self._listed: list[tuple[str, _MaskKey]] = []
        self._steps: list[tuple[Formula, _MaskKey]] = []
        if given:
            self.give(**given)

    @classmethod
    def of(cls, calcs: Sequence[Calculation], units: str) -> "CalculationTable":
        """A row for each of some calculations, which have the same symbols and steps."""
        table = cls(units, len(calcs))
        contents = [calc.contents() for calc in calcs]
        steps, symbols = contents[0]
        table._steps = [(step, None) for step in steps]
        for symbol in symbols:
            values: list[Quantity] = [its_values[symbol] for _, its_values in contents]
            if np.ndarray in map(type, values):
                values = list(np.broadcast_arrays(*values))
            table._set(symbol, side_by_side(values).astype(float), None)
        return table

    def give(self, where: Where = True, **given: Quantity) -> None:
        """Adds inputs, which are listed in the working but are not steps of it."""
        for rows in self._unless_none(where):
            for symbol, value in given.items():
                self._set(symbol, value / self._sizes[symbol], rows)

    def cite(
        self, symbol: str, value: Quantity, clause: str, remark: str, where: Where = True
    ) -> None:
        """Adds a step whose value was measured or looked up; `remark` says how."""
        for rows in self._unless_none(where):
            self._set(symbol, value / self._sizes[symbol], rows)
            self._steps.append((Formula(symbol, "", clause, remark), rows))

    def run(self, *formulas: Formula, where: Where = True) -> None:
        """Works the formulas in order, and adds them as steps."""
        for rows in self._unless_none(where):
            for formula in formulas:
                self._set(formula.symbol, evaluate_columns(formula, self._values), rows)
                self._steps.append((formula, rows))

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

    def _unless_none(self, where: Where) -> tuple[_MaskKey, ...]:
        """The rows that a step applies to; nothing if it applies to no row."""
        if type(where) is not np.ndarray:
            return (None,) if where else ()
        count = np.count_nonzero(where)
        if count == len(where):
            return (None,)
        return (self._kept(where),) if count else ()

    def _kept(self, mask: Mask) -> int:
        """The key of a mask, which is stored among the values so that it is taken with them."""
        key = next(_new_keys)
        self._values[key] = mask
        return key

    def _both(self, first: _MaskKey, second: _MaskKey) -> _MaskKey:
        """The rows that two masks have in common."""
        if first is None or second is None:
            return second if first is None else first
        return self._kept(self._values[first] & self._values[second])

    def _set(self, symbol: str, value: Quantity, rows: _MaskKey) -> None:
        self._values[symbol] = value if rows is None else self._merged(symbol, value, rows)
        self._listed.append((symbol, rows))

    def _merged(self, symbol: str, value: Quantity, rows: _MaskKey) -> Quantity:
        """A new value in some rows, with the symbol's present one in the others."""
        if rows is None:
            return value
        try:
            before = self._values[symbol]
        except KeyError:
            before = np.nan
        return np.where(self._values[rows], value, before)

    def copy(self) -> "CalculationTable":
        """A table that starts the same, and can be carried on without changing this one."""
        return self._with_values(self.count, self._values.with_more({}))

    def take(self, rows: Indices, cases: Indices | None = None) -> "CalculationTable":
        """A new table of some rows, which may repeat. With `cases`, each is in one load case."""
        return self._with_values(len(rows), self._values.at(rows, cases))

    def _with_values(self, count: int, values: _Values) -> "CalculationTable":
        table = CalculationTable(self.units, count)
        table._values = values
        table._listed = self._listed.copy()
        table._steps = self._steps.copy()
        return table

    def replace(self, formula: Formula, old_symbol: str, where: Where = True) -> None:
        """Has `formula` give its symbol a new value, and works the steps that depend on it again.

        The step that gave it before stays, under `old_symbol`. No later step may give a symbol
        that its rows have already, as it would be worked again from its own result, or not at all.
        """
        for rows in self._unless_none(where):
            givers = [
                at for at, (step, _) in enumerate(self._steps) if step.symbol == formula.symbol
            ]
            later = self._steps[givers[-1] + 1 :]
            del self._steps[givers[-1] + 1 :]
            for at in reversed(givers):
                self._steps[at : at + 1] = self._renamed(*self._steps[at], old_symbol, rows)
            self._set(old_symbol, self._values[formula.symbol], rows)
            self.run(formula, where=where)
            stale = {formula.symbol}
            for step, its_rows in later:
                if not stale.isdisjoint(symbols_in(step)):
                    stale.add(step.symbol)
                    value = evaluate_columns(step, self._values)
                    changed = self._both(its_rows, rows)
                    self._values[step.symbol] = self._merged(step.symbol, value, changed)
            self._steps += later

    def _renamed(
        self, step: Formula, its_rows: _MaskKey, symbol: str, rows: _MaskKey
    ) -> Iterator[tuple[Formula, _MaskKey]]:
        """A step under another symbol in some rows, and as it was in the others."""
        yield step._replace(symbol=symbol), self._both(its_rows, rows)
        if rows is not None:
            yield step, self._both(its_rows, self._kept(~self._values[rows]))

    def _mask_keys(self) -> list[int]:
        return list({key for _, key in self._listed + self._steps if key is not None})

    def _layout(self, masks: Iterable[int]) -> tuple[tuple[str, ...], tuple[Formula, ...]]:
        """The symbols, in the order that they came, and the steps of a row with these masks."""
        holds = {None, *masks}
        symbols = [symbol for symbol, key in self._listed if key in holds]
        steps = tuple([step for step, key in self._steps if key in holds])
        return tuple(dict.fromkeys(symbols)), steps

    def row(self, row: int) -> Calculation:
        """One row as a calculation of its own."""
        symbols, steps = self._layout(key for key in self._mask_keys() if self._values[key][row])
        values = {}
        for symbol in symbols:
            value = self._by_row(self._values[symbol])[..., row]
            values[symbol] = value if value.ndim else float(value)
        return Calculation.resumed(self.units, values, steps)

    def workings(self) -> list[Working]:
        """Every row's steps and values, for a report. Each row must be in one load case."""
        keys = self._mask_keys()
        every_symbol, every_step = self._layout(keys)
        values = np.empty((len(every_symbol), self.count))
        for index, symbol in enumerate(every_symbol):
            values[index] = self._values[symbol]
        if not keys:
            return _workings(scheme_of(every_step, every_symbol), values)
        masks = np.array([self._values[key] for key in keys], dtype=bool)
        by_masks: dict[bytes, list[int]] = {}
        for row, flags in enumerate(bytes_by_row(masks.reshape(len(keys), self.count))):
            by_masks.setdefault(flags, []).append(row)
        index_of = {symbol: index for index, symbol in enumerate(every_symbol)}
        workings = [Working()] * self.count
        for flags, rows in by_masks.items():
            symbols, steps = self._layout(itertools.compress(keys, flags))
            its_values = values.take(rows, axis=1).take(
                [index_of[each] for each in symbols], axis=0
            )
            made = _workings(scheme_of(steps, symbols), its_values)
            for row, working in zip(rows, made, strict=True):
                workings[row] = working
        return workings


def _workings(scheme: Scheme, values: Array) -> list[Working]:
    """The workings of one scheme, from their values by symbol and row."""
    doubles = values.T.tobytes()
    size = len(values) * values.itemsize
    return [
        Working(scheme, doubles[row * size : (row + 1) * size]) for row in range(values.shape[1])
    ]
