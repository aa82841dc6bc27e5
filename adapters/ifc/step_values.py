"""Texts, numbers and GlobalIds as a STEP file holds them."""

import base64
import hashlib
import re
import string
from functools import lru_cache

from bimcheck.support.surrogates import writable

# In characters: the limit of an IfcLabel, and that of any text once it is escaped.
_MAX_LABEL = 255
_MAX_STRING = 32_767
_ELLIPSIS = "..."
_NOT_PLAIN = re.compile("[^ -~\U00010000-\U0010ffff]+|[\U00010000-\U0010ffff]+")
_TO_IFC_DIGITS = bytes.maketrans(
    (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode(),
    (string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$").encode(),
)


def text(value: str) -> str:
    """A text in quotes, in printable ASCII. It is cut short if STEP cannot hold it."""
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    if not (escaped.isascii() and escaped.isprintable()):
        # Parsers end a text at a null character, even at an escaped one.
        escaped = _NOT_PLAIN.sub(_encoded, writable(escaped).replace("\0", " "))
    if len(escaped) > _MAX_STRING:
        return text(value[: len(value) // 2] + _ELLIPSIS)
    return f"'{escaped}'"


@lru_cache(maxsize=1024)
def label(value: str, ending: str = "") -> str:
    """A text with an ending, cut short before that ending if an IfcLabel cannot hold them."""
    room = _MAX_LABEL - len(ending)
    if len(value) > room:
        value = value[: room - len(_ELLIPSIS)] + _ELLIPSIS
    return text(value + ending)


def _encoded(run: re.Match[str]) -> str:
    width, encoding = (4, "utf-32-be") if run[0][0] > "\uffff" else (2, "utf-16-be")
    return f"\\X{width}\\{run[0].encode(encoding).hex().upper()}\\X0\\"


def real(value: float) -> str:
    """A finite number to 15 digits, with the point and the capital E that STEP asks for."""
    digits = f"{value:.15G}"
    if "." in digits:
        return digits
    return digits.replace("E", ".E") if "E" in digits else digits + "."


def reals(*values: float) -> str:
    """A list of numbers."""
    return f"({','.join(map(real, values))})"


def guid_stem(name: str) -> str:
    """21 characters that depend on the name alone. Any letter or digit completes a GlobalId."""
    digest = hashlib.blake2b(writable(name).encode(), digest_size=16).digest()
    # Two bytes of padding leave the first character its two bits.
    return base64.b64encode(b"\0\0" + digest)[2:23].translate(_TO_IFC_DIGITS).decode()
