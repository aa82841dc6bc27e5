"""Reads the catalog's CSV files, and finds the listed size that a measured one stands for."""

import csv
from functools import cache
from importlib import resources

from bimcheck.units import INCH, KSI

# A meshed rod measures up to 1.5 % under its size.
_SIZE_TOLERANCE = 0.02
# The units that the tables use, in mm and MPa.
UNIT_SIZES = {"in": INCH, "mm": 1.0, "ksi": KSI, "MPa": 1.0}


@cache
def read_rows(name: str) -> list[dict[str, str]]:
    """The rows of one of the catalog's tables, each by column heading."""
    text = resources.files("bimcheck.catalog").joinpath(f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def nearest_size(sizes: list[float], diameter: float) -> float | None:
    """The listed size that a measured diameter stands for; None if none is close enough."""
    size = min(sizes, key=lambda size: abs(size - diameter))
    return size if abs(size - diameter) <= _SIZE_TOLERANCE * size else None
