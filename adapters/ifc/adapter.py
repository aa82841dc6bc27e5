"""The IFC adapter's entry point."""

from pathlib import Path

from bimcheck.model import Model
from bimcheck.reading.adapter import Adapter, ReadOptions
from bimcheck.reading.overlay import OverlayFormat

from .overlay import IfcOverlayWriter
from .overlay_file import is_overlay

# In bytes. The whole text is held in memory.
MAX_FILE_SIZE = 4 * 2**30


def read(path: Path, options: ReadOptions) -> Model:
    """Reads the concrete, grout and steel of one .ifc or .ifczip file."""
    # ifcopenshell is slow to import, and most commands list the adapters without using this one.
    from .reader import IfcReader

    return IfcReader(path, options).model()


ADAPTER = Adapter(
    read,
    suffixes=(".ifc", ".ifczip"),
    isolated=True,
    cached=True,
    max_bytes=MAX_FILE_SIZE,
    overlay=OverlayFormat(".ifc", IfcOverlayWriter, is_overlay),
)
