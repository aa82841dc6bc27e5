"""Stud heads, nuts and washers."""

import math
from dataclasses import dataclass
from functools import cache

from bimcheck.catalog.files import UNIT_SIZES, nearest_size, read_rows

# Every other type is round.
_AREA_PER_WIDTH_SQUARED = {"hex": math.sqrt(3) / 2, "heavy-hex": math.sqrt(3) / 2, "square": 1.0}


@dataclass(frozen=True)
class Head:
    """A head, nut or washer: its least width and thickness in mm, and its gross area in mm²."""

    width: float
    thickness: float
    area: float


@cache
def heads_of(type_: str) -> dict[float, Head]:
    """Every head, nut or washer of one type, by the diameter of its anchor in mm."""
    heads = {}
    for row in read_rows("heads"):
        if row["type"] != type_:
            continue
        unit = UNIT_SIZES[row["unit"]]
        width = float(row["width"]) * unit
        heads[float(row["diameter"]) * unit] = Head(
            width=width,
            thickness=float(row["thickness"]) * unit,
            area=_AREA_PER_WIDTH_SQUARED.get(type_, math.pi / 4) * width**2,
        )
    return heads


def find_head(type_: str, diameter: float) -> Head | None:
    """The head, nut or washer for an anchor's diameter; None if that size is not listed.

    `type_` is stud, hex, heavy-hex or square, or for a washer sae or us-standard.
    """
    heads = heads_of(type_)
    size = nearest_size(list(heads), diameter)
    if size is None:
        return None
    return heads[size]
