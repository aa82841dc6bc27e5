"""The concrete round one embedment, as the checks see it.

Everything is in plan and in mm, about the centroid of the anchors, with x and y along their rows.
`Site` is what the checks and plugins ask; the modules beside this one do the measuring.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from bimcheck.measure.adjacent import NO_NEIGHBOURS, Neighbour, NeighbourAnchors
from bimcheck.measure.cones import AdjacentGroup, Cone, bounds_of
from bimcheck.measure.edges import (
    Edge,
    Members,
    breakout_plan,
)
from bimcheck.measure.outline import distance_along
from bimcheck.measure.projected_areas import FrameDistances, ProjectedAreas
from bimcheck.measure.rectangles import Rectangle, clipping_box
from bimcheck.measure.sections import cut_section, slab_section
from bimcheck.measure.side_distances import Boundaries, Flanks
from bimcheck.measure.small_holes import NO_HOLES
from bimcheck.measure.survey import Survey
from bimcheck.measure.thickness import ThicknessGauge
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Array, Point, Solid
from bimcheck.support.aliases import alias

# In mm. A piece that reaches less far into a shape only borders on it.
_MIN_PIECE_OVERLAP = 0.5
# In mm. Allows for rounding when asking which neighbours are within a distance.
_ADJACENT_MARGIN = 1.0


class Site:
    """The edges, thickness, neighbours and projected areas of one embedment.

    `depth` is that of the deepest anchor, and `reach` is how far its breakouts can matter.
    `thicknesses` has the concrete's at each anchor.
    """

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        standing = survey.standing
        layout = survey.layout
        self.face = standing.face
        self.depth = standing.depth
        self.reach = standing.reach
        self.thicknesses = standing.thicknesses
        self.thickness_is_stated = standing.thickness_is_stated
        # The turn from the local axes of the loads to the rows.
        self.angle = survey.angle
        self.frame = layout.frame
        self._placement = layout.placement
        self.outline = layout.outline
        self.points = layout.points
        self.all_sides = layout.all_sides
        # Those that face an anchor, and each anchor's distance to the nearest of them.
        self.sides = layout.sides
        self.edge_distances = layout.edge_distances
        # The holes nearby that are no free edges, as one shape.
        self.small_holes = layout.small_holes
        # The neighbours on this face, and those on the member's far face.
        self.neighbours = NO_NEIGHBOURS
        self._areas = ProjectedAreas(self.points, self.sides, self.small_holes)
        self._gauge = ThicknessGauge(
            self.face,
            self.frame,
            self._placement,
            anchor_depth=self.depth,
            at_anchors=self.thicknesses,
            is_stated=self.thickness_is_stated,
        )

    @property
    def has_small_holes(self) -> bool:
        """Whether there is any hole nearby that is no free edge."""
        return self.small_holes is not NO_HOLES

    @cached_property
    def hole_distances(self) -> list[float]:
        """Each anchor's distance to the nearest small hole; infinite if there is none."""
        if not self.has_small_holes:
            return [math.inf] * len(self.points)
        return list(shapely.distance(self.small_holes, shapely.points(self.points)).tolist())

    @cached_property
    def least_spacing(self) -> float:
        """The distance between the two closest anchors; infinite for a single anchor."""
        pairs = itertools.combinations(self.points, 2)
        return min(itertools.starmap(math.dist, pairs), default=math.inf)

    @cached_property
    def spacings(self) -> list[tuple[float, int, int]]:
        """The distance and the two indices of each pair of anchors, the closest first."""
        pairs = itertools.combinations(enumerate(self.points), 2)
        return sorted([(math.dist(first, second), i, j) for (i, first), (j, second) in pairs])

    # Neighbours

    def add_neighbours(self, neighbours: Sequence[Neighbour]) -> list[Neighbour]:
        """Takes the neighbours that stand in this plan region, and returns those on other faces."""
        others = np.arange(len(neighbours))
        placed = NeighbourAnchors(neighbours).place([self.survey], np.zeros_like(others), others)
        self.neighbours = placed.by_site[0]
        return list(itertools.compress(neighbours, ~placed.is_on_face))

    @property
    def adjacent_groups(self) -> list[AdjacentGroup]:
        """The neighbours on this face."""
        return self.neighbours.groups(self.neighbours.adjacent)

    @property
    def opposite(self) -> list[AdjacentGroup]:
        """The neighbours on the member's far face."""
        return self.neighbours.groups(self.neighbours.opposite)

    def adjacent_within(self, distance: float) -> list[AdjacentGroup]:
        """The adjacent groups whose bounds are within a distance of these anchors' bounds."""
        return self.neighbours.within(bounds_of(self.points, distance + _ADJACENT_MARGIN - TOUCH))

    def turn_from(self, other: "Site") -> Array:
        """The matrix that turns rows of x and y from a neighbour's frame into this one."""
        axes = (other.frame.x_axis, other.frame.y_axis)
        return np.array([self.frame.direction(axis) for axis in axes])

    def placed(self, other: "Site", points: Array) -> Array:
        """Rows of x and y in a neighbour's frame, as places in this one."""
        return points @ self.turn_from(other) + self.frame.place(other.frame.origin)

    # The plan region

    def to_face(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape moved from this frame to that of the face, in which `outline` lies."""
        return self._placement.to_face(shape)

    def concrete_within(self, shape: shapely.Geometry) -> shapely.Geometry:
        """The part of a shape that is inside the plan region."""
        region = self.outline.shape
        placed = self.to_face(shape)
        if region.contains(placed):
            return shape
        # Clipping first is quick on a large outline, but may leave an invalid polygon.
        nearby = shapely.clip_by_rect(region, *clipping_box(placed.bounds))
        if nearby.is_valid:
            region = nearby
        return self._placement.from_face(placed & region)

    def pieces_within(self, shape: shapely.Geometry) -> list[Solid]:
        """The pieces of concrete under a shape, down to the anchors' depth; at least the host."""
        area = self.to_face(shape).buffer(-_MIN_PIECE_OVERLAP)
        return self.face.pieces_under(area, self.depth) or [self.face.host]

    def clearance(self, shape: shapely.Geometry) -> float:
        """The least distance from a shape to an edge; infinite if there is none."""
        if not self.all_sides:
            return math.inf
        lines = [(side.at(0), side.at(side.length)) for side in self.all_sides]
        return float(shape.distance(shapely.MultiLineString(lines)))

    def distance_along(self, start: Point, direction: Point) -> float:
        """How far a ray runs before it leaves the concrete; infinite if it never does."""
        return distance_along(self.sides, start, direction)

    @property
    def is_plain_slab(self) -> bool:
        """Whether every section follows from the sides and the least thickness alone."""
        return self.thickness_is_stated or self.face.is_lone_slab(self.depth)

    def section(self, through: Point, heading: Point, window: Rectangle) -> shapely.Geometry:
        """The concrete in a plane square to the face, as distance along a line and height."""
        if self.is_plain_slab:
            return slab_section(self.all_sides, min(self.thicknesses), through, heading, window)
        return cut_section(self.face.concrete, self.frame, through, heading, window)

    # Thickness

    def is_even(self, thickness: float) -> bool:
        """Whether the concrete is everywhere at least this thick."""
        return self._gauge.is_even(thickness)

    def thickness_between(self, start: Point, end: Point, most: float | None = None) -> float:
        """The least thickness along a line, up to `most`: by default the least at any anchor."""
        return self._gauge.between(start, end, most or min(self.thicknesses))

    def thickness_towards(self, edge: Edge, group: Members) -> float:
        """The least depth of concrete between a group's anchors and the edge."""
        least = min([self.thicknesses[i] for i in group])
        if self.is_even(least):
            return least
        points = [self.points[i] for i in group]
        return min(
            self.thickness_between(point, edge.side.nearest(point), least) for point in points
        )

    # Tension

    def groups(self, members: Members, reaches: Sequence[float]) -> list[Members]:
        """The members in groups whose squares overlap. `reaches` has half of each one's side."""
        return self._areas.groups(members, reaches)

    def cone(self, members: Members, reach: float, *_: float | None, **__: float | None) -> Cone:
        """The members' whole projected area, whatever neighbours they have.

        Released check plugins pass two more arguments, which make no difference to it.
        """
        return self._areas.cone(members, reach)

    def frame_distances(self, members: Members, reach: float) -> FrameDistances:
        """On each side of the frame, how far it is to an edge and how far the area runs."""
        if min(self.edge_distances[i] for i in members) >= reach:
            return FrameDistances(to_edges=[], extents=[])
        return self._areas.frame_distances(members, reach)

    # Shear. A group is in order along its edge.

    @cached_property
    def edges(self) -> list[Edge]:
        """The edges that the anchors can break out to in shear, nearest first."""
        return self.survey.edge_finder.edges[self.survey.position]

    def side_distances(self, edge: Edge, group: Members, c_a1: float) -> tuple[float, float]:
        """c_a2 beyond the first and the last anchor of a group."""
        first, last = Boundaries([self.sides]).side_distances(self._flanks(edge, group, c_a1))
        return float(first), float(last)

    def widths_at(self, edge: Edge, group: Members, c_a1: float) -> tuple[float, float]:
        """How far the concrete runs on beyond the first and the last anchor, at the edge itself."""
        first, last = Boundaries([self.sides]).widths_at_edge(self._flanks(edge, group, c_a1))
        return float(first), float(last)

    def _flanks(self, edge: Edge, group: Members, c_a1: float) -> Flanks:
        ends = (self.points[group[0]], self.points[group[-1]])
        return Flanks.at_both_ends(ends, edge.direction, edge.side, c_a1)

    def shear_breakout_plan(
        self, edge: Edge, group: Members, low: float, high: float
    ) -> shapely.Geometry:
        """In plan, the concrete that breaks out between two places on the edge."""
        return breakout_plan(edge, self.points, group, low, high)

    # Released check plugins know these by their earlier names.
    rivals = alias("adjacent_groups")
    rivals_within = alias("adjacent_within")
    shear_wedge = alias("shear_breakout_plan")
