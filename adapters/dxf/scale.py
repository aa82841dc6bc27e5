"""Finds the drawing's unit, and checks it against dimension text and plausible sizes."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ezdxf.lldxf import const
from ezdxf.math import Vec3

from bimcheck.errors import InputError
from bimcheck.model import Point
from bimcheck.units import FOOT, INCH, figure, parse_number, parse_quantity, unit_size

from .document import Document
from .drawn_anchors import MAX_ANCHOR_WIDTH
from .layout import Layout, Source, Stroke
from .lettering import mtext_words, text_words
from .options import CONCRETE_USES
from .phrase_parts import BARE_NUMBER
from .spatial import extent

# In mm, with the likeliest unit first.
_UNIT_SIZES = {"mm": 1.0, "in": INCH, "ft": FOOT, "m": 1000.0, "cm": 10.0}
# The values of $INSUNITS. 21 is the US survey foot.
_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}
# The bits of a dimension's `dimtype` that give its kind.
_DIMENSION_KIND_BITS = 15

# A dimension agrees with the drawing within this share of its length, or else within some mm:
# a generated text may be rounded to the inch, but a typed one is meant exactly.
_DIMENSION_TOLERANCE = 0.02
_ROUNDED_TEXT_TOLERANCE = 13.0
_TYPED_TEXT_TOLERANCE = 2.0
# A dimension shows a unit if it fits within this share. The nearest two units differ far more.
_UNIT_TOLERANCE = 0.1
# Without a unit in the header, one dimension alone is too little to go by.
_MIN_DIMENSIONS = 2

# The least and greatest widths that are plausible, in mm.
_PLAUSIBLE_WIDTHS = {
    "anchors": (4.5, MAX_ANCHOR_WIDTH),
    "plates": (40.0, 6000.0),
    "concrete": (200.0, 3e6),
}
# Where anchors are mere points, the plates alone must give a wrong unit away.
_WIDTHS_WITHOUT_ANCHORS = {**_PLAUSIBLE_WIDTHS, "plates": (40.0, 1800.0)}
# In radians: just under a half circle, since a circle may be drawn as two arcs.
_MIN_CIRCLE_SWEEP = 3
# A closed rectangle repeats its first corner.
_RECTANGLE_POINTS = 5

# What follows the length in a dimension's text: ` TYP.`, ` [305]`
_DIMENSION_SUFFIX = re.compile(r" *(\(|\[|\n|TYP|MIN|MAX|CLR|REF|±).*", re.I | re.S)


class LinearDimension(NamedTuple):
    """A linear or aligned dimension in model space. Its lengths are in the drawing's unit."""

    source: Source
    ends: tuple[Point, Point]
    measured: float
    text: str
    # Whether the drafter replaced the measured text.
    typed_over: bool
    # Its whole text in upper case, with the words round the length.
    wording: str = ""
    # DIMLFAC: what the measured length is multiplied by in its text.
    factor: float = 1.0

    def ends_in_mm(self, unit_mm: float) -> list[Point]:
        """The two points that it measures between."""
        return [(x * unit_mm, y * unit_mm) for x, y in self.ends]

    def moved(
        self, move: Callable[[Point], Point], scale: float, unit_mm: float
    ) -> "LinearDimension":
        """The dimension once its ends, in mm, are moved in a way that changes their scale."""
        first, second = ((x / unit_mm, y / unit_mm) for x, y in map(move, self.ends_in_mm(unit_mm)))
        return self._replace(ends=(first, second), measured=self.measured * scale, factor=1.0)

    def is_scaled(self, unit_mm: float) -> bool:
        """Whether its factor makes up for the scale of a view, and is no mere change of unit."""
        if self.factor == 1 or (self.stated and self.agrees(unit_mm)):
            return False
        if self.stated:
            return self._replace(measured=self.measured * self.factor).agrees(unit_mm)
        # No drawing in inches is dimensioned in decimal feet or in centimetres.
        sizes = (1.0,) if unit_mm == INCH else _UNIT_SIZES.values()
        return not any(math.isclose(self.factor * size, unit_mm, rel_tol=1e-3) for size in sizes)

    @property
    def stated(self) -> float | None:
        """The length that its text gives, in mm. None unless the text is a length with a unit."""
        try:
            return parse_quantity(self.text, "length")
        except ValueError:
            return None

    def agrees(self, unit_mm: float) -> bool:
        """Whether its text fits what it measures. A bare number may be in any unit."""
        drawn = self.measured * unit_mm
        least = _TYPED_TEXT_TOLERANCE if self.typed_over else _ROUNDED_TEXT_TOLERANCE
        tolerance = max(_DIMENSION_TOLERANCE * drawn, least)
        if self.stated is not None:
            return abs(self.stated - drawn) <= tolerance
        if not BARE_NUMBER.fullmatch(self.text):
            return True
        numbers = [parse_number(self.text)]
        if self.text.count(",") == 1 and "." not in self.text:
            # The comma may be a decimal one.
            numbers.append(float(self.text.replace(",", ".")))
        for number in numbers:
            if any(abs(number * size - drawn) <= tolerance for size in _UNIT_SIZES.values()):
                return True
        return False


