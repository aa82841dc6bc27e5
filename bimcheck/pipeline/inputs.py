"""What an audit is given: its files, its project file and its load tables."""

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.codes.editions import find_edition
from bimcheck.errors import InputError
from bimcheck.reactions.readers import ExportInput
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.digests import digest
from bimcheck.reading.discovery import discover, project_files_beside, unconverted_drawings
from bimcheck.reading.files import options_for
from bimcheck.results.records import OptionsRecord
from bimcheck.settings.project import Project, read_project
from bimcheck.support.surrogates import has_surrogates, writable
from bimcheck.units import REPORT_UNITS

logger = logging.getLogger(__name__)

PathLike = str | os.PathLike[str]

_IS_OVERLAY = "holds the results of an audit, and is not a model"


@dataclass(frozen=True)
class Inputs:
    """The files of an audit, and the criteria that it is done under."""

    # The models, the drawings and the files of typed-in embedments.
    files: list[Path]
    project_file: Path | None
    load_files: list[Path]
    criteria: DesignCriteria
    # About the way in which the files were named, for the top of the report.
    warnings: tuple[str, ...] = ()
    exports: tuple[ExportInput, ...] = ()

    @property
    def supporting_files(self) -> list[Path]:
        """The project file, if there is one, and the files of loads."""
        paths = [*self.load_files, *(path for export in self.exports for path in export.paths)]
        if self.project_file is not None:
            paths.insert(0, self.project_file)
        return list(dict.fromkeys(paths))

    @property
    def has_undecodable_names(self) -> bool:
        """Whether the path of any file is not UTF-8."""
        return any(has_surrogates(str(path)) for path in (*self.files, *self.supporting_files))

    @cached_property
    def digests(self) -> dict[Path, str | None]:
        """The SHA-256 of every file when first asked for; None for one that cannot be read."""
        return {path: digest(path) for path in (*self.files, *self.supporting_files)}

    @cached_property
    def read_options(self) -> dict[Path, ReadOptions]:
        """What each of `files` is to be read with."""
        project = self.criteria.project
        return {path: options_for(path, project, self.project_file) for path in self.files}

    @property
    def options(self) -> OptionsRecord:
        """The options with which `gather` would find the same inputs again."""
        return {
            "code": self.criteria.edition.id,
            "config": str(self.project_file) if self.project_file else None,
            "loads": [str(path) for path in self.load_files],
            "units": self.criteria.units,
        }


def gather(
    paths: PathLike | Iterable[PathLike],
    code: str | None = None,
    config: PathLike | None = None,
    loads: PathLike | Iterable[PathLike] | None = None,
    units: str | None = None,
) -> Inputs:
    """Finds the files and reads the project file, over which the other arguments win."""
    given = _as_paths(paths)
    files, project_files, overlays = discover(given)
    if overlays and not files:
        raise InputError(overlays[0], f"it {_IS_OVERLAY}", "Name the models that it was made from.")
    project_file = _choose_project_file(config, project_files)
    project = read_project(project_file) if project_file else Project()
    edition = find_edition(code) if code else find_edition(project.code, project_file)
    if units is not None and units.lower() not in REPORT_UNITS:
        raise InputError("--units", f"unknown units '{units}'", "Use us or si.")
    units = (units or project.units or edition.units).lower()
    exports = _exports(project, project_file)
    listed = _listed_load_files(project, project_file)
    load_files = _without_block(_as_paths(loads), exports) or _without_block(listed, exports)
    logger.info("Code %s, units %s, project file %s", edition.id, units, project_file or "none")
    return Inputs(
        files=files,
        project_file=project_file,
        load_files=list(dict.fromkeys(load_files)),
        criteria=DesignCriteria(project, edition, units),
        warnings=_passed_over(given, project_file, overlays),
        exports=exports,
    )


def _as_paths(paths: PathLike | Iterable[PathLike] | None) -> list[Path]:
    if paths is None:
        return []
    if isinstance(paths, str | os.PathLike):
        return [Path(paths)]
    return [Path(path) for path in paths]


def _choose_project_file(config: PathLike | None, discovered: Sequence[Path]) -> Path | None:
    if config is not None:
        return Path(config)
    if len(discovered) > 1:
        problem = f"a second project file, besides {discovered[0]}"
        raise InputError(discovered[1], problem, "Choose one with --config.")
    return next(iter(discovered), None)


def _passed_over(
    paths: Sequence[Path], project_file: Path | None, overlays: Sequence[Path]
) -> tuple[str, ...]:
    """Warnings about files that the user may think are part of the audit."""
    warnings = [f"{path} was not audited: it {_IS_OVERLAY}." for path in overlays]
    if project_file is None:
        warnings += [
            f"{file} was not used, nor any load table in it. To use it, add --config {file}"
            for file in project_files_beside(paths)
        ]
    if drawings := unconverted_drawings(paths):
        warnings.append(
            f"DWG files cannot be read, and these have no DXF: {', '.join(map(str, drawings))}. "
            "To have them checked, save them as DXF."
        )
    return tuple(writable(warnings))


def _listed_load_files(project: Project, project_file: Path | None) -> list[Path]:
    """The project's load tables."""
    if project_file is None:
        return []
    return [_beside(project_file, name) for name in project.loads]


def _without_block(paths: Sequence[Path], exports: Sequence[ExportInput]) -> list[Path]:
    """Drops the exports that have a block, which reads them even if they are named as tables."""
    with_block = {os.path.realpath(export.path) for export in exports}
    return [path for path in paths if os.path.realpath(path) not in with_block]


def _exports(project: Project, project_file: Path | None) -> tuple[ExportInput, ...]:
    if project_file is None:
        return ()
    return tuple(
        ExportInput(
            block=block,
            path=_beside(project_file, block.file),
            node_path=_beside(project_file, block.nodes) if block.nodes else None,
        )
        for block in project.reactions
    )


def _beside(project_file: Path, name: str) -> Path:
    """A path in the project file. It starts at that file's folder, and may be a Windows path."""
    return project_file.parent / name.replace("\\", "/")
