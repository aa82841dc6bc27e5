"""`bimcheck init`: a project file and a load table to start from."""

import os
import shlex
import subprocess
from pathlib import Path

import click

from bimcheck.cli import options


@click.command()
@options.paths
@options.code
@options.config
@options.units
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help="Where to write. [default: the first PATH if it is a folder, else here]",
)
@options.verbose
def init(
    *,
    paths: tuple[Path, ...],
    code: str | None,
    config: Path | None,
    units: str | None,
    out: Path | None,
) -> None:
    """Write a bimcheck.toml and a load table to fill in. Nothing is overwritten."""
    from bimcheck.cli.reading import read_paths
    from bimcheck.cli.starter import write_starter_files
    from bimcheck.cli.terminal import say
    from bimcheck.settings.project import PROJECT_FILE

    files = read_paths(
        paths, options.InputOptions(code=code, config=config, units=units), quiet=True
    )
    if out is None:
        out = paths[0] if paths[0].is_dir() else Path()
    write_starter_files(out, files.federated_models(), files.inputs.criteria)
    if (out / PROJECT_FILE).exists():
        say(f"Fill them in, and then run: {_check_command(paths, out / PROJECT_FILE)}")
    files.exit()


def _check_command(paths: tuple[Path, ...], project_file: Path) -> str:
    """The command that audits the paths with the project file, quoted for this system's shell."""
    words = ["bimcheck", "check", *map(str, paths)]
    if project_file.parent not in paths:
        words += ["--config", str(project_file)]
    if os.name == "nt":
        return subprocess.list2cmdline(words)
    return shlex.join(words)
