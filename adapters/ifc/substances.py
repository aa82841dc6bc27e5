"""Decides whether each solid is steel, concrete, grout or something else.

A [[classify]] rule comes first, then the material, then the element's name, class and shape.
"Bulk" here is a solid's volume over its surface area, in mm: half the thickness of a wide slab,
or a quarter of the diameter of a long rod.
"""

import re
from typing import NamedTuple

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Doubt, Element, words
from bimcheck.model.words import Substance

from .elements import ElementIndex, ElementInfo
from .kernel import MeshedItem
from .materials import Material, MaterialSet
from .mesh import Mesh
from .placement import Matrix, placed_vertices
from .plates import find_plate
from .properties import StandardProperties
from .rods import find_rod
from .schema import Entity

# Prefixes of IFC classes.
_CONCRETE_CLASSES = (
    "IfcSlab",
    "IfcWall",
    "IfcFooting",
    "IfcPile",
    "IfcRamp",
    "IfcStair",
    "IfcCaisson",
)
_MEMBER_CLASSES = ("IfcBeam", "IfcColumn")
_FOUNDATION_NAME = re.compile(
    r"pedestal|footing|foundation|fundament|plinth|\bpier\b|\bslab\b|pile.?cap", re.I
)
_SUBSTANCE_OF_ROLE: dict[str, Substance] = {
    "anchor": "steel",
    "steel": "steel",
    "concrete": "concrete",
    "precast": "concrete",
    "grout": "grout",
}
# Which substance a solid is taken for when its materials name several.
_PRECEDENCE: tuple[Substance, ...] = ("concrete", "steel", "grout", "other")

# The bulk above which a solid that has no telling material can be concrete. The weaker the other
# evidence, the more it takes.
_MIN_BULK_IN_CONCRETE_CLASS = 8
_MIN_BULK_IF_SAID_CONCRETE = 12
_MIN_BULK_OF_MEMBER = 25.0  # that of a column 100 mm square
_MIN_BULK_IF_NAMED_FOR_ANCHORS = 40
# In mm. A slab or wall that is longer than this is concrete however thin it is.
_MAX_LENGTH_OF_THIN_STEEL = 1000
# An element that lists both concrete and steel has steel in its solids of less bulk than this.
_MAX_BULK_OF_MIXED_STEEL = 20
# In mm. Anything thicker that is named as grout or screed may be structural.
_MAX_BEDDING_THICKNESS = 120.0

# In mm: the largest rod and plate that are taken for steel against what their material says.
_MAX_MISLABELLED_ROD_DIAMETER = 65.0
_MAX_MISLABELLED_PLATE_THICKNESS = 50.5
_MAX_MISLABELLED_PLATE_LENGTH = 1000.0
# Quick tests that save looking for a rod: a closed hexagonal shank has this many triangles.
_MIN_CLOSED_ROD_TRIANGLES = 20
_MAX_BULK_OF_ROD = 15


class ElementSolid(NamedTuple):
    """One meshed item of an element, with all that bears on what it is made of."""

    entity: Entity
    info: ElementInfo
    # In the element's own coordinates.
    mesh: Mesh
    matrix: Matrix
    # Those of the element's materials that apply to this item.
    materials: list[Material]
    # All the items of the element, this one included.
    all_items: list[MeshedItem]


class SubstanceDecision(NamedTuple):
    """What a solid is taken for, and any doubt about that."""

    substance: Substance
    # True where nothing but the element's class and size suggests concrete.
    by_class: bool = False
    doubt: Doubt | None = None


def materials_of_item(material_set: MaterialSet, style: str, item_count: int) -> list[Material]:
    """The materials of one item. Its style decides where the element's are several, or silent."""
    materials = list(material_set.materials)
    if len(materials) == 1 and materials[0].substance:
        return materials
    if len(materials) > 1 and item_count == 1:
        # One solid holds them all, as layers.
        return materials
    for material in materials:
        if material.name == style:
            return [material]
    if words.substance(style):
        return [Material(style)]
    return materials


