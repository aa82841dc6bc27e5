"""Distances from anchors to the steel that stands on their plate."""

import math

import numpy as np
import shapely

from bimcheck.model import Array, Point

# A round or turned section acts at this share of its overall size (AISC Design Guide 1).
_ROUND_SECTION = 0.8


class Footprint:
    def __init__(self, shape: shapely.Geometry) -> None:
        self.shape = shape
        low, high = np.reshape(shape.bounds, (2, 2))
        self.centre, self._half = (low + high) / 2, (high - low) / 2
        self._reach = 4 * float(self._half.max())
        if shape.convex_hull.area < 0.85 * 4 * self._half.prod():
            self._half = self._half * _ROUND_SECTION

    def size(self, axis: int) -> float:
        return 2 * float(self._half[axis])

    def beyond(self, points: Array, axis: int, sign: int) -> Array:
        """How far each point is outside one side; negative inside."""
        return np.asarray(sign * (points[:, axis] - self.centre[axis]) - self._half[axis])

    def _steel_along(self, start: Array, direction: Array) -> list[tuple[float, float]]:
        line = shapely.LineString(
            [start, start + direction * (self._reach + np.abs(start - self.centre).max())]
        )
        pieces = [piece for piece in shapely.get_parts(line & self.shape) if piece.length > 0]
        distances = [(shapely.get_coordinates(piece) - start) @ direction for piece in pieces]
        return sorted((float(d.min()), float(d.max())) for d in distances)

    def wall(self, axis: int) -> float:
        """The thickness of the wall or flange at the ends of an axis; 0 for a solid section."""
        direction = np.eye(2)[axis]
        start = (
            self.centre - direction * self._reach / 2 + direction[::-1] * self._half[1 - axis] / 2
        )
        found = self._steel_along(start, direction)
        thickness = found[0][1] - found[0][0] if found else 0.0
        return thickness if thickness < self.size(axis) / 4 else 0.0

    def arm_past_corner(self, point: Point) -> float:
        outside = np.abs(point - self.centre) - self._half
        return (
            math.hypot(*outside) + min(self.wall(0), self.wall(1)) / 2
            if (outside > 0.01).all()
            else 0.0
        )

    def arm_between_flanges(self, point: Point) -> float:
        """For an anchor that faces a web, or stands inside a tube: its arm to the steel both
        ways.
        """
        start = np.array(point)
        if self.shape.intersects(shapely.Point(point)):
            return 0.0
        for axis, direction in enumerate(np.eye(2)):
            offset = float(start[axis] - self.centre[axis])
            inward = -direction * (1 if offset >= 0 else -1)
            web = self._steel_along(start, inward)
            if web and web[0][0] > abs(offset) - self._half[axis] + 0.3 * self._half[axis]:
                root = start + inward * (web[0][0] - 0.25 * min(web[0][0], self._half[axis]))
                flanges = [
                    found[0][0]
                    for sign in (1, -1)
                    if (found := self._steel_along(root, sign * direction[::-1]))
                ]
                return math.hypot(web[0][0], min(flanges, default=0.0))
        return 0.0

    def patch(self, reach: float, side: tuple[int, int] | None) -> shapely.Geometry:
        """The area within reach of the steel: all of it, or the strip under one side."""
        patch = self.shape.buffer(reach, join_style="mitre")
        if side is None:
            return patch
        axis, sign = side
        bounds = list(patch.bounds)
        bounds[axis if sign > 0 else axis + 2] = self.centre[axis] + sign * (
            self._half[axis] - self.wall(axis) - reach
        )
        return patch & shapely.box(*bounds)
