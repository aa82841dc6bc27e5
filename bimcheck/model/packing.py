"""Models as bytes, for other processes and for the cache.

Unpacking builds only the classes listed here from JSON and plain numbers, so it can run no code.
Objects that were shared are shared again, but for numbers, texts and tuples of floats.

All the objects of one class are packed together, as a table with a column for each field.
`Records` are packed straight from their columns, and come back as `Records`.
"""

import contextlib
import json
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain, count, pairwise, repeat
from operator import is_
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from bimcheck import model
from bimcheck.catalog import Head
from bimcheck.findings import Finding, OtherReading, PlanChange
from bimcheck.model.columns import (
    Column,
    Picked,
    Records,
    columns_of,
    field_names,
    records_of,
    values_in,
)

# A class's position here is the kind of its tables.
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
    model.Rebars,
    model.UnreadRebar,
    model.Grid,
    model.GridLine,
)
# JSON holds these as they are. Floats are stored raw, which is quicker and keeps infinity.
_PLAIN = {str, int, bool, type(None)}
_NUMBERS = {"f": np.float64, "i": np.int64}


class _Packer:
    """Makes tables, each a kind and its columns. Objects are numbered through all the tables."""

    def __init__(self) -> None:
        self.tables: list[list[Any]] = []
        self.numbers = bytearray()
        # The objects are kept, so that no later one can be given the same id.
        self._packed: list[object] = []
        self._positions: dict[int, int] = {}

    def column(self, values: Sequence[Any]) -> list[Any]:
        """What stands for some values: themselves, raw floats, or the positions of objects."""
        if len(values) > 1 and all(map(is_, values, repeat(values[0]))):
            return ["same", len(values), self.column(values[:1])]
        types = set(map(type, values))
        if types == {str}:
            return self._text_column(values)
        if types <= _PLAIN:
            return ["plain", values]
        if types == {float}:
            return ["floats", self._store_array(np.array(values))]
        if types == {tuple} and _are_vectors(values):
            flat = np.fromiter(chain.from_iterable(values), float)
            return self._any_column(flat.reshape(len(values), -1))
        return self._object_column(values)

    def _any_column(self, column: Column) -> list[Any]:
        if isinstance(column, Picked):
            return ["picked", self._store_array(column.which), self.column(column.values)]
        if isinstance(column, np.ndarray):
            return ["vectors", self._store_array(column)]
        return self.column(column)

    def _text_column(self, texts: Sequence[str]) -> list[Any]:
        """Texts that repeat, as names do, are stored once and shared when they are unpacked."""
        distinct = dict.fromkeys(texts)
        if len(distinct) == len(texts):
            return ["plain", texts]
        positions = dict(zip(distinct, count()))
        return ["picked", self._store_positions(positions, texts), ["plain", list(distinct)]]

    def _object_column(self, values: Sequence[Any]) -> list[Any]:
        ids = list(map(id, values))
        distinct = dict(zip(ids, values, strict=True))
        for key in distinct.keys() & self._positions.keys():
            del distinct[key]
        new = list(distinct.values())
        classes = dict.fromkeys(map(type, new))
        for cls in classes:
            of_class = new if len(classes) == 1 else [each for each in new if type(each) is cls]
            self._add_table(cls, of_class)
        return ["objects", self._store_positions(self._positions, ids)]

    def _store_positions(
        self, positions: Mapping[Any, int], keys: Sequence[Any]
    ) -> tuple[Any, ...]:
        return self._store_array(np.fromiter(map(positions.__getitem__, keys), int, len(keys)))

    def _add_table(self, cls: type, objects: list[Any]) -> None:
        table = self._table(cls, objects)
        self.tables.append(table)
        # One that the others hold, such as an assembly, was packed with their columns. Its second
        # copy is never referred to.
        for position, key in enumerate(map(id, objects), start=len(self._packed)):
            self._positions.setdefault(key, position)
        self._packed += objects

    def _table(self, cls: type, objects: list[Any]) -> list[Any]:
        if cls in _CLASSES:
            return [_CLASSES.index(cls), *map(self.column, columns_of(cls, objects).values())]
        if cls is Records:
            return ["records", *map(self._table_of_records, objects)]
        if cls in _PLAIN or cls is float:
            return ["value", self.column(objects)]
        if issubclass(cls, np.generic):
            return ["value", self.column([each.item() for each in objects])]
        if issubclass(cls, np.ndarray):
            return ["array", *map(self._store_array, objects)]
        return self._container_table(cls, objects)

    def _table_of_records(self, records: Records[Any]) -> list[Any]:
        columns = (records.columns[name] for name in field_names(records.cls))
        return [_CLASSES.index(records.cls), *map(self._any_column, columns)]

    def _container_table(self, cls: type, objects: list[Any]) -> list[Any]:
        """The length of each container, and the contents of them all in one column or two."""
        if issubclass(cls, Mapping):
            keys = list(chain.from_iterable(objects))
            values = [value for each in objects for value in each.values()]
            return ["dict", list(map(len, objects)), self.column(keys), self.column(values)]
        if issubclass(cls, tuple | list):
            kind = "tuple" if issubclass(cls, tuple) else "list"
            return [kind, list(map(len, objects)), self.column(list(chain.from_iterable(objects)))]
        raise TypeError(f"a model cannot hold a {cls.__name__}")

    def _store_array(self, array: NDArray[Any]) -> tuple[Any, ...]:
        """Appends an array's numbers, and returns the fields by which to find them again."""
        letter = "f" if array.dtype.kind == "f" else "i"
        start = len(self.numbers)
        self.numbers += array.astype(_NUMBERS[letter], copy=False).tobytes()
        return (letter, start, array.size, *array.shape)


