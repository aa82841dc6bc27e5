"""Chooses the elements that are worth meshing, and accounts for the rest."""

from collections import Counter
from collections.abc import Callable

from bimcheck.model import Skipped, words

from . import kernel
from .concrete import substance_of
from .elements import Register
from .source import DEEPEST_NESTING, Entity, File

# These cannot hold an anchor or be its concrete, and are not meshed unless their names say so.
_UNRELATED = (
    *("IfcDistributionElement", "IfcFurnishingElement", "IfcDoor", "IfcWindow", "IfcCovering"),
    *("IfcTransportElement", "IfcGeographicElement", "IfcReinforcingElement"),
)
_NOT_THINGS = ("IfcFeatureElement", "IfcVirtualElement")
# Meant for welds and glue, but studs turn up in it too.
_WELDS = "IfcFastener"


def _has_shape(entity: Entity, depth: int = 0) -> bool:
    """Whether an element, or any of its parts, has a solid."""
    parts = (part for relation in entity.IsDecomposedBy for part in relation[5] or ())
    return kernel.has_solid(entity) or (
        depth < DEEPEST_NESTING
        and any(part.is_a("IfcProduct") and _has_shape(part, depth + 1) for part in parts)
    )


class Selection:
    def __init__(self, model: File, register: Register, still_working: Callable[[], None]) -> None:
        self.register = register
        self.wanted: list[Entity] = []
        self.skipped: list[Skipped] = []
        self.inventory: Counter[tuple[str, str]] = Counter()
        # The ids of what may be welds, of which only rods are kept.
        self.rods_only: set[int] = set()
        classes: dict[str, str] = {}
        for entity in model.by_type("IfcElement"):
            name = entity.is_a()
            if name not in classes:
                unrelated = "unrelated" if any(map(entity.is_a, _UNRELATED)) else ""
                classes[name] = "no thing" if any(map(entity.is_a, _NOT_THINGS)) else unrelated
                still_working()
            if classes[name] == "no thing":
                continue
            if entity[6] is None:
                self.without_solid(entity)
            else:
                self._choose(entity, name, bool(classes[name]))

    def _is_named(self, entity: Entity) -> bool:
        return words.says(words.ANCHOR, self.register.titles(entity))

    def _skip(self, entity: Entity, reason: str) -> None:
        self.skipped.append(Skipped.of(self.register.describe(entity).element, reason))

    def without_solid(self, entity: Entity) -> None:
        """Lists an anchor that is only a name, a line or a symbol."""
        role = self.register.role(entity)
        if (role == "anchor" or (not role and self._is_named(entity))) and not _has_shape(entity):
            self._skip(entity, "named as an anchor, but it has no solid shape to measure")

    def _choose(self, entity: Entity, category: str, unrelated: bool) -> None:
        role, why = self.register.role(entity), None
        if role == "ignore":
            self.inventory[category, "left out by the project file"] += 1
            if "Fastener" in category or self._is_named(entity):
                self._skip(entity, "left out by the project file")
            return
        if category == _WELDS and not role and not self._is_named(entity):
            titles = self.register.titles(entity)
            if not words.says(words.BOLT_PART, titles):
                unrelated = words.says(words.WELD_OR_GLUE, titles)
                self.rods_only.add(entity.id())
        if unrelated:
            why = category, "not meshed, by its class"
        elif (makeup := self.register.makeup(entity)).materials and all(
            substance_of(m) == "other" and not words.says(words.STEEL, m.name)
            for m in makeup.materials
        ):
            why = " | ".join(makeup.names), "neither steel nor concrete"
        if why and not role and not self._is_named(entity):
            self.inventory[why] += 1
        else:
            self.wanted.append(entity)
