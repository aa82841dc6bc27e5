"""The `bimcheck` command. Each command imports what it needs, so that `--help` is instant."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from bimcheck import __version__
from bimcheck.errors import InputError
from bimcheck.findings import STATUSES

if TYPE_CHECKING:
    from bimcheck.pipeline import Inputs
    from bimcheck.reading import Reading
    from bimcheck.survey import Space

F = TypeVar("F", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path, readable=False)
_PATHS = click.argument("paths", nargs=-1, required=True, type=_PATH, metavar="PATH...")
_LOADS = click.option(
    "--loads",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="A load table, in place of the project file's. May be repeated.",
)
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
@_PATHS
@_input_options
@_LOADS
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


def _surveyed(
    paths: tuple[Path, ...], options: dict[str, Any]
) -> "tuple[Inputs, list[Reading], list[Space]]":
    from bimcheck import pipeline, terminal
    from bimcheck.survey import survey

    inputs = pipeline.gather(paths, **options)
    with terminal.progress_bar() as progress:
        readings = pipeline.read_all(inputs, progress or pipeline.silent)
    models = [model for reading in readings for model in reading.models]
    return inputs, readings, survey(models, inputs.terms.specifier())


def _exit_for(readings: "list[Reading]") -> None:
    errors = [reading.error for reading in readings if reading.error]
    for error in errors:
        click.echo(f"Error: {error}", err=True)
    raise SystemExit(2 if errors else 0)


@main.command()
@_PATHS
@_input_options
def inspect(paths: tuple[Path, ...], **options: Any) -> None:
    """Show what is recognised, what is left out and why, without checking."""
    from bimcheck.inspection import show_inspection

    inputs, readings, spaces = _surveyed(paths, options)
    show_inspection(readings, spaces, inputs.terms.specifier().units)
    _exit_for(readings)


@main.command()
@_PATHS
@_input_options
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    help="Where to write. [default: the first PATH if it is a folder, else here]",
)
def init(paths: tuple[Path, ...], out: Path | None, **options: Any) -> None:
    """Write a bimcheck.toml and a load table to fill in. Nothing is overwritten."""
    from bimcheck import starter
    from bimcheck.atomic import write_together
    from bimcheck.settings.project import PROJECT_FILE

    inputs, readings, spaces = _surveyed(paths, options)
    folder = out or (paths[0] if paths[0].is_dir() else Path())
    present = {path.name.lower() for path in folder.glob("*")}
    for name, content in (
        (PROJECT_FILE, starter.project_text),
        (starter.LOAD_TABLE, starter.load_table),
    ):
        if name in present:
            click.echo(f"{folder / name} already exists, and was left as it is.")
        elif spaces:
            write_together(folder, [(name, content(spaces, inputs.terms))])
            click.echo(f"Wrote {folder / name}")
    _exit_for(readings)
