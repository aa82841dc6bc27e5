"""Prints a formula twice from its one text: in symbols, and with its numbers put in."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from bimcheck.codes.calculation import Formula, Scheme, Working, dimension_of
from bimcheck.codes.edition import Edition
from bimcheck.units import FORMULA_UNITS, figure

# Significant digits: enough for a reader to repeat a step on a calculator and get its result.
DIGITS = 5
_LETTERS = {
    "psi": "ψ",
    "phi": "ϕ",
    "lambda": "λ",
    "tau": "τ",
    "mu": "μ",
    "alpha": "α",
    "pi": "π",
    "l": "ℓ",
}
_PRIMED = {"f_c", "e_Nx", "e_Ny", "e_V"}


class _Precedence(IntEnum):
    """How tightly a piece of a formula holds together. One that is too loose gets brackets."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


_OPERATORS: dict[type[ast.operator], tuple[str, _Precedence]] = {
    ast.Add: (" + ", _Precedence.SUM),
    ast.Sub: (" − ", _Precedence.SUM),
    ast.Mult: (" × ", _Precedence.PRODUCT),
    ast.Div: (" / ", _Precedence.PRODUCT),
}


@cache
def symbol_text(name: str, html: bool) -> str:
    """A symbol as it is printed: in HTML, with its Greek letter, prime and subscripts."""
    if not html:
        return name
    letter, *subscripts = name.split("_")
    text = f"<i>{_LETTERS.get(letter, letter)}</i>"
    if name in _PRIMED:
        text += "′"
    if subscripts:
        text += f"<sub>{','.join(subscripts)}</sub>"
    return text


def number_text(value: float) -> str:
    """A value of a working as it is printed."""
    return figure(value, DIGITS)


def number_texts(values: Mapping[str, float]) -> dict[str, str]:
    """By symbol, the values of a working as they are printed."""
    return {name: number_text(value) for name, value in values.items()}


def given_symbols(scheme: Scheme) -> list[str]:
    """The symbols that a working starts from, which none of its steps works out."""
    derived = {step.symbol for step in scheme.steps}
    return [name for name in scheme.symbols if name not in derived]


@dataclass(frozen=True)
class _Typesetter:
    """Prints an expression. With `placeholders`, each symbol becomes `{symbol}` for its number."""

    html: bool
    placeholders: bool

    def text(self, node: ast.expr, at_least: int = _Precedence.SUM) -> str:
        """An expression's text, in brackets unless it has at least this precedence."""
        text, precedence = self._typeset(node)
        if precedence < at_least:
            return f"({text})"
        return text

    def _typeset(self, node: ast.expr) -> tuple[str, _Precedence]:
        match node:
            case ast.Constant(value=float() | int() as value):
                return f"{value:g}", _Precedence.ATOM
            case ast.Name(id=name):
                return self._symbol(name), _Precedence.ATOM
            case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
                return self._root(argument), _Precedence.POWER
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return f"{name}({', '.join(map(self.text, arguments))})", _Precedence.ATOM
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
                return self._power(base, exponent), _Precedence.POWER
            case ast.BinOp():
                return self._arithmetic(node)
        raise ValueError(f"no notation for {ast.unparse(node)}")

    def _symbol(self, name: str) -> str:
        if name == "pi":
            return "π"
        if self.placeholders:
            return f"{{{name}}}"
        return symbol_text(name, self.html)

    def _root(self, argument: ast.expr) -> str:
        """The bar or the brackets show how far the root reaches."""
        if self.html:
            return f'√<span class="root">{self.text(argument)}</span>'
        return f"√({self.text(argument)})"

    def _power(self, base: ast.expr, exponent: ast.expr) -> str:
        base_text = self.text(base, _Precedence.ATOM)
        if self.html:
            return f"{base_text}<sup>{self.text(exponent).replace(' ', '')}</sup>"
        return f"{base_text}^{self.text(exponent, _Precedence.ATOM)}"

    def _arithmetic(self, node: ast.BinOp) -> tuple[str, _Precedence]:
        sign, precedence = _OPERATORS[type(node.op)]
        left_at_least = precedence
        if isinstance(node.op, ast.Mult):
            # A quotient that is multiplied on gets brackets, so that nobody misreads it.
            if isinstance(node.left, ast.BinOp) and isinstance(node.left.op, ast.Div):
                left_at_least = _Precedence.POWER
            # Symbols stand side by side, as in the code.
            if self.html and not self.placeholders:
                sign = " "
        left = self.text(node.left, left_at_least)
        right = self.text(node.right, precedence + 1)
        return left + sign + right, precedence


@cache
def _expression_text(expression: str, html: bool, placeholders: bool) -> str:
    if not expression:
        return ""
    tree = ast.parse(expression, mode="eval").body
    return _Typesetter(html=html, placeholders=placeholders).text(tree)


class Step(NamedTuple):
    """One printed line of a working. `equation` and `numbers` are empty for a stated value."""

    clause: str
    symbol: str
    equation: str
    numbers: str
    result: str
    remark: str


class Printer:
    """Prints workings with an edition's clause numbers and units, as HTML or as plain text."""

    def __init__(self, edition: Edition, html: bool) -> None:
        self._edition = edition
        self._html = html
        self._labels = FORMULA_UNITS[edition.units].labels

    def unit(self, name: str) -> str:
        """What follows a symbol's number: a space and its unit, or nothing."""
        label = self._labels[dimension_of(name)]
        return f" {label}" if label else ""

    def template(self, formula: Formula) -> Step:
        """A step with `{symbol}` in place of each number."""
        return Step(
            clause=self._edition.clauses.get(formula.clause, formula.clause),
            symbol=symbol_text(formula.symbol, self._html),
            equation=_expression_text(formula.expression, self._html, placeholders=False),
            numbers=_expression_text(formula.expression, self._html, placeholders=True),
            result=f"{{{formula.symbol}}}{self.unit(formula.symbol)}",
            remark=formula.remark,
        )

    def steps(self, working: Working) -> list[Step]:
        """The steps of a working, with their numbers put in."""
        values = number_texts(working.values)
        steps = []
        for template in map(self.template, working.steps):
            numbers = template.numbers.format_map(values)
            result = template.result.format_map(values)
            steps.append(template._replace(numbers=numbers, result=result))
        return steps
