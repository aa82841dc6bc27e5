"""Bearing of the plate on concrete or grout (10.17.1), and the bending that it causes (D.10.1)."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck.codes import plate_overhang
from bimcheck.codes.calculation import Calculation, Formula, Quantity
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
# A part of the compression that is less than this share of it is rounding.
_NEGLIGIBLE_SHARE = 1e-6
# The stress-block method loads the concrete to exactly its strength. Only more than this crushes.
_CRUSHING_RATIO = 1.0001

# By side of the attachment, or None for all round it: its share of each case's compression.
_Shares = dict[tuple[int, int] | None, Array]


class _Patch(NamedTuple):
    """By load case, the part of the plate that bears round the attachment."""

    # How far it runs beyond the attachment.
    reach: Array
    # The compression divided by the greatest pressure.
    area: Array
    # Its longer side.
    size: Array


def bearing_stress(subject: Subject, size: Array | None = None) -> Calculation:
    """f_p, the nominal bearing stress (10.17.1), on the weaker of the concrete and the grout.

    `size` is the longer side of the patch that bears, by load case; None for the whole plate.
    """
    settings = subject.settings
    confinement: Quantity = settings.confinement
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


def _measured_confinement(subject: Subject, size: Array | None) -> Quantity:
    """The root of A2 over A1 (10.17.1), for a patch whose longer side is `size`, or for the plate.

    A2 spreads at 2 to 1, as far as the edge nearest to the plate or the underside of the member.
    """
    plate = shapely.Polygon(subject.plate[0])
    x0, y0, x1, y1 = plate.bounds
    spread = min(subject.site.clearance(plate), 2 * min(subject.site.thicknesses))
    longer_side = max(x1 - x0, y1 - y0) if size is None else size
    return np.minimum(_MAX_CONFINEMENT, 1 + 2 * spread / longer_side)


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
    """Bearing (10.17.1) on all the area that the analysis has in compression.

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
    """Bearing (10.17.1) and bending (D.10.1) under the compression between plate and concrete."""
    reactions = forces.reactions
    if not reactions.compression.any():
        return
    outline, *openings = subject.plate
    plate = subject.site.concrete_within(shapely.Polygon(outline, openings))
    if not plate_overhang.rings_of(plate):
        return
    yield from _on_best_patch(subject, forces, plate, footprint, thickness)
    if reactions.contact is None:
        pressure = subject.phi.bearing * bearing_stress(subject)["f_p"]
        yield from plate_overhang.round_resultant(subject, reactions, plate, footprint, pressure)
    else:
        yield from under_rigid_plate(subject, forces)
        yield from plate_overhang.under_pressure(subject, reactions, plate, footprint)


def _shares_by_side(forces: Forces, footprint: Footprint) -> _Shares:
    """Divides the compression among the attachment's sides, so that it keeps its resultant.

    What no side takes bears all round. A resultant at or beyond a side leaves nothing for that.
    """
    offsets = footprint.offsets(forces.reactions.centre)
    offsets = offsets * (forces.reactions.compression > 0)[:, None]
    offsets = offsets / np.maximum(np.abs(offsets).sum(axis=1, keepdims=True), 1)
    shares: _Shares = {None: 1 - np.abs(offsets).sum(axis=1)}
    for axis, sign in SIDES:
        shares[axis, sign] = np.maximum(sign * offsets[:, axis], 0)
    return {side: share for side, share in shares.items() if share.max() > _NEGLIGIBLE_SHARE}


def _on_best_patch(
    subject: Subject,
    forces: Forces,
    plate: shapely.Geometry,
    footprint: Footprint,
    thickness: float,
) -> list[Mode]:
    """Bearing and bending on the smallest patch that holds, or else on the one that comes nearest.

    The first patch reaches one plate thickness round the attachment. A wider one lowers the
    pressure but bends the plate more. Each load case has its own.
    """
    compression = forces.reactions.compression
    shares = _shares_by_side(forces, footprint)
    # By load case: the reach, area and size of the best patch so far, and its greater ratio.
    best = np.ones((3, len(compression)))
    best_ratio = np.full(len(compression), math.inf)
    for reach in _reaches(thickness):
        patch = _patch(plate, footprint, shares, reach)
        bearing, bending = (
            mode.demand / (mode.phi * mode.nominal)
            for mode in _on_patch(subject, patch, compression)
        )
        ratio = np.maximum(bearing, bending)
        is_better = (best_ratio > 1) & (ratio < best_ratio)
        best = np.where(is_better, patch, best)
        best_ratio = np.where(is_better, ratio, best_ratio)
        # Once bending governs, a wider patch is only worse.
        if ((best_ratio <= 1) | (bending >= bearing)).all():
            break
    return _on_patch(subject, _Patch(*best), compression)


def _reaches(thickness: float) -> Iterator[float]:
    """The plate's thickness, and then ever greater reaches that are the same for any plate."""
    yield thickness
    for power in itertools.count(math.floor(math.log(thickness, _REACH_STEP)) + 1):
        yield _REACH_STEP**power


def _patch(plate: shapely.Geometry, footprint: Footprint, shares: _Shares, reach: float) -> _Patch:
    """The patch within a reach of the attachment. Its parts overlap, so their pressures add."""
    unit_pressures = []
    sizes = []
    for side, share in shares.items():
        part = footprint.patch(reach, side) & plate
        x0, y0, x1, y1 = part.bounds if part.area else (0, 0, _LEAST_SIZE, _LEAST_SIZE)
        unit_pressures.append(share / max(part.area, _LEAST_AREA))
        sizes.append(share * max(x1 - x0, y1 - y0))
    # A case that has no compression may have no share in any part.
    area = 1 / np.maximum(np.sum(unit_pressures, axis=0), 1 / plate.area)
    size = np.maximum(np.sum(sizes, axis=0), _LEAST_SIZE)
    return _Patch(reach=np.full_like(area, reach), area=area, size=size)


def _on_patch(subject: Subject, patch: _Patch, compression: Array) -> list[Mode]:
    """Bearing on a patch (10.17.1), and the plate as a cantilever of its reach (D.10.1)."""
    calc = bearing_stress(subject, patch.size)
    calc.cite("l_reach", patch.reach, "plate.bearing", "round the attachment")
    calc.cite("A_1", patch.area, "plate.bearing", "within that reach, at the greatest pressure")
    calc.run(C_N)
    # Any width gives the same ratio, as both the moment and the strength are in proportion to it.
    moment = compression / patch.area * patch.size * patch.reach**2 / 2
    return [
        _bearing_mode(subject, calc, compression),
        bending_mode(subject, patch.size, moment, "under the bearing pressure"),
    ]
