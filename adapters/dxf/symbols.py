"""Finds the anchors and plates that are drawn, and which of them belong together."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Point
from bimcheck.model.shapes import fit_circle

from . import linework
from .facts import names_an_anchor
from .items import Instance, Sheet, Source, Stroke
from .linework import Loop
from .options import CONCRETE, STEEL

# In mm. A wider circle is a plate, a sleeve or a bolt circle.
_WIDEST_ANCHOR = 130.0
# Anchors with no plate and no block are one embedment when they are this close.
_SAME_GROUP = 600.0
# An outline further than this from its anchors is no plate.
_WIDEST_MARGIN = 500.0
_WIDEST_BLOCK = 3000.0


class Spot(NamedTuple):
    """One anchor: the diameters of its concentric circles, least first."""

    at: Point
    diameters: tuple[float, ...]
    source: Source


@dataclass(eq=False)
class Symbol:
    """One embed as it is drawn."""

    spots: list[Spot]
    plate: Loop | None = None
    blocks: list[Instance] = field(default_factory=list)

    @cached_property
    def shape(self) -> shapely.Geometry:
        if self.plate:
            return self.plate.polygon
        return shapely.multipoints([spot.at for spot in self.spots]).convex_hull

    @property
    def source(self) -> Source:
        return self.plate.source if self.plate else self.spots[0].source

    @cached_property
    def centre(self) -> Point:
        x, y = self.shape.centroid.coords[0]
        return (x, y)


def _is_described(block: Instance) -> bool:
    return names_an_anchor(tuple(block.attributes))


def _of_anchor(source: Source) -> bool:
    """Whether a point or a cross here stands for an anchor."""
    return source.use == "anchor" or any(map(_is_described, source.within[:1]))


def _round(stroke: Stroke) -> tuple[Point, float, float] | None:
    """The centre, diameter and angle of a circle or arc; a nut's hexagon has no diameter."""
    if stroke.arc:
        return stroke.arc[0], 2 * stroke.arc[1], stroke.arc[2]
    points = stroke.points
    if len(points) == 1:
        return (points[0, 0], points[0, 1]), 0.0, math.tau
    if len(points) < 7 or math.dist(points[0], points[-1]) > 0.01:
        return None
    (x, y), radii = fit_circle(points[:-1])
    if np.ptp(radii) < 0.03 * radii.mean():
        return (x, y), 0.0 if len(points) == 7 else 2 * float(radii.mean()), math.tau
    # A block scaled unevenly turns its circles into ellipses.
    is_oval = (
        len(points) > 12 and radii.max() < _WIDEST_ANCHOR / 2 and radii.max() < 2.5 * radii.min()
    )
    return ((x, y), 2 * float(radii.min()), math.tau) if is_oval else None


def _spots(strokes: Sequence[Stroke]) -> tuple[list[Spot], list[Stroke]]:
    """The anchors among the strokes, and the strokes that are left."""
    rounds = {
        s: found
        for s in strokes
        if (found := _round(s)) and (len(s.points) > 1 or _of_anchor(s.source))
    }
    rounds = {s: r for s, r in rounds.items() if np.ptp(s.points, axis=0).max() <= _WIDEST_ANCHOR}
    drawn = list(rounds)
    centres = shapely.points(np.reshape([rounds[stroke][0] for stroke in drawn], (-1, 2)))
    reach = [max(0.15 * rounds[stroke][1], 0.5) for stroke in drawn]
    pairs = shapely.STRtree(centres).query(centres, "dwithin", reach)
    spots, used = [], set()
    for group in clusters(range(len(drawn)), zip(*pairs.tolist(), strict=True)):
        members = sorted(
            (drawn[i] for i in group), key=lambda stroke: rounds[stroke][1] or math.inf
        )
        swept: dict[float, float] = {}
        for stroke in members:
            _, diameter, angle = rounds[stroke]
            size = next((size for size in swept if abs(size - diameter) <= 0.01 * size), diameter)
            swept[size] = swept.get(size, 0.0) + angle
        # Less is a rounded corner or the end of a slot; a thread's symbol is three quarters.
        if whole := [size for size, angle in swept.items() if angle > 0.8 * math.tau]:
            first = next(s for s in members if abs(rounds[s][1] - whole[0]) <= 0.01 * whole[0])
            spots.append(Spot(rounds[first][0], tuple(filter(None, whole)), first.source))
            used.update(members)
    return spots, [stroke for stroke in strokes if stroke not in used]


