"""Cuts a projected area into cells, each of which lies wholly in or out of some other areas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.tolerances import SLIVER_AREA
from bimcheck.model import Array, Mask

# In mm. Polygons are combined on this grid, which closes the hairlines that rounding leaves.
_GRID = 1e-4


class Cells(NamedTuple):
    """The parts of an area that others overlap."""

    # Each cell's part of the whole area, from 0 to 1.
    parts: Array
    # By cell and other area: whether that area covers it.
    covered: Mask


def cells_of_rectangles(own: Sequence[Rectangle], others: Sequence[Sequence[Rectangle]]) -> Cells:
    """The cells of an area, where it and each of the others is a union of rectangles."""
    everything = np.array([*own, *(rectangle for other in others for rectangle in other)])
    xs = np.unique(everything[:, ::2])
    ys = np.unique(everything[:, 1::2])
    x = (xs[:-1] + xs[1:])[:, None] / 2
    y = (ys[:-1] + ys[1:]) / 2

    def within(rectangles: Sequence[Rectangle]) -> Mask:
        found = np.zeros((len(x), len(y)), dtype=bool)
        for x0, y0, x1, y1 in rectangles:
            found |= ((x0 < x) & (x < x1)) & ((y0 < y) & (y < y1))
        return found

    areas = np.outer(np.diff(xs), np.diff(ys)) * within(own)
    covered = np.stack([within(other) for other in others], axis=-1)
    is_cell = covered.any(axis=-1) & (areas > SLIVER_AREA)
    return Cells(parts=areas[is_cell] / areas.sum(), covered=covered[is_cell])


def cells_of_polygons(own: shapely.Geometry, others: Sequence[shapely.Geometry]) -> Cells:
    """The cells of an area, for any shapes."""
    pieces = np.array([own], dtype=object)
    covered = np.zeros((1, len(others)), dtype=bool)
    for index, other in enumerate(others):
        if not own.intersects(other):
            continue
        inside = shapely.intersection(pieces, other, grid_size=_GRID)
        outside = shapely.difference(pieces, other, grid_size=_GRID)
        covered = np.concatenate([covered, covered])
        covered[: len(pieces), index] = True
        pieces = np.concatenate([inside, outside])
        is_piece = shapely.area(pieces) > SLIVER_AREA
        # A buffer of nothing drops the stray lines that combining polygons can leave.
        pieces = shapely.buffer(pieces[is_piece], 0)
        covered = covered[is_piece]
    is_cell = covered.any(axis=1)
    return Cells(parts=shapely.area(pieces[is_cell]) / own.area, covered=covered[is_cell])
