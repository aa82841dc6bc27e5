"""Finds the closed outlines of concrete and of openings among a drawing's strokes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from . import linework, phrases
from .items import Sheet, Stroke, Text
from .linework import Cross, Loop, LooseEnd
from .options import CONCRETE

_FRAMING = re.compile(r"BEAM|COL|WALL", re.I)


@dataclass
class Outlines:
    concrete: list[Loop]
    openings: list[Loop]
    ends: list[LooseEnd]
    crosses: list[Cross]


def find_outlines(sheet: Sheet, gap: float, embeds: shapely.STRtree) -> Outlines:
    strokes = linework.split_tangles(
        [
            s
            for s in sheet.strokes
            if s.source.use in (*CONCRETE, "opening", "")
            or (s.source.use == "notes" and len(s.points) == 2)
        ]
    )
    crosses = linework.crosses(strokes)
    drawn = [stroke for stroke in strokes if stroke.source.use in (*CONCRETE, "opening")]
    boxes = linework.framed(crosses, drawn, gap)
    diagonals = {stroke for cross in boxes for stroke in cross.strokes}
    rings = shapely.STRtree(
        [linework.as_loop(s).polygon for s in drawn if len(s.points) > 12 and linework.is_ring(s)]
    )
    # A sleeve's cross or centre lines.
    diagonals.update(
        stroke
        for cross in crosses
        for i in rings.query(cross.hull.centroid, "within")
        if 0.3 < cross.hull.area / rings.geometries[i].area < 2
        for stroke in cross.strokes
    )
    drawn = [stroke for stroke in drawn if stroke not in diagonals]
    concrete, ends = linework.join([s for s in drawn if s.source.use in CONCRETE], gap)
    voids = [stroke for stroke in drawn if stroke.source.use == "opening"]
    openings, open_ends = linework.join(voids, gap)
    openings += [
        Loop(c.hull, c.strokes[0].source)
        for c in crosses
        if c.strokes[0].source.use == "opening"
        and c.hull.is_valid
        and c.strokes[0] not in diagonals
    ]
    unnamed = [s for s in strokes if not s.source.use and not _FRAMING.search(s.source.layer)]
    openings += [
        Loop(cross.hull, cross.strokes[0].source)
        for cross in linework.framed(
            [c for c in crosses if not c.strokes[0].source.use], unnamed, gap
        )
        if not len(embeds.query(cross.hull, "intersects"))
    ]
    # The lines of a notch end on the slab's edge, and close there.
    edges = shapely.STRtree([loop.polygon.exterior for loop in concrete])
    for end in list(open_ends):
        tips = shapely.get_parts(end.lines.boundary)
        on_edges = len(tips) == 2 and len(set(edges.query(tips, "dwithin", gap)[0])) == 2
        if on_edges and end.lines.convex_hull.area > gap * end.lines.length:
            openings.append(
                Loop(end.lines.convex_hull.buffer(0.001, join_style="mitre"), end.source)
            )
            open_ends.remove(end)
    holes = shapely.STRtree([loop.polygon.buffer(2 * gap) for loop in openings])
    ends = [end for end in (*ends, *open_ends) if not len(holes.query(end.lines, "covered_by"))]
    return Outlines(concrete, openings, ends, crosses)


def framed_panels(
    sheet: Sheet, outlines: Outlines, marks: Sequence[Text], gap: float
) -> list[Loop]:
    """Slabs that show only as the space between beams, columns and walls, round their marks."""
    tree = shapely.STRtree([loop.polygon for loop in outlines.concrete])
    astray = [
        shapely.Point(m.at) for m in marks if not len(tree.query(shapely.Point(m.at), "within"))
    ]
    if not astray:
        return []
    frame: list[Stroke] = [
        s
        for s in sheet.strokes
        if s.source.use in CONCRETE or (not s.source.use and _FRAMING.search(s.source.layer))
    ]
    loops = sorted(
        linework.join([replace(s, hatched=False) for s in frame], gap)[0],
        key=lambda loop: loop.polygon.area,
    )
    tree = shapely.STRtree([loop.polygon for loop in loops])
    around = {int(found.min()) for point in astray if len(found := tree.query(point, "within"))}
    return [loops[index] for index in sorted(around)]


def named_openings(
    sheet: Sheet, outlines: Outlines, labels: Sequence[Text], embeds: shapely.STRtree
) -> list[Loop]:
    """Closed shapes on layers of no known use that a label in them calls an opening."""
    naming = [t for t in labels if len(t.text) < 40 and phrases.OPENING.search(t.text.upper())]
    if not naming:
        return []
    rings = [
        linework.as_loop(stroke)
        for stroke in sheet.strokes
        if not stroke.source.use and linework.is_ring(stroke)
    ]
    loops = sorted((*outlines.openings, *outlines.concrete, *rings), key=lambda x: x.polygon.area)
    tree = shapely.STRtree([loop.polygon for loop in loops])
    concrete = shapely.STRtree([loop.polygon for loop in outlines.concrete])
    points = [shapely.Point(point) for label in naming for point in label.tips or (label.at,)]
    innermost = {int(found.min()) for point in points if len(found := tree.query(point, "within"))}
    return [
        loop
        for loop in (loops[index] for index in sorted(innermost))
        if not loop.source.use
        and len(concrete.query(loop.polygon, "within"))
        and not len(embeds.query(loop.polygon, "intersects"))
    ]


def named_pedestals(sheet: Sheet, labels: Sequence[Text], embeds: shapely.STRtree) -> list[Loop]:
    """Closed shapes round embeds, on layers of no known use, that a leader calls a pedestal."""
    naming = [t for t in labels if t.tips and phrases.PEDESTAL.search(t.text.upper())]
    strokes = (s for s in sheet.strokes if naming and not s.source.use and linework.is_ring(s))
    rings = [linework.as_loop(stroke) for stroke in strokes]
    tree = shapely.STRtree([loop.polygon.exterior for loop in rings])
    pointed_at = {
        int(index)
        for label in naming
        for tip in label.tips
        for index in tree.query(shapely.Point(tip), "dwithin", label.height / 2)
    }
    return [rings[i] for i in sorted(pointed_at) if len(embeds.query(rings[i].polygon, "contains"))]
