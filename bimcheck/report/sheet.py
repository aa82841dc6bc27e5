"""The calculation sheet of one embedment, as data: which forms it has, and what fills them."""

import itertools
import struct
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bimcheck.assessment.assessment import Assessment
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Edition
from bimcheck.report import sheet_forms
from bimcheck.report.envelope import allowable_form
from bimcheck.report.environment import sheet_id, value_text
from bimcheck.report.figure_table import POSITION, RATIO, VALUE, WORKING, figure_table
from bimcheck.report.packs import Pack, Part, packed
from bimcheck.report.schedule import coordinates_text
from bimcheck.report.sheet_inputs import (
    anchor_types,
    anchors_text,
    concrete_text,
    plate_size,
    plate_text,
)
from bimcheck.report.sheet_sections import SectionWriter
from bimcheck.report.sketch import POINT_SCALE, Sketch, Sketcher
from bimcheck.results.allowable_words import allowable_figures, envelope_text
from bimcheck.results.figures import capacity_and_demand, load_figures, load_titles
from bimcheck.results.input_words import input_name
from bimcheck.results.records import (
    AllowableRecord,
    AnchorRecord,
    CheckRecord,
    EmbedmentRecord,
    GeometryRecord,
    InputRecords,
)
from bimcheck.results.summary import check_outcome, outcome_depends_on_record
from bimcheck.results.verdict_words import governing_checks, verdict_text
from bimcheck.units import REPORT_UNITS

# Beyond any picture, and small enough to be exact in JavaScript. An infinite ratio becomes this.
_MAX_COORDINATE = 1e12
_THREE_POSITIONS = POSITION * 3
_THREE_VALUES = VALUE * 3
_three_doubles = struct.Struct("3d").pack


class Sheet(NamedTuple):
    """One embedment's text and pictures. They refer by number to what their writer keeps."""

    text: Part
    # The figures of its text as doubles, and the style of each.
    figures: bytearray
    styles: bytearray
    # The layout of its `Sketch`, which is None without concrete, and the points as doubles.
    layout: dict[str, Any] | None
    coordinates: bytes


class _Figures(NamedTuple):
    """The figures of a sheet that is being written, with a style from `figure_table` for each."""

    doubles: bytearray
    styles: bytearray


# A check's form, its note as a part holds it, its figures as doubles, and their styles.
_CheckRow = tuple[int, int | str, bytes, bytes]


def _doubles(values: Sequence[float]) -> bytes:
    return struct.pack(f"{len(values)}d", *values)


