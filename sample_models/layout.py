"""The sample plant: one bay with a slab, a wall and three pedestals. Sizes are in inches."""

from dataclasses import replace
from typing import NamedTuple

from bimcheck.model import Point
from bimcheck.units import INCH
from sample_models.embeds import Design, grid


def inches(*values: float) -> tuple[float, ...]:
    return tuple(value * INCH for value in values)


def studs(
    across: int,
    up: int,
    spacing: float,
    diameter: float,
    hef: float,
    plate: tuple[float, float, float],
) -> Design:
    width, height, thickness = inches(*plate)
    return Design(
        grid(across, up, spacing * INCH), diameter * INCH, hef * INCH, (width, height, thickness)
    )


SLAB = [(0, 0), (480, 0), (480, 264), (384, 264), (384, 360), (0, 360)]
SLAB_THICKNESS = 24
# Lowest and highest x, then y.
OPENINGS = [(192, 264, 144, 204), (60, 84, 252, 276)]
SLEEVES = [(330, 96, 10)]

LIGHT = studs(2, 2, 8, 0.5, 11.375, (12, 12, 0.75))
MEDIUM = studs(2, 2, 10, 0.625, 14.375, (14, 14, 0.75))
SHALLOW = studs(2, 2, 6, 0.75, 5.375, (10, 10, 0.75))
SINGLE = studs(1, 1, 0, 0.625, 6.625, (4, 4, 0.5))
LONG = studs(3, 2, 9, 0.5, 14.375, (22, 13, 0.75))
BASE = Design(
    grid(2, 2, 12 * INCH),
    INCH,
    22 * INCH,
    (17 * INCH, 17 * INCH, 1.25 * INCH),
    "heavy-hex",
    "ASTM F1554 Gr 36",
    gap=1.5 * INCH,
    grout=True,
    tube=(8 * INCH, 0.5 * INCH),
)


class Placed(NamedTuple):
    mark: str
    design: Design
    at: Point
    # N, Vx, Vy in kip, and Mx, My in kip-in, for the operating case; None where no load is known
    # yet.
    load: tuple[float, float, float, float, float] | None


ON_SLAB = [
    *(Placed("EP-1", LIGHT, (x, 60), (10, 4, 0, 0, 12)) for x in (60, 132, 204, 276)),
    *(Placed("EP-2", MEDIUM, (60, y), (20, 0, 6, 20, 0)) for y in (132, 204)),
    Placed("EP-3", MEDIUM, (132, 132), (18, 2, 0, 0, 20)),
    Placed("EP-4", LIGHT, (180, 174), (10, 12, 0, 0, 0)),
    Placed("EP-5", LONG, (300, 312), (20, 5, 0, 0, 20)),
    Placed("EP-6", SHALLOW, (420, 60), (12, 0, 3, 0, 0)),
    Placed("EP-7A", MEDIUM, (132, 300), (18, 0, 0, 0, 0)),
    Placed("EP-7B", MEDIUM, (150, 300), (18, 0, 0, 0, 0)),
    Placed("EP-8", SINGLE, (346, 96), (5, -3, 0, 0, 0)),
    Placed("EP-9", SINGLE, (420, 204), (16, 0, 0, 0, 0)),
    *(Placed("EP-10", LIGHT, (x, 156), None) for x in (336, 420)),
    Placed("EP-11", SINGLE, (228, 252), (7, 4, 0, 0, 0)),
]
# By distance along the wall and height.
ON_WALL = [
    *(Placed("WP-1", LIGHT, (y, 96), (8, 0, -4, 12, 0)) for y in (48, 108, 168, 312)),
    Placed("WP-2", replace(LIGHT, tube=(4 * INCH, 0.25 * INCH)), (138, 30), (0, 0, -3, 40, 0)),
    Placed("WP-3", LIGHT, (240, 99), (6, 0, -9, 12, 0)),
    Placed("WP-4", SINGLE, (312, 40), None),
]
ON_SOFFIT = [Placed("HP-1", SINGLE, (x, 102), (9, 0, 0, 0, 0)) for x in (96, 168, 240)]
ON_PEDESTALS = [
    Placed("CB-1", BASE, (570, 60), (-60, 5, 0, 0, 400)),
    Placed("CB-2", BASE, (570, 180), (30, 4, 0, 0, 0)),
    # The pump's vendor has not yet said what its anchors are.
    Placed(
        "PB-1",
        Design(
            grid(2, 2, 14 * INCH),
            0.75 * INCH,
            8 * INCH,
            (18 * INCH, 18 * INCH, INCH),
            "plain",
            None,
        ),
        (570, 300),
        (3, 2, 0, 0, 0),
    ),
]
