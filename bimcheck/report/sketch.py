"""What the page needs to draw an embedment's plan, section, 3D view and diagram.

Points are in the site's coordinates, in mm. The scripts in templates/ decide how they look.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from bimcheck.assessment.assessment import Assessment
from bimcheck.codes.subject import Subject
from bimcheck.detect.axes import ROW_TOLERANCE
from bimcheck.measure.cones import CONE_SPREAD, Cone, bounds_of
from bimcheck.measure.edges import Edge, ShearBreakoutSurface, breakout_corners
from bimcheck.measure.outline import Outline
from bimcheck.measure.rectangles import Rectangle, square_about
from bimcheck.measure.site import Site
from bimcheck.model import Point
from bimcheck.report.bar_sketch import BarSketch, View
from bimcheck.report.plate_sketch import plate_picture
from bimcheck.report.rings import rings_of
from bimcheck.report.solid_sketch import Orientations, add_cone_anchors, shear_depth
from bimcheck.results.bar_groups import bar_groups
from bimcheck.specify.embedment import Anchor
from bimcheck.units import UnitSystem

# A pack holds points in whole thousandths, which is finer than any dimension is written.
POINT_SCALE = 1000

# In depths of embedment. A further edge hardly affects a strength, so it gets no dimension.
_MAX_DIMENSIONED_DISTANCE = 3
# In depths of embedment. Showing anything further would make the anchors too small to see.
_MAX_SHOWN_DISTANCE = 6
# A plan shows no further from its middle than this share of the longer side of its bounds.
_PLAN_REACH = 0.75
# In depths of embedment. A section to a further edge would make the anchors too small to see.
_MAX_SECTION_DISTANCE = 4
# Edges whose directions have at least this cosine lie the same way, and one dimension serves.
_SAME_DIRECTION = 0.6
# A section shows no more to either side than this many depths of embedment and twice the size of
# the steel, and no more than this share of that above and below the face.
_SECTION_REACH = 6
_SECTION_HEIGHT_SHARE = 0.95
# In depths of embedment, as in section.js.
_MAX_SHOWN_THICKNESS = 3
# Bars are placed to one part in this many of a picture's width, which is about a pixel.
_PLAN_STEPS = 400
_SECTION_STEPS = 500
_SOLID_STEPS = 300
_PLAN_AXES = np.eye(3)
# A plan with bars shows this much beyond the concrete, in depths of embedment, for dimensions.
_ROOM_BEYOND_CONCRETE = 0.15

# Where a run of points starts and ends among those of its sketch.
_Run = tuple[int, int]


class Sketch(NamedTuple):
    """The pictures of one embedment: pairs of numbers, and a layout that says what they are."""

    points: list[Sequence[float]]
    layout: dict[str, Any]

    def run(self, points: Iterable[Sequence[float]]) -> _Run:
        """Adds some points, and gives their place."""
        own = self.points
        start = len(own)
        own += points
        return start, len(own)


class Sketcher:
    """Makes the sketches of one job, and keeps the outlines and anchors that they share."""

    def __init__(self, units: UnitSystem) -> None:
        self._units = units
        self._anchor_numbers: dict[Anchor, int] = {}
        self._outline_numbers: dict[Outline, int] = {}
        self._outlines: list[list[list[Point]]] = []
        self._orientations = Orientations()

    def shared(self) -> dict[str, Any]:
        """What the layouts refer to by number, and the constants that the drawings need."""
        return {
            "unit": {"label": self._units.labels["length"], "size": self._units.sizes["length"]},
            "pointScale": POINT_SCALE,
            "coneSpread": CONE_SPREAD,
            "rowTolerance": ROW_TOLERANCE,
            "anchors": [_anchor_sizes(anchor) for anchor in self._anchor_numbers],
            "outlines": self._outlines,
            "orientations": self._orientations.listed(),
        }

    def sketch(self, assessment: Assessment) -> Sketch | None:
        """An embedment's pictures: none without concrete, and no diagram without loads."""
        subject = assessment.subject
        if not subject:
            return None
        site = subject.site
        sketch = Sketch(points=[], layout={})
        self._add_steel(sketch, assessment, subject)
        _add_missing_anchors(sketch, assessment, site)
        self._add_concrete(sketch, site)
        shear_edge, wedge = _add_breakouts(sketch, assessment, site)
        lines = {edge: _shortest_line(edge, site) for edge in _edges_to_dimension(site, shear_edge)}
        sketch.layout["edges"] = [
            sketch.run((*line, edge.direction)) for edge, line in lines.items()
        ]
        bounds = _plan_bounds(subject, lines.values(), wedge)
        if len(subject.modelled_bars):
            bounds = _near_concrete(bounds, subject)
        sketch.layout["bounds"] = sketch.run((bounds[:2], bounds[2:]))
        _add_neighbours(sketch, site, bounds)
        to_edge = lines[site.edges[0]] if site.edges else None
        through, along = _add_section(sketch, assessment, subject, to_edge)
        if len(subject.modelled_bars):
            bars = BarSketch(subject.modelled_bars, bar_groups(subject))
            sketch.layout["bars"] = {
                "plan": bars.seen_in(_plan_view(site, bounds)),
                "section": bars.seen_in(_section_view(site, through, along)),
                "solid": bars.seen_in(_solid_view(site, bounds)),
            }
        _add_loads(sketch, assessment, subject)
        if assessment.flexure:
            sketch.layout["flexure"] = plate_picture(assessment.flexure)
        return sketch

    def _add_steel(self, sketch: Sketch, assessment: Assessment, subject: Subject) -> None:
        numbers = self._anchor_numbers
        layout = sketch.layout
        layout["points"] = sketch.run(subject.site.points)
        layout["anchors"] = [numbers.setdefault(each, len(numbers)) for each in subject.anchors]
        layout["seated"] = assessment.seated
        layout["plate"] = [sketch.run(ring) for ring in subject.plate]
        if subject.footprint is not None:
            layout["footprint"] = [sketch.run(ring) for ring in rings_of(subject.footprint)]
        if subject.lugs:
            layout["lugs"] = [(sketch.run(lug.outline), lug.depth) for lug in subject.lugs]

    def _add_concrete(self, sketch: Sketch, site: Site) -> None:
        """The outline of the face with the site's place on it."""
        if site.outline not in self._outline_numbers:
            self._outlines.append(rings_of(site.outline.shape))
            self._outline_numbers[site.outline] = len(self._outlines) - 1
        face = site.face.frame
        x, y = face.direction(site.frame.x_axis)
        layout = sketch.layout
        layout["outline"] = self._outline_numbers[site.outline]
        layout["origin"] = sketch.run([face.place(site.frame.origin)])
        layout["turn"] = math.atan2(y, x)
        layout["angle"] = site.angle
        layout["axes"] = self._orientations.number_of(site.frame)


