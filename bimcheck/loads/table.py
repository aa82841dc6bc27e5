"""Reads a load table into arrays."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from bimcheck.errors import InputError
from bimcheck.loads.cases import EARTHQUAKE, LOAD_SHAPE, MX, SUSTAINED, TOTAL, fold
from bimcheck.loads.header import (
    COMPONENT_INDEX,
    COORDINATES,
    EXAMPLE_HEADER,
    GLOBAL_COMPONENTS,
    Column,
    is_header,
)
from bimcheck.loads.labels import BlankRow, find_case_column, read_labels
from bimcheck.loads.layout import TableLayout
from bimcheck.loads.layout_checks import check_columns, check_rows, is_figure
from bimcheck.loads.numeric_columns import NumericColumns
from bimcheck.loads.signs import TableSign, table_sign
from bimcheck.loads.sources import row_source
from bimcheck.model import Array
from bimcheck.model.exports import MODE_STEP, CaseKind
from bimcheck.settings.project import LoadTableSettings
from bimcheck.support import cells
from bimcheck.support.cells import Grid, Row, text_of
from bimcheck.support.wording import counted

FILL_DOWN = "or set fill_down = true under [load_table] if a blank means the same as above."


class NotALoadTableError(InputError):
    """A file in which no header of a load table was found. It may be an export."""


@dataclass(frozen=True)
class UnreadSheet:
    """A worksheet with figures but no header."""

    file: str
    name: str

    @property
    def warning(self) -> str:
        """What the audit says of it."""
        return (
            f"{self.file}: the sheet '{self.name}' has numbers but no load table header; it was "
            "not read."
        )


@dataclass(frozen=True, eq=False)
class LoadTable:
    """The loads of one CSV file or worksheet. Its lists and arrays have one entry for each load."""

    source: str
    # The number of each row in the file.
    rows: list[int]
    # The mark, id or pattern that says which embedments a row is for; "" where coordinates do.
    keys: list[str]
    # A row that names no case is called after its number, as in "row 7".
    cases: list[str]
    # By row, part and component, in N and N-mm.
    values: Array
    # Whether the loads are in the model's axes rather than in each embedment's.
    is_global: bool = False
    # Where each row acts, in mm, for tables that match by coordinates.
    places: Array | None = None
    # Counted from 1; 0 where the row is a load on the whole embedment. None if no column gives it.
    anchors: list[int] | None = None
    blank_rows: tuple[BlankRow, ...] = ()
    warnings: tuple[str, ...] = ()
    # As in an `Export`. None if no column gives them.
    steps: list[str] | None = None
    # By folded name, what a column of case types says.
    kinds: Mapping[str, CaseKind] = field(default_factory=dict)
    # True if the cases come from a column without a usual title, in which a name may repeat.
    has_inferred_cases: bool = False
    sign: TableSign = field(default_factory=TableSign)
    # The other sheets of its workbook that hold figures but no header; only in the first table.
    unread_sheets: tuple[UnreadSheet, ...] = ()

    def row_label(self, index: int) -> str:
        """How a message refers to one entry."""
        return f"row {self.rows[index]}"

    def row_source(self, index: int) -> str:
        """The file and the row of one entry. A load that a model holds has no row."""
        return row_source(self.source, self.rows[index])

    @cached_property
    def folded_cases(self) -> list[str]:
        """The folded name of each entry's case."""
        folded = {case: fold(case) for case in set(self.cases)}
        return list(map(folded.__getitem__, self.cases))

    def names_case(self, index: int) -> bool:
        """Whether an entry was given a case name."""
        return self.cases[index] != self.row_label(index)

    def anchor_of(self, index: int) -> int:
        """The number of the anchor that an entry acts on; 0 for the whole embedment."""
        if self.anchors:
            return self.anchors[index]
        return 0

    def step_of(self, index: int) -> str:
        """The step of an entry's case; "" if it has none."""
        return self.steps[index] if self.steps else ""

    def node_of(self, index: int) -> tuple[int, ...]:
        """An entry's coordinates in whole mm, which tell nodes apart; empty if a key places it."""
        if self.places is None:
            return ()
        return tuple(map(round, self.places[index].tolist()))


def read_tables(path: Path, options: LoadTableSettings) -> list[LoadTable]:
    """The table in a text file, or one for each sheet of a workbook that has a header."""
    grids = cells.unsplit_grids(path, lambda titles: is_header(titles, options), options.sheet)
    tables = [_read_table(path, grid, options) for grid in grids if grid.rows]
    if not tables:
        raise NotALoadTableError(
            path,
            "no header row with an 'embedment' column and a load was found",
            f"Start the table with a row like {EXAMPLE_HEADER}, or map its columns under "
            "[load_table.columns].",
        )
    # A slip in one sheet's header would otherwise lose its loads without a word.
    unread = tuple(
        UnreadSheet(str(path), grid.sheet)
        for grid in grids
        if not grid.rows and _holds_figures(grid.above)
    )
    tables[0] = replace(tables[0], unread_sheets=unread)
    return tables


