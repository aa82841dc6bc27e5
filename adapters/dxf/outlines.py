"""Finds the closed outlines of concrete and of openings among a drawing's strokes.

Throughout, `gap` is the distance in mm within which lines count as meeting, and `embed_tree` holds
the shapes of the embeds.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import shapely

from . import linework, phrases
from .layout import ARROW_ON_OUTLINE, Layout, Stroke, Text
from .linework import Cross, Loop, OpenChain
from .options import CONCRETE_USES
from .spatial import has_match

# A ring with more points than this is taken to be round, like a sleeve.
_MAX_POLYGON_POINTS = 12
# A cross within a round outline is its symbol if the ratio of their areas lies between these.
_MIN_SLEEVE_CROSS_RATIO = 0.3
_MAX_SLEEVE_CROSS_RATIO = 2
# In mm. A notch is grown by this, so that it cuts cleanly through the slab's edge.
_NOTCH_MARGIN = 0.001
# In gaps. Stray lines this close to an opening are part of its symbol.
_OPENING_MARGIN = 2
# A text of this many letters or more is a note, and not the name of an opening.
_MAX_OPENING_LABEL_LENGTH = 40

# `S-BEAM`, `Columns`
_FRAMING_LAYER = re.compile(r"BEAM|COL|WALL", re.I)


@dataclass
class Outlines:
    """The linework that bounds a drawing's concrete."""

    concrete: list[Loop]
    openings: list[Loop]
    # Lines on the layers of concrete and openings that close no outline.
    open_chains: list[OpenChain]
    crosses: list[Cross]
    # Outlines near embeds, on layers of no known use.
    unknown: list[Loop] = field(default_factory=list)


def find_outlines(layout: Layout, gap: float, embed_tree: shapely.STRtree) -> Outlines:
    """The outlines that their layers, or a cross in them, show to be concrete or openings."""
    strokes = linework.split_self_crossing(list(filter(_may_be_outline_or_cross, layout.strokes)))
    crosses = linework.find_crosses(strokes)
    edges = [stroke for stroke in strokes if stroke.source.use in (*CONCRETE_USES, "opening")]
    diagonals = _diagonals(crosses, edges, gap)
    edges = [stroke for stroke in edges if stroke not in diagonals]
    concrete = linework.join([each for each in edges if each.source.use != "opening"], gap)
    on_opening_layers = linework.join([each for each in edges if each.source.use == "opening"], gap)
    notches, unclosed = _close_notches(on_opening_layers.open_chains, concrete.loops, gap)
    openings = [
        *on_opening_layers.loops,
        *_bare_crosses(crosses, diagonals),
        *_crossed_boxes(crosses, strokes, gap, embed_tree),
        *notches,
    ]
    return Outlines(
        concrete=concrete.loops,
        openings=openings,
        open_chains=_clear_of_openings([*concrete.open_chains, *unclosed], openings, gap),
        crosses=crosses,
    )


def _may_be_outline_or_cross(stroke: Stroke) -> bool:
    if stroke.source.use == "notes":
        return len(stroke.points) == 2
    return stroke.source.use in (*CONCRETE_USES, "opening", "")


def _is_framing(stroke: Stroke) -> bool:
    return not stroke.source.use and bool(_FRAMING_LAYER.search(stroke.source.layer))


def _diagonals(crosses: Sequence[Cross], edges: Sequence[Stroke], gap: float) -> set[Stroke]:
    """The lines that cross out a box or a sleeve, and so are no edges themselves."""
    diagonals: set[Stroke] = set()
    for cross in linework.boxed_crosses(crosses, edges, gap):
        diagonals.update(cross.strokes)
    curves = [stroke for stroke in edges if len(stroke.points) > _MAX_POLYGON_POINTS]
    sleeves = _polygon_tree(map(linework.as_loop, filter(linework.is_ring, curves)))
    for cross in crosses:
        for sleeve in sleeves.geometries[sleeves.query(cross.hull.centroid, "within")]:
            if _MIN_SLEEVE_CROSS_RATIO < cross.hull.area / sleeve.area < _MAX_SLEEVE_CROSS_RATIO:
                diagonals.update(cross.strokes)
    return diagonals


def _bare_crosses(crosses: Sequence[Cross], diagonals: set[Stroke]) -> list[Loop]:
    """Openings that are shown only by a cross on an opening layer."""
    return [
        Loop(cross.hull, cross.source)
        for cross in crosses
        if cross.source.use == "opening"
        and cross.hull.is_valid
        and cross.strokes[0] not in diagonals
    ]


