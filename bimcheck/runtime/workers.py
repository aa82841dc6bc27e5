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
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from functools import cache, partial
from itertools import islice
from typing import Any, TypeVar

from bimcheck.errors import InputError
from bimcheck.runtime.entry_points import ADAPTERS, CHECKS, installed
from bimcheck.support.version import __version__

T = TypeVar("T")
_SET_PARENT_DEATH_SIGNAL = 1
_CONNECT_SECONDS = 20
_UNSTAFFED_SECONDS = 60
_STOPS = {signal.SIGINT, signal.SIGTERM}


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
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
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


@cache
def _installation() -> str:
    plugins = (
        f"{name} {point.dist.version if point.dist else ''}"
        for group in (ADAPTERS, CHECKS)
        for name, point in installed(group).items()
    )
    return f"bimcheck {__version__} with {', '.join(plugins)}"


def _if_installed(expected: str, work: Callable[..., T], *task: Any) -> T:
    """A worker that lacks a check plugin would pass what that plugin fails."""
    if _installation() != expected:
        raise InputError(
            "bimcheck",
            f"a worker has {_installation()}, and this machine {expected}",
            "Install the same release and plugins on every worker.",
        )
    return work(*task)


class Workers:
    """A `foreign` executor may be on other machines. `alive` says if an answer can still come."""

    def __init__(
        self,
        executor: Executor | None,
        width: int,
        foreign: bool = False,
        alive: Callable[[], bool] | None = None,
    ) -> None:
        self.executor, self.width, self.foreign, self._alive = executor, width, foreign, alive

    def _result(self, future: Future[T]) -> T:
        while self._alive and not wait([future], timeout=1).done:
            if not self._alive():
                raise BrokenExecutor
        return future.result()

    def map(
        self,
        work: Callable[..., T],
        tasks: Iterable[tuple[Any, ...]],
        meanwhile: Callable[[], object] = object,
    ) -> Iterator[T]:
        """The results in order. Only a few tasks wait at a time, as each may be large.

        `meanwhile` is called here, once, before any result is waited for.
        """
        if self.executor is None:
            meanwhile()
            yield from (work(*task) for task in tasks)
            return
        if self.foreign:
            work = partial(_if_installed, _installation(), work)
        waiting: deque[Future[T]] = deque()
        try:
            submitted = (self.executor.submit(work, *task) for task in tasks)
            waiting.extend(islice(submitted, 3 * self.width))
            meanwhile()
            for future in submitted:
                waiting.append(future)
                yield self._result(waiting.popleft())
            while waiting:
                yield self._result(waiting.popleft())
        except (BrokenExecutor, CancelledError):
            raise killed("bimcheck") from None
        finally:
            # Our own pool cancels them as it shuts down, and trips over any cancelled sooner.
            for future in waiting if self.foreign else ():
                future.cancel()


@contextlib.contextmanager
def _stops_held() -> Iterator[None]:
    """Keeps Ctrl-C from a new process until it is ready for it."""
    if sys.platform != "linux":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[Workers]:
    # A fork needs no guard in the caller's script. It is made now, while the process is small.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, end_with_parent, (os.getpid(),))
    try:
        with _stops_held():
            pool.submit(int)
        own = set(multiprocessing.active_children()) - others
        # A pool does not notice a process that was killed half-way through its answer.
        yield Workers(pool, jobs, alive=lambda: all(process.is_alive() for process in own))
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        # Otherwise the pool would wait for ever for the rest of an answer that was cut short.
        with contextlib.suppress(AttributeError, OSError):
            vars(pool).get("_result_queue", pool)._writer.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler", "Dask is not installed", "Install bimcheck[dask]."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        cure = "Check the address, and that the scheduler is running."
        raise InputError("--scheduler", f"no answer from {address} ({error})", cure) from None

    def staffed() -> bool:
        try:
            client.wait_for_workers(1, timeout=_UNSTAFFED_SECONDS)
        except OSError:
            return False
        return True

    with client:
        if not staffed():
            raise InputError("--scheduler", f"{address} has no workers", "Start some.")
        width = sum(client.nthreads().values())
        try:
            yield Workers(client.get_executor(pure=False), width, foreign=True, alive=staffed)
        except KilledWorker:
            raise killed("--scheduler") from None


@contextlib.contextmanager
def workers(jobs: int, executor: Executor | None, scheduler: str | None) -> Iterator[Workers]:
    if jobs < 1:
        raise InputError("--jobs", f"{jobs} is not a number of processes", "Give 1 or more.")
    if executor:
        yield Workers(executor, max(jobs, cores()), foreign=True)
    elif scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        yield Workers(None, 1)
    else:
        with _pool(jobs) as pool:
            yield pool
