"""Writing files so that a reader never meets half of one."""

import contextlib
import os
import signal
import threading
import time
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

from bimcheck.errors import InputError


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {
        number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _passing_name(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.part"


def _sweep(folder: Path) -> None:
    """Removes what a run that was killed outright left behind, a day or more ago."""
    for path in folder.glob(f".{'[0-9a-f]' * 32}.part"):
        with contextlib.suppress(OSError):
            if path.stat().st_mtime < time.time() - 86400:
                path.unlink()


def _swap(staged: dict[Path, Path]) -> None:
    """If a file cannot be replaced, as when a spreadsheet holds it, the others are put back."""
    fresh = {target for target in staged if not target.exists()}
    kept = {target: _passing_name(target.parent) for target in staged}
    done = []
    try:
        for target, passing in staged.items():
            with contextlib.suppress(OSError):
                os.link(target, kept[target])
            passing.replace(target)
            done.append(target)
    except OSError:
        for target in done:
            with contextlib.suppress(OSError):
                if target in fresh:
                    target.unlink()
                else:
                    kept[target].replace(target)
        raise
    finally:
        for path in kept.values():
            with contextlib.suppress(OSError):
                path.unlink()


def write_together(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Writes every file under a passing name, and only then gives them their own."""
    staged: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _sweep(folder)
        for name, content in files:
            target = folder / name
            if target.is_dir():
                raise InputError(
                    target, "a folder is in the way", "Move it, or write somewhere else."
                )
            staged[target] = _passing_name(folder)
            with staged[target].open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        with _uninterrupted():
            _swap(staged)
    except OSError as error:
        cure = "Make room, close any program that has its files open, or write somewhere else."
        raise InputError(folder, f"cannot be written to ({error.strerror})", cure) from None
    finally:
        for passing in staged.values():
            with contextlib.suppress(OSError):
                passing.unlink()
