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

# A temporary file that is a day old no longer belongs to a run that is still going.
_ABANDONED_AFTER_SECONDS = 86_400


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignores Ctrl-C and SIGTERM meanwhile. Only the main thread receives them."""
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


def _temporary_path(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.part"


def _remove_abandoned(folder: Path) -> None:
    """Removes the temporary files that a killed run left behind."""
    for path in folder.glob(f".{'[0-9a-f]' * 32}.part"):
        with contextlib.suppress(OSError):
            if path.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                path.unlink()


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


def _replace_all(staged: dict[Path, Path]) -> None:
    """Replaces each target with its temporary file.

    If one cannot be replaced, as when a spreadsheet holds it open, the others are put back.
    """
    new_targets = {target for target in staged if not target.exists()}
    backups = {target: _temporary_path(target.parent) for target in staged}
    replaced = []
    try:
        for target, temporary in staged.items():
            with contextlib.suppress(OSError):
                os.link(target, backups[target])
            temporary.replace(target)
            replaced.append(target)
    except OSError:
        for target in replaced:
            with contextlib.suppress(OSError):
                if target in new_targets:
                    target.unlink()
                else:
                    backups[target].replace(target)
        raise
    finally:
        _remove(backups.values())


def write_together(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Writes files, given by name and content, so that either all are replaced or none is."""
    staged: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(folder)
        for name, content in files:
            target = folder / name
            if target.is_dir():
                raise InputError(
                    target, "a folder is in the way", "Move it, or write somewhere else."
                )
            staged[target] = _temporary_path(folder)
            with staged[target].open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        with _uninterrupted():
            _replace_all(staged)
    except OSError as error:
        cure = "Make room, close any program that has its files open, or write somewhere else."
        raise InputError(folder, f"cannot be written to ({error.strerror})", cure) from None
    finally:
        _remove(staged.values())
