"""The section of one embedment: its concrete, breakout cone, steel and depths.

In the picture x runs along the cut and y is the height above the concrete face, both in mm.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.subject import Subject
from bimcheck.measure.cones import CONE_SPREAD
from bimcheck.measure.site import Site
from bimcheck.model import Point, Ring
from bimcheck.model.shapes import rectangle
from bimcheck.report.plan_sketch import direction_between, shortest_line_to
from bimcheck.report.svg import Canvas
from bimcheck.specify.embedment import Anchor

# In depths of embedment. Showing more would make the anchors too small to see.
_MAX_SHOWN_EDGE_DISTANCE = 4
_MAX_SHOWN_THICKNESS = 3
_HEADROOM = 0.2
# In mm: a plate or a head of unknown thickness is drawn this thick, so that it shows.
_MIN_PLATE_THICKNESS = 1
_MIN_HEAD_THICKNESS = 2.0
# In pixels.
_WIDTH = 480
_HEIGHT = 250
_MARGIN = 26


class _Cut(NamedTuple):
    """The line in plan along which the section is taken."""

    # The anchor that it passes through, where x is 0.
    through: Point
    direction: Point
    # The x of the edge that it runs to; None if no edge is near enough to show.
    edge_distance: float | None

    def x_of(self, point: Point) -> float:
        """Where a point of the plan is projected onto the cut."""
        dx = point[0] - self.through[0]
        dy = point[1] - self.through[1]
        return dx * self.direction[0] + dy * self.direction[1]

    def width_and_middle(self, outline: Sequence[Point]) -> tuple[float, float]:
        """The width of an outline as it is projected onto the cut, and the x of its middle."""
        places = [self.x_of(corner) for corner in outline]
        return max(places) - min(places), (max(places) + min(places)) / 2


class _OuterAnchor(NamedTuple):
    """The leftmost or rightmost anchor of the picture."""

    x: float
    hef: float


def section_sketch(assessment: Assessment, subject: Subject) -> str:
    """An SVG of the cut through the anchor nearest to an edge; the others are projected."""
    site = subject.site
    show = subject.units.show
    cut = _choose_cut(site)
    places = [cut.x_of(point) for point in site.points]
    first = _OuterAnchor(x=min(places), hef=subject.anchors[places.index(min(places))].hef)
    last = _OuterAnchor(x=max(places), hef=subject.anchors[places.index(max(places))].hef)
    thickness = min(site.thicknesses)
    gap = assessment.embedment.modelled.gap
    plate_thickness = subject.settings.plate_thickness or 0.0
    plate_top = max(gap + plate_thickness, 0)

    left = first.x - CONE_SPREAD * site.depth
    right = max(last.x + CONE_SPREAD * site.depth, cut.edge_distance or 0)
    bottom = -min(thickness, _MAX_SHOWN_THICKNESS * site.depth)
    top = plate_top + _HEADROOM * site.depth
    canvas = Canvas((left, bottom, right, top), width=_WIDTH, height=_HEIGHT, margin=_MARGIN)
    canvas.area("concrete", site.section(cut.through, cut.direction, canvas.window))
    canvas.path("cone", [_cone_outline(site, cut, first, last)], closed=True)

    steel = list(_plate_and_lug_outlines(subject, cut, gap, plate_thickness))
    # Like anchors behind one another are drawn once.
    distinct = {(round(x, 1), anchor) for x, anchor in zip(places, subject.anchors, strict=True)}
    for x, anchor in distinct:
        steel += _anchor_outlines(anchor, x, gap, plate_top)
    canvas.path("steel", sorted(steel), closed=True)

    canvas.dimension((first.x, -first.hef), (first.x, 0.0), f"hef {show(first.hef)}", offset=34)
    if -bottom >= thickness:
        canvas.dimension((left, 0.0), (left, -thickness), "", offset=-10)
    canvas.text("size", (left, bottom), f"h {show(thickness)}", right=26, up=14)
    if cut.edge_distance is not None:
        above_plate = 14 + plate_top * canvas.scale
        canvas.dimension((0.0, 0.0), (cut.edge_distance, 0.0), show(cut.edge_distance), above_plate)
    return canvas.svg("Section")


def _choose_cut(site: Site) -> _Cut:
    """Square to the nearest edge or, if that is far, along x through the first anchor."""
    if site.edges:
        anchor, on_edge = shortest_line_to(site.edges[0], site)
        distance = math.dist(anchor, on_edge)
        if distance <= _MAX_SHOWN_EDGE_DISTANCE * site.depth:
            direction = direction_between(anchor, on_edge)
            return _Cut(through=anchor, direction=direction, edge_distance=distance)
    return _Cut(through=site.points[0], direction=(1.0, 0.0), edge_distance=None)


def _cone_outline(site: Site, cut: _Cut, first: _OuterAnchor, last: _OuterAnchor) -> list[Point]:
    """The breakout cone from the outer anchors, cut off where the concrete ends."""
    backwards = (-cut.direction[0], -cut.direction[1])
    room_right = site.distance_along(cut.through, cut.direction) - last.x
    room_left = site.distance_along(cut.through, backwards) + first.x
    run_right = max(min(CONE_SPREAD * last.hef, room_right), 0)
    run_left = max(min(CONE_SPREAD * first.hef, room_left), 0)
    left = first.x - run_left
    right = last.x + run_right
    return [
        (left, 0.0),
        (left, run_left / CONE_SPREAD - first.hef),
        (first.x, -first.hef),
        (last.x, -last.hef),
        (right, run_right / CONE_SPREAD - last.hef),
        (right, 0.0),
    ]


def _plate_and_lug_outlines(
    subject: Subject, cut: _Cut, gap: float, plate_thickness: float
) -> Iterator[Ring]:
    """`gap` is the height of the plate's underside above the concrete face."""
    if subject.plate:
        width, middle = cut.width_and_middle(subject.plate[0])
        drawn_thickness = max(plate_thickness, _MIN_PLATE_THICKNESS)
        yield rectangle(width, drawn_thickness, (middle, gap + plate_thickness / 2))
    for lug in subject.lugs:
        width, middle = cut.width_and_middle(lug.outline)
        yield rectangle(width, lug.depth + gap, (middle, (gap - lug.depth) / 2))


def _anchor_outlines(anchor: Anchor, x: float, gap: float, plate_top: float) -> Iterator[Ring]:
    """An anchor's shank, and its head or hook. A stud ends at the plate; a bolt goes through."""
    top = gap if anchor.welded else plate_top + anchor.diameter
    yield rectangle(anchor.diameter, top + anchor.tip, (x, (top - anchor.tip) / 2))
    height = max(min(anchor.tip - anchor.hef, anchor.diameter), _MIN_HEAD_THICKNESS)
    y = -anchor.hef - height / 2
    if anchor.headed:
        yield rectangle(max(anchor.head_width, anchor.washer_width), height, (x, y))
    elif anchor.hook_length:
        hook_middle = x - (anchor.hook_length + anchor.diameter) / 2
        yield rectangle(anchor.hook_length, height, (hook_middle, y))
