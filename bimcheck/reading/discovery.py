"""Finds the models, drawings and project files under the paths that were given."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bimcheck.reading.registry import adapter_for, is_overlay
from bimcheck.settings.project import PROJECT_FILE

logger = logging.getLogger(__name__)

# The stem of a marked-up copy of a drawing ends with this.
MARKED_UP = ".checked"
# A folder with this file in it is an earlier report.
_REPORT_FILE = "results.json"
# Hidden files, the lock files of Office, and what macOS adds to an archive.
_IGNORED_FILE_PREFIXES = (".", "~$")
_IGNORED_FOLDER_PREFIXES = (".", "__MACOSX")


class Discovered(NamedTuple):
    """The files under some paths, each once, by the first path that led to it."""

    files: list[Path]
    project_files: list[Path]
    # The results of earlier audits, which were passed over. One that was only found in a folder is
    # not listed if it lies beside its report.
    overlays: list[Path]


def _is_searched(folder: Path) -> bool:
    """Whether to look in a subfolder. Hidden ones and earlier reports hold copies, not models."""
    if folder.name.startswith(_IGNORED_FOLDER_PREFIXES) or (folder / _REPORT_FILE).exists():
        logger.debug("Not searching %s: it is hidden, or holds a report", folder)
        return False
    return True


def _is_model(path: Path) -> bool:
    """Whether a file that was found in a folder is a model or drawing to audit."""
    if path.name.startswith(_IGNORED_FILE_PREFIXES) or path.stem.endswith(MARKED_UP):
        return False
    return bool(adapter_for(path, named=False))


def _is_project_file(path: Path) -> bool:
    return path.name.lower() == PROJECT_FILE


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = sorted(name for name in subfolders if _is_searched(Path(parent, name)))
        yield from (Path(parent, name) for name in sorted(names))


def _files_at(path: Path) -> list[Path]:
    """The file at a path, or the models in a folder and its own project file."""
    if not path.is_dir():
        return [path]
    models = list(filter(_is_model, _files_under(path)))
    if all(map(is_overlay, models)):
        # A folder without models stands for itself, so that reading it reports the error.
        models.append(path)
    return [*models, *filter(_is_project_file, sorted(path.iterdir()))]


def discover(paths: Sequence[Path]) -> Discovered:
    """The files to read, and the project files that were named or that the folders bring."""
    files: dict[Path, Path] = {}
    project_files: dict[Path, Path] = {}
    overlays: dict[Path, Path] = {}
    for path in paths:
        for file in _files_at(path):
            if _is_project_file(file):
                project_files.setdefault(file.resolve(), file)
            elif not is_overlay(file):
                files.setdefault(file.resolve(), file)
            elif file == path or not _is_part_of_report(file):
                overlays.setdefault(file.resolve(), file)
    return Discovered(*(list(each.values()) for each in (files, project_files, overlays)))


def _is_part_of_report(overlay: Path) -> bool:
    report = overlay.with_name(_REPORT_FILE)
    return overlay.name.startswith(f"{report.stem}.") and report.exists()


def project_files_beside(paths: Sequence[Path]) -> list[Path]:
    """The project files beside those paths that are files, and here, where `init` writes one."""
    folders = [path.parent for path in paths if path.is_file()]
    if not folders:
        return []
    distinct = {folder.resolve(): folder for folder in (*folders, Path())}
    return [
        path
        for folder in distinct.values()
        for path in folder.glob("*.[tT][oO][mM][lL]")
        if _is_project_file(path)
    ]


def unconverted_drawings(paths: Sequence[Path]) -> list[Path]:
    """The DWG files with no DXF of their name: in the folders given, or beside a DXF given."""
    files = [file for path in paths if path.is_dir() for file in _files_under(path)]
    for folder in {path.parent for path in paths if path.suffix.lower() == ".dxf"}:
        files += folder.glob("*")
    present = {str(file).lower() for file in files}
    return [
        file
        for file in sorted(set(files))
        if file.suffix.lower() == ".dwg"
        and not file.name.startswith(_IGNORED_FILE_PREFIXES)
        and str(file.with_suffix(".dxf")).lower() not in present
    ]
