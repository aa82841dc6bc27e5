"""Short forms of the shapely queries that this adapter makes again and again."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from bimcheck.model import Array, Point


def point_array(points: Sequence[Point] | Sequence[Array]) -> Any:
    """Coordinates as an array of shapely points, which may be empty."""
    return shapely.points(np.reshape(points, (-1, 2)))


def matching_pairs(
    tree: shapely.STRtree, shapes: Any, predicate: str, distance: Any = None
) -> Iterator[tuple[int, int]]:
    """Each match of a query, as an index into `shapes` and an index into the tree."""
    return zip(*tree.query(shapes, predicate, distance).tolist(), strict=True)


def has_match(
    tree: shapely.STRtree, shape: shapely.Geometry, predicate: str, distance: float | None = None
) -> bool:
    """Whether `predicate` holds between the shape and anything in the tree."""
    return len(tree.query(shape, predicate, distance)) > 0


def extent(points: Array | Sequence[Point]) -> float:
    """The longer side of the points' bounding box."""
    return float(np.ptp(points, axis=0).max())
