"""Holds an embed's drawn sizes against its stated ones. Where they differ, the text wins."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.findings import Finding, Status
from bimcheck.model import Array, Point

from .drawn_embeds import DrawnEmbed
from .layout import Layout
from .statements import MergedFacts

# A stated size agrees with the drawn one within this share.
_SIZE_TOLERANCE = 0.03
# In mm. Anchors this close across a row are in that row, and spacings this close are equal.
_POSITION_TOLERANCE = 2
# In mm. A plate whose sides differ by no more is square, and shows no direction for its anchors.
_SQUARE_TOLERANCE = 1
# For each count of anchors that has one obvious pattern: their places, in half spacings.
_PATTERNS = {1: [(0, 0)], 2: [(-1, 0), (1, 0)], 4: [(-1, -1), (1, -1), (-1, 1), (1, 1)]}


class _Rectangle(NamedTuple):
    """The least rectangle round a shape, at any angle."""

    middle: Array
    # Its two directions, as rows.
    axes: Array
    # Its size along each.
    size: Array


def _rectangle_round(shape: shapely.Geometry) -> _Rectangle:
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    along = corners[1] - corners[0] if len(corners) > 1 else np.array([1.0, 0.0])
    axes = np.array([along, (-along[1], along[0])]) / np.hypot(*along)
    local = corners @ axes.T
    middle = (local.min(axis=0) + local.max(axis=0)) / 2 @ axes
    return _Rectangle(middle=middle, axes=axes, size=np.ptp(local, axis=0))


def _as_points(array: Array) -> list[Point]:
    return [(x, y) for x, y in array.tolist()]


class EmbedGeometry:
    """The plan geometry of one embed, in mm. Each difference is added to `stated.findings`."""

    def __init__(self, layout: Layout, embed: DrawnEmbed, stated: MergedFacts) -> None:
        self._embed = embed
        self._facts, self._sources, self._findings = stated
        self._place = layout.place(embed.source, embed.centre)
        self._show = layout.show

    def anchor_points(self) -> list[Point]:
        """Where its anchors are: as drawn, moved to the stated spacing, or placed by the text."""
        points = [anchor.at for anchor in self._embed.anchors]
        if not points:
            return self._undrawn_anchor_points()
        count = self._facts.get("count", len(points))
        if count != len(points):
            self._report("count", str(count), str(len(points)), is_resolved=False)
        spacing = self._facts.get("spacing")
        if spacing and len(points) > 1:
            return self._respaced(points, spacing)
        return points

    def _respaced(self, points: list[Point], spacing: Sequence[float]) -> list[Point]:
        """The points at the stated spacing, if they form a grid that can be stretched to it."""
        middle, axes, size = _rectangle_round(shapely.multipoints(points))
        local = (np.array(points) - middle) @ axes.T
        # Each of these arrays has a value for each of the two directions.
        spaces = (np.diff(np.sort(local, axis=0), axis=0) > _POSITION_TOLERANCE).sum(axis=0)
        is_spaced = spaces > 0
        drawn = np.where(is_spaced, size / np.maximum(spaces, 1), size.max())
        wanted = np.where(drawn >= drawn.max(), max(spacing), min(spacing))
        agrees = np.abs(wanted - drawn) <= np.maximum(_SIZE_TOLERANCE * wanted, _POSITION_TOLERANCE)
        if agrees[is_spaced].all():
            return points
        is_full_grid = math.prod(spaces + 1) == len(points)
        is_same_both_ways = np.ptp(drawn) < _POSITION_TOLERANCE
        can_stretch = bool(is_full_grid and is_same_both_ways == (len(spacing) == 1))
        drawn_text = self._sizes(drawn[is_spaced].tolist())
        self._report("spacing", self._sizes(spacing), drawn_text, is_resolved=can_stretch)
        if can_stretch:
            return _as_points(middle + local * (wanted / drawn) @ axes)
        return _as_points(np.array(points))

    def _undrawn_anchor_points(self) -> list[Point]:
        if points := self._stated_pattern():
            return points
        message = f"The plate's anchors are not drawn ({self._place}); one was put at its middle."
        advice = "draw each anchor as a circle"
        self._findings.append(Finding("anchors-not-drawn", message, "incomplete", advice))
        return [self._embed.centre]

    def _stated_pattern(self) -> list[Point]:
        """The anchors by their stated count and spacing. Empty unless that allows one pattern."""
        count = self._facts.get("count", self._facts.get("quantity"))
        spacing = self._facts.get("spacing")
        if count not in _PATTERNS or (count > 1 and not spacing):
            return []
        longer = max(spacing or (0.0,))
        shorter = min(spacing or (0.0,))
        middle, axes, size = _rectangle_round(self._embed.shape)
        is_same_both_ways = count == 1 or (count == 4 and longer == shorter)
        if not is_same_both_ways and abs(size[0] - size[1]) <= _SQUARE_TOLERANCE:
            return []
        # The longer spacing goes along the longer side.
        if size[0] < size[1]:
            axes = axes[::-1]
        return _as_points(middle + np.multiply(_PATTERNS[count], (longer / 2, shorter / 2)) @ axes)

    def plate_outline(self, anchor_points: Sequence[Point]) -> shapely.Polygon | None:
        """Its plate at the stated size. None if it has none, or one that misses an anchor."""
        if not self._embed.plate:
            return None
        outline = self._embed.plate.polygon
        if sides := self._facts.get("plate"):
            outline = self._resized(outline, sides, anchor_points)
        if shapely.contains_xy(outline, anchor_points).all():
            return outline
        return None

    def _resized(
        self, outline: shapely.Polygon, sides: Sequence[float], anchor_points: Sequence[Point]
    ) -> shapely.Polygon:
        middle, axes, size = _rectangle_round(outline)
        wanted = np.array(sides if size[0] <= size[1] else sides[::-1])
        if not (np.abs(wanted - size) > _SIZE_TOLERANCE * wanted).any():
            return outline
        resized = shapely.transform(
            outline, lambda points: middle + (points - middle) @ axes.T * (wanted / size) @ axes
        )
        has_anchors = bool(shapely.contains_xy(resized, anchor_points).all())
        self._report("plate", self._sizes(sides), self._sizes(sorted(size)), has_anchors)
        return resized

    def check_diameter(self, circles: Sequence[float]) -> None:
        """Notes it if none of an anchor's circles, given least first, has the stated diameter."""
        stated = self._facts.get("diameter")
        if not stated or not circles:
            return
        if not any(abs(drawn / stated - 1) <= _SIZE_TOLERANCE for drawn in circles):
            self._report("diameter", self._show(stated), self._show(circles[0]), is_resolved=True)

    def _report(self, key: str, stated: str, drawn: str, is_resolved: bool) -> None:
        """Adds a finding: a mere note if the text could be followed, and otherwise incomplete."""
        source = self._sources[key]
        message = f"Its {key} is {stated} by {source}, but is drawn as {drawn} ({self._place})."
        status: Status = "pass" if is_resolved else "incomplete"
        self._findings.append(Finding("size-differs", message, status))

    def _sizes(self, sizes: Sequence[float]) -> str:
        return " x ".join(map(self._show, sizes))
