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

LARGEST_FILE = 2**30
_BINARY = b"AutoCAD Binary DXF"
_AGAIN = "Save it again as DXF from the program that made it."

# The library logs its repairs to the terminal; those that matter become findings instead.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Document(NamedTuple):
    path: Path
    drawing: Drawing
    # The header's code for the unit, or 0. The library makes one up where there is no header.
    unit_code: int
    repaired: bool


def _text(data: bytes) -> str:
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data[:20_000], re.I)
    encoding = toencoding(page[1].decode()) if page else "cp1252"
    try:
        # Many writers state the Western code page whatever they use.
        text = decode(data) if encoding == "cp1252" else data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode(encoding, errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip().rstrip("\x1a\0 \t\n") + "\n"
    padded = re.search(r"SECTION[ \t]", text[:100_000])
    return re.sub(r"[ \t]+\n", "\n", text) if padded else text


def open_document(path: Path) -> Document:
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError(path, "the file is larger than 1 GB", "Export one sheet at a time.")
    data = read_bytes(path)
    binary = data.startswith(_BINARY)
    text = data.decode("latin-1") if binary else _text(data)
    if not binary and not re.search(r"(?m)^\s*0\s*\nSECTION", text[:100_000]):
        what = "a DWG file" if re.match(rb"AC10\d\d", data) else "not a DXF file"
        raise InputError(path, what, _AGAIN)
    if not re.search(r"(?s)ENDSEC.*[\0\n ]EOF\W*$", text[-200:]):
        raise InputError(path, "the file is cut short: it has no EOF line", _AGAIN, "at its end")
    repaired = False
    try:
        if binary:
            drawing = Drawing.load(binary_tags_loader(data))
        else:
            try:
                drawing = Drawing.read(io.StringIO(text))
            except Exception:
                drawing, repaired = recover.read(io.BytesIO(text.encode()))[0], True
    except Exception as error:
        raise InputError(path, f"not a readable DXF file ({error})", _AGAIN) from None
    if repaired and not len(drawing.modelspace()):
        raise InputError(path, "the file is damaged, and nothing in it could be read", _AGAIN)
    code = drawing.header.get("$INSUNITS", 0) if "$INSUNITS" in text[:200_000] else 0
    return Document(path, drawing, int(code), repaired)


def find_beside(path: Path, reference: str) -> tuple[Path | None, list[Path]]:
    """An xref by its relative path, else by its name alone; as DXF, in any letter case.

    Also returns where it was not, since a file that turns up there changes the drawing.
    """
    written, missing = PureWindowsPath(reference), list[Path]()
    relative = path.parent if written.anchor else path.parent.joinpath(*written.parts[:-1])
    for folder in dict.fromkeys((relative, path.parent)):
        for each in sorted(folder.glob("*")):
            if each.name.lower() == f"{written.stem}.dxf".lower() and each.is_file():
                return each, missing
        missing.append(folder / f"{written.stem}.dxf")
    return None, missing
