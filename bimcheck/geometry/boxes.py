"""Finding what lies near what, without comparing everything with everything."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
import shapely

from bimcheck.model import Array, Box, Indices, Mask, Plate, Vector

T = TypeVar("T", bound=Hashable)

# Seen from this slant, things on one floor or one wall do not hide behind each other.
_SLANT = np.array([0.37, 0.61])


def _shadows(boxes: Array) -> object:
    low = boxes[:, :2] + boxes[:, 2:3] * _SLANT
    high = boxes[:, 3:5] + boxes[:, 5:] * _SLANT
    return shapely.box(*low.T, *high.T)


def meeting(a: Array, b: Array) -> Mask:
    """Whether each box meets the one in the same row."""
    return np.asarray(((a[:, :3] <= b[:, 3:]) & (b[:, :3] <= a[:, 3:])).all(axis=1))


class BoxIndex:
    def __init__(self, boxes: Array | Sequence[Box]) -> None:
        self.boxes = np.reshape(np.asarray(boxes, dtype=float), (-1, 6))
        self._tree = shapely.STRtree(_shadows(self.boxes))

    def pairs(self, queries: Array, margin: float = 0.0) -> tuple[Indices, Indices]:
        """The indices of each query and box that meet, in order."""
        queries = grown(np.reshape(queries, (-1, 6)), margin)
        query, found = self._tree.query(_shadows(queries))
        meet = meeting(queries[query], self.boxes[found])
        order = np.lexsort((found[meet], query[meet]))
        return query[meet][order], found[meet][order]

    def near(self, queries: Array, margin: float = 0.0) -> list[list[int]]:
        query, found = self.pairs(queries, margin)
        bounds = np.searchsorted(query, np.arange(len(queries) + 1)).tolist()
        flat = found.tolist()
        return [flat[a:b] for a, b in itertools.pairwise(bounds)]


def grown(boxes: Array, margin: float | Array) -> Array:
    return np.asarray(boxes + np.multiply.outer(margin, (-1, -1, -1, 1, 1, 1)))


def box_of(points: Array | Sequence[Vector]) -> Box:
    x0, y0, z0 = np.min(points, axis=0).tolist()
    x1, y1, z1 = np.max(points, axis=0).tolist()
    return (x0, y0, z0, x1, y1, z1)


def segment_boxes(starts: Array, ends: Array) -> Array:
    return np.hstack([np.minimum(starts, ends), np.maximum(starts, ends)]).reshape(-1, 6)


def plate_frames(plates: Sequence[Plate]) -> Array:
    """Each plate's origin and three axes, as rows."""
    rows = [(*p.origin, *p.x_axis, *p.y_axis, *p.normal) for p in plates]
    return np.array(rows, dtype=float).reshape(-1, 4, 3)


def plate_boxes(plates: Sequence[Plate]) -> Array:
    outlines = {id(plate.rings): plate.rings[0] for plate in plates}
    reach = {key: np.abs(ring).max(axis=0).tolist() for key, ring in outlines.items()}
    half = np.array([(*reach[id(p.rings)], p.thickness / 2) for p in plates]).reshape(-1, 3)
    frames = plate_frames(plates)
    middle = frames[:, 0] + frames[:, 3] * half[:, 2:]
    extent = np.einsum("pa,pak->pk", half, np.abs(frames[:, 1:]))
    return np.hstack([middle - extent, middle + extent])


def clusters(items: Iterable[T], links: Iterable[tuple[T, T]]) -> list[list[T]]:
    """The items in groups that the links join, in the order given."""
    leader = {item: item for item in items}

    def find(item: T) -> T:
        while leader[item] != item:
            leader[item] = item = leader[leader[item]]
        return item

    for a, b in links:
        leader[find(a)] = find(b)
    groups: dict[T, list[T]] = {}
    for item in leader:
        groups.setdefault(find(item), []).append(item)
    return list(groups.values())
