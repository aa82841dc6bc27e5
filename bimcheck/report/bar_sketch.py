"""The modelled bars as a picture shows them, in few numbers. bars.js reads them.

The centre lines are projected, rounded to about a pixel and rid of the points that would not show.
Bars behind one another become one line.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bimcheck.model import Array
from bimcheck.model.rebars import Rebars
from bimcheck.model.types import Indices
from bimcheck.results.bar_groups import BarGroup

# How a bar stands, from the most to the least prominent. bars.js has a style for each.
CLASHES, COUNTS, REJECTED, OTHER = range(4)
# A sheet lists the groups from A to Z, and its pictures letter the same ones.
MAX_LISTED_GROUPS = 26
# By dimensions and standing: no more bars are added to a picture that has this many points. It
# keeps a sheet's bars to a few kilobytes, and never leaves out one that counts or clashes.
_MAX_POINTS = {2: (np.inf, np.inf, 300, 200), 3: (np.inf, np.inf, 500, 500)}
# In steps. Along a bend, a point is kept about this often.
_CHORD = 4
# The place of the letters in a row.
_LETTERS = 2


class View(NamedTuple):
    """What one picture shows of the site's frame, in mm."""

    # Its rows are the directions to the right, upwards and along the line of sight.
    axes: Array
    origin: tuple[float, float, float]
    # Along those, the corners of what may be seen. Weighed bars show at any distance from the eye.
    low: tuple[float, float, float]
    high: tuple[float, float, float]
    # Coordinates are rounded to this.
    step: float
    # With 3, points keep their place along the line of sight.
    dimensions: int = 2


# Bars look alike in a picture if they have the same points, as bytes, and the same diameter.
_Look = tuple[bytes, float]


def _standing_of(role: str, counts: bool) -> int:
    """How a bar that was weighed stands."""
    if role == "clash":
        return CLASHES
    return COUNTS if counts else REJECTED


class BarSketch:
    """The bars of one embedment, with what became of each."""

    def __init__(self, bars: Rebars, groups: Sequence[BarGroup]) -> None:
        self._bars = bars
        self._standings = [OTHER] * len(bars)
        self._keys: dict[int, list[str]] = {}
        for place, (key, kind, members) in enumerate(groups):
            standing = _standing_of(kind.role, kind.counts)
            for bar in members:
                # The groups come most prominent first.
                if self._standings[bar] == OTHER:
                    self._standings[bar] = standing
                if place < MAX_LISTED_GROUPS:
                    self._keys.setdefault(bar, []).append(key)
        self._diameters = bars.diameters.round(1).tolist()
        standings = np.array(self._standings)
        # The site's origin is amid the anchors.
        gaps = np.maximum(bars.boxes[:, :3], -bars.boxes[:, 3:]).clip(min=0)
        self._order = np.lexsort((np.square(gaps).sum(axis=1).round(), standings))
        self._is_weighed = standings != OTHER

    def seen_in(self, view: View) -> list[Any]:
        """The step, a row for each line, and the moves in steps from each point to the next.

        A row holds the standing, the diameter, the letters and the number of points.
        """
        # All in steps, by axis of the view, and by point or by bar.
        axes = view.axes / view.step
        placed = np.rint(axes @ self._bars.points.T - (axes @ view.origin)[:, None])
        low = np.minimum.reduceat(placed, self._bars.starts[:-1], axis=1)
        high = np.maximum.reduceat(placed, self._bars.starts[:-1], axis=1)
        reaches = (low.T * view.step <= view.high) & (high.T * view.step >= view.low)
        shows = reaches[:, 0] & reaches[:, 1] & (reaches[:, 2] | self._is_weighed)

        kept = view.dimensions
        points, starts = _simplified(placed[:kept], self._bars.starts, low[:kept], high[:kept])
        lines = self._lines(self._order[shows[self._order]].tolist(), points, starts)
        chosen = np.frombuffer(b"".join([content for content, _ in lines]), dtype=np.intp)
        moves = chosen.copy()
        moves[kept:] -= chosen[:-kept]
        return [view.step, list(lines.values()), moves.tolist()]

    def _lines(self, bars: list[int], points: Indices, starts: list[int]) -> dict[_Look, list[Any]]:
        """The row of each distinct line of some bars, as far as there is room for them."""
        content = points.tobytes()
        dimensions = points.shape[1]
        width = dimensions * points.itemsize
        rows: dict[_Look, list[Any]] = {}
        count = 0
        for bar in bars:
            start, end = starts[bar], starts[bar + 1]
            diameter = self._diameters[bar]
            look = (content[width * start : width * end], diameter)
            if look not in rows:
                standing = self._standings[bar]
                if count >= _MAX_POINTS[dimensions][standing]:
                    break
                rows[look] = [standing, diameter, "", end - start]
                count += end - start
            if bar in self._keys:
                row = rows[look]
                row[_LETTERS] = "".join(sorted({*row[_LETTERS], *self._keys[bar]}))
        return rows


def _simplified(
    places: Array, starts: Indices, low: Array, high: Array
) -> tuple[Indices, list[int]]:
    """Some polylines with fewer points, by point and axis; and their starts.

    `places` is by axis and point, in whole steps, and `low` and `high` bound each line. The ends of
    each line, and of each long straight, stay.
    """
    firsts, lasts = starts[:-1], starts[1:] - 1
    counts = starts[1:] - firsts
    lengths = np.abs(places[:, 1:] - places[:, :-1]).sum(axis=0)
    # Each line is measured from its own start, so that like lines keep like points.
    travelled = np.zeros(places.shape[1])
    lengths.cumsum(out=travelled[1:])
    chords = np.floor((travelled - travelled[firsts].repeat(counts)) / _CHORD)
    # Seen edge on, a bar of any shape is one stroke across or up the picture.
    is_stroke = (low != high).sum(axis=0) <= 1
    is_kept = ~is_stroke.repeat(counts)
    is_kept[1:-1] &= (chords[1:-1] != chords[:-2]) | (lengths[1:] >= _CHORD)
    is_kept[firsts] = is_kept[lasts] = True
    kept = is_kept.nonzero()[0]
    points = places.take(kept, axis=1)
    new_starts = kept.searchsorted(starts)
    strokes = new_starts[:-1][is_stroke]
    points[:, strokes] = low[:, is_stroke]
    points[:, strokes + 1] = high[:, is_stroke]
    return points.T.astype(np.intp, order="C"), new_starts.tolist()
