"""The plates of a batch side by side, with what stands on them and what they stand on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimcheck.codes.batch import Batch, per_batch
from bimcheck.codes.mode_table import Modes
from bimcheck.codes.subject import Subject
from bimcheck.loads.elastic import Reactions
from bimcheck.loads.forces import Forces
from bimcheck.measure.footprint import SIDES, Footprint
from bimcheck.measure.plate_shapes import (
    BearingArea,
    PlateShape,
    bearing_area,
    clearances,
    plate_shapes,
)
from bimcheck.model import Array, Indices, Mask
from bimcheck.support.columns import side_by_side, take

# For each of `SIDES`: its axis, and its sign in a shape that suits arrays by side, case and plate.
AXES = np.array([axis for axis, _ in SIDES])
SIGNS = np.array([sign for _, sign in SIDES])[:, None, None]


class Support(NamedTuple):
    """By plate, what its bearing strength depends on."""

    fc: Array
    # 0 with no grout of known strength.
    grout_fc: Array
    # The setting `confinement`; NaN where it is to be measured.
    confinement: Array
    # How far A2 runs beyond the plate, and the plate's longer side.
    spread: Array
    size: Array

    @classmethod
    def of(
        cls, subjects: Sequence[Subject], shapes: Sequence[PlateShape], clearance: Array
    ) -> "Support":
        """A2 spreads at 2 to 1, as far as the nearest edge or the underside of the member."""
        thickness = np.array([min(subject.site.thicknesses) for subject in subjects])
        return cls(
            fc=np.array([subject.fc for subject in subjects]),
            grout_fc=np.array([subject.settings.grout_fc or 0.0 for subject in subjects]),
            confinement=np.array([each.settings.confinement for each in subjects], dtype=float),
            spread=np.minimum(clearance, 2 * thickness),
            size=np.array([shape.size for shape in shapes]).max(axis=1),
        )

    def at(self, rows: Indices) -> "Support":
        """The support of some plates, which may repeat."""
        return Support(*(column[rows] for column in self))


@per_batch
def shapes_of(batch: Batch) -> dict[int, PlateShape]:
    """By owner, the shape of each plate that has an area."""
    plates = {
        owner: (subject.site.points, *subject.plate)
        for owner, subject in enumerate(batch.subjects)
        if subject.plate
    }
    shapes = zip(plates, plate_shapes(list(plates.values())), strict=True)
    return {owner: shape for owner, shape in shapes if shape.has_area}


@per_batch
def clearances_of(batch: Batch) -> Array:
    """By embedment, the least distance from its plate to an edge; NaN with no plate."""
    shapes = shapes_of(batch)
    sites = [batch.subjects[owner].site for owner in shapes]
    distances = np.full(batch.count, np.nan)
    distances[list(shapes)] = clearances(sites, list(shapes.values()))
    return distances


def support_of(batch: Batch, owner: Indices) -> Support:
    """What the plates of some embedments bear on."""
    shapes = shapes_of(batch)
    owners = owner.tolist()
    subjects = [batch.subjects[at] for at in owners]
    return Support.of(subjects, [shapes[at] for at in owners], clearances_of(batch)[owner])


class Plate(NamedTuple):
    """An embedment's plate, as it is known or as it is tried."""

    owner: int
    footprint: Footprint
    thickness: float
    f_y: float


@dataclass(eq=False)
class PlateTable:
    """Some plates of a batch. Every list is by plate, and every array ends in a plate."""

    batch: Batch
    plates: Sequence[Plate]
    # By embedment of the batch, a ratio up to which modes may be left out. None to have them all.
    floors: Array | None = None

    def __post_init__(self) -> None:
        self.owner = np.array([plate.owner for plate in self.plates], dtype=np.intp)
        self.thickness = np.array([plate.thickness for plate in self.plates])
        self.f_y = np.array([plate.f_y for plate in self.plates])
        self.footprints = [plate.footprint for plate in self.plates]
        self.subjects = [self.batch.subjects[plate.owner] for plate in self.plates]
        shapes = shapes_of(self.batch)
        self.shapes = [shapes[plate.owner] for plate in self.plates]

    def where(self, chosen: Mask) -> "PlateTable":
        """The plates that are flagged."""
        if chosen.all():
            return self
        rows = np.flatnonzero(chosen).tolist()
        table = replace(self, plates=[self.plates[row] for row in rows])
        if "bearing_areas" in vars(self):
            table.bearing_areas = [self.bearing_areas[row] for row in rows]
        return table

    def modes_where(self, chosen: Mask, modes_for: Callable[["PlateTable"], Modes]) -> Modes:
        """The modes that a function gives for the plates that are flagged, if there are any."""
        return modes_for(self.where(chosen)) if chosen.any() else []

    @cached_property
    def support(self) -> Support:
        """What the plates bear on."""
        return support_of(self.batch, self.owner)

    @cached_property
    def bearing_areas(self) -> list[BearingArea]:
        """The part of each plate that has concrete under it."""
        return [
            bearing_area(subject.site, subject.plate_is_clear, shape, footprint)
            for subject, shape, footprint in zip(
                self.subjects, self.shapes, self.footprints, strict=True
            )
        ]

    @cached_property
    def compression(self) -> Array:
        """By load case, the resultant of the bearing on the concrete."""
        return take(self.batch.forces.compression, self.owner)

    @cached_property
    def half_size(self) -> Array:
        """By axis, half the size at which the attachment acts; the same in every load case."""
        return side_by_side([footprint.half_size for footprint in self.footprints])[:, None]

    @cached_property
    def eccentricity(self) -> Array:
        """By axis and load case, how far the compression acts from the attachment's centre."""
        centres = side_by_side([footprint.centre for footprint in self.footprints])
        return np.asarray(take(_bearing_centres(self.batch), self.owner) - centres[:, None])


@per_batch
def _bearing_centres(batch: Batch) -> Array:
    return batch.forces.column(lambda forces: forces.reactions.centre)


@per_batch
def areas_in_compression(batch: Batch) -> Array:
    """By load case and embedment, the area that the analysis has in compression."""
    return batch.forces.column(lambda forces: forces.reactions.area)


@per_batch
def pressure_planes(batch: Batch) -> Array:
    """`Reactions.contact` and `.pressure`, each by (1, x, y), load case and embedment.

    They are NaN where the analysis places only the resultant of the compression.
    """

    def planes(plane_of: Callable[[Reactions], Array | None]) -> Array:
        def of_forces(forces: Forces) -> Array:
            plane = plane_of(forces.reactions)
            return np.full((len(forces.names), 3), np.nan) if plane is None else plane

        return batch.forces.column(of_forces)

    return np.array([planes(lambda each: each.contact), planes(lambda each: each.pressure)])
