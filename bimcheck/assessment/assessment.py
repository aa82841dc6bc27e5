"""What comes of assessing one embedment."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bimcheck.codes.plate_flexure import PlateFlexure, plate_flexure
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import Finding, Outcome, worst
from bimcheck.model import Value
from bimcheck.specify.embedment import Embedment


class Allowable(NamedTuple):
    """The greatest factored loads on an embedment, each alone, in N, N-mm and its local axes."""

    tension: float
    # In any direction, and each moment in either sense.
    shear: float
    moment_x: float
    moment_y: float
    # What the tension and the moments may sum to, each as a share of its own, if they act together.
    greatest_sum: float
    # How the shear joins that sum: "trilinear", "5/3" or "linear".
    rule: str
    # False if too little is known of the plate to check it.
    covers_plate: bool
    # The status that the embedment would have under these loads.
    outcome: Outcome


@dataclass(eq=False)
class Assessment:
    """An embedment with the verdict on it, and what the checks were given."""

    embedment: Embedment
    verdict: Verdict
    # None where the embedment could not be checked.
    subject: Subject | None = None
    # The embedment's settings and those of its concrete, with their origins.
    values: dict[str, Value] = field(default_factory=dict)
    # The positions in `embedment.anchors` of the subject's anchors.
    seated: tuple[int, ...] = ()
    # Only for an embedment without loads.
    allowable: Allowable | None = None

    @cached_property
    def flexure(self) -> PlateFlexure | None:
        """For the outputs, the plate as rigid and as flexible; None unless it was analysed so."""
        subject = self.subject
        if not subject or subject.footprint is None:
            return None
        return plate_flexure(subject, self.verdict.forces, self.verdict.governing_case)


def unchecked(embedment: Embedment, *findings: Finding) -> Assessment:
    """The assessment of an embedment that could not be checked, which is at best incomplete."""
    findings = (*findings, *embedment.findings)
    verdict = Verdict(
        status=worst("incomplete", *(finding.status for finding in findings)),
        checks=(),
        ductile={"tension": None, "shear": None},
        findings=findings,
    )
    return Assessment(embedment=embedment, verdict=verdict, values=dict(embedment.values))
