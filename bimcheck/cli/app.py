"""The `bimcheck` command. Each command imports what it needs, so that `--help` is instant."""

import json
import os
import signal
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from bimcheck.errors import InputError
from bimcheck.findings import STATUSES
from bimcheck.support.version import __version__

if TYPE_CHECKING:
    from bimcheck.pipeline.inputs import Inputs
    from bimcheck.pipeline.survey import FederatedModel
    from bimcheck.reading.files import SourceFile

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
_MOST_DEFAULT_JOBS = 8


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if threading.current_thread() is threading.main_thread():
            # A job that is cancelled cleans up as it does after Ctrl-C.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted. No report was left half written.", err=True)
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


def _cache_options(command: F) -> F:
    command = click.option("--no-cache", is_flag=True, help="Read and check everything afresh.")(
        command
    )
    return click.option(
        "--cache", type=_PATH, metavar="DIR", help="[default: bimcheck, in the user's cache folder]"
    )(command)


def _cache_folder(options: dict[str, Any]) -> Path | None:
    from bimcheck.runtime.cache import default_folder

    folder, unwanted = options.pop("cache", None), options.pop("no_cache", True)
    if folder and unwanted:
        raise click.UsageError("Give either --cache or --no-cache.")
    return None if unwanted else folder or default_folder()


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
@click.option(
    "--baseline", type=_PATH, metavar="RESULTS.json", help="Say what changed since this audit."
)
@click.option(
    "--regressions-only",
    is_flag=True,
    help="Exit 1 only for what is worse than the baseline, or new and flagged.",
)
@click.option(
    "--remedies",
    type=click.Choice(["worst", "all", "none"], case_sensitive=False),
    default="worst",
    show_default=True,
    help="Which embedments get remedies; worst is 40 of them, or 5 of over 200.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Processes to use. [default: one for each core, up to 8]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead.")
@_cache_options
def check(paths: tuple[Path, ...], **options: Any) -> None:
    """Audit models, drawings or typed-in embedments. A PATH is a file or a folder.

    Exits 0 if the audit ran, 1 if --fail-on was tripped, and 2 if some input could not be used.
    """
    from bimcheck.cli import terminal
    from bimcheck.pipeline.api import audit
    from bimcheck.runtime.workers import cores

    options["jobs"] = options["jobs"] or min(cores(), _MOST_DEFAULT_JOBS)
    options["cache"] = _cache_folder(options)
    with terminal.progress_bar() as progress:
        try:
            results = audit(paths, progress=progress, **options)
        except SystemExit as error:
            # Its exit code, which may be 0, must not become ours.
            raise RuntimeError("a plugin tried to end the program") from error
    terminal.summary(results, options["out"])
    raise SystemExit(results.exit_code)


def _read(paths: Sequence[Path], options: dict[str, Any]) -> "tuple[Inputs, list[SourceFile]]":
    from bimcheck.cli import terminal
    from bimcheck.pipeline.inputs import gather
    from bimcheck.pipeline.stages import read_all, silent
    from bimcheck.runtime.cache import Cache
    from bimcheck.runtime.workers import Workers

    cache = Cache(_cache_folder(options))
    inputs = gather(paths, **options)
    with terminal.progress_bar() as progress:
        return inputs, read_all(inputs, Workers(None, 1), cache, progress or silent)


def _surveyed(
    paths: Sequence[Path], options: dict[str, Any]
) -> "tuple[Inputs, list[SourceFile], list[FederatedModel]]":
    from bimcheck.pipeline.survey import survey

    inputs, source_files = _read(paths, options)
    models = [model for source_file in source_files for model in source_file.models]
    return inputs, source_files, survey(models, inputs.criteria.specifier())


def _exit_for(source_files: "list[SourceFile]") -> None:
    errors = [source_file.error for source_file in source_files if source_file.error]
    for error in errors:
        click.echo(f"Error: {error}", err=True)
    raise SystemExit(2 if errors else 0)


@main.command()
@_PATHS
@_input_options
def inspect(paths: tuple[Path, ...], **options: Any) -> None:
    """Show what is recognised, what is left out and why, without checking."""
    from bimcheck.cli.inspection import show_inspection

    inputs, source_files, federated_models = _surveyed(paths, options)
    show_inspection(source_files, federated_models, inputs.criteria.specifier().units)
    _exit_for(source_files)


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
    from bimcheck.cli import starter
    from bimcheck.settings.project import PROJECT_FILE
    from bimcheck.support.atomic import write_together

    inputs, source_files, federated_models = _surveyed(paths, options)
    folder = out or (paths[0] if paths[0].is_dir() else Path())
    present = {path.name.lower() for path in folder.glob("*")}
    for name, content in (
        (PROJECT_FILE, starter.project_text),
        (starter.LOAD_TABLE, starter.load_table),
    ):
        if name in present:
            click.echo(f"{folder / name} already exists, and was left as it is.")
        elif federated_models:
            write_together(folder, [(name, content(federated_models, inputs.criteria))])
            click.echo(f"Wrote {folder / name}")
    _exit_for(source_files)


@main.command()
@click.argument("mark")
@click.argument("paths", nargs=-1, type=_PATH, metavar="[PATH]...")
@_input_options
@_LOADS
@click.option(
    "--out",
    type=_PATH,
    default="bimcheck-report",
    show_default=True,
    metavar="DIR",
    help="The reports of the audit to explain, if no PATH is given.",
)
@_cache_options
def explain(mark: str, paths: Sequence[Path], out: Path, **options: Any) -> None:
    """Print the working of each embedment with this mark, id or pattern.

    With no PATH it takes the files and options of the last audit, or failing that this folder.
    """
    from bimcheck.cli.explanation import explain, last_audit
    from bimcheck.pipeline.stages import plan

    if not paths and (out / "results.json").exists():
        paths, earlier = last_audit(out / "results.json")
        options |= {key: value for key, value in earlier.items() if not options.get(key, True)}
    inputs, source_files = _read(paths or [Path()], options)
    if any(source_file.models for source_file in source_files):
        explain(plan(inputs, source_files, inputs.load_tables())[0], mark)
    _exit_for(source_files)


@main.command()
@_PATHS
@_input_options
@_LOADS
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def size(paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Find the least diameter, depth, bearing area and edge distances for a ductile design.

    A PATH is a file of typed-in embedments; their diameter and hef may be left out.
    """
    from bimcheck.cli.least_sizes import show_sizes, sized, sizes_record
    from bimcheck.pipeline.stages import plan

    inputs, source_files = _read(paths, options)
    units = inputs.criteria.specifier().units
    found = sized(plan(inputs, source_files, inputs.load_tables())[0])
    if as_json:
        click.echo(json.dumps([sizes_record(*each, units) for each in found], indent=2))
    else:
        for mark, sizes in found:
            show_sizes(mark, sizes, units)
    _exit_for(source_files)
