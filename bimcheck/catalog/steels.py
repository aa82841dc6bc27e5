"""Steel grades, found by name."""

import re
from dataclasses import dataclass
from functools import lru_cache

from bimcheck.catalog.files import UNIT_SIZES, read_rows


@dataclass(frozen=True)
class Steel:
    name: str
    fya: float
    futa: float
    ductile: bool


@lru_cache(maxsize=4096)
def find_steel(text: str, size: float = 0.0) -> Steel | None:
    """The steel that a text names, with the strengths for that diameter or thickness."""
    spaced = re.sub(r"[\s_-]+", " ", text.upper())
    # A rod's steel is named before its nut's; of alternatives, the weakest may be supplied.
    for part in re.split(r"\bWITH\b|\bW/", spaced):
        standard = "F1554 " if re.search(r"F ?1554", part) else ""
        options = (_steel(standard + each, size) for each in re.split(r"\bOR\b", part))
        if found := [steel for steel in options if steel]:
            return min(found, key=lambda steel: steel.futa)
    return None


def _steel(text: str, size: float) -> Steel | None:
    text = re.sub(r"(?<=\d),(?=\d\b)", ".", re.sub(r"\bSA(?= ?\d)", "A", text))
    joined = re.sub(r"\b(ASTM)? ?(A|F|S|ST|FE|B) ?(?=\d)", r" \2", text)
    rows = read_rows("steels")
    name = next((r["name"] for r in rows if r["pattern"] and re.search(r["pattern"], joined)), None)
    for row in rows:
        if row["name"] == name and size <= float(row["up_to_mm"] or "inf") + 0.01:
            unit = UNIT_SIZES[row["unit"]]
            fya, futa = float(row["fya"]) * unit, float(row["futa"]) * unit
            return Steel(row["name"], fya, futa, row["ductile"] == "yes")
    return None
