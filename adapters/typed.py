"""Embedments typed in a TOML file, for a check with no model. See docs/typed.md.

Each becomes a model of its own: a slab whose top face is at z = 0, with the anchors pointing down.
"""

import itertools
from pathlib import Path
from typing import Annotated, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator

from bimcheck.errors import InputError
from bimcheck.model import Element, Model, Plate, Point, Ring, Solid, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH, UNKNOWN_THICKNESS, schematic_rod
from bimcheck.model.shapes import ENDLESS, level_plate, prism, rectangle
from bimcheck.reading.adapter import Adapter, ReadOptions
from bimcheck.settings import fields
from bimcheck.settings.fields import Length, SettingsSection
from bimcheck.settings.project import validate
from bimcheck.settings.vocabulary import Settings
from bimcheck.support.toml import read_toml

# In N and N-mm, and in anchors along one side of a grid. Anything beyond these is a typing slip.
_MIN_FORCE = -1e12
_MAX_MOMENT = 1e15
_MAX_GRID_COUNT = 30

_Coordinate = Annotated[float, BeforeValidator(fields.quantity("length", -ENDLESS, ENDLESS))]
_Force = Annotated[float, BeforeValidator(fields.quantity("force", _MIN_FORCE))]
_Moment = Annotated[float, BeforeValidator(fields.quantity("moment", -_MAX_MOMENT, _MAX_MOMENT))]
_Points = tuple[tuple[_Coordinate, _Coordinate], ...]
_Outline = Annotated[_Points, Field(min_length=3)]
_Count = Annotated[int, Field(ge=1, le=_MAX_GRID_COUNT)]
_NO_GRID = (1, 1)


class TypedEdges(SettingsSection):
    """Edge distances from the outermost anchors, in mm. An edge that is not given is far away."""

    left: Length = ENDLESS
    right: Length = ENDLESS
    bottom: Length = ENDLESS
    top: Length = ENDLESS


class TypedLoad(SettingsSection):
    """One factored load case, in N and N-mm. `v` is a shear whose direction is not known."""

    case: str | None = None
    n: _Force = 0.0
    v: _Force = 0.0
    vx: _Force = 0.0
    vy: _Force = 0.0
    mx: _Moment = 0.0
    my: _Moment = 0.0
    t: _Moment = 0.0

    def components(self) -> dict[str, float]:
        """The load under the names that a load table gives its components."""
        return {
            "N": self.n,
            "V": self.v,
            "Vx": self.vx,
            "Vy": self.vy,
            "Mx": self.mx,
            "My": self.my,
            "T": self.t,
        }


class TypedEmbedment(Settings):
    """One [[embedment]] table: any settings, with the layout in mm, the concrete and the loads."""

    mark: Annotated[str, Field(min_length=1)]
    anchors: Annotated[_Points, Field(min_length=1)] | None = None
    grid: tuple[_Count, _Count] = _NO_GRID
    spacing: Annotated[tuple[float, ...], BeforeValidator(fields.sizes(1, 2))] | None = None
    plate: Annotated[tuple[float, ...], BeforeValidator(fields.sizes(2, 3))] | None = None
    plate_centre: tuple[_Coordinate, _Coordinate] | None = None
    flush: fields.Flag | None = None
    edges: TypedEdges = TypedEdges()
    outline: _Outline | None = None
    openings: tuple[_Outline, ...] = ()
    load: tuple[TypedLoad, ...] = ()

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        self._check_anchors()
        self._check_concrete()
        self._check_plate()
        self._check_loads()
        return self

    def _check_anchors(self) -> None:
        if self.grid != _NO_GRID and (self.anchors or not self.spacing):
            raise ValueError(
                'a grid needs a spacing and no list of anchors. Write spacing = "6 x 6 in"'
            )
        if self.spacing and self.grid == _NO_GRID:
            raise ValueError("a spacing needs a grid. Write grid = [2, 2]")
        if len(set(self.points)) < len(self.points):
            raise ValueError("two anchors are in the same place. Remove one")

    def _check_concrete(self) -> None:
        if self.outline and "edges" in self.model_fields_set:
            raise ValueError("both an outline and edges are given. Remove one")
        if not all(shapely.Polygon(ring).is_valid for ring in (self.outline or (), *self.openings)):
            raise ValueError("an outline crosses itself. List its corners in order")

    def _check_plate(self) -> None:
        if not self.plate:
            return
        if not shapely.contains_xy(shapely.Polygon(self.plate_outline), self.points).all():
            raise ValueError(
                "an anchor lies outside the plate. Check plate, plate_centre and the spacing"
            )

    def _check_loads(self) -> None:
        names = [load.case for load in self.load if load.case]
        if len(set(names)) < len(names):
            raise ValueError("two loads have the same case name. Rename one")

    @property
    def points(self) -> list[Point]:
        """The anchors in plan: as listed, or row by row in a grid about the origin."""
        if self.anchors:
            return list(self.anchors)
        columns, rows = self.grid
        spacing = self.spacing or (0.0,)
        xs = [(column - (columns - 1) / 2) * spacing[0] for column in range(columns)]
        ys = [(row - (rows - 1) / 2) * spacing[-1] for row in range(rows)]
        return [(x, y) for y, x in itertools.product(ys, xs)]

    @property
    def plate_outline(self) -> Ring:
        """The plate's corners in plan. By default it is centred on the anchors."""
        xs, ys = zip(*self.points, strict=True)
        middle = ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2)
        width, height, *_ = self.plate or (0.0, 0.0)
        return rectangle(width, height, self.plate_centre or middle)

    @property
    def concrete_plan(self) -> shapely.Geometry:
        """The concrete in plan, from its outline or its edge distances, less its openings."""
        if self.outline:
            plan = shapely.Polygon(self.outline)
        else:
            xs, ys = zip(*self.points, strict=True)
            plan = shapely.box(
                min(xs) - self.edges.left,
                min(ys) - self.edges.bottom,
                max(xs) + self.edges.right,
                max(ys) + self.edges.top,
            )
        if not self.openings:
            return plan
        return plan - shapely.union_all([shapely.Polygon(ring) for ring in self.openings])


