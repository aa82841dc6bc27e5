"""A rigid plate on anchors that act only in tension and concrete that acts only in compression.

The strain is a plane, a + bx + cy. Its three unknowns minimise a convex energy, and are found
by damped Newton steps for all the load cases of many plates at once.

"Actions" are rows of the axial force N and its moments Σ F x and Σ F y, in N and N-mm, one row for
each load case. Lengths are divided by a scale, so that the three are of similar size. Within the
iteration the cases run along the last axis, and each takes its own steps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.geometry.ring_sides import Sides, homogeneous, side_ends, stacked
from bimcheck.model import Array, Indices, Mask, Ring
from bimcheck.support.columns import take

# The rest of a case's actions, as a share of the largest, at which the iteration stops, and up to
# which the result counts as balanced.
_CONVERGED = 1e-7
_MAX_IMBALANCE = 1e-4
# Looser for anchors alone, where a row that is a little off the line of the load is still a row.
MAX_IMBALANCE_WITHOUT_BEARING = 0.01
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
    # By case and anchor, the part of the tension that is held by a flexible plate bearing behind
    # the anchor. That bearing is no part of `compression`. None for a rigid plate.
    prying: Array | None = None


class Plates(NamedTuple):
    """Plates with equally many anchors, and equally many sides to the area that can bear."""

    # By plate, anchor and axis.
    points: Array
    # By plate and anchor, E A.
    stiffness: Array
    # By plate, the outlines and openings of the area that can bear, and the concrete's E.
    rings: Sequence[Sequence[Ring]]
    modulus: Array


class _PlateSupport(NamedTuple):
    """What holds the plate in each case. Points are (1, x, y), along the first axis."""

    anchors: Array
    # Stiffnesses are shares of all the anchors'. These are by anchor and case.
    shares: Array
    concrete_stiffness: Array
    # The ends of each side of the area that can bear.
    starts: Array
    ends: Array

    def at(self, cases: Indices) -> "_PlateSupport":
        return _PlateSupport(*(take(column, cases) for column in self))

    def anchor_matrix(self, acting: Mask | bool) -> Array:
        """By case, the 3 x 3 stiffness of the anchors that are flagged."""
        weighted = self.anchors * (self.shares * acting)
        return np.asarray(np.einsum("iac,jac->ijc", weighted, self.anchors))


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


def bearing_centre(bearing: Array) -> Array:
    """Where the compression acts, given rows of its force and its two moments."""
    return np.asarray(bearing[:, 1:] / np.maximum(bearing[:, :1], TINY_FORCE))


def on_anchors_alone(points: Array, stiffness: Array, actions: Array) -> Reactions:
    """`on_patterns` for one pattern of anchors."""
    owner = np.zeros(len(actions), dtype=np.intp)
    return on_patterns(points[None], stiffness[None], owner, actions)


def on_patterns(points: Array, stiffness: Array, owner: Indices, actions: Array) -> Reactions:
    """The reactions of anchors that take compression too. `owner` is each case's pattern.

    `points` is by pattern, anchor and axis, and `stiffness` is E A by pattern and anchor.
    """
    scale = np.maximum(np.abs(points).max(axis=(1, 2)), _MIN_SCALE)
    anchors = homogeneous(points, scale[:, None, None])
    weighted = anchors.swapaxes(1, 2) * stiffness[:, None]
    inverse = np.linalg.pinv(weighted @ anchors, rcond=_MIN_STIFFNESS_RATIO, hermitian=True)
    target = actions / _divisors(scale)[owner]
    forces = np.einsum("ci,cia->ca", target, (inverse @ weighted)[owner])
    imbalance = np.abs(np.einsum("ca,cai->ci", forces, anchors[owner]) - target).max(axis=1)
    balanced = imbalance <= MAX_IMBALANCE_WITHOUT_BEARING * np.abs(target).max(axis=1)
    return without_bearing(forces, balanced)


def on_plate(
    points: Array, stiffness: Array, rings: Sequence[Ring], modulus: float, actions: Array
) -> Reactions:
    """`on_plates` for one plate."""
    plates = Plates(points[None], stiffness[None], [rings], np.array([modulus]))
    return on_plates(plates, np.zeros(len(actions), dtype=np.intp), actions)


def on_plates(plates: Plates, owner: Indices, actions: Array) -> Reactions:
    """The reactions under rigid plates that bear on the concrete. `owner` is each case's plate."""
    # By plate, end, side and axis.
    ends = [each for rings in plates.rings for each in side_ends(rings)]
    corners = stacked(ends).reshape(len(plates.rings), 2, -1, 2)
    scale = np.abs(corners).max(axis=(1, 2, 3))
    sides = homogeneous(corners, scale[:, None, None, None]).T
    total_stiffness = plates.stiffness.sum(axis=1)
    support = _PlateSupport(
        anchors=homogeneous(plates.points, scale[:, None, None]).T,
        shares=plates.stiffness.T / total_stiffness,
        concrete_stiffness=plates.modulus * scale**2 / total_stiffness,
        starts=sides[:, :, 0],
        ends=sides[:, :, 1],
    ).at(owner)
    # The reactions grow in proportion to the actions, so each case is solved at a size of 1.
    divisors = take(_divisors(scale).T, owner)
    target = np.ascontiguousarray(actions.T) / divisors
    size = np.abs(target).max(axis=0)
    target /= np.where(size > 0, size, 1)
    strain, contact = _solve_strain(support, target, loaded=size > 0)

    tension = np.maximum(_strain_at(support.anchors, strain), 0) * support.shares * size
    bearing = -support.concrete_stiffness * _times(contact, strain) * size
    imbalance = np.abs(_times(support.anchors, tension) - bearing - target * size).max(axis=0)
    plane = (strain / divisors).T
    return Reactions(
        tension=tension.T,
        compression=bearing[0],
        area=contact[0, 0] * scale[owner] ** 2,
        centre=bearing_centre(bearing.T) * scale[owner, None],
        balanced=imbalance <= _MAX_IMBALANCE * size,
        contact=plane,
        pressure=-plane,
    )


