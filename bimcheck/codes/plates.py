"""Gathers the checks of the plate: bending (D.10.1), bearing (10.17.1) and stud welding."""

from bimcheck.codes import plate_bearing, plate_bending
from bimcheck.codes.calculation import Formula
from bimcheck.codes.check import Check
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.loads.forces import Forces
from bimcheck.measure.footprint import Footprint
from bimcheck.model.vectors import signed_area

T_WELDING = Formula("t_required", "d_a / 2.7", "plate.welding")


def plate_modes(subject: Subject, forces: Forces) -> list[Mode]:
    """The loaded modes of the plate, with a note if too little is known to check it."""
    if not subject.plate or not signed_area(subject.plate[0]):
        subject.note(
            "plate-not-checked",
            "No plate was found. The fixture is taken as rigid, without prying, and was not "
            "checked.",
        )
        return []
    thickness = subject.settings.plate_thickness
    if not thickness:
        _note_not_checked(subject, "its thickness", cure='plate_thickness = "1/2 in"')
        modes = plate_bearing.under_rigid_plate(subject, forces)
    elif subject.footprint is None:
        cure = 'attachment = "4 x 4 x 1/4 in"'
        _note_not_checked(subject, "the attachment's footprint", cure=cure)
        modes = plate_bearing.under_rigid_plate(subject, forces)
    else:
        footprint = Footprint(subject.footprint)
        modes = plate_bending.from_anchors(subject, forces, footprint, thickness)
        modes += plate_bearing.from_compression(subject, forces, footprint, thickness)
    return [mode for mode in modes if mode.demand.any()]


def _note_not_checked(subject: Subject, missing: str, cure: str) -> None:
    """Notes that the plate is unchecked for want of `missing`. The status is not lowered."""
    subject.note(
        "plate-not-checked",
        f"The plate was not checked, as {missing} is not known. It is taken as rigid, "
        "without prying.",
        cure=cure,
    )


def stud_welding(subject: Subject) -> list[Check]:
    """The minimum plate thickness for welded studs (ACI 349.2R Example A2, after Goble, 1968).

    A stud tears out of a thinner plate. The list is empty with no studs or no known thickness.
    """
    thickness = subject.settings.plate_thickness
    diameters = [anchor.diameter for anchor in subject.alike if anchor.kind == "headed-stud"]
    if not (diameters and thickness):
        return []
    calc = subject.calculation(d_a=max(diameters))
    required = calc.run(T_WELDING)
    calc.cite("t_provided", thickness, "plate.welding", "the plate")
    check = Check(
        id="plate.welding",
        clause=subject.edition.clause("plate.welding"),
        ok=thickness >= required - ROUNDING,
        dimension="length",
        working=calc.working(),
        note="the least thickness for stud welding",
    )
    return [check]
