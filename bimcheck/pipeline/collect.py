"""Puts the results of all the jobs together, with an account of the files they came from."""

from collections.abc import Container, Iterable, Sequence
from pathlib import Path

from bimcheck.assessment.plugin_checks import PLUGIN_ERROR
from bimcheck.model import OpenItem
from bimcheck.pipeline.accounts import reconciliation_record
from bimcheck.pipeline.inputs import Inputs
from bimcheck.pipeline.jobs import JobResult
from bimcheck.pipeline.survey import FederatedModel, all_embedments
from bimcheck.reactions.account import ExportAccount
from bimcheck.reading.files import SourceFile, overlay_base_of
from bimcheck.reading.registry import load_adapters
from bimcheck.report.overview import grid_lines_by_view
from bimcheck.results.audit_results import AuditResults, SheetPlace, severity
from bimcheck.results.open_items import open_item_records
from bimcheck.results.records import (
    FORMAT,
    FileRecord,
    OutlineRecord,
    SkippedRecord,
    SourceFileRecord,
    SummaryRecord,
)
from bimcheck.support.surrogates import writable
from bimcheck.support.version import __version__
from bimcheck.units import REPORT_UNITS

_NOTHING_FOUND = (
    "NO EMBEDMENT WAS FOUND, so nothing was checked. `bimcheck inspect` shows what the files hold."
)


def collect_results(
    *,
    inputs: Inputs,
    source_files: Sequence[SourceFile],
    federated_models: Sequence[FederatedModel],
    job_results: Sequence[JobResult],
    warnings: list[str],
    open_items: Sequence[OpenItem],
    item_warnings: list[str],
    accounts: Sequence[ExportAccount],
    loaded_ids: Container[str],
    remedies_omitted: int,
) -> AuditResults:
    """The results of an audit, as yet without `stored_records`.

    Of two jobs with the same embedment, the later one counts.
    """
    criteria = inputs.criteria
    records = _records_by_id(job_results, loaded_ids)
    if not records:
        warnings = [_NOTHING_FOUND, *warnings]
    units = REPORT_UNITS[criteria.units]
    labels = units.labels
    data: OutlineRecord = {
        "format": FORMAT,
        "version": __version__,
        "code": criteria.edition.id,
        "units": {"length": labels["length"], "force": labels["force"], "stress": labels["stress"]},
        "options": inputs.options,
        "files": [_source_file_record(source_file) for source_file in source_files],
        "inputs": _supporting_file_records(inputs, source_files),
        "errors": _plugin_errors(records.values()),
        "warnings": warnings,
        "open_items": open_item_records(open_items),
        "reconciliation": [reconciliation_record(account, units) for account in accounts],
        "without_loads": sum(id_ not in loaded_ids for id_ in records),
        "remedies_omitted": remedies_omitted,
        "embedments": sorted(records.values(), key=severity),
        "skipped": _skipped_records(federated_models),
    }
    set_title_block(data, inputs)
    if inputs.has_undecodable_names:
        data = writable(data)
    results = AuditResults(
        stored_outline=data,
        stored_records={},
        drawings=_drawing_matrices(source_files),
        item_warnings=item_warnings,
        overlay_base=overlay_base_of(source_files),
    )
    for result in job_results:
        _add_sheets_and_markers(results, result)
    _add_grid_lines(results, federated_models)
    if criteria.project.waiver:
        identities = (embedment.identity for embedment in all_embedments(federated_models))
        results.names = {identity.id: identity.names for identity in identities}
    return results


def set_title_block(data: OutlineRecord, inputs: Inputs) -> None:
    """Gives the results the project's [report] table, in place of any that they have."""
    data.pop("report", None)
    if entries := inputs.criteria.project.report.model_dump(exclude_unset=True):
        data["report"] = entries


def _records_by_id(
    job_results: Iterable[JobResult], loaded_ids: Container[str]
) -> dict[str, SummaryRecord]:
    """The last summary of each embedment, with whether any load has reached it."""
    records = {record["id"]: record for result in job_results for record in result.records}
    for id_, record in records.items():
        record["has_loads"] = id_ in loaded_ids
    return records


def _source_file_record(source_file: SourceFile) -> SourceFileRecord:
    return {"path": str(source_file.path), "sha256": source_file.sha256, "error": source_file.error}


def _supporting_file_records(
    inputs: Inputs, source_files: Iterable[SourceFile]
) -> list[FileRecord]:
    """The project file and the load tables, then what the files took in, such as xrefs."""
    digests = {path: inputs.digests[path] for path in inputs.supporting_files}
    for source_file in source_files:
        for name, sha256 in source_file.included:
            if Path(name) not in inputs.files:
                digests[Path(name)] = sha256
    return [{"path": str(path), "sha256": sha256} for path, sha256 in digests.items()]


def _plugin_errors(records: Iterable[SummaryRecord]) -> list[str]:
    """The adapters that could not be loaded, and one message for each broken check plugin."""
    by_plugin = {}
    for record in records:
        for finding in record["findings"]:
            if finding["code"] == PLUGIN_ERROR:
                # The error in brackets may differ from one embedment to the next.
                plugin = finding["message"].split("(")[0]
                by_plugin[plugin] = finding["message"]
    _, adapter_errors = load_adapters()
    return [*adapter_errors, *by_plugin.values()]


def _skipped_records(federated_models: Iterable[FederatedModel]) -> list[SkippedRecord]:
    return [
        {"id": item.id, "reason": item.reason, "name": item.name, "file": item.file}
        for federated in federated_models
        for item in federated.skipped
    ]


def _drawing_matrices(source_files: Iterable[SourceFile]) -> dict[str, list[list[float]]]:
    """For each file that can be marked up, the matrix back to its own coordinates."""
    matrices = {}
    for source_file in source_files:
        for model in source_file.models:
            if model.to_file is not None:
                matrices[model.file] = model.to_file.tolist()
    return matrices


def _add_grid_lines(results: AuditResults, federated_models: Iterable[FederatedModel]) -> None:
    for federated in federated_models:
        grids = federated.model.grids
        results.grid_lines |= grid_lines_by_view(grids, federated.embedments, results.markers)


def _add_sheets_and_markers(results: AuditResults, job_result: JobResult) -> None:
    pack = len(results.packs)
    results.packs.append(job_result.packed_sheets)
    members = zip(job_result.records, job_result.markers, strict=True)
    for position, (record, marker) in enumerate(members):
        results.sheets[record["id"]] = SheetPlace(pack=pack, position=position)
        results.markers[record["id"]] = marker
