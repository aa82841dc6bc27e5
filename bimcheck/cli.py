"""The `bimcheck` command. Each command imports what it needs, so that `--help` is instant."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from bimcheck import __version__
from bimcheck.errors import InputError
from bimcheck.findings import STATUSES

F = TypeVar("F", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path, readable=False)
_INTERRUPTED = 130


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted. Any earlier report is as it was.", err=True)
            ctx.exit(_INTERRUPTED)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("BIMCHECK_TRACEBACK"):
                raise
            # Exit 1 would read as a finished audit with a failing embedment.
            click.echo(
                f"Error: bimcheck broke off ({error!r}). Set BIMCHECK_TRACEBACK=1 for the "
                "details, and please report them.",
                err=True,
            )
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bimcheck")
def main() -> None:
    """Finds the embedments in IFC models and DXF drawings, and checks them to ACI Appendix D."""


def _input_options(command: F) -> F:
    for option in (
        click.option(
            "--units",
            type=click.Choice(["us", "si"], case_sensitive=False),
            help="Units of the reports. [default: the code's own]",
        ),
        click.option(
            "--loads",
            type=_PATH,
            multiple=True,
            metavar="FILE",
            help="A load table, in place of the project file's. May be repeated.",
        ),
        click.option(
            "--config",
            type=_PATH,
            metavar="FILE",
            help="The project file. [default: a folder's bimcheck.toml]",
        ),
        click.option(
            "--code",
            metavar="ID",
            help=(
                "aci349-06 (default), aci318-05, aci318-08, aci318m-08 or bnbc-2020, aci318-11, "
                "aci318-14, aci318-19."
            ),
        ),
    ):
        command = option(command)
    return command


@main.command()
@click.argument("paths", nargs=-1, required=True, type=_PATH, metavar="PATH...")
@_input_options
@click.option(
    "--out",
    type=_PATH,
    default="bimcheck-report",
    show_default=True,
    metavar="DIR",
    help="Where the reports go.",
)
@click.option(
    "--fail-on",
    type=click.Choice(STATUSES, case_sensitive=False),
    help="Exit 1 if any status is this or worse.",
)
def check(paths: tuple[Path, ...], **options: Any) -> None:
    """Audit models, drawings or typed-in embedments. A PATH is a file or a folder.

    Exits 0 if the audit ran, 1 if --fail-on was tripped, and 2 if some input could not be used.
    """
    from bimcheck import terminal
    from bimcheck.pipeline import audit

    with terminal.progress_bar() as progress:
        results = audit(paths, progress=progress, **options)
    terminal.summary(results, options["out"])
    raise SystemExit(results.exit_code)