class SheetWriter:
    """Writes the sheets of one job. Each part has its values in the order of its form's slots."""

    def __init__(self, edition: Edition, units: str) -> None:
        self._notation = sheet_forms.Notation(edition)
        self._units = REPORT_UNITS[units]
        self._load_titles = load_titles(self._units)
        self._sketcher = Sketcher(self._units)
        self._sections = SectionWriter(self._form, self._text, self._units)
        self._forms: list[str] = []
        # By the function of `sheet_forms` and the arguments to make it, a form's number.
        self._form_numbers: dict[tuple[Any, ...], int] = {}
        # By a working's scheme and the other fields of a `CheckKind`, its row's form and the styles
        # of its figures.
        self._check_forms: dict[tuple[Any, ...], tuple[int, bytes]] = {}
        # By the number of a row's form, its kind without the working.
        self._row_kinds: dict[int, sheet_forms.CheckKind] = {}
        # Like embedments share their checks of lengths. By the id() of the record, which is kept
        # too so that no other object can take that id.
        self._length_rows: dict[int, tuple[CheckRecord, _CheckRow]] = {}
        # See `Pack.shared`. The three dictionaries give places in it.
        self._shared: list[str | list[Part]] = []
        self._text_numbers: dict[str, int] = {}
        # By the id() of the inputs, which are kept too so that no other object can take that id.
        self._listed_inputs: dict[int, tuple[InputRecords, int]] = {}
        # By the id() of each anchor's inputs.
        self._listed_types: dict[tuple[int, ...], int] = {}
        # The essential inputs, by the id() of the embedment's, or of each anchor's with its depth.
        self._essentials: dict[object, tuple[int, ...]] = {}

    def sheets(
        self, assessments: Sequence[Assessment], records: Sequence[EmbedmentRecord]
    ) -> list[Sheet]:
        """A sheet for each embedment, made one step at a time for all of them."""
        sketches = list(map(self._sketcher.sketch, assessments))
        ids = [sheet_id(record["id"]) for record in records]
        return list(map(self.sheet, assessments, records, sketches, ids))

    def sheet(
        self, assessment: Assessment, record: EmbedmentRecord, sketch: Sketch | None, html_id: str
    ) -> Sheet:
        """The sheet of an embedment: its findings, sketches, checks, inputs and working."""
        load = record["load"]
        components = load_figures(load, self._units) if load else []
        figures = _Figures(bytearray(_doubles(components)), bytearray(VALUE * len(components)))
        layout = self._layout(record, sketch)
        text = [
            self._form(sheet_forms.sheet_form, layout),
            0,
            html_id,
            record["id"],
            record["mark"],
            self._text(record["file"]),
            *self._place(record),
            self._text(record["storey"]),
            self._text(record["host"] or ""),
            load["case"] if load else "",
            load["source"] if load else "",
            self._text(record["status"]),
            [[self._form(sheet_forms.badge_form, record["status"]), 0]],
            self._text(verdict_text(record)),
            self._allowable(record.get("allowable")),
            *self._sections.advice(record),
            *self._checks(assessment, record, figures),
            self._anchor_types(record),
            self._input_rows(record["inputs"]),
            *self._essential_inputs(record),
            self._text(plate_size(assessment.subject, self._units)),
            [self._distances(record["geometry"], figures)],
            [self._anchors(record["anchors"], figures)],
        ]
        if layout.has_bars or layout.has_flexure:
            text += (
                self._sections.bars(record.get("bars", [])),
                self._sections.flexure(record.get("flexible_plate")),
            )
        points = sketch.points if sketch else []
        return Sheet(
            text=text,
            figures=figures.doubles,
            styles=figures.styles,
            layout=sketch.layout if sketch else None,
            coordinates=_doubles([*itertools.chain.from_iterable(points)]),
        )

    def pack(self, sheets: Sequence[Sheet]) -> bytes:
        """Some of this writer's sheets, with one table of figures and one of points."""
        values = np.frombuffer(b"".join([sheet.figures for sheet in sheets]))
        coordinates = np.frombuffer(b"".join([sheet.coordinates for sheet in sheets]))
        coordinates = np.nan_to_num(coordinates).clip(-_MAX_COORDINATE, _MAX_COORDINATE)
        counts = (len(sheet.coordinates) // coordinates.itemsize for sheet in sheets)
        pack = Pack(
            forms=self._forms,
            shared=self._shared,
            texts=[sheet.text for sheet in sheets],
            starts=[0, *itertools.accumulate(len(sheet.styles) for sheet in sheets)],
            figures=figure_table(values, b"".join([sheet.styles for sheet in sheets])),
            drawings={
                **self._sketcher.shared(),
                "starts": [0, *itertools.accumulate(counts)],
                "layouts": [sheet.layout for sheet in sheets],
            },
            coordinates=np.rint(coordinates * POINT_SCALE),
        )
        return packed(pack)

    def _place(self, record: EmbedmentRecord) -> tuple[str, str]:
        """The grid reference and the coordinates, of which a sheet gives only one."""
        if record["grid"]:
            return record["grid"], ""
        return "", coordinates_text(record, self._units.labels["length"])

    def _allowable(self, allowable: AllowableRecord | None) -> list[Part]:
        if not allowable:
            return []
        number = self._form(allowable_form, allowable["rule"], allowable["greatest_sum"])
        together = self._text(envelope_text(allowable))
        return [[number, 0, *allowable_figures(allowable, self._units), together]]

    def _layout(self, record: EmbedmentRecord, sketch: Sketch | None) -> sheet_forms.Layout:
        return sheet_forms.Layout(
            has_checks=bool(record["checks"]),
            has_pictures=sketch is not None,
            has_diagram=sketch is not None and "diagram" in sketch.layout,
            has_bars=sketch is not None and "bars" in sketch.layout,
            has_flexure="flexible_plate" in record,
            load_titles=self._load_titles if record["load"] else (),
            length_unit=self._units.labels["length"],
            force_unit=self._units.labels["force"],
        )

    def _form(self, *key: Any) -> int:
        """The number of the form that a function of `sheet_forms` makes of some arguments."""
        number = self._form_numbers.get(key)
        if number is None:
            make: Callable[..., str] = key[0]
            self._forms.append(make(*key[1:]))
            number = self._form_numbers[key] = len(self._forms) - 1
        return number

    def _text(self, text: str) -> int:
        """The number of a text that many sheets may have."""
        number = self._text_numbers.get(text)
        if number is None:
            number = self._text_numbers[text] = len(self._shared)
            # A plugin's note may be any object, and the whole pack would fail on it.
            self._shared.append(str(text))
        return number

    def _checks(
        self, assessment: Assessment, record: EmbedmentRecord, figures: _Figures
    ) -> tuple[list[Part], list[Part], list[Part]]:
        """The parts for what governs, for the checks of strength and for those of detailing.

        A check's part gives both its row and its working.
        """
        strengths: list[Part] = []
        details: list[Part] = []
        by_id: dict[int, Part] = {}
        doubles, styles = figures
        for made, check in zip(assessment.verdict.checks, record["checks"], strict=True):
            if made.dimension != "length":
                row = self._check_row(made, check, record)
            elif known := self._length_rows.get(id(check)):
                row = known[1]
            else:
                row = self._check_row(made, check, record)
                if not outcome_depends_on_record(check):
                    self._length_rows[id(check)] = (check, row)
            form, note, own_doubles, own_styles = row
            # A plugin's case may be a number, which a part would take for a place in `_shared`.
            part: Part = [form, len(styles), str(made.case or ""), note]
            by_id[id(check)] = part
            (details if self._row_kinds[form].is_detailing else strengths).append(part)
            doubles += own_doubles
            styles += own_styles
        governing = [
            [self._form(sheet_forms.governing_form, self._row_kinds[part[0]]), *part[1:3]]
            for part in [by_id[id(check)] for check in governing_checks(record)]
        ]
        return governing, strengths, details

    def _check_row(self, made: Check, check: CheckRecord, record: EmbedmentRecord) -> _CheckRow:
        """The figures are the capacity, the demand and the ratio, and then those of the working."""
        capacity, demand = capacity_and_demand(check)
        ratio = made.ratio
        note = made.note or ""
        scheme, doubles = made.working
        key = (
            scheme,
            made.id,
            made.clause,
            check["unit"],
            made.dimension == "length" or made.id == "lug.detail",
            check_outcome(check, record),
            capacity is not None,
            demand is not None,
            ratio is not None,
            bool(made.case),
            note != "",
        )
        form, styles = self._check_forms.get(key) or self._add_check_forms(key)
        compared = _three_doubles(capacity or 0.0, demand or 0.0, ratio or 0.0)
        return form, note and self._text(note), compared + doubles, styles

    def _add_check_forms(self, key: tuple[Any, ...]) -> tuple[int, bytes]:
        """Adds the form of a row, and next to it that of its working, which is its sequel."""
        scheme, *fields = key
        kind = sheet_forms.CheckKind._make([*fields, scheme.steps, scheme.symbols])
        number = len(self._forms)
        self._forms += (
            sheet_forms.check_form(kind),
            sheet_forms.working_form(self._notation, kind),
        )
        self._row_kinds[number] = kind._replace(formulas=(), symbols=())
        self._check_forms[key] = (number, VALUE * 2 + RATIO + WORKING * len(kind.symbols))
        return self._check_forms[key]

    def _essential_inputs(self, record: EmbedmentRecord) -> tuple[int, ...]:
        """The numbers of the texts for the anchors, the concrete and the plate."""
        # `_input_rows` keeps all these inputs, so no other object can take their ids.
        known = self._essentials
        inputs = record["inputs"]
        if id(inputs) not in known:
            known[id(inputs)] = (self._text(concrete_text(inputs)), self._text(plate_text(inputs)))
        key = tuple([(id(anchor["inputs"]), anchor["hef"]) for anchor in record["anchors"]])
        if key not in known:
            known[key] = (self._text(anchors_text(record, self._units.labels["length"])),)
        return known[key] + known[id(inputs)]

    def _anchor_types(self, record: EmbedmentRecord) -> int:
        """The number of the shared list that has a part for each type of anchor."""
        # `_input_rows` keeps these inputs, so no other object can take their ids.
        key = tuple([id(anchor["inputs"]) for anchor in record["anchors"]])
        if key not in self._listed_types:
            number = self._form(sheet_forms.anchor_type_form)
            parts = [
                [number, 0, label.capitalize(), self._input_rows(inputs)]
                for label, inputs, _ in anchor_types(record)
            ]
            self._listed_types[key] = len(self._shared)
            self._shared.append(parts)
        return self._listed_types[key]

    def _input_rows(self, inputs: InputRecords) -> int:
        """The number of the shared list that has a row for each of these inputs."""
        if id(inputs) not in self._listed_inputs:
            rows = []
            for key, each in inputs.items():
                source = each["source"]
                number = self._form(sheet_forms.input_form, each["origin"], bool(source))
                value = value_text(each["value"])
                rows.append([number, 0, input_name(key), key, value, each["unit"], source])
            self._listed_inputs[id(inputs)] = (inputs, len(self._shared))
            self._shared.append(rows)
        _, number = self._listed_inputs[id(inputs)]
        return number

    def _distances(self, geometry: GeometryRecord, figures: _Figures) -> Part:
        """The line of the smallest edge distance, spacing and thickness."""
        distances = (geometry["edge_min"], geometry["spacing_min"], geometry["thickness"])
        known = [each for each in distances if each is not None]
        measured = tuple([each is not None for each in distances])
        start = len(figures.styles)
        figures.doubles.extend(_doubles(known))
        figures.styles.extend(VALUE * len(known))
        number = self._form(sheet_forms.distances_form, measured, self._units.labels["length"])
        return [number, start]

    def _anchors(self, anchors: Sequence[AnchorRecord], figures: _Figures) -> Part:
        """The table of anchors. Its figures are added in the order that `anchors_form` gives."""
        kinds = []
        numbers: list[float] = []
        doubles, styles = figures
        start = len(styles)
        case = ""
        for anchor in anchors:
            hef = anchor["hef"]
            force = anchor.get("force")
            kinds.append((hef is not None, force is not None))
            numbers += anchor["position"]
            styles += _THREE_POSITIONS
            if hef is not None:
                numbers.append(hef)
                styles += VALUE
            if force is not None:
                numbers += (force["N"], force["Vx"], force["Vy"])
                styles += _THREE_VALUES
                case = force["case"]
        doubles += _doubles(numbers)
        return [self._form(sheet_forms.anchors_form, tuple(kinds)), start, case]
