"""Where the concrete of a shear breakout is thinner than it is under the anchors."""

import itertools

import numpy as np
import shapely

from bimcheck.measure.edges import Step
from bimcheck.measure.outline import Side
from bimcheck.measure.site import Site

_MOST_LEVELS = 12
# In mm: an underside that slopes or steps often is taken in stairs, each 8 % deeper than the last.
_STAIRS = [25 * 1.08**power for power in range(120)]


def _levels(site: Site, depth: float, thickness: float) -> list[float]:
    """The depths, from the anchors' down to another, between which the concrete is taken as one."""

    def between(levels: list[float]) -> list[float]:
        return [level for level in levels if site.depth < level < depth - 0.2]

    found, slopes = site.face.undersides(round(thickness, 1))
    if len(found := between(found)) > _MOST_LEVELS:
        found, slopes = [], True
    return sorted([site.depth, *found, *between(_STAIRS if slopes else []), depth])


def steps_within(
    site: Site, wedge: shapely.Geometry, side: Side, depth: float, thickness: float
) -> list[Step]:
    """The stretches of an edge behind which part of the wedge does not reach a depth.

    `thickness` is the depth under the anchors.
    """
    plan = site.to_face(wedge)

    def lacking(level: float) -> shapely.Geometry:
        return site.face.ending_between(site.depth, round(level - 0.1, 1))

    if depth <= site.depth + 1 or not lacking(thickness).intersects(plan):
        return []
    origin, ahead = site.to_face(shapely.LineString([(0, 0), (side.dx, side.dy)])).coords
    steps, seen = [], None
    for top, foot in itertools.pairwise(_levels(site, depth, thickness)):
        if (thin := lacking(foot)) is not seen:
            seen = thin
            for part in shapely.get_parts(thin & plan):
                if part.area > 1:
                    places = (shapely.get_coordinates(part) - origin) @ np.subtract(ahead, origin)
                    steps.append(Step(float(places.min()), float(places.max()), top))
    return steps
