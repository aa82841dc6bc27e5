"""Declares the DXF adapter.

ezdxf is slow to import, and most commands list the adapters without using this one. So the
modules that do the work are imported only when they are needed.
"""

from collections.abc import Sequence
from pathlib import Path

from bimcheck.model import Model
from bimcheck.reading.adapter import Adapter, ReadOptions, Remark

# In bytes. The whole file is held in memory, several times over.
MAX_FILE_SIZE = 2**30


def _read(path: Path, options: ReadOptions) -> Model:
    from .reader import read

    return read(path, options)


def _mark_up(path: Path, remarks: Sequence[Remark]) -> bytes:
    from .markup import mark_up

    return mark_up(path, remarks)


ADAPTER = Adapter(
    read=_read,
    suffixes=(".dxf",),
    mark_up=_mark_up,
    cached=True,
    max_bytes=MAX_FILE_SIZE,
    looks_beside=(".dxf", ".csv", ".tsv", ".xlsx"),
)
