"""Formulas that are written once, and give both a value and its printed working.

A formula's text is compiled and evaluated in its edition's own units. The texts are constants in
this package; no input from a user is ever evaluated.
"""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes.symbols import dimension_of
from bimcheck.units import FORMULA_UNITS

__all__ = ["Calculation", "Formula", "Quantity", "Working", "dimension_of"]

# A number, or an array of them with one for each load case.
Quantity = Any


class Formula(NamedTuple):
    """One step of the working: `symbol = expression`, with its source."""

    symbol: str
    # Python arithmetic on symbols, with sqrt, min, max and pi. Empty for a value that is cited.
    expression: str
    # A key into `Edition.clauses`.
    clause: str
    remark: str = ""


@dataclass(frozen=True, eq=False, slots=True)
class Scheme:
    """A working without its figures. Like workings share one object, which is a quick key."""

    steps: tuple[Formula, ...]
    symbols: tuple[str, ...]


@lru_cache(maxsize=4096)
def scheme_of(steps: tuple[Formula, ...], symbols: tuple[str, ...]) -> Scheme:
    """The shared `Scheme` with these steps and symbols."""
    return Scheme(steps, symbols)


class Working(NamedTuple):
    """The steps of one check in one load case, with every symbol's value in the edition's units."""

    scheme: Scheme = Scheme((), ())
    # A double for each of the scheme's symbols.
    doubles: bytes = b""

    @property
    def steps(self) -> tuple[Formula, ...]:
        """The steps, in the order that they are printed."""
        return self.scheme.steps

    @property
    def values(self) -> dict[str, float]:
        """The values by symbol; empty for a check that has no working."""
        return dict(zip(self.scheme.symbols, array("d", self.doubles), strict=True))


# The fields of a `Formula`. A plain tuple is quicker to make, and most steps are never printed.
_Step = tuple[str, str, str, str]


@lru_cache(maxsize=4096)
def _as_formulas(steps: tuple[_Step, ...]) -> tuple[Formula, ...]:
    """The steps as `Formula`s. Cached, as many calculations have the same steps."""
    return tuple(map(Formula._make, steps))


def _case_by_case(of_numbers: Callable[..., Any], of_arrays: np.ufunc) -> Callable[..., Quantity]:
    """A `min` or `max` that takes numbers, arrays by load case, or a mixture."""

    def extreme(*values: Quantity) -> Quantity:
        if np.ndarray in map(type, values):
            return of_arrays.reduce(np.broadcast_arrays(*values))
        return of_numbers(values)

    return extreme


# All that an expression may use besides its symbols.
_FUNCTIONS = {
    "__builtins__": {},
    "sqrt": lambda value: value**0.5,
    "min": _case_by_case(min, np.minimum),
    "max": _case_by_case(max, np.maximum),
    "pi": math.pi,
}


@cache
def _compiled(expression: str) -> CodeType:
    """A formula's expression, compiled once for `eval`."""
    return compile(expression, "<formula>", "eval")


def symbols_in(formula: Formula) -> tuple[str, ...]:
    """The names in a formula's expression; none for a value that is cited."""
    return _compiled(formula.expression).co_names if formula.expression else ()


# The same for whole columns.
_COLUMN_FUNCTIONS = _FUNCTIONS | {
    "sqrt": np.sqrt,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


def evaluate_columns(formula: Formula, values: dict[str, Quantity]) -> Quantity:
    """A formula's value in every row of a table, in the edition's units."""
    return eval(_compiled(formula.expression), _COLUMN_FUNCTIONS, values)


class _UnitSizes(dict[str, float]):
    """By symbol, the size of its unit in mm, N and MPa: 25.4 for a length in inches."""

    def __init__(self, units: str) -> None:
        self.system = FORMULA_UNITS[units]

    def __missing__(self, symbol: str) -> float:
        """Looks up a symbol's size on its first use, and keeps it."""
        return self.setdefault(symbol, self.system.sizes[dimension_of(symbol)])


UNIT_SIZES = {units: _UnitSizes(units) for units in FORMULA_UNITS}


class Calculation:
    """The values of some symbols, and the steps that led to them.

    It takes and returns values in mm, N and MPa. Inside, it holds them in `units` ("us" or "si"),
    which the edition's coefficients are made for. Symbols are printed in the order that they came.
    """

    __slots__ = ("_steps", "_unit_sizes", "_values")

    def __init__(self, units: str, /, **given: Quantity) -> None:
        self._unit_sizes = UNIT_SIZES[units]
        self._values: dict[str, Quantity] = {}
        self._steps: list[_Step] = []
        for symbol, value in given.items():
            self._values[symbol] = value / self._unit_sizes[symbol]

    @classmethod
    def resumed(
        cls, units: str, values: dict[str, Quantity], steps: tuple[Formula, ...]
    ) -> "Calculation":
        """A calculation that carries on from a working, whose values are in `units`."""
        calc = cls(units)
        calc._values = values
        calc._steps = list(steps)
        return calc

    def give(self, **given: Quantity) -> None:
        """Adds inputs, which are listed in the working but are not steps of it."""
        for symbol, value in given.items():
            self._values[symbol] = value / self._unit_sizes[symbol]

    def cite(self, symbol: str, value: Quantity, clause: str, remark: str) -> None:
        """Adds a step whose value was measured or looked up; `remark` says how.

        `clause` is a key into `Edition.clauses`.
        """
        self._values[symbol] = value / self._unit_sizes[symbol]
        self._steps.append((symbol, "", clause, remark))

    def run(self, *formulas: Formula) -> Quantity:
        """Works the formulas in order, adds them as steps, and returns the last one's value."""
        values = self._values
        for symbol, expression, _, _ in formulas:
            values[symbol] = value = eval(_compiled(expression), _FUNCTIONS, values)
        self._steps += formulas
        return value * self._unit_sizes[symbol]

    def __getitem__(self, symbol: str) -> Quantity:
        """A symbol's value in mm, N and MPa."""
        return self._values[symbol] * self._unit_sizes[symbol]

    def copy(self) -> "Calculation":
        """A calculation that starts the same, and can be carried on without changing this one."""
        calc = Calculation.__new__(Calculation)
        calc._unit_sizes = self._unit_sizes
        calc._values = self._values.copy()
        calc._steps = self._steps.copy()
        return calc

    def in_case(self, case: int) -> "Calculation":
        """A copy that holds plain numbers: those of the load case at the position given."""
        calc = self.copy()
        for symbol, value in self._values.items():
            calc._values[symbol] = float(value[case] if type(value) is np.ndarray else value)
        return calc

    def contents(self) -> tuple[tuple[Formula, ...], dict[str, Quantity]]:
        """The steps, and the values in the edition's units."""
        return _as_formulas(tuple(self._steps)), self._values

    def working(self) -> Working:
        """The steps and values, for a report. Take `in_case` first if any value is an array."""
        steps, values = self.contents()
        return Working(scheme_of(steps, tuple(values)), array("d", values.values()).tobytes())
