"""`bimcheck init`: a project file and a load table to start from."""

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

    files = read_paths(paths, options.InputOptions(code=code, config=config, units=units))
    if out is None:
        out = paths[0] if paths[0].is_dir() else Path()
    write_starter_files(out, files.federated_models(), files.inputs.criteria)
    files.exit()
