"""The plan, the section and the tension-shear diagram of one embedment."""

import itertools
import math

import shapely

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.detect.axes import rows_of
from bimcheck.measure.cones import Cone, bounds_of, may_overlap
from bimcheck.measure.edges import Edge, ShearBreakoutSurface
from bimcheck.model import Point
from bimcheck.model.shapes import rectangle
from bimcheck.model.vectors import turned
from bimcheck.report.svg import Bounds, Canvas

_MOST_DIMENSIONS = 6
_POWER_CURVE = [(i / 20, (1 - (i / 20) ** (5 / 3)) ** 0.6) for i in range(21)]


def _places(verdict: Verdict) -> tuple[Cone | None, ShearBreakoutSurface | None]:
    places = {check.id: check.place for check in verdict.checks}
    cone, wedge = places.get("tension.breakout"), places.get("shear.breakout")
    return cone if isinstance(cone, Cone) else None, wedge if isinstance(
        wedge, ShearBreakoutSurface
    ) else None


def _foot(subject: Subject, edge: Edge) -> tuple[Point, Point]:
    """The anchor nearest to an edge, and the nearest point of the edge."""
    nearest = min(edge.rows[0], key=lambda i: (round(edge.distance[i], 3), edge.place[i]))
    point = subject.site.points[nearest]
    return point, edge.side.nearest(point)


def _dimensioned(subject: Subject, wedge: ShearBreakoutSurface | None) -> list[Edge]:
    """The nearest edge in each general direction, if it is near, and the one that governs in
    shear.
    """
    site, chosen = subject.site, [wedge.edge] if wedge else []
    for edge in site.edges:
        distinct = all(
            edge.direction[0] * e.direction[0] + edge.direction[1] * e.direction[1] < 0.6
            for e in chosen
        )
        if edge is site.edges[0] or (distinct and edge.least(edge.rows[0]) <= 3 * site.depth):
            chosen += [edge] * (edge not in chosen)
    return chosen


def _plan_bounds(subject: Subject, edges: list[Edge], breakout: shapely.Geometry | None) -> Bounds:
    site = subject.site
    x0, y0, x1, y1 = bounds_of(site.points, 1.5 * site.depth)
    far = 6 * site.depth
    corners = [(x0, y0), (x1, y1), *(subject.plate[0] if subject.plate else ())]
    corners += [
        foot
        for point, foot in (_foot(subject, edge) for edge in edges)
        if math.dist(point, foot) <= far
    ]
    if breakout is not None and max(map(abs, breakout.bounds)) <= far + max(x1, y1):
        corners += [breakout.bounds[:2], breakout.bounds[2:]]
    return bounds_of(corners, 0.0)


def _draw_dimensions(canvas: Canvas, subject: Subject, edges: list[Edge]) -> None:
    site, show = subject.site, subject.units.show
    for edge in edges:
        point, foot = _foot(subject, edge)
        distance = math.dist(point, foot)
        if canvas.shows(foot):
            canvas.dimension(point, foot, show(distance), -26)
        else:
            heading = ((foot[0] - point[0]) / distance, (foot[1] - point[1]) / distance)
            canvas.text(
                "size",
                canvas.arrow("dim", point, heading, 100),
                f"{show(distance)} to the edge",
                30 * heading[0],
                10 * heading[1] + 9 * abs(heading[0]),
            )
    bounds = bounds_of([*site.points, *(subject.plate[0] if subject.plate else ())], 0.0)
    # Spacings go on the sides away from the edges' dimensions.
    towards = [sum(edge.direction[axis] for edge in edges) for axis in (0, 1)]
    for axis in (0, 1):
        values = [point[axis] for point in site.points]
        lines = [values[row[0]] for row in rows_of(values, subject.everyone)]
        crowded = len(lines) > _MOST_DIMENSIONS or any(
            (b - a) * canvas.scale < (40, 12)[axis] for a, b in itertools.pairwise(lines)
        )
        for a, b in [(lines[0], lines[-1])] if crowded else itertools.pairwise(lines):
            sign = -1 if towards[1 - axis] > 0.1 else 1
            at = bounds[2 - axis + sign]
            ends = ((a, at), (b, at)) if axis == 0 else ((at, b), (at, a))
            canvas.dimension(*ends, show(b - a), 14 * sign)


