"""Opens a DXF file, and refuses one that is not whole."""

import io
import logging
import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from bimcheck.errors import InputError
from bimcheck.support.decoding import decode, read_bytes

from .adapter import MAX_FILE_SIZE

# How many characters are searched for each of these, so that a large file is not scanned whole.
_CODE_PAGE_WITHIN = 20_000
_FIRST_SECTION_WITHIN = 100_000
_UNIT_CODE_WITHIN = 200_000
_END_OF_FILE_WITHIN = 200

_BINARY_SIGNATURE = b"AutoCAD Binary DXF"
# `AC1032`
_DWG_SIGNATURE = re.compile(rb"AC10\d\d")
# `$DWGCODEPAGE\n  3\nANSI_1252`
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)", re.I)
# What the Western bytes for a sign and a fraction, such as `Ø¾`, give when read as UTF-8.
_ACCIDENTAL_LETTER = re.compile("[\u0530-\u07ff]")
# A word in one of those scripts, or a letter that no accident gives.
_TRUE_UTF8 = re.compile("[\u0530-\u07ff]{3}|[\u0800-\u1fff\u2200-\ud7ff]")
# `  0\nSECTION`
_SECTION_START = re.compile(r"(?m)^\s*0\s*\nSECTION")
# The sign of a writer that pads every line: `SECTION   `
_PADDED_SECTION = re.compile(r"SECTION[ \t]")
# `   \n`
_PADDING = re.compile(r"[ \t]+\n")
# `ENDSEC\n  0\nEOF\n`
_END_OF_FILE = re.compile(r"(?s)ENDSEC.*[\0\n ]EOF\W*$")

_SAVE_AGAIN = "Save it again as DXF from the program that made it."

# ezdxf logs its repairs to the terminal; those that matter become findings instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Document(NamedTuple):
    """An opened DXF file."""

    path: Path
    drawing: Drawing
    # The header's code for the unit, or 0 if the file gives none.
    unit_code: int
    # Whether it could only be read by ezdxf's recovery, which may lose entities.
    repaired: bool


class XrefSearch(NamedTuple):
    """The result of looking for an xref's file."""

    # None if it was not found.
    found: Path | None
    # Where it was not. A file that turns up there later changes the drawing.
    missing: list[Path]


def open_document(path: Path) -> Document:
    """Opens a text or binary DXF file. Raises InputError if it is anything else, or cut short."""
    if path.is_file() and path.stat().st_size > MAX_FILE_SIZE:
        raise InputError(path, "the file is larger than 1 GB", "Export one sheet at a time.")
    data = read_bytes(path)
    is_binary = data.startswith(_BINARY_SIGNATURE)
    if is_binary:
        text = data.decode("latin-1")
    else:
        text = _decoded(data)
        _require_dxf(path, data, text)
    if not _END_OF_FILE.search(text[-_END_OF_FILE_WITHIN:]):
        problem = "the file is cut short: it has no EOF line"
        raise InputError(path, problem, _SAVE_AGAIN, "at its end")
    repaired = False
    try:
        if is_binary:
            drawing = Drawing.load(binary_tags_loader(data))
        else:
            drawing, repaired = _load_text(text)
    except Exception as error:
        raise InputError(path, f"not a readable DXF file ({error})", _SAVE_AGAIN) from None
    if repaired and not len(drawing.modelspace()):
        raise InputError(path, "the file is damaged, and nothing in it could be read", _SAVE_AGAIN)
    return Document(
        path=path, drawing=drawing, unit_code=_unit_code(drawing, text), repaired=repaired
    )


def _decoded(data: bytes) -> str:
    """A text DXF file's content, with plain line ends and no padding."""
    code_page = _CODE_PAGE.search(data[:_CODE_PAGE_WITHIN])
    encoding = toencoding(code_page[1].decode()) if code_page else "cp1252"
    try:
        # Many writers state the Western code page whatever they use.
        text = decode(data) if encoding == "cp1252" else data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode(encoding, errors="replace")
    if _is_utf8_by_accident(text):
        text = data.decode(encoding, errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip().rstrip("\x1a\0 \t\n") + "\n"
    if _PADDED_SECTION.search(text[:_FIRST_SECTION_WITHIN]):
        return _PADDING.sub("\n", text)
    return text


def _is_utf8_by_accident(text: str) -> bool:
    """Whether a text has stray letters of a script, and no word in it: the header is then right."""
    if text.isascii() or not _ACCIDENTAL_LETTER.search(text):
        return False
    return not _TRUE_UTF8.search(text)


def _require_dxf(path: Path, data: bytes, text: str) -> None:
    if _SECTION_START.search(text[:_FIRST_SECTION_WITHIN]):
        return
    if _DWG_SIGNATURE.match(data):
        raise InputError(path, "a DWG file", _SAVE_AGAIN)
    raise InputError(path, "not a DXF file", _SAVE_AGAIN)


def _load_text(text: str) -> tuple[Drawing, bool]:
    """The drawing, and whether it had to be repaired."""
    try:
        return Drawing.read(io.StringIO(text)), False
    except Exception:
        drawing, _ = recover.read(io.BytesIO(text.encode()))
        return drawing, True


def _unit_code(drawing: Drawing, text: str) -> int:
    # ezdxf makes up a unit for a file that has no header.
    if "$INSUNITS" not in text[:_UNIT_CODE_WITHIN]:
        return 0
    return int(drawing.header.get("$INSUNITS", 0))


def find_xref(path: Path, reference: str) -> XrefSearch:
    """Looks for an xref of the drawing at `path`, as a DXF file in any letter case.

    Its relative path is tried first, and then its name alone beside the drawing.
    """
    written = PureWindowsPath(reference)
    file_name = f"{written.stem}.dxf"
    folders = [path.parent]
    if not written.anchor:
        folders.insert(0, path.parent.joinpath(*written.parts[:-1]))
    missing: list[Path] = []
    for folder in dict.fromkeys(folders):
        for candidate in sorted(folder.glob("*")):
            if candidate.name.lower() == file_name.lower() and candidate.is_file():
                return XrefSearch(found=candidate, missing=missing)
        missing.append(folder / file_name)
    return XrefSearch(found=None, missing=missing)
