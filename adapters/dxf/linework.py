"""Joins loose lines and arcs into outlines, and finds the crosses that mark openings.

Throughout, `gap` is the distance in mm within which lines count as meeting.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Array, Point

from .layout import Source, Stroke
from .spatial import extent, matching_pairs

# In mm. Points this close are one, and lines are snapped to a grid this fine where they cross.
SAME_POINT = 0.01
_SNAP_GRID = 1e-4
# A ring repeats its first point, so a triangle has this many.
_MIN_RING_POINTS = 4
# A polyline with more points is an outline drawn badly, and not a box with its cross.
_MAX_CROSSED_BOX_POINTS = 15
# The lines of a cross have their middles within this share of their length, have an angle between
# them with at least this sine, and differ in length by less than this ratio.
_CROSS_MIDDLE_TOLERANCE = 0.05
_MIN_CROSS_SINE = 0.05
_MAX_CROSS_LENGTH_RATIO = 3
# Each side of a cross's box is looked for at these shares of its length.
_SIDE_SAMPLES = (0.3, 0.7)
# An outline takes its layer from the line at this share of its length, where a corner is unlikely.
_SOURCE_SAMPLE = 0.37
# Ends with a smaller sine between them are in line; with a greater cosine, one is drawn twice.
_IN_LINE_SINE = 1e-3
_DUPLICATE_COSINE = 0.999
# In gaps: how far an end may move to a corner, and how far it is extended to cross another line.
_MAX_CORNER_SHIFT = 2
_EXTENSION = 1.5
# In gaps: a shorter stray line is only an overshoot, and stray lines this close are one chain.
_MAX_OVERSHOOT = 4
_CHAIN_REACH = 2


class Loop(NamedTuple):
    """A closed outline."""

    polygon: shapely.Polygon
    source: Source
    # Whether it is the boundary of a hatch.
    hatched: bool = False
    # Whether it was joined from lines, which other loops may share.
    joined: bool = False


class OpenChain(NamedTuple):
    """Lines that close no outline."""

    lines: shapely.Geometry
    source: Source
    # A place where they stop.
    at: Point


class JoinedLines(NamedTuple):
    """The outlines that some strokes close, and the lines that close none."""

    loops: list[Loop]
    open_chains: list[OpenChain]


class Cross(NamedTuple):
    """Two straight lines that halve each other."""

    # The quadrilateral whose diagonals they are.
    hull: shapely.Polygon
    strokes: tuple[Stroke, Stroke]

    @property
    def source(self) -> Source:
        """Where its first line came from."""
        return self.strokes[0].source


def is_ring(stroke: Stroke) -> bool:
    """Whether a stroke ends where it starts, and does not cross itself."""
    points = stroke.points
    if len(points) < _MIN_RING_POINTS or math.dist(points[0], points[-1]) >= SAME_POINT:
        return False
    return bool(stroke.arc or shapely.is_valid(shapely.polygons(points[:-1])))


def as_loop(stroke: Stroke) -> Loop:
    """The outline of a stroke that is a ring."""
    return Loop(shapely.polygons(stroke.points[:-1]), stroke.source, hatched=stroke.hatched)


def split_self_crossing(strokes: Sequence[Stroke]) -> list[Stroke]:
    """The strokes, with any that crosses itself, such as a box with its cross, split into lines."""
    found = []
    for stroke in strokes:
        points = stroke.points
        may_be_box = _MIN_RING_POINTS <= len(points) <= _MAX_CROSSED_BOX_POINTS
        if may_be_box and not shapely.is_simple(shapely.linestrings(points)):
            found += [Stroke(stroke.source, points[i : i + 2]) for i in range(len(points) - 1)]
        else:
            found.append(stroke)
    return found


def find_crosses(strokes: Sequence[Stroke]) -> list[Cross]:
    """The pairs of straight lines that halve each other."""
    lines = [stroke for stroke in strokes if len(stroke.points) == 2]
    ends = np.reshape([line.points for line in lines], (-1, 2, 2))
    runs = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*runs.T)
    middles = shapely.points(ends.mean(axis=1))
    tree = shapely.STRtree(middles)
    first, second = tree.query(middles, "dwithin", _CROSS_MIDDLE_TOLERANCE * lengths)
    cross_product = np.abs(runs[first, 0] * runs[second, 1] - runs[first, 1] * runs[second, 0])
    is_cross = (
        (first < second)
        & (cross_product > _MIN_CROSS_SINE * lengths[first] * lengths[second])
        & (lengths[first] < _MAX_CROSS_LENGTH_RATIO * lengths[second])
        & (lengths[second] < _MAX_CROSS_LENGTH_RATIO * lengths[first])
    )
    crosses = []
    for i, j in zip(first[is_cross].tolist(), second[is_cross].tolist(), strict=True):
        hull = shapely.polygons([ends[i, 0], ends[j, 0], ends[i, 1], ends[j, 1]])
        crosses.append(Cross(hull=hull, strokes=(lines[i], lines[j])))
    return crosses


def boxed_crosses(crosses: Sequence[Cross], strokes: Sequence[Stroke], gap: float) -> list[Cross]:
    """The crosses whose ends are joined by the strokes, as the diagonals of a box are."""
    if not crosses:
        return []
    lines = [shapely.linestrings(stroke.points) for stroke in strokes if len(stroke.points) > 1]
    tree = shapely.STRtree(lines)

    def has_box(cross: Cross) -> bool:
        corners = shapely.get_coordinates(cross.hull)
        on_sides = [share * corners[1:] + (1 - share) * corners[:-1] for share in _SIDE_SAMPLES]
        samples = shapely.points(np.concatenate(on_sides))
        return len(set(tree.query(samples, "dwithin", gap)[0])) == len(samples)

    return [cross for cross in crosses if cross.hull.is_valid and has_box(cross)]


def join(strokes: Sequence[Stroke], gap: float) -> JoinedLines:
    """Finds the outlines that the strokes close, alone or together."""
    loops = []
    loose = []
    for stroke in strokes:
        if is_ring(stroke):
            loops.append(as_loop(stroke))
        elif len(stroke.points) > 1 and extent(stroke.points) > SAME_POINT:
            loose.append(stroke)
    if not loose:
        return JoinedLines(loops=loops, open_chains=[])
    lines = _with_gaps_closed(loose, loops, gap)
    sources = [stroke.source for stroke in loose]
    loops, touched = _split_off_touched(loops, lines)
    for loop in touched:
        lines.append(loop.polygon.exterior)
        sources.append(loop.source)
    joined = _polygonize(lines, sources, gap)
    return JoinedLines(loops=loops + joined.loops, open_chains=joined.open_chains)


def _split_off_touched(
    loops: Sequence[Loop], lines: Sequence[shapely.Geometry]
) -> tuple[list[Loop], list[Loop]]:
    """The loops that stay whole, and those that a line touches and so may divide."""
    tree = shapely.STRtree([loop.polygon.exterior for loop in loops])
    indices = set(tree.query(lines, "intersects")[1].tolist())
    whole = []
    touched = []
    for index, loop in enumerate(loops):
        if index in indices and not loop.hatched:
            touched.append(loop)
        else:
            whole.append(loop)
    return whole, touched


def _with_gaps_closed(
    strokes: Sequence[Stroke], loops: Sequence[Loop], gap: float
) -> list[shapely.LineString]:
    """The strokes as lines, with ends that nearly meet brought together.

    An end that is left over is extended across any other line or loop that it nearly reaches.
    """
    lines = [stroke.points.copy() for stroke in strokes]
    # The ends of line n are numbered 2n and 2n + 1.
    ends = np.concatenate([line[[0, -1]] for line in lines])
    outward = ends - np.concatenate([line[[1, -2]] for line in lines])
    outward /= np.maximum(np.hypot(*outward.T), 1e-12)[:, None]
    free_ends = _join_ends(lines, ends, outward, gap)
    for index, line in enumerate(lines):
        line[[0, -1]] = ends[2 * index : 2 * index + 2]
    rings = [loop.polygon.exterior for loop in loops]
    tree = shapely.STRtree([*map(shapely.linestrings, lines), *rings])
    near_counts = Counter(tree.query(shapely.points(ends)[free_ends], "dwithin", gap)[0].tolist())
    for position, end in enumerate(free_ends):
        # Every end is near its own line.
        if near_counts[position] > 1:
            index, is_last = divmod(end, 2)
            lines[index][-1 if is_last else 0] += outward[end] * _EXTENSION * gap
    return [shapely.linestrings(line) for line in lines]


def _join_ends(lines: Sequence[Array], ends: Array, outward: Array, gap: float) -> list[int]:
    """Moves `ends` together in pairs, nearest first. Returns the numbers of those left free."""
    points = shapely.points(ends)
    first, second = shapely.STRtree(points).query(points, "dwithin", gap)
    distances = np.hypot(*(ends[first] - ends[second]).T)
    free = set(range(len(ends)))
    for _, i, j in sorted(zip(distances.tolist(), first.tolist(), second.tolist(), strict=True)):
        is_too_short_to_close = i // 2 == j // 2 and len(lines[i // 2]) < _MIN_RING_POINTS
        if i >= j or is_too_short_to_close or outward[i] @ outward[j] > _DUPLICATE_COSINE:
            continue
        if math.dist(ends[i], ends[j]) < SAME_POINT:
            ends[j] = ends[i]
        elif {i, j} <= free:
            ends[i] = ends[j] = _corner(ends[i], outward[i], ends[j], outward[j], gap)
        else:
            continue
        free -= {i, j}
    return sorted(free)


def _corner(a: Array, along_a: Array, b: Array, along_b: Array, gap: float) -> Array:
    """Where two ends were meant to meet: where their lines cross, or else half way."""
    sine = along_a[0] * along_b[1] - along_a[1] * along_b[0]
    if abs(sine) > _IN_LINE_SINE:
        crossing = a + along_a * ((b - a)[0] * along_b[1] - (b - a)[1] * along_b[0]) / sine
        if math.dist(crossing, a) <= _MAX_CORNER_SHIFT * gap:
            return np.asarray(crossing)
    return np.asarray((a + b) / 2)


def _polygonize(
    lines: Sequence[shapely.Geometry], sources: Sequence[Source], gap: float
) -> JoinedLines:
    """The areas that lines enclose, and what is left of them. Each line has a source."""
    tree = shapely.STRtree(lines)
    loops = []
    strays = []
    for group in clusters(range(len(lines)), matching_pairs(tree, lines, "intersects")):
        noded = shapely.union_all([lines[i] for i in group], grid_size=_SNAP_GRID)
        faces, cuts, dangles, _ = shapely.polygonize_full(shapely.get_parts(noded))
        for face in faces.geoms:
            # A sliver narrower than the gap lies between two drawings of one line.
            if face.area > gap * face.length / 2:
                polygon = shapely.polygons(face.exterior)
                sample = polygon.exterior.interpolate(_SOURCE_SAMPLE, normalized=True)
                source = sources[int(tree.nearest(sample))]
                loops.append(Loop(polygon.simplify(SAME_POINT), source, joined=True))
        left_over = shapely.line_merge(shapely.MultiLineString([*cuts.geoms, *dangles.geoms]))
        strays += shapely.get_parts(left_over).tolist()
    open_chains = []
    for chain in _chains(strays, gap):
        x, y = chain[0].coords[0]
        source = sources[tree.nearest(shapely.Point(x, y))]
        open_chains.append(
            OpenChain(lines=shapely.multilinestrings(chain), source=source, at=(x, y))
        )
    return JoinedLines(loops=loops, open_chains=open_chains)


def _chains(strays: Sequence[shapely.LineString], gap: float) -> list[list[shapely.LineString]]:
    """Stray lines in groups that lie close together, without those that are mere overshoots."""
    lines = [line for line in strays if line.length > _MAX_OVERSHOOT * gap]
    tree = shapely.STRtree(lines)
    links = matching_pairs(tree, np.array(lines, dtype=object), "dwithin", _CHAIN_REACH * gap)
    return [[lines[i] for i in chain] for chain in clusters(range(len(lines)), links)]
