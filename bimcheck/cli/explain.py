"""`bimcheck explain`: the working of some embedments, as text."""

from collections.abc import Sequence
from pathlib import Path

import click

from bimcheck.cli import options


@click.command()
@click.argument("mark")
@click.argument("paths", nargs=-1, type=options.PATH, metavar="[PATH]...")
@options.code
@options.config
@options.units
@options.loads
@click.option(
    "--out",
    type=options.PATH,
    default=options.DEFAULT_REPORT_FOLDER,
    show_default=True,
    metavar="DIR",
    help="The reports of the audit to explain, if no PATH is given.",
)
@options.cache
@options.no_cache
@options.verbose
def explain(
    *,
    mark: str,
    paths: Sequence[Path],
    code: str | None,
    config: Path | None,
    units: str | None,
    loads: tuple[Path, ...],
    out: Path,
    cache: Path | None,
    no_cache: bool,
) -> None:
    """Print the working of each embedment with this mark, id or pattern.

    With no PATH it takes the files and options of the last audit, or failing that this folder.
    """
    from bimcheck.cli.explanation import show_explanations
    from bimcheck.cli.last_audit import read_last_audit
    from bimcheck.cli.reading import read_paths
    from bimcheck.cli.terminal import warn
    from bimcheck.report.output import RESULTS_FILE

    given = options.InputOptions(code=code, config=config, units=units, loads=loads)
    if not paths and (out / RESULTS_FILE).exists():
        last_audit = read_last_audit(out / RESULTS_FILE)
        paths = last_audit.paths
        given = given.filled_from(last_audit.options)
    elif not paths:
        warn(
            f"There is no audit in {out}, so this folder is read. "
            "For another project, give its PATH, or its reports with --out.",
            stderr=True,
        )
    files = read_paths(paths or [Path()], given, options.cache_folder(cache, no_cache))
    if any(source_file.models for source_file in files.source_files):
        show_explanations(files.planners(), mark)
    files.exit()
