"""Chooses the elements that are worth meshing, and accounts for the rest."""

from collections import Counter
from collections.abc import Callable, Container
from typing import NamedTuple

from bimcheck.model import Skipped, words

from .elements import ElementIndex
from .overlay_file import OBJECT_TYPES
from .representations import has_solid
from .schema import (
    AGGREGATE_PARTS,
    DESCRIPTION,
    MALFORMED,
    MAX_NESTING,
    OBJECT_TYPE,
    PRODUCT_SHAPE,
    Entity,
)

# These cannot hold an anchor or be its concrete, and are not meshed unless their names say so.
_UNRELATED_CLASSES = (
    "IfcDistributionElement",
    "IfcFurnishingElement",
    "IfcDoor",
    "IfcWindow",
    "IfcCovering",
    "IfcTransportElement",
    "IfcGeographicElement",
    "IfcReinforcingElement",
)
# These are read by their centre lines, unless they are taken for anchors.
_REBAR_CLASSES = ("IfcReinforcingBar", "IfcReinforcingMesh")
_ANCHORING = "| ANCHORING"
_IMMATERIAL_CLASSES = ("IfcFeatureElement", "IfcVirtualElement")
# Meant for welds and glue, but studs turn up in it too.
_WELD_CLASS = "IfcFastener"
_PROXY_CLASS = "IfcBuildingElementProxy"

NEITHER_STEEL_NOR_CONCRETE = "neither steel nor concrete"
_IGNORED = "left out by the project file"


class InventoryKey(NamedTuple):
    """A line of `bimcheck inspect`: a class or a material, and what it was taken for."""

    what: str
    taken_for: str


# The markers and zones of a `results.ifc` that was zipped, saved again or merged into a model.
RESULTS_OF_AN_AUDIT = InventoryKey(_PROXY_CLASS, "the results of an audit")


class Selection:
    """Sorts a file's elements into those to mesh, and those that are only counted or listed."""

    def __init__(
        self,
        elements: ElementIndex,
        spoilt: Container[int],
        still_working: Callable[[], None],
    ) -> None:
        self._elements = elements
        # By STEP id.
        self.to_mesh: dict[int, Entity] = {}
        # The STEP ids of the bars and meshes.
        self.rebars: list[int] = []
        # Those of them whose names mention anchors.
        self.possible_anchors: list[int] = []
        # The Representation of each element, by STEP id.
        self.shapes: dict[int, Entity | None] = {}
        self.skipped: list[Skipped] = []
        self.inventory: Counter[InventoryKey] = Counter()
        # STEP ids of elements that may be welds. Only the rods in them are kept.
        self.possible_welds: set[int] = set()
        # The elements that could not even be sorted, each with its error.
        self.malformed: list[tuple[Entity, Exception]] = []
        entities = elements.entities.values()
        categories = elements.categories.values()
        examples = dict(zip(categories, entities, strict=True))
        immaterial = _classes_under(_IMMATERIAL_CLASSES, examples)
        unrelated = _classes_under(_UNRELATED_CLASSES, examples)
        still_working()
        for entity, key, category in zip(entities, elements.entities, categories, strict=True):
            if category in immaterial:
                continue
            try:
                if category == _PROXY_CLASS and entity.get_argument(OBJECT_TYPE) in OBJECT_TYPES:
                    self.inventory[RESULTS_OF_AN_AUDIT] += 1
                    continue
                shape = self.shapes[key] = entity.get_argument(PRODUCT_SHAPE)
                if category in _REBAR_CLASSES and self._add_rebar(entity, key):
                    continue
                if shape is None and key not in spoilt:
                    self.note_unmeshed(entity)
                else:
                    self._choose(entity, key, category, category in unrelated)
            except MALFORMED as error:
                self.malformed.append((entity, error))

    def note_unmeshed(self, entity: Entity) -> None:
        """Lists an element as skipped if it is an anchor that is only a name, line or symbol."""
        role = self._elements.role(entity)
        is_anchor = role == "anchor" or (not role and self._is_named_as_anchor(entity))
        if is_anchor and not _has_solid_in_any_part(entity):
            self._skip(entity, "named as an anchor, but it has no solid shape to measure")

    def _add_rebar(self, entity: Entity, key: int) -> bool:
        """Takes a bar or a mesh for reinforcement, unless it is classified or called an anchor."""
        if self._elements.role(entity):
            return False
        names = self._elements.names_of(entity)
        has_shape = self.shapes[key] is not None
        if words.says(words.ANCHOR, names):
            if not _only_serves_anchors(names, entity[DESCRIPTION] or ""):
                return False
            if has_shape:
                self.possible_anchors.append(key)
        if has_shape or not entity.IsDecomposedBy:
            self.rebars.append(key)
        return True

    def _choose(self, entity: Entity, key: int, category: str, is_unrelated: bool) -> None:
        role = self._elements.role(entity)
        if role == "ignore":
            self._ignore(entity, category)
            return
        if role:
            self.to_mesh[key] = entity
            return
        if category == _WELD_CLASS and self._may_be_weld(entity):
            self.possible_welds.add(key)
            is_unrelated = words.says(words.WELD_OR_GLUE, self._elements.names_of(entity))
        reason = self._reason_not_to_mesh(key, category, is_unrelated)
        if reason and not self._is_named_as_anchor(entity):
            self.inventory[reason] += 1
        else:
            self.to_mesh[key] = entity

    def _ignore(self, entity: Entity, category: str) -> None:
        self.inventory[InventoryKey(category, _IGNORED)] += 1
        if "Fastener" in category or self._is_named_as_anchor(entity):
            self._skip(entity, _IGNORED)

    def _reason_not_to_mesh(
        self, key: int, category: str, is_unrelated: bool
    ) -> InventoryKey | None:
        if is_unrelated:
            return InventoryKey(category, "not meshed, by its class")
        material_set = self._elements.materials.materials_of(key)
        if material_set.is_other:
            return InventoryKey(" | ".join(material_set.names), NEITHER_STEEL_NOR_CONCRETE)
        return None

    def _may_be_weld(self, entity: Entity) -> bool:
        names = self._elements.names_of(entity)
        return not words.says(words.ANCHOR, names) and not words.says(words.BOLT_PART, names)

    def _is_named_as_anchor(self, entity: Entity) -> bool:
        return words.says(words.ANCHOR, self._elements.names_of(entity))

    def _skip(self, entity: Entity, reason: str) -> None:
        self.skipped.append(Skipped.of(self._elements.info(entity).element, reason))


def _only_serves_anchors(names: str, description: str) -> bool:
    """Whether a bar whose names mention anchors is called reinforcement all the same."""
    # The PredefinedType alone makes no anchor of what is called reinforcement.
    names = names.replace(_ANCHORING, "")
    if words.is_bar_for_anchors(names):
        return True
    called = f"{names} | {description}"
    return words.says(words.REINFORCEMENT, called) and not words.says(words.ANCHOR, called)


def _classes_under(parents: tuple[str, ...], examples: dict[str, Entity]) -> set[str]:
    """Those of some classes, each given with an entity of it, that are kinds of any parent."""
    return {name for name, entity in examples.items() if any(map(entity.is_a, parents))}


def _has_solid_in_any_part(entity: Entity, depth: int = 0) -> bool:
    if has_solid(entity):
        return True
    if depth >= MAX_NESTING:
        return False
    for relation in entity.IsDecomposedBy:
        for part in relation[AGGREGATE_PARTS] or ():
            if part.is_a("IfcProduct") and _has_solid_in_any_part(part, depth + 1):
                return True
    return False
