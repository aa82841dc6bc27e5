"""Every command and example of the worked pages runs, and prints what the page shows."""

import json
import re
from pathlib import Path

import pytest

import bimcheck
from sample_models import tutorial_model
from tests.helpers import ROOT
from tests.tutorial.reader import DOCS, follow, shows


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Runs each test in a folder of its own."""
    monkeypatch.chdir(tmp_path)


def ratios(mark):
    """The ratio of each check of an embedment in the last report."""
    results = json.loads(Path("bimcheck-report/results.json").read_text(encoding="utf-8"))
    record = next(each for each in results["embedments"] if each["mark"] == mark)
    return {check["id"]: check["ratio"] for check in record["checks"]}


def test_the_tutorial_leads_to_a_report_that_can_be_signed():
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    assert len(list(follow("tutorial.md"))) == page.count("```sh")
    for name in re.findall(r"`((?:job|bimcheck-report)/[\w.]+)`", page):
        assert Path(name).is_file(), name
    assert "Pump shelter" in Path("bimcheck-report/report.html").read_text(encoding="utf-8")
    # 13 kip on a rod, against 0.75 x 0.606 in2 x 58 ksi.
    assert ratios("BP2")["tension.steel"] == pytest.approx(13 / 26.36, rel=0.005)


def test_the_post_installed_example_uses_its_products():
    assert list(follow("post-installed.md")) == ["bimcheck check retrofit"]
    # 1 kip on an anchor, against 0.75 x 10 kip.
    assert ratios("WA-1")["tension.steel"] == pytest.approx(1 / 7.5, rel=0.005)
    # 1.5 kip on an anchor, against 0.55 x 0.65 x 1000 psi x pi x 0.625 in x 6 in.
    assert ratios("AD-1")["tension.sustained"] == pytest.approx(1.5 / 4.212, rel=0.005)


@pytest.mark.parametrize(
    ("shown", "is_shown"),
    [("a  1\nb 2", True), ("a 1\n...\nc 3", True), ("a 1\nc 3", False), ("a", False), ("1", False)],
)
def test_a_page_must_show_whole_lines_and_mark_its_gaps(shown, is_shown):
    assert shows(shown, " a 1\n ───\n\nb 2\nc 3\n") == is_shown


def test_the_tutorials_model_is_what_its_script_writes(tmp_path):
    tutorial_model.write(tmp_path)
    written, kept = (
        [(each["id"], each["grid"], each["checks"]) for each in bimcheck.audit(folder).records]
        for folder in (tmp_path, ROOT / "sample_models" / "tutorial")
    )
    assert written == kept
