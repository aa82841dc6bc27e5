"""The plans at the top of the report: the concrete and its embedments, by level or wall.

Workers make a marker for each embedment; the plans are laid out from all the markers at the end.
"""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.assessment import Assessment
from bimcheck.detect.axes import is_wall
from bimcheck.geometry.grids import serving
from bimcheck.measure.cones import bounds_of
from bimcheck.measure.outline import Outline
from bimcheck.measure.rectangles import Rectangle
from bimcheck.measure.site import Site
from bimcheck.model import Grid, Point, Vector
from bimcheck.model.vectors import cross, dot, unit
from bimcheck.report.environment import sheet_id
from bimcheck.report.plan_grids import (
    BUBBLE_MARGIN,
    DrawnLine,
    drawn_lines,
    lines_in_plan,
    lines_on_wall,
)
from bimcheck.report.rings import rings_of
from bimcheck.results.marker import Marker, ViewLine
from bimcheck.results.records import SummaryRecord
from bimcheck.specify.embedment import Embedment

_UP: Vector = (0, 0, 1)
_AXIS_NAMES = {0: "+X", 90: "+Y", 180: "-X", 270: "-Y"}
# Added before rounding, so that a figure on an exact half does not flip between exports.
_WALL_OFFSET_NUDGE = 1e-4  # m
_OUTLINE_NUDGE = 0.037  # mm

# The blank round a plan: this share of its longer side, and this many mm.
_MARGIN_SHARE = 0.04
_MIN_MARGIN = 300
# With more embedments than this, marks would hide the plan.
_MAX_LABELS = 60
# The rest are in pixels. The room for a plan on the page:
_PLAN_WIDTH = 560
_PLAN_HEIGHT = 400
# How far below its pin a mark may be written, in order of preference.
_LABEL_DROPS = (21, -13, 32, -24)
_LABEL_HEIGHT = 10
_HALF_LETTER_WIDTH = 3.3


class _View(NamedTuple):
    """A plan or an elevation, with the directions that are right and down on the page."""

    name: str
    right: Vector = (1, 0, 0)
    down: Vector = (0, -1, 0)


def _view_of(embedment: Embedment) -> _View:
    """The view that shows an embedment. A typed-in one is on none, so its name is empty."""
    identity = embedment.identity
    if identity.source == "drawing":
        return _View(name=PurePath(identity.file).name)
    if identity.source != "model":
        return _View(name="")
    origin = embedment.axes.origin
    normal = embedment.axes.normal
    if is_wall(normal):
        return _wall_view(origin, normal)
    level = identity.storey or f"Level {round(origin[2] / 1000):+d} m"
    faces = "floors" if normal[2] > 0 else "soffits"
    return _View(name=f"{level}, {faces}")


def _wall_view(origin: Vector, normal: Vector) -> _View:
    right = unit(cross(_UP, normal))
    degrees = round(math.degrees(math.atan2(normal[1], normal[0]))) % 360
    facing = _AXIS_NAMES.get(degrees, f"{degrees}°")
    offset = dot(origin, cross(right, _UP))
    # A wall that faces -X or -Y is still named by its X or Y coordinate.
    if degrees in (180, 270):
        offset = -offset
    name = f"Wall facing {facing}, at {offset / 1000 + _WALL_OFFSET_NUDGE:.1f} m"
    return _View(name=name, right=right, down=(0, 0, -1))


class _ConcretePath(NamedTuple):
    """The outline of a concrete face in a view, as an SVG path in whole mm."""

    path: str
    bounds: Rectangle


def _concrete_path(site: Site, view: _View) -> _ConcretePath:
    frame = site.face.frame
    to_view = np.array([view.right, view.down]).T
    rings = rings_of(site.outline.shape)
    in_model = frame.origin + np.array([*itertools.chain(*rings)]) @ frame.matrix[:2]
    corners = np.rint(in_model @ to_view + _OUTLINE_NUDGE).tolist()
    texts = iter([f"{x:.0f},{y:.0f}" for x, y in corners])
    path = "".join([f"M{' '.join(itertools.islice(texts, len(ring)))}Z" for ring in rings])
    return _ConcretePath(path=path, bounds=bounds_of(corners, 0.0))


class MarkerMaker:
    """Makes the markers of one job, and draws each concrete face only once."""

    def __init__(self) -> None:
        self._paths: dict[tuple[Outline, str], _ConcretePath] = {}

    def marker(self, assessment: Assessment) -> Marker:
        """Where an embedment is shown, with the outline of its concrete if it has any."""
        view = _view_of(assessment.embedment)
        origin = assessment.embedment.axes.origin
        x = dot(origin, view.right)
        y = dot(origin, view.down)
        if not (view.name and assessment.subject):
            return Marker(view=view.name, x=x, y=y, concrete="", bounds=(x, y, x, y))
        site = assessment.subject.site
        key = (site.outline, view.name)
        if key not in self._paths:
            self._paths[key] = _concrete_path(site, view)
        path, bounds = self._paths[key]
        return Marker(view=view.name, x=x, y=y, concrete=path, bounds=bounds)


