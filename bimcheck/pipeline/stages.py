"""The order of the stages: read, find the embedments, assign loads, check, solve remedies."""

import contextlib
import functools
import gc
import logging
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bimcheck.model import OpenItem
from bimcheck.pipeline.collect import collect_results
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import JobResult, log_internal_errors, run_job
from bimcheck.pipeline.loading import LoadSources, load_embedments, read_loads
from bimcheck.pipeline.planner import JobOrder, Planner, in_bundles
from bimcheck.pipeline.progress import Progress, timed
from bimcheck.pipeline.remedy_jobs import members_of, needing_remedies, remedy_bundles
from bimcheck.pipeline.spool import RecordSpool
from bimcheck.pipeline.stale_ids import with_stale_ids
from bimcheck.pipeline.survey import all_embedments, all_open_items, survey
from bimcheck.reactions.account import ExportAccount
from bimcheck.reading.files import (
    SourceFile,
    overlay_base_of,
    read_files,
    unused_rule_warnings,
    without_included,
)
from bimcheck.report.environment import compile_templates
from bimcheck.results.audit_results import AuditResults
from bimcheck.runtime.cache import Cache
from bimcheck.runtime.workers import Workers
from bimcheck.specify.embedment import Embedment
from bimcheck.support.wording import counted

logger = logging.getLogger(__name__)

# For each value of the option, how many of the worst embedments get remedies; None is all.
REMEDY_LIMITS = {"worst": 40, "all": None, "none": 0}


class WorkPlan(NamedTuple):
    """A planner for each federated model, and what the stages before checking have to tell."""

    planners: list[Planner]
    warnings: list[str]
    open_items: list[OpenItem]
    # Those of the warnings that only restate open items.
    item_warnings: list[str]
    accounts: list[ExportAccount]
    # The ids of the embedments that some load has reached.
    loaded_ids: set[str]


def run_stages(
    inputs: Inputs, pool: Workers, cache: Cache, remedy_limit: int | None, progress: Progress
) -> AuditResults:
    """Runs a whole audit, up to but not including the baseline, the waivers and the reports."""
    with contextlib.closing(RecordSpool()) as spool:
        results = _run_into(spool, inputs, pool, cache, remedy_limit, progress)
        # The model has been freed, which makes room for them.
        results.stored_records = spool.records()
    return results


def _run_into(
    spool: RecordSpool,
    inputs: Inputs,
    pool: Workers,
    cache: Cache,
    remedy_limit: int | None,
    progress: Progress,
) -> AuditResults:
    """The results of the stages, but for the bytes of the records, which go to the spool."""
    load_sources = functools.cache(functools.partial(read_loads, inputs))
    source_files = read_all(inputs, pool, cache, progress, meanwhile=load_sources)

    progress("Finding embedments", 0, 1)
    work = plan(inputs, source_files, load_sources())
    planners = work.planners

    job_results, remedies_omitted = _check(planners, pool, spool, remedy_limit, progress)
    return collect_results(
        inputs=inputs,
        source_files=source_files,
        federated_models=[planner.federated for planner in planners],
        job_results=job_results,
        warnings=work.warnings,
        open_items=work.open_items,
        item_warnings=work.item_warnings,
        accounts=work.accounts,
        loaded_ids=work.loaded_ids,
        remedies_omitted=remedies_omitted,
    )


def _check(
    planners: Sequence[Planner],
    pool: Workers,
    spool: RecordSpool,
    remedy_limit: int | None,
    progress: Progress,
) -> tuple[list[JobResult], int]:
    """Checks, and solves remedies. Gives the results, and how many flagged embedments got none."""
    run = functools.partial(_run_batches, pool=pool, spool=spool, progress=progress)
    orders = [JobOrder(planner, members) for planner in planners for members in planner.batches()]
    members = members_of(orders)
    if remedy_limit and len(members) <= remedy_limit:
        # All that are flagged will get remedies, so these need not wait for the others' statuses.
        return run("Checking", remedy_bundles(members), with_remedies=True), 0

    bundles = [orders[part] for part in in_bundles([len(order.members) for order in orders])]
    checked = run("Checking", bundles, with_remedies=False)
    flagged = needing_remedies(members, checked)
    chosen = flagged[:remedy_limit]
    # These few jobs seldom end together, which leaves a core free for a while.
    remedied = run(
        "Solving remedies", remedy_bundles(chosen), with_remedies=True, meanwhile=compile_templates
    )
    return [*checked, *remedied], len(flagged) - len(chosen)


