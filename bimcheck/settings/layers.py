"""Precedence: override, model property, measured, project default, then assumed."""

from collections.abc import Iterable, Mapping
from typing import get_args

from bimcheck.model import Element, Origin, Value
from bimcheck.settings.project import Project

Values = dict[str, Value]
# The source of a value that a remedy or `size` is trying out.
TRIAL = "a trial"
STRENGTHS = ("fya", "futa")
_RANK = {origin: rank for rank, origin in enumerate(get_args(Origin))}


def outranks(a: Value | None, b: Value | None) -> bool:
    return a is not None and (b is None or _RANK[a.origin] < _RANK[b.origin])


def combine(*layers: Mapping[str, Value]) -> Values:
    """Each key's value of highest rank; within a rank, the earliest layer's."""
    values: Values = {}
    for layer in layers:
        # A steel that an earlier layer names brings its own strengths.
        steel = values.get("steel")
        for key, value in layer.items():
            if outranks(value, values.get(key)) and (
                key not in STRENGTHS or outranks(value, steel)
            ):
                values[key] = value
    return values


def with_assemblies(elements: Iterable[Element]) -> list[Element]:
    """The elements, then their assemblies, then those assemblies' assemblies."""
    found = list(dict.fromkeys(elements))
    for element in found:
        if element.assembly and element.assembly not in found:
            found.append(element.assembly)
    return found


def stated(elements: Iterable[Element]) -> Values:
    """What the elements and their assemblies state; a part speaks before its assembly."""
    return combine(*(each.settings for each in with_assemblies(elements) if each.settings))


def defaults_of(project: Project) -> Values:
    given = project.defaults.given()
    return {key: Value(value, "default", "[defaults]") for key, value in given.items()}


def matching_overrides(project: Project, names: Mapping[str, tuple[str, ...]]) -> tuple[int, ...]:
    return tuple(i for i, override in enumerate(project.override) if override.match.matches(names))


def overrides_of(project: Project, matching: Iterable[int]) -> Values:
    values: Values = {}
    for index in matching:
        given = project.override[index].given()
        source = f"[[override]] {given.pop('match')}"
        # A later override that names a steel replaces an earlier one's figures too.
        if "steel" in given:
            values = {k: v for k, v in values.items() if k not in ("fya", "futa", "ductile_steel")}
        values |= {key: Value(value, "override", source) for key, value in given.items()}
    return values
