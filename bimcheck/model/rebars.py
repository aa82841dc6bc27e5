"""Reinforcing bars by their centre lines. A model holds many, so they are kept as one table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimcheck.model.types import Array, Box, Indices

# The code of a finding, and the kind of an open item, for bars that no check has seen.
UNREAD_BARS = "unread-bars"


@dataclass(frozen=True, eq=False)
class Rebars:
    """Some bars, in mm. Each is a polyline of two points or more, with its bends cut into chords.

    Each bar of a group, and each wire of a mesh, is a bar of its own.
    """

    # The points of all the centre lines, one line after another, by point and axis.
    points: Array
    # Bar i runs through points[starts[i]:starts[i + 1]].
    starts: Indices
    diameters: Array
    # For each bar, the id and the name of the element that it belongs to.
    ids: Sequence[str]
    names: Sequence[str]

    @classmethod
    def of(
        cls,
        lines: Sequence[Array],
        diameters: Sequence[float],
        ids: Sequence[str],
        names: Sequence[str],
    ) -> Rebars:
        """The table of some centre lines, each by point and axis."""
        return cls(
            points=np.concatenate([np.empty((0, 3)), *lines]),
            starts=np.cumsum([0, *map(len, lines)]),
            diameters=np.array(diameters, dtype=float),
            ids=tuple(ids),
            names=tuple(names),
        )

    @classmethod
    def joined(cls, tables: Sequence[Rebars]) -> Rebars:
        """The bars of one or more tables, in order."""
        counts = np.concatenate([np.diff(table.starts) for table in tables])
        return cls(
            points=np.concatenate([table.points for table in tables]),
            starts=np.concatenate([[0], np.cumsum(counts)]),
            diameters=np.concatenate([table.diameters for table in tables]),
            ids=tuple(id_ for table in tables for id_ in table.ids),
            names=tuple(name for table in tables for name in table.names),
        )

    def __len__(self) -> int:
        return len(self.diameters)

    def line(self, bar: int) -> Array:
        """One bar's centre line, by point and axis."""
        return self.points[self.starts[bar] : self.starts[bar + 1]]

    @cached_property
    def extents(self) -> tuple[Array, Array]:
        """The least and the greatest coordinates of the centre lines, by axis and bar."""
        points, firsts = self.points.T, self.starts[:-1]
        low = np.minimum.reduceat(points, firsts, axis=1)
        return low, np.maximum.reduceat(points, firsts, axis=1)

    @cached_property
    def boxes(self) -> Array:
        """For each bar, the box round its steel."""
        if not len(self):
            return np.empty((0, 6))
        radii = self.diameters / 2
        low, high = self.extents
        return np.concatenate([low - radii, high + radii]).T.copy()

    def at(self, bars: Indices) -> Rebars:
        """The bars at some positions."""
        counts = self.starts[bars + 1] - self.starts[bars]
        starts = np.concatenate([[0], np.cumsum(counts)])
        rows = np.arange(starts[-1]) + np.repeat(self.starts[bars] - starts[:-1], counts)
        positions = bars.tolist()
        return Rebars(
            points=self.points.take(rows, axis=0),
            starts=starts,
            diameters=self.diameters[bars],
            ids=tuple(map(self.ids.__getitem__, positions)),
            names=tuple(map(self.names.__getitem__, positions)),
        )

    def moved(self, rotation: Array, shift: Array) -> Rebars:
        """The bars with each point p at rotation @ p + shift."""
        points = rotation @ self.points.T
        points += shift[:, None]
        return replace(self, points=points.T)


NO_REBARS = Rebars.of([], [], [], [])


@dataclass(frozen=True, slots=True)
class UnreadRebar:
    """A bar or a mesh whose centre lines could not be read."""

    id: str
    name: str
    file: str
    # It completes "Its centre line could not be read: ".
    reason: str
    # Where it may lie; None if even that is not known.
    box: Box | None
