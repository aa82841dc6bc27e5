"""Finds the embedments that the rows of a load table are meant for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.boxes import BoxIndex
from bimcheck.loads.cases import fold
from bimcheck.loads.rows import LoadRow, RowGroup
from bimcheck.loads.table import LoadTable
from bimcheck.model import Array
from bimcheck.settings.project import glob_matches
from bimcheck.specify.embedment import Embedment

# Coordinates are ambiguous unless the second nearest embedment is this many times as far away as
# the nearest, and this many mm farther still.
_MIN_DISTANCE_RATIO = 2
_MIN_DISTANCE_MARGIN = 1


def is_clearly_nearer(nearest: float, second: float) -> bool:
    """Whether the nearest embedment to a point must be the one meant. Distances are in mm."""
    return second >= _MIN_DISTANCE_RATIO * nearest + _MIN_DISTANCE_MARGIN


class RowMatch(NamedTuple):
    """Some rows of a table, and the indices of the embedments that they are for, if any."""

    rows: RowGroup
    # How a message refers to what the rows were matched by.
    key_label: str
    targets: list[int]


def _indexed(names_of_each: Iterable[set[str]]) -> dict[str, list[int]]:
    """For each name, the indices of the embedments that have it."""
    by_name: dict[str, list[int]] = {}
    for index, names in enumerate(names_of_each):
        for name in names:
            by_name.setdefault(name, []).append(index)
    return by_name


class EmbedmentMatcher:
    """Looks up embedments by name or by place."""

    def __init__(self, embedments: Sequence[Embedment]) -> None:
        self._embedments = embedments
        self._identities = [embedment.identity for embedment in embedments]
        self._all_ids = set(chain.from_iterable(each.names["id"] for each in self._identities))

    @cached_property
    def _by_mark_or_id(self) -> dict[str, list[int]]:
        return _indexed({each.mark, each.id} for each in self._identities)

    @cached_property
    def _by_exact_name(self) -> dict[str, list[int]]:
        """The same with the ids of the elements, which are many and which few tables use."""
        return _indexed({each.mark, each.id, *each.names["id"]} for each in self._identities)

    @cached_property
    def _by_folded_name(self) -> dict[str, list[int]]:
        return _indexed({fold(each.id), fold(each.mark)} for each in self._identities)

    @cached_property
    def _by_folded_alias(self) -> dict[str, list[int]]:
        return _indexed(set(map(fold, each.aliases)) for each in self._identities)

    def match(self, table: LoadTable, tolerance: float) -> list[RowMatch]:
        """All of a table's rows, grouped by what they are for. The tolerance is in mm."""
        if table.places is not None:
            return self._match_places(table, table.places, tolerance)
        by_key: defaultdict[str, list[int]] = defaultdict(list)
        for index, key in enumerate(table.keys):
            by_key[key].append(index)
        return [
            RowMatch(RowGroup.of(table, indices), f"'{key}'", self.named(key))
            for key, indices in by_key.items()
        ]

    def named(self, key: str) -> list[int]:
        """The embedments that a key names: by id or mark, else by a part's, else as a pattern."""
        exact = self._by_exact_name if key in self._all_ids else self._by_mark_or_id
        if key in exact:
            return exact[key]
        folded = fold(key)
        if found := self._by_folded_name.get(folded) or self._by_folded_alias.get(folded):
            return found
        if key.startswith("'"):
            # Written so that a spreadsheet does not take the mark for a formula.
            return self.named(key.lstrip("'"))
        if "*" not in key and "?" not in key:
            return []
        matching = set()
        for name, indices in self._by_folded_name.items():
            if glob_matches((key,), [name]):
                matching.update(indices)
        return sorted(matching)

    def _match_places(self, table: LoadTable, places: Array, tolerance: float) -> list[RowMatch]:
        origins = np.array([each.axes.origin for each in self._embedments]).reshape(-1, 3)
        if places.shape[1] < 3:
            # A table without Z is matched in plan.
            origins[:, 2] = 0
            places = np.column_stack([places, np.zeros(len(places))])
        nearby = BoxIndex(np.hstack([origins, origins])).near(
            np.hstack([places, places]), tolerance
        )
        by_targets: dict[tuple[int, ...], list[int]] = {}
        for index, (place, candidates) in enumerate(zip(places, nearby, strict=True)):
            distances = {each: float(np.linalg.norm(origins[each] - place)) for each in candidates}
            targets = self._nearest(LoadRow(table, index), distances, tolerance)
            by_targets.setdefault(targets, []).append(index)
        return [
            RowMatch(RowGroup(table, indices), key_label="its coordinates", targets=list(targets))
            for targets, indices in by_targets.items()
        ]

    def _nearest(
        self, row: LoadRow, distances: dict[int, float], tolerance: float
    ) -> tuple[int, ...]:
        """The one embedment within the tolerance that is clearly the nearest, or none."""
        ranked = sorted(
            (each for each in distances if distances[each] <= tolerance), key=distances.__getitem__
        )
        if len(ranked) < 2:
            return tuple(ranked)
        first, second = ranked[:2]
        if not is_clearly_nearer(distances[first], distances[second]):
            first_id = self._embedments[first].identity.id
            second_id = self._embedments[second].identity.id
            raise row.error(
                f"these coordinates could mean {first_id} or {second_id}",
                "Give Z as well, lower the tolerance under [load_table], or name the embedment.",
            )
        return (first,)
