"""Finds the plates, nuts and washers that each rod passes through or ends at."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.rods import Crossing, FittedRod, RodLines, lines_of, shifted_collars
from bimcheck.geometry.boxes import BoxIndex, plate_boxes, plate_frames
from bimcheck.geometry.enclosure import are_enclosed
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Collar, Indices, Mask, Plate
from bimcheck.model.columns import Picked, numbers_of, shared_values_of, taken


class PlateTable:
    """Flat parts, and arrays with a row for each. Each array is made when first needed."""

    def __init__(self, plates: Sequence[Plate]) -> None:
        self.plates = plates

    @cached_property
    def frames(self) -> Array:
        """Their `plate_frames`."""
        return plate_frames(self.plates)

    @cached_property
    def index(self) -> BoxIndex:
        """Their boxes."""
        return BoxIndex(plate_boxes(self.plates, self.frames))

    @cached_property
    def thicknesses(self) -> Array:
        """Each one's `thickness`."""
        return numbers_of(self.plates, "thickness")

    @cached_property
    def widths(self) -> Array:
        """Each one's `width`."""
        return numbers_of(self.plates, "width")

    @cached_property
    def outlines(self) -> Picked:
        """Each one's first ring."""
        all_rings, which = shared_values_of(self.plates, "rings")
        return Picked([rings[0] for rings in all_rings], which)


class CrossingTable(NamedTuple):
    """The crossings of many rods, with a row for each, in order of rod and then of plate."""

    # The index of the rod, and that of the plate.
    rods: Indices
    plates: Indices
    # As in `Crossing`.
    starts: Array
    ends: Array
    centred: Mask


def add_crossings(rods: Sequence[FittedRod], plates: PlateTable) -> None:
    """Adds to each rod's `crossings` the plates that it meets about squarely."""
    if not (rods and plates.plates):
        return
    diameters = np.array([rod.core.diameter for rod in rods])
    table = find_crossings(lines_of(rods), diameters, plates)
    crossed = taken(plates.plates, table.plates)
    crossings = map(
        Crossing, table.starts.tolist(), table.ends.tolist(), crossed, table.centred.tolist()
    )
    for rod_id, crossing in zip(table.rods.tolist(), crossings, strict=True):
        rods[rod_id].crossings.append(crossing)


def find_crossings(lines: RodLines, diameters: Array, plates: PlateTable) -> CrossingTable:
    """Where rods with these lines and diameters meet the plates about squarely."""
    starts, axes, lengths = lines
    # From here on, each array has a row for each pair of a rod and a plate near it.
    rod_ids, plate_ids = plates.index.pairs(lines.boxes(), JOINT)

    # The rod's line in the plate's own axes, in which the plate lies from z = 0 to its thickness.
    # A frame's rows are its origin and three axes. p: pair, a: plate's axis, k: model's axis.
    frames = plates.frames.take(plate_ids, axis=0)
    origin = np.einsum("pak,pk->pa", frames[:, 1:], starts[rod_ids] - frames[:, 0])
    direction = np.einsum("pak,pk->pa", frames[:, 1:], axes[rod_ids])

    is_square = np.abs(direction[:, 2]) > limits.MIN_ALIGNED_COSINE
    rod_ids = rod_ids[is_square]
    plate_ids = plate_ids[is_square]
    origin = origin[is_square]
    direction = direction[is_square]

    # The distances along the rod to the plate's two faces, and the point where it meets z = 0.
    thickness = plates.thicknesses[plate_ids]
    to_faces = np.stack([-origin[:, 2], thickness - origin[:, 2]]) / direction[:, 2]
    points = origin[:, :2] + direction[:, :2] * to_faces[0, :, None]
    near = to_faces.min(axis=0)
    far = to_faces.max(axis=0)
    is_centred = np.hypot(*points.T) < limits.MAX_CENTRED_OFFSET * diameters[rod_ids]
    is_reached = (far >= -JOINT) & (near <= lengths[rod_ids] + JOINT)

    is_crossed = is_reached & is_centred
    off_centre = np.flatnonzero(is_reached & ~is_centred)
    outlines, which = plates.outlines
    is_crossed[off_centre] = are_enclosed(
        outlines, which[plate_ids[off_centre]], points[off_centre]
    )
    columns = (rod_ids, plate_ids, near, far, is_centred)
    return CrossingTable._make(column[is_crossed] for column in columns)


def extend_studs_to_plates(rods: Sequence[FittedRod], plates: PlateTable) -> list[FittedRod]:
    """The rods, with each stud that stops just short of a plate lengthened to meet it.

    Models often leave out a stud's weld, and with it the last few mm of the stud.
    """
    studs = {rod: stud for rod in rods if (stud := _as_plateless_stud(rod))}
    if not studs:
        return list(rods)
    # A short stand-in for each missing weld finds the plates within reach.
    welds = {rod: _longest_weld(stud) for rod, stud in studs.items()}
    add_crossings(list(welds.values()), plates)

    extended = {}
    for rod, weld in welds.items():
        if reached := _crossings_wider_than_a_washer(weld):
            nearest = max(reached, key=lambda crossing: crossing.end)
            extended[rod] = _extended(studs[rod], nearest, gap=weld.length - nearest.end)
    return [extended.get(rod, rod) for rod in rods]


def _crossings_wider_than_a_washer(rod: FittedRod) -> list[Crossing]:
    """The rod's crossings with parts too wide to be its nuts or washers."""
    widest_washer = limits.MAX_WASHER_WIDTH * rod.diameter
    return [crossing for crossing in rod.crossings if crossing.plate.width > widest_washer]


def _as_plateless_stud(rod: FittedRod) -> FittedRod | None:
    """The rod pointing towards its head, if it is straight, has no plate and is plain at one end.

    Only the plain end may be lengthened: a plate just beyond the head must not become a head.
    """
    if rod.core.hook or _crossings_wider_than_a_washer(rod):
        return None
    widenings: list[Collar | Crossing] = [*rod.collars, *rod.crossings]
    if not widenings:
        return None
    # Whether each one's centre, (start + end) / 2, is past the middle of the rod.
    in_far_half = [widening.start + widening.end > rod.length for widening in widenings]
    if all(in_far_half):
        return rod
    if not any(in_far_half):
        return rod.reversed()
    return None


def _longest_weld(stud: FittedRod) -> FittedRod:
    """A short rod that ends at the stud's start, and fills the longest gap that a weld could."""
    # A rod already meets the plates within JOINT of its ends.
    length = max(limits.MAX_WELD_GAP * stud.diameter - JOINT, 0.0)
    return FittedRod(
        core=stud.core, start=stud.at(-length), axis=stud.axis, length=length, collars=[]
    )


def _extended(stud: FittedRod, reached: Crossing, gap: float) -> FittedRod:
    """The stud with `gap` added before its start, so that it starts at the back of a plate.

    `reached` is that plate's crossing, measured along the weld, so only its thickness is kept.
    """
    crossings = [
        crossing._replace(start=crossing.start + gap, end=crossing.end + gap)
        for crossing in stud.crossings
    ]
    crossings.append(reached._replace(start=reached.start - reached.end, end=0.0))
    return FittedRod(
        core=stud.core,
        start=stud.at(-gap),
        axis=stud.axis,
        length=stud.length + gap,
        collars=shifted_collars(stud.collars, gap),
        crossings=crossings,
        socket=stud.socket,
    )