def _divisors(scale: Array) -> Array:
    """For each scale, what a force and its two moments are divided by."""
    return scale[:, None] ** (0, 1, 1)


def _strain_at(points: Array, strain: Array) -> Array:
    """By point and case, the strain."""
    return np.asarray(np.einsum("ipc,ic->pc", points, strain))


def _times(matrix: Array, vector: Array) -> Array:
    """Each case's matrix times its vector."""
    return np.asarray(np.einsum("ijc,jc->ic", matrix, vector))


def _solve_damped(matrix: Array, damping: float, right: Array) -> Array:
    """Solves each case's 3 x 3 equations, with `damping` added along the diagonal.

    They are symmetric and positive definite, so elimination needs no pivoting.
    """
    (a, b, c), (_, d, e), (_, _, f) = matrix
    a = a + damping
    b_over_a = b / a
    c_over_a = c / a
    d = d + damping - b_over_a * b
    e = e - b_over_a * c
    e_over_d = e / d
    f = f + damping - c_over_a * c - e_over_d * e
    second = right[1] - b_over_a * right[0]
    z = (right[2] - c_over_a * right[0] - e_over_d * second) / f
    y = second / d - e_over_d * z
    return np.array([right[0] / a - b_over_a * y - c_over_a * z, y, z])


def _first_guess(support: _PlateSupport, target: Array) -> tuple[Array, Mask]:
    """Each case's strain if all the anchors act, and whether that is its solution.

    That is so where they all pull and the whole plate lifts clear. The strains and `target` are by
    (1, x, y) and case.
    """
    matrix = support.anchor_matrix(acting=True)
    guess = _solve_damped(matrix, _FIRST_GUESS_DAMPING, target)
    refined = guess + _solve_damped(matrix, _STEP_DAMPING, target - _times(matrix, guess))
    is_lifted = np.abs(target - _times(matrix, refined)).max(axis=0) < _CONVERGED
    for points in (support.anchors, support.starts):
        is_lifted &= _strain_at(points, refined).min(axis=0) > 0
    return np.where(is_lifted, refined, guess), is_lifted


