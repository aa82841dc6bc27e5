"""`bimcheck help`, and the topics that messages point to."""

import ast
import re

import pytest

from bimcheck.cli import manual
from bimcheck.settings.vocabulary import SettingsWithPattern
from tests.cli.helpers import command
from tests.helpers import ROOT

SOURCES = [*(ROOT / "bimcheck").rglob("*.py"), *(ROOT / "adapters").rglob("*.py")]


@pytest.fixture(scope="module")
def texts():
    """The templates, and every text in the code that is not a docstring."""
    found = [path.read_text(encoding="utf-8") for path in (ROOT / "templates").glob("*.j2")]
    for path in SOURCES:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        constants = [node for node in nodes if isinstance(node, ast.Constant)]
        found += [str(node.value) for node in constants if node not in docstrings]
    return found


def test_it_lists_every_page():
    output = command("help").output
    assert all(f"  {page.stem} " in output for page in (ROOT / "docs").glob("*.md"))


def test_it_prints_a_page_whose_links_name_topics():
    output = command("help", "settings").output
    assert "bimcheck help drawings" in output
    assert ".md)" not in output


@pytest.mark.parametrize("topic", ["grout_fc", "Grout-FC", "weld-not-checked"])
def test_it_prints_just_an_entry(topic):
    output = command("help", topic).output
    assert output.replace("`", "").startswith(("grout_fc", "weld-not-checked"))
    assert len(output.splitlines()) < 20


def test_every_setting_is_a_topic():
    for name in SettingsWithPattern.model_fields:
        assert manual.look_up(name.rstrip("_"))


@pytest.mark.parametrize("topic", ["setings", "../README", "<b>\x1b[2J"])
def test_an_unknown_topic_is_an_error(topic):
    result = command("help", topic)
    assert result.exit_code == 2
    assert "there is no topic" in result.output


def test_every_topic_that_a_message_names_exists(texts):
    topics = set(re.findall(r"bimcheck help ([a-z][\w-]*)", "\n".join(texts)))
    assert {"settings", "reactions"} <= topics
    assert all(map(manual.look_up, topics))


def test_no_message_points_to_the_folder_of_docs(texts):
    helps = [command(name, "--help").output for name in ("check", "explain", "init", "size")]
    assert not [text for text in texts + helps if "docs/" in text]
