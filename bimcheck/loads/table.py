"""Reads a load table into arrays."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads.cases import SUSTAINED, TOTAL, N
from bimcheck.loads.header import (
    COORDINATES,
    GLOBAL,
    SLOTS,
    Column,
    as_unit,
    has_load_unit,
    is_header,
    is_load_unit,
    read_column,
)
from bimcheck.model import Array
from bimcheck.settings.project import LoadTableSettings
from bimcheck.support import cells
from bimcheck.support.cells import Cell, Grid, Row, text_of
from bimcheck.units import unit_size

FILL_DOWN = "or set fill_down = true under [load_table] if a blank means the same as above."
_EXAMPLE = "embedment,case,N (kip),Vx (kip),Vy (kip),Mx (kip-in),My (kip-in),T (kip-in)"
# In N or N-mm; anything larger is a slip, and would overflow.
_LARGEST = 1e18
_WITH_UNIT = re.compile(r"[-+−]?[\d.,]+\s*(.+)")
_SPLIT_NUMBER = re.compile(r"(^|,) *[-+]?\d+,\d+(\.\d+)? *(,|$)")


@dataclass(frozen=True, eq=False)
class LoadTable:
    """One entry a row. `values` is indexed by row, part and component."""

    source: str
    rows: list[int]
    keys: list[str]
    cases: list[str]
    values: Array
    is_global: bool = False
    # Where each row acts, for tables that match by coordinates.
    places: Array | None = None
    # Counted from 1; 0 where the row is a load on the whole embedment.
    anchors: list[int] | None = None
    # The number and key of each row that was passed over because it holds no load.
    blank: tuple[tuple[int, str], ...] = ()
    warnings: tuple[str, ...] = ()


def read_tables(path: Path, options: LoadTableSettings) -> list[LoadTable]:
    grids = cells.every_grid(path, lambda titles: is_header(titles, options), options.sheet)
    if not any(grid.rows for grid in grids):
        raise InputError(
            path,
            "no header row with an 'embedment' column and a load was found",
            f"Start the table with a row like {_EXAMPLE}, or map its columns under "
            "[load_table.columns].",
        )
    first, *others = [
        _Reader(f"{path} [{grid.sheet}]" if grid.sheet else str(path), grid, options).table()
        for grid in grids
        if grid.rows
    ]
    # A slip in one sheet's header would otherwise lose its loads without a word.
    unread = tuple(
        f"{path}: the sheet '{grid.sheet}' has numbers but no load table header; it was not read."
        for grid in grids
        if not grid.rows and any(_is_figure(text_of(c)) for row in grid.above for c in row.cells)
    )
    return [replace(first, warnings=unread), *others]


def _is_figure(text: str) -> bool:
    with_unit = _WITH_UNIT.fullmatch(text)
    return bool(cells.source_files(text) or (with_unit and is_load_unit(with_unit[1])))


class _Reader:
    def __init__(self, source: str, grid: Grid, options: LoadTableSettings) -> None:
        self.source, self.grid, self.options = source, grid, options
        self.header, *rows = grid.rows
        titles = [text_of(cell) for cell in self.header.cells]
        self.columns = [read_column(title, options) for title in titles]
        self.headings = [self.header.cells]
        if rows and self._holds_units(rows[0]):
            self.headings.append(rows[0].cells)
            units = [as_unit(text_of(cell)) for cell in self._padded(rows.pop(0))]
            self.columns = [
                c._replace(unit=c.unit or unit, unit_again=unit or c.unit_again)
                for c, unit in zip(self.columns, units, strict=False)
            ]
        self.slots = [i for i, column in enumerate(self.columns) if column.name in SLOTS]
        self.rows: list[Row] = []
        self.blank: list[Row] = []
        for row in rows:
            if not self._is_remark(row):
                (self.rows if self._has_load(row) else self.blank).append(row)

    def error(
        self, problem: str, cure: str, row: Row | None = None, column: Column | None = None
    ) -> InputError:
        place = f"row {(row or self.header).number}" + (
            f", column '{column.title}'" if column else ""
        )
        return InputError(self.source, problem, cure, place)

    def _padded(self, row: Row) -> Sequence[Cell]:
        return [*row.cells, *[""] * (len(self.columns) - len(row.cells))]

    def _holds_units(self, row: Row) -> bool:
        pairs = [
            (c, as_unit(text_of(cell)))
            for c, cell in zip(self.columns, row.cells, strict=False)
            if c.is_numeric
        ]
        return any(unit_size(text, c.dimension) for c, text in pairs) and not any(
            cells.source_files(t) for _, t in pairs
        )

    def _is_remark(self, row: Row) -> bool:
        """A comment or a repeated header."""
        first = row.cells[0]
        return (isinstance(first, str) and first.startswith("# ")) or row.cells in self.headings

    def _has_load(self, row: Row) -> bool:
        if any(text_of(row.cells[i]) for i in self.slots if i < len(row.cells)):
            return True
        # Cells beyond the header may be loads that have slipped sideways.
        return any(map(text_of, row.cells[len(self.columns) :]))

    def _check_rows(self) -> None:
        """Refuses the damage that would lose a row, or move a number into the next column."""
        width, separator = len(self.columns), self.grid.separator
        named = [i for i, c in enumerate(self.columns) if c.name in ("embedment", "case")]
        for row in self.grid.above:
            texts = [text_of(cell) for cell in self._padded(row)]
            if (
                self.slots
                and not self._is_remark(row)
                and all(texts[i] for i in named)
                and all(cells.source_files(texts[i]) for i in self.slots)
                and len(named) + len(self.slots) > 2
            ):
                raise self.error("a load stands above the header", "Move it below.", row)
        for row in self.blank if self.slots else ():
            texts = list(filter(None, map(text_of, row.cells)))
            pieces = re.split(r"[,;\t|]", ",".join(texts))
            if len(pieces) >= width > len(texts) and any(map(cells.source_files, pieces[1:])):
                raise self.error(
                    "this row uses another separator, or is quoted whole",
                    "Save the table again as CSV.",
                    row,
                )
        for row in (self.header, *self.rows, *self.blank) if separator else ():
            # Only a quoted cell can hold a line break.
            if "\n" in (text := "".join(map(str, row.cells))):
                lines = text.split("\n")
                if any(line.count(separator) >= max(self.slots, default=1) for line in lines[1:]):
                    raise self.error(
                        "a quotation mark is not closed, and takes in the rows below it",
                        "Close or remove it.",
                        row,
                    )
        filled = max((i for i, c in enumerate(self.columns) if c.is_numeric), default=0) + 1
        # Blank cells to spare are harmless if every row has them.
        even = len(self.rows) > 1 and len({len(row.cells) for row in self.rows}) == 1
        for row in self.rows:
            if len(row.cells) != width and (
                any(map(text_of, row.cells[width:]))
                or (separator and len(row.cells) < filled)
                or (
                    separator == ","
                    and len(row.cells) > width
                    and not even
                    and _SPLIT_NUMBER.search(",".join(map(str, row.cells)))
                )
            ):
                raise self.error(
                    f"the row has {len(row.cells)} cells but the header has {width}",
                    "Give every column a cell, and put quotes round a value with the "
                    "separator in it.",
                    row,
                )

    def _by_column(self, rows: list[Row]) -> list[Sequence[Cell]]:
        width = len(self.columns)
        padded = (
            row.cells if len(row.cells) == width else self._padded(row)[:width] for row in rows
        )
        return list(zip(*padded, strict=True)) or [()] * width

    def _check_columns(self, data: list[Sequence[Cell]]) -> None:
        known = [(c.name, c.part) for c in self.columns if c.name not in ("", "ignore")]
        for column, values, more in zip(
            self.columns, data, self._by_column(self.blank), strict=True
        ):
            if known.count((column.name, column.part)) > 1:
                raise self.error(
                    f"two columns give {column.name}",
                    "Remove one, or list it in ignore under [load_table].",
                    column=column,
                )
            if column.part != TOTAL and (column.name, TOTAL) not in known:
                raise self.error(
                    f"this is a part of {column.name}, but no column gives the whole",
                    f"Add a column {column.name} with the whole load, this part included.",
                    column=column,
                )
            if not column.name:
                texts = set(map(text_of, (*values, *more))).difference(cells.NOTHING)
                if texts and (
                    has_load_unit(column) or sum(map(_is_figure, texts)) * 2 >= len(texts)
                ):
                    raise self.error(
                        "this column holds numbers but is not understood",
                        "Rename it to one of N, Vx, Vy, V, Mx, My, T or Fx, Fy, Fz, Mx, My, "
                        "Mz; or in the project "
                        "file map it under [load_table.columns] or list it in ignore under "
                        "[load_table].",
                        column=column,
                    )
        names = {name for name, _ in known}
        local = names & {"N", "V", "Vx", "Vy", "T"}
        if local and names & GLOBAL.keys():
            raise self.error(
                f"local columns ({', '.join(sorted(local))}) are mixed with global ones "
                f"({', '.join(sorted(names & GLOBAL.keys()))})",
                "Use N, Vx, Vy, Mx, My, T or Fx, Fy, Fz, Mx, My, Mz.",
            )
        unitless = [c for c in self.columns if c.name in COORDINATES and not c.unit]
        if (
            "embedment" in names
            and unitless
            and not any(c.name in SLOTS and c.dimension == "force" for c in self.columns)
        ):
            raise self.error(
                "this column could hold forces or coordinates",
                "Map it to a force under [load_table.columns], or put a length unit in its title.",
                column=unitless[0],
            )
        if not names & SLOTS.keys():
            raise self.error("no column holds a load", f"Use a header like {_EXAMPLE}.")

    def _numbers(
        self, column: Column, values: Sequence[Cell], others: list[Sequence[Cell]], quick: bool
    ) -> Array:
        unit = column.unit or getattr(self.options, column.dimension)
        size = unit_size(unit, column.dimension) if unit else None
        if size is None:
            example = {"force": "kip", "moment": "kip-in", "length": "ft"}[column.dimension]
            raise self.error(
                f"'{unit}' is not a unit of {column.dimension}" if unit else "the unit is missing",
                f"Write '{column.name} ({example})', or set {column.dimension} = "
                f'"{example}" under [load_table] in the project file.',
                column=column,
            )
        if unit_size(column.unit_again, column.dimension) not in (None, size):
            raise self.error(
                f"the unit is given as both '{unit}' and '{column.unit_again}'",
                "Remove the wrong one.",
                column=column,
            )
        if column.name in COORDINATES and all(c.name != "embedment" for c in self.columns):
            for row, cell in zip(self.rows, values, strict=True):
                if not text_of(cell):
                    raise self.error("the coordinate is missing", "Fill it in.", row, column)
        numbers = self._plain(values) if quick else None
        if numbers is None:
            marks = cache(
                lambda: (
                    cells.decimal_marks(values) or cells.decimal_marks(c for o in others for c in o)
                )
            )
            known: dict[Cell, float] = {}
            for row, cell in zip(self.rows, values, strict=True):
                try:
                    if cell not in known:
                        known[cell] = cells.number(
                            cell, self.grid.separator, marks, self.options.decimal
                        )
                except ValueError as error:
                    problem, _, cure = str(error).rpartition(". ")
                    raise self.error(problem, cure, row, column) from None
            numbers = np.array([known[cell] for cell in values], dtype=float)
        if len(numbers) and np.abs(numbers).max() > _LARGEST / size:
            at = int(np.abs(numbers).argmax())
            raise self.error(
                f"'{values[at]}' is impossibly large", "Correct it.", self.rows[at], column
            )
        return numbers * size * column.sign

    def _plain(self, values: Sequence[Cell]) -> Array | None:
        """The quick way, for a comma file whose cells are all simple numbers."""
        try:
            numbers = np.array([float(value) for value in values])
        except ValueError:
            return None
        return numbers if np.isfinite(numbers).all() else None

    def table(self) -> LoadTable:
        self._check_rows()
        data = self._by_column(self.rows)
        self._check_columns(data)
        numeric = [
            (c, values) for c, values in zip(self.columns, data, strict=True) if c.is_numeric
        ]
        # A comma in any column may change what a point means in the others.
        quick = (
            self.grid.separator == ","
            and self.options.decimal != ","
            and not any(re.search("[,_]", "".join(map(str, values))) for _, values in numeric)
        )
        numbers = {
            (c.name, c.part): self._numbers(c, values, [v for _, v in numeric], quick)
            for c, values in numeric
        }
        texts = {
            c.name: [text_of(cell) for cell in values]
            for c, values in zip(self.columns, data, strict=True)
            if not c.is_numeric
        }
        for name in texts.keys() & {"embedment", "case"} if self.options.fill_down else ():
            texts[name] = cells.filled_down(texts[name])

        values = np.zeros((len(self.rows), 3, 7))
        for (name, part), column in sorted(numbers.items(), key=lambda item: item[0][1]):
            if name in SLOTS:
                # Within a part that is given, a component that is not counts in full.
                values[:, slice(None) if part == TOTAL else [part], SLOTS[name]] = column[:, None]
        values[:, [part for part in (1, 2) if all(p != part for _, p in numbers)]] = np.nan
        places = None
        if "embedment" not in texts:
            places = np.column_stack(
                [numbers[name, TOTAL] for name in COORDINATES if (name, TOTAL) in numbers]
            )
        elif "" in texts["embedment"]:
            raise self.error(
                "the row names no embedment",
                f"Give its mark or id, {FILL_DOWN}",
                self.rows[texts["embedment"].index("")],
            )
        rows = [row.number for row in self.rows]
        cases = [
            case or f"row {row}"
            for case, row in zip(texts.get("case", [""] * len(rows)), rows, strict=True)
        ]
        return LoadTable(
            self.source,
            rows,
            texts.get("embedment", [""] * len(rows)),
            cases,
            -values if self.options.reactions else values,
            any(name in GLOBAL for name, _ in numbers),
            places,
            self._anchors(texts.get("anchor"), values),
            tuple(
                (row.number, text_of(self._padded(row)[at]))
                for at, column in enumerate(self.columns)
                if column.name == "embedment"
                for row in self.blank
            ),
        )

    def _anchors(self, texts: list[str] | None, values: Array) -> list[int] | None:
        if texts is None:
            return None
        for row, text, load in zip(self.rows, texts, values, strict=True):
            if text and not (text.isdecimal() and int(text) > 0):
                raise self.error(
                    f"'{text}' is not an anchor's number",
                    "Use the numbers in the report's plan, from 1.",
                    row,
                )
            if text and load[TOTAL, N + 1 :].any():
                raise self.error(
                    "a single anchor takes only N, Vx and Vy",
                    "Clear the other cells of this row.",
                    row,
                )
            if text and np.nan_to_num(load[SUSTAINED]).any():
                raise self.error(
                    "the force on a single anchor cannot have a sustained part",
                    "Give this case as a load on the whole embedment.",
                    row,
                )
        return [int(text or 0) for text in texts]
