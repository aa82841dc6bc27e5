"""The parts of a group in tension that may be weaker, for their load, than the whole of it."""

import math
from itertools import combinations

import numpy as np

from bimcheck.codes.carriers import Carriers, one_after_another
from bimcheck.measure.cone_table import bounds_round
from bimcheck.measure.edges import Members
from bimcheck.model import Array, Mask
from bimcheck.support.columns import as_flags, distinct_sets, flagged, take

# The most loaded anchors are those within the first of these shares of the greatest force. The
# other shares take in more and more of the group.
_LOAD_LEVELS = (0.999, 0.8, 0.5, 0.2)
# A cluster stands at least this many times its least spacing from the other anchors. So an
# ordinary grid has none, even as built.
_LEAST_SEPARATION = 1.5


def parts_of(groups: Carriers, points: Array, tension: Array, side: Array) -> Carriers:
    """The parts of some groups that are worth checking alone. A part's `owner` is its group's row.

    They are its clusters, its more loaded anchors and their clusters, and each most loaded anchor.
    `points` is by axis, anchor and group, and `tension` by anchor, load case and embedment. `side`
    is that of one anchor's projected area.
    """
    row, case = np.nonzero(groups.cases.T)
    members = take(groups.members, row)
    forces = tension[:, case, groups.owner[row]] * members
    peak = forces.max(axis=0)
    uneven = np.flatnonzero(((forces < _LOAD_LEVELS[0] * peak) & members).any(axis=0))
    # By anchor, level and uneven case of a group.
    above = take(forces, uneven)[:, None] >= np.array(_LOAD_LEVELS)[:, None] * peak[uneven]

    def more_loaded(level_count: int) -> Carriers:
        owner = np.tile(row[uneven], level_count)
        flags = above[:, :level_count].reshape(len(above), -1)
        first, number = distinct_sets(owner, flags)
        cases = np.zeros((len(groups.cases), len(first)), dtype=bool)
        cases[np.tile(case[uneven], level_count), number] = True
        return Carriers(owner[first], take(flags, first), cases)

    most_loaded = more_loaded(1)
    at, anchor = np.nonzero(most_loaded.members.T)
    is_anchor = np.arange(len(members))[:, None] == anchor
    singles = Carriers(most_loaded.owner[at], is_anchor, take(most_loaded.cases, at))
    whole = groups._replace(owner=np.arange(len(side)))
    chosen = one_after_another([whole, more_loaded(len(_LOAD_LEVELS))])
    parts = one_after_another([singles, _in_clusters(chosen, points, side)])
    return parts.where((parts.members != take(groups.members, parts.owner)).any(axis=0)).merged()


def _in_clusters(sets: Carriers, points: Array, side: Array) -> Carriers:
    """Each set's clusters in its place. `points` and `side` are by the sets' owners."""
    may_divide = ~_is_evenly_spaced(take(points, sets.owner), sets.members, side[sets.owner])
    if not may_divide.any():
        return sets
    rows = np.flatnonzero(may_divide)
    owner = sets.owner[rows]
    members = take(sets.members, rows)
    # Groups of one embedment share many of their sets.
    layouts = np.vstack([take(points, owner).reshape(-1, len(rows)), side[owner], members])
    known: dict[bytes, list[Members]] = {}
    found = []
    for at, layout in enumerate(layouts.T):
        if (key := layout.tobytes()) not in known:
            places = points[..., owner[at]].T.tolist()
            known[key] = _clusters(places, flagged(members, at), side.item(owner[at]))
        found.append(known[key])
    counts = np.ones(len(sets.owner), dtype=np.intp)
    counts[rows] = [len(clusters) for clusters in found]
    source = np.repeat(np.arange(len(counts)), counts)
    result = Carriers(*(take(column, source) for column in sets))
    clusters = [cluster for each in found for cluster in each]
    result.members[:, may_divide[source]] = as_flags(clusters, len(members))
    return result


def _is_evenly_spaced(points: Array, members: Mask, side: Array) -> Mask:
    """Whether each member is so near an earlier one that a set is plainly one cluster."""
    x, y = np.where(members, points, np.nan)
    least = np.full(len(side), np.inf)
    widest = np.zeros(len(side))
    for anchor in range(1, len(members)):
        gaps = np.maximum(np.abs(x[:anchor] - x[anchor]), np.abs(y[:anchor] - y[anchor]))
        nearest = np.fmin.reduce(gaps)
        least = np.fmin(least, nearest)
        widest = np.fmax(widest, nearest)
    return np.asarray(widest < np.minimum(_LEAST_SEPARATION * least, side))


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


def most_area_added(points: Array, group: Mask, part: Mask, side: Array) -> Array:
    """An upper bound on the projected area that the rest of a group adds to that of a part.

    The group's lies within the rectangle round it. The part's is unbroken, so it is at least one
    `side` wide all along its length.
    """
    of_group = bounds_round(points, group)
    of_part = bounds_round(points, part)
    width, height = side + of_group[2:] - of_group[:2]
    length = side + (of_part[2:] - of_part[:2]).max(axis=0)
    return np.asarray(width * height - side * length)
