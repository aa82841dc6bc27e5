"""Runs an adapter on one file, and checks what it returns."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from bimcheck.catalog import find_steel
from bimcheck.errors import InputError
from bimcheck.model import Model, OpenItem, Plate, Rod, Solid
from bimcheck.model.columns import Records, values_of, vectors_of
from bimcheck.model.packing import pack_models
from bimcheck.reading.adapter import Adapter, ReadOptions
from bimcheck.reading.registry import load_adapters


def _require_type(shapes: Iterable[object], expected: type) -> None:
    classes = {shapes.cls} if isinstance(shapes, Records) else set(map(type, shapes))
    if not all(issubclass(cls, expected) for cls in classes):
        raise TypeError(f"a model holds something other than a {expected.__name__}")


def _validate(model: Model) -> None:
    """Raises now for what would otherwise break off the whole audit at a later stage."""
    if not isinstance(model, Model):
        raise TypeError("it returned something other than models")
    _require_type((*model.concrete, *model.grout), Solid)
    _require_type(model.rods, Rod)
    _require_type(model.plates, Plate)
    _require_type(model.open_items, OpenItem)
    if not np.isfinite([vectors_of(model.rods, "start"), vectors_of(model.rods, "end")]).all():
        raise ValueError("a rod's coordinates are not numbers")
    for element in values_of(model.rods, "element"):
        steel = element.settings.get("steel")
        if steel and not find_steel(steel.value):
            raise ValueError(f"the catalog has no steel '{steel.value}'")


def out_of_memory(path: Path) -> str:
    """The message for a file that could not be read for want of memory."""
    return f"{path}: the reader ran out of memory. Use fewer --jobs, or split the file."


def _loaded(name: str) -> Adapter:
    return load_adapters().by_name[name]


def read_here(
    name: str, path: Path, options: ReadOptions, find: Callable[[str], Adapter] = _loaded
) -> bytes | str:
    """Runs the named adapter in this process. Gives the packed models, or an error message."""
    try:
        found = find(name).read(path, options)
        models = (found,) if isinstance(found, Model) else tuple(found)
        for model in models:
            _validate(model)
        return pack_models(models)
    except InputError as error:
        return str(error)
    except (Exception, SystemExit) as error:
        if isinstance(error, MemoryError) or "bad_alloc" in str(error):
            return out_of_memory(path)
        if os.environ.get("BIMCHECK_TRACEBACK"):
            raise
        return (
            f"{path}: the '{name}' adapter failed on it ({error!r}). Export the file again, or "
            "report this."
        )
