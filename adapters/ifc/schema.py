"""Names for ifcopenshell's objects, and for the positions of IFC attributes.

Loops over every element take attributes by position, which is three times as fast as by name.
`entity.get_argument(position)` is faster still than `entity[position]`.
These positions are the same in every supported schema.
"""

from typing import Any

Entity = Any
File = Any

# Real models nest a few levels deep. Anything deeper is taken to be circular.
MAX_NESTING = 64
# What reading raises where an attribute is missing, or is not what the schema says.
MALFORMED = (AttributeError, TypeError, ValueError, LookupError, ArithmeticError, RuntimeError)

# IfcElement. Types and property sets share the first four.
GLOBAL_ID = 0
NAME = 2
DESCRIPTION = 3
OBJECT_TYPE = 4
PLACEMENT = 5
PRODUCT_SHAPE = 6
TAG = 7
# IfcElementAssembly
ASSEMBLY_PLACE = 8
# IfcTypeObject
TYPE_PROPERTY_SETS = 5

# Relationships that give many objects one type, material, property set or storey
RELATED_OBJECTS = 4
RELATING_OBJECT = 5
# IfcRelAggregates
AGGREGATE_WHOLE = 4
AGGREGATE_PARTS = 5
# IfcRelVoidsElement
VOIDED_ELEMENT = 4
VOIDING_OPENING = 5

# IfcProductRepresentation
REPRESENTATIONS = 2
# IfcRepresentation
CONTEXT = 0
IDENTIFIER = 1
REPRESENTATION_TYPE = 2
ITEMS = 3
# IfcMappedItem
MAPPING_SOURCE = 0
MAPPING_TARGET = 1
# IfcRepresentationMap
MAPPED_REPRESENTATION = 1
# IfcSweptAreaSolid
SWEPT_AREA = 0
# IfcCartesianPoint and IfcCartesianPointList3D
POINT_COORDINATES = 0
# IfcLocalPlacement
PARENT_PLACEMENT = 0
RELATIVE_PLACEMENT = 1
# IfcAxis2Placement3D
LOCATION = 0
AXIS = 1
REF_DIRECTION = 2
# IfcDirection
DIRECTION_RATIOS = 0
# IfcStyledItem
STYLED_ITEM = 0
STYLES = 1
# IfcFacetedBrep, and the shell, faces, bounds and loops in it
OUTER_SHELL = 0
SHELL_FACES = 0
FACE_BOUNDS = 0
BOUND_LOOP = 0
BOUND_ORIENTATION = 1
LOOP_POINTS = 0

# IfcPropertySet
PROPERTIES = 4
# IfcPropertySingleValue and IfcPropertyEnumeratedValue
PROPERTY_NAME = 0
PROPERTY_VALUE = 2
# IfcPropertySingleValue
PROPERTY_UNIT = 3


class UnusualError(ValueError):
    """Geometry that is not of the ordinary kind that is read without the kernel."""


def of_class(entity: Entity, category: str) -> Entity:
    """The entity, if it is of exactly this class. Raises one of MALFORMED if not."""
    if entity.is_a() != category:
        raise UnusualError
    return entity


def optional(entity: Entity | None, name: str) -> Any:
    """An attribute that only some classes have; None for the others.

    Asked outright for one that it lacks, an entity loads all of its schema's rules to seek it.
    """
    if entity is None or not entity.get_attribute_category(name):
        return None
    return getattr(entity, name)
