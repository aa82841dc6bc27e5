"""The sample plant's floor as drawings: with blocks and exploded, in inches and in mm."""

from fractions import Fraction
from pathlib import Path

import ezdxf

from bimcheck.catalog import find_head
from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from sample_models import layout
from sample_models.drafting import Draft
from sample_models.embeds import Design
from sample_models.plant_models import load_table

# The floor runs on under the west wall, which is cast with it.
_OUTLINE = [(x if x else -24, y) for x, y in layout.SLAB]
_EMBEDS = [*layout.ON_SLAB, *layout.ON_SOFFIT]
_CALLED_OUT = {"EP-5": (22, 20), "EP-6": (14, 28), "EP-9": (12, 30)}


def _size(mm: float, unit: str) -> str:
    """A length as a drafter letters it: in mm, or in inches and fractions."""
    if unit == "mm":
        return f"{round(mm, 3):g}"
    whole, part = divmod(Fraction(mm / INCH).limit_denominator(64), 1)
    return " ".join(str(term) for term in (whole, part) if term) + '"'


def _plate(design: Design, unit: str) -> str:
    assert design.plate
    return " x ".join(_size(size, unit) for size in sorted(design.plate))


def _title(draft: Draft, unit: str) -> None:
    draft.text("OPERATING FLOOR - EMBED PLAN", (-24, -22), 7)
    notes = ["NOTES", "1. CONCRETE f'c = 4000 PSI.", "2. EMBED PLATES ARE ASTM A36."]
    draft.text("\\P".join([*notes, "3. HEADED STUDS ARE ASTM A108."]), (520, 100), 3.5)
    draft.text(f"{_size(layout.SLAB_THICKNESS * INCH, unit)} THK SLAB", (290, 226), 4)


def with_blocks(unit: str) -> Draft:
    """The floor as a tidy drawing, with a block and its attributes for each embed."""
    draft = Draft(unit)
    draft.outline(_OUTLINE)
    for x0, x1, y0, y1 in layout.OPENINGS:
        draft.outline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], "S-SLAB-OPNG")
    for x, y, diameter in layout.SLEEVES:
        draft.circle((x, y), diameter, "S-SLAB-OPNG")
    for placed in _EMBEDS:
        design = placed.design
        draft.insert(
            design,
            placed.at,
            mark=placed.mark,
            kind="headed-stud",
            diameter=_size(design.diameter, unit),
            hef=_size(design.hef, unit),
            plate=_plate(design, unit),
            face="soffit" if placed in layout.ON_SOFFIT else "top",
        )
    _title(draft, unit)
    return draft


def _stud_length(design: Design) -> float:
    """The length before welding burns off 1/8 in of a 1/2 in stud, or 3/16 in of a larger one."""
    head = find_head("stud", design.diameter)
    assert head and design.plate
    burn_off = INCH * (1 / 8 if design.diameter < 0.6 * INCH else 3 / 16)
    return design.hef - design.plate[2] + head.thickness + burn_off


def exploded(unit: str) -> Draft:
    """The floor as loose lines and arcs, with callouts, a schedule and a typical detail."""
    draft = Draft(unit, "R2004")
    draft.lines([*_OUTLINE, _OUTLINE[0]], gap=1 / 16)
    for x0, x1, y0, y1 in layout.OPENINGS:
        a, b, c, d = rectangle(x1 - x0, y1 - y0, ((x0 + x1) / 2, (y0 + y1) / 2))
        for corners in ([a, b, c, d, a], [a, c], [b, d]):
            draft.lines(corners)
    for x, y, diameter in layout.SLEEVES:
        draft.circle((x, y), diameter, "S-SLAB", halves=True)
    rows = {"": ["MARK", "PLATE", "NO. OF STUDS", "STUD DIA.", "HEF", "REMARKS"]}
    for placed in _EMBEDS:
        mark, design, (x, y), _ = placed
        assert design.plate
        draft.exploded(design, (x, y))
        top = y + design.plate[1] / INCH / 2
        count = len(design.points)
        size = _size(design.diameter, unit)
        if mark in _CALLED_OUT:
            studs = f"({count}) {size}%%c x {_size(_stud_length(design), unit)} HEADED STUDS"
            dx, dy = _CALLED_OUT[mark]
            draft.callout(f"{mark}\\PPL {_plate(design, unit)}\\P{studs}", (x + dx, y + dy), (x, y))
        else:
            draft.text(mark, (x - 5, top + 2))
            remark = "AT SOFFIT" if placed in layout.ON_SOFFIT else ""
            rows[mark] = [
                mark,
                _plate(design, unit),
                str(count),
                size,
                _size(design.hef, unit),
                remark,
            ]
    draft.schedule("EMBED SCHEDULE", list(rows.values()), (520, 340))
    draft.outline(rectangle(48, 36, (580, 180)))
    draft.exploded(layout.LIGHT, (580, 180))
    draft.text("TYPICAL EMBED DETAIL", (556, 152), 3.5)
    _title(draft, unit)
    return draft


def write(folder: Path) -> None:
    """Writes the four drawings, their loads and the project file."""
    # No dates or random ids, so that writing them again changes nothing.
    ezdxf.options.write_fixed_meta_data_for_testing = True  # type: ignore[attr-defined]
    for unit in ("in", "mm"):
        with_blocks(unit).write(folder / f"floor_blocks_{unit}.dxf")
        exploded(unit).write(folder / f"floor_exploded_{unit}.dxf")
    (folder / "loads.csv").write_bytes(load_table(_EMBEDS).encode())
    (folder / "bimcheck.toml").write_bytes(b'loads = ["loads.csv"]\n' + layout.ATTACHMENTS.encode())