class TypedFile(SettingsSection):
    """A whole file of typed-in embedments."""

    format: Annotated[int, Field(ge=1, le=1)] = 1
    embedment: Annotated[tuple[TypedEmbedment, ...], Field(min_length=1)]


def read(path: Path, options: ReadOptions) -> list[Model]:
    """Reads a file of typed-in embedments, as one model for each."""
    embedments = validate(TypedFile, read_toml(path), path).embedment
    marks = set()
    for number, typed in enumerate(embedments, 1):
        if typed.mark in marks:
            raise InputError(
                path,
                f"the mark '{typed.mark}' is used twice",
                "Give each embedment its own.",
                f"at embedment, entry {number}",
            )
        marks.add(typed.mark)
    return [_model(typed, path) for typed in embedments]


def _model(typed: TypedEmbedment, path: Path) -> Model:
    assembly = _assembly(typed, path)
    plates: tuple[Plate, ...] = ()
    top = 0.0
    if typed.plate:
        thickness = _plate_thickness(typed)
        underside = -thickness if _is_flush(typed) else typed.stand_off
        element = Element(id=f"{typed.mark} plate", file=str(path), assembly=assembly)
        plates = (level_plate(element, typed.plate_outline, underside, thickness),)
        top = underside + thickness
    anchors = Element(id=f"{typed.mark} anchors", file=str(path), role="anchor", assembly=assembly)
    return Model(
        file=str(path),
        concrete=_concrete(typed, path),
        rods=tuple(schematic_rod(anchors, point, top, typed.diameter) for point in typed.points),
        plates=plates,
        kind="typed",
    )


def _assembly(typed: TypedEmbedment, path: Path) -> Element:
    """The element that carries an embedment's mark, settings and loads."""
    settings = {
        key: Value(value, "model", path.name)
        for key, value in typed.given().items()
        if key in Settings.model_fields
    }
    loads = {
        load.case or f"LC{number}": load.components() for number, load in enumerate(typed.load, 1)
    }
    return Element(
        id=typed.mark,
        file=str(path),
        category="typed",
        name=typed.mark,
        mark=typed.mark,
        settings=settings,
        loads=loads,
    )


def _concrete(typed: TypedEmbedment, path: Path) -> tuple[Solid, ...]:
    host = Element(
        id=f"{typed.mark} concrete",
        file=str(path),
        category="typed",
        name="concrete",
        settings={} if typed.thickness else UNKNOWN_THICKNESS,
    )
    parts = shapely.get_parts(typed.concrete_plan)
    return tuple(prism(host, part, -SCHEMATIC_DEPTH, 0.0) for part in parts if part.area)


def _plate_thickness(typed: TypedEmbedment) -> float:
    """The third size of `plate`, or else the setting; 0 if it is not known."""
    if typed.plate and len(typed.plate) == 3:
        return typed.plate[2]
    return typed.plate_thickness or 0.0


def _is_flush(typed: TypedEmbedment) -> bool:
    """Whether the plate is cast level with the concrete, as one with studs is by default."""
    if typed.flush is None:
        return typed.kind == "headed-stud"
    return typed.flush


ADAPTER = Adapter(read, suffixes=(".embed.toml",), suffixes_when_named=(".toml",), cached=True)
