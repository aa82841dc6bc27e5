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

from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.in_process import read_here
from bimcheck.runtime.workers import end_with_parent, killed

# An isolated adapter may be silent for this long, plus a second for each megabyte of the file.
STALL_SECONDS = 30.0
# By SIGINT, SIGKILL or SIGTERM, which say nothing about the file.
_KILLED = (-2, -9, -15)


def read_isolated(name: str, path: Path, options: ReadOptions) -> bytes | str:
    patience = STALL_SECONDS + path.stat().st_size / 1e6
    child = subprocess.run(
        [sys.executable, "-P", "-c", "from bimcheck.reading.isolation import serve; serve()"],
        input=pickle.dumps((name, path, options, patience, os.getpid())),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        check=False,
    )
    if child.returncode == 0:
        outcome: bytes | str = pickle.loads(child.stdout)
        return outcome
    if child.returncode in _KILLED:
        raise killed(path)
    what = (
        f"hung for {patience:.0f} s"
        if b"Timeout (" in child.stderr
        else f"crashed (code {child.returncode})"
    )
    return (
        f"{path}: the reader {what} on it. The file's geometry is probably damaged; export it "
        "again."
    )


def serve() -> None:
    """The child's side of `read_isolated`."""
    name, path, options, patience, parent = pickle.load(sys.stdin.buffer)
    end_with_parent(parent)
    gc.disable()
    # Native code may print; only the answer goes to the parent.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    last = -patience

    def still_working() -> None:
        nonlocal last
        if time.monotonic() - last > 0.5:
            last = time.monotonic()
            if os.name == "posix" and os.getppid() != parent:
                os._exit(1)
            # This watchdog is a native thread, so it fires even inside a kernel that never returns.
            faulthandler.dump_traceback_later(patience, exit=True)

    still_working()
    outcome = read_here(name, path, replace(options, still_working=still_working))
    faulthandler.cancel_dump_traceback_later()
    pickle.dump(outcome, answer, pickle.HIGHEST_PROTOCOL)
    answer.close()
    os._exit(0)
