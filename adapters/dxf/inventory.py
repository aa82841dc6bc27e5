"""What `bimcheck inspect` lists for a drawing, and what `bimcheck init` proposes for it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from .concrete import ConcretePiece
from .layout import Layout
from .options import MODELLED_USES, without_xref
from .schedules import Schedules

# The words for the uses whose own names would not be clear.
_TAKEN_FOR = {"": "nothing but its text", "notes": "annotation", "ignore": "nothing (ignored)"}


def inventory_rows(
    layout: Layout, unit: str, schedules: Schedules, pieces: Iterable[ConcretePiece]
) -> Iterator[tuple[str, str, int]]:
    """Rows of what the drawing holds, what that was taken for, and how many of it there are."""
    yield "(unit)", unit, 1
    for (layer, use), count in sorted(layout.layers.items()):
        yield layer, _TAKEN_FOR.get(use, use), count
    for mark, rows in schedules.concrete.items():
        facts = rows[0].facts
        if thickness := facts.get("thickness", facts.get("height")):
            yield f"Schedule: {mark}", f"concrete {layout.show(thickness)} thick", len(rows)
    for mark, rows in schedules.embeds.items():
        yield f"Schedule: {mark}", "embed", len(rows)
    outlines = Counter(_name_and_kind(layout, piece) for piece in pieces)
    for (name, kind), count in sorted(outlines.items()):
        yield name, kind, count


def _name_and_kind(layout: Layout, piece: ConcretePiece) -> tuple[str, str]:
    region = piece.region
    name = f"Outline: {region.mark or region.loop.source.layer}"
    if piece.bottom is None:
        return name, f"{region.kind}, thickness not known"
    return name, f"{region.kind}, {layout.show(piece.top - piece.bottom)} thick"


def proposed_options(layout: Layout, unit: str, view: str) -> dict[str, Any]:
    """A `[dxf]` table that spells out how the drawing was read."""
    proposed: dict[str, Any] = {"units": unit, "view": view}
    for use in MODELLED_USES:
        names = {without_xref(name) for name, layer_use in layout.layers if layer_use == use}
        proposed[f"{use}_layers"] = sorted(names)
    return proposed
