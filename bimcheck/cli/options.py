"""The arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click

from bimcheck.cli.verbose import start_log

DEFAULT_REPORT_FOLDER = "bimcheck-report"
# Paths are not tested here, so that one bad file does not stop the others from being audited.
PATH = click.Path(path_type=Path, readable=False)

paths = click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
code = click.option(
    "--code",
    metavar="ID",
    help=(
        "aci349-06 (default), aci318-05, aci318-08, aci318m-08 or bnbc-2020, aci318-11, "
        "aci318-14, aci318-19, aci318-25, aci318m-25."
    ),
)
config = click.option(
    "--config",
    type=PATH,
    metavar="FILE",
    help="The project file. [default: a folder's bimcheck.toml]",
)
units = click.option(
    "--units",
    type=click.Choice(["us", "si"], case_sensitive=False),
    help="Units of the reports. [default: the code's own]",
)
loads = click.option(
    "--loads",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="A load table, in place of the project file's. May be repeated.",
)
cache = click.option(
    "--cache", type=PATH, metavar="DIR", help="[default: bimcheck, in the user's cache folder]"
)
no_cache = click.option("--no-cache", is_flag=True, help="Read and check everything afresh.")
verbose = click.option(
    "-v",
    "--verbose",
    is_flag=True,
    expose_value=False,
    callback=start_log,
    help="Log the stages, with counts, timings and any traceback, to stderr.",
)


class InputOptions(NamedTuple):
    """The options that override the project file; None or empty where one was not given."""

    code: str | None
    config: Path | None
    units: str | None
    loads: Sequence[Path] = ()

    def filled_from(self, other: "InputOptions") -> "InputOptions":
        """These options, with the other's in place of any that were not given."""
        return InputOptions(
            code=self.code or other.code,
            config=self.config or other.config,
            units=self.units or other.units,
            loads=self.loads or other.loads,
        )


def cache_folder(cache: Path | None, no_cache: bool) -> Path | None:
    """The folder that `--cache` and `--no-cache` come to; None for no cache."""
    from bimcheck.runtime.cache import default_folder

    if cache and no_cache:
        raise click.UsageError("Give either --cache or --no-cache.")
    if no_cache:
        return None
    return cache or default_folder()
