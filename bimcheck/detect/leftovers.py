"""Lists the steel in concrete that belongs to no embedment, so that nothing is dropped unseen."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimcheck.detect import limits
from bimcheck.detect.classify import LIFTING_ANCHOR_REASON
from bimcheck.detect.contacts import steel_boxes
from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.detect.plate_steel import is_lug
from bimcheck.detect.rods import FittedRod, count_rods_per_plate
from bimcheck.findings import Finding
from bimcheck.geometry.concrete import Concrete
from bimcheck.geometry.tolerances import JOINT
from bimcheck.model import Array, Element, Part, Plate, Skipped, words
from bimcheck.model.vectors import along

# About how many points of a shape are tested for being in concrete.
_PLATE_SAMPLES = 4
_PART_SAMPLES = 12
# The points are drawn in towards the shape's middle, so that one that only lies against concrete
# does not count. A plate's are scaled; a part's are a weighted mean of its surface and its middle.
_PLATE_SAMPLE_SCALE = 0.8
_SURFACE_WEIGHT = 0.97
_MIDDLE_WEIGHT = 0.03


def list_leftover_steel(
    parts: Sequence[Part],
    plates: Sequence[Plate],
    concrete: Concrete,
    embedments: Sequence[ModelledEmbedment],
    already_skipped: Sequence[Skipped],
) -> list[Skipped]:
    """An entry for each further element that is in concrete or named as an anchor, yet unchecked.

    `plates` are those that no rod crosses.
    """
    plate_elements = {modelled.plate.element for modelled in embedments if modelled.plate}
    lugs = _lugs_among_touching_steel(embedments)
    unused_parts = _unused_parts(parts, plate_elements, embedments)
    unused_plates = [plate for plate in plates if plate not in lugs]
    leftovers = _inserts_in_concrete(unused_parts, unused_plates, concrete)
    # What is named as an anchor is listed even where it touches no concrete.
    for part in parts:
        if part.element not in plate_elements and _is_named_anchor(part):
            leftovers.append(part)
    return _new_entries(leftovers, already_skipped)


def _unused_parts(
    parts: Sequence[Part], plate_elements: set[Element], embedments: Sequence[ModelledEmbedment]
) -> list[Part]:
    """The parts other than the rest of an element that gave a base plate, such as an angle.

    What hangs behind the plate is kept, since it may be an anchor whose shape was not recognised.
    """
    hanging = {
        shape
        for modelled in embedments
        for shape in modelled.touching
        if _hangs_behind_plate(shape, modelled)
    }
    return [
        part
        for part in parts
        if part.element not in plate_elements or part in hanging or _is_named_anchor(part)
    ]


def _lugs_among_touching_steel(embedments: Sequence[ModelledEmbedment]) -> set[Part | Plate]:
    """The shear lugs of all the embedments."""
    lugs: set[Part | Plate] = set()
    for modelled in embedments:
        lugs.update(shape for shape in modelled.touching if is_lug(shape, modelled))
    return lugs


def _is_named_anchor(shape: Part | Plate) -> bool:
    """Whether a shape has the role of an anchor, or the name of an anchor or anchor channel."""
    element = shape.element
    return (
        element.role == "anchor"
        or words.says(words.ANCHOR, element.name)
        or words.says(words.CHANNEL, element.name)
    )


def _inserts_in_concrete(
    parts: Sequence[Part], plates: Sequence[Plate], concrete: Concrete
) -> list[Part | Plate]:
    """The shapes that lie at least partly in concrete, other than large encased members."""
    shapes: list[Part | Plate] = [*parts, *plates]
    boxes = steel_boxes(parts, plates)
    # The longest side of each box: its greatest corner less its least.
    sizes = (boxes[:, 3:] - boxes[:, :3]).max(axis=1).tolist()
    suspects = []
    for shape, size, nearby_solids in zip(shapes, sizes, concrete.index.near(boxes), strict=True):
        if nearby_solids and (size <= limits.MAX_INSERT_SIZE or _is_named_anchor(shape)):
            suspects.append(shape)
    if not suspects:
        return []

    # All the points are tested at once, and the answers then dealt back to their shapes.
    samples = [_sample_points(shape) for shape in suspects]
    answers = iter(concrete.contains(np.vstack(samples)))
    inserts = []
    for shape, points in zip(suspects, samples, strict=True):
        in_concrete = list(itertools.islice(answers, len(points)))
        if any(in_concrete):
            inserts.append(shape)
    return inserts


def _sample_points(shape: Part | Plate) -> Array:
    """Points spread over a shape, a little way in from its outline."""
    if isinstance(shape, Plate):
        middle = along(shape.origin, shape.normal, shape.thickness / 2)
        outline = shape.rings[0]
        step = max(1, len(outline) // _PLATE_SAMPLES)
        in_plane = np.array(outline[::step]) * _PLATE_SAMPLE_SCALE
        return np.asarray(middle + in_plane @ np.array([shape.x_axis, shape.y_axis]))
    vertices = shape.placed_vertices()
    # By triangle, corner and coordinate.
    triangles = vertices[shape.triangles]
    chosen = np.linspace(0, len(triangles) - 1, _PART_SAMPLES).astype(int)
    # A finely meshed head may have all the chosen triangles, so the two ends are tried as well.
    lengthwise = vertices[:, np.ptp(vertices, axis=0).argmax()]
    ends = vertices[[lengthwise.argmin(), lengthwise.argmax()]]
    on_surface = np.vstack([triangles[chosen].mean(axis=1), ends])
    return np.asarray(_SURFACE_WEIGHT * on_surface + _MIDDLE_WEIGHT * triangles.mean(axis=(0, 1)))


def _new_entries(
    shapes: Sequence[Part | Plate], already_skipped: Sequence[Skipped]
) -> list[Skipped]:
    """One entry for each of the shapes' elements that has none yet."""
    listed_ids = {entry.id for entry in already_skipped}
    entries = {}
    for shape in shapes:
        if shape.element.id not in listed_ids:
            entries[shape.element.id] = Skipped.of(shape.element, _reason_for_skipping(shape))
    return list(entries.values())