class SubstanceClassifier:
    """Decides what solids are made of, remembering which meshes are rods."""

    def __init__(self, elements: ElementIndex) -> None:
        self._elements = elements
        self._is_rod_by_mesh: dict[Mesh, bool] = {}

    def classify(self, solid: ElementSolid) -> SubstanceDecision:
        """What one solid is made of."""
        element = solid.info.element
        if element.role in _SUBSTANCE_OF_ROLE:
            return SubstanceDecision(_SUBSTANCE_OF_ROLE[element.role])
        stated = {material.substance for material in solid.materials} - {""}
        if stated:
            decision = SubstanceDecision(self._by_material(solid, stated))
        else:
            properties = self._elements.inherited_properties(solid.entity)
            decision = _without_material(element, properties, solid.mesh)
        is_one_piece = solid.info.material_set.is_one_piece
        if decision.substance == "concrete" and not element.role and is_one_piece:
            return self._reconsidered(solid, decision, has_material=bool(stated))
        return decision

    def _by_material(self, solid: ElementSolid, stated: set[Substance]) -> Substance:
        substance = min(stated, key=_PRECEDENCE.index)
        if substance == "steel":
            return substance
        is_mixed = {"concrete", "steel"} <= stated and solid.info.material_set.layer_axis is None
        if is_mixed and solid.mesh.volume < _MAX_BULK_OF_MIXED_STEEL * solid.mesh.surface_area:
            return "steel"
        # Shape decides: exporters give bolts a concrete material, and mortar its anchor's.
        if self._is_rod(solid.mesh):
            return "steel"
        return substance

    def _reconsidered(
        self, solid: ElementSolid, decision: SubstanceDecision, has_material: bool
    ) -> SubstanceDecision:
        """Exporters give grout, screed and plates the material of the concrete that they lie on."""
        element = solid.info.element
        bedding, is_only_bedding = words.bedding(element.name)
        if bedding:
            is_thin = 2 * solid.mesh.volume <= _MAX_BEDDING_THICKNESS * solid.mesh.surface_area
            if is_only_bedding and is_thin:
                return SubstanceDecision(bedding)
            decision = decision._replace(doubt=_bedding_doubt(solid))
        beside_rods = self._has_rod_among(solid.all_items)
        if (has_material or beside_rods) and _is_steel_plate(element, solid.mesh, beside_rods):
            return decision._replace(substance="steel")
        return decision

    def _has_rod_among(self, items: list[MeshedItem]) -> bool:
        return len(items) > 1 and any(self._is_rod(item.mesh) for item in items)

    def _is_rod(self, mesh: Mesh) -> bool:
        if mesh not in self._is_rod_by_mesh:
            self._is_rod_by_mesh[mesh] = _is_steel_rod(mesh)
        return self._is_rod_by_mesh[mesh]


def _without_material(
    element: Element, properties: StandardProperties, mesh: Mesh
) -> SubstanceDecision:
    """What a solid is when its materials do not say. Steel is the last resort."""
    bulk = mesh.volume / max(mesh.surface_area, 1.0)
    named = _substance_by_name(element, bulk)
    # The property sets of one template are often put on every element, bolts and plates included.
    if bulk > _MIN_BULK_IF_SAID_CONCRETE or element.category.startswith(_CONCRETE_CLASSES):
        if properties.get("has_concrete_set") or "fc" in element.settings:
            return SubstanceDecision("concrete")
        if named in ("concrete", "other"):
            return SubstanceDecision(named)
    if named == "grout":
        return SubstanceDecision(named)
    if named != "steel" and _is_concrete_by_class(element, mesh, bulk):
        return SubstanceDecision("concrete", by_class="fc" not in properties)
    return SubstanceDecision("steel")


def _substance_by_name(element: Element, bulk: float) -> Substance:
    named = words.substance(element.name) or words.substance(element.description)
    # An "anchor foundation" is named for what it holds.
    is_massive = bulk > _MIN_BULK_IF_NAMED_FOR_ANCHORS and element.category.startswith(
        _CONCRETE_CLASSES
    )
    if named == "steel" and is_massive and not words.says(words.STEEL, element.words):
        return ""
    return named


def _is_concrete_by_class(element: Element, mesh: Mesh, bulk: float) -> bool:
    if element.category.startswith(_CONCRETE_CLASSES):
        return bulk > _MIN_BULK_IN_CONCRETE_CLASS or mesh.longest_side > _MAX_LENGTH_OF_THIN_STEEL
    if element.category.startswith(_MEMBER_CLASSES) or _FOUNDATION_NAME.search(element.name):
        return bulk > _MIN_BULK_OF_MEMBER
    return False


def _is_steel_rod(mesh: Mesh) -> bool:
    """Whether a solid is a rod that is too thin to be anything but steel."""
    has_enough_faces = len(mesh.triangles) >= _MIN_CLOSED_ROD_TRIANGLES
    if not (has_enough_faces and mesh.volume < _MAX_BULK_OF_ROD * mesh.surface_area):
        return False
    rod = find_rod(mesh)
    return rod is not None and rod.diameter <= _MAX_MISLABELLED_ROD_DIAMETER


def _is_steel_plate(element: Element, mesh: Mesh, beside_rods: bool) -> bool:
    """Whether a solid that seemed to be concrete is a plate too small and thin to be that."""
    may_be_thin_concrete = element.category.startswith(
        (*_CONCRETE_CLASSES, "IfcBuildingElementPart")
    )
    if may_be_thin_concrete and not beside_rods:
        return False
    if mesh.longest_side > _MAX_MISLABELLED_PLATE_LENGTH or mesh.is_flat:
        return False
    plate = find_plate(mesh)
    return plate is not None and plate.thickness <= _MAX_MISLABELLED_PLATE_THICKNESS


def _bedding_doubt(solid: ElementSolid) -> Doubt:
    element = solid.info.element
    message = (
        f"'{element.name}' ({element.id}) is named as grout or screed, but was taken for concrete."
    )
    cure = '[[classify]] it as = "concrete", "grout" or "ignore"'
    box = box_of(placed_vertices(solid.mesh, solid.matrix))
    return Doubt(box, Finding("doubtful-concrete", message, "incomplete", cure))
