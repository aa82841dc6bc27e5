"""Moves a whole model by a 4 x 4 matrix."""

import itertools
from dataclasses import replace

import numpy as np

from bimcheck.geometry.boxes import box_of
from bimcheck.model import (
    Array,
    Box,
    Grid,
    GridLine,
    Model,
    Part,
    Plate,
    Rod,
    Solid,
    UnreadRebar,
    Vector,
)


def moved_box(box: Box | Array, matrix: Array) -> Box:
    """The box that holds another once it has been moved, and perhaps turned."""
    corners = np.array(list(itertools.product(*zip(box[:3], box[3:], strict=True))))
    return box_of(_moved_points(corners, matrix))


def _moved_points(points: Array, matrix: Array) -> Array:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def _moved_grid(grid: Grid, matrix: Array) -> Grid:
    """A grid stays level, since files differ only by a shift and a turn in plan."""

    def move_line(line: GridLine) -> GridLine:
        points = np.array(line.points) @ matrix[:2, :2].T + matrix[:2, 3]
        return GridLine(line.name, tuple((x, y) for x, y in points.tolist()))

    return replace(
        grid,
        families=tuple(tuple(map(move_line, family)) for family in grid.families),
        elevations=tuple(level + float(matrix[2, 3]) for level in grid.elevations),
    )


def transformed(model: Model, matrix: Array) -> Model:
    """A copy of the model with all its shapes moved. The matrix must not scale them."""
    # Plain floats move a single point faster than numpy does.
    (xx, xy, xz, shift_x), (yx, yy, yz, shift_y), (zx, zy, zz, shift_z) = matrix[:3].tolist()

    def turn(vector: Vector) -> Vector:
        x, y, z = vector
        return (xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z)

    def move_point(point: Vector) -> Vector:
        x, y, z = turn(point)
        return (x + shift_x, y + shift_y, z + shift_z)

    def move_solid(solid: Solid) -> Solid:
        return replace(solid, vertices=_moved_points(solid.vertices, matrix))

    def move_rod(rod: Rod) -> Rod:
        other_leg = move_rod(rod.other_leg) if rod.other_leg else None
        return replace(
            rod, start=move_point(rod.start), end=move_point(rod.end), other_leg=other_leg
        )

    def move_plate(plate: Plate) -> Plate:
        return replace(
            plate,
            origin=move_point(plate.origin),
            x_axis=turn(plate.x_axis),
            y_axis=turn(plate.y_axis),
            normal=turn(plate.normal),
        )

    def move_part(part: Part) -> Part:
        placement = matrix @ np.reshape((*part.placement, 0, 0, 0, 1), (4, 4))
        rows = tuple(placement[:3].ravel().tolist())
        return replace(part, placement=rows, box=moved_box(part.box, matrix))

    def move_unread(bar: UnreadRebar) -> UnreadRebar:
        return replace(bar, box=bar.box and moved_box(bar.box, matrix))

    return replace(
        model,
        concrete=tuple(map(move_solid, model.concrete)),
        grout=tuple(map(move_solid, model.grout)),
        rods=tuple(map(move_rod, model.rods)),
        plates=tuple(map(move_plate, model.plates)),
        parts=tuple(map(move_part, model.parts)),
        doubts=tuple(replace(doubt, box=moved_box(doubt.box, matrix)) for doubt in model.doubts),
        rebars=model.rebars.moved(matrix[:3, :3], matrix[:3, 3]),
        unread_rebars=tuple(map(move_unread, model.unread_rebars)),
        grids=tuple(_moved_grid(grid, matrix) for grid in model.grids),
    )
