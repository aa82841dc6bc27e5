"""Finds the sets of rods that repeat one another, by working on tables of all the rods at once.

A set is the rods through one plate. It is plain if they are parallel, stand clear of other rods,
cross only their own flat parts, and pass squarely through one piece of concrete and no other.
Detection then reads nothing of it but what lies along its rods, so plain sets that agree in that
are one embedment in different places. The keys hold all that those of `likeness` do.
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.coaxial import JOINING_DISTANCE, are_near_others
from bimcheck.detect.crossings import CrossingTable, PlateTable, find_crossings
from bimcheck.detect.likeness import collar_sizes, part_wording, rod_wording
from bimcheck.detect.probing import spans_on_axes
from bimcheck.detect.rods import RodLines
from bimcheck.geometry.concrete import Concrete
from bimcheck.geometry.tolerances import STEPS_PER_MM
from bimcheck.model import Array, Indices, Mask, Rod
from bimcheck.model.columns import numbers_of, shared_values_of, values_of

# In radians. Across a plate a metre wide, this tilt makes one step of length.
_MAX_TILT = 1 / (1000 * STEPS_PER_MM)
# A set is known by the index of a plate that its rods share. This is for a rod that is in none.
_NO_SET = -1


class Passages(NamedTuple):
    """How each rod's line passes through concrete. A row means nothing unless `is_square`."""

    # Whether the line has one span only, and is square to the surface at both its ends.
    is_square: Mask
    pieces: Indices
    starts: Array
    ends: Array
    # The unit normals of the surface at the span's start and end, pointing either way: (rods, 3).
    entry_normals: Array
    exit_normals: Array


class Repeats(NamedTuple):
    """The plain sets that repeat among a model's rods, and the tables that show it."""

    lines: RodLines
    crossings: CrossingTable
    passages: Passages
    # For each type that occurs more than once, the indices of its rods: (sets, rods of a set).
    types: list[Indices]


def find_repeats(rods: Sequence[Rod], plates: PlateTable, concrete: Concrete) -> Repeats:
    """Sorts a model's plain sets of rods into types."""
    lines = RodLines.of(rods)
    diameters = numbers_of(rods, "diameter")
    crossings = find_crossings(lines, diameters, plates)
    passages = _passages(lines, concrete)
    sets = _closed_sets(crossings, diameters, plates)

    _, firsts, positions = np.unique(sets, return_index=True, return_inverse=True)
    leaders = firsts[positions]
    is_plain = (
        passages.is_square
        & (passages.pieces == passages.pieces[leaders])
        & _are_parallel(lines.axes, lines.axes[leaders])
        & np.array([leg is None for leg in values_of(rods, "other_leg")], dtype=bool)
        # Twice the distance, since a rod that is joined from pieces may stray from their lines.
        & ~are_near_others(lines, 2 * JOINING_DISTANCE)
    )
    sets = _without_sets_of(np.flatnonzero(~is_plain), sets)

    leading_axes = lines.axes[leaders]
    rod_keys = _in_steps(
        diameters,
        numbers_of(rods, "hook"),
        lines.lengths,
        lines.axes[:, 2],
        passages.starts,
        passages.ends,
        # How a rod lies to the first of its set: which way round, and how far along.
        np.sign((lines.axes * leading_axes).sum(axis=1)),
        ((lines.starts - lines.starts[leaders]) * leading_axes).sum(axis=1),
        np.bincount(crossings.rods, minlength=len(rods)),
        *_rod_kinds(rods),
    )
    types = _types(sets, rod_keys, crossings.rods, _crossing_keys(crossings, plates))
    return Repeats(lines=lines, crossings=crossings, passages=passages, types=types)


def _numbered(keys: Iterable[Hashable]) -> Indices:
    """A number for each key, which only equal keys share."""
    numbers: dict[Hashable, int] = {}
    return np.fromiter(map(numbers.setdefault, keys, count()), dtype=np.intp)


def _in_steps(*columns: Array | Indices | Mask) -> Indices:
    """The columns side by side, as whole numbers without their noise."""
    table: Array = np.stack(columns, axis=1, dtype=float)
    return np.rint(table * STEPS_PER_MM).astype(np.int64)


def _are_parallel(first: Array, second: Array) -> Mask:
    """Whether the unit vectors in each row point the same or opposite ways, but for noise."""
    across = np.cross(first, second)
    return np.asarray(np.einsum("rk,rk->r", across, across) < _MAX_TILT**2)


