"""Adds reinforcing bars to an IFC model, as each exporter writes them. Sizes are given in mm.

hooked = Bar([(0, 0, -1100), (0, 0, -58), (240, 0, -58)], diameter=16, bend_radius=56)
add_bars(builder, hooked, "tekla", places=[frame((x, -232, 0), turn=90) for x in (-77, 77)])
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from bimcheck.model import Array
from sample_models.builder import UNITS, Builder
from sample_models.step import Raw, typed

Style = Literal["revit", "tekla", "allplan", "indexed"]
STYLES: tuple[Style, ...] = ("revit", "tekla", "allplan", "indexed")

# Allplan cuts a bend into chords of about this angle.
_CHORD_ANGLE = math.radians(15)
# In mm or radians. A shorter straight or a smaller bend is left out.
_NEGLIGIBLE = 1e-6


class _Straight(NamedTuple):
    start: Array
    end: Array

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)


class _Bend(NamedTuple):
    """An arc that sets out from `centre + radius * outward`, heading `onward`."""

    centre: Array
    outward: Array
    onward: Array
    normal: Array
    radius: float
    angle: float

    @property
    def length(self) -> float:
        return self.radius * self.angle

    def point(self, share: float) -> Array:
        turn = share * self.angle
        radial = math.cos(turn) * self.outward + math.sin(turn) * self.onward
        return self.centre + self.radius * radial


@dataclass(frozen=True, eq=False)
class Bar:
    """A bar's shape: the corners of its centre line, and that line's radius in the bends.

    A bend of 180 degrees is two corners, twice the radius apart. A radius of 0 leaves them sharp.
    """

    corners: Sequence[Sequence[float]]
    diameter: float
    bend_radius: float = 0.0

    @cached_property
    def pieces(self) -> list[_Straight | _Bend]:
        """The straights and bends, in order."""
        corners = np.array(self.corners, dtype=float)
        pieces: list[_Straight | _Bend] = []
        start = corners[0]
        for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
            bend = _bend_at(before, corner, after, self.bend_radius)
            end = bend.point(0) if bend else corner
            if (end - start) @ (corner - before) < -_NEGLIGIBLE * math.dist(before, corner):
                raise ValueError("the corners are too close together for the bend radius")
            pieces += [_Straight(start, end), *([bend] if bend else [])]
            start = bend.point(1) if bend else corner
        pieces.append(_Straight(start, corners[-1]))
        return [piece for piece in pieces if piece.length > _NEGLIGIBLE]

    @cached_property
    def length(self) -> float:
        """The length along the centre line."""
        return sum(piece.length for piece in self.pieces)


def _bend_at(before: Array, corner: Array, after: Array, radius: float) -> _Bend | None:
    onward = (corner - before) / math.dist(before, corner)
    leaving = (after - corner) / math.dist(corner, after)
    normal = np.cross(onward, leaving)
    sine = float(np.linalg.norm(normal))
    if not radius or sine < _NEGLIGIBLE:
        return None
    angle = math.atan2(sine, onward @ leaving)
    outward = np.cross(onward, normal / sine)
    centre = corner - radius * math.tan(angle / 2) * onward - radius * outward
    return _Bend(centre, outward, onward, normal / sine, radius, angle)


def add_bars(
    builder: Builder,
    bar: Bar,
    style: Style = "revit",
    places: Sequence[Array] | None = None,
    at: Array | None = None,
    name: str = "Rebar",
    **options: Any,
) -> list[Raw]:
    """Adds a bar at each of some places within `at`, all 4 x 4 matrices, and returns the elements.

    "tekla" and "allplan" make one element of them all. `options` go to `Builder.element`.
    """
    places = [np.eye(4)] if places is None else places
    options = {**_attributes(builder, bar, style), **options}
    if style in ("tekla", "allplan"):
        symbol = builder.symbol([swept_bar(builder, bar, style)])
        items = [builder.mapped(symbol, place) for place in places]
        return [builder.element("IfcReinforcingBar", name, items, at, **options)]
    solids = builder.repeated(lambda: swept_bar(builder, bar, style), len(places))
    matrices = places if at is None else [at @ place for place in places]
    return [
        builder.element("IfcReinforcingBar", name, [solid], matrix, **options)
        for solid, matrix in zip(solids, matrices, strict=False)
    ]


def add_mesh(
    builder: Builder,
    size: tuple[float, float],
    spacing: float,
    diameter: float,
    at: Array | None = None,
    name: str = "Mesh",
) -> Raw:
    """Adds a level mesh with a corner at the origin. Wires along y lie on those along x."""
    width, depth = size
    along_x = [[(0, y, 0), (width, y, 0)] for y in np.arange(spacing / 2, depth, spacing)]
    along_y = [
        [(x, 0, diameter), (x, depth, diameter)] for x in np.arange(spacing / 2, width, spacing)
    ]
    wires = [swept_bar(builder, Bar(ends, diameter), "allplan") for ends in along_x + along_y]
    return builder.element("IfcReinforcingMesh", name, wires, at)


def swept_bar(builder: Builder, bar: Bar, style: Style) -> Raw:
    """Adds a bar's solid alone. The style "indexed" needs IFC4 or later."""
    if style == "indexed":
        return builder.swept_disk(bar.diameter, *_indexed_path(bar))
    if style == "allplan":
        directrix = builder.file.add("IfcPolyline", list(map(builder.point, _chord_points(bar))))
        return builder.swept_along(directrix, bar.diameter, 0.0, 1.0)
    curves = [_curve(builder, piece, style) for piece in bar.pieces]
    if style == "tekla":
        directrix = curves[0] if len(curves) == 1 else _composite(builder, curves)
        return builder.swept_along(directrix, bar.diameter, 0.0, bar.length * builder.scale)
    end = sum(piece.angle if isinstance(piece, _Bend) else 1.0 for piece in bar.pieces)
    return builder.swept_along(_composite(builder, curves), bar.diameter, 0.0, end)


