"""What a drawing holds once its blocks are opened. Coordinates are in mm."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import shapely

from bimcheck.model import Array, Point
from bimcheck.units import figure

from .options import Use


@dataclass(frozen=True, eq=False)
class Instance:
    """One placed copy of a block."""

    name: str
    handle: str
    use: Use
    attributes: Mapping[str, str]


class Source(NamedTuple):
    # That of the entity in model space, which a drafter can select.
    handle: str
    layer: str
    use: Use
    # The blocks that it lies in, innermost first.
    within: tuple[Instance, ...] = ()


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line, a curve or a lone point. A closed one ends where it starts."""

    source: Source
    points: Array
    closed: bool = False
    # Circles and arcs keep their centre and radius, and the angle that they sweep.
    arc: tuple[Point, float, float] | None = None
    hatched: bool = False


@dataclass(frozen=True, eq=False)
class Text:
    source: Source
    text: str
    # Near the insertion point, but within the lettering.
    at: Point
    corners: tuple[Point, ...]
    height: float
    angle: float
    # Where its leaders point.
    tips: tuple[Point, ...] = ()
    # The tag, if it is an attribute.
    tag: str = ""

    @cached_property
    def box(self) -> shapely.Polygon:
        return shapely.polygons(self.corners)


@dataclass(eq=False)
class Sheet:
    """Model space, or one paper layout."""

    # The size in mm of the drawing's unit.
    unit: float
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    # Each from its tip to its tail.
    leaders: list[tuple[Point, Point]] = field(default_factory=list)
    tables: list[tuple[Source, list[list[str]]]] = field(default_factory=list)
    # Inserts that have attributes, each with its insertion point.
    labelled: list[tuple[Source, Point]] = field(default_factory=list)
    layers: Counter[tuple[str, Use]] = field(default_factory=Counter)
    # What could not be read, and may matter anywhere.
    losses: list[str] = field(default_factory=list)
    xrefs: list[Path] = field(default_factory=list)

    @property
    def metric(self) -> bool:
        return math.isclose(math.log10(self.unit), round(math.log10(self.unit)), abs_tol=1e-9)

    def place(self, source: Source, point: Point) -> str:
        x, y = (figure(round(float(value) / self.unit, 3), 9) for value in point)
        return f"handle {source.handle}, layer {source.layer}, at ({x}, {y})"