def _anchor_sizes(anchor: Anchor) -> dict[str, float]:
    return {
        "diameter": anchor.diameter,
        "hef": anchor.hef,
        "tip": anchor.tip,
        "welded": anchor.welded,
        "headWidth": max(anchor.head_width, anchor.washer_width) if anchor.headed else 0.0,
        "hookLength": anchor.hook_length,
    }


def _add_missing_anchors(sketch: Sketch, assessment: Assessment, site: Site) -> None:
    """The anchors that miss the concrete."""
    shanks = assessment.embedment.modelled.shanks
    if len(shanks) > len(assessment.seated):
        missing = (each for index, each in enumerate(shanks) if index not in assessment.seated)
        sketch.layout["missing"] = sketch.run(site.frame.place(each.point) for each in missing)


def _add_breakouts(
    sketch: Sketch, assessment: Assessment, site: Site
) -> tuple[Edge | None, list[Point]]:
    """Adds the areas that govern. Returns the edge and the corners of the one in shear."""
    shear_edge = None
    corners = []
    for check in assessment.verdict.checks:
        if check.id == "tension.breakout" and isinstance(cone := check.place, Cone):
            _add_cone(sketch, cone)
            add_cone_anchors(sketch.layout, assessment, check)
        elif check.id == "shear.breakout" and isinstance(
            place := check.place, ShearBreakoutSurface
        ):
            shear_edge = place.edge
            face = place.face
            corners = breakout_corners(place.edge, site.points, place.group, face.low, face.high)
            sketch.layout["wedge"] = sketch.run(corners)
            sketch.layout["wedgeDepth"] = shear_depth(place)
    return shear_edge, corners


