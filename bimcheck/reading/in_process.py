"""Runs an adapter on one file, and checks what it returns."""

import math
import os
from pathlib import Path

from bimcheck.catalog import find_steel
from bimcheck.errors import InputError
from bimcheck.model import Model, Plate, Rod, Solid
from bimcheck.model.packing import pack_models
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.registry import load_adapters


def _validate(model: Model) -> None:
    """What would otherwise break off the whole audit, long after its file was read."""
    if not isinstance(model, Model):
        raise TypeError("it returned something other than models")
    kinds = ((Solid, (*model.concrete, *model.grout)), (Rod, model.rods), (Plate, model.plates))
    for kind, shapes in kinds:
        if not all(isinstance(shape, kind) for shape in shapes):
            raise TypeError(f"a model holds something other than a {kind.__name__}")
    if not math.isfinite(sum(sum(rod.start) + sum(rod.end) for rod in model.rods)):
        raise ValueError("a rod's coordinates are not numbers")
    for rod in model.rods:
        if (steel := rod.element.settings.get("steel")) and not find_steel(steel.value):
            raise ValueError(f"the catalog has no steel '{steel.value}'")


def read_here(name: str, path: Path, options: ReadOptions) -> bytes | str:
    try:
        found = load_adapters()[0][name].read(path, options)
        models = (found,) if isinstance(found, Model) else tuple(found)
        for model in models:
            _validate(model)
        return pack_models(models)
    except InputError as error:
        return str(error)
    except (Exception, SystemExit) as error:
        if os.environ.get("BIMCHECK_TRACEBACK"):
            raise
        return (
            f"{path}: the '{name}' adapter failed on it ({error!r}). Export the file again, or "
            "report this."
        )
