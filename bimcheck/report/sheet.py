"""The sheet of one embedment in the HTML report."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import orjson
from markupsafe import Markup

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.calculation import Formula, Working
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Edition
from bimcheck.codes.groups import numbered
from bimcheck.report import sketches
from bimcheck.report.environment import environment
from bimcheck.report.notation import Printer, figures, symbol
from bimcheck.results.records import Record
from bimcheck.results.tables import limits
from bimcheck.units import REPORT_UNITS


def pack(sheets: Sequence[str]) -> bytes:
    """The report's script unpacks this too."""
    return zlib.compress(orjson.dumps(sheets), 6)


def unpack(packed: bytes) -> list[str]:
    return list(orjson.loads(zlib.decompress(packed)))


class Shown(NamedTuple):
    check: Record
    capacity: float | None
    demand: float | None
    working: Markup


def anchor_types(record: Record) -> list[tuple[str, Record]]:
    """The inputs of each kind of anchor, with the numbers of the anchors that have them."""
    types: dict[int, tuple[list[int], Record]] = {}
    for index, anchor in enumerate(record["anchors"]):
        types.setdefault(id(anchor["inputs"]), ([], anchor["inputs"]))[0].append(index)
    return [(numbered(members), inputs) for members, inputs in types.values()]


class SheetWriter:
    """Like checks and like inputs share the text that the templates give them."""

    def __init__(self, edition: Edition, units: str) -> None:
        self._printer, self._labels = Printer(edition, html=True), REPORT_UNITS[units].labels
        self._sheet = environment().get_template("sheet.html.j2")
        self._parts = environment().get_template("parts.html.j2").module
        self._workings: dict[tuple[tuple[Formula, ...], tuple[str, ...]], str] = {}
        self._inputs: dict[int, tuple[Record, Markup]] = {}

    def _part(self, name: str, *arguments: object) -> Markup:
        return Markup(getattr(self._parts, name)(*arguments))

    def _working(self, working: Working) -> Markup:
        if not working.steps or not working.values:
            return Markup()
        key = (working.steps, tuple(working.values))
        if key not in self._workings:
            derived = {step.symbol for step in working.steps}
            given = [
                (symbol(name, True), f"{{{name}}}{self._printer.unit(name)}")
                for name in working.values
                if name not in derived
            ]
            plain = (
                step._replace(remark=step.remark.replace("{", "(").replace("}", ")"))
                for step in working.steps
            )
            self._workings[key] = str(
                self._part("working", given, [self._printer.template(step) for step in plain])
            )
        return Markup(self._workings[key].format_map(figures(working.values)))

    def _input_rows(self, inputs: Record) -> Markup:
        if id(inputs) not in self._inputs:
            self._inputs[id(inputs)] = inputs, self._part("input_rows", inputs)
        return self._inputs[id(inputs)][1]

    def _shown(self, check: Check, record: Record) -> Shown:
        return Shown(record, *limits(record), self._working(check.working))

    def sheet(self, assessment: Assessment, record: Record) -> str:
        subject, verdict = assessment.subject, assessment.verdict
        pictures = {}
        if subject:
            pictures = {
                "plan": sketches.plan(assessment, subject),
                "section": sketches.section(assessment, subject),
            }
            if verdict.ratios:
                pictures["diagram"] = sketches.diagram(
                    verdict, subject.settings.interaction == "5/3"
                )
        return self._sheet.render(
            record=record,
            labels=self._labels,
            pictures={name: Markup(svg) for name, svg in pictures.items()},
            checks=[
                self._shown(*pair) for pair in zip(verdict.checks, record["checks"], strict=True)
            ],
            anchor_types=[
                (which, self._input_rows(inputs)) for which, inputs in anchor_types(record)
            ],
            inputs=self._input_rows(record["inputs"]),
        )
