"""Models as bytes, for other processes and for the cache.

Unpacking builds only the classes listed here from JSON and plain numbers, so it can run no code.
Objects that were shared are shared again.
"""

import contextlib
import itertools
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from bimcheck import model
from bimcheck.catalog import Head
from bimcheck.findings import Finding, OtherReading, PlanChange
from bimcheck.support.plain import fields_of

# A class's position here is the kind of its rows.
_CLASSES: tuple[Any, ...] = (
    model.Value,
    model.Element,
    model.Solid,
    model.Collar,
    model.Rod,
    model.Plate,
    model.Part,
    model.Doubt,
    model.Skipped,
    model.OpenItem,
    model.Model,
    Finding,
    Head,
    OtherReading,
    PlanChange,
)
_FIELDS = {cls: (kind, fields_of(cls)) for kind, cls in enumerate(_CLASSES)}
# JSON holds these as they are.
_PLAIN = {str, int, float, bool, type(None)}
# A plain dict is recognised without the slow test for any mapping.
_MAPPINGS = (dict, Mapping)
_NUMBERS = {"f": np.float64, "i": np.int64}


class _Packer:
    """Each object is a row of its kind and its fields; `[n]` refers to an earlier row."""

    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self.numbers = bytearray()
        # By id. The object is kept too, so that no later one can be given the same id.
        self._known: dict[int, tuple[list[int], object]] = {}

    def refer(self, value: Any) -> Any:
        """Packs a value unless it is packed already, and returns what stands for it in a row."""
        if known := self._known.get(id(value)):
            return known[0]
        kind: object
        items: Sequence[Any]
        if type(value) in _FIELDS:
            kind, fields = _FIELDS[type(value)]
            items = fields(value)
        elif isinstance(value, tuple):
            kind = "tuple"
            items = value
        elif isinstance(value, list):
            kind = "list"
            items = value
        elif isinstance(value, np.generic):
            return value.item()
        elif isinstance(value, _MAPPINGS):
            kind = "dict"
            items = list(itertools.chain.from_iterable(value.items()))
        elif isinstance(value, np.ndarray):
            kind = "array"
            items = self._store_array(value)
        else:
            raise TypeError(f"a model cannot hold a {type(value).__name__}")
        row = [kind, *[each if type(each) in _PLAIN else self.refer(each) for each in items]]
        reference = [len(self.rows)]
        self._known[id(value)] = reference, value
        self.rows.append(row)
        return reference

    def _store_array(self, array: NDArray[Any]) -> tuple[Any, ...]:
        """Appends an array's numbers, and returns the fields by which to find them again."""
        letter = "f" if array.dtype.kind == "f" else "i"
        start = len(self.numbers)
        self.numbers += array.astype(_NUMBERS[letter]).tobytes()
        return (letter, start, array.size, *array.shape)


def _as_json(rows: list[list[Any]]) -> bytes:
    # orjson is far quicker, but writes infinity as null and refuses half a surrogate pair.
    with contextlib.suppress(orjson.JSONEncodeError):
        text = orjson.dumps(rows)
        if text.count(b"null") == sum(row.count(None) for row in rows):
            return text
    return json.dumps(rows, separators=(",", ":")).encode()


def _from_json(text: bytes) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        return json.loads(text)


def pack_models(models: Sequence[model.Model]) -> bytes:
    """The models as one line of JSON, followed by the raw numbers of their arrays."""
    packer = _Packer()
    packer.refer(list(models))
    return _as_json(packer.rows) + b"\n" + packer.numbers


def unpack_models(packed: bytes) -> tuple[model.Model, ...]:
    """The models that `pack_models` was given."""
    text, _, numbers = packed.partition(b"\n")
    built: list[Any] = []
    for kind, *fields in _from_json(text):
        items = [built[each[0]] if type(each) is list else each for each in fields]
        if kind == "tuple":
            built.append(tuple(items))
        elif kind == "list":
            built.append(items)
        elif kind == "dict":
            built.append(dict(zip(items[::2], items[1::2], strict=True)))
        elif kind == "array":
            letter, start, size, *shape = items
            flat = np.frombuffer(numbers, _NUMBERS[letter], count=size, offset=start)
            built.append(flat.reshape(shape).copy())
        else:
            built.append(_CLASSES[kind](*items))
    return tuple(built[-1])
