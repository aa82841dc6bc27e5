"""A foundation plan that draws no anchors: tags, schedules, a typical detail and a section."""

import itertools
from pathlib import Path

import ezdxf

from bimcheck.model import Point
from bimcheck.model.shapes import rectangle
from sample_models.drafting import Draft

_GRID_X = {"1": 0, "2": 216, "3": 432}
_GRID_Y = {"A": 0, "B": 192}
# The tag of the bases on each numbered grid line, with the widths of their pier and footing.
_BASES = {
    "1": ("BP1\\PP1 / F1", 24, 72),
    "2": ("BP2\\PP2 / F2", 30, 96),
    "3": ("BP1\\PP1 / F1", 24, 72),
}
_SCHEDULES = {
    "BASE PLATE SCHEDULE": [
        ["MARK", "PLATE", "ANCHOR RODS", "EMBED", "GAGE"],
        ["BP1", '1 1/4" x 14" x 14"', '(4) 3/4"%%c', '12"', '9"'],
        ["BP2", '1 1/2" x 18" x 18"', '(4) 1"%%c', '15"', '12"'],
    ],
    "PIER SCHEDULE": [
        ["MARK", "SIZE", "HEIGHT"],
        ["P1", '24" x 24"', '30"'],
        ["P2", '30" x 30"', '30"'],
    ],
    "FOOTING SCHEDULE": [
        ["MARK", "SIZE", "THICKNESS"],
        ["F1", "6'-0\" x 6'-0\"", '16"'],
        ["F2", "8'-0\" x 8'-0\"", '20"'],
    ],
}
_NOTES = [
    "NOTES",
    "1. CONCRETE f'c = 4000 PSI.",
    "2. ANCHOR RODS ARE ASTM F1554 GR 36.",
    "3. PLATES ARE ASTM A36.",
]
_LOADS = "embedment,case,N (kip),Vx (kip)\nBP1,Wind,9,2\nBP2,Wind,45,4\n"
_PROJECT = """code = "aci318-19"
loads = ["loads.csv"]

[defaults]
attachment = "8 x 8 x 3/8 in"
"""


def _plan(draft: Draft) -> None:
    for name, x in _GRID_X.items():
        _grid_line(draft, name, (x, -66), (x, 270), bubble=(x, 277))
    for name, y in _GRID_Y.items():
        _grid_line(draft, name, (490, y), (-66, y), bubble=(-73, y))
    for (name, x), y in itertools.product(_GRID_X.items(), _GRID_Y.values()):
        tag, pier, footing = _BASES[name]
        draft.outline(rectangle(footing, footing, (x, y)), "S-FNDN-FTNG")
        # As Revit does, the piers share the layer of the steel columns.
        draft.outline(rectangle(pier, pier, (x, y)), "S-COLS")
        draft.outline(rectangle(8, 8, (x, y)), "S-COLS")
        draft.text(tag, (x + footing / 2 + 4, y - footing / 2), 4)
    draft.text("FOUNDATION PLAN", (140, -90), 7)


def _grid_line(draft: Draft, name: str, start: Point, end: Point, bubble: Point) -> None:
    draft.lines([start, end], "S-GRID")
    draft.circle(bubble, 14, "S-GRID")
    draft.text(name, (bubble[0] - 2, bubble[1] - 2.5), 5, "S-GRID-IDEN")


def _detail(draft: Draft, x: float, y: float) -> None:
    draft.outline(rectangle(24, 24, (x, y)), "S-DETL-CONC")
    draft.outline(rectangle(14, 14, (x, y)), "S-DETL-PLATE")
    for corner in rectangle(9, 9, (x, y)):
        draft.circle(corner, 0.75, "S-ANCH")
    draft.callout("HEAVY HEX HEADED ANCHOR RODS", (x + 20, y + 20), (x + 4.5, y + 4.5))
    draft.text("TYPICAL BASE PLATE DETAIL", (x - 36, y - 24), 3.5)


def _section(draft: Draft, x: float, y: float) -> None:
    """The base BP1 seen from the side, with the top of its pier at (x, y)."""
    draft.outline(rectangle(72, 16, (x, y - 38)), "S-DETL-CONC")
    draft.outline(rectangle(24, 30, (x, y - 15)), "S-DETL-CONC")
    draft.outline(rectangle(14, 1.25, (x, y + 0.625)), "S-DETL")
    draft.outline(rectangle(8, 14, (x, y + 8.25)), "S-DETL")
    for rod in (x - 4.5, x + 4.5):
        draft.lines([(rod, y + 4), (rod, y - 12)], "S-DETL")
        draft.outline(rectangle(1.25, 0.75, (rod, y - 12.375)), "S-DETL")
    draft.callout('(4) 3/4"%%c ANCHOR RODS, 12" EMBED', (x + 22, y + 8), (x + 4.5, y - 6))
    draft.text("SECTION AT BP1", (x - 22, y - 58), 3.5)


def foundation() -> Draft:
    """Six column bases of two types, on piers and footings."""
    draft = Draft()
    _plan(draft)
    for index, (title, rows) in enumerate(_SCHEDULES.items()):
        draft.schedule(title, rows, (580, 270 - 42 * index))
    draft.text("\\P".join(_NOTES), (580, 150), 3.5)
    _detail(draft, 630, 75)
    _section(draft, 630, -20)
    return draft


def write(folder: Path) -> None:
    """Writes the drawing, its loads and the project file."""
    # No dates or random ids, so that writing it again changes nothing.
    ezdxf.options.write_fixed_meta_data_for_testing = True  # type: ignore[attr-defined]
    foundation().write(folder / "foundation.dxf")
    (folder / "loads.csv").write_bytes(_LOADS.encode())
    (folder / "bimcheck.toml").write_bytes(_PROJECT.encode())
