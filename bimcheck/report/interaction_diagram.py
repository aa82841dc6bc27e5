"""The diagram of an embedment's load cases against its limit for tension with shear."""

from bimcheck.codes.verdict import Verdict
from bimcheck.model import Point
from bimcheck.report.svg import Canvas

# Pairs of shear ratio and tension ratio, by the two rules of D.7 and its commentary.
_TRILINEAR_LIMIT: list[Point] = [(0, 1), (0.2, 1), (1, 0.2), (1, 0)]
_CURVED_LIMIT: list[Point] = [(i / 20, (1 - (i / 20) ** (5 / 3)) ** 0.6) for i in range(21)]
_TICKS = (0.2, 1.0)

# The axes reach a little past the greatest ratio, but not so far that the limit gets too small.
_HEADROOM = 1.05
_MIN_AXIS_RATIO = 1.15
_MAX_AXIS_RATIO = 3.0
# The canvas is made for mm, so a ratio of 1 is drawn this long.
_UNIT_LENGTH = 1000
# In pixels.
_SIZE = 250
_MARGIN = 28
_RING_RADIUS = 6


def interaction_diagram(verdict: Verdict, is_curved: bool) -> str:
    """An SVG with a dot for each load case; those beyond the picture sit on its rim."""
    greatest = max(max(ratios) for ratios in verdict.ratios)
    axis_ratio = min(max(_MIN_AXIS_RATIO, _HEADROOM * greatest), _MAX_AXIS_RATIO)
    axis_length = _UNIT_LENGTH * axis_ratio

    def place(ratios: Point) -> Point:
        shear, tension = ratios
        return (_UNIT_LENGTH * min(shear, axis_ratio), _UNIT_LENGTH * min(tension, axis_ratio))

    canvas = Canvas((0, 0, axis_length, axis_length), width=_SIZE, height=_SIZE, margin=_MARGIN)
    limit = _CURVED_LIMIT if is_curved else _TRILINEAR_LIMIT
    canvas.path("safe", [[(0.0, 0.0), *map(place, limit)]], closed=True)
    canvas.path("axes", [[(0, axis_length), (0, 0), (axis_length, 0)]])
    for tick in _TICKS:
        canvas.text("size", place((tick, 0)), f"{tick:g}", up=-9)
        canvas.text("size", place((0, tick)), f"{tick:g}", right=-12)
    canvas.text("axis", (axis_length / 2, 0), "shear / strength", up=-21)
    canvas.text("axis", (0, axis_length), "tension / strength", right=30, up=12)
    canvas.dots("case", map(place, verdict.ratios))
    governing = verdict.ratios[verdict.governing_case]
    canvas.circle("worst", place(governing), _RING_RADIUS / canvas.scale)
    return canvas.svg("Tension and shear in each load case")
