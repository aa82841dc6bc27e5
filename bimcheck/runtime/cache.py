"""A store of bytes under keys that name everything they depend on.

An entry carries a checksum of its key and content, so one that is damaged or misplaced is a miss.
"""

import contextlib
import hashlib
import json
import os
import re
import sys
import time
import uuid
from collections.abc import Sequence
from functools import cache
from importlib import metadata, util
from pathlib import Path

from bimcheck.runtime.entry_points import ADAPTERS, installed

# What unpacking raises for an entry that has a good checksum, but is not one of ours.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, RecursionError)
_UNUSED_DAYS, _LARGEST_STORE = 30, 4 * 2**30
_OURS = re.compile(r"[0-9a-f]{64}\.entry(\.[0-9a-f]{32})?")
_PACKAGES = ("bimcheck", "bimcheck_adapters", "bimcheck_templates")
_LIBRARIES = ("ifcopenshell", "ezdxf", "numpy", "shapely", "manifold3d", "jinja2", "openpyxl")


def default_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.cache"), "bimcheck")


@cache
def _program() -> str:
    """Changes with any change to the code, even under one version number."""
    digest = hashlib.sha256(sys.version.encode())
    digest.update(repr([metadata.version(name) for name in _LIBRARIES]).encode())
    adapters = (point.module.split(".")[0] for point in installed(ADAPTERS).values())
    for package in sorted({*_PACKAGES, *adapters}):
        if spec := util.find_spec(package):
            folders = spec.submodule_search_locations or ()
            files = [path for folder in folders for path in Path(folder).rglob("*.*")]
            for path in sorted(files) or [Path(spec.origin or "")]:
                if path.suffix != ".pyc" and path.is_file():
                    digest.update(path.read_bytes())
    return digest.hexdigest()


class Cache:
    """With no folder it keeps nothing. It never raises: trouble only makes the audit slower."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def _path(self, key: object) -> Path | None:
        if self.folder is None:
            return None
        name = hashlib.sha256(json.dumps([_program(), key], default=repr).encode()).hexdigest()
        return self.folder / f"{name}.entry"

    def get(self, key: object) -> list[bytes] | None:
        if path := self._path(key):
            with contextlib.suppress(OSError, ValueError):
                checksum, _, content = path.read_bytes().partition(b"\n")
                if checksum == _checksum(path, content):
                    sizes, _, content = content.partition(b"\n")
                    parts, start = [], 0
                    for size in map(int, sizes.split()):
                        parts.append(content[start : start + size])
                        start += size
                    with contextlib.suppress(OSError):
                        path.touch()
                    return parts
        return None

    def put(self, key: object, parts: Sequence[bytes]) -> None:
        if path := self._path(key):
            content = b"".join([" ".join(str(len(part)) for part in parts).encode(), b"\n", *parts])
            passing = path.with_name(f"{path.name}.{uuid.uuid4().hex}")
            try:
                path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
                with passing.open("xb") as stream:
                    stream.writelines([_checksum(path, content), b"\n", content])
                passing.replace(path)
            except OSError:
                pass
            finally:
                with contextlib.suppress(OSError):
                    passing.unlink()

    def tidy(self) -> None:
        """Removes the entries that were used longest ago."""
        with contextlib.suppress(OSError):
            paths = self.folder.iterdir() if self.folder else ()
            entries = [(path.stat(), path) for path in paths if _OURS.fullmatch(path.name)]
            total, oldest = 0, time.time() - _UNUSED_DAYS * 86400
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                total += status.st_size
                if total > _LARGEST_STORE or status.st_mtime < oldest:
                    path.unlink()


def _checksum(path: Path, content: bytes) -> bytes:
    digest = hashlib.sha256(path.name.encode())
    digest.update(content)
    return digest.hexdigest().encode()
