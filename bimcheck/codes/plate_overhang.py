"""Bending of the plate's overhangs under the pressure that the analysis assumes (D.3.1, D.10.1).

The anchors' forces hold only if the plate can bring the compression to where the analysis has put
it. Each overhang is a cantilever that carries the pressure beyond its root, and no other.
"""

import numpy as np

from bimcheck.codes.mode_table import Modes
from bimcheck.codes.plate_bending import M_N, bending_modes, plastic_moment
from bimcheck.codes.plate_table import (
    AXES,
    SIGNS,
    PlateTable,
    areas_in_compression,
    pressure_planes,
)
from bimcheck.codes.tolerances import TINY
from bimcheck.loads.elastic import integrals_by_case
from bimcheck.measure.footprint import SIDES
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import side_by_side, take

# A share is rounded to this many decimals, so that noise puts no load on an overhang.
_SHARE_DECIMALS = 6


def _note(side: int, plate: int) -> str:
    return "at the attachment's side, from the compression"


def _plate_widths(plates: PlateTable) -> Array:
    """By side, any load case and plate: the width that has concrete under it."""
    return side_by_side([area.size for area in plates.bearing_areas])[1 - AXES, None]


def round_resultant(plates: PlateTable, pressure: Array) -> Modes:
    """Each overhang (D.10.1), where the analysis places only the resultant of the compression.

    The concrete bears at `pressure`, its design strength, on a strip that is centred there.
    """
    width = _plate_widths(plates)
    length = np.maximum(plates.compression / (pressure * width), TINY)
    far_end = SIGNS * plates.eccentricity[AXES] - plates.half_size[AXES] + length / 2
    overhanging = np.clip(far_end, 0, length)
    moment = plates.compression * overhanging / length * (far_end - overhanging / 2)
    return bending_modes(plates, width, moment, _note)


def under_pressure(plates: PlateTable) -> Modes:
    """Each overhang (D.10.1) under the analysis's own pressure, as in AISC Design Guide 1."""
    side_counts = np.array([area.overhangs.sides.shape[-1] for area in plates.bearing_areas])
    modes = []
    for count in sorted(set(side_counts.tolist())):
        modes += _under_pressure(plates.where(side_counts == count))
    return modes


def _under_pressure(plates: PlateTable) -> Modes:
    """`under_pressure` for plates whose overhangs have equally many sides."""
    overhangs = [area.overhangs for area in plates.bearing_areas]
    sides, roots, lengths = map(side_by_side, zip(*overhangs, strict=True))
    # From here on there is a row for each load case in which a plate's overhangs can matter.
    cases, rows = np.nonzero(_may_exceed_floor(plates, lengths))
    if not len(rows):
        return []
    contact, pressure = pressure_planes(plates.batch)[:, :, cases, plates.owner[rows]]
    starts, ends = take(sides[-1], rows)
    force = (integrals_by_case(starts, ends, contact)[0] * pressure).sum(axis=0)
    # The pressure as a plane a + bx + cy, wherever the plate bears.
    pressure = pressure * np.where(force > 0, plates.compression[cases, rows] / force, 0)
    is_block = np.array([each.settings.distribution == "stress-block" for each in plates.subjects])
    pressure *= np.where(is_block[rows], 1.0, _rigid_share(plates, cases, rows, pressure))

    # And from here, one for each overhang that bears in such a case.
    at_corners = np.einsum("pisc,ic->psc", take(sides[:-1, 0], rows), contact)
    side, loaded = np.nonzero((at_corners < 0).any(axis=1) & pressure.any(axis=0))
    case = cases[loaded]
    row = rows[loaded]
    by_overhang = np.concatenate(sides[:-1], axis=-1)
    starts, ends = take(by_overhang, side * len(plates.owner) + row)
    integrals = integrals_by_case(starts, ends, take(contact, loaded))
    moments = np.where(AXES[side] == 0, integrals[1], integrals[2])
    arm = SIGNS.ravel()[side] * (moments - roots[side, row] * integrals[0])
    moment = np.zeros((len(SIDES), *plates.compression.shape))
    moment[side, case, row] = np.maximum((arm * take(pressure, loaded)).sum(axis=0), 0)
    width = np.full(moment.shape, np.inf)
    width[side, case, row] = _effective_width(integrals, 1 - AXES[side], lengths[side, row])
    return bending_modes(plates, np.minimum(width, _plate_widths(plates)), moment, _note)


def _may_exceed_floor(plates: PlateTable, lengths: Array) -> Mask:
    """By load case and plate, whether an overhang's ratio may be over the plate's floor.

    At worst all the compression is at its tip, and its effective width is half its length.
    `lengths` is by side and plate.
    """
    if plates.floors is None:
        return np.asarray(plates.compression != 0)
    lengths = np.maximum(lengths, TINY)
    least_width = np.minimum(lengths / 2, _plate_widths(plates)[:, 0])
    m_n = plastic_moment(plates, np.arange(len(plates.owner)), least_width)[M_N.symbol]
    per_newton = (lengths / (plates.subjects[0].phi.plate_bending * m_n)).max(axis=0)
    return np.asarray(plates.compression * per_newton > plates.floors[plates.owner])


def _effective_width(integrals: Array, across: Indices, length: Array) -> Array:
    """By case, the width of an overhang of some length that resists the pressure on it.

    It is the width that bears. If that is less than the length, it is the width that gives the
    thickness of AISC Design Guide 1 for a short block.
    """
    area = np.maximum(integrals[0, 0], TINY)
    each = np.arange(len(across))
    mean = integrals[0, 1 + across, each] / area
    variance = integrals[1 + across, 1 + across, each] / area - mean**2
    # The width of the rectangle that is as widely spread as the area that bears.
    loaded = np.sqrt(12 * np.maximum(variance, 0))
    return np.asarray(np.maximum(loaded, length**2 / (2 * length - np.minimum(loaded, length))))


def _rigid_share(plates: PlateTable, cases: Indices, rows: Indices, pressure: Array) -> Array:
    """By case, the share of the elastic pressure that the overhangs must carry, from 0 to 1.

    A plate that is pressed down evenly may shed it all to the patch round the attachment. It may
    shed none once an anchor lifts, or once the resultant reaches the attachment's side.
    """
    owner = plates.owner[rows]
    x, y = take(plates.batch.points, owner)
    at_anchors = pressure[0] + (pressure[1] * x + pressure[2] * y)
    area = np.maximum(areas_in_compression(plates.batch)[cases, owner], TINY)
    mean = np.maximum(plates.compression[cases, rows] / area, TINY)
    towards_lifting = 1 - at_anchors.min(axis=0) / mean
    towards_side = np.abs(plates.eccentricity / plates.half_size).max(axis=0)[cases, rows]
    share = np.clip(np.maximum(towards_lifting, towards_side), 0, 1)
    return np.asarray(share.round(_SHARE_DECIMALS))
