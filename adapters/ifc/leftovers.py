"""Finds concrete that is left where a cut should have taken it away."""

from typing import Any

import numpy as np
from manifold3d import Manifold, OpType

from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Solid

from .layers import as_manifold
from .mesh import Mesh
from .placement import NO_ELEMENT
from .rebuild import Rebuilt

# A void is probed behind each triangle: at its middle, towards its corners and towards its sides.
_PROBE_WEIGHTS = np.vstack([np.full(3, 1 / 3), 0.05 + 0.85 * np.eye(3), 0.475 - 0.425 * np.eye(3)])
# Probes lie this many tolerances inside the void, clear of the faces of a good cut.
_PROBE_DEPTH = 3


def leftovers(concrete: Mesh, voids: list[Rebuilt]) -> list[list[Array]]:
    """For each void, the points of each lump of concrete that is still in it."""
    solid = as_manifold(concrete)
    if solid is None or solid.is_empty():
        block = block_round(concrete)
        return [_probed(concrete, void.solid ^ block, void.tolerance) for void in voids]
    # One operation on the whole mesh leaves little or nothing to try each void against.
    left = solid ^ Manifold.batch_boolean([void.solid for void in voids], OpType.Add)
    if left.is_empty():
        return [[] for _ in voids]
    return [_lumps(left ^ void.solid, void.tolerance) for void in voids]


def block_round(mesh: Mesh) -> Any:
    """A mesh's box, as a solid."""
    return Manifold.cube(np.ptp(mesh.vertices, axis=0)).translate(mesh.vertices.min(axis=0))


def mesh_of(solid: Any) -> Mesh:
    """The triangles of a solid that is not empty."""
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, dtype=np.intp))


def _lumps(solid: Any, tolerance: float) -> list[Array]:
    """The pieces whose mean thickness is over the tolerance."""
    return [
        mesh_of(piece).vertices
        for piece in solid.decompose()
        if 2 * piece.volume() > tolerance * piece.surface_area()
    ]


def _probed(concrete: Mesh, void: Any, tolerance: float) -> list[Array]:
    """The void's own points if it has concrete in it, for a mesh with seams that cannot be cut."""
    if void.is_empty():
        return []
    hollow = mesh_of(void)
    on_faces = _PROBE_WEIGHTS @ hollow.corners
    points = (on_faces - _PROBE_DEPTH * tolerance * hollow.normals[:, None]).reshape(-1, 3)
    # A point counts only with room round it, so that one on a face of a good cut does not.
    offsets = tolerance * np.vstack([np.eye(3), -np.eye(3)])
    for mesh in (concrete, hollow):
        body = Concrete([Solid(NO_ELEMENT, mesh.vertices, mesh.triangles)])
        for offset in offsets:
            points = points[np.array(body.contains(points + offset), dtype=bool)]
            if not len(points):
                return []
    return [hollow.vertices]
