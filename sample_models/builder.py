"""Builds IFC models of concrete and steel. Every size is given in mm, whatever the file's unit."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bimcheck.model import Array
from sample_models.solids import Solids, frame, polygon
from sample_models.step import Raw, StepFile, typed

__all__ = ["UNITS", "Builder", "Properties", "frame", "polygon"]

UNITS = {"mm": 1.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_REPRESENTATIONS = {
    "IfcFacetedBrep": "Brep",
    "IfcMappedItem": "MappedRepresentation",
    "IfcSweptDiskSolid": "AdvancedSweptSolid",
}
Properties = Mapping[str, Mapping[str, Any]]


class Builder(Solids):
    """An IFC model that is put together element by element, and then written.

    `world` moves everything. `map_conversion` is eastings, northings, height (m) and a turn.
    """

    def __init__(
        self,
        schema: str = "IFC4",
        unit: str = "mm",
        world: Array | None = None,
        seed: str = "model",
        map_conversion: tuple[float, float, float, float] | None = None,
    ) -> None:
        file = StepFile(schema, seed)
        super().__init__(file, scale=1 / UNITS[unit])
        self.world = np.eye(4) if world is None else world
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

    # Shapes of elements

    def _representation(self, items: Sequence[Raw]) -> Raw:
        return self.file.add(
            "IfcShapeRepresentation",
            self.context,
            "Body",
            _REPRESENTATIONS.get(self._kinds[items[0]], "SweptSolid"),
            list(items),
        )

    def symbol(self, items: Sequence[Raw]) -> Raw:
        """A shape that `mapped` can place any number of times."""
        return self.file.add(
            "IfcRepresentationMap", self.axes(np.eye(4)), self._representation(items)
        )

    def mapped(self, symbol: Raw, matrix: Array | None = None, scale: float = 1.0) -> Raw:
        """A symbol placed by a matrix, which may mirror it."""
        if matrix is None:
            operator = self.file.shared(
                "IfcCartesianTransformationOperator3D",
                LocalOrigin=self.file.shared("IfcCartesianPoint", [0.0, 0.0, 0.0]),
            )
        else:
            x_axis, y_axis, z_axis = (self.direction(matrix[:3, i]) for i in range(3))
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
        """Gives a solid a named surface style, and returns the solid."""
        add = self.file.shared
        style = add(
            "IfcSurfaceStyle",
            name,
            Raw(".BOTH."),
            [add("IfcSurfaceStyleShading", add("IfcColourRgb", None, 0.5, 0.5, 0.5))],
        )
        if self.file.schema == "IFC2X3":
            style = add("IfcPresentationStyleAssignment", [style])
        self.file.add("IfcStyledItem", item, [style])
        return item

    # Elements

    def material(self, name: str) -> Raw:
        """The material of this name, which is added only once."""
        return self.file.shared("IfcMaterial", name)

    def layers(self, layers: Sequence[tuple[str, float]], axis: int, offset: float = 0.0) -> Raw:
        """A material of layers, each a name and a thickness, along the element's axis 1, 2 or 3."""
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
        """Adds an element of an IFC class. With `storey` None it is in no storey, as a part is."""
        file = self.file
        matrix = self.world if at is None else self.world @ at
        if items and np.linalg.det(matrix) < 0:
            mirror = np.diag([1.0, -1.0, 1.0, 1.0])
            items = [self.mapped(self.symbol(items), mirror)]
            matrix = matrix @ mirror
        shape = None
        if items:
            body = self._representation(items)
            shape = file.add("IfcProductDefinitionShape", Representations=[body])
        placement = file.add("IfcLocalPlacement", None, self.axes(matrix))
        element = file.rooted(
            kind, Name=name, ObjectPlacement=placement, Representation=shape, **attributes
        )
        if material:
            if not isinstance(material, Raw):
                material = self.material(material)
            self._materials[material].append(element)
        if storey:
            self._storeys[storey].append(element)
        for title, values in (properties or {}).items():
            self._add_property_set(element, title, values)
        return element

    def _add_property_set(self, element: Raw, title: str, values: Mapping[str, Any]) -> None:
        listed = [
            self.file.add("IfcPropertySingleValue", key, None, self._value(value))
            for key, value in values.items()
        ]
        definition = self.file.rooted("IfcPropertySet", Name=title, HasProperties=listed)
        self.file.rooted(
            "IfcRelDefinesByProperties",
            RelatedObjects=[element],
            RelatingPropertyDefinition=definition,
        )

    def _value(self, value: Any) -> Raw:
        if isinstance(value, Raw):
            return value
        return typed({bool: "IfcBoolean", str: "IfcLabel"}.get(type(value), "IfcReal"), value)

    def opening(self, host: Raw, item: Raw, at: Array | None = None) -> None:
        """Cuts a solid out of an element."""
        void = self.element("IfcOpeningElement", "Opening", [item], at, storey=None)
        self.file.rooted(
            "IfcRelVoidsElement", RelatingBuildingElement=host, RelatedOpeningElement=void
        )

    def grid(
        self, *families: Mapping[str, Any], at: Array | None = None, storey: str = "Ground"
    ) -> Raw:
        """Adds a grid. Each family gives, by an axis's name, its curve or its points in plan."""
        axes = [
            [self._grid_axis(name, curve) for name, curve in family.items()] for family in families
        ]
        named: dict[str, Any] = dict(zip(("UAxes", "VAxes", "WAxes"), axes, strict=False))
        return self.element("IfcGrid", "Grid", at=at, storey=storey, **named)

    def _grid_axis(self, name: str, curve: Any) -> Raw:
        if not isinstance(curve, Raw):
            curve = self.file.add("IfcPolyline", [self.point(point) for point in curve])
        return self.file.add("IfcGridAxis", name, curve, True)

    def gather(self, whole: Raw, parts: Sequence[Raw]) -> Raw:
        """Makes elements the parts of a whole, and returns the whole."""
        self.file.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=list(parts))
        return whole

    def write(self, path: Path) -> Path:
        """Adds the building and its storeys, writes the file and returns its path."""
        file = self.file
        whole = Raw(".ELEMENT.")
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
