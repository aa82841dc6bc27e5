"""The centre lines of round profiles that are extruded or revolved, in the file's unit."""

import math

import numpy as np

from bimcheck.model import Array

from .bulk import attributes_of
from .curves import CurveReader, positions_by_class
from .frames import axes_matrices, coordinates_of, directions_of, dots, numbers_from
from .polylines import Polylines, arcs
from .schema import AXIS, LOCATION, SWEPT_AREA, Entity
from .tubes import circles_round

SWEPT_PROFILES = ("IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid")

_SOLID_POSITION = 1
# IfcExtrudedAreaSolid
_DIRECTION, _DEPTH = 2, 3
# IfcRevolvedAreaSolid
_REVOLVED_ABOUT, _ANGLE = 2, 3
# IfcCircleProfileDef
_PROFILE_POSITION, _RADIUS = 2, 3
# IfcArbitraryClosedProfileDef
_OUTER_CURVE = 2
# The least cosine between a profile's normal and its path. A more oblique one is not round.
_SQUARE = 0.99


def read_swept_profiles(solids: list[Entity], curves: CurveReader) -> tuple[Polylines, Array]:
    """The centre lines and diameters of solids of one class. One that is no bar is unread."""
    starts, radii = _circles(attributes_of(solids, SWEPT_AREA), curves)
    if solids[0].is_a() == "IfcExtrudedAreaSolid":
        lines = _extruded(solids, starts)
    else:
        lines = _revolved(solids, starts, curves)
    return lines.moved(axes_matrices(attributes_of(solids, _SOLID_POSITION))), 2 * radii


def _circles(profiles: list[Entity], curves: CurveReader) -> tuple[Array, Array]:
    """The centres (profiles, 3) and radii of profiles. One that is not round has NaN for centre."""
    centres = np.full((len(profiles), 3), np.nan)
    radii = np.zeros(len(profiles))
    for name, rows in positions_by_class(profiles).items():
        chosen = list(map(profiles.__getitem__, rows))
        if name == "IfcCircleProfileDef":
            centres[rows] = axes_matrices(attributes_of(chosen, _PROFILE_POSITION))[:, :3, 3]
            radii[rows] = numbers_from(chosen, _RADIUS)
        elif name == "IfcArbitraryClosedProfileDef":
            outlines = curves.read(attributes_of(chosen, _OUTER_CURVE))
            centres[rows], radii[rows] = circles_round(outlines.without_repeats(0.0))
    return centres, radii


def _extruded(solids: list[Entity], starts: Array) -> Polylines:
    along = directions_of(attributes_of(solids, _DIRECTION))
    along[np.abs(along[:, 2]) < _SQUARE] = np.nan
    ends = starts + along * numbers_from(solids, _DEPTH)[:, None]
    return Polylines.through(np.hstack([starts, ends]).reshape(-1, 3), [2] * len(solids))


def _revolved(solids: list[Entity], starts: Array, curves: CurveReader) -> Polylines:
    placements = attributes_of(solids, _REVOLVED_ABOUT)
    axes = directions_of(attributes_of(placements, AXIS))
    outward = starts - coordinates_of(attributes_of(placements, LOCATION))
    outward -= axes * dots(outward, axes)[:, None]
    onward = np.cross(axes, outward)
    onward[np.abs(onward[:, 2]) <= _SQUARE * np.linalg.norm(onward, axis=1)] = np.nan
    angles = numbers_from(solids, _ANGLE)
    sweeps = (angles * curves.units_of(np.abs(angles))).clip(-math.tau, math.tau)
    return arcs(starts - outward, (outward, onward), np.zeros(len(solids)), sweeps, curves.sag)
