"""docs/settings.md has every key of the project file with its built-in default, and no other."""

import re

import pytest
from bimcheck_adapters import typed  # noqa: F401 (its tables are among those that are searched for)
from bimcheck_adapters.dxf.options import DrawingOptions

from bimcheck.settings import project
from bimcheck.settings.fields import SettingsSection
from bimcheck.settings.products import Product
from bimcheck.settings.reactions import Reactions
from bimcheck.settings.vocabulary import Settings
from tests.manual.helpers import page, prose, rows, section

# The table of the project file that each section describes.
TABLES = {
    "## The project file": project.Project,
    "## Keys": Settings,
    "## Reactions": Reactions,
    "## Load tables": project.LoadTableSettings,
    "## Kinds of case": project.Cases,
    "## Combinations": project.Combination,
    "## Drawings": DrawingOptions,
    "## Waivers": project.Waiver,
    "## Overrides": project.Match,
    "## Products": Product,
}
# Keys that a section lists for a table within its own.
NESTED = {"## Drawings": {"file"}}


def fields_of(table):
    """A table's fields, by the key that a user writes."""
    return {field.alias or name: field for name, field in table.model_fields.items()}


def rows_by_key(heading):
    """The first row of a section that begins with each key."""
    found = {}
    for row in rows(section("settings", heading)):
        if row[0].startswith("`"):
            for key in re.findall(r"`\[*(\w+)[^`]*`", row[0]):
                found.setdefault(key, row)
    return found


def stated_default(table, key, cell):
    """The value with which a cell begins, as the project file would read it."""
    text = re.split("[;,]", cell.removeprefix("Measured; else "))[0].strip("`")
    needed = {"file": "export.csv"} if table is Reactions else {}
    return table.model_validate({**needed, key: text}).model_dump(by_alias=True)[key]


@pytest.mark.parametrize("heading", TABLES)
def test_a_section_has_a_row_for_each_key_of_its_table_and_for_no_other(heading):
    assert set(rows_by_key(heading)) - NESTED.get(heading, set()) == set(fields_of(TABLES[heading]))


@pytest.mark.parametrize("heading", [each for each in TABLES if each != "## The project file"])
def test_the_stated_defaults_are_those_of_the_code(heading):
    table = TABLES[heading]
    for key, row in rows_by_key(heading).items():
        field = fields_of(table).get(key)
        if field is None or len(row) < 3:
            continue
        if field.is_required():
            assert row[2] == "Needed", key
        elif field.default_factory is None and field.default not in (None, ()):
            assert stated_default(table, key, row[2]) == pytest.approx(field.default), key


def tables_under(table):
    """Every table that derives from one."""
    for child in table.__subclasses__():
        yield child
        yield from tables_under(child)


def test_every_key_of_every_table_is_on_a_page():
    text = page("settings") + page("typed")
    named = set(re.findall(r"[`\[.](\w+)", text)) | set(re.findall(r"(\w+) = ", text))
    for table in tables_under(SettingsSection):
        if table.__module__.startswith("bimcheck"):
            missing = {key.lower() for key in fields_of(table)} - set(map(str.lower, named))
            assert missing == set(), table.__name__


@pytest.mark.parametrize("name", ["settings", "findings", "glossary"])
def test_a_page_names_no_setting_that_does_not_exist(name):
    keys = {key for table in tables_under(SettingsSection) for key in fields_of(table)}
    assert set(re.findall(r"`([a-z]+(?:_[a-z]+)+)[` ]", prose(name))) - keys == set()