def _solve_strain(support: _PlateSupport, target: Array, loaded: Mask) -> tuple[Array, Array]:
    """Each case's strain plane, and the integrals over its contact that go with it."""
    strain, is_lifted = _first_guess(support, target)
    contact = np.zeros((3, *strain.shape))
    # From here on, all but `strain` and `contact` hold only the cases that are still unsolved.
    unsolved = np.flatnonzero(loaded & ~is_lifted)
    support = support.at(unsolved)
    wanted = take(target, unsolved)
    best = take(strain, unsolved)
    step = np.zeros_like(best)
    energy = np.full(len(unsolved), np.inf)
    for steps_left in reversed(range(_MAX_STEPS)):
        if not len(unsolved):
            break
        # A case that has run out of steps ends at its best.
        trial = best + step if steps_left else best
        trial_contact = integrals_by_case(support.starts, support.ends, trial)
        matrix = support.anchor_matrix(_strain_at(support.anchors, trial) > 0)
        matrix += support.concrete_stiffness * trial_contact
        resisted = _times(matrix, trial)
        trial_energy = ((resisted / 2 - wanted) * trial).sum(axis=0)
        residual = wanted - resisted
        converged = np.abs(residual).max(axis=0) < _CONVERGED
        is_lower = trial_energy <= energy + _ENERGY_ROUNDING * np.abs(trial_energy)

        # An accepted trial gets a new Newton step; any other tries again with a shorter one.
        accepted = is_lower | converged
        best = np.where(accepted, trial, best)
        energy = np.where(accepted, trial_energy, energy)
        newton_step = _solve_damped(matrix, _STEP_DAMPING, residual)
        step = np.where(accepted, newton_step, step / _STEP_REDUCTION)

        is_done = converged | (steps_left == 0)
        if len(done := np.flatnonzero(is_done)):
            strain[:, unsolved[done]] = take(best, done)
            contact[..., unsolved[done]] = take(trial_contact, done)
            rest = np.flatnonzero(~is_done)
            support = support.at(rest)
            state = (unsolved, wanted, best, step, energy)
            unsolved, wanted, best, step, energy = (take(each, rest) for each in state)
    return strain, contact


def contact_integrals(sides: Sides, strain: Array) -> Array:
    """For each strain plane, the 3 x 3 integral of (1, x, y) times itself where it is negative."""
    starts, ends = sides
    return integrals_by_case(starts.T[..., None], ends.T[..., None], strain.T).T


def integrals_by_case(starts: Array, ends: Array, strain: Array) -> Array:
    """`contact_integrals` with the cases last. The sides' ends are by (1, x, y), side and case.

    The area is a fan of triangles, one to the part of each side that bears. About the apex, a
    triangle's centroid is at 2/3 m, and its second moments are its area times m m / 2 + d d / 24.
    There m is the middle of that part, and d is the vector along it.
    """
    at_start = _strain_at(starts, strain)
    at_end = _strain_at(ends, strain)
    start_bears = at_start < 0
    end_bears = at_end < 0
    crosses = start_bears != end_bears
    # Places on a side are shares of its length. Where no neutral axis crosses it, that is at 0.
    crossing = at_start * crosses / np.where(crosses, at_start - at_end, 1.0)
    first = crossing * end_bears
    length = np.maximum(crossing, end_bears) - first
    run = ends[1:] - starts[1:]
    # The fan's apex is on the neutral axis, so the cut along that axis adds nothing.
    is_apex = crosses & start_bears
    on_axis = np.einsum("isc,sc->ic", starts[1:] + crossing * run, is_apex)
    apex = on_axis / np.maximum(is_apex.sum(axis=0), 1)
    middle = starts[1:] - apex[:, None] + (first + length / 2) * run
    along = length * run
    areas = (middle[0] * along[1] - middle[1] * along[0]) / 2
    weighted = areas * middle

    integrals = np.empty((3, *strain.shape))
    integrals[0, 0] = area = areas.sum(axis=0)
    about_apex = weighted.sum(axis=1) * (2 / 3)
    integrals[0, 1:] = integrals[1:, 0] = moments = about_apex + area * apex
    integrals[1:, 1:] = (
        np.einsum("isc,jsc->ijc", weighted, middle) / 2
        + np.einsum("isc,jsc->ijc", areas * along, along) / 24
        + apex[:, None] * moments
        + about_apex[:, None] * apex
    )
    return integrals
