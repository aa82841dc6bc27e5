from pathlib import Path

import pytest

from bimcheck.pipeline import jobs
from bimcheck.reading import files
from bimcheck.reading.in_process import read_here

SHARED_MODELS = Path(__file__).resolve().parents[2] / "shared" / "models"


@pytest.fixture(autouse=True)
def quick_and_strict(request, monkeypatch):
    """Reads IFC in the test's own process and lets internal errors through, unless marked
    `real`.
    """
    if "real" not in request.keywords:

        def reraise(embedment, error):
            raise error

        monkeypatch.setattr(files, "read_isolated", read_here)
        monkeypatch.setattr(jobs, "failed", reraise)


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def third_party():
    if not SHARED_MODELS.is_dir():
        pytest.skip("the third-party models are not beside the checkout")
    return SHARED_MODELS
