"""Makes sure that the kernel really cut each opening out of its concrete."""

from collections.abc import Callable

import numpy as np

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Doubt, Element, Solid

from . import kernel
from .source import Entity, File


def _inside(solids: list[Solid], points: Array) -> Array:
    return (
        points[np.array(Concrete(solids).contains(points), dtype=bool)] if len(points) else points
    )


def _points_in(vertices: Array) -> Array:
    middle = vertices.mean(axis=0)
    spokes = vertices[np.linspace(0, len(vertices) - 1, 8).astype(int)] - middle
    return np.vstack([middle + share * spokes for share in (0.05, 0.3, 0.6, 0.9)])


def uncut_openings(
    model: File, hosts: dict[Entity, list[Solid]], still_working: Callable[[], None]
) -> list[Doubt]:
    owners = {
        opening: solids
        for host, solids in hosts.items()
        for relation in getattr(host, "HasOpenings", None) or ()
        if (opening := relation.RelatedOpeningElement) and kernel.bodies(opening)
    }
    doubts = []
    for opening, geometry, matrix in kernel.mesh_all(model, list(owners), still_working):
        solids = owners[opening]
        host = solids[0].element
        places = [np.vstack([solid.vertices for solid in solids])]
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
                if len(_inside([void], _inside(solids, _points_in(void.vertices))))
            ]
        message = (
            f"The opening {opening.GlobalId} could not be cut out of '{host.name}', so an edge "
            "may be missing."
        )
        doubts += [
            Doubt(box_of(place), Finding("uncut-opening", message, "incomplete"))
            for place in places
        ]
    return doubts
