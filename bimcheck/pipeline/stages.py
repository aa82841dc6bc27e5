"""The order of the stages: read, survey, load, check, compare, report."""

import functools
import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bimcheck.assessment.plugin_checks import PLUGIN_ERROR
from bimcheck.loads.assign import assign
from bimcheck.loads.table import LoadTable
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import Job, Outcome, needs_remedy, run
from bimcheck.pipeline.planner import Planner
from bimcheck.pipeline.stale_ids import with_stale_ids
from bimcheck.pipeline.survey import FederatedModel, survey
from bimcheck.reading.files import SourceFile, read_files, without_included
from bimcheck.reading.registry import load_adapters
from bimcheck.results.audit_results import FORMAT, AuditResults, severity
from bimcheck.runtime.cache import Cache
from bimcheck.runtime.workers import Workers
from bimcheck.support.version import __version__
from bimcheck.units import REPORT_UNITS

# Told the stage, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]
# How many of the worst embedments get remedies, for each value of the option.
REMEDIES = {"worst": 40, "all": None, "none": 0}
# Beyond this many, remedies for the worst few only show the way, and cost as much as the audit.
_MANY_FLAGGED, _REMEDIES_AMONG_MANY = 200, 5
_REMEDIES_IN_A_JOB = 2


def silent(stage: str, done: int, total: int) -> None:
    pass


def read_all(
    inputs: Inputs,
    pool: Workers,
    cache: Cache,
    tell: Progress,
    meanwhile: Callable[[], object] = object,
) -> list[SourceFile]:
    found: dict[Path, SourceFile] = {}
    tell("Reading", 0, len(inputs.files))
    for each in read_files(inputs.read_options, inputs.digests, pool, cache, meanwhile):
        found[each.path] = each
        tell("Reading", len(found), len(inputs.files))
    return without_included([found[path] for path in inputs.files])


def plan(
    inputs: Inputs, source_files: Sequence[SourceFile], tables: Sequence[LoadTable]
) -> tuple[list[Planner], list[str]]:
    """A planner for each space, and the warnings of all the stages so far."""
    criteria = inputs.criteria
    federated_models = survey(
        [model for each in source_files for model in each.models], criteria.specifier()
    )
    federated_models = with_stale_ids(federated_models, tables, criteria.project)
    loads, warnings = assign(
        tables,
        [each for federated in federated_models for each in federated.embedments],
        criteria.project,
    )
    remaining = iter(loads)
    planners = [
        Planner(federated, [next(remaining) for _ in federated.embedments], criteria)
        for federated in federated_models
    ]
    return planners, [
        *(w for federated in federated_models for w in federated.model.warnings),
        *warnings,
        *_idle_overrides(inputs, federated_models),
    ]


def _idle_overrides(inputs: Inputs, federated_models: Sequence[FederatedModel]) -> list[str]:
    """A misspelt glob would otherwise leave a setting unapplied without a word."""
    names = [each.identity.names for federated in federated_models for each in federated.embedments]
    return [
        f"{inputs.project_file}: [[override]] {number} ({override.match}) matches no embedment."
        for number, override in enumerate(inputs.criteria.project.override, 1)
        if names and not override.match.host and not any(map(override.match.matches, names))
    ]


def _run(
    stage: str, todo: Iterable[Job], count: int, pool: Workers, tell: Progress
) -> Iterator[Outcome]:
    tell(stage, 0, count)
    for done, outcome in enumerate(pool.map(run, ((job,) for job in todo)), 1):
        tell(stage, done, count)
        # Automatic collection is off; this frees a job's cycles, and looks at nothing twice.
        gc.collect(0)
        yield outcome


def _check(
    planners: Sequence[Planner], pool: Workers, remedies: int | None, tell: Progress
) -> tuple[list[Outcome], int]:
    """The outcomes, of which a later replaces an earlier, and how many went without remedies."""
    batches = [(planner, batch) for planner in planners for batch in planner.batches()]
    outcomes = list(
        _run("Checking", (p.job(batch) for p, batch in batches), len(batches), pool, tell)
    )
    needy = [
        (severity(record), planner, index)
        for (planner, batch), outcome in zip(batches, outcomes, strict=True)
        for index, record in zip(batch, outcome.records, strict=True)
        if needs_remedy(record["status"])
    ]
    if remedies and len(needy) > _MANY_FLAGGED:
        remedies = _REMEDIES_AMONG_MANY
    chosen: dict[Planner, list[int]] = {}
    for _, planner, index in sorted(needy, key=lambda each: each[0])[:remedies]:
        chosen.setdefault(planner, []).append(index)
    batches = [
        (planner, indices[start : start + _REMEDIES_IN_A_JOB])
        for planner, indices in chosen.items()
        for start in range(0, len(indices), _REMEDIES_IN_A_JOB)
    ]
    todo = (planner.job(batch, remedies=True) for planner, batch in batches)
    outcomes += _run("Solving remedies", todo, len(batches), pool, tell)
    return outcomes, len(needy[remedies:]) if remedies is not None else 0


def run_stages(
    inputs: Inputs, pool: Workers, cache: Cache, remedies: int | None, tell: Progress
) -> AuditResults:
    criteria, tables = inputs.criteria, functools.cache(inputs.load_tables)
    source_files = read_all(inputs, pool, cache, tell, meanwhile=tables)
    tell("Finding embedments", 0, 1)
    planners, warnings = plan(inputs, source_files, tables())
    outcomes, omitted = _check(planners, pool, remedies, tell)
    records = {record["id"]: record for outcome in outcomes for record in outcome.records}
    if not records:
        warnings.insert(
            0,
            "NO EMBEDMENT WAS FOUND, so nothing was checked. `bimcheck inspect` shows what "
            "the files hold.",
        )
    models = [model for each in source_files for model in each.models]
    included = {Path(name): sha256 for each in source_files for name, sha256 in each.included}
    others = {path: inputs.digests[path] for path in inputs.others}
    others |= {path: sha256 for path, sha256 in included.items() if path not in inputs.files}
    broken = (
        f for record in records.values() for f in record["findings"] if f["code"] == PLUGIN_ERROR
    )
    data: dict[str, Any] = {
        "format": FORMAT,
        "version": __version__,
        "code": criteria.edition.id,
        "units": {
            name: REPORT_UNITS[criteria.units].labels[name]
            for name in ("length", "force", "stress")
        },
        "options": inputs.options,
        "files": [
            {"path": str(each.path), "sha256": each.sha256, "error": each.error}
            for each in source_files
        ],
        "inputs": [{"path": str(path), "sha256": sha256} for path, sha256 in others.items()],
        "errors": [
            *load_adapters()[1],
            *{f["message"].split("(")[0]: f["message"] for f in broken}.values(),
        ],
        "warnings": warnings,
        "remedies_omitted": omitted,
        "embedments": sorted(records.values(), key=severity),
        "skipped": [asdict(each) for planner in planners for each in planner.federated.skipped],
    }
    results = AuditResults(data, packs=[outcome.sheets for outcome in outcomes])
    results.drawings = {m.file: m.to_file.tolist() for m in models if m.to_file is not None}
    if criteria.project.waiver:
        results.names = {
            e.identity.id: e.identity.names for p in planners for e in p.federated.embedments
        }
    for pack, outcome in enumerate(outcomes):
        for position, (record, marker) in enumerate(
            zip(outcome.records, outcome.markers, strict=True)
        ):
            results.sheets[record["id"]], results.markers[record["id"]] = (pack, position), marker
    return results