def _passages(lines: RodLines, concrete: Concrete) -> Passages:
    spans = spans_on_axes(lines, concrete)
    rod_count = len(lines.lengths)

    def by_rod(column: Array | Indices) -> Array:
        spread = np.zeros((rod_count, *column.shape[1:]))
        spread[spans.lines] = column
        return spread

    entry_normals = by_rod(concrete.normals(spans.pieces, spans.entries))
    exit_normals = by_rod(concrete.normals(spans.pieces, spans.exits))
    return Passages(
        is_square=(np.bincount(spans.lines, minlength=rod_count) == 1)
        & _are_parallel(lines.axes, entry_normals)
        & _are_parallel(lines.axes, exit_normals),
        pieces=by_rod(spans.pieces).astype(np.intp),
        starts=by_rod(spans.starts),
        ends=by_rod(spans.ends),
        entry_normals=entry_normals,
        exit_normals=exit_normals,
    )


def _closed_sets(crossings: CrossingTable, diameters: Array, plates: PlateTable) -> Indices:
    """Each rod's set, if every flat part on the set's rods is on one of them alone or on all."""
    rod_ids = crossings.rods
    plate_ids = crossings.plates
    # From here on, an array has a row for each crossing unless it is indexed by `rod_ids`.
    rods_on_plate = np.bincount(plate_ids)[plate_ids]
    # For a rod that shares no such plate, detection would look further: for a weld or a flange.
    is_wide = plates.widths[plate_ids] > limits.MAX_WASHER_WIDTH * diameters[rod_ids]
    is_shared = is_wide & (rods_on_plate > 1)
    sets = np.full(len(diameters), _NO_SET)
    np.maximum.at(sets, rod_ids[is_shared], plate_ids[is_shared])

    own_set = sets[rod_ids]
    set_of_plate = np.full(len(plates.plates), _NO_SET)
    set_of_plate[plate_ids] = own_set
    is_mixed = np.isin(plate_ids, plate_ids[own_set != set_of_plate[plate_ids]])
    set_size = np.bincount(sets - _NO_SET)[own_set - _NO_SET]
    is_open = is_mixed | ((rods_on_plate > 1) & (rods_on_plate != set_size))
    return _without_sets_of(rod_ids[is_open], sets)


def _without_sets_of(rod_ids: Indices, sets: Indices) -> Indices:
    """Each rod's set, with the sets of these rods dissolved."""
    return np.where(np.isin(sets, sets[rod_ids]), _NO_SET, sets)


def _rod_kinds(rods: Sequence[Rod]) -> list[Array | Indices]:
    """Columns in which rods agree if their wording, their collars and their build are the same."""
    collars, which = shared_values_of(rods, "collars")
    return [
        _numbered(map(rod_wording, values_of(rods, "element"))),
        _numbered(map(collar_sizes, collars))[which],
        numbers_of(rods, "hollow"),
        numbers_of(rods, "looped"),
    ]


def _crossing_keys(crossings: CrossingTable, plates: PlateTable) -> Indices:
    """A row of whole numbers for each crossing, which only like crossings share."""
    plate_ids = crossings.plates
    kinds = _numbered(map(part_wording, values_of(plates.plates, "element")))
    corner_counts = np.array(list(map(len, plates.outlines.values)))[plates.outlines.which]
    return _in_steps(
        crossings.starts,
        crossings.ends,
        crossings.centred,
        np.bincount(plate_ids)[plate_ids],
        plates.thicknesses[plate_ids],
        plates.widths[plate_ids],
        numbers_of(plates.plates, "area")[plate_ids],
        kinds[plate_ids],
        corner_counts[plate_ids],
    )


def _types(
    sets: Indices, rod_keys: Indices, crossed_by: Indices, crossing_keys: Indices
) -> list[Indices]:
    """The `types` of `Repeats`. `crossed_by` is the rod of each row of `crossing_keys`."""
    rods_by_set = _by_set(sets, np.arange(len(sets)))
    keys = zip(
        _by_set(sets, rod_keys), _by_set(sets[crossed_by], crossing_keys), rods_by_set, strict=True
    )
    by_key: dict[tuple[bytes, bytes], list[bytes]] = {}
    for of_rods, of_crossings, rod_ids in keys:
        by_key.setdefault((of_rods, of_crossings), []).append(rod_ids)
    return [
        np.frombuffer(b"".join(alike), dtype=np.int64).reshape(len(alike), -1)
        for alike in by_key.values()
        if len(alike) > 1
    ]


def _by_set(sets: Indices, rows: Indices) -> list[bytes]:
    """For each set in turn, the bytes of its rows in their order. `sets` is that of each row."""
    order = np.argsort(sets, kind="stable")
    order = order[sets[order] != _NO_SET]
    table = rows[order].astype(np.int64, copy=False)
    data = table.tobytes()
    starts = np.flatnonzero(np.diff(sets[order], prepend=_NO_SET)) * table[:1].nbytes
    return [data[start:end] for start, end in pairwise([*starts.tolist(), len(data)])]