def _reason_for_skipping(shape: Part | Plate) -> str:
    """Why a leftover shape is not checked, in the report's words."""
    names = shape.element.words
    if words.says(words.LIFTING, names):
        return LIFTING_ANCHOR_REASON
    if words.says(words.CHANNEL, names):
        return "an anchor channel, which the codes do not cover"
    if isinstance(shape, Plate):
        return "a plate or flat bar in concrete with no rod anchors"
    return "a strap, channel or other shape in concrete that is not a rod anchor"


def with_left_out_notes(
    embedments: Sequence[ModelledEmbedment],
    skipped_rods: Sequence[FittedRod],
    skipped: Sequence[Skipped],
) -> list[ModelledEmbedment]:
    """The embedments, each with a note if rods or shapes on its plate were left unchecked."""
    skipped_ids = {entry.id for entry in skipped}
    skipped_rods_per_plate = count_rods_per_plate(skipped_rods)
    noted = []
    for modelled in embedments:
        count = 0
        if modelled.plate:
            count += skipped_rods_per_plate[modelled.plate]
        for shape in modelled.touching:
            if shape.element.id in skipped_ids or _hangs_behind_plate(shape, modelled):
                count += 1
        if count:
            noted.append(replace(modelled, findings=(*modelled.findings, _left_out_note(count))))
        else:
            noted.append(modelled)
    return noted


def _left_out_note(count: int) -> Finding:
    """The note that `count` rods or shapes on a plate were not checked."""
    noun = "part" if count == 1 else "parts"
    message = f"The check leaves out {count} other {noun} on this plate, not recognised as anchors."
    return Finding(code="left-out", message=message)


def _hangs_behind_plate(shape: Part | Plate, modelled: ModelledEmbedment) -> bool:
    """Whether a part, perhaps of the plate's own element, reaches into the concrete behind it."""
    plate = modelled.plate
    if isinstance(shape, Plate) or not plate or not modelled.host:
        return False
    low, high = np.reshape(shape.box, (2, 3))
    depth_of_middle = (modelled.shanks[0].point - (low + high) / 2) @ modelled.normal
    # Depths are below the concrete face. A let-in plate has a negative gap.
    depth_of_plate = max(-modelled.gap, 0.0)
    # An angle or channel of which the plate is one leg surrounds the middle of the plate.
    plate_middle = along(plate.origin, plate.normal, plate.thickness / 2)
    surrounds_plate = ((low < plate_middle) & (plate_middle < high)).all()
    return bool(depth_of_middle > depth_of_plate + JOINT and not surrounds_plate)
