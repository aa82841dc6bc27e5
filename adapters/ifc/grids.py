"""Restates placements on a grid as local placements, which the kernel can follow."""

import cmath
from typing import NamedTuple

from .schema import MALFORMED, PLACEMENT, Entity, File

# Axes that meet at a smaller sine than this are parallel, and a point this far off is in line.
_TOLERANCE = 1e-6


class _Line(NamedTuple):
    """A straight axis. Points in the grid's plane are complex numbers."""

    middle: complex
    direction: complex


class _Circle(NamedTuple):
    """A round axis. `sense` is 1 if it runs anticlockwise, and -1 if not."""

    centre: complex
    radius: float
    sense: int


def restate_grid_placements(file: File) -> list[Entity]:
    """Replaces each IfcGridPlacement in the open file. Returns those that cannot be located."""
    unlocated = []
    for placement in file.by_type("IfcGridPlacement"):
        try:
            local = _as_local(file, placement)
        except MALFORMED:
            unlocated.append(placement)
            continue
        for user in file.get_inverse(placement):
            for position, value in enumerate(user):
                if value == placement:
                    user[position] = local
    return unlocated


def _as_local(file: File, placement: Entity) -> Entity:
    """The same placement, relative to that of its grid."""
    location = placement.PlacementLocation
    point, x_axis = _crossing(location)
    if reference := placement.PlacementRefDirection:
        if reference.is_a("IfcDirection"):
            x_axis = _complex(reference.DirectionRatios)
        else:
            x_axis = _crossing(reference)[0] - point
    x_axis /= abs(x_axis)
    axis = location.IntersectingAxes[0]
    (grid,) = {*axis.PartOfU, *axis.PartOfV, *axis.PartOfW}
    axes = file.createIfcAxis2Placement3D(
        file.createIfcCartesianPoint((point.real, point.imag, _offsets(location)[2])),
        file.createIfcDirection((0.0, 0.0, 1.0)),
        file.createIfcDirection((x_axis.real, x_axis.imag, 0.0)),
    )
    return file.createIfcLocalPlacement(grid[PLACEMENT], axes)


def _offsets(intersection: Entity) -> tuple[float, ...]:
    """The distances to the left of each axis, and above the grid."""
    return (*map(float, intersection.OffsetDistances or ()), 0.0, 0.0, 0.0)[:3]


def _crossing(intersection: Entity) -> tuple[complex, complex]:
    """Where two offset axes cross, and the direction of the first at that point."""
    first, second = map(_offset_axis, intersection.IntersectingAxes, _offsets(intersection))
    if isinstance(first, _Line):
        return _point_on(first, second), first.direction
    if isinstance(second, _Circle):
        raise ValueError("both axes are round")
    point = _point_on(second, first)
    return point, (point - first.centre) * 1j * first.sense


def _point_on(line: _Line, other: _Line | _Circle) -> complex:
    """Where a line meets another axis. Of two such points, the one nearer to its middle."""
    if isinstance(other, _Line):
        sine = (line.direction / other.direction).imag
        if abs(sine) < _TOLERANCE:
            raise ValueError("the axes are parallel")
        distance = ((other.middle - line.middle) / other.direction).imag / sine
        return line.middle + distance * line.direction
    centre = (other.centre - line.middle) / line.direction
    half_chord = cmath.sqrt(other.radius**2 - centre.imag**2)
    if half_chord.imag or abs(centre.real) < _TOLERANCE * other.radius:
        raise ValueError("the axes do not meet, or meet twice alike")
    distance = min(centre.real - half_chord.real, centre.real + half_chord.real, key=abs)
    return line.middle + distance * line.direction


def _offset_axis(axis: Entity, offset: float) -> _Line | _Circle:
    curve = axis.AxisCurve
    sense = -1 if axis.SameSense is False else 1
    if curve.is_a("IfcTrimmedCurve"):
        sense *= 1 if curve.SenseAgreement else -1
        curve = curve.BasisCurve
    if curve.is_a("IfcCircle"):
        centre = _complex(curve.Position.Location.Coordinates)
        return _Circle(centre, curve.Radius - sense * offset, sense)
    start, *between, end = _points_of(curve)
    along = end - start
    if any(abs(((point - start) / along).imag) > _TOLERANCE for point in between):
        raise ValueError("the axis is bent")
    direction = sense * along / abs(along)
    return _Line((start + end) / 2 + offset * direction * 1j, direction)


def _points_of(curve: Entity) -> list[complex]:
    if curve.is_a("IfcLine"):
        start = _complex(curve.Pnt.Coordinates)
        return [start, start + _complex(curve.Dir.Orientation.DirectionRatios)]
    if curve.is_a("IfcIndexedPolyCurve"):
        points = list(map(_complex, curve.Points.CoordList))
        order = [index - 1 for segment in curve.Segments or () for index in segment.wrappedValue]
        return [points[index] for index in order] or points
    return [_complex(point.Coordinates) for point in curve.Points]


def _complex(coordinates: tuple[float, ...]) -> complex:
    return complex(coordinates[0], coordinates[1])
