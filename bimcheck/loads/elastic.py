"""A rigid plate on anchors that act only in tension and concrete that acts only in compression.

The strain is a plane, a + bx + cy. Its three unknowns minimise a convex energy, and are found
by damped Newton steps for all load cases at once.

"Actions" are rows of the axial force N and its moments Σ F x and Σ F y, in N and N-mm, one row for
each load case. Lengths are divided by a scale, so that the three are of similar size.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.model import Array, Mask, Ring

# The rest of a case's actions, as a share of the largest, at which the iteration stops, and up to
# which the result counts as balanced.
_CONVERGED = 1e-7
_MAX_IMBALANCE = 1e-4
# Looser for anchors alone, where a row that is a little off the line of the load is still a row.
_MAX_IMBALANCE_WITHOUT_BEARING = 0.01
# A case that has not converged by then has no equilibrium.
_MAX_STEPS = 200
# A step that raises the energy, by more than this share of it, is cut by this factor and retried.
_ENERGY_ROUNDING = 1e-13
_STEP_REDUCTION = 4
# Shares of the anchors' stiffness that are added in every direction, to the first guess and to
# each step. They keep a lone anchor or a single row solvable.
_FIRST_GUESS_DAMPING = 1e-4
_STEP_DAMPING = 1e-9
# Anchors with less than this share of their greatest stiffness against a rotation have none.
_MIN_STIFFNESS_RATIO = 1e-5
# In mm. It gives a scale to a lone anchor at the origin.
_MIN_SCALE = 10.0
# In N. It keeps a division by a force of zero finite.
TINY_FORCE = 1e-9


class Reactions(NamedTuple):
    """How the anchors and the concrete resist N, Mx and My in each load case, in N and mm."""

    # By case and anchor.
    tension: Array
    # The resultant of the bearing on the concrete, the area that bears, and where it acts.
    compression: Array
    area: Array
    centre: Array
    # False where no equilibrium was found.
    balanced: Mask
    # By case, the plane a + bx + cy that is negative where the plate bears. None if the analysis
    # places only the resultant.
    contact: Array | None = None
    # By case, a plane to which the pressure there is in proportion.
    pressure: Array | None = None


class Sides(NamedTuple):
    """The sides of an area, anticlockwise round it. Their ends are points (1, x, y)."""

    starts: Array
    ends: Array

    @classmethod
    def of(cls, rings: Sequence[Ring], scale: float = 1.0) -> "Sides":
        """The sides of outlines and their openings, with lengths divided by `scale`."""
        corners = np.array([corner for ring in rings for corner in ring])
        next_corners = np.array([corner for ring in rings for corner in (*ring[1:], ring[0])])
        return cls(_homogeneous(corners, scale), _homogeneous(next_corners, scale))


class _PlateSupport(NamedTuple):
    """What holds a plate. Points are (1, x, y), and stiffnesses are shares of all the anchors'."""

    anchors: Array
    # Each anchor's 3 x 3 stiffness matrix, flattened.
    anchor_matrices: Array
    # The area that can bear.
    sides: Sides
    concrete_stiffness: float


def without_bearing(tension: Array, balanced: Mask) -> Reactions:
    """Reactions in which the concrete takes no compression."""
    cases = len(tension)
    return Reactions(
        tension=tension,
        compression=np.zeros(cases),
        area=np.zeros(cases),
        centre=np.zeros((cases, 2)),
        balanced=balanced,
    )


def bearing_centre(bearing: Array, scale: float = 1.0) -> Array:
    """Where the compression acts, given rows of its force and its two moments."""
    return np.asarray(scale * bearing[:, 1:] / np.maximum(bearing[:, :1], TINY_FORCE))


def on_anchors_alone(points: Array, stiffness: Array, actions: Array) -> Reactions:
    """The reactions of anchors that take compression too. `stiffness` is each anchor's E A."""
    scale = max(float(np.abs(points).max()), _MIN_SCALE)
    anchors = _homogeneous(points, scale)
    target = actions / (1, scale, scale)
    matrix = (anchors.T * stiffness) @ anchors
    inverse = np.linalg.pinv(matrix, rcond=_MIN_STIFFNESS_RATIO, hermitian=True)
    forces = target @ inverse @ anchors.T * stiffness
    imbalance = np.abs(forces @ anchors - target).max(axis=1)
    balanced = imbalance <= _MAX_IMBALANCE_WITHOUT_BEARING * np.abs(target).max(axis=1)
    return without_bearing(forces, balanced)


