"""Finds the embed plates whose anchors are not drawn, and gives each a stand-in for them."""

from collections.abc import Iterable, Sequence

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.contacts import steel_boxes
from bimcheck.detect.grouping import Group
from bimcheck.detect.probing import add_concrete_spans
from bimcheck.detect.recognise import Recognition
from bimcheck.detect.rods import Crossing, FittedRod, count_rods_per_plate
from bimcheck.geometry.boxes import BoxIndex, plate_boxes
from bimcheck.geometry.concrete import Concrete
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Model, Part, Plate, Rod, words
from bimcheck.model.schematic import ASSUMED_DIAMETER
from bimcheck.model.vectors import along, scaled

# mm. A narrower or thinner flat part is a strap, a washer, a shim or flashing.
_MIN_WIDTH = 50.0
_MIN_THICKNESS = 4.0
# mm behind the plate. The stand-in only finds the face, so it is too short to leave any member.
_STAND_IN_DEPTH = 30.0
# Share of the points round a plate. One at a corner of its member has concrete on two sides only.
_MIN_SURROUNDED = 0.4
# A plate with one of these names is something else, however it lies.
_OTHER_THINGS = (words.LIFTING, words.CHANNEL, words.TEMPLATE, words.REINFORCEMENT)


def find_bare_plates(
    model: Model, recognition: Recognition, base_plates: Sequence[Plate], concrete: Concrete
) -> list[Group]:
    """A group of one stand-in for each plate that is cast into a face, with no steel behind it.

    `base_plates` are those of the embedments whose anchors are drawn.
    """
    # Steelwork bolts, which stay outside the concrete, do not anchor a plate.
    held = count_rods_per_plate([*recognition.anchors, *recognition.skipped_rods])
    plates = [plate for plate in model.plates if plate not in held]
    stand_ins = _stand_ins(plates, concrete)
    if not stand_ins:
        return []
    touching = _touching(list(stand_ins), model.parts, [*plates, *base_plates])
    taken = set(base_plates)
    found = []
    for plate, rod in stand_ins.items():
        steel = touching[plate]
        if _lies_on_any(rod, taken.intersection(steel)) or _has_steel_behind(rod, steel):
            continue
        if not _is_of_a_member(plate, steel, recognition):
            found.append(Group(rods=[rod], plate=plate, is_stand_in=True))
            taken.add(plate)
    return found


def _stand_ins(plates: Sequence[Plate], concrete: Concrete) -> dict[Plate, FittedRod]:
    """The stand-in of each plate that could be an embed plate and is cast into a face."""
    possible = list(filter(_could_be_embed_plate, plates))
    nearby = concrete.index.near(plate_boxes(possible), JOINT)
    rods = {}
    for plate, solids in zip(possible, nearby, strict=True):
        if solids and (rod := _stand_in_if_cast_in(plate, concrete)):
            rods[plate] = rod
    if rods:
        add_concrete_spans(list(rods.values()), concrete)
    return {plate: rod for plate, rod in rods.items() if rod.host_span()}


def _touching(
    cast_in: Sequence[Plate], parts: Sequence[Part], plates: Sequence[Plate]
) -> dict[Plate, list[Part | Plate]]:
    """For each cast-in plate, the other parts and plates whose boxes meet its own."""
    steel: list[Part | Plate] = [*parts, *plates]
    nearby = BoxIndex(steel_boxes(parts, plates)).near(plate_boxes(cast_in), JOINT)
    return {
        plate: [steel[index] for index in indices if steel[index] is not plate]
        for plate, indices in zip(cast_in, nearby, strict=True)
    }


def _is_named_embed(plate: Plate) -> bool:
    """Whether the model or the project says that a plate is an embedment."""
    return plate.element.role == "anchor" or words.says(words.ANCHOR, plate.element.words)


def _could_be_embed_plate(plate: Plate) -> bool:
    """Whether a plate's size, name and role allow it to be an embed plate."""
    element = plate.element
    if element.role == "steel" or plate.width < _MIN_WIDTH or plate.thickness < _MIN_THICKNESS:
        return False
    if any(words.says(pattern, element.words) for pattern in _OTHER_THINGS):
        return False
    if _is_named_embed(plate):
        return True
    # Bearing pads and insulation lie in a face just as plates do, so the material must say steel.
    is_steel = words.substance(element.material) == "steel"
    is_named_otherwise = words.substance(element.name) not in ("", "steel")
    length = plate.area / plate.width
    return is_steel and not is_named_otherwise and length <= limits.MAX_INSERT_SIZE


