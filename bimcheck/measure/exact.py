"""Rounding of arrays that agrees with Python's own to the last bit.

numpy's `round` does not, and a tie must fall the same way for one site as for many.
"""

import numpy as np

from bimcheck.model import Array

# In units of the last decimal kept. Scaling may have carried a figure this near a half across it.
_NEAR_HALF = 1e-4


def rounded(figures: Array, decimals: int) -> Array:
    """Finite figures as `round` gives them."""
    scaled = figures * 10.0**decimals
    whole = np.rint(scaled)
    result = whole / 10.0**decimals
    is_doubtful = np.abs(scaled - whole) > 0.5 - _NEAR_HALF
    if is_doubtful.any():
        result[is_doubtful] = [round(each, decimals) for each in figures[is_doubtful].tolist()]
    return np.asarray(result)
