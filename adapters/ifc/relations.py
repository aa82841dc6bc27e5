"""The relationships between an IFC file's objects, each kind read once for the whole file."""

from collections import defaultdict

from .bulk import distinct_wrappers, ids_of
from .schema import (
    AGGREGATE_PARTS,
    AGGREGATE_WHOLE,
    RELATED_OBJECTS,
    RELATING_OBJECT,
    Entity,
    File,
)


class Relations:
    """Each object's type, material, whole, spatial container and property sets, by its STEP id."""

    def __init__(self, file: File) -> None:
        self.types = _by_object(file.by_type("IfcRelDefinesByType"))
        self.materials: dict[int, Entity] = {}
        # The objects that are given a material more than once. The last is in `materials`.
        self.with_several_materials: set[int] = set()
        for relation in file.by_type("IfcRelAssociatesMaterial"):
            given = _by_object([relation])
            self.with_several_materials.update(filter(self.materials.__contains__, given))
            self.materials |= given
        self.wholes = _by_object(
            file.by_type("IfcRelAggregates"), objects_at=AGGREGATE_PARTS, target_at=AGGREGATE_WHOLE
        )
        # Those of the wholes that are elements, and not storeys or sites.
        self.assemblies = _of_elements(self.wholes)
        self.containers = _by_object(file.by_type("IfcRelContainedInSpatialStructure"))
        self.property_sets = _property_sets(file)

    def assembly_of(self, entity: Entity) -> Entity | None:
        """The element that this one is a part of, if any."""
        return self.assemblies.get(entity.id())


def _of_elements(wholes: dict[int, Entity]) -> dict[int, Entity]:
    # A whole that is no entity at all is kept, so that reading its parts reports them as damaged.
    others = {
        id(whole)
        for whole in distinct_wrappers(list(wholes.values()))
        if hasattr(whole, "is_a") and not whole.is_a("IfcElement")
    }
    return {part: whole for part, whole in wholes.items() if id(whole) not in others}


def _by_object(
    relations: list[Entity], objects_at: int = RELATED_OBJECTS, target_at: int = RELATING_OBJECT
) -> dict[int, Entity]:
    targets: dict[int, Entity] = {}
    for relation in relations:
        if target := relation.get_argument(target_at):
            objects = relation.get_argument(objects_at) or ()
            targets.update(dict.fromkeys(ids_of(objects), target))
    return targets


def _property_sets(file: File) -> dict[int, list[Entity]]:
    sets: dict[int, list[Entity]] = defaultdict(list)
    for relation in file.by_type("IfcRelDefinesByProperties"):
        definition = relation.get_argument(RELATING_OBJECT)
        if definition is None:
            continue
        definitions = [definition]
        if definition.is_a("IfcPropertySetDefinitionSet"):
            definitions = definition.wrappedValue
        for key in ids_of(relation.get_argument(RELATED_OBJECTS) or ()):
            sets[key] += definitions
    return sets
