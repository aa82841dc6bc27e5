"""Rays through a triangle mesh and sections of it. Neither minds which way its faces point."""

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from bimcheck.geometry.boxes import meeting_pairs
from bimcheck.model import Array, Indices, Vector
from bimcheck.model.vectors import perpendiculars

# Rays are nudged off the round numbers on which the edges of triangles lie.
_NUDGE = np.array([1.3719e-4, 0.8311e-4])
# In mm. A section is rounded to this grid, so that the ends of its segments meet exactly.
_GRID = 1e-3
# In mm². A triangle that shows the rays less than this runs along them, and cannot be hit.
_MIN_TARGET_AREA = 1e-9
# Stands in for the size of a triangle that has none, to avoid dividing by zero.
_MIN_DIVISOR = 1e-12


def frame_about(normal: Vector) -> Array:
    """The three axes, as rows, of a right-handed frame whose z axis is a unit normal."""
    return np.array([*perpendiculars(normal), normal])


class View:
    """A mesh in a frame whose z axis is along the rays and square to the sections.

    Its arrays have one entry for each triangle.
    """

    def __init__(self, vertices: Array, triangles: Indices, origin: Array, frame: Array) -> None:
        self.corners = ((vertices - origin) @ frame.T)[triangles]
        a, b, c = self.corners.transpose(1, 0, 2)
        self._normals = np.cross(b - a, c - a)
        size = np.linalg.norm(self._normals, axis=1)
        self.areas = size / 2
        # 1 for a triangle that faces the rays, 0 for one that runs along them.
        self.flatness = np.abs(self._normals[:, 2]) / np.maximum(size, _MIN_DIVISOR)
        # The least and the greatest z.
        self.low = self.corners[:, :, 2].min(axis=1)
        self.high = self.corners[:, :, 2].max(axis=1)

    @cached_property
    def _targets(self) -> tuple[Indices, Array]:
        """The triangles that a ray can hit, and their bounds in plan, shape (4, triangles)."""
        facing = np.flatnonzero(np.abs(self._normals[:, 2]) > _MIN_TARGET_AREA)
        plan = self.corners[facing, :, :2]
        return facing, np.vstack([plan.min(axis=1).T, plan.max(axis=1).T]).copy()

    def crossings(self, points: Array) -> tuple[Indices, Array, Indices]:
        """Where the lines through the points cross the surface: point, z and triangle, in order."""
        points = points + _NUDGE
        facing, bounds = self._targets
        point, found = meeting_pairs(np.tile(points.T, (2, 1)), bounds)
        triangle = facing[found]
        # A point is in a triangle if none of its barycentric weights is negative.
        # The arms from the point to the triangle's corners, shape (3, pairs).
        xs, ys, zs = self.corners.T[:, :, triangle]
        xs = xs - points[point, 0]
        ys = ys - points[point, 1]
        ahead = [1, 2, 0]
        behind = [2, 0, 1]
        weights = (xs[ahead] * ys[behind] - ys[ahead] * xs[behind]) / self._normals[triangle, 2]
        hit = (weights >= 0).all(axis=0)
        z = (weights * zs).sum(axis=0)[hit]
        order = np.lexsort((z, point[hit]))
        return point[hit][order], z[order], triangle[hit][order]

    def shadows(self, which: Indices) -> list[shapely.Polygon]:
        """The chosen triangles in plan."""
        return list(shapely.polygons(self.corners[which, :, :2]))

    def section(self, level: float) -> shapely.Geometry:
        """The area inside the mesh where z is at a level; empty if the level misses it."""
        cut = self.corners[(self.low <= level) & (self.high > level)]
        if not len(cut):
            return shapely.Polygon()
        following = cut[:, (1, 2, 0)]
        crosses = (cut[..., 2] > level) != (following[..., 2] > level)
        starts = cut[crosses]
        ends = following[crosses]
        # Always from the lower end, so that two triangles agree exactly on their common edge.
        rising = (starts[:, 2] < ends[:, 2])[:, None]
        low = np.where(rising, starts, ends)
        high = np.where(rising, ends, starts)
        share = (level - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
        return _enclosed((low + share * (high - low))[:, :2].reshape(-1, 2, 2))


def _enclosed(segments: Array) -> shapely.Geometry:
    """The area inside a set of segments, by the even-odd rule."""
    segments = np.round(segments / _GRID) * _GRID
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    ends, uses = np.unique(segments.reshape(-1, 2) @ (1, 1j), return_counts=True)
    loose_ends = ends[uses % 2 == 1]
    if len(loose_ends):
        segments = np.concatenate([segments, _bridges(loose_ends)])
    lines = shapely.multilinestrings(shapely.linestrings(segments))
    if (uses != 2).any() or not lines.is_simple:
        lines = shapely.union_all(lines, grid_size=_GRID)
    faces = shapely.get_parts(shapely.polygonize([lines]))
    if len(faces) == 1:
        return faces[0]
    solid_faces = _faces_inside(faces, segments)
    if not solid_faces:
        return shapely.Polygon()
    return shapely.union_all(solid_faces)


def _faces_inside(faces: NDArray[np.object_], segments: Array) -> list[shapely.Polygon]:
    """The faces from which a ray to the right crosses an odd number of segments."""
    (ax, ay), (bx, by) = segments.transpose(1, 2, 0)
    inner_points = shapely.get_coordinates(shapely.point_on_surface(faces))
    inside = []
    for face, (x, y) in zip(faces, inner_points, strict=True):
        level = (ay > y) != (by > y)
        crossing = ax[level] + (y - ay[level]) * (bx - ax)[level] / (by - ay)[level]
        if np.count_nonzero(crossing > x) % 2:
            inside.append(face)
    return inside


def _bridges(loose_ends: NDArray[np.complex128]) -> Array:
    """Segments that join the loose ends of a leaky mesh's section, nearest first."""
    apart = np.abs(loose_ends[:, None] - loose_ends)
    nearest_first = np.unravel_index(np.argsort(apart, axis=None), apart.shape)
    joined: set[int] = set()
    bridges = []
    for i, j in zip(*nearest_first, strict=True):
        if i < j and not joined & {i, j}:
            joined |= {int(i), int(j)}
            bridges.append([(end.real, end.imag) for end in (loose_ends[i], loose_ends[j])])
        if len(joined) == len(loose_ends):
            break
    return np.reshape(bridges, (-1, 2, 2))