def read_dimensions(space: Any) -> Iterator[LinearDimension]:
    """The linear and aligned dimensions of a layout that have both a length and a text."""
    for entity in space.query("DIMENSION"):
        dxf = entity.dxf
        measured = _measured_length(dxf)
        if measured is None:
            continue
        typed_over = bool(dxf.text.strip()) and "<>" not in dxf.text
        wording = mtext_words(dxf.text) if typed_over else _generated_text(entity)
        text = _DIMENSION_SUFFIX.sub("", wording)
        if measured > 0 and text and "/0" not in text:
            yield LinearDimension(
                source=Source(handle=dxf.handle, layer=dxf.layer, use="notes"),
                ends=((dxf.defpoint2.x, dxf.defpoint2.y), (dxf.defpoint3.x, dxf.defpoint3.y)),
                measured=measured,
                text=text,
                typed_over=typed_over,
                wording=wording.upper(),
                factor=_length_factor(entity),
            )


def _length_factor(dimension: Any) -> float:
    """A dimension's DIMLFAC. A negative one applies only on paper, and counts as 1."""
    factor = float(dimension.override().get("dimlfac", 1.0))
    return factor if 0 < factor < math.inf else 1.0


def _measured_length(dxf: Any) -> float | None:
    """What a dimension measures. None if it is of an angle, a radius or the like."""
    if not (dxf.hasattr("defpoint2") and dxf.hasattr("defpoint3")):
        return None
    kind = dxf.dimtype & _DIMENSION_KIND_BITS
    if kind == const.DIM_ALIGNED:
        return float(dxf.defpoint2.distance(dxf.defpoint3))
    if kind == const.DIM_LINEAR:
        direction = Vec3.from_deg_angle(dxf.get("angle", 0))
        return float(abs((dxf.defpoint3 - dxf.defpoint2).dot(direction)))
    return None


def _generated_text(dimension: Any) -> str:
    """The text in the block that the CAD program drew for a dimension."""
    block = dimension.get_geometry_block()
    if block is None:
        return ""
    for entity in block.query("MTEXT TEXT"):
        if entity.dxftype() == "MTEXT":
            return mtext_words(entity.text)
        return text_words(entity.dxf.text)
    return ""


def size_of(unit: str) -> float:
    """The size of a unit of length, in mm."""
    return unit_size(unit, "length") or 1.0


def find_unit(document: Document, dimensions: Sequence[LinearDimension]) -> str:
    """The unit that the header states, or else the one that every dimension shows.

    Raises InputError if there is neither, or if most dimensions contradict the header.
    """
    header_unit = _UNIT_CODES.get(document.unit_code)
    with_units = _showing_units(dimensions, header_unit)
    shown_unit, count = _most_shown_unit(with_units, header_unit)
    if header_unit is None:
        if shown_unit and count >= _MIN_DIMENSIONS and count == len(with_units):
            return shown_unit
        problem = "the drawing does not state a unit that bimcheck knows"
        raise _unit_error(document, problem, shown_unit)
    if shown_unit and shown_unit != header_unit and count > len(with_units) / 2:
        example = _example_of(shown_unit, with_units)
        problem = (
            f"the header gives the unit as {header_unit}, but {count} of {len(with_units)} "
            f"dimensions show it to be {shown_unit}: one that reads {example.text} measures "
            f"{figure(example.measured)}"
        )
        place = f"handle {example.source.handle}, layer {example.source.layer}"
        raise _unit_error(document, problem, shown_unit, place)
    return header_unit


