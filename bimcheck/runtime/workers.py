"""Where the work runs: here, in a pool of processes, or on someone else's executor."""

import contextlib
import gc
import logging
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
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
from bimcheck.runtime.lifeline import STOP_SIGNALS, end_with_parent
from bimcheck.runtime.threads import limit_threads
from bimcheck.support.version import __version__
from bimcheck.support.wording import counted

logger = logging.getLogger(__name__)

T = TypeVar("T")
# How long a Dask scheduler has to answer.
_CONNECT_SECONDS = 20
# How long a cluster may have no workers, as it does while they restart.
_UNSTAFFED_SECONDS = 60
# How often to see whether the workers are still alive, while waiting for a result.
_POLL_SECONDS = 1
# Enough to keep each worker busy, and no more, since a task may be large.
_QUEUED_TASKS_PER_WORKER = 3
# Windows can wait on no more processes than this at once.
_MAX_WINDOWS_WORKERS = 61
# The largest block that glibc's allocator will learn to keep, less a margin.
_LARGEST_KEPT_BYTES = 31 * 2**20


def cores() -> int:
    """The number of processor cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def killed_error(what: object) -> InputError:
    """The error for a worker that was killed. `what` is the file or option that it names."""
    return InputError(
        what,
        "a worker process was killed, perhaps for want of memory; no report was written",
        "Run it again, with fewer --jobs if need be.",
    )


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """Turns the garbage collector off meanwhile.

    An audit makes and keeps millions of objects, and searching them for cycles is slow.
    """
    was_on = gc.isenabled()
    # Only the thread that turns it off turns it on, so tasks that overlap cannot leave it off.
    if was_on:
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _start_worker(parent: int) -> None:
    """Prepares a process of our own pool."""
    end_with_parent(parent)
    limit_threads()
    gc.disable()
    # Collecting would touch, and so copy, all the memory that a fork shares with its parent.
    gc.freeze()
    # Once it has freed a block of this size, the allocator keeps smaller ones for the next table,
    # where it would otherwise hand them back to the system and have them cleared again.
    bytes(_LARGEST_KEPT_BYTES)


def _run_task(work: Callable[..., T], *task: Any) -> T:
    """Runs a task with the collector off, and then frees the cycles among what it made."""
    with without_collection():
        result = work(*task)
        gc.collect(0)
    return result


@cache
def _installation() -> str:
    """The release and the plugins that this process has, in words."""
    plugins = []
    for group in (ADAPTERS, CHECKS):
        for name, entry_point in installed(group).items():
            version = entry_point.dist.version if entry_point.dist else ""
            plugins.append(f"{name} {version}")
    return f"bimcheck {__version__} with {', '.join(plugins)}"


def _run_if_same_installation(expected: str, work: Callable[..., T], *task: Any) -> T:
    """Runs a task, unless this worker differs: without a check plugin it would pass too much."""
    if _installation() != expected:
        raise InputError(
            "bimcheck",
            f"a worker has {_installation()}, and this machine {expected}",
            "Install the same release and plugins on every worker.",
        )
    return work(*task)


class Workers:
    """Runs tasks on an executor, or in this process if the executor is None.

    `width` is the number of tasks that run at once. A `foreign` executor is not ours, and may be on
    other machines. `alive` says whether an answer can still come.
    """

    def __init__(
        self,
        executor: Executor | None,
        width: int,
        foreign: bool = False,
        alive: Callable[[], bool] | None = None,
    ) -> None:
        self.executor = executor
        self.width = width
        self.foreign = foreign
        self._alive = alive

    def _wait_for_any(self, futures: Collection[Future[T]]) -> None:
        while self._alive and not wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done:
            if not self._alive():
                raise BrokenExecutor

    def _wait_for_a_core(self, futures: Collection[Future[T]]) -> None:
        """If these tasks fill every core of this machine, waits until one of them has ended."""
        if not self.foreign and min(len(futures), self.width) >= cores():
            self._wait_for_any(futures)

    def _result(self, future: Future[T]) -> T:
        self._wait_for_any([future])
        return future.result()

    def map(
        self,
        work: Callable[..., T],
        tasks: Iterable[tuple[Any, ...]],
        meanwhile: Callable[[], object] = object,
    ) -> Iterator[T]:
        """Calls `work` with the arguments in each task, and gives the results in order.

        `meanwhile` is called once in this process, before any result is given. If the tasks fill
        every core, it waits for the first to end, so as not to hold up the longest.
        """
        if self.executor is None:
            meanwhile()
            yield from (work(*task) for task in tasks)
            return
        work = partial(_run_task, work)
        if self.foreign:
            work = partial(_run_if_same_installation, _installation(), work)
        waiting: deque[Future[T]] = deque()
        try:
            submitted = (self.executor.submit(work, *task) for task in tasks)
            waiting.extend(islice(submitted, _QUEUED_TASKS_PER_WORKER * self.width))
            self._wait_for_a_core(waiting)
            meanwhile()
            for future in submitted:
                waiting.append(future)
                yield self._result(waiting.popleft())
            while waiting:
                yield self._result(waiting.popleft())
        except (BrokenExecutor, CancelledError):
            logger.info("A worker was lost before it had answered")
            raise killed_error("bimcheck") from None
        finally:
            # Our own pool cancels them as it shuts down, and trips over any cancelled sooner.
            if self.foreign:
                for future in waiting:
                    future.cancel()


@contextlib.contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """Holds back Ctrl-C and SIGTERM, so that a new process meets them only when it is ready."""
    if sys.platform != "linux":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[Workers]:
    """A pool of our own processes, none of which outlives the block."""
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WINDOWS_WORKERS)
    # A fork needs no guard in the caller's script. It is made now, while the process is small.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    earlier_children = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        max_workers=jobs, mp_context=context, initializer=_start_worker, initargs=(os.getpid(),)
    )
    try:
        with _stop_signals_blocked():
            # The first task, however trivial, starts the processes.
            pool.submit(int)
        processes = set(multiprocessing.active_children()) - earlier_children
        logger.info("Started a pool of %d worker processes", jobs)
        # A pool does not notice a process that was killed half-way through its answer.
        yield Workers(pool, jobs, alive=lambda: all(process.is_alive() for process in processes))
    except BaseException:
        for worker in set(multiprocessing.active_children()) - earlier_children:
            worker.kill()
        # Otherwise the pool would wait for ever for the rest of an answer that was cut short.
        with contextlib.suppress(AttributeError, OSError):
            vars(pool).get("_result_queue", pool)._writer.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        logger.debug("Stopped the worker processes")


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    """The workers of a running Dask cluster."""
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

    def has_workers() -> bool:
        try:
            client.wait_for_workers(1, timeout=_UNSTAFFED_SECONDS)
        except OSError:
            logger.info("The cluster at %s has had no workers for too long", address)
            return False
        return True

    with client:
        if not has_workers():
            raise InputError("--scheduler", f"{address} has no workers", "Start some.")
        width = sum(client.nthreads().values())
        logger.info("Using the cluster at %s, with %s", address, counted(width, "thread"))
        try:
            yield Workers(client.get_executor(pure=False), width, foreign=True, alive=has_workers)
        except KilledWorker:
            logger.info("The cluster at %s lost the workers that ran a task", address)
            raise killed_error("--scheduler") from None


@contextlib.contextmanager
def workers(jobs: int, executor: Executor | None, scheduler: str | None) -> Iterator[Workers]:
    """The workers for an audit: the caller's executor, else a cluster, else `jobs` processes."""
    if jobs < 1:
        raise InputError("--jobs", f"{jobs} is not a number of processes", "Give 1 or more.")
    if executor:
        logger.info("Using the caller's executor")
        yield Workers(executor, max(jobs, cores()), foreign=True)
    elif scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        logger.info("Working in the main process, with no workers")
        yield Workers(None, 1)
    else:
        with _pool(jobs) as pool:
            yield pool
