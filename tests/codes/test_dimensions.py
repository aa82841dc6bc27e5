"""Every formula balances in its dimensions, by the table in `codes/symbols.py`."""

import ast
import importlib
import itertools
import math
import pkgutil
from pathlib import Path

import pytest

from bimcheck import codes
from bimcheck.codes import (
    anchor_factor,
    breakout,
    calculation,
    ductility_margin,
    neighbours,
    shear_breakout,
    strength,
)
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.editions import EDITIONS
from bimcheck.codes.symbols import EMPIRICAL_COEFFICIENTS, SYMBOLS, dimension_of
from bimcheck.units import INCH

# Each dimension as its powers of force and of length.
POWERS = {
    "number": (0, 0),
    "length": (0, 1),
    "area": (0, 2),
    "force": (1, 0),
    "stress": (1, -2),
    "moment": (1, 1),
}
NUMBER = POWERS["number"]

# Numbers that are written into a formula and yet have a dimension, by the formula's symbol.
NUMBERS_WITH_DIMENSIONS = {
    ("V_between", 10): "sqrt(stress)",
    ("V_cb", 4): "sqrt(stress)",
    ("V_n", 0.001): "force",
}
# The symbol `n` as an exponent. A formula must balance whichever value it has.
EXPONENTS = (0.5, 1.0, 1.5)

# The only functions that make formulas as the program runs. `built_formulas` calls each of them.
BUILDERS = {"strength_formula", "design_formulas", "margin_formulas", "kept_formula", "with_factor"}


class ImbalanceError(Exception):
    """A formula joins or equates quantities of different dimensions."""


class Analysis:
    """Finds the dimension of an expression in the formula for `symbol`, with `n` as given."""

    def __init__(self, symbol, n):
        self.symbol = symbol
        self.n = n

    def of_text(self, expression):
        return self.of(ast.parse(expression, mode="eval").body)

    def of(self, node):
        match node:
            case ast.Constant(value=value):
                return self.of_number(value)
            case ast.Name(id=name):
                return self.of_name(name)
            case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
                return raised(self.of(argument), 0.5)
            case ast.Call(func=ast.Name(id="min" | "max"), args=arguments):
                return self.common_to(arguments)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self.common_to([node.left, node.right])
            case ast.BinOp(op=ast.Mult()):
                return product(self.of(node.left), self.of(node.right))
            case ast.BinOp(op=ast.Div()):
                return product(self.of(node.left), raised(self.of(node.right), -1))
            case ast.BinOp(op=ast.Pow()):
                exponent = eval(ast.unparse(node.right), {"n": self.n})
                return raised(self.of(node.left), exponent)
        raise NotImplementedError(ast.unparse(node))

    def of_number(self, value):
        stated = NUMBERS_WITH_DIMENSIONS.get((self.symbol, value))
        return self.of_text(stated) if stated else NUMBER

    def of_name(self, name):
        if name == "pi":
            return NUMBER
        if name in POWERS:
            return POWERS[name]
        if name in EMPIRICAL_COEFFICIENTS:
            return self.of_text(EMPIRICAL_COEFFICIENTS[name])
        return POWERS[SYMBOLS[name].dimension]

    def common_to(self, terms):
        """The one dimension of terms that are added or compared. Zero goes with any."""
        first, *others = [term for term in terms if ast.unparse(term) != "0"]
        for other in others:
            if not are_same(self.of(first), self.of(other)):
                raise ImbalanceError(f"{ast.unparse(first)} and {ast.unparse(other)} differ")
        return self.of(first)


def product(left, right):
    return (left[0] + right[0], left[1] + right[1])


def raised(powers, exponent):
    return (powers[0] * exponent, powers[1] * exponent)


def are_same(left, right):
    return math.dist(left, right) < 1e-9


def check_balance(formula):
    """Raises ImbalanceError, or KeyError for a symbol that is not in the table."""
    dimension = SYMBOLS[formula.symbol].dimension
    for n in EXPONENTS:
        found = Analysis(formula.symbol, n).of_text(formula.expression)
        if not are_same(found, POWERS[dimension]):
            raise ImbalanceError(f"{formula.symbol} is a {dimension}, but has the powers {found}")


def formulas_in(value):
    """The formulas in a constant, which may be a tuple or a dict of them, to any depth."""
    if isinstance(value, Formula):
        return [value]
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, tuple | list):
        return [formula for item in value for formula in formulas_in(item)]
    return []


def constant_formulas():
    formulas = []
    for found in pkgutil.iter_modules(codes.__path__, "bimcheck.codes."):
        for name, value in vars(importlib.import_module(found.name)).items():
            if not name.startswith("__"):
                formulas += formulas_in(value)
    return formulas


def built_formulas():
    """All that the builders can make, for every symbol that could be a nominal strength."""
    flags = list(itertools.product((False, True), repeat=2))
    built = []
    for symbol, (parallel, thickness_factor) in itertools.product(("V_cb", "V_cbg"), flags):
        built.append(shear_breakout.strength_formula(symbol, parallel, thickness_factor))
    strengths = [symbol for symbol in SYMBOLS if symbol.startswith(("N_", "V_", "C_", "M_"))]
    for symbol, (is_seismic, is_penalised) in itertools.product(strengths, flags):
        added_symbols = ["", "V_friction", "V_confinement"] if symbol[0] == "V" else [""]
        for added_symbol in added_symbols:
            built.append(strength.design_formulas(symbol, added_symbol, is_seismic, is_penalised))
    for symbol in strengths:
        if direction := {"N": "tension", "V": "shear"}.get(symbol[0]):
            built.append(ductility_margin.margin_formulas(direction, symbol))
    for area in ("A_Nc", "A_Na", "A_Vc"):
        built.append(neighbours.kept_formula(area, f"{area}_alone", ""))
    built.append(anchor_factor.with_factor(breakout.N_CBG, "psi_a"))
    built.append(neighbours.kept_formula("N_sbg", "N_alone", ""))
    return formulas_in(built)


