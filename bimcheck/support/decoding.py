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
# How `surrogateescape` shows a byte that is not UTF-8.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# In cp1252, a diameter or times sign before a fraction is also UTF-8, for a rare letter.
_FRACTION_AS_UTF8 = re.compile(
    "[\u05fc-\u05fe\u063c-\u063e](?<![\u0620-\u063b\u0640-\u06ff].)(?![\u0620-\u063b\u0640-\u06ff])"
)
_WESTERN_CODE_PAGE = "cp1252"
# Cyrillic, Greek, Japanese, Chinese and Korean.
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp932", "gb18030", "cp949"]
# In bytes. Samples of these lengths are enough to tell an encoding.
_UTF16_SAMPLE = 400
_CODE_PAGE_SAMPLE = 100_000
# Latin text in UTF-16 is half zero bytes, and other text has none.
_UTF16_MIN_ZERO_SHARE = 0.25
# A text is still UTF-8 if it has more than this many non-ASCII characters for each stray byte.
_MIN_NON_ASCII_PER_STRAY_BYTE = 3
# DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
END_OF_FILE_PADDING = "\x1a\0"


def read_bytes(path: Path) -> bytes:
    """The content of a file. Raises InputError if it is missing, unreadable or empty."""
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
    """The text in some bytes, whose encoding is worked out from the bytes themselves."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").lstrip("\ufeff")
    sample = data[:_UTF16_SAMPLE]
    if sample.count(0) > len(sample) * _UTF16_MIN_ZERO_SHARE:
        little_endian = sample[1::2].count(0) > sample[::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be", errors="replace")
    try:
        return _with_fractions(data.decode("utf-8"))
    except UnicodeDecodeError:
        return _decode_with_code_page(data)


def _with_fractions(text: str) -> str:
    """Restores sizes written in cp1252, whose bytes happen to be valid UTF-8."""
    if text.isascii():
        return text
    return _FRACTION_AS_UTF8.sub(lambda found: found[0].encode().decode(_WESTERN_CODE_PAGE), text)


def _decode_with_code_page(data: bytes) -> str:
    """Decodes text in a Windows code page, or UTF-8 with a few characters pasted in from one."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray_bytes = len(_STRAY_BYTE.findall(text))
    non_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if non_ascii > _MIN_NON_ASCII_PER_STRAY_BYTE * stray_bytes:
        return _with_fractions(_STRAY_BYTE.sub(_western_character, text))
    return data.decode(_guess_code_page(data), errors="replace")


def _western_character(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) & 0xFF]).decode(_WESTERN_CODE_PAGE, "replace")


def _guess_code_page(data: bytes) -> str:
    if not _FOREIGN_WORD.search(data):
        return _WESTERN_CODE_PAGE
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = from_bytes(sample[:_CODE_PAGE_SAMPLE], cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN_CODE_PAGE


def read_text(path: Path) -> str:
    """The text of a file in any encoding, with Unix line endings. Raises InputError."""
    text = decode(read_bytes(path))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip(END_OF_FILE_PADDING)
