"""Sorts a drawing's outlines into slabs, pedestals, zones and openings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import shapely

from bimcheck.model import Point

from . import phrases
from .linework import Loop
from .outlines import Outlines
from .spatial import has_match
from .statements import Statement

# A zone lies within other concrete, and has its own thickness or level.
RegionKind = Literal["slab", "pedestal", "zone", "opening"]

# A cross marks an outline as an opening if its hull covers this share of it, and its ends stop
# short of it by less than the gap plus its perimeter over this number.
_MIN_CROSS_COVER = 0.55
_CROSS_SHORTFALL_DIVISOR = 100

# `S-SLAB`, `S.O.G`
SLAB_NAME = re.compile(r"SLAB|FLOOR|FLOR|\bS\.?O\.?G\b")
# `S-FNDN`, `PILE CAP`
FOOTING_NAME = re.compile(r"FND|FOOT|FTG|FOUND|\bMAT\b|RAFT|\bCAP\b")


@dataclass(eq=False)
class Region:
    """The area within one outline on a concrete layer, with all that is stated of it."""

    loop: Loop
    kind: RegionKind = "slab"
    # The smallest region round it, if there is one.
    parent: "Region | None" = None
    children: list["Region"] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    # Notes within it that are for the whole plan, such as those that end in "unless noted".
    general_notes: list[Statement] = field(default_factory=list)
    # The text of its own labels, in upper case.
    words: str = ""
    mark: str = ""
    has_embeds: bool = False
    # An inner outline with embeds in it, of which nothing says what it is.
    is_unexplained: bool = False
    # It is precast, or ends at a labelled step or movement joint.
    is_separate: bool = False

    @property
    def polygon(self) -> shapely.Polygon:
        """Its outline, without regard to what lies within it."""
        return self.loop.polygon

    @property
    def is_on_slab_layer(self) -> bool:
        """Whether its layer is named for slabs or floors."""
        return bool(SLAB_NAME.search(self.loop.source.layer.upper()))

    @property
    def is_footing(self) -> bool:
        """Whether its layer or its labels call it a footing or a mat."""
        return bool(FOOTING_NAME.search(f"{self.loop.source.layer} {self.words}".upper()))

    @property
    def is_sized(self) -> bool:
        """Whether it has a thickness, height or level of its own."""
        return self.states("thickness", "height", "level")

    def states(self, *keys: str) -> bool:
        """Whether any of these facts is stated of it."""
        return any(statement.facts.keys() & keys for statement in self.statements)


class Regions:
    """A drawing's regions, largest first. Lines within `gap` mm of each other meet."""

    def __init__(self, outlines: Outlines, gap: float) -> None:
        self.outlines = outlines
        self.gap = gap
        self.all = _nested(outlines.concrete, gap)
        self._tree = shapely.STRtree([region.polygon for region in self.all])
        self._openings = shapely.STRtree([loop.polygon for loop in outlines.openings])

    def at(self, point: Point) -> Region | None:
        """The innermost region round a point, or None if it lies in none.

        A pedestal that runs across a smaller region, as a wall does a footing, stands on it.
        """
        indices: list[int] = self._tree.query(shapely.Point(point), "within").tolist()
        found = [self.all[index] for index in sorted(indices)]
        if not found:
            return None
        *outer, inner = found
        if inner.loop.source.use != "pedestal":
            for region in reversed(outer):
                is_pedestal = region.loop.source.use == "pedestal"
                if is_pedestal and not region.polygon.buffer(self.gap).covers(inner.polygon):
                    return region
        return inner

    def near(self, shape: shapely.Geometry, distance: float) -> list[Region]:
        """The regions within a distance of a shape, largest first."""
        return [self.all[i] for i in sorted(self._tree.query(shape, "dwithin", distance))]

    def along(self, line: shapely.LineString) -> list[Region]:
        """The regions whose outline has both ends of a line on it."""
        near = [self.all[i] for i in self._tree.query(line, "dwithin", self.gap)]
        ends = shapely.points(line.coords)
        return [
            region
            for region in near
            if shapely.dwithin(region.polygon.exterior, ends, self.gap).all()
        ]

    def is_in_opening(self, point: Point) -> bool:
        """Whether a point lies in one of the openings that were found among the outlines."""
        return has_match(self._openings, shapely.Point(point), "within")

    def without_openings(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape less the openings that were found among the outlines."""
        openings = self._openings.geometries[self._openings.query(shape, "intersects")]
        if not len(openings):
            return shape
        return shape - shapely.union_all(openings)

    def classify(self) -> None:
        """Sets each region's kind. Its notes and its embeds must be known by now."""
        crosses = shapely.STRtree([cross.hull for cross in self.outlines.crosses])
        for region in self.all:
            parent = region.parent
            if self._is_crossed_out(region, crosses):
                region.kind = "opening"
            elif not parent or parent.kind == "opening":
                region.kind = _outer_kind(region)
            elif kind := _inner_kind(region, parent):
                region.kind = kind
            elif region.has_embeds:
                region.kind = "pedestal"
                region.is_unexplained = True
            else:
                region.kind = "opening"

    def _is_crossed_out(self, region: Region, crosses: shapely.STRtree) -> bool:
        """Whether a cross runs from corner to corner of a region that could be an opening."""
        if region.has_embeds or region.is_sized or not (region.parent or region.loop.joined):
            return False
        outline = region.polygon
        for hull in crosses.geometries[crosses.query(outline.centroid, "within")]:
            shortfall = shapely.distance(outline.exterior, shapely.points(hull.exterior.coords))
            reaches_outline = shortfall.max() < self.gap + outline.length / _CROSS_SHORTFALL_DIVISOR
            if reaches_outline and hull.area > _MIN_CROSS_COVER * outline.area:
                return True
        return False


def _outer_kind(region: Region) -> RegionKind:
    """The kind of a region that lies within no other concrete."""
    if region.loop.source.use == "pedestal":
        return "pedestal"
    if phrases.PEDESTAL.search(region.words) and not region.children:
        return "pedestal"
    return "slab"


def _inner_kind(region: Region, parent: Region) -> RegionKind | None:
    """The kind of a region within other concrete. None if nothing on the drawing tells."""
    if phrases.OPENING.search(region.words) and not (region.is_sized and region.has_embeds):
        return "opening"
    if kind := _kind_within_wall(region, parent):
        return kind
    if region.loop.source.use == "pedestal" or phrases.PEDESTAL.search(region.words):
        return "pedestal"
    if region.has_embeds and (kind := _kind_by_layer(region, parent)):
        return kind
    if region.is_sized:
        return "zone"
    return None


def _kind_within_wall(region: Region, parent: Region) -> RegionKind | None:
    """The kind of a room whose outline is the inner face of a wall. None for any other region."""
    source = region.loop.source
    is_wall = source.use == "pedestal" and "WALL" in source.layer.upper()
    if not is_wall or source.layer != parent.loop.source.layer:
        return None
    return "zone" if region.has_embeds else "opening"


def _kind_by_layer(region: Region, parent: Region) -> RegionKind | None:
    """What the layers suggest for an inner region that holds embeds, if anything."""
    # A slab within the outline of its foundations does not stand on them.
    if region.is_on_slab_layer and not parent.is_on_slab_layer:
        return "zone"
    if parent.is_footing and not region.is_on_slab_layer:
        return "pedestal"
    return None


def _nested(loops: Sequence[Loop], gap: float) -> list[Region]:
    """One region for each distinct outline, largest first, each linked to the least round it."""
    loops = sorted(loops, key=lambda loop: (-round(loop.polygon.area), loop.hatched))
    tree = shapely.STRtree([loop.polygon for loop in loops])
    regions: dict[int, Region] = {}
    for index, loop in enumerate(loops):
        core = loop.polygon.buffer(-gap / 2)
        if core.is_empty:
            continue
        around = regions.keys() & tree.query(core, "within").tolist()
        if not around:
            regions[index] = Region(loop)
            continue
        parent = regions[max(around)]
        is_drawn_twice = parent.polygon.area - loop.polygon.area < gap * loop.polygon.length / 2
        if not is_drawn_twice:
            regions[index] = Region(loop, parent=parent)
            parent.children.append(regions[index])
        elif parent.loop.hatched or loop.source.use == "pedestal":
            parent.loop = loop
    return list(regions.values())
