"""Finds a page of the installed manual, or the entry of a setting or a finding in it."""

import difflib
import re
import textwrap
from collections.abc import Iterator
from functools import cache
from importlib import resources
from typing import NamedTuple

from bimcheck.errors import InputError

MANUAL_PACKAGE = "bimcheck_docs"
# A name is looked for in these pages first, and in the others only if these lack it.
_REFERENCE_PAGES = ("settings", "findings")
# Its entries say what has changed, and not what holds.
_PAGE_OF_CHANGES = "upgrading"
_WIDTH = 96
_LINK = re.compile(r"(!?)\[([^\[\]]*)\]\(([^()\s]*)\)")
_PAGE_ADDRESS = re.compile(r"([\w-]+)\.md(#.*)?")
_CELL_BORDER = re.compile(r"(?<!\\)\|")
# A name in backticks, perhaps after its table, as in `[cases] spectrum`, or itself a table.
_NAME = re.compile(r"`(?:\[+[\w.]+\]+ )?\[*([\w.-]+)\]*`")
_FENCE = "```"


class _Entry(NamedTuple):
    """A table's row, or a section, that is about some settings or findings."""

    names: frozenset[str]
    page: str
    text: str


@cache
def pages() -> dict[str, str]:
    """The text of each page, by its name."""
    files = sorted(resources.files(MANUAL_PACKAGE).iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".md"): file.read_text(encoding="utf-8")
        for file in files
        if file.name.endswith(".md")
    }


def contents() -> str:
    """The list of pages."""
    width = max(map(len, pages()))
    lines = [f"  {name:{width}}  {_title(text)}" for name, text in pages().items()]
    closing = "A setting or a finding's code is a topic too, as in: bimcheck help fc"
    return "\n".join(["Read a page with: bimcheck help PAGE", "", *lines, "", closing])


def look_up(topic: str) -> str:
    """A page, or the entries of a setting or a finding. Raises InputError if there is neither."""
    name = _folded(topic.removesuffix(".md").strip("[] "))
    entries = [entry for entry in _entries() if name in entry.names]
    in_reference = [entry for entry in entries if entry.page in _REFERENCE_PAGES]
    if name in pages():
        # `reinforcement`, for one, is both a page and a setting.
        return "\n\n".join([_readable(pages()[name]), *(each.text for each in in_reference)])
    if not entries:
        raise InputError("bimcheck help", f"there is no topic '{topic}'", _other_topics(name))
    return "\n\n".join(entry.text for entry in in_reference or entries)


def _other_topics(name: str) -> str:
    known = {*pages(), *(each for entry in _entries() for each in entry.names)}
    close = difflib.get_close_matches(name, sorted(known), n=1)
    guess = f"Did you mean '{close[0]}'? " if close else ""
    return f"{guess}With no topic, it lists the pages."


def _folded(name: str) -> str:
    """As in the project file, case does not matter, nor what stands between words."""
    return re.sub(r"[ _]", "-", name.lower())


def _title(text: str) -> str:
    return next((line[2:] for line in text.splitlines() if line.startswith("# ")), "")


def _readable(markdown: str) -> str:
    """A text whose links name the topics that they lead to."""

    def plain(link: re.Match[str]) -> str:
        is_picture, words, address = link.groups()
        if is_picture:
            return f"(Picture: {words})"
        page = _PAGE_ADDRESS.fullmatch(address)
        if not page:
            return words if address.startswith("#") else f"{words} ({address})"
        pointer = f"`bimcheck help {page[1]}`"
        return pointer if words.endswith(".md") else f"{words} ({pointer})"

    return _LINK.sub(plain, markdown).strip()


@cache
def _entries() -> list[_Entry]:
    return [
        entry
        for page, text in pages().items()
        if page != _PAGE_OF_CHANGES
        for heading, lines in _sections(text)
        for entry in _entries_of_section(page, heading, lines)
    ]


def _sections(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each heading, with the lines between it and the next."""
    heading = ""
    lines: list[str] = []
    in_code = False
    for line in text.splitlines():
        in_code ^= line.startswith(_FENCE)
        if line.startswith("#") and not in_code:
            yield heading, lines
            heading = line.lstrip("# ")
            lines = []
        else:
            lines.append(line)
    yield heading, lines


def _names(text: str) -> frozenset[str]:
    return frozenset(map(_folded, _NAME.findall(text)))


def _entries_of_section(page: str, heading: str, lines: list[str]) -> Iterator[_Entry]:
    """The section itself if its heading is a name, and each row that begins with one."""
    source = f"From '{heading}' in: bimcheck help {page}"
    if heading.startswith("`"):
        body = _readable("\n".join(lines))
        yield _Entry(_names(heading), page, f"{heading}\n{body}\n  From: bimcheck help {page}")
    titles: list[str] = []
    for line in lines:
        if not line.startswith("|"):
            titles = []
            continue
        cells = [cell.strip() for cell in _CELL_BORDER.split(line)[1:-1]]
        if not titles:
            titles = cells
        elif cells and (names := _names(cells[0])):
            yield _Entry(names, page, f"{_row_text(titles, cells)}\n  {source}")


def _row_text(titles: list[str], cells: list[str]) -> str:
    """A row of a table, with each cell after its title on a line of its own."""
    lines = [_readable(cells[0]).replace("`", "")]
    for title, cell in zip(titles[1:], cells[1:], strict=False):
        if cell:
            text = f"{title}: {_readable(cell)}"
            lines += textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ")
    return "\n".join(lines)
