"""Opens an IFC file, and finds the damage that would misplace geometry or stall the kernel."""

import re
from pathlib import Path
from typing import NamedTuple

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

from bimcheck.errors import InputError

from .damage import Damage, missing_geometry, spoilt_elements
from .georeference import has_moved_origin
from .grids import restate_grid_placements
from .local_placements import LocalPlacements
from .mapped_items import MappedItems
from .read_only import read_only_entities
from .schema import (
    ITEMS,
    MAPPED_REPRESENTATION,
    MAPPING_SOURCE,
    MAX_NESTING,
    Entity,
    File,
)
from .step_text import EXPORT_AGAIN, StepText, read_step_text

# Mapped items multiply as they nest, so a small file can ask for an endless mesh.
_MAX_MAPPED_ITEMS = 1_000_000
# Placements chain through site, building, storey and assemblies, so they get more room.
_MAX_PLACEMENT_NESTING = 4 * MAX_NESTING
_PARSED = ifcopenshell_wrapper.file_open_status.SUCCESS
# An error in the parser's log, after its bracketed code and time, which would differ between runs.
_LOGGED_ERROR = re.compile(r"^\[error\] ?(?:\[[^]\n]*\] )*([^\r\n]*)", re.I | re.M)
_LOGGED_REPEAT = re.compile(r"Overwriting instance with name #(\d+)")
_ENTRY = re.compile(r"#(\d+)\s*=((?:[^;']|'[^']*')*+);")


class OpenModel(NamedTuple):
    """A parsed file, with what is wrong in it."""

    file: File
    warnings: list[str]
    # What is wrong with each element that must not be meshed, by STEP id.
    spoilt: dict[int, str]
    # The STEP ids of the faulty entities that spoil them.
    damaged: set[int]
    # True if some entries could not be parsed, so that elements may be missing.
    has_parse_errors: bool
    placements: LocalPlacements
    mapped: MappedItems


class _Expansion(NamedTuple):
    """How many items a representation shows, and how deeply its mapped items nest."""

    items: int
    depth: int


def open_model(path: Path) -> OpenModel:
    """Parses a file. Raises InputError for damage that is not confined to some elements."""
    step = read_step_text(path)
    file = _parsed(path, step)
    log = ifcopenshell.get_log()
    errors = _LOGGED_ERROR.findall(log)
    if file.good().value() != _PARSED:
        reason = errors[0] if errors else "bad syntax"
        raise InputError(path, f"the file cannot be parsed ({reason})", EXPORT_AGAIN)
    _refuse_repeated_ids(path, step.text, file, log)
    damages = [Damage(file.by_id(id_), "has a NaN or infinite number") for id_ in step.non_finite]
    with read_only_entities():
        placements = LocalPlacements(file)
        mapped = MappedItems(file)
        damages += missing_geometry(file, placements, mapped, log)
    # Grid placements are traced as the file has them, before they are restated.
    spoilt = spoilt_elements(path, file, damages)
    if file.by_type("IfcGridPlacement"):
        unlocated = [Damage(each, "cannot be located") for each in restate_grid_placements(file)]
        spoilt = spoilt_elements(path, file, unlocated) | spoilt
        damages += unlocated
        placements = LocalPlacements(file)
    with read_only_entities():
        _refuse_runaway_maps(path, file, len(mapped.sources))
    _refuse_circular_placements(path, placements.parents)
    return OpenModel(
        file=file,
        warnings=_warnings(path, file, errors),
        spoilt=spoilt,
        damaged={damage.entity.id() for damage in damages},
        has_parse_errors=bool(errors),
        placements=placements,
        mapped=mapped,
    )


def _parsed(path: Path, step: StepText) -> File:
    """The file as ifcopenshell parses it, with only this file's messages in the log."""
    # The parser is a third quicker on a file than on a text, but may not find one by any name.
    if step.is_verbatim and str(path).isascii():
        ifcopenshell.get_log()  # Reading the log empties it.
        file = ifcopenshell_wrapper.open(str(path))
        if file.good().value() == _PARSED:
            return file
    ifcopenshell.get_log()
    return ifcopenshell.file.from_string(step.text)


def _refuse_repeated_ids(path: Path, text: str, file: File, log: str) -> None:
    """Refuses a STEP id that is given to unlike entries, of which the parser would lose one.

    An element that is written twice is refused too, since one of the two loses its shape.
    """
    repeated = set(_LOGGED_REPEAT.findall(log))
    if not repeated:
        return
    firsts: dict[str, str] = {}
    for key, entry in (found.groups() for found in _ENTRY.finditer(text)):
        if key not in repeated:
            continue
        if firsts.setdefault(key, entry) != entry or file.by_id(int(key)).is_a("IfcElement"):
            raise InputError(path, "two entries have this number", EXPORT_AGAIN, f"#{key}")


def _warnings(path: Path, file: File, errors: list[str]) -> list[str]:
    warnings = []
    if errors:
        warnings.append(
            f"{path} has {len(errors)} damaged entries, so elements or properties may be "
            f"missing. The first: {errors[0]}."
        )
    if has_moved_origin(file):
        warnings.append(
            f"{path} has a WorldCoordinateSystem that is moved or turned. Programs disagree on "
            "whether it moves the elements, so check that this file lines up with the others."
        )
    return warnings


def _refuse_runaway_maps(path: Path, file: File, item_count: int) -> None:
    """Refuses mapped items that are circular, nest too deeply or expand to too many items."""
    known: dict[int, _Expansion] = {}

    def expand(representation: Entity, level: int) -> _Expansion:
        key = representation.id()
        if level + known.get(key, _Expansion(0, 0)).depth > MAX_NESTING:
            problem = f"mapped items are circular, or nested more than {MAX_NESTING} deep"
            raise InputError(path, problem, EXPORT_AGAIN, f"#{key}")
        if key in known:
            return known[key]
        items = representation[ITEMS] or ()
        inner = [expand(each, level + 1) for each in map(_mapped_representation, items) if each]
        # An empty map counts as an item, since it too takes time to visit.
        count = len(items) - len(inner) + sum(max(each.items, 1) for each in inner)
        if count > _MAX_MAPPED_ITEMS:
            problem = f"one shape expands to more than {_MAX_MAPPED_ITEMS:,} items"
            raise InputError(path, problem, EXPORT_AGAIN, f"#{key}")
        known[key] = _Expansion(count, max((each.depth + 1 for each in inner), default=0))
        return known[key]

    sources = (source[MAPPED_REPRESENTATION] for source in file.by_type("IfcRepresentationMap"))
    largest = max((expand(each, level=1).items for each in sources if each), default=0)
    # An element's own shape may use many maps. Most files have too few for that to matter.
    if largest * item_count > _MAX_MAPPED_ITEMS:
        for representation in file.by_type("IfcShapeRepresentation"):
            expand(representation, level=0)


def _mapped_representation(item: Entity) -> Entity | None:
    source = item.is_a("IfcMappedItem") and item[MAPPING_SOURCE]
    return source[MAPPED_REPRESENTATION] if source else None


def _refuse_circular_placements(path: Path, parents: dict[int, int]) -> None:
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
