"""Embedments, written the way each exporter writes them. The concrete face is the local z = 0."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from bimcheck.catalog import find_head
from bimcheck.model import Array, Point
from bimcheck.model.shapes import rectangle
from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.step import Raw

STYLES = ("mapped", "tekla", "revit", "sds2", "fasteners")
_symbols: WeakKeyDictionary[Builder, dict[object, Raw]] = WeakKeyDictionary()


def grid(
    across: int, up: int, spacing_x: float, spacing_y: float | None = None
) -> tuple[Point, ...]:
    """The points of a rectangular pattern about the origin, row by row from the bottom."""
    spacing_y = spacing_x if spacing_y is None else spacing_y
    return tuple(
        ((i - (across - 1) / 2) * spacing_x, (j - (up - 1) / 2) * spacing_y)
        for j in range(up)
        for i in range(across)
    )


@dataclass(frozen=True)
class Design:
    """The shape of an embedment, in mm.

    A stud plate lies flush with the face; a bolted plate lies on it, or `gap` above it.
    """

    points: tuple[Point, ...] = ((0.0, 0.0),)
    diameter: float = 0.5 * INCH
    hef: float = 6 * INCH
    # Width, height and thickness.
    plate: tuple[float, float, float] | None = (3 * INCH, 3 * INCH, 0.375 * INCH)
    # stud, hex, heavy-hex, plain or hook.
    end: str = "stud"
    steel: str | None = "ASTM A108"
    # A square one at the head: width and thickness.
    washer: Point | None = None
    hook: float = 3 * INCH
    gap: float = 0.0
    grout: bool = False
    # A square tube on the plate: width and wall.
    tube: Point | None = None
    # Width, depth and thickness; it bears along x.
    lug: tuple[float, float, float] | None = None

    @property
    def back(self) -> float:
        """The level of the plate's side towards the concrete."""
        return -self.plate[2] if self.plate and self.end == "stud" else self.gap

    @property
    def top(self) -> float:
        """The level of the plate's outer side."""
        return self.back + (self.plate[2] if self.plate else 0.0)


def _hexagon(b: Builder, width: float, bottom: float, top: float, at: Point) -> Raw:
    return b.prism(polygon(width / math.sqrt(3), 6, at), bottom, top)


def _hooked(b: Builder, d: Design, top: float, at: Point) -> Raw:
    """A rod that bends through a right angle, towards +x."""
    x, y = at
    radius = 1.5 * d.diameter
    level = -d.hef - d.diameter / 2
    inset = radius * (1 - math.sqrt(0.5))
    path = [
        (x, y, top),
        (x, y, level + radius),
        (x + inset, y, level + inset),
        (x + radius, y, level),
        (x + d.hook + d.diameter / 2, y, level),
    ]
    return b.swept_disk(d.diameter, path, arcs=[2])


def _stud_items(b: Builder, d: Design, at: Point, faceted: bool) -> list[Raw]:
    head = find_head("stud", d.diameter)
    assert head
    tip = -d.hef - head.thickness
    if faceted:
        profile = [
            (head.width, tip),
            (head.width, -d.hef),
            (d.diameter, -d.hef),
            (d.diameter, d.back),
        ]
        return [b.turned(profile, at=at)]
    return [b.cylinder(d.diameter, -d.hef, d.back, at), b.cylinder(head.width, tip, -d.hef, at)]


def _bolt_items(b: Builder, d: Design, at: Point, faceted: bool) -> list[Raw]:
    head = find_head("heavy-hex" if d.end == "heavy-hex" else "hex", d.diameter)
    assert head
    top = d.top + 2 * d.diameter
    under = -d.hef - (d.washer[1] if d.washer else 0)
    tip = -d.hef if d.end == "plain" else under - head.thickness
    if d.end == "hook":
        rod = _hooked(b, d, top, at)
    elif faceted:
        rod = b.turned([(d.diameter, tip), (d.diameter, top)], at=at)
    else:
        rod = b.cylinder(d.diameter, tip, top, at)
    items = [rod, _hexagon(b, head.width, d.top, d.top + head.thickness, at)]
    if d.end in ("hex", "heavy-hex"):
        items.append(_hexagon(b, head.width, tip, under, at))
    if d.washer:
        items.append(b.prism(rectangle(d.washer[0], d.washer[0], at), under, -d.hef))
    return items


def anchor_items(b: Builder, d: Design, at: Point, faceted: bool) -> list[Raw]:
    """The solids of one anchor: the rod first, then its head, nuts and washer."""
    if d.end == "stud":
        return _stud_items(b, d, at, faceted)
    return _bolt_items(b, d, at, faceted)


def _plate_item(b: Builder, d: Design) -> Raw:
    assert d.plate
    return b.prism(rectangle(*d.plate[:2]), d.back, d.top)