def _attributes(builder: Builder, bar: Bar, style: Style) -> dict[str, Any]:
    """What each exporter states of a bar, in the wrong units that it uses."""
    area = math.pi * bar.diameter**2 / 4
    by_style: dict[Style, dict[str, Any]] = {
        "revit": {"CrossSectionArea": area / 1e6, "BarLength": bar.length / UNITS["ft"]},
        "tekla": {"CrossSectionArea": 0.0},
        "allplan": {"CrossSectionArea": area / 100, "material": "B500B"},
        "indexed": {},
    }
    return {
        "NominalDiameter": bar.diameter * builder.scale,
        "BarRole": Raw(".NOTDEFINED."),
        **by_style[style],
    }


def _indexed_path(bar: Bar) -> tuple[list[Any], list[int]]:
    """The points of the centre line, and the positions of those in the middle of bends."""
    path = _chord_points(bar)[:1]
    middles = []
    for piece in bar.pieces:
        if isinstance(piece, _Bend):
            middles.append(len(path))
            path += [piece.point(0.5), piece.point(1)]
        else:
            path.append(piece.end)
    return path, middles


def _chord_points(bar: Bar) -> list[Array]:
    points = [np.array(bar.corners[0], dtype=float)]
    for piece in bar.pieces:
        if isinstance(piece, _Bend):
            chords = math.ceil(piece.angle / _CHORD_ANGLE - _NEGLIGIBLE)
            points += [piece.point((chord + 1) / chords) for chord in range(chords)]
        else:
            points.append(piece.end)
    return points


def _curve(builder: Builder, piece: _Straight | _Bend, style: Style) -> Raw:
    add = builder.file.add
    if isinstance(piece, _Bend):
        axes = add(
            "IfcAxis2Placement3D",
            builder.point(piece.centre),
            builder.direction(piece.normal),
            builder.direction(piece.outward),
        )
        return _trimmed(builder, add("IfcCircle", axes, piece.radius * builder.scale), piece.angle)
    if style == "revit":
        return add("IfcPolyline", [builder.point(piece.start), builder.point(piece.end)])
    vector = add("IfcVector", builder.direction((piece.end - piece.start) / piece.length), 1.0)
    line = add("IfcLine", builder.point(piece.start), vector)
    return _trimmed(builder, line, piece.length * builder.scale)


def _trimmed(builder: Builder, basis: Raw, end: float) -> Raw:
    trims = ([typed("IfcParameterValue", value)] for value in (0.0, end))
    return builder.file.add("IfcTrimmedCurve", basis, *trims, True, Raw(".PARAMETER."))


def _composite(builder: Builder, curves: list[Raw]) -> Raw:
    add = builder.file.add
    segments = [add("IfcCompositeCurveSegment", Raw(".CONTINUOUS."), True, each) for each in curves]
    return add("IfcCompositeCurve", segments, False)
