"""One embedment's anchors in tension: their groups, and each group's projected area."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame
from bimcheck.geometry.boxes import clusters
from bimcheck.measure.cones import AdjacentGroup, Cone, bounds_of, may_overlap, project, shared
from bimcheck.measure.edges import Members
from bimcheck.measure.outline import Side, distance_along
from bimcheck.measure.small_holes import cone_without
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Point

# Left, down, right and up, which is the order of a rectangle's bounds.
_FRAME_DIRECTIONS = ((-1.0, 0.0), (0.0, -1.0), (1.0, 0.0), (0.0, 1.0))
# A neighbour's squares are turned to its own rows, so a corner may point this way.
_DIAGONAL = math.sqrt(2)


class FrameDistances(NamedTuple):
    """Distances from a group along the frame's four directions, for the three-edge rule.

    Those that are not within reach are left out. The two lists differ at a sleeve or a curve.
    """

    to_edges: list[float]
    # How far the projected area runs.
    extents: list[float]


class ProjectedAreas:
    """The projected areas of one embedment's anchors, each worked out once."""

    def __init__(
        self,
        frame: Frame,
        points: Sequence[Point],
        sides: Sequence[Side],
        small_holes: shapely.Geometry,
    ) -> None:
        self._small_holes = small_holes
        self.frame = frame
        self.points = points
        self.sides = sides
        self._adjacent_groups: Sequence[AdjacentGroup] = ()
        self._cones: dict[tuple[Members, float, float | None], Cone] = {}
        self._adjacent_areas: dict[tuple[str, float], shapely.Geometry] = {}
        self._reaching: dict[tuple[float, float | None], list[tuple[AdjacentGroup, float]]] = {}

    def share_with(
        self, adjacent_groups: Sequence[AdjacentGroup], areas_of: Callable[[str], "ProjectedAreas"]
    ) -> None:
        """Sets the groups that take a share, and how to find each one's own areas by its name."""
        self._adjacent_groups = adjacent_groups
        self._areas_of = areas_of

    def groups(self, members: Members, reaches: Sequence[float]) -> list[Members]:
        """The members in groups whose squares overlap."""
        points = self.points

        def overlap(i: int, j: int) -> bool:
            reach = reaches[i] + reaches[j] - TOUCH
            xi, yi = points[i]
            xj, yj = points[j]
            return abs(xi - xj) < reach and abs(yi - yj) < reach

        # Usually each overlaps the next, which spares testing every pair.
        if members and all(itertools.starmap(overlap, itertools.pairwise(members))):
            return [members]
        links = (pair for pair in itertools.combinations(members, 2) if overlap(*pair))
        return [tuple(group) for group in clusters(members, links)]

    def cone(
        self, members: Members, reach: float, hef: float, adjacent_reach: float | None
    ) -> Cone:
        """The members' projected area, less the shares of the adjacent groups."""
        key = (members, reach, adjacent_reach)
        if key not in self._cones:
            points = [self.points[i] for i in members]
            cone = cone_without(project(points, reach, self.sides), self._small_holes)
            bounds = bounds_of(points, reach)
            adjacent_areas = [
                (adjacent, self._area_of(adjacent, its_reach))
                for adjacent, its_reach in self._adjacent_reaching(reach, adjacent_reach)
                if may_overlap(bounds, adjacent, _DIAGONAL * its_reach)
            ]
            if adjacent_areas:
                cone = shared(cone, points, hef, adjacent_areas)
            self._cones[key] = cone
        return self._cones[key]

    def _adjacent_reaching(
        self, reach: float, adjacent_reach: float | None
    ) -> list[tuple[AdjacentGroup, float]]:
        """The adjacent groups that may overlap any anchor's square, each with its own reach."""
        key = (reach, adjacent_reach)
        if key not in self._reaching:
            bounds = bounds_of(self.points, reach)
            reaching = []
            for adjacent in self._adjacent_groups:
                its_reach = adjacent_reach or 1.5 * adjacent.hef
                if may_overlap(bounds, adjacent, _DIAGONAL * its_reach):
                    reaching.append((adjacent, its_reach))
            self._reaching[key] = reaching
        return self._reaching[key]

    def _area_of(self, adjacent: AdjacentGroup, reach: float) -> shapely.Geometry:
        """An adjacent group's whole projected area, in this frame."""
        key = (adjacent.name, reach)
        if key not in self._adjacent_areas:
            other = self._areas_of(adjacent.name)
            shape = project(other.points, reach, other.sides).shape
            axes = np.array(
                [self.frame.direction(other.frame.x_axis), self.frame.direction(other.frame.y_axis)]
            )
            origin = self.frame.place(other.frame.origin)
            self._adjacent_areas[key] = shapely.transform(shape, lambda xy: xy @ axes + origin)
        return self._adjacent_areas[key]

    def frame_distances(self, members: Members, reach: float) -> FrameDistances:
        """How far the members are from an edge on each side, and how far their area runs."""
        points = [self.points[i] for i in members]
        distances = [self._to_edge(points, direction) for direction in _FRAME_DIRECTIONS]
        to_edges = _within_reach(distances, reach)
        if len(to_edges) < 3:
            return FrameDistances(to_edges=to_edges, extents=list(to_edges))
        area_bounds = project(points, reach, self.sides).shape.bounds
        extents = [
            abs(outer - inner)
            for outer, inner in zip(area_bounds, bounds_of(points, 0.0), strict=True)
        ]
        return FrameDistances(to_edges=to_edges, extents=_within_reach(extents, reach))

    def _to_edge(self, points: Sequence[Point], direction: Point) -> float:
        return min(distance_along(self.sides, point, direction) for point in points)


def _within_reach(distances: Sequence[float], reach: float) -> list[float]:
    return [distance for distance in distances if distance < reach - TOUCH]
