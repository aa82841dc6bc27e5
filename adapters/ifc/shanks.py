"""Finds a straight, round shank in a mesh, and measures the mesh's radius along it."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.meshes import frame_about
from bimcheck.model import Array, Indices, Mask
from bimcheck.model.shapes import fit_circle

from .cylinders import Cylinder, fit_cylinder
from .mesh import NEXT_CORNER, Mesh, connected_triangles

# The coarsest shank that exporters draw is a hexagon.
_MIN_SIDES = 6
# So no side spans much more than 60°.
_MAX_SIDE_ANGLE = math.radians(65)
# The sines of the angles within which a face runs along an axis: a guessed axis, an axis that is
# being fitted, and the final axis, where a slight taper still counts.
_ALONG_GUESS = 0.03
_ALONG_FIT = _ALONG_GUESS / 3
_ALONG_SHANK = 2 * _ALONG_GUESS
# The same for the twisted faces of an uneven mesh, and for faces that are not twisted at all.
_ALONG_TWISTED = 0.3
_ALONG_EXACTLY = 2e-4
# A shank is uneven if more than this share of its area is twisted.
_MAX_TWISTED_SHARE = 0.02
# As a share of the longest face along the axis. Shorter faces may be a chamfer's or a bend's.
_MIN_SIDE_LENGTH = 0.15
# In mm. A point this near the line between its neighbours is no corner of a polygon.
_STRAIGHT_TOLERANCE = 0.02
# A round shank's normals spread evenly about its axis, and a flat bar's do not. This is the least
# ratio of the two spreads.
_MIN_ROUNDNESS = 0.2
# As shares of the radius: points this far out are the polygon's corners, a circle's radii vary by
# no more than this, and centres this close are those of one tube.
_MIN_CORNER_RADIUS = 0.985
_MAX_RADIUS_SPREAD = 0.05
_MAX_ECCENTRICITY = 0.1
# A section is taken just off the middle, where there is often a ring of vertices.
_NEAR_MIDDLE = 0.4937
# In mm. Vertices closer than this along the axis are at one level.
_LEVEL_TOLERANCE = 0.05
# A drawn thread has thousands of levels; this many show its outline well enough.
_MAX_LEVELS = 400
# Radii that differ by no more than this share belong to one segment.
_SAME_RADIUS = 0.03


class ShankSection(NamedTuple):
    """A round cross-section of a mesh, and the mesh in a frame whose z axis runs through it."""

    # Each vertex in that frame, and its distance from the axis.
    local: Array
    distances: Array
    # The frame, in the mesh's coordinates.
    origin: Array
    axis: Array
    # The section's z, and its outer radius.
    level: float
    radius: float
    hollow: bool


class RodSegment(NamedTuple):
    """A length of a rod that has one outer radius, between two levels on its axis."""

    start: float
    end: float
    radius: float

    @property
    def length(self) -> float:
        """Its length along the axis."""
        return self.end - self.start


class _FittedCircle(NamedTuple):
    centre: Array
    radius: float


def find_shank(mesh: Mesh, faces: Mask) -> ShankSection | None:
    """The section through the longest straight run of some faces; None unless it is round."""
    axis = _dominant_axis(mesh, faces, along_guess=_ALONG_GUESS, along_fit=_ALONG_FIT)
    if axis is not None:
        section = _uneven_section(mesh, axis, faces) or _section(mesh, axis, faces)
        if section:
            return section
    # A short rod's faces may all be so twisted that only a looser search finds its axis.
    axis = _dominant_axis(mesh, faces, along_guess=_ALONG_TWISTED, along_fit=_ALONG_TWISTED)
    if axis is None:
        return None
    return _uneven_section(mesh, axis, faces)


def section_in_segment(mesh: Mesh, axis: Array, segment: RodSegment) -> ShankSection | None:
    """The section through one segment of a rod; None unless it is round."""
    all_faces = np.ones(len(mesh.areas), dtype=bool)
    level = segment.start + _NEAR_MIDDLE * segment.length
    heights = ((mesh.vertices - mesh.vertices[0]) @ axis)[mesh.triangles]
    crossing = (heights.min(axis=1) < level) & (heights.max(axis=1) > level)
    return _section(mesh, axis, all_faces, level) or _uneven_section(mesh, axis, crossing)


def segments_along(shank: ShankSection, triangles: Indices, vertices: Mask) -> list[RodSegment]:
    """The outer radius along the axis, of the triangles that use only the given vertices."""
    triangles = triangles[vertices[triangles].all(axis=1)]
    heights = np.round(shank.local[triangles, 2], 3)
    radii = shank.distances[triangles].max(axis=1)
    levels = np.unique(heights)
    levels = levels[np.diff(levels, prepend=-np.inf) > _LEVEL_TOLERANCE]
    levels = levels[np.linspace(0, len(levels) - 1, min(len(levels), _MAX_LEVELS)).astype(int)]
    middles = (levels[1:] + levels[:-1])[:, None] / 2
    crossing = (heights.min(axis=1) < middles) & (heights.max(axis=1) > middles)
    outer_radii = (crossing * radii).max(axis=1, initial=0).tolist()

    segments: list[RodSegment] = []
    for (start, end), radius in zip(itertools.pairwise(levels.tolist()), outer_radii, strict=True):
        if segments and abs(radius - segments[-1].radius) <= _SAME_RADIUS * radius:
            last = segments[-1]
            segments[-1] = RodSegment(last.start, end, max(radius, last.radius))
        else:
            segments.append(RodSegment(start, end, radius))
    return segments


def _dominant_axis(mesh: Mesh, faces: Mask, along_guess: float, along_fit: float) -> Array | None:
    """The direction along which most of some faces run; None if they do not surround it."""
    corners = mesh.corners[faces]
    if len(corners) < _MIN_SIDES:
        return None
    normals = mesh.normals[faces]
    areas = mesh.areas[faces]
    guesses = _axis_guesses(corners, normals, areas)
    runs_along = np.abs(normals @ guesses.T) < along_guess
    sides = runs_along[:, (areas @ runs_along).argmax()]
    # Fit the axis to the best guess's faces, then again to the faces that follow the fit.
    for _ in range(2):
        spreads, axes = np.linalg.eigh((normals[sides].T * areas[sides]) @ normals[sides])
        sides = np.abs(normals @ axes[:, 0]) < along_fit
        if sides.sum() < _MIN_SIDES:
            break
    if spreads[1] > _MIN_ROUNDNESS * spreads[2]:
        return axes[:, 0]
    return None


def _axis_guesses(corners: Array, normals: Array, areas: Array) -> Array:
    """Unit vectors that may be the axis, mostly the edges of the longest and largest triangles."""
    edges = corners - corners[:, NEXT_CORNER]
    lengths = np.linalg.norm(edges, axis=2)
    picked = np.union1d(np.argsort(lengths.max(axis=1))[-3:], np.argsort(areas)[-2:])
    along_edges = (edges[picked] / np.maximum(lengths[picked, :, None], 1e-9)).reshape(-1, 3)
    # The normals of a cylinder give its axis even where its triangles are twisted.
    across_normals = np.linalg.eigh((normals.T * areas) @ normals)[1][:, 0]
    return np.vstack([along_edges, across_normals])


def _section(
    mesh: Mesh, axis: Array, faces: Mask, level: float | None = None
) -> ShankSection | None:
    """The round section at a level, by default that of the longest face along the axis."""
    frame = frame_about(tuple(axis.tolist()))
    local = (mesh.vertices - mesh.vertices[0]) @ frame.T
    heights = local[mesh.triangles, 2]
    low = heights.min(axis=1)
    high = heights.max(axis=1)
    sides = (np.abs(mesh.normals @ axis) < _ALONG_SHANK) & faces
    if level is not None:
        sides &= (low < level) & (high > level)
    if not sides.any():
        return None
    longest = int(((high - low) * sides).argmax())
    if level is None:
        level = float(low[longest] + _NEAR_MIDDLE * (high[longest] - low[longest]))
    crossing = np.flatnonzero(sides & (low < level) & (high > level))
    circles = _concentric_circles(mesh, local, crossing, longest)
    if not circles:
        return None
    centre = np.append(circles[0].centre, 0.0)
    local = local - centre
    return ShankSection(
        local=local,
        distances=np.hypot(*local[:, :2].T),
        origin=mesh.vertices[0] + centre @ frame,
        axis=axis,
        level=level,
        radius=max(circle.radius for circle in circles),
        hollow=len(circles) > 1,
    )


def _uneven_section(mesh: Mesh, rough_axis: Array, faces: Mask) -> ShankSection | None:
    """The section through a shank of twisted faces; None if it is even, or no cylinder."""
    sines = np.abs(mesh.normals @ rough_axis)
    lengths = np.ptp(mesh.corners @ rough_axis, axis=1) * (faces & (sines < _ALONG_TWISTED))
    sides = np.flatnonzero(lengths > _MIN_SIDE_LENGTH * lengths.max())
    areas = mesh.areas[sides]
    if areas @ (sines[sides] > _ALONG_EXACTLY) <= _MAX_TWISTED_SHARE * areas.sum():
        return None
    # The sides of a head, and those of a bore, are not joined to the shank's.
    longest = int(lengths.argmax())
    surfaces = (sides[group] for group in connected_triangles(mesh.triangles[sides]))
    surface = next(each for each in surfaces if longest in each)
    points = mesh.vertices[np.unique(mesh.triangles[surface])]
    cylinder = fit_cylinder(points, rough_axis)
    if cylinder is None:
        return None
    if not _goes_all_round(cylinder.local(points[cylinder.holds(points)])[:, :2]):
        return None
    return _section_of_cylinder(mesh, cylinder, longest)


def _section_of_cylinder(mesh: Mesh, cylinder: Cylinder, face: int) -> ShankSection:
    """The section through one face of a fitted cylinder, which may be a tube's wall or its bore."""
    # Levels are measured from the first vertex, as they are in any other section.
    to_first = (mesh.vertices[0] - cylinder.origin) @ cylinder.axis
    cylinder = cylinder._replace(origin=cylinder.origin + to_first * cylinder.axis)
    local = cylinder.local(mesh.vertices)
    heights = local[mesh.triangles, 2]
    level = float(heights[face].min() + _NEAR_MIDDLE * np.ptp(heights[face]))
    crossing = np.flatnonzero((heights.min(axis=1) < level) & (heights.max(axis=1) > level))
    radii = [cylinder.radius]
    for group in connected_triangles(mesh.triangles[crossing]):
        ring = crossing[group]
        if face in ring:
            continue
        circle = _circle_through(local[np.unique(mesh.triangles[ring]), :2])
        if circle and math.hypot(*circle.centre) < _MAX_ECCENTRICITY * cylinder.radius:
            radii.append(circle.radius)
    return ShankSection(
        local=local,
        distances=np.hypot(*local[:, :2].T),
        origin=cylinder.origin,
        axis=cylinder.axis,
        level=level,
        radius=max(radii),
        hollow=len(radii) > 1,
    )


