"""Finds the anchors that are drawn end on: as circles, paired arcs, points or small crosses."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Array, Point
from bimcheck.model.shapes import fit_circle

from . import linework
from .headings import tags_describe_anchor
from .layout import BlockReference, Source, Stroke
from .spatial import extent, has_match, matching_pairs, point_array

# In mm. A wider circle is a plate, a sleeve or a bolt circle.
MAX_ANCHOR_WIDTH = 130.0
# In mm: a common size, to judge clearances by where an anchor is drawn without a circle.
_USUAL_DIAMETER = 20.0
# A closed polyline repeats its first point, so a nut's hexagon has this many.
_HEXAGON_POINTS = 7
# A polygon is round if its corners' distances from its middle differ by less than this share.
_ROUNDNESS_TOLERANCE = 0.03
# A block that is scaled unevenly turns its circles into ellipses, which have many points.
_MIN_ELLIPSE_POINTS = 13
_MAX_ELLIPSE_RATIO = 2.5
# Circles are concentric within this share of a diameter, or else within this many mm.
_CONCENTRIC_SHARE = 0.15
_CONCENTRIC_DISTANCE = 0.5
# Arcs whose diameters agree within this share are parts of one circle.
_SAME_DIAMETER = 0.01
# Less is a rounded corner, the end of a slot, or the three quarters that stand for a thread.
_MIN_SWEEP = 0.8 * math.tau


class DrawnAnchor(NamedTuple):
    """One anchor as it is drawn. Lengths are in mm."""

    at: Point
    # The diameters of its concentric circles, least first. A point or a cross has none.
    diameters: tuple[float, ...]
    source: Source

    @property
    def rough_diameter(self) -> float:
        """The diameter of its least circle, or a common size if it has none."""
        return self.diameters[0] if self.diameters else _USUAL_DIAMETER


class _RoundShape(NamedTuple):
    centre: Point
    # 0 for a point or a nut's hexagon, which mark an anchor but do not give its size.
    diameter: float
    sweep: float = math.tau


def find_anchors(strokes: Sequence[Stroke]) -> tuple[list[DrawnAnchor], list[Stroke]]:
    """The anchors among the strokes on steel layers, and the strokes that are not round."""
    anchors, other_strokes = find_round_anchors(strokes)
    anchors += _cross_anchors(other_strokes, anchors)
    blocks_with_circles: set[BlockReference] = set()
    for anchor in anchors:
        if anchor.diameters:
            blocks_with_circles.update(anchor.source.blocks[:1])
    # In a block that has circles, a cross or a point only marks the plate's middle.
    kept = [
        anchor
        for anchor in anchors
        if anchor.diameters
        or anchor.source.use == "anchor"
        or blocks_with_circles.isdisjoint(anchor.source.blocks[:1])
    ]
    return kept, other_strokes


def find_round_anchors(strokes: Sequence[Stroke]) -> tuple[list[DrawnAnchor], list[Stroke]]:
    """An anchor for each set of concentric shapes among the strokes, and the strokes left over."""
    shapes = {stroke: shape for stroke in strokes if (shape := _as_anchor_shape(stroke))}
    anchors = []
    used = set()
    for group in _concentric_groups(shapes):
        if anchor := _anchor_of(group, shapes):
            anchors.append(anchor)
            used.update(group)
    return anchors, [stroke for stroke in strokes if stroke not in used]


def _may_mark_anchor(source: Source) -> bool:
    """Whether a point or a cross from here stands for an anchor."""
    if source.use == "anchor":
        return True
    return bool(source.blocks) and tags_describe_anchor(tuple(source.blocks[0].attributes))


def _as_anchor_shape(stroke: Stroke) -> _RoundShape | None:
    """A stroke as a round shape of an anchor's size, or None if it is no such thing."""
    points = stroke.points
    if stroke.arc:
        arc = stroke.arc
        shape = _RoundShape(centre=arc.centre, diameter=2 * arc.radius, sweep=arc.sweep)
    elif len(points) == 1 and _may_mark_anchor(stroke.source):
        shape = _RoundShape(centre=(points[0, 0], points[0, 1]), diameter=0.0)
    elif polygon := _as_round_polygon(points):
        shape = polygon
    else:
        return None
    return shape if extent(points) <= MAX_ANCHOR_WIDTH else None


