"""Reads the loads and coordinates of a load table, in N and mm."""

import itertools
from array import array
from collections.abc import Sequence
from functools import cache

import numpy as np

from bimcheck.loads.header import COORDINATES, Column
from bimcheck.loads.layout import TableLayout, has_decimal_points
from bimcheck.model import Array
from bimcheck.settings.project import LoadTableSettings
from bimcheck.support import cells
from bimcheck.support.cells import Cell, text_of
from bimcheck.units import unit_size

# In N or N-mm. Anything larger is a slip, and would overflow.
_MAX_MAGNITUDE = 1e18
_EXAMPLE_UNITS = {"force": "kip", "moment": "kip-in", "length": "ft"}


class NumericColumns:
    """Reads a table's numeric columns together, since one may show the decimal mark of another."""

    def __init__(
        self, layout: TableLayout, load_cells: list[Sequence[Cell]], options: LoadTableSettings
    ) -> None:
        self._layout = layout
        self._options = options
        self._cells = {
            column: values
            for column, values in zip(layout.columns, load_cells, strict=True)
            if column.is_numeric
        }
        # float() can be trusted in a comma file, unless a comma in some cell changes what a point
        # means in the others. It would also let underscores pass.
        texts = (cells.joined(each) for each in self._cells.values() if not isinstance(each, array))
        self._can_use_float = has_decimal_points(layout.separator, options) and not any(
            "," in text or "_" in text for text in texts
        )

    def read(self) -> dict[Column, Array]:
        """Each numeric column's values, one for each row that holds a load."""
        return {column: self._read_column(column) for column in self._cells}

    def _read_column(self, column: Column) -> Array:
        size = self._unit_size(column)
        if column.name in COORDINATES and self._layout.position_of("embedment") is None:
            self._refuse_missing_coordinates(column)
        numbers = self._plain_numbers(column)
        if numbers is None:
            numbers = self._parsed_numbers(column)
        if len(numbers) and np.abs(numbers).max() > _MAX_MAGNITUDE / size:
            row = self._layout.load_rows[int(np.abs(numbers).argmax())]
            problem = f"'{row.cells[self._layout.columns.index(column)]}' is impossibly large"
            raise self._layout.error(problem, "Correct it.", row, column)
        return numbers * size * column.sign

    def _unit_size(self, column: Column) -> float:
        """The size of the column's own unit, or else of the project's for that dimension."""
        dimension = column.dimension
        unit = column.unit or getattr(self._options, dimension)
        example = _EXAMPLE_UNITS[dimension]
        cure = (
            f"Write '{column.name} ({example})', or set {dimension} = \"{example}\" under "
            "[load_table] in the project file."
        )
        if not unit:
            raise self._layout.error("the unit is missing", cure, column=column)
        size = unit_size(unit, dimension)
        if size is None:
            raise self._layout.error(f"'{unit}' is not a unit of {dimension}", cure, column=column)
        if unit_size(column.unit_again, dimension) not in (None, size):
            raise self._layout.error(
                f"the unit is given as both '{unit}' and '{column.unit_again}'",
                "Remove the wrong one.",
                column=column,
            )
        return size

    def _refuse_missing_coordinates(self, column: Column) -> None:
        for row, cell in zip(self._layout.load_rows, self._cells[column], strict=True):
            if not text_of(cell):
                raise self._layout.error("the coordinate is missing", "Fill it in.", row, column)

    def _plain_numbers(self, column: Column) -> Array | None:
        """The quick way, for a column of simple numbers; None if it needs more care."""
        if not self._can_use_float:
            return None
        if isinstance(self._cells[column], array):
            return np.asarray(self._cells[column])
        try:
            numbers = np.fromiter(map(float, self._cells[column]), dtype=float)
        except ValueError:
            return None
        if not np.isfinite(numbers).all():
            return None
        return numbers

    def _parsed_numbers(self, column: Column) -> Array:
        """The careful way, which allows for blanks, separators of thousands and decimal commas."""
        values = self._cells[column]

        @cache
        def decimal_marks() -> set[str]:
            all_cells = itertools.chain.from_iterable(self._cells.values())
            return cells.decimal_marks(values) or cells.decimal_marks(all_cells)

        separator = self._layout.separator
        parsed: dict[Cell, float] = {}
        for row, cell in zip(self._layout.load_rows, values, strict=True):
            if cell in parsed:
                continue
            try:
                parsed[cell] = cells.number(cell, separator, decimal_marks, self._options.decimal)
            except ValueError as error:
                problem, _, cure = str(error).rpartition(". ")
                raise self._layout.error(problem, cure, row, column) from None
        return np.array([parsed[cell] for cell in values], dtype=float)
