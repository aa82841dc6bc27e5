"""Cuts a projected area into cells, each of which lies wholly in or out of some other areas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import Runs


class Cells(NamedTuple):
    """The parts of an area that others overlap."""

    # Each cell's part of the whole area, from 0 to 1.
    parts: Array
    # By cell and other area: whether that area covers it.
    covered: Mask


class CellTable(NamedTuple):
    """The cells of many areas, sorted by area."""

    # For each cell: its area, and its part of that area, from 0 to 1.
    area: Indices
    part: Array
    # Each cell with each other area that covers it, sorted by cell and then by that other area.
    cell: Indices
    cover: Indices

    @classmethod
    def of(cls, cells: Sequence[Cells]) -> "CellTable":
        """Some areas' cells. The other areas are numbered on from one area to the next."""
        shapes = np.array([each.covered.shape for each in cells])
        starts = np.cumsum(shapes, axis=0) - shapes
        pairs = [np.argwhere(each.covered) + at for each, at in zip(cells, starts, strict=True)]
        cell, cover = np.concatenate(pairs).T
        area = np.repeat(np.arange(len(cells)), shapes[:, 0])
        return cls(area, np.concatenate([each.parts for each in cells]), cell, cover)

    def take(self, areas: Indices, others: Runs) -> "CellTable":
        """The cells of some of the areas, which may repeat.

        `others` has each area's other areas. They are numbered anew, as in its `rows_of(areas)`.
        """
        area, cells = Runs(self.area, others.count).rows_of(areas)
        cell, pairs = Runs(self.cell, len(self.part)).rows_of(cells)
        counts = others.lengths[areas]
        shift = counts.cumsum() - counts - others.starts[areas]
        return CellTable(area, self.part[cells], cell, self.cover[pairs] + shift[area][cell])
