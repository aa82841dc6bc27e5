"""How a shear lug sits in the concrete, and the edges that it can break out to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.plate_steel import Lug
from bimcheck.measure.edges import Edge, Members, find_edges, side_distance
from bimcheck.measure.site import Site
from bimcheck.measure.thinning import steps_within

# This share of a lug's plan area may be lost to rounding when it is cut by the outline.
_AREA_TOLERANCE = 1e-4
# A smaller component of the lug's force, towards an edge or along it, is rounding.
_MIN_SHARE = 1e-3


class LugEdge(NamedTuple):
    """One way in which a lug can break out an edge. Lengths are in mm."""

    # Whether the force runs along the edge, and not towards it.
    parallel: bool
    # The part of a force along the lug's normal that acts towards the edge, or along it.
    share: float
    # To the edge from the lug's nearest corner.
    distance: float
    # To the side edges from its two ends.
    sides: tuple[float, float]
    thickness: float
    # The edge itself, with the places of the lug's corners along it.
    edge: Edge
    # The breakout in plan.
    breakout_plan: shapely.Geometry


def lies_within(site: Site, lug: Lug) -> bool:
    """Whether the whole lug is inside the plan region."""
    plan = shapely.Polygon(lug.outline)
    return bool(site.concrete_within(plan).area >= plan.area * (1 - _AREA_TOLERANCE))


def thickness_at(site: Site, lug: Lug) -> float:
    """The least thickness of the concrete along the lug's diagonal."""
    return site.thickness_between(lug.outline[0], lug.outline[2])


def edges_before(site: Site, lug: Lug) -> Iterator[LugEdge]:
    """The edges that a lug can see, once for a force towards each and once for one along it."""
    for edge in find_edges(lug.outline, site.all_sides):
        facing = tuple(corner for row in edge.rows for corner in row)
        distance = edge.least(facing)
        sides = _side_distances(site, lug, edge, facing)
        breakout = _breakout_plan(lug, edge, distance, sides)
        thickness = _least_thickness(site, lug, edge, distance, breakout)
        along_edge = (edge.side.dx, edge.side.dy)
        for parallel, direction in ((False, edge.direction), (True, along_edge)):
            share = float(np.dot(lug.normal, direction))
            if abs(share) > _MIN_SHARE:
                yield LugEdge(
                    parallel=parallel,
                    share=share,
                    distance=distance,
                    sides=sides,
                    thickness=thickness,
                    edge=edge,
                    breakout_plan=breakout,
                )


def _side_distances(site: Site, lug: Lug, edge: Edge, facing: Members) -> tuple[float, float]:
    """c_a2 beyond each end of the lug. `facing` are its corners that are inside the edge's line."""
    ahead = np.array(lug.outline) @ edge.direction

    def beyond(corner: int, sign: int) -> float:
        # The breakout starts level with the corner that is nearest to the edge.
        x, y = lug.outline[corner] + (ahead.max() - ahead[corner]) * np.array(edge.direction)
        outward = (sign * edge.side.dx, sign * edge.side.dy)
        return side_distance(site.all_sides, (x, y), edge.direction, outward, edge.least(facing))

    first = min(facing, key=edge.place.__getitem__)
    last = max(facing, key=edge.place.__getitem__)
    return beyond(first, -1), beyond(last, 1)


def _breakout_plan(
    lug: Lug, edge: Edge, distance: float, sides: tuple[float, float]
) -> shapely.Geometry:
    side = edge.side
    side_start = side.place(side.at(0))
    low = min(edge.place) - min(sides[0], 1.5 * distance) - side_start
    high = max(edge.place) + min(sides[1], 1.5 * distance) - side_start
    return shapely.multipoints([*lug.outline, side.at(low), side.at(high)]).convex_hull


def _least_thickness(
    site: Site, lug: Lug, edge: Edge, distance: float, breakout: shapely.Geometry
) -> float:
    """The least thickness on the way to the edge, or anywhere else in the breakout."""
    thickness = site.thickness_between(lug.centre, edge.side.nearest(lug.centre))
    if site.is_even(thickness):
        return thickness
    depth = min(thickness, lug.depth + 1.5 * distance)
    steps = steps_within(site, breakout, edge.side, depth, thickness)
    return min((step.depth for step in steps), default=thickness)
