"""Refuses a load table whose layout would lose a load, or read it as another."""

import re
from collections.abc import Sequence

from bimcheck.loads.cases import TOTAL
from bimcheck.loads.header import (
    COORDINATES,
    EXAMPLE_HEADER,
    GLOBAL_COMPONENTS,
    LOCAL_COMPONENTS,
    Column,
    has_load_unit,
    is_load_unit,
)
from bimcheck.loads.layout import TableLayout, is_number
from bimcheck.support import cells
from bimcheck.support.cells import Cell, Row, text_of

# With fewer cells to go by, a row above the header could as well be a title or a job number.
_MIN_CELLS_OF_LOAD_ROW = 3
# A column that is not understood is refused if at least this share of its values are figures.
_MIN_SHARE_OF_FIGURES = 0.5

_NUMBER_WITH_UNIT = re.compile(r"[-+−]?[\d.,]+\s*(.+)")
# Two cells that could be one number with a comma in it.
_SPLIT_NUMBER = re.compile(r"(^|,) *[-+]?\d+,\d+(\.\d+)? *(,|$)")


def is_figure(text: str) -> bool:
    """Whether a text is a number, bare or with a unit of load."""
    if is_number(text):
        return True
    with_unit = _NUMBER_WITH_UNIT.fullmatch(text)
    return with_unit is not None and is_load_unit(with_unit[1])


def check_rows(layout: TableLayout) -> None:
    """Refuses the damage that would lose a row, or move a number into the next column."""
    if layout.load_positions:
        _refuse_loads_above_header(layout)
        _refuse_other_separators(layout)
    if layout.separator:
        _refuse_open_quotes(layout)
    _refuse_shifted_cells(layout)


def check_columns(layout: TableLayout, load_cells: list[Sequence[Cell]]) -> None:
    """Refuses columns that clash or are not understood. `load_cells` holds each column's cells."""
    blank_cells = layout.by_column(layout.blank_rows)
    for at, column in enumerate(layout.columns):
        if column.name in ("step", "case type"):
            # Programs spread a step over several columns.
            continue
        if column.name:
            _refuse_clashing_column(layout, column)
        elif not column.is_ignored:
            _refuse_unknown_numbers(layout, column, [*load_cells[at], *blank_cells[at]])
    _refuse_mixed_axes(layout)
    _refuse_ambiguous_coordinates(layout)
    if not layout.load_positions:
        raise layout.error("no column holds a load", f"Use a header like {EXAMPLE_HEADER}.")


def _refuse_loads_above_header(layout: TableLayout) -> None:
    name_positions = [
        at for at, column in enumerate(layout.columns) if column.name in ("embedment", "case")
    ]
    if len(name_positions) + len(layout.load_positions) < _MIN_CELLS_OF_LOAD_ROW:
        return
    for row in layout.rows_above:
        if _reads_as_load(layout, row, name_positions):
            raise layout.error("a load stands above the header", "Move it below.", row)


def _reads_as_load(layout: TableLayout, row: Row, name_positions: list[int]) -> bool:
    texts = [text_of(cell) for cell in layout.padded(row)]
    has_names = all(texts[at] for at in name_positions)
    has_numbers = all(is_number(texts[at]) for at in layout.load_positions)
    return has_names and has_numbers and not layout.is_remark(row)


def _refuse_other_separators(layout: TableLayout) -> None:
    """Refuses a row that seems to hold no load only because it was not split into cells."""
    for row in layout.blank_rows:
        texts = list(filter(None, map(text_of, row.cells)))
        pieces = re.split(r"[,;\t|]", ",".join(texts))
        if len(pieces) >= len(layout.columns) > len(texts) and any(map(is_number, pieces[1:])):
            raise layout.error(
                "this row uses another separator, or is quoted whole",
                "Save the table again as CSV.",
                row,
            )


