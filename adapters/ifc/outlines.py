"""Reads straight-sided profiles from their own numbers, in the file's unit of length."""

import numpy as np
import shapely

from bimcheck.model import Array

from .bulk import attributes_of
from .schema import POINT_COORDINATES, Entity, of_class, optional

# A ring that crosses itself has lobes of both signs. Areas that differ by a smaller share agree.
_AREA_TOLERANCE = 1e-4
_MIN_CORNERS = 3


def rings_of(profile: Entity | None) -> list[Array] | None:
    """A drawn profile's outline and then its voids; None unless all their sides are straight."""
    if profile is None or not profile.is_a("IfcArbitraryClosedProfileDef"):
        return None
    curves = (profile.OuterCurve, *(optional(profile, "InnerCurves") or ()))
    rings = [ring for curve in curves if (ring := corners_of(curve)) is not None]
    return rings if len(rings) == len(curves) else None


def corners_of(curve: Entity | None) -> Array | None:
    """The corners of a curve in plan; None if it is not made of straight lines."""
    if curve is None:
        return None
    if curve.is_a("IfcPolyline"):
        return _polyline_corners(curve)
    if curve.is_a("IfcIndexedPolyCurve"):
        return _indexed_corners(curve)
    if curve.is_a("IfcCompositeCurve"):
        return _joined_corners(curve.Segments)
    return None


def _polyline_corners(curve: Entity) -> Array:
    points = (of_class(point, "IfcCartesianPoint") for point in curve.Points)
    return np.array([each[:2] for each in attributes_of(points, POINT_COORDINATES)])


def _indexed_corners(curve: Entity) -> Array | None:
    points = np.array(curve.Points.CoordList)[:, :2]
    segments = curve.Segments or ()
    if not all(segment.is_a("IfcLineIndex") for segment in segments):
        return None
    order = [index - 1 for segment in segments for index in segment.wrappedValue]
    return points[order] if order else points


def _joined_corners(segments: tuple[Entity, ...]) -> Array | None:
    runs = []
    for segment in segments:
        corners = corners_of(getattr(segment, "ParentCurve", None))
        if corners is None:
            return None
        runs.append(corners if segment.SameSense else corners[::-1])
    return np.vstack(runs)


def is_simple(rings: list[Array]) -> bool:
    """Whether no ring touches or crosses itself or another."""
    if any(len(ring) < _MIN_CORNERS for ring in rings):
        return False
    return bool(shapely.Polygon(rings[0], rings[1:]).is_valid)


def has_one_meaning(ring: Array) -> bool:
    """Whether it is plain what a ring encloses: it may double back, but must not cross itself."""
    if len(ring) < _MIN_CORNERS:
        return False
    polygon = shapely.Polygon(ring)
    if polygon.is_valid:
        return True
    enclosed = shapely.make_valid(polygon).area
    return bool(abs(enclosed - polygon.area) < _AREA_TOLERANCE * enclosed)


def anticlockwise(ring: Array) -> Array:
    """A ring's corners in the order that gives it a positive area."""
    # Measured from the first corner, the side that closes the ring adds no area.
    x, y = (ring - ring[0]).T
    return ring if x[:-1] @ y[1:] >= y[:-1] @ x[1:] else ring[::-1]
