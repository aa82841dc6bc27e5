"""The grid lines on the report's plans: cut to each view, with a bubble at one end."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.model import Array, GridLine, Point, Vector
from bimcheck.model.grids import MIN_CROSSING_SINE
from bimcheck.results.marker import ViewLine

# These are in pixels. The blank that bubbles need round a plan:
BUBBLE_MARGIN = 24
_BUBBLE_RADIUS = 9
# Lines end this far inside the plan, so that a bubble on the end shows whole.
_INSET = _BUBBLE_RADIUS + 2
_HALF_LETTER_WIDTH = 3.3
_PADDING = 4
# How far a drawn arc may stray, which leaves room for zooming in.
_SAG = 0.05
# In mm: how far a grid line runs above and below an embedment on a wall, before it is cut.
_WALL_REACH = 1e6
# In mm: a grid line that stops this far short of a wall is still shown on it.
_WALL_GAP = 1000.0


class DrawnLine(NamedTuple):
    """A grid line on a plan, in whole mm from its corner. It starts at its bubble."""

    name: str
    points: list[tuple[int, int]]
    # Half the bubble's width in pixels; 0 if there is no room for a bubble.
    half_width: int


def lines_in_plan(lines: Iterable[GridLine]) -> list[ViewLine]:
    """Grid lines as they are seen from above."""
    return [(line.name, [(x, -y) for x, y in line.points]) for line in lines]


def lines_on_wall(lines: Iterable[GridLine], origin: Vector, right: Vector) -> list[ViewLine]:
    """A vertical line wherever a grid line passes through the face of a wall."""
    along = complex(right[0], right[1])
    face = (complex(origin[0], origin[1]) / along).imag
    top = -origin[2] - _WALL_REACH
    bottom = -origin[2] + _WALL_REACH
    found: list[ViewLine] = []
    for line in lines:
        points = [complex(*point) / along - 1j * face for point in line.points]
        for start, end in pairwise(points):
            gap = _WALL_GAP if len(points) == 2 else 0.0
            step = end - start
            low, high = sorted((start.imag, end.imag))
            if abs(step.imag) > MIN_CROSSING_SINE * abs(step) and low - gap <= 0 < high + gap:
                x = start.real - start.imag * step.real / step.imag
                found.append((line.name, [(x, top), (x, bottom)]))
    return found


def drawn_lines(
    lines: Sequence[ViewLine], corner: Point, size: Point, pixel: float
) -> list[DrawnLine]:
    """The parts of some lines that lie in a plan with this top left corner and size."""
    inset = _INSET * pixel
    drawn: list[DrawnLine] = []
    for name, points in lines:
        whole = shapely.LineString(np.subtract(points, corner))
        inside = shapely.clip_by_rect(whole, inset, inset, size[0] - inset, size[1] - inset)
        for part in shapely.get_parts(inside.simplify(_SAG * pixel)):
            if part.length > inset:
                line = _with_bubble(name, shapely.get_coordinates(part), drawn, pixel)
                drawn.append(_moved_in(line, size[0], pixel))
    return drawn


def _with_bubble(name: str, points: Array, earlier: Sequence[DrawnLine], pixel: float) -> DrawnLine:
    """The line with a bubble at its top or left end, or at the other if that place is taken."""
    whole = [(round(x), round(y)) for x, y in points.tolist()]
    across, down = (points[-1] - points[0]).tolist()
    if max(across, down, key=abs) < 0:
        whole.reverse()
    half_width = max(_BUBBLE_RADIUS, math.ceil(_HALF_LETTER_WIDTH * len(name) + _PADDING))
    for choice in (whole, whole[::-1]):
        line = DrawnLine(name, choice, half_width)
        if not any(_bubbles_meet(line, other, pixel) for other in earlier):
            return line
    return DrawnLine(name, whole, half_width=0)


def _bubbles_meet(line: DrawnLine, other: DrawnLine, pixel: float) -> bool:
    (x, y), (other_x, other_y) = line.points[0], other.points[0]
    return (
        other.half_width > 0
        and abs(x - other_x) < (line.half_width + other.half_width) * pixel
        and abs(y - other_y) < 2 * _BUBBLE_RADIUS * pixel
    )


def _moved_in(line: DrawnLine, width: float, pixel: float) -> DrawnLine:
    """The line, shortened if a long name would else stick out of the plan's side."""
    (x, y), (next_x, next_y) = line.points[:2]
    reach = line.half_width * pixel
    shift = min(max(x, reach), width - reach) - x
    if not (shift and next_x != x and 0 < (share := shift / (next_x - x)) < 1):
        return line
    start = (round(x + shift), round(y + share * (next_y - y)))
    return line._replace(points=[start, *line.points[1:]])
