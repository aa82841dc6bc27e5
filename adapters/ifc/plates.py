"""Recognises a plate in a mesh. Nuts and washers count as plates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.meshes import frame_about
from bimcheck.geometry.tolerances import COPLANAR_COSINE
from bimcheck.model import Array, Mask, Plate, Ring
from bimcheck.model.shapes import width_and_area

from .mesh import Mesh
from .placement import NO_ELEMENT

# In mm. Steel that is thicker is a member.
_MAX_THICKNESS = 200.0
# A heavy nut is about as thick as it is wide.
_MAX_THICKNESS_TO_WIDTH = 1.2
# The share of its convex outline that a face must fill. A thin plate may be a narrow frame, but
# a thick one that is as open is a short tube or section.
_MIN_FILL_IF_THIN = 0.05
_MIN_FILL_IF_THICK = 0.25
_MAX_THIN_THICKNESS_TO_WIDTH = 0.1
# The true outline is slow to trace. It matters only for a plate that fills less than this share of
# its convex outline, and that is wider, in mm, than a nut or washer.
_CONVEX_FILL = 0.9
_MIN_TRACED_WIDTH = 100
# A hole with less than this share of the plate's area is a bolt hole, and is ignored.
_MIN_OPENING_AREA = 0.05
# Parallel faces between the outer two, with more than this share of their area, show a flange
# or a tube.
_MAX_INNER_FACE_AREA = 0.3

# In mm: vertices this close to a face lie in it, and outlines are simplified and snapped to these.
_FACE_TOLERANCE = 0.1
_OUTLINE_TOLERANCE = 0.01
_OUTLINE_GRID = 1e-3
# A round mesh has endless face directions, so only the first few are summed and ranked.
_MAX_DIRECTIONS_SUMMED = 10
_MAX_DIRECTIONS_TRIED = 3
# In mm². Triangles smaller than this are slivers, and have no reliable direction.
_MIN_FACE_AREA = 1e-6


class _Orientation(NamedTuple):
    """A mesh in a frame whose z axis is the normal of a possible plate."""

    frame: Array
    local: Array
    # By triangle: the z of its first corner, and whether it is square to z.
    face_levels: Array
    is_level: Mask

    def faces_at(self, level: float) -> Mask:
        return self.is_level & (np.abs(self.face_levels - level) < _FACE_TOLERANCE)

    def vertices_between(self, low: float, high: float) -> Mask:
        heights = self.local[:, 2]
        return (heights > low - _FACE_TOLERANCE) & (heights < high + _FACE_TOLERANCE)


def find_plate(mesh: Mesh) -> Plate | None:
    """The plate that a mesh shows, in the mesh's coordinates; None if it shows something else."""
    thinnest_first = sorted(
        _face_directions(mesh), key=lambda normal: np.ptp(mesh.vertices @ normal)
    )
    for normal in thinnest_first:
        view = _oriented(mesh, normal)
        low = float(view.local[:, 2].min())
        high = float(view.local[:, 2].max())
        bottom = view.faces_at(low)
        top = view.faces_at(high)
        face = max(bottom, top, key=lambda faces: mesh.areas[faces].sum())
        inner_area = mesh.areas[view.is_level & ~bottom & ~top].sum()
        is_solid = inner_area < _MAX_INNER_FACE_AREA * mesh.areas[face].sum()
        if is_solid and (plate := _plate_between(mesh, view, low, high, face)):
            return plate
    return None


def plates_within(mesh: Mesh) -> Iterator[tuple[Plate, Mesh]]:
    """Each way to see a mesh as a plate with things fused to it: the plate, and the rest."""
    for normal in _face_directions(mesh)[:2]:
        view = _oriented(mesh, normal)
        levels, index = np.unique(np.round(view.face_levels[view.is_level], 2), return_inverse=True)
        if len(levels) < 3:
            continue
        # The plate's faces are the two levels that have the most area.
        areas = np.bincount(index, mesh.areas[view.is_level])
        low, high = sorted(levels[np.argsort(areas)[-2:]].tolist())
        in_plate = view.vertices_between(low, high)[mesh.triangles].all(axis=1)
        plate = _plate_between(mesh, view, low, high, view.faces_at(low))
        if plate and not in_plate.all():
            yield plate, Mesh(mesh.vertices, mesh.triangles[~in_plate])


