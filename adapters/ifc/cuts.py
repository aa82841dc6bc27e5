"""Makes sure that the kernel really made each cut in the concrete.

Each cut is built again (`rebuild`), and the concrete that was meshed must not reach into it
(`leftovers`). The cuts within a body are checked here, and openings in `openings`.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from bimcheck.findings import doubt
from bimcheck.geometry.boxes import box_of
from bimcheck.model import Array, Doubt

from .kernel import MeshedItem, main_body, rival_bodies
from .leftovers import block_round, leftovers
from .openings import CURE, Host, OpeningChecker, cut_doubt, moved
from .placement import placed_vertices
from .rebuild import UNREADABLE, Rebuilder, Rebuilt, needs_checking, placed_items
from .schema import Entity, File
from .substances import ElementSolid


def unverified_cuts(
    file: File,
    concrete: list[ElementSolid],
    mm_per_unit: float,
    is_damaged: bool,
    ignored_openings: set[int],
    still_working: Callable[[], None],
) -> list[Doubt]:
    """A doubt for each cut in the concrete that was not made, or cannot be verified.

    `is_damaged` says that some of the file's entries could not be parsed. `ignored_openings` are
    the STEP ids of those whose doubts the project file settles.
    """
    hosts = _hosts(concrete)
    if not hosts:
        return []
    rebuilder = Rebuilder(mm_per_unit)
    openings = OpeningChecker(rebuilder, hosts, ignored_openings)
    doubts = []
    for host in hosts:
        still_working()
        found = _doubts_in_body(host, rebuilder) + openings.doubts_in(host)
        for rival in rival_bodies(host.entity):
            found += _doubts_from_rival(host, rival, rebuilder)
        if not found and any(item.cut_failed for item in host.items):
            found = [cut_doubt(host.points, f"The kernel gave up on a cut in '{host.name}'")]
        doubts += found
    doubts += openings.doubts_without_host(file)
    if is_damaged:
        doubts += openings.doubts_of_lost_shapes(file)
    return doubts


def uncut_rods(source: ElementSolid) -> list[Doubt]:
    """A doubt if the kernel gave up on a cut in the element of a rod, which may be shorter."""
    if not source.all_items[0].cut_failed:
        return []
    message = (
        f"The kernel gave up on a cut in '{source.info.element.name}', so a rod may be measured "
        "too long."
    )
    box = box_of(placed_vertices(source.mesh, source.matrix))
    return [Doubt(box, doubt("not-meshed", message, CURE))]


def _hosts(concrete: list[ElementSolid]) -> list[Host]:
    by_element: dict[int, list[ElementSolid]] = defaultdict(list)
    for solid in concrete:
        by_element[solid.entity.id()].append(solid)
    hosts = []
    for solids in by_element.values():
        first = solids[0]
        meshes = [solid.mesh for solid in solids]
        matrix = np.vstack([np.reshape(first.matrix, (3, 4)), (0, 0, 0, 1)])
        if np.isfinite(matrix).all():
            host = Host(
                entity=first.entity,
                name=first.info.element.name,
                items=[item for item in first.all_items if item.mesh in meshes],
                all_items=first.all_items,
                matrix=matrix,
            )
            hosts.append(host)
    return hosts


def _doubts_in_body(host: Host, rebuilder: Rebuilder) -> list[Doubt]:
    """Doubts about the boolean operands, half-spaces and outlines of an element's own body."""
    body = main_body(host.entity)
    if body is None:
        return []
    try:
        uses: dict[int, list[tuple[Entity, Array]]] = defaultdict(list)
        for item, matrix in placed_items(body):
            if needs_checking(item):
                uses[item.id()].append((item, matrix))
    except UNREADABLE:
        return [cut_doubt(host.points, f"The shape of '{host.name}' cannot be verified")]
    return [
        found
        for meshed in host.items
        if meshed.id in uses
        for found in _doubts_in_item(host, meshed, uses[meshed.id], rebuilder)
    ]


def _doubts_from_rival(host: Host, rival: Entity, rebuilder: Rebuilder) -> list[Doubt]:
    """Doubts where an element has a second body, and that leaves out some of its concrete."""
    problem = f"'{host.name}' has two bodies that do not agree"
    try:
        uses = [(rebuilder.build(item), matrix) for item, matrix in placed_items(rival)]
    except UNREADABLE:
        return [cut_doubt(host.points, problem)]
    places = [points for meshed in host.items for points in _outside(meshed, uses)]
    return [cut_doubt(moved(points, host.matrix), problem) for points in places]


def _outside(meshed: MeshedItem, uses: list[tuple[Rebuilt, Array]]) -> list[Array]:
    """The lumps of an item's concrete that lie outside some solids, each with its matrix."""
    void = block_round(meshed.mesh)
    for built, matrix in uses:
        void = void - built.solid.transform(matrix[:3])
    tolerance = max(built.tolerance for built, _ in uses)
    return leftovers(meshed.mesh, [Rebuilt(void, tolerance)])[0]


def _doubts_in_item(
    host: Host, meshed: MeshedItem, uses: list[tuple[Entity, Array]], rebuilder: Rebuilder
) -> list[Doubt]:
    item = uses[0][0]
    try:
        built = rebuilder.build(item)
    except UNREADABLE:
        places = [meshed.mesh.vertices]
        # An operand that is unsound may hide others, so its own place is not enough.
        problem = f"A cut or an outline in '{host.name}' (#{item.id()}) encloses no definite solid"
    else:
        places = _outside(meshed, [(built, matrix) for _, matrix in uses])
        problem = f"A cut in '{host.name}' (#{item.id()}) was not made as it is described"
    return [cut_doubt(moved(points, host.matrix), problem) for points in places]
