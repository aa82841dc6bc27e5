"""The HTML report: one file that needs no network."""

import base64
import datetime
from importlib import resources
from pathlib import PurePath

from markupsafe import Markup

from bimcheck.codes.editions import find_edition
from bimcheck.findings import FLAGGED
from bimcheck.report.environment import environment
from bimcheck.report.overview import plans
from bimcheck.report.sheet import unpack
from bimcheck.results.audit_results import CHANGES, AuditResults
from bimcheck.results.summary import causes, worst_kinds
from bimcheck.units import FORMULA_UNITS

# With more embedments than this, sheets stay packed in the file until they are opened.
MOST_OPEN_SHEETS = 300
ROWS_AT_ONCE = 200
LOOK_FIRST = 8


def _asset(name: str) -> Markup:
    return Markup(resources.files("bimcheck_templates").joinpath(name).read_text(encoding="utf-8"))


def html_report(results: AuditResults) -> bytes:
    data, records = results.data, results.records
    sheets, packs = [], []
    if len(records) <= MOST_OPEN_SHEETS:
        opened = [unpack(packed) for packed in results.packs]
        sheets = [
            Markup(opened[pack][position])
            for pack, position in (results.sheets[r["id"]] for r in records)
        ]
    else:
        packs = [Markup(base64.b64encode(packed).decode()) for packed in results.packs]
    skipped: dict[str, list[dict[str, str]]] = {}
    for each in data["skipped"]:
        skipped.setdefault(each["reason"], []).append(each)
    edition = find_edition(data["code"])
    flagged = [record for record in records if record["status"] in FLAGGED]
    page = (
        environment()
        .get_template("report.html.j2")
        .render(
            data=data,
            edition=edition,
            formula_units=FORMULA_UNITS[edition.units].labels,
            date=datetime.date.today().isoformat(),
            errors=results.errors,
            records=records,
            counts=results.counts,
            flagged=flagged,
            changes={c: [r for r in records if r.get("change") == c] for c in CHANGES},
            waived=[record for record in records if "waiver" in record],
            look_first=worst_kinds(flagged, LOOK_FIRST),
            causes=causes(records),
            plans=plans((record, results.markers[record["id"]]) for record in records),
            file_names={
                file: PurePath(file).name for file in sorted({record["file"] for record in records})
            },
            rows_at_once=ROWS_AT_ONCE,
            places=results.sheets,
            sheets=sheets,
            packs=packs,
            skipped=skipped,
            style=_asset("report.css"),
            script=_asset("report.js"),
        )
    )
    return page.encode("utf-8", "replace")
