"""Brings the views that are drawn larger than life back to full size.

A figure's enlargement is its drawn size over its true one. Each thing that tells it is a witness.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bimcheck.findings import Finding, doubt
from bimcheck.model import Doubt, Point
from bimcheck.units import figure as in_figures

from . import phrases
from .concrete import doubt_within
from .drawn_anchors import MAX_ANCHOR_WIDTH
from .figures import Figure, Move, stroke_boxes
from .labels import find_labels
from .layout import Layout, Leader, Text
from .scale import LinearDimension

# Two witnesses agree within this share. The usual scales differ by a quarter or more.
_TOLERANCE = 0.06
# A circle up to this many times its anchor's diameter may be the hole or the nut, at full size.
_MAX_HOLE_RATIO = 1.9
# In mm: just under 3/8 in. A scale that makes anchors thinner is not the one they are drawn to.
_MIN_DIAMETER = 9.0
# What is written within this share of a figure's perimeter from it belongs to it.
_REACH_PER_PERIMETER = 0.2
# In text heights: how far the text of a plain dimension is from the middle of its line, and how
# far a scale note is from its title.
_TEXT_REACH = 3.0

# `SCALE: 4:1`, `SCALE 1 1/2" = 1'-0"`
SCALE_NOTE = re.compile(
    r"(?:\bSCALE\b[ :=]*|^ *)(?:(?P<paper>\d+(?:\.\d+)?) ?: ?(?P<real>\d+(?:\.\d+)?)"
    r"|(?P<inches>\d[\d /-]*\") ?= ?(?P<feet>\d+'(?: ?-? ?0\")?))",
    re.I | re.M,
)


class _Witness(NamedTuple):
    kind: Literal["dimension", "written length", "scale note", "circle", "neighbour"]
    enlargement: float


def noted_scale(text: str) -> float | None:
    """The size on paper over the true size, by a scale note in a text. None if there is none."""
    match = SCALE_NOTE.search(text)
    if not match:
        return None
    paper = phrases.length(match["paper"] or match["inches"], True)
    real = phrases.length(match["real"] or match["feet"], True)
    return paper / real if paper and real else None


def may_be_enlarged(layout: Layout, dimensions: Sequence[LinearDimension]) -> bool:
    """A quick test for anything that speaks of a scale."""
    if any(dimension.factor != 1 for dimension in dimensions):
        return True
    return any(noted_scale(text.text) or "ENLARGED" in text.text.upper() for text in layout.texts)


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_TOLERANCE)


class Enlargements:
    """Judges the scale of each figure, and redraws the enlarged ones in their layout."""

    def __init__(
        self, layout: Layout, figures: Sequence[Figure], dimensions: list[LinearDimension]
    ) -> None:
        self._layout = layout
        self._figures = figures
        self._dimensions = dimensions
        self._tree = shapely.STRtree([figure.box for figure in figures])
        self._scales = {text: scale for text in layout.texts if (scale := noted_scale(text.text))}
        self._witnesses: dict[Figure, list[_Witness]] = {figure: [] for figure in figures}
        self.doubts: list[Doubt] = []

    def restore(self, in_tables: Collection[Text]) -> bool:
        """Shrinks each enlarged figure about its middle, with its notes. Says whether any was."""
        self._hear_dimensions()
        for figure, witnesses in self._witnesses.items():
            witnesses += self._scale_notes(figure)
        self._hear_texts([text for text in self._layout.texts if text not in in_tables])
        self._hear_neighbours()
        moves = {}
        for figure, witnesses in self._witnesses.items():
            enlargement = _proven(witnesses)
            if enlargement and enlargement > 1:
                middle = figure.box.centroid.coords[0]
                moves[figure] = Move(start=middle, end=middle, scale=1 / enlargement)
                self._note(figure, enlargement)
            elif suspected := enlargement or _suspected(figure, witnesses):
                self._doubt(figure, suspected)
        if moves:
            self._move_lines(moves)
            self._move_writing(moves, in_tables)
        return bool(moves)

    def _figure_at(self, point: Point) -> Figure | None:
        at = shapely.Point(point)
        figure = self._figures[int(self._tree.nearest(at))]
        is_near = figure.box.distance(at) <= _REACH_PER_PERIMETER * figure.box.length
        return figure if is_near else None

    def _hear_dimensions(self) -> None:
        unit_mm = self._layout.unit_mm
        for dimension in self._dimensions:
            figure = self._figure_at(dimension.ends_in_mm(unit_mm)[0])
            if figure is None:
                continue
            too_wide = min(figure.diameters, default=0) > MAX_ANCHOR_WIDTH
            if dimension.is_scaled(unit_mm) or (too_wide and dimension.factor < 1):
                witness = _Witness("dimension", 1 / dimension.factor)
            elif dimension.agrees(unit_mm):
                witness = _Witness("dimension", 1)
            elif length := phrases.length(dimension.text, self._layout.metric):
                witness = _Witness("written length", dimension.measured * unit_mm / length)
            else:
                continue
            self._witnesses[figure].append(witness)

    def _hear_texts(self, texts: Sequence[Text]) -> None:
        layout = self._layout
        lines = [each.points for each in layout.strokes_for("", "notes") if len(each.points) == 2]
        middles = shapely.STRtree([shapely.Point(line.mean(axis=0)) for line in lines])
        steel = shapely.STRtree(stroke_boxes([s for each in self._figures for s in each.steel]))
        for label in find_labels(layout, texts, steel):
            near = self._figure_at((*label.tips, label.at)[0])
            if near is None:
                continue
            if length := phrases.length(label.text, layout.metric):
                found = middles.query(label.box, "dwithin", _TEXT_REACH * label.height)
                if drawn := _longest_along(label, [lines[i] for i in found]):
                    self._witnesses[near].append(_Witness("written length", drawn / length))
            else:
                self._hear_callout(near, label)

    def _hear_callout(self, figure: Figure, label: Text) -> None:
        diameter = phrases.callout(label.text, self._layout.metric).get("diameter")
        if diameter and (circles := figure.diameters):
            self._witnesses[figure].append(_Witness("circle", min(circles) / diameter))

    def _scale_notes(self, figure: Figure) -> Iterator[_Witness]:
        """The scale by a figure's title: against the sheet's smallest, and against full size."""
        for text, scale in self._scales.items():
            if figure.title:
                is_its_own = figure.title.label.box.distance(text.box) <= _TEXT_REACH * text.height
            else:
                is_its_own = self._figure_at(text.at) is figure
            if is_its_own:
                enlargements = {scale, scale / min(self._scales.values())}
                yield from (_Witness("scale note", each) for each in enlargements if each > 1)

    def _hear_neighbours(self) -> None:
        """A figure may be drawn as large as another that shares its title."""
        proven = {}
        for figure, witnesses in self._witnesses.items():
            if figure.title and (enlargement := _proven(witnesses)):
                proven[figure.title] = enlargement
        for figure, witnesses in self._witnesses.items():
            if figure.title in proven:
                witnesses.append(_Witness("neighbour", proven[figure.title]))

    def _place(self, figure: Figure) -> str:
        stroke = figure.strokes[0]
        return self._layout.place(stroke.source, tuple(stroke.points[0]))

    def _note(self, figure: Figure, enlargement: float) -> None:
        message = (
            f"The view with {self._place(figure)} is drawn {in_figures(enlargement)} times full "
            "size, and was reduced about its middle."
        )
        self.doubts.append(doubt_within(figure.box.bounds, Finding("enlarged-view", message)))

    def _doubt(self, figure: Figure, enlargement: float) -> None:
        message = (
            f"The view with {self._place(figure)} may be drawn {in_figures(enlargement)} times "
            "full size, but was measured as drawn."
        )
        cure = "dimension the view, or put full_size = true under [dxf]"
        self.doubts.append(doubt_within(figure.box.bounds, doubt("not-to-scale", message, cure)))

    def _move_at(self, point: Point, moves: dict[Figure, Move]) -> Move | None:
        figure = self._figure_at(point)
        return moves.get(figure) if figure else None

    def _move_lines(self, moves: dict[Figure, Move]) -> None:
        layout = self._layout
        for index, stroke in enumerate(layout.strokes):
            ends = (stroke.points.min(axis=0), stroke.points.max(axis=0))
            first, second = (self._move_at(tuple(end), moves) for end in ends)
            if first and first == second:
                layout.strokes[index] = first.stroke(stroke)
        for index, block in enumerate(layout.attributed_blocks):
            if move := self._move_at(block.at, moves):
                layout.attributed_blocks[index] = block._replace(at=move.point(block.at))
        for index, dimension in enumerate(self._dimensions):
            if move := self._move_at(dimension.ends_in_mm(layout.unit_mm)[0], moves):
                self._dimensions[index] = dimension.moved(move.point, move.scale, layout.unit_mm)

    def _move_writing(self, moves: dict[Figure, Move], in_tables: Collection[Text]) -> None:
        """Moves texts and leaders. A leader's tail goes with its text, and its tip on its own."""
        layout = self._layout
        if not layout.texts:
            return

        def moved_tip(tip: Point) -> Point:
            move = self._move_at(tip, moves)
            return move.point(tip) if move else tip

        text_moves = [
            None if text in in_tables else self._move_at(text.at, moves) for text in layout.texts
        ]
        text_tree = shapely.STRtree([text.box for text in layout.texts])
        for index, (tip, tail) in enumerate(layout.leaders):
            move = text_moves[int(text_tree.nearest(shapely.Point(tail)))]
            layout.leaders[index] = Leader(moved_tip(tip), move.point(tail) if move else tail)
        for index, (text, move) in enumerate(zip(layout.texts, text_moves, strict=True)):
            if move or text.tips:
                moved = move.text(text) if move else text
                layout.texts[index] = replace(moved, tips=tuple(map(moved_tip, text.tips)))


