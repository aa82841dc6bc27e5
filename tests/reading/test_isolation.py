"""A reader that crashes or hangs does not take the audit with it."""

import pytest

import bimcheck
from bimcheck.reading import isolation
from bimcheck.reading.adapter import ReadOptions
from sample_models.builder import Builder
from tests.adapters.ifc.helpers import concrete, plates


@pytest.mark.real
@pytest.mark.parametrize(
    ("action", "says"), [("os.abort()", "crashed"), ("ctypes.PyDLL(None).sleep(60)", "hung")]
)
def test_a_crash_or_a_hang_in_the_geometry_kernel_is_reported_for_its_file(
    tmp_path, monkeypatch, action, says
):
    """The child finds a stand-in for ifcopenshell that does what a damaged file can make it do."""
    plates(concrete(Builder())).write(tmp_path / "clean.ifc")
    (tmp_path / "kernel").mkdir()
    (tmp_path / "kernel" / "ifcopenshell.py").write_text(f"import ctypes, os\n{action}\n")
    monkeypatch.syspath_prepend(tmp_path / "kernel")
    monkeypatch.setattr(isolation, "STALL_SECONDS", 3.0)
    (error,) = bimcheck.audit(tmp_path / "clean.ifc").errors
    assert "clean.ifc" in error and says in error


def test_a_file_that_states_no_settings_is_read_without_importing_pydantic(tmp_path, monkeypatch):
    plates(concrete(Builder())).write(tmp_path / "clean.ifc")
    (tmp_path / "stand-ins").mkdir()
    (tmp_path / "stand-ins" / "pydantic.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path / "stand-ins")
    assert isinstance(isolation.read_isolated("ifc", tmp_path / "clean.ifc", ReadOptions()), bytes)
