"""Finding what lies near what, without comparing everything with everything.

A box is square to the model's axes: its lowest x, y and z, then its highest. An array of boxes has
one to a row.
"""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from bimcheck.model import Array, Box, Indices, Mask, Plate, Vector
from bimcheck.model.columns import numbers_of, shared_values_of, vectors_of

T = TypeVar("T", bound=Hashable)

# Up to this many pairs of boxes, comparing them all costs less than halving the search once more.
_MAX_PAIRS_COMPARED = 50_000
# numpy copies rows that are shorter than its buffer before it compares them, and a search's rows
# hold a few hundred boxes.
_SEARCH_BUFFER_SIZE = 256


def table_of(rows: Sequence[Sequence[float]], columns: int) -> Array:
    """Rows of plain numbers as an array, shape (rows, columns), even if there are none."""
    numbers = itertools.chain.from_iterable(rows)
    return np.fromiter(numbers, dtype=float, count=len(rows) * columns).reshape(-1, columns)


def meeting(a: Array, b: Array) -> Mask:
    """Whether each box meets the one in the same row."""
    by_axis = (a[:, :3] <= b[:, 3:]) & (b[:, :3] <= a[:, 3:])
    return np.asarray(by_axis[:, 0] & by_axis[:, 1] & by_axis[:, 2])


def meeting_pairs(queries: Array, boxes: Array) -> tuple[Indices, Indices]:
    """The indices of each query and box that meet, sorted by query and then by box.

    Both have a column for each box, in any number of dimensions: its least coordinates, and then
    its greatest.
    """
    dimensions = len(boxes) // 2
    # In these forms, a box meets a query if none of its figures is greater than the query's.
    bounds = np.concatenate([queries[dimensions:], -queries[:dimensions]])
    figures = np.concatenate([boxes[:dimensions], -boxes[dimensions:]])
    if _are_few(bounds, figures):
        return _compared(bounds, figures)
    count = boxes.shape[1]
    usual_size = np.setbufsize(_SEARCH_BUFFER_SIZE)
    try:
        codes = list(
            _search(bounds, np.arange(queries.shape[1]) * count, figures, np.arange(count))
        )
    finally:
        np.setbufsize(usual_size)
    return np.divmod(np.sort(np.concatenate(codes)), count)


def _are_few(bounds: Array, figures: Array) -> bool:
    """Whether every query is best compared with every box. Each has a column in its table."""
    count = len(bounds[0])
    return count <= 1 or count * len(figures[0]) <= _MAX_PAIRS_COMPARED


def _compared(bounds: Array, figures: Array) -> tuple[Indices, Indices]:
    """`meeting_pairs`, by comparing every query with every box."""
    meet = (figures[:, None, :] <= bounds[:, :, None]).all(axis=0)
    return np.divmod(np.flatnonzero(meet), figures.shape[1])


def _search(
    bounds: Array, query_codes: Indices, figures: Array, box_codes: Indices
) -> Iterator[Indices]:
    """The sum of the two codes for each query and box that meet, a few at a time.

    The queries are halved by place, and each half keeps only the boxes that come within its reach.
    """
    # `fmax` passes over a query that is not a number, which meets nothing.
    reach = np.fmax.reduce(bounds, axis=1)
    within = np.flatnonzero((figures <= reach[:, None]).all(axis=0))
    figures = figures.take(within, axis=1)
    box_codes = box_codes[within]
    if _are_few(bounds, figures):
        query, box = _compared(bounds, figures)
        yield query_codes[query] + box_codes[box]
        return
    longest_side = reach.reshape(2, -1).sum(axis=0).argmax()
    middle = len(query_codes) // 2
    order = np.argpartition(bounds[longest_side], middle)
    for half in (order[:middle], order[middle:]):
        yield from _search(bounds.take(half, axis=1), query_codes[half], figures, box_codes)


class BoxIndex:
    """Boxes to search among. A query's `margin` grows it on all sides."""

    def __init__(self, boxes: Array | Sequence[Box]) -> None:
        self.boxes = np.reshape(np.asarray(boxes, dtype=float), (-1, 6))
        self._columns = self.boxes.T.copy()

    def pairs(self, queries: Array, margin: float = 0.0) -> tuple[Indices, Indices]:
        """The indices of each query and box that meet, sorted by query and then by box."""
        queries = grown(np.reshape(queries, (-1, 6)), margin)
        return meeting_pairs(queries.T.copy(), self._columns)

    def near(self, queries: Array, margin: float = 0.0) -> list[list[int]]:
        """For each query, the indices of the boxes that it meets."""
        query, found = self.pairs(queries, margin)
        starts = np.searchsorted(query, np.arange(len(queries) + 1)).tolist()
        indices = found.tolist()
        return [indices[start:end] for start, end in itertools.pairwise(starts)]


def grown(boxes: Array, margin: float | Array) -> Array:
    """The boxes with a margin on all sides: one for all of them, or one for each."""
    return np.asarray(boxes + np.multiply.outer(margin, (-1, -1, -1, 1, 1, 1)))


def box_of(points: Array | Sequence[Vector]) -> Box:
    """The smallest box that holds the points."""
    table = points if isinstance(points, np.ndarray) else table_of(points, columns=3)
    # numpy is many times as quick along the rows of an array as down its columns.
    coordinates = table.T.copy()
    x0, y0, z0 = coordinates.min(axis=1).tolist()
    x1, y1, z1 = coordinates.max(axis=1).tolist()
    return (x0, y0, z0, x1, y1, z1)


def box_round(boxes: Array) -> Array:
    """The smallest box that holds some others."""
    return np.concatenate([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)])


def segment_boxes(starts: Array, ends: Array) -> Array:
    """The box of each line segment."""
    return np.hstack([np.minimum(starts, ends), np.maximum(starts, ends)]).reshape(-1, 6)


def plate_frames(plates: Sequence[Plate]) -> Array:
    """Each plate's origin and three axes, as rows."""
    fields = ("origin", "x_axis", "y_axis", "normal")
    return np.stack([vectors_of(plates, field) for field in fields], axis=1)


def plate_boxes(plates: Sequence[Plate], frames: Array | None = None) -> Array:
    """A box that holds each plate, though not always tightly. `frames` are its `plate_frames`."""
    # Identical plates share their rings, so each outline is measured once.
    all_rings, outline_ids = shared_values_of(plates, "rings")
    outlines = [rings[0] for rings in all_rings]
    corners = table_of(list(itertools.chain.from_iterable(outlines)), columns=2)
    starts = np.cumsum([0, *map(len, outlines)])[:-1]
    reach = np.maximum.reduceat(np.abs(corners), starts)
    half_sizes = np.column_stack([reach[outline_ids], numbers_of(plates, "thickness") / 2])
    if frames is None:
        frames = plate_frames(plates)
    middle = frames[:, 0] + frames[:, 3] * half_sizes[:, 2:]
    extent = np.einsum("pa,pak->pk", half_sizes, np.abs(frames[:, 1:]))
    return np.hstack([middle - extent, middle + extent])


def clusters(items: Iterable[T], links: Iterable[tuple[T, T]]) -> list[list[T]]:
    """The items in groups that the links join, in the order given."""
    parent = {item: item for item in items}

    def root_of(item: T) -> T:
        while parent[item] != item:
            # Halving the path keeps later searches short.
            grandparent = parent[parent[item]]
            parent[item] = grandparent
            item = grandparent
        return item

    for first, second in links:
        parent[root_of(first)] = root_of(second)
    groups: dict[T, list[T]] = {}
    for item in parent:
        groups.setdefault(root_of(item), []).append(item)
    return list(groups.values())
