"""What an adapter is, and what it is given."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from bimcheck.findings import Status
from bimcheck.model import Model, Point
from bimcheck.reading.overlay import OverlayFormat

if TYPE_CHECKING:
    from bimcheck.settings.project import Classification


def _do_nothing() -> None:
    pass


@dataclass(frozen=True)
class ReadOptions:
    """What an adapter is given, besides the path of the file to read."""

    classify: tuple[Classification, ...] = ()
    # The adapter's own table in the project file, and that file's name for messages.
    table: Mapping[str, Any] = field(default_factory=dict)
    project_file: str = ""
    # An isolated adapter calls this as it works; it is stopped if it falls silent.
    still_working: Callable[[], None] = _do_nothing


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
    """A reader of one file format, which turns a file into models. See docs/plugins.md."""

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
    # The size of the largest file that it reads. A larger one is refused unopened.
    max_bytes: int | None = None
    # How it writes the results as a model, to lay over the first 3D model.
    overlay: OverlayFormat | None = None
