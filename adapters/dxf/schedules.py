"""Schedules: table entities, grids of lines and text, and CSV or XLSX files."""

import bisect
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads.cells import read_grids, text_of
from bimcheck.model import Array
from bimcheck.model.vectors import turned
from bimcheck.units import plain

from . import phrases
from .facts import ANCHOR_FACTS, Statement, heading, tagged
from .items import Sheet, Text

Rows = list[list[str]]
_OF_CONCRETE = re.compile(
    r"SLAB|FOOTING|FTG|FOUNDATION|\bMAT\b|RAFT|PIER|PEDESTAL|\bPAD|WALL|\bCAP|FLOOR"
)
_OF_EMBEDS = re.compile(r"EMBED|ANCHOR|BOLT|STUD|PLATE")


@dataclass
class Schedules:
    """Rows by mark, in upper case."""

    metric: bool
    embeds: dict[str, list[Statement]] = field(default_factory=dict)
    concrete: dict[str, list[Statement]] = field(default_factory=dict)
    # The marks in concrete schedules that belong to piers and pedestals.
    pedestals: set[str] = field(default_factory=set)
    texts: set[Text] = field(default_factory=set)

    def add(self, title: str, rows: Rows, where: str) -> None:
        """The first row holds the headings."""
        column, title = _mark_column(rows[0]), title.upper()
        for row in rows[1:] if column is not None else ():
            cells = {name: cell for name, cell in zip(rows[0], row, strict=False) if cell}
            if not (mark := cells.pop(rows[0][column or 0], "").upper()):
                continue
            row_of = tagged(cells, self.metric, f"row {mark} of {where}")
            facts = dict(row_of.facts)
            if facts.keys() & ANCHOR_FACTS - {"count"} or _OF_EMBEDS.search(title):
                self.embeds.setdefault(mark, []).append(row_of)
            if not _OF_EMBEDS.search(title) and (
                _OF_CONCRETE.search(title)
                or (
                    "thickness" in facts
                    and not facts.keys() & ANCHOR_FACTS
                    and not re.search("BEAM|COL|LINTEL", title)
                )
            ):
                self._add_concrete(mark, title, cells, row_of)

    def _add_concrete(self, mark: str, title: str, cells: dict[str, str], row: Statement) -> None:
        facts = {
            k: v
            for k, v in row.facts.items()
            if k in ("thickness", "height", "fc", "lambda_", "level")
        }
        if phrases.PEDESTAL.search(title) and not re.search("FOOTING|FOUNDATION|CAP", title):
            self.pedestals.add(mark)
        elif "height" in facts and "WALL" not in title:
            facts.setdefault("thickness", facts["height"])
        if mark not in self.pedestals:
            facts.pop("height", None)
        for name, cell in cells.items():
            if "SIZE" in name.upper() and len(found := phrases.sizes(cell, self.metric)) == 3:
                facts.setdefault("thickness", found[2])
        self.concrete.setdefault(mark, []).append(Statement(facts, row.where))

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
        self.texts = sheet.texts
        self.places = np.array([text.at for text in sheet.texts]) @ turn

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

    def table(self, header: Text) -> tuple[str, Rows, list[Text]] | None:
        """The title, rows and texts of the table that has this heading over its marks."""
        (x, y), height = turned(header.at, -self.angle), header.height
        tolerance = 0.1 * height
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
