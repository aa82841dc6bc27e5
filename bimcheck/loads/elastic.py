"""A rigid plate on anchors that act only in tension and concrete that acts only in compression.

The strain is a plane, a + bx + cy. Its three unknowns minimise a convex energy, and are found
by damped Newton steps for all load cases at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Mask, Ring

_TOLERANCE = 1e-7
_MOST_STEPS = 200


class Reactions(NamedTuple):
    """By load case: each anchor's force, and the compression with its area and its place."""

    tension: Array
    compression: Array
    area: Array
    centre: Array
    balanced: Mask


def without_bearing(tension: Array, balanced: Mask) -> Reactions:
    cases = len(tension)
    return Reactions(tension, np.zeros(cases), np.zeros(cases), np.zeros((cases, 2)), balanced)


def _homogeneous(points: Array, scale: float) -> Array:
    return np.column_stack([np.ones(len(points)), points / scale])


def on_anchors_alone(points: Array, stiffness: Array, actions: Array) -> Reactions:
    """Anchors that take compression as well. `actions` are N and its moments Σ F x and Σ F y."""
    scale = max(float(np.abs(points).max()), 10.0)
    arms, target = _homogeneous(points, scale), actions / (1, scale, scale)
    inverse = np.linalg.pinv((arms.T * stiffness) @ arms, rcond=1e-5, hermitian=True)
    forces = target @ inverse @ arms.T * stiffness
    unbalanced = np.abs(forces @ arms - target).max(axis=1)
    return without_bearing(forces, unbalanced <= 0.01 * np.abs(target).max(axis=1))


def _compressed(starts: Array, ends: Array, strain: Array) -> Array:
    """The integrals of (1, x, y) times itself over the part of a polygon where the strain is
    negative.
    """
    at_start, at_end = strain @ starts.T, strain @ ends.T
    crosses = (at_start < 0) != (at_end < 0)
    share = np.divide(at_start, at_start - at_end, out=np.zeros_like(at_start), where=crosses)
    crossing = starts + share[..., None] * (ends - starts)
    corners = np.empty((*crosses.shape, 4, 3))
    # Triangles fan out from a point on the neutral axis, so the cut along it adds nothing.
    corners[:, :, 0] = apex = crossing[np.arange(len(strain)), crosses.argmax(axis=1), None]
    corners[:, :, 1] = a = np.where(at_start[..., None] < 0, starts, crossing)
    corners[:, :, 2] = b = np.where(at_end[..., None] < 0, ends, crossing)
    corners[:, :, 3] = apex + a + b
    a, b = a - apex, b - apex
    weights = (a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1]) / 24
    weighted = (corners * weights[..., None, None]).reshape(len(strain), -1, 3)
    return np.asarray(weighted.transpose(0, 2, 1) @ corners.reshape(len(strain), -1, 3))


def on_plate(
    points: Array, stiffness: Array, rings: Sequence[Ring], modulus: float, actions: Array
) -> Reactions:
    """`stiffness` is each anchor's E A, and `modulus` the concrete's E."""
    corners = np.array([corner for ring in rings for corner in ring])
    scale = float(np.abs(corners).max())
    arms, starts = _homogeneous(points, scale), _homogeneous(corners, scale)
    ends = _homogeneous(
        np.array([corner for ring in rings for corner in (*ring[1:], ring[0])]), scale
    )
    unit = float(stiffness.sum())
    springs = (arms[:, :, None] * arms[:, None, :]).reshape(-1, 9) * (stiffness / unit)[:, None]
    bed = modulus * scale**2 / unit
    target = actions / (1, scale, scale)
    size = np.abs(target).max(axis=1, keepdims=True)
    target = target / np.where(size > 0, size, 1)
    # A trace of stiffness everywhere keeps a lone anchor or a single row solvable.
    trace = 1e-9 * np.eye(3)

    strain = target @ np.linalg.inv(springs.sum(axis=0).reshape(3, 3) + 1e-4 * np.eye(3))
    trial, step = strain.copy(), np.zeros_like(strain)
    energy = np.full(len(target), np.inf)
    contact = np.zeros((len(target), 3, 3))
    todo = np.flatnonzero(size[:, 0] > 0)
    for _ in range(_MOST_STEPS):
        if not len(todo):
            break
        x, wanted = trial[todo], target[todo]
        pressed = _compressed(starts, ends, x)
        matrix = ((x @ arms.T > 0) @ springs).reshape(-1, 3, 3) + bed * pressed
        force = (matrix @ x[..., None])[..., 0]
        value = ((force / 2 - wanted) * x).sum(axis=1)
        residual = wanted - force
        done = np.abs(residual).max(axis=1) < _TOLERANCE
        better = (value <= energy[todo] + 1e-13 * np.abs(value)) | done
        taken = todo[better]
        strain[taken], energy[taken], contact[taken] = x[better], value[better], pressed[better]
        step[todo] /= 4
        step[taken] = np.linalg.solve(matrix[better] + trace, residual[better, :, None])[..., 0]
        todo = todo[~done]
        trial[todo] = strain[todo] + step[todo]

    tension = np.maximum(strain @ arms.T, 0) * (stiffness / unit) * size
    bearing = -bed * (contact @ strain[..., None])[..., 0] * size
    centre = scale * bearing[:, 1:] / np.maximum(bearing[:, :1], 1e-9)
    unbalanced = np.abs(tension @ arms - bearing - target * size).max(axis=1)
    balanced = unbalanced <= 1e-4 * size[:, 0]
    return Reactions(tension, bearing[:, 0], contact[:, 0, 0] * scale**2, centre, balanced)
