"""docs/settings.md and docs/typed.md name every key, and their examples work."""

import re

import bimcheck
from bimcheck.settings.products import Product
from bimcheck.settings.project import read_project
from bimcheck.settings.vocabulary import Settings
from tests.helpers import ROOT

DOCS = ROOT / "docs"


def page(name):
    """The text of a page of the docs."""
    return (DOCS / name).read_text(encoding="utf-8")


def test_every_setting_has_a_row_in_the_docs():
    settings, products = page("settings.md").split("\n## Products\n")
    for table, text in ((Settings, settings), (Product, products)):
        first_cells = " ".join(re.findall(r"^\|([^|]*)\|", text, re.M))
        assert set(table.keys()) - set(re.findall(r"`(\w+)`", first_cells)) == set()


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
