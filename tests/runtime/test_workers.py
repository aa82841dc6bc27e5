"""The place where the work runs changes no result."""

import multiprocessing
import os
import socket
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from bimcheck import InputError
from bimcheck.pipeline import planner
from bimcheck.runtime import workers
from tests.drawing_helpers import STUDS
from tests.helpers import run
from tests.nightly_helpers import audit
from tests.pipeline.helpers import drawing, reports


def local_cluster(folder):
    """A Dask cluster of one worker on this machine. Skips the test if Dask is missing."""
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(folder / "dask"),
    )


def test_any_number_of_jobs_and_any_executor_give_the_same_reports(job, monkeypatch):
    monkeypatch.setattr(planner, "_MIN_JOB_SIZE", 1)
    drawing(job / "plan.dxf", **STUDS)
    expected = reports(job, jobs=1, remedies="worst")
    for count in (2, 3):
        assert reports(job, jobs=count, remedies="worst") == expected
    assert not multiprocessing.active_children()
    with ThreadPoolExecutor(2) as executor:
        assert reports(job, executor=executor, remedies="worst") == expected
        assert executor.submit(int).result() == 0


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


def test_a_scheduler_that_does_not_answer_is_reported(job, monkeypatch):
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
