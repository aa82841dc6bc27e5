"""Makes sure that the kernel really cut each opening out of its concrete."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Doubt, Mask, Solid

from .kernel import MeshedElement, mesh_all
from .placement import NO_ELEMENT, placed_vertices
from .representations import has_solid, representations_of, solid_items
from .schema import VOIDED_ELEMENT, Entity, File

# An opening is probed on lines from its middle to this many vertices, at these shares of the way.
_PROBE_LINES = 8
_PROBE_SHARES = (0.05, 0.3, 0.6, 0.9)


class _ExpectedCut(NamedTuple):
    """The concrete that an opening should have cut, and what to say if it did not."""

    concrete: Concrete
    problem: str


def uncut_openings(
    file: File, hosts: dict[Entity, list[Solid]], still_working: Callable[[], None]
) -> list[Doubt]:
    """A doubt for each opening that is, or may be, still full of concrete.

    `hosts` holds the solids of each concrete element.
    """
    if not hosts:
        return []
    doubts = []
    expected: dict[Entity, _ExpectedCut] = {}
    for host, solids in hosts.items():
        openings = _openings_of(host)
        if not openings:
            continue
        name = solids[0].element.name
        cut = _ExpectedCut(Concrete(solids), f"could not be cut out of '{name}'")
        for opening in openings:
            if opening and has_solid(opening):
                expected[opening] = cut
            elif not _has_reference_shape(opening):
                doubts.append(_doubt(_vertices_of(solids), f"An opening in '{name}' has no shape"))
    expected |= _openings_without_host(file, hosts)
    for meshed in mesh_all(file, list(expected), still_working):
        cut = expected[meshed.entity]
        for points in _uncut_places(meshed, cut.concrete):
            doubts.append(_doubt(points, f"The opening {meshed.entity.GlobalId} {cut.problem}"))
    return doubts


def _openings_of(host: Entity) -> list[Entity | None]:
    """An element's own openings, with None for each that is missing from the file."""
    return [relation.RelatedOpeningElement for relation in getattr(host, "HasOpenings", None) or ()]


def _has_reference_shape(opening: Entity | None) -> bool:
    """Whether an opening has a shape at least for reference: its host was exported already cut."""
    if not opening:
        return False
    return any(map(solid_items, representations_of(opening)))


def _openings_without_host(
    file: File, hosts: dict[Entity, list[Solid]]
) -> dict[Entity, _ExpectedCut]:
    """The openings that name no element, each of which may be meant for any of the concrete."""
    openings = [
        opening
        for opening in file.by_type("IfcOpeningElement")
        if not any(relation[VOIDED_ELEMENT] for relation in opening.VoidsElements)
    ]
    if not openings:
        return {}
    all_concrete = Concrete([solid for solids in hosts.values() for solid in solids])
    cut = _ExpectedCut(all_concrete, "belongs to no element and was not cut")
    return dict.fromkeys(openings, cut)


def _uncut_places(opening: MeshedElement, concrete: Concrete) -> list[Array]:
    """The vertices of each part of an opening that still has concrete in it.

    An opening that did not mesh to solids could be anywhere, so its place is all the concrete.
    """
    shape = opening.shape
    if not shape or not shape.is_complete or any(item.mesh.is_flat for item in shape.items):
        return [_vertices_of(concrete.solids)]
    places = []
    for item in shape.items:
        void = Solid(NO_ELEMENT, placed_vertices(item.mesh, opening.matrix), item.mesh.triangles)
        in_concrete = _points_inside(concrete, _probe_points(void.vertices))
        if len(_points_inside(Concrete([void]), in_concrete)):
            places.append(void.vertices)
    return places


def _probe_points(vertices: Array) -> Array:
    middle = vertices.mean(axis=0)
    lines = vertices[np.linspace(0, len(vertices) - 1, _PROBE_LINES).astype(int)] - middle
    return np.vstack([middle + share * lines for share in _PROBE_SHARES])


def _points_inside(concrete: Concrete, points: Array) -> Array:
    if not len(points):
        return points
    is_inside: Mask = np.array(concrete.contains(points), dtype=bool)
    return points[is_inside]


def _vertices_of(solids: Iterable[Solid]) -> Array:
    return np.vstack([solid.vertices for solid in solids])


def _doubt(points: Array, problem: str) -> Doubt:
    message = f"{problem}, so an edge may be missing."
    return Doubt(box_of(points), Finding("uncut-opening", message, "incomplete"))
