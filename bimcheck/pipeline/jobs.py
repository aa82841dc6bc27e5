"""A batch of embedments with all that checking them needs, and how it is run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bimcheck.assessment.assessor import Assessment, Assessor, unchecked
from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.assessment.plugin_checks import with_plugins
from bimcheck.design.advice import advise
from bimcheck.findings import Finding, Status
from bimcheck.loads.cases import Loads
from bimcheck.model import Solid
from bimcheck.report.overview import Overview
from bimcheck.report.sheet import SheetWriter, pack
from bimcheck.results.marker import Marker
from bimcheck.results.recorder import Recorder
from bimcheck.results.records import Record
from bimcheck.specify.embedment import Embedment

INTERNAL_ERROR = "internal-error"


@dataclass(frozen=True, eq=False)
class Job:
    criteria: DesignCriteria
    embedments: Sequence[Embedment]
    # By id; for remedies, the neighbours' too.
    loads: Mapping[str, Loads | None]
    # Those embedments and all their neighbours, and the concrete that they stand in.
    context: Sequence[Embedment]
    solids: Sequence[Solid]
    remedies: bool = False

    def assessor(self, changed: Embedment | None = None) -> Assessor:
        context = [
            changed if changed and e.identity is changed.identity else e for e in self.context
        ]
        return Assessor(self.solids, context, self.criteria.edition, self.criteria.specifier())


class Outcome(NamedTuple):
    records: list[Record]
    # Each record's sheet of the report, compressed together.
    sheets: bytes
    markers: list[Marker]


def failed(embedment: Embedment, error: Exception) -> Assessment:
    message = f"The check broke off with an internal error ({error!r}). Please report it."
    return unchecked(embedment, Finding(INTERNAL_ERROR, message, "incomplete"))


def needs_remedy(status: Status) -> bool:
    return status in ("fail", "non-ductile")


def assessed(job: Job) -> Iterator[tuple[Assessment, Record]]:
    """An error in one embedment makes it incomplete, and spares the rest."""
    criteria = job.criteria
    assessor, recorder = job.assessor(), Recorder(criteria.edition.units, criteria.units)
    for embedment in job.embedments:
        try:
            assessment = with_plugins(assessor.assess(embedment, job.loads[embedment.identity.id]))
            remedies: list[Record] = []
            if job.remedies and needs_remedy(assessment.verdict.status):
                assessment, remedies = advise(
                    assessment, assessor, job.loads, job.assessor, criteria.units
                )
            record = {**recorder.record(assessment), "remedies": remedies}
        except Exception as error:
            assessment = failed(embedment, error)
            record = recorder.record(assessment)
        yield assessment, record


def run(job: Job) -> Outcome:
    criteria = job.criteria
    writer, overview = SheetWriter(criteria.edition, criteria.units), Overview()
    found = []
    for assessment, record in assessed(job):
        try:
            found.append((record, writer.sheet(assessment, record), overview.marker(assessment)))
        except Exception as error:
            broken = failed(assessment.embedment, error)
            record = Recorder(criteria.edition.units, criteria.units).record(broken)
            found.append((record, writer.sheet(broken, record), overview.marker(broken)))
    records, sheets, markers = zip(*found, strict=True)
    return Outcome(list(records), pack(sheets), list(markers))
