"""Tells which rods are alike, so that what is worked out for one serves for them all.

A plant repeats a few anchors many thousand times. Two rods are alike if all that lies along their
axes is, wherever they stand. A rule that reads anything more of a rod must have it added here,
and to the keys in `repeats`.
"""

from collections.abc import Hashable, Iterable
from functools import lru_cache
from operator import attrgetter

from bimcheck.detect.candidate import is_stated_anchor
from bimcheck.detect.rods import FittedRod, RodsPerPlate
from bimcheck.geometry.tolerances import STEPS_PER_MM
from bimcheck.model import Collar, Element


@lru_cache(maxsize=1024)
def _in_steps(*sizes: float) -> tuple[int, ...]:
    """Sizes, which like parts mostly have exactly in common, without their noise."""
    return tuple(round(size * STEPS_PER_MM) for size in sizes)


class RodShapes:
    """Numbers the shapes of rods, each with its fittings and its concrete, as they are met."""

    def __init__(self, rods_per_plate: RodsPerPlate) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._plates = {
            plate: (count, len(plate.rings[0]), _in_steps(plate.thickness, plate.width, plate.area))
            for plate, count in rods_per_plate.items()
        }

    def number(self, rod: FittedRod, other_leg: FittedRod | None) -> int:
        """A number that only like rods share. `other_leg` is that of an L-shaped rod."""
        key = (self._shape(rod), other_leg and self._shape(other_leg))
        return self._numbers.setdefault(key, len(self._numbers))

    def _shape(self, rod: FittedRod) -> Hashable:
        # A socket's rules also read its body and its names, so it is like no other rod.
        if rod.socket:
            return rod
        core = rod.core
        steps = STEPS_PER_MM
        shape: list[Hashable] = [
            round(rod.length * steps),
            round(rod.axis[2] * steps),
            _in_steps(core.diameter, core.hook),
            core.hollow,
            core.looped,
            collar_sizes(rod.collars),
            len(rod.crossings),
        ]
        for start, end, plate, centred in rod.crossings:
            shape += (round(start * steps), round(end * steps), self._plates[plate], centred)
        for span in rod.spans:
            is_first_unit = span.first.unit == rod.spans[0].first.unit
            shape += (round(span.start * steps), round(span.end * steps))
            shape.append(is_first_unit or span.first.unit)
        return tuple(shape)


def collar_sizes(collars: Iterable[Collar]) -> Hashable:
    """The places and sizes of a rod's collars."""
    return tuple([_in_steps(each.start, each.end, each.width, each.area) for each in collars])


def rod_wording(element: Element) -> Hashable:
    """All that the model says of a rod and of its assembly."""
    assembly = element.assembly
    return (
        element.role,
        element.name,
        element.description,
        element.material,
        is_stated_anchor(element),
        assembly and (assembly.name, assembly.description, assembly.material),
    )


# All that the model says of the element of a flat part.
part_wording = attrgetter("category", "name", "description", "material")


def wording(rod: FittedRod) -> Hashable:
    """All that the model says of a rod, of its assembly and of the flat parts on it."""
    of_parts = [part_wording(crossing.plate.element) for crossing in rod.crossings]
    return (rod_wording(rod.core.element), *of_parts)
