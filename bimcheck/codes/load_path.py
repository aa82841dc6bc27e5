"""How the loads reach the anchors (D.3.1). The mechanics are in `bimcheck.loads`."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bimcheck.codes.flexible_plate import flexible_plate
from bimcheck.codes.lug_bearing import bearing_depth
from bimcheck.codes.lugs import welded_anchors_share
from bimcheck.codes.moduli import STEEL_MODULUS, concrete_modulus
from bimcheck.codes.plate_bearing import design_pressure
from bimcheck.codes.strength import Strengths
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK, TINY
from bimcheck.findings import OtherReading
from bimcheck.geometry.ring_sides import stacked
from bimcheck.loads import elastic, simplified
from bimcheck.loads.cases import TOTAL, Loads, V
from bimcheck.loads.directions import in_every_direction, unit_shears
from bimcheck.loads.distribution import Analysis, Lugs, distribute
from bimcheck.loads.elastic import Reactions
from bimcheck.loads.forces import Forces
from bimcheck.loads.stress_block import BlockSupport, by_stress_block
from bimcheck.measure.plate_shapes import rings_of
from bimcheck.model import Array, Indices, Point, Ring

# In degrees within each quarter: the directions of shear that are tried when one row takes it all.
# That row is worst off under an oblique shear, which twists it, and at 45° another row takes over.
_OBLIQUE_ANGLES = (0, 15, 30, 45, 60, 75, 44.99, 45.01)
_OBLIQUE_DIRECTIONS = [
    (math.cos(math.radians(degrees + quarter)), math.sin(math.radians(degrees + quarter)))
    for degrees in _OBLIQUE_ANGLES
    for quarter in range(0, 360, 90)
]
# Load cases times anchors and sides of the plate. Larger tables fall out of the processor's cache.
_MAX_TABLE_SIZE = 40_000

_Method = Literal[
    "shear-only", "stand-off", "no-plate", "elastic", "stress-block", "lever-arm", "flexible"
]

# Gives one plate's reactions to rows of actions: N and its two moments.
_PlateMethod = Callable[[Array], Reactions]


class _Job(NamedTuple):
    """A subject with its loads, every shear in a stated direction, and the way to analyse them."""

    position: int
    subject: Subject
    loads: Loads
    method: _Method
    # The outlines and openings of the plate on concrete, for the methods in which it bears.
    rings: list[Ring]


def forces_of(subjects: Sequence[Subject], loads: Sequence[Loads | None]) -> list[Forces]:
    """The force on each subject's anchors and lugs (D.3.1), for loads in the frame of its site.

    A case whose shear has no stated direction becomes one for each direction that could govern.
    A subject with no loads gets a shear of 1 N in each of those, by which to find the weakest.
    """
    forces: dict[int, Forces] = {}
    jobs = map(_job, range(len(subjects)), subjects, loads)
    for table in _tables_of(jobs):
        points = stacked([job.subject.site.points for job in table])
        lugs = [_lugs(job) for job in table if job.subject.lugs]
        its_subjects = [job.subject for job in table]
        analysis = _analysis(table[0].method, its_subjects, [job.rings for job in table], points)
        found = distribute([job.loads for job in table], points, analysis, lugs)
        forces.update(zip([job.position for job in table], found.forces, strict=True))
        for owner in found.unbalanced:
            if table[owner].method != "shear-only":
                _note_unbalanced_moment(table[owner].subject, found.forces[owner])
                _note_unbalanced_torsion(table[owner].subject, found.forces[owner])
    return [forces[position] for position in range(len(subjects))]


def _job(position: int, subject: Subject, loads: Loads | None) -> _Job:
    method: _Method = "shear-only"
    rings: list[Ring] = []
    if loads is None:
        loads = unit_shears(_directions_to_try(subject))
    else:
        method, rings = _rigid_method(subject)
        if subject.settings.distribution == "flexible":
            method = "flexible" if _can_be_flexible(subject) else method
        elif method == "elastic":
            method = _bearing_method(subject)
    # The values are by case, part and component. V is the shear with no stated direction.
    if np.count_nonzero(loads.values[:, TOTAL, V]):
        loads = in_every_direction(loads, _directions_to_try(subject), subject.points)
    return _Job(position=position, subject=subject, loads=loads, method=method, rings=rings)


def _rigid_method(subject: Subject) -> tuple[_Method, list[Ring]]:
    """The elastic method for a rigid fixture, with the rings of any plate that bears."""
    if subject.stands_off:
        return "stand-off", []
    rings = _plate_on_concrete(subject)
    return ("elastic" if rings else "no-plate"), rings


def rigid_reactions(subject: Subject, actions: Array) -> Reactions:
    """The reactions to rows of actions on one subject, if its plate is rigid."""
    method, rings = _rigid_method(subject)
    analysis = _analysis(method, [subject], [rings], subject.points[None])
    return analysis(np.zeros(len(actions), dtype=np.intp), actions)


def _can_be_flexible(subject: Subject) -> bool:
    """Whether enough is known of the plate to analyse it. If not, a finding says so."""
    needs = {
        'plate = "12 x 12 x 1/2 in"': not subject.plate,
        'plate_thickness = "1/2 in"': subject.plate and not subject.settings.plate_thickness,
        'attachment = "4 x 4 x 1/4 in"': subject.footprint is None,
    }
    cures = [cure for cure, is_missing in needs.items() if is_missing]
    if cures:
        message = (
            "The flexible method needs the plate, its thickness and the attachment's footprint. "
            "The forces are those of a rigid plate."
        )
        subject.note("missing-value", message, "incomplete", " and ".join(cures))
    return not cures


def _bearing_method(subject: Subject) -> _Method:
    """The method of the setting `distribution`, or the elastic one if that cannot be used."""
    settings = subject.settings
    if (
        settings.distribution == "lever-arm"
        and not settings.lever_arm
        and subject.footprint is None
    ):
        message = (
            "The lever-arm method needs the attachment's face or a lever arm; the elastic method "
            "was used."
        )
        subject.note("missing-value", message, "incomplete", 'lever_arm = "5 in"')
        return "elastic"
    return settings.distribution


def _tables_of(jobs: Iterable[_Job]) -> Iterator[list[_Job]]:
    """Sorts jobs into lists that have one method, and equally many anchors, lugs and sides."""
    by_shape: dict[tuple[_Method, int, int, int], list[_Job]] = {}
    for job in jobs:
        shape = (len(job.subject.anchors), sum(map(len, job.rings)), len(job.subject.lugs))
        by_shape.setdefault((job.method, *shape), []).append(job)
    for (_, anchor_count, side_count, _), alike in by_shape.items():
        table: list[_Job] = []
        size = 0
        for job in alike:
            if size > _MAX_TABLE_SIZE:
                yield table
                table = []
                size = 0
            table.append(job)
            size += len(job.loads.names) * (anchor_count + side_count)
        yield table


def _directions_to_try(subject: Subject) -> list[Point]:
    """Unit vectors for a shear of unknown direction, besides the axes: to each edge and lug."""
    directions = [edge.direction for edge in subject.site.edges]
    for lug in subject.lugs:
        x, y = lug.normal
        directions += [(x, y), (-x, -y)]
    if subject.settings.shear_row != "all":
        directions += _OBLIQUE_DIRECTIONS
    return directions


def _lugs(job: _Job) -> Lugs:
    """A subject's lugs. Their bearing acts below the face, and welded anchors take a share too."""
    subject = job.subject
    return Lugs(
        lugs=subject.lugs,
        arms=[subject.inset + bearing_depth(subject, lug) / 2 for lug in subject.lugs],
        anchors_share=0.0 if job.method == "shear-only" else welded_anchors_share(subject),
    )


