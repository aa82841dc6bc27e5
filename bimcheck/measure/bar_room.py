"""How much concrete there is for anchor reinforcement to run on in, past a breakout. In mm."""

from collections.abc import Iterable

import numpy as np

from bimcheck.geometry.concrete import runs
from bimcheck.geometry.tolerances import JOINT
from bimcheck.measure.site import Site
from bimcheck.model import Point
from bimcheck.model.vectors import along

# In mm. No bar needs more than this, so concrete that is farther under an anchor is not looked for.
_LONGEST_BAR = 10_000.0


def depths_for_bars(site: Site) -> list[float]:
    """The depth of concrete at each anchor, through joints and on into a footing below.

    A thickness that is not the model's own was stated, and then nothing is known to lie under it.
    """
    frame = site.frame
    points = np.array([along(frame.origin, frame.vector(point), 1.0) for point in site.points])
    down = np.tile(np.negative(frame.normal), (len(points), 1))
    modelled = site.face.depths(points, site.depth)
    lines = site.face.concrete.cast(points, down, 0.0, site.depth + _LONGEST_BAR)
    depths = []
    for thickness, in_model, spans in zip(site.thicknesses, modelled, lines, strict=True):
        ends = []
        if abs(thickness - in_model) <= JOINT:
            ends = [run.end for run in runs(spans, "merge") if run.start < thickness]
        depths.append(max([thickness, *ends]))
    return depths


def room_behind(site: Site, points: Iterable[Point], towards: Point) -> float:
    """The least distance from some points to the side that is opposite a direction in plan."""
    away = (-towards[0], -towards[1])
    return min(site.distance_along(point, away) for point in points)
