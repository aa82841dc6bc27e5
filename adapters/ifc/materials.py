"""The materials and layers of IFC elements."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property

from bimcheck.model import Value, words
from bimcheck.model.words import Substance

from .project_units import MM_PER_METRE, ProjectUnits
from .properties import StandardProperties, read_material_properties
from .relations import Relations
from .schema import MAX_NESTING, Entity, File, optional

# In mm. A layer no thicker than this is a membrane or a coat of paint.
_MAX_FILM_THICKNESS = 1

# The attributes by which a material definition leads to one other definition, or to several.
_SINGLE_ATTRIBUTES = ("ForLayerSet", "ForProfileSet", "Material")
_LIST_ATTRIBUTES = ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials")


@dataclass(frozen=True)
class Material:
    """One material of an element. `thickness` is in mm, and is 0 unless it is a layer."""

    name: str
    category: str = ""
    properties: StandardProperties = field(default_factory=StandardProperties)
    thickness: float = 0.0

    @cached_property
    def substance(self) -> Substance:
        """What its name, category or properties say that it is; "" if they do not say."""
        if named := words.substance(self.name) or words.substance(self.category):
            return named
        if "fc" in self.properties:
            return "concrete"
        return ""

    @property
    def fc(self) -> Value | None:
        """The concrete strength in its properties, or else in its name."""
        return self.properties.get("fc") or words.concrete_strength(self.name)

    @property
    def is_thick_layer(self) -> bool:
        """Whether it is a layer that takes up room."""
        return self.thickness > _MAX_FILM_THICKNESS


@dataclass(frozen=True, eq=False)
class MaterialSet:
    """All the materials of one element."""

    materials: tuple[Material, ...] = ()
    # The local axis along which layers follow each other, and in which sense. None if not stated.
    layer_axis: int | None = None
    layer_sense: int = 1

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The distinct names of the materials, in order."""
        return tuple(dict.fromkeys(material.name for material in self.materials if material.name))

    @cached_property
    def first_name(self) -> str:
        """The first of those names; "" if there is none."""
        return next(iter(self.names), "")

    @cached_property
    def is_one_piece(self) -> bool:
        """Whether it has no more than one layer that takes up room."""
        return sum(material.is_thick_layer for material in self.materials) < 2

    @cached_property
    def is_other(self) -> bool:
        """Whether it has materials, and all are known to be neither steel, concrete nor grout."""
        return bool(self.materials) and all(
            material.substance == "other" and not words.says(words.STEEL, material.name)
            for material in self.materials
        )


_NO_MATERIALS = MaterialSet()


class MaterialIndex:
    """Looks up the materials of a file's elements, reading each definition once."""

    def __init__(self, file: File, relations: Relations, units: ProjectUnits) -> None:
        self._relations = relations
        self._metres = units.metres
        self._sets: dict[int, MaterialSet] = {}
        # By STEP id, the objects met so far that have a material themselves or by their type.
        self._given: dict[int, MaterialSet] = {}
        self._properties: dict[int, StandardProperties] = defaultdict(StandardProperties)
        for holder in file.by_type("IfcMaterialProperties"):
            if holder.Material:
                stated = read_material_properties(holder, units)
                self._properties[holder.Material.id()].update(stated)

    def materials_of(self, key: int, depth: int = 0) -> MaterialSet:
        """By STEP id, an element's own materials, or else its type's, or else its whole's."""
        if given := self._given.get(key):
            return given
        definition = self._relations.materials.get(key)
        if definition is None and (element_type := self._relations.types.get(key)) is not None:
            definition = self._relations.materials.get(element_type.id())
        if definition is not None:
            set_id = definition.id()
            if set_id not in self._sets:
                self._sets[set_id] = self._read_set(definition)
            given = self._given[key] = self._sets[set_id]
            return given
        whole = self._relations.wholes.get(key)
        # An assembly's parts may be of any material.
        if whole is not None and depth < MAX_NESTING and not whole.is_a("IfcElementAssembly"):
            return self.materials_of(whole.id(), depth + 1)
        return _NO_MATERIALS

    def _read_set(self, definition: Entity) -> MaterialSet:
        materials = tuple(self._materials_in(definition))
        if not definition.is_a("IfcMaterialLayerSetUsage"):
            return MaterialSet(materials)
        return MaterialSet(
            materials,
            layer_axis=int(definition.LayerSetDirection[-1]) - 1,  # AXIS1, AXIS2 or AXIS3
            layer_sense=1 if definition.DirectionSense == "POSITIVE" else -1,
        )

    def _materials_in(self, definition: Entity) -> list[Material]:
        if definition is None:
            return [Material("")]
        if definition.is_a("IfcMaterial"):
            return [self._material(definition)]
        if definition.is_a("IfcMaterialLayer"):
            thickness = (definition.LayerThickness or 0) * self._metres * MM_PER_METRE
            return [replace(self._materials_in(definition.Material)[0], thickness=thickness)]
        materials = []
        for member in _members_of(definition):
            materials += self._materials_in(member)
        return materials

    def _material(self, definition: Entity) -> Material:
        return Material(
            name=definition.Name or "",
            category=optional(definition, "Category") or "",
            properties=self._properties[definition.id()],
        )


def _members_of(definition: Entity) -> list[Entity]:
    """The definitions that a set, a list, a usage, a profile or a constituent leads to."""
    for name in _SINGLE_ATTRIBUTES:
        if definition.get_attribute_category(name):
            return [getattr(definition, name)]
    for name in _LIST_ATTRIBUTES:
        if definition.get_attribute_category(name):
            return list(getattr(definition, name) or ())
    return []
