"""Makes text writable that came from a file name which is not UTF-8.

Python keeps each undecodable byte of a name as a lone surrogate, which no output format can hold.
"""

import re
from typing import Any, TypeVar, cast

T = TypeVar("T")

_SURROGATE = re.compile("[\ud800-\udfff]")
# The surrogates that stand for the bytes 0x80 to 0xFF.
_ESCAPED_BYTES = range(0xDC80, 0xDD00)


def has_surrogates(text: str) -> bool:
    """Whether a text cannot be written as UTF-8."""
    return not text.isascii() and bool(_SURROGATE.search(text))


def writable(value: T) -> T:
    """A text, or lists and dictionaries of them, with each stray byte read as Windows-1252."""
    result: Any = value
    if isinstance(value, str) and has_surrogates(value):
        result = _SURROGATE.sub(_as_character, value)
    elif isinstance(value, list):
        result = [writable(item) for item in value]
    elif isinstance(value, dict):
        result = {key: writable(item) for key, item in value.items()}
    return cast(T, result)


def _as_character(surrogate: re.Match[str]) -> str:
    code = ord(surrogate[0])
    if code not in _ESCAPED_BYTES:
        return "\N{REPLACEMENT CHARACTER}"
    return bytes([code & 0xFF]).decode("cp1252", "replace")
