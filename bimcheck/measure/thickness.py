"""The thickness of the concrete along lines in plan, such as from an anchor to an edge."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.geometry.tolerances import CHAMFER, JOINT
from bimcheck.measure.face import Face
from bimcheck.measure.placement import Placement
from bimcheck.measure.tolerances import SHORT_OF_SURFACE
from bimcheck.model import Array, Point
from bimcheck.model.shapes import ENDLESS
from bimcheck.model.vectors import along, minus

# An underside that rises by less than this over the last inch is a slope, and no chamfer.
_MIN_CHAMFER_RISE = 0.3 * CHAMFER


def just_above(depth: float) -> float:
    """A depth just short of an underside, rounded so that like depths share a section."""
    return round(depth - SHORT_OF_SURFACE, 1)


class ThicknessGauge:
    """Measures the thickness round one embedment, in mm. Points are in the embedment's frame."""

    def __init__(
        self,
        face: Face,
        frame: Frame,
        placement: Placement,
        anchor_depth: float,
        at_anchors: Sequence[float],
        is_stated: bool,
    ) -> None:
        self._face = face
        self._frame = frame
        self._placement = placement
        self._anchor_depth = anchor_depth
        self._at_anchors = at_anchors
        self._is_stated = is_stated
        self._least_on_line: dict[tuple[Point, Point], float] = {}
        # Many groups of anchors ask about the same line.
        self._solid_lines: set[tuple[Point, Point, float]] = set()

    def is_even(self, thickness: float) -> bool:
        """Whether the concrete is everywhere at least this thick. A stated thickness always is."""
        even = self._face.even_thickness(self._anchor_depth)
        return self._is_stated or (even is not None and thickness <= even + JOINT)

    def between(self, start: Point, end: Point, most: float) -> float:
        """The least thickness along a line, or `most` if that is less."""
        if self.is_even(most):
            return most
        if (start, end) not in self._least_on_line:
            if (start, end, most) in self._solid_lines or self._is_solid(start, end, most):
                self._solid_lines.add((start, end, most))
                return most
            self._least_on_line[start, end] = self._shared_least_depth(start, end)
        return min(most, self._least_on_line[start, end])

    def _shared_least_depth(self, start: Point, end: Point) -> float:
        """`_least_depth`, measured once for all the gauges that stand alike on the face."""
        depth = max(self._at_anchors)
        key = (self._frame, start, end, self._anchor_depth, depth)
        if key not in self._face.least_depths:
            self._face.least_depths[key] = self._least_depth(start, end, depth)
        return self._face.least_depths[key]

    def _is_solid(self, start: Point, end: Point, depth: float) -> bool:
        """Whether there is concrete to a depth all along a line; much quicker than casting rays."""
        first = self._placement.point_to_face(start)
        last = self._placement.point_to_face(end)
        # The line usually ends on an edge.
        last += (first - last) * SHORT_OF_SURFACE / max(abs(first - last), SHORT_OF_SURFACE)
        line = shapely.linestrings([(first.real, first.imag), (last.real, last.imag)])
        return bool(shapely.contains(self._face.outline(just_above(depth)).shape, line))

    def _least_depth(self, start: Point, end: Point, depth: float) -> float:
        """The least depth of concrete under a line; `depth` if none there reaches the anchors'."""
        face = self._face
        first = along(self._frame.origin, self._frame.vector(start), 1.0)
        last = along(self._frame.origin, self._frame.vector(end), 1.0)
        length = math.dist(start, end)
        ends = np.array([face.frame.place(first), face.frame.place(last)])
        breaks = face.breaks(ends[0], ends[1], min(depth, ENDLESS) + JOINT) * length
        points = first + np.outer(_stations(breaks, length) / length, minus(last, first))

        *depths, at_edge = face.depths(points, self._anchor_depth)
        # A chamfer at the edge's foot does not thin the member.
        is_chamfered = _MIN_CHAMFER_RISE < depths[-1] - at_edge <= CHAMFER
        if not is_chamfered:
            depths.append(at_edge)
        # Less than the anchors' depth is an opening or a recess, which is an edge in itself.
        shallowest = self._anchor_depth - JOINT
        return min((found for found in depths if found >= shallowest), default=depth)


def _stations(breaks: Array, length: float) -> Array:
    """The distances along a line at which to measure.

    They are on both sides of each break in the underside, before any chamfer, and at the end.
    """
    before_chamfer = max(length - CHAMFER, 0.0)
    at_end = max(length - SHORT_OF_SURFACE, 0.0)
    stations = np.concatenate([breaks - JOINT, breaks + JOINT])
    stations = stations[(stations > 0) & (stations < before_chamfer)]
    return np.append(stations, [before_chamfer, at_end])
