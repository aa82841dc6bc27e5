"""Where an embedment's own frame lies on its face, and which way its rows run."""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame, plate_angle, row_angles, square_angle
from bimcheck.geometry.ring_sides import stacked
from bimcheck.measure.exact import rounded
from bimcheck.measure.outline import Side
from bimcheck.model import Plate, Point

# Anchors' places are rounded to this many decimals, so that like patterns share a cached answer.
_PATTERN_DECIMALS = 5
# In mm. Two sides whose nearest points are this close meet there.
_SAME_CORNER = 0.01
# In radians. A corner within this of a right angle is square.
_SQUARE_CORNER = 1e-3


class Placement(NamedTuple):
    """An embedment's frame as seen in the frame of its face."""

    origin: Point
    # In radians, anticlockwise.
    turn: float

    @classmethod
    def of(cls, frame: Frame, face_frame: Frame) -> "Placement":
        """The placement of one frame in another with the same normal."""
        x, y = face_frame.direction(frame.x_axis)
        return cls(origin=face_frame.place(frame.origin), turn=math.atan2(y, x))

    def point_to_face(self, point: Point) -> complex:
        """One of the embedment's points in the face's frame, as x + iy."""
        return complex(*point) * cmath.rect(1, self.turn) + complex(*self.origin)

    def to_face(self, shape: shapely.Geometry) -> shapely.Geometry:
        """One of the embedment's shapes in the face's frame."""
        cos = math.cos(self.turn)
        sin = math.sin(self.turn)
        rotation = np.array([[cos, sin], [-sin, cos]])
        return shapely.transform(shape, lambda xy: xy @ rotation + self.origin)

    def from_face(self, shape: shapely.Geometry) -> shapely.Geometry:
        """One of the face's shapes in the embedment's frame."""
        cos = math.cos(self.turn)
        sin = math.sin(self.turn)
        rotation = np.array([[cos, -sin], [sin, cos]])
        return shapely.transform(shape, lambda xy: (xy - self.origin) @ rotation)


def patterns_of(points: Sequence[Sequence[Point]]) -> list[bytes]:
    """The rounded places of each of some equally large sets of anchors, as a key."""
    # Adding zero turns -0.0, which has other bytes, into 0.0.
    patterns = rounded(stacked(points), _PATTERN_DECIMALS) + 0.0
    return [each.tobytes() for each in patterns]


def angles_of_rows(axes: Frame, plate: Plate | None, pattern: bytes) -> tuple[float, ...]:
    """The turns from the local axes that suit a pattern's rows equally well, in radians."""
    return row_angles(_points_of(pattern), plate_angle(plate, axes))


@lru_cache(maxsize=1024)
def _points_of(pattern: bytes) -> tuple[Point, ...]:
    return tuple((x, y) for x, y in np.frombuffer(pattern).reshape(-1, 2).tolist())


def angle_by_edges(
    angles: Sequence[float], points: Sequence[Point], sides: Sequence[Side]
) -> float:
    """Of equally good turns, the one that is most nearly square to the nearest edge."""
    if len(angles) == 1:
        return angles[0]
    if not sides:
        return angles[0] if angles else 0.0
    edge_angle = _angle_of_nearest_edge(points, sides)
    return min(angles, key=lambda angle: abs(square_angle(angle - edge_angle)), default=edge_angle)


def _angle_of_nearest_edge(points: Sequence[Point], sides: Sequence[Side]) -> float:
    """The direction of the side that is nearest to any anchor, less whole quarter turns."""
    distance, point, side = min(
        (math.dist(point, side.nearest(point)), point, side) for side in sides for point in points
    )
    angle = square_angle(math.atan2(side.dy, side.dx))
    if distance == 0:
        return angle
    foot = side.nearest(point)
    for other in sides:
        meets = math.dist(other.nearest(point), foot) < _SAME_CORNER
        if meets and abs(square_angle(math.atan2(other.dy, other.dx) - angle)) > _SQUARE_CORNER:
            # At a corner that is not square, neither side is nearer: face the corner itself.
            return square_angle(math.atan2(foot[1] - point[1], foot[0] - point[0]))
    return angle
