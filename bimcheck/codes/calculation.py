"""Formulas that are written once, and give both a value and its printed working.

A formula's text is compiled and evaluated in its edition's own units. The texts are constants in
this package; no input from a user is ever evaluated.
"""

import math
from functools import cache, lru_cache
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from bimcheck.units import FORMULA_UNITS, Dimension

# A number, or an array of them with one for each load case.
Quantity = Any

_DIMENSIONS: dict[str, Dimension] = {
    "A": "area",
    "M": "moment",
    **dict.fromkeys(("N", "V", "C"), "force"),
    **dict.fromkeys(("f", "tau"), "stress"),
    **dict.fromkeys(("a", "b", "c", "d", "e", "h", "l", "s", "t"), "length"),
    **dict.fromkeys(("alpha", "k", "lambda", "mu", "n", "phi", "psi", "r"), "number"),
}


def _extreme(scalar: Any, elementwise: Any) -> Any:
    def extreme(*values: Quantity) -> Quantity:
        if np.ndarray in map(type, values):
            return elementwise.reduce(np.broadcast_arrays(*values))
        return scalar(values)

    return extreme


_FUNCTIONS = {
    "__builtins__": {},
    "sqrt": lambda value: value**0.5,
    "min": _extreme(min, np.minimum),
    "max": _extreme(max, np.maximum),
    "pi": math.pi,
}


@cache
def dimension_of(symbol: str) -> Dimension:
    """A symbol's first part says what it is: `A_Nc` is an area and `psi_ed_N` a number."""
    return _DIMENSIONS[symbol.split("_")[0]]


class _Sizes(dict[str, float]):
    def __init__(self, units: str) -> None:
        self.system = FORMULA_UNITS[units]

    def __missing__(self, symbol: str) -> float:
        return self.setdefault(symbol, self.system.sizes[dimension_of(symbol)])


_SIZES = {units: _Sizes(units) for units in FORMULA_UNITS}


class Formula(NamedTuple):
    """`clause` is a key into an edition's clauses. With no expression, the value is looked up."""

    symbol: str
    expression: str
    clause: str
    remark: str = ""


@cache
def compiled(expression: str) -> CodeType:
    return compile(expression, "<formula>", "eval")


class Working(NamedTuple):
    """The steps of one check in one load case, with every symbol's value in the edition's units."""

    steps: tuple[Formula, ...] = ()
    values: dict[str, float] | None = None


@lru_cache(maxsize=4096)
def _as_formulas(steps: tuple[tuple[str, str, str, str], ...]) -> tuple[Formula, ...]:
    return tuple(map(Formula._make, steps))


class Calculation:
    """Takes and returns values in mm, N and MPa."""

    __slots__ = ("_sizes", "_steps", "_units", "_values")

    def __init__(self, units: str, /, **given: Quantity) -> None:
        self._units, self._sizes = units, _SIZES[units]
        self._values: dict[str, Quantity] = {}
        # Plain tuples are quicker to make than formulas, and most sheets are never printed.
        self._steps: list[tuple[str, str, str, str]] = []
        for symbol, value in given.items():
            self._values[symbol] = value / self._sizes[symbol]

    def give(self, **given: Quantity) -> None:
        for symbol, value in given.items():
            self._values[symbol] = value / self._sizes[symbol]

    def cite(self, symbol: str, value: Quantity, clause: str, remark: str) -> None:
        self._values[symbol] = value / self._sizes[symbol]
        self._steps.append((symbol, "", clause, remark))

    def run(self, *formulas: Formula) -> Quantity:
        """Works the formulas in order, and returns the last one's value."""
        values = self._values
        for symbol, expression, _, _ in formulas:
            values[symbol] = value = eval(compiled(expression), _FUNCTIONS, values)
        self._steps += formulas
        return value * self._sizes[symbol]

    def __getitem__(self, symbol: str) -> Quantity:
        return self._values[symbol] * self._sizes[symbol]

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._values

    def copy(self) -> "Calculation":
        calc = Calculation.__new__(Calculation)
        calc._units, calc._sizes = self._units, self._sizes
        calc._values, calc._steps = self._values.copy(), self._steps.copy()
        return calc

    def in_case(self, case: int) -> "Calculation":
        calc = self.copy()
        for symbol, value in self._values.items():
            calc._values[symbol] = float(value[case] if type(value) is np.ndarray else value)
        return calc

    def working(self) -> Working:
        return Working(_as_formulas(tuple(self._steps)), self._values)
