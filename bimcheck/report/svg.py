"""A small canvas that draws to scale."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import shapely

from bimcheck.model import Point

Bounds = tuple[float, float, float, float]


def rings_of(shape: shapely.Geometry) -> list[list[Point]]:
    if shape.geom_type == "Polygon" and not shapely.get_num_interior_rings(shape):
        return [shapely.get_coordinates(shape).tolist()]
    return [
        shapely.get_coordinates(ring).tolist()
        for ring in shapely.get_rings(shapely.get_parts(shape))
    ]


class Canvas:
    """Fits some bounds, in mm, into a picture; y points up."""

    def __init__(self, bounds: Bounds, width: int, height: int, margin: int) -> None:
        x0, y0, x1, y1 = bounds
        self.width, self.height = width, height
        self.scale = min(
            (width - 2 * margin) / max(x1 - x0, 1), (height - 2 * margin) / max(y1 - y0, 1)
        )
        self._left = (x0 + x1 - width / self.scale) / 2
        self._top = (y0 + y1 + height / self.scale) / 2
        self._parts: list[str] = []

    @property
    def window(self) -> Bounds:
        return (
            self._left,
            self._top - self.height / self.scale,
            self._left + self.width / self.scale,
            self._top,
        )

    def shows(self, point: Point) -> bool:
        x, y = self.at(point)
        return 0 <= x <= self.width and 0 <= y <= self.height

    def at(self, point: Point) -> Point:
        return ((point[0] - self._left) * self.scale, (self._top - point[1]) * self.scale)

    def path(self, style: str, lines: Iterable[Sequence[Point]], closed: bool = False) -> None:
        left, top, scale, end = self._left, self._top, self.scale, "Z" * closed
        data = "".join(
            "M"
            + " ".join([f"{(x - left) * scale:.1f},{(top - y) * scale:.1f}" for x, y in line])
            + end
            for line in lines
            if line
        )
        if data:
            self._parts.append(f'<path class="{style}" d="{data}"/>')

    def area(self, style: str, shape: shapely.Geometry) -> None:
        self.path(style, rings_of(shape), closed=True)

    def circle(self, style: str, centre: Point, radius: float) -> None:
        x, y = self.at(centre)
        self._parts.append(
            f'<circle class="{style}" cx="{x:.1f}" cy="{y:.1f}" '
            f'r="{max(radius * self.scale, 2):.1f}"/>'
        )

    def dots(self, style: str, points: Iterable[Point]) -> None:
        """Strokes of no length, which round caps turn into dots."""
        data = dict.fromkeys(f"M{x:.0f},{y:.0f}h0" for x, y in map(self.at, points))
        self._parts.append(f'<path class="{style}" d="{"".join(data)}"/>')

    def text(self, style: str, point: Point, text: str, dx: float = 0, dy: float = 0) -> None:
        """The offsets are in pixels. The text is kept inside the picture."""
        x, y = self.at(point)
        half = 3.2 * len(text) + 2
        x, y = min(max(x + dx, half), self.width - half), min(max(y - dy + 4, 11), self.height - 3)
        self._parts.append(f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>')

    def arrow(self, style: str, start: Point, direction: Point, pixels: float) -> Point:
        (ux, uy), unit = direction, 1 / self.scale
        x, y = start[0] + ux * pixels * unit, start[1] + uy * pixels * unit
        barbs = [
            (x - (6 * ux + side * uy) * unit, y - (6 * uy - side * ux) * unit) for side in (3, -3)
        ]
        self.path(style, [(start, (x, y)), (barbs[0], (x, y), barbs[1])])
        return (x, y)

    def dimension(self, a: Point, b: Point, label: str, offset: float = 0) -> None:
        """A dimension line, moved some pixels to the left of the way from a to b."""
        length = math.dist(a, b)
        if length * self.scale < 1:
            return
        nx, ny = (a[1] - b[1]) / length, (b[0] - a[0]) / length

        def off(point: Point, pixels: float) -> Point:
            return (point[0] + nx * pixels / self.scale, point[1] + ny * pixels / self.scale)

        ticks = [(off(end, min(offset - 4, 0)), off(end, max(offset + 4, 0))) for end in (a, b)]
        self.path("dim", [(off(a, offset), off(b, offset)), *ticks])
        side = -1 if offset < 0 else 1
        middle = off(((a[0] + b[0]) / 2, (a[1] + b[1]) / 2), offset)
        self.text("size", middle, label, side * nx * (3.2 * len(label) + 5), side * ny * 8)

    def svg(self, label: str) -> str:
        return (
            f'<svg viewBox="0 0 {self.width} {self.height}" role="img" '
            f'aria-label="{escape(label)}">{"".join(self._parts)}</svg>'
        )
