"""Regroups anchors that have no plate or block by the count in their callout."""

from collections.abc import Sequence

import numpy as np
import shapely

from bimcheck.model import Array

from . import phrases
from .items import Text
from .symbols import Spot, Symbol

# In mm: no anchor of a group is further than this from the one called out.
_WIDEST_GROUP = 5000.0
# The next anchor must be this many times further off than those of the group are apart.
_CLEAR_GAP = 1.3


def _grown(points: Array, seed: int, count: int) -> list[int]:
    """The `count` points that cling to the seed, if they stand clear of the others."""
    chosen, widest = [seed], 0.0
    away = np.full(len(points), np.inf)
    while True:
        away = np.minimum(away, np.hypot(*(points - points[chosen[-1]]).T))
        away[chosen] = np.inf
        step = float(away.min())
        if len(chosen) == count:
            return chosen if step > _CLEAR_GAP * widest else []
        if np.isinf(step):
            return []
        chosen.append(int(away.argmin()))
        widest = max(widest, step)


def regroup(symbols: Sequence[Symbol], labels: Sequence[Text], metric: bool) -> list[Symbol]:
    """Nearness alone splits a wide bolt circle, and joins two close column bases."""
    loose = [symbol for symbol in symbols if not symbol.plate and not symbol.blocks]
    spots: list[tuple[Spot, Symbol]] = [(spot, each) for each in loose for spot in each.spots]
    if not spots:
        return list(symbols)
    points = np.array([spot.at for spot, _ in spots])
    tree = shapely.STRtree(shapely.points(points))
    taken: set[int] = set()
    groups = []
    for label in labels:
        count = phrases.callout(label.text, metric).get("count", 0)
        for tip in map(shapely.Point, label.tips if count > 1 else ()):
            for seed in tree.query_nearest(tip, max(75.0, 2 * label.height))[:1].tolist():
                if len(spots[seed][1].spots) == count:
                    continue
                near = sorted(tree.query(tree.geometries[seed], "dwithin", _WIDEST_GROUP).tolist())
                found = sorted(near[i] for i in _grown(points[near], near.index(seed), count))
                if found and taken.isdisjoint(found):
                    taken.update(found)
                    groups.append(Symbol([spots[i][0] for i in found]))
    left: dict[Symbol, list[Spot]] = {spots[i][1]: [] for i in sorted(taken)}
    for i, (spot, symbol) in enumerate(spots):
        if symbol in left and i not in taken:
            left[symbol].append(spot)
    kept = [symbol for symbol in symbols if symbol not in left]
    return kept + groups + [Symbol(rest) for rest in left.values() if rest]
