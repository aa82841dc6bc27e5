"""The sample plant: one bay with a slab, a wall and three pedestals. Sizes are in inches."""

from dataclasses import replace
from typing import NamedTuple

from bimcheck.model import Point
from bimcheck.units import INCH
from sample_models.embeds import Design, grid


def inches(*values: float) -> tuple[float, ...]:
    """Sizes in inches, as mm."""
    return tuple(value * INCH for value in values)


def studs(
    across: int,
    up: int,
    spacing: float,
    diameter: float,
    hef: float,
    plate: tuple[float, float, float],
) -> Design:
    """A grid of headed studs on a plate of this width, height and thickness."""
    width, height, thickness = inches(*plate)
    return Design(
        points=grid(across, up, spacing * INCH),
        diameter=diameter * INCH,
        hef=hef * INCH,
        plate=(width, height, thickness),
    )


# N, Vx, Vy in kip, and Mx, My in kip-in.
Load = tuple[float, float, float, float, float]


def shaken(load: Load) -> Load:
    """The earthquake case: a fifth more than the operating one, with some shear across it."""
    n, vx, vy, mx, my = load
    return (1.2 * n, 1.2 * vx - 0.15 * vy, 1.2 * vy + 0.15 * vx, 1.2 * mx, 1.2 * my)


PEDESTAL_TOP = -96
SLAB = [(0, 0), (480, 0), (480, 264), (384, 264), (384, 360), (0, 360)]
SLAB_THICKNESS = 24
# Lowest and highest x, then y.
OPENINGS = [(192, 264, 144, 204), (60, 84, 252, 276)]
# The centre's x and y, and the diameter.
SLEEVES = [(330, 96, 10)]

# The y of each lettered grid line, and the x of each numbered one.
GRID_Y = {"A": 60, "B": 180, "C": 300}
GRID_X = {"1": 0, "2": 192, "3": 384, "4": 570}

LIGHT = studs(across=2, up=2, spacing=8, diameter=0.5, hef=11.375, plate=(12, 12, 0.75))
MEDIUM = studs(across=2, up=2, spacing=10, diameter=0.625, hef=14.375, plate=(14, 14, 0.75))
SHALLOW = studs(across=2, up=2, spacing=6, diameter=0.75, hef=5.375, plate=(10, 10, 0.75))
SINGLE = studs(across=1, up=1, spacing=0, diameter=0.625, hef=6.625, plate=(4, 4, 0.5))
LONG = studs(across=3, up=2, spacing=9, diameter=0.5, hef=14.375, plate=(22, 13, 0.75))
BRACKET = replace(LIGHT, tube=(4 * INCH, 0.25 * INCH))
BASE = Design(
    points=grid(2, 2, 12 * INCH),
    diameter=INCH,
    hef=22 * INCH,
    plate=(17 * INCH, 17 * INCH, 1.25 * INCH),
    end="heavy-hex",
    steel="ASTM F1554 Gr 36",
    gap=1.5 * INCH,
    grout=True,
    tube=(8 * INCH, 0.5 * INCH),
)
# The pump's vendor has not yet said what its anchors are.
PUMP_BASE = Design(
    points=grid(2, 2, 14 * INCH),
    diameter=0.75 * INCH,
    hef=8 * INCH,
    plate=(18 * INCH, 18 * INCH, INCH),
    end="plain",
    steel=None,
)

# For the project files: the tubes on the plates whose bending depends on them.
ATTACHMENTS = """
# The supports on these plates are neither modelled nor drawn.
[[override]]
match = { mark = "EP-[237]*" }
attachment = "8 x 8 x 3/8 in"

[[override]]
match = { mark = "EP-5" }
attachment = "16 x 8 x 3/8 in"
"""


class Placed(NamedTuple):
    """One embedment of the plant: where it is on its face, and what it carries."""

    mark: str
    design: Design
    at: Point
    # The operating case, or None if it is not yet known.
    load: Load | None


ON_SLAB = [
    *(
        Placed(mark="EP-1", design=LIGHT, at=(x, 60), load=(10, 4, 0, 0, 12))
        for x in (60, 132, 204, 276)
    ),
    *(Placed(mark="EP-2", design=MEDIUM, at=(60, y), load=(20, 0, 6, 20, 0)) for y in (132, 204)),
    Placed(mark="EP-3", design=MEDIUM, at=(132, 132), load=(18, 2, 0, 0, 20)),
    Placed(mark="EP-4", design=LIGHT, at=(180, 174), load=(10, 12, 0, 0, 0)),
    Placed(mark="EP-5", design=LONG, at=(300, 312), load=(20, 5, 0, 0, 20)),
    Placed(mark="EP-6", design=SHALLOW, at=(420, 60), load=(12, 0, 3, 0, 0)),
    Placed(mark="EP-7A", design=MEDIUM, at=(132, 300), load=(18, 0, 0, 0, 0)),
    Placed(mark="EP-7B", design=MEDIUM, at=(150, 300), load=(18, 0, 0, 0, 0)),
    Placed(mark="EP-8", design=SINGLE, at=(346, 96), load=(5, -3, 0, 0, 0)),
    Placed(mark="EP-9", design=SINGLE, at=(420, 204), load=(16, 0, 0, 0, 0)),
    *(Placed(mark="EP-10", design=LIGHT, at=(x, 156), load=None) for x in (336, 420)),
    Placed(mark="EP-11", design=SINGLE, at=(228, 252), load=(7, 4, 0, 0, 0)),
]
# By distance along the wall and height.
ON_WALL = [
    *(
        Placed(mark="WP-1", design=LIGHT, at=(y, 96), load=(8, 0, -4, 12, 0))
        for y in (48, 108, 168, 312)
    ),
    Placed(mark="WP-2", design=BRACKET, at=(138, 30), load=(0, 0, -3, 40, 0)),
    Placed(mark="WP-3", design=LIGHT, at=(240, 99), load=(6, 0, -9, 12, 0)),
    Placed(mark="WP-4", design=SINGLE, at=(312, 40), load=None),
]
ON_SOFFIT = [
    Placed(mark="HP-1", design=SINGLE, at=(x, 102), load=(9, 0, 0, 0, 0)) for x in (96, 168, 240)
]
ON_PEDESTALS = [
    Placed(mark="CB-1", design=BASE, at=(570, 60), load=(-60, 5, 0, 0, 400)),
    Placed(mark="CB-2", design=BASE, at=(570, 180), load=(30, 4, 0, 0, 0)),
    Placed(mark="PB-1", design=PUMP_BASE, at=(570, 300), load=(3, 2, 0, 0, 0)),
]
