"""Divides a concrete solid into the pieces that count: its shells and its concrete layers."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import manifold3d
import numpy as np

from bimcheck.geometry.boxes import box_of
from bimcheck.model import Array

from .materials import Material, MaterialSet
from .mesh import Mesh

# Every shell is compared with every other, so a mesh with more than this is left whole.
_MAX_SHELLS = 200
# In mm. Shells that overlap by less only touch, and thicknesses that differ by less agree.
_OVERLAP_TOLERANCE = 1
_THICKNESS_TOLERANCE = 1


class ConcretePiece(NamedTuple):
    """A mesh of concrete in its element's own coordinates, and the materials in it."""

    mesh: Mesh
    materials: list[Material]


def split_overlapping_shells(mesh: Mesh) -> list[Mesh]:
    """The mesh's shells if they run into each other, else the mesh itself.

    Within one mesh, the overlap of two shells would count as outside the concrete.
    """
    shells = mesh.solids()
    if not 1 < len(shells) <= _MAX_SHELLS:
        return [mesh]
    boxes = np.array([box_of(shell.vertices) for shell in shells])
    low = boxes[:, :3]
    high = boxes[:, 3:]
    is_other = ~np.eye(len(shells), dtype=bool)
    overlap = (low[:, None] < high - _OVERLAP_TOLERANCE) & (
        low < high[:, None] - _OVERLAP_TOLERANCE
    )
    if not (overlap.all(axis=2) & is_other).any():
        return [mesh]
    # A shell within another, or one that faces the other way, may be a cavity.
    within = (low[:, None] > low - _OVERLAP_TOLERANCE) & (high[:, None] < high + _OVERLAP_TOLERANCE)
    is_nested = (within.all(axis=2) & is_other).any()
    face_both_ways = len({shell.signed_volume > 0 for shell in shells}) > 1
    if is_nested or face_both_ways or not all(shell.is_closed for shell in shells):
        return [mesh]
    return shells


def concrete_layers(mesh: Mesh, material_set: MaterialSet) -> list[ConcretePiece] | None:
    """The concrete layers cut out of a layered element; None where their place cannot be told."""
    if material_set.layer_axis is None:
        return None
    layers = material_set.materials
    heights = mesh.vertices[:, material_set.layer_axis] * material_set.layer_sense
    concretes = list(filter(_is_concrete, layers))
    if abs(np.ptp(heights) - _thickness_of(concretes)) < _THICKNESS_TOLERANCE:
        # The exporter drew only the core.
        return [ConcretePiece(mesh, concretes)]
    if abs(np.ptp(heights) - _thickness_of(layers)) > _THICKNESS_TOLERANCE:
        return None
    solid = as_manifold(mesh)
    if solid is None:
        return None
    normal = np.eye(3)[material_set.layer_axis] * material_set.layer_sense
    pieces = []
    start = float(heights.min())
    for is_concrete, run in itertools.groupby(layers, key=_is_concrete):
        materials = list(run)
        end = start + _thickness_of(materials)
        if is_concrete and (cut := _between_planes(solid, normal, start, end)):
            pieces.append(ConcretePiece(cut, materials))
        start = end
    return pieces


def _is_concrete(layer: Material) -> bool:
    return layer.substance == "concrete"


def _thickness_of(layers: Iterable[Material]) -> float:
    return sum(layer.thickness for layer in layers)


def as_manifold(mesh: Mesh) -> Any:
    """The mesh as a solid that manifold3d can cut; None if it refuses the mesh."""
    faces_outwards = mesh.signed_volume > 0
    triangles = mesh.triangles if faces_outwards else mesh.triangles[:, ::-1]
    vertices = np.ascontiguousarray(mesh.vertices)
    try:
        return manifold3d.Manifold(
            manifold3d.Mesh64(vertices, np.ascontiguousarray(triangles, dtype=np.uint64))
        )
    except manifold3d.ManifoldError:
        return None


def _between_planes(solid: Any, normal: Array, start: float, end: float) -> Mesh | None:
    """The part of a solid between two distances along a normal; None if that is empty."""
    cut = solid.trim_by_plane(tuple(normal), start).trim_by_plane(tuple(-normal), -end).to_mesh64()
    if not len(cut.tri_verts):
        return None
    return Mesh(np.array(cut.vert_properties[:, :3]), np.array(cut.tri_verts, dtype=np.intp))