def _longest_along(label: Text, lines: Sequence[np.ndarray]) -> float:
    """The length of the longest of the lines that run along a label, or 0 if none does."""
    along = (math.cos(label.angle), math.sin(label.angle))
    runs = [(abs((end - start) @ along), math.dist(start, end)) for start, end in lines]
    return max((length for run, length in runs if _agree(run, length)), default=0.0)


def _proven(witnesses: Sequence[_Witness]) -> float | None:
    """The enlargement that all dimensions give, or else two kinds of witness. None if it is 1."""
    dimensions = [each.enlargement for each in witnesses if each.kind == "dimension"]
    if dimensions and not _agree(min(dimensions), max(dimensions)):
        return None
    if dimensions and dimensions[0] != 1:
        return dimensions[0]
    if _shows_full_size(witnesses):
        return None
    return _confirmed(witnesses)


def _confirmed(witnesses: Sequence[_Witness]) -> float | None:
    # A note is exact, so it goes before what is measured.
    for _, enlargement in sorted(witnesses, key=lambda each: each.kind != "scale note"):
        kinds = {each.kind for each in witnesses if _agree(each.enlargement, enlargement)}
        if len(kinds) > 1 and kinds & {"circle", "written length"} and not _agree(enlargement, 1):
            return enlargement
    return None


def _shows_full_size(witnesses: Sequence[_Witness]) -> bool:
    lengths = (each for each in witnesses if each.kind in ("dimension", "written length"))
    return any(_agree(each.enlargement, 1) for each in lengths)


def _suspected(figure: Figure, witnesses: Sequence[_Witness]) -> float | None:
    """An enlargement that is stated, and is neither proven nor ruled out. None if there is none."""
    for kind, enlargement in witnesses:
        if kind == "dimension" and enlargement != 1:
            return enlargement
    circles = [each.enlargement for each in witnesses if each.kind == "circle"]
    if _shows_full_size(witnesses) or any(_agree(ratio, 1) for ratio in circles):
        return None
    return _plausible(figure, witnesses, min(circles, default=0))


def _plausible(figure: Figure, witnesses: Sequence[_Witness], circle_ratio: float) -> float | None:
    least_circle = min(figure.diameters, default=math.inf)
    for kind, enlargement in witnesses:
        if kind in ("scale note", "neighbour") and least_circle / enlargement >= _MIN_DIAMETER:
            return enlargement
    if "ENLARGED" in figure.heading and circle_ratio > _MAX_HOLE_RATIO:
        return circle_ratio
    return None