def _crossed(strokes: Sequence[Stroke], spots: Sequence[Spot]) -> list[Spot]:
    """Anchors that are shown only by a small cross."""
    small = [
        s
        for s in strokes
        if _of_anchor(s.source) and len(s.points) == 2 and math.dist(*s.points) < _WIDEST_ANCHOR
    ]
    found = [
        Spot(c.hull.centroid.coords[0], (), c.strokes[0].source) for c in linework.crosses(small)
    ]
    tree = shapely.STRtree(shapely.points(np.reshape([spot.at for spot in spots], (-1, 2))))
    apart = [
        s for s in found if not len(tree.query(shapely.Point(s.at), "dwithin", _WIDEST_ANCHOR))
    ]
    return list({(round(s.at[0]), round(s.at[1])): s for s in apart}.values())


def _outlines(strokes: Sequence[Stroke], gap: float) -> list[Loop]:
    """Centre lines and diagonals would cut a plate into pieces, so only chains of ends count."""
    rings = {stroke for stroke in strokes if linework.is_ring(stroke)}
    loose = linework.split_tangles([s for s in strokes if s not in rings and len(s.points) > 1])
    diagonals = {stroke for cross in linework.crosses(loose) for stroke in cross.strokes}
    loose = [stroke for stroke in loose if stroke not in diagonals]
    ends = shapely.points(np.reshape([stroke.points[[0, -1]] for stroke in loose], (-1, 2)))
    met = np.bincount(shapely.STRtree(ends).query(ends, "dwithin", gap)[0], minlength=len(ends))
    chained = [s for s, counts in zip(loose, met.reshape(-1, 2), strict=True) if counts.max() > 1]
    return [linework.as_loop(s) for s in strokes if s in rings] + linework.join(chained, gap)[0]


def _is_plate(loop: Loop, spots: Sequence[Spot]) -> bool:
    hull = shapely.multipoints([spot.at for spot in spots]).convex_hull
    corners = shapely.points(shapely.get_coordinates(loop.polygon))
    size = max(spots[0].diameters[:1] or (20.0,))
    clear = loop.polygon.exterior.distance(hull)
    if clear < size / 2:
        return False
    if loop.source.use == "part":
        return bool(clear <= max(80.0, 3 * size) and hull.distance(corners).max() <= _WIDEST_MARGIN)
    own_block = loop.source.within and all(loop.source.within[0] in s.source.within for s in spots)
    return bool(own_block or hull.distance(corners).max() <= _WIDEST_MARGIN)


def _foreign(loop: Loop, spot: Spot, held: Counter[Instance]) -> bool:
    """Whether the two lie in different embed blocks, as where two plates overlap.

    `held` counts each block's anchors: a block of one belongs to whatever plate it is put on.
    """
    mine, theirs = (
        [b for b in s.within if b.use == "plate" or (b.attributes and len(s.within) > 1)]
        for s in (loop.source, spot.source)
    )
    theirs = [block for block in theirs if held[block] > 1]
    return bool(mine and theirs) and not set(loop.source.within) & set(spot.source.within)


def _on_plates(spots: Sequence[Spot], loops: Sequence[Loop]) -> tuple[list[Symbol], list[Loop]]:
    """Each anchor goes to the largest outline that fits its anchors; the others are washers."""
    points = shapely.points(np.reshape([spot.at for spot in spots], (-1, 2)))
    polygons = np.array([loop.polygon for loop in loops], dtype=object)
    held = Counter(block for spot in spots for block in spot.source.within)
    inside: list[list[int]] = [[] for _ in loops]
    for loop, spot in zip(
        *shapely.STRtree(points).query(polygons, "contains").tolist(), strict=True
    ):
        if not _foreign(loops[loop], spots[spot], held):
            inside[loop].append(spot)
    symbols, taken, spare = [], set(), []
    for index in np.argsort(-shapely.area(polygons), kind="stable").tolist():
        own = [spots[i] for i in sorted(inside[index]) if i not in taken]
        # Without an assembly to go by, a snug outline round one anchor is its washer.
        washer = (
            len(own) == 1
            and loops[index].source.use != "plate"
            and polygons[index].area < (4.5 * max(own[0].diameters[:1] or (20.0,))) ** 2
        )
        if own and not washer and _is_plate(loops[index], own):
            symbols.append(Symbol(own, loops[index]))
            taken.update(inside[index])
        elif (own and not washer and loops[index].source.use == "part") or (
            not inside[index] and loops[index].source.use == "plate"
        ):
            spare.append(loops[index])
    return symbols + _unplated([s for i, s in enumerate(spots) if i not in taken]), spare


