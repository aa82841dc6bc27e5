"""Sets of anchors, and figures that are held by load case."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from bimcheck.codes.calculation import Quantity
from bimcheck.measure.edges import Members
from bimcheck.model import Array, Mask


def patterns(active: Mask) -> Iterator[tuple[Members, Mask]]:
    """Each set of anchors that is active together, with the cases in which it is."""
    if active.all():
        yield tuple(range(active.shape[1])), active[:, 0]
        return
    kinds: dict[tuple[bool, ...], int] = {}
    kind_of = np.array([kinds.setdefault(tuple(row), len(kinds)) for row in active.tolist()])
    for flags, kind in kinds.items():
        if True in flags:
            yield tuple(compress(range(len(flags)), flags)), kind_of == kind


def as_rows(values: Sequence[Quantity], cases: int) -> Array:
    """A row for each value, with a column for each load case."""
    rows = np.empty((len(values), cases))
    if np.ndarray in map(type, values):
        for index, value in enumerate(values):
            rows[index] = value
    else:
        rows.T[:] = values
    return rows


def numbered(members: Sequence[int]) -> str:
    return _numbered(tuple(members))


@lru_cache(maxsize=4096)
def _numbered(members: Members) -> str:
    return ("anchor " if len(members) == 1 else "anchors ") + ", ".join(
        str(i + 1) for i in sorted(members)
    )


def eccentricity(forces: Array, total: Array, places: Array) -> Array:
    """The distance of the forces' resultant from the centroid of their places, without sign."""
    arms = places - np.add.reduce(places) / len(places)
    return np.asarray(np.abs(forces @ arms).T / np.maximum(total, 1e-9))
