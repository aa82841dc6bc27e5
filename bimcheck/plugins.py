"""The plugin interface: adapters that read files, and extra checks. See docs/plugins.md."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, NamedTuple

from bimcheck.codes.subject import Check, Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.errors import InputError
from bimcheck.findings import Finding, Status
from bimcheck.model import (
    Collar,
    Doubt,
    Element,
    Model,
    Part,
    Plate,
    Point,
    Rod,
    Skipped,
    Solid,
    Value,
    Vector,
)
from bimcheck.model.schematic import schematic_rod
from bimcheck.model.shapes import level_plate, prism, rectangle
from bimcheck.settings.project import Classification

__all__ = [
    "ADAPTERS",
    "CHECKS",
    "Adapter",
    "Check",
    "Classification",
    "Collar",
    "Doubt",
    "Element",
    "Finding",
    "InputError",
    "Model",
    "Part",
    "Plate",
    "Point",
    "ReadOptions",
    "Remark",
    "Rod",
    "Rule",
    "Skipped",
    "Solid",
    "Status",
    "Subject",
    "Value",
    "Vector",
    "Verdict",
    "installed",
    "level_plate",
    "load_adapters",
    "prism",
    "rectangle",
    "schematic_rod",
]

ADAPTERS = "bimcheck.adapters"
CHECKS = "bimcheck.checks"


def _nothing() -> None:
    pass


@dataclass(frozen=True)
class ReadOptions:
    classify: tuple[Classification, ...] = ()
    # The adapter's own table in the project file, and that file's name for messages.
    table: Mapping[str, Any] = field(default_factory=dict)
    project_file: str = ""
    # An isolated adapter calls this as it works; it is stopped if it falls silent.
    still_working: Callable[[], None] = _nothing


class Remark(NamedTuple):
    """An embedment's result, for a marked-up copy. Lengths are in the file's own units."""

    mark: str
    status: Status
    reason: str
    points: Sequence[Point]
    # A fitting distance between the anchors and a cloud round them.
    clearance: float


@dataclass(frozen=True)
class Adapter:
    read: Callable[[Path, ReadOptions], Model | Sequence[Model]]
    # File endings, in lower case, that the adapter reads.
    suffixes: tuple[str, ...]
    # Further endings that it reads only when the file is named outright, not found in a folder.
    suffixes_when_named: tuple[str, ...] = ()
    # Read in a process of its own, for native code that may crash or hang.
    isolated: bool = False
    # Whether what it read may be used again while the file and its `includes` are unchanged.
    cached: bool = False
    # Endings of the files that it may look for in the same folder.
    looks_beside: tuple[str, ...] = ()
    # Returns a copy of the file with the remarks in it, for models that have `to_file`.
    mark_up: Callable[[Path, Sequence[Remark]], bytes] | None = None


Rule = Callable[[Subject, Verdict], Iterable[Check | Finding] | None]


@cache
def installed(group: str) -> dict[str, EntryPoint]:
    return {point.name: point for point in sorted(entry_points(group=group), key=lambda p: p.name)}


@cache
def load_adapters() -> tuple[dict[str, Adapter], list[str]]:
    """The adapters by name, and what went wrong with those that would not load."""
    adapters, problems = {}, []
    for name, point in installed(ADAPTERS).items():
        try:
            adapter = point.load()
            if not isinstance(adapter, Adapter):
                raise TypeError(f"{point.value} is not a bimcheck.plugins.Adapter")
            adapters[name] = adapter
        except (Exception, SystemExit) as error:
            problems.append(
                f"The adapter plugin '{name}' did not load ({error!r}). Mend or uninstall it."
            )
    return adapters, problems
