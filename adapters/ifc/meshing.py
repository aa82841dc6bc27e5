"""Has each distinct shape meshed once, and gives it to all the elements that show it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain

import numpy as np

from .bulk import named_tuples
from .copies import CopyGroup
from .kernel import KERNELS, MeshedElement, mesh_alone, mesh_together
from .mesh_each import mesh_each
from .representations import has_solid
from .schema import Entity, File

# In mm, and for the cosines of axes. Two products of one chain of placements differ by less, even
# in map coordinates.
_SAME_PLACEMENT = 1e-5
# The kernel's iterator begins by going through the whole file. Asking for one element by itself
# takes as long as going through this many does.
_ELEMENTS_PER_REQUEST = 500


def mesh_all(
    file: File,
    entities: Mapping[int, Entity],
    groups: list[CopyGroup],
    still_working: Callable[[], None],
) -> Iterator[MeshedElement]:
    """Meshes each element with the fast kernel if it can be trusted to, else with the exact one.

    The elements are given by STEP id. Of each of the `groups`, only the first is meshed unless that
    goes wrong. Elements that share a shape share one `MeshedShape`. Those that have no solid are
    left out.
    """
    waiting = dict(entities)
    by_original = {group.ids[0]: group for group in groups}
    for library in KERNELS:
        originals = _without_copies(waiting, by_original.values())
        if len(originals) * _ELEMENTS_PER_REQUEST < len(entities):
            meshed_originals = mesh_each(originals, library, still_working)
        else:
            meshed_originals = mesh_together(file, originals, library, still_working)
        yield from _with_copies(meshed_originals, by_original, waiting)
    # The iterator silently drops what it cannot do. Asked for one shape, the kernel says so.
    for entity in waiting.values():
        still_working()
        if has_solid(entity):
            yield mesh_alone(entity)


def _without_copies(entities: dict[int, Entity], groups: Iterable[CopyGroup]) -> dict[int, Entity]:
    copies = set(chain.from_iterable(group.ids[1:] for group in groups))
    return {key: entity for key, entity in entities.items() if key not in copies}


def _with_copies(
    originals: Iterable[tuple[int, MeshedElement]],
    by_original: dict[int, CopyGroup],
    waiting: dict[int, Entity],
) -> list[MeshedElement]:
    """The meshed elements and their copies, in the order in which the kernel would give them all.

    That is by representation, and then by mapped item. A group is taken out of `by_original` when
    its original is met, so copies that cannot follow it are left for the next kernel. The
    elements that are returned are taken out of `waiting`.
    """
    found: list[MeshedElement] = []
    body_ids: list[int] = []
    item_ids: list[int] = []
    has_copies = False
    for body_id, meshed in originals:
        group = by_original.pop(meshed.entity.id(), None)
        if group is None or not _is_placed_alike(meshed, group):
            del waiting[meshed.entity.id()]
            found.append(meshed)
            body_ids.append(body_id)
            item_ids.append(meshed.entity.id())
            continue
        has_copies = True
        count = len(group.ids)
        entities = map(waiting.pop, group.ids)
        found += named_tuples(MeshedElement, entities, [meshed.shape] * count, group.matrices)
        item_ids += group.item_ids
        if body_id == group.body_ids[0]:
            body_ids += group.body_ids
        else:
            # The kernel meshed the map's own representation, for all that show it.
            body_ids += [body_id] * count
    if not has_copies:
        return found
    return list(map(found.__getitem__, np.lexsort((item_ids, body_ids)).tolist()))


def _is_placed_alike(meshed: MeshedElement, group: CopyGroup) -> bool:
    """Whether the kernel put a group's original where its placements alone put it."""
    return bool(np.abs(np.subtract(meshed.matrix, group.matrices[0])).max() < _SAME_PLACEMENT)
