"""`bimcheck inspect`: what the files were taken to hold, without any check."""

from pathlib import Path

import click

from bimcheck.cli import options


@click.command()
@options.paths
@options.code
@options.config
@options.units
@options.loads
@options.verbose
def inspect(
    *,
    paths: tuple[Path, ...],
    code: str | None,
    config: Path | None,
    units: str | None,
    loads: tuple[Path, ...],
) -> None:
    """Show what is recognised, what is left out and why, without checking."""
    from bimcheck.cli.inspection import show_inspection, show_what_is_open
    from bimcheck.cli.reading import read_paths

    files = read_paths(
        paths, options.InputOptions(code=code, config=config, units=units, loads=loads)
    )
    federated_models = files.federated_models()
    show_inspection(files.source_files, federated_models, files.inputs.criteria.specifier())
    show_what_is_open(files.inputs, federated_models)
    files.exit()
