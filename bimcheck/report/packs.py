"""The sheets of one job as bytes, which templates/sheets.js can unpack too.

A pack is a header, the coordinates of the sketches, the codes of the figures, and then all else as
compressed JSON. The numbers are left as they are, since they hardly compress.
"""

import struct
import zlib
from typing import Any, NamedTuple

import numpy as np
import orjson

from bimcheck.model import Array
from bimcheck.report.figure_table import FigureTable
from bimcheck.support.surrogates import writable

# The number of a form, the place of its first figure among those of its sheet, and then a value for
# each other slot. A value is a text, a list of parts, or the number of either in `Pack.shared`.
Part = list[Any]

# The number of coordinates, the bytes in each, the number of figures, and padding.
_HEADER = struct.Struct("<III4x")
# Coordinates take the first type unless one of them is too great for it.
_COORDINATE_TYPES = {4: "<i4", 8: "<f8"}
_CODE_TYPE = "<i4"
# A higher level takes twice as long to save a fifth.
_COMPRESSION_LEVEL = 1


class Pack(NamedTuple):
    """The sheets of one job, with all that they share."""

    forms: list[str]
    shared: list[str | list[Part]]
    # For each sheet, its text and the place of its first figure.
    texts: list[Part]
    starts: list[int]
    figures: FigureTable
    # See templates/sheets.js. The coordinates are whole numbers.
    drawings: dict[str, Any]
    coordinates: Array


def packed(pack: Pack) -> bytes:
    """A pack as bytes."""
    rest = [pack.forms, pack.shared, pack.texts, pack.starts, pack.figures.texts, pack.drawings]
    try:
        text = orjson.dumps(rest, option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:
        # A file's name is not UTF-8.
        text = orjson.dumps(writable(rest), option=orjson.OPT_SERIALIZE_NUMPY)
    width = 4 if np.abs(pack.coordinates).max(initial=0) <= np.iinfo(np.int32).max else 8
    pieces = [
        _HEADER.pack(len(pack.coordinates), width, len(pack.figures.codes)),
        pack.coordinates.astype(_COORDINATE_TYPES[width]).tobytes(),
        pack.figures.codes.astype(_CODE_TYPE, copy=False).tobytes(),
        zlib.compress(text, _COMPRESSION_LEVEL),
    ]
    return b"".join(pieces)


def unpacked(content: bytes) -> Pack:
    """The pack that `packed` was given."""
    coordinate_count, width, figure_count = _HEADER.unpack_from(content)
    start = _HEADER.size
    coordinates = np.frombuffer(content, _COORDINATE_TYPES[width], coordinate_count, start)
    start += coordinates.nbytes
    codes = np.frombuffer(content, _CODE_TYPE, figure_count, start)
    start += codes.nbytes
    forms, shared, texts, starts, written, drawings = orjson.loads(zlib.decompress(content[start:]))
    return Pack(
        forms=forms,
        shared=shared,
        texts=texts,
        starts=starts,
        figures=FigureTable(codes=codes, texts=written),
        drawings=drawings,
        coordinates=coordinates,
    )
