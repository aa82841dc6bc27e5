"""Finds the bars that run into the parts of embedments, or come too near them. All is in mm."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import box_round, grown, meeting, meeting_pairs, segment_boxes
from bimcheck.geometry.segments import Approaches, segments_of
from bimcheck.measure.embedded_parts import EmbeddedPart
from bimcheck.model import Array, Indices, Rebars

# Steel that overlaps, or lacks clearance, by no more than this is rounded so in the model.
_ROUNDING = 0.5
# A bar this near a drilled hole touches it.
TOUCHES_HOLE = 0.1
# A hairpin is seldom drawn exactly on its anchor, and its bend is cut into chords. It touches if
# it is out, either way, by no more than the greater of this length and this share of its diameter.
_WRAP_PLAY = 3.0
_WRAP_PLAY_SHARE = 0.25
# Seen from an anchor, a straight bar spans under half a turn and a tie's corner three quarters.
_MIN_WRAP_ANGLE = math.radians(225)
# Gaps are rounded to these decimals, so that noise decides nothing.
_DECIMALS = 2


class Encounter(NamedTuple):
    """One embedment's parts and the bars near them, in one frame."""

    parts: Sequence[EmbeddedPart]
    # The parts' boxes.
    boxes: Array
    bars: Rebars
    clearance: float


class Gap(NamedTuple):
    """The clear distance between a bar and a part. It is negative where they overlap."""

    bar: int
    part: EmbeddedPart
    size: float


class _Pairs(NamedTuple):
    """Each segment of a bar that may come near a part, with that part."""

    bar: Indices
    part: Indices
    # In the frame of the site.
    starts: Array
    ends: Array


def clashes_of(encounters: Sequence[Encounter]) -> list[list[Gap]]:
    """For each embedment, the gaps that are too small, in the order of the bars."""
    pairs = {at: _near_pairs(each) for at, each in enumerate(encounters) if len(each.bars)}
    pairs = {at: each for at, each in pairs.items() if len(each.bar)}
    clashes: list[list[Gap]] = [[] for _ in encounters]
    if not pairs:
        return clashes
    approaches = [_approaches(encounters[at].parts, each) for at, each in pairs.items()]
    distances = Approaches(*map(np.concatenate, zip(*approaches, strict=True))).least_distances()
    ends = np.cumsum([len(each.bar) for each in pairs.values()])
    for (at, each), own in zip(pairs.items(), np.split(distances, ends[:-1]), strict=True):
        clashes[at] = _too_small(_gaps(encounters[at], each, own), encounters[at])
    return clashes


def _reach(encounter: Encounter) -> float:
    """No gap that is wider than this has any bearing."""
    play = _wrap_play(float(encounter.bars.diameters.max()))
    return max(encounter.clearance, play)


def _wrap_play(diameter: float) -> float:
    return max(_WRAP_PLAY, _WRAP_PLAY_SHARE * diameter)


def _near_pairs(encounter: Encounter) -> _Pairs:
    bars = encounter.bars
    boxes = grown(encounter.boxes, _reach(encounter) + bars.diameters.max() / 2)
    near = np.flatnonzero(meeting(bars.boxes, box_round(boxes)[None]))
    rows, owner = segments_of(bars, near)
    bar = near[owner]
    starts, ends = _within_the_steel(bars, rows, bar)
    segment, part = meeting_pairs(segment_boxes(starts, ends).T, boxes.T)
    return _Pairs(bar[segment], part, starts[segment], ends[segment])


def _within_the_steel(bars: Rebars, rows: Indices, bar: Indices) -> tuple[Array, Array]:
    """The ends of some segments, with those of the bars themselves drawn in by their radius.

    All that is within a radius of the line then stops where the steel does.
    """
    starts = bars.points[rows]
    ends = bars.points[rows + 1]
    steps = ends - starts
    radii = bars.diameters[bar] / 2
    shares = radii / np.maximum(np.linalg.norm(steps, axis=1), 2 * radii)
    is_first = rows == bars.starts[bar]
    is_last = rows + 2 == bars.starts[bar + 1]
    return starts + (shares * is_first)[:, None] * steps, ends - (shares * is_last)[:, None] * steps


def _approaches(parts: Sequence[EmbeddedPart], pairs: _Pairs) -> Approaches:
    centres = np.array([part.centre for part in parts])[pairs.part]
    axes = np.array([part.axes for part in parts])[pairs.part]
    return Approaches(
        starts=np.einsum("pak,pk->pa", axes, pairs.starts - centres),
        ends=np.einsum("pak,pk->pa", axes, pairs.ends - centres),
        half_sizes=np.array([part.half_sizes for part in parts])[pairs.part],
        radii=np.array([part.radius for part in parts])[pairs.part],
    )


def _gaps(encounter: Encounter, pairs: _Pairs, distances: Array) -> list[Gap]:
    """The least gap between each bar and part that are close. `distances` are by pair."""
    radii = encounter.bars.diameters[pairs.bar] / 2
    least: dict[tuple[int, int], float] = {}
    for pair in np.flatnonzero(distances - radii <= _reach(encounter)).tolist():
        key = (pairs.bar.item(pair), pairs.part.item(pair))
        distance = distances.item(pair)
        if (outline := encounter.parts[key[1]].outline) is not None:
            line = shapely.linestrings([pairs.starts[pair, :2], pairs.ends[pair, :2]])
            if in_plan := float(shapely.distance(outline, line)):
                distance = max(distance, in_plan)
        gap = round(distance - radii.item(pair), _DECIMALS)
        least[key] = min(gap, least.get(key, math.inf))
    return [Gap(bar, encounter.parts[part], size) for (bar, part), size in sorted(least.items())]


def _too_small(gaps: Sequence[Gap], encounter: Encounter) -> list[Gap]:
    """Those of the gaps that are clashes."""
    bars = encounter.bars
    # Wrapping only ever excuses a gap, so a bar that is clear of everything need not be tried.
    close = {gap.bar for gap in gaps if gap.size < encounter.clearance - _ROUNDING}
    wrapped = {
        (gap.bar, gap.part.anchor)
        for gap in gaps
        if gap.bar in close and _wraps_and_touches(gap, bars)
    }
    hairpins = {bar for bar, _ in wrapped}

    def least_allowed(gap: Gap) -> float:
        if gap.part.name == "drilled hole":
            return max(encounter.clearance - _ROUNDING, TOUCHES_HOLE)
        if (gap.bar, gap.part.anchor) in wrapped:
            return -_wrap_play(bars.diameters.item(gap.bar))
        # A hairpin is tied to the embedment, so it keeps no clearance from the rest of it either.
        if gap.bar in hairpins:
            return -_ROUNDING
        return encounter.clearance - _ROUNDING

    return [gap for gap in gaps if gap.size < least_allowed(gap)]


def _wraps_and_touches(gap: Gap, bars: Rebars) -> bool:
    """Whether a bar is a hairpin or a tie that bears on the shank of a cast-in anchor."""
    if gap.part.name != "shank" or abs(gap.size) > _wrap_play(bars.diameters.item(gap.bar)):
        return False
    centre_x, centre_y, _ = gap.part.centre
    angles = [math.atan2(y - centre_y, x - centre_x) for x, y, _ in bars.line(gap.bar).tolist()]
    turns = (math.remainder(after - before, math.tau) for before, after in pairwise(angles))
    swept = list(accumulate(turns, initial=0.0))
    return max(swept) - min(swept) >= _MIN_WRAP_ANGLE
