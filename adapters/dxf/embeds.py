"""Turns each drawn embed, with all that is stated of it, into rods and a plate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bimcheck import catalog
from bimcheck.model import Element, Plate, Point, Rod, Value
from bimcheck.model.schematic import ASSUMED_DIAMETER, schematic_rod
from bimcheck.model.shapes import level_plate
from bimcheck.settings.vocabulary import MECHANICAL, Settings
from bimcheck.units import INCH

from .bolt_circles import on_bolt_circle
from .concrete import ConcretePiece
from .drawn_embeds import DrawnEmbed
from .embed_geometry import EmbedGeometry
from .layout import Layout
from .statements import MergedFacts, contradiction

# A plate whose thickness is not stated may add this much to a stud's depth.
_THICKEST_USUAL_PLATE = 1.5 * INCH
# In mm: a depth may exceed the anchor's length by this much through rounding.
_DEPTH_TOLERANCE = 1
# The share of an anchor's length that is assumed to be embedded, if nothing else is known.
_ASSUMED_EMBEDDED_SHARE = 0.6
# Between the stock sizes of 1/2 in and 5/8 in.
_SMALL_STUD_LIMIT = 0.55 * INCH


class EmbedShapes(NamedTuple):
    """The model's shapes for one embed."""

    rods: list[Rod]
    plate: Plate | None


def burn_off(diameter: float) -> float:
    """What welding takes off a stud's length, in mm (ACI 349.2R-07, Appendix A, Table 6)."""
    if diameter < _SMALL_STUD_LIMIT:
        return INCH / 8
    return 3 * INCH / 16


