"""Meshes from ifcopenshell's geometry kernels, with an account of what they left out."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np

from bimcheck.model import Array, Indices

from .mesh import Mesh
from .placement import Matrix
from .project_units import MM_PER_METRE
from .representations import (
    bodies,
    count_uses,
    is_plain,
    openings_in,
    representations_of,
    solid_items,
)
from .schema import IDENTIFIER, Entity, File

_FAST_KERNEL = "hybrid-manifold-opencascade"
_EXACT_KERNEL = "opencascade"
# In the order in which they are tried.
KERNELS = (_FAST_KERNEL, _EXACT_KERNEL)
# In metres. It is this small because the fast kernel swells each opening by a multiple of it.
_PRECISION = 1e-7
# Shapes with more vertices than this are seldom repeated, and are not worth remembering.
_MAX_SHARED_VERTICES = 2000
# What the kernel logs when it returns a solid uncut.
_CUT_GIVEN_UP = re.compile(r"subtraction failed|No longer attempting boolean", re.IGNORECASE)


class MeshedItem(NamedTuple):
    """One representation item. `style` is the name of its surface style, or ""."""

    mesh: Mesh
    style: str
    # Its STEP id.
    id: int = 0
    # Whether the kernel logged that it gave up on a cut in this item's element.
    cut_failed: bool = False


@dataclass(frozen=True, eq=False)
class MeshedShape:
    """A shape in its own coordinates, in mm. It is not complete if some of its solids failed."""

    items: list[MeshedItem]
    is_complete: bool


class MeshedElement(NamedTuple):
    """An element with its shape and its placement."""

    entity: Entity
    # None where the kernel could not mesh the element.
    shape: MeshedShape | None
    matrix: Matrix = ()


def main_body(entity: Entity) -> Entity | None:
    """The one representation that is an element's shape. Any other, such as a fallback, is not."""
    solid_bodies = [body for body in bodies(entity) if solid_items(body)]
    return min(solid_bodies, key=_rank, default=None)


def rival_bodies(entity: Entity) -> list[Entity]:
    """Any other representations that have as good a claim as the main body."""
    solid_bodies = [body for body in bodies(entity) if solid_items(body)]
    ranked = sorted(solid_bodies, key=_rank)
    return [body for body in ranked[1:] if _rank(body) == _rank(ranked[0])]


def mesh_item(item: Entity) -> Mesh | None:
    """One solid by itself, from the exact kernel; None if it cannot be meshed."""
    try:
        geometry = ifcopenshell.geom.create_shape(_kernel_settings(), item)
    except RuntimeError:
        return None
    meshes = [each.mesh for each in _items_by_id(geometry).values()]
    return meshes[0] if len(meshes) == 1 and len(meshes[0].triangles) else None


def placement_matrix(placement: Entity | None) -> Array:
    """The 4 x 4 matrix, in mm, of any kind of placement or transformation operator."""
    if placement is None:
        return np.eye(4)
    mapped: Any = ifcopenshell.geom.map_shape(_kernel_settings(), placement)
    matrix = np.array(mapped.components, dtype=float)
    matrix[:3, 3] *= MM_PER_METRE
    return matrix


def _rank(body: Entity) -> tuple[bool, bool]:
    identifier = (body[IDENTIFIER] or "").lower()
    return "fallback" in identifier, identifier != "body"


@lru_cache(maxsize=1)
def _kernel_settings() -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("use-material-names", True)
    settings.set("no-normals", True)
    settings.set("apply-default-materials", False)
    settings.set("precision", _PRECISION)
    return settings


def mesh_together(
    file: File, waiting: dict[int, Entity], library: str, still_working: Callable[[], None]
) -> Iterator[tuple[int, MeshedElement]]:
    """Runs one kernel over some elements, given by STEP id, and yields those that it completes.

    With each comes the STEP id of the representation that was meshed for it.
    """
    if not waiting:
        return
    # The iterator may give an element twice: under a map, and under its own representation.
    waiting = dict(waiting)
    shapes: dict[str, MeshedShape | None] = {}
    iterator = ifcopenshell.geom.iterator(
        _kernel_settings(), file, 1, include=list(waiting.values()), geometry_library=library
    )
    ifcopenshell.get_log()  # Reading the log empties it.
    has_next = iterator.initialize()
    while has_next:
        still_working()
        product = iterator.get()
        log = ifcopenshell.get_log()
        if entity := waiting.get(product.id):
            geometry = product.geometry
            key = geometry.id
            if key not in shapes:
                shapes[key] = _read_shape(geometry, entity, log, is_fast=library == _FAST_KERNEL)
            shape = shapes[key]
            if shape and shape.is_complete:
                body_id = int(key.partition("-")[0])
                del waiting[product.id]
                yield body_id, MeshedElement(entity, shape, _matrix_of(product))
        has_next = iterator.next()


