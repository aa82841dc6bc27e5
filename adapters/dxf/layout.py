"""What model space or a paper layout holds once its blocks are exploded. Lengths are in mm."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import shapely

from bimcheck.model import Array, Point
from bimcheck.units import REPORT_UNITS, figure

from .options import Use

# The cells of a table, row by row.
Rows = list[list[str]]

# In mm. Only a corrupt coordinate is larger.
MAX_COORDINATE = 1e12
# An arrow may stop short of the embed that it means by this many mm, or this many text heights.
_ARROW_REACH = 75.0
_ARROW_REACH_IN_HEIGHTS = 2
# A label without a leader is as likely to mean anything within this many times the distance to
# the nearest thing.
AS_NEAR_RATIO = 1.3
# An arrow that stops within this many text heights of an outline touches it.
ARROW_ON_OUTLINE = 0.5


@dataclass(frozen=True, eq=False)
class BlockReference:
    """One placed copy of a block."""

    name: str
    handle: str
    use: Use
    attributes: Mapping[str, str]


class Source(NamedTuple):
    """Where in the drawing something came from."""

    # The handle of the outermost entity, which a drafter can select.
    handle: str
    layer: str
    use: Use
    # The blocks that it lies in, innermost first.
    blocks: tuple[BlockReference, ...] = ()


class Arc(NamedTuple):
    """A circle or a part of one."""

    centre: Point
    radius: float
    # In radians.
    sweep: float


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line, a curve or a lone point. A closed one ends where it starts."""

    source: Source
    points: Array
    closed: bool = False
    # None unless it is a circle or a circular arc.
    arc: Arc | None = None
    # Whether it is the boundary of a hatch.
    hatched: bool = False


@dataclass(frozen=True, eq=False)
class Text:
    """A text entity or an attribute. Lines that are read together as one are called a label."""

    source: Source
    text: str
    # Near the insertion point, but within the lettering.
    at: Point
    corners: tuple[Point, ...]
    # The height of one letter.
    height: float
    # In radians.
    angle: float
    # Where its leaders point.
    tips: tuple[Point, ...] = ()
    # The tag, if it is an attribute.
    tag: str = ""

    @cached_property
    def box(self) -> shapely.Polygon:
        """The area that the lettering covers."""
        return shapely.polygons(self.corners)

    @property
    def arrow_reach(self) -> float:
        """How far from the tip of one of its leaders the embed that it means may lie."""
        return max(_ARROW_REACH, _ARROW_REACH_IN_HEIGHTS * self.height)

    @property
    def one_line(self) -> str:
        """Its words on one line, for a message."""
        return " ".join(self.text.split())


class Leader(NamedTuple):
    """A leader that is not yet tied to its text."""

    tip: Point
    tail: Point


class TableEntity(NamedTuple):
    """A table that the file holds as cells, and not merely as lines and text."""

    source: Source
    rows: Rows


class AttributedBlock(NamedTuple):
    """A block reference that has attributes, with its insertion point."""

    source: Source
    at: Point

    @property
    def block(self) -> BlockReference:
        """The reference that holds the attributes."""
        return self.source.blocks[0]


@dataclass(eq=False)
class Layout:
    """Model space, or one paper layout."""

    # The size in mm of the drawing's unit.
    unit_mm: float
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    tables: list[TableEntity] = field(default_factory=list)
    attributed_blocks: list[AttributedBlock] = field(default_factory=list)
    # The number of entities, by their layer's name and use.
    layers: Counter[tuple[str, Use]] = field(default_factory=Counter)
    # A sentence for each thing that could not be read, and may matter anywhere.
    unread: list[str] = field(default_factory=list)
    # The xrefs that were read, and the paths where one was looked for in vain.
    xrefs: list[Path] = field(default_factory=list)
    # The names of the blocks and xrefs that are clipped.
    clipped: set[str] = field(default_factory=set)
    # Each stroke of those, with the area that its clip shows.
    clipped_strokes: list[tuple[Stroke, shapely.Geometry]] = field(default_factory=list)
    # The layer and the handle of each xref.
    xref_inserts: set[tuple[str, str]] = field(default_factory=set)
    # The layers that the xrefs' own files hide.
    hidden_in_xrefs: set[str] = field(default_factory=set)

    @property
    def metric(self) -> bool:
        """Whether the drawing's unit is a power of ten of a millimetre."""
        power = math.log10(self.unit_mm)
        return math.isclose(power, round(power), abs_tol=1e-9)

    def strokes_for(self, *uses: str) -> list[Stroke]:
        """The strokes that are taken for any of these uses."""
        return [stroke for stroke in self.strokes if stroke.source.use in uses]

    def place(self, source: Source, point: Point) -> str:
        """Tells a drafter where to look: handle, layer and coordinates in the drawing's unit."""
        x, y = (figure(round(float(value) / self.unit_mm, 3), 9) for value in point)
        return f"handle {source.handle}, layer {source.layer}, at ({x}, {y})"

    def show(self, length: float) -> str:
        """A length for a message: in mm for a metric drawing, and otherwise in inches."""
        return REPORT_UNITS["si" if self.metric else "us"].show(length)


class Note(NamedTuple):
    """A label with the layout that it is on."""

    layout: Layout
    label: Text

    @property
    def where(self) -> str:
        """The words by which a message refers to it."""
        return f"the note at {self.layout.place(self.label.source, self.label.at)}"
