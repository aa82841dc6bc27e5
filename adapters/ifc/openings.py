"""Makes sure that the kernel really cut each opening out of its concrete."""

from collections.abc import Callable

import numpy as np

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Doubt, Element, Solid

from . import kernel
from .source import Entity, File


def _inside(concrete: Concrete, points: Array) -> Array:
    return points[np.array(concrete.contains(points), dtype=bool)] if len(points) else points


def _points_in(vertices: Array) -> Array:
    middle = vertices.mean(axis=0)
    spokes = vertices[np.linspace(0, len(vertices) - 1, 8).astype(int)] - middle
    return np.vstack([middle + share * spokes for share in (0.05, 0.3, 0.6, 0.9)])


def _doubt(place: Array, message: str) -> Doubt:
    message += ", so an edge may be missing."
    return Doubt(box_of(place), Finding("uncut-opening", message, "incomplete"))


def _extent(solids: list[Solid]) -> Array:
    return np.vstack([solid.vertices for solid in solids])


def uncut_openings(
    model: File, hosts: dict[Entity, list[Solid]], still_working: Callable[[], None]
) -> list[Doubt]:
    if not hosts:
        return []
    doubts = []
    owners: dict[Entity, tuple[Concrete, str]] = {}
    for host, solids in hosts.items():
        relations = getattr(host, "HasOpenings", None) or ()
        own, name = Concrete(solids) if relations else None, solids[0].element.name
        for opening in (relation.RelatedOpeningElement for relation in relations):
            if own and opening and kernel.has_solid(opening):
                owners[opening] = own, f"could not be cut out of '{name}'"
            # A shape that is only for reference belongs to a host that was exported already cut.
            elif not (opening and opening[6] and any(map(kernel.solid_items, opening[6][2] or ()))):
                doubts.append(_doubt(_extent(solids), f"An opening in '{name}' has no shape"))
    strays = [
        opening
        for opening in model.by_type("IfcOpeningElement")
        if not any(relation[4] for relation in opening.VoidsElements)
    ]
    if strays:
        everything = Concrete([solid for solids in hosts.values() for solid in solids])
        owners |= dict.fromkeys(strays, (everything, "belongs to no element and was not cut"))
    for opening, geometry, matrix in kernel.mesh_all(model, list(owners), still_working):
        concrete, problem = owners[opening]
        places = None
        if geometry and geometry.whole and not any(item.mesh.is_flat for item in geometry.items):
            rows = np.reshape(matrix, (3, 4))
            voids = [
                Solid(
                    Element("", ""),
                    item.mesh.vertices @ rows[:, :3].T + rows[:, 3],
                    item.mesh.triangles,
                )
                for item in geometry.items
            ]
            places = [
                void.vertices
                for void in voids
                if len(_inside(Concrete([void]), _inside(concrete, _points_in(void.vertices))))
            ]
        if places is None:
            places = [_extent(list(concrete.solids))]
        doubts += [_doubt(place, f"The opening {opening.GlobalId} {problem}") for place in places]
    return doubts