def _draw_axes(canvas: Canvas, angle: float) -> None:
    x0, y0, _, _ = canvas.window
    corner = (x0 + 26 / canvas.scale, y0 + 26 / canvas.scale)
    for name, direction in (("x", (1.0, 0.0)), ("y", (0.0, 1.0))):
        heading = turned(direction, -angle)
        canvas.text(
            "axis", canvas.arrow("axes", corner, heading, 28), name, 7 * heading[0], 7 * heading[1]
        )


def plan(assessment: Assessment, subject: Subject) -> str:
    site, verdict = subject.site, assessment.verdict
    cone, wedge = _places(verdict)
    edges = _dimensioned(subject, wedge)
    breakout = (
        site.shear_breakout_plan(wedge.edge, wedge.group, wedge.face.low, wedge.face.high)
        if wedge
        else None
    )
    canvas = Canvas(_plan_bounds(subject, edges, breakout), 480, 380, 30)
    x0, y0, x1, y1 = canvas.window
    spare = 4 / canvas.scale
    window = shapely.box(x0 - spare, y0 - spare, x1 + spare, y1 + spare)
    concrete = site.concrete_within(window)
    canvas.area("concrete", concrete)
    if cone:
        canvas.area("cone", cone.shape)
    if breakout is not None:
        canvas.area("wedge", breakout & concrete)
    canvas.path("plate", subject.plate, closed=True)
    if subject.footprint is not None:
        canvas.area("steel", subject.footprint)
    canvas.path("lug", [lug.outline for lug in subject.lugs], closed=True)
    for adjacent in (
        each for each in site.adjacent_groups if may_overlap(canvas.window, each, 1.0)
    ):
        if seen := [point for point in adjacent.points if canvas.shows(point)]:
            for point in seen:
                canvas.circle("other", point, adjacent.diameter / 2)
            canvas.text(
                "other",
                (sum(x for x, _ in seen) / len(seen), min(y for _, y in seen)),
                adjacent.name.rsplit("@", 1)[0],
                0,
                -14,
            )
    _draw_dimensions(canvas, subject, edges)

    forces, case = verdict.forces, verdict.governing_case
    shears = forces.shear[case].tolist() if forces else [(0.0, 0.0)] * len(site.points)
    tensions = forces.tension[case].tolist() if forces else [0.0] * len(site.points)
    greatest = max(math.hypot(*shear) for shear in shears)
    for number, point, anchor, shear, tension in zip(
        assessment.seated, site.points, subject.anchors, shears, tensions, strict=True
    ):
        if (size := math.hypot(*shear)) > 1e-3 * greatest:
            canvas.arrow(
                "force", point, (shear[0] / size, shear[1] / size), 8 + 20 * size / greatest
            )
        canvas.circle("pulled" if tension > 0 else "anchor", point, anchor.diameter / 2)
        canvas.text("number", point, str(number + 1), -9, 9)
    for index, shank in enumerate(assessment.embedment.modelled.shanks):
        if index not in assessment.seated:
            canvas.text("force", site.frame.place(shank.point), "✕")
    _draw_axes(canvas, site.angle)
    return canvas.svg("Plan")


