"""The markers and keep-out zones of the overlay, in mm and in an embedment's local axes."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from bimcheck.assessment.assessment import Assessment
from bimcheck.detect.axes import Frame
from bimcheck.findings import Status
from bimcheck.measure.cones import CONE_SPREAD, bounds_of
from bimcheck.measure.edges import ShearBreakoutSurface, breakout_corners
from bimcheck.measure.rectangles import Rectangle
from bimcheck.model import Point
from bimcheck.model.vectors import dot, minus
from bimcheck.reading.overlay import Frustum, Shape
from bimcheck.specify.embedment import Anchor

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
_TURN_STEPS = 10**7
# The breakout to a far edge fills much of its member, and would clash with everything there. It is
# shown only if the edge is within this many hef, or if its check has this ratio or governs.
_NEAR_EDGE = 3
_MIN_SHEAR_RATIO = 0.5


class _Pose(NamedTuple):
    """The origin and the turn of the rows' frame, in the local axes."""

    x: float
    y: float
    z: float
    cos: float
    sin: float


def frame_size(reach: float) -> int:
    """Half the inner width of a marker's frame, for anchors that reach this far from the origin."""
    return _FRAME_STEP * round((reach + _FRAME_CLEARANCE) / _FRAME_STEP)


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
    embedment = assessment.embedment
    subject = assessment.subject
    modelled = embedment.modelled
    rows = subject.site.frame if subject else embedment.axes
    anchors = frozenset((*embedment.anchors, *(subject.anchors if subject else ())))
    if subject and len(subject.anchors) == len(modelled.shanks):
        points = list(subject.site.points)
    else:
        points = [rows.place(shank.point) for shank in modelled.shanks]
    x0, y0, x1, y1 = map(_rounded, bounds_of(points, 0.0))
    return _cones(anchors, (x0, y0, x1, y1), modelled.pocket, _pose(rows, embedment.axes))


@lru_cache(maxsize=1024)
def _cones(anchors: frozenset[Anchor], bounds: Rectangle, pocket: float, pose: _Pose) -> Shape:
    """One frustum round all the cones, square to the rows and not cut off at any edge."""
    # Under a pocket, the heads lie deeper than hef.
    depth = max(anchor.hef for anchor in anchors) + pocket
    head = max(max(each.head_width, each.washer_width, each.diameter) for each in anchors) / 2
    lower, upper = (
        _local(_ring(bounds_of(_ring(bounds), margin)), pose)
        for margin in (head, max(CONE_SPREAD * depth, head))
    )
    return Shape("tension", (Frustum(lower, upper, _rounded(pose.z - depth), pose.z),))


def _shear_breakout(assessment: Assessment) -> ShearBreakoutSurface | None:
    """The governing shear breakout, if it is to be shown."""
    verdict = assessment.verdict
    for check in verdict.checks:
        if check.id == "shear.breakout" and isinstance(place := check.place, ShearBreakoutSurface):
            is_near = place.edge.front_distance() <= _NEAR_EDGE * assessment.embedment.hef
            if is_near or check is verdict.governing or (check.ratio or 0) >= _MIN_SHEAR_RATIO:
                return place
    return None


def _shear_zone(assessment: Assessment) -> Shape | None:
    """The shear breakout's plan, as deep throughout as it is at the edge."""
    breakout = _shear_breakout(assessment)
    if not (breakout and assessment.subject):
        return None
    edge, group, area, _ = breakout
    embedment = assessment.embedment
    site = assessment.subject.site
    pose = _pose(site.frame, embedment.axes)
    ring = _hull(_local(breakout_corners(edge, site.points, group, area.low, area.high), pose))
    depth = max([patch[3] for patch in area.patches], default=0.0)
    if len(ring) < 3 or not 0 < depth < math.inf:
        return None
    return Shape("shear", (Frustum(ring, ring, _rounded(pose.z - depth), pose.z),))


def _hull(points: Iterable[Point]) -> tuple[Point, ...]:
    """The anticlockwise convex hull. For so few points, shapely takes five times as long."""
    ordered = sorted(set(points))
    ring: list[Point] = []
    for run in (ordered, ordered[::-1]):
        half: list[Point] = []
        for x, y in run:
            while len(half) > 1:
                (ax, ay), (bx, by) = half[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                half.pop()
            half.append((x, y))
        ring += half[:-1]
    return tuple(ring)


def _ring(rectangle: Rectangle) -> tuple[Point, ...]:
    x0, y0, x1, y1 = rectangle
    return ((x0, y0), (x1, y0), (x1, y1), (x0, y1))


def _pose(frame: Frame, axes: Frame) -> _Pose:
    cos, sin = axes.direction(frame.x_axis)
    turn = round(cos * _TURN_STEPS) / _TURN_STEPS, round(sin * _TURN_STEPS) / _TURN_STEPS
    if math.dist(frame.origin, axes.origin) * _STEPS_PER_MM < 0.5:
        return _Pose(0.0, 0.0, 0.0, *turn)
    x, y = axes.place(frame.origin)
    z = dot(minus(frame.origin, axes.origin), axes.normal)
    return _Pose(_rounded(x), _rounded(y), _rounded(z), *turn)


def _local(points: Sequence[Point], pose: _Pose) -> tuple[Point, ...]:
    """Points of the rows' frame, in the local axes."""
    x0, y0, _, cos, sin = pose
    return tuple(
        [(_rounded(x0 + x * cos - y * sin), _rounded(y0 + x * sin + y * cos)) for x, y in points]
    )


def _rounded(length: float) -> float:
    return round(length * _STEPS_PER_MM) / _STEPS_PER_MM
