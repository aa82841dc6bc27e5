"""Tables as people save them: CSV, TSV or XLSX, with numbers written any usual way."""

import csv
import io
import math
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, count, repeat
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast, overload

import numpy as np

from bimcheck.errors import InputError
from bimcheck.support.decoding import END_OF_FILE_PADDING, decode, read_bytes
from bimcheck.support.workbooks import read_worksheets

if TYPE_CHECKING:
    from _csv import Reader

Cell = str | float
IsHeader = Callable[[Sequence[str]], bool]

# What people write for zero.
ZERO_TEXTS = ("", "-", "–", "—")

_SEPARATORS = ",;\t|"
# The first bytes of an .xls or encrypted workbook, and of an .xlsx.
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"
# A title block may come before the header. These say how far down the header is looked for:
# in rows that are not empty, and in lines of any kind.
_MAX_HEADER_ROW = 50
_MAX_HEADER_LINE = 100
# In characters. No header is longer, and the csv module refuses a very long field.
_MAX_HEADER_LENGTH = 10_000

_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ \xa0\u2009\u202f'’](?=\d{3}(?!\d))")
# Accountants write (12) or 12- for -12.
_ACCOUNTING_NEGATIVE = re.compile(r"^\((.*)\)$|^([\d.,]+)-$")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# By thousands mark: digits in groups of three, or of two in the Indian way.
_GROUPED_DIGITS = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}((\{mark}\d{{2}})*|(\{mark}\d{{3}})*)\{mark}\d{{3}}")
    for mark in ".,"
}
# By decimal mark.
_THOUSANDS_MARK = {".": ",", ",": "."}


class Row(NamedTuple):
    """A row of a table, with its line or row number in the file, counted from 1."""

    number: int
    cells: Sequence[Cell]


class UnsplitRows(Sequence[Row]):
    """The rows of a text without quotation marks, which are split into cells only when read."""

    def __init__(self, numbers: Sequence[int], lines: Sequence[str], separator: str) -> None:
        self.numbers = numbers
        self._lines = lines
        self._separator = separator

    @classmethod
    def of(cls, text: str, separator: str) -> "UnsplitRows | None":
        """The rows that are not empty; None unless each line is one row that can be split."""
        if '"' in text:
            return None
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if max(map(len, lines)) > _MAX_HEADER_LENGTH:
            return None
        is_filled = [line[:1].isalnum() or line.replace(separator, "").strip() for line in lines]
        return cls(list(compress(count(1), is_filled)), list(compress(lines, is_filled)), separator)

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self.numbers, _split(self._lines, self._separator))

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> "UnsplitRows": ...

    def __getitem__(self, index: int | slice) -> "Row | UnsplitRows":
        if isinstance(index, slice):
            return UnsplitRows(self.numbers[index], self._lines[index], self._separator)
        return Row(self.numbers[index], next(_split([self._lines[index]], self._separator)))

    def by_column(self, is_number: Sequence[bool]) -> list[Sequence[Cell]] | None:
        """The cells of each column, with an `array` of floats for those that are to hold numbers.

        None unless every row has just these columns, and every such cell is a plain number.
        """
        if not self._lines:
            return None
        fields = np.dtype([("", float if flag else object) for flag in is_number])
        try:
            table = np.loadtxt(
                self._lines, dtype=fields, comments=None, delimiter=self._separator, ndmin=1
            )
        except ValueError:
            return None
        columns: list[Sequence[Cell]] = []
        for name, flag in zip(fields.names or (), is_number, strict=True):
            if not flag:
                columns.append(list(map(str.lstrip, table[name].tolist(), repeat(" "))))
            elif np.isfinite(table[name]).all():
                columns.append(array("d", table[name].tobytes()))
            else:
                return None
        return columns


def _split(lines: Iterable[str], separator: str) -> "Reader":
    """The cells of each row, without the spaces that lead them."""
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


class Grid(NamedTuple):
    """A table's rows that are not empty, from the header on. `separator` is "" for a workbook."""

    rows: Sequence[Row]
    separator: str
    sheet: str = ""
    # The rows before the header.
    above: Sequence[Row] = ()


def text_of(cell: Cell) -> str:
    """A cell as text, without the spaces round it."""
    if isinstance(cell, str):
        return cell.strip()
    return f"{cell:.15g}"


def texts_of(cells: Sequence[Cell]) -> list[str]:
    """`text_of` for a whole column."""
    try:
        return list(map(str.strip, cast("Sequence[str]", cells)))
    except TypeError:
        return list(map(text_of, cells))


def joined(cells: Sequence[Cell]) -> str:
    """Some cells as one text, in which to search for a character."""
    try:
        return "".join(cast("Sequence[str]", cells))
    except TypeError:
        return "".join(map(str, cells))


def filled_down(texts: Iterable[str]) -> list[str]:
    """A column in which each blank repeats the text above it."""
    filled = []
    above = ""
    for text in texts:
        above = text or above
        filled.append(above)
    return filled


def is_workbook(data: bytes) -> bool:
    """Whether a file's bytes are those of an Excel workbook, old or new."""
    return data.startswith((_ZIP_SIGNATURE, _OLD_EXCEL_SIGNATURE))


def read_grids(path: Path, is_header: IsHeader, sheet: str | None = None) -> list[Grid]:
    """The table in a text file, or in each sheet of a workbook that has the header looked for."""
    return [grid for grid in every_grid(path, is_header, sheet) if grid.rows]


def every_grid(path: Path, is_header: IsHeader, sheet: str | None = None) -> list[Grid]:
    """Every table in a file. One that lacks the header has all its rows in `above`."""
    return [
        grid._replace(rows=list(grid.rows), above=list(grid.above))
        for grid in unsplit_grids(path, is_header, sheet)
    ]


