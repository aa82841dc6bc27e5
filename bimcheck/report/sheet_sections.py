"""The parts for a sheet's advice, its table of bars and its flexible plate."""

from collections.abc import Callable, Sequence

from bimcheck.report import sheet_forms
from bimcheck.report.bar_sketch import MAX_LISTED_GROUPS
from bimcheck.report.environment import value_text
from bimcheck.report.packs import Part
from bimcheck.report.sheet_advice import Item, advice
from bimcheck.results.bar_groups import bar_outcome
from bimcheck.results.flexure import force_rows, spring_words, what_was_checked
from bimcheck.results.records import BarRecord, EmbedmentRecord, FlexureRecord
from bimcheck.units import UnitSystem


class SectionWriter:
    """Writes the sections that have no figures. `form` and `text` give numbers in their pack."""

    def __init__(
        self, form: Callable[..., int], text: Callable[[str], int], units: UnitSystem
    ) -> None:
        self._form = form
        self._text = text
        self._units = units

    def advice(self, record: EmbedmentRecord) -> tuple[list[Part], list[Part]]:
        """What to do, with the notes; and the findings for which the page has no room."""
        to_do, notes, further = advice(record)
        kind = sheet_forms.AdviceKind(
            status=record["status"],
            has_sought_remedies=any("remedy" in item.role for item in to_do + further),
            has_notes=bool(notes),
            further=tuple([item.role for item in further]),
        )
        number = self._form(sheet_forms.advice_form, kind)
        on_page = [[number, 0, self._items(to_do), self._items(notes)]]
        if not further:
            return on_page, []
        return on_page, [[self._form(sheet_forms.further_form), 0, self._items(further)]]

    def _items(self, items: Sequence[Item]) -> list[Part]:
        return [
            [
                self._form(sheet_forms.item_form, role, status, bool(cure)),
                0,
                self._text(message),
                cure and self._text(cure),
            ]
            for role, status, message, cure in items
        ]

    def bars(self, bars: Sequence[BarRecord]) -> list[Part]:
        """The table of the bars that were weighed, if any were."""
        rows = [
            [
                self._form(sheet_forms.bar_row_form, each["role"], bar_outcome(each)),
                0,
                each["key"],
                self._text(each["name"]),
                value_text(each["diameter"]),
                str(each["number"]),
                self._text(each["remark"]),
            ]
            for each in bars[:MAX_LISTED_GROUPS]
        ]
        if not rows:
            return []
        unlisted = sum(each["number"] for each in bars[MAX_LISTED_GROUPS:])
        number = self._form(sheet_forms.bar_table_form, self._units.labels["length"], unlisted > 0)
        return [[number, 0, rows, str(unlisted)]]

    def flexure(self, plate: FlexureRecord | None) -> list[Part]:
        """The springs and the forces of a flexible plate, if there is one."""
        if plate is None:
            return []
        springs = [
            [self._form(sheet_forms.spring_form, title, bool(assumed), key), 0, value, assumed]
            for title, value, assumed, key in spring_words(plate)
        ]
        row_form = self._form(sheet_forms.force_row_form)
        forces = [[row_form, 0, *row] for row in force_rows(plate)]
        number = self._form(sheet_forms.flexure_form, self._units.labels["force"])
        return [[number, 0, plate["case"], self._text(what_was_checked(plate)), springs, forces]]
