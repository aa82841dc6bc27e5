"""Cuts an IFC B-spline into chords."""

import math

import numpy as np

from bimcheck.model import Array

from .frames import coordinates_of, dots, unit
from .polylines import CHORD_ANGLE, Polylines
from .schema import Entity, optional

# A chord is halved at most this often, which ends the search at a kink.
_MAX_HALVINGS = 8


def spline_points(spline: Entity, sag: float) -> Polylines:
    """One line, along an IfcBSplineCurve. No chord strays by more than about `sag`."""
    from scipy.interpolate import BSpline

    controls = coordinates_of(spline.ControlPointsList)
    degree = spline.Degree
    weights = np.array(optional(spline, "WeightsData") or [1.0] * len(controls))[:, None]
    knots = _knots(spline, len(controls))
    weighted = BSpline(knots, np.hstack([controls * weights, weights]), degree)

    def points_at(parameters: Array) -> Array:
        values = weighted(parameters)
        return np.asarray(values[:, :3] / values[:, 3:])

    spans = np.unique(knots[degree : len(knots) - degree])
    # A span may bend both ways, so it starts as several chords.
    parameters = np.unique(np.linspace(spans[:-1], spans[1:], degree + 1))
    for _ in range(_MAX_HALVINGS):
        middles = (parameters[:-1] + parameters[1:]) / 2
        is_coarse = _are_coarse(points_at(parameters), points_at(middles), sag)
        if not is_coarse.any():
            break
        parameters = np.union1d(parameters, middles[is_coarse])
    line = Polylines.of([points_at(parameters)])
    line.steps[1:, 0] = np.diff(parameters)
    return line


def _knots(spline: Entity, controls: int) -> Array:
    if knots := optional(spline, "Knots"):
        if sum(spline.KnotMultiplicities) != controls + spline.Degree + 1:
            raise ValueError("the knots do not fit the control points")
        return np.repeat(np.array(knots, dtype=float), spline.KnotMultiplicities)
    # An IfcBezierCurve is pieces of one degree, end to end.
    pieces = (controls - 1) // spline.Degree
    inner = np.repeat(np.arange(pieces + 1.0), spline.Degree)
    return np.concatenate([[0.0], inner, [pieces]])


def _are_coarse(points: Array, middles: Array, sag: float) -> Array:
    """Whether the curve turns or strays too much over each chord, judged by a point within it."""
    before = middles - points[:-1]
    after = points[1:] - middles
    offsets = np.linalg.norm(np.cross(before, unit(before + after)), axis=1)
    is_sharp = dots(unit(before), unit(after)) < math.cos(CHORD_ANGLE / 2)
    return np.asarray(is_sharp | (offsets > sag))
