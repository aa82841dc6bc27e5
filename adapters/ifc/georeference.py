"""Where an IFC model lies on the map."""

import math
from typing import Any

import numpy as np
from ifcopenshell.util import geolocation
from ifcopenshell.util.placement import get_axis2placement

from bimcheck.model import Array

from .project_units import MM_PER_METRE, size_in_si
from .schema import File

# A map grid's scale factor is this close to 1. A larger difference is a conversion of units.
_MAX_GRID_DISTORTION = 0.01
# An origin or an axis that is off by less than this is off only by rounding.
_ORIGIN_TOLERANCE = 1e-6


def has_moved_origin(file: File) -> bool:
    """Whether the WorldCoordinateSystem of any 3D context is other than the identity."""
    for context in file.by_type("IfcGeometricRepresentationContext", include_subtypes=False):
        system = context.WorldCoordinateSystem
        if context.CoordinateSpaceDimension == 2 or not (system and system.Location):
            continue
        if not np.allclose(get_axis2placement(system), np.eye(4), atol=_ORIGIN_TOLERANCE):
            return True
    return False


def map_matrices(file: File, metres: float) -> tuple[Array, ...]:
    """The 4 x 4 matrices to map coordinates in mm: one for each map unit that could be meant.

    `metres` is the size of the project's length unit. A file with no map conversion has none.
    """
    conversion = geolocation.get_helmert_transformation_parameters(file)
    if not conversion:
        return ()
    map_units = _possible_map_units(file, conversion.scale, metres)
    return tuple(_matrix(conversion, map_unit, metres) for map_unit in dict.fromkeys(map_units))


def _possible_map_units(file: File, scale: float, metres: float) -> list[float]:
    """The sizes in metres that the map's unit could have, the likeliest first."""
    if file.schema != "IFC2X3":
        systems = file.by_type("IfcProjectedCRS")
        if systems and systems[0].MapUnit:
            return [size_in_si(systems[0].MapUnit)]
    if math.isclose(scale, metres, rel_tol=_MAX_GRID_DISTORTION):
        return [1.0]
    return [metres, 1.0]


def _grid_scale(scale: float, map_unit: float, metres: float) -> float:
    """The grid's own scale factor. Exporters disagree on whether `scale` also converts units."""
    for candidate in (scale * map_unit / metres, scale):
        if abs(candidate - 1) < _MAX_GRID_DISTORTION:
            return candidate
    return 1.0


def _matrix(conversion: Any, map_unit: float, metres: float) -> Array:
    scale = _grid_scale(conversion.scale, map_unit, metres)
    angle = math.atan2(conversion.xao, conversion.xaa)
    cos = scale * math.cos(angle)
    sin = scale * math.sin(angle)
    matrix = np.diag([1.0, 1.0, scale, 1.0])
    matrix[:2, :2] = ((cos, -sin), (sin, cos))
    matrix[:3, 3] = np.array([conversion.e, conversion.n, conversion.h]) * map_unit * MM_PER_METRE
    return matrix