def read_all(
    inputs: Inputs,
    pool: Workers,
    cache: Cache,
    progress: Progress,
    meanwhile: Callable[[], object] = object,
) -> list[SourceFile]:
    """Reads the files, and returns them in order. `meanwhile` runs here while the workers read."""
    total = len(inputs.files)
    by_path: dict[Path, SourceFile] = {}
    progress("Reading", 0, total)
    with timed(logger, f"Reading {counted(total, 'file')}"):
        for source_file in read_files(inputs.read_options, inputs.digests, pool, cache, meanwhile):
            by_path[source_file.path] = source_file
            progress("Reading", len(by_path), total)
    return without_included([by_path[path] for path in inputs.files])


def plan(inputs: Inputs, source_files: Sequence[SourceFile], sources: LoadSources) -> WorkPlan:
    """Finds the embedments in the files and gives them their loads, ready for checking."""
    criteria = inputs.criteria
    federated_models = survey(source_files, criteria.specifier())
    federated_models = with_stale_ids(federated_models, sources.tables, criteria.project)
    embedments = all_embedments(federated_models)
    loading = load_embedments(sources, embedments, criteria)

    overlay_base = overlay_base_of(source_files)
    planners = []
    warnings: list[str] = []
    remaining_loads = iter(loading.loads)
    for federated in federated_models:
        own_loads = list(islice(remaining_loads, len(federated.embedments)))
        planners.append(Planner(federated, own_loads, criteria, overlay_base))
        warnings += federated.model.warnings
    warnings += loading.warnings
    warnings += unused_rule_warnings(source_files, criteria.project, inputs.project_file)
    warnings += _unused_override_warnings(inputs, embedments)
    return WorkPlan(
        planners=planners,
        warnings=warnings,
        open_items=[*all_open_items(federated_models), *loading.open_items],
        item_warnings=loading.unused.item_warnings,
        accounts=loading.accounts,
        loaded_ids={
            embedment.identity.id
            for embedment, loads in zip(embedments, loading.loads, strict=True)
            if loads is not None
        },
    )


def _unused_override_warnings(inputs: Inputs, embedments: Sequence[Embedment]) -> list[str]:
    """A misspelt glob would otherwise leave a setting unapplied without a word."""
    if not embedments:
        return []
    names = [embedment.identity.names for embedment in embedments]
    return [
        f"{inputs.project_file}: [[override]] {number} ({override.match}) matches no embedment."
        for number, override in enumerate(inputs.criteria.project.override, 1)
        if not override.match.host and not any(map(override.match.matches, names))
    ]


def _run_batches(
    stage: str,
    bundles: Sequence[Sequence[JobOrder]],
    pool: Workers,
    spool: RecordSpool,
    progress: Progress,
    with_remedies: bool,
    meanwhile: Callable[[], object] = object,
) -> list[JobResult]:
    """The result of each bundle of jobs, in order. The bytes of its records go to the spool."""
    count = sum(len(batch.members) for bundle in bundles for batch in bundle)
    activity = f"{stage}: {counted(count, 'embedment')} in {counted(len(bundles), 'job')}"
    # A job is large, so each is made only when a worker is about to be free for it.
    tasks = (
        tuple(planner.job(members, with_remedies) for planner, members in bundle)
        for bundle in bundles
    )
    results = []
    progress(stage, 0, len(bundles))
    with timed(logger, activity):
        for result in pool.map(run_job, tasks, meanwhile):
            ids = (record["id"] for record in result.records)
            spool.add(dict(zip(ids, result.record_bytes, strict=True)))
            results.append(result._replace(record_bytes=[]))
            log_internal_errors(result.tracebacks)
            progress(stage, len(results), len(bundles))
            if pool.executor is None:
                # Automatic collection is off. This frees the cycles of a job that ran here.
                gc.collect(0)
    return results
