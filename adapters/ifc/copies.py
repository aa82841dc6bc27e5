"""Finds the elements whose shape is a copy of another's, so that the kernel meshes only one.

A copy shows the same representation map as its original, an extrusion that is written alike, or a
faceted solid with the same faces in another place. It also agrees in all else that the kernel
reads: class, context, style and material. An element with openings, or with anything unusual about
it, is never a copy.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from bimcheck.model import Vector
from bimcheck.model.columns import batches_of, tuples_of
from bimcheck.model.vectors import minus

from .bulk import attributes_of, ids_of, only_of_class, sole_members
from .extrusions import EXTRUSION, Extrusions
from .faceted import read_faceted
from .local_placements import LocalPlacements
from .mapped_items import MappedItems
from .placement import Matrix, about_origin
from .project_units import MM_PER_METRE
from .relations import Relations
from .schema import (
    AGGREGATE_PARTS,
    CONTEXT,
    IDENTIFIER,
    ITEMS,
    MALFORMED,
    MAPPING_TARGET,
    PLACEMENT,
    REPRESENTATION_TYPE,
    REPRESENTATIONS,
    STYLED_ITEM,
    STYLES,
    VOIDED_ELEMENT,
    Entity,
    File,
)

_NO_OFFSET: Vector = (0.0, 0.0, 0.0)


# What is equal for items that differ only in place, and the point that tells the place, in mm.
_Geometry = tuple[Hashable, Vector]
# The STEP ids of an element and of its body, item and placement, and the point of its geometry.
_Found = tuple[int, int, int, int, Vector]


class CopyGroup(NamedTuple):
    """The elements that show one shape, as columns. The first is the original."""

    # The STEP ids of each element, of its representation, and of the one item in that.
    ids: tuple[int, ...]
    body_ids: tuple[int, ...]
    item_ids: tuple[int, ...]
    # From the coordinates of the original's shape to the model's.
    matrices: list[Matrix]


class Links(NamedTuple):
    """The references between a file's entities that have been read already."""

    relations: Relations
    placements: LocalPlacements
    mapped: MappedItems
    # The class and the Representation of each element, by STEP id.
    categories: Mapping[int, str]
    shapes: Mapping[int, Entity | None]


def find_copies(
    file: File,
    entities: Mapping[int, Entity],
    links: Links,
    metres: float,
    still_working: Callable[[], None],
) -> list[CopyGroup]:
    """The groups of two or more among some elements, given by STEP id, that show one shape."""
    if file.by_type("IfcPresentationLayerWithStyle"):
        return []
    try:
        finder = _CopyFinder(file, links, metres, still_working)
        for ids in batches_of(entities):
            still_working()
            finder.add(ids, list(map(entities.__getitem__, ids)))
        return finder.groups(links.placements)
    except MALFORMED:
        return []


