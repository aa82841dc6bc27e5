"""A batch of embedments with all that checking them needs, and how it is run."""

import logging
import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from bimcheck.assessment.allowable import assess_with_allowable_loads
from bimcheck.assessment.assessment import Assessment, unchecked
from bimcheck.assessment.assessor import Assessor, Enquiry, Trial
from bimcheck.assessment.criteria import DesignCriteria
from bimcheck.design.advice import Advice, Surroundings, advise
from bimcheck.findings import Finding, Status
from bimcheck.loads.cases import Loads
from bimcheck.measure.near_bars import BarIndex
from bimcheck.model import Grid, Solid, UnreadRebar
from bimcheck.model.rebars import NO_REBARS, Rebars
from bimcheck.reading.registry import OverlayBase
from bimcheck.report.exchange import bcf_viewpoint
from bimcheck.report.overlay import EntryMaker
from bimcheck.report.overview import MarkerMaker
from bimcheck.report.sheet import Sheet, SheetWriter
from bimcheck.results.grid_references import grid_references
from bimcheck.results.marker import Marker
from bimcheck.results.recorder import Recorder
from bimcheck.results.records import EmbedmentRecord, SummaryRecord
from bimcheck.results.serialised import NO_ENTRY, RecordBytes, Serialiser
from bimcheck.specify.embedment import Embedment
from bimcheck.support.rounds import sparing_the_rest
from bimcheck.units import REPORT_UNITS

logger = logging.getLogger(__name__)

INTERNAL_ERROR = "internal-error"
# Each step of the output is taken for this many embedments in turn, so that its code stays in the
# processor's cache. Their records fit there too.
_LOT_SIZE = 32


@dataclass(frozen=True, eq=False)
class Job:
    """Some embedments to check. It is complete in itself, so any process can run it."""

    criteria: DesignCriteria
    embedments: Sequence[Embedment]
    # By id, for the whole context; None without loads.
    loads: Mapping[str, Loads | None]
    # The embedments with all their neighbours, and the concrete that these stand in.
    context: Sequence[Embedment]
    solids: Sequence[Solid]
    with_remedies: bool = False
    # The modelled bars near the context.
    rebars: Rebars = NO_REBARS
    unread_rebars: Sequence[UnreadRebar] = ()
    grids: Sequence[Grid] = ()
    # The same for all the jobs of an audit.
    overlay_base: OverlayBase | None = None

    def assessor(self, context: Sequence[Embedment]) -> Assessor:
        """An assessor for the job's context, or for a part or a changed copy of it."""
        criteria = self.criteria
        bars = BarIndex(self.rebars, self.unread_rebars)
        return Assessor(
            self.solids, context, criteria.edition, criteria.specifier(), self.loads, bars
        )

    def recorder(self) -> Recorder:
        """A recorder for the job's edition and units."""
        return Recorder(self.criteria.edition.units, self.criteria.units)


class Assessed(NamedTuple):
    """One embedment's assessment and record, with the traceback of any internal error.

    Like records share their inputs and their checks of lengths, so those must not be changed.
    """

    assessment: Assessment
    record: EmbedmentRecord
    tracebacks: tuple[str, ...] = ()


class JobResult(NamedTuple):
    """What a worker sends back. Records, sheets and markers are in the order of the jobs."""

    # Only their summaries; the whole of each is in `record_bytes`.
    records: list[SummaryRecord]
    record_bytes: list[RecordBytes]
    packed_sheets: bytes
    markers: list[Marker]
    # They travel with the result, as a worker's own log may be on another machine.
    tracebacks: list[str]


def needs_remedy(status: Status) -> bool:
    """Whether a change of design could cure this status; missing information it cannot."""
    return status in ("fail", "non-ductile")


def failed(embedment: Embedment, error: Exception) -> Assessment:
    """The incomplete assessment of an embedment whose check met an internal error."""
    message = f"The check broke off with an internal error ({error!r}). Please report it."
    return unchecked(embedment, Finding(INTERNAL_ERROR, message, "incomplete"))


def log_internal_errors(tracebacks: Iterable[str]) -> None:
    """Logs the tracebacks that `assessed` and `run_job` have kept."""
    for text in tracebacks:
        logger.debug("%s", text)


def _after_error(job: Job, embedment: Embedment, error: Exception) -> Assessed:
    assessment = failed(embedment, error)
    details = "".join(traceback.format_exception(error)).rstrip()
    return Assessed(
        assessment=assessment,
        record=job.recorder().record(assessment),
        tracebacks=(f"Internal error in embedment {embedment.identity.id!r}\n{details}",),
    )


