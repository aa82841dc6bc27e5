"""Names for ifcopenshell's objects, and for the positions of IFC attributes.

Loops over every element take attributes by position, which is three times as fast as by name.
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
IDENTIFIER = 1
ITEMS = 3
# IfcMappedItem
MAPPING_SOURCE = 0
# IfcRepresentationMap
MAPPED_REPRESENTATION = 1
# IfcSweptAreaSolid
SWEPT_AREA = 0
# IfcCartesianPoint
POINT_COORDINATES = 0
# IfcLocalPlacement
PARENT_PLACEMENT = 0
RELATIVE_PLACEMENT = 1

# IfcPropertySet
PROPERTIES = 4
# IfcPropertySingleValue and IfcPropertyEnumeratedValue
PROPERTY_NAME = 0
PROPERTY_VALUE = 2
# IfcPropertySingleValue
PROPERTY_UNIT = 3
