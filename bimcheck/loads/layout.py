"""Sorts the cells of a load table into columns, rows of loads, and rows to pass over."""

import re
from array import array
from collections.abc import Sequence

from bimcheck.errors import InputError
from bimcheck.loads.header import Column, read_column
from bimcheck.settings.project import LoadTableSettings
from bimcheck.support import cells
from bimcheck.support.cells import Cell, Grid, Row, UnsplitRows, text_of, texts_of

# The label of a row of totals, or the heading of a block of them.
_TOTALS = re.compile(
    r"\W*((grand |sub[ -]?)?totals?|sums?|summation|Σ)"
    r"( (of|for|reactions?|forces?|loads?)\b.*)?\W*",
    re.I,
)


def is_number(text: str) -> bool:
    """Whether a text can be read as a number, with either decimal mark."""
    return bool(cells.possible_values(text))


def has_decimal_points(separator: str, options: LoadTableSettings) -> bool:
    """Whether a point in a table's plain numbers is their decimal mark."""
    return separator == "," and options.decimal != ","


class TableLayout:
    """The structure of one load table, before any number in it is read."""

    def __init__(self, source: str, grid: Grid, options: LoadTableSettings) -> None:
        self.source = source
        self.separator = grid.separator
        self.rows_above = grid.above
        self.header = grid.rows[0]
        body = grid.rows[1:]
        self.columns = [read_column(text_of(cell), options) for cell in self.header.cells]
        self._headings = [self.header.cells]
        if body and self._holds_units(body[0]):
            self._take_units(body[0])
            body = body[1:]
        self.load_positions = [at for at, column in enumerate(self.columns) if column.is_load]

        self.blank_rows: list[Row] = []
        self.remarks: list[Row] = []
        # Sums over the supports, with their headings.
        self.total_rows: list[Row] = []
        self.load_rows: Sequence[Row]
        # The cells of `load_rows`, as one sequence for each column.
        self.load_cells: list[Sequence[Cell]]
        # The numbers of cells that the rows of loads have, and those rows' numbers in the file.
        self.row_lengths: set[int]
        self.row_numbers: Sequence[int]
        if not self._take_plain(body, options):
            self._take_split(list(body), options)

    def _take_plain(self, body: Sequence[Row], options: LoadTableSettings) -> bool:
        """Takes a body that is all loads in plain numbers, without splitting it row by row."""
        if not (isinstance(body, UnsplitRows) and has_decimal_points(self.separator, options)):
            return False
        columns = body.by_column([column.is_numeric for column in self.columns])
        if columns is None or not self._are_all_labelled(columns):
            return False
        self.load_cells = columns
        self.load_rows = body
        self.row_lengths = {len(columns)}
        self.row_numbers = body.numbers
        return True

    def _take_split(self, body: list[Row], options: LoadTableSettings) -> None:
        """Takes any body, and sorts it row by row unless its columns show that it is all loads."""
        self.load_cells = self.by_column(body)
        self.load_rows = body
        if not (self._are_all_labelled(self.load_cells) and self._all_have_loads(body)):
            self.load_rows = self._sort_rows(body, options.fill_down)
            self.load_cells = self.by_column(self.load_rows)
        self.row_lengths = {len(row.cells) for row in self.load_rows}
        self.row_numbers = [row.number for row in self.load_rows]

    @property
    def text_cells(self) -> list[Sequence[Cell]]:
        """The columns of `load_cells` that were not read as plain numbers already."""
        return [column for column in self.load_cells if not isinstance(column, array)]

    def error(
        self, problem: str, cure: str, row: Row | None = None, column: Column | None = None
    ) -> InputError:
        """An error that points at a row, by default the header, and perhaps at a column."""
        place = f"row {(row or self.header).number}"
        if column:
            place += f", column '{column.title}'"
        return InputError(self.source, problem, cure, place)

    def position_of(self, name: str) -> int | None:
        """The position of the column that has a standard name; None if there is none."""
        return next((at for at, column in enumerate(self.columns) if column.name == name), None)

    def padded(self, row: Row) -> Sequence[Cell]:
        """A row's cells, with blanks for the columns that it does not reach."""
        missing = len(self.columns) - len(row.cells)
        return [*row.cells, *[""] * missing]

    def by_column(self, rows: Sequence[Row]) -> list[Sequence[Cell]]:
        """The cells of some rows, as one sequence for each column."""
        width = len(self.columns)
        if not rows:
            return [()] * width
        cells_in_order: list[Cell] = []
        for row in rows:
            cells_in_order += row.cells if len(row.cells) == width else self.padded(row)[:width]
        return [cells_in_order[at::width] for at in range(width)]

    def is_remark(self, row: Row) -> bool:
        """Whether a row is a comment or a repeated header."""
        return _starts_comment(row.cells[0]) or row.cells in self._headings

    def text_at(self, row: Row, position: int | None) -> str:
        """The text of one cell; "" if there is no such column, or the row does not reach it."""
        if position is None or position >= len(row.cells):
            return ""
        return text_of(row.cells[position])

    def _key_position(self) -> int | None:
        """The column that says what a row is for."""
        position = self.position_of("embedment")
        return self.position_of("X") if position is None else position

    def _are_all_labelled(self, columns: list[Sequence[Cell]]) -> bool:
        """Whether whole columns show that every row has a key, and is no total and no remark."""
        key_at = self._key_position()
        if key_at is None or not self.load_positions:
            return False
        keys = texts_of(list(set(columns[key_at])))
        if "" in keys or any(map(_TOTALS.fullmatch, keys)):
            return False
        # A remark shows in its first cell.
        firsts = set(columns[0])
        is_headed = any(heading[0] in firsts for heading in self._headings)
        return not (is_headed or any(map(_starts_comment, firsts)))

    def _all_have_loads(self, body: list[Row]) -> bool:
        is_filled = any(all(texts_of(self.load_cells[at])) for at in self.load_positions)
        return is_filled or all(map(self._has_load, body))

    def _sort_rows(self, body: list[Row], fill_down: bool) -> list[Row]:
        """The rows of loads. The others are added to their lists.

        A block of totals runs from its label to the next header, or row that has a key.
        """
        load_rows = []
        key_at = self._key_position()
        in_totals = False
        for row in body:
            if self.is_remark(row):
                self.remarks.append(row)
                in_totals = in_totals and row.cells not in self._headings
                continue
            if key := self.text_at(row, key_at):
                in_totals = bool(_TOTALS.fullmatch(key))
            elif not (in_totals or fill_down):
                # With fill_down, "Total" beside a blank key is a case of the embedment above.
                in_totals = bool(_TOTALS.fullmatch(next(filter(None, map(text_of, row.cells)), "")))
            if in_totals:
                self.total_rows.append(row)
            elif self._has_load(row):
                load_rows.append(row)
            else:
                self.blank_rows.append(row)
        return load_rows

    def _holds_units(self, row: Row) -> bool:
        has_unit = False
        for column, cell in zip(self.columns, row.cells, strict=False):
            text = _without_brackets(cell)
            if column.is_numeric and is_number(text):
                return False
            has_unit = has_unit or column.accepts_unit(text)
        return has_unit

    def _take_units(self, row: Row) -> None:
        """Gives the columns the units in a second row of the header."""
        self._headings.append(row.cells)
        units = map(_without_brackets, self.padded(row))
        self.columns = [
            column._replace(unit=column.unit or unit, unit_again=unit or column.unit_again)
            for column, unit in zip(self.columns, units, strict=False)
        ]

    def _has_load(self, row: Row) -> bool:
        if any(text_of(row.cells[at]) for at in self.load_positions if at < len(row.cells)):
            return True
        # Cells beyond the header may be loads that have slipped sideways.
        return any(map(text_of, row.cells[len(self.columns) :]))


def _starts_comment(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("# ")


def _without_brackets(cell: Cell) -> str:
    return text_of(cell).strip("()[]{}").strip()
