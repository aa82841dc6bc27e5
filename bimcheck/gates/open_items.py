"""Tells the open items that a baseline already had from those that are new."""

from collections import Counter
from collections.abc import Iterable
from pathlib import PureWindowsPath

from bimcheck.results.records import OpenItemRecord

# How many items there are of each kind, file name and message.
OpenCounts = Counter[tuple[str, str, str]]


def count_open_items(items: Iterable[OpenItemRecord]) -> OpenCounts:
    """Counts the items that are alike."""
    return Counter(map(_identity, items))


def mark_new_items(items: Iterable[OpenItemRecord], earlier: OpenCounts) -> None:
    """Gives each item its `change`. Of items that are alike, any beyond the earlier are new."""
    seen: OpenCounts = Counter()
    for item in items:
        identity = _identity(item)
        seen[identity] += 1
        item["change"] = "new" if seen[identity] > earlier[identity] else "same"


def _identity(item: OpenItemRecord) -> tuple[str, str, str]:
    """Leaves out the place and the folder, which change when rows are added or a job is moved."""
    # A Windows path splits at either kind of slash.
    return item["kind"], PureWindowsPath(item["file"]).name, item["message"]
