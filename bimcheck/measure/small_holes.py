"""Holes that are too small to be free edges, and the area that they take from a breakout."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.measure.cones import Cone
from bimcheck.measure.edges import Step
from bimcheck.measure.outline import Outline, Side
from bimcheck.measure.placement import Placement
from bimcheck.measure.tolerances import MIN_SHARED_AREA, SLIVER_AREA

# Holes with less concrete between them than this many widths of the wider one count together:
# a line of them would take over a quarter of the section.
_CLEAR_WIDTHS = 3
# In mm. Allows for the rounding of a hole that is drawn just as wide as the limit.
_WIDTH_TOLERANCE = 0.1
# The one shape that stands for no holes.
NO_HOLES = shapely.Polygon()


class Perforated(NamedTuple):
    """A plan region, parted into its free edges and its small holes."""

    # The region with the small holes filled.
    solid: Outline
    # None if there are none.
    holes: shapely.STRtree | None

    def holes_around(self, placement: Placement, radius: float) -> shapely.Geometry:
        """The small holes within a radius of an embedment, as one shape in its frame."""
        if self.holes is None:
            return NO_HOLES
        centre = shapely.Point(placement.origin)
        near = self.holes.query(centre, predicate="dwithin", distance=radius)
        if not len(near):
            return NO_HOLES
        return placement.from_face(shapely.union_all(self.holes.geometries[near]))


@lru_cache(maxsize=16)
def part_small_holes(outline: Outline, small_opening: float) -> Perforated:
    """Takes out of a region's boundary each hole, or cluster of holes, that is no wider."""
    # A small hole fits in a square as wide as the limit, so it spans at most that one's diagonal.
    if outline.least_ring_span() > math.sqrt(2) * (small_opening + _WIDTH_TOLERANCE):
        return Perforated(solid=outline, holes=None)
    rings = [ring for part in shapely.get_parts(outline.shape) for ring in part.interiors]
    small = _small_among([shapely.Polygon(ring) for ring in rings], small_opening)
    if not small:
        return Perforated(solid=outline, holes=None)
    solid = Outline(shapely.union_all([outline.shape, *small]))
    return Perforated(solid=solid, holes=shapely.STRtree(small))


def _small_among(holes: Sequence[shapely.Polygon], small_opening: float) -> list[shapely.Polygon]:
    """The holes that are within the limit, even together with those that are close to them."""
    limit = small_opening + _WIDTH_TOLERANCE
    narrow = [hole for hole in holes if _width(hole) <= limit]
    if not narrow:
        return []
    reaches = [_CLEAR_WIDTHS * _width(hole) - _WIDTH_TOLERANCE for hole in narrow]
    close = shapely.STRtree(narrow).query(narrow, predicate="dwithin", distance=reaches)
    small = []
    for cluster in clusters(range(len(narrow)), zip(*close.tolist(), strict=True)):
        members = [narrow[i] for i in cluster]
        if _width(shapely.MultiPolygon(members)) <= limit:
            small += members
    return small


def _width(shape: shapely.Geometry) -> float:
    """The longer side of the least rectangle round a shape, so that a slot is not small."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    return float(np.hypot(*np.diff(corners, axis=0).T).max())


def cone_without(cone: Cone, holes: shapely.Geometry) -> Cone:
    """A projected area in tension, less the holes in it."""
    if holes.is_empty or not holes.intersects(cone.shape):
        return cone
    shape = cone.shape - holes
    return Cone(area=max(shape.area, MIN_SHARED_AREA), polygon=shape)


def steps_at(holes: shapely.Geometry, breakout: shapely.Geometry, side: Side) -> list[Step]:
    """The strips of an edge's face that are lost to the holes within a breakout in plan."""
    steps = []
    for part in shapely.get_parts(holes & breakout):
        if part.area > SLIVER_AREA:
            places = shapely.get_coordinates(part) @ (side.dx, side.dy)
            steps.append(Step(start=float(places.min()), end=float(places.max()), depth=0.0))
    return steps