def _showing_units(
    dimensions: Sequence[LinearDimension], header_unit: str | None
) -> list[LinearDimension]:
    """The dimensions whose text has a unit, but for those of enlarged views."""
    return [
        each
        for each in dimensions
        if each.stated and not (header_unit and each.is_scaled(_UNIT_SIZES[header_unit]))
    ]


def _most_shown_unit(
    dimensions: Sequence[LinearDimension], header_unit: str | None
) -> tuple[str | None, int]:
    """The unit that most dimensions show, if any, and how many do. The header's wins a tie."""
    counts: Counter[str] = Counter()
    for dimension in dimensions:
        stated = dimension.stated or 1
        for unit, size in _UNIT_SIZES.items():
            if abs(dimension.measured * size / stated - 1) < _UNIT_TOLERANCE:
                counts[unit] += 1
    if not counts:
        return None, 0
    most_shown = max(counts, key=lambda unit: (counts[unit], unit == header_unit))
    return most_shown, counts[most_shown]


def _example_of(unit: str, dimensions: Sequence[LinearDimension]) -> LinearDimension:
    agreeing = (each for each in dimensions if each.agrees(_UNIT_SIZES[unit]))
    return next(agreeing, dimensions[-1])


def check_sizes(document: Document, layout: Layout, unit: str) -> None:
    """Raises InputError if the unit makes anchors, plates or concrete absurdly large or small."""
    widths = _typical_widths(layout)
    implausible = _implausible(widths, 1.0)
    if not implausible:
        return
    unit_mm = size_of(unit)
    fitting_units = (
        other for other, size in _UNIT_SIZES.items() if not _implausible(widths, size / unit_mm)
    )
    what = implausible[0]
    width = figure(widths[what] / unit_mm)
    problem = f"the unit is given as {unit}, but the {what} would then be {width} {unit} wide"
    raise _unit_error(document, problem, next(fitting_units, None))


def _typical_widths(layout: Layout) -> dict[str, float]:
    """The median widths of anchors and plates and the greatest of concrete, where there are any."""
    widths = {}
    plate_strokes = layout.strokes_for("plate")
    diameters = _diameters(layout.strokes_for("anchor")) or _diameters(plate_strokes)
    if diameters:
        widths["anchors"] = statistics.median(diameters)
    plates = [extent(stroke.points) for stroke in plate_strokes if _is_rectangle(stroke)]
    if plates:
        widths["plates"] = statistics.median(plates)
    outlines = layout.strokes_for(*CONCRETE_USES)
    if outlines and diameters:
        widths["concrete"] = max(extent(stroke.points) for stroke in outlines)
    return widths


def _diameters(strokes: Sequence[Stroke]) -> list[float]:
    arcs = [stroke.arc for stroke in strokes if stroke.arc]
    return [2 * arc.radius for arc in arcs if arc.sweep > _MIN_CIRCLE_SWEEP]


def _is_rectangle(stroke: Stroke) -> bool:
    return stroke.closed and not stroke.arc and len(stroke.points) == _RECTANGLE_POINTS


def _implausible(widths: dict[str, float], factor: float) -> list[str]:
    """Which of the widths would be implausible if the drawing were scaled by the factor."""
    limits = _PLAUSIBLE_WIDTHS if "anchors" in widths else _WIDTHS_WITHOUT_ANCHORS
    found = []
    for what, width in widths.items():
        least, greatest = limits[what]
        if not least <= width * factor <= greatest:
            found.append(what)
    return found


def _unit_error(
    document: Document, problem: str, likely_unit: str | None, place: str = ""
) -> InputError:
    setting = f'units = "{likely_unit}"' if likely_unit else 'units = "in" (or mm, cm, m, ft)'
    advice = f"Draw it full size, and put {setting} under [dxf] in the project file."
    return InputError(document.path, problem, advice, place)