def _concentric_circles(mesh: Mesh, local: Array, faces: Indices, seed: int) -> list[_FittedCircle]:
    """The circle of the ring of faces that holds `seed`, then any others about the same centre.

    There are none if that ring is not round.
    """
    own = None
    others = []
    for group in connected_triangles(mesh.triangles[faces]):
        ring = faces[group]
        circle = _circle_through(local[np.unique(mesh.triangles[ring]), :2])
        if seed in ring:
            own = circle
        elif circle:
            others.append(circle)
    if own is None:
        return []
    tolerance = _MAX_ECCENTRICITY * own.radius
    return [own, *(other for other in others if math.dist(other.centre, own.centre) < tolerance)]


def _circle_through(points: Array) -> _FittedCircle | None:
    """The circle that some points in a plane go all the way round; None if there is none."""
    _, distinct = np.unique(np.round(points, 2) @ (1, 1j), return_index=True)
    points = points[distinct]
    if len(points) < _MIN_SIDES:
        return None
    centre, radii = fit_circle(points)
    # Vertices added along the sides of a polygon fall short of its circle, and pull it off centre.
    if radii.min() < _MIN_CORNER_RADIUS * radii.max():
        outline = shapely.multipoints(points).convex_hull.simplify(_STRAIGHT_TOLERANCE)
        centre, _ = fit_circle(shapely.get_coordinates(outline)[1:])
        radii = np.hypot(*(points - centre).T)
    corners = points[radii > _MIN_CORNER_RADIUS * radii.max()]
    if _MIN_SIDES <= len(corners) < len(points):
        points = corners
        centre, radii = fit_circle(points)
    elif np.ptp(radii) > _MAX_RADIUS_SPREAD * radii.max():
        return None
    if not _goes_all_round(points - centre):
        return None
    return _FittedCircle(centre, float(np.median(radii)))


def _goes_all_round(points: Array) -> bool:
    """Whether points in a plane surround the origin with no gap wider than a shank's side."""
    angles = np.sort(np.arctan2(*points.T))
    return bool(np.diff(angles, append=angles[0] + math.tau).max() <= _MAX_SIDE_ANGLE)
