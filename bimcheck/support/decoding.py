"""Reading text files in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from bimcheck.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has single accented letters; whole words of high bytes mean another script.
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
_STRAY = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(path, "no such file", "Check the path.") from None
    except OSError as error:
        raise InputError(
            path, f"cannot be read ({error.strerror})", "Check the path and its permissions."
        ) from None
    if not data or data.isspace():
        raise InputError(path, "the file is empty", "Export or save it again.")
    return data


def decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").lstrip("\ufeff")
    head = data[:400]
    if head.count(0) > len(head) / 4:
        little_endian = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", errors="surrogateescape")
        stray = len(_STRAY.findall(text))
        if len(text) - len(text.encode("ascii", errors="ignore")) > 3 * stray:
            # UTF-8 with a few characters pasted in from a Windows code page.
            return _STRAY.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return data.decode(_legacy_encoding(data), errors="replace")


def _legacy_encoding(data: bytes) -> str:
    if not _FOREIGN_WORD.search(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:100_000]
    guess = from_bytes(sample, cp_isolation=["cp1251", "cp1253", "cp932", "gb18030", "cp949"])
    best = guess.best()
    return best.encoding if best else "cp1252"


def read_text(path: Path) -> str:
    return decode(read_bytes(path)).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
