"""Units. Inside bimcheck everything is in mm, N and MPa."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Dimension = Literal[
    "number", "length", "area", "force", "stress", "moment", "stiffness", "bed modulus"
]

INCH = 25.4
FOOT = 12 * INCH
POUND = 4.4482216152605
KIP = 1000 * POUND
PSI = POUND / INCH**2
KSI = 1000 * PSI


def _spellings(*groups: tuple[str, float]) -> dict[str, float]:
    """The size of a unit under each of its names, which are given separated by spaces."""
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


def _force_over_length(power: str) -> dict[str, float]:
    """The size of each unit of force over a length, or over the power of one that is written."""
    return {
        f"{force_name}/{length_name}{power}": force / length ** int(power or 1)
        for force_name, force in _FORCES.items()
        for length_name, length in _LENGTHS.items()
    }


# The size of each unit in mm, N and MPa, by its name in lower case and without punctuation.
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
    "stiffness": _force_over_length(""),
    "bed modulus": _force_over_length("3")
    | _spellings(
        ("pci psi/in", PSI / INCH), ("kci ksi/in", KSI / INCH), ("mpa/mm", 1.0), ("mpa/m", 1e-3)
    ),
}
# For the message about a quantity that cannot be read.
_EXAMPLES: dict[Dimension, str] = {
    "length": '"3/4 in" or "300 mm"',
    "area": '"0.59 in2" or "380 mm2"',
    "force": '"8 kip" or "35 kN"',
    "stress": '"4000 psi" or "30 MPa"',
    "moment": '"70 kip-in" or "8 kN-m"',
    "stiffness": '"900 kip/in" or "157 kN/mm"',
    "bed modulus": '"1500 kip/in3" or "400 N/mm3"',
}

# A fraction with or without a whole part, or a decimal.
NUMBER = r"(?:(?:\d+[ -]+)?\d+/\d+|(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
_FEET_AND_INCHES = re.compile(rf"(\d+) *(?:'|ft) *-? *({NUMBER}) *(?:\"|in)?", re.I)
_QUANTITY = re.compile(rf"([-+]?) *({NUMBER}(?:e[-+]?\d+)?) *(.*)", re.I)
# With these, three digits after a comma are as likely decimals as thousands.
_LARGE_UNIT = re.compile(r"kn|mn|[mg]pa|n */ *mm[2^]|cm|m(?!m|i)|t", re.I)
# A ratio between these fails, yet would be printed as 1.00.
_BARELY_FAILING = (1.000001, 1.005)
_VULGAR_FRACTION = re.compile("[¼½¾⅛⅜⅝⅞]")
_TYPOGRAPHY = str.maketrans("“”″‘’′−–⁄×", "\"\"\"'''--/x")


def plain(text: str) -> str:
    """Text with typographic quotes, dashes and fractions spelled in ASCII."""
    text = _VULGAR_FRACTION.sub(r" \g<0>", text.translate(_TYPOGRAPHY))
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).replace("''", '"')
    return " ".join(text.split())


def unit_size(name: str, dimension: Dimension) -> float | None:
    """The size of a unit in mm, N and MPa; None if it is not a unit of that dimension."""
    return _UNITS[dimension].get(re.sub(r"[\s.*·⋅^_-]", "", plain(name).lower()))


def parse_number(text: str) -> float:
    """The value of a decimal such as `1,200.5`, or of a fraction such as `1 1/2`."""
    if "/" not in text:
        return float(text.replace(",", ""))
    *whole, fraction = re.split(r"[ -]+", text.strip())
    numerator, denominator = fraction.split("/")
    if not float(denominator):
        raise ValueError(f"'{text}' divides by zero")
    return sum(map(float, whole)) + float(numerator) / float(denominator)


def _not_a_quantity(value: object, dimension: Dimension) -> ValueError:
    return ValueError(
        f"'{value}' is not a {dimension} with its unit. Write it like {_EXAMPLES[dimension]}"
    )


def parse_quantity(value: object, dimension: Dimension) -> float:
    """A text such as `4000 psi` or `1'-6 1/2"`, in mm, N and MPa. Raises ValueError."""
    text = plain(str(value))
    if dimension == "length" and (match := _FEET_AND_INCHES.fullmatch(text)):
        return int(match[1]) * FOOT + parse_number(match[2]) * INCH
    # A comma before one or two digits, or after a lone zero, can only be a decimal comma.
    text = re.sub(r"^(\d+),(?=\d{1,2}(?!\d))|^0,", r"\1.", text)
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise _not_a_quantity(value, dimension)
    sign, digits, unit = match.groups()
    size = unit_size(unit, dimension)
    if size is None or not math.isfinite(number := parse_number(digits)):
        raise _not_a_quantity(value, dimension)
    if re.fullmatch(r"\d{1,3},\d{3}", digits) and _LARGE_UNIT.match(unit):
        raise ValueError(f"the comma in '{value}' may be decimal. Write a point, or no comma")
    if sign == "-":
        return -size * number
    return size * number


def parse_sizes(value: object) -> tuple[float, ...]:
    """The lengths, in mm, in a text such as `8 x 8 x 1/2 in`. Raises ValueError.

    A length without a unit takes that of the last.
    """
    parts = re.split(r" *[xX*] *", plain(str(value)))
    last = _QUANTITY.fullmatch(parts[-1])
    last_unit = last[3] if last else ""
    lengths = []
    for part in parts:
        if re.fullmatch(NUMBER, part):
            part = f"{part} {last_unit}"
        lengths.append(parse_quantity(part, "length"))
    return tuple(lengths)


def figure(value: float, digits: int = 4) -> str:
    """A number written to a few significant digits, never with an exponent."""
    text = f"{value:.{digits}g}"
    if "e" not in text:
        return text
    if abs(value) >= 1:
        return f"{value:.0f}"
    return f"{value + 0.0:.6f}".rstrip("0").rstrip(".")


def ratio_text(ratio: float | None) -> str:
    """A ratio to two decimals, or to four where two would make a failure read as 1.00."""
    if ratio is None:
        return "–"
    low, high = _BARELY_FAILING
    if low < ratio < high:
        return f"{ratio:.4f}"
    return f"{ratio:.2f}"


@dataclass(frozen=True, eq=False)
class UnitSystem:
    """A unit for each dimension: its label, and its size in mm, N and MPa."""

    labels: dict[Dimension, str]
    sizes: dict[Dimension, float]

    def show(self, value: float, dimension: Dimension = "length") -> str:
        """A value in mm, N and MPa, written in these units with its label."""
        return f"{figure(value / self.sizes[dimension])} {self.labels[dimension]}".strip()


def _system(*unit_names: str) -> UnitSystem:
    dimensions: tuple[Dimension, ...] = (
        "length",
        "area",
        "force",
        "stress",
        "moment",
        "stiffness",
        "bed modulus",
    )
    labels = dict(zip(dimensions, unit_names, strict=True))
    sizes = {key: unit_size(label, key) or math.nan for key, label in labels.items()}
    return UnitSystem(labels={**labels, "number": ""}, sizes={**sizes, "number": 1.0})


# The units of the reports, and the units that the codes' formulas are written in.
REPORT_UNITS = {
    "us": _system("in", "in²", "kip", "psi", "kip-in", "kip/in", "kip/in³"),
    "si": _system("mm", "mm²", "kN", "MPa", "kN-m", "kN/mm", "N/mm³"),
}
FORMULA_UNITS = {
    "us": _system("in", "in²", "lb", "psi", "lb-in", "lb/in", "lb/in³"),
    "si": _system("mm", "mm²", "N", "MPa", "N-mm", "N/mm", "N/mm³"),
}
