"""Units. Inside bimcheck everything is in mm, N and MPa."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Dimension = Literal["number", "length", "area", "force", "stress", "moment"]

INCH = 25.4
FOOT = 12 * INCH
POUND = 4.4482216152605
KIP = 1000 * POUND
PSI = POUND / INCH**2
KSI = 1000 * PSI


def _spellings(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: size for names, size in groups for name in names.split()}


_LENGTHS = _spellings(
    ("mm millimeter millimeters millimetre millimetres", 1.0),
    ("cm", 10.0),
    ("m meter meters metre metres", 1000.0),
    ('in inch inches "', INCH),
    ("ft foot feet '", FOOT),
)
_FORCES = _spellings(
    ("n", 1.0),
    ("kn", 1e3),
    ("mn", 1e6),
    ("lb lbs lbf", POUND),
    ("k kip kips", KIP),
    ("kgf", 9.80665),
    ("tf tonf", 9806.65),
)
_UNITS: dict[Dimension, dict[str, float]] = {
    "length": _LENGTHS,
    "force": _FORCES,
    "area": {
        spelling: size**2
        for name, size in _LENGTHS.items()
        for spelling in (f"{name}2", f"sq{name}")
    },
    "stress": _spellings(
        ("mpa n/mm2", 1.0),
        ("gpa", 1e3),
        ("kpa kn/m2", 1e-3),
        ("pa", 1e-6),
        ("psi lb/in2", PSI),
        ("ksi kip/in2", KSI),
        ("kg/cm2 kgf/cm2", 0.0980665),
    ),
    "moment": {
        spelling: force * length
        for force_name, force in _FORCES.items()
        for length_name, length in _LENGTHS.items()
        for spelling in (force_name + length_name, length_name + force_name)
    },
}
_EXAMPLES: dict[Dimension, str] = {
    "length": '"3/4 in" or "300 mm"',
    "area": '"0.59 in2" or "380 mm2"',
    "force": '"8 kip" or "35 kN"',
    "stress": '"4000 psi" or "30 MPa"',
    "moment": '"70 kip-in" or "8 kN-m"',
}

# A fraction with or without a whole part, or a decimal.
NUMBER = r"(?:(?:\d+[ -]+)?\d+/\d+|(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
_FEET_AND_INCHES = re.compile(rf"(\d+) *(?:'|ft) *-? *({NUMBER}) *(?:\"|in)?", re.I)
_QUANTITY = re.compile(rf"([-+]?) *({NUMBER}(?:e[-+]?\d+)?) *(.*)", re.I)
# With these, three digits after a comma are as likely decimals as thousands.
_LARGE_UNIT = re.compile(r"kn|mn|mpa|cm|m(?!m|i)|t", re.I)
_VULGAR_FRACTION = re.compile("[¼½¾⅛⅜⅝⅞]")
_TYPOGRAPHY = str.maketrans("“”″‘’′−–⁄×", "\"\"\"'''--/x")


def plain(text: str) -> str:
    """Text with typographic quotes, dashes and fractions spelled in ASCII."""
    text = _VULGAR_FRACTION.sub(r" \g<0>", text.translate(_TYPOGRAPHY))
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).replace("''", '"')
    return " ".join(text.split())


def unit_size(name: str, dimension: Dimension) -> float | None:
    return _UNITS[dimension].get(re.sub(r"[\s.*·⋅^_-]", "", plain(name).lower()))


def parse_number(text: str) -> float:
    if "/" not in text:
        return float(text.replace(",", ""))
    *whole, fraction = re.split(r"[ -]+", text.strip())
    above, below = fraction.split("/")
    if not float(below):
        raise ValueError(f"'{text}' divides by zero")
    return sum(map(float, whole)) + float(above) / float(below)


def parse_quantity(value: object, dimension: Dimension) -> float:
    """The value of a text such as `4000 psi` or `1'-6 1/2"`. Raises ValueError."""
    text = plain(str(value))
    if dimension == "length" and (match := _FEET_AND_INCHES.fullmatch(text)):
        return int(match[1]) * FOOT + parse_number(match[2]) * INCH
    # A comma before one or two digits, or after a lone zero, can only be a decimal comma.
    text = re.sub(r"^(\d+),(?=\d{1,2}(?!\d))|^0,", r"\1.", text)
    match = _QUANTITY.fullmatch(text)
    size = unit_size(match[3], dimension) if match else None
    if not match or size is None or not math.isfinite(number := parse_number(match[2])):
        raise ValueError(
            f"'{value}' is not a {dimension} with its unit. Write it like {_EXAMPLES[dimension]}"
        )
    if re.fullmatch(r"\d{1,3},\d{3}", match[2]) and _LARGE_UNIT.match(match[3]):
        raise ValueError(f"the comma in '{value}' may be decimal. Write a point, or no comma")
    return (-size if match[1] == "-" else size) * number


def parse_sizes(value: object) -> tuple[float, ...]:
    """The lengths in a text such as `8 x 8 x 1/2 in`; the last unit serves those without one."""
    parts = re.split(r" *[xX*] *", plain(str(value)))
    last = _QUANTITY.fullmatch(parts[-1])
    unit = last[3] if last else ""
    return tuple(
        parse_quantity(f"{part} {unit}" if re.fullmatch(NUMBER, part) else part, "length")
        for part in parts
    )


def figure(value: float, digits: int = 4) -> str:
    """A number to a few significant digits, never with an exponent."""
    text = f"{value:.{digits}g}"
    if "e" in text:
        return f"{value:.0f}" if abs(value) >= 1 else f"{value + 0.0:.6f}".rstrip("0").rstrip(".")
    return text


@dataclass(frozen=True, eq=False)
class UnitSystem:
    labels: dict[Dimension, str]
    sizes: dict[Dimension, float]

    def show(self, value: float, dimension: Dimension = "length") -> str:
        return f"{figure(value / self.sizes[dimension])} {self.labels[dimension]}".strip()


def _system(*labels: str) -> UnitSystem:
    dimensions: tuple[Dimension, ...] = ("length", "area", "force", "stress", "moment")
    named = dict(zip(dimensions, labels, strict=True))
    sizes = {key: unit_size(label, key) or math.nan for key, label in named.items()}
    return UnitSystem({**named, "number": ""}, {**sizes, "number": 1.0})


# The units of the reports, and the units that the codes' formulas are written in.
REPORT_UNITS = {
    "us": _system("in", "in²", "kip", "psi", "kip-in"),
    "si": _system("mm", "mm²", "kN", "MPa", "kN-m"),
}
FORMULA_UNITS = {
    "us": _system("in", "in²", "lb", "psi", "lb-in"),
    "si": _system("mm", "mm²", "N", "MPa", "N-mm"),
}
