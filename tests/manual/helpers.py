"""Reads the pages of the manual."""

import re

from manual import DOCS

_CODE_BLOCK = re.compile(r"^```.*?^```", re.M | re.S)
_CELL_BORDER = re.compile(r"(?<!\\)\|")


def page(name):
    """The text of a page."""
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def prose(name):
    """The text of a page without its blocks of code."""
    return _CODE_BLOCK.sub("", page(name))


def rows(text):
    """The cells of each row of each table in a text."""
    lines = (line for line in text.splitlines() if line.startswith("|"))
    return [[cell.strip() for cell in _CELL_BORDER.split(line)[1:-1]] for line in lines]


def section(name, heading):
    """The text under a heading, up to the next of the same level."""
    level = heading.split()[0]
    _, text = prose(name).split(f"\n{heading}\n")
    return text.split(f"\n{level} ")[0]
