"""Steel grades, found by name."""

import re
from dataclasses import dataclass
from functools import lru_cache

from bimcheck.catalog.files import UNIT_SIZES, read_rows

# In mm. A size converted from inches may come out a hair above the limit of its row.
_SIZE_LIMIT_TOLERANCE = 0.01


@dataclass(frozen=True)
class Steel:
    """A steel grade, with its specified yield and tensile strengths in MPa."""

    name: str
    fya: float
    futa: float
    ductile: bool


@lru_cache(maxsize=4096)
def find_steel(text: str, size: float = 0.0) -> Steel | None:
    """The steel that a text names; None if it names none that is listed.

    The strengths are those for `size`, a diameter or thickness in mm.
    """
    spaced = re.sub(r"[\s_-]+", " ", text.upper())
    # A rod's steel is named before its nut's.
    for part in re.split(r"\bWITH\b|\bW/", spaced):
        # In "F1554 Gr 36 or Gr 55", the standard is named only once.
        standard = "F1554 " if re.search(r"F ?1554", part) else ""
        alternatives = []
        for alternative in re.split(r"\bOR\b", part):
            if steel := _single_steel(standard + alternative, size):
                alternatives.append(steel)
        if alternatives:
            # The weakest of them may be supplied.
            return min(alternatives, key=lambda steel: steel.futa)
    return None


def _grade_name(text: str) -> str | None:
    """The catalog's name for the grade in an upper-case text; None if there is none."""
    # ASME's SA-36 is ASTM's A36.
    text = re.sub(r"\bSA(?= ?\d)", "A", text)
    # Class 8,8 is class 8.8.
    text = re.sub(r"(?<=\d),(?=\d\b)", ".", text)
    # "ASTM A 36" is " A36".
    text = re.sub(r"\b(ASTM)? ?(A|F|S|ST|FE|B) ?(?=\d)", r" \2", text)
    for row in read_rows("steels"):
        if row["pattern"] and re.search(row["pattern"], text):
            return row["name"]
    return None


def _single_steel(text: str, size: float) -> Steel | None:
    """The steel in a text that names no alternatives. A grade's rows run from thin to thick."""
    name = _grade_name(text)
    for row in read_rows("steels"):
        if row["name"] == name and size <= float(row["up_to_mm"] or "inf") + _SIZE_LIMIT_TOLERANCE:
            unit = UNIT_SIZES[row["unit"]]
            return Steel(
                name=row["name"],
                fya=float(row["fya"]) * unit,
                futa=float(row["futa"]) * unit,
                ductile=row["ductile"] == "yes",
            )
    return None
