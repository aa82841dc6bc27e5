"""Runs an adapter in a child process, so that a crash or a hang spoils one file only."""

import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.in_process import out_of_memory, read_here
from bimcheck.reading.registry import load_adapter
from bimcheck.runtime.lifeline import end_with_parent
from bimcheck.runtime.workers import killed_error

# An isolated adapter may be silent for this long, plus a second for each megabyte of the file.
STALL_SECONDS = 30.0
_BYTES_PER_EXTRA_SECOND = 1e6
# An adapter may report thousands of times a second, and each reset starts a thread.
_WATCHDOG_RESET_SECONDS = 0.5
# The exit codes for SIGINT, SIGKILL and SIGTERM, which say nothing about the file.
_KILLED_EXIT_CODES = (-2, -9, -15)
# What faulthandler prints when the watchdog fires.
_WATCHDOG_MESSAGE = b"Timeout ("
# What Python, C++, Open CASCADE and OpenBLAS print when they die for want of memory.
_MEMORY_MESSAGES = (b"MemoryError", b"bad_alloc", b"OutOfMemory", b"Memory allocation")


class _Request(NamedTuple):
    """What the parent sends to the child."""

    adapter_name: str
    path: Path
    options: ReadOptions
    stall_seconds: float
    parent_pid: int


def read_isolated(name: str, path: Path, options: ReadOptions) -> bytes | str:
    """Runs the named adapter in a child process. Gives the packed models, or an error message."""
    request = _Request(
        adapter_name=name,
        path=path,
        options=options,
        stall_seconds=STALL_SECONDS + path.stat().st_size / _BYTES_PER_EXTRA_SECOND,
        parent_pid=os.getpid(),
    )
    child = subprocess.run(
        [sys.executable, "-P", "-c", "from bimcheck.reading.isolation import serve; serve()"],
        input=pickle.dumps(request),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if child.returncode == 0:
        outcome: bytes | str = pickle.loads(child.stdout)
        return outcome
    if child.returncode in _KILLED_EXIT_CODES:
        raise killed_error(path)
    if any(message in child.stderr for message in _MEMORY_MESSAGES):
        return out_of_memory(path)
    if _WATCHDOG_MESSAGE in child.stderr:
        failure = f"hung for {request.stall_seconds:.0f} s"
    else:
        failure = f"crashed (code {child.returncode})"
    return (
        f"{path}: the reader {failure} on it. The file's geometry is probably damaged; export it "
        "again."
    )


def serve() -> None:
    """The child's side of `read_isolated`: reads one request, answers it and exits."""
    request: _Request = pickle.load(sys.stdin.buffer)
    end_with_parent(request.parent_pid)
    gc.disable()
    # Native code may print; only the answer goes to the parent.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    last_reset = -request.stall_seconds

    def reset_watchdog() -> None:
        nonlocal last_reset
        if time.monotonic() - last_reset <= _WATCHDOG_RESET_SECONDS:
            return
        last_reset = time.monotonic()
        if os.name == "posix" and os.getppid() != request.parent_pid:
            os._exit(1)
        # This watchdog is a native thread, so it fires even inside a kernel that never returns.
        faulthandler.dump_traceback_later(request.stall_seconds, exit=True)

    reset_watchdog()
    options = replace(request.options, still_working=reset_watchdog)
    outcome = read_here(request.adapter_name, request.path, options, find=load_adapter)
    faulthandler.cancel_dump_traceback_later()
    pickle.dump(outcome, answer, pickle.HIGHEST_PROTOCOL)
    answer.close()
    os._exit(0)
