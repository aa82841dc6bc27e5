"""What an IFC file says about each element: names, materials, properties, assembly and storey."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bimcheck.model import Element, Role, Value, words
from bimcheck.model.columns import columns_of, records_of
from bimcheck.reading.adapter import ReadOptions

from .bulk import attributes_of, classes_of, distinct_wrappers, ids_of, named_tuples
from .materials import MaterialIndex, MaterialSet
from .project_units import ProjectUnits
from .properties import (
    PropertyValues,
    StandardProperties,
    is_unread_bimcheck_set,
    merge_sets,
    read_property_set,
)
from .relations import Relations
from .schema import (
    ASSEMBLY_PLACE,
    DESCRIPTION,
    GLOBAL_ID,
    MALFORMED,
    MAX_NESTING,
    NAME,
    OBJECT_TYPE,
    TAG,
    TYPE_PROPERTY_SETS,
    Entity,
    File,
)


class ElementInfo(NamedTuple):
    """An element of the common model, with what else the file says about it."""

    element: Element
    material_set: MaterialSet
    properties: StandardProperties
    # Equal for elements whose properties, settings and findings agree, whatever their marks.
    traits: str
    # The same of its assembly; "" if it has none.
    assembly_traits: str


class _ClassFacts(NamedTuple):
    """What follows from an element's IFC class."""

    is_assembly: bool
    # The position of PredefinedType, if it is a component's and so may say ANCHORBOLT.
    bolt_type_at: int | None


