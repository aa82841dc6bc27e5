"""The project file, the edition and the units under which an audit is done."""

from dataclasses import dataclass

from bimcheck.codes.edition import Edition
from bimcheck.settings.project import Project
from bimcheck.specify.specifier import Specifier
from bimcheck.units import REPORT_UNITS


@dataclass(frozen=True)
class DesignCriteria:
    """The project file, the edition of the code and the units ("us" or "si") of an audit."""

    project: Project
    edition: Edition
    units: str

    def specifier(self) -> Specifier:
        """A new specifier, which applies this project's settings and writes in these units."""
        return Specifier(self.project, REPORT_UNITS[self.units])
