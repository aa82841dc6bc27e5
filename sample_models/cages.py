"""The cages of the sample plant's pedestals. Sizes are in inches, from the middle of the top.

A pedestal is 24 high, on a mat 36 thick. It is 48 square, or an octagon 59 across its flats.
"""

import math
from collections.abc import Sequence

import numpy as np

from bimcheck.model import Array
from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.rebars import Bar, add_bars

_COVER = 1.5
# No. 6 verticals and No. 4 ties, and the radii of their centre lines in standard bends.
_VERTICAL = 0.75
_TIE = 0.5
_VERTICAL_BEND = 3.5 * _VERTICAL
_TIE_BEND = 2.5 * _TIE
# From the corner of a 90 degree hook to its end, with a tail of 12 diameters.
_HOOK = _VERTICAL_BEND + 12 * _VERTICAL
# The straight end of a tie's hook.
_TIE_TAIL = 6 * _TIE
# The verticals stand on the bottom bars of the mat.
_FOOT_LEVEL = -55.0
# Two ties lie in the top 5 in, and the rest follow at 4 in.
_TIE_LEVELS = (-2.5, -4.5, -8.5, -12.5, -16.5, -20.5)


def add_cage(b: Builder, mark: str, top: Array, is_octagonal: bool) -> None:
    """Adds the hooked verticals and the ties of a pedestal whose top is placed by a matrix."""
    sides, to_face = (8, 32 * math.cos(math.pi / 8)) if is_octagonal else (4, 24.0)
    to_tie = to_face - _COVER - _TIE / 2
    to_vertical = to_tie - (_TIE + _VERTICAL) / 2
    # The hooks point inwards. Those of neighbouring faces cross, so they lie a diameter apart.
    along_face = (-5.0, 5.0) if is_octagonal else (-19.5, -10.0, 0.0, 10.0, 19.5)
    for layer in (0, 1):
        level = -_COVER - _VERTICAL / 2 - layer * _VERTICAL
        corners = [(_HOOK, 0, _FOOT_LEVEL), (0, 0, _FOOT_LEVEL), (0, 0, level), (-_HOOK, 0, level)]
        places = [
            frame(turn=side * 360 / sides) @ frame((to_vertical * INCH, offset * INCH, 0))
            for side in range(layer, sides, 2)
            for offset in along_face
        ]
        vertical = _bar(corners, _VERTICAL, _VERTICAL_BEND)
        add_bars(b, vertical, "tekla", places, top, f"{mark} verticals", storey="Grade")
    tie = _bar(_tie_corners(sides, to_tie), _TIE, _TIE_BEND)
    levels = [frame((0, 0, level * INCH)) for level in _TIE_LEVELS]
    add_bars(b, tie, "tekla", levels, top, f"{mark} ties", storey="Grade")


def _bar(corners: Sequence[Sequence[float]], diameter: float, bend_radius: float) -> Bar:
    in_mm = [[value * INCH for value in corner] for corner in corners]
    return Bar(in_mm, diameter * INCH, bend_radius * INCH)


def _tie_corners(sides: int, to_side: float) -> list[list[float]]:
    """A closed tie whose two ends turn inwards by 135 degrees at its first corner."""
    ring = np.array(polygon(to_side / math.cos(math.pi / sides), sides, start=180 / sides))
    # Each hook is two corners, so that it follows the bend that the ring would have there.
    last = _hook(ring[-1], ring[0], 1, sides)
    first = _hook(ring[1], ring[0], -1, sides)
    return [[*corner, 0.0] for corner in (*first[::-1], *ring[1:], *last)]


def _hook(before: Array, corner: Array, hand: int, sides: int) -> list[Array]:
    """The corners and the end of a hook, for a side that turns left (1) or right (-1) into it."""
    heading = math.atan2(*(corner - before)[::-1])
    first_turn = math.tau / sides
    second_turn = math.radians(135) - first_turn
    setbacks = [_TIE_BEND * math.tan(turn / 2) for turn in (first_turn, second_turn)]
    points = [corner]
    for turn, run in ((first_turn, sum(setbacks)), (second_turn, setbacks[1] + _TIE_TAIL)):
        heading += hand * turn
        points.append(points[-1] + run * np.array([math.cos(heading), math.sin(heading)]))
    return points
