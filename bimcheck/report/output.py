"""Writes the reports, all of them or none."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from bimcheck.report.exchange import bcf, junit
from bimcheck.report.markups import is_marked_up_copy, marked_up_files
from bimcheck.report.overlay import earlier_overlays, overlay_name, overlay_pieces
from bimcheck.report.page import html_pieces
from bimcheck.results import serialised, tables
from bimcheck.results.audit_results import AuditResults
from bimcheck.results.completion import COMPLETION_FILE, completion_file
from bimcheck.support.atomic import write_together

RESULTS_FILE = "results.json"
HTML_REPORT = "report.html"


def write_reports(results: AuditResults, folder: Path) -> bool:
    """Writes every report; False if earlier ones were kept, because no file could be read."""
    nothing_was_read = all(file["error"] for file in results.outline["files"])
    if nothing_was_read and (folder / RESULTS_FILE).exists():
        return False
    write_together(folder, _report_files(results, folder), _earlier_copies)
    return True


def _earlier_copies(folder: Path) -> list[Path]:
    """The marked-up copies and the overlay of an earlier report, which must not outlast it."""
    if not (folder / RESULTS_FILE).exists():
        return []
    return [*filter(is_marked_up_copy, folder.iterdir()), *earlier_overlays(folder)]


def _report_files(
    results: AuditResults, folder: Path
) -> Iterator[tuple[str, bytes | Iterable[bytes]]]:
    """The name and content of each file. The largest come first, to be written meanwhile."""
    # This may add a warning, so it comes before the files that show them.
    overlay = overlay_name(results, folder)
    if results.is_parsed:
        # The caller may have changed it.
        yield RESULTS_FILE, [serialised.as_json(results.data), b"\n"]
        yield "checks.csv", tables.as_csv(tables.check_table(results.data))
        yield "embedments.csv", tables.as_csv(tables.embedment_table(results.data))
    else:
        yield RESULTS_FILE, serialised.results_json(results.outline, results.stored_records)
        yield "checks.csv", serialised.checks_csv(results.outline, results.stored_records)
        yield "embedments.csv", serialised.embedments_csv(results.outline, results.stored_records)
    if overlay:
        yield overlay, overlay_pieces(results)
    yield from marked_up_files(results)
    yield HTML_REPORT, html_pieces(results)
    yield COMPLETION_FILE, completion_file(results)
    yield "issues.bcf", bcf(results)
    yield "junit.xml", junit(results)
    # With no export it has only its titles, so that an earlier audit's map cannot stay.
    yield "load-map.csv", tables.as_csv(tables.load_map_table(results.outline))
