"""An assessment while it is being made: what the steps of measuring have found so far."""

from bimcheck.findings import Finding, Status
from bimcheck.measure.face import Face
from bimcheck.specify.embedment import Embedment
from bimcheck.units import UnitSystem


class AssessmentDraft:
    """An embedment on its concrete face, with the values and findings that measuring adds to."""

    def __init__(self, embedment: Embedment, face: Face, units: UnitSystem) -> None:
        self.embedment = embedment
        self.face = face
        self.show = units.show
        self.values = dict(embedment.values)
        # The checks go on to add to this same list.
        self.findings = list(embedment.findings)

    def note(self, code: str, message: str, status: Status = "pass", cure: str = "") -> None:
        """Adds a finding."""
        self.findings.append(Finding(code=code, message=message, status=status, cure=cure))

    def has_finding(self, code: str) -> bool:
        """Whether there is already a finding with this code."""
        return any(finding.code == code for finding in self.findings)
