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


def _moved_plate(plate: Plate, offset: Vector) -> Plate:
    return replace(plate, origin=along(plate.origin, offset, 1.0))


def _moved_steel(steel: Part | Plate, offset: Vector) -> Part | Plate:
    if isinstance(steel, Plate):
        return _moved_plate(steel, offset)
    matrix = np.reshape(steel.placement, (3, 4)) + np.outer(offset, (0, 0, 0, 1))
    box = (*along(steel.box[:3], offset, 1.0), *along(steel.box[3:], offset, 1.0))
    return replace(steel, placement=tuple(matrix.ravel().tolist()), box=box)


def _moved(modelled: ModelledEmbedment, offset: Vector) -> ModelledEmbedment:
    shanks = [replace(shank, point=along(shank.point, offset, 1.0)) for shank in modelled.shanks]
    return replace(
        modelled,
        shanks=tuple(shanks),
        plate=modelled.plate and _moved_plate(modelled.plate, offset),
        touching=tuple(_moved_steel(steel, offset) for steel in modelled.touching),
    )


def changed(
    embedment: Embedment,
    specifier: Specifier,
    settings: Mapping[str, Any],
    move: Vector | None = None,
) -> Embedment:
    """A copy of an embedment with settings that win over its own, and perhaps moved, in mm.

    Earlier changes stay, so that the doubts of a trial are tried on that trial.
    """
    earlier = dict(embedment.changes)
    values = earlier | {key: Value(value, "override", TRIAL) for key, value in settings.items()}
    modelled = _moved(embedment.modelled, move) if move else embedment.modelled
    trial = specifier.embedment(modelled, embedment.identity, values)
    if not embedment.findings:
        return trial
    # Findings that do not come from the settings, such as doubts about the concrete, carry over.
    from_settings = specifier.embedment(embedment.modelled, embedment.identity, earlier).findings
    carried_over = [finding for finding in embedment.findings if finding not in from_settings]
    return replace(trial, findings=(*trial.findings, *carried_over))
