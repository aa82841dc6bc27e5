"""Joins loose lines and arcs into outlines, and finds the crosses that mark openings."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Array, Point

from .items import Source, Stroke

_GRID = 1e-4
# Ends this close are one point.
_SAME = 0.01


class Loop(NamedTuple):
    polygon: shapely.Polygon
    source: Source
    hatched: bool = False
    # Made of lines that other loops may share.
    loose: bool = False


class LooseEnd(NamedTuple):
    """Lines that close nothing, and a place where they stop."""

    lines: shapely.Geometry
    source: Source
    at: Point


class Cross(NamedTuple):
    hull: shapely.Polygon
    strokes: tuple[Stroke, Stroke]


def is_ring(stroke: Stroke) -> bool:
    points = stroke.points
    meets = len(points) > 3 and math.dist(points[0], points[-1]) < _SAME
    return meets and bool(stroke.arc or shapely.is_valid(shapely.polygons(points[:-1])))


def as_loop(stroke: Stroke) -> Loop:
    return Loop(shapely.polygons(stroke.points[:-1]), stroke.source, stroke.hatched)


def split_tangles(strokes: Sequence[Stroke]) -> list[Stroke]:
    """A polyline that crosses itself, such as a box with its cross, as separate lines."""
    found = []
    for stroke in strokes:
        points = stroke.points
        if 3 < len(points) < 16 and not shapely.is_simple(shapely.linestrings(points)):
            found += [Stroke(stroke.source, points[i : i + 2]) for i in range(len(points) - 1)]
        else:
            found.append(stroke)
    return found


def crosses(strokes: Sequence[Stroke]) -> list[Cross]:
    """Pairs of straight lines that halve each other."""
    lines = [stroke for stroke in strokes if len(stroke.points) == 2]
    ends = np.reshape([line.points for line in lines], (-1, 2, 2))
    runs = ends[:, 1] - ends[:, 0]
    lengths, middles = np.hypot(*runs.T), shapely.points(ends.mean(axis=1))
    a, b = shapely.STRtree(middles).query(middles, "dwithin", 0.05 * lengths)
    across = np.abs(runs[a, 0] * runs[b, 1] - runs[a, 1] * runs[b, 0])
    chosen = (
        (a < b)
        & (across > 0.05 * lengths[a] * lengths[b])
        & (lengths[a] < 3 * lengths[b])
        & (lengths[b] < 3 * lengths[a])
    )
    return [
        Cross(
            shapely.polygons([ends[i, 0], ends[j, 0], ends[i, 1], ends[j, 1]]), (lines[i], lines[j])
        )
        for i, j in zip(a[chosen].tolist(), b[chosen].tolist(), strict=True)
    ]


def framed(found: Sequence[Cross], strokes: Sequence[Stroke], gap: float) -> list[Cross]:
    """The crosses whose ends are joined by other lines, as the diagonals of a box are."""
    tree = shapely.STRtree(
        [shapely.linestrings(s.points) for s in strokes if len(s.points) > 1] if found else []
    )

    def has_frame(cross: Cross) -> bool:
        corners = shapely.get_coordinates(cross.hull)
        probes = [share * corners[1:] + (1 - share) * corners[:-1] for share in (0.3, 0.7)]
        return len(set(tree.query(shapely.points(np.concatenate(probes)), "dwithin", gap)[0])) == 8

    return [cross for cross in found if cross.hull.is_valid and has_frame(cross)]


def _corner(a: Array, along_a: Array, b: Array, along_b: Array, gap: float) -> Array:
    """Where two ends that nearly meet were meant to."""
    skew = along_a[0] * along_b[1] - along_a[1] * along_b[0]
    if abs(skew) > 1e-3:
        meeting = a + along_a * ((b - a)[0] * along_b[1] - (b - a)[1] * along_b[0]) / skew
        if math.dist(meeting, a) <= 2 * gap:
            return np.asarray(meeting)
    return np.asarray((a + b) / 2)


def _mended(lines: list[Array], rings: Sequence[shapely.Geometry], gap: float) -> list[Array]:
    """Brings free ends together, and carries those left over across the line that they near."""
    lines = [line.copy() for line in lines]
    ends = np.concatenate([line[[0, -1]] for line in lines])
    outward = ends - np.concatenate([line[[1, -2]] for line in lines])
    outward /= np.maximum(np.hypot(*outward.T), 1e-12)[:, None]
    points = shapely.points(ends)
    a, b = shapely.STRtree(points).query(points, "dwithin", gap)
    distances = np.hypot(*(ends[a] - ends[b]).T)
    free = set(range(len(ends)))
    for _, i, j in sorted(zip(distances.tolist(), a.tolist(), b.tolist(), strict=True)):
        together = math.dist(ends[i], ends[j]) < _SAME
        own = i // 2 == j // 2 and len(lines[i // 2]) < 4
        doubled = outward[i] @ outward[j] > 0.999
        if i < j and not own and not doubled and (together or {i, j} <= free):
            ends[i] = ends[j] = (
                ends[i] if together else _corner(ends[i], outward[i], ends[j], outward[j], gap)
            )
            free -= {i, j}
    for index, line in enumerate(lines):
        line[[0, -1]] = ends[2 * index : 2 * index + 2]
    tree, left = shapely.STRtree([*map(shapely.linestrings, lines), *rings]), sorted(free)
    near = Counter(tree.query(points[left], "dwithin", gap)[0].tolist())
    for position, end in enumerate(left):
        if near[position] > 1:
            lines[end // 2][-(end % 2)] += outward[end] * 1.5 * gap
    return lines


def join(strokes: Sequence[Stroke], gap: float) -> tuple[list[Loop], list[LooseEnd]]:
    """The outlines that the strokes close, and the lines that close none."""
    closed = {stroke: as_loop(stroke) for stroke in strokes if is_ring(stroke)}
    loose = [
        s
        for s in strokes
        if s not in closed and len(s.points) > 1 and np.ptp(s.points, axis=0).max() > _SAME
    ]
    loops = list(closed.values())
    if not loose:
        return loops, []
    rings = [loop.polygon.exterior for loop in loops]
    lines = [shapely.linestrings(line) for line in _mended([s.points for s in loose], rings, gap)]
    # A line that ends on a closed outline may divide it.
    touched = sorted(set(shapely.STRtree(rings).query(lines, "intersects")[1].tolist()))
    touched = [i for i in touched if not loops[i].hatched]
    lines += [rings[i] for i in touched]
    sources = [*(stroke.source for stroke in loose), *(loops[i].source for i in touched)]
    tree = shapely.STRtree(lines)
    faces, stray = [], []
    for group in clusters(
        range(len(lines)), zip(*tree.query(lines, "intersects").tolist(), strict=True)
    ):
        noded = shapely.union_all([lines[i] for i in group], grid_size=_GRID)
        found, cuts, dangles, _ = shapely.polygonize_full(shapely.get_parts(noded))
        faces += [
            shapely.polygons(face.exterior)
            for face in found.geoms
            if face.area > gap * face.length / 2
        ]
        stray += shapely.get_parts(
            shapely.line_merge(shapely.MultiLineString([*cuts.geoms, *dangles.geoms]))
        ).tolist()

    def source_at(line: shapely.Geometry) -> Source:
        return sources[int(tree.nearest(line.interpolate(0.37, normalized=True)))]

    loops = [loop for index, loop in enumerate(loops) if index not in touched]
    loops += [Loop(face.simplify(_SAME), source_at(face.exterior), loose=True) for face in faces]
    stray = [line for line in stray if line.length > 4 * gap]
    chains = clusters(
        range(len(stray)),
        zip(
            *shapely.STRtree(stray)
            .query(np.array(stray, dtype=object), "dwithin", 2 * gap)
            .tolist(),
            strict=True,
        ),
    )
    ends = []
    for chain in chains:
        line = stray[chain[0]]
        x, y = line.coords[0]
        whole = shapely.multilinestrings([stray[i] for i in chain])
        ends.append(LooseEnd(whole, sources[tree.nearest(shapely.Point(x, y))], (x, y)))
    return loops, ends
