"""Reads TOML files, and writes values for them."""

import json
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bimcheck.errors import InputError
from bimcheck.support.decoding import read_text
from bimcheck.support.surrogates import writable

_LAST_SHORT_ESCAPE = 0xFFFF
_STRING_OR_NO_BREAK_SPACE = re.compile(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|\xa0""")


def _plain_spaces(toml: str) -> str:
    """Replaces the no-break spaces of text pasted from a web page, except within strings."""
    return _STRING_OR_NO_BREAK_SPACE.sub(lambda match: match[1] or " ", toml)


def read_toml(path: Path, parse_float: Callable[[str], Any] = float) -> dict[str, Any]:
    """The tables of a TOML file, in any encoding. Raises InputError."""
    try:
        return tomllib.loads(_plain_spaces(read_text(path)), parse_float=parse_float)
    # Beside its own error, tomllib raises these for endless numbers and endless nesting.
    except (ValueError, RecursionError) as error:
        raise InputError(
            path,
            f"not valid TOML: {error}",
            'Mend that line; values with units go in straight quotes, as in fc = "4000 psi".',
        ) from None


def escaped(char: str) -> str:
    """A character as its escape in a TOML string."""
    code = ord(char)
    return f"\\u{code:04x}" if code <= _LAST_SHORT_ESCAPE else f"\\U{code:08x}"


def as_toml(value: object) -> str:
    """JSON's strings and lists are TOML's too, once what cannot be printed is escaped."""
    text = json.dumps(value, ensure_ascii=False)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else escaped(char) for char in writable(text))
