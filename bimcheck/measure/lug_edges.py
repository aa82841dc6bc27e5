"""How a shear lug sits in the concrete, and the edges that it can break out to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.detect.steelwork import Lug
from bimcheck.measure import edges
from bimcheck.measure.sharing import room_beside
from bimcheck.measure.site import Site
from bimcheck.measure.thinning import steps_within


class LugEdge(NamedTuple):
    parallel: bool
    # The part of a force along the lug's normal that acts towards the edge, or along it.
    share: float
    # From the lug's nearest corner, and from its two ends.
    distance: float
    sides: tuple[float, float]
    thickness: float
    # As `sides`, but stopped by neighbours too.
    room: tuple[float, float]
    # The breakout in plan.
    wedge: shapely.Geometry


def lies_within(site: Site, lug: Lug) -> bool:
    plan = shapely.Polygon(lug.outline)
    return bool(site.concrete_within(plan).area >= plan.area * (1 - 1e-4))


def thickness_at(site: Site, lug: Lug) -> float:
    return site.thickness_between(lug.outline[0], lug.outline[2])


def edges_before(site: Site, lug: Lug) -> Iterator[LugEdge]:
    corners = lug.outline
    for edge in edges.find_edges(corners, site.all_sides):
        facing = [i for row in edge.rows for i in row]
        distance, side = edge.least(tuple(facing)), edge.side
        ahead = np.array(corners) @ edge.direction
        ends = []
        for sign, corner in (
            (-1, min(facing, key=edge.place.__getitem__)),
            (1, max(facing, key=edge.place.__getitem__)),
        ):
            x, y = corners[corner] + (ahead.max() - ahead[corner]) * np.array(edge.direction)
            ends.append(
                edges.side_distance(
                    site.all_sides,
                    (x, y),
                    edge.direction,
                    (sign * side.dx, sign * side.dy),
                    distance,
                )
            )
        thickness = site.thickness_between(lug.centre, side.nearest(lug.centre))
        origin = side.place(side.at(0))
        low = min(edge.place) - min(ends[0], 1.5 * distance) - origin
        high = max(edge.place) + min(ends[1], 1.5 * distance) - origin
        wedge = shapely.multipoints([*corners, side.at(low), side.at(high)]).convex_hull
        if not site.is_even(thickness):
            depth = min(thickness, lug.depth + 1.5 * distance)
            steps = steps_within(site, wedge, side, depth, thickness)
            thickness = min((step.depth for step in steps), default=thickness)
        room = {-1: ends[0], 1: ends[1]}
        for sign, left in room_beside(site, edge):
            room[sign] = min(room[sign], left)
        sides, own = (ends[0], ends[1]), (room[-1], room[1])
        for parallel, direction in ((False, edge.direction), (True, (side.dx, side.dy))):
            share = float(np.dot(lug.normal, direction))
            if abs(share) > 1e-3:
                yield LugEdge(parallel, share, distance, sides, thickness, own, wedge)
