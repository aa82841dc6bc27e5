"""The IFC adapter's entry point."""

from pathlib import Path

from bimcheck.model import Model
from bimcheck.reading.adapter import Adapter, ReadOptions


def read(path: Path, options: ReadOptions) -> Model:
    """Reads the concrete, grout and steel of one .ifc or .ifczip file."""
    # ifcopenshell is slow to import, and most commands list the adapters without using this one.
    from .reader import IfcReader

    return IfcReader(path, options).model()


ADAPTER = Adapter(read, suffixes=(".ifc", ".ifczip"), isolated=True, cached=True)
