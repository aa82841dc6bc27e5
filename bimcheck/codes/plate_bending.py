"""Bending of the plate (D.10.1), and the sections that the anchors' forces load.

The sections and effective widths are those of ACI 349.2R, examples B1(b), B2 and B3.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import Formula, Quantity
from bimcheck.codes.calculation_table import CalculationTable
from bimcheck.codes.groups import numbered
from bimcheck.codes.mode_table import Modes, ModeTable, in_sequence
from bimcheck.codes.plate_table import PlateTable
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING, TINY
from bimcheck.measure.footprint import SIDES, Footprint
from bimcheck.measure.plate_shapes import PlateShape, lever_arms
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import on_demand, side_by_side, take

M_N = Formula("M_n", "f_y * b_eff * t_plate ** 2 / 4", "plate.bending")
T_REQUIRED = Formula(
    "t_required", "t_plate * sqrt(M_ua / (phi * M_n))", "plate.bending", "at this effective width"
)

# In MPa: the weakest common structural steel, S235.
LEAST_YIELD = 235.0
# In plate thicknesses: a narrow section spreads by half of this on each side.
_SPREAD = 4
# How many pairs of a plate and an attachment have their sections remembered.
_REMEMBERED = 1024


class _AnchorForces(NamedTuple):
    """The anchors' forces as they bend the plate."""

    # By anchor, load case and plate. For stand-off bolts it includes compression.
    force: Array
    # By load case: whether the plate rocks, and so bends across its width. If the anchors are all
    # in tension, or all in compression, it bends all round the attachment instead.
    bends_one_way: Mask
    # By load case: the share of the forces that is net axial load, and so bends it all round.
    axial_share: Array


class _SideSections(NamedTuple):
    """By side of the attachment, the sections that the anchors beyond it load."""

    # By side and anchor, the lever arms about the attachment's face and the middle of its wall.
    arms_to_face: Array
    arms_to_wall: Array
    # The widths of the plate, of the attachment, and of a spread at 45° from the anchors.
    widths: Array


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


def plastic_moment(
    plates: PlateTable, rows: Indices, width: Quantity, **given: Quantity
) -> CalculationTable:
    """M_n of a section of each of some plates (D.10.1)."""
    calc = plates.batch.calculation(
        len(rows), f_y=plates.f_y[rows], b_eff=width, t_plate=plates.thickness[rows], **given
    )
    calc.run(M_N)
    return calc


def bending_modes(
    plates: PlateTable, width: Array, moment: Array, note: Callable[[int, int], str]
) -> Modes:
    """The sections that are loaded in any case (D.10.1).

    `moment` is by section, load case and plate. So is `width`, which may have one case for all.
    `note` gives the remark for a section and a plate.
    """
    sections, rows = np.nonzero(moment.any(axis=1))
    if not len(rows):
        return []
    phi = plates.subjects[0].phi.plate_bending
    demand = np.ascontiguousarray(moment[sections, :, rows].T)
    b_eff = width[sections, 0, rows] if width.shape[1] == 1 else width[sections, :, rows].T
    calc = plastic_moment(plates, rows, b_eff, M_ua=demand, phi=phi)
    calc.run(T_REQUIRED)
    table = ModeTable(
        check="plate.bending",
        symbol=M_N.symbol,
        material="plate",
        owner=plates.owner[rows],
        order=sections,
        calc=calc,
        phi=phi,
        demand=demand,
        notes=on_demand(lambda row: note(sections.item(row), rows.item(row)), len(rows)),
    )
    return [table]


def has_sections(shape: PlateShape, footprint: Footprint) -> bool:
    """Whether any anchor stands where its force would bend the plate."""
    beyond_sides, *at_single_anchors = lever_arms(shape, footprint)
    return bool(beyond_sides.max() > ROUNDING or np.any(at_single_anchors))


def from_anchors(plates: PlateTable) -> Modes:
    """Bending under the anchors' forces (D.10.1): at each side, and at single anchors."""
    anchor_forces = _anchor_forces(plates.batch, plates.owner)
    return in_sequence(_at_sides(plates, anchor_forces), _at_single_anchors(plates, anchor_forces))