class _CopyFinder:
    """Sorts elements by all that their meshes depend on."""

    def __init__(
        self, file: File, links: Links, metres: float, still_working: Callable[[], None]
    ) -> None:
        self._relations = links.relations
        self._sources = links.mapped.sources
        self._categories = links.categories
        self._shapes = links.shapes
        self._metres = metres
        self._still_working = still_working
        self._left_to_kernel = _with_openings(file) | links.relations.with_several_materials
        self._styles: dict[int, tuple[int, ...]] = {}
        self._has_styled_faces = False
        for styled in file.by_type("IfcStyledItem"):
            if item := styled[STYLED_ITEM]:
                styles = _style_ids(styled)
                self._styles[item.id()] = self._styles.get(item.id(), ()) + styles
                self._has_styled_faces |= item.is_a("IfcTopologicalRepresentationItem")
        # Mapping targets that are written alike have one number. It is kept by STEP id too.
        self._target_numbers: dict[Hashable, int] = {}
        self._targets: dict[int, int] = {}
        self._extrusions = Extrusions()
        self._found: dict[Hashable, list[_Found]] = defaultdict(list)

    def add(self, ids: list[int], entities: list[Entity]) -> None:
        """Files each element with its like, unless it is to be no copy."""
        type_ids = ids_of(map(self._relations.types.get, ids))
        bodies = self._sole_bodies(ids, type_ids)
        items = sole_members(attributes_of(bodies, ITEMS))
        item_ids = ids_of(items)
        context_ids = ids_of(attributes_of(bodies, CONTEXT))
        materials = self._relations.materials
        others = zip(
            map(self._categories.__getitem__, ids),
            context_ids,
            attributes_of(bodies, IDENTIFIER),
            attributes_of(bodies, REPRESENTATION_TYPE),
            map(self._styles.get, item_ids),
            ids_of(map(materials.get, ids)),
            ids_of(map(materials.get, type_ids)),
            strict=True,
        )
        placement_ids = ids_of(attributes_of(entities, PLACEMENT))
        rows = zip(ids, ids_of(bodies), item_ids, placement_ids, strict=True)
        geometries = self._geometries(items, item_ids)
        for geometry, context, other, row in zip(
            geometries, context_ids, others, rows, strict=True
        ):
            if geometry and context:
                form, point = geometry
                self._found[form, other].append((*row, point))

    def groups(self, placements: LocalPlacements) -> list[CopyGroup]:
        """The elements that were added and have a definite place, in groups of two or more."""
        alike = [found for found in self._found.values() if len(found) > 1]
        if not alike:
            return []
        placement_ids = [row[3] for found in alike for row in found]
        table = placements.matrices(placement_ids, self._metres).reshape(-1, 12)
        ends = np.cumsum(list(map(len, alike)))
        groups = []
        for found, matrices in zip(alike, np.split(table, ends[:-1]), strict=True):
            definite = np.flatnonzero(np.isfinite(matrices).all(axis=1))
            if len(definite) > 1:
                placed = list(map(found.__getitem__, definite.tolist()))
                groups.append(_group(placed, tuples_of(matrices[definite])))
        return groups

    def _sole_bodies(self, ids: list[int], type_ids: list[int]) -> list[Entity | None]:
        """The representation of each element that has just one, and is not left to the kernel."""
        left = self._left_to_kernel
        free = [
            None if key in left or type_id in left else self._shapes[key]
            for key, type_id in zip(ids, type_ids, strict=True)
        ]
        shapes = only_of_class(free, "IfcProductDefinitionShape")
        bodies = sole_members(attributes_of(shapes, REPRESENTATIONS))
        return only_of_class(bodies, "IfcShapeRepresentation")

    def _geometries(self, items: list[Entity | None], ids: list[int]) -> list[_Geometry | None]:
        """The geometry of each item; None unless it is mapped, extruded or faceted."""
        source_ids = list(map(self._sources.get, ids))
        mapped = [item if source else None for item, source in zip(items, source_ids, strict=True)]
        targets = self._numbers_of(attributes_of(mapped, MAPPING_TARGET))
        return [
            self._solid(item) if target is None else ((source_id, target), _NO_OFFSET)
            for item, source_id, target in zip(items, source_ids, targets, strict=True)
        ]

    def _solid(self, item: Entity | None) -> _Geometry | None:
        if item is None or self._has_styled_faces:
            return None
        self._still_working()
        try:
            if item.is_a() == EXTRUSION:
                return self._extrusions.number_of(item), _NO_OFFSET
            return read_faceted(item, self._metres * MM_PER_METRE)
        except MALFORMED:
            return None

    def _numbers_of(self, targets: list[Entity]) -> list[int | None]:
        """The number of each mapping target; None for one that is missing."""
        ids = ids_of(targets)
        for key, target in dict(zip(ids, targets, strict=True)).items():
            if key and key not in self._targets:
                written = (target.is_a(), *map(_operator_value, target))
                number = self._target_numbers.setdefault(written, len(self._target_numbers))
                self._targets[key] = number
        return list(map(self._targets.get, ids))


def _group(found: list[_Found], matrices: list[Matrix]) -> CopyGroup:
    """The group of some elements, given the matrices of their own placements."""
    ids, body_ids, item_ids, _, points = zip(*found, strict=True)
    origin = points[0]
    for row, point in enumerate(points):
        if point != origin:
            matrices[row] = about_origin(matrices[row], minus(point, origin))
    return CopyGroup(ids, body_ids, item_ids, matrices)


def _style_ids(styled: Entity) -> tuple[int, ...]:
    """The STEP ids of an item's styles, taken out of any assignments that wrap them."""
    ids = []
    for style in styled[STYLES]:
        is_wrapped = style.is_a() == "IfcPresentationStyleAssignment"
        ids += [each.id() for each in (style.Styles if is_wrapped else [style])]
    return tuple(ids)


def _operator_value(attribute: Any) -> Hashable:
    """One attribute of a transformation operator: a scale, or a point's or direction's numbers."""
    if attribute is None or isinstance(attribute, float):
        return attribute
    return (attribute.is_a(), attribute[0])


def _with_openings(file: File) -> set[int]:
    """The STEP ids of the elements that have openings, and of their parts at any depth."""
    waiting = [relation[VOIDED_ELEMENT] for relation in file.by_type("IfcRelVoidsElement")]
    ids = set()
    while waiting:
        element = waiting.pop()
        if element is not None and element.id() not in ids:
            ids.add(element.id())
            for relation in element.IsDecomposedBy:
                waiting += relation[AGGREGATE_PARTS] or ()
    return ids
