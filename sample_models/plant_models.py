"""Writes the sample plant: a concrete file, a steel file, their loads and the project file."""

from pathlib import Path

from bimcheck.units import INCH
from sample_models import layout, plant_frame
from sample_models.builder import Builder, frame, polygon
from sample_models.cages import add_cage
from sample_models.embeds import embed
from sample_models.layout import PEDESTAL_TOP, inches
from sample_models.step import Raw, typed

# In inches.
WALL_FACE = 0
WALL_HEIGHT = 144
_PROJECT = """\
code = "aci349-06"
loads = ["loads.csv"]

[defaults]
cover = "1.5 in"

# The pedestals have ties round the anchor bolts.
[[override]]
match = { mark = "CB-*" }
supplementary_reinforcement = true
edge_reinforcement = "bar-and-stirrups"
"""


def _box(b: Builder, *bounds: float) -> Raw:
    x0, x1, y0, y1, z0, z1 = inches(*bounds)
    return b.box((x0, x1), (y0, y1), (z0, z1))


def concrete() -> Builder:
    """The slab, the wall, the pedestals with their cages, the mat and the grid, as IFC4 in feet."""
    b = Builder("IFC4", "ft", seed="plant concrete")
    outline = [(x * INCH, y * INCH) for x, y in layout.SLAB]
    slab = b.element(
        "IfcSlab",
        "Operating floor",
        [b.prism(outline, -layout.SLAB_THICKNESS * INCH, 0)],
        material="Concrete 4000 psi",
        storey="Operating floor",
    )
    for bounds in layout.OPENINGS:
        b.opening(slab, _box(b, *bounds, -30, 6))
    for x, y, diameter in layout.SLEEVES:
        b.opening(slab, b.cylinder(diameter * INCH, -30 * INCH, 6 * INCH, (x * INCH, y * INCH)))
    strength = {
        "Pset_ConcreteElementGeneral": {
            "CompressiveStrength": typed("IfcPressureMeasure", 34473786.0)
        }
    }
    wall = b.element(
        "IfcWall",
        "West wall",
        [_box(b, -24, WALL_FACE, 0, 360, -120, WALL_HEIGHT)],
        material="Concrete",
        properties=strength,
        storey="Operating floor",
    )
    b.opening(wall, _box(b, -30, 6, 220, 260, 0, 86))
    for index, placed in enumerate(layout.ON_PEDESTALS):
        x, y = placed.at
        pedestal = _box(b, x - 24, x + 24, y - 24, y + 24, PEDESTAL_TOP - 24, PEDESTAL_TOP)
        if index == 1:
            pedestal = b.prism(
                polygon(32 * INCH, 8, (x * INCH, y * INCH), 22.5),
                *inches(PEDESTAL_TOP - 24, PEDESTAL_TOP),
            )
        b.element(
            "IfcColumn",
            f"Pedestal P{index + 1}",
            [pedestal],
            material="Concrete 4000 psi",
            storey="Grade",
        )
    b.element(
        "IfcFooting",
        "Mat",
        [_box(b, -48, 630, -24, 384, -156, -120)],
        material="Concrete 4000 psi",
        storey="Grade",
    )
    for index, placed in enumerate(layout.ON_PEDESTALS):
        top = frame(inches(*placed.at, PEDESTAL_TOP))
        add_cage(b, f"P{index + 1}", top, is_octagonal=index == 1)
    b.grid(
        {name: [inches(-96, y), inches(678, y)] for name, y in layout.GRID_Y.items()},
        {name: [inches(x, -72), inches(x, 432)] for name, x in layout.GRID_X.items()},
        storey="Operating floor",
    )
    return b


def steel() -> Builder:
    """All the embedments, as IFC2X3 in mm."""
    b = Builder("IFC2X3", "mm", seed="plant steel")
    for mark, design, (x, y), _ in layout.ON_SLAB:
        embed(b, mark, design, frame(inches(x, y, 0)), storey="Operating floor", name="Stud")
    for mark, design, (y, z), _ in layout.ON_WALL:
        embed(
            b,
            mark,
            design,
            frame(inches(WALL_FACE, y, z), (1, 0, 0)),
            storey="Operating floor",
            name="Stud",
        )
    for mark, design, (x, y), _ in layout.ON_SOFFIT:
        embed(
            b,
            mark,
            design,
            frame(inches(x, y, -layout.SLAB_THICKNESS), (0, 0, -1)),
            storey="Operating floor",
            name="Stud",
        )
    for mark, design, (x, y), _ in layout.ON_PEDESTALS:
        embed(b, mark, design, frame(inches(x, y, PEDESTAL_TOP)), storey="Grade", name="Anchor rod")
    return b


def load_table(placements: list[layout.Placed]) -> str:
    """The text of a load table: an operating case and an earthquake."""
    lines = ["embedment,case,N (kip),Vx (kip),Vy (kip),Mx (kip-in),My (kip-in)"]
    for mark, load in {placed.mark: placed.load for placed in placements if placed.load}.items():
        lines += [
            f"{mark},{case},{','.join(f'{value:g}' for value in values)}"
            for case, values in (("Operating", load), ("Earthquake", layout.shaken(load)))
        ]
    return "\n".join(lines) + "\n"


def write(folder: Path) -> None:
    """Writes the two models, their loads and the project file."""
    concrete().write(folder / "concrete.ifc")
    steel().write(folder / "steel.ifc")
    everything = [*layout.ON_SLAB, *layout.ON_WALL, *layout.ON_SOFFIT, *layout.ON_PEDESTALS]
    tabled = [placed for placed in everything if placed not in plant_frame.COLUMNS]
    (folder / "loads.csv").write_bytes(load_table(tabled).encode())
    (folder / plant_frame.FILE).write_bytes(plant_frame.export().encode())
    project = _PROJECT + layout.ATTACHMENTS + plant_frame.PROJECT_BLOCK
    (folder / "bimcheck.toml").write_bytes(project.encode())
