"""What an IFC file says about each element: names, materials, properties, assembly and storey.

Each kind of relationship is read once for the whole file. Attributes are taken by position in the
loops over every element, which is three times as fast as by name.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from bimcheck.model import Element, Value, words
from bimcheck.reading.adapter import ReadOptions
from bimcheck.settings.project import role_of

from .measures import Measures
from .properties import Facts, facts_of_material, facts_of_set, merged
from .source import DEEPEST_NESTING, Entity, File

_GLOBAL_ID, _NAME, _DESCRIPTION, _OBJECT_TYPE, _TAG = 0, 2, 3, 4, 7
_ASSEMBLY_PLACE = 8


class Material(NamedTuple):
    name: str
    category: str = ""
    facts: dict[str, Any] | None = None
    # As a layer, in mm.
    thickness: float = 0.0


@dataclass(frozen=True, eq=False)
class Makeup:
    """An element's materials. Layers follow each other along a local axis, in a sense."""

    materials: tuple[Material, ...] = ()
    axis: int | None = None
    sense: int = 1

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(material.name for material in self.materials if material.name))

    @cached_property
    def is_one_piece(self) -> bool:
        """Whether it has no more than one layer."""
        return sum(material.thickness > 1 for material in self.materials) < 2


class Described(NamedTuple):
    element: Element
    makeup: Makeup
    known: dict[str, Any]


_NO_MATERIAL = Makeup()


def _related(relations: list[Entity], many: int, one: int) -> dict[int, Entity]:
    return {
        each.id(): target
        for relation in relations
        if (target := relation[one])
        for each in relation[many] or ()
    }


