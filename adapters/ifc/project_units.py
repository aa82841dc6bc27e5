"""The units that an IFC project states."""

import contextlib
import math
from pathlib import Path
from typing import Any

from ifcopenshell.util.unit import get_prefix_multiplier

from bimcheck.errors import InputError

from .schema import MALFORMED, Entity, File

MM_PER_METRE = 1000
DEGREE = math.radians(1)

# The SI unit of each unit type, spelled as in the settings.
_SI_UNITS = {
    "LENGTHUNIT": "m",
    "AREAUNIT": "m2",
    "PRESSUREUNIT": "Pa",
    "MODULUSOFELASTICITYUNIT": "Pa",
    "FORCEUNIT": "N",
    "TORQUEUNIT": "N-m",
    "MASSDENSITYUNIT": "kg/m3",
}
_UNIT_TYPE_OF_MEASURE = {
    "IfcLengthMeasure": "LENGTHUNIT",
    "IfcPositiveLengthMeasure": "LENGTHUNIT",
    "IfcNonNegativeLengthMeasure": "LENGTHUNIT",
    "IfcAreaMeasure": "AREAUNIT",
    "IfcPressureMeasure": "PRESSUREUNIT",
    "IfcModulusOfElasticityMeasure": "MODULUSOFELASTICITYUNIT",
    "IfcForceMeasure": "FORCEUNIT",
    "IfcTorqueMeasure": "TORQUEUNIT",
    "IfcMassDensityMeasure": "MASSDENSITYUNIT",
}


def size_in_si(unit: Entity) -> float:
    """The size of a unit in metres, kilograms, newtons and pascals; NaN if it has none."""
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(size_in_si(element.Unit) ** element.Exponent for element in unit.Elements)
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * size_in_si(factor.UnitComponent))
    if not unit.is_a("IfcSIUnit"):
        return math.nan
    power = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(unit.Name, 1)
    size = float(get_prefix_multiplier(unit.Prefix) ** power)
    if unit.Name == "GRAM":
        return size * 1e-3
    return size


def _units_by_type(file: File) -> dict[str, Entity]:
    projects = file.by_type("IfcProject")
    if not projects or not projects[0].UnitsInContext:
        return {}
    units = projects[0].UnitsInContext.Units
    return {unit.UnitType: unit for unit in units if hasattr(unit, "UnitType")}


class ProjectUnits:
    """Converts the numbers of one file to SI. `metres` is the size of its length unit."""

    def __init__(self, file: File, path: Path) -> None:
        self._units = _units_by_type(file)
        if "LENGTHUNIT" not in self._units or not size_in_si(self._units["LENGTHUNIT"]) > 0:
            raise InputError(
                path,
                "the project states no length unit",
                "Export the model again, with its units.",
                "IfcProject",
            )
        self.length_unit = self._units["LENGTHUNIT"]
        self.metres = size_in_si(self.length_unit)

    @property
    def radians(self) -> float:
        """The size of the unit of angles, which is a radian unless a sound one is stated."""
        with contextlib.suppress(*MALFORMED):
            if (size := size_in_si(self._units["PLANEANGLEUNIT"])) > 0:
                # A degree is often stated to only a few figures.
                return DEGREE if math.isclose(size, DEGREE, rel_tol=0.01) else size
        return 1.0

    def quantity(self, number: float, unit_type: str, unit: Entity = None) -> str:
        """A number in `unit`, or else in the project's unit, as text in SI, such as "0.02 m"."""
        unit = unit or self._units.get(unit_type)
        size = size_in_si(unit) if unit else 1.0
        return f"{number * size!r} {_SI_UNITS[unit_type]}"

    def value_of(self, value: Entity, unit: Entity = None) -> Any:
        """A property's value. A measure becomes text with its unit, as in the settings."""
        if value is None:
            return None
        plain = value.wrappedValue
        unit_type = getattr(unit, "UnitType", None) or _UNIT_TYPE_OF_MEASURE.get(value.is_a())
        if unit_type in _SI_UNITS and isinstance(plain, int | float):
            return self.quantity(plain, unit_type, unit)
        return plain
