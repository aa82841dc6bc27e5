"""Recovers the centre lines of round bars that are written as their surfaces.

A faceted bar is a row of like rings between two flat ends. One with curved faces has a circular
edge wherever two pieces meet. Anything else gives None.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Indices

from .bulk import attributes_of
from .frames import axes_matrices, coordinates_of, dots, unit, vectors_from
from .mesh import NEXT_CORNER, Mesh, connected_triangles
from .polylines import MAX_SAG, Polylines, arcs_through
from .schema import BOUND_LOOP, FACE_BOUNDS, LOOP_POINTS, SHELL_FACES, Entity, optional

# The side of a bar is four-cornered too, so its end must have more corners than that.
_MIN_SIDES = 5
# The cosine between triangles of one flat face.
_FLAT = 0.999
# The share by which a ring's radius may differ from that of the end.
_ROUNDNESS = 0.05
# In radii: a pentagon has 5.88, and a square 5.66.
_MIN_PERIMETER = 5.8
# In mm. Sections whose centres are closer than this are one.
_SAME_CENTRE = 0.05


class Tube(NamedTuple):
    """A round bar, in mm."""

    line: Array
    diameter: float


def tubes_in(item: Entity, mm: float) -> list[Tube] | None:
    """The bars that make up all of an item, in a file whose unit is so many mm."""
    if item.is_a() == "IfcAdvancedBrep":
        tubes = [_curved_tube(item.Outer[SHELL_FACES], mm)]
    elif faces := _flat_faces(item):
        points, loops = faces
        fans = [(loop[0], *pair) for loop in loops for pair in pairwise(loop[1:])]
        tubes = list(map(_faceted_tube, Mesh.welded(points * mm, np.array(fans)).solids()))
    else:
        return None
    found = [tube for tube in tubes if tube]
    return found if len(found) == len(tubes) else None


def circles_round(outlines: Polylines) -> tuple[Array, Array]:
    """The centres and radii of closed outlines. The centre of one that is not round is NaN."""
    chords = outlines.chords
    middles = (outlines.points + np.roll(outlines.points, 1, axis=0)) / 2
    perimeters = outlines.totals(chords)
    weighted = np.where(chords[:, None] > 0, middles * chords[:, None], 0.0)
    centres = outlines.totals(weighted) / perimeters[:, None]
    spokes = np.linalg.norm(outlines.points - np.repeat(centres, outlines.counts, axis=0), axis=1)
    radii = np.maximum.reduceat(spokes, outlines.starts[:-1])
    is_round = np.minimum.reduceat(spokes, outlines.starts[:-1]) > radii * (1 - _ROUNDNESS)
    centres[~(is_round & (perimeters > _MIN_PERIMETER * radii))] = np.nan
    return centres, radii


def _flat_faces(item: Entity) -> tuple[Array, list[Indices]] | None:
    """The points of a faceted item, and the positions among them of each face's corners."""
    category = item.is_a()
    if category in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
        points = vectors_from(item.Coordinates.CoordList)
        if order := optional(item, "PnIndex"):
            points = points[np.array(order) - 1]
        faces = optional(item, "CoordIndex") or attributes_of(item.Faces, 0)
        return points, [np.array(face) - 1 for face in faces]
    if category == "IfcFacetedBrep":
        shells = [item.Outer]
    elif category in ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
        shells = item[0]
    else:
        return None
    faces = chain.from_iterable(attributes_of(shells, SHELL_FACES))
    bounds = chain.from_iterable(attributes_of(faces, FACE_BOUNDS))
    loops = attributes_of(attributes_of(bounds, BOUND_LOOP), LOOP_POINTS)
    points = coordinates_of(list(chain.from_iterable(loops)))
    return points, np.split(np.arange(len(points)), np.cumsum(list(map(len, loops)))[:-1])


def _faceted_tube(mesh: Mesh) -> Tube | None:
    for end, rim in _round_faces(mesh):
        rings = [rim, *_layers_from(mesh, end)]
        # The far end may be a fan about a point in its middle.
        if len(rings[-1]) == 1:
            rings.pop()
        if len(rings) < 2 or any(len(ring) != len(rim) for ring in rings):
            continue
        corners = mesh.vertices[np.array(rings)]
        line = corners.mean(axis=1)
        spokes = corners - line[:, None]
        along = unit(np.diff(line, axis=0))[:, None]
        # Seen along the bar, even a mitred ring is round.
        radii = np.linalg.norm(np.cross(spokes[1:], along), axis=2).max(axis=1)
        radius = np.linalg.norm(spokes[0], axis=1).mean()
        if np.abs(radii / radius - 1).max() < _ROUNDNESS:
            return Tube(line, 2 * float(radius))
    return None


