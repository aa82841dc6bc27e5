"""DXF drawings. docs/drawings.md says what is understood."""

from collections.abc import Sequence
from pathlib import Path

from bimcheck.model import Model
from bimcheck.reading.adapter import Adapter, ReadOptions, Remark


def _read(path: Path, options: ReadOptions) -> Model:
    from .reader import read

    return read(path, options)


def _mark_up(path: Path, remarks: Sequence[Remark]) -> bytes:
    from .markup import mark_up

    return mark_up(path, remarks)


ADAPTER = Adapter(
    _read, (".dxf",), mark_up=_mark_up, cached=True, looks_beside=(".dxf", ".csv", ".tsv", ".xlsx")
)
