"""Bending of the plate's overhangs under the pressure that the analysis assumes (D.3.1, D.10.1).

The anchors' forces hold only if the plate can bring the compression to where the analysis has put
it. Each overhang is a cantilever that carries the pressure beyond its root, and no other.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from bimcheck.codes.mode import Mode
from bimcheck.codes.plate_bending import SIDES, bending_mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import TINY
from bimcheck.loads.elastic import Reactions, Sides, contact_integrals
from bimcheck.measure.footprint import Footprint
from bimcheck.model import Array, Ring

# In mm²: a smaller piece of the plate is a sliver left by clipping.
_SLIVER_AREA = 1
# A share is rounded to this many decimals, so that noise puts no load on an overhang.
_SHARE_DECIMALS = 6
_NOTE = "at the attachment's side, from the compression"


def rings_of(shape: shapely.Geometry) -> list[Ring]:
    """The outlines of a shape, anticlockwise, and its openings, clockwise."""
    parts = [part for part in shapely.get_parts(shape) if part.area > _SLIVER_AREA]
    if not parts:
        return []
    # Shapely repeats a ring's first corner at its end; a `Ring` does not.
    return [tuple(ring.coords)[:-1] for ring in shapely.get_rings(shapely.orient_polygons(parts))]


def round_resultant(
    subject: Subject,
    reactions: Reactions,
    plate: shapely.Geometry,
    footprint: Footprint,
    pressure: float,
) -> Iterator[Mode]:
    """Each overhang (D.10.1), where the analysis places only the resultant of the compression.

    The concrete bears at `pressure`, its design strength, on a strip that is centred there.
    """
    low, high = np.reshape(plate.bounds, (2, 2))
    for axis, sign in SIDES:
        width = float((high - low)[1 - axis])
        length = np.maximum(reactions.compression / (pressure * width), TINY)
        far_end = footprint.beyond(reactions.centre, axis, sign) + length / 2
        overhanging = np.clip(far_end, 0, length)
        moment = reactions.compression * overhanging / length * (far_end - overhanging / 2)
        yield bending_mode(subject, width, moment, _NOTE)


def under_pressure(
    subject: Subject, reactions: Reactions, plate: shapely.Geometry, footprint: Footprint
) -> Iterator[Mode]:
    """Each overhang (D.10.1) under the analysis's own pressure, as in AISC Design Guide 1."""
    contact = reactions.contact
    pressure = reactions.pressure
    assert contact is not None
    assert pressure is not None
    on_plate = contact_integrals(Sides.of(rings_of(plate)), contact)
    force = (on_plate[:, 0] * pressure).sum(axis=1)
    scale = np.divide(reactions.compression, force, out=np.zeros_like(force), where=force > 0)
    # By case, the pressure as a plane a + bx + cy, wherever the plate bears.
    pressure = pressure * scale[:, None]
    if subject.settings.distribution != "stress-block":
        pressure *= _rigid_share(subject, reactions, pressure, footprint)[:, None]
    if not pressure.any():
        return

    for axis, sign in SIDES:
        root = footprint.bending_line(axis, sign)
        bounds = list(plate.bounds)
        length = sign * (bounds[axis + 2 * (sign > 0)] - root)
        bounds[axis + 2 * (sign < 0)] = root
        rings = rings_of(plate & shapely.box(*bounds))
        if length <= 0 or not rings:
            continue
        integrals = contact_integrals(Sides.of(rings), contact)
        arm = sign * (integrals[:, 1 + axis] - root * integrals[:, 0])
        moment = np.maximum((arm * pressure).sum(axis=1), 0)
        across = 1 - axis
        plate_width = bounds[across + 2] - bounds[across]
        width = np.minimum(_effective_width(integrals, across, length), plate_width)
        yield bending_mode(subject, width, moment, _NOTE)


def _effective_width(integrals: Array, across: int, length: float) -> Array:
    """By case, the width of an overhang of some length that resists the pressure on it.

    It is the width that bears. If that is less than the length, it is the width that gives the
    thickness of AISC Design Guide 1 for a short block.
    """
    area = np.maximum(integrals[:, 0, 0], TINY)
    mean = integrals[:, 0, 1 + across] / area
    variance = integrals[:, 1 + across, 1 + across] / area - mean**2
    # The width of the rectangle that is as widely spread as the area that bears.
    loaded = np.sqrt(12 * np.maximum(variance, 0))
    return np.asarray(np.maximum(loaded, length**2 / (2 * length - np.minimum(loaded, length))))


def _rigid_share(
    subject: Subject, reactions: Reactions, pressure: Array, footprint: Footprint
) -> Array:
    """By case, the share of the elastic pressure that the overhangs must carry, from 0 to 1.

    A plate that is pressed down evenly may shed it all to the patch round the attachment. It may
    shed none once an anchor lifts, or once the resultant reaches the attachment's side.
    """
    at_anchors = pressure[:, :1] + pressure[:, 1:] @ subject.points.T
    mean = np.maximum(reactions.compression / np.maximum(reactions.area, TINY), TINY)
    towards_lifting = 1 - at_anchors.min(axis=1) / mean
    towards_side = np.abs(footprint.offsets(reactions.centre)).max(axis=1)
    share = np.clip(np.maximum(towards_lifting, towards_side), 0, 1)
    return np.asarray(share.round(_SHARE_DECIMALS))
