"""The [report] table is read as text, and reaches the results without a new audit."""

import hashlib

import pytest

import bimcheck
from bimcheck.errors import InputError
from bimcheck.pipeline import reuse
from bimcheck.settings.project import read_project
from tests.helpers import BOLT, write_toml


def read(tmp_path, lines):
    """The title block of a project file that has these lines in its table."""
    (tmp_path / "bimcheck.toml").write_text(f"[Report]\n{lines}\n", encoding="utf-8")
    return read_project(tmp_path / "bimcheck.toml").report


@pytest.mark.parametrize("bare", ["0", "1042", "1.10", "2026-03-01"])
def test_a_bare_number_or_date_is_taken_as_it_is_written(tmp_path, bare):
    assert read(tmp_path, f"revision = {bare}").revision == bare


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('checked = "A"', "unknown key 'checked'.*checked_by"),
        ("revision = true", "report, revision.*one text, number or date"),
        ('prepared_by = ["A", "B"]', "report, prepared_by.*straight quotes"),
    ],
)
def test_a_bad_entry_is_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        read(tmp_path, lines)


def test_only_a_change_of_the_title_block_leaves_the_audit_reused(tmp_path, monkeypatch):
    job = tmp_path / "job"
    job.mkdir()
    write_toml(job / "a.embed.toml", embedment=[{"mark": "A", **BOLT}])
    stored = []
    pack = reuse._pack
    monkeypatch.setattr(reuse, "_pack", lambda results: stored.append(1) or pack(results))

    def audit(**tables):
        write_toml(job / "bimcheck.toml", format=1, **tables)
        return bimcheck.audit(job, cache=tmp_path / "cache").data

    assert audit(report={"revision": "A", "number": 7})["report"] == {
        "number": "7",
        "revision": "A",
    }
    revised = audit(report={"revision": "B"})
    assert revised["report"] == {"revision": "B"}
    digest = hashlib.sha256((job / "bimcheck.toml").read_bytes()).hexdigest()
    assert [file["sha256"] for file in revised["inputs"]] == [digest]
    assert "report" not in audit()
    assert len(stored) == 1
    audit(defaults={"cracked": True})
    audit(defaults={"cracked": False})
    assert len(stored) == 3
