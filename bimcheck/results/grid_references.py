"""Words an embedment's place by the grid, as in `B/3 + 305 mm towards C, EL +4500 mm`."""

import math
from collections.abc import Sequence

from bimcheck.geometry.boxes import table_of
from bimcheck.geometry.grids import GridPlace, Offset, grid_places
from bimcheck.model import Grid
from bimcheck.specify.embedment import Embedment
from bimcheck.units import INCH, UnitSystem

# Embedments are set out to an eighth of an inch, or to a millimetre.
_PARTS_OF_INCH = 8
_FRACTIONS = ("", " 1/8", " 1/4", " 3/8", " 1/2", " 5/8", " 3/4", " 7/8")
# Rounding at an odd fraction keeps exact halves from flipping between exports.
_ROUNDING_OFFSET = 0.499


def grid_references(
    grids: Sequence[Grid], embedments: Sequence[Embedment], units: UnitSystem
) -> list[str | None]:
    """The reference of the centroid of each embedment's anchors; None where no grid serves."""
    if not grids:
        return [None] * len(embedments)
    origins = table_of([embedment.axes.origin for embedment in embedments], columns=3)
    references: list[str | None] = []
    for embedment, place in zip(embedments, grid_places(grids, origins), strict=True):
        text = _place_text(place, units) if place else None
        # A drawing does not give the level of its plan.
        if text and embedment.identity.source == "model":
            text += f", EL {elevation_text(embedment.axes.origin[2], units)}"
        references.append(text)
    return references


def elevation_text(elevation: float, units: UnitSystem) -> str:
    """A level in mm with its sign, such as `+4500 mm` or `-8'-0"`."""
    steps = _steps(abs(elevation), units)
    sign = "-" if steps and elevation < 0 else "+"
    return sign + _length_text(steps, units)


def _steps(length: float, units: UnitSystem) -> int:
    """A length in whole eighths of an inch, or in whole mm."""
    step = INCH / _PARTS_OF_INCH if units.sizes["length"] == INCH else 1.0
    return math.floor(length / step + _ROUNDING_OFFSET)


def _length_text(steps: int, units: UnitSystem) -> str:
    if units.sizes["length"] != INCH:
        return f"{steps} mm"
    inches, eighths = divmod(steps, _PARTS_OF_INCH)
    return f"{inches // 12}'-{inches % 12}{_FRACTIONS[eighths]}\""


def _letters_first(offset: Offset) -> tuple[bool, str]:
    return not offset.line[:1].isalpha(), offset.line


def _place_text(place: GridPlace, units: UnitSystem) -> str:
    first, second = sorted(place, key=_letters_first)
    crossing = f"{first.line}/{second.line}"
    offsets = [
        f"{_length_text(steps, units)} {_side_text(offset)}"
        for offset in (first, second)
        if (steps := _steps(offset.distance, units))
    ]
    return f"{crossing} + {', '.join(offsets)}" if offsets else crossing


def _side_text(offset: Offset) -> str:
    if offset.towards:
        return f"towards {offset.towards}"
    if offset.has_line_behind:
        return f"beyond {offset.line}"
    # A lone line has no neighbour by which to name its sides.
    x = offset.direction.real
    y = offset.direction.imag
    axis, component = ("X", x) if abs(x) > abs(y) else ("Y", y)
    return f"on the {'+' if component > 0 else '-'}{axis} side of {offset.line}"
