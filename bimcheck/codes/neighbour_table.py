"""The neighbours of a batch as a table, with a row for each pair of embedment and neighbour."""

from collections.abc import Callable
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.claims import numbered_names
from bimcheck.codes.subject import LoadedNeighbour
from bimcheck.loads.force_table import CaseNames
from bimcheck.measure.cones import CONE_SPREAD, AdjacentGroup
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Column, Runs, distinct, figures_by_row, take


class NeighbourTable:
    """Each embedment's neighbours on its own face, and then those on the member's far face.

    Arrays by anchor are as long as the largest neighbour needs, and arrays by a neighbour's own
    cases likewise. `others` has each neighbour once, however many embedments it stands beside.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        # Not by name: a batch may hold an embedment's neighbour both before and after a remedy.
        numbers: dict[LoadedNeighbour, int] = {}
        self.names: list[str] = []
        # Each pair's neighbour as the embedment's site has it.
        self.groups: list[AdjacentGroup] = []
        rows = []
        for owner, subject in enumerate(batch.subjects):
            site = subject.site
            for is_opposite, groups in enumerate((site.adjacent_groups, site.opposite)):
                for group in groups:
                    if other := subject.neighbour(group.name):
                        if other not in numbers:
                            numbers[other] = len(numbers)
                            self.names.append(group.name)
                        rows.append((owner, numbers[other], is_opposite, group.hef))
                        self.groups.append(group)
        self.others = list(numbers)
        columns = np.array(rows, dtype=float).reshape(-1, 4).T
        self.owner: Indices = columns[0].astype(np.intp)
        # The position of each pair's neighbour in `others` and in `names`.
        self.other: Indices = columns[1].astype(np.intp)
        self.is_opposite: Mask = columns[2] > 0
        self.hef: Array = columns[3]
        self.by_owner = Runs(self.owner, batch.count)

    def __len__(self) -> int:
        return len(self.owner)

    def padded(self, array_of: Callable[[LoadedNeighbour], Any], fill: float = 0.0) -> Column:
        """An array of each of `others`, as one with their axes reversed, then by `others`."""
        arrays = [np.asarray(array_of(other)) for other in self.others]
        by_shape: dict[tuple[int, ...], list[int]] = {}
        for index, array in enumerate(arrays):
            by_shape.setdefault(array.shape, []).append(index)
        table = np.full((len(arrays), *map(max, zip(*by_shape, strict=True))), fill, dtype=float)
        for shape, indices in by_shape.items():
            part: tuple[Any, ...] = (indices, *map(slice, shape))
            table[part] = [arrays[index] for index in indices]
        return np.ascontiguousarray(table.T)

    @cached_property
    def has_loads(self) -> Mask:
        """For each of `others`, whether it has loads."""
        return np.array([other.forces is not None for other in self.others], dtype=bool)

    @cached_property
    def _frames(self) -> tuple[Array, Array]:
        """Each pair's own frame and its neighbour's, by pair, then origin, x and y, then axis."""
        subjects = [*self._batch.subjects, *(other.subject for other in self.others)]
        vectors = chain.from_iterable([subject.site.frame[:3] for subject in subjects])
        frames = np.fromiter(chain.from_iterable(vectors), float).reshape(-1, 3, 3)
        return frames[self.owner], frames[self._batch.count + self.other]

    @cached_property
    def turn(self) -> Array:
        """By the neighbour's axis, the embedment's axis and pair: the cosine between the two."""
        own, theirs = self._frames
        return np.asarray(np.einsum("pik,pjk->ijp", theirs[:, 1:], own[:, 1:]))

    @cached_property
    def shift(self) -> Array:
        """By axis and pair, the neighbour's origin in the embedment's frame."""
        own, theirs = self._frames
        return np.asarray(np.einsum("pk,pjk->jp", theirs[:, 0] - own[:, 0], own[:, 1:]))

    @cached_property
    def points(self) -> Array:
        """The neighbours' anchors in the embedment's frame, by axis, anchor and pair; else NaN."""
        x, y = take(self.padded(lambda other: other.subject.points, np.nan), self.other)
        return np.asarray(
            x * self.turn[0, :, None] + y * self.turn[1, :, None] + self.shift[:, None]
        )

    @cached_property
    def modelled_points(self) -> Array:
        """As `points`, but with any anchors that miss the concrete. The last fills spare places."""
        points = [group.points for group in self.groups]
        counts = np.array(list(map(len, points)))
        figures = figures_by_row(list(chain.from_iterable(points)), 2)
        anchor = np.minimum(np.arange(counts.max())[:, None], counts - 1)
        return take(figures, np.cumsum(counts) - counts + anchor)

    @cached_property
    def is_in_group(self) -> Mask:
        """Whether each pair is within 3 hef, which makes one group of two anchors (D.1)."""
        hef = self._batch.column(lambda subject: max(anchor.hef for anchor in subject.alike))
        own_x, own_y = take(self._batch.points, self.owner)
        x, y = self.modelled_points[:, :, None]
        reach = CONE_SPREAD * (hef[self.owner] + self.hef) - TOUCH
        is_near = (np.abs(x - own_x) < reach) & (np.abs(y - own_y) < reach)
        return np.asarray(is_near.any(axis=(0, 1)))

    @cached_property
    def _case_names(self) -> tuple[CaseNames, Indices]:
        """For each of `others`, the names of its load cases, and a number for that list."""
        names = [other.forces.names if other.forces else () for other in self.others]
        return names, _numbered(names)

    def in_own_cases(self, load: Array, pair: Indices, case_names: CaseNames) -> Array:
        """Loads by a neighbour's own case and claim, as loads by the embedment's case and claim.

        Each is the greatest in the neighbour's cases of the same name or, with none, in any. They
        must not be negative. Those of a neighbour without loads come out as zero.
        """
        its_names, theirs = self._case_names
        own = _numbered(case_names)
        kinds = distinct(theirs[self.other[pair]] * (own.max() + 1) + own[self.owner[pair]])
        by_kind = np.argsort(kinds.number, kind="stable")
        runs = Runs(kinds.number[by_kind], len(kinds.first))
        result = np.zeros((len(case_names[0]), len(pair)))
        for kind, first in enumerate(pair[kinds.first].tolist()):
            if names := its_names[self.other[first]]:
                claims = by_kind[runs.of(kind)]
                its_load = take(load[: len(names)], claims)
                result[:, claims] = _renamed(its_load, names, case_names[self.owner[first]])
        return result


def _numbered(lists: CaseNames) -> Indices:
    """A number for each list, which equal lists share."""
    numbers: dict[tuple[str, ...], int] = {}
    return np.array([numbers.setdefault(names, len(numbers)) for names in lists])


def _renamed(load: Array, its_names: tuple[str, ...], names: tuple[str, ...]) -> Array:
    its_numbers, own_numbers = numbered_names(its_names, names)
    greatest = np.zeros((len(its_names) + 1, load.shape[1]))
    if its_numbers[-1] == len(its_names) - 1:
        # No name comes twice.
        greatest[:-1] = load
    else:
        order = np.argsort(its_numbers, kind="stable")
        starts = np.flatnonzero(np.diff(its_numbers[order], prepend=-1))
        greatest[: len(starts)] = np.maximum.reduceat(load[order], starts)
    greatest[-1] = load.max(axis=0)
    return np.asarray(greatest[own_numbers])


@per_batch
def neighbours_of(batch: Batch) -> NeighbourTable:
    """The table of a batch's neighbours."""
    return NeighbourTable(batch)
