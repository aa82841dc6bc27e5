"""Reads a schedule that is drawn as lines and text.

Coordinates here are turned so that the table's headings read along x. A rule is one of its lines.
"""

import bisect
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.model import Array
from bimcheck.model.vectors import turned

from .headings import is_header, read_heading, with_subheadings
from .layout import Layout, Rows, Text

# A line with less slope is horizontal, and likewise for vertical.
_MAX_SLOPE = 1e-3
# One column alone is a title block or a list, so a table has at least this many vertical rules.
_MIN_VERTICAL_RULES = 3
# The rest are in heights of the heading's text. Rules this close are one.
_RULE_TOLERANCE = 0.1
# The rules over and under the headings are this near to them, and the title to the upper one.
_HEADING_REACH = 6
_TITLE_REACH = 5
# Another heading of the same table lies within this of the one over the marks.
_OTHER_HEADING_REACH_X = 80
_OTHER_HEADING_REACH_Y = 4
# An empty band under the headings that is no taller than this is only a double rule.
_MAX_DOUBLE_RULE = 4


class RuledTable(NamedTuple):
    """A table that was read from lines and text."""

    title: str
    # The first row holds the headings.
    rows: Rows
    # The texts in its cells.
    texts: list[Text]


class TableFinder:
    """A layout's rules and texts, seen square to headings at one angle."""

    def __init__(self, layout: Layout, angle: float) -> None:
        self._angle = angle
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        lines = [each.points for each in layout.strokes if not each.arc and len(each.points) > 1]
        lines = lines or [np.empty((0, 2))]
        starts = np.concatenate([points[:-1] for points in lines]) @ turn
        ends = np.concatenate([points[1:] for points in lines]) @ turn
        x_min, y_min = np.minimum(starts, ends).T
        x_max, y_max = np.maximum(starts, ends).T
        width = x_max - x_min
        height = y_max - y_min
        # Each row is a rule's position, and then its two ends.
        self.horizontal = np.column_stack([y_min, x_min, x_max])[height < _MAX_SLOPE * width]
        self.vertical = np.column_stack([x_min, y_min, y_max])[width < _MAX_SLOPE * height]
        horizontal_ends = self.horizontal[:, [1, 0, 2, 0]].reshape(-1, 2, 2)
        self._horizontal_tree = shapely.STRtree(shapely.linestrings(horizontal_ends))
        self.texts = layout.texts
        self.positions = np.array([text.at for text in layout.texts]) @ turn
        self._text_tree = shapely.STRtree(shapely.points(self.positions))

    def table_at(self, heading: Text) -> RuledTable | None:
        """The table that has this heading over its marks, or None if it heads no table."""
        x, y = turned(heading.at, -self._angle)
        if not self._may_head_table(heading, x, y):
            return None
        reach = _HEADING_REACH * heading.height
        rules = _rules_crossing(self.horizontal, x, _RULE_TOLERANCE * heading.height)
        below = [rule for rule in reversed(rules) if rule < y]
        if len(below) < 2 or y - below[0] > reach:
            return None
        top = min([rule for rule in rules if rule > y] + [y + reach])
        grid = _TableGrid(self, mark_x=x, row_rules=below, text_height=heading.height)
        return grid.read(top)

    def _may_head_table(self, heading: Text, x: float, y: float) -> bool:
        """A quick test, so that a word beside every embed does not set off a scan of the layout."""
        height = heading.height
        downwards = shapely.LineString([(x, y), (x, y - _HEADING_REACH * height)])
        if not len(self._horizontal_tree.query(downwards)):
            return False
        if read_heading(heading.text).key == "mark":
            return True
        reach_x = _OTHER_HEADING_REACH_X * height
        reach_y = _OTHER_HEADING_REACH_Y * height
        beside = shapely.box(x - reach_x, y - reach_y, x + reach_x, y + reach_y)
        keys = (read_heading(self.texts[i].text).key for i in self._text_tree.query(beside))
        return any(key not in (None, "mark", "embedment") for key in keys)


