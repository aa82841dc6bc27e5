"""Finds the plates that are drawn, and which anchors belong together as one embed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Point

from . import linework
from .drawn_anchors import DrawnAnchor, find_anchors, find_round_anchors
from .layout import BlockReference, Layout, Source, Stroke
from .linework import Loop
from .options import CONCRETE_USES, STEEL_USES
from .spatial import extent, has_match, matching_pairs, point_array

# In mm. Anchors with no plate and no block are one embed when they are less than 600 apart.
_MAX_GROUP_SPACING = 599.0
# In mm. An outline with a corner further than this from its anchors is no plate.
_MAX_PLATE_MARGIN = 500.0
# A part whose edges are all further from its anchors than these mm and diameters is concrete.
_MAX_PART_EDGE_DISTANCE = 80.0
_MAX_PART_EDGE_DIAMETERS = 3
# In diameters: an outline round one anchor with less area than a square this wide is its washer.
_MAX_WASHER_WIDTH = 4.5
# A block with more anchors, or wider in mm, holds a whole plan and not one embed.
_MAX_BLOCK_ANCHORS = 100
_MAX_BLOCK_WIDTH = 3000.0


@dataclass(eq=False)
class DrawnEmbed:
    """One embed as it is drawn: anchors, a plate, or both."""

    anchors: list[DrawnAnchor]
    plate: Loop | None = None
    # The blocks whose names and attributes may describe it.
    blocks: list[BlockReference] = field(default_factory=list)

    @cached_property
    def shape(self) -> shapely.Geometry:
        """Its plate, or else the hull of its anchors."""
        if self.plate:
            return self.plate.polygon
        return anchor_hull(self.anchors)

    @property
    def source(self) -> Source:
        """Where its plate came from, or else its first anchor."""
        return (self.plate or self.anchors[0]).source

    @property
    def all_blocks(self) -> list[BlockReference]:
        """Every block that its plate or one of its anchors lies in."""
        blocks = list(self.source.blocks)
        for anchor in self.anchors:
            blocks += anchor.source.blocks
        return list(dict.fromkeys(blocks))

    @cached_property
    def centre(self) -> Point:
        """The centroid of its shape."""
        x, y = self.shape.centroid.coords[0]
        return (x, y)


class DrawnSteel(NamedTuple):
    """What was found on the layers and in the blocks that may hold steel."""

    embeds: list[DrawnEmbed]
    # The outlines of parts that turned out to be concrete.
    concrete_parts: list[Loop]
    # Circles on anchor layers that are too wide to be anchors, and touch no embed.
    oversized_circles: list[Stroke]


class _PlateMatches(NamedTuple):
    embeds: list[DrawnEmbed]
    anchors_without_plate: list[DrawnAnchor]
    empty_plates: list[Loop]
    concrete_parts: list[Loop]


def anchor_hull(anchors: Sequence[DrawnAnchor]) -> shapely.Geometry:
    """The convex hull of the anchors' centres."""
    return shapely.multipoints([anchor.at for anchor in anchors]).convex_hull


def embed_tree(embeds: Sequence[DrawnEmbed]) -> shapely.STRtree:
    """A spatial index of the embeds' shapes, in their order."""
    return shapely.STRtree([embed.shape for embed in embeds])


def find_embeds(layout: Layout, gap: float) -> DrawnSteel:
    """The embeds on a layout. Lines that end within `gap` mm of each other meet."""
    anchors, other_strokes = find_anchors(layout.strokes_for(*STEEL_USES))
    loops = _plate_outlines(other_strokes, gap)
    if anchors:
        loops += _part_outlines(layout, gap)
    matches = _match_plates(anchors, loops)
    embeds = matches.embeds + _group_without_plates(matches.anchors_without_plate)
    embeds += _embeds_of_empty_plates(layout, matches.empty_plates, embeds)
    _assign_blocks(layout, embeds)
    return DrawnSteel(
        embeds=embeds,
        concrete_parts=matches.concrete_parts,
        oversized_circles=_oversized_circles(other_strokes, embeds),
    )


def _anchor_tree(anchors: Sequence[DrawnAnchor]) -> shapely.STRtree:
    return shapely.STRtree(point_array([anchor.at for anchor in anchors]))


def _plate_outlines(strokes: Sequence[Stroke], gap: float) -> list[Loop]:
    """The closed shapes among the strokes, any of which may be a plate."""
    loops = []
    lines = []
    for stroke in strokes:
        if linework.is_ring(stroke):
            loops.append(linework.as_loop(stroke))
        elif len(stroke.points) > 1:
            lines.append(stroke)
    return loops + linework.join(_possible_sides(lines, gap), gap).loops


