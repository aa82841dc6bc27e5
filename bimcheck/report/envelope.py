"""The envelopes of allowable loads, as shares of each, for a sheet to draw."""

from functools import lru_cache

from bimcheck.model import Point
from bimcheck.report.forms import form

# In pixels: the picture's origin, and the length of an allowable load.
_LEFT, _BOTTOM, _UNIT = 8, 112, 92
_CURVE_STEPS = 16


def _with_shear(rule: str, greatest_sum: float) -> list[Point]:
    """The corners of the envelope of shear and tension."""
    if rule == "linear":
        return [(0, greatest_sum), (greatest_sum, 0)]
    if rule == "trilinear":
        return [(0, 1), (0.2, 1), (1, 0.2), (1, 0)]
    shares = [step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1)]
    return [(share, (1 - share ** (5 / 3)) ** 0.6) for share in shares]


def _path(corners: list[Point]) -> str:
    pixels = (f"{_LEFT + _UNIT * x:.0f},{_BOTTOM - _UNIT * y:.0f}" for x, y in [(0, 0), *corners])
    return f"M{' '.join(pixels)}Z"


@lru_cache
def allowable_form(rule: str, greatest_sum: float) -> str:
    """The table of allowable loads, with their two envelopes."""
    return form(
        "allowable_loads",
        ("tension", "shear", "moment_x", "moment_y", "together"),
        with_shear=_path(_with_shear(rule, greatest_sum)),
        with_moment=_path([(0, greatest_sum), (greatest_sum, 0)]),
        place={"left": _LEFT, "bottom": _BOTTOM, "unit": _UNIT},
    )
