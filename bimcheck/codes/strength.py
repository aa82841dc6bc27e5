"""Design strengths and load ratios of a set of modes (D.4.1), and the checks that report them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bimcheck.codes.calculation import Formula, dimension_of
from bimcheck.codes.check import SLACK, Check
from bimcheck.codes.edition import Direction
from bimcheck.codes.groups import as_rows
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.model import Array

# Ratios that differ by less than this are equal, and the lower strength is reported.
_TIE = 1e-7
_AREAS = ("A_Nc", "A_Vc")


def seismic_factor(subject: Subject, direction: Direction | None, material: str) -> float:
    rule = subject.edition.ductility
    return (
        rule.seismic_factor
        if subject.earthquake and (direction, material) in rule.seismic_reduces
        else 1.0
    )


class Strengths:
    """`loaded` is False where the demands are only a pattern by which to find the weakest mode."""

    def __init__(
        self,
        subject: Subject,
        direction: Direction | None,
        modes: Sequence[Mode],
        names: Sequence[str],
        loaded: bool,
        penalty: float = 1.0,
    ) -> None:
        self.subject, self.direction, self.names = subject, direction, names
        self.modes, self.loaded, self.penalty = modes, loaded, penalty
        self.demand = np.array([mode.demand for mode in modes]).reshape(len(modes), len(names))
        self.nominal = as_rows([mode.nominal for mode in modes], len(names))
        factors = np.array(
            [mode.phi * seismic_factor(subject, direction, mode.material) for mode in modes]
        )
        self.design = self.nominal * factors[:, None]
        for index, mode in enumerate(modes):
            if mode.extra:
                self.design[index] += mode.calc[mode.extra]
        self.design *= penalty
        self.ratios = self.demand / np.maximum(self.design, 1e-6)

    @cached_property
    def by_case(self) -> Array:
        """The greatest ratio of the whole load in each load case."""
        ratios = self.ratios
        if not all(whole := [mode.whole_load for mode in self.modes]):
            ratios = ratios[whole]
        return np.asarray(ratios.max(axis=0, initial=0.0) * self.loaded)

    @property
    def hold(self) -> bool:
        return not self.loaded or bool(self.ratios.max(initial=0.0) <= 1 + SLACK)

    def checks(self, has_loads: bool) -> list[Check]:
        if not self.modes:
            return []
        worst = self.ratios.max(axis=1).tolist()
        cases = (
            (self.ratios >= self.ratios.max(axis=1, keepdims=True) * (1 - _TIE))
            .argmax(axis=1)
            .tolist()
        )
        governing: dict[str, int] = {}
        for index, mode in enumerate(self.modes):
            best = governing.setdefault(mode.check, index)
            if worst[index] > worst[best] * (1 + _TIE) or (
                worst[index] >= worst[best] * (1 - _TIE) and self._breaks_tie(index, best, cases)
            ):
                governing[mode.check] = index
        return [self._check(index, cases[index], has_loads) for index in governing.values()]

    def _breaks_tie(self, index: int, best: int, cases: list[int]) -> bool:
        """Of equal ratios, the group's is reported before one anchor's, then the lower strength."""
        a, b = (
            (not self.modes[i].brittle, round(self.nominal.item(i, cases[i]), 3), cases[i])
            for i in (index, best)
        )
        return a < b

    def _check(self, index: int, case: int, has_loads: bool) -> Check:
        subject, mode = self.subject, self.modes[index]
        calc, letter = mode.calc.in_case(case), mode.symbol[0]
        for area in _AREAS:
            if f"{area}_alone" in calc and mode.symbol in ("N_cb", "N_cbg", "V_cb", "V_cbg"):
                alone = f"{mode.symbol} * {area}_alone / {area}"
                calc.run(
                    Formula(f"{mode.symbol}_alone", alone, mode.check, "without the neighbour")
                )
        phi_clause = f"phi_{subject.load_factors}"
        calc.cite(
            "phi",
            mode.phi,
            phi_clause
            if mode.material in ("steel", "concrete", "adhesive")
            else mode.clause or mode.check,
            "strength reduction",
        )
        expression = f"phi * {mode.symbol}"
        if (factor := seismic_factor(subject, self.direction, mode.material)) < 1:
            calc.cite("k_seismic", factor, "seismic", "earthquake")
            expression = f"k_seismic * {expression}"
        if mode.extra:
            expression = f"({expression} + {mode.extra})"
        if self.penalty < 1:
            calc.cite("k_penalty", self.penalty, "penalty", "not ductile")
            expression = f"k_penalty * {expression}"
        design = calc.run(Formula(f"{letter}_design", expression, "strength"))
        demand = float(self.demand[index, case]) * self.loaded if has_loads else None
        ratio = None
        if demand is not None:
            calc.give(**{f"{letter}_demand": demand})
            ratio = calc.run(Formula("r", f"{letter}_demand / {letter}_design", "strength"))
        return Check(
            mode.check,
            subject.edition.clause(mode.clause or mode.check),
            ratio is None or ratio <= 1 + SLACK,
            self.names[case] if self.loaded else None,
            calc[mode.symbol],
            design,
            demand,
            ratio,
            dimension_of(mode.symbol),
            calc.working(),
            mode.note,
            mode.place,
        )