def _analysis(
    method: _Method, subjects: Sequence[Subject], rings: Sequence[list[Ring]], points: Array
) -> Analysis:
    """The analysis for N and the moments (D.3.1). `points` is by subject, anchor and axis."""
    if method == "shear-only":
        return partial(_without_tension, points.shape[1])
    if method == "flexible":
        return partial(_plate_by_plate, [partial(_as_flexible, each) for each in subjects])
    areas = [[anchor.stress_area for anchor in subject.anchors] for subject in subjects]
    stiffness = STEEL_MODULUS * np.array(areas)
    if method == "stand-off":
        return partial(elastic.on_patterns, points, stiffness)
    if method == "no-plate":
        return partial(_without_plate, points, stiffness)
    if method == "elastic":
        moduli = np.array([concrete_modulus(subject) for subject in subjects])
        plates = elastic.Plates(points, stiffness, rings, moduli)
        return partial(elastic.on_plates, plates)
    by_hand = {"stress-block": _by_stress_block, "lever-arm": _by_lever_arm}[method]
    return partial(_plate_by_plate, list(map(by_hand, subjects, stiffness, rings)))


def _without_tension(anchor_count: int, owner: Indices, actions: Array) -> Reactions:
    """Stands in for the plate's analysis: no anchor in tension, and no bearing."""
    tension = np.zeros((len(actions), anchor_count))
    return elastic.without_bearing(tension, balanced=np.ones(len(actions), dtype=bool))


def _plate_by_plate(methods: Sequence[_PlateMethod], owner: Indices, actions: Array) -> Reactions:
    """The reactions to each plate's actions by its own method."""
    found = [method(actions[owner == number]) for number, method in enumerate(methods)]
    places = np.argsort(np.argsort(owner, kind="stable"))
    return Reactions._make(
        None if parts[0] is None else np.concatenate(parts)[places]
        for parts in zip(*found, strict=True)
    )


def _as_flexible(subject: Subject, actions: Array) -> Reactions:
    """The reactions under a flexible plate. Where there are none, a rigid one's with a doubt."""
    assert subject.settings.plate_thickness
    plate = flexible_plate(subject, subject.settings.plate_thickness)
    why = plate
    if not isinstance(plate, str):
        reactions = plate.reactions(actions)
        if reactions.balanced.all():
            return reactions
        why = "no equilibrium was found in one of its load cases"
    subject.doubt(
        "plate-not-analysed",
        f"The plate cannot be analysed as flexible: {why}. The forces are those of a rigid plate.",
        'correct the plate, or state distribution = "elastic" if it is known to be rigid',
    )
    rigid = rigid_reactions(subject, actions)
    # A table of flexible plates has prying, and no planes of pressure.
    return rigid._replace(contact=None, pressure=None, prying=np.zeros_like(rigid.tension))


