"""What the triangles of the concrete's meshes show: where to cut, chamfers and undersides.

Every view here is in the frame of a face, so a level is a height in mm: 0 at the face, and
negative in the concrete. A depth is the same distance, but positive.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.geometry.meshes import View
from bimcheck.geometry.tolerances import CHAMFER, JOINT
from bimcheck.measure.tolerances import SAME_LEVEL
from bimcheck.model import Array, Mask

# Limits on a triangle's flatness, which is the cosine of its slope to the face.
# Beyond the first two it is square or parallel to the face, but for rounding.
_UPRIGHT = 1e-4
_FLAT = 1 - 1e-8
# A face that falls away by no more than 1 in 10 is still the face.
_GENTLE = 0.995
# In mm². Smaller triangles are slivers of meshing, whose slope means nothing.
_MIN_SLOPING_AREA = 1e-3
_MIN_LEVEL_AREA = 1
# A thinner layer has no room for a cut that is clear of both its top and its foot.
_MIN_LAYER = 3 * SAME_LEVEL
# Levels are rounded to SAME_LEVEL, so two that should agree may differ by up to twice that.
_LEVEL_DECIMALS = 2
_SAME_ROUNDED_LEVEL = 2 * SAME_LEVEL
# Stands in for the squared sine of a flat triangle's slope, to avoid dividing by zero.
_MIN_DIVISOR = 1e-12


class Undersides(NamedTuple):
    """The surfaces at which the concrete behind a face may end."""

    # Of the level surfaces, in rising order.
    depths: list[float]
    any_sloping: bool


def _is_sloping(view: View) -> Mask:
    is_tilted = (view.flatness > _UPRIGHT) & (view.flatness < _FLAT)
    return np.asarray(is_tilted & (view.areas > _MIN_SLOPING_AREA))


class Layers:
    """The levels at which the section of some pieces can change."""

    def __init__(self, views: Sequence[View]) -> None:
        # The lowest and the highest levels of the triangles that slope, and of all not upright.
        self._sloping: set[tuple[float, float]] = set()
        self._not_upright: set[float] = set()
        self._level_surfaces = {0.0}
        corners = {0.0}
        for view in views:
            sloping = _is_sloping(view)
            low, high = view.low[sloping].tolist(), view.high[sloping].tolist()
            self._sloping.update(zip(low, high, strict=True))
            facing = view.flatness > _UPRIGHT
            self._not_upright.update(view.low[facing].tolist(), view.high[facing].tolist())
            is_level = (view.flatness > _GENTLE) & (view.areas > _MIN_LEVEL_AREA)
            self._level_surfaces.update(view.low[is_level].tolist())
            heights = view.corners[..., 2]
            corners.update(heights[heights < 0].round(_LEVEL_DECIMALS).tolist())
        # The face, and every level below it at which a mesh has a corner, from the top down.
        self._corner_levels = sorted(corners, reverse=True)

    def cut_levels(self, depth: float) -> tuple[float, ...]:
        """The levels at which to cut so as to see the least concrete down to a depth."""
        levels = []
        for top, bottom in itertools.pairwise(self._corner_levels):
            foot = max(bottom, -depth)
            if self._is_negligible(top, foot):
                continue
            if self._slopes_between(top - SAME_LEVEL, foot + SAME_LEVEL):
                # The section changes through this layer, so one cut is not enough.
                levels += [top - SAME_LEVEL, (top + foot) / 2, foot + SAME_LEVEL]
                if foot < -CHAMFER < top:
                    levels.append(-CHAMFER - SAME_LEVEL)
            else:
                levels.append((top + bottom) / 2)
        return tuple(levels) or (-depth / 2,)

    def _slopes_between(self, top: float, foot: float) -> bool:
        return any(low < top and high > foot for low, high in self._sloping)

    def _is_negligible(self, top: float, foot: float) -> bool:
        if top - foot < _MIN_LAYER:
            return True
        if top - foot > JOINT:
            return False
        # A thin layer beside a level surface is a joint or a rounding error.
        gaps = (abs(level - end) for level in self._level_surfaces for end in (top, foot))
        return min(gaps) < _SAME_ROUNDED_LEVEL

    def end_only_at(self, bottom: float, depth: float) -> bool:
        """Whether every surface below a depth is upright, or is level and at `bottom`."""
        return all(each > -depth or abs(each - bottom) < SAME_LEVEL for each in self._not_upright)


def chamfers(view: View) -> list[shapely.Polygon]:
    """In plan, the narrow bevels in the top inch, and the gentle falls of the face itself."""
    near_face = _is_sloping(view) & (view.high > -CHAMFER) & (view.low < 0)
    sine = np.sqrt(np.maximum(1 - view.flatness**2, _MIN_DIVISOR))
    width_in_plan = (view.high - view.low) * view.flatness / sine
    bevel = (view.low > -CHAMFER) & (view.high < JOINT) & (width_in_plan <= CHAMFER)
    gentle = (view.flatness > _GENTLE) & (view.high > -JOINT)
    return view.shadows(np.flatnonzero(near_face & (bevel | gentle)))


def undersides_above(views: Sequence[View], depth: float) -> Undersides:
    """The surfaces that are not upright and are less deep than a depth."""
    low = np.concatenate([view.low for view in views])
    high = np.concatenate([view.high for view in views])
    flatness = np.concatenate([view.flatness for view in views])
    within = (flatness > _UPRIGHT) & (high > SAME_LEVEL - depth)
    level = high - low < SAME_LEVEL
    return Undersides(
        depths=sorted(set(np.round(-high[within & level], _LEVEL_DECIMALS).tolist())),
        any_sloping=bool((within & ~level & (low < -CHAMFER)).any()),
    )


class Creases:
    """In plan, the sides of the undersides' triangles: only there can a thickness step or kink."""

    def __init__(self, views: Sequence[View]) -> None:
        corners = np.concatenate(
            [view.corners[(view.flatness > _UPRIGHT) & (view.low < -CHAMFER)] for view in views]
        )
        starts = corners[..., :2]
        ends = corners[:, (1, 2, 0), :2]
        self._segments = np.stack([starts, ends], axis=2).reshape(-1, 2, 2)
        self._tree = shapely.STRtree(shapely.linestrings(self._segments))

    def crossed_by(self, start: Array, end: Array) -> Array:
        """The fractions of a line at which it crosses a crease."""
        line = shapely.linestrings([start, end])
        crossed = self._segments[self._tree.query(line, predicate="crosses")]
        run = end - start
        creases = crossed[:, 1] - crossed[:, 0]
        to_creases = crossed[:, 0] - start
        offset = to_creases[:, 0] * creases[:, 1] - to_creases[:, 1] * creases[:, 0]
        closing = run[0] * creases[:, 1] - run[1] * creases[:, 0]
        return np.asarray(offset[closing != 0] / closing[closing != 0])
