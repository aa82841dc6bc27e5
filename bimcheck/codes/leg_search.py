"""Which of the modelled bars are worth weighing against a pull, and which are worth listing.

A slab has hundreds of bars near each embedment, so most are ruled out by their boxes. In mm.
"""

import numpy as np

from bimcheck.codes.leg_pulls import Pull
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.bar_legs import LEAST_COSINE, Leg
from bimcheck.measure.bar_segments import segments_of
from bimcheck.model import Array, Indices, Mask, Vector

# Legs up to this many times the greatest distance or depth may be listed as too far or too deep.
_LISTED_WITHIN = 2.0
# Of the bars that are ruled out, so many of the nearest are listed: with legs, and without.
_LISTED_WITH_LEGS = 12
_LISTED_WITHOUT_LEGS = 4
# Bars whose distances differ by less than this are listed or left out together.
_EQUALLY_NEAR = 1.0


def possible_bars(subject: Subject, pull: Pull) -> Indices:
    """The bars whose size and box allow a leg that counts. No other bar has one."""
    bars, may_serve = _by_boxes(subject, pull)
    return np.asarray(bars[may_serve.any(axis=0)])


def may_all_be_served(subject: Subject, pull: Pull, wanted: Mask) -> bool:
    """False if any of some anchors is sure to have no leg. `wanted` is by anchor."""
    _, may_serve = _by_boxes(subject, pull)
    is_bare = ~may_serve.any(axis=1)
    return not (is_bare & wanted[[source.position for source in pull.sources]]).any()


def _by_boxes(subject: Subject, pull: Pull) -> tuple[Indices, Mask]:
    """The bars of a size that may count, and by source and each of those whether it may serve."""
    bars = subject.modelled_bars
    low, high = _extents(bars.boxes, pull.force)
    # The least that a hook needs on each side of the surface, for a leg that leans by 60°.
    shortest = 2 * LEAST_COSINE * subject.edition.development.least_hooked
    sized = np.flatnonzero((bars.diameters <= pull.largest_bar) & (high - low >= shortest))
    # These are by source and bar.
    sources = pull.sources
    limits = np.array([[each.max_distance + ROUNDING] for each in sources])
    depths = np.array([[each.max_depth + ROUNDING] for each in sources])
    apexes = np.array([each.most.point for each in sources])
    ahead = (apexes @ pull.force)[:, None]
    boxes = bars.boxes[sized]
    is_near = (_least_aside(boxes, apexes, pull) <= limits) & (boxes[:, 5] >= -depths)
    crosses = (low[sized] <= ahead + limits / sources[0].most.spread) & (high[sized] >= ahead)
    return sized, is_near & crosses


def _extents(boxes: Array, direction: Vector) -> tuple[Array, Array]:
    """How far along a direction each box starts and ends."""
    forward = np.maximum(direction, 0.0)
    backward = np.minimum(direction, 0.0)
    return boxes @ np.concatenate([forward, backward]), boxes @ np.concatenate([backward, forward])


def _least_aside(boxes: Array, apexes: Array, pull: Pull) -> Array:
    """By apex and box, the least that `Apex.aside` can be for a point of the box."""

    def gaps(direction: Vector) -> Array:
        low, high = _extents(boxes, direction)
        places = (apexes @ direction)[:, None]
        return np.maximum(np.maximum(low - places, places - high), 0.0)

    if pull.direction == "tension":
        return np.hypot(gaps((1.0, 0.0, 0.0)), gaps((0.0, 1.0, 0.0)))
    x, y, _ = pull.force
    return gaps((-y, x, 0.0)) - pull.sources[0].most.half_width


def is_worth_weighing(subject: Subject, pull: Pull, leg: Leg) -> bool:
    """False for a leg that nobody would count: one far too deep, or a bend or a short tail."""
    length = leg.stations[-1] + (leg.foot_hook.reach if leg.foot_hook else 0.0)
    is_long = length >= subject.edition.development.least_hooked - ROUNDING
    return is_long and -leg.top <= _LISTED_WITHIN * pull.max_depth


def near_misses(subject: Subject, pull: Pull, weighed: Indices) -> tuple[Indices, Indices]:
    """The nearest bars apart from those `weighed`: some with legs, and some that have none."""
    bars = subject.modelled_bars
    segments = segments_of(bars)
    sources = pull.sources
    limit = max(source.max_distance for source in sources)
    # These are by piece, and then by bar.
    distances = segments.distances_in_plan(np.array([each.least.point[:2] for each in sources]))
    distances -= sources[0].least.half_width
    deepest = min(subject.site.depth, _LISTED_WITHIN * pull.max_depth)
    distances[segments.top < -deepest] = np.inf
    is_along = np.abs(segments.direction @ pull.force) >= LEAST_COSINE
    firsts = bars.starts[:-1] - np.arange(len(bars))
    to_bar = np.minimum.reduceat(distances, firsts)
    to_leg = np.minimum.reduceat(np.where(is_along, distances, np.inf), firsts)
    has_no_leg = ~np.logical_or.reduceat(is_along, firsts)
    to_leg[weighed] = np.inf
    return (
        _nearest(to_leg, to_leg <= _LISTED_WITHIN * limit, _LISTED_WITH_LEGS),
        _nearest(to_bar, has_no_leg & (to_bar <= limit), _LISTED_WITHOUT_LEGS),
    )


def _nearest(distances: Array, among: Mask, count: int) -> Indices:
    """The positions of so many of the least distances, and of any that equal the last."""
    last = np.sort(distances[among])[:count].max(initial=-np.inf)
    return np.flatnonzero(among & (distances <= last + _EQUALLY_NEAR))
