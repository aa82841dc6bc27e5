"""Bending of the plate (D.10.1), and the sections that the anchors' forces load.

The sections and effective widths are those of ACI 349.2R, examples B1(b), B2 and B3.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode import Mode
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, TINY
from bimcheck.loads.forces import Forces
from bimcheck.measure.footprint import Footprint
from bimcheck.model import Array, Mask

M_N = Formula("M_n", "f_y * b_eff * t_plate ** 2 / 4", "plate.bending")
T_REQUIRED = Formula(
    "t_required", "t_plate * sqrt(M_ua / (phi * M_n))", "plate.bending", "at this effective width"
)

# In MPa: the weakest common structural steel, S235.
LEAST_YIELD = 235.0
# In plate thicknesses: a narrow section spreads by half of this on each side.
_SPREAD = 4

# The four sides of an attachment, each as the axis and the sign of its outward direction.
SIDES = ((0, 1), (0, -1), (1, 1), (1, -1))


class _AnchorForces(NamedTuple):
    """The anchors' forces as they bend the plate."""

    # By load case and anchor. For stand-off bolts it includes compression, which bends it as much.
    force: Array
    # By load case: whether the plate rocks, and so bends across its width. If the anchors are all
    # in tension, or all in compression, it bends all round the attachment instead.
    bends_one_way: Mask
    # By load case: the share of the forces that is net axial load, and so bends it all round.
    axial_share: Array


def plate_yield(subject: Subject) -> float:
    """f_y of the plate and its lugs. If it is not known, the weakest grade, with a note."""
    if subject.settings.plate_fy:
        return subject.settings.plate_fy
    message = (
        "The plate's steel is not known; the weakest usual grade, "
        f"{subject.units.show(LEAST_YIELD, 'stress')}, was used."
    )
    subject.note("plate-steel", message, cure='plate_fy = "36 ksi"')
    return LEAST_YIELD


def bending_mode(subject: Subject, width: Quantity, moment: Array, note: str) -> Mode:
    """The plastic moment of a section of the plate (D.10.1), under a moment by load case."""
    phi = subject.phi.plate_bending
    calc = subject.calculation(
        f_y=plate_yield(subject),
        b_eff=width,
        t_plate=subject.settings.plate_thickness,
        M_ua=moment,
        phi=phi,
    )
    calc.run(M_N, T_REQUIRED)
    return Mode(
        check="plate.bending",
        calc=calc,
        symbol=M_N.symbol,
        phi=phi,
        demand=moment,
        material="plate",
        note=note,
    )


def from_anchors(
    subject: Subject, forces: Forces, footprint: Footprint, thickness: float
) -> list[Mode]:
    """Bending under the anchors' forces (D.10.1): at each side, and at single anchors."""
    anchor_forces = _anchor_forces(subject, forces)
    return [
        *_at_sides(subject, anchor_forces, footprint, thickness),
        *_at_single_anchors(subject, anchor_forces, footprint, thickness),
    ]


def _anchor_forces(subject: Subject, forces: Forces) -> _AnchorForces:
    """Divides the anchors' forces into what bends the plate one way and what bends it all round."""
    if subject.stands_off:
        force = np.abs(forces.tension)
        net_axial = np.abs(forces.axial)
    else:
        force = np.maximum(forces.tension, 0)
        net_axial = forces.axial
    # By load case: all the anchors pull, or all push, so the plate does not rock.
    bends_all_round = (forces.tension > 0).all(axis=1) | (forces.tension < 0).all(axis=1)
    net_share = np.clip(net_axial / force.sum(axis=1).clip(min=TINY), 0, 1)
    return _AnchorForces(
        force=force,
        bends_one_way=np.asarray(~bends_all_round),
        axial_share=np.where(bends_all_round, 1.0, net_share),
    )


def _at_sides(
    subject: Subject, anchor_forces: _AnchorForces, footprint: Footprint, thickness: float
) -> Iterator[Mode]:
    """Two sections at each side of the attachment that has anchors beyond it (D.10.1).

    A plate that bends one way has a wide section at the attachment's face, which spreads at 45°
    from the anchors. One that bends all round has only a narrow one, at the middle of the wall.
    """
    force, bends_one_way, axial_share = anchor_forces
    outline = np.array(subject.plate[0])
    for axis, sign in SIDES:
        # By anchor: its lever arm beyond this side. So `force @ arms` is the moment by load case.
        arms = np.maximum(footprint.beyond(subject.points, axis, sign), 0)
        is_beyond = arms > ROUNDING
        if not is_beyond.any():
            continue
        beyond = np.flatnonzero(is_beyond).tolist()
        note = f"at the attachment's side, from {numbered(beyond)}"
        across = 1 - axis
        plate_width = float(np.ptp(outline[:, across]))
        attachment_width = footprint.size(across)
        row_width = float(np.ptp(subject.points[beyond, across]))

        wide = max(row_width, attachment_width) + 2 * float(arms.max())
        yield bending_mode(subject, min(plate_width, wide), force @ arms * bends_one_way, note)

        narrow = attachment_width + _SPREAD * thickness
        arms_to_wall = (arms + footprint.wall(axis) / 2) * is_beyond
        moment = force @ arms_to_wall * axial_share
        yield bending_mode(subject, min(plate_width, narrow), moment, note)


def _at_single_anchors(
    subject: Subject, anchor_forces: _AnchorForces, footprint: Footprint, thickness: float
) -> Iterator[Mode]:
    """A narrow section for each anchor between the flanges, or past a corner (D.10.1)."""
    width = _SPREAD * thickness
    for index, point in enumerate(subject.site.points):
        force = anchor_forces.force[:, index]
        if arm := footprint.arm_between_flanges(point):
            note = f"between the flanges, at anchor {index + 1}"
            yield bending_mode(subject, width, force * arm, note)
        elif arm := footprint.arm_past_corner(point):
            note = f"across the attachment's corner, at anchor {index + 1}"
            moment = force * arm * anchor_forces.axial_share
            yield bending_mode(subject, min(width, 2 * arm), moment, note)
