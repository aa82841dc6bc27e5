"""Reads the cells of an XLSX workbook, as numbers and texts."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bimcheck.errors import InputError

_Rows = list[list[str | float]]
_IsHeader = Callable[[Sequence[str | float]], bool]

# A small archive can unpack to more than the memory holds.
_MAX_UNPACKED_BYTES = 2**30
# How far down the header is looked for, counting empty rows.
_MAX_HEADER_ROW = 200
_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')


class Worksheet(NamedTuple):
    """One sheet of a workbook, with every row from the first, even if empty."""

    title: str
    rows: _Rows


def read_worksheets(
    path: Path, data: bytes, wanted: str | None, is_header: _IsHeader
) -> list[Worksheet]:
    """The sheet called `wanted`, or every sheet if that is None. Raises InputError."""
    import openpyxl

    worksheets = []
    try:
        archive = _open_archive(path, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
            for sheet, formula_sheet in zip(values.worksheets, formulas.worksheets, strict=True):
                if wanted is not None and sheet.title.lower() != wanted.lower():
                    continue
                rows = _rows_of(sheet, formula_sheet)
                # In read-only mode openpyxl does not tell which cells are merged.
                _fill_merged(rows, archive.read(vars(sheet)["_worksheet_path"]), is_header)
                worksheets.append(Worksheet(title=sheet.title, rows=rows))
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            path, f"not a readable workbook ({error})", "Save it again as .xlsx or .csv."
        ) from None
    if not worksheets:
        raise InputError(
            path,
            f"there is no sheet '{wanted}'",
            f"Its sheets are: {', '.join(values.sheetnames)}.",
        )
    return worksheets


def _open_archive(path: Path, data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise InputError(
            path, "the workbook unpacks to more than 1 GB", "Save the table alone as CSV."
        )
    return archive


def _rows_of(value_sheet: Any, formula_sheet: Any) -> _Rows:
    """The cells of one sheet, which was opened once for its values and once for its formulas."""
    # Some programs record a wrong extent for the sheet.
    value_sheet.reset_dimensions()
    formula_sheet.reset_dimensions()
    value_rows = value_sheet.iter_rows(values_only=True)
    formula_rows = formula_sheet.iter_rows(values_only=True)
    rows = []
    for values, formulas in zip(value_rows, formula_rows, strict=True):
        pairs = zip(values, formulas, strict=True)
        rows.append([_cell(value, formula) for value, formula in pairs])
    return rows


def _cell(value: object, formula: object) -> str | float:
    if value is None:
        # A formula that was never calculated is shown as it is, so that it is refused.
        value = formula
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value)


def _header_number(rows: _Rows, is_header: _IsHeader) -> int:
    """The header's row, counted from 1; 0 if there is none."""
    for number, row in enumerate(rows[:_MAX_HEADER_ROW], 1):
        if is_header(row):
            return number
    return 0


def _fill_merged(rows: _Rows, sheet_xml: bytes, is_header: _IsHeader) -> None:
    """Copies a cell that is merged down several rows, below the header, into each of them."""
    from openpyxl.utils import column_index_from_string

    header = _header_number(rows, is_header)
    for letters, top, bottom in _MERGED_RANGE.findall(sheet_xml):
        column = column_index_from_string(letters.decode()) - 1
        first, *others = rows[int(top) - 1 : int(bottom)] or [[]]
        if column < len(first) and int(top) > header:
            for row in others:
                row += [""] * (column + 1 - len(row))
                row[column] = first[column]