def _by_stress_block(subject: Subject, stiffness: Array, rings: list[Ring]) -> _PlateMethod:
    """The concrete bears in one uniform block, at its design strength."""
    support = BlockSupport(
        points=subject.points,
        stiffness=stiffness,
        rings=rings,
        pressure=design_pressure(subject),
        modulus=concrete_modulus(subject),
    )
    return partial(by_stress_block, support)


def _by_lever_arm(subject: Subject, stiffness: Array, rings: list[Ring]) -> _PlateMethod:
    """The compression acts at the attachment's face, or at the stated lever arm (ACI 349.2R).

    `stiffness` is each anchor's E times A. `rings[0]` is the outline of the plate on concrete.
    """
    plate = shapely.Polygon(rings[0])
    attachment_bounds = None
    if subject.footprint is not None:
        attachment_bounds = (subject.footprint & plate).bounds
    lever = simplified.LeverArm(subject.settings.lever_arm, attachment_bounds, plate)
    return partial(simplified.by_lever_arm, subject.points, stiffness, lever)


def doubt_plastic_analysis(tension: Strengths) -> None:
    """Has the elastic forces tried as well, where D.3.1 does not allow those of a hand method."""
    for owner, subject in enumerate(tension.batch.subjects):
        method = subject.settings.distribution
        if method in ("elastic", "flexible"):
            continue
        reactions = tension.batch.forces[owner].reactions
        # The lever-arm method may have had to give way to the elastic one, which finds the contact.
        is_plastic = method == "stress-block" or reactions.contact is None
        # Where nothing bears, every method gives the same forces.
        if not is_plastic or not (reactions.compression > 0).any():
            continue
        if not _ductile_steel_controls(tension, owner):
            subject.doubt(
                "plastic-analysis",
                f"The {method} method is a plastic analysis, which the code allows only where "
                "ductile steel controls the nominal strength in tension. Here it does not.",
                'distribution = "elastic"',
                OtherReading("With the elastic forces", settings=(("distribution", "elastic"),)),
            )


def _ductile_steel_controls(tension: Strengths, owner: int) -> bool:
    """Whether, in every load case, ductile steel is the first to reach its nominal strength."""
    if not all(anchor.ductile_steel for anchor in tension.batch.subjects[owner].alike):
        return False
    its = tension.by_owner.of(owner)
    tables = [tension.modes[number] for number in tension.table_of[its]]
    # By load case and mode.
    ratios = tension.demand[:, its] / np.maximum(tension.nominal[:, its], TINY)
    of_steel = ratios[:, [table.check == "tension.steel" for table in tables]].max(axis=1)
    of_any = ratios[:, [table.whole_load for table in tables]].max(axis=1)
    return bool((of_any <= of_steel * (1 + SLACK)).all())


def _without_plate(points: Array, stiffness: Array, owner: Indices, actions: Array) -> Reactions:
    """The anchors resist the moments alone, and an axial compression does not relieve them.

    Whatever compression that leaves on an anchor is taken by something that is not drawn.
    """
    # `actions` has a row for each load case: N, positive in tension, and then its two moments.
    without_compression = actions.copy()
    without_compression[:, 0] = np.maximum(actions[:, 0], 0)
    reactions = elastic.on_patterns(points, stiffness, owner, without_compression)
    return reactions._replace(tension=np.maximum(reactions.tension, 0))


def _plate_on_concrete(subject: Subject) -> list[Ring]:
    """The outlines and openings of the part of the plate that has concrete under it, if any."""
    if not subject.plate:
        return []
    if subject.plate_is_clear:
        return list(subject.plate)
    outline, *openings = subject.plate
    return rings_of(subject.site.concrete_within(shapely.Polygon(outline, openings)))


def _note_unbalanced_moment(subject: Subject, forces: Forces) -> None:
    """Notes the first load case for which the analysis found no equilibrium."""
    balanced = forces.reactions.balanced
    if balanced.all():
        return
    case = forces.names[int(balanced.argmin())]
    plate_bears = subject.plate and not subject.stands_off
    if plate_bears and subject.settings.distribution == "stress-block":
        subject.note(
            "plate-too-small",
            f"In case {case} the plate is too small for any stress block to balance the loads.",
            "fail",
        )
    else:
        subject.note(
            "unbalanced",
            f"In case {case} the anchors and the plate, as they are known, cannot balance "
            "the moment.",
            "incomplete",
        )


def _note_unbalanced_torsion(subject: Subject, forces: Forces) -> None:
    """Notes the first load case that puts torsion on a lone anchor."""
    if forces.torsion_carried.all():
        return
    case = forces.names[int(forces.torsion_carried.argmin())]
    subject.note(
        "unbalanced",
        f"In case {case} a lone anchor would have to take torsion, which the codes do not cover.",
        "incomplete",
    )
