"""Finds the forces in springs that each act one way only, under an elastic body.

They minimise the complementary energy ½ fᵀ H f, with no force negative and three equations of
equilibrium, A f = b. The minimum is unique, so where the search starts does not affect it.
"""

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dposv

from bimcheck.model import Array, Indices, Mask

# Exchanges of springs, after which the search is taken to go round in circles.
_MAX_EXCHANGES = 40
# As shares of the load: a force that is rounding, and what may be left out of equilibrium.
_ROUNDING = 1e-11
_MAX_IMBALANCE = 1e-6
# This share of the stiffness keeps the equations solvable while too few springs act.
_DAMPING = 1e-11
# How much more than the energy the equations of equilibrium weigh in the least-squares search.
_EQUILIBRIUM_WEIGHT = 1e4
# How many solved loads are kept, for later ones to start from.
_REMEMBERED = 1024


class Contact:
    """The springs of one body. It remembers which acted under the loads that it has solved."""

    def __init__(self, flexibility: Array, equilibrium: Array, typical: float) -> None:
        """`flexibility` is H, and `equilibrium` is A transposed, with entries of about 1.

        `typical` is the flexibility at a spring that matters, by which H is scaled.
        """
        self._flexibility = flexibility / typical
        self._equilibrium = equilibrium
        self._typical = typical
        self._damping = _DAMPING * np.eye(3)
        self._directions = np.zeros((_REMEMBERED, 3))
        self._acting = np.ones((_REMEMBERED, len(flexibility)), dtype=bool)
        self._solved = 0

    def solve(self, load: Array) -> tuple[Array, Array] | None:
        """The springs' forces and the body's three movements; None if no equilibrium is found."""
        size = float(load @ load) ** 0.5
        if not size:
            return np.zeros(len(self._flexibility)), np.zeros(3)
        direction = load / size
        start = self._acting[(self._directions @ direction).argmax()]
        found = self._exchange(direction, start) or self._exchange(
            direction, self._by_least_squares(direction)
        )
        if found is None:
            return None
        forces, movement = found
        slot = self._solved % _REMEMBERED
        self._directions[slot] = direction
        self._acting[slot] = forces > 0
        self._solved += 1
        return forces * size, movement * (size * self._typical)

    def solve_two_way(self, load: Array) -> tuple[Array, Array]:
        """As `solve`, if every spring acts both ways. Equilibrium may be out of reach."""
        forces, movement, _ = self._with_acting(load, np.arange(len(self._flexibility)))
        return forces, movement * self._typical

    def _with_acting(self, load: Array, acting: Indices) -> tuple[Array, Array, Array]:
        """The forces of the springs that act, the body's movement, and every spring's gap."""
        rows = self._flexibility.take(acting, axis=0)
        equilibrium = self._equilibrium.take(acting, axis=0)
        # LAPACK is called directly, as the usual wrappers cost more than these small solves.
        _, per_movement, _ = dposv(rows.take(acting, axis=1).T, equilibrium, overwrite_a=True)
        _, movement, _ = dposv(equilibrium.T @ per_movement + self._damping, load)
        forces = per_movement @ movement
        return forces, movement, forces @ rows - self._equilibrium @ movement

    def _exchange(self, load: Array, start: Mask) -> tuple[Array, Array] | None:
        """Drops springs that act the wrong way and adds those that close, until there are none."""
        is_acting = start
        for _ in range(_MAX_EXCHANGES):
            (acting,) = is_acting.nonzero()
            if not len(acting):
                return None
            forces, movement, gaps = self._with_acting(load, acting)
            following = gaps < -_ROUNDING
            following[acting] = forces > -_ROUNDING
            if following.tobytes() == is_acting.tobytes():
                all_forces = np.zeros(len(gaps))
                all_forces[acting] = np.maximum(forces, 0)
                imbalance = all_forces @ self._equilibrium - load
                is_balanced = imbalance @ imbalance < _MAX_IMBALANCE**2
                return (all_forces, movement) if is_balanced else None
            is_acting = following
        return None

    def _by_least_squares(self, load: Array) -> Mask:
        """The springs that act, by a slower search that cannot go round in circles."""
        # It takes a third of a second to import, and is seldom needed.
        from scipy.optimize import nnls

        matrix = np.vstack([_EQUILIBRIUM_WEIGHT * self._equilibrium.T, cholesky(self._flexibility)])
        wanted = np.zeros(len(matrix))
        wanted[:3] = _EQUILIBRIUM_WEIGHT * load
        try:
            forces, _ = nnls(matrix, wanted, maxiter=20 * len(matrix))
        except RuntimeError:
            return np.zeros(len(self._flexibility), dtype=bool)
        return np.asarray(forces > 0)
