"""Writes DXF drawings, tidily with blocks or as exploded lines. Sizes are given in inches."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ezdxf

from bimcheck.catalog import find_head
from bimcheck.model import Point
from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from sample_models.embeds import Design

# By unit: its $INSUNITS code, and how many of it make an inch.
_CODES = {"in": (1, 1.0), "ft": (2, 1 / 12), "mm": (4, INCH), "m": (6, INCH / 1000)}


class Draft:
    """A DXF drawing in a given unit. Entities go into `space`, at first the model space."""

    def __init__(self, unit: str = "in", version: str = "R2018") -> None:
        self.document = ezdxf.new(version)  # type: ignore[attr-defined]
        self.document.header["$INSUNITS"], self.scale = _CODES[unit]
        self.space: Any = self.document.modelspace()
        self._blocks: dict[Design, str] = {}

    def at(self, point: Point) -> Point:
        """A point in inches, in the drawing's unit."""
        return (point[0] * self.scale, point[1] * self.scale)

    def on(self, layer: str) -> dict[str, Any]:
        """The attributes that put an entity on a layer, which is added if it is new."""
        if layer not in self.document.layers:
            self.document.layers.add(layer)
        return {"layer": layer}

    def outline(self, corners: Sequence[Point], layer: str = "S-SLAB") -> Any:
        """Draws a closed polyline."""
        old = self.document.dxfversion == "AC1009"
        add = self.space.add_polyline2d if old else self.space.add_lwpolyline
        return add([self.at(p) for p in corners], close=True, dxfattribs=self.on(layer))

    def lines(self, corners: Sequence[Point], layer: str = "S-SLAB", gap: float = 0.0) -> None:
        """Separate lines from corner to corner, each stopping `gap` short."""
        for a, b in itertools.pairwise(corners):
            share = 1 - gap / math.dist(a, b)
            end = (a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share)
            self.space.add_line(self.at(a), self.at(end), dxfattribs=self.on(layer))

    def circle(self, centre: Point, diameter: float, layer: str, halves: bool = False) -> None:
        """Draws a circle, whole or as two arcs."""
        radius = diameter / 2 * self.scale
        if not halves:
            self.space.add_circle(self.at(centre), radius, dxfattribs=self.on(layer))
            return
        for start in (0, 180):
            self.space.add_arc(
                self.at(centre), radius, start, start + 180, dxfattribs=self.on(layer)
            )

    def text(self, words: str, at: Point, height: float = 2.5, layer: str = "S-ANNO") -> Any:
        """Letters words as TEXT, or as MTEXT if they hold control codes."""
        attributes = {"insert": self.at(at), **self.on(layer)}
        if "\\" not in words:
            return self.space.add_text(words, height=height * self.scale, dxfattribs=attributes)
        return self.space.add_mtext(words, {"char_height": height * self.scale, **attributes})

    def callout(self, words: str, at: Point, tip: Point) -> None:
        """Letters words with a leader to `tip`."""
        self.text(words, at)
        self.space.add_leader(
            [self.at(tip), self.at((at[0] - 1, at[1]))], dxfattribs=self.on("S-ANNO")
        )

    def schedule(self, title: str, rows: Sequence[Sequence[str]], at: Point) -> None:
        """A grid of lines and text, with its top left corner at a point."""
        widths = (6 + 2.4 * max(map(len, column)) for column in zip(*rows, strict=True))
        xs = list(itertools.accumulate(widths, initial=at[0]))
        ys = [at[1] - 7 * row for row in range(len(rows) + 1)]
        self.text(title, (at[0], at[1] + 3), 3.5)
        for y in ys:
            self.lines([(xs[0], y), (xs[-1], y)], "S-ANNO")
        for x in xs:
            self.lines([(x, ys[0]), (x, ys[-1])], "S-ANNO")
        for y, row in zip(ys, rows, strict=False):
            for x, cell in zip(xs, row, strict=False):
                if cell:
                    self.text(cell, (x + 2, y - 5))

    def exploded(self, design: Design, at: Point) -> None:
        """A plate of four lines, and each stud's shank and head as pairs of arcs."""
        if design.plate:
            corners = rectangle(design.plate[0] / INCH, design.plate[1] / INCH, at)
            self.lines([*corners, corners[0]], "S-EMBD")
        head = find_head(design.end, design.diameter)
        for x, y in design.points:
            for size in (design.diameter, *([head.width] if head else [])):
                self.circle((at[0] + x / INCH, at[1] + y / INCH), size / INCH, "S-EMBD", True)

    def block(self, design: Design) -> str:
        """The name of a design's block, which is drawn when first asked for."""
        if design not in self._blocks:
            name = self._blocks[design] = f"EMBED-{len(self._blocks) + 1}"
            outer = self.space
            self.space = self.document.blocks.new(name)
            if design.plate:
                self.outline(rectangle(design.plate[0] / INCH, design.plate[1] / INCH), "0")
            for x, y in design.points:
                self.circle((x / INCH, y / INCH), design.diameter / INCH, "0")
            self.space = outer
        return self._blocks[design]

    def insert(self, design: Design, at: Point, **attributes: str) -> Any:
        """Places a design's block with these attributes, of which only the mark shows."""
        insert = self.space.add_blockref(self.block(design), self.at(at), self.on("S-EMBD"))
        above = at[1] + (design.plate[1] / INCH / 2 if design.plate else 0) + 2
        for tag, words in attributes.items():
            style = {"height": 2.5 * self.scale, "flags": int(tag != "mark"), **self.on("S-ANNO")}
            insert.add_attrib(tag.upper(), words, self.at((at[0] - 5, above)), style)
        return insert

    def write(self, path: Path, form: str = "asc") -> Path:
        """Saves the drawing as `asc` or `bin`, and returns its path."""
        path.parent.mkdir(parents=True, exist_ok=True)
        self.document.saveas(path, fmt=form)
        return path
