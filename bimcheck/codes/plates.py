"""Gathers the checks of the plate: bending (D.10.1), bearing (10.17.1) and stud welding."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from bimcheck.codes import plate_bearing, plate_bending
from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Calculation, Formula
from bimcheck.codes.check import Check
from bimcheck.codes.mode_table import Modes, in_sequence
from bimcheck.codes.plate_bending import LEAST_YIELD
from bimcheck.codes.plate_table import Plate, PlateTable, shapes_of
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, SLACK
from bimcheck.findings import OtherReading, Outcome
from bimcheck.loads.cases import MX, MY, Loads
from bimcheck.measure.footprint import Footprint
from bimcheck.measure.plate_shapes import PlateShape, footprints_of
from bimcheck.model import Array, Mask, Point
from bimcheck.units import UnitSystem

T_WELDING = Formula("t_required", "d_a / 2.7", "plate.welding")

_PLATE_CHECKS = frozenset({"plate.bending", "plate.bearing"})
# In MPa: the strongest steel that is usual for plates, S355.
_GREATEST_YIELD = 355.0
# A plate of unknown thickness is tried at this share of its anchors' diameter, and at least this
# many mm. Few plates are thinner.
_THIN_PLATE_SHARE = 0.5
_THINNEST_PLATE = 6.35
# Across a single row, the attachment that is tried is half as wide as the plate. It narrows by this
# many times the row's own width, so that it comes to half the pattern's size without a step.
_NARROWING = 2
# A fixture may turn about the side of an attachment of half the anchor pattern's size, which
# leaves three quarters of the lever arm between the anchors.
_SHORT_LEVER_ARM = 0.75
# Anchors whose tensions differ by less than this share of the greatest take no moment.
_EQUAL_TENSION = 1e-3
# How many results that like plates share are remembered, of each kind.
_REMEMBERED = 1024


def plate_modes(batch: Batch, among: Mask) -> Modes:
    """The loaded modes of some plates, with a doubt where too little is known to check one."""
    shapes = shapes_of(batch)
    _doubt_missing_plates(batch)
    plates = _plates(batch, [owner for owner in shapes if among[owner]])
    known = [plate for plate in plates if _is_known(batch.subjects[plate.owner])]
    unknown = [plate for plate in plates if not _is_known(batch.subjects[plate.owner])]
    modes = _modes(batch, known)
    _note_assumed_steel(batch, known, modes)
    if unknown:
        _doubt_unchecked_plates(batch, unknown)
        modes += plate_bearing.under_rigid_plate(batch, np.array([each.owner for each in unknown]))
    return modes


def _is_known(subject: Subject) -> bool:
    """Whether the plate's thickness and its attachment are known, so that it can be checked."""
    return bool(subject.settings.plate_thickness) and subject.footprint is not None


def _plates(batch: Batch, owners: Sequence[int]) -> list[Plate]:
    """Some embedments' plates, with a likely thickness or attachment where that is not known."""
    shapes = shapes_of(batch)
    attached = [owner for owner in owners if batch.subjects[owner].footprint is not None]
    sections = [batch.subjects[owner].footprint for owner in attached]
    footprints = dict(zip(attached, footprints_of(sections), strict=True))
    plates = []
    for owner in owners:
        subject = batch.subjects[owner]
        plate = Plate(
            owner=owner,
            footprint=footprints.get(owner) or _likely_attachment(shapes[owner]),
            thickness=subject.settings.plate_thickness or likely_thickness(subject),
            f_y=subject.settings.plate_fy or LEAST_YIELD,
        )
        plates.append(plate)
    return plates


def _modes(batch: Batch, plates: Sequence[Plate]) -> Modes:
    """The loaded modes of some plates."""
    if not plates or not batch.rules.has_loads:
        return []
    table = PlateTable(batch, plates)
    return in_sequence(plate_bending.from_anchors(table), plate_bearing.from_compression(table))


def _greatest_ratios(batch: Batch, plates: Sequence[Plate]) -> Array:
    """By embedment, the greatest ratio of its plate; 0 if that is not among these."""
    greatest = np.zeros(batch.count)
    if not plates or not batch.rules.has_loads:
        return greatest
    table = PlateTable(batch, plates)
    for modes_of in (plate_bending.from_anchors, plate_bearing.from_compression):
        for modes in modes_of(table):
            ratios = modes.demand / (modes.phi * modes.nominal)
            np.maximum.at(greatest, modes.owner, ratios.max(axis=0))
        table.floors = greatest
    if np.isnan(greatest).any():
        # It would lose every comparison, and so pass unseen.
        raise FloatingPointError("a load ratio is not a number")
    return greatest


