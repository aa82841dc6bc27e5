"""The results as tables, for CSV files and for pandas."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from bimcheck.results.figures import (
    capacity_and_demand,
    compares_lengths,
    in_moment_unit,
    smallest,
    units_with_length,
)
from bimcheck.results.records import (
    CheckRecord,
    EmbedmentRecord,
    OutlineRecord,
    ResultsRecord,
    SummaryRecord,
    UnitsRecord,
)
from bimcheck.results.summary import reason, remedy_texts
from bimcheck.units import UnitSystem

if TYPE_CHECKING:
    import pandas

Cell = str | float | bool | None

# A spreadsheet would run such a text as a formula.
_looks_like_formula = re.compile(r"[\t\r]|\s*[=+\-@]").match
_FIGURE = "%.10g"
# The usual cells of a check in `checks.csv`: its names, three forces, a ratio and a note.
_RATED_CHECK = f"%s,{_FIGURE},{_FIGURE},{_FIGURE},{_FIGURE},,,,%s\r\n"
# The cells with which a row of `checks.csv` begins: its embedment's, and then its check's.
_owner_cells = itemgetter("id", "mark", "status")
_naming_cells = itemgetter("id", "clause", "case", "ok")
_rating = itemgetter("nominal", "design", "demand", "ratio")


class OutputTable(NamedTuple):
    """Column titles and rows. The rows may be a generator, which can be read only once."""

    titles: list[str]
    rows: Iterable[list[Cell]]


def embedment_table(data: ResultsRecord) -> OutputTable:
    """The content of `embedments.csv`: a row for each embedment."""
    rows = (checked_cells(each, reason(each)) + late_cells(each) for each in data["embedments"])
    return OutputTable(titles=embedment_titles(data["units"]), rows=rows)


def embedment_titles(units: UnitsRecord) -> list[str]:
    """The titles of `embedments.csv`."""
    length_unit = units["length"]
    lengths = ("diameter", "hef", "edge_min", "spacing_min", "thickness", "x", "y", "z")
    titles = ["id", "mark", "status", "ratio", "governing", "ductile_tension", "ductile_shear"]
    titles += ["anchors", "kind"]
    titles += [f"{name} ({length_unit})" for name in lengths]
    titles += ["storey", "host", "file", "reason", "findings", "remedies"]
    titles += ["change", "change_cause", "waiver", "has_loads", "grid"]
    return titles


def checked_cells(record: EmbedmentRecord, why: str) -> list[Cell]:
    """The cells of an embedment's row that its check decides. `why` is its reason."""
    anchors = record["anchors"]
    geometry = record["geometry"]
    return [
        record["id"],
        record["mark"],
        record["status"],
        record["ratio"],
        record["governing"],
        record["ductile"]["tension"],
        record["ductile"]["shear"],
        len(anchors),
        ", ".join({anchor["kind"]: None for anchor in anchors}),
        smallest(anchors, "diameter"),
        smallest(anchors, "hef"),
        geometry["edge_min"],
        geometry["spacing_min"],
        geometry["thickness"],
        *record["axes"]["origin"],
        record["storey"],
        record["host"],
        record["file"],
        why,
        " | ".join([finding["message"] for finding in record["findings"]]),
        " | ".join(remedy_texts(record)),
    ]


def late_cells(record: SummaryRecord) -> list[Cell]:
    """The rest of the row, from the first cell that must wait for all the results."""
    return [
        record.get("change"),
        record.get("change_cause"),
        record["waiver"]["message"] if "waiver" in record else None,
        record.get("has_loads"),
        record["grid"],
    ]


def check_table(data: ResultsRecord) -> OutputTable:
    """The content of `checks.csv`: a row for each check of each embedment."""
    rows = check_rows(data["embedments"], data["units"]["force"])
    return OutputTable(titles=check_titles(data["units"]), rows=rows)


def check_titles(units: UnitsRecord) -> list[str]:
    """The titles of `checks.csv`."""
    force_unit = units["force"]
    titles = ["id", "mark", "status", "check", "clause", "case", "ok"]
    titles += [f"{name} ({force_unit})" for name in ("nominal", "design", "demand")]
    titles += ["ratio", "other_unit", "other_capacity", "other_demand", "note"]
    return titles


def check_rows(records: Iterable[EmbedmentRecord], force_unit: str) -> Iterator[list[Cell]]:
    """The rows of `checks.csv` for some embedments."""
    for record in records:
        owner = _owner_cells(record)
        for check in record["checks"]:
            yield [*owner, *_naming_cells(check), *_figure_cells(check, force_unit), check["note"]]


