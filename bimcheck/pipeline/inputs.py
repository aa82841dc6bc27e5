"""What an audit is given: its files, its project file and its load tables."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.codes.editions import find_edition
from bimcheck.errors import InputError
from bimcheck.loads.table import LoadTable, read_tables
from bimcheck.reading.adapter import ReadOptions
from bimcheck.reading.digests import digest
from bimcheck.reading.discovery import discover
from bimcheck.reading.files import options_for
from bimcheck.settings.project import Project, read_project
from bimcheck.units import REPORT_UNITS

PathLike = str | os.PathLike[str]


def as_paths(paths: PathLike | Iterable[PathLike] | None) -> list[Path]:
    if paths is None:
        return []
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


@dataclass(frozen=True)
class Inputs:
    files: list[Path]
    project_file: Path | None
    load_files: list[Path]
    criteria: DesignCriteria

    @property
    def others(self) -> list[Path]:
        return [*filter(None, [self.project_file]), *self.load_files]

    @cached_property
    def digests(self) -> dict[Path, str | None]:
        return {path: digest(path) for path in (*self.files, *self.others)}

    @cached_property
    def read_options(self) -> dict[Path, ReadOptions]:
        project = self.criteria.project
        return {path: options_for(path, project, self.project_file) for path in self.files}

    @property
    def options(self) -> dict[str, object]:
        """With these, `gather` finds the same inputs again."""
        return {
            "code": self.criteria.edition.id,
            "config": self.project_file and str(self.project_file),
            "loads": [str(path) for path in self.load_files],
            "units": self.criteria.units,
        }

    def load_tables(self) -> list[LoadTable]:
        settings = self.criteria.project.load_table
        return [table for path in self.load_files for table in read_tables(path, settings)]


def gather(
    paths: PathLike | Iterable[PathLike],
    code: str | None = None,
    config: PathLike | None = None,
    loads: PathLike | Iterable[PathLike] | None = None,
    units: str | None = None,
) -> Inputs:
    """Options win over the project file; `loads` replaces its list of load tables."""
    files, projects = discover(as_paths(paths))
    if config is None and len(projects) > 1:
        raise InputError(
            projects[1],
            f"a second project file, besides {projects[0]}",
            "Choose one with --config.",
        )
    project_file = Path(config) if config is not None else next(iter(projects), None)
    project = read_project(project_file) if project_file else Project()
    edition = find_edition(code) if code else find_edition(project.code, project_file)
    if units is not None and units.lower() not in REPORT_UNITS:
        raise InputError("--units", f"unknown units '{units}'", "Use us or si.")
    beside = project_file.parent if project_file else Path()
    load_files = as_paths(loads) or [beside / name.replace("\\", "/") for name in project.loads]
    return Inputs(
        files,
        project_file,
        list(dict.fromkeys(load_files)),
        DesignCriteria(project, edition, (units or project.units or edition.units).lower()),
    )
