"""Rigid against flexible: the doubt whether a plate pries, and both side by side for its sheet."""

from typing import NamedTuple

import numpy as np

from bimcheck.codes.flexible_plate import flexible_plate
from bimcheck.codes.load_path import rigid_reactions
from bimcheck.codes.plate_springs import PlateSprings, springs_of
from bimcheck.codes.plates import likely_thickness
from bimcheck.codes.subject import Subject
from bimcheck.findings import OtherReading
from bimcheck.loads.forces import Forces
from bimcheck.model import Array, Mask

AS_FLEXIBLE = ("distribution", "flexible")


class PlateFlexure(NamedTuple):
    """A plate in one load case, as rigid and as flexible. It is in N, mm and the site's frame."""

    case: str
    # Whether the flexible forces are those that were checked, and not a doubt's other reading.
    is_checked: bool
    thickness: float
    springs: PlateSprings
    # By anchor.
    rigid_tension: Array
    flexible_tension: Array
    # All the bearing on the concrete, with any prying.
    rigid_bearing: float
    flexible_bearing: float
    # The grid lines. By line in x and then in y: the lift off the concrete, which is NaN off the
    # plate, and whether the plate bears there.
    x: Array
    y: Array
    lift: Array
    bears: Mask


def _bending_cases(forces: Forces) -> Mask:
    """The cases in which the plate has an axial load or a moment to share among the anchors."""
    return np.asarray(forces.plate_actions.any(axis=1) & ~forces.direct)


def _is_rigid_unasked(subject: Subject) -> bool:
    """Whether a plate with a known attachment is taken as rigid only by the built-in default."""
    if subject.footprint is None or not subject.plate:
        return False
    return subject.settings.distribution == "elastic" and not subject.states_distribution


def _may_pry_unseen(subject: Subject, forces: Forces) -> bool:
    """Whether such a plate has a load that could bend it."""
    return _is_rigid_unasked(subject) and bool(_bending_cases(forces).any())


def let_bend(neighbour: Subject) -> None:
    """Makes a neighbour's plate flexible, if it is in the same doubt and its thickness is known."""
    if _is_rigid_unasked(neighbour) and neighbour.settings.plate_thickness:
        neighbour.settings = neighbour.settings.model_copy(update=dict([AS_FLEXIBLE]))


def _neighbour_may_pry(subject: Subject) -> bool:
    """Whether it shares its concrete, and a neighbour could pry and so take more of that."""
    if not any(finding.code == "neighbour" for finding in subject.findings):
        return False
    neighbours = map(subject.neighbour, subject.site.neighbours.names())
    return any(
        each and each.forces and _may_pry_unseen(each.subject, each.forces) for each in neighbours
    )


def doubt_rigid_plate(subject: Subject, forces: Forces) -> None:
    """Has the flexible forces tried as well, where no distribution is stated (RD.3.1)."""
    if _may_pry_unseen(subject, forces):
        _doubt_own_plate(subject)
    elif _neighbour_may_pry(subject):
        subject.doubt(
            "flexible-plate",
            "A neighbour's plate is taken as rigid, but one that bends takes more of the concrete.",
            'distribution = "flexible" on the neighbour',
            OtherReading("With its plate as flexible", neighbours_bend=True),
        )


def _doubt_own_plate(subject: Subject) -> None:
    label = "With the plate as flexible"
    settings: tuple[tuple[str, object], ...] = (AS_FLEXIBLE,)
    cure = 'distribution = "flexible", or "elastic" if the plate is known to be rigid'
    if not subject.settings.plate_thickness:
        thickness = likely_thickness(subject)
        label = f"With a flexible plate {subject.units.show(thickness)} thick"
        settings += (("plate_thickness", thickness),)
        cure = f'plate_thickness = "{subject.units.show(thickness)}" and {cure}'
    # Plates that share concrete pry together, so one must not gain on a rigid neighbour.
    reading = OtherReading(label, settings=settings, neighbours_bend=_neighbour_may_pry(subject))
    message = "The plate is taken as rigid, but one that bends loads its anchors more."
    subject.doubt("flexible-plate", message, cure, reading)


def plate_flexure(subject: Subject, forces: Forces | None, case: int) -> PlateFlexure | None:
    """The plate in a load case or, if no anchor pulls in that, in the one that pulls the most.

    It is None unless the plate is flexible as stated, or as the other reading of a doubt.
    """
    thickness = subject.settings.plate_thickness
    if forces is None or not thickness:
        return None
    is_checked = forces.reactions.prying is not None
    if not (is_checked or _may_pry_unseen(subject, forces)):
        return None
    bends = _bending_cases(forces)
    plate = flexible_plate(subject, thickness)
    if isinstance(plate, str) or not bends.any():
        return None
    if not (bends[case] and (forces.tension[case] > 0).any()):
        case = int(np.where(bends, forces.tension.max(axis=1), -np.inf).argmax())
    actions = forces.plate_actions[case]
    if not (deflection := plate.deflection(actions)):
        return None
    rigid = forces.tension[case]
    if is_checked:
        rigid = rigid_reactions(subject, actions[None]).tension[0]
    return PlateFlexure(
        case=forces.names[case],
        is_checked=is_checked,
        thickness=thickness,
        springs=springs_of(subject, thickness),
        rigid_tension=rigid,
        flexible_tension=deflection.tension,
        rigid_bearing=_bearing(rigid, actions),
        flexible_bearing=_bearing(deflection.tension, actions),
        x=deflection.x,
        y=deflection.y,
        lift=deflection.lift,
        bears=deflection.bears,
    )


def _bearing(tension: Array, actions: Array) -> float:
    """What the concrete must bear for equilibrium, to the nearest newton."""
    return float(max(round(tension.sum() - actions[0]), 0))
