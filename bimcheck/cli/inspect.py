"""`bimcheck inspect`: what the files were taken to hold, without any check."""

from pathlib import Path

import click

from bimcheck.cli import options


@click.command()
@options.paths
@options.code
@options.config
@options.units
@options.verbose
def inspect(
    *, paths: tuple[Path, ...], code: str | None, config: Path | None, units: str | None
) -> None:
    """Show what is recognised, what is left out and why, without checking."""
    from bimcheck.cli.inspection import show_inspection
    from bimcheck.cli.reading import read_paths

    files = read_paths(paths, options.InputOptions(code=code, config=config, units=units))
    report_units = files.inputs.criteria.specifier().units
    show_inspection(files.source_files, files.federated_models(), report_units)
    files.exit()
