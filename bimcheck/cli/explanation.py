"""What `bimcheck explain` prints: an embedment's findings, inputs and working."""

import logging
from collections.abc import Sequence

from bimcheck.cli.terminal import say, show_table
from bimcheck.codes.calculation import Working
from bimcheck.codes.check import Check
from bimcheck.errors import InputError
from bimcheck.pipeline.jobs import assessed, log_internal_errors
from bimcheck.pipeline.planner import Planner
from bimcheck.pipeline.progress import timed
from bimcheck.pipeline.survey import all_embedments
from bimcheck.report.environment import value_text
from bimcheck.report.notation import Printer, given_symbols, number_texts
from bimcheck.report.sheet_inputs import anchor_types
from bimcheck.results.allowable_words import allowable_figures, envelope_text
from bimcheck.results.bar_groups import bar_outcome
from bimcheck.results.figures import capacity_and_demand, compares_lengths, load_components
from bimcheck.results.flexure import force_rows, spring_words, what_was_checked
from bimcheck.results.input_words import ORIGIN_WORDS, input_name
from bimcheck.results.records import (
    BarRecord,
    CheckRecord,
    EmbedmentRecord,
    FlexureRecord,
    InputRecords,
    LoadRecord,
)
from bimcheck.results.summary import check_outcome, check_title, problem
from bimcheck.results.verdict_words import (
    compared_words,
    governing_checks,
    sorted_findings,
    verdict_text,
)
from bimcheck.settings.project import glob_matches
from bimcheck.support.wording import counted, suggestion
from bimcheck.units import REPORT_UNITS, UnitSystem, ratio_text

logger = logging.getLogger(__name__)

# More marks than this are too many to offer in an error message.
_MAX_SUGGESTED_MARKS = 20


def show_explanations(planners: Sequence[Planner], pattern: str) -> None:
    """Explains each embedment whose mark or id matches. Raises InputError if none does."""
    matches = []
    for planner in planners:
        for index, embedment in enumerate(planner.federated.embedments):
            identity = embedment.identity
            if glob_matches((pattern,), (identity.mark, *identity.names["id"])):
                matches.append((planner, index))
    if not matches:
        raise InputError(pattern, "no embedment has this mark or id", _hint(planners, pattern))
    with timed(logger, f"Explaining {counted(len(matches), 'embedment')}"):
        for planner, index in matches:
            _show_explanation(planner, index)


def _hint(planners: Sequence[Planner], pattern: str) -> str:
    embedments = all_embedments(planner.federated for planner in planners)
    marks = {embedment.identity.mark.lower() for embedment in embedments}
    if 0 < len(marks) <= _MAX_SUGGESTED_MARKS:
        return suggestion(pattern, marks)
    return "`bimcheck inspect` lists them."


def _show_explanation(planner: Planner, index: int) -> None:
    edition = planner.criteria.edition
    units = REPORT_UNITS[planner.criteria.units]
    assessment, record, tracebacks = next(assessed(planner.job([index], with_remedies=True)))
    log_internal_errors(tracebacks)

    say(f"{_headline(record)} ({edition.title})", "bold")
    _show_verdict(record)
    if load := record["load"]:
        _show_load(load, units)
    if allowable := record.get("allowable"):
        say("Allowable factored loads, each alone, in local axes")
        show_table(["Na", "Va", "Mxa", "Mya"], [allowable_figures(allowable, units)])
        say(envelope_text(allowable))
    for label, inputs, _ in anchor_types(record):
        _show_inputs(label.capitalize(), inputs)
    _show_inputs("Concrete and plate", record["inputs"])
    if "bars" in record:
        _show_bars(record["bars"], units)
    if "flexible_plate" in record:
        _show_flexure(record["flexible_plate"], units)

    if planner.criteria.units != edition.units and record["checks"]:
        labels = REPORT_UNITS[edition.units].labels
        say(f"The working is in the code's own units, such as {labels['stress']}.")
    printer = Printer(edition, html=False)
    for check, check_record in zip(assessment.verdict.checks, record["checks"], strict=True):
        say(_check_heading(check, check_record, record), "bold")
        _show_working(check.working, printer)
        say("")


def _headline(record: EmbedmentRecord) -> str:
    text = f"{record['id']}: {record['status']}"
    if record["ratio"] is not None:
        text += f", {check_title(record['governing']).lower()} {ratio_text(record['ratio'])}"
    return text


