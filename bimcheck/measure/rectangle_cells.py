"""Cuts unions of rectangles into cells, each of which lies wholly in or out of some others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.measure.overlaps import Cells, CellTable
from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.tolerances import SLIVER_AREA
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Column, Runs, take


class Unions(NamedTuple):
    """A table of rectangles, sorted by the union that each is part of."""

    union: Indices
    # By field of `Rectangle` and rectangle.
    bounds: Array

    @classmethod
    def of(cls, unions: Sequence[Sequence[Rectangle]]) -> "Unions":
        """From a list of rectangles for each union."""
        union = np.repeat(np.arange(len(unions)), [len(each) for each in unions])
        bounds = np.array([rectangle for each in unions for rectangle in each], dtype=float)
        return cls(union, bounds.reshape(-1, 4).T)

    def joined(self) -> "Unions":
        """The same unions, with each rectangle joined to the one before if that makes one."""
        left, bottom, right, top = self.bounds
        is_first = np.ones(len(left) + 1, dtype=bool)
        is_first[1:-1] = (
            (self.union[1:] != self.union[:-1])
            | (bottom[1:] != bottom[:-1])
            | (top[1:] != top[:-1])
            | (left[1:] > right[:-1])
            | (left[1:] < left[:-1])
            | (right[1:] < right[:-1])
        )
        starts = np.flatnonzero(is_first)
        bounds = take(self.bounds, starts[:-1])
        bounds[2] = right[starts[1:] - 1]
        return Unions(self.union[starts[:-1]], bounds)


class _Strips(NamedTuple):
    """The strips into which the rectangles cut each area along one axis, sorted by area."""

    area: Indices
    # An area's last strip only marks its end, and no rectangle covers it.
    width: Array
    # For each rectangle, the first strip that it covers, and how many it does.
    first: Indices
    length: Indices

    @classmethod
    def of(cls, ends: Array, area: Indices, own: Runs) -> "_Strips":
        """`ends` is by end and rectangle. The areas' own rectangles come first, in these runs."""
        own_ends = ends[:, : len(own.owner)]
        low = own.least(own_ends[0])[area]
        high = own.greatest(own_ends[1])[area]
        ends = np.minimum(np.maximum(ends, low), high)
        # The fraction is under 1, so these sort by area and then by place.
        keys = area + (ends - low) / (high - low + 1)
        order = keys.argsort(axis=None, kind="stable")
        is_new = _is_new(keys.take(order))
        strip = np.empty_like(order)
        strip[order] = is_new.cumsum() - 1
        cuts = order[is_new]
        places = np.append(ends.take(cuts), 0.0)
        first, after = strip.reshape(2, -1)
        return cls(keys.take(cuts).astype(np.intp), places[1:] - places[:-1], first, after - first)


def cell_table(own: Unions, others: Unions, area_of_other: Indices) -> CellTable:
    """The cells of some areas. Each of the others bears on the one that `area_of_other` gives.

    Every area must have a rectangle.
    """
    own = own.joined()
    others = others.joined()
    own_runs = Runs(own.union, own.union.item(-1) + 1)
    area = np.concatenate([own.union, area_of_other[others.union]])
    bounds = np.concatenate([own.bounds, others.bounds], axis=1)
    columns = _Strips.of(bounds[::2], area, own_runs)
    layers = _Strips.of(bounds[1::2], area, own_runs)

    # Each area is a grid, whose cells are numbered column by column and on from area to area.
    layer_runs = Runs(layers.area, own_runs.count)
    heights = layer_runs.lengths[columns.area]
    column_starts = np.cumsum(heights) - heights - layer_runs.starts[columns.area]
    area_of_cell = np.repeat(columns.area, heights)

    # Each rectangle with each cell that it covers.
    counts = columns.length * layers.length
    rectangle = np.repeat(np.arange(len(area)), counts)
    nth = np.arange(len(rectangle)) - (np.cumsum(counts) - counts)[rectangle]
    column, layer = np.divmod(nth, layers.length[rectangle])
    column += columns.first[rectangle]
    layer += layers.first[rectangle]
    cell = column_starts[column] + layer

    own_count = counts[: len(own.union)].sum()
    sizes = np.zeros(len(area_of_cell))
    sizes[cell[:own_count]] = columns.width[column[:own_count]] * layers.width[layer[:own_count]]
    overlaps = own_count + np.flatnonzero(sizes[cell[own_count:]] > SLIVER_AREA)
    cover = others.union[rectangle[overlaps] - len(own.union)]
    keys = np.sort(cell[overlaps] * len(area_of_other) + cover)
    cell, cover = np.divmod(keys[_is_new(keys)], len(area_of_other))
    is_new = _is_new(cell)
    cells = cell[is_new]
    area = area_of_cell[cells]
    part = sizes[cells] / np.bincount(area_of_cell, sizes)[area]
    return CellTable(area=area, part=part, cell=np.cumsum(is_new) - 1, cover=cover)


def _is_new(values: Column) -> Mask:
    """Whether each value differs from the one before."""
    is_new = np.ones(len(values), dtype=bool)
    is_new[1:] = values[1:] != values[:-1]
    return is_new


def cells_of_rectangles(own: Sequence[Rectangle], others: Sequence[Sequence[Rectangle]]) -> Cells:
    """The cells of one area, where it and each of the others is a union of rectangles."""
    table = cell_table(Unions.of([own]), Unions.of(others), np.zeros(len(others), dtype=np.intp))
    covered = np.zeros((len(table.part), len(others)), dtype=bool)
    covered[table.cell, table.cover] = True
    return Cells(parts=table.part, covered=covered)
