"""Allowable loads as people read them, on the sheet and in the terminal."""

import math

from bimcheck.results.figures import in_moment_unit
from bimcheck.results.records import AllowableRecord
from bimcheck.units import UnitSystem, figure

_DIGITS = 3
_RULES = {
    "trilinear": "s and V/Va are each at most 1, and add up to at most 1.2",
    "5/3": "s and V/Va, each to the power 5/3, add up to at most 1",
}


def _rounded_down(value: float) -> str:
    """A load to a few digits, and never more than was confirmed."""
    if value <= 0:
        return "0"
    step = 10 ** (math.floor(math.log10(value)) + 1 - _DIGITS)
    return figure(math.floor(value / step) * step)


def allowable_figures(allowable: AllowableRecord, units: UnitSystem) -> list[str]:
    """The tension, the shear and the two moments, each with its unit."""
    forces = (allowable["N"], allowable["V"])
    moments = (in_moment_unit(allowable["Mx"], units), in_moment_unit(allowable["My"], units))
    return [
        *(f"{_rounded_down(each)} {units.labels['force']}" for each in forces),
        *(f"{_rounded_down(each)} {units.labels['moment']}" for each in moments),
    ]


def envelope_text(allowable: AllowableRecord) -> str:
    """The rule for loads that act together, and what the figures leave out."""
    limit = allowable["greatest_sum"]
    shares = "N/Na + Mx/Mxa + My/Mya"
    if allowable["rule"] == "linear":
        text = f"Together, {shares} + V/Va is at most {limit:g}."
    else:
        divided = f", divided by {limit:g} if it has more than one term" if limit < 1 else ""
        text = f"Together, {_RULES[allowable['rule']]}, where s is {shares}{divided}."
    if not allowable["covers_plate"]:
        text += " The plate itself is not checked."
    if allowable["status"] != "pass":
        text += f" Under such loads it may be {allowable['status']}."
    return f"{text} Check the real loads once they are known."
