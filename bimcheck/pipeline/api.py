"""`bimcheck.audit`, and the results that it returns."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path

from bimcheck.errors import InputError
from bimcheck.findings import STATUSES, Status
from bimcheck.gates.baseline import compare, read_baseline
from bimcheck.gates.waivers import apply_waivers
from bimcheck.pipeline import reuse
from bimcheck.pipeline.inputs import PathLike, gather
from bimcheck.pipeline.stages import REMEDIES, Progress, run_stages, silent
from bimcheck.report.output import write_reports
from bimcheck.results.audit_results import AuditResults
from bimcheck.runtime.cache import Cache
from bimcheck.runtime.workers import without_collection, workers
from bimcheck.units import REPORT_UNITS


@dataclass(eq=False)
class Results(AuditResults):
    """What an audit returns; see docs/api.md."""

    was_written: bool = False

    def write(self, folder: str | Path) -> None:
        """Writes every report. The folder's earlier files stay as they were unless all succeed."""
        self.was_written = write_reports(self, Path(folder))


def _gate(fail_on: str | None) -> Status | None:
    found = next((status for status in STATUSES if status == (fail_on or "").lower()), None)
    if fail_on and not found:
        raise InputError(
            "--fail-on", f"unknown status '{fail_on}'", f"Use one of: {', '.join(STATUSES)}."
        )
    return found


def audit(
    paths: PathLike | Iterable[PathLike],
    *,
    code: str | None = None,
    config: PathLike | None = None,
    loads: PathLike | Iterable[PathLike] | None = None,
    out: PathLike | None = None,
    units: str | None = None,
    fail_on: str | None = None,
    baseline: PathLike | None = None,
    regressions_only: bool = False,
    remedies: str = "worst",
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    cache: PathLike | None = None,
    no_cache: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Audits models and drawings; see docs/api.md. Reports are written only if `out` is given.

    A bad option, project file or load table raises `InputError`. A model that cannot be read
    does not: it is listed in the results, whose `exit_code` is then 2.
    """
    tell, gate = progress or silent, _gate(fail_on)
    if remedies not in REMEDIES:
        raise InputError("--remedies", f"unknown choice '{remedies}'", "Use worst, all or none.")
    if regressions_only and baseline is None:
        raise InputError(
            "--regressions-only", "there is nothing to compare with", "Add --baseline."
        )
    inputs = gather(paths, code, config, loads, units)
    store = Cache(Path(cache) if cache and not no_cache else None)
    with workers(1 if jobs is None else jobs, executor, scheduler) as pool, without_collection():
        earlier = read_baseline(Path(baseline)) if baseline is not None else None
        if not (found := reuse.recall(store, inputs, remedies)):
            found = run_stages(inputs, pool, store, REMEDIES[remedies], tell)
            reuse.remember(store, inputs, remedies, found)
        results = Results(**vars(found))
        results.fail_on, results.regressions_only = gate, regressions_only
        pairs = (
            compare(results.data, earlier, REPORT_UNITS[inputs.criteria.units]) if earlier else {}
        )
        apply_waivers(results.data, inputs.criteria.project, results.names, pairs)
        if out is not None:
            tell("Writing reports", 0, 1)
            results.write(Path(out))
    store.tidy()
    return results
