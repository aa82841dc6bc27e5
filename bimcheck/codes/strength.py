"""Design strengths and load ratios of a set of modes (D.4.1), and the checks that report them."""

import copy
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Direction, Material
from bimcheck.codes.mode_table import Modes, ModeTable
from bimcheck.codes.subject import Subject
from bimcheck.codes.symbols import dimension_of
from bimcheck.codes.tolerances import RATIO_TIE, SLACK
from bimcheck.loads.force_table import CaseNames
from bimcheck.model import Array, Indices, Mask
from bimcheck.model.columns import records_of
from bimcheck.support.columns import Column, Runs, distinct, in_each_row, take

# The names of the load cases where there is only a pattern of load, such as equal tension.
ONE_UNNAMED_CASE = ("",)

# A strength is taken as at least this in a ratio, so that the ratio is finite.
_LEAST_STRENGTH = 1e-6
# D.4.4 and D.4.5 give phi for these. For the rest it comes from the mode's own clause.
_IN_PHI_TABLE = ("steel", "concrete", "adhesive")
_PHI_REMARK = "strength reduction"
_NO_ROWS = np.zeros(0, dtype=np.intp)


def seismic_factor(subject: Subject, direction: Direction | None, material: Material) -> float:
    """The factor on a design strength under the rules for earthquakes (ACI 318 D.3.3.3), or 1."""
    rules = subject.edition.ductility
    if subject.earthquake and (direction, material) in rules.seismic_reduces:
        return rules.seismic_factor
    return 1.0


def in_cases(factor: Quantity, cases: Mask | None) -> Quantity:
    """A factor that holds in some load cases and is 1 in the rest. None stands for all cases."""
    if cases is None:
        return factor
    return np.where(cases, factor, 1.0)


class DesignFormulas(NamedTuple):
    """The last two steps of a check, and the symbol under which its demand must be given."""

    design: Formula
    ratio: Formula
    demand_symbol: str


@cache
def design_formulas(
    symbol: str, added_symbol: str, is_seismic: bool, is_penalised: bool
) -> DesignFormulas:
    """The design strength and the load ratio (D.4.1.1) for the nominal strength `symbol`.

    With every option, the first is `k_penalty * (k_seismic * phi * symbol + added_symbol)`.
    """
    expression = f"phi * {symbol}"
    if is_seismic:
        expression = f"k_seismic * {expression}"
    if added_symbol:
        expression = f"({expression} + {added_symbol})"
    if is_penalised:
        expression = f"k_penalty * {expression}"
    # The new symbols take the letter of the nominal strength: N, V, C or M.
    letter = symbol[0]
    return DesignFormulas(
        design=Formula(f"{letter}_design", expression, "strength"),
        ratio=Formula("r", f"{letter}_demand / {letter}_design", "strength"),
        demand_symbol=f"{letter}_demand",
    )


class Governing(NamedTuple):
    """Of one table's modes, those that a check reports, each with its worst load case."""

    table: ModeTable
    rows: Indices
    cases: Indices
    # The positions of those modes in the `Strengths`.
    positions: Indices


@dataclass(frozen=True, kw_only=True)
class Loading:
    """What the demands of one direction stand for."""

    # None for the plate, which has neither a seismic factor nor a penalty.
    direction: Direction | None
    case_names: CaseNames
    # False where the demands are only a pattern by which to find the weakest mode.
    loaded: bool
    # By load case and embedment, those under the rules for earthquakes, which take the seismic
    # factor and the penalty. None where all do, or the edition has no such rules.
    earthquake_cases: Mask | None = None


