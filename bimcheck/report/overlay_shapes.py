"""The markers and keep-out zones of the overlay, in mm and in an embedment's local axes."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely

from bimcheck.assessment.assessor import Assessment
from bimcheck.detect.axes import Frame
from bimcheck.findings import Status
from bimcheck.measure.cones import CONE_SPREAD, bounds_of
from bimcheck.measure.edges import ShearBreakoutSurface, breakout_corners, reach_to_edge
from bimcheck.measure.rectangles import Rectangle
from bimcheck.model import Point
from bimcheck.model.vectors import dot, minus
from bimcheck.reading.overlay import Frustum, Shape

# A marker is a pin and a frame round the anchors, since a column may hide the pin, and a wall the
# frame. The frame stands this far from the anchors, which clears most plates.
_FRAME_CLEARANCE = 130.0
_FRAME_WIDTH = 40.0
_FRAME_HEIGHT = 100.0
# Frames come in steps of this size, so that many embedments share one.
_FRAME_STEP = 25
_PIN_HEIGHT = 500.0
# Half the widths of the pin's stem and of its head, which is a cube.
_PIN_STEM = 12.0
_PIN_HEAD = 70.0
# Corners are rounded to hundredths of a mm, so that like embedments have equal zones.
_STEPS_PER_MM = 100


def frame_size(offsets: Iterable[float]) -> int:
    """Half the inner width of a marker's frame, for anchors at these offsets along one axis."""
    return _FRAME_STEP * round((max(map(abs, offsets)) + _FRAME_CLEARANCE) / _FRAME_STEP)


@lru_cache(maxsize=1024)
def marker(status: Status, half_x: int, half_y: int) -> Shape:
    """A marker that stands on the face of the concrete, with a frame of this size."""
    outer_x = half_x + _FRAME_WIDTH
    outer_y = half_y + _FRAME_WIDTH
    bars = (
        (-outer_x, -outer_y, outer_x, -half_y),
        (-outer_x, half_y, outer_x, outer_y),
        (-outer_x, -half_y, -half_x, half_y),
        (half_x, -half_y, outer_x, half_y),
    )
    frame = [Frustum(ring, ring, 0.0, _FRAME_HEIGHT) for ring in map(_ring, bars)]
    stem, head = (_ring((-half, -half, half, half)) for half in (_PIN_STEM, _PIN_HEAD))
    neck = _PIN_HEIGHT - 2 * _PIN_HEAD
    pin = (Frustum(stem, stem, 0.0, neck), Frustum(head, head, neck, _PIN_HEIGHT))
    return Shape(status, (*pin, *frame))


def zones(assessment: Assessment) -> list[Shape]:
    """An embedment's breakout bodies. It has none without concrete, or without anchors."""
    modelled = assessment.embedment.modelled
    if not modelled.host or modelled.lacks_anchors:
        return []
    shear = _shear_zone(assessment)
    tension = _tension_zone(assessment)
    return [tension, shear] if shear else [tension]


def _tension_zone(assessment: Assessment) -> Shape:
    """One frustum round all the cones, square to the rows and not cut off at any edge."""
    embedment = assessment.embedment
    subject = assessment.subject
    axes = embedment.axes
    rows = subject.site.frame if subject else axes
    anchors = {*embedment.anchors, *(subject.anchors if subject else ())}
    # Under a pocket, the heads lie deeper than hef.
    depth = max([anchor.hef for anchor in anchors]) + embedment.modelled.pocket
    head = max([max(each.head_width, each.washer_width, each.diameter) for each in anchors]) / 2
    points = [rows.place(shank.point) for shank in embedment.modelled.shanks]
    lower = _local(_ring(bounds_of(points, head)), rows, axes)
    upper = _local(_ring(bounds_of(points, max(CONE_SPREAD * depth, head))), rows, axes)
    face = _height(rows, axes)
    return Shape("tension", (Frustum(lower, upper, _rounded(face - depth), face),))


def _shear_zone(assessment: Assessment) -> Shape | None:
    """The governing shear breakout's plan, as deep throughout as it is at the edge.

    A far edge's breakout would fill the member, so it is left out unless it governs the embedment.
    """
    verdict = assessment.verdict
    check = next((check for check in verdict.checks if check.id == "shear.breakout"), None)
    if not (assessment.subject and check and isinstance(check.place, ShearBreakoutSurface)):
        return None
    edge, group, area, _ = check.place
    embedment = assessment.embedment
    is_far = edge.front_distance() > reach_to_edge(embedment.hef, embedment.diameter)
    if is_far and check is not verdict.governing:
        return None
    site = assessment.subject.site
    corners = breakout_corners(edge, site.points, group, area.low, area.high)
    ring = _hull(_local(corners, site.frame, embedment.axes))
    depth = max([patch[3] for patch in area.patches], default=0.0)
    if not (ring and 0 < depth < math.inf):
        return None
    face = _height(site.frame, embedment.axes)
    return Shape("shear", (Frustum(ring, ring, _rounded(face - depth), face),))


@lru_cache(maxsize=1024)
def _hull(points: tuple[Point, ...]) -> tuple[Point, ...]:
    """The anticlockwise convex hull; empty if it has no area."""
    hull = shapely.convex_hull(shapely.linestrings(points))
    # GEOS gives it clockwise, with its first point again at the end.
    return tuple(map(tuple, shapely.get_coordinates(hull)[:0:-1].tolist())) if hull.area else ()


def _ring(rectangle: Rectangle) -> tuple[Point, ...]:
    x0, y0, x1, y1 = rectangle
    return ((x0, y0), (x1, y0), (x1, y1), (x0, y1))


def _local(points: Sequence[Point], frame: Frame, axes: Frame) -> tuple[Point, ...]:
    """Points of a frame on the same face, in the local axes."""
    x0, y0 = axes.place(frame.origin)
    cos, sin = axes.direction(frame.x_axis)
    return tuple(
        [(_rounded(x0 + x * cos - y * sin), _rounded(y0 + x * sin + y * cos)) for x, y in points]
    )


def _height(frame: Frame, axes: Frame) -> float:
    return _rounded(dot(minus(frame.origin, axes.origin), axes.normal))


def _rounded(length: float) -> float:
    return round(length * _STEPS_PER_MM) / _STEPS_PER_MM
