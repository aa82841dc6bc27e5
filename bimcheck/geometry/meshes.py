"""Rays through a triangle mesh and sections of it. Neither minds which way its faces point."""

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from bimcheck.model import Array, Indices, Vector
from bimcheck.model.vectors import perpendiculars

# Rays are nudged off the round numbers on which the edges of triangles lie.
_NUDGE = np.array([1.3719e-4, 0.8311e-4])
_GRID = 1e-3


def frame_about(normal: Vector) -> Array:
    return np.array([*perpendiculars(normal), normal])


class View:
    """A mesh in a frame whose z axis is the direction of the rays and the normal of the
    sections.
    """

    def __init__(self, vertices: Array, triangles: Indices, origin: Array, frame: Array) -> None:
        self.corners = ((vertices - origin) @ frame.T)[triangles]
        a, b, c = self.corners.transpose(1, 0, 2)
        self._normals = np.cross(b - a, c - a)
        size = np.linalg.norm(self._normals, axis=1)
        self.areas = size / 2
        # 1 for a triangle that faces the rays, 0 for one that runs along them.
        self.flatness = np.abs(self._normals[:, 2]) / np.maximum(size, 1e-12)
        self.low = self.corners[:, :, 2].min(axis=1)
        self.high = self.corners[:, :, 2].max(axis=1)

    @cached_property
    def _targets(self) -> tuple[Indices, shapely.STRtree]:
        facing = np.flatnonzero(np.abs(self._normals[:, 2]) > 1e-9)
        plan = self.corners[facing, :, :2]
        return facing, shapely.STRtree(shapely.box(*plan.min(axis=1).T, *plan.max(axis=1).T))

    def crossings(self, points: Array) -> tuple[Indices, Array, Indices]:
        """Where the lines through the points cross the surface: point, z and triangle, in order."""
        points = points + _NUDGE
        facing, tree = self._targets
        point, found = tree.query(shapely.points(points))
        triangle = facing[found]
        arms = self.corners[triangle, :, :2] - points[point, None]
        ahead, behind = arms[:, (1, 2, 0)], arms[:, (2, 0, 1)]
        weights = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
        weights /= self._normals[triangle, 2:]
        hit = (weights >= 0).all(axis=1)
        z = (weights * self.corners[triangle, :, 2]).sum(axis=1)[hit]
        order = np.lexsort((z, point[hit]))
        return point[hit][order], z[order], triangle[hit][order]

    def shadows(self, which: Indices) -> list[shapely.Polygon]:
        return list(shapely.polygons(self.corners[which, :, :2]))

    def section(self, level: float) -> shapely.Geometry:
        cut = self.corners[(self.low <= level) & (self.high > level)]
        if not len(cut):
            return shapely.Polygon()
        a, b = cut, cut[:, (1, 2, 0)]
        crosses = (a[..., 2] > level) != (b[..., 2] > level)
        a, b = a[crosses], b[crosses]
        # Always from the lower end, so that two triangles agree exactly on their common edge.
        rising = (a[:, 2] < b[:, 2])[:, None]
        low, high = np.where(rising, a, b), np.where(rising, b, a)
        share = (level - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
        return _enclosed((low + share * (high - low))[:, :2].reshape(-1, 2, 2))


def _enclosed(segments: Array) -> shapely.Geometry:
    """The area inside a set of segments, by the even-odd rule."""
    segments = np.round(segments / _GRID) * _GRID
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    ends, uses = np.unique(segments.reshape(-1, 2) @ (1, 1j), return_counts=True)
    loose = ends[uses % 2 == 1]
    if len(loose):
        segments = np.concatenate([segments, _bridges(loose)])
    lines = shapely.multilinestrings(shapely.linestrings(segments))
    if (uses != 2).any() or not lines.is_simple:
        lines = shapely.union_all(lines, grid_size=_GRID)
    faces = shapely.get_parts(shapely.polygonize([lines]))
    if len(faces) == 1:
        return faces[0]
    (ax, ay), (bx, by) = segments.transpose(1, 2, 0)
    solid = []
    for face, (x, y) in zip(
        faces, shapely.get_coordinates(shapely.point_on_surface(faces)), strict=True
    ):
        level = (ay > y) != (by > y)
        crossing = ax[level] + (y - ay[level]) * (bx - ax)[level] / (by - ay)[level]
        if np.count_nonzero(crossing > x) % 2:
            solid.append(face)
    return shapely.union_all(solid) if solid else shapely.Polygon()


def _bridges(loose: NDArray[np.complex128]) -> Array:
    """Segments that join the loose ends of a leaky mesh's section, nearest first."""
    apart = np.abs(loose[:, None] - loose)
    joined: set[int] = set()
    bridges = []
    for i, j in zip(*np.unravel_index(np.argsort(apart, axis=None), apart.shape), strict=True):
        if i < j and not joined & {i, j}:
            joined |= {int(i), int(j)}
            bridges.append([(loose[k].real, loose[k].imag) for k in (i, j)])
        if len(joined) == len(loose):
            break
    return np.reshape(bridges, (-1, 2, 2))
