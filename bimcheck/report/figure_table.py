"""The figures of a job's sheets, rounded all at once and held as one integer each.

A figure's code is its digits as a whole number, followed by five bits: a flag for dropping trailing
zeros, and the number of decimals. `FigureTable.text` and templates/sheets.js read the codes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimcheck.model import Array
from bimcheck.report.environment import value_text
from bimcheck.report.notation import DIGITS, number_text
from bimcheck.units import ratio_text


class _Style(NamedTuple):
    """How one figure is written, with either its significant digits or its fixed decimals."""

    write: Callable[[float], str]
    digits: int = 0
    decimals: int = 0


_STYLES = (
    _Style(write=number_text, digits=DIGITS),
    _Style(write=value_text, digits=4),
    _Style(write="{:.1f}".format, decimals=1),
    _Style(write=ratio_text, decimals=2),
)
# Each is a style's place as one byte, so that they can be joined and repeated.
WORKING, VALUE, POSITION, RATIO = (bytes([place]) for place in range(len(_STYLES)))
_DIGITS = np.array([style.digits for style in _STYLES], dtype=np.int8)
_DECIMALS = np.array([style.decimals for style in _STYLES], dtype=np.int8)

_FORMAT_BITS = 5
_TRIMMED = 0b10000
# These five bits say that the rest of the code is a place in `FigureTable.texts`.
_WRITTEN = 0b11111
_MAX_WHOLE = 2 ** (31 - _FORMAT_BITS)
# Below this, significant digits give way to a fixed number of decimals; see `units.figure`.
_MIN_SIGNIFICANT = 1e-4
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_TRIMMED)])
# Scaling errs by less than 1e-8 of the last digit, so it can round only a near tie the wrong way.
_MAX_SURE_REMAINDER = 0.499999


class FigureTable(NamedTuple):
    """A code for each figure, and the texts of those that no code can hold."""

    codes: NDArray[np.int32]
    texts: list[str]

    def text(self, position: int) -> str:
        """A figure as its style writes it."""
        whole, bits = divmod(self.codes.item(position), 1 << _FORMAT_BITS)
        if bits == _WRITTEN:
            return self.texts[whole]
        is_trimmed, decimals = divmod(bits, _TRIMMED)
        text = f"{whole / 10**decimals:.{decimals}f}"
        return text.rstrip("0").rstrip(".") if is_trimmed and decimals else text


@np.errstate(invalid="ignore", over="ignore")
def figure_table(values: Array, styles: bytes) -> FigureTable:
    """Some figures, with a style for each. Those that are in any doubt are written one by one."""
    places = np.frombuffer(styles, dtype=np.uint8)
    digits = _DIGITS.take(places)
    is_significant = digits > 0
    sizes = np.abs(values)
    exponents = np.floor(np.log10(np.fmin(np.fmax(sizes, _MIN_SIGNIFICANT), _MAX_WHOLE)))
    decimals = np.maximum(digits - 1 - exponents.astype(np.int8), 0)
    decimals = np.where(is_significant, decimals, _DECIMALS.take(places))
    scaled = values * _POWERS_OF_TEN.take(decimals)
    wholes = np.rint(scaled)

    is_sure = (np.abs(scaled - wholes) < _MAX_SURE_REMAINDER) & (np.abs(wholes) < _MAX_WHOLE)
    is_sure &= ~(is_significant & (sizes > 0) & (sizes < _MIN_SIGNIFICANT))
    # A whole number has no negative zero.
    is_sure &= ~((wholes == 0) & np.signbit(values))
    # A ratio that would read 1.00 may get more decimals.
    is_sure &= ~((places == RATIO[0]) & (wholes == 100))

    codes = wholes.astype(np.int32) << _FORMAT_BITS
    codes |= decimals | is_significant * np.int8(_TRIMMED)
    numbers: dict[str, int] = {}
    doubtful = np.flatnonzero(~is_sure)
    pairs = zip(places[doubtful].tolist(), values[doubtful].tolist(), strict=True)
    texts = (_STYLES[place].write(value) for place, value in pairs)
    codes[doubtful] = [
        numbers.setdefault(text, len(numbers)) << _FORMAT_BITS | _WRITTEN for text in texts
    ]
    return FigureTable(codes=codes, texts=list(numbers))
