"""An embedment with other settings, or in another place."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from bimcheck.detect.modelled import ModelledEmbedment
from bimcheck.model import Part, Plate, Value, Vector
from bimcheck.model.vectors import along
from bimcheck.settings.layers import TRIAL
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier


def _moved_plate(plate: Plate, by: Vector) -> Plate:
    return replace(plate, origin=along(plate.origin, by, 1.0))


def _moved_part(part: Part, by: Vector) -> Part:
    matrix = np.reshape(part.placement, (3, 4)) + np.outer(by, (0, 0, 0, 1))
    box = (*along(part.box[:3], by, 1.0), *along(part.box[3:], by, 1.0))
    return replace(part, placement=tuple(matrix.ravel().tolist()), box=box)


def _moved(modelled: ModelledEmbedment, by: Vector) -> ModelledEmbedment:
    return replace(
        modelled,
        shanks=tuple(replace(each, point=along(each.point, by, 1.0)) for each in modelled.shanks),
        plate=modelled.plate and _moved_plate(modelled.plate, by),
        touching=tuple(
            _moved_plate(each, by) if isinstance(each, Plate) else _moved_part(each, by)
            for each in modelled.touching
        ),
    )


def changed(
    embedment: Embedment,
    specifier: Specifier,
    settings: Mapping[str, Any],
    move: Vector | None = None,
) -> Embedment:
    values = {key: Value(value, "override", TRIAL) for key, value in settings.items()}
    modelled = _moved(embedment.modelled, move) if move else embedment.modelled
    found = specifier.embedment(modelled, embedment.identity, values)
    # Doubts about the concrete, and the like, do not come from the settings.
    specified = specifier.embedment(embedment.modelled, embedment.identity).findings
    outside = tuple(finding for finding in embedment.findings if finding not in specified)
    return replace(found, findings=(*found.findings, *outside))