def _refuse_open_quotes(layout: TableLayout) -> None:
    """Refuses a line break in a cell where what follows it has enough separators to be a row."""
    min_separators = max(layout.load_positions, default=1)
    load_rows = layout.load_rows
    fit_columns = max(layout.row_lengths, default=0) <= len(layout.columns)
    if fit_columns and not any("\n" in cells.joined(column) for column in layout.text_cells):
        load_rows = []
    for row in (layout.header, *load_rows, *layout.blank_rows):
        text = cells.joined(row.cells)
        if "\n" not in text:
            continue
        if any(line.count(layout.separator) >= min_separators for line in text.split("\n")[1:]):
            raise layout.error(
                "a quotation mark is not closed, and takes in the rows below it",
                "Close or remove it.",
                row,
            )


def _refuse_shifted_cells(layout: TableLayout) -> None:
    width = len(layout.columns)
    rows = layout.load_rows
    if layout.row_lengths == {width}:
        return
    rows_are_even = len(rows) > 1 and len(layout.row_lengths) == 1
    for row in rows:
        if len(row.cells) != width and _may_be_shifted(layout, row, rows_are_even):
            raise layout.error(
                f"the row has {len(row.cells)} cells but the header has {width}",
                "Give every column a cell, and put quotes round a value with the separator in it.",
                row,
            )


def _may_be_shifted(layout: TableLayout, row: Row, rows_are_even: bool) -> bool:
    """Whether a row that is longer or shorter than the header may have numbers out of place."""
    width = len(layout.columns)
    if len(row.cells) < width:
        # In a workbook, a short row only ends in empty cells.
        missing = layout.columns[len(row.cells) :]
        return bool(layout.separator) and any(column.is_numeric for column in missing)
    if any(map(text_of, row.cells[width:])):
        return True
    # Blank cells to spare are harmless if every row has them.
    if rows_are_even or layout.separator != ",":
        return False
    return bool(_SPLIT_NUMBER.search(",".join(map(str, row.cells))))


def _refuse_clashing_column(layout: TableLayout, column: Column) -> None:
    parts = [other.part for other in layout.columns if other.name == column.name]
    if parts.count(column.part) > 1:
        raise layout.error(
            f"two columns give {column.name}",
            "Remove one, or list it in ignore under [load_table].",
            column=column,
        )
    if TOTAL not in parts:
        raise layout.error(
            f"this is a part of {column.name}, but no column gives the whole",
            f"Add a column {column.name} with the whole load, this part included.",
            column=column,
        )


def _refuse_unknown_numbers(layout: TableLayout, column: Column, values: list[Cell]) -> None:
    texts = set(cells.texts_of(values)).difference(cells.ZERO_TEXTS)
    if not texts:
        return
    if has_load_unit(column) or sum(map(is_figure, texts)) >= _MIN_SHARE_OF_FIGURES * len(texts):
        raise layout.error(
            "this column holds numbers but is not understood",
            "Rename it to one of N, Vx, Vy, V, Mx, My, T or Fx, Fy, Fz, Mx, My, Mz; or in the "
            "project file map it under [load_table.columns] or list it in ignore under "
            "[load_table].",
            column=column,
        )


def _refuse_mixed_axes(layout: TableLayout) -> None:
    names = {column.name for column in layout.columns}
    local_names = sorted(names & LOCAL_COMPONENTS)
    global_names = sorted(names & GLOBAL_COMPONENTS.keys())
    if local_names and global_names:
        raise layout.error(
            f"local columns ({', '.join(local_names)}) are mixed with global ones "
            f"({', '.join(global_names)})",
            "Use N, Vx, Vy, Mx, My, T or Fx, Fy, Fz, Mx, My, Mz.",
        )


def _refuse_ambiguous_coordinates(layout: TableLayout) -> None:
    """In a table that names its embedments and has no forces, X, Y and Z may be the forces."""
    has_forces = any(column.is_load and column.dimension == "force" for column in layout.columns)
    if has_forces or layout.position_of("embedment") is None:
        return
    for column in layout.columns:
        if column.name in COORDINATES and not column.unit:
            raise layout.error(
                "this column could hold forces or coordinates",
                "Map it to a force under [load_table.columns], or put a length unit in its title.",
                column=column,
            )
