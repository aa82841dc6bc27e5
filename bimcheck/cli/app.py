"""The group of commands, and how any of them ends when something goes wrong."""

import logging
import os
import signal
import threading
from typing import Any, NoReturn

import click

from bimcheck.cli.check import check
from bimcheck.cli.explain import explain
from bimcheck.cli.help import help_command
from bimcheck.cli.init import init
from bimcheck.cli.inspect import inspect
from bimcheck.cli.size import size
from bimcheck.errors import InputError
from bimcheck.results.exit_codes import EXIT_ERROR, EXIT_INTERRUPTED
from bimcheck.runtime.threads import limit_threads_on_import
from bimcheck.support.version import __version__

logger = logging.getLogger(__name__)

_OUT_OF_MEMORY = (
    "bimcheck ran out of memory, and wrote no report. Use fewer --jobs, close other programs, or "
    "audit fewer files at once."
)


def _end_with_error(ctx: click.Context, message: object) -> NoReturn:
    """Ends with exit code 2. Python's own, 1, would read as an audit with a failing embedment."""
    from bimcheck.cli.terminal import show_error

    show_error(message)
    ctx.exit(EXIT_ERROR)


class _Commands(click.Group):
    """Turns every error into a short message and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        if threading.current_thread() is threading.main_thread():
            # A job that is cancelled cleans up as it does after Ctrl-C.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        limit_threads_on_import()
        try:
            return super().invoke(ctx)
        except InputError as error:
            _end_with_error(ctx, error)
        except MemoryError:
            _end_with_error(ctx, _OUT_OF_MEMORY)
        except KeyboardInterrupt:
            click.echo("Interrupted. No report was left half written.", err=True)
            ctx.exit(EXIT_INTERRUPTED)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as error:
            if os.environ.get("BIMCHECK_TRACEBACK"):
                raise
            logger.debug("Internal error", exc_info=True)
            _end_with_error(
                ctx,
                f"bimcheck broke off ({error!r}). Set BIMCHECK_TRACEBACK=1 for the details, and "
                "please report them.",
            )


@click.group(
    cls=_Commands,
    commands=[check, explain, help_command, init, inspect, size],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="bimcheck")
def main() -> None:
    """Finds the embedments in IFC models and DXF drawings, and checks them to ACI Appendix D."""