def on_plate(
    points: Array, stiffness: Array, rings: Sequence[Ring], modulus: float, actions: Array
) -> Reactions:
    """The reactions under a rigid plate that bears on the concrete within `rings`.

    `stiffness` is each anchor's E A, and `modulus` is the concrete's E.
    """
    scale = max(float(np.abs(ring).max()) for ring in rings)
    total_stiffness = float(stiffness.sum())
    shares = stiffness / total_stiffness
    anchors = _homogeneous(points, scale)
    support = _PlateSupport(
        anchors=anchors,
        anchor_matrices=(anchors[:, :, None] * anchors[:, None, :]).reshape(-1, 9)
        * shares[:, None],
        sides=Sides.of(rings, scale),
        concrete_stiffness=modulus * scale**2 / total_stiffness,
    )
    # The reactions grow in proportion to the actions, so each case is solved at a size of 1.
    target = actions / (1, scale, scale)
    size = np.abs(target).max(axis=1, keepdims=True)
    target = target / np.where(size > 0, size, 1)
    strain, contact = _solve_strain(support, target, loaded=size[:, 0] > 0)

    tension = np.maximum(strain @ anchors.T, 0) * shares * size
    bearing = -support.concrete_stiffness * (contact @ strain[..., None])[..., 0] * size
    imbalance = np.abs(tension @ anchors - bearing - target * size).max(axis=1)
    return Reactions(
        tension=tension,
        compression=bearing[:, 0],
        area=contact[:, 0, 0] * scale**2,
        centre=bearing_centre(bearing, scale),
        balanced=imbalance <= _MAX_IMBALANCE * size[:, 0],
        contact=strain / (1, scale, scale),
        pressure=-strain / (1, scale, scale),
    )


def _homogeneous(points: Array, scale: float) -> Array:
    """Scaled points as (1, x, y), whose product with a strain plane is the strain there."""
    return np.column_stack([np.ones(len(points)), points / scale])


def _solve_strain(support: _PlateSupport, target: Array, loaded: Mask) -> tuple[Array, Array]:
    """Each case's strain plane, and the `contact_integrals` that go with it."""
    all_in_tension = support.anchor_matrices.sum(axis=0).reshape(3, 3)
    strain = target @ np.linalg.inv(all_in_tension + _FIRST_GUESS_DAMPING * np.eye(3))
    damping = _STEP_DAMPING * np.eye(3)
    step = np.zeros_like(strain)
    energy = np.full(len(target), np.inf)
    contact = np.zeros((len(target), 3, 3))
    unsolved = np.flatnonzero(loaded)
    trial = strain[unsolved]
    for _ in range(_MAX_STEPS):
        if not len(unsolved):
            break
        wanted = target[unsolved]
        trial_contact = contact_integrals(support.sides, trial)
        in_tension = trial @ support.anchors.T > 0
        matrix = (in_tension @ support.anchor_matrices).reshape(-1, 3, 3)
        matrix += support.concrete_stiffness * trial_contact
        resisted = (matrix @ trial[..., None])[..., 0]
        trial_energy = ((resisted / 2 - wanted) * trial).sum(axis=1)
        residual = wanted - resisted
        converged = np.abs(residual).max(axis=1) < _CONVERGED
        is_lower = trial_energy <= energy[unsolved] + _ENERGY_ROUNDING * np.abs(trial_energy)

        # An accepted trial gets a new Newton step; any other tries again with a shorter one.
        accepted = is_lower | converged
        cases = unsolved[accepted]
        strain[cases] = trial[accepted]
        energy[cases] = trial_energy[accepted]
        contact[cases] = trial_contact[accepted]
        step[unsolved] /= _STEP_REDUCTION
        step[cases] = np.linalg.solve(matrix[accepted] + damping, residual[accepted, :, None])[
            ..., 0
        ]
        unsolved = unsolved[~converged]
        trial = strain[unsolved] + step[unsolved]
    return strain, contact


def contact_integrals(sides: Sides, strain: Array) -> Array:
    """For each strain plane, the 3 x 3 integral of (1, x, y) times itself over the compressed area.

    The area is a fan of triangles, one to each side. Over a triangle the integral is its area / 12
    times the sum of that product at the three corners and at their sum.
    """
    starts, ends = sides
    at_start = strain @ starts.T
    at_end = strain @ ends.T
    crosses = (at_start < 0) != (at_end < 0)
    share = np.divide(at_start, at_start - at_end, out=np.zeros_like(at_start), where=crosses)
    crossing = starts + share[..., None] * (ends - starts)
    # The fan's apex is on the neutral axis, so the cut along that axis adds nothing.
    apex = crossing[np.arange(len(strain)), crosses.argmax(axis=1), None]
    first = np.where(at_start[..., None] < 0, starts, crossing)
    second = np.where(at_end[..., None] < 0, ends, crossing)
    points = np.empty((*crosses.shape, 4, 3))
    points[:, :, 0] = apex
    points[:, :, 1] = first
    points[:, :, 2] = second
    points[:, :, 3] = apex + first + second
    a = first - apex
    b = second - apex
    weights = (a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1]) / 24
    weighted = (points * weights[..., None, None]).reshape(len(strain), -1, 3)
    return np.asarray(weighted.transpose(0, 2, 1) @ points.reshape(len(strain), -1, 3))