def _extras(b: Builder, d: Design, at: Array, storey: str) -> None:
    """Adds the post, the grout pad and the lug, where the design has them."""
    if d.tube:
        width, wall = d.tube
        tube = b.prism(
            rectangle(width, width),
            d.top,
            d.top + 600,
            [rectangle(width - 2 * wall, width - 2 * wall)],
        )
        b.element("IfcColumn", "Post", [tube], at, "ASTM A500 steel", storey=storey)
    if d.grout and d.plate:
        pad = b.prism(rectangle(d.plate[0] + 50, d.plate[1] + 50), 0, d.gap)
        b.element("IfcBuildingElementProxy", "Pad", [pad], at, "Non-shrink grout", storey=storey)
    if d.lug:
        width, depth, thickness = d.lug
        b.element(
            "IfcPlate",
            "Lug",
            [b.prism(rectangle(thickness, width), -depth, d.back)],
            at,
            "ASTM A36",
            storey=storey,
        )


def _symbol(b: Builder, key: object, make: Any) -> Raw:
    """The builder's symbol for this key, made from `make()` when first asked for."""
    known = _symbols.setdefault(b, {})
    if key not in known:
        known[key] = b.symbol(make())
    return known[key]


def _part(
    b: Builder, kind: str, name: str, items: Sequence[Raw], at: Array, material: str | None
) -> Raw:
    """An element of an assembly, which is in no storey of its own."""
    return b.element(kind, name, items, at, material, storey=None)


def _plate_part(b: Builder, d: Design, at: Array, style: str) -> Raw:
    if style == "mapped":
        item = b.mapped(_symbol(b, (d.plate, d.back), lambda: [_plate_item(b, d)]))
    else:
        item = _plate_item(b, d)
    return _part(b, "IfcBeam" if style == "tekla" else "IfcPlate", "Plate", [item], at, "ASTM A36")


def _anchor_parts(
    b: Builder, d: Design, at: Array, point: Point, style: str, name: str
) -> list[Raw]:
    """The elements of the anchor at one point of an assembly."""
    place = at @ frame((*point, 0))
    if style == "mapped":
        key = (d.diameter, d.hef, d.end, d.washer, d.hook, d.back, d.top)
        symbol = _symbol(b, key, lambda: anchor_items(b, d, (0, 0), faceted=False))
        return [_part(b, "IfcMechanicalFastener", name, [b.mapped(symbol)], place, d.steel)]
    if style == "fasteners":
        pieces = [
            _part(b, "IfcMechanicalFastener", name, [item], place, d.steel)
            for item in anchor_items(b, d, (0, 0), faceted=False)
        ]
        return [b.gather(_part(b, "IfcMechanicalFastener", name, [], place, d.steel), pieces)]
    rod, *nuts = anchor_items(b, d, point, faceted=style == "tekla")
    if style == "tekla":
        rod_class = "IfcDiscreteAccessory"
        nut_class = "IfcBeam"
        material = f"STEEL/{d.steel}" if d.steel else None
    else:
        rod_class = "IfcColumn"
        nut_class = "IfcPlate"
        material = None
    return [
        _part(b, rod_class, name, [rod], at, material),
        *(_part(b, nut_class, "Nut", [nut], at, material) for nut in nuts),
    ]


def _revit_family(b: Builder, d: Design) -> tuple[Raw, Raw]:
    """A whole embedment as one mapped shape, and the list of its materials."""
    steel = d.steel or "Rod"
    items = [
        b.style(item, steel)
        for point in d.points
        for item in anchor_items(b, d, point, faceted=False)
    ]
    if d.plate:
        items.append(b.style(_plate_item(b, d), "Plate steel"))
    materials = b.file.add("IfcMaterialList", [b.material("Plate steel"), b.material(steel)])
    return b.mapped(b.symbol(items)), materials


def embed(
    b: Builder,
    mark: str,
    d: Design,
    at: Array | None = None,
    style: str = "mapped",
    storey: str = "Ground",
    name: str = "Rod",
    **settings: Any,
) -> None:
    """Adds an embedment in one of the STYLES. `settings` go into the property set Bimcheck."""
    at = frame() if at is None else at
    properties: dict[str, dict[str, Any]] = {"Bimcheck": settings} if settings else {}
    _extras(b, d, at, storey)
    if style == "revit":
        shape, materials = _revit_family(b, d)
        properties["Identity Data"] = {"Mark": mark}
        b.element(
            "IfcBuildingElementProxy",
            f"{name}:Type 1",
            items=[shape],
            at=at,
            material=materials,
            properties=properties,
            storey=storey,
            Tag="204511",
        )
        return

    parts = []
    if d.plate:
        parts.append(_plate_part(b, d, at, style))
    for point in d.points:
        parts += _anchor_parts(b, d, at, point, style, name)
    if style == "tekla":
        properties["Tekla Assembly"] = {"Assembly/Cast unit Mark": mark}
    assembly = b.element(
        "IfcElementAssembly",
        "Assembly",
        at=at,
        properties=properties,
        storey=storey,
        Tag=None if style == "tekla" else mark,
        PredefinedType=Raw(".ACCESSORY_ASSEMBLY."),
    )
    b.gather(assembly, parts)
