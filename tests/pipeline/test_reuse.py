"""What an audit takes from the cache, and which changes make it work afresh."""

import os

import pytest

from bimcheck.pipeline import api, stages
from bimcheck.reading import files
from bimcheck.reading.files import read_packed
from sample_models.drafting import Draft
from tests.drawing_helpers import FOUR, STUDS, floor
from tests.helpers import by_mark, near, write_toml
from tests.nightly_helpers import STRENGTH, audit, bay
from tests.pipeline.helpers import drawing, reports


@pytest.fixture
def read(monkeypatch):
    """The names of the files that have been read."""
    names, original = [], read_packed
    monkeypatch.setattr(
        files, "read_packed", lambda path, *more: names.append(path.name) or original(path, *more)
    )
    return names


def schedule(folder, hef):
    """Writes a schedule that gives D1 this depth, in inches."""
    (folder / "embed schedule.csv").write_text(f"MARK,KIND,HEF\nD1,headed-stud,{hef} in\n")


def test_the_cache_changes_no_report(job, tmp_path, monkeypatch):
    drawing(job / "plan.dxf", **STUDS)
    expected = reports(job, remedies="worst")
    assert reports(job, remedies="worst", cache=tmp_path / "cache") == expected
    monkeypatch.setattr(api, "run_stages", None)
    assert reports(job, remedies="worst", cache=tmp_path / "cache") == expected


def test_only_changed_files_are_read_again(job, cached, read):
    cached(job)
    os.utime(job / "bay.ifc")
    cached(job)
    assert read == ["bay.ifc", "job.embed.toml"]
    before = (job / "bay.ifc").stat()
    bay(job / "bay.ifc", opening=True)
    os.utime(job / "bay.ifc", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert by_mark(cached(job))["A"]["geometry"]["edge_min"] == near(4)
    assert read[2:] == ["bay.ifc"]
    cached(job, no_cache=True)
    assert len(read) == 5


def test_changed_loads_settings_and_options_are_noticed(job, cached, read):
    assert by_mark(cached(job))["A"]["ratio"] == near(8 / STRENGTH)
    (job / "loads.csv").write_text("embedment,case,N (kip)\nA,LC1,9\nB,LC1,4\n")
    assert by_mark(cached(job))["A"]["ratio"] == near(9 / STRENGTH)
    write_toml(job / "bimcheck.toml", override=[{"match": {"mark": "A"}, "fc": "3000 psi"}])
    assert by_mark(cached(job))["A"]["inputs"]["fc"]["value"] == near(3000)
    assert cached(job, code="aci318-14").data["code"] == "aci318-14"
    assert by_mark(cached(job, units="si"))["A"]["geometry"]["edge_min"] == near(304.8)
    assert cached(job, remedies="all").data["remedies_omitted"] == 0
    assert len(read) == 2
    write_toml(job / "bimcheck.toml", classify=[{"match": {"name": "Slab"}, "as": "ignore"}])
    assert cached(job).to_dict() == audit(job).to_dict()


def test_another_release_reads_afresh(job, cached, read, monkeypatch):
    cached(job)
    monkeypatch.setattr("bimcheck.runtime.cache._program", lambda: "another")
    cached(job)
    assert len(read) == 4


@pytest.mark.parametrize("place", ["", "xrefs/"])
def test_an_xref_that_comes_changes_and_goes_is_noticed(tmp_path, cached, place):
    top, base = Draft(), tmp_path / f"{place}base.dxf"
    base.parent.mkdir(exist_ok=True)
    top.document.add_xref_def(f"{place}base.dwg", "Base")
    top.space.add_blockref("Base", (0, 0))
    top.insert(FOUR, (40, 40), **STUDS)
    path = top.write(tmp_path / "top.dxf")
    assert cached(path).records[0]["host"] is None
    for thickness in (18, 24):
        floor(note=f'{thickness}" THK SLAB').write(base)
        assert cached(path).records[0]["geometry"]["thickness"] == near(thickness)
    base.unlink()
    assert cached(path).records[0]["host"] is None


def test_a_schedule_that_comes_changes_and_goes_is_noticed(tmp_path, cached):
    path = drawing(tmp_path / "plan.dxf")
    alone = cached(path).to_dict()
    for hef in (8, 9):
        schedule(tmp_path, hef)
        assert cached(path).records[0]["anchors"][0]["hef"] == near(hef)
    (tmp_path / "embed schedule.csv").unlink()
    assert cached(path).to_dict() == alone


@pytest.mark.parametrize(("module", "step"), [(files, "unpack_models"), (stages, "plan")])
def test_a_schedule_saved_during_an_audit_is_read_by_the_next(
    tmp_path, cached, monkeypatch, module, step
):
    path, original = drawing(tmp_path / "plan.dxf"), getattr(module, step)
    schedule(tmp_path, 8)
    with monkeypatch.context() as patch:
        patch.setattr(module, step, lambda *given: schedule(tmp_path, 5) or original(*given))
        cached(path)
    assert cached(path).records[0]["anchors"][0]["hef"] == near(5)