def _add_cone(sketch: Sketch, cone: Cone) -> None:
    if cone.polygon is not None:
        sketch.layout["coneRings"] = [sketch.run(ring) for ring in rings_of(cone.polygon)]
        return
    corners = []
    for x0, y0, x1, y1 in cone.rectangles:
        corners += [(x0, y0), (x1, y1)]
    sketch.layout["coneCorners"] = sketch.run(corners)


def _edges_to_dimension(site: Site, shear_edge: Edge | None) -> list[Edge]:
    """The edge that governs in shear, the nearest, and a near one in each other direction."""
    chosen = []
    if shear_edge:
        chosen.append(shear_edge)
    for edge in site.edges:
        # They come nearest first.
        is_first = edge is site.edges[0]
        if not is_first and edge.front_distance() > _MAX_DIMENSIONED_DISTANCE * site.depth:
            break
        if edge not in chosen and (is_first or _is_distinct(edge, chosen)):
            chosen.append(edge)
    return chosen


def _is_distinct(edge: Edge, others: list[Edge]) -> bool:
    x, y = edge.direction
    cosines = (x * other.direction[0] + y * other.direction[1] for other in others)
    return all(cosine < _SAME_DIRECTION for cosine in cosines)


def _shortest_line(edge: Edge, site: Site) -> tuple[Point, Point]:
    """The anchor that is nearest to an edge, and the point of the edge that is nearest to it."""
    nearest, *others = row = edge.rows[0]
    if others:
        # Rounding lets the place along the edge decide between anchors in line.
        nearest = min(row, key=lambda index: (round(edge.distance[index], 3), edge.place[index]))
    anchor = site.points[nearest]
    return anchor, edge.side.nearest(anchor)


def _plan_bounds(
    subject: Subject, lines: Iterable[tuple[Point, Point]], wedge: list[Point]
) -> Rectangle:
    """Takes in the cone and the plate, and the edges and the shear breakout unless they are far."""
    site = subject.site
    x0, y0, x1, y1 = bounds_of(site.points, CONE_SPREAD * site.depth)
    limit = _MAX_SHOWN_DISTANCE * site.depth
    points = [(x0, y0), (x1, y1)]
    if subject.plate:
        points += subject.plate[0]
    points += [on_edge for anchor, on_edge in lines if math.dist(anchor, on_edge) <= limit]
    if wedge and max(map(abs, itertools.chain(*wedge))) <= limit + max(x1, y1):
        points += wedge
    return bounds_of(points, 0.0)


def _near_concrete(bounds: Rectangle, subject: Subject) -> Rectangle:
    """Some bounds without the air round the concrete, so that the bars of a pedestal show large."""
    site = subject.site
    face = site.face.frame
    x, y = face.direction(site.frame.x_axis)
    corners = shapely.get_coordinates(site.outline.shape) - face.place(site.frame.origin)
    corners = np.concatenate([corners @ [(x, -y), (y, x)], *subject.plate[:1]])
    room = _ROOM_BEYOND_CONCRETE * site.depth
    x0, y0 = np.maximum(corners.min(axis=0) - room, bounds[:2]).tolist()
    x1, y1 = np.minimum(corners.max(axis=0) + room, bounds[2:]).tolist()
    return x0, y0, x1, y1


def _add_neighbours(sketch: Sketch, site: Site, bounds: Rectangle) -> None:
    """The mark, diameter and anchors of each neighbour that may be in the plan."""
    x0, y0, x1, y1 = bounds
    middle = ((x0 + x1) / 2, (y0 + y1) / 2)
    neighbours = []
    for group in site.neighbours.within(square_about(middle, _PLAN_REACH * max(x1 - x0, y1 - y0))):
        mark = group.name.rsplit("@", 1)[0]
        neighbours.append([mark, group.diameter, sketch.run(group.points)])
    sketch.layout["neighbours"] = neighbours


