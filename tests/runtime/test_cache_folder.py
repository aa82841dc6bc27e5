"""Where the cache lies by default on each system, and what --verbose can tell of its use."""

import logging
import os
from pathlib import PureWindowsPath

import platformdirs
import pytest
from click.testing import CliRunner
from platformdirs.macos import MacOS
from platformdirs.unix import Unix
from platformdirs.windows import Windows

from bimcheck import audit
from bimcheck.cli import main
from bimcheck.runtime.cache import default_folder
from tests.helpers import STUD, write_toml

needs_posix_paths = pytest.mark.skipif(os.name != "posix", reason="needs POSIX paths")


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_toml(tmp_path / "one.embed.toml", embedment=[{"mark": "E", **STUD}])


def check(job, *options):
    result = CliRunner().invoke(main, ["check", str(job), "--jobs", "1", *options])
    assert result.exit_code == 0, result.output


@needs_posix_paths
@pytest.mark.parametrize(
    ("system", "folder"), [(Unix, ".cache/bimcheck"), (MacOS, "Library/Caches/bimcheck")]
)
def test_the_default_folder_is_in_the_home_folder(tmp_path, monkeypatch, system, folder):
    monkeypatch.setattr(platformdirs, "PlatformDirs", system)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    assert default_folder() == tmp_path / folder
    assert list(tmp_path.iterdir()) == []


@needs_posix_paths
@pytest.mark.parametrize("system", [Unix, MacOS])
def test_xdg_cache_home_moves_the_default_folder(tmp_path, monkeypatch, system):
    monkeypatch.setattr(platformdirs, "PlatformDirs", system)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert default_folder() == tmp_path / "bimcheck"


def test_on_windows_the_default_folder_is_in_the_local_application_data(monkeypatch):
    monkeypatch.setattr(platformdirs, "PlatformDirs", Windows)
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", r"C:\Users\kim\AppData\Local")
    expected = PureWindowsPath(r"C:\Users\kim\AppData\Local\bimcheck\Cache")
    assert PureWindowsPath(default_folder()) == expected


def test_the_tests_keep_out_of_the_users_own_cache(tmp_path_factory):
    assert default_folder().is_relative_to(tmp_path_factory.getbasetemp())


def test_the_command_fills_the_default_folder_unless_told_not_to(job, tmp_path, monkeypatch):
    for variable in ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / "caches"))
    check(job, "--no-cache")
    check(job, "--cache", "elsewhere")
    assert not (tmp_path / "caches").exists()
    check(job)
    assert list(default_folder().glob("*.entry"))


def test_a_user_without_a_home_folder_does_without_a_cache(job, tmp_path, monkeypatch):
    def no_home(*args, **kwargs):
        raise RuntimeError("could not determine the home directory")

    monkeypatch.setattr(platformdirs, "user_cache_path", no_home)
    assert default_folder() is None
    check(job)
    assert not list(tmp_path.rglob("*.entry"))


def test_a_miss_a_hit_and_a_damaged_entry_are_logged_below_the_level_that_prints(
    job, tmp_path, caplog
):
    def log_of_audit(**options):
        caplog.clear()
        audit(job, cache=tmp_path / "cache", **options)
        assert all(record.levelno < logging.WARNING for record in caplog.records)
        return caplog.text

    caplog.set_level(logging.DEBUG, logger="bimcheck")
    first = log_of_audit()
    assert f"{job} is not in the cache" in first
    assert f"Read {job}" in first
    assert f"Took {job} from the cache" in log_of_audit(units="si")
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(b"damaged")
    assert "could not be used (its checksum is wrong)" in log_of_audit()
