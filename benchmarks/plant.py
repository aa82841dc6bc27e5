"""Writes plants and drawings of any size. The same arguments give the same files."""

import math
import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.detailing import add_attachment, reinforce
from bimcheck.loads.header import EXAMPLE_HEADER
from bimcheck.model import Array, Point
from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from sample_models.builder import Builder, frame
from sample_models.drafting import Draft
from sample_models.embeds import Design, embed
from sample_models.layout import studs

PER_PANEL = 20
# In mm: a panel's width and height, and the side of the cell that holds one embedment.
_PANEL = (7500.0, 6000.0)
_CELL = 1500.0
_DESIGNS = [
    studs(across, 2, spacing, diameter, hef, (spacing * (across - 1) + 4, spacing + 4, 0.75))
    for across in (2, 3)
    for spacing, diameter, hef in ((8, 0.5, 8.375), (6, 0.75, 5.375), (10, 0.625, 10.375))
]


def _panels(count: int, rng: random.Random) -> Iterator[tuple[Array, str]]:
    """Floors, walls and soffits in turn, on storeys of 100."""
    for index in range(count):
        storey, place = divmod(index, 100)
        turn = rng.choice((0.0, 90.0, rng.uniform(0, 360)))
        facing = (math.cos(math.radians(turn)), math.sin(math.radians(turn)), 0)
        normal = ((0, 0, 1), facing, (0, 0, -1))[index % 3]
        origin = (12_000.0 * (place % 10), 12_000.0 * (place // 10), 9000.0 * storey)
        yield frame(origin, normal, 0.0 if normal is facing else turn), f"Level {storey + 1}"


def _places(rng: random.Random) -> Iterator[tuple[Design, Point, float]]:
    """One embedment somewhere in each cell of a panel; the openings lie where cells meet."""
    for cell in range(PER_PANEL):
        row, column = divmod(cell, 5)
        x, y = ((i + 0.5) * _CELL - size / 2 for i, size in zip((column, row), _PANEL, strict=True))
        at = (x + rng.uniform(-300, 300), y + rng.uniform(-300, 300))
        yield rng.choice(_DESIGNS), at, rng.choice((0.0, 0.0, 90.0))


def write_loads(path: Path, embedments: int, cases: int) -> None:
    """Writes a table of random load cases, with torsion, for the embedments E0, E1 and so on."""
    rng = random.Random(cases)
    with path.open("w") as stream:
        stream.write(f"{EXAMPLE_HEADER}\n")
        for number in range(embedments):
            size = rng.uniform(1, 9)
            for case in range(cases):
                load = [rng.uniform(-0.5, 1.5), *(rng.uniform(-0.6, 0.6) for _ in "xy")]
                load += [rng.uniform(-2, 2) for _ in "xyz"]
                stream.write(f"E{number},LC{case},{','.join(f'{size * v:.3f}' for v in load)}\n")


def _add_piping(b: Builder, count: int, rng: random.Random) -> None:
    for index in range(count):
        at = frame([rng.uniform(0, 120_000) for _ in "xyz"], (1, 0, 0))
        if index % 5:
            pipe = b.cylinder(rng.uniform(50, 400), 0, rng.uniform(500, 6000))
            b.element("IfcPipeSegment", "Pipe", [pipe], at, "Carbon steel")
        else:
            body = b.box((0, rng.uniform(500, 2000)), (0, 900), (0, 1200))
            b.element("IfcPump", "Pump", [body], at, "Cast iron")


def write_plant(
    folder: Path,
    embedments: int,
    style: str,
    cases: int = 20,
    piping: int = 0,
    bar_files: int = 0,
) -> None:
    """Writes a project of concrete panels with embedments, their loads and perhaps piping.

    `style` is `mapped`, or `tekla` for a faceted brep for every stud. With `bar_files` it is the
    same, but has an attachment on each plate, and its panels' bars in that many files.
    """
    rng = random.Random(1)
    concrete = Builder(seed="concrete")
    steel = Builder(seed="steel")
    bars = [Builder(seed=f"bars{number}") for number in range(bar_files)]
    # The details draw apart, so that the rest is the same without them.
    details_rng = random.Random(3)
    for index, (at, storey) in enumerate(_panels(embedments // PER_PANEL, rng)):
        thickness = rng.choice((450.0, 600.0, 900.0))
        body = concrete.prism(rectangle(*_PANEL), -thickness, 0)
        kind = "IfcWall" if index % 3 == 1 else "IfcSlab"
        panel = concrete.element(
            kind, f"Panel {index}", [body], at, "Concrete 4000 psi", storey=storey
        )
        for centre in ((-2250.0, 1500.0), (750.0, -1500.0)):
            hole = rectangle(rng.uniform(200, 340), rng.uniform(200, 340), centre)
            concrete.opening(panel, concrete.prism(hole, -thickness - 50, 50), at)
        places = list(_places(rng))
        for cell, (design, point, turn) in enumerate(places):
            mark = f"E{index * PER_PANEL + cell}"
            place = at @ frame((*point, 0), turn=turn)
            embed(steel, mark, design, place, style, storey, "Stud")
            if bars:
                add_attachment(steel, design, place, storey, details_rng)
        if bars:
            builder = bars[index * PER_PANEL * bar_files // embedments]
            reinforce(builder, index, at, _PANEL, thickness, [point for _, point, _ in places])
    _add_piping(steel, piping, rng)
    concrete.write(folder / "concrete.ifc")
    steel.write(folder / "steel.ifc")
    for number, builder in enumerate(bars, 1):
        builder.write(folder / f"bars{number}.ifc")
    write_loads(folder / "loads.csv", embedments, cases)
    (folder / "bimcheck.toml").write_text('loads = ["loads.csv"]\n')


def write_drawing(folder: Path, embeds: int) -> None:
    """Writes one slab with openings. Half its embeds are blocks, and half are loose lines."""
    rng = random.Random(2)
    draft = Draft()
    across = math.ceil(math.sqrt(embeds))
    draft.outline(rectangle(72 * across, 72 * across, (36 * across, 36 * across)))
    draft.text("ALL SLABS 24\" THK, f'c = 4000 PSI U.N.O.", (0, -40))
    draft.text("HEADED STUDS ARE ASTM A108", (0, -60))
    for number in range(embeds):
        row, column = divmod(number, across)
        x, y = (72 * i + 36 + rng.uniform(-8, 8) for i in (column, row))
        design = rng.choice(_DESIGNS)
        diameter, hef = (f'{value / INCH:g}"' for value in (design.diameter, design.hef))
        if number % 2:
            draft.insert(
                design, (x, y), mark=f"EP{number}", kind="headed-stud", diameter=diameter, hef=hef
            )
        else:
            draft.exploded(design, (x, y))
            draft.callout(f"EP{number}\\P{diameter}%%c STUDS, hef = {hef}", (x + 8, y + 18), (x, y))
        if number % 20 == 0 and row and column:
            draft.outline(rectangle(14, 14, (72 * column, 72 * row)), "S-SLAB-OPNG")
    draft.write(folder / "plan.dxf")