def unsplit_grids(path: Path, is_header: IsHeader, sheet: str | None = None) -> list[Grid]:
    """As `every_grid`, but with `UnsplitRows` where the file allows it."""
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(
            path, "an old or password-protected Excel file", "Save it as .xlsx or .csv."
        )
    if data.startswith(_ZIP_SIGNATURE):
        grids = _workbook_grids(path, data, sheet, is_header)
    else:
        grids = [_text_grid(path, decode(data), is_header)]
    return [_split_at_header(grid, is_header) for grid in grids]


def _split_at_header(grid: Grid, is_header: IsHeader) -> Grid:
    for index, row in enumerate(grid.rows[:_MAX_HEADER_ROW]):
        if is_header([text_of(cell) for cell in row.cells]):
            return grid._replace(rows=grid.rows[index:], above=grid.rows[:index])
    return grid._replace(rows=[], above=grid.rows)


def _header_width(lines: Sequence[str], separator: str, is_header: IsHeader) -> int:
    """The number of columns in the header when split at a separator; 0 if none is found."""
    for line in lines:
        cells = next(_split([line[:_MAX_HEADER_LENGTH]], separator), [])
        if is_header([cell.strip() for cell in cells]):
            return len(cells)
    return 0


def _text_grid(path: Path, text: str, is_header: IsHeader) -> Grid:
    """The rows of a text file, split at the separator that gives the widest header."""
    text = text.rstrip(END_OF_FILE_PADDING)
    # Splitting off the first lines spares splitting a long file twice.
    *first_lines, _ = f"{text}\n".split("\n", _MAX_HEADER_LINE)
    lines = "\n".join(first_lines).splitlines()[:_MAX_HEADER_LINE]
    try:
        separator = max(_SEPARATORS, key=lambda each: _header_width(lines, each, is_header))
        if unsplit := UnsplitRows.of(text, separator):
            return Grid(rows=unsplit, separator=separator)
        reader = _split(io.StringIO(text, newline=None), separator)
        rows = [Row(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(
            path, f"not a readable table ({error})", "Save it as CSV or XLSX."
        ) from None
    return Grid(rows=rows, separator=separator)


def _workbook_grids(path: Path, data: bytes, wanted: str | None, is_header: IsHeader) -> list[Grid]:
    def is_header_row(cells: Sequence[Cell]) -> bool:
        return is_header([text_of(cell) for cell in cells])

    grids = []
    for worksheet in read_worksheets(path, data, wanted, is_header_row):
        numbered = enumerate(worksheet.rows, 1)
        rows = [Row(number, cells) for number, cells in numbered if any(map(text_of, cells))]
        grids.append(Grid(rows=rows, separator="", sheet=worksheet.title))
    return grids


def _normalised(text: str) -> str:
    """A number's text with a plain leading minus, and no spaces between its thousands."""
    text = text.strip().replace("−", "-").replace("–", "-")
    text = _THOUSANDS_SPACE.sub("", text)
    return _ACCOUNTING_NEGATIVE.sub(r"-\1\2", text)


def _value_with_mark(text: str, decimal_mark: str) -> float | None:
    """A text's value under one decimal mark; None if it is not a number under that mark."""
    thousands_mark = _THOUSANDS_MARK[decimal_mark]
    digits, has_fraction, fraction = text.partition(decimal_mark)
    if thousands_mark in digits:
        if not _GROUPED_DIGITS[thousands_mark].fullmatch(digits):
            return None
        digits = digits.replace(thousands_mark, "")
    if has_fraction:
        digits = f"{digits}.{fraction}"
    if _PLAIN_NUMBER.fullmatch(digits) and math.isfinite(float(digits)):
        return float(digits)
    return None


def possible_values(text: str) -> dict[str, float]:
    """A text's value under each decimal mark that makes it a number; empty if neither does."""
    text = _normalised(text)
    values = {mark: _value_with_mark(text, mark) for mark in ".,"}
    return {mark: value for mark, value in values.items() if value is not None}


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    marks: set[str] = set()
    for text in texts:
        values = possible_values(text)
        if len(values) == 1:
            marks.update(values)
    return marks


def _implied_mark(cell: str, separator: str, column_marks: set[str]) -> str | None:
    """The decimal mark of a cell such as `1,234`; None if the evidence is lacking or conflicts."""
    marks = set(column_marks)
    # Only these two separators say anything of the decimal mark.
    if separator == ",":
        marks.add(".")
    elif separator == ";" and "," in cell:
        marks.add(",")
    if len(marks) == 1:
        return marks.pop()
    return None


def number(cell: Cell, separator: str, marks: Callable[[], set[str]], stated: str | None) -> float:
    """A cell's value, which is zero for a blank. Raises ValueError.

    `marks` gives the decimal marks that its column uses. `stated` is the project's, if it has one.
    """
    if not isinstance(cell, str):
        return cell
    if cell.strip() in ZERO_TEXTS:
        return 0.0
    values = possible_values(cell)
    if not values:
        raise ValueError(
            f"'{cell}' is not a number. Write a plain number; the unit goes in the header."
        )
    if stated:
        if stated not in values:
            raise ValueError(
                f"'{cell}' does not use the decimal mark '{stated}'. "
                "Correct it, or change decimal under [load_table] in the project file."
            )
        return values[stated]
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    if mark := _implied_mark(cell, separator, marks()):
        return values[mark]
    raise ValueError(
        f"'{cell}' could be {min(values.values()):g} or {max(values.values()):g}. "
        "Remove the thousands mark, "
        'or set decimal = "." or "," under [load_table] in the project file.'
    )
