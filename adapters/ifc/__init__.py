"""Reads IFC2X3, IFC4 and IFC4X3 models."""

from pathlib import Path

from bimcheck.model import Model
from bimcheck.reading.adapter import Adapter, ReadOptions


def read(path: Path, options: ReadOptions) -> Model:
    # ifcopenshell is slow to import, and most commands list the adapters without using this one.
    from .reader import Reader

    return Reader(path, options).model()


ADAPTER = Adapter(read, (".ifc", ".ifczip"), isolated=True, cached=True)
