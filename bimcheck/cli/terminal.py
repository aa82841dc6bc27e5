"""Progress and summaries in the terminal."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from bimcheck.codes.editions import find_edition
from bimcheck.findings import FLAGGED
from bimcheck.pipeline.api import Results
from bimcheck.pipeline.stages import Progress
from bimcheck.results.audit_results import CHANGES
from bimcheck.results.records import Record
from bimcheck.results.summary import causes, ratio_text, reason
from bimcheck.support.wording import counted

_COLOURS = {
    "fail": "bold red",
    "incomplete": "magenta",
    "non-ductile": "yellow",
    "unloaded": "blue",
    "pass": "green",
}
_WORST_SHOWN = 10
_WIDTH_OFF_TERMINAL = 160


def safe(text: object, style: str = "") -> Text:
    """Text from a model, with nothing in it that could steer the terminal or that it cannot
    show.
    """
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(text))
    return Text(plain.encode(encoding, "replace").decode(encoding), style)


def console(stderr: bool = False) -> Console:
    attached = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=None if attached else _WIDTH_OFF_TERMINAL)


def say(text: object, style: str = "", stderr: bool = False) -> None:
    console(stderr).print(safe(text, style), soft_wrap=True)


def show_table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for title in titles:
        table.add_column(safe(title), overflow="fold")
    for row in rows:
        table.add_row(*(safe(cell, _COLOURS.get(str(cell), "")) for cell in row))
    console().print(table)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting")
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total
        )


def _changes(data: Record) -> None:
    counts = Counter(record["change"] for record in data["embedments"])
    counts["removed"] = len(data["removed"])
    listed = ", ".join(f"{counts[name]} {name}" for name in (*CHANGES, "removed") if counts[name])
    say(f"Since the baseline: {listed or 'no change'}", "bold")
    for record in [r for r in data["embedments"] if r["change"] == "worse"][:_WORST_SHOWN]:
        say(f"Worse: {record['id']} is {record['status']}: {record['change_cause']}.")


def summary(results: Results, out: Path) -> None:
    data, records = results.data, results.records
    counts = ", ".join(f"{count} {status}" for status, count in results.counts.items() if count)
    say(
        f"{find_edition(data['code']).title}: {counted(len(records), 'embedment')}"
        + (f" ({counts})" if counts else ""),
        "bold",
    )
    if "baseline" in data:
        _changes(data)
    flagged = [record for record in records if record["status"] in FLAGGED]
    if flagged:
        rows = [
            (r["status"], r["id"], ratio_text(r["ratio"]), reason(r))
            for r in flagged[:_WORST_SHOWN]
        ]
        show_table(("Status", "Embedment", "Ratio", "Why"), rows)
    if len(flagged) > _WORST_SHOWN:
        say(f"{len(flagged) - _WORST_SHOWN} more are flagged in the report.")
    for cause in causes(records):
        if cause.cure:
            say(f"To complete {counted(len(cause.records), 'embedment')}: {cause.cure}")
    for state, count in Counter(r["waiver"]["state"] for r in records if "waiver" in r).items():
        say(f"Waivers {state}: {counted(count, 'embedment')}.")
    if data["skipped"]:
        say(f"{counted(len(data['skipped']), 'other item')} listed in the report but not checked.")
    for warning in data["warnings"]:
        say(f"Warning: {warning}", "yellow")
    if results.was_written:
        say(f"Report: {out / 'report.html'}")
    for error in results.errors:
        say(f"Error: {error}", "red", stderr=True)
