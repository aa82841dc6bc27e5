"""Builds IFC models of concrete and steel. Every size is given in mm, whatever the file's unit."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bimcheck.model import Array, Point
from bimcheck.model.shapes import rectangle
from sample_models.step import Raw, StepFile, typed

UNITS = {"mm": 1.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_REPRESENTATIONS = {
    "IfcFacetedBrep": "Brep",
    "IfcMappedItem": "MappedRepresentation",
    "IfcSweptDiskSolid": "AdvancedSweptSolid",
}
Properties = Mapping[str, Mapping[str, Any]]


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
    angles = (math.radians(start) + math.tau * i / sides for i in range(sides))
    return [
        (centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))
        for angle in angles
    ]


class Builder:
    """`world` moves everything; `map_conversion` is eastings, northings, height (m) and a turn."""

    def __init__(
        self,
        schema: str = "IFC4",
        unit: str = "mm",
        world: Array | None = None,
        seed: str = "model",
        map_conversion: tuple[float, float, float, float] | None = None,
    ) -> None:
        self.file = file = StepFile(schema, seed)
        self.scale, self.world = 1 / UNITS[unit], np.eye(4) if world is None else world
        self._kinds: dict[Raw, str] = {}
        self._materials: dict[Raw, list[Raw]] = defaultdict(list)
        self._storeys: dict[str, list[Raw]] = defaultdict(list)
        organisation = file.add("IfcOrganization", Name="bimcheck")
        user = file.add(
            "IfcPersonAndOrganization", file.add("IfcPerson", FamilyName="sample"), organisation
        )
        application = file.add("IfcApplication", organisation, "1", "bimcheck samples", "bimcheck")
        file.owner = file.add(
            "IfcOwnerHistory", user, application, ChangeAction=Raw(".NOCHANGE."), CreationDate=0
        )
        self.context = file.add(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            Precision=1e-5 * self.scale,
            WorldCoordinateSystem=self.axes(np.eye(4)),
        )
        metre = file.add(
            "IfcSIUnit",
            UnitType=Raw(".LENGTHUNIT."),
            Name=Raw(".METRE."),
            Prefix=Raw(".MILLI.") if unit == "mm" else None,
        )
        length = metre
        if unit in ("in", "ft"):
            factor = file.add(
                "IfcMeasureWithUnit", typed("IfcLengthMeasure", UNITS[unit] / 1000), metre
            )
            exponents = file.add("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            length = file.add(
                "IfcConversionBasedUnit",
                exponents,
                Raw(".LENGTHUNIT."),
                {"in": "INCH", "ft": "FOOT"}[unit],
                factor,
            )
        units = file.add(
            "IfcUnitAssignment",
            [length, file.add("IfcSIUnit", UnitType=Raw(".PLANEANGLEUNIT."), Name=Raw(".RADIAN."))],
        )
        self.project = file.rooted(
            "IfcProject", Name="Plant", RepresentationContexts=[self.context], UnitsInContext=units
        )
        if map_conversion:
            *offset, turn = map(float, map_conversion)
            system = file.add(
                "IfcProjectedCRS",
                "EPSG:32618",
                MapUnit=file.add("IfcSIUnit", UnitType=Raw(".LENGTHUNIT."), Name=Raw(".METRE.")),
            )
            file.add(
                "IfcMapConversion",
                self.context,
                system,
                *offset,
                math.cos(math.radians(turn)),
                math.sin(math.radians(turn)),
                UNITS[unit] / 1000,
            )

    # Shapes

    def point(self, point: Iterable[float]) -> Raw:
        return self.file.add("IfcCartesianPoint", [float(value) * self.scale for value in point])

    def _direction(self, vector: Iterable[float]) -> Raw:
        return self.file.shared("IfcDirection", [round(float(value), 14) for value in vector])

    def axes(self, matrix: Array) -> Raw:
        return self.file.add(
            "IfcAxis2Placement3D",
            self.point(matrix[:3, 3]),
            self._direction(matrix[:3, 2]),
            self._direction(matrix[:3, 0]),
        )

    def _loop(self, ring: Sequence[Point]) -> Raw:
        points = [self.point(corner) for corner in ring]
        return self.file.add("IfcPolyline", [*points, points[0]])

    def _item(self, kind: str, *values: Any) -> Raw:
        item = self.file.add(kind, *values)
        self._kinds[item] = kind
        return item

    def _extruded(self, profile: Raw, bottom: float, top: float, at: Point = (0, 0)) -> Raw:
        return self._item(
            "IfcExtrudedAreaSolid",
            profile,
            self.axes(frame((*at, bottom))),
            self._direction((0, 0, 1)),
            float(top - bottom) * self.scale,
        )

    def prism(
        self,
        outline: Sequence[Point],
        bottom: float,
        top: float,
        holes: Sequence[Sequence[Point]] = (),
    ) -> Raw:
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
        return self.prism(rectangle(x[1] - x[0], y[1] - y[0], (sum(x) / 2, sum(y) / 2)), *z)

    def cylinder(self, diameter: float, bottom: float, top: float, at: Point = (0, 0)) -> Raw:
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
        """`arcs` are the positions in the path of the points in the middle of bends."""
        points = self.file.add(
            "IfcCartesianPointList3D", [[float(v) * self.scale for v in point] for point in path]
        )
        segments, at = [], 1
        while at < len(path):
            segments.append(
                typed("IfcArcIndex", [at, at + 1, at + 2])
                if at in arcs
                else typed("IfcLineIndex", [at, at + 1])
            )
            at += 2 if at in arcs else 1
        return self._item(
            "IfcSweptDiskSolid",
            self.file.add("IfcIndexedPolyCurve", points, segments),
            diameter / 2 * self.scale,
        )

    def brep(
        self,
        vertices: Iterable[Iterable[float]],
        faces: Iterable[Iterable[int]],
        closed: bool = True,
    ) -> Raw:
        add, points = self.file.add, [self.point(vertex) for vertex in vertices]
        loops = (add("IfcPolyLoop", [points[i] for i in face]) for face in faces)
        shell = add(
            "IfcClosedShell" if closed else "IfcOpenShell",
            [add("IfcFace", [add("IfcFaceOuterBound", loop, True)]) for loop in loops],
        )
        return (
            self._item("IfcFacetedBrep", shell)
            if closed
            else self._item("IfcShellBasedSurfaceModel", [shell])
        )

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
        return self.brep(
            vertices, faces + [list(range(len(vertices) - sides, len(vertices)))] * closed, closed
        )

    def _representation(self, items: Sequence[Raw]) -> Raw:
        return self.file.add(
            "IfcShapeRepresentation",
            self.context,
            "Body",
            _REPRESENTATIONS.get(self._kinds[items[0]], "SweptSolid"),
            list(items),
        )

    def symbol(self, items: Sequence[Raw]) -> Raw:
        return self.file.add(
            "IfcRepresentationMap", self.axes(np.eye(4)), self._representation(items)
        )

    def mapped(self, symbol: Raw, matrix: Array | None = None, scale: float = 1.0) -> Raw:
        """The matrix may mirror."""
        if matrix is None:
            operator = self.file.shared(
                "IfcCartesianTransformationOperator3D",
                LocalOrigin=self.file.shared("IfcCartesianPoint", [0.0, 0.0, 0.0]),
            )
        else:
            x_axis, y_axis, z_axis = (self._direction(matrix[:3, i]) for i in range(3))
            operator = self.file.add(
                "IfcCartesianTransformationOperator3D",
                x_axis,
                y_axis,
                self.point(matrix[:3, 3]),
                scale,
                z_axis,
            )
        return self._item("IfcMappedItem", symbol, operator)

    def style(self, item: Raw, name: str) -> Raw:
        add = self.file.shared
        style = add(
            "IfcSurfaceStyle",
            name,
            Raw(".BOTH."),
            [add("IfcSurfaceStyleShading", add("IfcColourRgb", None, 0.5, 0.5, 0.5))],
        )
        self.file.add(
            "IfcStyledItem",
            item,
            [
                add("IfcPresentationStyleAssignment", [style])
                if self.file.schema == "IFC2X3"
                else style
            ],
        )
        return item

    # Elements

    def material(self, name: str) -> Raw:
        return self.file.shared("IfcMaterial", name)

    def layers(self, layers: Sequence[tuple[str, float]], axis: int, offset: float = 0.0) -> Raw:
        each = [
            self.file.add("IfcMaterialLayer", self.material(name), float(thickness) * self.scale)
            for name, thickness in layers
        ]
        return self.file.add(
            "IfcMaterialLayerSetUsage",
            self.file.add("IfcMaterialLayerSet", each),
            Raw(f".AXIS{axis}."),
            Raw(".POSITIVE."),
            offset * self.scale,
        )

    def element(
        self,
        kind: str,
        name: str,
        items: Sequence[Raw] = (),
        at: Array | None = None,
        material: str | None = None,
        properties: Properties | None = None,
        storey: str | None = "Ground",
        **attributes: Any,
    ) -> Raw:
        file, matrix = self.file, self.world if at is None else self.world @ at
        if items and np.linalg.det(matrix) < 0:
            mirror = np.diag([1.0, -1.0, 1.0, 1.0])
            items, matrix = [self.mapped(self.symbol(items), mirror)], matrix @ mirror
        shape = (
            file.add("IfcProductDefinitionShape", Representations=[self._representation(items)])
            if items
            else None
        )
        placement = file.add("IfcLocalPlacement", None, self.axes(matrix))
        element = file.rooted(
            kind, Name=name, ObjectPlacement=placement, Representation=shape, **attributes
        )
        if material:
            self._materials[
                material if isinstance(material, Raw) else self.material(material)
            ].append(element)
        if storey:
            self._storeys[storey].append(element)
        for title, values in (properties or {}).items():
            listed = [
                file.add("IfcPropertySingleValue", key, None, self._value(value))
                for key, value in values.items()
            ]
            definition = file.rooted("IfcPropertySet", Name=title, HasProperties=listed)
            file.rooted(
                "IfcRelDefinesByProperties",
                RelatedObjects=[element],
                RelatingPropertyDefinition=definition,
            )
        return element

    def _value(self, value: Any) -> Raw:
        return (
            value
            if isinstance(value, Raw)
            else typed({bool: "IfcBoolean", str: "IfcLabel"}.get(type(value), "IfcReal"), value)
        )

    def opening(self, host: Raw, item: Raw, at: Array | None = None) -> None:
        void = self.element("IfcOpeningElement", "Opening", [item], at, storey=None)
        self.file.rooted(
            "IfcRelVoidsElement", RelatingBuildingElement=host, RelatedOpeningElement=void
        )

    def gather(self, whole: Raw, parts: Sequence[Raw]) -> Raw:
        self.file.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=list(parts))
        return whole

    def write(self, path: Path) -> Path:
        file, whole = self.file, Raw(".ELEMENT.")
        storeys = {
            name: file.rooted("IfcBuildingStorey", Name=name, CompositionType=whole)
            for name in self._storeys
        }
        building = self.gather(
            file.rooted("IfcBuilding", Name="Building", CompositionType=whole),
            list(storeys.values()),
        )
        self.gather(self.project, [building])
        for name, elements in self._storeys.items():
            file.rooted(
                "IfcRelContainedInSpatialStructure",
                RelatedElements=elements,
                RelatingStructure=storeys[name],
            )
        for material, elements in self._materials.items():
            file.rooted(
                "IfcRelAssociatesMaterial", RelatedObjects=elements, RelatingMaterial=material
            )
        return file.write(path)