def _add_section(
    sketch: Sketch, assessment: Assessment, subject: Subject, to_edge: tuple[Point, Point] | None
) -> tuple[Point, Point]:
    """The cut: square to the nearest edge or, if that is far, along x through the first anchor.

    Returns that anchor's place, and the direction.
    """
    site = subject.site
    layout = sketch.layout
    through = site.points[0]
    x, y = (1.0, 0.0)
    if to_edge and (distance := math.dist(*to_edge)) <= _MAX_SECTION_DISTANCE * site.depth:
        through, on_edge = to_edge
        x = (on_edge[0] - through[0]) / distance
        y = (on_edge[1] - through[1]) / distance
        layout["cutTo"] = sketch.run([on_edge])
    gap = assessment.embedment.modelled.gap
    plate_thickness = subject.settings.plate_thickness or 0.0
    room = (site.distance_along(through, (-x, -y)), site.distance_along(through, (x, y)))
    layout["cut"] = sketch.run(
        [through, room, (site.depth, min(site.thicknesses)), (gap, plate_thickness)]
    )
    if not site.is_plain_slab:
        spread = max(math.dist(through, point) for point in site.points)
        reach = _SECTION_REACH * site.depth + 2 * (spread + abs(gap) + plate_thickness)
        height = _SECTION_HEIGHT_SHARE * reach
        section = site.section(through, (x, y), (-reach, -height, reach, height))
        layout["section"] = [sketch.run(ring) for ring in rings_of(section)]
    return through, (x, y)


def _shown_thickness(site: Site) -> float:
    return min(*site.thicknesses, _MAX_SHOWN_THICKNESS * site.depth)


def _plan_view(site: Site, bounds: Rectangle) -> View:
    """What the plan shows of the bars: those down to the depth that the section shows."""
    x0, y0, x1, y1 = bounds
    side = max(x1 - x0, y1 - y0)
    reach = _PLAN_REACH * side
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    return View(
        axes=_PLAN_AXES,
        origin=(0.0, 0.0, 0.0),
        low=(x - reach, y - reach, -_shown_thickness(site)),
        high=(x + reach, y + reach, 0.0),
        step=round(side / _PLAN_STEPS, 3),
    )


def _solid_view(site: Site, bounds: Rectangle) -> View:
    """What the 3D view shows of the bars: those of the plan, with their depths."""
    plan = _plan_view(site, bounds)
    return plan._replace(step=round(plan.step * _PLAN_STEPS / _SOLID_STEPS, 3), dimensions=3)


def _section_view(site: Site, through: Point, along: Point) -> View:
    """What the section shows of the bars: those before and behind it as far as the cone reaches."""
    x, y = along
    axes = np.array([(x, y, 0.0), (0.0, 0.0, 1.0), (-y, x, 0.0)])
    # By anchor, along the cut and across it.
    places = (np.array(site.points) - through) @ axes[::2, :2].T
    left, near = (places.min(axis=0) - CONE_SPREAD * site.depth).tolist()
    right, far = (places.max(axis=0) + CONE_SPREAD * site.depth).tolist()
    reach = right - left + _MAX_SECTION_DISTANCE * site.depth
    return View(
        axes=axes,
        origin=(*through, 0.0),
        low=(-reach, -_SECTION_HEIGHT_SHARE * reach, near),
        high=(reach, _SECTION_HEIGHT_SHARE * reach, far),
        step=round(max(right - left, 2 * _shown_thickness(site)) / _SECTION_STEPS, 3),
    )


def _add_loads(sketch: Sketch, assessment: Assessment, subject: Subject) -> None:
    """The anchors' forces in the governing case, and the ratios of every case."""
    verdict = assessment.verdict
    layout = sketch.layout
    if forces := verdict.forces:
        case = verdict.governing_case
        layout["shears"] = sketch.run(forces.shear[case].tolist())
        layout["pulled"] = [1 if tension > 0 else 0 for tension in forces.tension[case].tolist()]
    if by_rule := verdict.ratios_by_rule:
        concrete = sketch.run([each[:2] for each in by_rule])
        steel = sketch.run([each[2:] for each in by_rule])
        layout["diagram"] = (concrete, verdict.governing_case, True, steel)
    elif len(ratios := verdict.ratios):
        is_curved = subject.settings.interaction == "5/3"
        layout["diagram"] = (sketch.run(ratios), verdict.governing_case, is_curved)
