"""Traces damaged geometry to the elements that it spoils, so that the rest can still be read."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bimcheck.errors import InputError

from .local_placements import LocalPlacements
from .mapped_items import MappedItems
from .schema import (
    AGGREGATE_PARTS,
    MAPPED_REPRESENTATION,
    PLACEMENT,
    VOIDED_ELEMENT,
    Entity,
    File,
)
from .step_text import EXPORT_AGAIN

_MISSING_REFERENCE = re.compile(
    r"reference #(\d+) used by instance #(\d+) at attribute index (\d+) not found"
)
# These place or shape only the elements that refer to them.
_LOCAL_CLASSES = (
    "IfcRepresentationItem",
    "IfcObjectPlacement",
    "IfcRepresentation",
    "IfcProductRepresentation",
    "IfcRepresentationMap",
    "IfcProfileDef",
    "IfcGridAxis",
    "IfcVirtualGridIntersection",
)
# What these place or shape cannot be told apart from the rest of the file.
_SHARED_CLASSES = (
    "IfcRepresentationContext",
    "IfcUnitAssignment",
    "IfcNamedUnit",
    "IfcMeasureWithUnit",
    "IfcCoordinateOperation",
    "IfcCoordinateReferenceSystem",
    "IfcMaterialLayerSetUsage",
    "IfcMaterialLayerSet",
)
_PROJECT_CONTEXTS = 7
# In these classes, only the references from this attribute on place or shape something.
_FIRST_GEOMETRY_ATTRIBUTE = {
    "IfcProduct": PLACEMENT,
    "IfcProject": _PROJECT_CONTEXTS,
    "IfcRelVoidsElement": VOIDED_ELEMENT,
}
# Damage that reaches one of these spoils the file.
_FATAL_CLASSES = (*_SHARED_CLASSES, "IfcProject")


class Damage(NamedTuple):
    """A faulty entity. `problem` continues a sentence that names it."""

    entity: Entity
    problem: str


def missing_geometry(
    file: File, placements: LocalPlacements, mapped: MappedItems, log: str
) -> Iterator[Damage]:
    """The entities that lack something which places or shapes them. `log` is the parser's."""
    for missing_id, owner_id, attribute in _MISSING_REFERENCE.findall(log):
        owner = file.by_id(int(owner_id))
        if _affects_geometry(owner, int(attribute)):
            yield Damage(owner, f"refers to #{missing_id}, which is missing")
    for placement in placements.without_axes():
        yield Damage(placement, "has no RelativePlacement")
    for placement in placements.with_false_parent:
        yield Damage(placement, "has a PlacementRelTo that is no placement")
    for item in mapped.without_source:
        yield Damage(item, "has no MappingSource")
    for source in file.by_type("IfcRepresentationMap"):
        if source.get_argument(MAPPED_REPRESENTATION) is None:
            yield Damage(source, "has no MappedRepresentation")


def spoilt_elements(path: Path, file: File, damages: list[Damage]) -> dict[int, str]:
    """What is wrong with each spoilt element, by STEP id. Raises InputError if all are spoilt."""
    spoilt: dict[int, str] = {}
    seen: set[int] = set()
    for damage in damages:
        problem = f"the {damage.entity.is_a()} #{damage.entity.id()} {damage.problem}"
        for entity in _dependants(file, damage.entity, seen):
            if _is_fatal(entity):
                raise InputError(path, f"{problem}, so geometry would be misplaced", EXPORT_AGAIN)
            if entity.is_a("IfcElement"):
                spoilt[entity.id()] = problem
    if spoilt and all(e.id() in spoilt for e in file.by_type("IfcElement") if e.Representation):
        problem = next(iter(spoilt.values()))
        raise InputError(path, f"{problem}, and no element is left to read", EXPORT_AGAIN)
    return spoilt


def _is_fatal(entity: Entity) -> bool:
    """Whether damage that reaches an entity can no longer be traced to particular elements."""
    if entity.is_a("IfcRelVoidsElement"):
        return not entity[VOIDED_ELEMENT]
    return _is_any(entity, _FATAL_CLASSES)


def _dependants(file: File, start: Entity, seen: set[int]) -> Iterator[Entity]:
    """An entity and all that is placed or shaped by it, but for those already `seen`."""
    waiting = [start]
    while waiting:
        entity = waiting.pop()
        if entity is None or entity.id() in seen:
            continue
        seen.add(entity.id())
        yield entity
        if _is_any(entity, _LOCAL_CLASSES):
            waiting += file.get_inverse(entity)
        elif entity.is_a("IfcFeatureElementSubtraction"):
            waiting += entity.VoidsElements
        elif entity.is_a("IfcRelVoidsElement"):
            waiting += _with_parts(entity[VOIDED_ELEMENT])


def _with_parts(host: Entity) -> Iterator[Entity]:
    yield host
    for decomposition in host.IsDecomposedBy:
        yield from decomposition[AGGREGATE_PARTS] or ()


def _is_any(entity: Entity, classes: tuple[str, ...]) -> bool:
    return any(map(entity.is_a, classes))


def _affects_geometry(owner: Entity, attribute: int) -> bool:
    if owner.is_a("IfcStyledItem"):
        return False
    if _is_any(owner, _LOCAL_CLASSES + _SHARED_CLASSES):
        return True
    return any(
        owner.is_a(name) and attribute >= at for name, at in _FIRST_GEOMETRY_ATTRIBUTE.items()
    )