def _crossed_boxes(
    crosses: Sequence[Cross], strokes: Sequence[Stroke], gap: float, embed_tree: shapely.STRtree
) -> list[Loop]:
    """Openings that are shown by a box with a cross, on layers of no known use."""
    sides = [stroke for stroke in strokes if not stroke.source.use and not _is_framing(stroke)]
    candidates = [cross for cross in crosses if not cross.source.use]
    return [
        Loop(cross.hull, cross.source)
        for cross in linework.boxed_crosses(candidates, sides, gap)
        if not has_match(embed_tree, cross.hull, "intersects")
    ]


def _close_notches(
    chains: Sequence[OpenChain], concrete: Sequence[Loop], gap: float
) -> tuple[list[Loop], list[OpenChain]]:
    """The openings whose lines start and end on an edge of the concrete, and the other chains."""
    edges = shapely.STRtree([loop.polygon.exterior for loop in concrete])
    notches = []
    others = []
    for chain in chains:
        ends = shapely.get_parts(chain.lines.boundary)
        ends_on_edges = len(ends) == 2 and len(set(edges.query(ends, "dwithin", gap)[0])) == 2
        hull = chain.lines.convex_hull
        if ends_on_edges and hull.area > gap * chain.lines.length:
            notches.append(Loop(hull.buffer(_NOTCH_MARGIN, join_style="mitre"), chain.source))
        else:
            others.append(chain)
    return notches, others


def _clear_of_openings(
    chains: Sequence[OpenChain], openings: Sequence[Loop], gap: float
) -> list[OpenChain]:
    tree = shapely.STRtree([loop.polygon.buffer(_OPENING_MARGIN * gap) for loop in openings])
    return [chain for chain in chains if not has_match(tree, chain.lines, "covered_by")]


def _polygon_tree(loops: Iterable[Loop]) -> shapely.STRtree:
    return shapely.STRtree([loop.polygon for loop in loops])


def _innermost(loops: Iterable[Loop], points: Sequence[shapely.Point]) -> list[Loop]:
    """The loops that are the smallest round one of the points, in order of size."""
    by_size = sorted(loops, key=lambda loop: loop.polygon.area)
    tree = _polygon_tree(by_size)
    indices = set()
    for point in points:
        if around := tree.query(point, "within").tolist():
            indices.add(min(around))
    return [by_size[index] for index in sorted(indices)]


def _unassigned_loops(layout: Layout) -> list[Loop]:
    """The closed shapes on layers of no known use."""
    return [linework.as_loop(each) for each in layout.strokes_for("") if linework.is_ring(each)]


def framed_panels(
    layout: Layout, outlines: Outlines, slab_marks: Sequence[Text], gap: float
) -> list[Loop]:
    """Slabs that show only as the space between beams, columns and walls, round their marks."""
    concrete = _polygon_tree(outlines.concrete)
    points = [shapely.Point(mark.at) for mark in slab_marks]
    outside = [point for point in points if not has_match(concrete, point, "within")]
    if not outside:
        return []
    framing = [
        replace(stroke, hatched=False)
        for stroke in layout.strokes
        if stroke.source.use in CONCRETE_USES or _is_framing(stroke)
    ]
    return _innermost(linework.join(framing, gap).loops, outside)


def labelled_openings(
    layout: Layout, outlines: Outlines, labels: Sequence[Text], embed_tree: shapely.STRtree
) -> list[Loop]:
    """Closed shapes on layers of no known use that a label calls an opening."""
    points = []
    for label in labels:
        is_short = len(label.text) < _MAX_OPENING_LABEL_LENGTH
        if is_short and phrases.OPENING.search(label.text.upper()):
            points += list(map(shapely.Point, label.tips or (label.at,)))
    if not points:
        return []
    loops = [*outlines.openings, *outlines.concrete, *_unassigned_loops(layout)]
    concrete = _polygon_tree(outlines.concrete)
    return [
        loop
        for loop in _innermost(loops, points)
        if not loop.source.use
        and has_match(concrete, loop.polygon, "within")
        and not has_match(embed_tree, loop.polygon, "intersects")
    ]


def labelled_pedestals(
    layout: Layout, labels: Sequence[Text], embed_tree: shapely.STRtree
) -> list[Loop]:
    """Closed shapes round embeds, on layers of no known use, that a leader calls a pedestal."""
    naming = [each for each in labels if each.tips and phrases.PEDESTAL.search(each.text.upper())]
    if not naming:
        return []
    loops = _unassigned_loops(layout)
    edges = shapely.STRtree([loop.polygon.exterior for loop in loops])
    indices = set()
    for label in naming:
        for tip in map(shapely.Point, label.tips):
            indices.update(edges.query(tip, "dwithin", ARROW_ON_OUTLINE * label.height).tolist())
    pointed_at = [loops[index] for index in sorted(indices)]
    return [loop for loop in pointed_at if has_match(embed_tree, loop.polygon, "contains")]
