"""The building's grids: named lines in plan, by which places are told on site."""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass

from bimcheck.model.types import Point

# The sine of 10°. Lines that meet at a smaller angle run the same way, and fix no point.
MIN_CROSSING_SINE = 0.17


@dataclass(frozen=True, slots=True)
class GridLine:
    """A named line through two or more points in plan. An arc is cut into chords."""

    name: str
    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        if len(set(map(tuple, self.points))) < 2:
            raise ValueError(f"the grid line '{self.name}' has no length")


@dataclass(frozen=True, slots=True)
class Grid:
    """Two or three families of lines, such as A to F and 1 to 5, that cross each other."""

    name: str
    file: str
    families: tuple[tuple[GridLine, ...], ...]
    # The levels at which it is drawn. A drawing's grid has none.
    elevations: tuple[float, ...] = ()

    @property
    def lines(self) -> list[GridLine]:
        """The lines of all its families."""
        return [line for family in self.families for line in family]


def families_by_direction(lines: Iterable[GridLine]) -> tuple[tuple[GridLine, ...], ...]:
    """The families of some lines for which the file states none."""
    by_angle: dict[float, list[GridLine]] = {}
    for line in lines:
        own = cmath.phase(complex(*line.points[-1]) - complex(*line.points[0]))
        alike = (each for each in by_angle if abs(cmath.sin(each - own)) < MIN_CROSSING_SINE)
        by_angle.setdefault(next(alike, own), []).append(line)
    return tuple(map(tuple, by_angle.values()))
