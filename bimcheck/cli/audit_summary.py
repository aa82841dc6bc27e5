"""What `bimcheck check` prints when the audit is done."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from bimcheck.cli.open_items import show_open_items
from bimcheck.cli.terminal import say, show_error, show_table, show_toml, warn
from bimcheck.codes.editions import find_edition
from bimcheck.pipeline.api import Results
from bimcheck.report.output import HTML_REPORT
from bimcheck.results.completion import COMPLETION_FILE, completion_blocks, first_blocks
from bimcheck.results.reconciliation import brief_account, without_loads_text
from bimcheck.results.records import CHANGES, OutlineRecord, SummaryRecord
from bimcheck.results.summary import reason
from bimcheck.support.wording import counted
from bimcheck.units import ratio_text

# The summary should fit on one screen; the report has the rest.
_WORST_SHOWN = 10
_COMPLETION_LINES = 30


def show_summary(results: Results, out: Path) -> None:
    """Prints the counts, open items, worst embedments and report's path. Errors go to stderr."""
    data = results.outline
    say(_headline(results), "bold")
    _show_loading(data)
    show_open_items(results.open_items, limit=_WORST_SHOWN)
    if "baseline" in data:
        _show_changes(data)
    _show_flagged(results.flagged_summaries)
    _show_completion(results, out)
    _show_waivers(results.summaries)
    if data["skipped"]:
        say(f"{counted(len(data['skipped']), 'other item')} listed in the report but not checked.")
    for warning in results.other_warnings:
        warn(warning)
    if results.was_written:
        say(f"Report: {out / HTML_REPORT}")
    for error in results.errors:
        show_error(error)


def _headline(results: Results) -> str:
    edition = find_edition(results.outline["code"])
    text = f"{edition.title}: {counted(len(results.summaries), 'embedment')}"
    if counts := [f"{count} {status}" for status, count in results.counts.items() if count]:
        text += f" ({', '.join(counts)})"
    return text


def _show_loading(data: OutlineRecord) -> None:
    if text := without_loads_text(data):
        say(text)
    for export in data["reconciliation"]:
        for line in brief_account(export):
            say(line)


def _change_counts(data: OutlineRecord) -> str:
    """Such as "2 worse, 1 removed"."""
    counts = Counter(record["change"] for record in data["embedments"])
    phrases = [f"{counts[change]} {change}" for change in CHANGES if counts[change]]
    if data["removed"]:
        phrases.append(f"{len(data['removed'])} removed")
    if new_items := sum(item["change"] == "new" for item in data["open_items"]):
        phrases.append(counted(new_items, "new open item"))
    return ", ".join(phrases) or "no change"


def _show_changes(data: OutlineRecord) -> None:
    say(f"Since the baseline: {_change_counts(data)}", "bold")
    worse = [record for record in data["embedments"] if record["change"] == "worse"]
    for record in worse[:_WORST_SHOWN]:
        say(f"Worse: {_located(record)} is {record['status']}: {record['change_cause']}.")


def _located(record: SummaryRecord) -> str:
    """Such as "EP-4 at B/3, EL +0 mm"; the id, which holds the place, where there is no grid."""
    if record["grid"]:
        return f"{record['mark']} at {record['grid']}"
    return record["id"]


def _show_flagged(flagged: Sequence[SummaryRecord]) -> None:
    if not flagged:
        return
    rows = [
        (record["status"], _located(record), ratio_text(record["ratio"]), reason(record))
        for record in flagged[:_WORST_SHOWN]
    ]
    show_table(("Status", "Embedment", "Ratio", "Reason"), rows)
    if len(flagged) > _WORST_SHOWN:
        say(f"{len(flagged) - _WORST_SHOWN} more are flagged in the report.")


def _show_completion(results: Results, out: Path) -> None:
    blocks = completion_blocks(results)
    if not blocks:
        return
    shown = first_blocks(blocks, _COMPLETION_LINES)
    if shown:
        say(
            "To complete, paste this at the end of bimcheck.toml, and confirm each value:",
            "bold",
        )
        show_toml("".join(f"\n{block}\n" for block in shown))
    if len(shown) < len(blocks) and results.was_written:
        total = counted(len(blocks), "block")
        say(f"To complete everything, see the {total} in {out / COMPLETION_FILE}")


def _show_waivers(records: Sequence[SummaryRecord]) -> None:
    counts = Counter(record["waiver"]["state"] for record in records if "waiver" in record)
    for state, count in counts.items():
        say(f"Waivers {state}: {counted(count, 'embedment')}.")
