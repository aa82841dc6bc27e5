"""Sorts steel solids into rods, plates and other parts, and places copies of them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.meshes import frame_about
from bimcheck.model import Array, Element, Mask, Part, Plate, Rod, Vector
from bimcheck.model.shapes import width_and_area

from .mesh import Mesh
from .rods import find_rod

Shape = Rod | Plate | Part
_NOBODY = Element("", "")
_THICKEST_PLATE = 200.0
IN_PLACE = (1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0)


class _Slab(NamedTuple):
    """The stretch of a mesh between two parallel faces."""

    frame: Array
    local: Array
    low: float
    high: float
    cap: Mask


def _face_directions(mesh: Mesh) -> list[Array]:
    """The normals that most of the surface has, largest first."""
    left = mesh.areas.copy()
    found: list[tuple[float, Array]] = []
    while len(found) < 10 and left.max() > 1e-6:
        normal = mesh.normals[left.argmax()]
        same = np.abs(mesh.normals @ normal) > 0.9999
        found.append((left[same].sum(), normal))
        left[same] = 0
    # A nut's or a washer's face is many small triangles, but all its sides are square to it.
    axis = np.linalg.eigh((mesh.normals.T * mesh.areas) @ mesh.normals)[1]
    return [normal for _, normal in sorted(found, key=lambda pair: -pair[0])[:3]] + [
        axis[:, 0],
        axis[:, 2],
    ]


def _faces_across(mesh: Mesh, normal: Array) -> tuple[Array, Array, Array, Mask]:
    frame = frame_about(tuple(normal.tolist()))
    local = (mesh.vertices - mesh.vertices[0]) @ frame.T
    return frame, local, local[mesh.triangles[:, 0], 2], np.abs(mesh.normals @ normal) > 0.9999


def _plate_of(mesh: Mesh, slab: _Slab) -> Plate | None:
    within = (slab.local[:, 2] > slab.low - 0.1) & (slab.local[:, 2] < slab.high + 0.1)
    outline = shapely.convex_hull(shapely.linestrings(slab.local[within, :2])).simplify(0.01)
    if not outline.area:
        return None
    width, area = width_and_area(shapely.get_coordinates(outline))
    thickness, filled = slab.high - slab.low, mesh.areas[slab.cap].sum() / outline.area
    if thickness > min(1.2 * width, _THICKEST_PLATE) or filled < (
        0.25 if thickness > 0.1 * width else 0.05
    ):
        return None
    rings = [outline.exterior]
    if filled < 0.9 and width > 100:
        face = shapely.union_all(
            shapely.polygons(slab.local[mesh.triangles[slab.cap], :2]), grid_size=1e-3
        ).simplify(0.01)
        if face.geom_type == "Polygon":
            rings = [
                face.exterior,
                *(r for r in face.interiors if shapely.Polygon(r).area > 0.05 * area),
            ]
            area *= shapely.Polygon(face.exterior).area / outline.area
    centre = shapely.get_coordinates(outline.centroid)[0]
    origin = mesh.vertices[0] + np.append(centre, slab.low) @ slab.frame
    x_axis, y_axis, normal = map(tuple, slab.frame.tolist())
    points = tuple(
        tuple(map(tuple, (shapely.get_coordinates(ring)[:-1] - centre).tolist())) for ring in rings
    )
    return Plate(
        _NOBODY, tuple(origin.tolist()), x_axis, y_axis, normal, points, thickness, width, area
    )


def find_plate(mesh: Mesh) -> Plate | None:
    directions = _face_directions(mesh)
    for normal in sorted(directions, key=lambda normal: np.ptp(mesh.vertices @ normal)):
        frame, local, levels, flat = _faces_across(mesh, normal)
        low, high = float(local[:, 2].min()), float(local[:, 2].max())
        caps = [flat & (np.abs(levels - level) < 0.1) for level in (low, high)]
        cap = max(caps, key=lambda which: mesh.areas[which].sum())
        # A flange's inner face, or a tube's, shows that the shape is no plate.
        solid = mesh.areas[flat & ~caps[0] & ~caps[1]].sum() < 0.3 * mesh.areas[cap].sum()
        if solid and (plate := _plate_of(mesh, _Slab(frame, local, low, high, cap))):
            return plate
    return None


def _fused(mesh: Mesh) -> list[Shape] | None:
    """A plate and its anchors that were exported as one solid."""
    for normal in _face_directions(mesh)[:2]:
        frame, local, levels, flat = _faces_across(mesh, normal)
        heights, index = np.unique(np.round(levels[flat], 2), return_inverse=True)
        areas = np.bincount(index, mesh.areas[flat])
        if len(heights) < 3:
            continue
        low, high = sorted(heights[np.argsort(areas)[-2:]].tolist())
        inside = (local[:, 2] > low - 0.1) & (local[:, 2] < high + 0.1)
        rest = mesh.triangles[~inside[mesh.triangles].all(axis=1)]
        plate = _plate_of(mesh, _Slab(frame, local, low, high, flat & (np.abs(levels - low) < 0.1)))
        if plate and len(rest):
            pieces = Mesh(mesh.vertices, rest).solids()
            rods = [find_rod(piece, _NOBODY) for piece in pieces]
            if any(rods):
                return [
                    plate,
                    *(rod or _part(piece) for rod, piece in zip(rods, pieces, strict=True)),
                ]
    return None


def _part(mesh: Mesh) -> Part:
    return Part(_NOBODY, mesh.vertices, mesh.triangles, IN_PLACE, box_of(mesh.vertices))


def shapes_in(mesh: Mesh) -> list[Shape]:
    found: list[Shape] = []
    for solid in mesh.solids():
        rod = find_rod(solid, _NOBODY) if len(solid.triangles) >= 12 else None
        # One stud fused to its plate looks like a rod with a very wide head.
        suspect = rod is None or any(collar.width > 3.2 * rod.diameter for collar in rod.collars)
        plate = find_plate(solid) if rod is None else None
        fused = _fused(solid) if suspect and not plate and len(solid.triangles) > 30 else None
        found += fused or [rod or plate or _part(solid)]
    return found


def placed(shape: Shape, element: Element, matrix: tuple[float, ...]) -> Shape:
    """A copy under a rigid or mirroring 3 x 4 matrix, given by rows."""
    a, b, c, x, d, e, f, y, g, h, i, z = matrix

    def turn(v: Vector) -> Vector:
        return (
            a * v[0] + b * v[1] + c * v[2],
            d * v[0] + e * v[1] + f * v[2],
            g * v[0] + h * v[1] + i * v[2],
        )

    def move(v: Vector) -> Vector:
        u = turn(v)
        return (u[0] + x, u[1] + y, u[2] + z)

    if isinstance(shape, Plate):
        axes = (turn(shape.x_axis), turn(shape.y_axis), turn(shape.normal))
        return Plate(
            element,
            move(shape.origin),
            *axes,
            shape.rings,
            shape.thickness,
            shape.width,
            shape.area,
        )
    if isinstance(shape, Rod):
        leg = shape.other_leg and replace(
            shape.other_leg,
            element=element,
            start=move(shape.other_leg.start),
            end=move(shape.other_leg.end),
        )
        return Rod(
            element,
            move(shape.start),
            move(shape.end),
            shape.diameter,
            shape.collars,
            shape.hook,
            shape.hollow,
            shape.looped,
            leg,
        )
    x0, y0, z0, x1, y1, z1 = shape.box
    mx, my, mz = move(((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2))
    rx, ry, rz = (
        (abs(p) * (x1 - x0) + abs(q) * (y1 - y0) + abs(r) * (z1 - z0)) / 2
        for p, q, r in ((a, b, c), (d, e, f), (g, h, i))
    )
    return Part(
        element,
        shape.vertices,
        shape.triangles,
        matrix,
        (mx - rx, my - ry, mz - rz, mx + rx, my + ry, mz + rz),
    )
