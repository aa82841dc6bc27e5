"""The plan of one embedment: its concrete, breakout areas, steel, dimensions and forces.

Points are in the site's coordinates, in mm. Offsets of text and lengths of arrows are in pixels.
"""

import itertools
import math

import shapely

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.subject import Subject
from bimcheck.detect.axes import rows_of
from bimcheck.measure.cones import CONE_SPREAD, Cone, bounds_of, may_overlap
from bimcheck.measure.edges import Edge, ShearBreakoutSurface
from bimcheck.measure.site import Site
from bimcheck.model import Point
from bimcheck.model.vectors import turned
from bimcheck.report.svg import Bounds, Canvas

# In depths of embedment. A further edge hardly affects a strength, so it gets no dimension.
_MAX_DIMENSIONED_DISTANCE = 3
# In depths of embedment. Showing anything further would make the anchors too small to see.
_MAX_SHOWN_DISTANCE = 6
# Edges whose directions have at least this cosine lie the same way, and one dimension serves.
_SAME_DIRECTION = 0.6
# The edges' directions must add up to more than this along an axis to favour that side.
_MIN_EDGE_BIAS = 0.1
# With more rows than this, only the overall spacing is dimensioned.
_MAX_DIMENSIONED_ROWS = 6
# A shear that is less than this share of the greatest gets no arrow.
_MIN_SHEAR_SHARE = 1e-3

# The rest are in pixels.
_WIDTH = 480
_HEIGHT = 380
_MARGIN = 30
# The concrete is cut off this far outside the picture, so that the cut does not look like an edge.
_OVERHANG = 4
# The room that the figure of a spacing needs, along x and along y.
_MIN_SPACING = (40, 12)
_SHORTEST_SHEAR_ARROW = 8
_SHEAR_ARROW_RANGE = 20


def plan_sketch(assessment: Assessment, subject: Subject) -> str:
    """The plan as an SVG, seen from outside the concrete."""
    site = subject.site
    places = {check.id: check.place for check in assessment.verdict.checks}
    cone = places.get("tension.breakout")
    surface = places.get("shear.breakout")
    shear_edge = None
    shear_area = None
    if isinstance(surface, ShearBreakoutSurface):
        shear_edge = surface.edge
        face = surface.face
        shear_area = site.shear_breakout_plan(surface.edge, surface.group, face.low, face.high)
    edges = _edges_to_dimension(site, shear_edge)

    bounds = _plan_bounds(subject, edges, shear_area)
    canvas = Canvas(bounds, width=_WIDTH, height=_HEIGHT, margin=_MARGIN)
    concrete = _visible_concrete(canvas, site)
    canvas.area("concrete", concrete)
    if isinstance(cone, Cone):
        canvas.area("cone", cone.shape)
    if shear_area is not None:
        canvas.area("wedge", shear_area & concrete)
    _draw_plate_and_lugs(canvas, subject)
    _draw_adjacent_groups(canvas, site)
    for edge in edges:
        _draw_edge_distance(canvas, subject, edge)
    _draw_spacings(canvas, subject, edges)
    _draw_anchors(canvas, assessment, subject)
    _draw_missing_anchors(canvas, assessment, site)
    _draw_axes(canvas, site.angle)
    return canvas.svg("Plan")


def shortest_line_to(edge: Edge, site: Site) -> tuple[Point, Point]:
    """The anchor that is nearest to an edge, and the point of the edge that is nearest to it."""
    # Rounding lets the place along the edge decide between anchors in line.
    nearest = min(
        edge.rows[0], key=lambda index: (round(edge.distance[index], 3), edge.place[index])
    )
    anchor = site.points[nearest]
    return anchor, edge.side.nearest(anchor)


def direction_between(start: Point, end: Point) -> Point:
    """The unit vector from one point towards another."""
    distance = math.dist(start, end)
    return ((end[0] - start[0]) / distance, (end[1] - start[1]) / distance)


def _edges_to_dimension(site: Site, shear_edge: Edge | None) -> list[Edge]:
    """The edge that governs in shear, the nearest, and a near one in each other direction."""
    chosen = []
    if shear_edge:
        chosen.append(shear_edge)
    for edge in site.edges:
        if edge in chosen:
            continue
        if edge is site.edges[0] or _is_near_and_distinct(edge, chosen, site.depth):
            chosen.append(edge)
    return chosen


def _is_near_and_distinct(edge: Edge, others: list[Edge], depth: float) -> bool:
    x, y = edge.direction
    cosines = (x * other.direction[0] + y * other.direction[1] for other in others)
    is_distinct = all(cosine < _SAME_DIRECTION for cosine in cosines)
    return is_distinct and edge.least(edge.rows[0]) <= _MAX_DIMENSIONED_DISTANCE * depth


def _plate_corners(subject: Subject) -> list[Point]:
    if not subject.plate:
        return []
    return list(subject.plate[0])


def _plan_bounds(
    subject: Subject, edges: list[Edge], shear_area: shapely.Geometry | None
) -> Bounds:
    """Takes in the cone and the plate, and the edges and the shear breakout unless they are far."""
    site = subject.site
    x0, y0, x1, y1 = bounds_of(site.points, CONE_SPREAD * site.depth)
    limit = _MAX_SHOWN_DISTANCE * site.depth
    points = [(x0, y0), (x1, y1), *_plate_corners(subject)]
    for edge in edges:
        anchor, on_edge = shortest_line_to(edge, site)
        if math.dist(anchor, on_edge) <= limit:
            points.append(on_edge)
    if shear_area is not None and max(map(abs, shear_area.bounds)) <= limit + max(x1, y1):
        points += [shear_area.bounds[:2], shear_area.bounds[2:]]
    return bounds_of(points, 0.0)


