"""Models as bytes, for other processes and for the cache.

Unpacking builds only the classes listed here from JSON and plain numbers, so it can run no code.
Objects that were shared are shared again.
"""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from bimcheck import model
from bimcheck.catalog import Head
from bimcheck.findings import Finding

_CLASSES: tuple[Any, ...] = (
    *(model.Value, model.Element, model.Solid, model.Collar, model.Rod, model.Plate, model.Part),
    *(model.Doubt, model.Skipped, model.Model, Finding, Head),
)
_FIELDS = {
    cls: (kind, attrgetter(*(field.name for field in dataclasses.fields(cls))))
    for kind, cls in enumerate(_CLASSES)
}
_PLAIN = {str, int, float, bool, type(None)}
_NUMBERS = {"f": np.float64, "i": np.int64}


class _Packer:
    """Each object is a row of its kind and its fields; `[n]` refers to an earlier row."""

    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self.numbers = bytearray()
        self._known: dict[int, tuple[list[int], object]] = {}

    def refer(self, value: Any) -> Any:
        if known := self._known.get(id(value)):
            return known[0]
        if isinstance(value, np.generic):
            return value.item()
        kind: object
        items: Sequence[Any]
        if type(value) in _FIELDS:
            kind, fields = _FIELDS[type(value)]
            items = fields(value)
        elif isinstance(value, tuple | list):
            kind, items = "tuple" if isinstance(value, tuple) else "list", value
        elif isinstance(value, Mapping):
            kind, items = "dict", [each for pair in value.items() for each in pair]
        elif isinstance(value, np.ndarray):
            letter = "f" if value.dtype.kind == "f" else "i"
            kind, items = "array", (letter, len(self.numbers), value.size, *value.shape)
            self.numbers += value.astype(_NUMBERS[letter]).tobytes()
        else:
            raise TypeError(f"a model cannot hold a {type(value).__name__}")
        row = [kind, *[each if type(each) in _PLAIN else self.refer(each) for each in items]]
        self._known[id(value)] = [len(self.rows)], value
        self.rows.append(row)
        return self._known[id(value)][0]


def pack_models(models: Sequence[model.Model]) -> bytes:
    packer = _Packer()
    packer.refer(list(models))
    return json.dumps(packer.rows, separators=(",", ":")).encode() + b"\n" + packer.numbers


def unpack_models(packed: bytes) -> tuple[model.Model, ...]:
    text, _, numbers = packed.partition(b"\n")
    built: list[Any] = []
    for kind, *fields in json.loads(text):
        items = [built[each[0]] if type(each) is list else each for each in fields]
        if kind == "tuple":
            built.append(tuple(items))
        elif kind == "list":
            built.append(items)
        elif kind == "dict":
            built.append(dict(zip(items[::2], items[1::2], strict=True)))
        elif kind == "array":
            letter, start, size, *shape = items
            built.append(
                np.frombuffer(numbers, _NUMBERS[letter], size, start).reshape(shape).copy()
            )
        else:
            built.append(_CLASSES[kind](*items))
    return tuple(built[-1])
