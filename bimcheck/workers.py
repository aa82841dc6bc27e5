"""Where the work runs: here, in a pool of processes, or on someone else's executor."""

import contextlib
import ctypes
import gc
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from typing import Any, TypeVar

from bimcheck.errors import InputError

T = TypeVar("T")
_SET_PARENT_DEATH_SIGNAL = 1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def killed(what: object) -> InputError:
    return InputError(
        what,
        "a worker process was killed, perhaps for want of memory; no report was written",
        "Run it again, with fewer --jobs if need be.",
    )


def end_with_parent(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """Millions of objects are made and kept; searching them for cycles again and again is slow."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Workers:
    def __init__(self, executor: Executor | None, width: int) -> None:
        self.executor, self.width = executor, width

    def map(self, work: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """The results in order. Only a few tasks wait at a time, as each may be large."""
        if self.executor is None:
            yield from (work(*task) for task in tasks)
            return
        waiting: deque[Future[T]] = deque()
        try:
            for task in tasks:
                waiting.append(self.executor.submit(work, *task))
                if len(waiting) > 3 * self.width:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except (BrokenExecutor, CancelledError):
            raise killed("bimcheck") from None
        finally:
            for future in waiting:
                future.cancel()


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    # A fork needs no guard in the caller's script. It is made now, while the process is small.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, end_with_parent, (os.getpid(),))
    try:
        pool.submit(int)
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler", "Dask is not installed", "Install bimcheck[dask]."
        ) from None
    try:
        client = Client(address, timeout=20, set_as_default=False)
    except (OSError, ValueError) as error:
        cure = "Check the address, and that the scheduler is running."
        raise InputError("--scheduler", f"no answer from {address} ({error})", cure) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise InputError("--scheduler", f"{address} has no workers", "Start some.") from None
        yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))


@contextlib.contextmanager
def workers(jobs: int, executor: Executor | None, scheduler: str | None) -> Iterator[Workers]:
    if jobs < 1:
        raise InputError("--jobs", f"{jobs} is not a number of processes", "Give 1 or more.")
    if executor:
        yield Workers(executor, max(jobs, cores()))
    elif scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        yield Workers(None, 1)
    else:
        with _pool(jobs) as pool:
            yield Workers(pool, jobs)