def _in_model(plate: Plate, points: Array, level: float) -> Array:
    """Points of a plate's plane in the model's coordinates, at a level along its normal."""
    origin = along(plate.origin, plate.normal, level)
    return np.asarray(origin + points @ np.array([plate.x_axis, plate.y_axis]))


def _stand_in_if_cast_in(plate: Plate, concrete: Concrete) -> FittedRod | None:
    """A rod from the middle of a plate's open face; None unless the plate is let into concrete."""
    outline = np.array(plate.rings[0])
    centre = (outline.min(axis=0) + outline.max(axis=0)) / 2
    # Just outside the middle of each side, and of any pocket that is cut for the plate.
    outwards = (outline + np.roll(outline, 1, axis=0)) / 2 - centre
    distances = np.maximum(np.linalg.norm(outwards, axis=1, keepdims=True), JOINT)
    around = centre + outwards * (1 + limits.POCKET_CLEARANCE / distances)
    # A plate that is named as an embed may lie under a skin of concrete.
    cover = limits.MAX_EXPOSED_COVER if _is_named_embed(plate) else JOINT
    levels = (-cover, plate.thickness + cover, plate.thickness / 2)
    points = [_in_model(plate, centre[None], level) for level in levels]
    points.append(_in_model(plate, around, plate.thickness / 2))
    below, above, inside, *beside = concrete.contains(np.vstack(points))
    if below == above or not (inside or np.mean(beside) > _MIN_SURROUNDED):
        return None

    axis = scaled(plate.normal, -1) if below else plate.normal
    x, y, z = _in_model(plate, centre, plate.thickness if below else 0.0).tolist()
    end = along((x, y, z), axis, plate.thickness + _STAND_IN_DEPTH)
    rod = FittedRod.of(Rod(plate.element, start=(x, y, z), end=end, diameter=ASSUMED_DIAMETER))
    rod.crossings.append(Crossing(start=0.0, end=plate.thickness, plate=plate, centred=True))
    return rod


def _is_of_a_member(
    plate: Plate, touching: Iterable[Part | Plate], recognition: Recognition
) -> bool:
    """Whether a plate with no embed's name is steelwork that clashes with the concrete.

    Such a plate is bolted to other steel, or is made in one assembly with a rolled shape.
    """
    if _is_named_embed(plate):
        return False
    assembly = plate.element.assembly
    in_one_assembly = assembly is not None and any(
        isinstance(shape, Part) and shape.element.assembly is assembly for shape in touching
    )
    return in_one_assembly or plate in recognition.rods_per_plate


def _lies_on_any(stand_in: FittedRod, base_plates: Iterable[Plate]) -> bool:
    """Whether a plate's middle touches the box of a base plate, as a part or a copy of it does."""
    boxes = plate_boxes(list(base_plates))
    point = np.array(stand_in.start)
    within = (boxes[:, :3] - JOINT <= point) & (point <= boxes[:, 3:] + JOINT)
    return bool(within.all(axis=1).any())


def _has_steel_behind(stand_in: FittedRod, touching: Iterable[Part | Plate]) -> bool:
    """Whether any of the shapes reaches into the concrete behind the plate, as a strap does.

    One that is named as a shear lug is no anchor, and does not count.
    """
    back = stand_in.crossings[0].end
    for shape in touching:
        if isinstance(shape, Plate):
            outline = np.array(shape.rings[0])
            corners = np.vstack([_in_model(shape, outline, at) for at in (0.0, shape.thickness)])
        else:
            corners = shape.placed_vertices()
        depth = float(((corners - stand_in.start) @ stand_in.axis).max()) - back
        if depth > limits.MIN_LUG_DEPTH and not _is_named_lug(shape):
            return True
    return False


def _is_named_lug(shape: Part | Plate) -> bool:
    """Whether a shape's name makes it a shear lug or key."""
    return not {"lug", "key"}.isdisjoint(shape.element.name.lower().split())
