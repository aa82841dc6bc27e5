"""Reads a load table into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads import cells
from bimcheck.loads.cases import TOTAL
from bimcheck.loads.cells import Cell, Grid, Row, text_of
from bimcheck.loads.header import (
    COORDINATES,
    GLOBAL,
    SLOTS,
    Column,
    as_unit,
    is_header,
    read_column,
)
from bimcheck.model import Array
from bimcheck.settings.project import LoadTable
from bimcheck.units import unit_size

_EXAMPLE = "embedment,case,N (kip),Vx (kip),Vy (kip),Mx (kip-in),My (kip-in),T (kip-in)"
# In N or N-mm; anything larger is a slip, and would overflow.
_LARGEST = 1e18


@dataclass(frozen=True, eq=False)
class Table:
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


def read_tables(path: Path, options: LoadTable) -> list[Table]:
    grids = cells.read_grids(path, lambda titles: is_header(titles, options), options.sheet)
    if not grids:
        raise InputError(
            path,
            "no header row with an 'embedment' column and a load was found",
            f"Start the table with a row like {_EXAMPLE}, or map its columns under "
            "[load_table.columns].",
        )
    return [
        _Reader(f"{path} [{grid.sheet}]" if grid.sheet else str(path), grid, options).table()
        for grid in grids
    ]


class _Reader:
    def __init__(self, source: str, grid: Grid, options: LoadTable) -> None:
        self.source, self.grid, self.options = source, grid, options
        self.header, *rows = grid.rows
        titles = [text_of(cell) for cell in self.header.cells]
        self.columns = [read_column(title, options) for title in titles]
        if rows and self._holds_units(rows[0]):
            units = [as_unit(text_of(cell)) for cell in self._padded(rows.pop(0))]
            self.columns = [
                c._replace(unit=c.unit or unit)
                for c, unit in zip(self.columns, units, strict=False)
            ]
        self.rows = [row for row in rows if not self._is_remark(row, titles)]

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
            cells.readings(t) for _, t in pairs
        )

    def _is_remark(self, row: Row, titles: list[str]) -> bool:
        """A comment, a repeated header, or a row whose loads are all left blank."""
        first = row.cells[0]
        if isinstance(first, str) and (
            first.startswith("# ")
            or (first == titles[0] and list(row.cells) == list(self.header.cells))
        ):
            return True
        loads = (
            cell
            for c, cell in zip(self.columns, row.cells, strict=False)
            if c.name in SLOTS or not c.name
        )
        if (
            len(row.cells) == 1
            and isinstance(first, str)
            and sum(map(first.count, ",;\t")) >= len(titles) - 1
        ):
            raise self.error(
                "this row uses another separator, or is quoted whole",
                "Save the table again as CSV.",
                row,
            )
        return not any(map(text_of, loads)) and len(row.cells) <= len(self.columns)

    def _check_columns(self, data: list[Sequence[Cell]]) -> None:
        known = [(c.name, c.part) for c in self.columns if c.name not in ("", "ignore")]
        for column, values in zip(self.columns, data, strict=True):
            if known.count((column.name, column.part)) > 1:
                raise self.error(
                    f"two columns give {column.name}",
                    "Remove one, or list it in ignore under [load_table].",
                    column=column,
                )
            if not column.name:
                texts = {text for text in map(text_of, values) if text}
                if sum(bool(cells.readings(text)) for text in texts) * 2 >= len(texts) > 0:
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
        if not names & SLOTS.keys():
            raise self.error("no column holds a load", f"Use a header like {_EXAMPLE}.")

    def _numbers(
        self, column: Column, values: Sequence[Cell], others: list[Sequence[Cell]]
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
        numbers = self._plain(values)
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
        return numbers * size

    def _plain(self, values: Sequence[Cell]) -> Array | None:
        """The quick way, for a comma file whose cells are all simple numbers."""
        if (
            self.grid.separator != ","
            or self.options.decimal == ","
            or any("_" in str(v) for v in values)
        ):
            return None
        try:
            numbers = np.array([float(value) for value in values])
        except ValueError:
            return None
        return numbers if np.isfinite(numbers).all() else None

    def table(self) -> Table:
        width = len(self.columns)
        filled = (
            max((i for i, column in enumerate(self.columns) if column.is_numeric), default=0) + 1
        )
        for row in self.rows:
            if len(row.cells) != width and (
                any(map(text_of, row.cells[width:]))
                or (self.grid.separator and len(row.cells) < filled)
            ):
                raise self.error(
                    f"the row has {len(row.cells)} cells but the header has {width}",
                    "Give every column a cell, and put quotes round a value with the "
                    "separator in it.",
                    row,
                )
        padded = (
            row.cells if len(row.cells) == width else self._padded(row)[:width] for row in self.rows
        )
        data: list[Sequence[Cell]] = list(zip(*padded, strict=True)) or [()] * width
        self._check_columns(data)
        numeric = [
            (c, values) for c, values in zip(self.columns, data, strict=True) if c.is_numeric
        ]
        numbers = {
            (c.name, c.part): self._numbers(c, values, [v for _, v in numeric])
            for c, values in numeric
        }
        texts = {
            c.name: [text_of(cell) for cell in values]
            for c, values in zip(self.columns, data, strict=True)
            if not c.is_numeric
        }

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
                "Give its mark or id.",
                self.rows[texts["embedment"].index("")],
            )
        rows = [row.number for row in self.rows]
        cases = [
            case or f"row {row}"
            for case, row in zip(texts.get("case", [""] * len(rows)), rows, strict=True)
        ]
        return Table(
            self.source,
            rows,
            texts.get("embedment", [""] * len(rows)),
            cases,
            -values if self.options.reactions else values,
            any(name in GLOBAL for name, _ in numbers),
            places,
            self._anchors(texts.get("anchor"), values),
        )

    def _anchors(self, texts: list[str] | None, values: Array) -> list[int] | None:
        if texts is None:
            return None
        for row, text, load in zip(self.rows, texts, values[:, TOTAL], strict=True):
            if text and not (text.isdecimal() and int(text) > 0):
                raise self.error(
                    f"'{text}' is not an anchor's number",
                    "Use the numbers in the report's plan, from 1.",
                    row,
                )
            if text and load[3:].any():
                raise self.error(
                    "a single anchor takes only N, Vx and Vy",
                    "Clear the other cells of this row.",
                    row,
                )
        return [int(text or 0) for text in texts]
