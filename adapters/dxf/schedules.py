"""Schedules: table entities, grids of lines and text, and CSV or XLSX files."""

import bisect
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from bimcheck.errors import InputError
from bimcheck.model import Array
from bimcheck.model.vectors import turned
from bimcheck.model.words import mark_key
from bimcheck.support.cells import read_grids, text_of
from bimcheck.units import plain

from . import phrases
from .facts import ANCHOR_FACTS, Pairs, Statement, heading, tagged
from .items import Sheet, Text

Rows = list[list[str]]
_OF_CONCRETE = re.compile(
    r"SLAB|FOOTING|FTG|FOUNDATION|\bMAT\b|RAFT|PIER|PEDESTAL|\bPAD|WALL|\bCAP|FLOOR"
)
_OF_EMBEDS = re.compile(r"EMBED|ANCHOR|BOLT|STUD|PLATE")


class ByMark:
    """Rows of schedules by their mark, however that is hyphenated."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, list[Statement]]] = {}

    def add(self, mark: str, row: Statement) -> None:
        self._found.setdefault(mark_key(mark), (mark, []))[1].append(row)

    def __contains__(self, mark: str) -> bool:
        return mark_key(mark) in self._found

    def rows(self, mark: str) -> list[Statement]:
        return self._found.get(mark_key(mark), (mark, []))[1]

    def items(self) -> Iterable[tuple[str, list[Statement]]]:
        return self._found.values()


@dataclass
class Schedules:
    """All that the drawing's schedules say."""

    metric: bool
    embeds: ByMark = field(default_factory=ByMark)
    concrete: ByMark = field(default_factory=ByMark)
    # The marks in concrete schedules that belong to piers and pedestals.
    pedestals: ByMark = field(default_factory=ByMark)
    texts: set[Text] = field(default_factory=set)

    def add(self, title: str, rows: Rows, where: str) -> None:
        """The first row holds the headings."""
        column, title = _mark_column(rows[0]), title.upper()
        if column is None:
            return
        of_embeds = _OF_EMBEDS.search(title)
        for row in rows[1:]:
            # Pairs, as two columns may have one heading.
            cells = list(zip(rows[0], row, strict=False))
            if column >= len(cells) or not (mark := cells.pop(column)[1].upper()):
                continue
            said = tagged(tuple(cells), self.metric, f"row {mark} of {where}")
            anchors = said.facts.keys() & ANCHOR_FACTS
            if anchors - {"count"} or of_embeds:
                self.embeds.add(mark, said)
            framing = re.search("BEAM|COL|LINTEL", title)
            slab_like = "thickness" in said.facts and not anchors and not framing
            if not of_embeds and (_OF_CONCRETE.search(title) or slab_like):
                self._add_concrete(mark, title, tuple(cells), said)

    def _add_concrete(self, mark: str, title: str, cells: Pairs, row: Statement) -> None:
        facts = {
            k: v
            for k, v in row.facts.items()
            if k in ("thickness", "height", "fc", "lambda_", "level")
        }
        if phrases.PEDESTAL.search(title) and not re.search("FOOTING|FOUNDATION|CAP", title):
            self.pedestals.add(mark, row)
        elif "height" in facts and "WALL" not in title:
            facts.setdefault("thickness", facts["height"])
        if mark not in self.pedestals:
            facts.pop("height", None)
        for name, cell in cells:
            if "SIZE" in name.upper() and len(found := phrases.sizes(cell, self.metric)) == 3:
                facts.setdefault("thickness", found[2])
        self.concrete.add(mark, Statement(facts, row.where))

    def add_file(self, path: Path, required: bool) -> None:
        grids = read_grids(path, _is_header)
        if required and not grids:
            raise InputError(path, "no schedule was found in it", "Head its column of marks MARK.")
        for grid in grids:
            rows = [
                [plain(text_of(cell)).replace("ø", "Ø") for cell in row.cells] for row in grid.rows
            ]
            if grid.separator == ";":
                rows = [[re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in row] for row in rows]
            self.add(f"{path.stem} {grid.sheet}", rows, path.name)

    def add_sheet(self, sheet: Sheet) -> None:
        for source, rows in sheet.tables:
            if (
                start := next((i for i, row in enumerate(rows) if _is_header(row)), None)
            ) is not None:
                title = " ".join(itertools.chain(*rows[:start]))
                self.add(
                    title, _with_subheadings(rows[start:]), f"the table with handle {source.handle}"
                )
        rulings: dict[float, _Ruling] = {}
        for text in sheet.texts:
            if text not in self.texts and not text.tag and _heads_marks(text.text):
                angle = round(text.angle, 6)
                if angle not in rulings:
                    rulings[angle] = _Ruling(sheet, angle)
                if table := rulings[angle].table(text):
                    title, rows, used = table
                    self.texts.update(used)
                    self.add(title, rows, f"the schedule with handle {text.source.handle}")


