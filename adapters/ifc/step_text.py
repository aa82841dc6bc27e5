"""The text of an IFC file, with what ifcopenshell would silently misread mended or refused."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimcheck.errors import InputError
from bimcheck.support.decoding import decode, read_bytes

from .adapter import MAX_FILE_SIZE
from .schema import MAX_NESTING

EXPORT_AGAIN = "Export the model again."

# Text packs about 10 to 1. An archive that unpacks to a large size at a far higher ratio is no
# model; a small one is harmless at any ratio.
_HARMLESS_UNPACKED_SIZE = 100 * 2**20
_MAX_PACKING_RATIO = 200
# In characters: how far from the ends of the file its first and last lines, and its schema, lie.
_MARKER_WINDOW = 10_000
_HEADER_WINDOW = 100_000

_ZIP_SIGNATURE = b"PK\x03\x04"
_MACOS_METADATA = re.compile(r"(^|/)(__MACOSX|\._)")
_ESCAPE_OR_BACKSLASH = re.compile(
    r"\\(?:\\|X2\\[0-9A-Fa-f]*\\X0\\|X4\\[0-9A-Fa-f]*\\X0\\|X\\[0-9A-Fa-f]{2}|S\\.|P[A-I]\\)?"
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_SCHEMA = re.compile(r"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)'", re.I)
# ifcopenshell's name for each family of schemas, by prefix. The first match counts.
_SCHEMA_FAMILIES = {
    "IFC4X3": "IFC4X3_ADD2",
    "IFC4X2": "IFC4X3_ADD2",
    "IFC2X3": "IFC2X3",
    "IFC4": "IFC4",
}
# IFC4X2 has special cases of some classes, with the same attributes, which IFC4X3 dropped.
_DROPPED_CASE = re.compile(
    r"(=\s*IFC(?!WALLSTANDARD)[A-Z]+?)(?:STANDARD|ELEMENTED)CASE(?=\s*\()", re.I
)
# IFC4X1 gives a list of points a list of tags, which IFC4 lacks.
_TAG_LIST = re.compile(
    r"(IFCCARTESIANPOINTLIST[23]D\s*\([^;'$]*\))\s*,\s*(?:\$|\((?:\s*'[^']*'\s*,?)+\))", re.I
)
_NUMBER = re.compile(r"[^,)]*")
_ENTITY_ID = re.compile(r"#(\d+)\s*")
_NOT_FINITE = re.compile(r"[(,] ?[-+]?(?:nan|inf(?:inity)?\.?[,) ]|1\.#|[\d.]+e\+?[3-9]\d\d)", re.I)
# Comparing arrays with these is far quicker than searching for the whole pattern.
_NOT_FINITE_WORDS = (b"nan", b"inf")
_LONGEST_HINT = len("e+999,")
# Setting it makes a capital a small letter, and leaves digits and the signs of numbers as they are.
_LOWER_CASE_BIT = np.uint8(0x20)
# In characters. Searching this much at a time spares a copy of the whole text in lower case.
_SEARCH_WINDOW = 2**17


class StepText(NamedTuple):
    """A file as ASCII STEP text that ifcopenshell can be trusted with."""

    text: str
    # The ids of the entities in which NaN or infinity had to be replaced.
    non_finite: list[int]
    # True if the file holds just this text, byte for byte.
    is_verbatim: bool


def read_step_text(path: Path) -> StepText:
    """Reads, checks and mends the text of a file. Raises InputError."""
    data = read_bytes(path)
    is_packed = data.startswith(_ZIP_SIGNATURE)
    written = decode(_unpacked(path, data) if is_packed else data)
    # Any other encoding of ASCII text takes more bytes.
    is_ascii = not is_packed and written.isascii() and len(written) == len(data)
    del data
    text, non_finite = _without_non_finite(_mended(path, written))
    return StepText(text, non_finite, is_verbatim=is_ascii and text == written)


def _mended(path: Path, text: str) -> str:
    """The text in a supported schema, with backslashes and other scripts escaped."""
    start = text.find("ISO-10303-21", 0, _MARKER_WINDOW)
    schema = _SCHEMA.search(text, 0, _HEADER_WINDOW)
    if start < 0 or not schema:
        raise InputError(
            path,
            "not an IFC file in STEP form",
            "Export it as IFC2X3, IFC4 or IFC4X3 (.ifc or .ifczip).",
        )
    if text.rfind("END-ISO-10303-21", -_MARKER_WINDOW) < 0:
        raise InputError(
            path,
            "the file is cut short: its closing line is missing",
            "Copy or export it again.",
            _line_at(text, len(text)),
        )
    schema_name = _supported_schema(path, schema[2])
    _refuse_deep_lists(path, text)
    if start or schema[2] != schema_name:
        text = text[start : schema.start(2)] + schema_name + text[schema.end(2) :]
    text = _as_neighbouring_schema(text, schema[2].upper())
    if "\\" in text:
        text = _ESCAPE_OR_BACKSLASH.sub(_escape_lone_backslash, text)
    if not text.isascii():
        text = _NOT_ASCII.sub(_escape_unicode, text)
    return text


def _as_neighbouring_schema(text: str, stated: str) -> str:
    """IFC4X1 spelt as IFC4, or IFC4X2 as IFC4X3. Any other text is left as it is."""
    if stated.startswith("IFC4X1"):
        return _TAG_LIST.sub(r"\1", text)
    if stated.startswith("IFC4X2"):
        return _DROPPED_CASE.sub(r"\1", text)
    return text


def _unpacked(path: Path, data: bytes) -> bytes:
    """The one model in an .ifczip archive."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        entry = _only_model_in(path, archive)
        plausible_size = max(_HARMLESS_UNPACKED_SIZE, _MAX_PACKING_RATIO * len(data))
        if entry.file_size > min(MAX_FILE_SIZE, plausible_size):
            raise InputError(
                path,
                f"it would unpack to {entry.file_size / 2**20:,.0f} MB, which is beyond the limit",
                "Unpack it yourself, or split the model.",
            )
        return archive.read(entry)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        problem = f"the archive is damaged or locked ({error})"
        raise InputError(path, problem, EXPORT_AGAIN) from None