class Register:
    def __init__(self, model: File, path: Path, measures: Measures, options: ReadOptions) -> None:
        self.path, self.measures, self.rules = path, measures, options.classify
        self._file = str(path)
        self._types = _related(model.by_type("IfcRelDefinesByType"), 4, 5)
        self._materials = _related(model.by_type("IfcRelAssociatesMaterial"), 4, 5)
        self._wholes = _related(model.by_type("IfcRelAggregates"), 5, 4)
        self._places = _related(model.by_type("IfcRelContainedInSpatialStructure"), 4, 5)
        self._sets: dict[int, list[Entity]] = defaultdict(list)
        for relation in model.by_type("IfcRelDefinesByProperties"):
            definition = relation[5]
            if definition is not None:
                definitions = (
                    definition.wrappedValue
                    if definition.is_a("IfcPropertySetDefinitionSet")
                    else [definition]
                )
                for each in relation[4] or ():
                    self._sets[each.id()] += definitions
        self._material_facts: dict[int, dict[str, Any]] = defaultdict(dict)
        for holder in model.by_type("IfcMaterialProperties"):
            if holder.Material:
                self._material_facts[holder.Material.id()].update(
                    facts_of_material(holder, measures)
                )
        self._facts: dict[int, Facts] = {}
        self._makeups: dict[int, Makeup] = {}
        self._described: dict[int, Described] = {}
        self._storeys: dict[int, str] = {}

    def makeup(self, entity: Entity, depth: int = 0) -> Makeup:
        key = entity.id()
        kind = self._types.get(key)
        definition = self._materials.get(key) or (kind and self._materials.get(kind.id()))
        if not definition:
            whole = self._wholes.get(key)
            inherits = whole and depth < DEEPEST_NESTING and not whole.is_a("IfcElementAssembly")
            return self.makeup(whole, depth + 1) if inherits else _NO_MATERIAL
        if definition.id() not in self._makeups:
            axis, sense = None, 1
            if definition.is_a("IfcMaterialLayerSetUsage"):
                axis, sense = (
                    int(definition.LayerSetDirection[-1]) - 1,
                    1 if definition.DirectionSense == "POSITIVE" else -1,
                )
            self._makeups[definition.id()] = Makeup(
                tuple(self._materials_in(definition)), axis, sense
            )
        return self._makeups[definition.id()]

    def _materials_in(self, definition: Entity) -> list[Material]:
        if definition is None:
            return [Material("")]
        if definition.is_a("IfcMaterial"):
            category = getattr(definition, "Category", None) or ""
            return [
                Material(definition.Name or "", category, self._material_facts.get(definition.id()))
            ]
        if definition.is_a("IfcMaterialLayer"):
            thickness = (definition.LayerThickness or 0) * self.measures.metres * 1000
            return [self._materials_in(definition.Material)[0]._replace(thickness=thickness)]
        for name in ("ForLayerSet", "ForProfileSet", "Material"):
            if hasattr(definition, name):
                return self._materials_in(getattr(definition, name))
        for name in ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"):
            if hasattr(definition, name):
                return [
                    found
                    for each in getattr(definition, name) or ()
                    for found in self._materials_in(each)
                ]
        return []

    def _facts_of(self, definition: Entity) -> Facts:
        key = definition.id()
        if key not in self._facts:
            self._facts[key] = facts_of_set(definition, self.measures)
        return self._facts[key]

    def _strengths(self, definitions: list[Entity]) -> list[Value]:
        return [fc for each in definitions if (fc := self._facts_of(each).known.get("fc"))]

    def titles(self, entity: Entity) -> str:
        """All that an element and its type are called, without reading their properties."""
        kind = self._types.get(entity.id())
        said = [entity[_NAME], entity[_OBJECT_TYPE], getattr(entity, "PredefinedType", None)]
        if kind:
            said += [kind[_NAME], getattr(kind, "PredefinedType", None)]
        return " | ".join(filter(None, said))

    def _storey(self, place: Entity) -> str:
        if place.id() not in self._storeys:
            at = place
            for _ in range(DEEPEST_NESTING):
                if at is None or at.is_a("IfcBuildingStorey"):
                    break
                at = self._wholes.get(at.id())
            self._storeys[place.id()] = (at or place)[_NAME] or ""
        return self._storeys[place.id()]

    def role(self, entity: Entity) -> Any:
        if not self.rules:
            return ""
        names = {
            "class_": (entity.is_a(),),
            "name": (entity[_NAME] or "",),
            "material": self.makeup(entity).names or ("",),
            "id": (entity[_GLOBAL_ID],),
            "file": (self._file, self.path.name),
        }
        whole = self._wholes.get(entity.id())
        # Leaving out an assembly leaves out its parts.
        if whole and whole.is_a("IfcElement") and self.describe(whole).element.role == "ignore":
            return role_of(self.rules, names) or "ignore"
        return role_of(self.rules, names)

    def describe(self, entity: Entity) -> Described:
        key = entity.id()
        if key in self._described:
            return self._described[key]
        kind, whole = self._types.get(key), self._wholes.get(key)
        of_type, own = (kind[5] or ()) if kind else (), self._sets.get(key, [])
        facts = merged(map(self._facts_of, of_type), map(self._facts_of, own))
        known = facts.known
        if "fc" in known:
            known["strengths"] = self._strengths([*of_type, *own])
            known["own_strengths"] = self._strengths(own)
        if entity.is_a("IfcElementAssembly"):
            names = f"{entity[_NAME] or ''} | {entity[_OBJECT_TYPE] or ''}"
            made = entity[_ASSEMBLY_PLACE] == "FACTORY" or words.says(words.PRECAST, names)
            known["factory_made"] = made and not words.says(words.IN_PLACE, names)
        # Taken out, so that an assembly that holds itself ends the search.
        self._wholes.pop(key, None)
        assembly = self.describe(whole).element if whole and whole.is_a("IfcElement") else None
        if whole:
            self._wholes[key] = whole
        makeup, place = self.makeup(entity), self._places.get(key)
        said = (entity[_DESCRIPTION], entity[_OBJECT_TYPE], kind and kind[_NAME], *makeup.names[1:])
        if (
            entity.is_a("IfcElementComponent")
            and len(entity) > 8
            and entity[len(entity) - 1] == "ANCHORBOLT"
        ):
            said += ("anchor bolt",)
        element = Element(
            entity[_GLOBAL_ID] or f"#{key}",
            self._file,
            entity.is_a(),
            entity[_NAME] or "",
            entity[_TAG] or "",
            known.get("mark", ""),
            makeup.names[0] if makeup.names else "",
            " | ".join(filter(None, said)),
            self._storey(place) if place else "",
            self.role(entity),
            facts.settings,
            facts.findings,
            assembly,
            facts.loads,
        )
        self._described[key] = Described(element, makeup, known)
        return self._described[key]

    def known_of_whole(self, entity: Entity) -> dict[str, Any]:
        """An element's facts, with those of its assembly where it has none of its own."""
        whole = self._wholes.get(entity.id())
        inherited = self.describe(whole).known if whole and whole.is_a("IfcElement") else {}
        return {**inherited, "own_strengths": [], **self.describe(entity).known}
