"""Settles the drawing's unit, and holds it against dimension text and likely sizes."""

import re
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ezdxf.math import Vec3

from bimcheck.errors import InputError
from bimcheck.model import Point
from bimcheck.units import FOOT, INCH, NUMBER, figure, parse_number, parse_quantity, unit_size

from .document import Document
from .items import Source
from .lettering import mtext_words, text_words
from .options import DrawingOptions

UNITS = {"mm": 1.0, "in": INCH, "ft": FOOT, "m": 1000.0, "cm": 10.0}
_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}
# In mm.
_LIKELY = {"anchors": (4.5, 130.0), "plates": (40.0, 6000.0), "concrete": (200.0, 3e6)}
_USUAL_PLATES = (40.0, 1800.0)


class Dimension(NamedTuple):
    source: Source
    ends: tuple[Point, Point]
    # In the drawing's unit.
    measured: float
    text: str
    typed_over: bool

    @property
    def stated(self) -> float | None:
        """In mm, if the text has a unit."""
        try:
            return parse_quantity(self.text, "length")
        except ValueError:
            return None

    def agrees(self, unit: float) -> bool:
        drawn = self.measured * unit
        slack = max(0.02 * drawn, 2.0 if self.typed_over else 13.0)
        if self.stated is not None:
            return abs(self.stated - drawn) <= slack
        if not re.fullmatch(NUMBER, self.text):
            return True
        number = parse_number(self.text)
        numbers = (
            (number, float(self.text.replace(",", ".")))
            if self.text.count(",") == 1 and "." not in self.text
            else (number,)
        )
        return any(abs(n * size - drawn) <= slack for n in numbers for size in UNITS.values())


def _shown(entity: Any) -> str:
    block = entity.get_geometry_block()
    for each in block.query("MTEXT TEXT") if block is not None else ():
        return mtext_words(each.text) if each.dxftype() == "MTEXT" else text_words(each.dxf.text)
    return ""


def dimensions(document: Document) -> Iterator[Dimension]:
    for entity in document.drawing.modelspace().query("DIMENSION"):
        dxf, kind = entity.dxf, entity.dxf.dimtype & 15
        if kind in (0, 1) and dxf.hasattr("defpoint2") and dxf.hasattr("defpoint3"):
            a, b = dxf.defpoint2, dxf.defpoint3
            length = (
                a.distance(b)
                if kind
                else abs((b - a).dot(Vec3.from_deg_angle(dxf.get("angle", 0))))
            )
            typed_over = bool(dxf.text.strip()) and "<>" not in dxf.text
            text = mtext_words(dxf.text) if typed_over else _shown(entity)
            text = re.sub(r" *(\(|\[|\n|TYP|MIN|MAX|CLR|REF|±).*", "", text, flags=re.I | re.S)
            if length > 0 and text and "/0" not in text:
                source = Source(dxf.handle, dxf.layer, "notes")
                yield Dimension(source, ((a.x, a.y), (b.x, b.y)), length, text, typed_over)


def _refusal(document: Document, problem: str, likely: str | None, place: str = "") -> InputError:
    setting = f'units = "{likely}"' if likely else 'units = "in" (or mm, cm, m, ft)'
    return InputError(
        document.path,
        problem,
        f"Draw it full size, and put {setting} under [dxf] in the project file.",
        place,
    )


def find_unit(document: Document, options: DrawingOptions, found: Sequence[Dimension]) -> str:
    if options.units:
        return options.units
    header = _CODES.get(document.unit_code)
    stated = [each for each in found if each.stated]
    votes = Counter(
        name
        for each in stated
        for name, size in UNITS.items()
        if abs(each.measured * size / (each.stated or 1) - 1) < 0.1
    )
    best, count = max(votes.items(), key=lambda vote: (vote[1], vote[0] == header), default=("", 0))
    if header and best not in ("", header) and count > len(stated) / 2:
        example = next(each for each in stated if each.agrees(UNITS[best]) or each is stated[-1])
        raise _refusal(
            document,
            f"the header gives the unit as {header}, but {count} of {len(stated)} dimensions show "
            f"it to be {best}: one that reads {example.text} measures {figure(example.measured)}",
            best,
            f"handle {example.source.handle}, layer {example.source.layer}",
        )
    if header:
        return header
    if count >= 2 and count == len(stated):
        return best
    raise _refusal(document, "the drawing does not state a unit that bimcheck knows", best or None)


def size_of(unit: str) -> float:
    return unit_size(unit, "length") or 1.0


def check_sizes(document: Document, unit: str, sizes: dict[str, list[float]]) -> None:
    """`sizes` holds the anchors' diameters and the widths of plates and concrete, in mm."""
    typical = {
        what: max(found) if what == "concrete" else statistics.median(found)
        for what, found in sizes.items()
        if found
    }

    # Where anchors are mere points, the plates alone must give a wrong unit away.
    limits = _LIKELY if "anchors" in typical else {**_LIKELY, "plates": _USUAL_PLATES}

    def absurd(factor: float) -> list[str]:
        return [
            w for w, size in typical.items() if not limits[w][0] <= size * factor <= limits[w][1]
        ]

    if wrong := absurd(1.0):
        likely = next(
            (name for name, size in UNITS.items() if not absurd(size / size_of(unit))), None
        )
        measure = figure(typical[wrong[0]] / size_of(unit))
        problem = (
            f"the unit is given as {unit}, but the {wrong[0]} would then be {measure} {unit} wide"
        )
        raise _refusal(document, problem, likely)