def _round_faces(mesh: Mesh) -> Iterator[tuple[Indices, Indices]]:
    """The vertices of each flat face that is a regular polygon: all, and those of its rim."""
    ends = np.sort([mesh.triangles, mesh.triangles[:, NEXT_CORNER]], axis=0)
    keys = (ends[0] * len(mesh.vertices) + ends[1]).ravel()
    _, firsts, edges = np.unique(keys, return_index=True, return_inverse=True)
    normals = np.repeat(mesh.normals, 3, axis=0)
    is_flat = np.abs(dots(normals, normals[firsts[edges]])) > _FLAT
    edges = np.where(is_flat, edges, len(firsts) + np.arange(len(edges)))
    for face in connected_triangles(edges.reshape(-1, 3)):
        if len(face) < _MIN_SIDES - 2:
            continue
        vertices = np.unique(mesh.triangles[face])
        points = mesh.vertices[vertices]
        shares = np.linalg.norm(points - points.mean(axis=0), axis=1)
        shares /= shares.max()
        rim = vertices[shares > 1 - _ROUNDNESS]
        if len(rim) >= _MIN_SIDES and len(rim) + (shares < _ROUNDNESS).sum() == len(vertices):
            yield vertices, rim


def _layers_from(mesh: Mesh, start: Indices) -> Iterator[Indices]:
    """The vertices that are one edge away from some, then those that are two away, and so on."""
    is_reached = np.zeros(len(mesh.vertices), dtype=bool)
    is_reached[start] = True
    while not is_reached.all():
        touched = mesh.triangles[is_reached[mesh.triangles].any(axis=1)]
        layer = np.unique(touched[~is_reached[touched]])
        if not len(layer):
            return
        is_reached[layer] = True
        yield layer


def _curved_tube(faces: tuple[Entity, ...], mm: float) -> Tube | None:
    circles = [_circular_edges(face) for face in faces]
    if not all(circles):
        return None
    radius = min(circle.Radius for circle in chain.from_iterable(circles))
    sections: list[Array] = []
    neighbours: dict[int, set[int]] = defaultdict(set)
    for edges in circles:
        # Larger circles are the seams along a bend.
        round_bar = [each.Position for each in edges if each.Radius < radius * (1 + _ROUNDNESS)]
        joined = {_section(sections, matrix, mm) for matrix in axes_matrices(round_bar)}
        if len(joined) not in (1, 2):
            return None
        for section in joined:
            neighbours[section] |= joined - {section}
    order = _in_a_row(neighbours)
    if not order:
        return None
    centres, normals = np.array(sections)[order].transpose(1, 0, 2)
    line = _through_sections(centres, normals)
    return None if line is None else Tube(line, 2 * radius * mm)


def _circular_edges(face: Entity) -> list[Entity]:
    loops = attributes_of(face[FACE_BOUNDS], BOUND_LOOP)
    edges = chain.from_iterable(optional(loop, "EdgeList") or () for loop in loops)
    curves = [optional(edge.EdgeElement, "EdgeGeometry") for edge in edges]
    curves = [optional(curve, "BasisCurve") or curve for curve in curves]
    return [curve for curve in curves if curve and curve.is_a() == "IfcCircle"]


def _section(sections: list[Array], matrix: Array, mm: float) -> int:
    """A circle's position among the centres and normals known so far, to which it is added."""
    centre = matrix[:3, 3] * mm
    for position, (known, _) in enumerate(sections):
        if np.abs(known - centre).max() < _SAME_CENTRE:
            return position
    sections.append(np.array([centre, matrix[:3, 2]]))
    return len(sections) - 1


def _in_a_row(neighbours: dict[int, set[int]]) -> list[int]:
    """The sections from one end to the other; none if they branch, close or fall apart."""
    order = [section for section, others in neighbours.items() if len(others) == 1][:1]
    while order and len(onward := neighbours[order[-1]] - set(order)) == 1:
        order += onward
    return order if len(order) == len(neighbours) else []


def _through_sections(centres: Array, normals: Array) -> Array | None:
    """The straights and arcs that pass squarely through some sections, if there are such."""
    chords = np.diff(centres, axis=0)
    along = unit(chords)
    heading = normals[0] * np.copysign(1, normals[0] @ along[0])
    middles = []
    for start, chord, direction, normal in zip(centres, chords, along, normals[1:], strict=False):
        cosine = heading @ direction
        # An arc's middle stands off its chord by half the chord times tan(turn / 4).
        rise = (heading - cosine * direction) / (1 + cosine) * np.linalg.norm(chord) / 2
        middles.append(start + chord / 2 + rise)
        heading = 2 * cosine * direction - heading
        if not abs(heading @ normal) > _FLAT:
            return None
    return arcs_through(centres[:-1], np.array(middles), centres[1:], MAX_SAG).points
