"""Turns the doubles of a working into its values by symbol, in the report's units."""

import struct
from collections.abc import Callable
from functools import lru_cache
from operator import mul

from bimcheck.codes.calculation import dimension_of
from bimcheck.units import FORMULA_UNITS, REPORT_UNITS

Converter = Callable[[bytes], dict[str, float]]


@lru_cache(maxsize=4096)
def converter(symbols: tuple[str, ...], formula_units: str, report_units: str) -> Converter:
    """What converts the workings that have these symbols. Both units are "us" or "si"."""
    old, new = FORMULA_UNITS[formula_units].sizes, REPORT_UNITS[report_units].sizes
    scales = [old[dimension] / new[dimension] for dimension in map(dimension_of, symbols)]
    unpack = struct.Struct(f"{len(symbols)}d").unpack
    # There is a double for each symbol, or `unpack` raises.
    return lambda doubles: dict(zip(symbols, map(mul, unpack(doubles), scales)))  # noqa: B905
