"""Lines, tables and the progress bar in the terminal."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console, RenderableType
from rich.progress import Progress as ProgressBar
from rich.table import Table
from rich.text import Text

from bimcheck.cli.verbose import is_verbose
from bimcheck.errors import InputError
from bimcheck.pipeline.progress import Progress, no_progress
from bimcheck.support.surrogates import writable
from bimcheck.support.toml import escaped

_STATUS_COLOURS = {
    "fail": "bold red",
    "incomplete": "magenta",
    "non-ductile": "yellow",
    "unloaded": "blue",
    "pass": "green",
}
# In a file or a CI log, the usual 80 columns would fold most rows of a table.
_WIDTH_OFF_TERMINAL = 160
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def say(text: object, style: str = "", stderr: bool = False) -> None:
    """Prints one line, in a style of the rich library."""
    _print(_harmless(text, style), stderr=stderr, soft_wrap=True)


def show_toml(text: str) -> None:
    """Prints TOML so that it can be pasted: unfolded, and with no character replaced."""
    encoding = sys.stdout.encoding or "utf-8"
    for line in text.split("\n"):
        # The usual stand-in for a character, "?", would be a wildcard in a `match`.
        say("".join(char if char.encode(encoding, "ignore") else escaped(char) for char in line))


def warn(message: str, stderr: bool = False) -> None:
    """Prints a warning, by default among the ordinary output."""
    say(f"Warning: {message}", "yellow", stderr)


def show_error(message: object) -> None:
    """Prints an error on stderr. A cure keeps its lines, as it may hold settings to copy."""
    breaks = message.args[2].count("\n") if isinstance(message, InputError) else 0
    for line in f"Error: {message}".rsplit("\n", breaks):
        say(line, "red", stderr=True)


def show_table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a table. A cell that is a status gets its colour."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for title in titles:
        table.add_column(_harmless(title), overflow="fold")
    for row in rows:
        table.add_row(*(_harmless(cell, _STATUS_COLOURS.get(str(cell), "")) for cell in row))
    _print(table)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr, if that is a terminal and the log is not being written to it."""
    if not sys.stderr.isatty() or is_verbose():
        yield no_progress
        return
    with ProgressBar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting")

        def show_progress(stage: str, done: int, total: int) -> None:
            bar.update(task, description=stage, completed=done, total=total)

        yield show_progress


def _harmless(text: object, style: str = "") -> Text:
    """Text from a model, without what could steer the terminal or is not in its encoding."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = _CONTROL_CHARACTER.sub(" ", writable(str(text)))
    return Text(plain.encode(encoding, "replace").decode(encoding), style)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Lets the error through, where rich would end the program with exit code 1."""
        raise BrokenPipeError


def _print(item: RenderableType, stderr: bool = False, soft_wrap: bool = False) -> None:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _WIDTH_OFF_TERMINAL
    try:
        _Console(stderr=stderr, highlight=False, width=width).print(item, soft_wrap=soft_wrap)
    except OSError:
        # The reader has gone, as `head` does. The exit code must still be the audit's own.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
