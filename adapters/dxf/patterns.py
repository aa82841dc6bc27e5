"""Lays out the anchors of an embed that is not drawn, from its schedule or from a detail."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.model import Array
from bimcheck.model.schematic import ASSUMED_DIAMETER

from .drawn_embeds import DrawnEmbed
from .sites import has_size, sides_of
from .statements import StatedFacts, values_agree

# In diameters: an assumed pattern has this spacing, or stops this far short of a plate's rim.
_ASSUMED_SPACING = 6
_ASSUMED_MARGIN = 2
# In mm. Anchors this close to where others were are in the same places.
_SAME_PLACE = 2.0


class Pattern(NamedTuple):
    """Anchors and their plate about the origin, in mm."""

    points: Array
    plate: shapely.Polygon | None
    # Whether the sheet leaves the anchors' places open.
    is_assumed: bool

    @property
    def has_direction(self) -> bool:
        """Whether a quarter turn would put its anchors or its plate elsewhere."""
        turned = shapely.multipoints(self.points[:, ::-1] * (-1, 1))
        if shapely.multipoints(self.points).hausdorff_distance(turned) > _SAME_PLACE:
            return True
        return self.plate is not None and bool(np.ptp(sides_of(self.plate)) > _SAME_PLACE)


def find_pattern(facts: StatedFacts, detail: DrawnEmbed | None) -> Pattern | None:
    """The pattern that a schedule's facts and a detail give. None if neither counts the anchors."""
    count = facts.get("count") or (len(detail.anchors) if detail else 0)
    if not count:
        return None
    plate = None
    if sides := facts.get("plate"):
        half_x, half_y = max(sides) / 2, min(sides) / 2
        plate = shapely.box(-half_x, -half_y, half_x, half_y)
    is_stated = count == 1 or (count in (2, 4) and "spacing" in facts)
    if detail and not is_stated:
        return _as_detailed(facts, detail, plate)
    return Pattern(points=_grid(count, facts), plate=plate, is_assumed=not is_stated)


def _as_detailed(facts: StatedFacts, detail: DrawnEmbed, plate: shapely.Polygon | None) -> Pattern:
    """A detail's pattern. It counts only if its plate or its anchors are drawn to size."""
    if detail.plate and "plate" in facts:
        is_to_size = has_size(detail.plate.polygon, facts["plate"])
    else:
        circles = detail.anchors[0].diameters
        is_to_size = any(values_agree(float(each), facts.get("diameter")) for each in circles)
    if not is_to_size:
        return Pattern(points=_grid(len(detail.anchors), facts), plate=plate, is_assumed=True)
    if detail.plate:
        plate = shapely.transform(detail.plate.polygon, lambda points: points - detail.centre)
    points = np.array([anchor.at for anchor in detail.anchors]) - detail.centre
    return Pattern(points=points, plate=plate, is_assumed=False)


def _grid(count: int, facts: StatedFacts) -> Array:
    """The squarest full grid of so many anchors, with its longer side along x."""
    rows = max(each for each in range(1, math.isqrt(count) + 1) if count % each == 0)
    shape = np.array([count // rows, rows])
    diameter = facts.get("diameter") or ASSUMED_DIAMETER
    if spacing := facts.get("spacing"):
        steps = np.array([max(spacing), min(spacing)])
    elif sides := facts.get("plate"):
        spans = np.array([max(sides), min(sides)]) - 2 * _ASSUMED_MARGIN * diameter
        steps = np.maximum(spans / np.maximum(shape - 1, 1), diameter)
    else:
        steps = np.full(2, _ASSUMED_SPACING * diameter)
    places = np.array(list(np.ndindex(*shape)), dtype=float)
    return np.asarray((places - (shape - 1) / 2) * steps)