def _anchor_forces(batch: Batch, owner: Indices) -> _AnchorForces:
    """Divides the anchors' forces into what bends the plate one way and what bends it all round."""
    # The bearing that pries an anchor relieves the plate by at least as much as that adds.
    tension = take(batch.forces.tension_without_prying, owner)
    net_axial = take(batch.forces.axial, owner)
    if batch.rules.stands_off:
        force = np.abs(tension)
        net_axial = np.abs(net_axial)
    else:
        force = np.maximum(tension, 0)
    # By load case: all the anchors pull, or all push, so the plate does not rock.
    bends_all_round = (tension > 0).all(axis=0) | (tension < 0).all(axis=0)
    net_share = np.clip(net_axial / force.sum(axis=0).clip(min=TINY), 0, 1)
    return _AnchorForces(
        force=force,
        bends_one_way=np.asarray(~bends_all_round),
        axial_share=np.where(bends_all_round, 1.0, net_share),
    )


@lru_cache(_REMEMBERED)
def _side_sections(shape: PlateShape, footprint: Footprint) -> _SideSections:
    """The sections at the attachment's sides. A side with no anchor beyond it has no lever arms."""
    beyond_sides = lever_arms(shape, footprint).beyond_sides
    to_face = np.zeros_like(beyond_sides)
    to_wall = np.zeros_like(beyond_sides)
    widths = np.ones((3, len(SIDES)))
    for side, (axis, _) in enumerate(SIDES):
        arms = beyond_sides[side]
        is_beyond = arms > ROUNDING
        if not is_beyond.any():
            continue
        across = 1 - axis
        row_width = np.ptp(shape.points[is_beyond, across])
        wide = max(row_width, footprint.size(across)) + 2 * arms.max()
        widths[:, side] = (shape.size[across], footprint.size(across), wide)
        to_face[side] = arms
        to_wall[side] = (arms + footprint.walls[axis] / 2) * is_beyond
    return _SideSections(arms_to_face=to_face, arms_to_wall=to_wall, widths=widths)


def _at_sides(plates: PlateTable, anchor_forces: _AnchorForces) -> Modes:
    """Two sections at each side of the attachment that has anchors beyond it (D.10.1).

    A plate that bends one way has a wide section at the attachment's face, which spreads at 45°
    from the anchors. One that bends all round has only a narrow one, at the middle of the wall.
    """
    force, bends_one_way, axial_share = anchor_forces
    sections = list(map(_side_sections, plates.shapes, plates.footprints))
    to_face, to_wall, widths = map(side_by_side, zip(*sections, strict=True))
    plate_width, attachment_width, wide = widths
    narrow = attachment_width + _SPREAD * plates.thickness

    # Each side has its wide section and then its narrow one.
    width = np.empty((2 * len(SIDES), 1, len(sections)))
    width[0::2, 0] = np.minimum(plate_width, wide)
    width[1::2, 0] = np.minimum(plate_width, narrow)
    moment = np.empty((2 * len(SIDES), *axial_share.shape))
    moment[0::2] = np.einsum("sap,acp->scp", to_face, force) * bends_one_way
    moment[1::2] = np.einsum("sap,acp->scp", to_wall, force) * axial_share

    def note(section: int, plate: int) -> str:
        beyond = np.flatnonzero(to_wall[section // 2, :, plate]).tolist()
        return f"at the attachment's side, from {numbered(beyond)}"

    return bending_modes(plates, width, moment, note)


def _at_single_anchors(plates: PlateTable, anchor_forces: _AnchorForces) -> Modes:
    """A narrow section for each anchor between the flanges, or past a corner (D.10.1)."""
    arms = list(map(lever_arms, plates.shapes, plates.footprints))
    # By anchor, any load case and plate. An anchor has at most one of the two.
    between = side_by_side([each.between_flanges for each in arms])[:, None]
    past_corner = side_by_side([each.past_corner for each in arms])[:, None]
    narrow = _SPREAD * plates.thickness
    width = np.where(between > 0, narrow, np.minimum(narrow, 2 * past_corner))
    moment = anchor_forces.force * (between + past_corner * anchor_forces.axial_share)

    def note(anchor: int, plate: int) -> str:
        if between[anchor, 0, plate]:
            return f"between the flanges, at anchor {anchor + 1}"
        return f"across the attachment's corner, at anchor {anchor + 1}"

    return bending_modes(plates, width, moment, note)
