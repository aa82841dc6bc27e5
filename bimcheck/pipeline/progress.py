"""How an audit shows where it has got to: by a callback for a progress bar, and in the log."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with the name of the stage, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]


def no_progress(stage: str, done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


@contextmanager
def timed(logger: logging.Logger, activity: str) -> Iterator[None]:
    """Logs the start of an activity and, if it finishes, how long it took."""
    logger.info("%s", activity)
    start = time.perf_counter()
    yield
    logger.info("%s took %.2f s", activity, time.perf_counter() - start)
