"""Splits model space into figures, each with its title, and moves what is drawn in them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.boxes import clusters
from bimcheck.model import Array, Point
from bimcheck.model.vectors import turned

from .layout import Arc, Layout, Stroke, Text
from .options import MODELLED_USES, STEEL_USES
from .spatial import matching_pairs
from .views import Title, as_title, title_reach

# In radians: just under a half circle, since a circle may be drawn as two arcs.
_MIN_CIRCLE_SWEEP = 3

# `S-WALL`, `PRECAST-PANEL`
_WALL_LAYER = re.compile(r"WALL|PANEL", re.I)


class Move(NamedTuple):
    """A change of scale and a turn, in radians, that take the point `start` to the point `end`."""

    start: Point
    end: Point
    scale: float
    angle: float = 0.0

    def point(self, point: Point) -> Point:
        """Where a point goes."""
        x, y = turned((point[0] - self.start[0], point[1] - self.start[1]), self.angle)
        return (self.end[0] + self.scale * x, self.end[1] + self.scale * y)

    def stroke(self, stroke: Stroke) -> Stroke:
        """A moved copy of a stroke."""
        arc = stroke.arc
        if arc:
            arc = Arc(self.point(arc.centre), arc.radius * self.scale, arc.sweep)
        return replace(stroke, points=np.array(list(map(self.point, stroke.points))), arc=arc)

    def text(self, text: Text) -> Text:
        """A moved copy of a text, with its tips."""
        return replace(
            text,
            at=self.point(text.at),
            corners=tuple(map(self.point, text.corners)),
            height=text.height * self.scale,
            angle=math.remainder(text.angle + self.angle, math.tau),
            tips=tuple(map(self.point, text.tips)),
        )


@dataclass(eq=False)
class Figure:
    """Concrete and steel that are drawn touching, or one within another."""

    strokes: list[Stroke]
    box: shapely.Geometry
    # The nearest title, which several figures may share.
    title: Title | None = None
    # Whether that title stands close by, and no nearer to another figure.
    owns_title: bool = False

    @property
    def steel(self) -> list[Stroke]:
        """Its strokes on the layers of anchors and plates."""
        return [stroke for stroke in self.strokes if stroke.source.use in STEEL_USES]

    @property
    def diameters(self) -> list[float]:
        """The diameters of the circles among its steel."""
        arcs = [stroke.arc for stroke in self.steel if stroke.arc]
        return [2 * arc.radius for arc in arcs if arc.sweep > _MIN_CIRCLE_SWEEP]

    @property
    def heading(self) -> str:
        """The words of its title in upper case, which are empty if it has none."""
        return self.title.label.one_line.upper() if self.title else ""


def is_wall(stroke: Stroke) -> bool:
    """Whether a stroke is on a layer that is named for walls, and has no other use."""
    return not stroke.source.use and bool(_WALL_LAYER.search(stroke.source.layer))


def stroke_boxes(strokes: Sequence[Stroke], margin: float = 0.0) -> Array:
    """The box round each stroke, grown by a margin."""
    bounds = [(*each.points.min(0) - margin, *each.points.max(0) + margin) for each in strokes]
    return np.asarray(shapely.box(*np.reshape(bounds, (-1, 4)).T))


def find_figures(layout: Layout, titles: Sequence[Title], gap: float) -> list[Figure]:
    """The figures on a layout. Strokes whose boxes are within `gap` mm are in one figure."""
    strokes = [each for each in layout.strokes if each.source.use in MODELLED_USES or is_wall(each)]
    if not strokes:
        return []
    boxes = stroke_boxes(strokes, gap / 2)
    links = matching_pairs(shapely.STRtree(boxes), boxes, "intersects")
    figures = [
        Figure([strokes[i] for i in group], shapely.box(*shapely.total_bounds(boxes[list(group)])))
        for group in clusters(range(len(strokes)), links)
    ]
    figures = _merged(figures)
    _give_titles(figures, titles)
    return figures


def _merged(figures: Sequence[Figure]) -> list[Figure]:
    """Joins figures that overlap, as anchors do with an outline that is drawn as loose lines."""
    boxes = [figure.box for figure in figures]
    links = matching_pairs(shapely.STRtree(boxes), boxes, "intersects")
    return [
        Figure(
            strokes=[stroke for i in group for stroke in figures[i].strokes],
            box=shapely.box(*shapely.total_bounds([boxes[i] for i in group])),
        )
        for group in clusters(range(len(figures)), links)
    ]


def find_titles(texts: Sequence[Text]) -> list[Title]:
    """The texts that read as the titles of views."""
    return list(filter(None, map(as_title, texts)))


def _give_titles(figures: Sequence[Figure], titles: Sequence[Title]) -> None:
    tree = shapely.STRtree([figure.box for figure in figures])
    # A title within a figure, such as a section's mark, names it only if it says it is a plan.
    titles = [
        title
        for title in titles
        if title.kind == "plan" or not len(tree.query(shapely.Point(title.label.at), "within"))
    ]
    if not titles:
        return
    title_tree = shapely.STRtree([title.label.box for title in titles])
    for figure in figures:
        figure.title = titles[int(title_tree.nearest(figure.box))]
    _give_own_titles(figures, titles, tree)


def _give_own_titles(
    figures: Sequence[Figure], titles: Sequence[Title], tree: shapely.STRtree
) -> None:
    # Of a figure's own titles, that of a plan counts before any other, and then the nearest.
    for title in sorted(titles, key=lambda title: title.kind != "plan"):
        figure = figures[int(tree.nearest(title.label.box))]
        if figure.box.distance(title.label.box) > title_reach(title.label, figure.box):
            continue
        if not figure.owns_title or _is_nearer(title, figure):
            figure.title = title
            figure.owns_title = True


def _is_nearer(title: Title, figure: Figure) -> bool:
    held = figure.title
    if held is None or held.kind != title.kind:
        return False
    return bool(figure.box.distance(title.label.box) < figure.box.distance(held.label.box))
