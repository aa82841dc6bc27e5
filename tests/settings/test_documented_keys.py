"""The examples of docs/settings.md and docs/typed.md work."""

import re

import bimcheck
from bimcheck.settings.project import read_project
from tests.helpers import ROOT

DOCS = ROOT / "docs"


def page(name):
    """The text of a page of the docs."""
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name, path):
    """Writes each TOML block of a page to the path in turn."""
    blocks = re.findall(r"^```toml\n(.*?)^```", page(name), re.M | re.S)
    assert blocks
    for block in blocks:
        path.write_text(block, encoding="utf-8")
        yield path


def test_the_examples_in_the_docs_load_and_give_the_stated_status(tmp_path):
    for path in examples("settings.md", tmp_path / "bimcheck.toml"):
        read_project(path)
    for path in examples("typed.md", tmp_path / "brackets.embed.toml"):
        data = bimcheck.audit(path).data
        assert [file["error"] for file in data["files"]] == [None]
        assert data["embedments"]
        for each in data["embedments"]:
            assert f"| {each['mark']} | `{each['status']}` |" in page("typed.md")
