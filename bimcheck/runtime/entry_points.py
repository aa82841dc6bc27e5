"""The plugins that are installed."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

ADAPTERS = "bimcheck.adapters"
CHECKS = "bimcheck.checks"


@cache
def installed(group: str) -> dict[str, EntryPoint]:
    return {point.name: point for point in sorted(entry_points(group=group), key=lambda p: p.name)}
