"""Reads where a location table puts an embed: by coordinates, or from a crossing of grid lines."""

import re
from functools import cached_property
from typing import NamedTuple

import shapely

from bimcheck.model import Point
from bimcheck.units import NUMBER

from . import phrases
from .fields import Fields
from .grid_lines import named_lines
from .headings import read_heading
from .layout import Layout, Source
from .options import as_words

# `EMBED LOCATION TABLE`
LOCATION_TITLE = re.compile(r"LOCATION|COORD|POSITION|SET(TING)?[ -]?OUT")
_UNIT = r"( (MM|CM|M|IN|INCH|INCHES|FT))?"
_QUALIFIER = r"(OFFSET|COORD\w*|LOCATION|POSITION)"
# `EASTING`, `OFFSET X`, `GRID REF`
_HEADINGS = {
    "x": re.compile(rf"(({_QUALIFIER} )?EAST(ING)?|{_QUALIFIER} X|(X|EAST) {_QUALIFIER}){_UNIT}"),
    "y": re.compile(rf"(({_QUALIFIER} )?NORTH(ING)?|{_QUALIFIER} Y|(Y|NORTH) {_QUALIFIER}){_UNIT}"),
    "grid": re.compile(r"GRIDS?( ?(REF\w*|LINES?|LOCATIONS?|INTERSECTION))?|(COLUMN )?LOCATIONS?"),
}
# In any table but one of locations, these letters name a plate's sizes or a number of anchors.
_LETTERS = {"x": re.compile(rf"(D?X|E){_UNIT}"), "y": re.compile(rf"(D?Y|N){_UNIT}")}
# A column that may move or turn an embed in a way that is not read: `OFFSET`, `ROTATION`
_MOVES = re.compile(r"OFFSET|ROTAT|ANGLE|ORIENT|\b(WEST|SOUTH)\b")
# `--`, `0`, `0°`, or nothing
_NOTHING = re.compile(r"[\s.0°'\"-]*")
# `B/2`, `B-2`, `B2`, `2-B`
_CROSSING = re.compile(
    r"([A-Z]{1,2}(?:\.\d+)?'?) ?[-/]? ?(\d{1,3}(?:\.\d+)?'?)|"
    r"(\d{1,3}(?:\.\d+)?'?) ?[-/]? ?([A-Z]{1,2}(?:\.\d+)?'?)"
)


class Location(NamedTuple):
    """One place that a table gives for a mark, as it is written."""

    mark: str
    where: str
    source: Source
    # A crossing of grid lines, or empty. If there is one, x and y are offsets from it.
    grid: str
    x: str
    y: str
    # The cells that may move or turn it, and are not read.
    unread: str


def split_locations(
    title: str, mark: str, cells: Fields, where: str, source: Source
) -> tuple[list[Location], Fields]:
    """The places that a schedule's row gives, and its other cells."""
    found = {"grid": "", "x": "", "y": ""}
    others = []
    for heading, cell in cells:
        if key := _location_key(as_words(heading), title):
            found[key] = _with_unit(cell, heading)
        else:
            others.append((heading, cell))
    if not (_CROSSING.search(found["grid"].upper()) or found["x"] or found["y"]):
        return [], cells
    unread = _unread_moves(tuple(others))
    row = Location(mark, where, source, grid="", x=found["x"], y=found["y"], unread=unread)
    grids = _grid_references(found["grid"], has_coordinates=bool(row.x and row.y))
    return [row._replace(grid=grid) for grid in grids], tuple(others)


def _grid_references(cell: str, has_coordinates: bool) -> list[str]:
    """Each reference in a cell. Beside coordinates, mere words only describe the place."""
    if has_coordinates and not re.search(r"\d", cell):
        return [""]
    return [each.strip() for each in re.split("[,;&\n]", cell.upper())]


def _unread_moves(cells: Fields) -> str:
    return ", ".join(
        f"{heading} {cell}"
        for heading, cell in cells
        if _MOVES.search(heading.upper()) and not _NOTHING.fullmatch(cell)
    )


def _location_key(heading: str, title: str) -> str | None:
    patterns = list(_HEADINGS.items())
    if LOCATION_TITLE.search(title):
        patterns += _LETTERS.items()
    return next((key for key, pattern in patterns if pattern.fullmatch(heading)), None)


def _with_unit(cell: str, heading: str) -> str:
    if cell[-1:].isdigit():
        return f"{cell} {read_heading(heading).unit}".strip()
    return cell.strip()


class Locator:
    """Turns written locations into points of a layout."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def point(self, location: Location) -> Point | None:
        """Where a location is, in mm. None if any part of it is not understood."""
        if location.unread or not (location.grid or (location.x and location.y)):
            return None
        origin = self._crossing(location.grid) if location.grid else (0.0, 0.0)
        x = self._distance(location.x)
        y = self._distance(location.y)
        if origin is None or x is None or y is None:
            return None
        return (origin[0] + x, origin[1] + y)

    def _distance(self, text: str) -> float | None:
        """A signed length. A bare number is in the drawing's unit."""
        if _NOTHING.fullmatch(text):
            return 0.0
        sign = -1 if text.startswith("-") else 1
        text = text.lstrip("+- ")
        if re.fullmatch(r"\d+\.?\d*", text):
            return sign * float(text) * self._layout.unit_mm
        size = phrases.length(text, self._layout.metric) if re.match(NUMBER, text) else None
        return None if size is None else sign * size

    def _crossing(self, reference: str) -> Point | None:
        """The one point at which two named grid lines cross, or None."""
        match = _CROSSING.fullmatch(reference)
        if not match:
            return None
        first, second = (self._grid_lines.get(name, []) for name in match.groups() if name)
        crossing = shapely.union_all(first) & shapely.union_all(second)
        if crossing.geom_type != "Point" or crossing.is_empty:
            return None
        return (crossing.x, crossing.y)

    @cached_property
    def _grid_lines(self) -> dict[str, list[shapely.LineString]]:
        """The straight lines on grid layers, by the name that stands at an end."""
        named: dict[str, list[shapely.LineString]] = {}
        for line, _ in named_lines(self._layout):
            named.setdefault(line.name, []).append(shapely.LineString(line.points))
        return named