def _note_assumed_steel(batch: Batch, plates: Sequence[Plate], modes: Modes) -> None:
    """Notes a grade that is not known, where the plate has a section that could bend."""
    shapes = shapes_of(batch)
    loaded = {owner for table in modes for owner in table.owner.tolist()}
    for owner, footprint, _, _ in plates:
        if owner in loaded or plate_bending.has_sections(shapes[owner], footprint):
            plate_bending.plate_yield(batch.subjects[owner])


def _resist_moments(batch: Batch) -> list[bool]:
    """For each embedment, whether the analysis gives its anchors unequal tensions."""
    tension = batch.forces.tension
    is_uneven = np.ptp(tension, axis=0) > _EQUAL_TENSION * np.abs(tension).max(axis=0)
    return list((is_uneven & ~batch.forces.direct).any(axis=0).tolist())


def _doubt_missing_plates(batch: Batch) -> None:
    """Notes each embedment that has no plate."""
    shapes = shapes_of(batch)
    if len(shapes) < batch.count:
        for owner, has_moment in enumerate(_resist_moments(batch)):
            if owner not in shapes:
                _doubt_missing_plate(batch.subjects[owner], has_moment)


def _doubt_missing_plate(subject: Subject, has_moment: bool) -> None:
    """Notes that there is no plate. That is a doubt if the anchors have to resist a moment."""
    message = (
        "No plate was found. The fixture is taken as rigid, without prying, and was not checked."
    )
    # Over a gap nothing bears, so the fixture cannot shorten the lever arm.
    if subject.stands_off or not has_moment:
        subject.note("plate-not-checked", message)
        return
    label = "With three quarters of the lever arm, as under a fixture that bends"
    reading = OtherReading(label, change_loads=_on_short_lever_arm)
    subject.doubt("plate-not-checked", message, 'plate = "12 x 12 x 1 in"', reading)


def _on_short_lever_arm(loads: Loads) -> Loads:
    """The loads with their moments raised as much as a short lever arm raises the tension."""
    values = loads.values.copy()
    values[..., [MX, MY]] /= _SHORT_LEVER_ARM
    return replace(loads, values=values)


def _doubt_unchecked_plates(batch: Batch, plates: Sequence[Plate]) -> None:
    """Tries plates whose thickness or attachment is not known with likely ones in their place."""
    forces = batch.forces
    is_loaded = np.asarray(forces.tension.any(axis=(0, 1)) | forces.compression.any(axis=0))
    ratios = _greatest_ratios(batch, plates).tolist()
    sizes = _likely_sizes(batch, [plate.owner for plate in plates])
    for (owner, _, thickness, _), size in zip(plates, sizes, strict=True):
        subject = batch.subjects[owner]
        message, cure, label = _words_for_trial(
            subject.units,
            thickness=None if subject.settings.plate_thickness else thickness,
            size=size if subject.footprint is None else None,
        )
        if not is_loaded[owner]:
            subject.note("plate-not-checked", message, cure=cure)
            continue
        outcome = Outcome("fail" if ratios[owner] > 1 + SLACK else "pass", ratios[owner])
        subject.doubt("plate-not-checked", message, cure, OtherReading(label, outcome=outcome))


@lru_cache(_REMEMBERED)
def _words_for_trial(
    units: UnitSystem, thickness: float | None, size: Point | None
) -> tuple[str, str, str]:
    """A doubt's message, cure and label, given what was tried; None for what is known."""
    show = units.show
    missing = []
    tried = []
    cures = []
    if thickness is not None:
        missing.append("its thickness")
        tried.append(f"a thickness of {show(thickness)}")
        cures.append(f'plate_thickness = "{show(thickness)}"')
    if size is not None:
        missing.append("the attachment's footprint")
        tried.append(f"an attachment of {show(size[0])} by {show(size[1])}")
        cures.append(f'attachment = "{show(size[0])} x {show(size[1])}"')
    message = (
        f"The plate was not checked, as {' and '.join(missing)} "
        f"{'are' if len(missing) > 1 else 'is'} not known. It is taken as rigid, without prying."
    )
    return message, " and ".join(cures), f"For the plate alone, with {' and '.join(tried)}"


def likely_thickness(subject: Subject) -> float:
    """The thickness of a thin plate for these anchors."""
    diameter = max(subject.real.get(anchor, anchor).diameter for anchor in subject.alike)
    return max(_THIN_PLATE_SHARE * diameter, _THINNEST_PLATE)


@lru_cache(_REMEMBERED)
def _likely_attachment(shape: PlateShape) -> Footprint:
    """The solid attachment that is tried on a plate."""
    return Footprint(shapely.box(*_likely_bounds(shape.points.T, shape.size).ravel()))


