"""Fixtures that every test gets, and those that several folders share."""

from functools import partial
from pathlib import Path

import pytest
from click.testing import CliRunner

from bimcheck.cli import main
from bimcheck.pipeline import jobs
from bimcheck.reading import files
from bimcheck.reading.in_process import read_here
from bimcheck.runtime.threads import limit_threads
from tests.drawing_helpers import DEFAULTS
from tests.helpers import STUD, write_toml
from tests.nightly_helpers import audit, bay, stud, studs

SHARED_MODELS = Path(__file__).resolve().parents[2] / "shared" / "models"

# The tests have a process for each core, as an audit has.
limit_threads()


@pytest.fixture(autouse=True)
def quick_and_strict(request, monkeypatch):
    """Reads IFC in the test's process and lets internal errors through, unless marked `real`."""
    if "real" not in request.keywords:

        def reraise(embedment, error):
            raise error

        monkeypatch.setattr(files, "read_isolated", read_here)
        monkeypatch.setattr(jobs, "failed", reraise)


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    """Keeps the tests out of the user's cache folder."""
    for variable in ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def third_party():
    """The folder of other people's models. Skips the test if it is not beside the checkout."""
    if not SHARED_MODELS.is_dir():
        pytest.skip("the third-party models are not beside the checkout")
    return SHARED_MODELS


@pytest.fixture
def check(tmp_path, monkeypatch):
    """Runs `bimcheck check` in a working folder that holds one stud, in `one.embed.toml`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BIMCHECK_TRACEBACK", "1")
    write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **STUD}])
    return lambda *arguments: CliRunner().invoke(
        main, ["check", *map(str, arguments)], catch_exceptions=False
    )


@pytest.fixture
def job(tmp_path):
    """A project folder with a model, two typed-in studs, loads and a project file."""
    folder = tmp_path / "job"
    folder.mkdir()
    bay(folder / "bay.ifc")
    studs(folder, stud("E", 1.1), stud("F"))
    (folder / "loads.csv").write_text("embedment,case,N (kip)\nA,LC1,8\nB,LC1,4\n")
    write_toml(folder / "bimcheck.toml", loads=["loads.csv"], defaults=DEFAULTS)
    return folder


@pytest.fixture
def cached(tmp_path):
    """Audits with a cache in the folder `cache` of the test's own directory."""
    return partial(audit, cache=tmp_path / "cache")
