"""Embedments typed in a TOML file, for a check with no model. See docs/typed.md."""

from pathlib import Path
from typing import Annotated, Any

import shapely
from pydantic import BeforeValidator, Field, model_validator

from bimcheck.errors import InputError
from bimcheck.model import Element, Model, Point, Ring, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH, UNKNOWN_THICKNESS, schematic_rod
from bimcheck.model.shapes import ENDLESS, level_plate, prism, rectangle
from bimcheck.reading.adapter import Adapter, ReadOptions
from bimcheck.settings import fields
from bimcheck.settings.fields import Length, SettingsSection
from bimcheck.settings.project import validate
from bimcheck.settings.vocabulary import Settings
from bimcheck.support.toml import read_toml

_Coordinate = Annotated[float, BeforeValidator(fields.quantity("length", -ENDLESS, ENDLESS))]
_Force = Annotated[float, BeforeValidator(fields.quantity("force", -1e12))]
_Moment = Annotated[float, BeforeValidator(fields.quantity("moment", -1e15, 1e15))]
_Points = tuple[tuple[_Coordinate, _Coordinate], ...]
_Count = Annotated[int, Field(ge=1, le=30)]


class Edges(SettingsSection):
    """From the outermost anchors; an edge that is not given is far away."""

    left: Length = ENDLESS
    right: Length = ENDLESS
    bottom: Length = ENDLESS
    top: Length = ENDLESS


class Load(SettingsSection):
    case: str | None = None
    n: _Force = 0.0
    v: _Force = 0.0
    vx: _Force = 0.0
    vy: _Force = 0.0
    mx: _Moment = 0.0
    my: _Moment = 0.0
    t: _Moment = 0.0


class Typed(Settings):
    mark: Annotated[str, Field(min_length=1)]
    anchors: Annotated[_Points, Field(min_length=1)] | None = None
    grid: tuple[_Count, _Count] = (1, 1)
    spacing: Annotated[tuple[float, ...], BeforeValidator(fields.sizes(1, 2))] | None = None
    plate: Annotated[tuple[float, ...], BeforeValidator(fields.sizes(2, 3))] | None = None
    plate_centre: tuple[_Coordinate, _Coordinate] | None = None
    flush: fields.Flag | None = None
    edges: Edges = Edges()
    outline: Annotated[_Points, Field(min_length=3)] | None = None
    openings: tuple[Annotated[_Points, Field(min_length=3)], ...] = ()
    load: tuple[Load, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> "Typed":
        if self.grid != (1, 1) and (self.anchors or not self.spacing):
            raise ValueError(
                'a grid needs a spacing and no list of anchors. Write spacing = "6 x 6 in"'
            )
        if self.spacing and self.grid == (1, 1):
            raise ValueError("a spacing needs a grid. Write grid = [2, 2]")
        if len(set(self.points)) < len(self.points):
            raise ValueError("two anchors are in the same place. Remove one")
        if self.outline and "edges" in self.model_fields_set:
            raise ValueError("both an outline and edges are given. Remove one")
        if not all(shapely.Polygon(ring).is_valid for ring in (self.outline or (), *self.openings)):
            raise ValueError("an outline crosses itself. List its corners in order")
        if (
            self.plate
            and not shapely.contains_xy(shapely.Polygon(self.plate_outline), self.points).all()
        ):
            raise ValueError(
                "an anchor lies outside the plate. Check plate, plate_centre and the spacing"
            )
        if len({load.case for load in self.load if load.case}) < sum(
            bool(load.case) for load in self.load
        ):
            raise ValueError("two loads have the same case name. Rename one")
        return self

    @property
    def points(self) -> list[Point]:
        if self.anchors:
            return list(self.anchors)
        (across, up), spacing = self.grid, self.spacing or (0.0,)
        return [
            ((i - (across - 1) / 2) * spacing[0], (j - (up - 1) / 2) * spacing[-1])
            for j in range(up)
            for i in range(across)
        ]

    @property
    def plate_outline(self) -> Ring:
        xs, ys = zip(*self.points, strict=True)
        width, height, *_ = self.plate or (0.0, 0.0)
        return rectangle(
            width, height, self.plate_centre or ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2)
        )

    @property
    def concrete(self) -> shapely.Geometry:
        xs, ys = zip(*self.points, strict=True)
        edges = self.edges
        block = shapely.box(
            min(xs) - edges.left, min(ys) - edges.bottom, max(xs) + edges.right, max(ys) + edges.top
        )
        shape = shapely.Polygon(self.outline) if self.outline else block
        return (
            shape - shapely.union_all([shapely.Polygon(ring) for ring in self.openings])
            if self.openings
            else shape
        )


class TypedFile(SettingsSection):
    format: Annotated[int, Field(ge=1, le=1)] = 1
    embedment: Annotated[tuple[Typed, ...], Field(min_length=1)]


def _model(typed: Typed, path: Path) -> Model:
    given: dict[str, Any] = {
        key: value for key, value in typed.given().items() if key in Settings.model_fields
    }
    settings = {key: Value(value, "model", path.name) for key, value in given.items()}
    names = {"n": "N", "v": "V", "vx": "Vx", "vy": "Vy", "mx": "Mx", "my": "My", "t": "T"}
    loads = {
        load.case or f"LC{number}": {name: getattr(load, key) for key, name in names.items()}
        for number, load in enumerate(typed.load, 1)
    }
    whole = Element(
        typed.mark, str(path), "typed", typed.mark, mark=typed.mark, settings=settings, loads=loads
    )
    host = Element(
        f"{typed.mark} concrete",
        str(path),
        "typed",
        "concrete",
        settings={} if typed.thickness else UNKNOWN_THICKNESS,
    )
    thickness = (
        typed.plate[2] if typed.plate and len(typed.plate) == 3 else typed.plate_thickness
    ) or 0.0
    flush = typed.kind == "headed-stud" if typed.flush is None else typed.flush
    back = -thickness if flush else typed.stand_off
    plates = (
        (
            level_plate(
                Element(f"{typed.mark} plate", str(path), assembly=whole),
                typed.plate_outline,
                back,
                thickness,
            ),
        )
        if typed.plate
        else ()
    )
    element = Element(f"{typed.mark} anchors", str(path), role="anchor", assembly=whole)
    rods = tuple(
        schematic_rod(element, point, back + thickness if plates else 0.0, typed.diameter)
        for point in typed.points
    )
    solids = tuple(
        prism(host, part, -SCHEMATIC_DEPTH, 0.0)
        for part in shapely.get_parts(typed.concrete)
        if part.area
    )
    return Model(str(path), solids, rods=rods, plates=plates, kind="typed")


def read(path: Path, options: ReadOptions) -> list[Model]:
    embedments = validate(TypedFile, read_toml(path), path).embedment
    marks = [typed.mark for typed in embedments]
    for index, mark in enumerate(marks):
        if mark in marks[:index]:
            raise InputError(
                path,
                f"the mark '{mark}' is used twice",
                "Give each embedment its own.",
                f"at embedment, entry {index + 1}",
            )
    return [_model(typed, path) for typed in embedments]


ADAPTER = Adapter(read, (".embed.toml",), suffixes_when_named=(".toml",), cached=True)