def _likely_bounds(points: Array, plate_size: Array) -> Array:
    """Two corners of an attachment of half the anchor pattern's size, at the pattern's middle.

    Where the pattern has no size, as across a single row, it is half the plate's size.
    `points` is by axis and anchor, and `plate_size` by axis. Both may end in a plate.
    """
    pattern = np.ptp(points, axis=1)
    size = np.maximum(pattern / 2, plate_size / 2 - _NARROWING * pattern)
    middle = points.min(axis=1) + pattern / 2
    return np.array([middle - size / 2, middle + size / 2])


def _likely_sizes(batch: Batch, owners: list[int]) -> list[Point]:
    """The size of each likely attachment, from coordinates that have not been rounded."""
    outlines = [batch.subjects[owner].plate[0] for owner in owners]
    plate_size = [[max(axis) - min(axis) for axis in zip(*ring, strict=True)] for ring in outlines]
    low, high = _likely_bounds(batch.points[..., owners], np.array(plate_size).T)
    return [(x, y) for x, y in (high - low).T.tolist()]


def open_for_want_of_steel(batch: Batch, checks: Sequence[Sequence[Check]]) -> list[set[str]]:
    """For each embedment, the ids of the checks that fail only in the weakest steel, if assumed.

    They would hold with the strongest usual grade, so they leave the embedment `incomplete`.
    """
    failing = {
        owner: {check.id: check.ratio or 0.0 for check in checks[owner] if not check.ok}
        for owner, subject in enumerate(batch.subjects)
        if not subject.settings.plate_fy
    }
    to_try = [owner for owner, ratios in failing.items() if not _PLATE_CHECKS.isdisjoint(ratios)]
    would_hold = _hold_in_strongest_steel(batch, to_try)
    return [
        _note_weak_steel(subject, failing[owner], would_hold[owner])
        if failing.get(owner)
        else set()
        for owner, subject in enumerate(batch.subjects)
    ]


def _hold_in_strongest_steel(batch: Batch, owners: Sequence[int]) -> Mask:
    """By embedment, whether it is one of these, with a known plate that holds in that grade."""
    known = [owner for owner in owners if _is_known(batch.subjects[owner])]
    stronger = [plate._replace(f_y=_GREATEST_YIELD) for plate in _plates(batch, known)]
    holds = np.zeros(batch.count, dtype=bool)
    holds[known] = _greatest_ratios(batch, stronger)[known] <= 1 + SLACK
    return holds


def _note_weak_steel(
    subject: Subject, failing: dict[str, float], plate_would_hold: bool
) -> set[str]:
    """Notes and gives those of the failing checks, each with its ratio, that a grade would cure."""
    in_doubt = set()
    if 0 < failing.get("lug.steel", 0) <= _GREATEST_YIELD / LEAST_YIELD:
        in_doubt.add("lug.steel")
    if plate_would_hold:
        in_doubt |= failing.keys() & _PLATE_CHECKS
    if in_doubt:
        show = subject.units.show
        message = (
            f"With the assumed {show(LEAST_YIELD, 'stress')} the plate's steel is "
            f"too weak (ratio {max(failing[each] for each in in_doubt):.2f}), but with "
            f"{show(_GREATEST_YIELD, 'stress')} it would hold."
        )
        cure = f'plate_fy = "{show(LEAST_YIELD, "stress")}", or more if its grade is known'
        subject.note("plate-steel", message, "incomplete", cure)
    return in_doubt


def stud_welding(subject: Subject) -> list[Check]:
    """The minimum plate thickness for welded studs (ACI 349.2R Example A2, after Goble, 1968).

    A stud tears out of a thinner plate. The list is empty with no studs or no known thickness.
    """
    thickness = subject.settings.plate_thickness
    diameters = [anchor.diameter for anchor in subject.alike if anchor.kind == "headed-stud"]
    if not (diameters and thickness):
        return []
    edition = subject.edition
    return [
        _welding_check(edition.units, edition.clause("plate.welding"), max(diameters), thickness)
    ]


@lru_cache(_REMEMBERED)
def _welding_check(units: str, clause: str, diameter: float, thickness: float) -> Check:
    calc = Calculation(units, d_a=diameter)
    required = calc.run(T_WELDING)
    calc.cite("t_provided", thickness, "plate.welding", "the plate")
    return Check(
        id="plate.welding",
        clause=clause,
        ok=thickness >= required - ROUNDING,
        dimension="length",
        working=calc.working(),
        note="the minimum thickness for stud welding",
    )
