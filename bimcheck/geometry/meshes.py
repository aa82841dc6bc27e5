"""Rays through a triangle mesh and sections of it. Neither minds which way its faces point."""

from functools import cached_property
from typing import NamedTuple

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
# For each corner of a triangle, the next one and the one before.
_AHEAD = np.array([1, 2, 0])
_BEHIND = np.array([2, 0, 1])


def frame_about(normal: Vector) -> Array:
    """The three axes, as rows, of a right-handed frame whose z axis is a unit normal."""
    return np.array([*perpendiculars(normal), normal])


class _Targets(NamedTuple):
    """The triangles of a view that a ray can hit. They run along the last axis of each array."""

    # Their indices in the mesh.
    triangles: Indices
    # By coordinate and corner.
    corners: Array
    # In plan: twice the signed area, and the least x and y followed by the greatest.
    double_areas: Array
    bounds: Array


class View:
    """A mesh in a frame whose z axis is along the rays and square to the sections.

    Its arrays have one entry for each triangle.
    """

    def __init__(self, vertices: Array, triangles: Indices, origin: Array, frame: Array) -> None:
        self.corners = ((vertices - origin) @ frame.T)[triangles]

    @cached_property
    def _normals(self) -> Array:
        """The cross product of two sides, shape (triangles, 3)."""
        a, b, c = self.corners.transpose(1, 0, 2)
        return np.cross(b - a, c - a)

    @cached_property
    def areas(self) -> Array:
        """The true area, however the triangle is turned."""
        return np.asarray(np.linalg.norm(self._normals, axis=1) / 2)

    @cached_property
    def flatness(self) -> Array:
        """1 for a triangle that faces the rays, 0 for one that runs along them."""
        return np.asarray(np.abs(self._normals[:, 2]) / np.maximum(2 * self.areas, _MIN_DIVISOR))

    @cached_property
    def low(self) -> Array:
        """The least z."""
        return np.asarray(self.corners[:, :, 2].min(axis=1))

    @cached_property
    def high(self) -> Array:
        """The greatest z."""
        return np.asarray(self.corners[:, :, 2].max(axis=1))

    @cached_property
    def _targets(self) -> _Targets:
        corners = self.corners.T
        xs, ys, _ = corners[:, 1:] - corners[:, :1]
        double_areas = xs[0] * ys[1] - ys[0] * xs[1]
        facing = np.flatnonzero(np.abs(double_areas) > _MIN_TARGET_AREA)
        corners = corners.take(facing, axis=2)
        bounds = np.concatenate([corners[:2].min(axis=1), corners[:2].max(axis=1)])
        return _Targets(facing, corners, double_areas[facing], bounds)

    def crossings(self, points: Array) -> tuple[Indices, Array, Indices]:
        """Where the lines through the points cross the surface: point, z and triangle, in order."""
        targets = self._targets
        places = (points + _NUDGE).T.copy()
        point, found = meeting_pairs(np.concatenate([places, places]), targets.bounds)
        # A point is in a triangle if none of its barycentric weights is negative.
        # The arms from the point to the triangle's corners, shape (3, pairs).
        xs, ys, zs = targets.corners.take(found, axis=2)
        xs -= places[0][point]
        ys -= places[1][point]
        products = xs[_AHEAD] * ys[_BEHIND] - ys[_AHEAD] * xs[_BEHIND]
        weights = products / targets.double_areas[found]
        hits = np.flatnonzero((weights >= 0).all(axis=0))
        z = (weights * zs).sum(axis=0)
        hits = hits[np.lexsort((z[hits], point[hits]))]
        return point[hits], z[hits], targets.triangles[found[hits]]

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
    elif isinstance(area := shapely.build_area(lines), shapely.Polygon):
        # Rings that neither touch nor cross only nest, which this settles by the same rule.
        return area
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
