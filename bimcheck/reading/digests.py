"""Hashes that tell whether a file has changed."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


def digest(path: Path) -> str | None:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def unchanged(digests: Iterable[tuple[str, str | None]]) -> bool:
    return all(digest(Path(path)) == sha256 for path, sha256 in digests)


def digest_since(path: Path, started: float) -> str | None:
    """None for a file that was written meanwhile, so that the next audit reads it again."""
    sha256 = digest(path)
    try:
        return sha256 if path.stat().st_ctime <= started else None
    except OSError:
        return None
