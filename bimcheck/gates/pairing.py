"""Finds each embedment in the baseline again, though it may have moved or been renamed."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from bimcheck.gates.snapshots import Snapshot
from bimcheck.geometry.boxes import BoxIndex
from bimcheck.model import Array
from bimcheck.specify.identity import FURTHEST_MOVE

# In mm: a shift this small is a new export or a nudge, and not another embedment.
_SAME_PLACE = 25.0
# In mm²: a swap must gain more than rounding could, or swapping might never end.
_MIN_SWAP_GAIN = 1
_REPEAT_SUFFIX = re.compile(r"~\d+$")


def pair_up(old: Sequence[Snapshot], new: Sequence[Snapshot]) -> dict[str, Snapshot]:
    """By the id of each new embedment that the baseline also has, its snapshot there.

    The surest rules go first. None needs a GlobalId, which a new export may change.
    """
    pairing = _Pairing(old, new)
    # Where files repeat an id, its suffix shifts as other files come and go.
    pairing.by_key(lambda snapshot: (_REPEAT_SUFFIX.sub("", snapshot.id), snapshot.file_name))
    pairing.by_key(lambda snapshot: snapshot.id)
    pairing.by_place(_SAME_PLACE, same_mark=True)
    pairing.by_key(lambda snapshot: (snapshot.mark, snapshot.elements or snapshot.id))
    pairing.by_place(_SAME_PLACE, same_mark=False)
    pairing.by_place(FURTHEST_MOVE, same_mark=True)
    return pairing.pairs


class _Pairing:
    """The pairs so far. Each rule sees only the embedments that earlier rules left over."""

    def __init__(self, old: Sequence[Snapshot], new: Sequence[Snapshot]) -> None:
        self.pairs: dict[str, Snapshot] = {}
        self._unpaired_old = {snapshot.id: snapshot for snapshot in old}
        self._new = new

    def _unpaired_new(self) -> list[Snapshot]:
        return [snapshot for snapshot in self._new if snapshot.id not in self.pairs]

    def _pair(self, new: Snapshot, old: Snapshot) -> None:
        self.pairs[new.id] = self._unpaired_old.pop(old.id)

    def by_key(self, key: Callable[[Snapshot], Hashable]) -> None:
        """Pairs embedments whose key occurs exactly once in each audit."""
        old = _with_unique_key(list(self._unpaired_old.values()), key)
        for value, snapshot in _with_unique_key(self._unpaired_new(), key).items():
            if value in old:
                self._pair(snapshot, old[value])

    def by_place(self, reach: float, same_mark: bool) -> None:
        """Pairs embedments that are within `reach` mm of each other along every axis."""
        # Typed-in embedments have no place.
        new = [each for each in self._unpaired_new() if each.source != "typed"]
        old = [each for each in self._unpaired_old.values() if each.source != "typed"]
        new_indices, old_indices = BoxIndex(_point_boxes(old)).pairs(_point_boxes(new), reach)
        distances = {}
        for i, j in zip(new_indices.tolist(), old_indices.tolist(), strict=True):
            if same_mark and new[i].mark != old[j].mark:
                continue
            if _share_coordinates(new[i], old[j]):
                distances[i, j] = math.dist(new[i].place, old[j].place)
        for i, j in _shortest_moves(distances).items():
            self._pair(new[i], old[j])


def _with_unique_key(
    snapshots: Sequence[Snapshot], key: Callable[[Snapshot], Hashable]
) -> dict[Hashable, Snapshot]:
    values = [key(snapshot) for snapshot in snapshots]
    counts = Counter(values)
    pairs = zip(values, snapshots, strict=True)
    return {value: snapshot for value, snapshot in pairs if counts[value] == 1}


def _point_boxes(snapshots: Sequence[Snapshot]) -> Array:
    return np.reshape([(*snapshot.place, *snapshot.place) for snapshot in snapshots], (-1, 6))


def _share_coordinates(new: Snapshot, old: Snapshot) -> bool:
    """All models have the same coordinates, but each drawing has its own."""
    if new.source != old.source:
        return False
    return new.source == "model" or new.file_name == old.file_name


def _shortest_moves(distances: dict[tuple[int, int], float]) -> dict[int, int]:
    """From the distances of the possible (new, old) pairs, the old index for each new one.

    The nearest are paired first. Partners are then swapped while that lessens the sum of the
    squared distances, so that a row that has slid along keeps its order.
    """
    old_of: dict[int, int] = {}
    new_of: dict[int, int] = {}

    def join(new: int, old: int) -> None:
        old_of[new] = old
        new_of[old] = new

    def cost(*pairs: tuple[int, int]) -> float:
        return sum(distances.get(pair, math.inf) ** 2 for pair in pairs)

    for new, old in sorted(distances, key=lambda pair: (distances[pair], pair)):
        if new not in old_of and old not in new_of:
            join(new, old)

    has_swapped = True
    while has_swapped:
        has_swapped = False
        for new, old in distances:
            if new not in old_of or old not in new_of:
                continue
            other_new = new_of[old]
            other_old = old_of[new]
            present_cost = cost((new, other_old), (other_new, old))
            if cost((new, old), (other_new, other_old)) < present_cost - _MIN_SWAP_GAIN:
                join(new, old)
                join(other_new, other_old)
                has_swapped = True
    return old_of
