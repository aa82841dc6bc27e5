"""Opens an IFC file, and refuses damage that would misplace geometry or stall the kernel."""

import re
from pathlib import Path

import ifcopenshell

from bimcheck.errors import InputError

from .schema import (
    ITEMS,
    MAPPED_REPRESENTATION,
    MAPPING_SOURCE,
    MAX_NESTING,
    PARENT_PLACEMENT,
    PLACEMENT,
    VOIDED_ELEMENT,
    Entity,
    File,
)
from .step_text import EXPORT_AGAIN, read_step_text

# Mapped items multiply as they nest, so a small file can ask for an endless mesh.
_MAX_MAPPED_ITEMS = 1_000_000
# Placements chain through site, building, storey and assemblies, so they get more room.
_MAX_PLACEMENT_NESTING = 4 * MAX_NESTING

_MISSING_REFERENCE = re.compile(
    r"reference #(\d+) used by instance #(\d+) at attribute index (\d+) not found"
)
# Every reference of these classes places or shapes something.
_GEOMETRY_CLASSES = (
    "IfcRepresentationItem",
    "IfcObjectPlacement",
    "IfcRepresentation",
    "IfcProductRepresentation",
    "IfcRepresentationMap",
    "IfcRepresentationContext",
    "IfcProfileDef",
    "IfcUnitAssignment",
    "IfcNamedUnit",
    "IfcMeasureWithUnit",
    "IfcCoordinateOperation",
    "IfcCoordinateReferenceSystem",
    "IfcMaterialLayerSetUsage",
    "IfcMaterialLayerSet",
)
_PROJECT_CONTEXTS = 7
# In these classes, only the references from this attribute on do.
_FIRST_GEOMETRY_ATTRIBUTE = {
    "IfcProduct": PLACEMENT,
    "IfcProject": _PROJECT_CONTEXTS,
    "IfcRelVoidsElement": VOIDED_ELEMENT,
}


def open_model(path: Path) -> tuple[File, list[str]]:
    """The parsed file, and warnings about damage that does not touch its geometry."""
    text = read_step_text(path)
    ifcopenshell.get_log()  # Reading the log empties it of earlier files' messages.
    file = ifcopenshell.file.from_string(text)
    log = ifcopenshell.get_log()
    errors = [
        line.split("] ", 2)[-1] for line in log.splitlines() if line.lower().startswith("[error]")
    ]
    parse_status = file.good().value()
    if parse_status != 0:
        reason = errors[0] if errors else "bad syntax"
        raise InputError(path, f"the file cannot be parsed ({reason})", EXPORT_AGAIN)
    _refuse_missing_geometry(path, file, log)
    _refuse_runaway_maps(path, file)
    _refuse_circular_placements(path, file)
    if not errors:
        return file, []
    warning = (
        f"{path} has {len(errors)} damaged entries, so elements or properties may be "
        f"missing. The first: {errors[0]}."
    )
    return file, [warning]


def _refuse_missing_geometry(path: Path, file: File, log: str) -> None:
    for missing_id, owner_id, attribute in _MISSING_REFERENCE.findall(log):
        owner = file.by_id(int(owner_id))
        if _affects_geometry(owner, int(attribute)):
            problem = (
                f"this {owner.is_a()} refers to #{missing_id}, which is missing, so geometry would "
                "be misplaced"
            )
            raise InputError(path, problem, EXPORT_AGAIN, f"#{owner_id}")


def _affects_geometry(owner: Entity, attribute: int) -> bool:
    if owner.is_a("IfcStyledItem"):
        return False
    if any(map(owner.is_a, _GEOMETRY_CLASSES)):
        return True
    return any(
        owner.is_a(name) and attribute >= at for name, at in _FIRST_GEOMETRY_ATTRIBUTE.items()
    )


def _refuse_runaway_maps(path: Path, file: File) -> None:
    """Refuses mapped items that are circular, or that expand to too many items."""
    counts: dict[int, int] = {}

    def count_items(source: Entity, depth: int) -> int:
        key = source.id()
        if depth > MAX_NESTING:
            problem = f"mapped items are circular, or nested more than {MAX_NESTING} deep"
            raise InputError(path, problem, EXPORT_AGAIN, f"#{key}")
        if key in counts:
            return counts[key]
        representation = source[MAPPED_REPRESENTATION]
        count = 0
        for item in (representation and representation[ITEMS]) or ():
            if item.is_a("IfcMappedItem"):
                count += count_items(item[MAPPING_SOURCE], depth + 1)
            else:
                count += 1
        if count > _MAX_MAPPED_ITEMS:
            problem = f"one shape expands to more than {_MAX_MAPPED_ITEMS:,} items"
            raise InputError(path, problem, EXPORT_AGAIN, f"#{key}")
        counts[key] = count
        return count

    for source in file.by_type("IfcRepresentationMap"):
        count_items(source, depth=1)


def _refuse_circular_placements(path: Path, file: File) -> None:
    parents = {
        placement.id(): parent.id()
        for placement in file.by_type("IfcLocalPlacement")
        if (parent := placement[PARENT_PLACEMENT])
    }
    for start in set(parents.values()):
        if not _reaches_root(start, parents):
            problem = f"placements are circular, or nested more than {_MAX_PLACEMENT_NESTING} deep"
            raise InputError(path, problem, EXPORT_AGAIN, f"#{start}")


def _reaches_root(placement: int, parents: dict[int, int]) -> bool:
    for _ in range(_MAX_PLACEMENT_NESTING):
        placement = parents.get(placement, 0)
        if not placement:
            return True
    return False
