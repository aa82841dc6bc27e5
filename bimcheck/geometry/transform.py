"""Moves a whole model by a matrix."""

import itertools
from dataclasses import replace

import numpy as np

from bimcheck.geometry.boxes import box_of
from bimcheck.model import Array, Box, Model, Rod, Solid, Vector


def moved_box(box: Box | Array, matrix: Array) -> Box:
    corners = np.array(list(itertools.product(*zip(box[:3], box[3:], strict=True))))
    return box_of(corners @ matrix[:3, :3].T + matrix[:3, 3])


def transformed(model: Model, matrix: Array) -> Model:
    (a, b, c, x), (d, e, f, y), (g, h, i, z) = matrix[:3].tolist()

    def turn(v: Vector) -> Vector:
        return (
            a * v[0] + b * v[1] + c * v[2],
            d * v[0] + e * v[1] + f * v[2],
            g * v[0] + h * v[1] + i * v[2],
        )

    def place(point: Vector) -> Vector:
        u, v, w = turn(point)
        return (u + x, v + y, w + z)

    def rod(r: Rod) -> Rod:
        return replace(
            r, start=place(r.start), end=place(r.end), other_leg=r.other_leg and rod(r.other_leg)
        )

    def solid(s: Solid) -> Solid:
        return replace(s, vertices=s.vertices @ matrix[:3, :3].T + matrix[:3, 3])

    def placement(rows: tuple[float, ...]) -> tuple[float, ...]:
        return tuple((matrix @ np.reshape((*rows, 0, 0, 0, 1), (4, 4)))[:3].ravel().tolist())

    return replace(
        model,
        concrete=tuple(map(solid, model.concrete)),
        grout=tuple(map(solid, model.grout)),
        rods=tuple(map(rod, model.rods)),
        plates=tuple(
            replace(
                p,
                origin=place(p.origin),
                x_axis=turn(p.x_axis),
                y_axis=turn(p.y_axis),
                normal=turn(p.normal),
            )
            for p in model.plates
        ),
        parts=tuple(
            replace(p, placement=placement(p.placement), box=moved_box(p.box, matrix))
            for p in model.parts
        ),
        doubts=tuple(replace(doubt, box=moved_box(doubt.box, matrix)) for doubt in model.doubts),
    )