def _face_directions(mesh: Mesh) -> list[Array]:
    """The directions that could be a plate's normal, those with the most area first."""
    remaining = mesh.areas.copy()
    totals: list[tuple[float, Array]] = []
    while len(totals) < _MAX_DIRECTIONS_SUMMED and remaining.max() > _MIN_FACE_AREA:
        normal = mesh.normals[remaining.argmax()]
        parallel = np.abs(mesh.normals @ normal) > COPLANAR_COSINE
        totals.append((remaining[parallel].sum(), normal))
        remaining[parallel] = 0
    totals.sort(key=lambda total: -total[0])
    largest = [normal for _, normal in totals[:_MAX_DIRECTIONS_TRIED]]
    # A nut's or a washer's face is many small triangles, but all its sides are square to it.
    principal_axes = np.linalg.eigh((mesh.normals.T * mesh.areas) @ mesh.normals)[1]
    return [*largest, principal_axes[:, 0], principal_axes[:, 2]]


def _oriented(mesh: Mesh, normal: Array) -> _Orientation:
    frame = frame_about(tuple(normal.tolist()))
    local = (mesh.vertices - mesh.vertices[0]) @ frame.T
    return _Orientation(
        frame=frame,
        local=local,
        face_levels=local[mesh.triangles[:, 0], 2],
        is_level=np.abs(mesh.normals @ normal) > COPLANAR_COSINE,
    )


def _plate_between(
    mesh: Mesh, view: _Orientation, low: float, high: float, face: Mask
) -> Plate | None:
    """The plate between two levels, given the triangles of one face; None if it is no plate."""
    points = view.local[view.vertices_between(low, high), :2]
    hull = shapely.convex_hull(shapely.linestrings(points)).simplify(_OUTLINE_TOLERANCE)
    if not hull.area:
        return None
    width, area = width_and_area(shapely.get_coordinates(hull))
    thickness = high - low
    fill = mesh.areas[face].sum() / hull.area
    if not _has_plate_proportions(thickness, width, fill):
        return None
    rings = [hull.exterior]
    if fill < _CONVEX_FILL and width > _MIN_TRACED_WIDTH:
        triangles = shapely.polygons(view.local[mesh.triangles[face], :2])
        traced = shapely.union_all(triangles, grid_size=_OUTLINE_GRID).simplify(_OUTLINE_TOLERANCE)
        if traced.geom_type == "Polygon":
            rings = [traced.exterior, *_large_openings(traced, area)]
            area *= shapely.Polygon(traced.exterior).area / hull.area
    centre = shapely.get_coordinates(hull.centroid)[0]
    origin = mesh.vertices[0] + np.append(centre, low) @ view.frame
    x_axis, y_axis, normal = map(tuple, view.frame.tolist())
    return Plate(
        element=NO_ELEMENT,
        origin=tuple(origin.tolist()),
        x_axis=x_axis,
        y_axis=y_axis,
        normal=normal,
        rings=tuple(_ring_about(ring, centre) for ring in rings),
        thickness=thickness,
        width=width,
        area=area,
    )


def _has_plate_proportions(thickness: float, width: float, fill: float) -> bool:
    if thickness > min(_MAX_THICKNESS_TO_WIDTH * width, _MAX_THICKNESS):
        return False
    if thickness > _MAX_THIN_THICKNESS_TO_WIDTH * width:
        return fill >= _MIN_FILL_IF_THICK
    return fill >= _MIN_FILL_IF_THIN


def _large_openings(face: shapely.Polygon, gross_area: float) -> list[shapely.LinearRing]:
    min_area = _MIN_OPENING_AREA * gross_area
    return [ring for ring in face.interiors if shapely.Polygon(ring).area > min_area]


def _ring_about(ring: shapely.LinearRing, centre: Array) -> Ring:
    return tuple(map(tuple, (shapely.get_coordinates(ring)[:-1] - centre).tolist()))
