"""Keeps each bar once, however often it is delivered. A doubled leg would be a false pass."""

from collections.abc import Sequence

import numpy as np

from bimcheck.detect.alignment import in_same_place
from bimcheck.geometry.boxes import box_of
from bimcheck.geometry.segments import distances_to_segments, segments_of
from bimcheck.model import Array, Indices, Mask, Model, Rebars, UnreadRebar

# Two lines are compared at these shares of their lengths.
_SAMPLES = (np.arange(8) + 0.5) / 8
# In diameters. Bars in contact are 1 apart, so lines that are this near on average are one bar.
_SAME_LINE = 0.5
# Bars are sorted along this direction, which no row of bars is likely to be square to.
_SWEEP = np.array([0.31, 0.23, 0.46])
# Pairs are compared in lots of this many, which bounds the memory.
_LOT_SIZE = 2000
# Diameters that agree to these decimals of a mm are the same.
_DIAMETER_DECIMALS = 1


def distinct_bars(models: Sequence[Model]) -> tuple[Rebars, tuple[UnreadRebar, ...]]:
    """The read and the unread bars of some models that share their coordinates, each once."""
    unread = {(bar.id, bar.box): bar for model in models for bar in model.unread_rebars}
    filled = [model for model in models if len(model.rebars)]
    if not filled:
        return models[0].rebars, tuple(unread.values())
    bars = Rebars.joined([model.rebars for model in filled])
    is_kept = ~_are_copies(bars)
    versions = _later_versions(filled, is_kept) if len(filled) > 1 else {}
    for positions in versions.values():
        is_kept[positions] = False
    distinct = bars if is_kept.all() else bars.at(np.flatnonzero(is_kept))
    return distinct, (*unread.values(), *versions)


def _are_copies(bars: Rebars) -> Mask:
    """Whether each bar lies in one that is thinner, or as thick and earlier."""
    pairs = _pairs_with_like_boxes(bars)
    is_copy = np.zeros(len(bars), dtype=bool)
    if not pairs.size:
        return is_copy
    samples = _samples(bars)
    sizes = bars.diameters.round(_DIAMETER_DECIMALS)
    for start in range(0, pairs.shape[1], _LOT_SIZE):
        first, second = np.sort(pairs[:, start : start + _LOT_SIZE], axis=0)
        apart = np.maximum(
            _mean_distances(samples[first], bars, second),
            _mean_distances(samples[second], bars, first),
        )
        is_same = apart < _SAME_LINE * np.minimum(sizes[first], sizes[second])
        is_copy[np.where(sizes[first] > sizes[second], first, second)[is_same]] = True
    return is_copy


def _pairs_with_like_boxes(bars: Rebars) -> Indices:
    """The pairs of bars whose boxes agree within a diameter, shape (2, pairs)."""
    middles = (bars.boxes[:, :3] + bars.boxes[:, 3:]) / 2 @ _SWEEP
    order = np.argsort(middles, kind="stable")
    middles = middles[order]
    diameters = bars.diameters[order]
    boxes = bars.boxes[order].T.copy()
    # For each bar in that order, the first that is too far on.
    ends = np.searchsorted(middles, middles + diameters, side="right")
    pairs = [np.empty((2, 0), dtype=np.intp)]
    active = np.arange(len(bars))
    step = 1
    while len(active := active[active + step < ends[active]]):
        alike = active
        for figures in boxes:
            alike = alike[np.abs(figures[alike + step] - figures[alike]) <= diameters[alike]]
        pairs.append(order[np.array([alike, alike + step])])
        step += 1
    return np.hstack(pairs)


def _samples(bars: Rebars) -> Array:
    """Points that are spread evenly along each bar, by bar, sample and axis."""
    lengths = np.linalg.norm(np.diff(bars.points, axis=0), axis=1)
    # The steps from one bar to the next are no part of either.
    lengths[bars.starts[1:-1] - 1] = 1.0
    run = np.concatenate([[0.0], np.cumsum(lengths)])
    first = run[bars.starts[:-1], None]
    wanted = first + _SAMPLES * (run[bars.starts[1:] - 1, None] - first)
    return np.stack([np.interp(wanted, run, figures) for figures in bars.points.T], axis=-1)


def _mean_distances(samples: Array, bars: Rebars, others: Indices) -> Array:
    """For each set of samples, their mean distance from the centre line of another bar."""
    rows, owner = segments_of(bars, others)
    distances = distances_to_segments(
        samples[owner], bars.points[rows, None], bars.points[rows + 1, None]
    )
    firsts = np.searchsorted(owner, np.arange(len(others)))
    return np.asarray(np.minimum.reduceat(distances, firsts).mean(axis=1))


def _later_versions(models: Sequence[Model], is_kept: Mask) -> dict[UnreadRebar, list[int]]:
    """The elements that an earlier file draws otherwise, with the positions of their bars.

    Only one version can be built, so the later is not counted, and is a doubt as if it were unread.
    """
    versions = {}
    # By the id and the name of an element, its first file and its bars there.
    earlier: dict[tuple[str, str], tuple[Model, list[int]]] = {}
    offset = 0
    for model in models:
        for (id_, name), own in _by_element(model.rebars).items():
            other, others = earlier.setdefault((id_, name), (model, own))
            if other is model:
                continue
            differing = [bar for bar in own if is_kept[offset + bar]]
            if not differing:
                continue
            box = box_of(model.rebars.boxes[differing].reshape(-1, 3))
            other_box = box_of(other.rebars.boxes[others].reshape(-1, 3))
            if in_same_place(np.array(box), np.array(other_box)):
                reason = "two files draw it differently"
                unread = UnreadRebar(id=id_, name=name, file=model.file, reason=reason, box=box)
                versions[unread] = [offset + bar for bar in differing]
        offset += len(model.rebars)
    return versions


def _by_element(bars: Rebars) -> dict[tuple[str, str], list[int]]:
    """The positions of the bars, by the id and the name of their element."""
    positions: dict[tuple[str, str], list[int]] = {}
    for position, element in enumerate(zip(bars.ids, bars.names, strict=True)):
        positions.setdefault(element, []).append(position)
    return positions
