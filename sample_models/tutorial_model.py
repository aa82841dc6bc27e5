"""Writes the tutorial's model: six column bases on footings, as a first export often arrives.

It names no strength for the concrete and no grade for the rods, and the grout is not modelled.
"""

from dataclasses import replace
from pathlib import Path

from bimcheck.units import INCH
from sample_models.builder import Builder, frame
from sample_models.embeds import Design, embed, grid
from sample_models.layout import inches

STOREY = "Foundation"
# The grid lines and the footings, in inches.
LETTERED_X = {"A": 0, "B": 180, "C": 360}
NUMBERED_Y = {"1": 0, "2": 144}
GRID_OVERRUN = 60
FOOTING_WIDTH = 60
FOOTING_THICKNESS = 24

CORNER_BASE = Design(
    points=grid(2, 2, 10 * INCH),
    diameter=0.75 * INCH,
    hef=8 * INCH,
    plate=(14 * INCH, 14 * INCH, 1.25 * INCH),
    end="heavy-hex",
    steel="Steel",
    gap=1.5 * INCH,
    tube=(6 * INCH, 0.375 * INCH),
)
BRACED_BASE = replace(CORNER_BASE, diameter=1 * INCH, plate=(14 * INCH, 14 * INCH, 1.5 * INCH))


def shelter() -> Builder:
    """The footings, the bases and the grid, as IFC4 in inches. Line B is the braced one."""
    b = Builder("IFC4", "in", seed="tutorial")
    half = FOOTING_WIDTH * INCH / 2
    for letter, x in LETTERED_X.items():
        mark, design = ("BP2", BRACED_BASE) if letter == "B" else ("BP1", CORNER_BASE)
        for y in NUMBERED_Y.values():
            top = frame(inches(x, y, 0))
            footing = b.box((-half, half), (-half, half), (-FOOTING_THICKNESS * INCH, 0))
            b.element("IfcFooting", "Footing F1", [footing], top, "Concrete", storey=STOREY)
            embed(b, mark, design, top, storey=STOREY, name="Anchor rod")
    x_ends = (-GRID_OVERRUN, max(LETTERED_X.values()) + GRID_OVERRUN)
    y_ends = (-GRID_OVERRUN, max(NUMBERED_Y.values()) + GRID_OVERRUN)
    b.grid(
        {name: [inches(x, y) for y in y_ends] for name, x in LETTERED_X.items()},
        {name: [inches(x, y) for x in x_ends] for name, y in NUMBERED_Y.items()},
        storey=STOREY,
    )
    return b


def write(folder: Path) -> None:
    """Writes the model, which is all that the tutorial starts from."""
    shelter().write(folder / "shelter.ifc")