def _possible_sides(strokes: Sequence[Stroke], gap: float) -> list[Stroke]:
    """The lines that meet another end to end. Centre lines and diagonals would cut a plate up."""
    lines = linework.split_self_crossing(strokes)
    diagonals = {stroke for cross in linework.find_crosses(lines) for stroke in cross.strokes}
    lines = [line for line in lines if line not in diagonals]
    ends = point_array([line.points[[0, -1]] for line in lines])
    # Each end is near itself.
    near = np.bincount(shapely.STRtree(ends).query(ends, "dwithin", gap)[0], minlength=len(ends))
    by_line = zip(lines, near.reshape(-1, 2), strict=True)
    return [line for line, counts in by_line if counts.max() > 1]


def _part_outlines(layout: Layout, gap: float) -> list[Loop]:
    by_part: dict[BlockReference, list[Stroke]] = {}
    for stroke in layout.strokes_for("part"):
        by_part.setdefault(stroke.source.blocks[0], []).append(stroke)
    loops = []
    for strokes in by_part.values():
        loops += _plate_outlines(strokes, gap)
    return loops


def _match_plates(anchors: Sequence[DrawnAnchor], loops: Sequence[Loop]) -> _PlateMatches:
    """Gives each anchor to the largest outline that fits its anchors; smaller ones are washers."""
    inside = _anchors_inside(anchors, loops)
    matches = _PlateMatches(embeds=[], anchors_without_plate=[], empty_plates=[], concrete_parts=[])
    taken: set[int] = set()
    for index in sorted(range(len(loops)), key=lambda i: -loops[i].polygon.area):
        loop = loops[index]
        if not inside[index] and loop.source.use == "plate":
            matches.empty_plates.append(loop)
        free = [anchors[i] for i in sorted(inside[index] - taken)]
        if not free or _is_washer(loop, free):
            continue
        if _is_plate(loop, free):
            matches.embeds.append(DrawnEmbed(anchors=free, plate=loop))
            taken.update(inside[index])
        elif loop.source.use == "part":
            matches.concrete_parts.append(loop)
    left = sorted(set(range(len(anchors))) - taken)
    return matches._replace(anchors_without_plate=[anchors[i] for i in left])


def _anchors_inside(anchors: Sequence[DrawnAnchor], loops: Sequence[Loop]) -> list[set[int]]:
    """For each loop, the indices of the anchors within it that could be its own."""
    polygons = np.array([loop.polygon for loop in loops], dtype=object)
    anchor_counts = Counter(block for anchor in anchors for block in anchor.source.blocks)
    inside: list[set[int]] = [set() for _ in loops]
    for loop_index, anchor_index in matching_pairs(_anchor_tree(anchors), polygons, "contains"):
        if not _in_different_embeds(loops[loop_index], anchors[anchor_index], anchor_counts):
            inside[loop_index].add(anchor_index)
    return inside


def _in_different_embeds(
    loop: Loop, anchor: DrawnAnchor, anchor_counts: Counter[BlockReference]
) -> bool:
    """Whether the two lie in the blocks of different embeds, as where two plates overlap."""
    if not set(loop.source.blocks).isdisjoint(anchor.source.blocks):
        return False
    if not _embed_blocks(loop.source):
        return False
    # A block of one anchor belongs to whatever plate it is put on.
    return any(anchor_counts[block] > 1 for block in _embed_blocks(anchor.source))


def _embed_blocks(source: Source) -> list[BlockReference]:
    is_nested = len(source.blocks) > 1
    return [
        each for each in source.blocks if each.use == "plate" or (each.attributes and is_nested)
    ]


def _is_washer(loop: Loop, anchors: Sequence[DrawnAnchor]) -> bool:
    if len(anchors) != 1 or loop.source.use == "plate":
        return False
    return bool(loop.polygon.area < (_MAX_WASHER_WIDTH * anchors[0].rough_diameter) ** 2)


