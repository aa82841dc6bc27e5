"""Stud heads, nuts and washers."""

import math
from dataclasses import dataclass
from functools import cache

from bimcheck.catalog.files import UNIT_SIZES, nearest_size, read_rows

_AREA_PER_WIDTH_SQUARED = {"hex": math.sqrt(3) / 2, "heavy-hex": math.sqrt(3) / 2, "square": 1.0}


@dataclass(frozen=True)
class Head:
    """A head, nut or washer: its least width, its thickness and its gross area."""

    width: float
    thickness: float
    area: float


@cache
def heads_of(type_: str) -> dict[float, Head]:
    found = {}
    for row in read_rows("heads"):
        if row["type"] == type_:
            size = UNIT_SIZES[row["unit"]]
            width = float(row["width"]) * size
            area = _AREA_PER_WIDTH_SQUARED.get(type_, math.pi / 4) * width**2
            found[float(row["diameter"]) * size] = Head(width, float(row["thickness"]) * size, area)
    return found


def find_head(type_: str, diameter: float) -> Head | None:
    """`type_` is stud, hex, heavy-hex or square, or a washer: sae or us-standard."""
    size = nearest_size(list(heads_of(type_)), diameter)
    return heads_of(type_)[size] if size else None
