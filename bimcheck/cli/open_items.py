"""The open items, as `check` and `inspect` print them."""

from collections.abc import Sequence

from bimcheck.cli.terminal import say
from bimcheck.results.open_items import OPEN_STATUS, open_cures, open_groups
from bimcheck.results.records import OpenItemRecord
from bimcheck.support.wording import counted


def show_open_items(items: Sequence[OpenItemRecord], limit: int | None = None) -> None:
    """Prints the items, those that are alike on one line, in at most `limit` lines."""
    if not items:
        return
    say(f"{counted(len(items), 'open item')}, counted as {OPEN_STATUS}:", "bold magenta")
    shown = open_groups(items)[:limit]
    for group in shown:
        prefix = "New: " if group.is_new else ""
        say(f"  {prefix}{group.where}: {group.message}")
    if more := len(items) - sum(len(group.places) for group in shown):
        say(f"  And {more:,} more, in results.json.")
    for cure in open_cures(items):
        say(f"  {cure}")
