"""Inch and metric threads."""

import math
from dataclasses import dataclass
from functools import cache

from bimcheck.catalog.files import UNIT_SIZES, nearest_size, read_rows
from bimcheck.units import INCH


@dataclass(frozen=True)
class Thread:
    name: str
    diameter: float
    stress_area: float
    metric: bool
    preferred: bool


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


@cache
def all_threads() -> list[Thread]:
    found = []
    for row in read_rows("threads"):
        diameter = float(row["diameter"]) * UNIT_SIZES[row["unit"]]
        metric = row["unit"] == "mm"
        # ISO 898-1 and ASME B1.1.
        cut = (
            0.9382 * float(row["pitch"])
            if metric
            else 0.9743 * INCH / float(row["threads_per_inch"])
        )
        area = circle_area(diameter - cut)
        found.append(Thread(row["name"], diameter, area, metric, row["preferred"] == "yes"))
    return found


def find_thread(diameter: float) -> Thread | None:
    by_size = {thread.diameter: thread for thread in all_threads()}
    size = nearest_size(list(by_size), diameter)
    return by_size[size] if size else None
