"""Reads TOML files."""

import re
import tomllib
from pathlib import Path
from typing import Any

from bimcheck.errors import InputError
from bimcheck.support.decoding import read_text


def _plain_spaces(toml: str) -> str:
    """Text pasted from a web page has no-break spaces. Those in strings, such as paths, stay."""
    return re.sub(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|\xa0""", lambda m: m[1] or " ", toml)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_plain_spaces(read_text(path)))
    # Beside its own error, tomllib raises these for endless numbers and endless nesting.
    except (ValueError, RecursionError) as error:
        raise InputError(
            path,
            f"not valid TOML: {error}",
            'Mend that line; values with units go in straight quotes, as in fc = "4000 psi".',
        ) from None