def _heads_marks(text: str) -> bool:
    return len(text) < 30 and (heading(text)[0] == "mark" or text.upper() in ("TYPE", "EMBED"))


def _mark_column(cells: Sequence[str]) -> int | None:
    named = [i for i, cell in enumerate(cells) if heading(cell)[0] == "mark"]
    return next(iter(named), 0 if cells and _heads_marks(cells[0]) else None)


def _is_header(cells: Sequence[str]) -> bool:
    return _mark_column(cells) is not None and sum(map(bool, cells)) > 1


def _with_subheadings(rows: Rows) -> Rows:
    """Joins a second row of headings to the first, whose cells may span several columns."""
    if len(rows) < 2 or rows[1][_mark_column(rows[0]) or 0]:
        return rows
    spanning = [next(filter(None, rows[0][i::-1]), "") for i in range(len(rows[0]))]
    return [[f"{a} {b}".strip() for a, b in zip(spanning, rows[1], strict=False)], *rows[2:]]


def _distinct(values: Array, tolerance: float) -> list[float]:
    ordered = np.sort(values)
    return list(ordered[np.diff(ordered, prepend=-np.inf) > tolerance].tolist())


class _Ruling:
    """The sheet's level and upright lines, and its texts, seen square to a heading."""

    def __init__(self, sheet: Sheet, angle: float) -> None:
        self.angle = angle
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        straight = [s.points for s in sheet.strokes if not s.arc and len(s.points) > 1]
        starts, ends = (
            np.concatenate([points[part] for points in straight] or [np.empty((0, 2))]) @ turn
            for part in (slice(-1), slice(1, None))
        )
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        size = high - low
        # Each row is a line's place across, and its two ends along.
        self.level = np.column_stack([low[:, 1], low[:, 0], high[:, 0]])[
            size[:, 1] < 1e-3 * size[:, 0]
        ]
        self.upright = np.column_stack([low[:, 0], low[:, 1], high[:, 1]])[
            size[:, 0] < 1e-3 * size[:, 1]
        ]
        ruled = self.level[:, [1, 0, 2, 0]].reshape(-1, 2, 2)
        self._rules = shapely.STRtree(shapely.linestrings(ruled))
        self.texts = sheet.texts
        self.places = np.array([text.at for text in sheet.texts]) @ turn
        self._words = shapely.STRtree(shapely.points(self.places))

    @staticmethod
    def _crossing(lines: Array, at: float, tolerance: float) -> list[float]:
        return _distinct(lines[(lines[:, 1] <= at) & (at <= lines[:, 2]), 0], tolerance)

    def _span(self, y: float, x: float, tolerance: float) -> tuple[float, float]:
        """The ends of the level line through a point, however many pieces it is in."""
        spans: list[list[float]] = []
        for start, end in sorted(self.level[abs(self.level[:, 0] - y) <= tolerance, 1:].tolist()):
            if spans and start <= spans[-1][1] + tolerance:
                spans[-1][1] = max(spans[-1][1], end)
            else:
                spans.append([start, end])
        return next(((a, b) for a, b in spans if a <= x <= b), (x, x))

    def _has_other_heading(self, x: float, y: float, height: float) -> bool:
        level_with = shapely.box(x - 80 * height, y - 4 * height, x + 80 * height, y + 4 * height)
        keys = (heading(self.texts[i].text)[0] for i in self._words.query(level_with))
        return any(key not in (None, "mark", "embedment") for key in keys)

    def table(self, header: Text) -> tuple[str, Rows, list[Text]] | None:
        """The title, rows and texts of the table that has this heading over its marks."""
        (x, y), height = turned(header.at, -self.angle), header.height
        tolerance = 0.1 * height
        # What follows scans the whole sheet, which a word beside every embed must not set off.
        below_it = self._rules.query(shapely.LineString([(x, y), (x, y - 6 * height)]))
        surely = heading(header.text)[0] == "mark"
        if not len(below_it) or not (surely or self._has_other_heading(x, y, height)):
            return None
        levels = self._crossing(self.level, x, tolerance)
        under = [level for level in reversed(levels) if level < y]
        if len(under) < 2 or y - under[0] > 6 * height:
            return None
        top = min([level for level in levels if level > y] + [y + 6 * height])
        left, right = self._span(under[0], x, tolerance)
        upright = self.upright[
            (self.upright[:, 0] >= left - tolerance) & (self.upright[:, 0] <= right + tolerance)
        ]
        inside = np.flatnonzero((self.places[:, 0] > left) & (self.places[:, 0] < right))
        inside = inside[np.lexsort((self.places[inside, 0], -self.places[inside, 1]))]
        depths = -self.places[inside, 1]

        def walls(at: float) -> list[float]:
            return _distinct(
                np.array([left, right, *self._crossing(upright, at, tolerance)]), tolerance
            )

        def between(upper: float, lower: float) -> list[int]:
            return list(inside[slice(*np.searchsorted(depths, (-upper, -lower)))].tolist())

        columns, used = walls(under[0] + tolerance), between(top, under[0])
        if len(columns) < 3:
            return None
        headings = [""] * (len(columns) - 1)
        for i in used:
            own = walls(self.places[i, 1])
            cell = bisect.bisect(own, self.places[i, 0])
            for column, (a, b) in enumerate(itertools.pairwise(columns)):
                if own[cell - 1] < (a + b) / 2 < own[cell]:
                    headings[column] = f"{headings[column]} {self.texts[i].text}".strip()
        rows, title = [headings], between(top + 5 * height, top)
        marks = bisect.bisect(columns, x) - 1
        for upper, lower in itertools.pairwise(under):
            found = between(upper, lower)
            if len(walls((upper + lower) / 2)) < 3:
                if found or upper - lower > 4 * height or len(rows) > 1:
                    break
                continue
            band = self._rows(found, columns, marks)
            if found and not band and len(rows) == 1:
                # A ruled row with no mark, under the headings, holds subheadings.
                below = [""] * len(headings)
                for i in found:
                    below[bisect.bisect(columns, self.places[i, 0]) - 1] += self.texts[i].text
                rows = _with_subheadings([rows[0], below])
            if any(_is_header(row) for row in band):
                break
            rows += band
            used += found
        return " ".join(self.texts[i].text for i in title), rows, [self.texts[i] for i in used]

    def _rows(self, found: list[int], columns: list[float], marks: int) -> Rows:
        """The rows between two rules: one, or one for each mark where the rows are not ruled."""
        cells = {i: bisect.bisect(columns, self.places[i, 0]) - 1 for i in found}
        levels = [self.places[i, 1] for i in found if cells[i] == marks]
        rows = [[""] * (len(columns) - 1) for _ in levels]
        for i in found if levels else ():
            row = rows[int(np.argmin(np.abs(np.subtract(levels, self.places[i, 1]))))]
            row[cells[i]] = f"{row[cells[i]]} {self.texts[i].text}".strip()
        return rows


def files_beside(path: Path) -> Iterator[Path]:
    for each in sorted(path.parent.glob("*")):
        if re.fullmatch(r"(?!~\$|\.).*schedule.*\.(csv|tsv|xlsx)", each.name, re.I):
            yield each
