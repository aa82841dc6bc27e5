"""Inch and metric threads."""

import math
from dataclasses import dataclass
from functools import cache

from bimcheck.catalog.files import UNIT_SIZES, nearest_size, read_rows
from bimcheck.units import INCH


@dataclass(frozen=True)
class Thread:
    """A thread size, in mm and mm². A `preferred` one is usually in stock."""

    name: str
    diameter: float
    stress_area: float
    metric: bool
    preferred: bool


def circle_area(diameter: float) -> float:
    """The area of a circle, such as the gross area of a shank."""
    return math.pi * diameter**2 / 4


def _thread(row: dict[str, str]) -> Thread:
    """The thread in a row of the table, with its stress area to ISO 898-1 or ASME B1.1."""
    diameter = float(row["diameter"]) * UNIT_SIZES[row["unit"]]
    metric = row["unit"] == "mm"
    if metric:
        reduction = 0.9382 * float(row["pitch"])
    else:
        reduction = 0.9743 * INCH / float(row["threads_per_inch"])
    return Thread(
        name=row["name"],
        diameter=diameter,
        stress_area=circle_area(diameter - reduction),
        metric=metric,
        preferred=row["preferred"] == "yes",
    )


@cache
def all_threads() -> list[Thread]:
    """Every inch and metric thread, in the order of the table."""
    return [_thread(row) for row in read_rows("threads")]


def find_thread(diameter: float) -> Thread | None:
    """The thread of a diameter in mm; None if that is not a standard size."""
    by_size = {thread.diameter: thread for thread in all_threads()}
    size = nearest_size(list(by_size), diameter)
    if size is None:
        return None
    return by_size[size]
