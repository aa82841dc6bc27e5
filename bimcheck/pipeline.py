"""The order of the stages: read, survey, load, check, report."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from bimcheck import __version__, jobs, reading
from bimcheck.codes.editions import find_edition
from bimcheck.errors import InputError
from bimcheck.findings import STATUSES, Status
from bimcheck.jobs import Outcome, Planner, Terms
from bimcheck.loads.assign import assign
from bimcheck.loads.table import Table, read_tables
from bimcheck.plugins import load_adapters
from bimcheck.reading import Reading
from bimcheck.results import FORMAT, Results, severity
from bimcheck.settings.project import Project, read_project
from bimcheck.survey import Space, survey
from bimcheck.units import REPORT_UNITS

PathLike = str | os.PathLike[str]
# Told the stage, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    pass


def as_paths(paths: PathLike | Iterable[PathLike] | None) -> list[Path]:
    if paths is None:
        return []
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


@dataclass(frozen=True)
class Inputs:
    files: list[Path]
    project_file: Path | None
    load_files: list[Path]
    terms: Terms


def gather(
    paths: PathLike | Iterable[PathLike],
    code: str | None = None,
    config: PathLike | None = None,
    loads: PathLike | Iterable[PathLike] | None = None,
    units: str | None = None,
) -> Inputs:
    """Options win over the project file; `loads` replaces its list of load tables."""
    files, projects = reading.discover(as_paths(paths))
    if config is None and len(projects) > 1:
        raise InputError(
            projects[1],
            f"a second project file, besides {projects[0]}",
            "Choose one with --config.",
        )
    project_file = Path(config) if config is not None else next(iter(projects), None)
    project = read_project(project_file) if project_file else Project()
    edition = find_edition(code) if code else find_edition(project.code, project_file)
    if units is not None and units.lower() not in REPORT_UNITS:
        raise InputError("--units", f"unknown units '{units}'", "Use us or si.")
    beside = project_file.parent if project_file else Path()
    load_files = as_paths(loads) or [beside / name.replace("\\", "/") for name in project.loads]
    return Inputs(
        files,
        project_file,
        list(dict.fromkeys(load_files)),
        Terms(project, edition, (units or project.units or edition.units).lower()),
    )


def read_all(inputs: Inputs, progress: Progress) -> list[Reading]:
    readings: list[Reading] = []
    for path in inputs.files:
        progress("Reading", len(readings), len(inputs.files))
        readings.append(
            reading.read_file(
                path, reading.options_for(path, inputs.terms.project, inputs.project_file)
            )
        )
    return reading.without_included(readings)


def plan(
    inputs: Inputs, readings: Sequence[Reading], tables: Sequence[Table]
) -> tuple[list[Planner], list[str]]:
    """A planner for each space, and the warnings of all the stages so far."""
    terms = inputs.terms
    spaces = survey([model for each in readings for model in each.models], terms.specifier())
    loads, warnings = assign(
        tables, [each for space in spaces for each in space.embedments], terms.project
    )
    remaining = iter(loads)
    planners = [
        Planner(space, [next(remaining) for _ in space.embedments], terms) for space in spaces
    ]
    return planners, [
        *(w for space in spaces for w in space.model.warnings),
        *warnings,
        *_idle_overrides(inputs, spaces),
    ]


def _idle_overrides(inputs: Inputs, spaces: Sequence[Space]) -> list[str]:
    """A misspelt glob would otherwise leave a setting unapplied without a word."""
    names = [each.identity.names for space in spaces for each in space.embedments]
    return [
        f"{inputs.project_file}: [[override]] {number} ({override.match}) matches no embedment."
        for number, override in enumerate(inputs.terms.project.override, 1)
        if names and not override.match.host and not any(map(override.match.matches, names))
    ]


def load_tables(inputs: Inputs) -> list[Table]:
    return [
        table
        for path in inputs.load_files
        for table in read_tables(path, inputs.terms.project.load_table)
    ]


def _results(
    inputs: Inputs,
    readings: Sequence[Reading],
    planners: Sequence[Planner],
    outcomes: Sequence[Outcome],
    warnings: list[str],
) -> Results:
    terms = inputs.terms
    records = sorted((record for outcome in outcomes for record in outcome.records), key=severity)
    if not records:
        warnings.insert(
            0,
            "NO EMBEDMENT WAS FOUND, so nothing was checked. `bimcheck inspect` shows what "
            "the files hold.",
        )
    labels = REPORT_UNITS[terms.units].labels
    models = [model for each in readings for model in each.models]
    included = dict.fromkeys(Path(name) for model in models for name in model.includes)
    others = [*filter(None, [inputs.project_file]), *inputs.load_files]
    others += [path for path in included if path not in inputs.files]
    data: dict[str, Any] = {
        "format": FORMAT,
        "version": __version__,
        "code": terms.edition.id,
        "units": {name: labels[name] for name in ("length", "force", "stress")},
        "files": [
            {"path": str(each.path), "sha256": each.sha256, "error": each.error}
            for each in readings
        ],
        "inputs": [{"path": str(path), "sha256": reading.digest(path)} for path in others],
        "errors": list(load_adapters()[1]),
        "warnings": warnings,
        "embedments": records,
        "skipped": [asdict(each) for planner in planners for each in planner.space.skipped],
    }
    results = Results(data, packs=[outcome.sheets for outcome in outcomes])
    results.drawings = {m.file: m.to_file.tolist() for m in models if m.to_file is not None}
    for pack, outcome in enumerate(outcomes):
        for position, (record, marker) in enumerate(
            zip(outcome.records, outcome.markers, strict=True)
        ):
            results.sheets[record["id"]], results.markers[record["id"]] = (pack, position), marker
    return results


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
    progress: Progress | None = None,
) -> Results:
    """Audits models and drawings; see docs/api.md. Reports are written only if `out` is given.

    A bad option, project file or load table raises `InputError`. A model that cannot be read
    does not: it is listed in the results, whose `exit_code` is then 2.
    """
    tell = progress or silent
    gate, inputs = _gate(fail_on), gather(paths, code, config, loads, units)
    tables = load_tables(inputs)
    readings = read_all(inputs, tell)
    tell("Finding embedments", 0, 1)
    planners, warnings = plan(inputs, readings, tables)
    todo = [job for planner in planners for job in planner.jobs()]
    outcomes: list[Outcome] = []
    for job in todo:
        tell("Checking", len(outcomes), len(todo))
        outcomes.append(jobs.run(job))
    results = _results(inputs, readings, planners, outcomes, warnings)
    results.fail_on = gate
    if out is not None:
        tell("Writing reports", 0, 1)
        results.write(Path(out))
    return results
