"""The edges of many embedments, and the breakouts in shear at them, as tables. Lengths are in mm.

A table's rows run along the last axis of each array.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import shapely

from bimcheck.measure.edges import Edge, Members, ShearBreakoutSurface, SideFace
from bimcheck.measure.outline import Side
from bimcheck.measure.side_distances import Boundaries
from bimcheck.measure.site import Site
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs, as_flags, figures_by_row, flagged


def ranks_of(layouts: Sequence[Sequence[Members]], anchor_count: int) -> Indices:
    """By anchor and layout of rows, the position of the anchor's row; -1 if it is in none."""
    numbers: dict[Sequence[Members], int] = {}
    rows = [numbers.setdefault(layout, len(numbers)) for layout in layouts]
    ranks = np.full((anchor_count, len(numbers)), -1)
    for layout, number in numbers.items():
        for rank, members in enumerate(layout):
            ranks[members, number] = rank
    return ranks.take(np.array(rows, dtype=np.intp), axis=-1)


class EdgeTable:
    """The `edges` of some sites, site after site. All the sites have as many anchors."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.sites = sites
        self.anchor_count = count = len(sites[0].points)
        self._edges = edges = [edge for site in sites for edge in site.edges]
        # The position of each edge's site, and each site's edges.
        self.runs = Runs.of_lists([site.edges for site in sites])
        self.owner = self.runs.owner
        # By field of `Side` and edge.
        self.side = figures_by_row([edge.side for edge in edges], len(Side._fields))
        # By axis and edge: the unit vectors along the edge and towards it.
        self.along = self.side[2:4]
        self.direction = figures_by_row([edge.direction for edge in edges], 2)
        # By anchor and edge. An anchor behind the edge has an infinite distance and a rank of -1.
        self.place = figures_by_row([edge.place for edge in edges], count)
        self.distance = figures_by_row([edge.distance for edge in edges], count)
        # The position of the anchor's row in `Edge.rows`.
        self.rank = ranks_of([edge.rows for edge in edges], count)
        self.front_distance: Array = self.distance.min(axis=0)
        self.is_staggered = np.array([bool(edge.arrangements) for edge in edges], dtype=bool)

    def __len__(self) -> int:
        return len(self._edges)

    def __getitem__(self, row: int) -> Edge:
        return self._edges[row]

    @cached_property
    def order_along(self) -> Indices:
        """By edge and position, the anchors in order along the edge."""
        return np.argsort(self.place.T, axis=1, kind="stable")

    @cached_property
    def boundaries(self) -> Boundaries:
        """The sides round each site."""
        return Boundaries([site.sides for site in self.sites])

    @cached_property
    def thicknesses(self) -> Array:
        """The concrete's thickness, by anchor and site."""
        return figures_by_row([site.thicknesses for site in self.sites], self.anchor_count)

    @cached_property
    def is_even(self) -> Mask:
        """For each site, whether the concrete is nowhere thinner than at any of its anchors."""
        return np.array([site.is_even(max(site.thicknesses)) for site in self.sites])

    @cached_property
    def has_holes(self) -> Mask:
        """For each site, whether it has small holes."""
        return np.asarray(~shapely.is_empty([site.small_holes for site in self.sites]))

    @cached_property
    def row_of(self) -> dict[Edge, int]:
        """The row of each edge."""
        return {edge: row for row, edge in enumerate(self._edges)}


@dataclass(frozen=True, eq=False, kw_only=True)
class SurfaceTable:
    """Breakouts of anchors in shear. Each row is a `ShearBreakoutSurface`."""

    edges: EdgeTable
    # A row of `edges`.
    edge: Indices
    # By anchor and surface.
    group: Mask
    parallel: Mask
    # As measured, before D.6.2.4.
    c_a1: Array
    # c_a2 as measured, beyond the group's first and last anchor along the edge: by end and surface.
    side_distances: Array
    # The figures of `SideFace`.
    area: Array
    low: Array
    high: Array
    # By field of `Rectangle` and patch, and each surface's patches.
    patches: Array
    patch_runs: Runs

    def __len__(self) -> int:
        return len(self.edge)

    def __getitem__(self, row: int) -> ShearBreakoutSurface:
        edge = self.edges[self.edge.item(row)]
        patches = list(map(tuple, self.patches.T[self.patch_runs.of(row)].tolist()))
        group = tuple(sorted(flagged(self.group, row), key=edge.place.__getitem__))
        face = SideFace(self.area.item(row), self.low.item(row), self.high.item(row), patches)
        return ShearBreakoutSurface(edge, group, face, self.parallel.item(row))

    @classmethod
    def of(cls, edges: EdgeTable, surfaces: Sequence[ShearBreakoutSurface]) -> "SurfaceTable":
        """A row for each of some surfaces, whose edges are in the table."""
        edge = np.array([edges.row_of[each.edge] for each in surfaces], dtype=np.intp)
        c_a1 = [each.edge.least(each.group) for each in surfaces]
        sides = [
            edges.sites[owner].side_distances(each.edge, each.group, distance)
            for owner, each, distance in zip(edges.owner[edge], surfaces, c_a1, strict=True)
        ]
        area, low, high = figures_by_row([each.face[:3] for each in surfaces], 3)
        patches = [each.face.patches for each in surfaces]
        return cls(
            edges=edges,
            edge=edge,
            group=as_flags([each.group for each in surfaces], edges.anchor_count),
            parallel=np.array([each.parallel for each in surfaces], dtype=bool),
            c_a1=np.array(c_a1),
            side_distances=figures_by_row(sides, 2),
            area=area,
            low=low,
            high=high,
            patches=figures_by_row(list(chain.from_iterable(patches)), 4),
            patch_runs=Runs.of_lists(patches),
        )