def _unplated(spots: Sequence[Spot]) -> list[Symbol]:
    """Those of one block go together, and the rest by nearness where their marks agree."""
    in_block: dict[Instance, list[Spot]] = {}
    for spot in spots:
        for block in spot.source.within:
            in_block.setdefault(block, []).append(spot)
    groups: dict[Instance, list[Spot]] = {}
    alone = []
    for spot in spots:
        for block in spot.source.within:
            members = in_block[block]
            is_group = block.use and 1 < len(members) <= 100
            if is_group and np.ptp([s.at for s in members], axis=0).max() < _WIDEST_BLOCK:
                groups.setdefault(block, []).append(spot)
                break
        else:
            alone.append(spot)
    points = shapely.points(np.reshape([spot.at for spot in alone], (-1, 2)))
    labels = [[dict(b.attributes) for b in spot.source.within if b.attributes] for spot in alone]
    links = zip(
        *shapely.STRtree(points).query(points, "dwithin", _SAME_GROUP - 1).tolist(), strict=True
    )
    near = clusters(range(len(alone)), ((a, b) for a, b in links if labels[a] == labels[b]))
    return [Symbol(group) for group in (*groups.values(), *([alone[i] for i in g] for g in near))]


def find_symbols(sheet: Sheet, gap: float) -> tuple[list[Symbol], list[Loop], list[Stroke]]:
    """The embeds; the parts that turn out to be concrete; circles too wide to be anchors."""
    steel = [stroke for stroke in sheet.strokes if stroke.source.use in STEEL]
    spots, rest = _spots(steel)
    crossed = _crossed(rest, spots)
    # In a block that has circles, a cross or a point only marks the plate's middle.
    circled = {block for spot in spots if spot.diameters for block in spot.source.within[:1]}
    spots = [
        spot
        for spot in (*spots, *crossed)
        if spot.diameters
        or spot.source.use == "anchor"
        or circled.isdisjoint(spot.source.within[:1])
    ]
    loops = _outlines(rest, gap)
    parts: dict[Instance, list[Stroke]] = {}
    for stroke in sheet.strokes:
        if stroke.source.use == "part" and spots:
            parts.setdefault(stroke.source.within[0], []).append(stroke)
    loops += [loop for strokes in parts.values() for loop in _outlines(strokes, gap)]
    symbols, spare = _on_plates(spots, loops)

    tree = shapely.STRtree([symbol.shape for symbol in symbols])
    bare = [
        loop
        for loop in spare
        if loop.source.use == "plate" and not len(tree.query(loop.polygon.centroid, "within"))
    ]
    outer = shapely.STRtree([loop.polygon for loop in bare])
    bare = [
        loop
        for i, loop in enumerate(bare)
        if outer.query(loop.polygon, "covered_by").min(initial=i) == i
    ]
    if bare:
        others = _spots([s for s in sheet.strokes if s.arc and s.source.use in ("", "part")])[0]
        near = shapely.STRtree(shapely.points(np.reshape([spot.at for spot in others], (-1, 2))))
        symbols += [
            Symbol([others[i] for i in sorted(near.query(loop.polygon, "contains"))], loop)
            for loop in bare
        ]

    # A block that also holds concrete, or several embeds, does not speak for any one of them.
    shared = {b for s in sheet.strokes if s.source.use in CONCRETE for b in s.source.within}
    for symbol in symbols:
        sources = [symbol.source, *(spot.source for spot in symbol.spots)]
        symbol.blocks = list(dict.fromkeys(b for s in sources for b in s.within if b not in shared))
    everything = shapely.STRtree([symbol.shape for symbol in symbols])
    wide = [
        s
        for s in rest
        if s.arc
        and s.closed
        and s.source.use == "anchor"
        and not len(everything.query(shapely.polygons(s.points), "intersects"))
    ]
    return symbols, [loop for loop in spare if loop.source.use == "part"], wide
