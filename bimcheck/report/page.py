"""The HTML report: one file that needs no network."""

import base64
import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from importlib import resources
from pathlib import PurePath
from typing import NamedTuple

from markupsafe import Markup, escape

from bimcheck.codes.editions import find_edition
from bimcheck.report.environment import TEMPLATE_PACKAGE, call_macro, environment, sheet_id
from bimcheck.report.forms import fill
from bimcheck.report.overview import overview_plans
from bimcheck.report.packs import Pack, unpacked
from bimcheck.report.schedule import mark_schedule, place_text, skipped_kinds
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.completion import shown_in_report
from bimcheck.results.open_items import OpenGroup, open_cures, open_groups
from bimcheck.results.reconciliation import full_account, without_loads_text
from bimcheck.results.records import CHANGES, Change, OpenItemRecord, SummaryRecord
from bimcheck.results.summary import (
    check_title,
    first_examples,
    incomplete_causes,
    reason,
)
from bimcheck.units import FORMULA_UNITS, ratio_text

# With more embedments than this, sheets stay packed in the file until they are opened.
MAX_OPEN_SHEETS = 300
# The table shows this many rows at first, as a browser is slow to lay out thousands.
ROWS_AT_ONCE = 200
# Printing makes up to this many packed sheets unasked. More would keep a browser busy for minutes.
MOST_PRINTED_UNASKED = 1000
# The rows of the schedule by mark. Where every embedment has its own, it only repeats the table.
_MARKS_LISTED = 300
# The names that stand for one kind of skipped item.
_SKIPPED_NAMES_SHOWN = 4
# The rows of "Look at these first", which should fit on the first screen.
_EXAMPLES_SHOWN = 8
# The rows of open items that are in view, and that are listed at all. A load table for another
# building would otherwise bury the embedments.
_OPEN_ROWS_SHOWN = 5
_OPEN_ROWS_LISTED = 200
# A doubt gives its ratios, so one cause may have as many wordings as embedments.
_WORDINGS_LISTED = 20
# Each needs those before it.
_SCRIPTS = (
    "shapes",
    "canvas",
    "bars",
    "plan",
    "section",
    "diagram",
    "flexure",
    "raster",
    "bodies",
    "solid",
    "sheets",
    "report",
)
# Stands for a pack while the page is rendered, so that megabytes are not copied as text. No user's
# text can look like it, as its "<" is escaped.
_PACK_SLOT = Markup("<?pack>")


class _OpenItemList(NamedTuple):
    """The open items as the report lists them. `unlisted` counts those left to results.json."""

    shown: list[OpenGroup]
    folded: list[OpenGroup]
    unlisted: int
    cures: list[str]


def html_report(results: AuditResults) -> bytes:
    """The content of `report.html`."""
    return b"".join(html_pieces(results))


def html_pieces(results: AuditResults) -> Iterator[bytes]:
    """The same in pieces. The page is rendered at once, and each pack is encoded when it is due."""
    data = results.outline
    records = results.summaries
    flagged = results.flagged_summaries
    edition = find_edition(data["code"])
    opened = []
    packs = []
    if len(records) <= MAX_OPEN_SHEETS:
        opened = [unpacked(pack) for pack in results.packs]
    else:
        packs = results.packs
    file_names = _file_names(records)
    template = environment().get_template("report.html.j2")
    page = template.render(
        data=data,
        edition=edition,
        formula_units=FORMULA_UNITS[edition.units].labels,
        date=datetime.date.today().isoformat(),
        titles=data.get("report", {}),
        place=partial(place_text, length_unit=data["units"]["length"]),
        most_printed_unasked=MOST_PRINTED_UNASKED,
        errors=results.errors,
        warnings=results.other_warnings,
        open_items=_open_item_list(results.open_items),
        records=records,
        counts=results.counts,
        without_loads=without_loads_text(data),
        exports=[(each, full_account(each, data["units"])) for each in data["reconciliation"]],
        flagged=flagged,
        changes=_by_change(records),
        waived=[record for record in records if "waiver" in record],
        look_first=first_examples(flagged, _EXAMPLES_SHOWN),
        causes=incomplete_causes(records),
        completion=shown_in_report(results),
        wordings_listed=_WORDINGS_LISTED,
        plans=overview_plans(records, results.markers, results.grid_lines),
        file_names=file_names,
        marks=mark_schedule(records),
        marks_listed=_MARKS_LISTED,
        distinct=_distinct_values(records),
        rows=_table_rows(results, file_names),
        rows_at_once=ROWS_AT_ONCE,
        sheets=_open_sheets(results, opened) if opened else [],
        drawings=[{**pack.drawings, "coordinates": pack.coordinates.tolist()} for pack in opened],
        packs=[_PACK_SLOT] * len(packs),
        skipped=skipped_kinds(data["skipped"]),
        names_shown=_SKIPPED_NAMES_SHOWN,
        page_style=_asset("page.css"),
        print_script=_asset("print.js"),
        style=_asset("report.css") + _asset("sheet.css") + _asset("solid.css"),
        scripts=[_asset(f"{name}.js") for name in _SCRIPTS],
    )
    return _with_packs(page.encode("utf-8", "replace").split(_PACK_SLOT.encode()), packs)


