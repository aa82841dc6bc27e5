"""Prints a formula twice from its one text: in symbols, and with its numbers put in."""

import ast
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from bimcheck.codes.calculation import Formula, Working, dimension_of
from bimcheck.codes.edition import Edition
from bimcheck.units import FORMULA_UNITS, figure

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
_SIGNS: dict[type[ast.operator], tuple[str, int]] = {
    ast.Add: (" + ", 1),
    ast.Sub: (" − ", 1),
    ast.Mult: (" × ", 2),
    ast.Div: (" / ", 2),
}
_ATOM = 4


@cache
def symbol(name: str, html: bool) -> str:
    if not html:
        return name
    letter, *rest = name.split("_")
    base = f"<i>{_LETTERS.get(letter, letter)}</i>" + ("′" if name in _PRIMED else "")
    return f"{base}<sub>{','.join(rest)}</sub>" if rest else base


def _text(node: ast.expr, html: bool, numbers: bool) -> tuple[str, int]:
    """An expression's text, and how tightly it binds."""

    def part(child: ast.expr, least: int = 0) -> str:
        text, binding = _text(child, html, numbers)
        return text if binding >= least else f"({text})"

    match node:
        case ast.Constant(value=float() | int() as value):
            return f"{value:g}", _ATOM
        case ast.Name(id="pi"):
            return "π", _ATOM
        case ast.Name(id=name):
            return f"{{{name}}}" if numbers else symbol(name, html), _ATOM
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
            # The bar or the brackets show how far the root reaches.
            inside = part(argument)
            return f'√<span class="root">{inside}</span>' if html else f"√({inside})", 3
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return f"{name}({', '.join(map(part, arguments))})", _ATOM
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            power = (
                f"<sup>{part(right).replace(' ', '')}</sup>" if html else f"^{part(right, _ATOM)}"
            )
            return part(left, _ATOM) + power, 3
        case ast.BinOp(left=left, op=operator, right=right):
            sign, binding = _SIGNS[type(operator)]
            # A quotient that is multiplied on gets brackets, so that nobody misreads it.
            quotient = (
                isinstance(left, ast.BinOp)
                and isinstance(left.op, ast.Div)
                and isinstance(operator, ast.Mult)
            )
            sign = " " if html and not numbers and isinstance(operator, ast.Mult) else sign
            return part(left, binding + quotient) + sign + part(right, binding + 1), binding
    raise ValueError(f"no notation for {ast.unparse(node)}")


@cache
def _templates(expression: str, html: bool) -> tuple[str, str]:
    if not expression:
        return "", ""
    tree = ast.parse(expression, mode="eval").body
    return _text(tree, html, False)[0], _text(tree, html, True)[0]


class Step(NamedTuple):
    clause: str
    symbol: str
    equation: str
    numbers: str
    result: str
    remark: str


class Printer:
    def __init__(self, edition: Edition, html: bool) -> None:
        self.edition, self.html, self.labels = edition, html, FORMULA_UNITS[edition.units].labels

    def unit(self, name: str) -> str:
        label = self.labels[dimension_of(name)]
        return f" {label}" if label else ""

    def template(self, formula: Formula) -> Step:
        """A step with `{symbol}` in place of each number."""
        clause = self.edition.clauses.get(formula.clause, formula.clause)
        result = f"{{{formula.symbol}}}{self.unit(formula.symbol)}"
        return Step(
            clause,
            symbol(formula.symbol, self.html),
            *_templates(formula.expression, self.html),
            result,
            formula.remark,
        )

    def steps(self, working: Working) -> list[Step]:
        numbers = figures(working.values or {})
        templates = map(self.template, working.steps)
        return [
            step._replace(
                numbers=step.numbers.format_map(numbers), result=step.result.format_map(numbers)
            )
            for step in templates
        ]


def figures(values: Mapping[str, float]) -> dict[str, str]:
    return {name: figure(value, DIGITS) for name, value in values.items()}