def grid_lines_by_view(
    grids: Sequence[Grid], embedments: Sequence[Embedment], markers: Mapping[str, Marker]
) -> dict[str, list[ViewLine]]:
    """For each view of one model, the lines of the grids that serve its embedments."""
    if not (grids and embedments):
        return {}
    members: dict[str, list[int]] = {}
    for index, embedment in enumerate(embedments):
        members.setdefault(markers[embedment.identity.id].view, []).append(index)
    is_served = serving(grids, np.array([embedment.axes.origin for embedment in embedments]))
    by_view = {}
    for name, indices in members.items():
        used = [grids[int(index)] for index in np.flatnonzero(is_served[:, indices].any(axis=1))]
        lines = dict.fromkeys(line for grid in used for line in grid.lines)
        first = embedments[indices[0]]
        view = _view_of(first)
        if view.down[2]:
            by_view[name] = lines_on_wall(lines, first.axes.origin, view.right)
        else:
            by_view[name] = lines_in_plan(lines)
    return by_view


class Pin(NamedTuple):
    """An embedment on a plan, at whole mm."""

    html_id: str
    mark: str
    status: str
    x: int
    y: int
    # How far below it its mark is written, in pixels; 0 for no mark.
    label_drop: int = 0


class OverviewPlan(NamedTuple):
    """One view, in mm from its own corner, since browsers draw in single precision."""

    name: str
    size: tuple[float, float]
    # SVG paths. These, the grid lines and the pins are in the order that they are drawn.
    concrete: list[str]
    grid_lines: list[DrawnLine]
    pins: list[Pin]
    # The size of a pixel when the whole plan shows.
    pixel: float


def overview_plans(
    records: Iterable[SummaryRecord],
    markers: Mapping[str, Marker],
    grid_lines: Mapping[str, Sequence[ViewLine]],
) -> list[OverviewPlan]:
    """A plan for each view. If the worst record comes first, so does its plan."""
    by_view: dict[str, list[SummaryRecord]] = {}
    for record in records:
        if view := markers[record["id"]].view:
            by_view.setdefault(view, []).append(record)
    return [
        _plan(
            view, members, [markers[record["id"]] for record in members], grid_lines.get(view, ())
        )
        for view, members in by_view.items()
    ]


def _plan(
    name: str,
    records: Sequence[SummaryRecord],
    markers: Sequence[Marker],
    lines: Sequence[ViewLine],
) -> OverviewPlan:
    places = bounds_of([(marker.x, marker.y) for marker in markers], 0.0)
    bounds = np.array([places, *{marker.bounds for marker in markers}])
    low = bounds[:, :2].min(axis=0)
    high = bounds[:, 2:].max(axis=0)
    margin = _MARGIN_SHARE * float((high - low).max()) + _MIN_MARGIN
    if lines:
        margin += BUBBLE_MARGIN * float(
            ((high - low + 2 * margin) / (_PLAN_WIDTH, _PLAN_HEIGHT)).max()
        )
    left, top = np.floor(low - margin).tolist()
    width, height = np.ceil(high - low + 2 * margin).tolist()
    pixel = max(width / _PLAN_WIDTH, height / _PLAN_HEIGHT)
    pins = [
        Pin(
            html_id=sheet_id(record["id"]),
            mark=record["mark"],
            status=record["status"],
            x=round(marker.x - left),
            y=round(marker.y - top),
        )
        for record, marker in zip(records, markers, strict=True)
    ]
    if len(pins) <= _MAX_LABELS:
        pins = _with_labels(pins, pixel)
    # The largest concrete is drawn first and the worst embedment last, so nothing hides them.
    return OverviewPlan(
        name=name,
        size=(width, height),
        concrete=[_shifted(path, (left, top)) for path in _paths_largest_first(markers)],
        grid_lines=drawn_lines(lines, (left, top), (width, height), pixel),
        pins=pins[::-1],
        pixel=pixel,
    )


def _paths_largest_first(markers: Iterable[Marker]) -> list[str]:
    areas = {}
    for marker in markers:
        if marker.concrete:
            x0, y0, x1, y1 = marker.bounds
            areas[marker.concrete] = (x1 - x0) * (y1 - y0)
    return sorted(areas, key=lambda path: -areas[path])


def _shifted(path: str, corner: Point) -> str:
    """An SVG path with its coordinates taken from this corner."""

    def shift(point: re.Match[str]) -> str:
        return f"{int(point[1]) - corner[0]:.0f},{int(point[2]) - corner[1]:.0f}"

    return re.sub(r"(-?\d+),(-?\d+)", shift, path)


class _Label(NamedTuple):
    """The centre and half the width of a written mark, in pixels."""

    x: float
    y: float
    half_width: float

    def covers(self, other: "_Label") -> bool:
        return (
            abs(self.x - other.x) <= self.half_width + other.half_width
            and abs(self.y - other.y) <= _LABEL_HEIGHT
        )


def _with_labels(pins: Iterable[Pin], pixel: float) -> list[Pin]:
    """Puts each mark in the first place where it covers no earlier one, if there is such."""
    labels: list[_Label] = []
    labelled = []
    for pin in pins:
        half_width = _HALF_LETTER_WIDTH * len(pin.mark)
        choices = {
            drop: _Label(x=pin.x / pixel, y=pin.y / pixel + drop, half_width=half_width)
            for drop in _LABEL_DROPS
        }
        free = (drop for drop, label in choices.items() if not any(map(label.covers, labels)))
        chosen = next(free, _LABEL_DROPS[0])
        labels.append(choices[chosen])
        labelled.append(pin._replace(label_drop=chosen))
    return labelled
