"""The project file, the edition and the units under which an audit is done."""

from dataclasses import dataclass

from bimcheck.codes.edition import Edition
from bimcheck.settings.project import Project
from bimcheck.specify.specifier import Specifier
from bimcheck.units import REPORT_UNITS


@dataclass(frozen=True)
class DesignCriteria:
    """What an audit is done under."""

    project: Project
    edition: Edition
    units: str

    def specifier(self) -> Specifier:
        return Specifier(self.project, REPORT_UNITS[self.units])
