"""Finding the least value that passes a test, and the units to count it in."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from bimcheck.units import INCH


class Steps(NamedTuple):
    """The round amounts, in mm and mm², that answers come in."""

    length: float
    area: float


STEPS = {"us": Steps(INCH / 20, INCH**2 / 100), "si": Steps(1.0, 5.0)}


def least(
    holds: Callable[[float], bool], start: float, probes: Iterable[float], step: float
) -> float | None:
    """The least multiple of `step` above `start` that holds.

    Strength does not always rise with size, so the probes are tried in order and only the stretch
    before the first good one is halved. Whatever is returned has itself been tried.
    """
    low = math.floor(start / step + 1e-6)
    for probe in probes:
        high = math.floor(probe / step + 1e-6)
        if high > low and holds(high * step):
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if holds(middle * step) else (middle, high)
            return high * step
        low = max(low, high)
    return None


def spread(start: float, end: float, count: int) -> list[float]:
    """Values that rise by a constant factor, after `start` and up to `end`."""
    return (
        [start * (end / start) ** (i / count) for i in range(1, count + 1)] if end > start else []
    )
