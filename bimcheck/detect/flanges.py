"""Finds the flat legs and flanges of angles, channels and beams, which serve rods as plates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect import limits
from bimcheck.detect.crossings import PlateTable, add_crossings
from bimcheck.detect.rods import FittedRod, rod_boxes
from bimcheck.geometry.boxes import BoxIndex
from bimcheck.geometry.meshes import View, frame_about
from bimcheck.geometry.tolerances import COPLANAR_COSINE, JOINT, SKEW_DIRECTION
from bimcheck.model import Part, Plate, Vector
from bimcheck.model.shapes import width_and_area
from bimcheck.model.vectors import dot, scaled

# mm². The direction of a smaller triangle is noise.
_MIN_TRIANGLE_AREA = 0.01
# mm. Flat triangles this near in level are one face.
_LEVEL_TOLERANCE = 0.5
# Share of the smaller face. A face that overlaps another less is beside it, not opposite.
_MIN_OPPOSITE_SHARE = 0.2
# Share of the smaller face. With less steel between two faces, they bound a gap and not a flange.
_MIN_SOLID_SHARE = 0.5


class _Face(NamedTuple):
    """A flat face of a shape that is square to a rod, at a level measured along that rod."""

    level: float
    outline: shapely.Geometry


def add_flange_crossings(rods: Sequence[FittedRod], parts: Sequence[Part]) -> None:
    """Adds to each rod's `crossings` the flanges that it meets, each as a plate."""
    nearby = BoxIndex([part.box for part in parts]).near(rod_boxes(rods), JOINT)
    # By part and direction: parallel rods must get the very same plates, to be grouped by them.
    flanges: dict[tuple[int, tuple[float, ...]], list[Plate]] = {}
    rods_near_flanges = []
    for rod, part_ids in zip(rods, nearby, strict=True):
        # Of the axis's two senses, take the same one whichever way the rod points.
        normal = max(rod.axis, scaled(rod.axis, -1), key=lambda axis: dot(axis, SKEW_DIRECTION))
        direction = tuple(round(component, 2) for component in normal)
        for part_id in part_ids:
            if (part_id, direction) not in flanges:
                flanges[part_id, direction] = _flanges_of(parts[part_id], normal)
        if any(flanges[part_id, direction] for part_id in part_ids):
            rods_near_flanges.append(rod)
    all_flanges = [plate for plates in flanges.values() for plate in plates]
    add_crossings(rods_near_flanges, PlateTable(all_flanges))


def _flanges_of(part: Part, normal: Vector) -> list[Plate]:
    """A plate for each two flat faces, square to `normal`, that have steel between them."""
    vertices = part.placed_vertices()
    frame = frame_about(normal)
    x_axis, y_axis, _ = (tuple(row) for row in frame.tolist())
    view = View(vertices, part.triangles, vertices[0], frame)
    faces = _flat_faces(view)

    flanges = []
    for index, lower in enumerate(faces):
        upper = _opposite_face(lower, faces[index + 1 :])
        if upper is None or not _is_flange_between(lower, upper, view):
            continue
        outline = max(lower.outline, upper.outline, key=lambda shape: shape.area).convex_hull
        # A ring repeats its first point at the end.
        corners = shapely.get_coordinates(outline)[:-1]
        centre = outline.centroid.coords[0]
        width, area = width_and_area(corners)
        flange = Plate(
            element=part.element,
            origin=tuple((vertices[0] + np.array([*centre, lower.level]) @ frame).tolist()),
            x_axis=x_axis,
            y_axis=y_axis,
            normal=normal,
            rings=(tuple(map(tuple, (corners - centre).tolist())),),
            thickness=upper.level - lower.level,
            width=width,
            area=area,
        )
        flanges.append(flange)
    return flanges


def _flat_faces(view: View) -> list[_Face]:
    """The faces of a mesh that are square to the direction of view, lowest first."""
    flat = np.flatnonzero((view.flatness > COPLANAR_COSINE) & (view.areas > _MIN_TRIANGLE_AREA))
    if not len(flat):
        return []
    # Sort the flat triangles' indices by level, and start a new face at each step in level.
    flat = flat[np.argsort(view.low[flat])]
    steps = np.flatnonzero(np.diff(view.low[flat]) > _LEVEL_TOLERANCE) + 1
    return [
        _Face(
            level=float(view.low[triangles].mean()),
            outline=shapely.union_all(view.shadows(triangles)),
        )
        for triangles in np.split(flat, steps)
    ]


def _opposite_face(face: _Face, higher_faces: Sequence[_Face]) -> _Face | None:
    """The first of the higher faces that lies over a face; None if none does."""
    for other in higher_faces:
        smaller_area = min(face.outline.area, other.outline.area)
        if other.outline.intersection(face.outline).area > _MIN_OPPOSITE_SHARE * smaller_area:
            return other
    return None


def _is_flange_between(lower: _Face, upper: _Face, view: View) -> bool:
    """Whether two opposite faces are close together, with steel and not air between them.

    `view` is the mesh that has the faces, seen square to them.
    """
    if upper.level - lower.level > limits.MAX_FLANGE_THICKNESS:
        return False
    steel = view.section((lower.level + upper.level) / 2).intersection(lower.outline)
    return bool(steel.area > _MIN_SOLID_SHARE * min(lower.outline.area, upper.outline.area))
