"""`bimcheck size`: the least sizes of a ductile design."""

import json
from pathlib import Path

import click

from bimcheck.cli import options


@click.command()
@options.paths
@options.code
@options.config
@options.units
@options.loads
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@options.verbose
def size(
    *,
    paths: tuple[Path, ...],
    code: str | None,
    config: Path | None,
    units: str | None,
    loads: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Find the minimum diameter, depth, bearing area and edge distances for a ductile design.

    A PATH is a file of typed-in embedments; their diameter and hef may be left out.
    """
    from bimcheck.cli.least_sizes import least_sizes, show_sizes, sizes_record
    from bimcheck.cli.reading import read_paths
    from bimcheck.cli.terminal import say

    given = options.InputOptions(code=code, config=config, units=units, loads=loads)
    files = read_paths(paths, given)
    report_units = files.inputs.criteria.specifier().units
    sized = least_sizes(files.planners())
    if as_json:
        records = [sizes_record(mark, sizes, report_units) for mark, sizes in sized]
        for line in json.dumps(records, indent=2).splitlines():
            say(line)
    else:
        for mark, sizes in sized:
            show_sizes(mark, sizes, report_units)
    files.exit()
