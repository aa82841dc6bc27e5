"""The units of an IFC file, and its place on the map."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from ifcopenshell.util import geolocation
from ifcopenshell.util.unit import get_prefix_multiplier

from bimcheck.errors import InputError
from bimcheck.model import Array

from .source import Entity, File

# For each kind of unit: its measures, and the unit in which bimcheck is told its SI value.
_KINDS = {
    "LENGTHUNIT": (
        ("IfcLengthMeasure", "IfcPositiveLengthMeasure", "IfcNonNegativeLengthMeasure"),
        "m",
    ),
    "AREAUNIT": (("IfcAreaMeasure",), "m2"),
    "PRESSUREUNIT": (("IfcPressureMeasure",), "Pa"),
    "MODULUSOFELASTICITYUNIT": (("IfcModulusOfElasticityMeasure",), "Pa"),
    "FORCEUNIT": (("IfcForceMeasure",), "N"),
    "TORQUEUNIT": (("IfcTorqueMeasure",), "N-m"),
    "MASSDENSITYUNIT": (("IfcMassDensityMeasure",), "kg/m3"),
}
_KIND_OF = {measure: kind for kind, (measures, _) in _KINDS.items() for measure in measures}


def size_of(unit: Entity) -> float:
    """A unit in metres, kilograms, newtons and pascals."""
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(size_of(element.Unit) ** element.Exponent for element in unit.Elements)
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * size_of(factor.UnitComponent))
    if not unit.is_a("IfcSIUnit"):
        return math.nan
    power = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(unit.Name, 1)
    return float(get_prefix_multiplier(unit.Prefix) ** power * (1e-3 if unit.Name == "GRAM" else 1))


class Measures:
    def __init__(self, model: File, path: Path) -> None:
        projects = model.by_type("IfcProject")
        assignment = projects[0].UnitsInContext if projects else None
        units = [
            unit for unit in (assignment.Units if assignment else ()) if hasattr(unit, "UnitType")
        ]
        self._units = {unit.UnitType: unit for unit in units}
        if "LENGTHUNIT" not in self._units or not size_of(self._units["LENGTHUNIT"]) > 0:
            raise InputError(
                path,
                "the project states no length unit",
                "Export the model again, with its units.",
                "IfcProject",
            )
        self.metres = size_of(self._units["LENGTHUNIT"])

    def with_unit(self, number: float, kind: str, unit: Entity = None) -> str:
        unit = unit or self._units.get(kind)
        return f"{number * (size_of(unit) if unit else 1.0)!r} {_KINDS[kind][1]}"

    def value_of(self, value: Entity, unit: Entity = None) -> Any:
        """A property's value; a measure becomes a text with its unit, as the settings have it."""
        if value is None:
            return None
        plain = value.wrappedValue
        kind = getattr(unit, "UnitType", None) or _KIND_OF.get(value.is_a())
        if kind in _KINDS and isinstance(plain, int | float):
            return self.with_unit(plain, kind, unit)
        return plain

    def to_map(self, model: File) -> tuple[Array, ...]:
        """The map conversion in mm. Where no map unit is stated there are two readings of it."""
        found = geolocation.get_helmert_transformation_parameters(model)
        if not found:
            return ()
        systems = model.by_type("IfcProjectedCRS") if model.schema != "IFC2X3" else []
        stated = [size_of(system.MapUnit) for system in systems[:1] if system.MapUnit]
        in_metres = math.isclose(found.scale, self.metres, rel_tol=0.01)
        angle = math.atan2(found.xao, found.xaa)
        matrices = []
        for unit in dict.fromkeys(stated or ([1.0] if in_metres else [self.metres, 1.0])):
            # Exporters disagree on what the scale includes; only a grid's slight stretch is real.
            stretches = (found.scale * unit / self.metres, found.scale)
            stretch = next((value for value in stretches if abs(value - 1) < 0.01), 1.0)
            cos, sin = stretch * math.cos(angle), stretch * math.sin(angle)
            matrix = np.diag([1.0, 1.0, stretch, 1.0])
            matrix[:2, :2] = ((cos, -sin), (sin, cos))
            matrix[:3, 3] = np.array([found.e, found.n, found.h]) * unit * 1000
            matrices.append(matrix)
        return tuple(matrices)