class Strengths:
    """A batch's modes set against their demands (D.4.1.1).

    The arrays are by load case and mode, with each embedment's modes together and in order.
    `penalty` is each embedment's factor for a direction that is not ductile (D.3.6.3).
    """

    def __init__(
        self, batch: Batch, loading: Loading, modes: Modes, penalty: Array | None = None
    ) -> None:
        self.batch = batch
        self.loading = loading
        self.loaded = loading.loaded
        self.modes = modes
        self.penalty = np.ones(batch.count) if penalty is None else penalty
        self.case_count = len(loading.case_names[0])
        # The embedments that have `governing` modes, and so `checks`.
        self.is_reported: Mask = np.ones(batch.count, dtype=bool)

        lengths = [len(table) for table in modes]
        owner = np.concatenate([*(table.owner for table in modes), _NO_ROWS])
        order = np.concatenate([*(table.order for table in modes), _NO_ROWS])
        self._sorting = np.lexsort((order, owner))
        self.owner = owner[self._sorting]
        self.by_owner = Runs(self.owner, batch.count)
        # Each mode's table in `modes`, and its row there.
        self.table_of = np.arange(len(modes)).repeat(lengths)[self._sorting]
        starts = list(itertools.accumulate(lengths, initial=0))
        self.row_of = self._sorting - np.array(starts)[self.table_of]
        # For each table, the positions of its modes.
        positions = np.empty_like(self._sorting)
        positions[self._sorting] = np.arange(len(positions))
        self._spans = [slice(start, end) for start, end in itertools.pairwise(starts)]
        self.positions = [positions[span] for span in self._spans]

        self.demand = self.joined([table.demand for table in modes])
        self.nominal = self.joined([table.nominal for table in modes])
        self._work_ratios()

    def _work_ratios(self) -> None:
        """Sets `ratios` and `greatest` for the present penalty."""
        design = self._design_strengths()
        np.maximum(design, _LEAST_STRENGTH, out=design)
        self.ratios = np.divide(self.demand, design, out=design)
        # By mode.
        self.greatest = self.ratios.max(axis=0)
        if np.isnan(self.greatest).any():
            # It would lose every comparison, and so pass unseen.
            raise FloatingPointError("a load ratio is not a number")

    def joined(self, figures: Sequence[Quantity]) -> Array:
        """A figure of each table, as one array by load case and mode."""
        joined = np.empty((self.case_count, len(self.owner)))
        for span, figure in zip(self._spans, figures, strict=True):
            joined[:, span] = figure
        return take(joined, self._sorting)

    def by_mode(self, figure_of: Callable[[ModeTable], Quantity]) -> Column:
        """A figure that is the same in all load cases, for each mode."""
        parts = [in_each_row(figure_of(table), len(table)) for table in self.modes]
        return np.concatenate(parts or [np.zeros(0, dtype=bool)])[self._sorting]

    def flags(self, test: Callable[[ModeTable], bool]) -> Mask:
        """For each mode, whether its table passes a test."""
        return np.array([test(table) for table in self.modes], dtype=bool)[self.table_of]

    def _seismic_factor(self, table: ModeTable) -> float:
        return seismic_factor(self.batch.subjects[0], self.loading.direction, table.material)

    @cached_property
    def design(self) -> Array:
        """The design strengths, by load case and mode. Few callers need more than the ratios."""
        return self._design_strengths()

    def _design_strengths(self) -> Array:
        """By load case and mode, as a new array that the caller may write over."""
        cases = self.loading.earthquake_cases
        if cases is not None:
            cases = take(cases, self.owner)
        factor = self.by_mode(lambda table: table.phi)
        if self.batch.rules.earthquake:
            k_seismic = np.array([self._seismic_factor(table) for table in self.modes])
            factor = factor * in_cases(k_seismic[self.table_of], cases)
        design = self.nominal * factor
        if any(table.added_symbol for table in self.modes):
            added = [
                each.calc[each.added_symbol] if each.added_symbol else 0 for each in self.modes
            ]
            design += self.joined(added)
        if (self.penalty < 1).any():
            design *= in_cases(self.penalty[self.owner], cases)
        return np.asarray(design)

    def with_modes(self, modes: Modes, penalty: Array | None = None) -> "Strengths":
        """Other modes, with a penalty of their own, in the same direction and load cases."""
        return Strengths(self.batch, self.loading, modes, penalty)

    def with_penalty(self, penalty: Array) -> "Strengths":
        """The same modes with another penalty."""
        other = object.__new__(Strengths)
        # What the cached properties hold may depend on the penalty.
        kept = {name: value for name, value in vars(self).items() if name not in vars(Strengths)}
        vars(other).update(kept, penalty=penalty)
        other._work_ratios()
        return other

    def reporting(self, chosen: Mask) -> "Strengths":
        """The same strengths, with governing modes and checks for only some of the embedments."""
        other = copy.copy(self)
        other.is_reported = chosen
        vars(other).pop("governing", None)
        return other

    def greatest_by_case(self, counts: Mask) -> Array:
        """By load case and embedment, the greatest ratio of the modes that count."""
        if counts.all():
            return self._greatest_by_case
        return self.by_owner.greatest(self.ratios * counts)

    @cached_property
    def _greatest_by_case(self) -> Array:
        return self.by_owner.greatest(self.ratios)

    @cached_property
    def ratio_by_case(self) -> Array:
        """By load case and embedment, the greatest ratio of the whole load; 0 if not `loaded`."""
        return self.greatest_by_case(self.flags(lambda table: table.whole_load)) * self.loaded

    @cached_property
    def are_adequate(self) -> Mask:
        """For each embedment, whether every design strength covers its demand in every case."""
        return np.asarray(self.by_owner.greatest(self.greatest) * self.loaded <= 1 + SLACK)

    @cached_property
    def governing(self) -> list[Governing]:
        """For each embedment and check, the mode and the load case with the greatest ratio.

        Of modes that tie, a group goes before one anchor of it, then the lower strength, then the
        earlier case. Of load cases that tie, the first is taken.
        """
        ids = list(dict.fromkeys(table.check for table in self.modes))
        of_table = np.array([ids.index(table.check) for table in self.modes], dtype=np.intp)
        # For each mode, a number for its embedment and check.
        check = self.owner * len(ids) + of_table[self.table_of]
        worst = np.zeros(self.batch.count * len(ids))
        np.maximum.at(worst, check, self.greatest)
        is_tied = self.greatest >= worst[check] * (1 - RATIO_TIE)
        tied = np.flatnonzero(is_tied & self.is_reported[self.owner])
        cases = (take(self.ratios, tied) >= self.greatest[tied] * (1 - RATIO_TIE)).argmax(axis=0)
        is_part = self.flags(lambda table: not table.counts_for_ductility)[tied]
        ranking = np.lexsort((cases, self.nominal[cases, tied].round(3), is_part, check[tied]))
        chosen = ranking[distinct(check[tied][ranking]).first]
        positions, cases = tied[chosen], cases[chosen]
        governing = []
        numbers = self.table_of[positions]
        for number in sorted(set(numbers.tolist())):
            [its] = (numbers == number).nonzero()
            at = positions[its]
            governing.append(Governing(self.modes[number], self.row_of[at], cases[its], at))
        return governing

    def checks(self) -> list[list[Check]]:
        """For each embedment, the worst mode of each kind as a `Check`."""
        checks: list[list[Check]] = [[] for _ in range(self.batch.count)]
        for governing in self.governing:
            owners = self.owner[governing.positions].tolist()
            for owner, check in zip(owners, self._checks(governing), strict=True):
                checks[owner].append(check)
        return checks

    def _checks(self, governing: Governing) -> list[Check]:
        """Some modes, each in one load case, with the working carried on to the ratio (D.4.1.1)."""
        table, rows, cases, positions = governing
        calc = self._worked_to_ratio(governing)
        count = len(rows)
        nothing = [None] * count
        columns: dict[str, Sequence[Any]] = {
            "id": [table.check] * count,
            "clause": [self.batch.edition.clause(table.clause or table.check)] * count,
            "ok": [True] * count,
            "case": nothing,
            "nominal": calc[table.symbol].tolist(),
            "design": calc[f"{table.symbol[0]}_design"].tolist(),
            "demand": nothing,
            "ratio": nothing,
            "dimension": [dimension_of(table.symbol)] * count,
            "working": calc.workings(),
            "note": table.notes_at(rows),
            "place": table.places.at(rows) if table.places else nothing,
            "case_position": nothing,
        }
        if self.batch.rules.has_loads:
            ratios = calc["r"]
            columns["demand"] = (self.demand[cases, positions] * self.loaded).tolist()
            columns["ratio"] = ratios.tolist()
            columns["ok"] = (ratios <= 1 + SLACK).tolist()
        if self.loaded:
            names = self.loading.case_names
            pairs = zip(self.owner[positions].tolist(), cases.tolist(), strict=True)
            columns["case"] = [names[owner][case] for owner, case in pairs]
            columns["case_position"] = cases.tolist()
        return records_of(Check, columns)

    def _worked_to_ratio(self, governing: Governing) -> CalculationTable:
        """Adds phi, the seismic factor and the penalty, then the design strength and the ratio."""
        table, rows, cases, positions = governing
        owner = self.owner[positions]
        calc = table.calc.take(rows, cases)
        phi_clause = table.clause or table.check
        if table.material in _IN_PHI_TABLE:
            phi_clause = f"phi_{self.batch.rules.load_factors}"
        calc.cite("phi", in_each_row(table.phi, len(table))[rows], phi_clause, _PHI_REMARK)

        is_reduced = np.ones(len(rows), dtype=bool)
        if self.loading.earthquake_cases is not None:
            is_reduced = self.loading.earthquake_cases[cases, owner]
        k_seismic = self._seismic_factor(table)
        seismic = is_reduced & (k_seismic < 1)
        penalised = is_reduced & (self.penalty[owner] < 1)
        calc.cite("k_seismic", k_seismic, "seismic", "earthquake", where=seismic)
        calc.cite("k_penalty", self.penalty[owner], "penalty", "not ductile", where=penalised)
        for options in set(zip(seismic.tolist(), penalised.tolist(), strict=True)):
            formulas = design_formulas(table.symbol, table.added_symbol, *options)
            calc.run(formulas.design, where=(seismic == options[0]) & (penalised == options[1]))
        if self.batch.rules.has_loads:
            # In a direction that no case loads, the demands were only a pattern.
            calc.give(**{formulas.demand_symbol: self.demand[cases, positions] * self.loaded})
            calc.run(formulas.ratio)
            if not np.isfinite(calc["r"]).all():
                raise ZeroDivisionError("a design strength is nil")
        return calc

    def first_of_check(self, check: str) -> Indices:
        """For each embedment, the position of its first mode of a check; -1 if it has none."""
        return self.by_owner.first(self.flags(lambda table: table.check == check))

    def case_name(self, owner: int, case: int) -> str | None:
        """The name of an embedment's load case; None if the demands are only a pattern."""
        return self.loading.case_names[owner][case] if self.loaded else None

    def mode_at(self, position: int) -> tuple[ModeTable, int]:
        """The table and the row of the mode at a position."""
        return self.modes[self.table_of.item(position)], self.row_of.item(position)
