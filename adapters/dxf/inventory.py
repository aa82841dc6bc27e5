"""What `bimcheck inspect` lists for a drawing, and what `bimcheck init` proposes for it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from bimcheck.units import INCH

from .concrete import ConcretePiece
from .layout import Layout
from .options import MODELLED_USES, without_xref
from .regions import Regions
from .schedules import Schedules

# The words for the uses whose own names would not be clear.
_TAKEN_FOR = {"": "nothing but its text", "notes": "annotation", "ignore": "nothing (ignored)"}
# The diameters of circles that may be anchors or their holes.
_MIN_ANCHOR_DIAMETER = INCH / 4
_MAX_ANCHOR_DIAMETER = 3 * INCH
# In radians. A circle may be drawn in halves, but a shorter arc is a rounded corner.
_MIN_SWEEP = 3.0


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


def proposed_options(layout: Layout, unit: str, view: str, regions: Regions) -> dict[str, Any]:
    """A `[dxf]` table that spells out how the drawing was read, with its likely anchor layers."""
    proposed: dict[str, Any] = {"units": unit, "view": view}
    for use in MODELLED_USES:
        names = {without_xref(name) for name, layer_use in layout.layers if layer_use == use}
        proposed[f"{use}_layers"] = sorted(names)
    if not proposed["anchor_layers"]:
        proposed["anchor_layers"] = _likely_anchor_layers(layout, regions)
    return proposed


def _likely_anchor_layers(layout: Layout, regions: Regions) -> list[str]:
    """The layers of no known use with circles of an anchor's size, in any known concrete."""
    names = set()
    for stroke in layout.strokes_for(""):
        arc = stroke.arc
        if not arc or arc.sweep < _MIN_SWEEP:
            continue
        is_in_concrete = not regions.all or regions.at(arc.centre)
        if is_in_concrete and _MIN_ANCHOR_DIAMETER <= 2 * arc.radius <= _MAX_ANCHOR_DIAMETER:
            names.add(without_xref(stroke.source.layer))
    return sorted(names)
