"""Which value of a setting holds, where several sources give one.

The ranks, highest first: override, model property, measured, project default, built-in default,
assumed.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, get_args

from bimcheck.model import Element, Origin, Value

if TYPE_CHECKING:
    from bimcheck.settings.project import Project

Values = dict[str, Value]
# The source of a value that a remedy or `size` is trying out.
TRIAL = "a trial"
STRENGTHS = ("fya", "futa")
# What a named steel brings with it.
STEEL_FIGURES = (*STRENGTHS, "ductile_steel")
_RANK = {origin: rank for rank, origin in enumerate(get_args(Origin))}


def outranks(value: Value | None, other: Value | None) -> bool:
    """Whether a value is of strictly higher rank than another. None ranks below everything."""
    if value is None:
        return False
    return other is None or _RANK[value.origin] < _RANK[other.origin]


def combine(*layers: Mapping[str, Value]) -> Values:
    """Each key's value of highest rank; within a rank, the earliest layer's."""
    values: Values = {}
    for layer in layers:
        # A steel that an earlier layer names brings its own strengths.
        steel = values.get("steel")
        for key, value in layer.items():
            if key in STRENGTHS and not outranks(value, steel):
                continue
            if outranks(value, values.get(key)):
                values[key] = value
    return values


def with_assemblies(elements: Iterable[Element]) -> list[Element]:
    """The elements, then their assemblies, then those assemblies' assemblies."""
    found = list(dict.fromkeys(elements))
    # The list grows as it is walked.
    for element in found:
        if element.assembly and element.assembly not in found:
            found.append(element.assembly)
    return found


def stated(elements: Iterable[Element]) -> Values:
    """The settings that the elements and their assemblies state. A part wins over its assembly."""
    return combine(*(each.settings for each in with_assemblies(elements) if each.settings))


def defaults_of(project: Project) -> Values:
    """The settings under the project file's [defaults]."""
    given = project.defaults.given()
    return {key: Value(value, "default", "[defaults]") for key, value in given.items()}


def matching_overrides(project: Project, names: Mapping[str, tuple[str, ...]]) -> tuple[int, ...]:
    """The positions of the [[override]] tables that match an embedment's names."""
    numbered = enumerate(project.override)
    return tuple(index for index, override in numbered if override.match.matches(names))


def overrides_of(project: Project, matching: Iterable[int]) -> Values:
    """The settings of the [[override]] tables at the given positions. A later table wins."""
    values: Values = {}
    for index in matching:
        given = project.override[index].given()
        source = f"[[override]] {given.pop('match')}"
        # A later override that names a steel replaces an earlier one's figures too.
        if "steel" in given:
            values = {key: value for key, value in values.items() if key not in STEEL_FIGURES}
        values |= {key: Value(value, "override", source) for key, value in given.items()}
    return values
