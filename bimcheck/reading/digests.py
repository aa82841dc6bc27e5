"""Hashes that tell whether a file has changed."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from bimcheck.reading.registry import exceeded_limit


def digest(path: Path) -> str | None:
    """The SHA-256 hash of a file's content; None if it cannot be read, or is too large to."""
    try:
        if exceeded_limit(path):
            return None
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def unchanged(digests: Iterable[tuple[str, str | None]]) -> bool:
    """Whether each file, given by its path and an earlier hash, still has that hash."""
    return all(digest(Path(path)) == sha256 for path, sha256 in digests)


def digest_since(path: Path, started: float) -> str | None:
    """The hash of a file that has not been written since the time `started`.

    None for any other, so that the next audit reads it again.
    """
    sha256 = digest(path)
    try:
        if path.stat().st_ctime > started:
            return None
    except OSError:
        return None
    return sha256
