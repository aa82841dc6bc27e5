"""Sends bimcheck's log to stderr while a command runs with `--verbose`."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

_package_logger = logging.getLogger("bimcheck")
_FORMATTER = logging.Formatter("%(asctime)s %(name)s: %(message)s", datefmt="%H:%M:%S")


def is_verbose() -> bool:
    """Whether the stages are being logged."""
    return _package_logger.isEnabledFor(logging.INFO)


def start_log(ctx: click.Context, _option: click.Parameter, verbose: bool) -> None:
    """The callback of `--verbose`."""
    if verbose:
        # The group outlives the command, and logs the traceback of an error that ends it.
        ctx.find_root().with_resource(_log_to_stderr())


@contextmanager
def _log_to_stderr() -> Iterator[None]:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_FORMATTER)
    earlier_level = _package_logger.level
    _package_logger.addHandler(handler)
    _package_logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        _package_logger.setLevel(earlier_level)
        _package_logger.removeHandler(handler)
