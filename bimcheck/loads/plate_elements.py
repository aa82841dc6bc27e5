"""The stiffness of four-node Mindlin plate elements (MITC4, after Bathe and Dvorkin, 1985).

Each node has a deflection w and two slopes of the normal, along x and y. Lengths are in mm and
forces in N. Elements run along the first axis, and their corners go anticlockwise from the one
with the least x and y.
"""

import math
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array

FREEDOMS_PER_NODE = 3
_SHEAR_FACTOR = 5 / 6
# The corners in an element's own coordinates, and the four points of Gauss's rule.
_XI, _ETA = _CORNERS = np.array([[-1.0, 1.0, 1.0, -1.0], [-1.0, -1.0, 1.0, 1.0]])
_GAUSS_POINTS = _CORNERS.T / math.sqrt(3)


class Section(NamedTuple):
    """A plate's thickness and its material."""

    thickness: float
    modulus: float
    poisson: float

    @property
    def rigidity(self) -> float:
        """D, the bending stiffness of a unit width."""
        return self.modulus * self.thickness**3 / (12 * (1 - self.poisson**2))

    @property
    def shear_rigidity(self) -> float:
        """The shear stiffness of a unit width."""
        return _SHEAR_FACTOR * self.thickness * self.modulus / (2 * (1 + self.poisson))


def _shape_slopes(xi: float, eta: float) -> Array:
    """By own axis and corner, the slopes of the shape functions at a point."""
    return np.array([_XI * (1 + _ETA * eta) / 4, _ETA * (1 + _XI * xi) / 4])


def jacobians(corners: Array) -> Array:
    """By Gauss point, element, own axis and x or y. `corners` is by element, corner and axis."""
    return np.array([_shape_slopes(*point) @ corners for point in _GAUSS_POINTS])


def _side_shear(corners: Array, start: int, end: int) -> Array:
    """By element and freedom, the shear strain along one side, times half its length."""
    strain = np.zeros((len(corners), 4, FREEDOMS_PER_NODE))
    strain[:, start, 0] = -0.5
    strain[:, end, 0] = 0.5
    strain[:, start, 1:] = strain[:, end, 1:] = (corners[:, start] - corners[:, end]) / 4
    return strain.reshape(len(corners), -1)


def _curvatures(slopes: Array) -> Array:
    """By element, curvature and freedom, from the shape functions' slopes along x and y."""
    curvatures = np.zeros((len(slopes), 3, 4, FREEDOMS_PER_NODE))
    curvatures[:, 0, :, 1] = curvatures[:, 2, :, 2] = slopes[:, 0]
    curvatures[:, 1, :, 2] = curvatures[:, 2, :, 1] = slopes[:, 1]
    return curvatures.reshape(len(slopes), 3, -1)


def _shear_rigidities(corners: Array, section: Section) -> Array:
    """By element and axis, the shear stiffness with MacNeal's residual bending flexibility.

    That adds the bending which a straight side cannot show, so a coarse strip is exact.
    """
    lengths = np.linalg.norm(_shape_slopes(0, 0) @ corners, axis=2) * 2
    return np.asarray(1 / (1 / section.shear_rigidity + lengths**2 / (12 * section.rigidity)))


def stiffness_matrices(corners: Array, section: Section) -> Array:
    """By element, the 12 x 12 stiffness. `corners` is by element, corner and axis."""
    poisson = section.poisson
    bending = section.rigidity * np.array(
        [[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]]
    )
    shear = _shear_rigidities(corners, section)[:, :, None]
    bottom, top = _side_shear(corners, 0, 1), _side_shear(corners, 3, 2)
    left, right = _side_shear(corners, 0, 3), _side_shear(corners, 1, 2)

    matrices = np.zeros((len(corners), 12, 12))
    for (xi, eta), jacobian in zip(_GAUSS_POINTS, jacobians(corners), strict=True):
        inverse = np.linalg.inv(jacobian)
        area = np.linalg.det(jacobian)[:, None, None]
        curvatures = _curvatures(inverse @ _shape_slopes(xi, eta))
        along_xi = ((1 - eta) * bottom + (1 + eta) * top) / 2
        along_eta = ((1 - xi) * left + (1 + xi) * right) / 2
        strains = inverse @ np.stack([along_xi, along_eta], axis=1)
        matrices += area * (curvatures.swapaxes(1, 2) @ bending @ curvatures)
        matrices += area * (strains.swapaxes(1, 2) @ (shear * strains))
    return matrices
