"""The results as two tables, for CSV files and for pandas."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from bimcheck.results.records import Record
from bimcheck.results.summary import reason, remedy_texts

if TYPE_CHECKING:
    import pandas


# A spreadsheet would run such a text as a formula.
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]").match


class Table(NamedTuple):
    titles: list[str]
    rows: Iterable[list[Any]]


def _least(anchors: list[Record], key: str) -> float | None:
    return min((anchor[key] for anchor in anchors if anchor[key] is not None), default=None)


def embedment_table(data: Mapping[str, Any]) -> Table:
    length = data["units"]["length"]
    measures = ("diameter", "hef", "edge_min", "spacing_min", "thickness", "x", "y", "z")
    titles = [
        "id",
        "mark",
        "status",
        "ratio",
        "governing",
        "ductile_tension",
        "ductile_shear",
        "anchors",
        "kind",
    ]
    titles += [f"{name} ({length})" for name in measures]
    titles += [
        "storey",
        "host",
        "file",
        "reason",
        "findings",
        "remedies",
        "change",
        "change_cause",
        "waiver",
    ]
    rows = (
        [
            *(record[key] for key in ("id", "mark", "status", "ratio", "governing")),
            *record["ductile"].values(),
            len(record["anchors"]),
            ", ".join(dict.fromkeys(anchor["kind"] for anchor in record["anchors"])),
            *(_least(record["anchors"], key) for key in ("diameter", "hef")),
            *record["geometry"].values(),
            *record["axes"]["origin"],
            *(record[key] for key in ("storey", "host", "file")),
            reason(record),
            " | ".join(each["message"] for each in record["findings"]),
            " | ".join(remedy_texts(record)),
            record.get("change"),
            record.get("change_cause"),
            record["waiver"]["message"] if "waiver" in record else None,
        ]
        for record in data["embedments"]
    )
    return Table(titles, rows)


def check_table(data: Mapping[str, Any]) -> Table:
    force = data["units"]["force"]
    titles = ["id", "mark", "status", "check", "clause", "case", "ok"]
    titles += [f"{name} ({force})" for name in ("nominal", "design", "demand")]
    titles += ["ratio", "other_unit", "other_capacity", "other_demand", "note"]

    def figures(check: Record) -> list[Any]:
        if check["unit"] == force:
            return [
                check["nominal"],
                check["design"],
                check["demand"],
                check["ratio"],
                None,
                None,
                None,
            ]
        provided, required = limits(check)
        return [None, None, None, check["ratio"], check["unit"], provided, required]

    rows = (
        [
            record["id"],
            record["mark"],
            record["status"],
            check["id"],
            check["clause"],
            check["case"],
            check["ok"],
            *figures(check),
            check["note"],
        ]
        for record in data["embedments"]
        for check in record["checks"]
    )
    return Table(titles, rows)


def limits(check: Record) -> tuple[float | None, float | None]:
    """What a check has and what it needs: strength and load, or for detailing two lengths."""
    values = check["values"]
    if check["unit"] in ("in", "mm"):
        provided, required = (
            next((v for key, v in values.items() if key.endswith(end)), None)
            for end in ("_provided", "_required")
        )
        return provided, required
    if check["id"].startswith("ductility."):
        return check["design"], values.get("N_steel", values.get("V_steel"))
    return check["design"], check["demand"]


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA(value) else value
    return f"{value:.10g}" if isinstance(value, float) else value


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.titles)
    writer.writerows(map(_cell, row) for row in table.rows)
    # The byte-order mark tells Excel that it is UTF-8.
    return text.getvalue().encode("utf-8-sig")


def frame(table: Table) -> "pandas.DataFrame":
    import pandas

    return pandas.DataFrame(list(table.rows), columns=table.titles)
