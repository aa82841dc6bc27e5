"""The generated page is current, and no table cell is a paragraph."""

import re

import pytest

from manual.commands import commands_page
from tests.manual.helpers import page, prose, rows

# About one short sentence. A link's address does not count.
MAX_WORDS_IN_CELL = 26
PAGES = [
    "api",
    "architecture",
    "benchmarks",
    "commands",
    "developing",
    "doubts",
    "findings",
    "flexible-plates",
    "glossary",
    "measuring",
    "plugins",
    "provisions",
    "reinforcement",
    "results",
    "settings",
]


def test_the_page_of_commands_is_current():
    assert page("commands") == commands_page(), "Run: python -m manual --no-figures"


@pytest.mark.parametrize("name", PAGES)
def test_no_table_cell_is_a_paragraph(name):
    cells = [cell for row in rows(prose(name)) for cell in row]
    # A span of code is read as one word.
    lengths = {cell: len(re.sub(r"`[^`]*`", "code", cell).split()) for cell in cells}
    assert [cell for cell, length in lengths.items() if length > MAX_WORDS_IN_CELL] == []
