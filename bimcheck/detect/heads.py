"""Finds the head of an anchor among the nuts, washers and plates on it."""

from collections import Counter

from bimcheck.catalog import Head
from bimcheck.detect.modelled import Bearing
from bimcheck.detect.rods import Bar
from bimcheck.geometry.concrete import JOINT
from bimcheck.model import Collar, Plate

# A widening in the upper part of the embedded length holds a template or levels a plate.
_HEAD_ZONE = 0.4
# In diameters. Standard heads and nuts are 1.5 wide or more; a wedge's clip is about 1.2.
_NARROWEST_HEAD = 1.38
_THINNEST_LOOSE_HEAD = 0.3


def effective_washer(head_width: float, washer: Head) -> Head:
    """A washer bears out to one thickness beyond the head (ACI 349-06 D.5.2.8)."""
    reach = head_width + 2 * washer.thickness
    if washer.width <= reach and washer.area <= reach**2:
        return washer
    width = min(washer.width, reach)
    return Head(
        width, washer.thickness, min(washer.area * (width / washer.width) ** 2, reach * width)
    )


def find_bearing(bar: Bar, face: float, base: Plate | None) -> Bearing | None:
    """`face` is the distance along the bar to the concrete's face."""
    zone = face + _HEAD_ZONE * (bar.length - face)
    loose = [
        Collar(p.start, p.end, p.plate.width, p.plate.area)
        for p in bar.passages
        if p.plate is not base and p.start > zone
    ]
    forged = [collar for collar in bar.collars if collar.start > zone]
    layers = sorted({*loose, *forged}, key=lambda layer: (-round(layer.start, 1), layer.area))
    diameter = bar.rod.diameter
    layers = [layer for layer in layers if layer.width >= _NARROWEST_HEAD * diameter]
    # A thin washer with no nut behind it holds nothing.
    while layers and layers[0] not in forged:
        if layers[0].end - layers[0].start >= _THINNEST_LOOSE_HEAD * diameter:
            break
        del layers[0]
    if not layers:
        return None

    def shape(layer: Collar) -> Head:
        return Head(layer.width, layer.end - layer.start, layer.area)

    # Work up from the tip: each layer is held by the one below it, the first by the shank alone.
    first = layers[0]
    held = shape(first) if first in forged else effective_washer(bar.rod.diameter, shape(first))
    best, below = Bearing(first.start - face, held), first
    for layer in layers[1:]:
        if below.start - layer.end > JOINT:
            held = Head(bar.rod.diameter, 0.0, 0.0)
        elif layer.end > below.end - 0.1:
            continue
        head, below = held, layer
        held = effective_washer(head.width, shape(layer))
        if layer in forged and not head.area:
            held = shape(layer)
        largest = effective_washer(best.head.width, best.washer) if best.washer else best.head
        if held.area > 0.99 * largest.area:
            is_washer = head.area and layer.area > 1.05 * head.area
            depth = layer.start - face
            best = Bearing(depth, head, shape(layer)) if is_washer else Bearing(depth, held)
    return best


def shares_end_plate(
    bar: Bar, face: float, base: Plate | None, bars_through: Counter[Plate]
) -> bool:
    zone = face + _HEAD_ZONE * (bar.length - face)
    return any(
        p.start > zone and p.plate is not base and bars_through[p.plate] > 1 for p in bar.passages
    )
