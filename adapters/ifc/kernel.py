"""Meshes from ifcopenshell's geometry kernel, with an account of what it left out."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np
from ifcopenshell.util.placement import get_local_placement

from bimcheck.geometry.boxes import box_of, grown
from bimcheck.model import Array, Box, Indices

from .mesh import Mesh, components
from .source import Entity, File

KERNEL = "hybrid-manifold-opencascade"
_LARGEST_REPEATED = 2000
_EXACT_KERNEL = "opencascade"
# What the two kernels were seen to agree on. They differ on half-spaces, on profiles with voids and
# on centre-line profiles, so whatever is not listed goes to the exact one.
_PLAIN_ITEMS = {
    *("IfcFacetedBrep", "IfcTriangulatedFaceSet", "IfcPolygonalFaceSet", "IfcSweptDiskSolid"),
    *("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"),
}
_PLAIN_SWEEPS = {"IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"}
_PLAIN_PROFILES = {
    *("IfcArbitraryClosedProfileDef", "IfcRectangleProfileDef", "IfcRectangleHollowProfileDef"),
    *("IfcCircleProfileDef", "IfcCircleHollowProfileDef"),
    *("IfcIShapeProfileDef", "IfcLShapeProfileDef"),
}
_NOT_BODIES = {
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
_NOT_SOLIDS = (
    "IfcCurve",
    "IfcPoint",
    "IfcGeometricCurveSet",
    "IfcGeometricSet",
    "IfcTextLiteral",
    "IfcBoundingBox",
    "IfcAnnotationFillArea",
)


class Item(NamedTuple):
    mesh: Mesh
    style: str


class Geometry(NamedTuple):
    """A shape in its own coordinates, in mm. `whole` is False if some of its solids failed."""

    items: list[Item]
    whole: bool


class Instance(NamedTuple):
    entity: Entity
    # None where the kernel could not mesh the element.
    geometry: Geometry | None
    # The rows of a 3 x 4 matrix, in mm.
    matrix: tuple[float, ...] = ()


def bodies(entity: Entity) -> list[Entity]:
    shape = entity[6]
    return [
        each
        for each in (shape[2] if shape else None) or ()
        if (each[1] or "").lower() not in _NOT_BODIES
    ]


def solid_items(representation: Entity) -> dict[int, Entity]:
    found: dict[int, Entity] = {}
    for item in representation[3] or ():
        kind = item.is_a()
        if kind == "IfcMappedItem":
            found |= solid_items(item[0][1])
        elif kind in _PLAIN_ITEMS or kind in _PLAIN_SWEEPS or not any(map(item.is_a, _NOT_SOLIDS)):
            found[item.id()] = item
    return found


def has_solid(entity: Entity) -> bool:
    return any(map(solid_items, bodies(entity)))


def _uses(representation: Entity, item: int) -> int:
    return sum(
        _uses(each[0][1], item) if each.is_a("IfcMappedItem") else each.id() == item
        for each in representation[3] or ()
    )


def _is_plain(item: Entity) -> bool:
    kind = item.is_a()
    return kind in _PLAIN_ITEMS or (
        kind in _PLAIN_SWEEPS and item[0] is not None and item[0].is_a() in _PLAIN_PROFILES
    )


def _openings(entity: Entity) -> list[Entity]:
    """The kernel also cuts a whole's openings out of its parts."""
    wholes = [relation[4] for relation in entity.Decomposes]
    return [
        relation[5]
        for host in (entity, *wholes)
        for relation in getattr(host, "HasOpenings", None) or ()
        if relation[5]
    ]


@lru_cache(maxsize=256)
def _mesh_from(vertices: bytes, triangles: bytes) -> Mesh:
    points = np.frombuffer(vertices, np.float64).reshape(-1, 3)
    return Mesh.welded(points, np.frombuffer(triangles, np.intp).reshape(-1, 3))


def _welded(vertices: Array, triangles: Indices) -> Mesh:
    """Small shapes that are written out again and again become one mesh."""
    if len(vertices) > _LARGEST_REPEATED:
        return Mesh.welded(vertices, triangles)
    return _mesh_from(vertices.tobytes(), triangles.tobytes())


