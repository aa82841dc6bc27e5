"""Neither the cache nor the place where the work runs may change a result."""

import multiprocessing
import os
import pickle
import socket
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

from bimcheck import InputError
from bimcheck.pipeline import api, planner, stages
from bimcheck.reading import files
from bimcheck.reading.files import read_packed
from bimcheck.runtime import workers
from bimcheck.runtime.cache import Cache
from sample_models.drafting import Draft
from tests.drawing_helpers import DEFAULTS, FOUR, STUDS, floor
from tests.helpers import by_mark, near, run, write_toml
from tests.nightly_helpers import STRENGTH, audit, bay, contents, stud, studs


@pytest.fixture
def job(tmp_path):
    folder = tmp_path / "job"
    folder.mkdir()
    bay(folder / "bay.ifc")
    studs(folder, stud("E", 1.1), stud("F"))
    (folder / "loads.csv").write_text("embedment,case,N (kip)\nA,LC1,8\nB,LC1,4\n")
    write_toml(folder / "bimcheck.toml", loads=["loads.csv"], defaults=DEFAULTS)
    return folder


@pytest.fixture
def read(monkeypatch):
    """The names of the files that have been read."""
    names, original = [], read_packed
    monkeypatch.setattr(
        files, "read_packed", lambda path, *more: names.append(path.name) or original(path, *more)
    )
    return names


@pytest.fixture
def cached(tmp_path):
    return partial(audit, cache=tmp_path / "cache")


def reports(job, **options):
    """The files that do not hold the time of day."""
    audit(job, out=job.parent / "out", **options)
    return {
        name: content
        for name, content in contents(job.parent / "out").items()
        if not name.endswith((".bcf", ".dxf"))
    }


def drawing(path, **keys):
    draft = floor()
    draft.insert(FOUR, (40, 40), mark="D1", **keys)
    return draft.write(path)


def test_the_cache_changes_no_report(job, tmp_path, monkeypatch):
    drawing(job / "plan.dxf", **STUDS)
    expected = reports(job, remedies="worst")
    assert reports(job, remedies="worst", cache=tmp_path / "cache") == expected
    monkeypatch.setattr(api, "run_stages", None)
    assert reports(job, remedies="worst", cache=tmp_path / "cache") == expected


def test_any_number_of_jobs_and_any_executor_give_the_same_reports(job, monkeypatch):
    monkeypatch.setattr(planner, "_LEAST_JOB", 1)
    drawing(job / "plan.dxf", **STUDS)
    expected = reports(job, jobs=1, remedies="worst")
    for count in (2, 3):
        assert reports(job, jobs=count, remedies="worst") == expected
    assert not multiprocessing.active_children()
    with ThreadPoolExecutor(2) as executor:
        assert reports(job, executor=executor, remedies="worst") == expected
        assert executor.submit(int).result() == 0


def local_cluster(folder):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(folder / "dask"),
    )


def test_a_cluster_that_loses_its_workers_ends_the_audit(job, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_UNSTAFFED_SECONDS", 0.5)
    with local_cluster(tmp_path) as cluster:

        def dismiss(stage, done, total):
            if stage == "Finding embedments":
                cluster.scale(0)
                while cluster.scheduler.workers:
                    time.sleep(0.05)

        with pytest.raises(InputError, match="worker process was killed"):
            audit(job, scheduler=cluster.scheduler_address, progress=dismiss, out=tmp_path / "o")
    assert not (tmp_path / "o").exists()


@pytest.mark.real
def test_a_dask_cluster_gives_the_same_results(job, tmp_path):
    with local_cluster(tmp_path) as cluster:
        address = cluster.scheduler_address
        options = ("--no-cache", "--remedies", "none", "--out", tmp_path / "far")
        done = run("check", job, "--scheduler", address, *options)
        assert done.returncode == 0, done.stderr
        assert cluster.scheduler.n_tasks >= 3
    here = reports(job)
    assert (tmp_path / "far/results.json").read_bytes() == here["results.json"]


def test_a_scheduler_that_does_not_answer(job, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as ours, pytest.raises(InputError, match="no answer"):
        ours.bind(("127.0.0.1", 0))
        audit(job, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_workers_with_other_plugins_are_refused(job, monkeypatch):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as executor:
        executor.submit(int).result()
        monkeypatch.setattr(workers, "_installation", lambda: "a plugin more")
        with pytest.raises(InputError, match="same release and plugins"):
            audit(job, executor=executor)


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


def schedule(folder, hef):
    (folder / "embed schedule.csv").write_text(f"MARK,KIND,HEF\nD1,headed-stud,{hef} in\n")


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


@pytest.mark.parametrize(
    "spoil",
    [
        lambda own, other: b"",
        lambda own, other: own[:-9],
        lambda own, other: own.replace(b"18.0", b"81.0").replace(b"457.", b"754."),
        lambda own, other: own[:100] + other[100:],
        lambda own, other: other,
    ],
    ids=["empty", "truncated", "garbled", "interleaved", "swapped"],
)
def test_damaged_entries_are_misses(job, tmp_path, cached, spoil):
    expected = cached(job).to_dict()
    entries = contents(tmp_path / "cache")
    names = list(entries)
    assert len(names) == 3
    for name, other in zip(names, names[1:] + names[:1], strict=True):
        (tmp_path / "cache" / name).write_bytes(spoil(entries[name], entries[other]))
    assert cached(job).to_dict() == expected


def test_audits_may_share_a_cache_at_the_same_time(job, tmp_path, cached):
    expected = audit(job).to_dict()
    with ThreadPoolExecutor(4) as threads:
        assert all(each.to_dict() == expected for each in threads.map(cached, [job] * 6))
    assert {path.suffix for path in (tmp_path / "cache").iterdir()} == {".entry"}


def test_a_cache_that_cannot_be_written_is_done_without(job, tmp_path):
    (tmp_path / "file").write_text("")
    for folder in ("file", "file/below"):
        assert audit(job, cache=tmp_path / folder).to_dict() == audit(job).to_dict()


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("with_checksum", [False, True])
def test_a_pickle_is_never_loaded(job, tmp_path, cached, monkeypatch, with_checksum):
    planted, put = pickle.dumps(Trap(tmp_path / "loaded")), Cache.put
    with monkeypatch.context() as patch:
        patch.setattr(Cache, "put", lambda self, key, parts: put(self, key, [b"[]", planted]))
        expected = cached(job).to_dict()
    for path in () if with_checksum else (tmp_path / "cache").iterdir():
        path.write_bytes(planted)
    assert cached(job).to_dict() == expected
    assert not (tmp_path / "loaded").exists()


def test_only_our_own_old_entries_are_cleared_out(tmp_path):
    cache = Cache(tmp_path)
    cache.put("old", [b"1"])
    (tmp_path / "notes.entry").write_text("")
    for path in tmp_path.iterdir():
        os.utime(path, (time.time() - 31 * 86400,) * 2)
    cache.put("new", [b"2", b""])
    cache.tidy()
    assert (cache.get("old"), cache.get("new")) == (None, [b"2", b""])
    assert (tmp_path / "notes.entry").exists()
