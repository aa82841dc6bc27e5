"""Finds what is modelled twice with a difference: concrete that would fill its copy's openings,
and rods that would double a group.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bimcheck.findings import Finding
from bimcheck.geometry.boxes import BoxIndex, box_of
from bimcheck.geometry.concrete import JOINT
from bimcheck.model import Array, Doubt, Rod, Solid

# Two solids are copies when they share this much of the larger one.
_SHARED = 0.6
# In mm: further apart, rods with one id are taken for different ones.
_FURTHEST_VERSION = 300.0


def _manifold(solid: Solid, origin: Array) -> Any:
    """None for a mesh that is not a proper solid."""
    import manifold3d

    vertices = np.ascontiguousarray(solid.vertices - origin)
    outward = np.linalg.det(vertices[solid.triangles]).sum() > 0
    triangles = np.ascontiguousarray(solid.triangles[:, :: 1 if outward else -1], dtype=np.uint64)
    found = manifold3d.Manifold(manifold3d.Mesh64(vertices, triangles))
    return None if found.is_empty() else found


def _differences(a: Solid, b: Solid) -> list[Array]:
    """The corners of a box round each place where only one of two copies has concrete."""
    origin = a.vertices[0]
    first, second = _manifold(a, origin), _manifold(b, origin)
    if first is None or second is None:
        boxes = [box_of(solid.vertices) for solid in (a, b)]
        volumes = [abs(np.linalg.det((s.vertices - origin)[s.triangles]).sum()) for s in (a, b)]
        same_place = np.allclose(boxes[0], boxes[1], rtol=0, atol=5)
        return (
            [a.vertices] if same_place and not np.isclose(volumes[0], volumes[1], rtol=1e-4) else []
        )
    if (first ^ second).volume() < _SHARED * max(first.volume(), second.volume()):
        return []
    return [
        np.reshape(piece.bounding_box(), (2, 3)) + origin
        for rest in (first - second, second - first)
        for piece in rest.decompose()
        if _is_more_than_a_skin(piece)
    ]


def _is_more_than_a_skin(piece: Any) -> bool:
    if 2 * piece.volume() > JOINT * piece.surface_area():
        return True
    # A skin from a slight offset may have a whole opening hanging on it.
    corners = np.array(piece.to_mesh64().vert_properties[:, :3])
    spread = np.linalg.eigh(np.cov(corners.T))[1] if len(corners) > 3 else np.eye(3)
    thick = np.ptp(corners @ spread, axis=0).min() > 2 * JOINT
    return bool(thick and 2 * piece.volume() > 0.1 * piece.surface_area())


def disagreements(solids: Sequence[Solid]) -> list[Doubt]:
    if len(solids) < 2:
        return []
    index = BoxIndex([box_of(solid.vertices) for solid in solids])
    boxes = index.boxes
    i, j = index.pairs(boxes)
    i, j = i[i < j], j[i < j]
    sizes = (boxes[:, 3:] - boxes[:, :3]).prod(axis=1)
    shared = np.minimum(boxes[i, 3:], boxes[j, 3:]) - np.maximum(boxes[i, :3], boxes[j, :3])
    alike = shared.prod(axis=1) > _SHARED * np.maximum(sizes[i], sizes[j])
    doubts = []
    for a, b in ((solids[m], solids[n]) for m, n in zip(i[alike], j[alike], strict=True)):
        if (a.element.file, a.element.id) == (b.element.file, b.element.id):
            continue
        first, second = sorted(f"'{s.element.name}' in {Path(s.element.file).name}" for s in (a, b))
        message = (
            f"{first} and {second} are largely the same concrete, but differ nearby, so one may "
            "hide an opening or an edge of the other."
        )
        cure = '[[classify]] the wrong one as = "ignore"'
        finding = Finding("two-versions", message, "incomplete", cure)
        doubts += [Doubt(box_of(place), finding) for place in _differences(a, b)]
    return doubts


def distinct_rods(rods: Sequence[Rod]) -> tuple[tuple[Rod, ...], list[Doubt]]:
    """Of an element that two files hold in nearly the same place, keeps the first file's rods."""
    versions: dict[str, dict[str, list[Rod]]] = {}
    for rod in rods:
        versions.setdefault(rod.element.id, {}).setdefault(rod.element.file, []).append(rod)
    copies: set[Rod] = set()
    doubts = []
    for first, *others in (each.values() for each in versions.values() if len(each) > 1):
        for other in others:
            a, b = (
                box_of([end for r in some for end in (r.start, r.end)]) for some in (first, other)
            )
            if 1 < np.abs(np.subtract(a, b)).max() < _FURTHEST_VERSION:
                copies.update(other)
                used, left = (Path(some[0].element.file).name for some in (first, other))
                message = f"Anchors differ between {used} and {left}; those in {used} were used."
                doubts.append(Doubt(a, Finding("two-versions", message, "incomplete")))
    return tuple(rod for rod in rods if rod not in copies), doubts
