"""Bearing of the plate on concrete or grout (10.17.1), and the bending that it causes (D.10.1)."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.mode import Mode
from bimcheck.codes.plate_bending import SIDES, bending_mode
from bimcheck.codes.subject import Subject
from bimcheck.loads.forces import Forces
from bimcheck.measure.footprint import Footprint
from bimcheck.model import Array

F_P = Formula("f_p", "0.85 * f_c * k_confine", "plate.bearing")
F_P_GROUT = Formula("f_p", "0.85 * min(f_c * k_confine, f_grout)", "plate.bearing")
C_N = Formula("C_n", "f_p * A_1", "plate.bearing")

# 10.17.1: the cap on the root of A2 over A1.
_MAX_CONFINEMENT = 2.0
# In mm² and mm: an empty bearing patch counts as this large, so that its ratio is finite.
_LEAST_AREA = 1.0
_LEAST_SIZE = 1
# Each trial patch reaches this many times as far from the attachment as the one before it.
_REACH_STEP = 1.1
# A patch that grows by no more than this factor in a step has filled the plate.
_LEAST_GROWTH = 1.001
# The stress-block method loads the concrete to exactly its strength. Only more than this crushes.
_CRUSHING_RATIO = 1.0001


def bearing_stress(subject: Subject, size: float | None = None) -> Calculation:
    """f_p, the nominal bearing stress (10.17.1), on the weaker of the concrete and the grout.

    `size` is the longer side of the patch that bears; None for the whole plate.
    """
    settings = subject.settings
    confinement = settings.confinement
    if confinement is None:
        confinement = _measured_confinement(subject, size)
    calc = subject.calculation(f_c=subject.fc)
    calc.cite("k_confine", confinement, "plate.bearing", "the root of A2 over A1")
    if settings.grout_fc:
        calc.give(f_grout=settings.grout_fc)
        calc.run(F_P_GROUT)
    else:
        calc.run(F_P)
    return calc


def _measured_confinement(subject: Subject, size: float | None) -> float:
    """The root of A2 over A1 (10.17.1), for a patch whose longer side is `size`, or for the plate.

    A2 spreads at 2 to 1, as far as the edge nearest to the plate or the underside of the member.
    """
    plate = shapely.Polygon(subject.plate[0])
    x0, y0, x1, y1 = plate.bounds
    size = size or max(x1 - x0, y1 - y0)
    spread = min(subject.site.clearance(plate), 2 * min(subject.site.thicknesses))
    return float(min(_MAX_CONFINEMENT, 1 + 2 * spread / size))


def _bearing_mode(subject: Subject, calc: Calculation, compression: Array) -> Mode:
    """The mode for a calculation that has reached C_n (10.17.1)."""
    return Mode(
        check="plate.bearing",
        calc=calc,
        symbol=C_N.symbol,
        phi=subject.phi.bearing,
        demand=compression,
        material="plate",
    )


def under_rigid_plate(subject: Subject, forces: Forces) -> list[Mode]:
    """Bearing (10.17.1) where too little is known to check the plate, which is taken as rigid.

    That proves no pass, so only the load cases that crush the concrete even so are reported.
    """
    compression = forces.reactions.compression
    area = np.maximum(forces.reactions.area, _LEAST_AREA)
    # A quick way out, which spares measuring the confinement.
    weakest = min(subject.fc, subject.settings.grout_fc or math.inf)
    if (compression <= subject.phi.bearing * 0.85 * weakest * area).all():
        return []
    calc = bearing_stress(subject)
    calc.cite("A_1", area, "plate.bearing", "in compression under a rigid plate")
    is_crushed = compression > subject.phi.bearing * calc.run(C_N) * _CRUSHING_RATIO
    return [_bearing_mode(subject, calc, compression * is_crushed)]


def from_compression(
    subject: Subject, forces: Forces, footprint: Footprint, thickness: float
) -> Iterator[Mode]:
    """Bearing (10.17.1) and bending (D.10.1) under the compression between plate and concrete.

    With no anchor in tension, the whole attachment bears. Otherwise the plate rocks, and only the
    side of the attachment towards which the compression has moved does.
    """
    outline, *openings = subject.plate
    plate = subject.site.concrete_within(shapely.Polygon(outline, openings))
    if plate.is_empty:
        return
    compression = forces.reactions.compression
    centre = forces.reactions.centre
    rocks = (forces.tension > 0).any(axis=1)
    # Multiplying by a mask zeroes the compression in the other load cases.
    yield from _on_best_patch(subject, plate, footprint, None, compression * ~rocks, thickness)

    # In each case, the side is that towards which the centre of compression is furthest off.
    offset = (centre - footprint.centre) / (footprint.size(0), footprint.size(1))
    bearing_axis = np.abs(offset).argmax(axis=1)
    bearing_sign = np.where(offset < 0, -1, 1)
    x0, y0, x1, y1 = plate.bounds
    width_across = (y1 - y0, x1 - x0)
    for side in SIDES:
        axis, sign = side
        cases = rocks & (bearing_axis == axis) & (bearing_sign[:, axis] == sign)
        yield from _on_best_patch(subject, plate, footprint, side, compression * cases, thickness)
        # The plate must bring the compression to where the analysis has put it (D.3.1).
        moment = compression * np.maximum(footprint.beyond(centre, axis, sign), 0)
        note = "at the attachment's side, from the compression"
        yield bending_mode(subject, width_across[axis], moment, note)


def _on_best_patch(
    subject: Subject,
    plate: shapely.Geometry,
    footprint: Footprint,
    side: tuple[int, int] | None,
    compression: Array,
    thickness: float,
) -> list[Mode]:
    """Bearing and bending on the smallest patch that holds, or else on the one that comes nearest.

    The first patch reaches one plate thickness round the attachment. A wider one lowers the
    pressure but bends the plate more. `side` is one of `SIDES`, or None for the whole attachment.
    """
    if not compression.any():
        return []
    best_modes = []
    best_ratio = math.inf
    reach = thickness
    last_area = 0.0
    while best_ratio > 1:
        patch = footprint.patch(reach, side) & plate
        # A patch that has stopped growing has filled the plate.
        if last_area and patch.area <= last_area * _LEAST_GROWTH:
            break
        modes = _on_patch(subject, patch, reach, compression)
        ratio = max(mode.demand.max() / (mode.phi * mode.nominal) for mode in modes)
        if ratio < best_ratio:
            best_modes = modes
            best_ratio = ratio
        last_area = max(patch.area, _LEAST_AREA)
        reach *= _REACH_STEP
    return best_modes


def _on_patch(
    subject: Subject, patch: shapely.Geometry, reach: float, compression: Array
) -> list[Mode]:
    """Uniform bearing on a patch (10.17.1), and the plate as a cantilever of `reach` (D.10.1).

    `reach` is how far the patch runs beyond the attachment. `compression` is by load case.
    """
    area = max(patch.area, _LEAST_AREA)
    x0, y0, x1, y1 = patch.bounds if patch.area else (0, 0, _LEAST_SIZE, _LEAST_SIZE)
    calc = bearing_stress(subject, max(x1 - x0, y1 - y0))
    remark = f"out to {subject.units.show(reach)} round the attachment"
    calc.cite("A_1", area, "plate.bearing", remark)
    calc.run(C_N)
    # Any width gives the same ratio, as both the moment and the strength are in proportion to it.
    width = x1 - x0
    moment = compression / area * width * reach**2 / 2
    return [
        _bearing_mode(subject, calc, compression),
        bending_mode(subject, width, moment, "under the bearing pressure"),
    ]
