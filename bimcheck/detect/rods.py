"""A rod together with what is on it and round it: its heads, nuts, plates and concrete."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bimcheck.detect import limits
from bimcheck.geometry.boxes import segment_boxes, table_of
from bimcheck.geometry.concrete import Span, runs
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Collar, Element, Plate, Rod, Vector
from bimcheck.model.columns import vectors_of
from bimcheck.model.vectors import along, dot, scaled

# How many rods cross each plate.
RodsPerPlate = Counter[Plate]


class Crossing(NamedTuple):
    """Where a rod passes through a flat part, or ends at it: a plate, a nut or a washer."""

    # The distances along the rod to the part's two faces.
    start: float
    end: float
    plate: Plate
    # Whether the rod goes through the middle of the part, as it does through a nut.
    centred: bool


class Socket(NamedTuple):
    """The two things that make up an anchor with a screw in it."""

    # The socket as it was read, with its own diameter.
    body: Rod
    screw: Element


@dataclass(slots=True, eq=False)
class FittedRod:
    """A rod with its fittings. Distances are in mm from `start`, along the unit vector `axis`.

    Once it is recognised as an anchor, `start` is its outer end and `axis` points into the
    concrete.
    """

    # The rod as it was read; the main piece, where it was modelled in several.
    core: Rod
    start: Vector
    axis: Vector
    length: float
    # Widenings that are one solid with the rod, such as a forged head.
    collars: list[Collar]
    crossings: list[Crossing] = field(default_factory=list)
    # The concrete on the rod's line, which may run on past either end.
    spans: list[Span] = field(default_factory=list)
    # The offset from the axis at which `spans` were found: some hosts have holes for their anchors.
    probe_offset: Vector = (0.0, 0.0, 0.0)
    # None unless the rod is a socket with a screw in it.
    socket: Socket | None = None
    # A number that like rods share, once they are recognised; None for a rod that has none.
    shape: int | None = None

    @classmethod
    def of(cls, rod: Rod) -> FittedRod:
        """The rod with its own collars, before any plate or concrete has been looked for."""
        start = rod.start
        end = rod.end
        x = end[0] - start[0]
        y = end[1] - start[1]
        z = end[2] - start[2]
        length = math.hypot(x, y, z)
        factor = 1 / length
        return cls(rod, start, (x * factor, y * factor, z * factor), length, list(rod.collars))

    @property
    def diameter(self) -> float:
        """The diameter of the shank."""
        return self.core.diameter

    @property
    def element(self) -> Element:
        """The object in the file that the rod belongs to."""
        return self.core.element

    def at(self, distance: float) -> Vector:
        """The point on the axis at a distance from the start."""
        return along(self.start, self.axis, distance)

    def reversed(self, like: FittedRod | None = None) -> FittedRod:
        """The same rod, measured from its other end.

        `like` is a rod of the same shape that is reversed already, and whose collars it shares.
        """
        length = self.length
        if like:
            collars = like.collars
        else:
            collars = [
                Collar(length - collar.end, length - collar.start, collar.width, collar.area)
                for collar in self.collars
            ]
        return FittedRod(
            core=self.core,
            start=along(self.start, self.axis, length),
            axis=scaled(self.axis, -1),
            length=length,
            collars=collars,
            crossings=[
                Crossing(length - end, length - start, plate, centred)
                for start, end, plate, centred in self.crossings
            ],
            spans=[span.reversed(length) for span in self.spans],
            probe_offset=self.probe_offset,
            socket=self.socket,
        )

    def pointing(self, direction: Vector) -> FittedRod:
        """The rod, reversed if need be to point the same way as `direction`."""
        if dot(self.axis, direction) > 0:
            return self
        return self.reversed()

    def crossing_of(self, plate: Plate | None) -> Crossing | None:
        """Where the rod crosses a plate; None if it does not, or there is no plate."""
        for crossing in self.crossings:
            if crossing.plate is plate:
                return crossing
        return None

    def host_span(self, joints: str = "auto") -> Span | None:
        """The unbroken stretch of concrete that holds most of the rod; None if it is in none.

        `joints` is the setting that says which touching pieces of concrete are one body.
        """
        if not self.spans:
            return None
        host = self.spans[0]
        if len(self.spans) > 1:
            joined = runs(self.spans, joints)
            # Of stretches that hold as much of the rod, the furthest along wins.
            host = max(joined, key=lambda span: (round(span.within(self.length), 1), span.end))
        if host.within(self.length) > JOINT:
            return host
        return None

    def middle_within(self, span: Span) -> float:
        """The distance to the middle of the part of the rod that lies in a span of concrete."""
        return (max(span.start, 0) + min(span.end, self.length)) / 2


class RodLines(NamedTuple):
    """The centre lines of many rods, as arrays with a row for each."""

    starts: Array
    axes: Array
    lengths: Array

    @classmethod
    def of(cls, rods: Sequence[Rod]) -> RodLines:
        """The lines of rods as they were read."""
        starts = vectors_of(rods, "start")
        chords = vectors_of(rods, "end") - starts
        lengths = np.linalg.norm(chords, axis=1)
        return cls(starts=starts, axes=chords / lengths[:, None], lengths=lengths)

    def boxes(self) -> Array:
        """The bounding box of each line."""
        return segment_boxes(self.starts, self.starts + self.axes * self.lengths[:, None])


def lines_of(rods: Sequence[FittedRod]) -> RodLines:
    """The rods' centre lines, for working on them all at once."""
    return RodLines(
        starts=table_of([rod.start for rod in rods], columns=3),
        axes=table_of([rod.axis for rod in rods], columns=3),
        lengths=np.array([rod.length for rod in rods], dtype=float),
    )


def rod_boxes(rods: Sequence[FittedRod]) -> Array:
    """The bounding box of each rod's centre line."""
    return lines_of(rods).boxes()


def shifted_collars(collars: Iterable[Collar], distance: float) -> list[Collar]:
    """The collars, measured from a point that is `distance` further back."""
    return [
        replace(collar, start=collar.start + distance, end=collar.end + distance)
        for collar in collars
    ]


def count_rods_per_plate(rods: Iterable[FittedRod]) -> RodsPerPlate:
    """How many of the rods cross each plate, nut and washer."""
    return Counter([crossing.plate for rod in rods for crossing in rod.crossings])


def is_nut_or_washer(plate: Plate, rod: FittedRod, rods_per_plate: RodsPerPlate) -> bool:
    """Whether a flat part on a rod is only its nut, washer or loose head, and not a real plate."""
    if rods_per_plate[plate] > 1:
        return False
    # A thin four-sided part counts as a plate at a smaller width than a round or stocky one.
    is_four_sided = len(plate.rings[0]) == 4
    if is_four_sided and plate.thickness < plate.width / limits.MIN_THIN_PLATE_RATIO:
        return plate.width <= limits.MAX_SQUARE_WASHER_WIDTH * rod.diameter
    return plate.width <= limits.MAX_WASHER_WIDTH * rod.diameter
