"""Turns each drawn embed, with all that is said of it, into rods and a plate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from bimcheck import catalog
from bimcheck.findings import Finding
from bimcheck.model import Array, Element, Plate, Point, Rod, Value
from bimcheck.model.schematic import SCHEMATIC_DEPTH, schematic_rod
from bimcheck.model.shapes import level_plate
from bimcheck.settings.vocabulary import MECHANICAL, Settings
from bimcheck.units import INCH, REPORT_UNITS

from .concrete import Piece
from .facts import Settled
from .items import Sheet
from .symbols import Spot, Symbol

# Text and drawing agree within this share.
_TOLERANCE = 0.03
# A plate whose thickness is not stated may add this much to a stud's depth.
_USUAL_PLATE = 1.5 * INCH


class Built(NamedTuple):
    rods: list[Rod]
    plate: Plate | None


def burn_off(diameter: float) -> float:
    """What welding takes off a stud's length (ACI 349.2R-07, Appendix A, Table 6)."""
    return INCH / 8 if diameter < 0.55 * INCH else 3 * INCH / 16


def _frame(shape: shapely.Geometry) -> tuple[Array, Array, Array]:
    """The middle of a shape, its two directions as rows, and its size along each."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    along = corners[1] - corners[0] if len(corners) > 1 else np.array([1.0, 0.0])
    axes = np.array([along, (-along[1], along[0])]) / np.hypot(*along)
    local = corners @ axes.T
    return (local.min(axis=0) + local.max(axis=0)) / 2 @ axes, axes, np.ptp(local, axis=0)


class EmbedBuilder:
    def __init__(self, sheet: Sheet, file: str, symbol: Symbol, settled: Settled) -> None:
        self.file, self.symbol = file, symbol
        self.facts, self.sources, self.findings = settled
        self.place = sheet.place(symbol.source, symbol.centre)
        self.show = REPORT_UNITS["si" if sheet.metric else "us"].show
        self.settings = {
            key: Value(value, "model", self.sources[key])
            for key, value in self.facts.items()
            if key in Settings.model_fields
        }

    def _differs(self, key: str, stated: str, drawn: str, stops: bool = False) -> None:
        message = (
            f"Its {key} is {stated} by {self.sources[key]}, but is drawn as {drawn} ({self.place})."
        )
        self.findings.append(Finding("size-differs", message, "incomplete" if stops else "pass"))

    def _sizes(self, sizes: Sequence[float]) -> str:
        return " x ".join(map(self.show, sizes))

    def _laid_out(self) -> list[Point]:
        """Anchors that are not drawn, placed from their count and spacing if that is one
        pattern.
        """
        count, spacing = (
            self.facts.get("count", self.facts.get("quantity")),
            self.facts.get("spacing"),
        )
        middle, axes, size = _frame(self.symbol.shape)
        axes = axes if size[0] >= size[1] else axes[::-1]
        if count == 1 or (spacing and count in (2, 4)):
            long, short = (max(spacing), min(spacing)) if spacing else (0.0, 0.0)
            signs = {1: [(0, 0)], 2: [(-1, 0), (1, 0)], 4: [(-1, -1), (1, -1), (-1, 1), (1, 1)]}
            if count == 1 or abs(size[0] - size[1]) > 1 or (count == 4 and long == short):
                return [
                    (x, y)
                    for x, y in (
                        middle + np.multiply(signs[count], (long / 2, short / 2)) @ axes
                    ).tolist()
                ]
        message = f"The plate's anchors are not drawn ({self.place}); one was put at its middle."
        self.findings.append(
            Finding("anchors-not-drawn", message, "incomplete", "draw each anchor as a circle")
        )
        return [self.symbol.centre]

    def _points(self) -> list[Point]:
        points = [spot.at for spot in self.symbol.spots]
        if not points:
            return self._laid_out()
        if self.facts.get("count", len(points)) != len(points):
            self._differs("count", str(self.facts["count"]), str(len(points)), stops=True)
        if not (stated := self.facts.get("spacing")) or len(points) < 2:
            return points
        middle, axes, size = _frame(shapely.multipoints(points))
        local = (np.array(points) - middle) @ axes.T
        gaps = np.array([(np.diff(np.sort(values)) > 2).sum() for values in local.T])
        drawn = np.where(gaps > 0, size / np.maximum(gaps, 1), size.max())
        wanted = np.where(drawn >= drawn.max(), max(stated), min(stated))
        if (np.abs(wanted - drawn)[gaps > 0] <= np.maximum(_TOLERANCE * wanted, 2)[gaps > 0]).all():
            return points
        is_grid = math.prod(gaps + 1) == len(points) and (len(stated) == 1) == (np.ptp(drawn) < 2)
        self._differs(
            "spacing", self._sizes(stated), self._sizes(drawn[gaps > 0].tolist()), stops=not is_grid
        )
        moved = middle + local * (wanted / drawn) @ axes if is_grid else np.array(points)
        return [(x, y) for x, y in moved.tolist()]

    def _outline(self, points: Sequence[Point]) -> shapely.Polygon | None:
        plate, stated = self.symbol.plate, self.facts.get("plate")
        if not plate:
            return None
        outline = plate.polygon
        if stated:
            middle, axes, size = _frame(outline)
            wanted = np.array(stated if size[0] <= size[1] else stated[::-1])
            if (np.abs(wanted - size) > _TOLERANCE * wanted).any():
                outline = shapely.transform(
                    outline, lambda p: middle + (p - middle) @ axes.T * (wanted / size) @ axes
                )
                holds = bool(shapely.contains_xy(outline, points).all())
                self._differs(
                    "plate", self._sizes(stated), self._sizes(sorted(size)), stops=not holds
                )
        return outline if shapely.contains_xy(outline, points).all() else None

    def _diameter(self, spot: Spot | None) -> Value | None:
        stated, drawn = self.facts.get("diameter"), spot.diameters if spot else ()
        if stated and drawn and not any(abs(size / stated - 1) <= _TOLERANCE for size in drawn):
            self._differs("diameter", self.show(stated), self.show(drawn[0]))
        if stated or not drawn:
            return self.settings.get("diameter")
        stud = self.facts.get("kind") == "headed-stud"
        # A circle of no stock size is a hole or a mere symbol.
        stock = catalog.find_head("stud", drawn[0]) if stud else catalog.find_thread(drawn[0])
        return Value(
            catalog.standard_diameter(drawn[0], stud),
            "measured" if stock else "assumed",
            "its circle",
        )

    def _hef(self, diameter: float) -> Value | None:
        facts, kind = self.facts, self.facts.get("kind")
        if "hef" in facts:
            return self.settings["hef"]
        if "embedment" in facts:
            depth, source = facts["embedment"], self.sources["embedment"]
            if kind == "hooked-bolt":
                return Value(depth - diameter, "model", f"{source}, less the hook's thickness")
            # These hold above their tips, and their embedment is quoted to the tip.
            return Value(depth, "assumed" if kind in MECHANICAL else "model", source)
        if "length" not in facts:
            return None
        length, source = facts["length"], self.sources["length"]
        if kind == "headed-stud" and (head := catalog.find_head("stud", diameter)):
            depth = length - head.thickness - burn_off(diameter) + facts.get("plate_thickness", 0.0)
            plate = ", plus the plate" if "plate_thickness" in facts else ""
            return Value(depth, "model", f"the length in {source}, less head and burn-off{plate}")
        if "projection" in facts and kind not in MECHANICAL:
            end = 0.0 if kind == "adhesive" else diameter
            return Value(
                length - facts["projection"] - end,
                "model",
                f"the length in {source}, less projection and head",
            )
        return Value(0.6 * length, "assumed", source)

    def _check_depth(self) -> None:
        facts = self.facts
        key = "hef" if "hef" in facts else "embedment"
        plate = facts.get("plate_thickness", _USUAL_PLATE) * (facts.get("kind") == "headed-stud")
        if key in facts and facts[key] > facts.get("length", math.inf) + plate + 1:
            message = (
                f"Its {key} of {self.show(facts[key])} by {self.sources[key]} is more than its "
                f"length of {self.show(facts['length'])} by {self.sources['length']}."
            )
            cure = "make the drawing say one thing"
            self.findings.append(Finding("ambiguous-note", message, "incomplete", cure))

    def build(self, number: int, piece: Piece | None) -> Built:
        facts, symbol, settings = self.facts, self.symbol, self.settings
        self._check_depth()
        points = self._points()
        outline = self._outline(points)
        if "bolt" in facts and "kind" not in facts:
            settings["kind"] = Value("headed-bolt", "standard", self.sources["bolt"])
        # In a callout, a stand-off can only have come from the word GROUT.
        source = self.sources.get("stand_off", "")
        called_out = source and "attributes" not in source and "row" not in source
        if called_out and "grout" not in facts:
            settings["grout"] = Value(True, "model", self.sources["stand_off"])
        sized: dict[tuple[float, ...], dict[str, Value]] = {}
        spots: list[Spot | None] = [*symbol.spots] or [None] * len(points)
        keys = [tuple(round(size, 2) for size in spot.diameters) if spot else () for spot in spots]
        for key, spot in zip(keys, spots, strict=True):
            if key not in sized:
                diameter = self._diameter(spot)
                hef = self._hef(diameter.value if diameter else 0.75 * INCH)
                sized[key] = {
                    name: value
                    for name, value in (("diameter", diameter), ("hef", hef))
                    if value and value.value > 0
                }
        far = bool(facts.get("far_face")) and piece is not None
        handle = f"{symbol.source.handle}/{number}"
        name = next((block.name for block in symbol.blocks if block.use), "")
        whole = Element(
            handle,
            self.file,
            "embed",
            "",
            tag=name,
            mark=facts.get("mark", ""),
            settings=settings,
            findings=tuple(dict.fromkeys(self.findings)),
        )
        thickness = facts.get("plate_thickness", 0.0) if outline else 0.0
        back = -thickness if facts.get("kind") == "headed-stud" else facts.get("stand_off", 0.0)
        level = piece.top if piece else 0.0
        elements = {
            key: Element(
                f"{handle}/anchors", self.file, role="anchor", settings=own, assembly=whole
            )
            for key, own in sized.items()
        }
        rods = [
            schematic_rod(
                elements[key],
                point,
                back + thickness if outline else 0.0,
                sized[key]["diameter"].value if "diameter" in sized[key] else None,
                level,
            )
            for key, point in zip(keys, points, strict=True)
        ]
        plate = None
        if outline:
            element = Element(f"{handle}/plate", self.file, assembly=whole)
            plate = level_plate(
                element, tuple(outline.exterior.coords)[:-1], level + back, thickness
            )
        return _on_far_face(Built(rods, plate), piece) if far and piece else Built(rods, plate)


def _on_far_face(built: Built, piece: Piece) -> Built:
    mirror = piece.top + (piece.top - SCHEMATIC_DEPTH if piece.bottom is None else piece.bottom)
    rods = [
        replace(r, start=(*r.start[:2], mirror - r.start[2]), end=(*r.end[:2], mirror - r.end[2]))
        for r in built.rods
    ]
    plate = built.plate
    return Built(
        rods,
        plate
        and replace(plate, origin=(*plate.origin[:2], mirror - plate.origin[2] - plate.thickness)),
    )
