"""Meshes a few elements of a large file one at a time, with the result that the iterator gives.

The two agree to about 0.001 mm, by which the iterator's fast kernel may swell a solid.
"""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from .bulk import ids_of
from .kernel import MeshedElement, main_body, mesh_alone, placement_matrix
from .representations import openings_in
from .schema import ITEMS, MALFORMED, Entity


def mesh_each(
    waiting: dict[int, Entity], library: str, still_working: Callable[[], None]
) -> Iterator[tuple[int, MeshedElement]]:
    """As `mesh_together`, and in its order, but asking for one element at a time."""
    body_ids = _iterated_bodies(waiting)
    for key in sorted(body_ids, key=body_ids.__getitem__):
        still_working()
        meshed = mesh_alone(waiting[key], library)
        if meshed.shape and meshed.shape.is_complete:
            yield body_ids[key], meshed


def _iterated_bodies(entities: dict[int, Entity]) -> dict[int, int]:
    """The representation under which the kernel's iterator gives each element, both by STEP id.

    It is that of a map for the elements that show it unchanged, unless there are several and they
    have openings or differ in material. This decides only the order of the elements.
    """
    body_ids = {}
    users: dict[int, list[Entity]] = defaultdict(list)
    for key, entity in entities.items():
        if body := main_body(entity):
            body_ids[key] = body.id()
            # Damage is left for the meshing to find.
            with contextlib.suppress(*MALFORMED):
                if shown := _map_shown_unchanged(body):
                    users[shown.id()].append(entity)
    for map_id, alike in users.items():
        materials = set(map(_own_materials, alike))
        if len(alike) == 1 or (len(materials) == 1 and not any(map(openings_in, alike))):
            body_ids.update(dict.fromkeys(ids_of(alike), map_id))
    return body_ids


def _map_shown_unchanged(body: Entity) -> Entity | None:
    """The representation of the map that is all of a body, if it is neither moved nor styled."""
    item, *others = body[ITEMS]
    if others or not item.is_a("IfcMappedItem") or item.StyledByItem:
        return None
    source = item.MappingSource
    matrices = [placement_matrix(item.MappingTarget), placement_matrix(source.MappingOrigin)]
    return source.MappedRepresentation if np.allclose(matrices, np.eye(4), rtol=0) else None


def _own_materials(entity: Entity) -> tuple[object, ...]:
    relations = [each for each in entity.HasAssociations if each.is_a("IfcRelAssociatesMaterial")]
    return tuple(each.RelatingMaterial for each in relations)
