"""A small SVG canvas that draws to scale."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import shapely

from bimcheck.model import Point

# The least x and y, then the greatest.
Bounds = tuple[float, float, float, float]

# All in pixels. Those of text suit the font size in report.css.
_HALF_LETTER_WIDTH = 3.2
_BASELINE_DROP = 4
_TEXT_ASCENT = 11
_TEXT_DESCENT = 3
_MIN_RADIUS = 2
_BARB_LENGTH = 6
_BARB_SPREAD = 3
_EXTENSION_OVERSHOOT = 4


def rings_of(shape: shapely.Geometry) -> list[list[Point]]:
    """The outer and inner rings of every polygon in a shape."""
    # The usual case, which this makes much faster.
    if shape.geom_type == "Polygon" and not shapely.get_num_interior_rings(shape):
        return [shapely.get_coordinates(shape).tolist()]
    rings = shapely.get_rings(shapely.get_parts(shape))
    return [shapely.get_coordinates(ring).tolist() for ring in rings]


class Canvas:
    """A picture, sized in pixels, into which some bounds in mm are fitted with y up.

    Each `style` is a class in report.css. What is drawn later lies on top.
    """

    def __init__(self, bounds: Bounds, width: int, height: int, margin: int) -> None:
        x0, y0, x1, y1 = bounds
        self.width = width
        self.height = height
        # Pixels for each mm.
        self.scale = min(
            (width - 2 * margin) / max(x1 - x0, 1), (height - 2 * margin) / max(y1 - y0, 1)
        )
        self._left = (x0 + x1 - width / self.scale) / 2
        self._top = (y0 + y1 + height / self.scale) / 2
        self._elements: list[str] = []

    @property
    def window(self) -> Bounds:
        """All that the picture shows, in mm, margins included."""
        bottom = self._top - self.height / self.scale
        right = self._left + self.width / self.scale
        return (self._left, bottom, right, self._top)

    def shows(self, point: Point) -> bool:
        """Whether a point is inside the picture."""
        x, y = self._in_pixels(point)
        return 0 <= x <= self.width and 0 <= y <= self.height

    def _in_pixels(self, point: Point) -> Point:
        return ((point[0] - self._left) * self.scale, (self._top - point[1]) * self.scale)

    def path(self, style: str, lines: Iterable[Sequence[Point]], closed: bool = False) -> None:
        """Draws polylines as one path, so that a closed one inside another makes a hole."""
        # `_in_pixels` is written out here, as this runs for every corner of every sketch.
        left = self._left
        top = self._top
        scale = self.scale
        ending = "Z" if closed else ""
        commands = ""
        for line in lines:
            if line:
                corners = [f"{(x - left) * scale:.1f},{(top - y) * scale:.1f}" for x, y in line]
                commands += f"M{' '.join(corners)}{ending}"
        if commands:
            self._elements.append(f'<path class="{style}" d="{commands}"/>')

    def area(self, style: str, shape: shapely.Geometry) -> None:
        """Draws the polygons of a shape, with their holes."""
        self.path(style, rings_of(shape), closed=True)

    def circle(self, style: str, centre: Point, radius: float) -> None:
        """Draws a circle with this radius in mm, or larger if it would not be seen."""
        x, y = self._in_pixels(centre)
        pixels = max(radius * self.scale, _MIN_RADIUS)
        self._elements.append(
            f'<circle class="{style}" cx="{x:.1f}" cy="{y:.1f}" r="{pixels:.1f}"/>'
        )

    def dots(self, style: str, points: Iterable[Point]) -> None:
        """Draws dots, as strokes of no length with round caps; one for each pixel at most."""
        commands = dict.fromkeys(f"M{x:.0f},{y:.0f}h0" for x, y in map(self._in_pixels, points))
        self._elements.append(f'<path class="{style}" d="{"".join(commands)}"/>')

    def text(self, style: str, point: Point, text: str, right: float = 0, up: float = 0) -> None:
        """Centres a text some pixels right of and above a point, but inside the picture."""
        x, y = self._in_pixels(point)
        half_width = _HALF_LETTER_WIDTH * len(text) + 2
        x = min(max(x + right, half_width), self.width - half_width)
        y = min(max(y - up + _BASELINE_DROP, _TEXT_ASCENT), self.height - _TEXT_DESCENT)
        self._elements.append(
            f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>'
        )

    def arrow(self, style: str, start: Point, direction: Point, length: float) -> Point:
        """Draws an arrow along a unit vector, with its length in pixels. Returns its tip."""
        ux, uy = direction
        pixel = 1 / self.scale
        tip = (start[0] + ux * length * pixel, start[1] + uy * length * pixel)

        def barb(spread: float) -> Point:
            return (
                tip[0] - (_BARB_LENGTH * ux + spread * uy) * pixel,
                tip[1] - (_BARB_LENGTH * uy - spread * ux) * pixel,
            )

        self.path(style, [(start, tip), (barb(_BARB_SPREAD), tip, barb(-_BARB_SPREAD))])
        return tip

    def dimension(self, start: Point, end: Point, label: str, offset: float = 0) -> None:
        """Draws a dimension line, `offset` pixels to the left of the way from start to end."""
        length = math.dist(start, end)
        if length * self.scale < 1:
            return
        left_x = (start[1] - end[1]) / length
        left_y = (end[0] - start[0]) / length

        def beside(point: Point, pixels: float) -> Point:
            return (
                point[0] + left_x * pixels / self.scale,
                point[1] + left_y * pixels / self.scale,
            )

        # An extension line runs from the point to just past the dimension line.
        low = min(offset - _EXTENSION_OVERSHOOT, 0)
        high = max(offset + _EXTENSION_OVERSHOOT, 0)
        extension_lines = [(beside(point, low), beside(point, high)) for point in (start, end)]
        self.path("dim", [(beside(start, offset), beside(end, offset)), *extension_lines])

        side = -1 if offset < 0 else 1
        middle = beside(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), offset)
        clearance = _HALF_LETTER_WIDTH * len(label) + 5
        self.text("size", middle, label, right=side * left_x * clearance, up=side * left_y * 8)

    def svg(self, label: str) -> str:
        """The finished picture, with a label for screen readers."""
        return (
            f'<svg viewBox="0 0 {self.width} {self.height}" role="img" '
            f'aria-label="{escape(label)}">{"".join(self._elements)}</svg>'
        )
