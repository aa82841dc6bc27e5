"""How the anchors' loads are divided among the legs that serve them.

A leg that serves several anchors gives its area once. So the loads can be carried only if every
set of anchors is carried by the legs that serve any of it, and the worst set decides.
"""

import numpy as np

from bimcheck.codes.tolerances import TINY
from bimcheck.model import Array, Mask

# Up to this many anchors with different legs, every set of them is tried.
_MAX_TRIED = 10
# With more, the legs are divided in rounds. Each round's division is a possible one, so it is safe.
_ROUNDS = 200


def greatest_stress(loads: Array, serves: Mask, areas: Array) -> Array:
    """By load case, the stress in the most loaded legs when the loads are divided at best.

    `loads` is by anchor and load case, `serves` by anchor and leg, and `areas` by leg. The stress
    is infinite where an anchor with a load has no leg.
    """
    is_served = serves.any(axis=1)
    stress = np.where(loads[~is_served].any(axis=0), np.inf, 0.0)
    # Anchors with the same legs are as one.
    merged: dict[bytes, list[int]] = {}
    for anchor in np.flatnonzero(is_served).tolist():
        merged.setdefault(serves[anchor].tobytes(), []).append(anchor)
    if not merged:
        return stress
    loads = np.array([loads[anchors].sum(axis=0) for anchors in merged.values()])
    serves = serves[[anchors[0] for anchors in merged.values()]]
    divide = _worst_set if len(serves) <= _MAX_TRIED else _by_rounds
    return np.asarray(np.maximum(stress, divide(loads, serves, areas)))


def _worst_set(loads: Array, serves: Mask, areas: Array) -> Array:
    """By load case, the greatest load of any set of anchors over the area that serves it."""
    count = len(serves)
    # By set and anchor.
    sets = (np.arange(1, 2**count)[:, None] >> np.arange(count) & 1).astype(float)
    serving = (sets @ serves > 0) @ areas
    return np.asarray((sets @ loads / serving[:, None]).max(axis=0))


def _by_rounds(loads: Array, serves: Mask, areas: Array) -> Array:
    """By load case, the greatest stress once each leg has leant to the anchors that need it."""
    stress = np.zeros(loads.shape)
    claims = loads
    links = serves.astype(float)
    for _ in range(_ROUNDS):
        # Each leg is divided in proportion to the claims of its anchors.
        area = claims * (links @ (areas[:, None] / np.maximum(links.T @ claims, TINY**3)))
        stress = loads / np.maximum(area, TINY)
        claims = claims * stress
        claims = np.maximum(claims / np.maximum(claims.max(axis=0), TINY), TINY**2) * (loads > 0)
    return np.asarray(stress.max(axis=0))