class _TableGrid:
    """The rules and texts between the two sides of one table. Texts are held as indices."""

    def __init__(
        self, finder: TableFinder, mark_x: float, row_rules: list[float], text_height: float
    ) -> None:
        """`row_rules` holds the y of each rule from the one under the headings downwards."""
        self._texts = finder.texts
        self._x, self._y = finder.positions.T
        self._row_rules = row_rules
        self._text_height = text_height
        self._tolerance = tolerance = _RULE_TOLERANCE * text_height
        left, right = _rule_ends(finder.horizontal, mark_x, row_rules[0], tolerance)
        self._sides = [left, right]
        rule_x = finder.vertical[:, 0]
        is_within = (rule_x >= left - tolerance) & (rule_x <= right + tolerance)
        self._vertical = finder.vertical[is_within]
        inside = np.flatnonzero((self._x > left) & (self._x < right))
        self._reading_order = inside[np.lexsort((self._x[inside], -self._y[inside]))]
        self._depths = -self._y[self._reading_order]
        self._column_rules = self._vertical_rules(row_rules[0] + tolerance)
        self._column_count = len(self._column_rules) - 1
        self._mark_column = self._column_at(mark_x)

    def read(self, top: float) -> RuledTable | None:
        """The table whose headings reach up to `top`. None if it has only one column."""
        if len(self._column_rules) < _MIN_VERTICAL_RULES:
            return None
        heading_texts = self._texts_between(top, self._row_rules[0])
        rows, body_texts = self._rows_under(self._headings(heading_texts))
        title_texts = self._texts_between(top + _TITLE_REACH * self._text_height, top)
        return RuledTable(
            title=" ".join(self._texts[i].text for i in title_texts),
            rows=rows,
            texts=[self._texts[i] for i in (*heading_texts, *body_texts)],
        )

    def _vertical_rules(self, y: float) -> list[float]:
        rules = [*self._sides, *_rules_crossing(self._vertical, y, self._tolerance)]
        return _distinct(np.array(rules), self._tolerance)

    def _texts_between(self, upper: float, lower: float) -> list[int]:
        start, stop = np.searchsorted(self._depths, (-upper, -lower))
        return list(self._reading_order[start:stop].tolist())

    def _column_at(self, x: float) -> int:
        return bisect.bisect(self._column_rules, x) - 1

    def _headings(self, texts: Sequence[int]) -> list[str]:
        """The heading of each column. A text in a merged cell goes to every column under it."""
        headings = [""] * self._column_count
        for i in texts:
            rules = self._vertical_rules(self._y[i])
            cell = bisect.bisect(rules, self._x[i])
            for column, (left, right) in enumerate(itertools.pairwise(self._column_rules)):
                if rules[cell - 1] < (left + right) / 2 < rules[cell]:
                    headings[column] = f"{headings[column]} {self._texts[i].text}".strip()
        return headings

    def _rows_under(self, headings: list[str]) -> tuple[Rows, list[int]]:
        """The headings and the rows down to the table's end, and the texts in those rows."""
        rows = [headings]
        used = []
        for upper, lower in itertools.pairwise(self._row_rules):
            texts = self._texts_between(upper, lower)
            is_first = len(rows) == 1
            if len(self._vertical_rules((upper + lower) / 2)) < _MIN_VERTICAL_RULES:
                if is_first and not texts and upper - lower <= _MAX_DOUBLE_RULE * self._text_height:
                    continue
                break
            band = self._rows_in_band(texts)
            if is_first and texts and not band:
                # A ruled row with no mark, under the headings, holds subheadings.
                rows = with_subheadings([rows[0], self._subheadings(texts)])
            if any(map(is_header, band)):
                break
            rows += band
            used += texts
        return rows, used

    def _subheadings(self, texts: Sequence[int]) -> list[str]:
        cells = [""] * self._column_count
        for i in texts:
            cells[self._column_at(self._x[i])] += self._texts[i].text
        return cells

    def _rows_in_band(self, texts: Sequence[int]) -> Rows:
        """The rows between two rules: one for each mark, since rows need not be ruled."""
        columns = {i: self._column_at(self._x[i]) for i in texts}
        mark_levels = [self._y[i] for i in texts if columns[i] == self._mark_column]
        if not mark_levels:
            return []
        rows = [[""] * self._column_count for _ in mark_levels]
        for i, column in columns.items():
            row = rows[int(np.argmin(np.abs(np.subtract(mark_levels, self._y[i]))))]
            row[column] = f"{row[column]} {self._texts[i].text}".strip()
        return rows


def _distinct(values: Array, tolerance: float) -> list[float]:
    ordered = np.sort(values)
    return list(ordered[np.diff(ordered, prepend=-np.inf) > tolerance].tolist())


def _rules_crossing(rules: Array, at: float, tolerance: float) -> list[float]:
    """The positions, in order, of the rules that have `at` between their ends."""
    positions, starts, ends = rules.T
    return _distinct(positions[(starts <= at) & (at <= ends)], tolerance)


def _rule_ends(horizontal: Array, x: float, y: float, tolerance: float) -> tuple[float, float]:
    """The ends of the horizontal rule through a point, however many pieces it is drawn in."""
    spans: list[list[float]] = []
    for start, end in sorted(horizontal[abs(horizontal[:, 0] - y) <= tolerance, 1:].tolist()):
        if spans and start <= spans[-1][1] + tolerance:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    for start, end in spans:
        if start <= x <= end:
            return start, end
    return x, x
