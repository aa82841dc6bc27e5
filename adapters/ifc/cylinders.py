"""Fits a cylinder to the vertices of a shank whose faces do not run along its axis.

Rings with different numbers of points, and points between the rings, twist the triangles of a
shank. Its vertices still lie on the true surface, so they are what is fitted.
"""

from typing import NamedTuple

import numpy as np

from bimcheck.geometry.meshes import frame_about
from bimcheck.model import Array, Mask
from bimcheck.model.shapes import fit_circle

# As a share of the radius, plus mm for rounded coordinates: a vertex this near is on the surface.
_SURFACE_TOLERANCE = 0.004
_ROUNDING = 0.015
# At least this share of the vertices lie on the surface. The rest are strays, or start a bend.
_MIN_SHARE_ON_SURFACE = 0.6
# A cylinder has five unknowns, so it takes well over five points to show that a shape is one.
_MIN_POINTS = 9
# A fit settles in a few steps if its points are on a cylinder, and slowly if some are strays.
_MAX_STEPS = 30
# In mm. The fit has settled when a step moves its surface by less than this.
_SETTLED = 1e-6
# In median errors. A point that is this far from the surface has half the weight of one on it.
_HALF_WEIGHT_ERROR = 1.5


class Cylinder(NamedTuple):
    """An endless cylinder: a point on its axis, the axis as a unit vector, and its radius."""

    origin: Array
    axis: Array
    radius: float

    def local(self, points: Array) -> Array:
        """The points in a frame whose z axis is the cylinder's."""
        return np.asarray((points - self.origin) @ frame_about(tuple(self.axis.tolist())).T)

    def holds(self, points: Array) -> Mask:
        """Which points lie on the surface."""
        errors = np.hypot(*self.local(points)[:, :2].T) - self.radius
        return np.asarray(np.abs(errors) < _SURFACE_TOLERANCE * self.radius + _ROUNDING)


def fit_cylinder(points: Array, rough_axis: Array) -> Cylinder | None:
    """The cylinder on which most of the points lie; None if there is none."""
    if len(points) < _MIN_POINTS:
        return None
    frame = frame_about(tuple(rough_axis.tolist()))
    middle = points.mean(axis=0)
    centre, radii = fit_circle((points - middle) @ frame[:2].T)
    cylinder = Cylinder(middle + centre @ frame[:2], rough_axis, float(np.median(radii)))
    for step in range(_MAX_STEPS):
        # The first step weighs all points alike, or a tilted start would disown the sparser end.
        cylinder, movement = _improved(cylinder, points, discount_strays=step > 0)
        if movement < _SETTLED:
            break
    if cylinder.holds(points).sum() < max(_MIN_POINTS, _MIN_SHARE_ON_SURFACE * len(points)):
        return None
    return cylinder


def _improved(cylinder: Cylinder, points: Array, discount_strays: bool) -> tuple[Cylinder, float]:
    """The cylinder after one Gauss-Newton step, and the most that its surface moved, in mm."""
    local = cylinder.local(points)
    distances = np.maximum(np.hypot(*local[:, :2].T), _SETTLED)
    outward = local[:, :2] / distances[:, None]
    errors = distances - cylinder.radius
    # How the surface at each point follows a shift of the axis, a tilt of it, and the radius.
    rates = np.column_stack([outward, outward * local[:, 2:], np.ones(len(points))])
    weights = np.ones(len(points))
    if discount_strays:
        scale = max(_HALF_WEIGHT_ERROR * float(np.median(np.abs(errors))), _ROUNDING)
        weights = 1 / np.hypot(1, errors / scale)
    change = np.linalg.lstsq(rates * weights[:, None], errors * weights, rcond=None)[0]
    across = frame_about(tuple(cylinder.axis.tolist()))[:2]
    axis = cylinder.axis + change[2:4] @ across
    improved = Cylinder(
        origin=cylinder.origin + change[:2] @ across,
        axis=axis / np.linalg.norm(axis),
        radius=cylinder.radius + float(change[4]),
    )
    return improved, float(np.abs(rates @ change).max())
