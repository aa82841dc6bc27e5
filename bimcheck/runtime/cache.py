"""A store of bytes under keys that name everything they depend on.

An entry is a file: a line with a checksum, a line with the sizes of its parts, and then the parts.
The checksum covers the file's name too, so an entry that is damaged or misplaced is a miss.
"""

import contextlib
import hashlib
import json
import logging
import os
import re
import sys
import time
import uuid
from collections.abc import Sequence
from functools import cache
from importlib import metadata, util
from pathlib import Path

import platformdirs

from bimcheck.runtime.entry_points import ADAPTERS, installed
from bimcheck.support.blocks import in_blocks

logger = logging.getLogger(__name__)

# What unpacking raises for an entry that has a good checksum, but is not one of ours.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, RecursionError)
# Every edit of a model leaves an entry behind, so old ones go and the total is capped.
_MAX_UNUSED_SECONDS = 30 * 86_400
_MAX_TOTAL_BYTES = 4 * 2**30
# An entry may be gigabytes in small parts, so it is never held in one piece.
_BUFFER_BYTES = 2**20
# An entry, or one that is being written. Nothing else in the folder is ever removed.
_ENTRY_NAME = re.compile(r"[0-9a-f]{64}\.entry(\.[0-9a-f]{32})?")
# The code on which an entry depends.
_PACKAGES = ("bimcheck", "bimcheck_adapters", "bimcheck_templates")
_LIBRARIES = (
    "ifcopenshell",
    "ezdxf",
    "numpy",
    "scipy",
    "shapely",
    "manifold3d",
    "jinja2",
    "openpyxl",
    "pydantic",
    "charset-normalizer",
)


def default_folder() -> Path | None:
    """bimcheck's folder among the user's caches; None for a user who has no home folder."""
    try:
        return platformdirs.user_cache_path("bimcheck", appauthor=False)
    except RuntimeError as error:
        logger.info("No cache is kept: %s", error)
        return None


def _files_of(package: str) -> list[Path]:
    """The code and data files of a package or a single module; none if it is not installed."""
    spec = util.find_spec(package)
    if spec is None:
        return []
    paths: list[Path] = []
    for folder in spec.submodule_search_locations or ():
        paths += Path(folder).rglob("*.*")
    if not paths:
        paths = [Path(spec.origin or "")]
    return [path for path in sorted(paths) if path.suffix != ".pyc" and path.is_file()]


@cache
def _program() -> str:
    """A hash of the program, which changes with any edit, even under one version number."""
    digest = hashlib.sha256(sys.version.encode())
    digest.update(repr([metadata.version(name) for name in _LIBRARIES]).encode())
    adapters = (entry_point.module.split(".")[0] for entry_point in installed(ADAPTERS).values())
    for package in sorted({*_PACKAGES, *adapters}):
        for path in _files_of(package):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _checksum_line(path: Path, sizes_line: bytes, parts: Sequence[bytes]) -> bytes:
    digest = hashlib.sha256(path.name.encode() + sizes_line)
    for block in in_blocks(parts):
        digest.update(block)
    return digest.hexdigest().encode() + b"\n"


def _read_entry(path: Path) -> list[bytes]:
    """The parts of an entry. Raises OSError, or ValueError if it is damaged."""
    with path.open("rb", buffering=_BUFFER_BYTES) as stream:
        checksum_line = stream.readline()
        sizes_line = stream.readline()
        sizes = list(map(int, sizes_line.split()))
        remaining = os.fstat(stream.fileno()).st_size - stream.tell()
        if sum(sizes) != remaining or min(sizes, default=0) < 0:
            raise ValueError("its size is wrong")
        parts = list(map(stream.read, sizes))
    if checksum_line != _checksum_line(path, sizes_line, parts):
        raise ValueError("its checksum is wrong")
    return parts


def _write_entry(path: Path, parts: Sequence[bytes]) -> None:
    """Writes an entry under a temporary name first, as other audits may be reading the folder."""
    sizes_line = " ".join(str(len(part)) for part in parts).encode() + b"\n"
    temporary = path.with_name(f"{path.name}.{uuid.uuid4().hex}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with temporary.open("xb") as stream:
            stream.write(_checksum_line(path, sizes_line, parts) + sizes_line)
            stream.writelines(in_blocks(parts))
        temporary.replace(path)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


class Cache:
    """A folder of entries, each a list of byte strings. With no folder it keeps nothing.

    It never raises: trouble only makes the audit slower.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def _path(self, key: object) -> Path | None:
        if self.folder is None:
            return None
        name = hashlib.sha256(json.dumps([_program(), key], default=repr).encode()).hexdigest()
        return self.folder / f"{name}.entry"

    def get(self, key: object) -> list[bytes] | None:
        """The parts that were stored under a key; None if there is no sound entry."""
        path = self._path(key)
        if path is None:
            return None
        try:
            parts = _read_entry(path)
        except FileNotFoundError:
            logger.debug("Cache miss: %s", path)
            return None
        except (OSError, ValueError) as error:
            logger.info("The cache entry %s could not be used (%s)", path, error)
            return None
        logger.debug("Cache hit: %s", path)
        # `tidy` goes by the time of the last use.
        with contextlib.suppress(OSError):
            path.touch()
        return parts

    def put(self, key: object, parts: Sequence[bytes]) -> None:
        """Stores parts under a key, if the folder can be written to."""
        path = self._path(key)
        if path is None:
            return
        try:
            _write_entry(path, parts)
        except OSError as error:
            logger.info("The cache in %s could not be written to (%s)", self.folder, error)
        else:
            logger.debug("Cached: %s", path)

    def tidy(self) -> None:
        """Removes the entries that have long gone unused, and the oldest beyond the size limit."""
        if self.folder is None:
            return
        cutoff = time.time() - _MAX_UNUSED_SECONDS
        with contextlib.suppress(OSError):
            paths = [path for path in self.folder.iterdir() if _ENTRY_NAME.fullmatch(path.name)]
            stats = {path: path.stat() for path in paths}
            total_bytes = 0
            for path in sorted(paths, key=lambda path: -stats[path].st_mtime):
                total_bytes += stats[path].st_size
                if total_bytes > _MAX_TOTAL_BYTES or stats[path].st_mtime < cutoff:
                    path.unlink()
                    logger.debug("Removed from the cache: %s", path)