def _geometry(shape: Any, entity: Entity, fast: bool) -> Geometry | None:
    """None also for what the fast kernel is not trusted with."""
    solids = [solid_items(body) for body in bodies(entity)]
    # The kernel names a shape after the openings that it cut, which saves asking each stud.
    openings = _openings(entity) if "openings" in shape.id else []
    if fast:
        # The kernel cuts with an opening's reference shape too.
        voids = [void for each in openings if each[6] for void in each[6][2] or ()]
        cuts = [item for void in voids for item in solid_items(void).values()]
        if not (
            all(_is_plain(item) for body in solids for item in body.values())
            and all(item.is_a() == "IfcExtrudedAreaSolid" and _is_plain(item) for item in cuts)
        ):
            return None
    vertices = np.frombuffer(shape.verts_buffer, dtype=np.float64).reshape(-1, 3) * 1000
    triangles = np.frombuffer(shape.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.intp)
    if not len(triangles) or not np.isfinite(vertices).all():
        return None
    item_ids, style_ids = (
        np.frombuffer(buffer, dtype=np.int32)
        for buffer in (shape.item_ids_buffer, shape.material_ids_buffer)
    )
    styles = [material.name for material in shape.materials]
    items = []
    found = np.unique(item_ids).tolist()
    for item in found:
        own = item_ids == item
        style, mesh = style_ids[own.argmax()], _welded(vertices, triangles[own])
        # When the fast kernel gives up on an item it starts again, and leaves a second copy of the
        # earlier ones: in the same place or, if they were mapped, in a wrong one.
        if fast and item == item_ids[0] and (len(found) > 1 or openings) and len(mesh.triangles):
            uses = max((_uses(body, item) for body in bodies(entity)), default=1)
            if mesh.is_doubled or len(components(mesh.triangles)) > uses:
                return None
        if len(mesh.triangles):
            items.append(Item(mesh, styles[style] if style >= 0 else ""))
    expected = min(map(len, solids), default=0)
    # An opening may take a solid away altogether.
    return Geometry(items, len(found) >= expected or bool(getattr(entity, "HasOpenings", None)))


def mesh_all(
    model: File, entities: list[Entity], still_working: Callable[[], None]
) -> Iterator[Instance]:
    """Elements that share a shape share one `Geometry`."""
    settings = ifcopenshell.geom.settings()
    for name in ("use-material-names", "no-normals"):
        settings.set(name, True)
    settings.set("apply-default-materials", False)
    # The fast kernel swells each opening by a multiple of this, which is in metres.
    settings.set("precision", 1e-7)
    waiting = {entity.id(): entity for entity in entities}
    known: dict[str, Geometry | None] = {}

    def instance(shape: Any, entity: Entity, fast: bool = False) -> Instance:
        geometry = shape.geometry
        if (key := geometry.id) not in known:
            known[key] = _geometry(geometry, entity, fast)
        m = shape.transformation.matrix
        return Instance(
            entity,
            known[key],
            (
                m[0],
                m[4],
                m[8],
                m[12] * 1000,
                m[1],
                m[5],
                m[9],
                m[13] * 1000,
                m[2],
                m[6],
                m[10],
                m[14] * 1000,
            ),
        )

    for library in (KERNEL, _EXACT_KERNEL):
        if not waiting:
            return
        known.clear()
        iterator = ifcopenshell.geom.iterator(
            settings, model, 1, include=list(waiting.values()), geometry_library=library
        )
        going = iterator.initialize()
        while going:
            still_working()
            shape = iterator.get()
            if entity := waiting.get(shape.id):
                found = instance(shape, entity, library == KERNEL)
                if found.geometry and found.geometry.whole:
                    del waiting[shape.id]
                    yield found
            going = iterator.next()
    # The iterator drops what it cannot do without a word; asked for one shape, the kernel says so.
    for entity in waiting.values():
        still_working()
        known.clear()
        if has_solid(entity):
            try:
                yield instance(
                    ifcopenshell.geom.create_shape(settings, entity, bodies(entity)[0]), entity
                )
            except RuntimeError:
                yield Instance(entity, None)


def rough_box(model: File, entity: Entity, millimetres: float) -> Box:
    """Where an element that would not mesh may be, from the numbers in its shape."""
    points, reach = [(0.0, 0.0, 0.0)], 0.0
    solid_points = []
    for each in (
        found for body in bodies(entity) for item in body[3] or () for found in model.traverse(item)
    ):
        listed = [each[0]] if each.is_a("IfcCartesianPoint") else getattr(each, "CoordList", None)
        if listed:
            solid_points += [point for point in listed if len(point) == 3]
            reach = max(reach, *(sum(map(abs, point)) for point in listed if len(point) == 2), 0.0)
        else:
            reach = max(reach, *(abs(value) for value in each if isinstance(value, float)), 0.0)
    placement = get_local_placement(entity[5]) if entity[5] else np.eye(4)
    placed = np.array(solid_points or points) @ placement[:3, :3].T + placement[:3, 3]
    placed = np.nan_to_num(placed, nan=0.0)
    return box_of((grown(np.array(box_of(placed)), reach) * millimetres).reshape(2, 3))