def _advice(
    outcomes: Sequence[Assessment | Exception], surroundings: Sequence[Surroundings], units: str
) -> dict[Assessment, Advice | Exception]:
    """The advice on those assessments that need a remedy."""
    flagged = {
        outcome: around
        for outcome, around in zip(outcomes, surroundings, strict=True)
        if isinstance(outcome, Assessment) and needs_remedy(outcome.verdict.status)
    }
    return dict(zip(flagged, advise(list(flagged), list(flagged.values()), units), strict=True))


def assessed(*jobs: Job) -> Iterator[Assessed]:
    """Checks each embedment. An error in one makes it incomplete, and spares the rest.

    Several jobs of one stage, each for a small model, share their batches.
    """
    enquiries = []
    surroundings = []
    assessors = [job.assessor(job.context) for job in jobs]
    for job, assessor in zip(jobs, assessors, strict=True):
        for embedment in job.embedments:
            enquiries.append(Enquiry(assessor, Trial(embedment, job.loads[embedment.identity.id])))
            surroundings.append(Surroundings(assessor, job.loads))
    outcomes = sparing_the_rest(assess_with_allowable_loads, enquiries)
    job = jobs[0]
    advice = _advice(outcomes, surroundings, job.criteria.units) if job.with_remedies else {}
    recorder = job.recorder()
    units = REPORT_UNITS[job.criteria.units]
    places = [text for each in jobs for text in grid_references(each.grids, each.embedments, units)]
    for enquiry, outcome, place in zip(enquiries, outcomes, places, strict=True):
        advised = (
            outcome if isinstance(outcome, Exception) else advice.get(outcome, Advice(outcome, []))
        )
        recorded = _recorded(job, recorder, enquiry.trial.embedment, advised)
        recorded.record["grid"] = place
        yield recorded
    for assessor in assessors:
        assessor.forget_neighbours()


def _recorded(
    job: Job, recorder: Recorder, embedment: Embedment, advised: Advice | Exception
) -> Assessed:
    if isinstance(advised, Exception):
        return _after_error(job, embedment, advised)
    assessment, remedies = advised
    try:
        record = recorder.record(assessment)
    except MemoryError:
        # It is no fault of this embedment, and the next would fare no better.
        raise
    except Exception as error:
        return _after_error(job, embedment, error)
    record["remedies"] = remedies
    return Assessed(assessment=assessment, record=record)


class _Output(NamedTuple):
    """All that the output files need of one embedment."""

    sheet: Sheet
    marker: Marker
    summary: SummaryRecord
    record_bytes: RecordBytes


class _OutputMaker:
    """Makes the outputs of one job's embedments."""

    def __init__(self, job: Job) -> None:
        units = REPORT_UNITS[job.criteria.units]
        self.writer = SheetWriter(job.criteria.edition, job.criteria.units)
        self._length_size = units.sizes["length"]
        self._marker_maker = MarkerMaker()
        self._serialiser = Serialiser(units.labels["force"])
        self._entry_maker = None
        if base := job.overlay_base:
            self._entry_maker = EntryMaker(base, job.criteria.edition.id, self._length_size)

    def outputs(self, lot: Sequence[Assessed]) -> list[_Output]:
        """An output for each, made one step at a time for all of them."""
        records = [each.record for each in lot]
        sheets = self.writer.sheets([each.assessment for each in lot], records)
        markers = [self._marker_maker.marker(each.assessment) for each in lot]
        viewpoints = [bcf_viewpoint(record, self._length_size) for record in records]
        entries = [NO_ENTRY] * len(lot)
        if self._entry_maker:
            entries = self._entry_maker.entries([each.assessment for each in lot], records)
        serialised = map(self._serialiser.serialise, records, viewpoints, entries)
        summaries, record_bytes = zip(*serialised, strict=True)
        return list(map(_Output, sheets, markers, summaries, record_bytes))


def run_job(job: Job, *more_jobs: Job) -> JobResult:
    """Checks the embedments, and draws each one's sheet while its geometry is at hand."""
    maker = _OutputMaker(job)
    outputs = []
    tracebacks: list[str] = []
    remaining = assessed(job, *more_jobs)
    while lot := list(islice(remaining, _LOT_SIZE)):
        for each, output in zip(lot, sparing_the_rest(maker.outputs, lot), strict=True):
            tracebacks += each.tracebacks
            if isinstance(output, Exception):
                place = each.record["grid"]
                each = _after_error(job, each.assessment.embedment, output)
                each.record["grid"] = place
                tracebacks += each.tracebacks
                (output,) = maker.outputs([each])
            outputs.append(output)
    return JobResult(
        records=[output.summary for output in outputs],
        record_bytes=[output.record_bytes for output in outputs],
        packed_sheets=maker.writer.pack([output.sheet for output in outputs]),
        markers=[output.marker for output in outputs],
        tracebacks=tracebacks,
    )
