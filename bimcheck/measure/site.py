"""The concrete round one embedment, as the checks see it.

Everything is in plan, about the centroid of the anchors, with x and y along their rows.
"""

import cmath
import itertools
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.axes import Frame, plate_angle, row_angles, square_angle
from bimcheck.geometry.boxes import box_of, clusters
from bimcheck.geometry.concrete import JOINT
from bimcheck.geometry.meshes import View
from bimcheck.measure import cones, edges
from bimcheck.measure.cones import AdjacentGroup, Cone
from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.face import CHAMFER, Face
from bimcheck.measure.outline import distance_along
from bimcheck.model import Plate, Point, Solid, Vector
from bimcheck.model.shapes import ENDLESS
from bimcheck.model.vectors import along, cross, dot, minus
from bimcheck.support.aliases import alias


class Neighbour(NamedTuple):
    name: str
    points: tuple[Vector, ...]
    normal: Vector
    hef: float
    diameter: float


class Site:
    def __init__(
        self,
        face: Face,
        axes: Frame,
        plate: Plate | None,
        anchors: Sequence[Vector],
        depth: float,
        reach: float,
        thicknesses: Sequence[float],
        thickness_is_stated: bool = False,
    ) -> None:
        """`depth` is that of the deepest anchor; `reach` is how far its breakouts can matter."""
        self.face, self.depth, self.reach = face, depth, reach
        self.outline = face.outline(depth)
        self.thicknesses, self._thickness_is_stated = thicknesses, thickness_is_stated
        self.adjacent_groups: list[AdjacentGroup] = []
        # Those on the member's far face.
        self.opposite: list[AdjacentGroup] = []
        self._cones: dict[tuple[object, ...], Cone] = {}
        self._areas: dict[tuple[str, float], shapely.Geometry] = {}
        self._reaching: dict[tuple[float, float | None], list[tuple[AdjacentGroup, float]]] = {}
        self._paths: dict[tuple[Point, Point], float] = {}

        self._look(axes, anchors)
        rounded = tuple((round(x, 5), round(y, 5)) for x, y in self.points)
        angles = row_angles(rounded, plate_angle(plate, axes))
        # The turn from the local axes of the loads to the rows.
        self.angle = angles[0] if len(angles) == 1 else self._towards_edge(angles)
        if abs(self.angle) > 1e-7:
            self._look(axes.turned(self.angle), anchors)
        self.edge_distances = [
            min((math.dist(point, side.nearest(point)) for side in self.sides), default=math.inf)
            for point in self.points
        ]

    def _look(self, frame: Frame, anchors: Sequence[Vector]) -> None:
        self.frame = frame
        self.points = [frame.place(anchor) for anchor in anchors]
        x, y = self.face.frame.direction(frame.x_axis)
        self._origin, self._turn = self.face.frame.place(frame.origin), math.atan2(y, x)
        radius = 2 * self.reach + max(math.hypot(*point) for point in self.points)
        self.all_sides = self.outline.sides_around(self._origin, self._turn, radius)
        self.sides = [s for s in self.all_sides if any(s.offset(p)[1] > 0 for p in self.points)]

    def _towards_edge(self, angles: Sequence[float]) -> float:
        """Of equally good directions for the rows, the one most nearly square to the nearest
        edge.
        """
        if not self.sides:
            return angles[0] if angles else 0.0
        feet = [(math.dist(p, s.nearest(p)), p, s) for s in self.sides for p in self.points]
        distance, point, side = min(feet)
        edge = square_angle(math.atan2(side.dy, side.dx))
        x, y = corner = side.nearest(point)
        for other in self.sides:
            # At a corner that is not square, neither side is nearer: face the corner itself.
            meets = math.dist(other.nearest(point), corner) < 0.01
            if (
                meets
                and abs(square_angle(math.atan2(other.dy, other.dx) - edge)) > 1e-3
                and distance
            ):
                edge = square_angle(math.atan2(y - point[1], x - point[0]))
                break
        return min(angles, key=lambda angle: abs(square_angle(angle - edge)), default=edge)

    def add_neighbours(
        self, neighbours: Sequence[Neighbour], site_of: Callable[[str], "Site"]
    ) -> list[Neighbour]:
        """Takes those that stand in this plan region, and returns the others."""
        self._site_of = site_of
        level: list[Neighbour] = []
        others: list[Neighbour] = []
        beneath: list[Neighbour] = []
        for other in neighbours:
            height = dot(minus(other.points[0], self.frame.origin), self.frame.normal)
            facing = dot(other.normal, self.frame.normal)
            (level if facing > 0.98 and -JOINT <= height < other.hef else others).append(other)
            if facing < -0.98 and 0 < -height <= max(self.thicknesses) + JOINT:
                beneath.append(other)
        self.adjacent_groups, self.opposite = self._in_plan(level), self._in_plan(beneath)
        return others

    def _in_plan(self, neighbours: Sequence[Neighbour]) -> list[AdjacentGroup]:
        places = [self.face.frame.place(each.points[0]) for each in neighbours]
        return [
            AdjacentGroup(each.name, points, each.hef, each.diameter, cones.bounds_of(points, 0.0))
            for each in itertools.compress(
                neighbours, self.outline.contains(places) if places else ()
            )
            for points in [tuple(map(self.frame.place, each.points))]
        ]

    def adjacent_within(self, distance: float) -> list[AdjacentGroup]:
        bounds = cones.bounds_of(self.points, distance)
        return [
            adjacent
            for adjacent in self.adjacent_groups
            if cones.may_overlap(bounds, adjacent, 1.0)
        ]

    def to_face(self, shape: shapely.Geometry) -> shapely.Geometry:
        cos, sin = math.cos(self._turn), math.sin(self._turn)
        return shapely.transform(
            shape, lambda xy: xy @ np.array([[cos, sin], [-sin, cos]]) + self._origin
        )

    def concrete_within(self, shape: shapely.Geometry) -> shapely.Geometry:
        cos, sin = math.cos(self._turn), math.sin(self._turn)
        placed = self.to_face(shape)
        if self.outline.shape.contains(placed):
            return shape
        x0, y0, x1, y1 = placed.bounds
        nearby = shapely.clip_by_rect(self.outline.shape, x0 - 1, y0 - 1, x1 + 1, y1 + 1)
        inside = placed & (nearby if nearby.is_valid else self.outline.shape)
        return shapely.transform(
            inside, lambda xy: (xy - self._origin) @ np.array([[cos, -sin], [sin, cos]])
        )

    def clearance(self, shape: shapely.Geometry) -> float:
        """The least distance from a shape to an edge."""
        lines = [(side.at(0), side.at(side.length)) for side in self.all_sides]
        return float(shape.distance(shapely.MultiLineString(lines))) if lines else math.inf

    def section(
        self, through: Point, heading: Point, window: tuple[float, float, float, float]
    ) -> shapely.Geometry:
        """The concrete in a plane square to the face, as distance along a line and height."""
        x0, y0, x1, y1 = window
        if self._thickness_is_stated or self.face.is_lone_slab(self.depth):
            ahead, behind = (
                distance_along(self.all_sides, through, (s * heading[0], s * heading[1]))
                for s in (1, -1)
            )
            return shapely.box(
                max(-behind, 2 * x0), max(-min(self.thicknesses), 2 * y0), min(ahead, 2 * x1), 0.0
            )
        origin, forward = (
            along(self.frame.origin, self.frame.vector(through), 1.0),
            self.frame.vector(heading),
        )
        plane = np.array([forward, self.frame.normal, cross(forward, self.frame.normal)])
        corners = origin + np.array([(x, y) for x in (x0, x1) for y in (y0, y1)]) @ plane[:2]
        near = self.face.concrete.index.near(np.array([box_of(corners)]))[0]
        solids = [self.face.concrete.solids[i] for i in near]
        cuts = [
            View(solid.vertices, solid.triangles, np.array(origin), plane).section(0.013)
            for solid in solids
        ]
        return shapely.union_all(cuts, grid_size=0.1) & shapely.box(2 * x0, 2 * y0, 2 * x1, 2 * y1)

    def pieces_within(self, shape: shapely.Geometry) -> list[Solid]:
        return self.face.pieces_under(self.to_face(shape).buffer(-0.5), self.depth) or [
            self.face.host
        ]

    @cached_property
    def spacings(self) -> list[tuple[float, int, int]]:
        pairs = itertools.combinations(range(len(self.points)), 2)
        return sorted((math.dist(self.points[i], self.points[j]), i, j) for i, j in pairs)

    # Tension

    def groups(self, members: Members, reaches: Sequence[float]) -> list[Members]:
        """The members in groups whose squares overlap."""
        points = self.points

        def overlap(i: int, j: int) -> bool:
            reach, (x, y), (u, v) = reaches[i] + reaches[j] - 1e-3, points[i], points[j]
            return abs(x - u) < reach and abs(y - v) < reach

        if members and all(itertools.starmap(overlap, itertools.pairwise(members))):
            return [members]
        links = (pair for pair in itertools.combinations(members, 2) if overlap(*pair))
        return [tuple(group) for group in clusters(members, links)]

    def cone(
        self, members: Members, reach: float, hef: float, adjacent_reach: float | None = None
    ) -> Cone:
        """The members' share of their projected area. Neighbours reach 1.5 hef, or
        `rival_reach`.
        """
        key = (members, reach, adjacent_reach)
        if key not in self._cones:
            points = [self.points[i] for i in members]
            cone = cones.project(points, reach, self.sides)
            areas, bounds = [], cones.bounds_of(points, reach)
            for adjacent, its_reach in self._adjacent_reaching(reach, adjacent_reach):
                # Its squares are turned to its own rows, so their corners may point this way.
                if cones.may_overlap(bounds, adjacent, math.sqrt(2) * its_reach):
                    areas.append((adjacent, self._area_of(adjacent, its_reach)))
            self._cones[key] = cones.shared(cone, points, hef, areas) if areas else cone
        return self._cones[key]

    def _adjacent_reaching(
        self, reach: float, adjacent_reach: float | None
    ) -> list[tuple[AdjacentGroup, float]]:
        """Those that may overlap any anchor's square, each with its own reach."""
        if (reach, adjacent_reach) not in self._reaching:
            bounds = cones.bounds_of(self.points, reach)
            self._reaching[reach, adjacent_reach] = [
                (adjacent, its_reach)
                for adjacent in self.adjacent_groups
                for its_reach in [adjacent_reach or 1.5 * adjacent.hef]
                if cones.may_overlap(bounds, adjacent, math.sqrt(2) * its_reach)
            ]
        return self._reaching[reach, adjacent_reach]

    def _area_of(self, adjacent: AdjacentGroup, reach: float) -> shapely.Geometry:
        if (adjacent.name, reach) not in self._areas:
            its = self._site_of(adjacent.name)
            shape = cones.project(its.points, reach, its.sides).shape
            axes = np.array([self.frame.direction(axis) for axis in its.frame[1:3]])
            origin = self.frame.place(its.frame.origin)
            self._areas[adjacent.name, reach] = shapely.transform(
                shape, lambda xy: xy @ axes + origin
            )
        return self._areas[adjacent.name, reach]

    def frame_distances(self, members: Members, reach: float) -> tuple[list[float], list[float]]:
        """On each side of the frame, how far it is to an edge, and how far the projected area runs.

        Distances that are not within reach are left out. The two differ at a sleeve or a curve.
        """
        if min(self.edge_distances[i] for i in members) >= reach:
            return [], []
        points = [self.points[i] for i in members]
        to_edges = [
            min(distance_along(self.sides, point, direction) for point in points)
            for direction in ((-1.0, 0.0), (0.0, -1.0), (1.0, 0.0), (0.0, 1.0))
        ]
        extents = to_edges
        if sum(distance < reach - 1e-3 for distance in to_edges) > 2:
            area = cones.project(points, reach, self.sides).shape.bounds
            extents = [abs(a - b) for a, b in zip(area, cones.bounds_of(points, 0.0), strict=True)]
        near, cut = ([d for d in some if d < reach - 1e-3] for some in (to_edges, extents))
        return near, cut

    def distance_along(self, start: Point, direction: Point) -> float:
        return distance_along(self.sides, start, direction)

    # Shear

    @cached_property
    def edges(self) -> list[Edge]:
        return edges.find_edges(self.points, self.sides)

    def side_distances(self, edge: Edge, group: Members, c_a1: float) -> tuple[float, float]:
        """c_a2 beyond the first and the last anchor of a group, which is in order along the
        edge.
        """
        side = edge.side
        first, last = self.points[group[0]], self.points[group[-1]]
        return (
            edges.side_distance(self.sides, first, edge.direction, (-side.dx, -side.dy), c_a1),
            edges.side_distance(self.sides, last, edge.direction, (side.dx, side.dy), c_a1),
        )

    def widths_at(self, edge: Edge, group: Members, c_a1: float) -> tuple[float, float]:
        """How far the concrete runs on beyond the first and the last anchor, at the edge itself."""
        (ux, uy), side, ahead = edge.direction, edge.side, c_a1 - 1
        first, last = (
            distance_along(self.sides, (x + ahead * ux, y + ahead * uy), (s * side.dx, s * side.dy))
            for s, (x, y) in ((-1, self.points[group[0]]), (1, self.points[group[-1]]))
        )
        return first, last

    def thickness_towards(self, edge: Edge, group: Members) -> float:
        """The least depth of concrete between the anchors and the edge."""
        least = min([self.thicknesses[i] for i in group])
        if self.is_even(least):
            return least
        paths = ((self.points[i], edge.side.nearest(self.points[i])) for i in group)
        return min(self.thickness_between(*path, least) for path in paths)

    def is_even(self, thickness: float) -> bool:
        """Whether the concrete is everywhere at least this thick."""
        even = self.face.even_thickness(self.depth)
        return self._thickness_is_stated or (even is not None and thickness <= even + JOINT)

    def thickness_between(self, start: Point, end: Point, most: float | None = None) -> float:
        most = most or min(self.thicknesses)
        if self.is_even(most):
            return most
        if (start, end) not in self._paths:
            if self._is_solid(start, end, most):
                return most
            self._paths[start, end] = self._least_depth(start, end, max(self.thicknesses))
        return min(most, self._paths[start, end])

    def _is_solid(self, start: Point, end: Point, depth: float) -> bool:
        """Whether there is concrete to a depth all along a line; much quicker than sounding it."""
        a, b = (
            complex(*point) * cmath.rect(1, self._turn) + complex(*self._origin)
            for point in (start, end)
        )
        b += (a - b) * 0.1 / max(abs(a - b), 0.1)
        line = shapely.linestrings([(a.real, a.imag), (b.real, b.imag)])
        return bool(shapely.contains(self.face.outline(round(depth - 0.1, 1)).shape, line))

    def _least_depth(self, start: Point, end: Point, depth: float) -> float:
        a, b = (along(self.frame.origin, self.frame.vector(point), 1.0) for point in (start, end))
        length = math.dist(start, end)
        ends = np.array([self.face.frame.place(a), self.face.frame.place(b)])
        breaks = self.face.breaks(ends[0], ends[1], min(depth, ENDLESS) + JOINT) * length
        stations = np.concatenate([breaks - JOINT, breaks + JOINT])
        # A chamfer at the edge's foot does not thin the member.
        clear = max(length - CHAMFER, 0.0)
        stations = np.append(
            stations[(stations > 0) & (stations < clear)], [clear, max(length - 0.1, 0.0)]
        )
        points = a + np.outer(stations / length, minus(b, a))
        *inner, at_edge = self.face.depths(points, self.depth)
        chamfered = 0.3 * CHAMFER < inner[-1] - at_edge <= CHAMFER
        found = inner if chamfered else [*inner, at_edge]
        return min((value for value in found if value >= self.depth - JOINT), default=depth)

    def shear_breakout_plan(
        self, edge: Edge, group: Members, low: float, high: float
    ) -> shapely.Geometry:
        """In plan, the concrete that breaks out between two places on the edge."""
        (ux, uy), side = edge.direction, edge.side
        line = side.ax * ux + side.ay * uy
        corners = [(line, low), (line, high)]
        for i, limit in ((group[0], low), (group[-1], high)):
            x, y = self.points[i]
            ahead = x * ux + y * uy
            corners += [
                (ahead, edge.place[i]),
                (min(line, ahead + abs(limit - edge.place[i]) / 1.5), limit),
            ]
        return shapely.multipoints(
            [(a * ux + t * side.dx, a * uy + t * side.dy) for a, t in corners]
        ).convex_hull

    # Released check plugins know these by their earlier names.
    rivals = alias("adjacent_groups")
    rivals_within = alias("adjacent_within")
    shear_wedge = alias("shear_breakout_plan")
