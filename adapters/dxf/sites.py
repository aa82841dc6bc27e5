"""Finds the column, pier and footing that a tag stands by."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import shapely

from bimcheck.geometry.boxes import clusters

from . import linework
from .layout import AS_NEAR_RATIO, Layout, Stroke, Text
from .linework import Loop
from .spatial import extent, matching_pairs

# In mm. A wider outline is a slab or a mat, with many bases on it.
_MAX_FOOTING_WIDTH = 8000.0
# In mm. Wider linework on a column layer is not one column.
_MAX_COLUMN_WIDTH = 1500.0
# A tag with no leader may stand this far from its outline: in mm, or in text heights.
_REACH = 1000.0
_REACH_IN_HEIGHTS = 10.0
# An outline has its scheduled size within this share.
_SIZE_TOLERANCE = 0.03
# In text heights: the box or bubble round a tag is narrower than this.
_MAX_FRAME_IN_HEIGHTS = 4


def sides_of(shape: shapely.Geometry) -> list[float]:
    """The two sides of the least rectangle round an area, the shorter first."""
    first, second, third, *_ = shapely.get_coordinates(shapely.oriented_envelope(shape))
    return sorted((math.dist(first, second), math.dist(second, third)))


def has_size(shape: shapely.Geometry, sides: Sequence[float]) -> bool:
    """Whether an area has these two sides, at any angle."""
    pairs = zip(sides_of(shape), sorted(sides), strict=True)
    return all(math.isclose(*pair, rel_tol=_SIZE_TOLERANCE) for pair in pairs)


def spot(label: Text) -> shapely.Geometry:
    """Where a label points, or else where it stands."""
    return shapely.Point(label.tips[0]) if label.tips else label.box


def reach(label: Text) -> float:
    """How far from a label's `spot` the thing that it means may lie."""
    if label.tips:
        return label.arrow_reach
    return max(_REACH, _REACH_IN_HEIGHTS * label.height)


def clearly_nearest(label: Text, loops: Iterable[Loop]) -> Loop | None:
    """The nearest outline, and of nested ones the least. None if a separate one is as near."""
    place = spot(label)
    ordered = sorted(loops, key=lambda loop: (loop.polygon.distance(place), loop.polygon.area))
    if not ordered:
        return None
    nearest = ordered[0].polygon
    limit = AS_NEAR_RATIO * nearest.distance(place)
    for other in ordered[1:]:
        if other.polygon.distance(place) < limit and other.polygon.disjoint(nearest):
            return None
    return ordered[0]


class Sites:
    """The outlines on a layout that are small enough to belong to one base."""

    def __init__(self, layout: Layout, concrete: Sequence[Loop], gap: float) -> None:
        self._layout = layout
        self._gap = gap
        self._concrete = list(concrete)
        self._concrete_set = set(concrete)

    def is_concrete(self, loop: Loop) -> bool:
        """Whether an outline is already known to be concrete."""
        return loop in self._concrete_set

    def outlines_at(self, label: Text) -> list[Loop]:
        """The outline nearest to a label, with all that lie in it or round it."""
        loops, tree = self._outlines
        near = [loops[i] for i in sorted(tree.query(spot(label), "dwithin", reach(label)))]
        # A box round the tag's own lettering is no member.
        members = [loop for loop in near if self.is_concrete(loop) or not _frames(loop, label)]
        nearest = clearly_nearest(label, members)
        if nearest is None:
            return []
        around = tree.geometries[tree.query(nearest.polygon, "covered_by")]
        outermost = max(around, key=lambda polygon: polygon.area, default=nearest.polygon)
        return [loops[i] for i in sorted(tree.query(outermost, "intersects"))]

    def columns_at(self, label: Text, within: Sequence[Loop]) -> list[Loop]:
        """The columns that a label may mean: in one of these outlines, or else within its reach."""
        columns, tree = self._columns
        found = set(tree.query(spot(label), "dwithin", reach(label)).tolist())
        if within:
            area = shapely.union_all([loop.polygon for loop in within])
            found = set(tree.query(area, "intersects").tolist()) or found
        return [columns[i] for i in sorted(found)]

    @cached_property
    def _column_strokes(self) -> list[Stroke]:
        return [
            stroke
            for stroke in self._layout.strokes_for("")
            if _is_on_column_layer(stroke.source.layer) and len(stroke.points) > 1
        ]

    @cached_property
    def _outlines(self) -> tuple[list[Loop], shapely.STRtree]:
        """The concrete, and the closed shapes on layers of no known use."""
        strokes = self._layout.strokes_for("")
        rings = [linework.as_loop(each) for each in strokes if linework.is_ring(each)]
        lines = [each for each in self._column_strokes if not linework.is_ring(each)]
        loops = [*self._concrete, *rings, *linework.join(lines, self._gap).loops]
        loops = [each for each in loops if _fits(each.polygon, _MAX_FOOTING_WIDTH)]
        return loops, _tree(loops)

    @cached_property
    def _columns(self) -> tuple[list[Loop], shapely.STRtree]:
        """The hull of each cluster of lines on a column layer that holds no other."""
        strokes = self._column_strokes
        if not strokes:
            return [], shapely.STRtree([])
        lines = [shapely.LineString(stroke.points) for stroke in strokes]
        links = matching_pairs(shapely.STRtree(lines), lines, "dwithin", self._gap)
        hulls = []
        for group in clusters(range(len(lines)), links):
            hull = shapely.multilinestrings([lines[i] for i in group]).convex_hull
            if _fits(hull, _MAX_COLUMN_WIDTH):
                hulls.append(Loop(hull, strokes[group[0]].source))
        tree = _tree(hulls)
        columns = [loop for loop in hulls if len(tree.query(loop.polygon, "covers")) == 1]
        return columns, _tree(columns)


def _frames(loop: Loop, label: Text) -> bool:
    """Whether an outline is only the box or bubble round a label."""
    if label.tips or _is_on_column_layer(loop.source.layer):
        return False
    is_close = sides_of(loop.polygon)[0] < _MAX_FRAME_IN_HEIGHTS * label.height
    return is_close and loop.polygon.contains(shapely.Point(label.at))


def _is_on_column_layer(layer: str) -> bool:
    return "COL" in layer.upper()


def _fits(shape: shapely.Geometry, width: float) -> bool:
    """Whether a shape has an area, and is no wider than this."""
    return bool(shape.area) and extent(shapely.get_coordinates(shape)) <= width


def _tree(loops: Sequence[Loop]) -> shapely.STRtree:
    return shapely.STRtree([loop.polygon for loop in loops])
