"""Finding the least round value that passes a test."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

# In steps. A whole number of steps stays whole, in spite of floating-point error.
STEP_TOLERANCE = 1e-6


class Steps(NamedTuple):
    """The round amounts, in mm and mm², that answers come in."""

    length: float
    area: float


def _bisect(passes: Callable[[float], bool], failing: int, passing: int, step: float) -> float:
    """The least value that passes, between two numbers of steps that fail and pass."""
    while passing - failing > 1:
        middle = (failing + passing) // 2
        if passes(middle * step):
            passing = middle
        else:
            failing = middle
    return passing * step


def least_passing(
    passes: Callable[[float], bool], start: float, probes: Iterable[float], step: float
) -> float | None:
    """The least multiple of `step` above `start` that passes; None if no probe does.

    Strength does not always rise with size, so the probes are tried in order and only the stretch
    before the first good one is halved. Whatever is returned has itself been tried.
    """
    low = math.floor(start / step + STEP_TOLERANCE)
    for probe in probes:
        high = math.floor(probe / step + STEP_TOLERANCE)
        if high > low and passes(high * step):
            return _bisect(passes, low, high, step)
        low = max(low, high)
    return None


def geometric_series(start: float, end: float, count: int) -> list[float]:
    """Values that rise by a constant factor, after `start` and up to `end`."""
    if end <= start:
        return []
    return [start * (end / start) ** (index / count) for index in range(1, count + 1)]
