"""The neighbours of a batch as a table, with a row for each pair of embedment and neighbour."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, chain, compress
from typing import Any, NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.claims import numbered_names
from bimcheck.codes.subject import LoadedNeighbour, Subject
from bimcheck.loads.force_table import CaseNames
from bimcheck.measure.adjacent import PlacedGroups, SiteNeighbours
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.tolerances import TOUCH
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Column, Runs, distinct, take


class Placement(NamedTuple):
    """The frames of some neighbours, each in the frame of an embedment."""

    # By the neighbour's axis, the embedment's axis and pair: the cosine between the two.
    turn: Array
    # By axis and pair, the neighbour's origin.
    shift: Array

    def of(self, x: Array, y: Array) -> Array:
        """Points of the neighbours, by point and pair, in the embedments' frames: by axis too."""
        turn = self.turn[:, :, None]
        return np.asarray(x * turn[0] + y * turn[1] + self.shift[:, None])

    def take(self, rows: Indices) -> "Placement":
        """Some of the pairs, which may repeat."""
        return Placement(take(self.turn, rows), take(self.shift, rows))


class _Pairs(NamedTuple):
    """Embedments, each with a neighbour that has anchors in concrete."""

    placed: PlacedGroups
    # By pair: the embedment, the row of `placed`, and the position in the two lists.
    owner: Indices
    row: Indices
    other: Indices
    others: list[LoadedNeighbour]
    names: list[str]


def _side_by_side(sites: Sequence[SiteNeighbours]) -> tuple[PlacedGroups, Runs, Indices]:
    """The tables that some sites draw on as one, a run for each site, and those runs' rows."""
    placings = list(dict.fromkeys([site.placing for site in sites]))
    ends = accumulate(len(each.others) for each in placings)
    offsets = dict(zip(placings, [0, *ends], strict=False))
    columns = zip(*(each.groups for each in placings), strict=True)
    placed = PlacedGroups(*(np.concatenate(column, axis=-1) for column in columns))
    runs = Runs.of_lists([site.rows for site in sites])
    starts = np.array([offsets[site.placing] + site.adjacent.start for site in sites])
    return placed, runs, np.arange(len(runs.owner)) + (starts - runs.starts)[runs.owner]


def _pairs_of(subjects: Sequence[Subject]) -> _Pairs:
    """The pairs that some subjects' sites have.

    Trials of different designs may each have a neighbour of their own under one name. So a
    neighbour is known by the list that it was placed from, and its position there.
    """
    sites = [subject.site.neighbours for subject in subjects]
    placed, runs, row = _side_by_side(sites)
    lists: dict[int, int] = {}
    source = np.array([lists.setdefault(id(site.placing.neighbours), len(lists)) for site in sites])
    first, other = distinct(placed.other[row] * len(lists) + source[runs.owner])
    owners = runs.owner[first].tolist()
    positions = placed.other[row[first]].tolist()
    names = [
        sites[at].placing.neighbours[its].name for at, its in zip(owners, positions, strict=True)
    ]
    found = [subjects[at].neighbour(name) for at, name in zip(owners, names, strict=True)]
    is_seated = np.array([each is not None for each in found], dtype=bool)
    kept = is_seated[other]
    return _Pairs(
        placed=placed,
        owner=runs.owner[kept],
        row=row[kept],
        other=(is_seated.cumsum() - 1)[other[kept]],
        others=[each for each in found if each],
        names=list(compress(names, found)),
    )


class NeighbourTable:
    """Each embedment's neighbours on its own face, and then those on the member's far face.

    Arrays by anchor are as long as the largest neighbour needs, and arrays by a neighbour's own
    cases likewise. `others` has each neighbour once, however many embedments it stands beside.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._placed, owner, row, other, self.others, self.names = _pairs_of(batch.subjects)
        self.owner: Indices = owner
        # The position of each pair's neighbour in `others` and in `names`.
        self.other: Indices = other
        self._row: Indices = row
        self.is_opposite: Mask = self._placed.is_opposite[row]
        self.hef: Array = self._placed.hef[row]
        self.diameter: Array = self._placed.diameter[row]
        # By field of `Rectangle` and pair: round the `modelled_points`.
        self.bounds: Array = take(self._placed.bounds, row)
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
    def _frames(self) -> Array:
        """By origin, x and y, then by axis: the frames of the batch, and then of `others`."""
        subjects = [*self._batch.subjects, *(other.subject for other in self.others)]
        vectors = chain.from_iterable([subject.site.frame[:3] for subject in subjects])
        frames = np.fromiter(chain.from_iterable(vectors), float).reshape(-1, 3, 3)
        return np.ascontiguousarray(frames.transpose(1, 2, 0))

    def placement(self, pair: Indices) -> Placement:
        """Where some pairs' neighbours stand in the frames of their embedments."""
        own = take(self._frames, self.owner[pair])
        theirs = take(self._frames, self._batch.count + self.other[pair])
        theirs[0] -= own[0]
        moved = (theirs[:, None] * own[1:]).sum(axis=2)
        return Placement(turn=moved[1:], shift=moved[0])

    @cached_property
    def _own_points(self) -> Array:
        """The anchors of `others` in their own frames, by axis, anchor and neighbour; else NaN."""
        return self.padded(lambda other: other.subject.points, np.nan)

    def points(self, pair: Indices, placement: Placement) -> Array:
        """Some pairs' neighbours' anchors, by axis, anchor and pair; else NaN."""
        return placement.of(*take(self._own_points, self.other[pair]))

    @cached_property
    def _first_anchors(self) -> Indices:
        """For each pair, the position of its neighbour's first anchor among the placed points."""
        counts = self._placed.anchor_count
        return np.asarray((counts.cumsum() - counts)[self._row])

    def first_modelled_points(self, pair: Indices) -> Array:
        """The first of the `modelled_points`, by axis and pair."""
        return take(self._placed.points, self._first_anchors[pair])

    def modelled_points(self, pair: Indices) -> Array:
        """As `points`, but with any anchors that miss the concrete. The last fills spare places."""
        counts = self._placed.anchor_count[self._row[pair]]
        anchor = np.minimum(np.arange(counts.max(initial=1))[:, None], counts - 1)
        return take(self._placed.points, self._first_anchors[pair] + anchor)

    @cached_property
    def gap(self) -> Array:
        """For each pair, the gap in x or in y between the rectangles round the two's anchors."""
        points = self._batch.points
        low, high = (take(each, self.owner) for each in (points.min(axis=1), points.max(axis=1)))
        return np.asarray(np.maximum(self.bounds[:2] - high, low - self.bounds[2:]).max(axis=0))

    @cached_property
    def is_in_group(self) -> Mask:
        """Whether each pair is within 3 hef, which makes one group of two anchors (D.1)."""
        hef = self._batch.column(lambda subject: max([anchor.hef for anchor in subject.alike]))
        reach = CONE_SPREAD * (hef[self.owner] + self.hef) - TOUCH
        is_in_group: Mask = self.gap < reach
        if len(pair := np.flatnonzero(is_in_group)):
            own = take(self._batch.points, self.owner[pair])
            gaps = np.abs(self.modelled_points(pair)[:, :, None] - own[:, None]).max(axis=0)
            is_in_group[pair] = gaps.min(axis=(0, 1)) < reach[pair]
        return is_in_group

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
        if its_names[0] and not (own.any() or theirs.any()):
            return _renamed(load, its_names[0], case_names[0])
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
    if lists.count(lists[0]) == len(lists):
        return np.zeros(len(lists), dtype=np.intp)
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
