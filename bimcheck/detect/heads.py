"""Finds the head of an anchor among the nuts, washers and plates on it."""

from bimcheck.catalog import Head
from bimcheck.detect import limits
from bimcheck.detect.modelled import Bearing
from bimcheck.detect.rods import Crossing, FittedRod, RodsPerPlate
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Collar, Plate

# mm. Two layers that end this near each other lie one inside the other, and are not stacked.
_LEVEL_TOLERANCE = 0.1
# Ratio of areas. Of two layers this nearly equal the shallower bears, which is on the safe side.
_EQUAL_AREA_RATIO = 0.99


def effective_washer(head_width: float, washer: Head) -> Head:
    """The part of a washer that bears: out to one thickness past the head (ACI 349-06 D.5.2.8)."""
    effective_width = head_width + 2 * washer.thickness
    if washer.width <= effective_width and washer.area <= effective_width**2:
        return washer
    width = min(washer.width, effective_width)
    # Scale the area with the width, but keep a long washer within the effective width too.
    area = min(washer.area * (width / washer.width) ** 2, effective_width * width)
    return Head(width=width, thickness=washer.thickness, area=area)


def find_bearing(rod: FittedRod, face: float, base_plate: Plate | None) -> Bearing | None:
    """The head, nut or washer with the largest effective area; None if the rod has a plain end.

    `face` is the distance along the rod to the concrete face.
    """
    layers = _layers_from_tip(rod, face, base_plate)
    if not layers:
        return None
    best, *shallower = _bearings_of(layers, rod, face)
    for bearing in shallower:
        if _effective_area(bearing) > _EQUAL_AREA_RATIO * _effective_area(best):
            best = bearing
    return best


def shares_end_plate(
    rod: FittedRod, face: float, base_plate: Plate | None, rods_per_plate: RodsPerPlate
) -> bool:
    """Whether a rod's embedded end has a plate that other rods cross too.

    `face` is the distance along the rod to the face of the concrete.
    """
    deep_crossings = _crossings_in_head_zone(rod, face, base_plate)
    return any(rods_per_plate[crossing.plate] > 1 for crossing in deep_crossings)


def _head_zone_start(rod: FittedRod, face: float) -> float:
    """The distance along a rod beyond which a widening is deep enough to be a head.

    `face` is the distance along the rod to the concrete face.
    """
    return face + limits.MIN_HEAD_DEPTH * (rod.length - face)


def _crossings_in_head_zone(
    rod: FittedRod, face: float, base_plate: Plate | None
) -> list[Crossing]:
    """The crossings deep enough to be a head, other than the base plate's.

    `face` is the distance along the rod to the concrete face.
    """
    zone_start = _head_zone_start(rod, face)
    return [
        crossing
        for crossing in rod.crossings
        if crossing.start > zone_start and crossing.plate is not base_plate
    ]


def _layers_from_tip(rod: FittedRod, face: float, base_plate: Plate | None) -> list[Collar]:
    """The collars, nuts and washers that are deep and wide enough to bear, deepest first.

    `face` is the distance along the rod to the concrete face.
    """
    loose = [
        Collar(start=start, end=end, width=plate.width, area=plate.area)
        for start, end, plate, _ in _crossings_in_head_zone(rod, face, base_plate)
    ]
    zone_start = _head_zone_start(rod, face)
    forged = [collar for collar in rod.collars if collar.start > zone_start]
    layers = sorted({*loose, *forged}, key=lambda layer: (-round(layer.start, 1), layer.area))
    layers = [layer for layer in layers if layer.width >= limits.MIN_HEAD_WIDTH * rod.diameter]
    while layers and _is_thin_washer(layers[0], rod):
        # With no nut behind it, it holds nothing.
        del layers[0]
    return layers


def _is_forged(layer: Collar, rod: FittedRod) -> bool:
    """Whether a layer is one solid with the rod, and not a loose part on it."""
    return layer in rod.collars


def _is_thin_washer(layer: Collar, rod: FittedRod) -> bool:
    """Whether a layer is a loose part that is too thin to be a head."""
    is_thin = layer.end - layer.start < limits.MIN_LOOSE_HEAD_THICKNESS * rod.diameter
    return is_thin and not _is_forged(layer, rod)


def _bearings_of(layers: list[Collar], rod: FittedRod, face: float) -> list[Bearing]:
    """How each layer would bear on the concrete, given the layers deepest first.

    A layer is supported by the one that it lies on, or else by the shank alone, and is effective
    only so far beyond that support.

    `face` is the distance along the rod to the concrete face.
    """
    bare_shank = Head(width=rod.diameter, thickness=0.0, area=0.0)
    support = bare_shank
    deeper = None
    bearings = []
    for layer in layers:
        if deeper and deeper.start - layer.end > JOINT:
            # A gap parts it from the deeper layer, which cannot support it.
            support = bare_shank
        elif deeper and layer.end > deeper.end - _LEVEL_TOLERANCE:
            # It lies inside or round the deeper layer, and not on it.
            continue
        whole = Head(width=layer.width, thickness=layer.end - layer.start, area=layer.area)
        lies_on_a_layer = support.area > 0
        if _is_forged(layer, rod) and not lies_on_a_layer:
            effective = whole
        else:
            effective = effective_washer(support.width, whole)

        depth = layer.start - face
        if lies_on_a_layer and layer.area > limits.MIN_WASHER_AREA_RATIO * support.area:
            bearings.append(Bearing(depth=depth, head=support, washer=whole))
        else:
            bearings.append(Bearing(depth=depth, head=effective))
        support = effective
        deeper = layer
    return bearings


def _effective_area(bearing: Bearing) -> float:
    """The gross area of a head, or of the effective part of its washer."""
    if bearing.washer:
        return effective_washer(bearing.head.width, bearing.washer).area
    return bearing.head.area
