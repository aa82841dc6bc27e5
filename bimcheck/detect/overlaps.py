"""Finds concrete that is modelled twice with a difference.

One copy may then fill the other's openings. Copies are told by shape, whatever their ids or files.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bimcheck.detect.duplicates import have_same_extent, have_same_volume
from bimcheck.findings import Finding
from bimcheck.geometry.boxes import BoxIndex, box_of
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Doubt, Solid

# Share of the larger solid. Members that only run into each other have less in common than copies.
_MIN_SHARED_VOLUME = 0.6
# mm. A difference that is thinner on average is noise in the meshes, however far it spreads.
_MIN_MEAN_THICKNESS = 0.1

# A `manifold3d.Manifold`: a solid that can be cut by another. The library has no type hints.
_Manifold = Any


def doubts_from_overlaps(solids: Sequence[Solid]) -> list[Doubt]:
    """A doubt at each place where two elements that are largely the same concrete differ."""
    doubts = []
    for first, second in _pairs_with_similar_boxes(solids):
        if (first.element.file, first.element.id) == (second.element.file, second.element.id):
            continue
        finding = _two_versions_finding(first, second)
        for points in _differences(first, second):
            doubts.append(Doubt(box=box_of(points), finding=finding))
    return doubts


def _pairs_with_similar_boxes(solids: Sequence[Solid]) -> list[tuple[Solid, Solid]]:
    """Each two solids whose bounding boxes largely coincide: a quick first test for copies."""
    if len(solids) < 2:
        return []
    index = BoxIndex([box_of(solid.vertices) for solid in solids])
    lows = index.boxes[:, :3]
    highs = index.boxes[:, 3:]
    first, second = index.pairs(index.boxes)
    volumes = (highs - lows).prod(axis=1)
    shared_sides = np.minimum(highs[first], highs[second]) - np.maximum(lows[first], lows[second])
    larger = np.maximum(volumes[first], volumes[second])
    # A mask over the pairs. Each comes in both orders, and is kept once.
    similar = (first < second) & (shared_sides.prod(axis=1) > _MIN_SHARED_VOLUME * larger)
    pairs = zip(first[similar], second[similar], strict=True)
    return [(solids[one], solids[other]) for one, other in pairs]


def _two_versions_finding(first: Solid, second: Solid) -> Finding:
    """The finding that two solids are differing copies, worded alike in either order."""
    one, other = sorted(
        f"'{solid.element.name}' in {Path(solid.element.file).name}" for solid in (first, second)
    )
    return Finding(
        code="two-versions",
        message=(
            f"{one} and {other} are largely the same concrete, but differ nearby, so one may "
            "hide an opening or an edge of the other."
        ),
        status="incomplete",
        cure='[[classify]] the wrong one as = "ignore"',
    )


def _differences(first: Solid, second: Solid) -> list[Array]:
    """Points round each place where only one of two solids has concrete, if they are copies."""
    origin = first.vertices[0]
    one = _as_manifold(first, origin)
    other = _as_manifold(second, origin)
    if one is None or other is None:
        # Such meshes cannot be cut, so a difference cannot be placed: all of the solid is in doubt.
        if _differ_in_volume_alone(first, second):
            return [first.vertices]
        return []
    # On manifolds, ^ is the intersection.
    shared = one ^ other
    if shared.volume() < _MIN_SHARED_VOLUME * max(one.volume(), other.volume()):
        return []
    pieces = [*(one - other).decompose(), *(other - one).decompose()]
    return [
        np.reshape(piece.bounding_box(), (2, 3)) + origin
        for piece in pieces
        if _is_more_than_a_skin(piece)
    ]


def _as_manifold(solid: Solid, origin: Array) -> _Manifold | None:
    """A solid about a nearby origin, ready for cutting; None if its mesh is not properly closed."""
    import manifold3d

    vertices = np.ascontiguousarray(solid.vertices - origin)
    triangles = solid.triangles
    # The signed volume is positive if the triangles face outwards, as the library needs.
    faces_outwards = np.linalg.det(vertices[triangles]).sum() > 0
    if not faces_outwards:
        triangles = triangles[:, ::-1]
    mesh = manifold3d.Mesh64(vertices, np.ascontiguousarray(triangles, dtype=np.uint64))
    manifold = manifold3d.Manifold(mesh)
    if manifold.is_empty():
        return None
    return manifold


def _differ_in_volume_alone(first: Solid, second: Solid) -> bool:
    """Whether two solids fill one box but differ in volume, as when one lacks an opening."""
    origin = first.vertices[0]
    # Each is six times the volume, which does not matter to a comparison.
    first_volume, second_volume = (
        abs(np.linalg.det((solid.vertices - origin)[solid.triangles]).sum())
        for solid in (first, second)
    )
    same_extent = have_same_extent(box_of(first.vertices), box_of(second.vertices))
    return same_extent and not have_same_volume(first_volume, second_volume)


def _is_more_than_a_skin(piece: _Manifold) -> bool:
    """Whether a difference is real, and not the thin skin that a slight offset leaves."""
    # Twice the volume over the surface is a thin piece's mean thickness.
    twice_volume = 2 * piece.volume()
    if twice_volume > JOINT * piece.surface_area():
        return True
    # A skin may have a whole opening hanging on it, and is then far from flat.
    corners = np.array(piece.to_mesh64().vert_properties[:, :3])
    principal_axes: Array = np.eye(3)
    if len(corners) > 3:
        principal_axes = np.linalg.eigh(np.cov(corners.T))[1]
    least_extent = np.ptp(corners @ principal_axes, axis=0).min()
    is_flat = least_extent <= 2 * JOINT
    return bool(not is_flat and twice_volume > _MIN_MEAN_THICKNESS * piece.surface_area())
