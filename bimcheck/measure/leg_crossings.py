"""Where a leg crosses a breakout surface, and whether it wraps an anchor. Lengths are in mm.

Points are in the site's frame, with z out of the concrete and 0 at the face.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from bimcheck.measure.bar_legs import Leg, Piece
from bimcheck.model import Point, Vector
from bimcheck.model.vectors import along, dot

# In mm. A crossing is sought until it is known this well, which takes a straight leg one step.
_CROSSING_TOLERANCE = 1e-3
_MAX_STEPS = 40
# In mm. A bar with no more of a gap than this touches an anchor. It allows for ribs and chords.
_TOUCH_GAP = 5.0
# A bar that touches an anchor within about 70° of the line of the force is in front of it.
_IN_FRONT_COSINE = 1 / 3


class Apex(NamedTuple):
    """Where a cone, a half-cone or a lug's wedge starts, from which it widens along a force."""

    point: Vector
    force: Vector
    # How far the surface spreads sideways for each unit along the force.
    spread: float = 1.5
    # In shear, it may start from a rectangle: this far to each side, and this deep.
    half_width: float = 0.0
    depth: float = 0.0

    def aside(self, point: Vector) -> float:
        """How far a point is from the line of the force through the apex."""
        return self._ahead_and_aside(point)[1]

    def within(self, point: Vector) -> float:
        """How far inside the surface a point is, along the force; negative outside."""
        ahead, aside = self._ahead_and_aside(point)
        return ahead - aside / self.spread

    def _ahead_and_aside(self, point: Vector) -> tuple[float, float]:
        (apex_x, apex_y, apex_z), (force_x, force_y, force_z), _, half_width, depth = self
        x, y, z = point[0] - apex_x, point[1] - apex_y, point[2] - apex_z
        if force_z:
            return z, math.hypot(x, y)
        sideways = abs(x * force_y - y * force_x) - half_width
        under = -z - depth
        aside = math.hypot(sideways if sideways > 0 else 0.0, under if under > 0 else 0.0)
        return x * force_x + y * force_y, aside

    def crossing(self, leg: Leg) -> float:
        """The station at which a leg enters: -inf if it starts inside, and inf if it never does."""
        low = self.within(leg.pieces[0].start)
        if low > 0:
            return -math.inf
        for piece, station in zip(leg.pieces, leg.stations, strict=False):
            high = self.within(piece.end)
            if high > 0:
                return station + self._root(piece, low, high)
            low = high
        return math.inf

    def _root(self, piece: Piece, low: float, high: float) -> float:
        """How far along a piece it enters. `within` is concave, so the chords close in on it."""
        distance = piece.length
        for _ in range(_MAX_STEPS):
            distance *= low / (low - high)
            high = self.within(along(piece.start, piece.direction, distance))
            if high < _CROSSING_TOLERANCE:
                break
        return distance


def nearest_in_plan(piece: Piece, point: Point) -> Vector:
    """The point of a piece that is nearest to a line square to the face."""
    x, y, _ = piece.direction
    slope = x * x + y * y
    ahead = (point[0] - piece.start[0]) * x + (point[1] - piece.start[1]) * y
    distance = ahead / slope if slope else 0.0
    return along(piece.start, piece.direction, min(max(distance, 0.0), piece.length))


def touches_in_front(
    pieces: Iterable[Piece], anchor: Point, force: Vector, contact: float, hef: float
) -> bool:
    """Whether a bar bears on the side of an anchor's shank that a shear pushes it towards.

    `contact` is the sum of their radii.
    """
    for piece in pieces:
        x, y, z = nearest_in_plan(piece, anchor)
        offset = (x - anchor[0], y - anchor[1], 0.0)
        distance = math.hypot(*offset)
        is_in_front = dot(offset, force) > _IN_FRONT_COSINE * contact
        if is_in_front and distance <= contact + _TOUCH_GAP and -hef <= z <= 0:
            return True
    return False
