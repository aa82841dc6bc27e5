"""Finds the models, drawings and project files under the paths that were given."""

import os
from collections.abc import Sequence
from pathlib import Path

from bimcheck.reading.registry import adapter_for
from bimcheck.settings.project import PROJECT_FILE

_REPORT_MARKER = "results.json"
MARKED_UP = ".checked"


def _models_in(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        # Hidden folders and earlier reports hold copies, not models.
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith((".", "__MACOSX"))
            and not Path(parent, name, _REPORT_MARKER).exists()
        )
        paths = (Path(parent, name) for name in sorted(files) if not name.startswith((".", "~$")))
        found += [
            path
            for path in paths
            if adapter_for(path, named=False) and not path.stem.endswith(MARKED_UP)
        ]
    return found


def discover(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The files to read, each once, and the project files that the folders bring."""
    files: dict[Path, Path] = {}
    projects: dict[Path, Path] = {}
    for path in paths:
        found = [path]
        if path.is_dir():
            found = _models_in(path) or found
            found += [p for p in sorted(path.iterdir()) if p.name.lower() == PROJECT_FILE]
        for each in found:
            (projects if each.name.lower() == PROJECT_FILE else files).setdefault(
                each.resolve(), each
            )
    return list(files.values()), list(projects.values())
