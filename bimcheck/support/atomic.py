"""Writing files so that a reader never meets half of one."""

import contextlib
import os
import shutil
import signal
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from bimcheck.errors import InputError
from bimcheck.support.background import Background
from bimcheck.support.blocks import BLOCK_BYTES

# A temporary file that is a day old no longer belongs to a run that is still going.
_ABANDONED_AFTER_SECONDS = 86_400
# Replacing the files takes a moment, so an older lock was left by a run that was killed.
_LOCK_ABANDONED_AFTER_SECONDS = 20
_LOCK_POLL_SECONDS = 0.05
_LOCK = ".bimcheck.lock"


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


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keeps other writers out of a folder. Making a folder is atomic on network shares too."""
    lock = folder / _LOCK
    abandoned_at = time.monotonic() + _LOCK_ABANDONED_AFTER_SECONDS
    while time.monotonic() < abandoned_at:
        try:
            lock.mkdir()
        except FileExistsError:
            time.sleep(_LOCK_POLL_SECONDS)
        else:
            break
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            lock.rmdir()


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


def _back_up(target: Path, backup: Path) -> None:
    try:
        os.link(target, backup)
    except OSError:
        # Many network shares and memory sticks have no hard links.
        shutil.copyfile(target, backup)


def _replace_all(staged: dict[Path, Path], outdated: list[Path]) -> None:
    """Replaces each target with its temporary file, and removes the outdated files.

    If one cannot be changed, as when a spreadsheet holds it open, the others are put back.
    """
    # The first file is replaced last, so that whoever finds it new finds the others new too.
    targets = [*outdated, *reversed(staged)]
    backups = {target: _temporary_path(target.parent) for target in targets if target.exists()}
    changed = []
    try:
        for target in targets:
            if target in backups:
                _back_up(target, backups[target])
            if target in staged:
                staged[target].replace(target)
            else:
                target.unlink()
            changed.append(target)
    except OSError as error:
        _put_back(changed, backups)
        cure = "Close any program that has it open, such as Excel, make room, and run it again."
        problem = f"cannot be replaced ({error.strerror}), so no file was changed"
        raise InputError(target, problem, cure) from None
    finally:
        _remove(backups.values())


def _put_back(targets: list[Path], backups: dict[Path, Path]) -> None:
    for target in targets:
        with contextlib.suppress(OSError):
            if target in backups:
                backups[target].replace(target)
            else:
                target.unlink()


def _write(stream: IO[bytes], content: bytes | Iterable[bytes], given_up: threading.Event) -> None:
    """Writes a file through to the disk, unless it is given up meanwhile, and closes it."""
    with stream:
        for piece in [content] if isinstance(content, bytes) else content:
            if given_up.is_set():
                return
            stream.write(piece)
        stream.flush()
        os.fsync(stream.fileno())


def _stage(
    folder: Path, files: Iterable[tuple[str, bytes | Iterable[bytes]]], staged: dict[Path, Path]
) -> None:
    """Writes each file under a temporary name while the next is made, and notes it in `staged`."""
    with Background() as background:
        for name, content in files:
            target = folder / name
            if target.is_dir():
                cure = "Move it, or write somewhere else."
                raise InputError(target, "a folder is in the way", cure)
            staged[target] = _temporary_path(folder)
            # It is made here, so that it cannot appear after the temporary files are removed.
            stream = staged[target].open("xb", buffering=BLOCK_BYTES)
            background.start(partial(_write, stream, content, background.given_up))


def write_together(
    folder: Path,
    files: Iterable[tuple[str, bytes | Iterable[bytes]]],
    earlier: Callable[[Path], list[Path]] = lambda folder: [],
) -> None:
    """Writes files, given by name and content or its pieces, so that all are replaced or none is.

    Pieces are taken in another thread.
    `earlier` lists files in the folder that an earlier run wrote. Those not written again go.
    """
    staged: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(folder)
        _stage(folder, files, staged)
        with _locked(folder), _uninterrupted():
            _replace_all(staged, [path for path in earlier(folder) if not _is_among(path, staged)])
    except OSError as error:
        cure = "Make room, close any program that has its files open, or write somewhere else."
        raise InputError(folder, f"cannot be written to ({error.strerror})", cure) from None
    finally:
        _remove(staged.values())


def _is_among(path: Path, targets: Iterable[Path]) -> bool:
    return any(target.exists() and path.samefile(target) for target in targets)