def _show_verdict(record: EmbedmentRecord) -> None:
    """Where it is, its verdict, what governs, and then its findings and remedies."""
    places = (("Grid", record["grid"]), ("Storey", record["storey"]), ("Host", record["host"]))
    if known := [f"{label} {place}" for label, place in places if place]:
        say("; ".join(known))
    say(verdict_text(record))
    for check in governing_checks(record):
        say(_governing_text(check))
    lowering, no_remedy, notes = sorted_findings(record)
    for finding in lowering:
        cure = finding["cure"] and f" How to resolve: {finding['cure']}"
        say(f"- {problem(finding)}{cure}")
    for remedy in record["remedies"]:
        say(f"- {remedy['message']}")
    for finding in no_remedy + notes:
        say(f"- {finding['message']}")


def _governing_text(check: CheckRecord) -> str:
    label = "Not met" if check["ratio"] is None else "Governs"
    text = f"{label}: {check_title(check['id'])} ({check['clause']})"
    if check["case"]:
        text += f", case {check['case']}"
    capacity, demand = capacity_and_demand(check)
    if capacity is None or demand is None:
        return text
    demanded, given = compared_words(check["id"], is_detailing=compares_lengths(check))
    unit = f" {check['unit']}".rstrip()
    text += f": {demanded} {value_text(demand)}{unit}"
    return f"{text} against {given} {value_text(capacity)}{unit}"


def _show_load(load: LoadRecord, units: UnitSystem) -> None:
    say(f"Governing load as applied, in local axes: case {load['case']}, from {load['source']}")
    components = load_components(load, units)
    show_table(list(components), [list(map(value_text, components.values()))])


def _show_inputs(heading: str, inputs: InputRecords) -> None:
    rows = []
    for key, setting in inputs.items():
        value = f"{value_text(setting['value'])} {setting['unit']}"
        origin = ORIGIN_WORDS[setting["origin"]]
        if setting["source"]:
            origin += f": {setting['source']}"
        rows.append((input_name(key), key, value, origin))
    show_table((heading, "Key", "Value", "Origin"), rows)


def _show_bars(bars: Sequence[BarRecord], units: UnitSystem) -> None:
    diameter = f"Diameter ({units.labels['length']})"
    rows = [
        (
            *(each["key"], each["name"], value_text(each["diameter"]), each["number"]),
            *(each["role"], bar_outcome(each), each["remark"]),
        )
        for each in bars
    ]
    show_table(("Key", "Modelled bar", diameter, "Bars or legs", "Role", "Result", "Why"), rows)


def _show_flexure(plate: FlexureRecord, units: UnitSystem) -> None:
    say(f"Flexible plate (case {plate['case']})", "bold")
    lift = f"{value_text(plate['greatest_lift'])} {units.labels['length']}"
    say(f"{what_was_checked(plate)} The greatest lift is {lift}.")
    springs = [
        (
            title,
            value,
            f"assumed as {assumed}; state it with {key}" if assumed else f"stated with {key}",
        )
        for title, value, assumed, key in spring_words(plate)
    ]
    show_table(("Spring", "Stiffness", "Origin"), springs)
    titles = (f"Force ({units.labels['force']})", "Rigid", "Flexible", "Flexible / rigid")
    show_table(titles, force_rows(plate))


def _check_heading(check: Check, check_record: CheckRecord, record: EmbedmentRecord) -> str:
    case = check.case and f"case {check.case}"
    details = "; ".join(filter(None, (check.clause, case, check.note)))
    outcome = check_outcome(check_record, record) if check.ok else "NOT MET"
    return f"{check_title(check.id)} ({details}): {outcome}"


def _show_working(working: Working, printer: Printer) -> None:
    numbers = number_texts(working.values)
    given = [
        f"{name} = {numbers[name]}{printer.unit(name)}" for name in given_symbols(working.scheme)
    ]
    if given:
        say(f"  given {', '.join(given)}")
    for step in printer.steps(working):
        sides = filter(None, (step.symbol, step.equation, step.numbers, step.result))
        line = f"  [{step.clause}] {' = '.join(sides)}"
        if step.remark:
            line += f"  ({step.remark})"
        say(line)