def _is_plate(loop: Loop, anchors: Sequence[DrawnAnchor]) -> bool:
    hull = anchor_hull(anchors)
    diameter = anchors[0].rough_diameter
    edge_distance = loop.polygon.exterior.distance(hull)
    if edge_distance < diameter / 2:
        return False
    blocks = loop.source.blocks
    if loop.source.use == "part":
        if edge_distance > max(_MAX_PART_EDGE_DISTANCE, _MAX_PART_EDGE_DIAMETERS * diameter):
            return False
    elif blocks and all(blocks[0] in anchor.source.blocks for anchor in anchors):
        # A block that holds both the outline and the anchors may have a plate of any size.
        return True
    corners = shapely.points(shapely.get_coordinates(loop.polygon))
    return bool(hull.distance(corners).max() <= _MAX_PLATE_MARGIN)


def _group_without_plates(anchors: Sequence[DrawnAnchor]) -> list[DrawnEmbed]:
    """Groups the anchors of one block, and the rest by nearness."""
    by_block: dict[BlockReference, list[DrawnAnchor]] = {}
    for anchor in anchors:
        for block in anchor.source.blocks:
            by_block.setdefault(block, []).append(anchor)
    groups: dict[BlockReference, list[DrawnAnchor]] = {}
    ungrouped = []
    for anchor in anchors:
        if group_block := _group_block(anchor, by_block):
            groups.setdefault(group_block, []).append(anchor)
        else:
            ungrouped.append(anchor)
    return [DrawnEmbed(group) for group in (*groups.values(), *_group_by_nearness(ungrouped))]


def _group_block(
    anchor: DrawnAnchor, by_block: Mapping[BlockReference, Sequence[DrawnAnchor]]
) -> BlockReference | None:
    """The innermost block round an anchor that holds one group of anchors, if any does."""
    for block in anchor.source.blocks:
        members = by_block[block]
        is_group = block.use and 1 < len(members) <= _MAX_BLOCK_ANCHORS
        if is_group and extent([member.at for member in members]) < _MAX_BLOCK_WIDTH:
            return block
    return None


def _group_by_nearness(anchors: Sequence[DrawnAnchor]) -> list[list[DrawnAnchor]]:
    """Groups anchors that are close together, unless their attributes differ."""
    tree = _anchor_tree(anchors)
    attributes = []
    for anchor in anchors:
        attributes.append([block.attributes for block in anchor.source.blocks if block.attributes])
    near = matching_pairs(tree, tree.geometries, "dwithin", _MAX_GROUP_SPACING)
    links = ((i, j) for i, j in near if attributes[i] == attributes[j])
    return [[anchors[i] for i in group] for group in clusters(range(len(anchors)), links)]


def _embeds_of_empty_plates(
    layout: Layout, plates: Sequence[Loop], embeds: Sequence[DrawnEmbed]
) -> list[DrawnEmbed]:
    """An embed for each plate that holds no anchor, with any circles in it from other layers."""
    plates = _separate_plates(plates, embeds)
    if not plates:
        return []
    arcs = [stroke for stroke in layout.strokes_for("", "part") if stroke.arc]
    circles, _ = find_round_anchors(arcs)
    tree = _anchor_tree(circles)
    found = []
    for plate in plates:
        anchors = [circles[i] for i in sorted(tree.query(plate.polygon, "contains"))]
        found.append(DrawnEmbed(anchors=anchors, plate=plate))
    return found


def _separate_plates(plates: Sequence[Loop], embeds: Sequence[DrawnEmbed]) -> list[Loop]:
    """The plates, given largest first, that lie neither on an embed nor within an earlier one."""
    known = embed_tree(embeds)
    plates = [plate for plate in plates if not has_match(known, plate.polygon.centroid, "within")]
    tree = shapely.STRtree([plate.polygon for plate in plates])
    return [
        plate
        for index, plate in enumerate(plates)
        if tree.query(plate.polygon, "covered_by").min(initial=index) == index
    ]


def _assign_blocks(layout: Layout, embeds: Sequence[DrawnEmbed]) -> None:
    # A block that also holds concrete does not speak for any one embed in it.
    with_concrete: set[BlockReference] = set()
    for stroke in layout.strokes_for(*CONCRETE_USES):
        with_concrete.update(stroke.source.blocks)
    for embed in embeds:
        embed.blocks = [block for block in embed.all_blocks if block not in with_concrete]


def _oversized_circles(strokes: Sequence[Stroke], embeds: Sequence[DrawnEmbed]) -> list[Stroke]:
    tree = embed_tree(embeds)
    return [
        stroke
        for stroke in strokes
        if stroke.arc
        and stroke.closed
        and stroke.source.use == "anchor"
        and not has_match(tree, shapely.polygons(stroke.points), "intersects")
    ]