def _with_packs(texts: Sequence[bytes], packs: Sequence[bytes]) -> Iterator[bytes]:
    """The texts of the page, with a pack between each and the next."""
    yield texts[0]
    for pack, following in zip(packs, texts[1:], strict=True):
        yield base64.b64encode(pack)
        yield following


def _asset(name: str) -> Markup:
    return Markup(resources.files(TEMPLATE_PACKAGE).joinpath(name).read_text(encoding="utf-8"))


def _open_sheets(results: AuditResults, packs: Sequence[Pack]) -> list[Markup]:
    """Every embedment's sheet, in the order of the records."""
    sheets = []
    for record in results.summaries:
        place = results.sheets[record["id"]]
        sheets.append(Markup(fill(packs[place.pack], place.position)))
    return sheets


def _table_rows(
    results: AuditResults, file_names: Mapping[str, str]
) -> Iterator[tuple[object, ...]]:
    """The values of each row, in the order that table.html.j2 names them. All are escaped."""
    # Most texts recur from row to row.
    escaped = cache(escape)
    length_unit = results.outline["units"]["length"]
    badges = {name: Markup(call_macro("parts.html.j2", "status", name)) for name in results.counts}
    for index, record in enumerate(results.summaries):
        pack, position = results.sheets[record["id"]]
        yield (
            f"{pack} {position}",
            index >= ROWS_AT_ONCE,
            badges[record["status"]],
            sheet_id(record["id"]),
            escaped(record["mark"]),
            escape(record["id"]),
            escape(place_text(record, length_unit, with_storey=False)),
            escaped(record["storey"]),
            escaped(file_names[record["file"]]),
            ratio_text(record["ratio"]),
            escaped(check_title(record["governing"])),
            escaped(reason(record)),
            escaped(record["waiver"]["state"]) if "waiver" in record else "",
            escaped(record.get("change", "same")),
        )


def _distinct_values(records: Sequence[SummaryRecord]) -> dict[str, list[str | None]]:
    """What the table can be filtered by, in the order met."""
    return {
        "mark": list(dict.fromkeys(record["mark"] for record in records)),
        "storey": list(dict.fromkeys(record["storey"] for record in records)),
        "governing": list(dict.fromkeys(record["governing"] for record in records)),
    }


def _open_item_list(items: Sequence[OpenItemRecord]) -> _OpenItemList:
    groups = open_groups(items)
    return _OpenItemList(
        shown=groups[:_OPEN_ROWS_SHOWN],
        folded=groups[_OPEN_ROWS_SHOWN:_OPEN_ROWS_LISTED],
        unlisted=sum(len(group.places) for group in groups[_OPEN_ROWS_LISTED:]),
        cures=open_cures(items),
    )


def _by_change(records: Sequence[SummaryRecord]) -> dict[Change, list[SummaryRecord]]:
    groups = {}
    for change in CHANGES:
        groups[change] = [record for record in records if record.get("change") == change]
    return groups


def _file_names(records: Iterable[SummaryRecord]) -> dict[str, str]:
    """By path, the name without its folder of each file that has an embedment."""
    paths = sorted({record["file"] for record in records})
    return {path: PurePath(path).name for path in paths}
