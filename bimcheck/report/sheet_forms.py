"""The forms of a calculation sheet. Each function's arguments are all that its form depends on."""

import itertools
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from bimcheck.codes.calculation import Formula, Scheme
from bimcheck.codes.edition import Edition
from bimcheck.model import Origin
from bimcheck.report.forms import figure_slot, form, sequel_slot
from bimcheck.report.notation import Printer, given_symbols, symbol_text
from bimcheck.results.input_words import ORIGIN_WORDS
from bimcheck.results.verdict_words import compared_words

# How many forms of one kind a process keeps. A plant has some hundreds of distinct workings.
_KEPT = 4096


class Layout(NamedTuple):
    """Which of the optional pieces a sheet has, with the units of its tables."""

    has_checks: bool
    has_pictures: bool
    has_diagram: bool
    has_bars: bool
    has_flexure: bool
    # The titles of the governing load's components; empty without a load.
    load_titles: tuple[str, ...]
    length_unit: str
    force_unit: str


@lru_cache(_KEPT)
def sheet_form(layout: Layout) -> str:
    """A whole sheet. Its figures are the components of the load."""
    slots = (
        *("html_id", "id", "mark", "file", "grid", "position", "storey", "host", "case", "source"),
        *("status_name", "badge", "verdict", "allowable", "advice", "further"),
        *("governing", "strengths", "details", "anchor_types", "inputs"),
        *("anchors_text", "concrete_text", "plate_text", "plate_size", "distances", "anchors"),
        # A sheet that needs none of these ends before them.
        *("bars", "flexure"),
    )
    load = list(map(figure_slot, range(len(layout.load_titles))))
    workings = [sequel_slot(slots.index(name)) for name in ("strengths", "details")]
    return form("sheet", slots, layout=layout, load=load, workings=workings)


@lru_cache(_KEPT)
def badge_form(status: str) -> str:
    """A status with its sign."""
    return form("badge", name=status)


class AdviceKind(NamedTuple):
    """All that the frame of a sheet's advice depends on."""

    status: str
    has_sought_remedies: bool
    has_notes: bool
    # The role of each item for which the page has no room.
    further: tuple[str, ...]


@lru_cache(_KEPT)
def advice_form(kind: AdviceKind) -> str:
    """What to do, and the notes."""
    return form("advice", ("to_do", "notes"), kind=kind)


@lru_cache(_KEPT)
def further_form() -> str:
    """The list of the findings and remedies for which the page has no room."""
    return form("further", ("items",))


@lru_cache(_KEPT)
def item_form(role: str, status: str, has_cure: bool) -> str:
    """A finding, remedy or note in a list."""
    return form("item", ("message", "cure"), role=role, name=status, has_cure=has_cure)


@lru_cache(_KEPT)
def distances_form(measured: tuple[bool, ...], length_unit: str) -> str:
    """The edge distance, spacing and thickness. Its figures are those that were measured."""
    slots = map(figure_slot, itertools.count())
    edge, spacing, thickness = (next(slots) if each else None for each in measured)
    return form("distances", edge=edge, spacing=spacing, thickness=thickness, unit=length_unit)


@lru_cache(_KEPT)
def anchor_type_form() -> str:
    """The rows of the inputs that some anchors share, under a heading."""
    return form("anchor_type", ("label", "rows"))


@lru_cache(_KEPT)
def input_form(origin: Origin, has_source: bool) -> str:
    """A row of a table of inputs."""
    slots = ("name", "key", "value", "unit", "source")
    return form(
        "input_row", slots, origin=origin, words=ORIGIN_WORDS[origin], has_source=has_source
    )


