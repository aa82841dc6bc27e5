"""Figures that the tables, the sheets and the gates all read off a record in the same way."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from bimcheck.results.records import AnchorRecord, CheckRecord, LoadRecord
from bimcheck.units import REPORT_UNITS, UnitSystem

_LENGTH_UNITS = ("in", "mm")
# A component below this share of a load's greatest is left over from turning its axes.
_ROUNDING = 1e-9


def compares_lengths(check: CheckRecord) -> bool:
    """Whether it is a detailing check, which holds a length provided against one required."""
    # The check may be a baseline's, which need not give a unit.
    return check.get("unit") in _LENGTH_UNITS


def capacity_and_demand(check: CheckRecord) -> tuple[float | None, float | None]:
    """The two figures that a check compares, in its own unit; None for one that it lacks.

    They are the design strength and the load, but for detailing the lengths provided and
    required, and for ductility the strengths of the concrete and of the steel.
    """
    if compares_lengths(check):
        values = check["values"]
        provided, required = _length_symbols(tuple(values))
        return values.get(provided), values.get(required)
    if check["id"].startswith("ductility."):
        values = check["values"]
        return check["design"], values.get("N_steel", values.get("V_steel"))
    return check["design"], check["demand"]


@lru_cache(maxsize=1024)
def _length_symbols(symbols: tuple[str, ...]) -> tuple[str, str]:
    """The symbols of the length provided and of that required; empty for one that is lacking."""
    provided = (symbol for symbol in symbols if symbol.endswith("_provided"))
    required = (symbol for symbol in symbols if symbol.endswith("_required"))
    return next(provided, ""), next(required, "")


def smallest(anchors: Iterable[AnchorRecord], size: Literal["diameter", "hef"]) -> float | None:
    """The smallest diameter or depth among the anchors; None if none has one."""
    values = [value for anchor in anchors if (value := anchor[size]) is not None]
    return min(values) if values else None


def units_with_length(label: str) -> UnitSystem:
    """The units of the results whose lengths have this label."""
    return next(units for units in REPORT_UNITS.values() if units.labels["length"] == label)


def in_moment_unit(moment: float, units: UnitSystem) -> float:
    """A record's force times length, in the unit that people read moments in, such as kN-m."""
    return moment * units.sizes["force"] * units.sizes["length"] / units.sizes["moment"]


def load_titles(units: UnitSystem) -> tuple[str, ...]:
    """The titles of an applied load's components, such as "Mx (kN-m)"."""
    forces = (f"{name} ({units.labels['force']})" for name in ("N", "Vx", "Vy"))
    moments = (f"{name} ({units.labels['moment']})" for name in ("Mx", "My", "T"))
    return (*forces, *moments)


def load_figures(load: LoadRecord, units: UnitSystem) -> list[float]:
    """An applied load for people to read, in the order of `load_titles`."""
    components = [load["N"], load["Vx"], load["Vy"]]
    components += [in_moment_unit(each, units) for each in (load["Mx"], load["My"], load["T"])]
    least = _ROUNDING * max(map(abs, components))
    return [value if abs(value) > least else 0.0 for value in components]


def load_components(load: LoadRecord, units: UnitSystem) -> dict[str, float]:
    """`load_figures` by their titles."""
    return dict(zip(load_titles(units), load_figures(load, units), strict=True))