def _as_round_polygon(points: Array) -> _RoundShape | None:
    if len(points) < _HEXAGON_POINTS or math.dist(points[0], points[-1]) > linework.SAME_POINT:
        return None
    (x, y), radii = fit_circle(points[:-1])
    if np.ptp(radii) < _ROUNDNESS_TOLERANCE * radii.mean():
        if len(points) == _HEXAGON_POINTS:
            return _RoundShape(centre=(x, y), diameter=0.0)
        return _RoundShape(centre=(x, y), diameter=2 * float(radii.mean()))
    is_ellipse = (
        len(points) >= _MIN_ELLIPSE_POINTS
        and radii.max() < MAX_ANCHOR_WIDTH / 2
        and radii.max() < _MAX_ELLIPSE_RATIO * radii.min()
    )
    if is_ellipse:
        return _RoundShape(centre=(x, y), diameter=2 * float(radii.min()))
    return None


def _concentric_groups(shapes: Mapping[Stroke, _RoundShape]) -> list[list[Stroke]]:
    strokes = list(shapes)
    centres = point_array([shape.centre for shape in shapes.values()])
    reaches = [
        max(_CONCENTRIC_SHARE * shape.diameter, _CONCENTRIC_DISTANCE) for shape in shapes.values()
    ]
    links = matching_pairs(shapely.STRtree(centres), centres, "dwithin", reaches)
    return [[strokes[i] for i in group] for group in clusters(range(len(strokes)), links)]


def _anchor_of(group: Sequence[Stroke], shapes: Mapping[Stroke, _RoundShape]) -> DrawnAnchor | None:
    """The anchor that concentric strokes show. None if they make up no whole circle."""
    by_size = sorted(group, key=lambda stroke: shapes[stroke].diameter or math.inf)
    sweeps: dict[float, float] = {}
    for stroke in by_size:
        shape = shapes[stroke]
        diameter = next((each for each in sweeps if _has_diameter(shape, each)), shape.diameter)
        sweeps[diameter] = sweeps.get(diameter, 0.0) + shape.sweep
    diameters = [diameter for diameter, sweep in sweeps.items() if sweep > _MIN_SWEEP]
    if not diameters:
        return None
    shank = next(stroke for stroke in by_size if _has_diameter(shapes[stroke], diameters[0]))
    return DrawnAnchor(
        at=shapes[shank].centre, diameters=tuple(filter(None, diameters)), source=shank.source
    )


def _has_diameter(shape: _RoundShape, diameter: float) -> bool:
    return abs(shape.diameter - diameter) <= _SAME_DIAMETER * diameter


def _cross_anchors(strokes: Sequence[Stroke], known: Sequence[DrawnAnchor]) -> list[DrawnAnchor]:
    """The anchors that are shown only by a small cross, clear of those already known."""
    short_lines = [
        stroke
        for stroke in strokes
        if _may_mark_anchor(stroke.source)
        and len(stroke.points) == 2
        and math.dist(*stroke.points) < MAX_ANCHOR_WIDTH
    ]
    tree = shapely.STRtree(point_array([anchor.at for anchor in known]))
    # A star of several lines makes several crosses at one place.
    by_place = {}
    for cross in linework.find_crosses(short_lines):
        x, y = cross.hull.centroid.coords[0]
        if not has_match(tree, shapely.Point(x, y), "dwithin", MAX_ANCHOR_WIDTH):
            by_place[round(x), round(y)] = DrawnAnchor(at=(x, y), diameters=(), source=cross.source)
    return list(by_place.values())
