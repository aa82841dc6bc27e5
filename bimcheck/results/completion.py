"""What is left to complete, as blocks of TOML to paste at the end of a project file.

Only [[override]] is ever in force. A table such as [load_table] may stand in a file only once, so
whatever belongs in one is a comment.
"""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bimcheck.results.audit_results import AuditResults
from bimcheck.results.records import FindingRecord, SummaryRecord
from bimcheck.results.suggestions import Suggestion, for_one_override, suggestions_for
from bimcheck.results.summary import problem
from bimcheck.settings.project import as_glob
from bimcheck.support.toml import as_toml
from bimcheck.support.wording import counted, listed

COMPLETION_FILE = "to-complete.toml"
_OPENING = (
    "# Paste these blocks at the end of the project file, and confirm or correct every value:\n"
    "# a pasted value counts as your own statement. A line that starts with # is not in force.\n"
)
_NOTHING_TO_COMPLETE = "# No embedment lacks anything.\n"
# Lines are folded here, so that no terminal or editor needs to.
_WIDTH = 96
# The report holds so many lines, and shows them unasked if they leave room on its first screen.
_LINES_IN_REPORT = 400
_LINES_UNFOLDED = 16
# Of the marks in a heading, and of the problems under it.
_MARKS_NAMED = 6
_PROBLEMS_NAMED = 4
# The findings that a dowel, a tie, a lifting insert or a loose plate would draw. A plain rod, the
# other such case, shows by its assumed kind.
_MAY_BE_NO_ANCHOR = ("anchors-not-drawn", "hollow-insert", "through-bolt", "no-concrete")


class ShownBlocks(NamedTuple):
    """Some of the `total` blocks. If `is_short`, they need not be folded away."""

    shown: list[str]
    total: int
    is_short: bool
    file: str = COMPLETION_FILE


class _Need(NamedTuple):
    """What embedments have in common that share a block."""

    settings: tuple[Suggestion, ...]
    may_be_no_anchor: bool


def completion_blocks(results: AuditResults) -> list[str]:
    """The text of each block: the overrides, the most widespread first, and then the comments."""
    lacking = [record for record in results.summaries if _incomplete(record)]
    return [*_override_blocks(lacking, results), *_advice_blocks(lacking)]


def _override_blocks(lacking: list[SummaryRecord], results: AuditResults) -> Iterator[str]:
    by_need: dict[_Need, list[SummaryRecord]] = defaultdict(list)
    for record in lacking:
        need = _need_of(record, _incomplete(record), results)
        if need.settings or need.may_be_no_anchor:
            by_need[need].append(record)
    if not by_need:
        return
    selector = _Selector(results, any(need.may_be_no_anchor for need in by_need))
    for need, records in sorted(by_need.items(), key=lambda item: -len(item[1])):
        yield from _blocks_for(need, records, selector)


def _advice_blocks(lacking: list[SummaryRecord]) -> Iterator[str]:
    by_advice: dict[tuple[str, str], dict[str, SummaryRecord]] = defaultdict(dict)
    for record in lacking:
        for finding in _incomplete(record):
            if not suggestions_for(finding["code"], finding["cure"]):
                by_advice[finding["code"], finding["cure"]][record["id"]] = record
    for (code, cure), by_id in sorted(by_advice.items(), key=lambda item: -len(item[1])):
        yield _advice(code, cure, list(by_id.values()))


def completion_file(results: AuditResults) -> bytes:
    """The content of `to-complete.toml`."""
    blocks = completion_blocks(results)
    text = _OPENING + "".join(f"\n{block}\n" for block in blocks)
    return (text if blocks else _NOTHING_TO_COMPLETE).encode("utf-8", "replace")


def first_blocks(blocks: Iterable[str], lines: int) -> list[str]:
    """The whole blocks that fit in so many lines, since part of one could not be pasted."""
    fitting = []
    for block in blocks:
        length = block.count("\n") + 2
        if length <= lines:
            fitting.append(block)
            lines -= length
    return fitting


def shown_in_report(results: AuditResults) -> ShownBlocks:
    """The blocks that the report has room for."""
    blocks = completion_blocks(results)
    return ShownBlocks(
        shown=first_blocks(blocks, _LINES_IN_REPORT),
        total=len(blocks),
        is_short=first_blocks(blocks, _LINES_UNFOLDED) == blocks,
    )


def _incomplete(record: SummaryRecord) -> list[FindingRecord]:
    return [finding for finding in record["findings"] if finding["status"] == "incomplete"]


def _need_of(record: SummaryRecord, findings: list[FindingRecord], results: AuditResults) -> _Need:
    asked = [each for found in findings for each in suggestions_for(found["code"], found["cure"])]
    anchors = results.anchor_inputs(record)
    is_odd = any(each.key == "kind" for each in asked)
    is_odd = is_odd or any(finding["code"] in _MAY_BE_NO_ANCHOR for finding in findings)
    # A plain rod among headed ones does not put the whole embedment in doubt.
    is_of_one_kind = len({each["kind"]["origin"] for each in anchors if "kind" in each}) <= 1
    return _Need(
        settings=for_one_override(asked, anchors),
        may_be_no_anchor=is_odd and is_of_one_kind and bool(results.model_elements(record)),
    )


