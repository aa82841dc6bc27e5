"""What an adapter is given to write an overlay: the results as a model to lay over the first one.

Lengths are in mm. A shape is in its embedment's local axes, with z out of the concrete.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from bimcheck.findings import Status
from bimcheck.model import Point, Vector

ZoneKind = Literal["tension", "shear"]


class Frustum(NamedTuple):
    """A solid between two convex, anticlockwise rings with matching corners."""

    lower: tuple[Point, ...]
    upper: tuple[Point, ...]
    bottom: float
    top: float


class Shape(NamedTuple):
    """The solids of a marker of some status, or of a keep-out zone."""

    kind: Status | ZoneKind
    solids: tuple[Frustum, ...]


class PlacedResult(NamedTuple):
    """An embedment's result, with its local axes in the first model's coordinates."""

    id: str
    mark: str
    status: Status
    origin: Vector
    x_axis: Vector
    normal: Vector
    # By name. One that is None or empty is left out.
    properties: Sequence[tuple[str, str | float | bool | None]]


class OverlayWriter(Protocol):
    """Writes an overlay. Workers call `shape` and `entry`, and what they return is cached."""

    def shape(self, shape: Shape) -> bytes:
        """A shape in ASCII, for any number of embedments to share."""

    def entry(self, result: PlacedResult, shapes: Sequence[bytes]) -> bytes:
        """One embedment's part of the file. Its marker is the first of the shapes."""

    def file(self, entries: Iterable[tuple[bytes, Sequence[bytes]]]) -> Iterable[bytes]:
        """The whole file in pieces, from each entry with its shapes."""


class OverlayFormat(NamedTuple):
    """An adapter's way to write overlays, and to know them again."""

    # The file is named `results`, with this ending.
    suffix: str
    # Takes the first model's `overlay_base`, which is empty if another adapter read that model.
    writer: Callable[[str], OverlayWriter]
    # Whether a file is such an overlay, by its content. It must be quick, and must not raise.
    recognises: Callable[[Path], bool]
