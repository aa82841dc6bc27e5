"""Tables as people save them: CSV, TSV or XLSX, with numbers written any usual way."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from bimcheck.errors import InputError
from bimcheck.support.decoding import decode, read_bytes

Cell = str | float
_SEPARATORS = ",;\t|"
_DEEPEST_HEADER = 50
_LARGEST_WORKBOOK = 2**30
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
# What people write for zero.
NOTHING = ("", "-", "–", "—")


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]


class Grid(NamedTuple):
    """The rows that are not empty, from the header on. `separator` is "" for a workbook."""

    rows: list[Row]
    separator: str
    sheet: str = ""
    # The rows before the header.
    above: Sequence[Row] = ()


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def filled_down(texts: Iterable[str]) -> list[str]:
    above = ""
    return [above := text or above for text in texts]


def read_grids(
    path: Path, is_header: Callable[[Sequence[str]], bool], sheet: str | None = None
) -> list[Grid]:
    """The table in a text file, or in each sheet of a workbook that has the header looked for."""
    return [grid for grid in every_grid(path, is_header, sheet) if grid.rows]


def every_grid(
    path: Path, is_header: Callable[[Sequence[str]], bool], sheet: str | None = None
) -> list[Grid]:
    """Also the sheets that lack the header; all their rows are `above`."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            path, "an old or password-protected Excel file", "Save it as .xlsx or .csv."
        )
    grids = (
        _sheets(path, data, sheet, is_header)
        if data.startswith(b"PK\x03\x04")
        else _readings(path, decode(data), is_header)
    )
    found = []
    for grid in grids:
        starts = (
            i
            for i, row in enumerate(grid.rows[:_DEEPEST_HEADER])
            if is_header([text_of(c) for c in row.cells])
        )
        start = next(starts, len(grid.rows))
        found.append(grid._replace(rows=grid.rows[start:], above=grid.rows[:start]))
    return found


def _readings(path: Path, text: str, is_header: Callable[[Sequence[str]], bool]) -> list[Grid]:
    text = text.rstrip("\x1a\0")
    lines = text.splitlines()[: _DEEPEST_HEADER * 2]

    def width(separator: str) -> int:
        rows = (
            next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
            for line in lines
        )
        return next((len(row) for row in rows if is_header([cell.strip() for cell in row])), 0)

    try:
        separator = max(_SEPARATORS, key=width)
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True
        )
        rows = [Row(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(
            path, f"not a readable table ({error})", "Save it as CSV or XLSX."
        ) from None
    return [Grid(rows, separator)]


def _sheets(
    path: Path, data: bytes, wanted: str | None, is_header: Callable[[Sequence[str]], bool]
) -> list[Grid]:
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_WORKBOOK:
            raise InputError(
                path, "the workbook unpacks to more than 1 GB", "Save the table alone as CSV."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=flag)
                for flag in (True, False)
            )
            grids = []
            for sheet, source in zip(values.worksheets, formulas.worksheets, strict=True):
                if wanted is None or sheet.title.lower() == wanted.lower():
                    for each in (sheet, source):
                        each.reset_dimensions()
                    both = zip(
                        sheet.iter_rows(values_only=True),
                        source.iter_rows(values_only=True),
                        strict=True,
                    )
                    # A formula that was never calculated is shown as it is, so that it is refused.
                    table = [
                        [_cell(v if v is not None else f) for v, f in zip(*pair, strict=True)]
                        for pair in both
                    ]
                    # In read-only mode openpyxl does not tell which cells are merged.
                    _fill_merged(table, archive.read(vars(sheet)["_worksheet_path"]), is_header)
                    rows = [Row(n, cells) for n, cells in enumerate(table, 1)]
                    grids.append(
                        Grid([row for row in rows if any(map(text_of, row.cells))], "", sheet.title)
                    )
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            path, f"not a readable workbook ({error})", "Save it again as .xlsx or .csv."
        ) from None
    if not grids:
        raise InputError(
            path,
            f"there is no sheet '{wanted}'",
            f"Its sheets are: {', '.join(values.sheetnames)}.",
        )
    return grids


def _fill_merged(
    table: list[list[Cell]], xml: bytes, is_header: Callable[[Sequence[str]], bool]
) -> None:
    """A cell under the header that is merged down several rows belongs to each."""
    from openpyxl.utils import column_index_from_string

    headers = (
        n
        for n, row in enumerate(table[: 4 * _DEEPEST_HEADER], 1)
        if is_header(list(map(text_of, row)))
    )
    header = next(headers, 0)
    for letters, top, bottom in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        first, *others = table[int(top) - 1 : int(bottom)] or [[]]
        if column < len(first) and int(top) > header:
            for row in others:
                row += [""] * (column + 1 - len(row))
                row[column] = first[column]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


_SPACING = re.compile(r"(?<=\d)[ \xa0\u2009\u202f'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}((\{mark}\d{{2}})*|(\{mark}\d{{3}})*)\{mark}\d{{3}}")
    for mark in ".,"
}
_OTHER = {".": ",", ",": "."}


def _bare(text: str) -> str:
    text = _SPACING.sub("", text.strip().replace("−", "-").replace("–", "-"))
    return re.sub(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", text)


def _with_decimal(text: str, mark: str) -> float | None:
    whole, _, fraction = text.partition(mark)
    if _OTHER[mark] in whole:
        if not _GROUPED[_OTHER[mark]].fullmatch(whole):
            return None
        whole = whole.replace(_OTHER[mark], "")
    text = f"{whole}.{fraction}" if mark in text else whole
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


def source_files(text: str) -> dict[str, float]:
    """What a text is worth under each decimal mark that it can be read with."""
    text = _bare(text)
    found = {mark: _with_decimal(text, mark) for mark in ".,"}
    return {mark: value for mark, value in found.items() if value is not None}


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    return {next(iter(found)) for found in map(source_files, texts) if len(found) == 1}


def number(cell: Cell, separator: str, marks: Callable[[], set[str]], stated: str | None) -> float:
    """A cell's value; blank is zero. `marks` gives those its column uses. Raises ValueError."""
    if not isinstance(cell, str):
        return cell
    if cell.strip() in NOTHING:
        return 0.0
    found = source_files(cell)
    if stated and found:
        if stated not in found:
            raise ValueError(
                f"'{cell}' does not use the decimal mark '{stated}'. "
                "Correct it, or change decimal under [load_table] in the project file."
            )
        return found[stated]
    if not found:
        raise ValueError(
            f"'{cell}' is not a number. Write a plain number; the unit goes in the header."
        )
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    # Only these two separators say anything of the decimal mark.
    usual = "." if separator == "," else "," if separator == ";" and "," in cell else None
    shown = marks()
    if len(shown) == 1 and (usual is None or usual in shown):
        return found[next(iter(shown))]
    if usual and not shown:
        return found[usual]
    raise ValueError(
        f"'{cell}' could be {min(found.values()):g} or {max(found.values()):g}. "
        "Remove the thousands mark, "
        'or set decimal = "." or "," under [load_table] in the project file.'
    )