def _only_model_in(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    entries = [
        entry
        for entry in archive.infolist()
        if entry.filename.lower().endswith(".ifc") and not _MACOS_METADATA.search(entry.filename)
    ]
    if len(entries) != 1:
        names = ", ".join(entry.filename for entry in entries) or "none"
        raise InputError(
            path,
            f"the archive must hold one .ifc file, and holds {names}",
            "Unpack it, and name the models.",
        )
    return entries[0]


def _supported_schema(path: Path, stated: str) -> str:
    """The name under which ifcopenshell knows the schema that the file states."""
    name = stated.upper()
    for prefix, supported in _SCHEMA_FAMILIES.items():
        if name.startswith(prefix):
            return supported
    raise InputError(
        path,
        f"the schema {stated} is not supported",
        "Export it as IFC2X3, IFC4 or IFC4X3.",
        "FILE_SCHEMA",
    )


def _refuse_deep_lists(path: Path, text: str) -> None:
    position = text.find("(" * MAX_NESTING)
    if position >= 0 and not _is_in_string(text, position):
        problem = f"lists are nested more than {MAX_NESTING} deep"
        raise InputError(path, problem, EXPORT_AGAIN, _line_at(text, position))


def _without_non_finite(text: str) -> tuple[str, list[int]]:
    """The text with zero for NaN and infinity, and the ids of the entities that held them."""
    pieces = []
    ids = []
    done = 0
    for start in sorted(set(_non_finite_starts(text))):
        equals = text.rfind("=", 0, start)
        entity = _ENTITY_ID.match(text, max(text.rfind("#", 0, equals), 0))
        number = _NUMBER.match(text, start)
        if entity and number:
            ids.append(int(entity[1]))
            pieces += [text[done:start], "0."]
            done = number.end()
    return "".join([*pieces, text[done:]]), ids


def _non_finite_starts(text: str) -> Iterator[int]:
    """Where each NaN or infinity begins, but for properties and quantities, which shape nothing."""
    for position in _hints(text):
        start = _value_start(text, position)
        number = _NOT_FINITE.match(text, start)
        if not number or number.end() <= position or _is_in_string(text, position):
            continue
        entity_text = text[text.rfind("=", 0, position) : position].upper()
        if "PROPERTY" not in entity_text and "QUANTITY" not in entity_text:
            yield start + 1


def _hints(text: str) -> Iterator[int]:
    """The places in an ASCII text that may hold NaN or infinity."""
    size = _SEARCH_WINDOW + _LONGEST_HINT
    for start in range(0, len(text), _SEARCH_WINDOW):
        window = text[start : start + size].encode("ascii").ljust(size)
        codes = np.frombuffer(window, np.uint8) | _LOWER_CASE_BIT
        # Each hint is a "#" after a point, or a letter after no letter, so few places are left.
        before, after = codes[:_SEARCH_WINDOW], codes[1:][:_SEARCH_WINDOW]
        is_marked = (before == ord(".")) & (after == ord("#"))
        is_worded = (before < ord("a")) & (after >= ord("a"))
        places = np.flatnonzero(is_marked | is_worded) + 1
        following = np.array([codes.take(places + shift) for shift in range(_LONGEST_HINT)])
        is_hint = (following[0] == ord("#")) | _starts_huge_exponent(following)
        for word in _NOT_FINITE_WORDS:
            is_hint |= (following[: len(word)] == np.array([*word], np.uint8)[:, None]).all(axis=0)
        yield from (start + places[is_hint]).tolist()


def _starts_huge_exponent(codes: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """For each of some places, whether "e300" to "e+999" begins there and ends a value.

    `codes` are the characters from each place on in lower case, (`_LONGEST_HINT`, places).
    """
    figures = np.where(codes[1] == ord("+"), codes[2:], codes[1:-1])
    is_huge = ((figures[:3] >= ord("0")) & (figures[:3] <= ord("9"))).all(axis=0)
    is_end = (figures[3] == ord(",")) | (figures[3] == ord(")"))
    return np.asarray((codes[0] == ord("e")) & (figures[0] >= ord("3")) & is_huge & is_end)


def _value_start(text: str, position: int) -> int:
    """The position of the bracket or comma before a value."""
    return max(text.rfind("(", 0, position), text.rfind(",", 0, position), 0)


def _is_in_string(text: str, position: int) -> bool:
    entity_start = max(text.rfind("\n#", 0, position), text.rfind(";#", 0, position), 0)
    return text.count("'", entity_start, position) % 2 == 1


def _line_at(text: str, position: int) -> str:
    number = text.count("\n", 0, position) + 1
    return f"line {number}"


def _escape_lone_backslash(match: re.Match[str]) -> str:
    if match[0] == "\\":
        return "\\\\"
    return match[0]


def _escape_unicode(match: re.Match[str]) -> str:
    return f"\\X2\\{match[0].encode('utf-16-be').hex().upper()}\\X0\\"
