"""`bimcheck explain`: an embedment's working, as text."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import orjson

from bimcheck.cli.terminal import say, show_table
from bimcheck.errors import InputError
from bimcheck.pipeline.jobs import assessed
from bimcheck.pipeline.planner import Planner
from bimcheck.reading.digests import digest
from bimcheck.report.environment import shown
from bimcheck.report.notation import DIGITS, Printer
from bimcheck.report.sheet import anchor_types
from bimcheck.results.records import Record
from bimcheck.results.summary import outcome, ratio_text, title
from bimcheck.settings.project import glob_matches
from bimcheck.support.decoding import decode, read_bytes
from bimcheck.support.wording import suggestion
from bimcheck.units import figure


def last_audit(report: Path) -> tuple[list[Path], dict[str, Any]]:
    """The paths and options of the audit that wrote a `results.json`."""
    try:
        data = orjson.loads(decode(read_bytes(report)))
        # Its paths are as they were given, from a folder that most likely holds the report.
        files = [Path(file["path"]) for file in data["files"]]
        homes = (Path(), *report.resolve().parents)
        home = next((h for h in homes if all((h / file).exists() for file in files)), Path())
        options = dict(data["options"])
        options["config"] = options["config"] and home / options["config"]
        options["loads"] = [home / path for path in options["loads"]]
        stale = [
            f["path"]
            for f in (*data["files"], *data["inputs"])
            if digest(home / f["path"]) != f["sha256"]
        ]
    except (ValueError, LookupError, TypeError):
        raise InputError(report, "not the results of an audit", "Give a PATH.") from None
    for path in stale:
        say(f"Warning: {path} has changed since {report} was written.", "yellow")
    return [home / file for file in files], options


def _inputs(heading: str, inputs: Record) -> None:
    rows = (
        (key, f"{shown(each['value'])} {each['unit']}", f"{each['origin']} {each['source']}")
        for key, each in inputs.items()
    )
    show_table((heading, "Value", "Origin"), rows)


def _explain(planner: Planner, index: int) -> None:
    criteria = planner.criteria
    ((assessment, record),) = assessed(planner.job([index], remedies=True))
    printer = Printer(criteria.edition, html=False)
    governs = (
        f", {title(record['governing']).lower()} {ratio_text(record['ratio'])}"
        if record["ratio"] is not None
        else ""
    )
    say(f"{record['id']}: {record['status']}{governs} ({criteria.edition.title})", "bold")
    for each in (*record["findings"], *record["remedies"]):
        say(f"- {each['message']}")
    for which, inputs in anchor_types(record):
        _inputs(which.capitalize(), inputs)
    _inputs("Concrete and plate", record["inputs"])
    for check, recorded in zip(assessment.verdict.checks, record["checks"], strict=True):
        about = "; ".join(
            filter(None, (check.clause, check.case and f"case {check.case}", check.note))
        )
        say(
            f"{title(check.id)} ({about}): {outcome(recorded, record) if check.ok else 'NOT MET'}",
            "bold",
        )
        derived = {step.symbol for step in check.working.steps}
        given = [
            f"{name} = {figure(value, DIGITS)}{printer.unit(name)}"
            for name, value in (check.working.values or {}).items()
            if name not in derived
        ]
        if given:
            say(f"  given {', '.join(given)}")
        for step in printer.steps(check.working):
            terms_of = filter(None, (step.symbol, step.equation, step.numbers, step.result))
            say(
                f"  [{step.clause}] {' = '.join(terms_of)}"
                + (f"  ({step.remark})" if step.remark else "")
            )
        say("")


def explain(planners: Sequence[Planner], mark: str) -> None:
    everyone = [
        (planner, index, each.identity)
        for planner in planners
        for index, each in enumerate(planner.federated.embedments)
    ]
    found = [
        (p, i)
        for p, i, identity in everyone
        if glob_matches((mark,), (identity.mark, *identity.names["id"]))
    ]
    if not found:
        marks = {identity.mark.lower(): identity.mark for _, _, identity in everyone}
        cure = suggestion(mark, marks) if 0 < len(marks) <= 20 else "`bimcheck inspect` lists them."
        raise InputError(mark, "no embedment has this mark or id", cure)
    for planner, index in found:
        _explain(planner, index)
