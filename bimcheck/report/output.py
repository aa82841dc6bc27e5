"""Writes the reports, all of them or none."""

from collections.abc import Iterator
from pathlib import Path

import orjson

from bimcheck.report.exchange import bcf, junit
from bimcheck.report.markups import marked_up
from bimcheck.report.page import html_report
from bimcheck.results import tables
from bimcheck.results.audit_results import AuditResults
from bimcheck.support.atomic import write_together


def _files(results: AuditResults) -> Iterator[tuple[str, bytes]]:
    yield from marked_up(results)
    yield "report.html", html_report(results)
    yield "issues.bcf", bcf(results)
    yield "junit.xml", junit(results)
    yield "embedments.csv", tables.as_csv(tables.embedment_table(results.data))
    yield "checks.csv", tables.as_csv(tables.check_table(results.data))
    yield (
        "results.json",
        orjson.dumps(results.data, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE),
    )


def write_reports(results: AuditResults, folder: Path) -> bool:
    """Returns False where an earlier report was kept, because no file at all could be read."""
    if all(file["error"] for file in results.data["files"]) and (folder / "results.json").exists():
        return False
    write_together(folder, _files(results))
    return True