def mesh_alone(entity: Entity, library: str = _EXACT_KERNEL) -> MeshedElement:
    """One element, with as much of its shape as can be meshed."""
    ifcopenshell.get_log()
    try:
        product = ifcopenshell.geom.create_shape(
            _kernel_settings(), entity, main_body(entity), geometry_library=library
        )
        log = ifcopenshell.get_log()
        shape = _read_shape(product.geometry, entity, log, is_fast=library == _FAST_KERNEL)
        return MeshedElement(entity, shape, _matrix_of(product))
    except RuntimeError:
        return MeshedElement(entity, shape=None)


def _matrix_of(product: Any) -> Matrix:
    """The kernel gives a 4 x 4 matrix by columns, in metres."""
    columns = product.transformation.matrix
    return (
        *columns[0:12:4],
        columns[12] * MM_PER_METRE,
        *columns[1:12:4],
        columns[13] * MM_PER_METRE,
        *columns[2:12:4],
        columns[14] * MM_PER_METRE,
    )


def _read_shape(geometry: Any, entity: Entity, log: str, is_fast: bool) -> MeshedShape | None:
    """The kernel's output as meshes; None if it is unusable, or the fast kernel is not trusted."""
    solids_by_body = list(map(solid_items, bodies(entity)))
    # The kernel names a shape after the openings that it cut, which saves asking each stud.
    openings = openings_in(entity) if "openings" in geometry.id else []
    if is_fast and not _suits_fast_kernel(solids_by_body, openings):
        return None
    items = _items_by_id(geometry)
    if not items or (is_fast and _has_stray_copy(geometry, entity, items, openings)):
        return None
    expected = sum(map(len, solids_by_body))
    if len(solids_by_body) > 1:
        # The kernel meshes whichever body it meets first.
        main_solids = _main_solids(entity)
        if not items.keys() <= main_solids.keys():
            return None
        expected = len(main_solids)
    return MeshedShape(
        items=_kept_items(items, log),
        # An opening may take a solid away altogether.
        is_complete=len(items) >= expected or bool(getattr(entity, "HasOpenings", None)),
    )


def _main_solids(entity: Entity) -> dict[int, Entity]:
    body = main_body(entity)
    return solid_items(body) if body else {}


def _kept_items(items: dict[int, MeshedItem], log: str) -> list[MeshedItem]:
    """The items that have triangles, marked if the log says that a cut was given up."""
    kept = [item for item in items.values() if len(item.mesh.triangles)]
    if _CUT_GIVEN_UP.search(log):
        return [item._replace(cut_failed=True) for item in kept]
    return kept


def _suits_fast_kernel(solids_by_body: list[dict[int, Entity]], openings: list[Entity]) -> bool:
    """Whether every solid is plain, and every opening is a plain extrusion."""
    cuts: list[Entity] = []
    for opening in openings:
        # The kernel cuts with an opening's reference shape too, not only with its body.
        for representation in representations_of(opening):
            cuts += solid_items(representation).values()
    if not all(cut.is_a() == "IfcExtrudedAreaSolid" and is_plain(cut) for cut in cuts):
        return False
    return all(all(map(is_plain, solids.values())) for solids in solids_by_body)


def _items_by_id(geometry: Any) -> dict[int, MeshedItem]:
    """The mesh of each representation item; none at all if any coordinate is not finite."""
    vertices = np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3) * MM_PER_METRE
    triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.intp)
    if not len(triangles) or not np.isfinite(vertices).all():
        return {}
    item_ids = np.frombuffer(geometry.item_ids_buffer, dtype=np.int32)
    style_ids = np.frombuffer(geometry.material_ids_buffer, dtype=np.int32)
    styles = [material.name for material in geometry.materials]
    items = {}
    for item_id in sorted(set(item_ids.tolist())):
        in_item = item_ids == item_id
        style_id = style_ids[in_item.argmax()]
        style = styles[style_id] if style_id >= 0 else ""
        items[item_id] = MeshedItem(_welded(vertices, triangles[in_item]), style, item_id)
    return items


def _has_stray_copy(
    geometry: Any, entity: Entity, items: dict[int, MeshedItem], openings: list[Entity]
) -> bool:
    """Whether the fast kernel meshed the first item more often than the element shows it.

    When it gives up on an item or an opening it starts again, and leaves a second copy of the
    earlier items: in the same place or, if they were mapped, in a wrong one.
    """
    if len(items) == 1 and not openings:
        return False
    first_id = int(np.frombuffer(geometry.item_ids_buffer, dtype=np.int32)[0])
    mesh = items[first_id].mesh
    if not len(mesh.triangles):
        return False
    uses = max((count_uses(body, first_id) for body in bodies(entity)), default=1)
    return mesh.is_doubled or len(mesh.connected) > uses


def _welded(vertices: Array, triangles: Indices) -> Mesh:
    """A welded mesh. Small shapes that are written out again and again share one."""
    if len(vertices) > _MAX_SHARED_VERTICES:
        return Mesh.welded(vertices, triangles)
    return _shared_mesh(vertices.tobytes(), triangles.tobytes())


@lru_cache(maxsize=256)
def _shared_mesh(vertices: bytes, triangles: bytes) -> Mesh:
    points = np.frombuffer(vertices, np.float64).reshape(-1, 3)
    return Mesh.welded(points, np.frombuffer(triangles, np.intp).reshape(-1, 3))
