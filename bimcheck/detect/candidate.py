"""A rod seen as a possible anchor, with one of its ends taken for the outer one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from bimcheck.detect import limits
from bimcheck.detect.rods import Crossing, FittedRod, RodsPerPlate, is_nut_or_washer
from bimcheck.geometry.concrete import Span
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Collar, Element, words


def is_stated_anchor(element: Element) -> bool:
    """Whether a rod's role or its settings make it an anchor, which no name could."""
    return element.role == "anchor" or "kind" in element.settings or "product" in element.settings


def is_named_anchor(rod: FittedRod) -> bool:
    """Whether a rod is said to be an anchor: by its role, its settings, or its names."""
    element = rod.element
    if is_stated_anchor(element):
        return True
    names = element.words
    # Only the innermost assembly can be the anchor itself, so only its name counts.
    if element.assembly:
        names += f" | {element.assembly.name}"
    return words.says(words.ANCHOR, names)


@dataclass(eq=False)
class Candidate:
    """What a rod has at each end, supposing that it points from its outer end into the concrete.

    The outer and inner parts meet at the middle of the embedded length, or at the middle of the
    rod if it is in no concrete.
    """

    rod: FittedRod
    # The concrete that holds the rod; None if it touches none.
    host_span: Span | None
    # The real plates on the rod, as against nuts and washers; and those on its outer part.
    plates: list[Crossing]
    outer_plates: list[Crossing]
    # The most rods that any outer plate holds, this one included; 0 with no outer plate.
    rods_on_plate: int
    # The depth of concrete over the outer end, or over its plate.
    cover: float
    # A widening is a nut on the outer part, and a head on the inner part.
    has_nut: bool
    has_head: bool
    # The distance to the first head, or to the tip if there is none.
    head_start: float

    @classmethod
    def of(cls, rod: FittedRod, rods_per_plate: RodsPerPlate) -> Candidate:
        """The candidate whose outer end is the rod's start."""
        host_span = rod.host_span()
        middle = rod.middle_within(host_span) if host_span else rod.length / 2
        plates = [
            crossing
            for crossing in rod.crossings
            if not is_nut_or_washer(crossing.plate, rod, rods_per_plate)
        ]
        outer_plates = [crossing for crossing in plates if crossing.start < middle]
        widenings = _widenings(rod, outer_plates)
        # A widening whose centre lies beyond the middle is a head; any other is a nut.
        head_starts = [each.start for each in widenings if each.start + each.end > 2 * middle]
        return cls(
            rod=rod,
            host_span=host_span,
            plates=plates,
            outer_plates=outer_plates,
            rods_on_plate=max([rods_per_plate[each.plate] for each in outer_plates], default=0),
            cover=_cover(host_span, outer_plates),
            has_nut=len(head_starts) < len(widenings),
            has_head=bool(head_starts),
            head_start=min(head_starts, default=rod.length),
        )

    @cached_property
    def is_named_anchor(self) -> bool:
        """Whether the model or the project says that the rod is an anchor."""
        return is_named_anchor(self.rod)

    @property
    def is_bare(self) -> bool:
        """Whether the rod has no nut, no head and no anchor's name."""
        return not (self.is_named_anchor or self.has_nut or self.has_head)

    @property
    def welded_plates(self) -> list[Crossing]:
        """The outer plates at whose back the rod starts, as a welded stud does."""
        return [crossing for crossing in self.outer_plates if abs(crossing.end) <= JOINT]

    def is_described_as(self, pattern: re.Pattern[str]) -> bool:
        """Whether the rod's own name, description or material matches a pattern from `words`."""
        return words.says(pattern, self.rod.element.words)

    def plausibility(self) -> tuple[float, ...]:
        """Ranks the ways round that one rod can be taken: the greatest is the likeliest.

        Each entry of the tuple only breaks a tie between the entries before it.
        """
        rod = self.rod
        in_concrete = self.host_span is not None
        has_plate = self.rods_on_plate > 0
        plate_area = max((round(each.plate.area) for each in self.outer_plates), default=0)
        downwardness = -round(rod.axis[2], 3)
        if in_concrete:
            is_exposed = self.cover <= limits.MAX_EXPOSED_COVER
            return (
                in_concrete,
                is_exposed and has_plate,
                is_exposed,
                plate_area,
                -round(self.cover),
                self.has_head,
                downwardness,
            )
        # Either leg of a bent rod could be the shank; a nut shows which it is.
        has_telling_end = self.has_nut if rod.core.hook else self.has_head
        return (in_concrete, has_plate, plate_area, has_telling_end, downwardness, rod.length)


def _widenings(rod: FittedRod, outer_plates: list[Crossing]) -> list[Collar | Crossing]:
    """All that could be a head or a nut: the collars, and the flat parts centred on the rod."""
    centred = [
        crossing for crossing in rod.crossings if crossing.centred and crossing not in outer_plates
    ]
    if rod.core.hollow:
        # A vent, plug or cap that is no wider than its tube bears on nothing.
        least_width = limits.MAX_COPY_DIAMETER * rod.diameter
        centred = [crossing for crossing in centred if crossing.plate.width > least_width]
    return [*rod.collars, *centred]


def _cover(host_span: Span | None, outer_plates: list[Crossing]) -> float:
    """The depth of concrete over a rod's start or its plate, whichever is further out.

    Distances run inwards from the rod's start, so concrete over it starts below zero.
    """
    if host_span is None:
        return 0.0
    outermost = min([0.0, *(crossing.start for crossing in outer_plates)])
    return max(0.0, outermost - host_span.start)
