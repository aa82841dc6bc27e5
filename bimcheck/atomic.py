"""Writing files so that a reader never meets half of one."""

import contextlib
import os
import signal
import threading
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


def write_together(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Writes every file under a passing name, and only then gives them their own."""
    staged: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files:
            target = folder / name
            if target.is_dir():
                raise InputError(
                    target, "a folder is in the way", "Move it, or write somewhere else."
                )
            staged[target] = folder / f".{uuid.uuid4().hex}.part"
            with staged[target].open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        with _uninterrupted():
            for target, passing in staged.items():
                passing.replace(target)
    except OSError as error:
        cure = "Make room, close any program that has its files open, or write somewhere else."
        raise InputError(folder, f"cannot be written to ({error.strerror})", cure) from None
    finally:
        for passing in staged.values():
            with contextlib.suppress(OSError):
                passing.unlink()