class EmbedBuilder:
    """Builds one embed. Lengths are in mm."""

    def __init__(self, layout: Layout, file: str, embed: DrawnEmbed, stated: MergedFacts) -> None:
        self._layout = layout
        self._file = file
        self._embed = embed
        self._facts, self._sources, self._findings = stated
        self._all_stated = stated
        self._geometry = EmbedGeometry(layout, embed, stated)
        self._kind = self._facts.get("kind")
        self._is_stud = self._kind == "headed-stud"

    def build(self, number: int, host: ConcretePiece | None) -> EmbedShapes:
        """Its shapes, on the face of its host. `number` tells apart the embeds of one handle."""
        self._check_depth()
        points = on_bolt_circle(self._geometry.anchor_points(), self._all_stated, self._layout)
        outline = self._geometry.plate_outline(points)
        # Sizing may add findings, so it comes before the element that holds them.
        sizes = self._sizes_by_circles()
        assembly = self._assembly(number)
        level = host.top if host else 0.0
        if outline is None:
            shapes = EmbedShapes(rods=self._rods(assembly, sizes, points, level, 0.0), plate=None)
        else:
            thickness = self._facts.get("plate_thickness", 0.0)
            # A stud's plate is cast in flush. Any other lies on the concrete, or stands off it.
            underside = -thickness if self._is_stud else self._facts.get("stand_off", 0.0)
            element = Element(id=f"{assembly.id}/plate", file=self._file, assembly=assembly)
            corners = tuple(outline.exterior.coords)[:-1]
            shapes = EmbedShapes(
                rods=self._rods(assembly, sizes, points, level, underside + thickness),
                plate=level_plate(element, corners, level + underside, thickness),
            )
        if host and self._facts.get("far_face"):
            return _on_far_face(shapes, host)
        return shapes

    def _check_depth(self) -> None:
        """Adds a finding if the stated depth is more than the anchor's length allows."""
        facts = self._facts
        key = "hef" if "hef" in facts else "embedment"
        greatest = facts.get("length", math.inf)
        if self._is_stud:
            greatest += facts.get("plate_thickness", _THICKEST_USUAL_PLATE)
        if key in facts and facts[key] > greatest + _DEPTH_TOLERANCE:
            show = self._layout.show
            message = (
                f"Its {key} of {show(facts[key])} by {self._sources[key]} is more than its "
                f"length of {show(facts['length'])} by {self._sources['length']}."
            )
            self._findings.append(contradiction(message))

    def _assembly(self, number: int) -> Element:
        return Element(
            id=f"{self._embed.source.handle}/{number}",
            file=self._file,
            category="embed",
            tag=next((block.name for block in self._embed.blocks if block.use), ""),
            mark=self._facts.get("mark", ""),
            settings=self._settings(),
            findings=tuple(dict.fromkeys(self._findings)),
        )

    def _stated(self, key: str) -> Value:
        return Value(self._facts[key], "model", self._sources[key])

    def _settings(self) -> dict[str, Value]:
        facts = self._facts
        settings = {key: self._stated(key) for key in facts if key in Settings.model_fields}
        if "bolt" in facts and "kind" not in facts:
            settings["kind"] = Value("headed-bolt", "standard", self._sources["bolt"])
        return settings

    def _sizes_by_circles(self) -> dict[tuple[float, ...], dict[str, Value]]:
        """The diameter and hef, as far as known, for each way in which its anchors are drawn."""
        sizes = {}
        for circles in [anchor.diameters for anchor in self._embed.anchors] or [()]:
            if _rounded(circles) not in sizes:
                self._geometry.check_diameter(circles)
                sizes[_rounded(circles)] = self._anchor_sizes(circles)
        return sizes

    def _anchor_sizes(self, circles: Sequence[float]) -> dict[str, Value]:
        diameter = self._diameter(circles)
        hef = self._hef(diameter.value if diameter else ASSUMED_DIAMETER)
        sizes = {"diameter": diameter, "hef": hef}
        return {key: size for key, size in sizes.items() if size and size.value > 0}

    def _diameter(self, circles: Sequence[float]) -> Value | None:
        """The stated diameter, or else that of the least circle. None if there is neither."""
        if self._facts.get("diameter"):
            return self._stated("diameter")
        if not circles:
            # A size that could not be read is stated as 0.
            return self._stated("diameter") if "diameter" in self._facts else None
        drawn = circles[0]
        stock = catalog.find_head("stud", drawn) if self._is_stud else catalog.find_thread(drawn)
        diameter = catalog.standard_diameter(drawn, self._is_stud)
        # A circle of no stock size is a hole or a mere symbol.
        return Value(diameter, "measured" if stock else "assumed", "its circle")

    def _hef(self, diameter: float) -> Value | None:
        """hef from the most direct fact that is stated. None if there is no depth or length."""
        if "hef" in self._facts:
            return self._stated("hef")
        if "embedment" in self._facts:
            return self._hef_from_embedment(diameter)
        if "length" in self._facts:
            return self._hef_from_length(diameter)
        return None

    def _hef_from_embedment(self, diameter: float) -> Value:
        depth = self._facts["embedment"]
        source = self._sources["embedment"]
        if self._kind == "hooked-bolt":
            return Value(depth - diameter, "model", f"{source}, less the hook's thickness")
        if self._kind in MECHANICAL:
            # These hold above their tips, and their embedment is quoted to the tip.
            return Value(depth, "assumed", source)
        return Value(depth, "model", source)

    def _hef_from_length(self, diameter: float) -> Value:
        facts = self._facts
        length = facts["length"]
        source = self._sources["length"]
        if self._is_stud and (head := catalog.find_head("stud", diameter)):
            hef = length - head.thickness - burn_off(diameter)
            working = f"the length in {source}, less head and burn-off"
            if "plate_thickness" in facts:
                hef += facts["plate_thickness"]
                working += ", plus the plate"
            return Value(hef, "model", working)
        if "projection" in facts and self._kind not in MECHANICAL:
            hef = length - facts["projection"]
            if self._kind != "adhesive":
                # A head, nut or hook takes up about one diameter.
                hef -= diameter
            return Value(hef, "model", f"the length in {source}, less projection and head")
        return Value(_ASSUMED_EMBEDDED_SHARE * length, "assumed", source)

    def _rods(
        self,
        assembly: Element,
        sizes: dict[tuple[float, ...], dict[str, Value]],
        points: Sequence[Point],
        level: float,
        top: float,
    ) -> list[Rod]:
        """A rod at each point, from `top` above the concrete's `level` down into it."""
        elements = {
            circles: Element(
                id=f"{assembly.id}/anchors",
                file=self._file,
                role="anchor",
                settings=settings,
                assembly=assembly,
            )
            for circles, settings in sizes.items()
        }
        drawn = [_rounded(anchor.diameters) for anchor in self._embed.anchors] or [()] * len(points)
        rods = []
        for circles, point in zip(drawn, points, strict=True):
            size = sizes[circles].get("diameter")
            diameter = size.value if size else None
            rods.append(schematic_rod(elements[circles], point, top, diameter, level))
        return rods


def _rounded(circles: Sequence[float]) -> tuple[float, ...]:
    """Diameters in a form that is equal for anchors that are drawn alike."""
    return tuple(round(diameter, 2) for diameter in circles)


def _on_far_face(shapes: EmbedShapes, host: ConcretePiece) -> EmbedShapes:
    """The shapes mirrored about the middle of their host's thickness."""
    twice_middle = host.top + host.modelled_bottom
    rods = []
    for rod in shapes.rods:
        start = (*rod.start[:2], twice_middle - rod.start[2])
        end = (*rod.end[:2], twice_middle - rod.end[2])
        rods.append(replace(rod, start=start, end=end))
    plate = shapes.plate
    if plate:
        x, y, z = plate.origin
        plate = replace(plate, origin=(x, y, twice_middle - z - plate.thickness))
    return EmbedShapes(rods=rods, plate=plate)
