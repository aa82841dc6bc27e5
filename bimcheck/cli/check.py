"""`bimcheck check`: the audit."""

import gc
from pathlib import Path

import click

from bimcheck.cli import options
from bimcheck.findings import STATUSES

# Every process holds its own share of the model, so more must be asked for.
_MAX_DEFAULT_JOBS = 8


@click.command()
@options.paths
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
    help="Where the reports go.",
)
@click.option(
    "--fail-on",
    type=click.Choice(STATUSES, case_sensitive=False),
    help="Exit 1 if any status is this or worse.",
)
@click.option(
    "--baseline",
    type=options.PATH,
    metavar="RESULTS.json",
    help="Say what changed since this audit.",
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
    help="Which embedments get remedies; worst is 40 of them.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help=f"Processes to use. [default: one for each core, up to {_MAX_DEFAULT_JOBS}]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead.")
@options.cache
@options.no_cache
@options.verbose
def check(
    *,
    paths: tuple[Path, ...],
    code: str | None,
    config: Path | None,
    units: str | None,
    loads: tuple[Path, ...],
    out: Path,
    fail_on: str | None,
    baseline: Path | None,
    regressions_only: bool,
    remedies: str,
    jobs: int | None,
    scheduler: str | None,
    cache: Path | None,
    no_cache: bool,
) -> None:
    """Audit models, drawings or typed-in embedments. A PATH is a file or a folder.

    Exits 0 if the audit ran, 1 if --fail-on was tripped, and 2 if some input could not be used.
    """
    from bimcheck.runtime.workers import cores, without_collection

    with without_collection():
        from bimcheck.cli.audit_summary import show_summary
        from bimcheck.cli.terminal import progress_bar
        from bimcheck.pipeline.api import audit

        # Modules are never garbage, so the collector need not search what they have made.
        gc.freeze()

    cache_folder = options.cache_folder(cache, no_cache)
    with progress_bar() as progress, without_collection():
        try:
            results = audit(
                paths,
                code=code,
                config=config,
                loads=loads,
                out=out,
                units=units,
                fail_on=fail_on,
                baseline=baseline,
                regressions_only=regressions_only,
                remedies=remedies,
                jobs=jobs or min(cores(), _MAX_DEFAULT_JOBS),
                scheduler=scheduler,
                cache=cache_folder,
                progress=progress,
            )
        except SystemExit as error:
            # Its exit code, which may be 0, must not become ours.
            raise RuntimeError("a plugin tried to end the program") from error
        # The program is about to end, so searching the results for garbage would be time lost.
        gc.freeze()
    show_summary(results, out)
    raise SystemExit(results.exit_code)
