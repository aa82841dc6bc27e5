"""Collects the rows of schedules, from table entities, ruled tables, and CSV or XLSX files."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bimcheck.errors import InputError
from bimcheck.model.words import mark_key
from bimcheck.support.cells import read_grids, text_of
from bimcheck.units import plain

from . import phrases
from .fields import ANCHOR_KEYS, Fields, read_fields
from .headings import is_header, mark_column, may_head_marks, with_subheadings
from .layout import Layout, Rows, Source, TableEntity, Text
from .locations import Location, split_locations
from .ruled_tables import TableFinder
from .statements import Statement, only_keys

_CONCRETE_KEYS = ("thickness", "height", "fc", "lambda_", "level")

# `FOOTING SCHEDULE`
_CONCRETE_TITLE = re.compile(
    r"SLAB|FOOTING|FTG|FOUNDATION|\bMAT\b|RAFT|PIER|PEDESTAL|\bPAD|WALL|\bCAP|FLOOR"
)
# `EMBED PLATE SCHEDULE`
_EMBED_TITLE = re.compile(r"EMBED|ANCHOR|BOLT|STUD|PLATE")
# `BEAM SCHEDULE`
_FRAMING_TITLE = re.compile("BEAM|COL|LINTEL")
# `PIER CAP SCHEDULE`
_FOOTING_TITLE = re.compile("FOOTING|FOUNDATION|CAP")
# The heading over the plan size of a pier or a footing: `SIZE`, `PIER DIMENSIONS`, `L x W`
_PLAN_SIZE = re.compile(r"((PIER|PEDESTAL|FOOTING|FTG|PLAN) )?(SIZE|DIM|DIA)|[LWB] ?X ?[LWB]\b")
# The heading over one of its sides: `WIDTH`, `B`
_SIDE = re.compile(r"(WIDTH|LENGTH|[WLB])( ?\(.*)?")
# What may stand round the one size of a round or square pier: `24" DIA.`, `600 SQ`
_ROUND_OR_SQUARE = re.compile(r"Ø|DIAM?\.?|SQ(UARE)?\.?|ROUND")
# A heading over the marks of another schedule: `TYPE`, `BASE PLATE`, `FOOTING`
_REFERRING = re.compile("TYPE|PLATE|BASE|ANCHOR|BOLT|ROD|EMBED|DETAIL|PIER|PED|FOOTING|FTG|FOUND")
# `12,5`
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
# Hidden files and Excel's lock files are left out: `Embed schedule.xlsx`
_SCHEDULE_FILE = re.compile(r"(?!~\$|\.).*schedule.*\.(csv|tsv|xlsx)", re.I)


class RowsByMark:
    """Rows of schedules by their mark, however that is hyphenated."""

    def __init__(self) -> None:
        self._marks: dict[str, str] = {}
        self._rows: dict[str, list[Statement]] = {}

    def add(self, mark: str, row: Statement) -> None:
        """Files a row under its mark."""
        key = mark_key(mark)
        self._marks.setdefault(key, mark)
        self._rows.setdefault(key, []).append(row)

    def __contains__(self, mark: str) -> bool:
        return mark_key(mark) in self._rows

    def rows(self, mark: str) -> list[Statement]:
        """The rows for a mark, of which there may be none."""
        return self._rows.get(mark_key(mark), [])

    def keys(self) -> set[str]:
        """The keys of its marks."""
        return set(self._rows)

    def items(self) -> Iterable[tuple[str, list[Statement]]]:
        """Each mark as it was first spelt, with its rows."""
        return zip(self._marks.values(), self._rows.values(), strict=True)


@dataclass
class Schedules:
    """All that the drawing's schedules say."""

    metric: bool
    embeds: RowsByMark = field(default_factory=RowsByMark)
    concrete: RowsByMark = field(default_factory=RowsByMark)
    # The marks in concrete schedules that belong to piers and pedestals.
    pedestals: RowsByMark = field(default_factory=RowsByMark)
    # The texts that make up ruled tables, and so are no labels.
    texts: set[Text] = field(default_factory=set)
    # The places that location tables give.
    locations: list[Location] = field(default_factory=list)
    # The keys of the marks in files that other drawings may share, and so may place.
    shared_marks: set[str] = field(default_factory=set)
    # By a mark's key: the two sides of a pier or footing, and the cells that may be other marks.
    _plan_sizes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    _references: dict[str, list[str]] = field(default_factory=dict)

    def plan_size(self, mark: str) -> tuple[float, ...]:
        """The two sides of a pier or a footing in mm. Empty if no schedule gives them."""
        return self._plan_sizes.get(mark_key(mark), ())

    def types_of(self, mark: str) -> list[str]:
        """The marks of the other embed rows that a mark's row refers to."""
        cells = dict.fromkeys(self._references.get(mark_key(mark), []))
        return [cell for cell in cells if cell in self.embeds and mark_key(cell) != mark_key(mark)]

    def named_by(self, mark: str) -> list[str]:
        """The marks of embeds and concrete that a mark, such as a column's, stands for."""
        if mark in self.embeds or mark in self.concrete:
            return [mark]
        cells = self._references.get(mark_key(mark), [])
        return [cell for cell in cells if cell in self.embeds or cell in self.concrete]

    def link(self) -> None:
        """Once all are added, gives each embed's row those of the types that it refers to."""
        for location in self.locations:
            if location.mark not in self.embeds:
                self._add_types_located(location)
        own = [(mark, self.types_of(mark)) for mark, _ in self.embeds.items()]
        lent = [(mark, row) for mark, types in own for t in types for row in self.embeds.rows(t)]
        for mark, row in lent:
            self.embeds.add(mark, row)
        self.locations = [each for each in self.locations if each.mark in self.embeds]

    def _add_types_located(self, location: Location) -> None:
        """Makes an embed of a located mark, such as a column's, whose row names an embed's type."""
        if location.mark not in self.concrete and self.types_of(location.mark):
            self.embeds.add(location.mark, Statement(facts={}, where=location.where))

    def add_file(self, path: Path, required: bool) -> None:
        """Adds the schedules in a CSV or XLSX file. A required file must hold one."""
        drawn_marks = self.embeds.keys()
        grids = read_grids(path, is_header)
        if required and not grids:
            raise InputError(path, "no schedule was found in it", "Head its column of marks MARK.")
        for grid in grids:
            rows = []
            for row in grid.rows:
                cells = [plain(text_of(cell)).replace("ø", "Ø") for cell in row.cells]
                if grid.separator == ";":
                    cells = [_DECIMAL_COMMA.sub(".", cell) for cell in cells]
                rows.append(cells)
            self._add(f"{path.stem} {grid.sheet}", rows, path.name, Source(path.name, "", ""))
        if sum(each.suffix.lower() == ".dxf" for each in path.parent.glob("*")) != 1:
            self.shared_marks |= self.embeds.keys() - drawn_marks

    def add_layout(self, layout: Layout) -> None:
        """Adds the schedules that are drawn on a layout."""
        for entity in layout.tables:
            self._add_table_entity(entity)
        finders: dict[float, TableFinder] = {}
        for text in layout.texts:
            if text in self.texts or text.tag or not may_head_marks(text.text):
                continue
            angle = round(text.angle, 6)
            if angle not in finders:
                finders[angle] = TableFinder(layout, angle)
            if table := finders[angle].table_at(text):
                self.texts.update(table.texts)
                where = f"the schedule with handle {text.source.handle}"
                self._add(table.title, table.rows, where, text.source)

    def _add_table_entity(self, table: TableEntity) -> None:
        for start, row in enumerate(table.rows):
            if is_header(row):
                title = " ".join(itertools.chain(*table.rows[:start]))
                where = f"the table with handle {table.source.handle}"
                self._add(title, with_subheadings(table.rows[start:]), where, table.source)
                return

    def _add(self, title: str, rows: Rows, where: str, source: Source) -> None:
        """Adds one schedule, whose first row holds the headings."""
        headings, *body = rows
        column = mark_column(headings)
        if column is None:
            return
        for row in body:
            cells = list(zip(headings, row, strict=False))
            if column < len(cells) and (mark := cells.pop(column)[1].upper()):
                its_row = f"row {mark} of {where}"
                places, others = split_locations(title.upper(), mark, tuple(cells), its_row, source)
                self.locations += places
                self._add_row(title.upper(), mark, others, its_row)

    def _add_row(self, title: str, mark: str, cells: Fields, where: str) -> None:
        """Files a row under embeds, concrete or both, by its title and by what it states."""
        row = read_fields(cells, self.metric, where)
        references = self._references.setdefault(mark_key(mark), [])
        references += [cell.upper() for name, cell in cells if _REFERRING.search(name.upper())]
        if _EMBED_TITLE.search(title):
            self.embeds.add(mark, row)
            return
        anchor_keys = row.facts.keys() & ANCHOR_KEYS
        if anchor_keys - {"count"}:
            self.embeds.add(mark, row)
        has_only_thickness = "thickness" in row.facts and not anchor_keys
        is_like_slab = has_only_thickness and not _FRAMING_TITLE.search(title)
        if is_like_slab or _CONCRETE_TITLE.search(title):
            self._add_concrete(title, mark, cells, row)

    def _add_concrete(self, title: str, mark: str, cells: Fields, row: Statement) -> None:
        facts = only_keys(row.facts, _CONCRETE_KEYS)
        if phrases.PEDESTAL.search(title) and not _FOOTING_TITLE.search(title):
            self.pedestals.add(mark, row)
        elif "height" in facts and "WALL" not in title:
            facts.setdefault("thickness", facts["height"])
        if mark not in self.pedestals:
            facts.pop("height", None)
        for heading, cell in cells:
            # A footing's size is given as length x width x thickness.
            if "SIZE" in heading.upper() and len(sizes := phrases.sizes(cell, self.metric)) == 3:
                facts.setdefault("thickness", sizes[2])
        self.concrete.add(mark, Statement(facts=facts, where=row.where))
        if sides := _plan_size(cells, self.metric):
            self._plan_sizes[mark_key(mark)] = sides


def _plan_size(cells: Fields, metric: bool) -> tuple[float, ...]:
    """The two sides that a row gives a pier or a footing, in one cell or two. Empty if none."""
    sides = []
    for heading, cell in cells:
        if _PLAN_SIZE.match(heading.upper()):
            if sizes := phrases.sizes(cell, metric):
                return sizes[:2] if len(sizes) > 1 else ()
            if width := phrases.length(_ROUND_OR_SQUARE.sub("", cell.upper()), metric):
                return (width, width)
        elif _SIDE.fullmatch(heading.upper()) and (side := phrases.length(cell, metric)):
            sides.append(side)
    return tuple(sides) if len(sides) == 2 else ()


def files_beside(path: Path) -> Iterator[Path]:
    """The CSV and XLSX files in a drawing's folder that have `schedule` in their names."""
    for candidate in sorted(path.parent.glob("*")):
        if _SCHEDULE_FILE.fullmatch(candidate.name):
            yield candidate
