"""Opens an IFC file, after putting right or refusing what ifcopenshell would misread in silence."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import ifcopenshell

from bimcheck.errors import InputError
from bimcheck.support.decoding import decode, read_bytes

Entity = Any
File = Any

LARGEST_FILE = 4 * 2**30
# Text packs about 10 to 1; beyond the first size, a much higher ratio is no model.
_FREE_UNPACKED, _GREATEST_PACKING = 100 * 2**20, 200
DEEPEST_NESTING = 64
MOST_MAPPED_ITEMS = 1_000_000

_EXPORT_AGAIN = "Export the model again."
_ESCAPE_OR_BACKSLASH = re.compile(
    r"\\(?:\\|X2\\[0-9A-Fa-f]*\\X0\\|X4\\[0-9A-Fa-f]*\\X0\\|X\\[0-9A-Fa-f]{2}|S\\.|P[A-I]\\)?"
)
_SCHEMA = re.compile(r"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)'", re.I)
_NOT_A_NUMBER = re.compile(r"[(,] ?[-+]?(?:nan|inf(?:inity)?\.?[,) ]|1\.#|[\d.]+e\+?[3-9]\d\d)")
_MISSING = re.compile(
    r"reference #(\d+) used by instance #(\d+) at attribute index (\d+) not found"
)
_SHAPING = (
    *(
        "IfcRepresentationItem",
        "IfcObjectPlacement",
        "IfcRepresentation",
        "IfcProductRepresentation",
    ),
    *("IfcRepresentationMap", "IfcRepresentationContext", "IfcProfileDef", "IfcUnitAssignment"),
    *(
        "IfcNamedUnit",
        "IfcMeasureWithUnit",
        "IfcCoordinateOperation",
        "IfcCoordinateReferenceSystem",
    ),
    *("IfcMaterialLayerSetUsage", "IfcMaterialLayerSet"),
)
# From which attribute on an entity's references place or shape something.
_SHAPING_FROM = {"IfcProduct": 5, "IfcProject": 7, "IfcRelVoidsElement": 4}


def _unpacked(path: Path, data: bytes) -> bytes:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        entries = [
            entry
            for entry in archive.infolist()
            if entry.filename.lower().endswith(".ifc")
            and not re.search(r"(^|/)(__MACOSX|\._)", entry.filename)
        ]
        if len(entries) != 1:
            names = ", ".join(entry.filename for entry in entries) or "none"
            raise InputError(
                path,
                f"the archive must hold one .ifc file, and holds {names}",
                "Unpack it, and name the models.",
            )
        size = entries[0].file_size
        if size > LARGEST_FILE or size > max(_FREE_UNPACKED, _GREATEST_PACKING * len(data)):
            raise InputError(
                path,
                f"it would unpack to {size / 2**20:,.0f} MB, which is beyond the limit",
                "Unpack it yourself, or split the model.",
            )
        return archive.read(entries[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            path, f"the archive is damaged or locked ({error})", _EXPORT_AGAIN
        ) from None


def _line(text: str, position: int) -> str:
    return f"line {text.count(chr(10), 0, position) + 1}"


def _in_string(text: str, position: int) -> bool:
    start = max(text.rfind("\n#", 0, position), text.rfind(";#", 0, position), 0)
    return text.count("'", start, position) % 2 == 1


def _text(path: Path) -> str:
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError(
            path, "the file is larger than 4 GB", "Split the model, by area or by discipline."
        )
    data = read_bytes(path)
    text = decode(_unpacked(path, data) if data.startswith(b"PK\x03\x04") else data)
    start = text.find("ISO-10303-21", 0, 10_000)
    if start < 0 or not (schema := _SCHEMA.search(text, 0, 100_000)):
        raise InputError(
            path,
            "not an IFC file in STEP form",
            "Export it as IFC2X3, IFC4 or IFC4X3 (.ifc or .ifczip).",
        )
    if text.rfind("END-ISO-10303-21", -10_000) < 0:
        raise InputError(
            path,
            "the file is cut short: its closing line is missing",
            "Copy or export it again.",
            _line(text, len(text)),
        )
    name = schema[2].upper()
    known = next(
        (
            s
            for prefix, s in (("IFC4X3", "IFC4X3_ADD2"), ("IFC2X3", "IFC2X3"), ("IFC4", "IFC4"))
            if name.startswith(prefix)
        ),
        None,
    )
    if known is None:
        raise InputError(
            path,
            f"the schema {schema[2]} is not supported",
            "Export it as IFC2X3, IFC4 or IFC4X3.",
            "FILE_SCHEMA",
        )
    known = name if name in ("IFC4X1", "IFC4X2") else known
    _refuse_bad_syntax(path, text)
    text = text[start : schema.start(2)] + known + text[schema.end(2) :]
    text = _ESCAPE_OR_BACKSLASH.sub(lambda match: "\\\\" if match[0] == "\\" else match[0], text)
    if not text.isascii():
        text = re.sub(
            r"[^\x00-\x7f]+",
            lambda m: f"\\X2\\{m[0].encode('utf-16-be').hex().upper()}\\X0\\",
            text,
        )
    return text


def _refuse_bad_syntax(path: Path, text: str) -> None:
    if (deep := text.find("(" * DEEPEST_NESTING)) >= 0 and not _in_string(text, deep):
        raise InputError(
            path,
            f"lists are nested more than {DEEPEST_NESTING} deep",
            _EXPORT_AGAIN,
            _line(text, deep),
        )
    lower = text.lower()
    for hint in _hints(lower):
        start = max(lower.rfind("(", 0, hint), lower.rfind(",", 0, hint), 0)
        if (
            (found := _NOT_A_NUMBER.match(lower, start))
            and found.end() > hint
            and not _in_string(text, hint)
        ):
            owner = text[text.rfind("=", 0, hint) : hint].upper()
            if "PROPERTY" not in owner and "QUANTITY" not in owner:
                raise InputError(
                    path,
                    "a coordinate or size is NaN or infinite",
                    "Mend that element, and export the model again.",
                    _line(text, hint),
                )


def _hints(lower: str) -> list[int]:
    """Where a number might be NaN or infinite. Plain searches are far quicker than one pattern."""
    return [
        found.start()
        for pattern in ("nan", "inf", r"1\.#", r"e\+?[3-9]\d\d[,)]")
        for found in re.finditer(pattern, lower)
    ]


def _shapes_geometry(owner: Entity, attribute: int) -> bool:
    if owner.is_a("IfcStyledItem"):
        return False
    return any(map(owner.is_a, _SHAPING)) or any(
        owner.is_a(name) and attribute >= first for name, first in _SHAPING_FROM.items()
    )


def open_model(path: Path) -> tuple[File, list[str]]:
    """The model, and warnings about damage that does not touch its geometry."""
    text = _text(path)
    ifcopenshell.get_log()
    model = ifcopenshell.file.from_string(text)
    log = ifcopenshell.get_log()
    errors = [
        line.split("] ", 2)[-1] for line in log.splitlines() if line.lower().startswith("[error]")
    ]
    if model.good().value():
        raise InputError(
            path, f"the file cannot be parsed ({(errors or ['bad syntax'])[0]})", _EXPORT_AGAIN
        )
    for missing, owner, attribute in _MISSING.findall(log):
        entity = model.by_id(int(owner))
        if _shapes_geometry(entity, int(attribute)):
            problem = (
                f"this {entity.is_a()} refers to #{missing}, which is missing, so geometry would "
                "be misplaced"
            )
            raise InputError(path, problem, _EXPORT_AGAIN, f"#{owner}")
    _refuse_runaway_nesting(path, model)
    if errors:
        return model, [
            f"{path} has {len(errors)} damaged entries, so elements or properties may be "
            f"missing. The first: {errors[0]}."
        ]
    return model, []


def _refuse_runaway_nesting(path: Path, model: File) -> None:
    counts: dict[int, int] = {}

    def expanded(source: Entity, depth: int) -> int:
        if depth > DEEPEST_NESTING:
            raise InputError(
                path,
                f"mapped items are circular, or nested more than {DEEPEST_NESTING} deep",
                _EXPORT_AGAIN,
                f"#{source.id()}",
            )
        if source.id() not in counts:
            items = source[1][3] if source[1] else ()
            counts[source.id()] = sum(
                expanded(item[0], depth + 1) if item.is_a("IfcMappedItem") else 1
                for item in items or ()
            )
        if counts[source.id()] > MOST_MAPPED_ITEMS:
            raise InputError(
                path,
                f"one shape expands to more than {MOST_MAPPED_ITEMS:,} items",
                _EXPORT_AGAIN,
                f"#{source.id()}",
            )
        return counts[source.id()]

    for source in model.by_type("IfcRepresentationMap"):
        expanded(source, 1)
    parents = {p.id(): parent.id() for p in model.by_type("IfcLocalPlacement") if (parent := p[0])}
    for start in set(parents.values()):
        at = start
        for _ in range(4 * DEEPEST_NESTING):
            if (at := parents.get(at, 0)) == 0:
                break
        else:
            raise InputError(
                path,
                f"placements are circular, or nested more than {4 * DEEPEST_NESTING} deep",
                _EXPORT_AGAIN,
                f"#{start}",
            )
