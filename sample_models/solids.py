"""Placements and solids for IFC models. Every size is given in mm, whatever the file's unit."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from bimcheck.model import Array, Point
from bimcheck.model.shapes import rectangle
from sample_models.step import Raw, StepFile, typed


def frame(
    origin: Sequence[float] = (0, 0, 0), z: Sequence[float] = (0, 0, 1), turn: float = 0.0
) -> Array:
    """A placement with a given z axis. Its x axis is level, then turned by some degrees."""
    normal = np.array(z, dtype=float) / np.linalg.norm(z)
    x_axis = np.cross((0, 0, 1), normal) if abs(normal[2]) < 0.999999 else np.array((1.0, 0.0, 0.0))
    x_axis /= np.linalg.norm(x_axis)
    x_axis = math.cos(math.radians(turn)) * x_axis + math.sin(math.radians(turn)) * np.cross(
        normal, x_axis
    )
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([x_axis, np.cross(normal, x_axis), normal, origin])
    return matrix


def polygon(
    radius: float, sides: int, centre: Point = (0.0, 0.0), start: float = 0.0
) -> list[Point]:
    """The corners of a regular polygon, anticlockwise from `start` degrees."""
    angles = (math.radians(start) + math.tau * i / sides for i in range(sides))
    return [
        (centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))
        for angle in angles
    ]


class Solids:
    """Adds solids to a STEP file. `scale` is the file's units of length in one mm."""

    def __init__(self, file: StepFile, scale: float) -> None:
        self.file = file
        self.scale = scale
        # The IFC class of each solid, which sets the type of its representation.
        self._kinds: dict[Raw, str] = {}
        self._directions: dict[tuple[float, ...], Raw] = {}

    def point(self, point: Iterable[float]) -> Raw:
        """Adds a point."""
        return self.file.add("IfcCartesianPoint", [float(value) * self.scale for value in point])

    def direction(self, vector: Iterable[float]) -> Raw:
        """A direction, which is added only once."""
        key = tuple(vector)
        if key not in self._directions:
            ratios = [round(float(value), 14) for value in key]
            self._directions[key] = self.file.shared("IfcDirection", ratios)
        return self._directions[key]

    def axes(self, matrix: Array) -> Raw:
        """Adds the placement that a 4 x 4 matrix describes."""
        return self.file.add(
            "IfcAxis2Placement3D",
            self.point(matrix[:3, 3]),
            self.direction(matrix[:3, 2]),
            self.direction(matrix[:3, 0]),
        )

    def _loop(self, ring: Sequence[Point]) -> Raw:
        points = [self.point(corner) for corner in ring]
        return self.file.add("IfcPolyline", [*points, points[0]])

    def _item(self, kind: str, *values: Any) -> Raw:
        item = self.file.add(kind, *values)
        self._kinds[item] = kind
        return item

    def repeated(self, add_solid: Callable[[], Raw], count: int) -> list[Raw]:
        """Adds a solid that holds no text many times over, far more quickly than one by one."""
        solids = self.file.repeated(add_solid, count)
        self._kinds.update(dict.fromkeys(solids, self._kinds[solids[0]]))
        return solids

    def _extruded(self, profile: Raw, bottom: float, top: float, at: Point = (0, 0)) -> Raw:
        return self._item(
            "IfcExtrudedAreaSolid",
            profile,
            self.axes(frame((*at, bottom))),
            self.direction((0, 0, 1)),
            float(top - bottom) * self.scale,
        )

    def prism(
        self,
        outline: Sequence[Point],
        bottom: float,
        top: float,
        holes: Sequence[Sequence[Point]] = (),
    ) -> Raw:
        """An outline, less its holes, extruded between two levels."""
        kind = "IfcArbitraryProfileDefWithVoids" if holes else "IfcArbitraryClosedProfileDef"
        profile = self.file.add(
            kind,
            Raw(".AREA."),
            None,
            self._loop(outline),
            InnerCurves=[self._loop(hole) for hole in holes],
        )
        return self._extruded(profile, bottom, top)

    def box(self, x: Point, y: Point, z: Point) -> Raw:
        """A box, from its lowest and highest x, y and z."""
        return self.prism(rectangle(x[1] - x[0], y[1] - y[0], (sum(x) / 2, sum(y) / 2)), *z)

    def cylinder(self, diameter: float, bottom: float, top: float, at: Point = (0, 0)) -> Raw:
        """An upright cylinder between two levels."""
        centre = self.file.shared(
            "IfcAxis2Placement2D", self.file.shared("IfcCartesianPoint", [0.0, 0.0])
        )
        profile = self.file.shared(
            "IfcCircleProfileDef", Raw(".AREA."), None, centre, diameter / 2 * self.scale
        )
        return self._extruded(profile, bottom, top, at)

    def swept_disk(
        self, diameter: float, path: Sequence[Sequence[float]], arcs: Sequence[int] = ()
    ) -> Raw:
        """A bent rod. `arcs` are the positions in the path of the points in the middle of bends."""
        points = self.file.add(
            "IfcCartesianPointList3D", [[float(v) * self.scale for v in point] for point in path]
        )
        segments = []
        at = 1
        while at < len(path):
            if at in arcs:
                segments.append(typed("IfcArcIndex", [at, at + 1, at + 2]))
                at += 2
            else:
                segments.append(typed("IfcLineIndex", [at, at + 1]))
                at += 1
        return self._item(
            "IfcSweptDiskSolid",
            self.file.add("IfcIndexedPolyCurve", points, segments),
            diameter / 2 * self.scale,
        )

    def swept_along(
        self, directrix: Raw, diameter: float, start: float | None = None, end: float | None = None
    ) -> Raw:
        """A round bar along any curve. `start` and `end` are written as they are given."""
        radius = diameter / 2 * self.scale
        return self._item("IfcSweptDiskSolid", directrix, radius, None, start, end)

    def brep(
        self,
        vertices: Iterable[Iterable[float]],
        faces: Iterable[Iterable[int]],
        closed: bool = True,
    ) -> Raw:
        """A faceted solid, or a surface if not closed. Each face lists indices of vertices."""
        add = self.file.add
        points = [self.point(vertex) for vertex in vertices]
        loops = (add("IfcPolyLoop", [points[i] for i in face]) for face in faces)
        shell = add(
            "IfcClosedShell" if closed else "IfcOpenShell",
            [add("IfcFace", [add("IfcFaceOuterBound", loop, True)]) for loop in loops],
        )
        if closed:
            return self._item("IfcFacetedBrep", shell)
        return self._item("IfcShellBasedSurfaceModel", [shell])

    def turned(
        self, profile: Sequence[Point], sides: int = 12, at: Point = (0, 0), closed: bool = True
    ) -> Raw:
        """A faceted solid of revolution, from pairs of diameter and level, lowest first."""
        vertices = [
            (*corner, level)
            for diameter, level in profile
            for corner in polygon(diameter / 2, sides, at)
        ]
        faces = [
            [
                k * sides + i,
                k * sides + (i + 1) % sides,
                (k + 1) * sides + (i + 1) % sides,
                (k + 1) * sides + i,
            ]
            for k in range(len(profile) - 1)
            for i in range(sides)
        ]
        faces.append(list(range(sides))[::-1])
        if closed:
            faces.append(list(range(len(vertices) - sides, len(vertices))))
        return self.brep(vertices, faces, closed)
