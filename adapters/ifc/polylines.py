"""Many polylines as one table, and the arcs that are cut into chords to make them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimcheck.geometry.boxes import meeting_pairs
from bimcheck.geometry.segments import distances_to_segments
from bimcheck.model import Array, Indices, Mask

from .frames import dots, unit

# A chord over an angle t is short of its arc by t^2 / 24: 0.2 % at this angle.
CHORD_ANGLE = math.radians(12.5)
# In mm. No chord lies further than this from its arc, which matters on large radii.
MAX_SAG = 0.5
_MAX_CHORDS = 2000
# Shapes multiply as they nest, so a small file can ask for more points than memory holds.
_MAX_POINTS = 20_000_000
# The sine of the least turn that is a bend.
_MIN_TURN = 1e-6
# The cosine of a turn that no bar makes: straight back, give or take half of CHORD_ANGLE.
DOUBLED_BACK = -0.99


def starts_of(counts: Sequence[int] | Indices) -> Indices:
    """Where each of some runs begins, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.intp)])


def runs(firsts: Indices, counts: Indices) -> Indices:
    """For each of `firsts` in turn, so many numbers counted up from it."""
    starts = starts_of(counts)
    if starts[-1] > _MAX_POINTS:
        raise ValueError("too many points")
    return np.asarray(np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], counts))