class ElementIndex:
    """Looks up what a file says about its elements, reading each element and set once."""

    def __init__(self, file: File, path: Path, units: ProjectUnits, options: ReadOptions) -> None:
        self._file_path = str(path)
        self._file_name = path.name
        self._units = units
        self._rules = options.classify
        self.relations = Relations(file)
        self.materials = MaterialIndex(file, self.relations, units)
        # Every element of the file, and its class, by STEP id.
        entities = file.by_type("IfcElement")
        self.entities = dict(zip(ids_of(entities), entities, strict=True))
        self.categories = dict(zip(self.entities, classes_of(entities), strict=True))
        self._sets: dict[int, PropertyValues] = {}
        self._merged: dict[tuple[object, ...], tuple[PropertyValues, str]] = {}
        self._classes: dict[str, _ClassFacts] = {}
        self._infos: dict[int, ElementInfo] = {}
        self._storeys: dict[int, str] = {}
        # The positions of the [[classify]] rules that have fitted an element.
        self.fitted_rules: set[int] = set()
        # The names of the sets that are named for bimcheck, but gave nothing.
        self.unread_sets: set[str] = set()

    def info(self, entity: Entity) -> ElementInfo:
        """All that the file says about an element."""
        key = entity.id()
        if key not in self._infos:
            (self._infos[key],) = self._read([key], [entity])
        return self._infos[key]

    def read_together(self, ids: list[int], entities: list[Entity]) -> list[ElementInfo | None]:
        """What `info` gives for each element, given with its STEP id, far more quickly.

        If one is damaged, others too may have None. `info` then tells which, by raising.
        """
        with contextlib.suppress(*MALFORMED):
            self._read_from_the_top(dict(zip(ids, entities, strict=True)))
        return list(map(self._infos.get, ids))

    def bare_element(self, entity: Entity) -> Element:
        """An element by its id, class and name alone, which even a damaged one has."""
        return Element(
            id=str(entity[GLOBAL_ID] or f"#{entity.id()}"),
            file=self._file_path,
            category=entity.is_a(),
            name=str(entity[NAME] or ""),
        )

    def inherited_properties(self, entity: Entity) -> StandardProperties:
        """An element's properties, with those of its assembly where it has none of its own."""
        properties = StandardProperties()
        if assembly := self.relations.assembly_of(entity):
            properties.update(self.info(assembly).properties)
        properties["own_strengths"] = []
        properties.update(self.info(entity).properties)
        return properties

    def names_of(self, entity: Entity) -> str:
        """All that an element and its type are called, found without reading their properties."""
        names = [entity.get_argument(NAME), entity.get_argument(OBJECT_TYPE), _predefined(entity)]
        if element_type := self.relations.types.get(entity.id()):
            names += [element_type[NAME], _predefined(element_type)]
        return " | ".join(filter(None, names))

    def role(self, entity: Entity) -> Role:
        """What the project's [[classify]] rules say that an element is; "" if none matches."""
        if not self._rules:
            return ""
        role = self._role_by_rules(
            entity,
            own_names=(entity[NAME] or "",),
            materials=self.materials.materials_of(entity.id()).names or ("",),
        )
        assembly = self.relations.assembly_of(entity)
        # Leaving out an assembly leaves out its parts.
        if assembly and self.info(assembly).element.role == "ignore":
            return role or "ignore"
        return role

    def ignored_openings(self, file: File) -> set[int]:
        """The STEP ids of the openings that [[classify]] rules ignore.

        A rule for elements with no material is not meant for openings. Nor is one for the name of
        a door or window, which exporters give to its opening too.
        """
        ignored = set()
        for opening in file.by_type("IfcFeatureElementSubtraction") if self._rules else ():
            is_filled = bool(getattr(opening, "HasFillings", None))
            own_names = () if is_filled else (opening[NAME] or "",)
            if self._role_by_rules(opening, own_names=own_names, materials=()) == "ignore":
                ignored.add(opening.id())
        return ignored

    def _role_by_rules(
        self, entity: Entity, own_names: tuple[str, ...], materials: tuple[str, ...]
    ) -> Role:
        from bimcheck.settings.project import role_of

        names = {
            "class_": (entity.is_a(),),
            "name": own_names,
            "material": materials,
            "id": (entity[GLOBAL_ID] or "",),
            "file": (self._file_path, self._file_name),
        }
        for position, rule in enumerate(self._rules):
            if position not in self.fitted_rules and rule.match.matches(names):
                self.fitted_rules.add(position)
        return role_of(self._rules, names)

    def _read_from_the_top(self, entities: dict[int, Entity], depth: int = 0) -> None:
        """Reads some elements, given by STEP id, after their assemblies."""
        ids = [key for key in entities if key not in self._infos]
        if not ids:
            return
        if depth > MAX_NESTING:
            raise ValueError("the assemblies are circular")
        assemblies = self.relations.assemblies
        wholes = distinct_wrappers([assemblies[key] for key in ids if key in assemblies])
        self._read_from_the_top(dict(zip(ids_of(wholes), wholes, strict=True)), depth + 1)
        # One that is the assembly of another has just been read, and must stay one object.
        ids = [key for key in ids if key not in self._infos]
        infos = self._read(ids, list(map(entities.__getitem__, ids)))
        self._infos.update(zip(ids, infos, strict=True))

    def _read(self, ids: list[int], entities: list[Entity]) -> list[ElementInfo]:
        categories = self._categories_of(ids, entities)
        facts = self._facts_of(categories, entities)
        types = list(map(self.relations.types.get, ids))
        shared = self._shared_values(ids, entities, types, facts)
        values = columns_of(PropertyValues, [each for each, _ in shared])
        assemblies = self._assembly_infos(ids)
        material_sets = list(map(self.materials.materials_of, ids))
        columns: dict[str, Sequence[Any]] = {
            **_identities(ids, entities),
            "file": [self._file_path] * len(ids),
            "category": categories,
            "mark": [each.get("mark", "") for each in values["standard"]],
            "material": [each.first_name for each in material_sets],
            "description": _descriptions(entities, types, material_sets, facts),
            "storey": self._storeys_of(ids),
            "role": list(map(self.role, entities)) if self._rules else [""] * len(ids),
            "settings": values["settings"],
            "findings": values["findings"],
            "assembly": [each.element if each else None for each in assemblies],
            "loads": values["loads"],
        }
        elements = records_of(Element, columns)
        traits = [each for _, each in shared]
        assembly_traits = [each.traits if each else "" for each in assemblies]
        return named_tuples(
            ElementInfo, elements, material_sets, values["standard"], traits, assembly_traits
        )

    def _categories_of(self, ids: list[int], entities: list[Entity]) -> list[str]:
        known = map(self.categories.get, ids)
        return [name or entity.is_a() for name, entity in zip(known, entities, strict=True)]

    def _facts_of(self, categories: list[str], entities: list[Entity]) -> list[_ClassFacts]:
        for category, entity in dict(zip(categories, entities, strict=True)).items():
            if category not in self._classes:
                self._classes[category] = _class_facts(entity)
        return list(map(self._classes.__getitem__, categories))

    def _assembly_infos(self, ids: list[int]) -> list[ElementInfo | None]:
        """The assembly of each element; None for one that has none."""
        assemblies = list(map(self.relations.assemblies.get, ids))
        known = map(self._infos.get, ids_of(assemblies))
        return [
            None if assembly is None else info or self._assembly_info(key, assembly)
            for key, assembly, info in zip(ids, assemblies, known, strict=True)
        ]

    def _assembly_info(self, part_id: int, assembly: Entity) -> ElementInfo:
        # The link is taken out meanwhile, so that an assembly that holds itself ends the search.
        del self.relations.assemblies[part_id]
        try:
            return self.info(assembly)
        finally:
            self.relations.assemblies[part_id] = assembly

    def _shared_values(
        self,
        ids: list[int],
        entities: list[Entity],
        types: list[Entity | None],
        facts: list[_ClassFacts],
    ) -> list[tuple[PropertyValues, str]]:
        """Each element's values and its traits, which those with the same sets and type share."""
        factory_made = [
            _is_factory_made(entity) if each.is_assembly else None
            for entity, each in zip(entities, facts, strict=True)
        ]
        own_sets = map(self.relations.property_sets.get, ids)
        set_ids = [tuple(ids_of(own)) if own else () for own in own_sets]
        keys = list(zip(factory_made, ids_of(types), set_ids, strict=True))
        for key, entity, element_type in zip(keys, entities, types, strict=True):
            if key not in self._merged:
                values = self._property_values(entity, element_type)
                is_factory_made = key[0]
                if is_factory_made is not None:
                    values.standard["factory_made"] = is_factory_made
                unmarked = {**values.standard, "mark": ""}
                self._merged[key] = values, repr((unmarked, values.settings, values.findings))
        return list(map(self._merged.__getitem__, keys))

    def _property_values(self, entity: Entity, element_type: Entity | None) -> PropertyValues:
        of_type = []
        if element_type:
            of_type = list(map(self._property_set, element_type[TYPE_PROPERTY_SETS] or ()))
        own = list(map(self._property_set, self.relations.property_sets.get(entity.id(), ())))
        values = merge_sets(of_type, own)
        if "fc" in values.standard:
            values.standard["strengths"] = _strengths([*of_type, *own])
            values.standard["own_strengths"] = _strengths(own)
        return values

    def _property_set(self, definition: Entity) -> PropertyValues:
        key = definition.id()
        if key not in self._sets:
            values = read_property_set(definition, self._units)
            if is_unread_bimcheck_set(definition, values):
                self.unread_sets.add(definition[NAME])
            self._sets[key] = values
        return self._sets[key]

    def _storeys_of(self, ids: list[int]) -> list[str]:
        """The storey of each element; "" for one that is in no container."""
        containers = list(map(self.relations.containers.get, ids))
        distinct = distinct_wrappers(containers)
        names = {id(each): "" if each is None else self._storey(each) for each in distinct}
        return list(map(names.__getitem__, map(id, containers)))

    def _storey(self, container: Entity) -> str:
        """The name of the storey that an element's container is in, or else the container's own."""
        if container.id() not in self._storeys:
            storey = container
            for _ in range(MAX_NESTING):
                if storey is None or storey.is_a("IfcBuildingStorey"):
                    break
                storey = self.relations.wholes.get(storey.id())
            self._storeys[container.id()] = (storey or container)[NAME] or ""
        return self._storeys[container.id()]


