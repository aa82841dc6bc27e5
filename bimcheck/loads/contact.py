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
_ROUNDING = 1e-10
_MAX_IMBALANCE = 1e-6
# This share of the stiffness keeps the equations solvable while too few springs act.
_DAMPING = 1e-11
# How much more than the energy the equations of equilibrium weigh in the least-squares search.
_EQUILIBRIUM_WEIGHT = 1e4
# How many solved loads are kept, for later ones to start from.
_REMEMBERED = 400
_UNIT_LOADS = np.eye(3)
# No mirror, and the mirrors in x, in y and in both. They serve only to start a search, so springs
# that agree to this share are alike.
_MIRROR_SIGNS = np.array([[1, 1, 1], [1, -1, 1], [1, 1, -1], [1, -1, -1]], dtype=float)
_SAME_SPRING = 0.02
_MIRROR_DECIMALS = 3


def _mirrors(own_flexibility: Array, equilibrium: Array) -> tuple[Array, Indices]:
    """For each way in which the springs mirror each other: a load's signs, and their images."""

    def in_order(signs: Array) -> Indices:
        return np.lexsort((equilibrium * signs).round(_MIRROR_DECIMALS).T)

    found = []
    for signs in _MIRROR_SIGNS:
        images = np.empty(len(equilibrium), dtype=np.intp)
        images[in_order(signs)] = in_order(_MIRROR_SIGNS[0])
        is_placed_alike = np.allclose(equilibrium[images], equilibrium * signs, atol=_SAME_SPRING)
        if is_placed_alike and np.allclose(
            own_flexibility[images], own_flexibility, _SAME_SPRING, 0
        ):
            found.append((signs, images))
    return np.array([signs for signs, _ in found]), np.array([images for _, images in found])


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
        self._mirrors = _mirrors(flexibility.diagonal(), equilibrium)
        # For each solved load: its direction, the springs that acted, and their `_responses`.
        self._directions = np.zeros((_REMEMBERED, 3))
        self._solved: list[tuple[Mask, Array]] = []

    @property
    def size(self) -> int:
        """The most bytes that it takes."""
        count = len(self._flexibility)
        return self._flexibility.nbytes + _REMEMBERED * count * 3 * np.float32().itemsize

    def solve(self, load: Array) -> tuple[Array, Array] | None:
        """The springs' forces and the body's three movements; None if no equilibrium is found."""
        size = float(load @ load) ** 0.5
        if not size:
            return np.zeros(len(self._flexibility)), np.zeros(3)
        direction = load / size
        found = self._exchange(direction, self._guess(direction)) or self._exchange(
            direction, self._by_least_squares(direction)
        )
        if found is None:
            return None
        is_acting, responses, movement = found
        if len(self._solved) < _REMEMBERED:
            self._directions[len(self._solved)] = direction
            self._solved.append((is_acting, responses.astype(np.float32)))
        forces = np.maximum(direction @ responses, 0) * is_acting
        return forces * size, movement * (size * self._typical)

    def solve_two_way(self, load: Array) -> tuple[Array, Array]:
        """As `solve`, if every spring acts both ways. Equilibrium may be out of reach."""
        responses, movements = self._responses(np.arange(len(self._flexibility)))
        return load @ responses, load @ movements * self._typical

    def _guess(self, direction: Array) -> Mask:
        """The springs that act after one exchange from those of the nearest solved load.

        The mirror images of that load serve as well.
        """
        if not self._solved:
            return np.ones(len(self._flexibility), dtype=bool)
        signs, images = self._mirrors
        mirrored = signs * direction
        nearness = self._directions[: len(self._solved)] @ mirrored.T
        nearest, mirror = divmod(int(nearness.argmax()), len(signs))
        is_acting, responses = self._solved[nearest]
        return np.asarray((is_acting ^ (mirrored[mirror] @ responses < -_ROUNDING))[images[mirror]])

    def _responses(self, acting: Indices) -> tuple[Array, Array]:
        """By part of a load: each acting spring's force or other spring's gap; and the movement."""
        rows = self._flexibility.take(acting, axis=0)
        equilibrium = self._equilibrium.take(acting, axis=0)
        # LAPACK is called directly, as the usual wrappers cost more than these small solves.
        among_acting = rows.take(acting, axis=1, mode="clip").T
        _, per_movement, _ = dposv(among_acting, equilibrium, lower=True, overwrite_a=True)
        _, movements, _ = dposv(equilibrium.T @ per_movement + self._damping, _UNIT_LOADS)
        forces = movements @ per_movement.T
        responses = forces @ rows - movements @ self._equilibrium.T
        responses[:, acting] = forces
        return responses, movements

    def _exchange(self, load: Array, is_acting: Mask) -> tuple[Mask, Array, Array] | None:
        """Drops springs that act the wrong way and adds those that close, until there are none.

        It gives the springs that then act, their `_responses` and the body's movement.
        """
        for _ in range(_MAX_EXCHANGES):
            (acting,) = is_acting.nonzero()
            if not len(acting):
                return None
            responses, movements = self._responses(acting)
            forces_or_gaps = load @ responses
            is_wrong = forces_or_gaps < -_ROUNDING
            if not np.count_nonzero(is_wrong):
                imbalance = (forces_or_gaps * is_acting) @ self._equilibrium - load
                is_balanced = imbalance @ imbalance < _MAX_IMBALANCE**2
                return (is_acting, responses, load @ movements) if is_balanced else None
            is_acting = is_acting ^ is_wrong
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
