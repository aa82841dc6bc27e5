"""Steels, threads, heads and washers. docs/settings.md names the source of each table."""

import csv
import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import resources

from bimcheck.units import INCH, KSI

# A meshed bar measures up to 1.5 % under its size.
_SIZE_TOLERANCE = 0.02
_SIZES = {"in": INCH, "mm": 1.0, "ksi": KSI, "MPa": 1.0}
_AREA_PER_WIDTH_SQUARED = {"hex": math.sqrt(3) / 2, "heavy-hex": math.sqrt(3) / 2, "square": 1.0}


@dataclass(frozen=True)
class Steel:
    name: str
    fya: float
    futa: float
    ductile: bool


@dataclass(frozen=True)
class Thread:
    name: str
    diameter: float
    stress_area: float
    metric: bool
    preferred: bool


@dataclass(frozen=True)
class Head:
    """A head, nut or washer: its least width, its thickness and its gross area."""

    width: float
    thickness: float
    area: float


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


@cache
def _table(name: str) -> list[dict[str, str]]:
    text = resources.files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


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
    rows = _table("steels")
    name = next((r["name"] for r in rows if r["pattern"] and re.search(r["pattern"], joined)), None)
    for row in rows:
        if row["name"] == name and size <= float(row["up_to_mm"] or "inf") + 0.01:
            unit = _SIZES[row["unit"]]
            fya, futa = float(row["fya"]) * unit, float(row["futa"]) * unit
            return Steel(row["name"], fya, futa, row["ductile"] == "yes")
    return None


@cache
def threads() -> list[Thread]:
    found = []
    for row in _table("threads"):
        diameter = float(row["diameter"]) * _SIZES[row["unit"]]
        metric = row["unit"] == "mm"
        # ISO 898-1 and ASME B1.1.
        cut = (
            0.9382 * float(row["pitch"])
            if metric
            else 0.9743 * INCH / float(row["threads_per_inch"])
        )
        area = circle_area(diameter - cut)
        found.append(Thread(row["name"], diameter, area, metric, row["preferred"] == "yes"))
    return found


@cache
def _heads(type_: str) -> dict[float, Head]:
    found = {}
    for row in _table("heads"):
        if row["type"] == type_:
            size = _SIZES[row["unit"]]
            width = float(row["width"]) * size
            area = _AREA_PER_WIDTH_SQUARED.get(type_, math.pi / 4) * width**2
            found[float(row["diameter"]) * size] = Head(width, float(row["thickness"]) * size, area)
    return found


def _nearest(sizes: list[float], diameter: float) -> float | None:
    size = min(sizes, key=lambda size: abs(size - diameter))
    return size if abs(size - diameter) <= _SIZE_TOLERANCE * size else None


def find_thread(diameter: float) -> Thread | None:
    by_size = {thread.diameter: thread for thread in threads()}
    size = _nearest(list(by_size), diameter)
    return by_size[size] if size else None


def find_head(type_: str, diameter: float) -> Head | None:
    """`type_` is stud, hex, heavy-hex or square, or a washer: sae or us-standard."""
    size = _nearest(list(_heads(type_)), diameter)
    return _heads(type_)[size] if size else None


def standard_diameter(measured: float, stud: bool) -> float:
    sizes = list(_heads("stud")) if stud else [thread.diameter for thread in threads()]
    return _nearest(sizes, measured) or measured


def stock_diameters(like: float, stud: bool) -> list[float]:
    """The usual sizes in the same series, inch or metric, as a given diameter."""
    metric = abs(like - round(like)) < 0.01
    if stud:
        return [size for size in _heads("stud") if (abs(size - round(size)) < 0.01) == metric]
    return [t.diameter for t in threads() if t.metric == metric and t.preferred]