def section(assessment: Assessment, subject: Subject) -> str:
    """A cut through the anchor nearest to an edge, square to that edge; the others are
    projected.
    """
    site, show = subject.site, subject.units.show
    through, heading, distance = site.points[0], (1.0, 0.0), math.inf
    if site.edges and math.dist(*_foot(subject, site.edges[0])) <= 4 * site.depth:
        through, foot = _foot(subject, site.edges[0])
        distance = math.dist(through, foot)
        heading = ((foot[0] - through[0]) / distance, (foot[1] - through[1]) / distance)

    def place(point: Point) -> float:
        return (point[0] - through[0]) * heading[0] + (point[1] - through[1]) * heading[1]

    places = [place(point) for point in site.points]
    thickness, reach = min(site.thicknesses), 1.5 * site.depth
    gap, plate = assessment.embedment.modelled.gap, subject.settings.plate_thickness or 0.0
    left, right = min(places) - reach, max(places) + reach
    bottom = -min(thickness, 3 * site.depth)
    canvas = Canvas(
        (
            left,
            bottom,
            max(right, distance if distance < math.inf else 0),
            max(gap + plate, 0) + 0.2 * site.depth,
        ),
        480,
        250,
        26,
    )
    canvas.area("concrete", site.section(through, heading, canvas.window))
    first, last = (subject.anchors[places.index(end(places))].hef for end in (min, max))
    ahead, behind = (
        site.distance_along(through, (sign * heading[0], sign * heading[1])) for sign in (1, -1)
    )
    run_right, run_left = (
        max(min(1.5 * last, ahead - max(places)), 0),
        max(min(1.5 * first, behind + min(places)), 0),
    )
    cone = [
        (min(places) - run_left, run_left / 1.5 - first),
        (min(places), -first),
        (max(places), -last),
        (max(places) + run_right, run_right / 1.5 - last),
    ]
    canvas.path("cone", [[(cone[0][0], 0.0), *cone, (cone[-1][0], 0.0)]], closed=True)
    steel = []
    if subject.plate:
        ends = [place(corner) for corner in subject.plate[0]]
        steel.append(
            rectangle(
                max(ends) - min(ends), max(plate, 1), ((max(ends) + min(ends)) / 2, gap + plate / 2)
            )
        )
    for lug in subject.lugs:
        ends = [place(corner) for corner in lug.outline]
        steel.append(
            rectangle(
                max(ends) - min(ends),
                lug.depth + gap,
                ((max(ends) + min(ends)) / 2, (gap - lug.depth) / 2),
            )
        )
    for x, anchor in {
        (round(x, 1), anchor) for x, anchor in zip(places, subject.anchors, strict=True)
    }:
        top = gap if anchor.welded else max(gap + plate, 0) + anchor.diameter
        steel.append(rectangle(anchor.diameter, top + anchor.tip, (x, (top - anchor.tip) / 2)))
        height = max(min(anchor.tip - anchor.hef, anchor.diameter), 2.0)
        if anchor.headed:
            steel.append(
                rectangle(
                    max(anchor.head_width, anchor.washer_width),
                    height,
                    (x, -anchor.hef - height / 2),
                )
            )
        elif anchor.hook_length:
            steel.append(
                rectangle(
                    anchor.hook_length,
                    height,
                    (x - (anchor.hook_length + anchor.diameter) / 2, -anchor.hef - height / 2),
                )
            )
    canvas.path("steel", sorted(steel), closed=True)
    canvas.dimension((min(places), -first), (min(places), 0.0), f"hef {show(first)}", 34)
    if -bottom >= thickness:
        canvas.dimension((left, 0.0), (left, -thickness), "", -10)
    canvas.text("size", (left, bottom), f"h {show(thickness)}", 26, 14)
    if distance < math.inf:
        canvas.dimension(
            (0.0, 0.0), (distance, 0.0), show(distance), 14 + max(gap + plate, 0) * canvas.scale
        )
    return canvas.svg("Section")


def diagram(verdict: Verdict, power: bool) -> str:
    """Each load case as its shear and tension ratios; those beyond the picture sit on its rim."""
    limit = min(max(1.15, *(1.05 * max(pair) for pair in verdict.ratios)), 3.0)
    canvas = Canvas((0, 0, 1000 * limit, 1000 * limit), 250, 250, 28)
    envelope = [(0.0, 0.0), *(_POWER_CURVE if power else ((0, 1), (0.2, 1), (1, 0.2), (1, 0)))]
    canvas.path("safe", [[(1000 * v, 1000 * n) for v, n in envelope]], closed=True)
    canvas.path("axes", [[(0, 1000 * limit), (0, 0), (1000 * limit, 0)]])
    for mark in (0.2, 1.0):
        canvas.text("size", (1000 * mark, 0), f"{mark:g}", 0, -9)
        canvas.text("size", (0, 1000 * mark), f"{mark:g}", -12)
    canvas.text("axis", (500 * limit, 0), "shear / strength", 0, -21)
    canvas.text("axis", (0, 1000 * limit), "tension / strength", 30, 12)
    canvas.dots("case", [(1000 * min(v, limit), 1000 * min(n, limit)) for v, n in verdict.ratios])
    v, n = verdict.ratios[verdict.governing_case]
    canvas.circle("worst", (1000 * min(v, limit), 1000 * min(n, limit)), 6 / canvas.scale)
    return canvas.svg("Tension and shear in each load case")