@lru_cache(_KEPT)
def anchors_form(kinds: tuple[tuple[bool, bool], ...]) -> str:
    """The rows of the anchors, given whether each has an hef and whether it has a force.

    Its figures are each anchor's x, y and z, with its hef and its N, Vx and Vy if it has them.
    """
    slots = map(figure_slot, itertools.count())
    rows = []
    for has_hef, has_force in kinds:
        position = list(itertools.islice(slots, 3))
        hef = next(slots) if has_hef else None
        force = list(itertools.islice(slots, 3)) if has_force else []
        rows.append((position, hef, force))
    return form("anchor_rows", ("case",), rows=rows)


@lru_cache(_KEPT)
def bar_table_form(length_unit: str, is_cut_short: bool) -> str:
    """The table of the modelled bars that were weighed."""
    slots = ("rows", "unlisted")
    return form("bar_table", slots, length_unit=length_unit, is_cut_short=is_cut_short)


@lru_cache(_KEPT)
def bar_row_form(role: str, outcome: str) -> str:
    """A row of the table of bars."""
    slots = ("key", "name", "diameter", "number", "remark")
    return form("bar_row", slots, role=role, outcome=outcome)


@lru_cache(_KEPT)
def flexure_form(force_unit: str) -> str:
    """A flexible plate's pictures, springs and forces."""
    return form("flexure", ("case", "checked", "springs", "forces"), force_unit=force_unit)


@lru_cache(_KEPT)
def spring_form(title: str, is_assumed: bool, key: str) -> str:
    """A row of the table of springs."""
    return form("spring_row", ("value", "assumed"), title=title, is_assumed=is_assumed, key=key)


@lru_cache(_KEPT)
def force_row_form() -> str:
    """A row of the table of rigid and flexible forces."""
    return form("force_row", ("title", "rigid", "flexible", "ratio"))


class CheckKind(NamedTuple):
    """All that the row and the working of a check say, but for its numbers, case and note."""

    id: str
    clause: str
    unit: str
    is_detailing: bool
    outcome: str
    has_capacity: bool
    has_demand: bool
    has_ratio: bool
    has_case: bool
    has_note: bool
    formulas: tuple[Formula, ...]
    symbols: tuple[str, ...]


# A check's figures are its capacity, its demand, its ratio, and then the values of its symbols.
_FIRST_SYMBOL = 3


@lru_cache(_KEPT)
def check_form(kind: CheckKind) -> str:
    """A row of the table of checks."""
    capacity, demand, ratio = map(figure_slot, range(_FIRST_SYMBOL))
    return form("check_row", ("case",), kind=kind, capacity=capacity, demand=demand, ratio=ratio)


@lru_cache(_KEPT)
def governing_form(kind: CheckKind) -> str:
    """A check that governs, in a line. It has the figures of its row."""
    capacity, demand, ratio = map(figure_slot, range(_FIRST_SYMBOL))
    words = compared_words(kind.id, is_detailing=kind.is_detailing)
    figures = {"capacity": capacity, "demand": demand, "ratio": ratio}
    return form("governs", ("case",), kind=kind, words=words, **figures)


class Notation:
    """An edition as a key: two are equal if they print every working alike."""

    def __init__(self, edition: Edition) -> None:
        self.printer = Printer(edition, html=True)
        self._key = repr((edition.units, dict(edition.clauses)))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notation) and self._key == other._key


@lru_cache(_KEPT)
def working_form(notation: Notation, kind: CheckKind) -> str:
    """A check's heading and working, which is the sequel of its row."""
    printer = notation.printer
    slots = {symbol: figure_slot(place) for place, symbol in enumerate(kind.symbols, _FIRST_SYMBOL)}
    given = [
        (Markup(symbol_text(name, html=True)), slots[name] + printer.unit(name))
        for name in given_symbols(Scheme(kind.formulas, kind.symbols))
    ]
    steps = []
    for step in map(printer.template, kind.formulas if slots else ()):
        numbers = step.numbers.format_map(slots)
        result = str(escape(step.result)).format_map(slots)
        steps.append(step._replace(numbers=numbers, result=result))
    return form("working", ("case", "note"), kind=kind, given=given, steps=steps)
