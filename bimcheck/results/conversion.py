"""Turns the doubles of a working into its values by symbol, in the report's units."""

import struct
from collections.abc import Callable
from functools import lru_cache

from bimcheck.codes.calculation import dimension_of
from bimcheck.units import FORMULA_UNITS, REPORT_UNITS

Converter = Callable[[bytes], dict[str, float]]


@lru_cache(maxsize=4096)
def converter(symbols: tuple[str, ...], formula_units: str, report_units: str) -> Converter:
    """What converts the workings that have these symbols. Both units are "us" or "si".

    It is compiled from a text such as `{'h_ef': v0 * 25.4, 'phi': v1 * 1.0}`, since a dictionary
    that is spelled out takes a third of the time of one that a loop fills.
    """
    old, new = FORMULA_UNITS[formula_units].sizes, REPORT_UNITS[report_units].sizes
    scales = [old[dimension] / new[dimension] for dimension in map(dimension_of, symbols)]
    names = [f"v{place}" for place in range(len(symbols))]
    items = map("{!r}: {} * {!r}".format, symbols, names, scales)
    by_symbol: Callable[..., dict[str, float]] = eval(
        f"lambda {', '.join(names)}: {{{', '.join(items)}}}", {"__builtins__": {}}
    )
    unpack = struct.Struct(f"{len(symbols)}d").unpack
    return lambda doubles: by_symbol(*unpack(doubles))
