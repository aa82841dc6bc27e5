"""Files that are too large, readers without memory, and rules that fit nothing."""

import hashlib
from dataclasses import replace

import pytest

from bimcheck.model import Model
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.digests import digest
from bimcheck.reading.files import SourceFile, read_packed, unused_rule_warnings
from bimcheck.reading.registry import load_adapters
from bimcheck.settings.project import Project


@pytest.mark.parametrize("name", ["ifc", "dxf"])
def test_a_file_over_the_limit_is_refused_and_not_hashed(tmp_path, monkeypatch, name):
    adapters = load_adapters().by_name
    assert adapters[name].max_bytes
    monkeypatch.setitem(adapters, name, replace(adapters[name], max_bytes=9))
    monkeypatch.delattr(hashlib, "file_digest")
    path = tmp_path / f"large.{name}"
    path.write_bytes(bytes(10))
    assert digest(path) is None
    assert "larger than" in read_packed(path, ReadOptions(), None)


def test_a_reader_that_runs_out_of_memory_says_so(tmp_path, monkeypatch):
    def exhausted(path, options):
        raise MemoryError

    adapters = load_adapters().by_name
    monkeypatch.setitem(adapters, "dxf", replace(adapters["dxf"], read=exhausted))
    (tmp_path / "plan.dxf").touch()
    assert "out of memory" in read_packed(tmp_path / "plan.dxf", ReadOptions(), None)


def test_only_a_rule_that_fits_nothing_in_any_file_draws_a_warning(tmp_path):
    rules = [{"match": {"name": name}, "as": "ignore"} for name in ("Kerb", "Stiar", "Ramp")]
    files = [SourceFile(tmp_path, models=(Model("", fitted_rules=(n,)),)) for n in (0, 2)]
    (warning,) = unused_rule_warnings(files, Project.model_validate({"classify": rules}), None)
    assert "[[classify]] 2 (name = Stiar)" in warning
