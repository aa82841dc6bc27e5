"""Reads each IfcGrid as named lines in the model's plan."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.model import Array, Grid, GridLine
from bimcheck.model.grids import families_by_direction
from bimcheck.support.wording import counted

from .curves import CurveReader
from .frames import coordinates_of, directions_of
from .local_placements import any_relative_matrices
from .project_units import MM_PER_METRE, ProjectUnits
from .schema import MALFORMED, PLACEMENT, Entity
from .source import OpenModel

# In mm: how far an endless line is drawn past the rest of its grid.
_OVERRUN = 1000.0
# In mm: no map has coordinates this large.
_MAX_COORDINATE = 1e12
# The sine of the greatest tilt at which a grid still lies in plan.
_MAX_TILT = 1e-3
# Coordinates are rounded, so that the copies of a grid on several storeys are equal.
_DECIMALS = 3


class _UnusableError(ValueError):
    """What is wrong with a grid, in words for the user."""


class _Curve(NamedTuple):
    """An axis in its grid's coordinates. An endless one has two points, a unit apart."""

    points: Array
    is_endless: bool = False


def read_grids(
    source: OpenModel, units: ProjectUnits, path: Path
) -> tuple[tuple[Grid, ...], list[str]]:
    """The grids of a file, and warnings of those that cannot be used."""
    entities = source.file.by_type("IfcGrid")
    if not entities:
        return (), []
    curves = CurveReader(units.metres * MM_PER_METRE, units.radians)
    placements = [entity[PLACEMENT] for entity in entities]
    keys = [each.id() if hasattr(each, "is_a") else 0 for each in placements]
    matrices = source.placements.matrices(keys, units.metres, any_relative_matrices)
    matrices[[each is None for each in placements]] = np.eye(4)[:3]
    grids = []
    unusable: dict[str, list[Entity]] = {}
    for entity, matrix in zip(entities, matrices, strict=True):
        try:
            _refuse_damage(source, entity)
            with np.errstate(all="ignore"):
                grids.append(_grid(entity, matrix, curves, path))
        except MALFORMED as error:
            problem = str(error) if isinstance(error, _UnusableError) else "it is damaged"
            unusable.setdefault(problem, []).append(entity)
    return tuple(grids), [_warning(path, *each) for each in unusable.items()]


def _warning(path: Path, problem: str, grids: list[Entity]) -> str:
    """One warning for all the grids with one problem, since each storey may repeat it."""
    first, *others = grids
    more = f" The same holds for {counted(len(others), 'other grid')}." if others else ""
    return (
        f"{path}: the grid '{_name_of(first)}' (#{first.id()}) is not used for grid references, "
        f"as {problem}.{more} No check depends on it. Correct the grid, and export it again."
    )


def _name_of(grid: Entity) -> str:
    return str(grid.Name or "")


def _refuse_damage(source: OpenModel, grid: Entity) -> None:
    if source.damaged and any(each.id() in source.damaged for each in source.file.traverse(grid)):
        raise _UnusableError("it is damaged")


def _grid(entity: Entity, matrix: Array, reader: CurveReader, path: Path) -> Grid:
    """`matrix` is its placement, 3 x 4 in mm."""
    if not (np.abs(matrix) < _MAX_COORDINATE).all():
        raise _UnusableError("its placement cannot be read")
    if np.abs(matrix[:2, 2]).max() > _MAX_TILT:
        raise _UnusableError("it is not level")
    families = _families(_named_axes(entity), matrix, reader)
    if len(families) == 1:
        families = families_by_direction(families[0])
    if len(families) == 1:
        raise _UnusableError("its named axes do not cross")
    return Grid(_name_of(entity), str(path), families, elevations=(float(matrix[2, 3]),))


def _named_axes(grid: Entity) -> list[list[Entity]]:
    """The U, V and W axes, as far as there are any. One without a name cannot be referred to."""
    stated = [
        [axis for axis in axes or () if (axis.AxisTag or "").strip()]
        for axes in (grid.UAxes, grid.VAxes, grid.WAxes)
    ]
    if not any(stated):
        raise _UnusableError("none of its axes has a name")
    return list(filter(None, stated))


def _families(
    stated: list[list[Entity]], matrix: Array, reader: CurveReader
) -> tuple[tuple[GridLine, ...], ...]:
    curves = {axis.id(): _axis_curve(axis, reader) for axes in stated for axis in axes}
    extent = np.vstack([curve.points for curve in curves.values()])

    def line_of(axis: Entity) -> GridLine:
        points = _bounded(curves[axis.id()], extent, _OVERRUN / reader.mm) * reader.mm
        placed = np.round(points @ matrix[:2, :2].T + matrix[:2, 3], _DECIMALS)
        return GridLine(axis.AxisTag.strip(), tuple((x, y) for x, y in placed.tolist()))

    return tuple(tuple(map(line_of, axes)) for axes in stated)


def _axis_curve(axis: Entity, reader: CurveReader) -> _Curve:
    problem = f"its axis '{axis.AxisTag}' cannot be read"
    try:
        curve = _curve(axis.AxisCurve, reader)
        is_sound = (np.abs(curve.points) * reader.mm < _MAX_COORDINATE).all()
        has_length = np.ptp(curve.points, axis=0).any()
    except (*MALFORMED, shapely.errors.GEOSException) as error:
        raise _UnusableError(problem) from error
    if not (is_sound and has_length):
        raise _UnusableError(problem)
    return curve


def _curve(curve: Entity, reader: CurveReader) -> _Curve:
    if curve.is_a("IfcLine"):
        start = coordinates_of([curve.Pnt])
        points = np.vstack([start, start + directions_of([curve.Dir.Orientation])])
        return _Curve(points[:, :2], is_endless=True)
    if curve.is_a("IfcOffsetCurve2D"):
        basis = _curve(curve.BasisCurve, reader)
        offset = shapely.LineString(basis.points).offset_curve(curve.Distance, join_style="mitre")
        return basis._replace(points=shapely.get_coordinates(offset))
    if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcBoundedCurve"):
        # Its trims only shorten a line that has ends of its own.
        return _curve(curve.BasisCurve, reader)
    return _Curve(reader.read([curve]).points[:, :2])


def _bounded(curve: _Curve, extent: Array, overrun: float) -> Array:
    """A curve's points. An endless one is cut off just past the points of `extent`."""
    if not curve.is_endless:
        return curve.points
    start, end = curve.points
    distances = (extent - start) @ (end - start)
    ends = [distances.min() - overrun, distances.max() + overrun]
    return np.asarray(start + np.outer(ends, end - start))
