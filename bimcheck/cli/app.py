"""The group of commands, and how any of them ends when something goes wrong."""

import logging
import os
import signal
import threading
from typing import Any

import click

from bimcheck.cli.check import check
from bimcheck.cli.explain import explain
from bimcheck.cli.init import init
from bimcheck.cli.inspect import inspect
from bimcheck.cli.size import size
from bimcheck.errors import InputError
from bimcheck.results.exit_codes import EXIT_ERROR, EXIT_INTERRUPTED
from bimcheck.support.version import __version__

logger = logging.getLogger(__name__)


class _Commands(click.Group):
    """Turns every error into a short message and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        if threading.current_thread() is threading.main_thread():
            # A job that is cancelled cleans up as it does after Ctrl-C.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(EXIT_ERROR)
        except KeyboardInterrupt:
            click.echo("Interrupted. No report was left half written.", err=True)
            ctx.exit(EXIT_INTERRUPTED)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("BIMCHECK_TRACEBACK"):
                raise
            logger.debug("Internal error", exc_info=True)
            click.echo(
                f"Error: bimcheck broke off ({error!r}). Set BIMCHECK_TRACEBACK=1 for the "
                "details, and please report them.",
                err=True,
            )
            # Python's own exit code, 1, would read as a finished audit with a failing embedment.
            ctx.exit(EXIT_ERROR)


@click.group(
    cls=_Commands,
    commands=[check, explain, init, inspect, size],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="bimcheck")
def main() -> None:
    """Finds the embedments in IFC models and DXF drawings, and checks them to ACI Appendix D."""
