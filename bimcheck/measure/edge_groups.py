"""The rows that anchors form at many edges, and the groups that break out from each row.

A set of anchors is a flag for each anchor and set. Lengths are in mm.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.measure.edges import Edge, Members
from bimcheck.measure.side_distances import Flanks
from bimcheck.measure.surface_table import EdgeTable
from bimcheck.measure.tolerances import ROUNDING
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, distinct, distinct_sets, take

# The first and the last end of a set, along its edge.
_ENDS = np.arange(2)


class AnchorSets:
    """Sets of anchors, each at a row of `edges`. None is empty.

    Their members are also listed set after set, in order along the edge; `runs` has each set's.
    """

    def __init__(self, edges: EdgeTable, edge: Indices, flags: Mask) -> None:
        self.edges = edges
        self.edge = edge
        self.flags = flags
        self.owner = edges.owner[edge]
        count = len(edge)
        # By set and position along the edge.
        order = edges.order_along.take(edge, axis=0)
        members = np.flatnonzero(flags.take(order * count + np.arange(count)[:, None]))
        of_set = members // edges.anchor_count
        self.runs = Runs(of_set, count)
        # By member.
        self.anchor: Indices = order.take(members)
        at_edge = self.anchor * len(edges) + edge[of_set]
        self.place: Array = edges.place.take(at_edge)
        # By end and set: the first and the last member.
        self.ends = np.array([self.runs.starts, self.runs.starts + self.runs.lengths - 1])
        self.c_a1 = self.runs.least(edges.distance.take(at_edge))

    def __len__(self) -> int:
        return len(self.edge)

    def __getitem__(self, row: int) -> tuple[Edge, Members]:
        """One set's edge, and its anchors in order along it."""
        return self.edges[self.edge.item(row)], tuple(self.anchor[self.runs.of(row)].tolist())

    def take(self, rows: Indices) -> "AnchorSets":
        """Some of the sets, which may repeat."""
        return AnchorSets(self.edges, self.edge[rows], take(self.flags, rows))

    @cached_property
    def spacings(self) -> Array:
        """Each member's distance along the edge from the one before; 0 for the first of a set."""
        spacings = np.zeros(len(self.place))
        spacings[1:] = self.place[1:] - self.place[:-1]
        spacings[self.runs.starts] = 0.0
        return spacings

    def of_members(self, figures: Array) -> Array:
        """Figures that end in an anchor and a site, by member."""
        return _at(figures, self.anchor, self.owner[self.runs.owner])

    def side_distances(self, points: Array) -> Array:
        """c_a2 by end and set. `points` is by axis, anchor and site."""
        return self._at_flanks(self.edges.boundaries.side_distances, points, np.arange(len(self)))

    def widths_at_edge(self, points: Array, rows: Indices) -> Array:
        """For some sets, how far sideways the concrete reaches at the edge itself, by end."""
        return self._at_flanks(self.edges.boundaries.widths_at_edge, points, rows)

    def _at_flanks(self, measure: Callable[[Flanks], Array], points: Array, rows: Indices) -> Array:
        """What a function gives for some sets' flanks, by end. Equal flanks are measured once."""
        count = self.edges.anchor_count
        edge = self.edge[rows]
        anchor = self.anchor[take(self.ends, rows)]
        # c_a1 is the distance of some anchor, so the number of nearer ones stands for it.
        nearer = np.count_nonzero(take(self.edges.distance, edge) < self.c_a1[rows], axis=0)
        keys = 2 * ((edge * count + nearer) * count + anchor) + _ENDS[:, None]
        first, number = distinct(keys.ravel())
        end, position = np.divmod(first, len(rows))
        return measure(self._flanks(points, rows[position], end))[number].reshape(2, -1)

    def flanks(self, points: Array, rows: Indices) -> Flanks:
        """Some sets' flanks: all those at a first end, and then all those at a last."""
        return self._flanks(points, np.tile(rows, 2), _ENDS.repeat(len(rows)))

    def _flanks(self, points: Array, rows: Indices, end: Indices) -> Flanks:
        edge = self.edge[rows]
        owner = self.owner[rows]
        return Flanks(
            owner=owner,
            start=_at(points, self.anchor[self.ends[end, rows]], owner),
            forward=take(self.edges.direction, edge),
            outward=take(self.edges.along, edge) * (2.0 * end - 1),
            c_a1=self.c_a1[rows],
        )


def _at(figures: Array, anchor: Indices, site: Indices) -> Array:
    """Figures that end in an anchor and a site, at some pairs of the two."""
    return take(figures.reshape(*figures.shape[:-2], -1), anchor * figures.shape[-1] + site)


class RowTable(NamedTuple):
    """The rows of some layouts, layout after layout, the nearest to the edge first."""

    # The different sets of anchors that form rows, and each row's among them.
    sets: AnchorSets
    its_set: Indices
    # Each layout's rows.
    runs: Runs
    # By anchor and row: those of its layout that are in it or in front of it.
    up_to: Mask

    @classmethod
    def of(cls, edges: EdgeTable, edge: Indices, rank: Indices) -> "RowTable":
        """The rows that have any anchor. `rank` is by anchor and layout, and -1 for no row."""
        # The last column stands for the rank of -1.
        is_used = np.zeros((len(edge), rank.max(initial=0) + 2), dtype=bool)
        is_used[np.arange(len(edge)), rank] = True
        is_used[:, -1] = False
        layout, its_rank = np.divmod(np.flatnonzero(is_used), is_used.shape[1])
        rank = take(rank, layout)
        flags = rank == its_rank
        first, its_set = distinct_sets(edge[layout], flags)
        return cls(
            sets=AnchorSets(edges, edge[layout[first]], take(flags, first)),
            its_set=its_set,
            runs=Runs(layout, len(edge)),
            up_to=(rank >= 0) & (rank <= its_rank),
        )

    @property
    def front(self) -> Indices:
        """For each row, the row of its layout that is nearest to the edge."""
        return self.runs.starts[self.runs.owner]

    @property
    def back(self) -> Indices:
        """For each row, the row of its layout that is farthest from the edge."""
        return (self.runs.starts + self.runs.lengths - 1)[self.runs.owner]


class Parts(NamedTuple):
    """The groups that some rows are cut into, row after row and in order along the edge."""

    # Each row's groups.
    runs: Runs
    # By anchor and group.
    flags: Mask
    # By anchor and group: how far the anchor is along the edge beyond the group's ends, less how
    # far it is beyond those of the row's nearest group.
    farther_by: Array


def parted(rows: AnchorSets, spacing: Array) -> Parts:
    """Each row, cut wherever adjacent anchors are at least its spacing apart."""
    is_first = rows.spacings >= spacing[rows.runs.owner] - ROUNDING
    is_first[rows.runs.starts] = True
    first = np.flatnonzero(is_first)
    last = np.append(first[1:], len(is_first)) - 1
    runs = Runs(rows.runs.owner[first], len(rows))
    flags = np.zeros((rows.edges.anchor_count, len(first)), dtype=bool)
    flags[rows.anchor, np.cumsum(is_first) - 1] = True
    places = take(rows.edges.place, rows.edge[runs.owner])
    beyond = np.maximum(rows.place[first] - places, places - rows.place[last]).clip(min=0.0)
    return Parts(runs=runs, flags=flags, farther_by=beyond - take(runs.least(beyond), runs.owner))