def _visible_concrete(canvas: Canvas, site: Site) -> shapely.Geometry:
    x0, y0, x1, y1 = canvas.window
    extra = _OVERHANG / canvas.scale
    return site.concrete_within(shapely.box(x0 - extra, y0 - extra, x1 + extra, y1 + extra))


def _draw_plate_and_lugs(canvas: Canvas, subject: Subject) -> None:
    canvas.path("plate", subject.plate, closed=True)
    if subject.footprint is not None:
        canvas.area("steel", subject.footprint)
    canvas.path("lug", [lug.outline for lug in subject.lugs], closed=True)


def _draw_adjacent_groups(canvas: Canvas, site: Site) -> None:
    """The neighbours' anchors that are in the picture, each group with its mark below it."""
    for group in site.adjacent_groups:
        if not may_overlap(canvas.window, group, 1.0):
            continue
        visible = [point for point in group.points if canvas.shows(point)]
        if not visible:
            continue
        for point in visible:
            canvas.circle("other", point, group.diameter / 2)
        middle = sum(x for x, _ in visible) / len(visible)
        bottom = min(y for _, y in visible)
        mark = group.name.rsplit("@", 1)[0]
        canvas.text("other", (middle, bottom), mark, up=-14)


def _draw_edge_distance(canvas: Canvas, subject: Subject, edge: Edge) -> None:
    """A dimension line, or an arrow towards an edge that is outside the picture."""
    anchor, on_edge = shortest_line_to(edge, subject.site)
    distance = subject.units.show(math.dist(anchor, on_edge))
    if canvas.shows(on_edge):
        canvas.dimension(anchor, on_edge, distance, offset=-26)
        return
    x, y = direction_between(anchor, on_edge)
    tip = canvas.arrow("dim", anchor, (x, y), length=100)
    canvas.text("size", tip, f"{distance} to the edge", right=30 * x, up=10 * y + 9 * abs(x))


def _draw_spacings(canvas: Canvas, subject: Subject, edges: list[Edge]) -> None:
    """Dimensions the rows along x and along y, on the sides away from the edges' dimensions."""
    show = subject.units.show
    x0, y0, x1, y1 = bounds_of([*subject.site.points, *_plate_corners(subject)], 0.0)

    y, offset = _side_away_from(edges, axis=1, low=y0, high=y1)
    for start, end in _spacings_to_dimension(canvas, subject, axis=0):
        canvas.dimension((start, y), (end, y), show(end - start), offset)

    x, offset = _side_away_from(edges, axis=0, low=x0, high=x1)
    for start, end in _spacings_to_dimension(canvas, subject, axis=1):
        canvas.dimension((x, end), (x, start), show(end - start), offset)


def _side_away_from(edges: list[Edge], axis: int, low: float, high: float) -> tuple[float, int]:
    """Whichever of `low` and `high` faces away from the edges, and the offset outwards from it."""
    if sum(edge.direction[axis] for edge in edges) > _MIN_EDGE_BIAS:
        return low, -14
    return high, 14


def _spacings_to_dimension(
    canvas: Canvas, subject: Subject, axis: int
) -> list[tuple[float, float]]:
    """The coordinates of each pair of adjacent rows, or of the outer two if they are crowded."""
    coordinates = [point[axis] for point in subject.site.points]
    rows = [coordinates[row[0]] for row in rows_of(coordinates, subject.everyone)]
    spacings = list(itertools.pairwise(rows))
    is_tight = any((end - start) * canvas.scale < _MIN_SPACING[axis] for start, end in spacings)
    if is_tight or len(rows) > _MAX_DIMENSIONED_ROWS:
        return [(rows[0], rows[-1])]
    return spacings


def _draw_anchors(canvas: Canvas, assessment: Assessment, subject: Subject) -> None:
    """Each seated anchor with its number, and its forces in the governing load case."""
    points = subject.site.points
    shears = [(0.0, 0.0)] * len(points)
    tensions = [0.0] * len(points)
    if forces := assessment.verdict.forces:
        case = assessment.verdict.governing_case
        shears = forces.shear[case].tolist()
        tensions = forces.tension[case].tolist()
    greatest = max(math.hypot(*shear) for shear in shears)
    for index, point, anchor, shear, tension in zip(
        assessment.seated, points, subject.anchors, shears, tensions, strict=True
    ):
        size = math.hypot(*shear)
        if size > _MIN_SHEAR_SHARE * greatest:
            length = _SHORTEST_SHEAR_ARROW + _SHEAR_ARROW_RANGE * size / greatest
            canvas.arrow("force", point, (shear[0] / size, shear[1] / size), length)
        style = "pulled" if tension > 0 else "anchor"
        canvas.circle(style, point, anchor.diameter / 2)
        canvas.text("number", point, str(index + 1), right=-9, up=9)


def _draw_missing_anchors(canvas: Canvas, assessment: Assessment, site: Site) -> None:
    """A cross for each anchor that misses the concrete."""
    for index, shank in enumerate(assessment.embedment.modelled.shanks):
        if index not in assessment.seated:
            canvas.text("force", site.frame.place(shank.point), "✕")


def _draw_axes(canvas: Canvas, angle: float) -> None:
    """The local axes of the loads, in the lower left corner."""
    x0, y0, _, _ = canvas.window
    inset = 26 / canvas.scale
    for name, direction in (("x", (1.0, 0.0)), ("y", (0.0, 1.0))):
        x, y = turned(direction, -angle)
        tip = canvas.arrow("axes", (x0 + inset, y0 + inset), (x, y), length=28)
        canvas.text("axis", tip, name, right=7 * x, up=7 * y)