def calls_in(node):
    return [each for each in ast.walk(node) if isinstance(each, ast.Call)]


def name_called(call):
    return ast.unparse(call.func).split(".")[-1]


CONSTANT_FORMULAS = sorted(set(constant_formulas()))
SOURCES = [
    ast.parse(path.read_text(encoding="utf-8")) for path in Path(codes.__path__[0]).glob("*.py")
]


@pytest.mark.parametrize("formula", CONSTANT_FORMULAS, ids=lambda formula: formula.symbol)
def test_a_formula_balances(formula):
    check_balance(formula)


def test_formulas_that_are_built_as_the_program_runs_balance():
    formulas = set(built_formulas())
    assert {"V_cbg", "M_design", "r", "r_margin"} <= {formula.symbol for formula in formulas}
    for formula in formulas:
        check_balance(formula)


def test_only_the_known_builders_make_formulas_as_the_program_runs():
    makers = set()
    for node in itertools.chain.from_iterable(map(ast.walk, SOURCES)):
        if not isinstance(node, ast.FunctionDef):
            continue
        for call in calls_in(node):
            changed = {keyword.arg for keyword in call.keywords} & {"symbol", "expression"}
            if name_called(call) == "Formula" or (name_called(call) == "_replace" and changed):
                makers.add(node.name)
    # A table keeps its own steps as formulas, but makes no expression.
    assert makers - {"cite", "_set", "_listed_in_all", "_renamed"} == BUILDERS


def test_every_formula_that_is_spelled_out_in_the_source_is_tested():
    tested = {formula[:2] for formula in CONSTANT_FORMULAS}
    written = set()
    for call in itertools.chain.from_iterable(map(calls_in, SOURCES)):
        texts = tuple(each.value for each in call.args[:2] if isinstance(each, ast.Constant))
        if name_called(call) == "Formula" and len(texts) == 2:
            written.add(texts)
    assert len(written) > 60
    assert written <= tested


def test_every_symbol_that_is_given_or_cited_is_in_the_table():
    used = set()
    for call in itertools.chain.from_iterable(map(calls_in, SOURCES)):
        if name_called(call) in ("give", "calculation", "Calculation"):
            used |= {keyword.arg for keyword in call.keywords if keyword.arg}
        elif name_called(call) == "cite" and isinstance(call.args[0], ast.Constant):
            used.add(call.args[0].value)
    assert {"f_c", "A_Nc"} <= used
    assert used - {"where"} <= set(SYMBOLS)


def test_an_empirical_coefficient_is_never_converted():
    assert {dimension_of(symbol) for symbol in EMPIRICAL_COEFFICIENTS} == {"number"}


@pytest.mark.parametrize(
    ("coefficient", "field"),
    [
        ("k_c", "kc_cast_in"),
        ("k_c", "kc_post_installed"),
        ("k_deep", "kc_deep"),
        ("k_sb", "k_sb"),
        ("k_v", "k_v"),
        ("k_v", "k_v_welded"),
    ],
)
def test_the_stated_dimension_turns_an_inch_pound_coefficient_into_the_si_one(coefficient, field):
    editions = {edition.id: edition for edition in EDITIONS}
    force, length = Analysis(coefficient, n=1).of_name(coefficient)
    converted = getattr(editions["aci318-08"], field) * 4.44822**force * INCH**length
    # ACI 318M rounds its coefficients.
    assert converted == pytest.approx(getattr(editions["aci318m-08"], field), rel=0.04)


@pytest.mark.parametrize(
    ("symbol", "expression"),
    [
        ("N_b", "k_c * lambda_a * sqrt(f_c) * h_ef ** 2"),
        ("N_b", "k_c * lambda_a * f_c * h_ef ** 1.5"),
        ("N_b", "k_deep * lambda_a * sqrt(f_c) * h_ef ** 1.5"),
        ("N_b", "24 * lambda_a * sqrt(f_c) * h_ef ** 1.5"),
        ("N_sa", "d_a * f_uta"),
        ("A_Nco", "9 * h_ef"),
        ("psi_ed_N", "0.7 + 0.3 * c_a_min / 1.5"),
        ("l_e", "min(l_bearing, 8)"),
        ("l_dh", "f_y * d_b / (k_dh * lambda_a * sqrt(f_c))"),
        ("V_design", "phi * V_sa + M_n"),
    ],
)
def test_a_wrong_formula_is_caught(symbol, expression):
    with pytest.raises(ImbalanceError):
        check_balance(Formula(symbol, expression, "planted"))


def test_a_symbol_that_is_not_in_the_table_is_caught():
    with pytest.raises(KeyError, match="A_misspelt"):
        check_balance(Formula("N_sa", "A_misspelt * f_uta", "planted"))


def test_a_symbol_that_a_plugin_invents_goes_by_its_prefix():
    assert calculation.dimension_of("A_weld") == "area"
    calc = Calculation("us", l_weld=2 * INCH)
    assert calc.working().values == {"l_weld": pytest.approx(2)}
    with pytest.raises(KeyError):
        dimension_of("zeta_weld")
