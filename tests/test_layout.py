"""The layers of pyproject.toml are enforced, and it lists every package that is to be installed."""

import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.helpers import ROOT

# What the `lint-imports` script runs. The script itself need not be on the PATH.
LINT_IMPORTS = "from importlinter.cli import lint_imports_command; lint_imports_command()"


@pytest.fixture
def source_copy(tmp_path):
    """A folder with a copy of all that import-linter reads. Skips the test if it is missing."""
    pytest.importorskip("importlinter")
    for name in ("bimcheck", "adapters"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def lint_imports(folder):
    """Runs import-linter in a folder, whose packages it finds before any that are installed."""
    return subprocess.run(
        [sys.executable, "-X", "utf8", "-c", LINT_IMPORTS, "--no-cache"],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


def test_the_source_keeps_to_its_layers(source_copy):
    done = lint_imports(source_copy)
    assert done.returncode == 0, done.stdout + done.stderr
    assert ", 0 broken" in done.stdout


def test_a_planted_upward_import_fails_the_import_linter(source_copy):
    (source_copy / "bimcheck/codes/planted.py").write_text("import bimcheck.report\n")
    done = lint_imports(source_copy)
    assert done.returncode == 1, done.stdout + done.stderr
    assert "bimcheck.codes.planted -> bimcheck.report" in done.stdout


def test_pyproject_lists_every_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    setuptools = project["tool"]["setuptools"]
    found = set()
    for package, folder in setuptools["package-dir"].items():
        for module in (ROOT / folder).rglob("*.py"):
            subpackages = module.parent.relative_to(ROOT / folder).parts
            found.add(".".join([package, *subpackages]))
    assert sorted(setuptools["packages"]) == sorted(found)
