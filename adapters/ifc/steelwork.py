"""Tells, without meshing it, that an element is a steel member and no part of an anchorage."""

from bimcheck.model import words

from .elements import ElementIndex
from .kernel import main_body
from .representations import solid_items
from .schema import MALFORMED, MAX_NESTING, Entity

# No rod or plate has one of these sections. Angles and channels are left out: they are often cast
# in along an edge, with studs on them.
_MEMBER_PROFILES = (
    "IfcIShapeProfileDef",
    "IfcAsymmetricIShapeProfileDef",
    "IfcRectangleHollowProfileDef",
    "IfcCShapeProfileDef",
    "IfcZShapeProfileDef",
)
# In mm. A shorter piece may be a shear lug or an insert.
_MIN_MEMBER_LENGTH = 1000.0


def is_plainly_steelwork(entity: Entity, elements: ElementIndex, mm_per_unit: float) -> bool:
    """Whether an element, which may be damaged, is of steel and holds only long member sections.

    Its class and material alone would not do, since exporters write rods and plates as beams.
    """
    try:
        if elements.role(entity) not in ("", "steel"):
            return False
        materials = elements.materials.materials_of(entity.id()).materials
        if {material.substance for material in materials} != {"steel"}:
            return False
        if words.says(words.ANCHOR, elements.names_of(entity)):
            return False
        body = main_body(entity)
        items = solid_items(body).values() if body else ()
        return bool(items) and all(_is_long_section(item, mm_per_unit) for item in items)
    except MALFORMED:
        return False


def _is_long_section(item: Entity, mm_per_unit: float) -> bool:
    for _ in range(MAX_NESTING):
        if not item.is_a("IfcBooleanResult") or item.Operator != "DIFFERENCE":
            break
        item = item.FirstOperand
    if not item.is_a("IfcExtrudedAreaSolid") or item.Depth * mm_per_unit < _MIN_MEMBER_LENGTH:
        return False
    return any(map(item.SweptArea.is_a, _MEMBER_PROFILES))