@dataclass(frozen=True, eq=False)
class Polylines:
    """Lines of one point or more. One that could not be read has NaN in it."""

    # Shape (points, 3), one line after another. Line i is points[starts[i]:starts[i + 1]].
    points: Array
    starts: Indices
    # Shape (points, 2): how much the curve's parameter grows from the point before, along
    # straights and, in radians, round arcs. It is zero at the start of a line.
    steps: Array

    @classmethod
    def through(cls, points: Array, counts: Sequence[int] | Indices) -> Polylines:
        """Lines of so many points each, whose parameter grows by one from point to point."""
        starts = starts_of(counts)
        if not np.diff(starts).all():
            raise ValueError("a line has no points")
        steps = np.tile([1.0, 0.0], (len(points), 1))
        steps[starts[:-1]] = 0.0
        return cls(points, starts, steps)

    @classmethod
    def of(cls, lines: Sequence[Array]) -> Polylines:
        """The table of some lines, each by point and axis."""
        return cls.through(np.concatenate([np.empty((0, 3)), *lines]), list(map(len, lines)))

    @classmethod
    def unread(cls, count: int) -> Polylines:
        """So many lines that could not be read."""
        return cls.through(np.full((count, 3), np.nan), [1] * count)

    @classmethod
    def stacked(cls, tables: Sequence[Polylines]) -> Polylines:
        """The lines of one or more tables, in order."""
        if len(tables) == 1:
            return tables[0]
        return cls(
            np.concatenate([table.points for table in tables]),
            starts_of(np.concatenate([table.counts for table in tables])),
            np.concatenate([table.steps for table in tables]),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def counts(self) -> Indices:
        """The number of points in each line."""
        return np.diff(self.starts)

    @property
    def chords(self) -> Array:
        """The distance of each point from the one before it in its line."""
        offsets = np.diff(self.points, axis=0, prepend=self.points[:1])
        offsets[self.starts[:-1]] = 0.0
        return np.sqrt(dots(offsets, offsets))

    @property
    def ends(self) -> Array:
        """The first and last points of each line, shape (lines, 2, 3)."""
        return np.asarray(self.points[np.column_stack([self.starts[:-1], self.starts[1:] - 1])])

    @property
    def are_read(self) -> Mask:
        """Whether each line is free of NaN."""
        return np.asarray(np.isfinite(self.totals(self.points).sum(axis=1)))

    def double_back(self, least: float) -> Mask:
        """Whether each line turns straight back between two chords that are longer than `least`."""
        offsets = np.diff(self.points, axis=0, prepend=self.points[:1])
        chords = self.chords
        chords[chords <= least] = np.nan
        is_back = dots(offsets[:-1], offsets[1:]) < DOUBLED_BACK * chords[:-1] * chords[1:]
        lines = np.searchsorted(self.starts, np.flatnonzero(is_back), side="right") - 1
        return np.isin(np.arange(len(self)), lines)

    def pass_near(self, places: Array, reaches: Array) -> Mask:
        """Whether each line comes within its own reach of any of some places, (places, 3)."""
        owners = np.repeat(np.arange(len(self)), self.counts)
        rows = np.flatnonzero((self.chords > 0) & np.isfinite(reaches)[owners])
        if not len(rows) or not len(places):
            return np.zeros(len(self), dtype=bool)
        starts, ends = self.points[rows - 1], self.points[rows]
        reach = reaches[owners[rows], None]
        boxes = np.hstack([np.minimum(starts, ends) - reach, np.maximum(starts, ends) + reach])
        chord, place = meeting_pairs(boxes.T, np.hstack([places, places]).T)
        apart = distances_to_segments(places[place], starts[chord], ends[chord])
        is_near = apart <= reach[chord, 0]
        return np.isin(np.arange(len(self)), owners[rows[chord[is_near]]])

    def totals(self, values: Array) -> Array:
        """The sum over each line of something that each point has."""
        return np.add.reduceat(values, self.starts[:-1])

    def line(self, index: int) -> Array:
        """One line, by point and axis."""
        return self.points[self.starts[index] : self.starts[index + 1]]

    def at(self, lines: Indices) -> Polylines:
        """The lines at some positions."""
        counts = self.counts[lines]
        rows = runs(self.starts[lines], counts)
        return Polylines(self.points.take(rows, 0), starts_of(counts), self.steps.take(rows, 0))

    def replaced(self, lines: Indices, others: Polylines) -> Polylines:
        """The table with other lines at some positions."""
        if not len(lines):
            return self
        order = np.arange(len(self))
        order[lines] = len(self) + np.arange(len(lines))
        return Polylines.stacked([self, others]).at(order)

    def reversed_where(self, is_reversed: Mask) -> Polylines:
        """The table with some lines run backwards."""
        if not is_reversed.any():
            return self
        rows = np.arange(len(self.points))
        opposite = np.repeat(self.starts[:-1] + self.starts[1:] - 1, self.counts) - rows
        is_moved = np.repeat(is_reversed, self.counts)
        steps = self.steps[np.where(is_moved, (opposite + 1) % len(rows), rows)]
        return Polylines(self.points[np.where(is_moved, opposite, rows)], self.starts, steps)

    def joined(self, counts: Sequence[int] | Indices) -> Polylines:
        """Each run of so many lines as one line."""
        firsts = starts_of(counts)
        if not np.diff(firsts).all():
            raise ValueError("a curve has no segments")
        return Polylines(self.points, self.starts[firsts], self.steps)

    def welded(self, counts: Sequence[int] | Indices) -> Polylines:
        """Each run of so many lines as one line, in which each starts where the last one ended.

        A gap would be a chord of its own, in any direction, and so pass for two bends.
        """
        lines = self.joined(counts)
        joints = np.delete(self.starts[:-1], starts_of(counts)[:-1])
        points = self.points.copy()
        # Adding nothing keeps the NaN of a line that could not be read.
        points[joints] = points[joints - 1] + 0 * points[joints]
        return Polylines(points, lines.starts, lines.steps)

    def without_repeats(self, tolerance: float) -> Polylines:
        """The lines without the points that lie on the one before. Parameters are not kept."""
        is_kept = ~(self.chords <= tolerance)
        is_kept[self.starts[:-1]] = True
        counts = np.add.reduceat(is_kept.astype(np.intp), self.starts[:-1])
        return Polylines.through(self.points[is_kept], counts)

    def moved(self, matrices: Array) -> Polylines:
        """Each line under a matrix of its own, (lines, 3 or 4, 4)."""
        counts = self.counts
        points = np.empty_like(self.points)
        for axis in range(3):
            row = np.repeat(matrices[:, axis], counts, axis=0)
            points[:, axis] = dots(row[:, :3], self.points) + row[:, 3]
        return Polylines(points, self.starts, self.steps)


def arcs(
    centres: Array, axes: tuple[Array, Array], first: Array, sweep: Array, sag: float
) -> Polylines:
    """Arcs of the ellipses centre + cos t * axes[0] + sin t * axes[1], all (arcs, 3).

    In each, t runs from `first` over `sweep` radians. No chord strays by more than `sag`.
    """
    radii = np.linalg.norm(axes, axis=2)
    longer = radii.max(axis=0)
    # An ellipse turns faster than t at its ends.
    step = np.fmin(CHORD_ANGLE * radii.min(axis=0) / longer, np.sqrt(8 * sag / longer))
    chords = np.ceil(np.nan_to_num(np.abs(sweep) / step).clip(1, _MAX_CHORDS)).astype(np.intp)
    arc = np.repeat(np.arange(len(chords)), chords + 1)
    places = runs(np.zeros_like(chords), chords + 1)
    turns = (sweep / chords)[arc]
    angles = (first[arc] + turns * places)[:, None]
    points = np.cos(angles) * axes[0].take(arc, 0) + np.sin(angles) * axes[1].take(arc, 0)
    steps = np.column_stack([np.zeros(len(arc)), np.abs(turns) * (places > 0)])
    return Polylines(points + centres.take(arc, 0), starts_of(chords + 1), steps)


def arcs_through(start: Array, middle: Array, end: Array, sag: float) -> Polylines:
    """The circular arcs through three points, each (arcs, 3). Points in line give a straight."""
    before = unit(middle - start)
    after = unit(end - middle)
    normal = np.cross(before, after)
    sine = np.linalg.norm(normal, axis=1)
    # The chords on either side of any point of an arc differ by half of the arc's angle.
    half = np.arctan2(sine, dots(before, after))
    inward = np.cross(normal, end - start) / sine[:, None]
    centres = (start + end) / 2 + inward / (2 * np.tan(half))[:, None]
    outward = start - centres
    axes = (outward, np.cross(normal / sine[:, None], outward))
    straight = np.flatnonzero(~(sine > _MIN_TURN))
    corners = np.stack([start, middle, end], axis=1)[straight].reshape(-1, 3)
    bent = arcs(centres, axes, np.zeros(len(half)), 2 * half, sag)
    return bent.replaced(straight, Polylines.through(corners, [3] * len(straight)))


def filleted(lines: Polylines, radii: Array, sag: float) -> Polylines:
    """Each line with its corners rounded to its radius, or to less where there is no room."""
    points = lines.points
    chords = lines.chords
    before = unit(points - np.roll(points, 1, axis=0))
    before[lines.starts[:-1]] = np.nan
    after = np.roll(before, -1, axis=0)
    normal = np.cross(before, after)
    sine = np.linalg.norm(normal, axis=1)
    is_bend = sine > _MIN_TURN
    turn = np.where(is_bend, np.arctan2(sine, dots(before, after)), 0.0)
    radius = np.repeat(radii, lines.counts) * is_bend
    setback = radius * np.tan(turn / 2)
    # The share of what they need that each straight has for the bends at its two ends.
    room = np.fmin(chords / (setback + np.roll(setback, 1)), 1.0)
    share = np.minimum(room, np.roll(room, -1))[:, None]
    onward = np.nan_to_num(before) * share
    outward = np.nan_to_num(np.cross(before, unit(normal))) * share * radius[:, None]
    centres = points - setback[:, None] * onward - outward
    bends = arcs(centres, (outward, onward * radius[:, None]), np.zeros(len(turn)), turn, sag)
    return bends.joined(lines.counts)
