"""Ends a child process when its parent dies, so that a killed audit leaves nothing running."""

import ctypes
import os
import signal
import sys
import threading
import time

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}

# PR_SET_PDEATHSIG, an option of Linux's prctl.
_SET_PARENT_DEATH_SIGNAL = 1
# On Windows: the right to wait for a process, and a wait with no time limit.
_SYNCHRONIZE = 0x00100000
_INFINITE = 0xFFFFFFFF
_POLL_SECONDS = 0.5


def end_with_parent(parent: int) -> None:
    """Makes this process leave Ctrl-C to its parent, and die when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        # Unlike a thread, this works while native code hangs.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=exit_after, args=(parent,), daemon=True).start()


def exit_after(parent: int) -> None:
    """Waits until the parent has gone, and then ends this process."""
    if sys.platform == "win32":
        # Windows goes on reporting the id of a parent that has died.
        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = ctypes.c_void_p
        if handle := kernel.OpenProcess(_SYNCHRONIZE, False, parent):
            kernel.WaitForSingleObject(ctypes.c_void_p(handle), ctypes.c_uint32(_INFINITE))
    else:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
    os._exit(1)
