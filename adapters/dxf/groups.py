"""Regroups anchors that have no plate or block by the count in their callout.

Nearness alone splits a wide bolt circle, and joins two column bases that stand close together.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bimcheck.model import Array

from . import phrases
from .drawn_anchors import DrawnAnchor
from .drawn_embeds import DrawnEmbed
from .layout import Text

# In mm: no anchor of a group is further than this from the one that is called out.
_MAX_GROUP_RADIUS = 5000.0
# The next anchor must be this many times further off than those of the group are apart.
_CLEAR_GAP_RATIO = 1.3


def regroup(embeds: Sequence[DrawnEmbed], labels: Sequence[Text], metric: bool) -> list[DrawnEmbed]:
    """The embeds, with a new one wherever the count on a leader picks out a clear group."""
    anchors: list[DrawnAnchor] = []
    owners: list[DrawnEmbed] = []
    for embed in embeds:
        if not embed.plate and not embed.blocks:
            anchors += embed.anchors
            owners += [embed] * len(embed.anchors)
    if not anchors:
        return list(embeds)
    taken: set[int] = set()
    new_embeds = []
    for group in _called_out_groups(anchors, owners, labels, metric):
        if taken.isdisjoint(group):
            taken.update(group)
            new_embeds.append(DrawnEmbed([anchors[i] for i in group]))
    remainders = _remainders(anchors, owners, taken)
    untouched = [embed for embed in embeds if embed not in remainders]
    return untouched + new_embeds + list(map(DrawnEmbed, filter(None, remainders.values())))


def _called_out_groups(
    anchors: Sequence[DrawnAnchor],
    owners: Sequence[DrawnEmbed],
    labels: Sequence[Text],
    metric: bool,
) -> Iterator[list[int]]:
    """The indices of a group's anchors, for each leader whose count its embed does not have."""
    points = np.array([anchor.at for anchor in anchors])
    tree = shapely.STRtree(shapely.points(points))
    for label in labels:
        count = phrases.callout(label.text, metric).get("count", 0)
        if count <= 1:
            continue
        for tip in label.tips:
            nearest = tree.query_nearest(shapely.Point(tip), label.arrow_reach).tolist()
            if not nearest or len(owners[nearest[0]].anchors) == count:
                continue
            first = nearest[0]
            near = sorted(tree.query(tree.geometries[first], "dwithin", _MAX_GROUP_RADIUS).tolist())
            if group := _clear_group(points[near], near.index(first), count):
                yield sorted(near[i] for i in group)


def _clear_group(points: Array, first: int, count: int) -> list[int]:
    """Grows a group from one point by adding the nearest, until it has `count` of them.

    Empty if there are too few points, or if the group does not stand clear of the rest.
    """
    group = [first]
    widest_spacing = 0.0
    distances = np.full(len(points), np.inf)
    while True:
        distances = np.minimum(distances, np.hypot(*(points - points[group[-1]]).T))
        distances[group] = np.inf
        to_next = float(distances.min())
        if len(group) == count:
            return group if to_next > _CLEAR_GAP_RATIO * widest_spacing else []
        if np.isinf(to_next):
            return []
        group.append(int(distances.argmin()))
        widest_spacing = max(widest_spacing, to_next)


def _remainders(
    anchors: Sequence[DrawnAnchor], owners: Sequence[DrawnEmbed], taken: set[int]
) -> dict[DrawnEmbed, list[DrawnAnchor]]:
    """Each embed that lost anchors to a new group, with the anchors that it has left."""
    remainders: dict[DrawnEmbed, list[DrawnAnchor]] = {owners[i]: [] for i in sorted(taken)}
    for index, owner in enumerate(owners):
        if owner in remainders and index not in taken:
            remainders[owner].append(anchors[index])
    return remainders