class CheckLines:
    """Writes `check_rows` as lines. A check of lengths that records share is written once."""

    def __init__(self, force_unit: str) -> None:
        self._force_unit = force_unit
        # By the id() of the check, which is kept too so that no other object can take that id.
        self._known: dict[int, tuple[CheckRecord, str]] = {}

    def of(self, record: EmbedmentRecord) -> bytes:
        """One embedment's lines."""
        # The embedment's cells go before each of the others.
        endings = [""]
        for check in record["checks"]:
            if check["unit"] == self._force_unit and None not in (figures := _rating(check)):
                names = _csv_names(_naming_cells(check))
                endings.append(_RATED_CHECK % (names, *figures, _csv_text(check["note"])))
            elif known := self._known.get(id(check)):
                endings.append(known[1])
            else:
                endings.append(self._ending(check))
        return f"{csv_cells(_owner_cells(record))},".join(endings).encode()

    def _ending(self, check: CheckRecord) -> str:
        """The line of any check, after its embedment's cells."""
        nominal, design, demand, ratio, unit, capacity, need = _figure_cells(
            check, self._force_unit
        )
        # Spelled out, as a loop over the cells takes twice as long.
        ending = (
            f"{_csv_names(_naming_cells(check))},"
            f"{'' if nominal is None else _FIGURE % nominal},"
            f"{'' if design is None else _FIGURE % design},"
            f"{'' if demand is None else _FIGURE % demand},"
            f"{'' if ratio is None else _FIGURE % ratio},"
            f"{unit or ''},"
            f"{'' if capacity is None else _FIGURE % capacity},"
            f"{'' if need is None else _FIGURE % need},"
            f"{_csv_text(check['note'])}\r\n"
        )
        if compares_lengths(check):
            self._known[id(check)] = (check, ending)
        return ending


def _figure_cells(check: CheckRecord, force_unit: str) -> tuple[Cell, ...]:
    """Forces have columns of their own, so that no column mixes units."""
    ratio = check["ratio"]
    if check["unit"] == force_unit:
        return (check["nominal"], check["design"], check["demand"], ratio, None, None, None)
    capacity, demand = capacity_and_demand(check)
    return (None, None, None, ratio, check["unit"], capacity, demand)


def load_map_table(data: OutlineRecord) -> OutputTable:
    """The content of `load-map.csv`: a row for each node, at each of its embedments."""
    units = units_with_length(data["units"]["length"])
    length_unit = units.labels["length"]
    titles = ["file", "node", "embedment", "mark", "matched_by", "share"]
    titles += [f"distance ({length_unit})", f"added_moment ({units.labels['moment']})"]
    titles += [f"{axis} ({length_unit})" for axis in "xyz"]
    titles += ["problem"]
    return OutputTable(titles=titles, rows=_node_rows(data, units))


def _node_rows(data: OutlineRecord, units: UnitSystem) -> Iterator[list[Cell]]:
    marks = {record["id"]: record["mark"] for record in data["embedments"]}
    for export in data["reconciliation"]:
        for node in export["nodes"]:
            moment = node["added_moment"]
            yield [
                export["file"],
                node["node"],
                node["embedment"],
                marks.get(node["embedment"] or ""),
                node["matched_by"],
                node["share"],
                node["distance"],
                None if moment is None else in_moment_unit(moment, units),
                *(node["position"] or (None, None, None)),
                node["problem"],
            ]


@lru_cache(maxsize=8192, typed=True)
def _csv_text(value: str | int | None) -> str:
    """Any cell but a float, in a form that is safe to open in a spreadsheet."""
    if value is None:
        return ""
    text = str(value)
    if isinstance(value, str) and _looks_like_formula(text):
        text = f"'{text}"
    if "," in text or '"' in text or "\r" in text or "\n" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def csv_cells(row: Sequence[Cell]) -> str:
    """Some cells of a CSV file, with no end of line."""
    return ",".join(
        [_FIGURE % cell if isinstance(cell, float) else _csv_text(cell) for cell in row]
    )


_csv_names = lru_cache(maxsize=8192)(csv_cells)


@lru_cache(maxsize=1024)
def row_ending(*cells: Cell) -> bytes:
    """The `late_cells` of a row, to follow its other cells. Most rows have the same."""
    return b"," + csv_lines([cells])


def csv_lines(rows: Iterable[Sequence[Cell]]) -> bytes:
    """Whole lines of a CSV file."""
    return "\r\n".join([*map(csv_cells, rows), ""]).encode()


def csv_heading(titles: Sequence[str]) -> bytes:
    """The start of a CSV file. The byte-order mark tells Excel that it is UTF-8."""
    return codecs.BOM_UTF8 + csv_lines([titles])


def as_csv(table: OutputTable) -> bytes:
    """A table as a CSV file."""
    return csv_heading(table.titles) + csv_lines(table.rows)


def as_frame(table: OutputTable) -> "pandas.DataFrame":
    """A table as a pandas frame. Only this imports pandas, which is slow to load."""
    import pandas

    return pandas.DataFrame(list(table.rows), columns=table.titles)
