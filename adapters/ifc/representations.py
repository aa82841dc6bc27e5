"""What can be told from an element's shape representations without meshing them."""

import numpy as np
from ifcopenshell.util.placement import get_local_placement

from bimcheck.geometry.boxes import box_of, grown
from bimcheck.model import Box

from .schema import (
    AGGREGATE_WHOLE,
    IDENTIFIER,
    ITEMS,
    MALFORMED,
    MAPPED_REPRESENTATION,
    MAPPING_SOURCE,
    PLACEMENT,
    POINT_COORDINATES,
    PRODUCT_SHAPE,
    REPRESENTATIONS,
    SWEPT_AREA,
    VOIDING_OPENING,
    Entity,
    File,
    optional,
)

# In mm. It holds any place on a map, and unlike infinity it can be moved and turned.
ANYWHERE: Box = (-1e12, -1e12, -1e12, 1e12, 1e12, 1e12)

# The items on which the fast and the exact kernel are known to agree. They differ on half-spaces,
# on profiles with voids and on centre-line profiles.
_PLAIN_ITEMS = {
    "IfcFacetedBrep",
    "IfcTriangulatedFaceSet",
    "IfcPolygonalFaceSet",
    "IfcSweptDiskSolid",
    "IfcShellBasedSurfaceModel",
    "IfcFaceBasedSurfaceModel",
}
_PLAIN_SWEEPS = {"IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"}
_PLAIN_PROFILES = {
    "IfcArbitraryClosedProfileDef",
    "IfcRectangleProfileDef",
    "IfcRectangleHollowProfileDef",
    "IfcCircleProfileDef",
    "IfcCircleHollowProfileDef",
    "IfcIShapeProfileDef",
    "IfcLShapeProfileDef",
}
_COMMON_SOLIDS = _PLAIN_ITEMS | _PLAIN_SWEEPS
# Identifiers of representations, in lower case.
NOT_BODIES = {
    "axis",
    "footprint",
    "box",
    "annotation",
    "profile",
    "reference",
    "clearance",
    "lighting",
    "cog",
}
NOT_SOLIDS = (
    "IfcCurve",
    "IfcPoint",
    "IfcGeometricCurveSet",
    "IfcGeometricSet",
    "IfcTextLiteral",
    "IfcBoundingBox",
    "IfcAnnotationFillArea",
)


def representations_of(entity: Entity) -> tuple[Entity, ...]:
    """All of an element's shape representations, whatever they are for."""
    shape = entity[PRODUCT_SHAPE]
    if not shape:
        return ()
    return shape[REPRESENTATIONS] or ()


def bodies(entity: Entity) -> list[Entity]:
    """The representations that may show the element itself, and not its axis or clearance, say."""
    return [
        representation
        for representation in representations_of(entity)
        if (representation[IDENTIFIER] or "").lower() not in NOT_BODIES
    ]


def solid_items(representation: Entity) -> dict[int, Entity]:
    """The solids and surfaces of a representation by STEP id, those of mapped items included."""
    solids: dict[int, Entity] = {}
    for item in representation[ITEMS] or ():
        category = item.is_a()
        if category == "IfcMappedItem":
            solids |= solid_items(item[MAPPING_SOURCE][MAPPED_REPRESENTATION])
        elif category in _COMMON_SOLIDS or not any(map(item.is_a, NOT_SOLIDS)):
            solids[item.id()] = item
    return solids


def has_solid(entity: Entity) -> bool:
    """Whether an element has anything to mesh."""
    return any(map(solid_items, bodies(entity)))


def count_uses(representation: Entity, item_id: int) -> int:
    """How often a representation shows one item, directly or through mapped items."""
    count = 0
    for item in representation[ITEMS] or ():
        if item.is_a("IfcMappedItem"):
            count += count_uses(item[MAPPING_SOURCE][MAPPED_REPRESENTATION], item_id)
        elif item.id() == item_id:
            count += 1
    return count


def is_plain(item: Entity) -> bool:
    """Whether an item is of a kind that the fast kernel meshes as the exact one does."""
    category = item.is_a()
    if category in _PLAIN_SWEEPS:
        profile = item[SWEPT_AREA]
        return profile is not None and profile.is_a() in _PLAIN_PROFILES
    return category in _PLAIN_ITEMS


def openings_in(entity: Entity) -> list[Entity]:
    """The openings that the kernel cuts out of an element: its own, and those of its whole."""
    wholes = [relation[AGGREGATE_WHOLE] for relation in entity.Decomposes]
    openings = []
    for host in (entity, *wholes):
        for relation in optional(host, "HasOpenings") or ():
            if opening := relation[VOIDING_OPENING]:
                openings.append(opening)
    return openings


def possible_box(file: File, entity: Entity, mm_per_unit: float) -> Box:
    """The rough box of an element, or all of space if even that cannot be worked out."""
    try:
        return rough_box(file, entity, mm_per_unit)
    except MALFORMED:
        return ANYWHERE


def rough_box(file: File, entity: Entity, mm_per_unit: float) -> Box:
    """Where an element that would not mesh may be, in mm, judged from the numbers in its shape.

    This is the box of its 3D points, grown by the largest of its other sizes.
    """
    points, reach = points_and_reach(_shape_entities(file, entity))
    placement = get_local_placement(entity[PLACEMENT]) if entity[PLACEMENT] else np.eye(4)
    placed = np.array(points or [(0.0, 0.0, 0.0)]) @ placement[:3, :3].T + placement[:3, 3]
    box = np.array(box_of(np.nan_to_num(placed, nan=0.0)))
    return box_of((grown(box, reach) * mm_per_unit).reshape(2, 3))


def points_and_reach(parts: list[Entity]) -> tuple[list[tuple[float, ...]], float]:
    """The 3D points among the entities of a shape, and the largest of its other sizes."""
    points = []
    reach = 0.0
    for part in parts:
        coordinates = _coordinates_in(part)
        if not coordinates:
            reach = max([reach, *(abs(value) for value in part if isinstance(value, float))])
        for point in coordinates:
            if len(point) == 3:
                points.append(point)
            elif len(point) == 2:
                reach = max(reach, sum(map(abs, point)))
    return points, reach


def _shape_entities(file: File, entity: Entity) -> list[Entity]:
    """Every entity that the items of an element's bodies are built from."""
    found = []
    for body in bodies(entity):
        for item in body[ITEMS] or ():
            found += file.traverse(item)
    return found


def _coordinates_in(entity: Entity) -> list[tuple[float, ...]]:
    if entity.is_a("IfcCartesianPoint"):
        return [entity[POINT_COORDINATES]]
    return list(getattr(entity, "CoordList", None) or ())