def _are_vectors(tuples: Sequence[tuple[Any, ...]]) -> bool:
    """Whether some tuples are all of one length, and hold only floats."""
    if len(set(map(len, tuples))) > 1:
        return False
    return set(map(type, chain.from_iterable(tuples))) == {float}


class _Unpacker:
    """Builds the objects of a `_Packer`'s tables, in the same order."""

    def __init__(self, numbers: memoryview) -> None:
        self._numbers = numbers
        self.built: list[Any] = []

    def objects(self, kind: int | str, fields: list[Any]) -> list[Any]:
        """The objects of one table."""
        if isinstance(kind, int):
            cls = _CLASSES[kind]
            columns = zip(field_names(cls), map(self._column, fields), strict=True)
            return records_of(cls, dict(columns))
        if kind == "records":
            return [self._records(_CLASSES[table[0]], table[1:]) for table in fields]
        if kind == "value":
            return self._column(fields[0])
        if kind == "array":
            return [self._array(place).copy() for place in fields]
        lengths, *stored = fields
        items = self._column(stored[0])
        if kind == "dict":
            items = list(zip(items, self._column(stored[1]), strict=True))
        container = {"dict": dict, "tuple": tuple, "list": list}[kind]
        ends = accumulate(lengths, initial=0)
        return [container(items[start:end]) for start, end in pairwise(ends)]

    def _records(self, cls: type, fields: list[Any]) -> Records[Any]:
        columns = zip(field_names(cls), map(self._compact_column, fields), strict=True)
        return Records(cls, dict(columns))

    def _column(self, column: list[Any]) -> list[Any]:
        return values_in(self._compact_column(column))

    def _compact_column(self, column: list[Any]) -> Column:
        kind, content, *distinct = column
        if kind == "same":
            return self._column(distinct[0]) * int(content)
        if kind == "floats":
            return list(self._array(content).tolist())
        if kind == "vectors":
            return self._array(content).copy()
        if kind == "objects":
            return values_in(Picked(self.built, self._array(content)))
        if kind == "picked":
            return Picked(self._column(distinct[0]), self._array(content).copy())
        return list(content)

    def _array(self, place: list[Any]) -> NDArray[Any]:
        letter, start, size, *shape = place
        flat = np.frombuffer(self._numbers, _NUMBERS[letter], count=size, offset=start)
        return flat.reshape(shape)


def _as_json(tables: list[list[Any]]) -> bytes:
    # orjson is far quicker, but refuses half a surrogate pair.
    with contextlib.suppress(orjson.JSONEncodeError):
        return orjson.dumps(tables)
    return json.dumps(tables, separators=(",", ":")).encode()


def _from_json(text: bytes) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        return json.loads(text)


def pack_models(models: Sequence[model.Model]) -> bytes:
    """The models as one line of JSON, followed by their raw numbers."""
    packer = _Packer()
    packer.column([list(models)])
    return b"\n".join([_as_json(packer.tables), packer.numbers])


def unpack_models(packed: bytes) -> tuple[model.Model, ...]:
    """The models that `pack_models` was given."""
    end = packed.index(b"\n")
    unpacker = _Unpacker(memoryview(packed)[end + 1 :])
    for kind, *fields in _from_json(packed[:end]):
        unpacker.built += unpacker.objects(kind, fields)
    return tuple(unpacker.built[-1])
