"""The plate: bending on both sides (D.10.1), bearing on the concrete, and stud welding.

The sections and effective widths are those of ACI 349.2R, examples B1(b), B2 and B3.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.check import Check
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.loads.forces import Forces
from bimcheck.measure.footprint import Footprint
from bimcheck.model import Array
from bimcheck.model.vectors import signed_area

M_N = Formula("M_n", "f_y * b_eff * t_plate ** 2 / 4", "plate.bending")
T_REQUIRED = Formula(
    "t_required", "t_plate * sqrt(M_ua / (phi * M_n))", "plate.bending", "at this effective width"
)
F_BEARING = Formula("f_p", "0.85 * f_c * k_confine", "plate.bearing")
F_BEARING_GROUT = Formula("f_p", "0.85 * min(f_c * k_confine, f_grout)", "plate.bearing")
C_N = Formula("C_n", "f_p * A_1", "plate.bearing")
T_WELDING = Formula("t_required", "d_a / 2.7", "plate.welding")

# The weakest common structural steel, S235.
LEAST_YIELD = 235.0


def plate_yield(subject: Subject) -> float:
    if subject.settings.plate_fy:
        return subject.settings.plate_fy
    message = (
        "The plate's steel is not known; the weakest usual grade, "
        f"{subject.units.show(LEAST_YIELD, 'stress')}, was used."
    )
    subject.note("plate-steel", message, cure='plate_fy = "36 ksi"')
    return LEAST_YIELD


def bearing_sheet(subject: Subject, size: float | None = None) -> Calculation:
    """The nominal bearing stress under a patch of the plate of a given size, or under all of it."""
    settings, calc = subject.settings, subject.calculation(f_c=subject.fc)
    confinement = settings.confinement
    if confinement is None:
        plate = shapely.Polygon(subject.plate[0])
        x0, y0, x1, y1 = plate.bounds
        clear = min(subject.site.clearance(plate), 2 * min(subject.site.thicknesses))
        confinement = min(2.0, 1 + 2 * clear / (size or max(x1 - x0, y1 - y0)))
    calc.cite("k_confine", confinement, "plate.bearing", "the root of A2 over A1")
    if settings.grout_fc:
        calc.give(f_grout=settings.grout_fc)
    calc.run(F_BEARING_GROUT if settings.grout_fc else F_BEARING)
    return calc


def _bending(subject: Subject, width: float, moment: Array, note: str) -> Mode:
    phi = subject.phi.plate_bending
    calc = subject.calculation(
        f_y=plate_yield(subject),
        b_eff=width,
        t_plate=subject.settings.plate_thickness,
        M_ua=moment,
        phi=phi,
    )
    calc.run(M_N, T_REQUIRED)
    return Mode("plate.bending", calc, "M_n", phi, moment, "plate", note=note)


def _tension_side(
    subject: Subject, forces: Forces, footprint: Footprint, thickness: float
) -> Iterator[Mode]:
    tension = np.abs(forces.tension) if subject.stands_off else np.maximum(forces.tension, 0)
    # With no compression the plate bends all round, so no section has its whole width to itself.
    all_round = (forces.tension > 0).all(axis=1) | (forces.tension < 0).all(axis=1)
    # Otherwise it still does so under the part of the anchors' forces that is net axial load.
    net = np.abs(forces.axial) if subject.stands_off else forces.axial
    axial_part = np.where(all_round, 1.0, np.clip(net / tension.sum(axis=1).clip(min=1e-9), 0, 1))
    plate = np.array(subject.plate[0])
    for axis in (0, 1):
        whole, across = float(np.ptp(plate[:, 1 - axis])), footprint.size(1 - axis)
        for sign in (1, -1):
            arms = np.maximum(footprint.beyond(subject.points, axis, sign), 0)
            if outside := np.flatnonzero(arms > 0.01).tolist():
                note = f"at the attachment's side, from {numbered(outside)}"
                spread = max(float(np.ptp(subject.points[outside, 1 - axis])), across) + 2 * float(
                    arms.max()
                )
                yield _bending(subject, min(whole, spread), tension @ arms * ~all_round, note)
                to_wall = (arms + footprint.wall(axis) / 2) * (arms > 0.01)
                yield _bending(
                    subject,
                    min(whole, across + 4 * thickness),
                    tension @ to_wall * axial_part,
                    note,
                )
    for index, point in enumerate(subject.site.points):
        if arm := footprint.arm_between_flanges(point):
            yield _bending(
                subject,
                4 * thickness,
                tension[:, index] * arm,
                f"between the flanges, at anchor {index + 1}",
            )
        elif arm := footprint.arm_past_corner(point):
            note = f"across the attachment's corner, at anchor {index + 1}"
            yield _bending(
                subject, min(4 * thickness, 2 * arm), tension[:, index] * arm * axial_part, note
            )


def _compression_side(
    subject: Subject, forces: Forces, footprint: Footprint, thickness: float
) -> Iterator[Mode]:
    compression, centre = forces.reactions.compression, forces.reactions.centre
    plate = subject.site.concrete_within(shapely.Polygon(subject.plate[0], subject.plate[1:]))
    if plate.is_empty:
        return
    offset = (centre - footprint.centre) / (footprint.size(0), footprint.size(1))
    rocking = (forces.tension > 0).any(axis=1)
    main_axis = np.abs(offset).argmax(axis=1)
    yield from _bearing_patch(subject, plate, footprint, None, compression * ~rocking, thickness)
    for axis in (0, 1):
        whole = plate.bounds[3 - axis] - plate.bounds[1 - axis]
        for sign in (1, -1):
            cases = rocking & (main_axis == axis) & (np.where(offset[:, axis] < 0, -1, 1) == sign)
            yield from _bearing_patch(
                subject, plate, footprint, (axis, sign), compression * cases, thickness
            )
            # The plate must bring the compression to where the analysis has put it (D.3.1).
            moment = compression * np.maximum(footprint.beyond(centre, axis, sign), 0)
            yield _bending(subject, whole, moment, "at the attachment's side, from the compression")


def _bearing_patch(
    subject: Subject,
    plate: shapely.Geometry,
    footprint: Footprint,
    side: tuple[int, int] | None,
    compression: Array,
    thickness: float,
) -> list[Mode]:
    """The plate bears out to one thickness round the attachment, or further if it must and can."""
    if not compression.any():
        return []
    best: tuple[float, list[Mode]] = (math.inf, [])
    reach, last_area = thickness, 0.0
    while best[0] > 1:
        patch = footprint.patch(reach, side) & plate
        if patch.area <= last_area * 1.001 and last_area:
            break
        x0, y0, x1, y1 = patch.bounds if patch.area else (0, 0, 1, 1)
        calc, last_area = bearing_sheet(subject, max(x1 - x0, y1 - y0)), max(patch.area, 1.0)
        calc.cite(
            "A_1",
            last_area,
            "plate.bearing",
            f"out to {subject.units.show(reach)} round the attachment",
        )
        calc.run(C_N)
        width = x1 - x0
        modes = [
            Mode("plate.bearing", calc, "C_n", subject.phi.bearing, compression, "plate"),
            _bending(
                subject,
                width,
                compression / last_area * width * reach**2 / 2,
                "under the bearing pressure",
            ),
        ]
        ratio = max(mode.demand.max() / (mode.phi * mode.nominal) for mode in modes)
        best = min(best, (ratio, modes), key=lambda found: found[0])
        reach *= 1.1
    return best[1]


def _rigid_bearing(subject: Subject, forces: Forces) -> list[Mode]:
    """With no footprint, only a load that would crush the concrete under a rigid plate is
    reported.
    """
    compression, area = forces.reactions.compression, np.maximum(forces.reactions.area, 1.0)
    if (
        compression
        <= subject.phi.bearing
        * 0.85
        * min(subject.fc, subject.settings.grout_fc or math.inf)
        * area
    ).all():
        return []
    calc = bearing_sheet(subject)
    calc.cite("A_1", area, "plate.bearing", "in compression under a rigid plate")
    crushed = compression > subject.phi.bearing * calc.run(C_N) * 1.0001
    return [Mode("plate.bearing", calc, "C_n", subject.phi.bearing, compression * crushed, "plate")]


def plate_modes(subject: Subject, forces: Forces) -> list[Mode]:
    thickness = subject.settings.plate_thickness
    if not subject.plate or not signed_area(subject.plate[0]):
        subject.note(
            "plate-not-checked",
            "No plate was found. The fixture is taken as rigid, without prying, and was not "
            "checked.",
        )
        return []
    if subject.footprint is None or not thickness:
        missing, cure = (
            ("the attachment's footprint", 'attachment = "4 x 4 x 1/4 in"')
            if thickness
            else ("its thickness", 'plate_thickness = "1/2 in"')
        )
        subject.note(
            "plate-not-checked",
            f"The plate was not checked, as {missing} is not known. It is taken as rigid, "
            "without prying.",
            cure=cure,
        )
        modes = _rigid_bearing(subject, forces)
    else:
        footprint = Footprint(subject.footprint)
        modes = [
            *_tension_side(subject, forces, footprint, thickness),
            *_compression_side(subject, forces, footprint, thickness),
        ]
    return [mode for mode in modes if mode.demand.any()]


def stud_welding(subject: Subject) -> list[Check]:
    """A stud tears out of a plate thinner than 1/2.7 of its diameter (Goble, 1968)."""
    thickness = subject.settings.plate_thickness
    studs = [anchor.diameter for anchor in subject.alike if anchor.kind == "headed-stud"]
    if not (studs and thickness):
        return []
    calc = subject.calculation(d_a=max(studs))
    ok = thickness >= calc.run(T_WELDING) - 0.01
    calc.cite("t_provided", thickness, "plate.welding", "the plate")
    return [
        Check(
            "plate.welding",
            subject.edition.clause("plate.welding"),
            ok,
            dimension="length",
            working=calc.working(),
            note="the least thickness for stud welding",
        )
    ]
