"""The parts of a group in tension that may be weaker, for their load, than the whole of it."""

import math
from itertools import combinations

import numpy as np

from bimcheck.codes.groups import CasesByRow, add_cases, loaded_sets
from bimcheck.measure.edges import Members
from bimcheck.model import Array

# The most loaded anchors are those within the first of these shares of the greatest force. The
# other shares take in more and more of the group.
_LOAD_LEVELS = (0.999, 0.8, 0.5, 0.2)
# A cluster stands at least this many times its least spacing from the other anchors. So an
# ordinary grid has none, even as built.
_LEAST_SEPARATION = 1.5


def parts_of(points: Array, tension: Array, side: float) -> CasesByRow:
    """The parts of one group that are worth checking alone, each with its load cases.

    They are its clusters, its more loaded anchors and their clusters, and each most loaded anchor.
    `tension` is by load case and point; a part is a set of positions in `points`. `side` is that of
    one anchor's projected area.
    """
    everyone = tuple(range(len(points)))
    peak = tension.max(axis=1, keepdims=True)
    is_loaded = peak[:, 0] > 0
    chosen = {everyone: is_loaded}
    parts: CasesByRow = {}
    is_uneven = tension.min(axis=1, keepdims=True) < _LOAD_LEVELS[0] * peak
    for level in _LOAD_LEVELS if is_uneven.any() else ():
        for members, cases in loaded_sets((tension >= level * peak) & is_uneven):
            add_cases(chosen, members, cases)
            if level == _LOAD_LEVELS[0]:
                for member in members:
                    add_cases(parts, (member,), cases)
    for members, cases in chosen.items():
        for cluster in _clusters(points.tolist(), members, side):
            add_cases(parts, cluster, cases)
    parts.pop(everyone, None)
    return parts


def _clusters(points: list[list[float]], members: Members, side: float) -> list[Members]:
    """The sets that stand apart as the anchors are joined up, the closest first (single linkage).

    Anchors whose squares, `side` wide, do not overlap are never joined. The sets that remain at
    the end are listed too.
    """
    links = sorted(
        (max(abs(points[i][0] - points[j][0]), abs(points[i][1] - points[j][1])), i, j)
        for i, j in combinations(members, 2)
    )
    set_of: dict[int, Members] = {i: (i,) for i in members}
    least_spacing: dict[Members, float] = {}
    clusters = []
    for gap, i, j in links:
        if gap >= side:
            break
        if set_of[i] is set_of[j]:
            continue
        spacings = {each: least_spacing.get(each, math.inf) for each in (set_of[i], set_of[j])}
        clusters += [each for each, least in spacings.items() if gap >= _LEAST_SEPARATION * least]
        joined = tuple(sorted(set_of[i] + set_of[j]))
        least_spacing[joined] = min(gap, *spacings.values())
        set_of.update(dict.fromkeys(joined, joined))
    return clusters + list(dict.fromkeys(set_of.values()))


def most_area_added(points: Array, part: Members, side: float) -> float:
    """An upper bound on the projected area that the rest of a group adds to that of a part.

    The group's lies within the rectangle round it. The part's is unbroken, so it is at least one
    `side` wide all along its length.
    """
    width, height = side + np.ptp(points, axis=0)
    length = side + np.ptp(points[list(part)], axis=0).max()
    return float(width * height - side * length)
