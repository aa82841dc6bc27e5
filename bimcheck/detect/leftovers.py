"""Lists the steel in concrete that belongs to no embedment, so that nothing is dropped unseen."""

from collections.abc import Sequence

import numpy as np

from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.detect.steelwork import is_lug
from bimcheck.geometry.boxes import plate_boxes
from bimcheck.geometry.concrete import Concrete
from bimcheck.model import Array, Model, Part, Plate, Skipped, words
from bimcheck.model.vectors import along

# Larger steel in concrete is an encased member, unless its name says otherwise.
_LARGEST_INSERT = 1500.0
_SAMPLES = 12


def _samples(shape: Part | Plate) -> Array:
    """Points spread over a shape."""
    if isinstance(shape, Plate):
        middle = along(shape.origin, shape.normal, shape.thickness / 2)
        ring = np.array(shape.rings[0][:: max(1, len(shape.rings[0]) // 4)]) * 0.8
        return np.asarray(middle + ring @ np.array([shape.x_axis, shape.y_axis]))
    corners = shape.placed_vertices()[shape.triangles]
    points = corners[np.linspace(0, len(corners) - 1, _SAMPLES).astype(int)].mean(axis=1)
    # Drawn in a little, so that a face that only lies against concrete does not count.
    return np.asarray(0.97 * points + 0.03 * corners.mean(axis=(0, 1)))


def _reason(shape: Part | Plate) -> str:
    names = shape.element.words
    if words.says(words.LIFTING, names):
        return "a lifting anchor, which the codes do not cover"
    if words.says(words.CHANNEL, names):
        return "an anchor channel, which the codes do not cover"
    if isinstance(shape, Plate):
        return "a plate or flat bar in concrete with no rod anchors"
    return "a strap, channel or other shape in concrete that is not a rod anchor"


def steel_in_concrete(
    model: Model,
    concrete: Concrete,
    modelled_embedments: Sequence[ModelledEmbedment],
    fittings: set[Plate],
    listed: set[str],
) -> list[Skipped]:
    used = {modelled.plate.element for modelled in modelled_embedments if modelled.plate}
    lugs = {
        shape
        for modelled in modelled_embedments
        for shape in modelled.touching
        if is_lug(shape, modelled)
    }
    parts = [part for part in model.parts if part.element not in used or _is_named(part)]
    plates = [plate for plate in model.plates if plate not in fittings and plate not in lugs]
    shapes: list[Part | Plate] = [*parts, *plates]
    boxes = np.vstack([np.reshape([part.box for part in parts], (-1, 6)), plate_boxes(plates)])
    small = ((boxes[:, 3:] - boxes[:, :3]).max(axis=1) <= _LARGEST_INSERT).tolist()
    near = concrete.index.near(boxes)
    suspects = [
        s
        for s, is_small, pieces in zip(shapes, small, near, strict=True)
        if pieces and (is_small or _is_named(s))
    ]
    samples = [_samples(shape) for shape in suspects]
    inside = iter(concrete.contains(np.vstack(samples)) if samples else [])
    found = [
        s
        for s, points in zip(suspects, samples, strict=True)
        if sum(next(inside) for _ in points) > 0
    ]
    # What calls itself an anchor is listed even where it touches no concrete.
    found += [part for part in parts if _is_named(part) and part.element not in used]
    skipped = {
        s.element.id: Skipped.of(s.element, _reason(s)) for s in found if s.element.id not in listed
    }
    return list(skipped.values())


def _is_named(shape: Part | Plate) -> bool:
    element = shape.element
    named = any(words.says(pattern, element.name) for pattern in (words.ANCHOR, words.CHANNEL))
    return named or element.role == "anchor"
