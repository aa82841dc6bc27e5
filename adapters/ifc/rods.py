"""Recognises a rod in a mesh: a round or faceted shank, with any heads, steps and a hook."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimcheck import catalog
from bimcheck.findings import Finding
from bimcheck.geometry.meshes import frame_about
from bimcheck.model import Array, Collar, Element, Indices, Mask, Rod, Value
from bimcheck.model.shapes import fit_circle, width_and_area

from .mesh import Mesh, components

_DIAMETERS = (3.0, 110.0)
_LEAST_SLENDERNESS = 2.0
# A short stud; a tube or a bend as squat as this is a nut or a clip.
_LEAST_SOLID_SLENDERNESS = 1.3
# The sine of the angle within which a face runs along an axis.
_ALONG = 0.03
_WIDER = 1.12


class _Shank(NamedTuple):
    """A mesh in the frame of one straight stretch, which lies on the z axis."""

    local: Array
    origin: Array
    axis: Array
    radius: float
    station: float
    hollow: bool
    faces: Mask


def _best_axis(mesh: Mesh, among: Mask) -> Array | None:
    """The direction along which most of some faces run."""
    corners = mesh.corners[among]
    if len(corners) < 6:
        return None
    edges = corners - corners[:, (1, 2, 0)]
    lengths = np.linalg.norm(edges, axis=2)
    picked = np.union1d(np.argsort(lengths.max(axis=1))[-3:], np.argsort(mesh.areas[among])[-2:])
    # Normals of a cylinder give its axis even where its triangles are twisted.
    normals, areas = mesh.normals[among], mesh.areas[among]
    options = np.vstack(
        [
            (edges[picked] / np.maximum(lengths[picked, :, None], 1e-9)).reshape(-1, 3),
            np.linalg.eigh((normals.T * areas) @ normals)[1][:, 0],
        ]
    )
    along = np.abs(normals @ options.T) < _ALONG
    side = along[:, (areas @ along).argmax()]
    for _ in range(2):
        spread, axes = np.linalg.eigh((normals[side].T * areas[side]) @ normals[side])
        side = np.abs(normals @ axes[:, 0]) < _ALONG / 3
        if side.sum() < 6:
            break
    return axes[:, 0] if spread[1] > 0.2 * spread[2] else None


def _circle(points: Array) -> tuple[Array, float] | None:
    points = points[np.unique(np.round(points, 2) @ (1, 1j), return_index=True)[1]]
    if len(points) < 6:
        return None
    centre, radii = fit_circle(points)
    # Vertices added along the sides of a polygon fall short of its circle.
    corners = points[radii > 0.985 * radii.max()]
    if 6 <= len(corners) < len(points):
        centre, radii = fit_circle(corners)
    elif np.ptp(radii) > 0.05 * radii.max():
        return None
    angles = np.sort(np.arctan2(*((corners if len(radii) < len(points) else points) - centre).T))
    if np.diff(angles, append=angles[0] + math.tau).max() > math.radians(65):
        return None
    return centre, float(np.median(radii))


def _shank_at(mesh: Mesh, axis: Array, among: Mask, station: float | None = None) -> _Shank | None:
    frame = frame_about(tuple(axis.tolist()))
    local = (mesh.vertices - mesh.vertices[0]) @ frame.T
    heights = local[mesh.triangles, 2]
    low, high = heights.min(axis=1), heights.max(axis=1)
    side = (np.abs(mesh.normals @ axis) < 2 * _ALONG) & among
    if station is not None:
        side &= (low < station) & (high > station)
    if not side.any():
        return None
    seed = int(((high - low) * side).argmax())
    station = float(low[seed] + 0.4937 * (high[seed] - low[seed])) if station is None else station
    crossing = np.flatnonzero(side & (low < station) & (high > station))
    rings = [crossing[part] for part in components(mesh.triangles[crossing])]
    circles = [
        (seed in ring, _circle(local[np.unique(mesh.triangles[ring]), :2])) for ring in rings
    ]
    own = next((circle for is_seed, circle in circles if is_seed), None)
    if own is None:
        return None
    concentric = [c[1] for _, c in circles if c and math.dist(c[0], own[0]) < 0.1 * own[1]]
    centre = np.append(own[0], 0.0)
    return _Shank(
        local - centre,
        mesh.vertices[0] + centre @ frame,
        axis,
        max(concentric),
        station,
        len(concentric) > 1,
        side,
    )


def _profile(shank: _Shank, triangles: Indices, within: Mask) -> list[tuple[float, float, float]]:
    """Stretches of (start, end, outer radius) over the triangles whose vertices are all within."""
    triangles = triangles[within[triangles].all(axis=1)]
    heights = np.round(shank.local[triangles, 2], 3)
    radii = np.hypot(*shank.local[:, :2].T)[triangles].max(axis=1)
    levels = np.unique(heights)
    levels = levels[np.diff(levels, prepend=-np.inf) > 0.05]
    levels = levels[np.linspace(0, len(levels) - 1, min(len(levels), 400)).astype(int)]
    middles = (levels[1:] + levels[:-1])[:, None] / 2
    outer = (((heights.min(axis=1) < middles) & (heights.max(axis=1) > middles)) * radii).max(
        axis=1, initial=0
    )
    stretches: list[tuple[float, float, float]] = []
    for start, end, radius in zip(
        levels.tolist(), levels[1:].tolist(), outer.tolist(), strict=False
    ):
        if stretches and abs(radius - stretches[-1][2]) <= 0.03 * radius:
            stretches[-1] = (stretches[-1][0], end, max(radius, stretches[-1][2]))
        else:
            stretches.append((start, end, radius))
    return stretches


def _bend(points: Array, radius: float) -> float | None:
    """How far one end's wide points reach sideways if they are a bend; 0 for a head; None for
    neither.
    """
    if not len(points):
        return 0.0
    distances = np.hypot(*points[:, :2].T)
    outward = points[distances.argmax(), :2] / distances.max()
    # The farthest point is a corner of the tip; the mean of those near it lies on the centre line.
    tip = points[points[:, :2] @ outward > distances.max() - 0.9 * radius, :2]
    middle = (tip.max(axis=0) + tip.min(axis=0)) / 2
    outward = middle / np.linalg.norm(middle)
    ahead, beside = points[:, :2] @ outward, points[:, :2] @ (outward[::-1] * (1, -1))
    if np.abs(beside).max() <= 1.3 * radius and -ahead.min() < 0.5 * ahead.max():
        return float(ahead.max())
    return 0.0 if -ahead.min() > 0.6 * ahead.max() else None


def _with_neck(
    element: Element, stretches: list[tuple[float, float, float]], radius: float
) -> Element:
    """Gives a rod that is turned down somewhere the stress area of that neck."""
    necks = []
    for index, (start, end, outer) in enumerate(stretches):
        at_end = index in (0, len(stretches) - 1)
        # Not a chamfer or a point at the end, nor the root of a drawn thread.
        shortest = 2 * outer if at_end else 0.0 if outer < 0.75 * radius else outer
        if 0.3 * radius < outer < 0.88 * radius and end - start > shortest:
            necks.append(2 * outer)
    if not necks:
        return element
    neck = catalog.standard_diameter(min(necks), False)
    # The neck may well be threaded.
    thread = catalog.find_thread(neck)
    area = thread.stress_area if thread else 0.75 * catalog.circle_area(neck)
    message = f"The rod is necked down to {neck:.3g} mm; its stress area was measured there."
    return replace(
        element,
        settings={"stress_area": Value(area, "measured", "its neck")},
        findings=(Finding("necked-rod", message, cure='stress_area = "..."'),),
    )


def _rod_about(mesh: Mesh, shank: _Shank, element: Element) -> Rod | None:
    local, radius = shank.local, shank.radius
    wide = np.hypot(*local[:, :2].T) > _WIDER * radius
    above = local[:, 2] > shank.station
    bends = [_bend(local[wide & half], radius) for half in (~above, above)]
    if bends[0] is None or bends[1] is None:
        return None
    straight = ~((~above & bool(bends[0])) | (above & bool(bends[1]))) | ~wide
    stretches = _profile(shank, mesh.triangles, straight)
    # On a stepped socket the longest stretch need not be the shank, which is the thinnest.
    thinner = [s for s in stretches if 0 < s[2] < 0.8 * radius and s[1] - s[0] >= 3 * s[2]]
    if thinner and not any(bends):
        start, end, _ = max(thinner, key=lambda s: s[1] - s[0])
        inner = _shank_at(
            mesh, shank.axis, np.ones(len(mesh.areas), dtype=bool), start + 0.4937 * (end - start)
        )
        if inner and inner.radius < 0.8 * radius:
            return _rod_about(mesh, inner, element)

    low, high = float(local[:, 2].min()), float(local[:, 2].max())
    least = _LEAST_SLENDERNESS if shank.hollow or any(bends) else _LEAST_SOLID_SLENDERNESS
    if not _DIAMETERS[0] <= 2 * radius <= _DIAMETERS[1] or high - low < 2 * radius * least:
        return None
    if not (shank.hollow or any(bends)):
        element = _with_neck(element, stretches, radius)
    sign, first = (-1, high) if bends[0] and not bends[1] else (1, low)
    collars = []
    for start, end, outer in stretches:
        if outer > _WIDER * radius:
            within = wide & straight & (local[:, 2] > start - 0.1) & (local[:, 2] < end + 0.1)
            within &= np.hypot(*local[:, :2].T) <= outer + 0.01
            if within.sum() >= 3:
                span = sorted((sign * (start - first), sign * (end - first)))
                collars.append(Collar(span[0], span[1], *width_and_area(local[within, :2])))
    reach = max(bends[0], bends[1])
    far = (
        local[np.hypot(*local[:, :2].T) > max(reach - 2 * radius, _WIDER * radius), 2]
        if reach
        else np.zeros(1)
    )
    top, foot = (
        tuple((shank.origin + shank.axis * at).tolist()) for at in (first, low + high - first)
    )
    looped = all(bends) or bool(
        reach and np.abs(far - first).min() < 0.3 * (high - low) and np.ptp(far) > 3 * radius
    )
    # A crank leaves the axis long before its end, which a hook does not.
    on_axis = np.abs(local[~wide, 2] - first).max(initial=0.0)
    looped = looped or bool(reach and high - low - on_axis > 1.5 * reach + 2 * radius)
    return Rod(
        element,
        top,
        foot,
        2 * radius,
        tuple(collars),
        max(reach - radius, 0.0),
        shank.hollow,
        looped,
    )


def find_rod(mesh: Mesh, element: Element) -> Rod | None:
    everything = np.ones(len(mesh.areas), dtype=bool)
    axis = _best_axis(mesh, everything)
    shank = _shank_at(mesh, axis, everything) if axis is not None else None
    rod = _rod_about(mesh, shank, element) if shank else None
    if not (rod and shank and rod.hook) or rod.looped:
        return rod
    beyond = (np.hypot(*shank.local[:, :2].T)[mesh.triangles] > _WIDER * shank.radius).any(axis=1)
    axis = _best_axis(mesh, beyond)
    other = _shank_at(mesh, axis, beyond) if axis is not None else None
    if (
        other is None
        or abs(other.radius / shank.radius - 1) > 0.1
        or abs(other.axis @ shank.axis) > 0.95
    ):
        return rod
    leg = _rod_about(mesh, other, element)
    if leg and leg.hook:
        # Both legs point at the bend: a kink opens wider than a right angle.
        own, its = np.subtract(rod.end, rod.start), np.subtract(leg.end, leg.start)
        if own @ its < -0.3 * np.linalg.norm(own) * np.linalg.norm(its):
            return replace(rod, looped=True)
    return replace(rod, other_leg=leg) if leg and leg.hook and not leg.looped else rod
