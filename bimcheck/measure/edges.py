"""The edges that shear can break out to, each seen as a straight line. See docs/measuring.md."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from bimcheck.measure.outline import Side
from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.rows import Arrangement
from bimcheck.measure.tolerances import ROUNDING
from bimcheck.model import Point

# Some of an embedment's anchors, by their indices.
Members = tuple[int, ...]


@dataclass(eq=False, slots=True)
class Edge:
    """A free edge, with the anchors' distances from it and their rows. Lengths are in mm.

    Trials that share a site share its edges, so none may be changed.
    """

    side: Side
    # The unit vector from the anchors towards the edge.
    direction: Point
    # For each anchor: its distance from the edge (infinite behind it) and its place along it.
    distance: tuple[float, ...]
    place: tuple[float, ...]
    # The rows of anchors, nearest first.
    rows: tuple[Members, ...]
    # The axis of the frame, 0 or 1, that the rows are counted along.
    axis: int
    # For staggered anchors, every way to form the rows, each nearest first. Otherwise empty.
    arrangements: tuple[Arrangement, ...] = ()

    def least(self, members: Members) -> float:
        """The least distance of any of the members from the edge."""
        return min(map(self.distance.__getitem__, members))

    def front_distance(self) -> float:
        """The distance of the nearest row from the edge."""
        return self.least(self.rows[0])

    def groups(self, row: Members, spacing: float) -> list[Members]:
        """A row cut wherever adjacent anchors are at least a spacing apart."""
        ordered = sorted(row, key=self.place.__getitem__)
        groups = [[ordered[0]]]
        for before, member in itertools.pairwise(ordered):
            if self.place[member] - self.place[before] >= spacing - ROUNDING:
                groups.append([])
            groups[-1].append(member)
        return [tuple(group) for group in groups]


class SideFace(NamedTuple):
    """A projected area on an edge's face (A_Vc), in mm², between two places along the edge."""

    area: float
    low: float
    high: float
    # Its shape, by place along the edge and depth. They may overlap.
    patches: Sequence[Rectangle]


class Step(NamedTuple):
    """Between two places along an edge, the concrete is no deeper than this."""

    start: float
    end: float
    depth: float


class ShearBreakoutSurface(NamedTuple):
    """Where a shear breakout is: its edge, its anchors and its area on the edge's face."""

    edge: Edge
    group: Members
    face: SideFace
    # Whether the shear runs along the edge, and not towards it.
    parallel: bool


def reach_to_edge(hef: float, diameter: float) -> float:
    """The distance from an edge within which embedments share its breakout."""
    return max(10 * hef, 60 * diameter)


def breakout_plan(
    edge: Edge, points: Sequence[Point], group: Members, low: float, high: float
) -> shapely.Geometry:
    """In plan, the concrete that a group breaks out between two places on the edge."""
    return shapely.multipoints(breakout_corners(edge, points, group, low, high)).convex_hull


def breakout_corners(
    edge: Edge, points: Sequence[Point], group: Members, low: float, high: float
) -> list[Point]:
    """The points whose convex hull is a group's `breakout_plan`."""
    side = edge.side
    forward_x, forward_y = edge.direction
    # Corners are first found as a distance towards the edge and a place along it.
    at_edge = side.ax * forward_x + side.ay * forward_y
    corners = [(at_edge, low), (at_edge, high)]
    for anchor, limit in ((group[0], low), (group[-1], high)):
        x, y = points[anchor]
        at_anchor = x * forward_x + y * forward_y
        flank_end = min(at_edge, at_anchor + abs(limit - edge.place[anchor]) / 1.5)
        corners += [(at_anchor, edge.place[anchor]), (flank_end, limit)]
    return [
        (ahead * forward_x + place * side.dx, ahead * forward_y + place * side.dy)
        for ahead, place in corners
    ]
