"""Tells which embedments are of one type, so that its settings are applied only once.

Whatever `Specifier` reads of a modelled embedment to settle its design must be in the key here.
"""

from collections.abc import Hashable
from functools import lru_cache

from bimcheck.detect.modelled import Bearing, ModelledEmbedment, Shank
from bimcheck.geometry.tolerances import STEPS_PER_MM
from bimcheck.model import Element
from bimcheck.specify.measured import DECIMALS, measure_anchor


@lru_cache(maxsize=1024)
def _rounded(length: float) -> float:
    """A length as `measure_anchor` rounds it. Rounding takes several times as long as recalling."""
    return round(length, DECIMALS)


def _statements(element: Element | None) -> Hashable:
    """The settings and findings of an element and of its assemblies; None if there are none."""
    if element is None:
        return None
    outer = element.assembly and _statements(element.assembly)
    if element.settings or element.findings or outer:
        return (tuple(element.settings.items()), element.findings, outer)
    return None


class EmbedmentTypes:
    """Makes keys that are equal for embedments which differ only in place, layout and names."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        # The number of each anchor's measurements. The bearing is kept, as its id is in the key.
        self._measured: dict[Hashable, tuple[int, Bearing | None]] = {}

    def key(self, modelled: ModelledEmbedment) -> Hashable:
        """The key of an embedment's type. The order of its anchors counts."""
        plate = modelled.plate
        plate_element = plate.element if plate else None
        key: list[Hashable] = [
            modelled.findings,
            modelled.grouted,
            modelled.is_bare_plate,
            round(modelled.gap * STEPS_PER_MM),
            plate and (round(plate.thickness * STEPS_PER_MM), plate.element.material),
            _statements(plate_element),
            _statements(modelled.host.element if modelled.host else None),
        ]
        for shank in modelled.shanks:
            key += (
                self._measurements(shank),
                _statements(shank.element),
                shank.element is plate_element,
                shank.screw and (shank.screw.material, _statements(shank.screw)),
            )
        return tuple(key)

    def _measurements(self, shank: Shank) -> int:
        """A number that anchors share if `measure_anchor` gives the same for them."""
        element = shank.element
        key = (
            shank.diameter,
            _rounded(shank.tip),
            # Like anchors come from detection with one bearing, whose id is quick to hash.
            id(shank.bearing),
            shank.hook,
            shank.welded,
            element.name,
            element.description,
            element.material,
            element.assembly and element.assembly.name,
        )
        known = self._measured.get(key)
        if known is None:
            measured = measure_anchor(shank, schematic=False)
            number = self._numbers.setdefault(measured, len(self._numbers))
            known = self._measured[key] = (number, shank.bearing)
        return known[0]