def _predefined(entity: Entity) -> str | None:
    """An object's PredefinedType; None if it states none, or its class has none."""
    position = entity.get_argument_index("PredefinedType")
    return entity.get_argument(position) if position < len(entity) else None


def _strengths(sets: list[PropertyValues]) -> list[Value]:
    return [values.standard["fc"] for values in sets if "fc" in values.standard]


def _is_factory_made(assembly: Entity) -> bool:
    attribute = assembly.get_argument
    names = f"{attribute(NAME) or ''} | {attribute(OBJECT_TYPE) or ''}"
    if words.says(words.IN_PLACE, names):
        return False
    return attribute(ASSEMBLY_PLACE) == "FACTORY" or words.says(words.PRECAST, names)


def _identities(ids: list[int], entities: list[Entity]) -> dict[str, list[str]]:
    """The columns of the elements' ids, names and tags."""
    global_ids = attributes_of(entities, GLOBAL_ID)
    return {
        "id": [text or f"#{key}" for text, key in zip(global_ids, ids, strict=True)],
        "name": [text or "" for text in attributes_of(entities, NAME)],
        "tag": [text or "" for text in attributes_of(entities, TAG)],
    }


def _descriptions(
    entities: list[Entity],
    types: list[Entity | None],
    material_sets: list[MaterialSet],
    facts: list[_ClassFacts],
) -> list[str]:
    """The words about each element other than its name and its first material."""
    rows = list(
        zip(
            attributes_of(entities, DESCRIPTION),
            attributes_of(entities, OBJECT_TYPE),
            attributes_of(types, NAME),
            material_sets,
            [
                each.bolt_type_at and entity.get_argument(each.bolt_type_at) == "ANCHORBOLT"
                for entity, each in zip(entities, facts, strict=True)
            ],
            strict=True,
        )
    )
    texts = {}
    for row in dict.fromkeys(rows):
        *stated, material_set, is_anchor_bolt = row
        bolt_type = "anchor bolt" if is_anchor_bolt else ""
        texts[row] = " | ".join(filter(None, [*stated, *material_set.names[1:], bolt_type]))
    return list(map(texts.__getitem__, rows))


def _class_facts(entity: Entity) -> _ClassFacts:
    # PredefinedType, in the schemas that have it, is the last attribute and comes after the tag.
    last = len(entity) - 1
    has_bolt_type = entity.is_a("IfcElementComponent") and last > TAG
    return _ClassFacts(
        is_assembly=entity.is_a("IfcElementAssembly"), bolt_type_at=last if has_bolt_type else None
    )
