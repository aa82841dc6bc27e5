"""The plans at the top of the report: the concrete and its embedments, by level or wall."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.assessor import Assessment
from bimcheck.detect.axes import is_wall
from bimcheck.measure.outline import Outline
from bimcheck.model import Vector
from bimcheck.model.vectors import cross, dot, unit
from bimcheck.report.svg import rings_of
from bimcheck.results.marker import Marker
from bimcheck.results.records import Record

_COMPASS = ("+X", "+Y", "-X", "-Y")
_MOST_LABELS = 60
_LABEL_DROPS = (21, -13, 32, -24)
# The room for a plan on the page, in pixels.
_WIDTH, _HEIGHT = 560, 400


def _view(assessment: Assessment) -> tuple[str, Vector, Vector]:
    """The name of the view, and the directions of its right and its down."""
    identity, (origin, _, _, normal) = assessment.embedment.identity, assessment.embedment.axes
    if identity.source != "model":
        return (
            PurePath(identity.file).name if identity.source == "drawing" else "",
            (1, 0, 0),
            (0, -1, 0),
        )
    if not is_wall(normal):
        level = identity.storey or f"Level {round(origin[2] / 1000):+d} m"
        return f"{level}, {'floors' if normal[2] > 0 else 'soffits'}", (1, 0, 0), (0, -1, 0)
    right = unit(cross((0, 0, 1), normal))
    angle = round(math.degrees(math.atan2(normal[1], normal[0]))) % 360
    facing = f"{angle}°" if angle % 90 else _COMPASS[angle // 90]
    offset = dot(origin, cross(right, (0, 0, 1))) * (-1 if angle in (180, 270) else 1)
    return f"Wall facing {facing}, at {offset / 1000 + 1e-4:.1f} m", right, (0, 0, -1)


class Overview:
    def __init__(self) -> None:
        self._paths: dict[tuple[Outline, str], tuple[str, tuple[float, float, float, float]]] = {}

    def marker(self, assessment: Assessment) -> Marker:
        name, right, down = _view(assessment)
        origin = assessment.embedment.axes.origin
        x, y = dot(origin, right), dot(origin, down)
        if not (name and assessment.subject):
            return Marker(name, x, y, "", (x, y, x, y))
        site = assessment.subject.site
        if (site.outline, name) not in self._paths:
            frame, axes = site.face.frame, np.array([right, down]).T
            rings = [
                np.round((frame.origin + np.array(ring) @ frame.matrix[:2]) @ axes + 0.037)
                for ring in rings_of(site.outline.shape)
            ]
            path = "".join(
                "M" + " ".join(f"{a:.0f},{b:.0f}" for a, b in ring.tolist()) + "Z" for ring in rings
            )
            corners = np.vstack(rings)
            self._paths[site.outline, name] = (
                path,
                (*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()),
            )
        return Marker(name, x, y, *self._paths[site.outline, name])


class Plan(NamedTuple):
    """Coordinates are from the plan's own corner, since browsers draw in single precision."""

    name: str
    size: tuple[float, float]
    concrete: list[str]
    # Each with how far below it its mark is written, in pixels; 0 for no mark.
    pins: list[tuple[Record, float, float, int]]
    # The size of a pixel when the whole plan shows.
    pixel: float


def _label_drops(pins: Sequence[tuple[Record, float, float]], pixel: float) -> list[int]:
    """Each mark goes in the first place where it covers no earlier one."""
    if len(pins) > _MOST_LABELS:
        return [0] * len(pins)
    taken: list[tuple[float, float, float]] = []
    drops = []
    for record, x, y in pins:
        x, y, half = x / pixel, y / pixel, 3.3 * len(record["mark"])
        free = (
            drop
            for drop in _LABEL_DROPS
            if all(abs(x - a) > half + other or abs(y + drop - b) > 10 for a, b, other in taken)
        )
        drops.append(next(free, _LABEL_DROPS[0]))
        taken.append((x, y + drops[-1], half))
    return drops


def _shifted(path: str, x: float, y: float) -> str:
    return re.sub(
        r"(-?\d+),(-?\d+)", lambda found: f"{int(found[1]) - x:.0f},{int(found[2]) - y:.0f}", path
    )


def plans(pins: Iterable[tuple[Record, Marker]]) -> list[Plan]:
    """Given the worst embedments first, returns the view with the worst first."""
    views: dict[str, list[tuple[Record, Marker]]] = {}
    for record, marker in pins:
        if marker.view:
            views.setdefault(marker.view, []).append((record, marker))
    found = []
    for name, members in views.items():
        bounds = np.array([box for _, m in members for box in (m.bounds, (m.x, m.y, m.x, m.y))])
        low, high = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
        margin = 0.04 * float((high - low).max()) + 300
        (x, y), (width, height) = (
            np.floor(low - margin).tolist(),
            np.ceil(high - low + 2 * margin).tolist(),
        )
        # The largest concrete is drawn first and the worst embedment last, so that neither hides
        # what matters.
        outlines = {
            m.concrete: (m.bounds[2] - m.bounds[0]) * (m.bounds[3] - m.bounds[1])
            for _, m in members
            if m.concrete
        }
        paths = [
            _shifted(path, x, y) for path in sorted(outlines, key=lambda path: -outlines[path])
        ]
        places = [(record, round(m.x - x), round(m.y - y)) for record, m in members]
        pixel = max(width / _WIDTH, height / _HEIGHT)
        drops = _label_drops(places, pixel)
        labelled = [(*place, drop) for place, drop in zip(places, drops, strict=True)]
        found.append(Plan(name, (width, height), paths, [*reversed(labelled)], pixel))
    return found