def _folded(name: str) -> str:
    """Equal for any two names that a `match` cannot tell apart."""
    return name.upper().casefold()


class _Selector:
    """Writes the `match` tables that select some of an audit's embedments, and no others."""

    def __init__(self, results: AuditResults, with_elements: bool) -> None:
        self._results = results
        self._marks = Counter(_folded(record["mark"]) for record in results.summaries)
        self._element_users: Counter[str] = Counter()
        if with_elements:
            self._element_users = self._count_elements(results.summaries)

    def _count_elements(self, records: Iterable[SummaryRecord]) -> Counter[str]:
        elements_of = self._results.model_elements
        return Counter(id_ for record in records for id_ in elements_of(record))

    def matches(self, records: list[SummaryRecord]) -> Iterator[tuple[str, list[SummaryRecord]]]:
        """A `match` for the marks that the records have to themselves, and one for the rest."""
        own_marks = self._own_marks(records)
        by_mark = [record for record in records if record["mark"] in own_marks]
        by_id = [record for record in records if record["mark"] not in own_marks]
        if by_mark:
            yield _match("mark", map(as_glob, own_marks)), by_mark
        if by_id:
            yield _match("id", (as_glob(record["id"]) for record in by_id)), by_id

    def _own_marks(self, records: list[SummaryRecord]) -> set[str]:
        counts = Counter(_folded(record["mark"]) for record in records)

        def is_own(mark: str) -> bool:
            # A pattern also matches a name that is spelt as the pattern is.
            names = {_folded(mark), _folded(as_glob(mark))}
            return all(counts[name] == self._marks[name] for name in names)

        return set(filter(is_own, {record["mark"] for record in records}))

    def own_elements(self, records: list[SummaryRecord]) -> set[str]:
        """The ids of the records' elements, but for records that share any with another."""
        counts = self._count_elements(records)
        ids: set[str] = set()
        for elements in map(self._results.model_elements, records):
            if all(counts[id_] == self._element_users[id_] for id_ in elements):
                ids.update(elements)
        return ids


def _match(key: str, names: Iterable[str]) -> str:
    """The line, or lines, of a `match` for these names or patterns."""
    patterns = [as_toml(name) for name in sorted(names)]
    if len(patterns) == 1:
        return f"match = {{ {key} = {patterns[0]} }}"
    line = f"match = {{ {key} = [{', '.join(patterns)}] }}"
    if len(line) <= _WIDTH:
        return line
    in_row = max(1, _WIDTH // (max(map(len, patterns)) + len(",   ")))
    rows = [", ".join(patterns[at : at + in_row]) for at in range(0, len(patterns), in_row)]
    return "\n".join([f"match = {{ {key} = [", *(f"  {row}," for row in rows), "] }"])


def _comment(text: str) -> list[str]:
    """Any text as lines of comment."""
    plain = "".join(char if char.isprintable() else " " for char in text)
    lines = textwrap.wrap(plain, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return [f"# {line}" for line in lines]


def _heading(records: Sequence[SummaryRecord], findings: Iterable[FindingRecord]) -> list[str]:
    """Which embedments a block is for, and what they lack."""
    marks = sorted({record["mark"] for record in records})
    problems = list(dict.fromkeys(map(problem, findings)))[:_PROBLEMS_NAMED]
    title = f"{counted(len(records), 'embedment')}: {listed(marks, _MARKS_NAMED)}"
    if problems and _differ(records):
        title += f". For example, {records[0]['id']}:"
    return [line for text in (title, *problems) for line in _comment(text)]


def _differ(records: Sequence[SummaryRecord]) -> bool:
    first = _incomplete(records[0])
    return any(_incomplete(record) != first for record in records)


def _blocks_for(need: _Need, records: list[SummaryRecord], selector: _Selector) -> Iterator[str]:
    for match, matched in selector.matches(records):
        findings = _incomplete(matched[0])
        resolved = [each for each in findings if suggestions_for(each["code"], each["cure"])]
        lines = _heading(matched, resolved)
        if need.settings:
            lines += ["[[override]]", match, *map(str, need.settings)]
        elements = selector.own_elements(matched) if need.may_be_no_anchor else set()
        if elements:
            lines += _classification(elements)
        if need.settings or elements:
            yield "\n".join(lines)


def _classification(elements: set[str]) -> list[str]:
    """A [[classify]] table, commented out. What it matches is then listed, and not checked."""
    table = ["[[classify]]", *_match("global_id", elements).split("\n"), 'as = "steel"']
    opening = "If these are no anchors (dowels, ties or lifting inserts, say), use only this:"
    return [f"# {line}" for line in (opening, *table)]


def _advice(code: str, cure: str, records: list[SummaryRecord]) -> str:
    """A comment on a finding that no [[override]] of its embedments resolves."""
    first = next(
        each for each in _incomplete(records[0]) if (each["code"], each["cure"]) == (code, cure)
    )
    remedy = f"How to resolve: {cure}" if cure else f"See: bimcheck help {code}"
    return "\n".join([*_heading(records, [first]), *_comment(remedy)])