def _holds_figures(rows: Sequence[Row]) -> bool:
    return any(is_figure(text_of(cell)) for row in rows for cell in row.cells)


def _read_table(path: Path, grid: Grid, options: LoadTableSettings) -> LoadTable:
    source = f"{path} [{grid.sheet}]" if grid.sheet else str(path)
    layout = TableLayout(source, grid, options)
    check_rows(layout)
    load_cells = layout.load_cells
    has_inferred_cases = find_case_column(layout, load_cells)
    check_columns(layout, load_cells)
    numbers = NumericColumns(layout, load_cells, options).read()
    labels = read_labels(layout, load_cells, options.fill_down)
    values = _load_array(numbers, len(layout.load_rows))

    places = None
    if layout.position_of("embedment") is None:
        places = _places(numbers)
    else:
        _refuse_blank_keys(layout, labels.keys)
    anchors = _anchor_numbers(layout, labels.anchors, values) if labels.anchors else None
    sign = table_sign(layout, path.name, grid.sheet, options)
    table = LoadTable(
        source=source,
        rows=list(layout.row_numbers),
        keys=labels.keys,
        cases=_case_names(layout.row_numbers, labels.cases),
        values=-values if sign.is_reversed else values,
        is_global=any(column.name in GLOBAL_COMPONENTS for column in numbers),
        places=places,
        anchors=anchors,
        blank_rows=labels.blank_rows,
        warnings=_passed_over(source, len(layout.total_rows), "totals"),
        steps=labels.steps,
        kinds=labels.kinds,
        has_inferred_cases=has_inferred_cases,
        sign=sign,
    )
    return _without_modes(table)


def _passed_over(source: str, count: int, what: str) -> tuple[str, ...]:
    return (f"{source}: {counted(count, 'row')} of {what} passed over.",) if count else ()


def _without_modes(table: LoadTable) -> LoadTable:
    """A mode shape has no scale, so it is no load."""
    if not table.steps or MODE_STEP not in table.steps:
        return table
    kept = [step != MODE_STEP for step in table.steps]
    count = kept.count(False)
    return replace(
        table,
        rows=list(compress(table.rows, kept)),
        keys=list(compress(table.keys, kept)),
        cases=list(compress(table.cases, kept)),
        values=table.values[kept],
        places=None if table.places is None else table.places[kept],
        anchors=table.anchors and list(compress(table.anchors, kept)),
        steps=list(compress(table.steps, kept)),
        warnings=(*table.warnings, *_passed_over(table.source, count, "mode shapes")),
    )


def _load_array(numbers: dict[Column, Array], row_count: int) -> Array:
    """The loads by row, part and component. A part that no column gives is NaN."""
    load_columns = [column for column in numbers if column.is_load]
    values = np.zeros((row_count, *LOAD_SHAPE))
    for column in load_columns:
        if column.part == TOTAL:
            values[:, TOTAL, COMPONENT_INDEX[column.name]] = numbers[column]
    for part in (SUSTAINED, EARTHQUAKE):
        of_part = [column for column in load_columns if column.part == part]
        # Within a part that is given, a component that is not counts in full.
        values[:, part] = values[:, TOTAL] if of_part else np.nan
        for column in of_part:
            values[:, part, COMPONENT_INDEX[column.name]] = numbers[column]
    return values


def _places(numbers: dict[Column, Array]) -> Array:
    by_name = {column.name: values for column, values in numbers.items()}
    return np.column_stack([by_name[name] for name in COORDINATES if name in by_name])


def _case_names(rows: Sequence[int], texts: list[str]) -> list[str]:
    """Equal names are one object, which is pickled once."""
    if "" in texts:
        texts = [text or f"row {row}" for row, text in zip(rows, texts, strict=True)]
    return list(map(sys.intern, texts))


def _refuse_blank_keys(layout: TableLayout, keys: list[str]) -> None:
    if "" in keys:
        row = layout.load_rows[keys.index("")]
        raise layout.error("the row names no embedment", f"Give its mark or id, {FILL_DOWN}", row)


def _anchor_numbers(layout: TableLayout, texts: list[str], values: Array) -> list[int]:
    """The anchor that each row acts on, or 0. Refuses a load that one anchor cannot take."""
    for row, text, load in zip(layout.load_rows, texts, values, strict=True):
        if not text:
            continue
        if not (text.isdecimal() and int(text) > 0):
            raise layout.error(
                f"'{text}' is not an anchor's number",
                "Use the numbers in the report's plan, from 1.",
                row,
            )
        if load[TOTAL, MX:].any():
            raise layout.error(
                "a single anchor takes only N, Vx and Vy", "Clear the other cells of this row.", row
            )
        if np.nan_to_num(load[SUSTAINED]).any():
            raise layout.error(
                "the force on a single anchor cannot have a sustained part",
                "Give this case as a load on the whole embedment.",
                row,
            )
    return [int(text or 0) for text in texts]
