"""Cuts the checking into jobs that can run anywhere, and runs one.

The cuts depend on the model alone, so the results do not depend on the number of workers.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimcheck.assess import Assessment, Assessor, unchecked
from bimcheck.codes.edition import Edition
from bimcheck.design.advice import advise
from bimcheck.embedment import Embedment
from bimcheck.findings import Finding, Status
from bimcheck.geometry.boxes import BoxIndex, box_of, meeting
from bimcheck.geometry.encounters import cone_boxes, influence_boxes
from bimcheck.loads.cases import Loads
from bimcheck.model import Array, Box, Solid
from bimcheck.records import Record, Recorder
from bimcheck.report.overview import Marker, Overview
from bimcheck.report.sheet import SheetWriter, pack
from bimcheck.rules import with_plugins
from bimcheck.settings.project import Project
from bimcheck.specify import Specifier
from bimcheck.survey import Space
from bimcheck.units import REPORT_UNITS

INTERNAL_ERROR = "internal-error"
_LEAST_JOB = 100
_MOST_JOBS = 200


@dataclass(frozen=True)
class Terms:
    """What an audit is done under."""

    project: Project
    edition: Edition
    units: str

    def specifier(self) -> Specifier:
        return Specifier(self.project, REPORT_UNITS[self.units])


@dataclass(frozen=True, eq=False)
class Job:
    terms: Terms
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
        return Assessor(self.solids, context, self.terms.edition, self.terms.specifier())


class Outcome(NamedTuple):
    records: list[Record]
    # Each record's sheet of the report, compressed together.
    sheets: bytes
    markers: list[Marker]


class Planner:
    def __init__(self, space: Space, loads: Sequence[Loads | None], terms: Terms) -> None:
        self.space, self.loads, self.terms = space, loads, terms
        self._boxes = influence_boxes(space.embedments)
        self._index = BoxIndex(self._boxes)
        self._order = {solid: position for position, solid in enumerate(space.concrete.solids)}
        self._cones = cone_boxes(space.embedments)
        self._homes = self._with_concrete(self._cones)

    def _with_concrete(self, cones: Array) -> Array:
        """Each box widened to hold the embedment's concrete; only what reaches into that is a
        neighbour.
        """
        concrete, homes = self.space.concrete, cones.copy()
        boxes: dict[int, Box] = {}
        for home, embedment in zip(homes, self.space.embedments, strict=True):
            if host := embedment.fixture.host:
                lump = concrete.lumps[host]
                if id(lump) not in boxes:
                    pieces = concrete.index.boxes[[self._order[piece] for piece in lump]]
                    boxes[id(lump)] = box_of(pieces.reshape(-1, 3))
                box = boxes[id(lump)]
                home[:] = (*np.minimum(home[:3], box[:3]), *np.maximum(home[3:], box[3:]))
        return homes

    def job(self, members: Sequence[int], remedies: bool = False) -> Job:
        embedments = self.space.embedments
        member, other = self._index.pairs(self._boxes[list(members)])
        if not remedies:
            other = other[meeting(self._homes[np.array(members)[member]], self._cones[other])]
        near = np.unique(other).tolist()
        context = [embedments[i] for i in near]
        lumps = {
            id(lump): lump
            for each in context
            if each.fixture.host
            for lump in [self.space.concrete.lumps[each.fixture.host]]
        }
        solids = sorted(
            (solid for lump in lumps.values() for solid in lump), key=self._order.__getitem__
        )
        return Job(
            self.terms,
            [embedments[i] for i in members],
            {embedments[i].identity.id: self.loads[i] for i in (near if remedies else members)},
            context,
            solids,
            remedies,
        )

    def batches(self) -> Iterator[list[int]]:
        """Keeps each host's embedments together, and those of a large host in strips."""

        def place(index: int) -> tuple[object, ...]:
            embedment = self.space.embedments[index]
            host = embedment.fixture.host
            return (
                self._order[host] if host else -1,
                *(value // 10_000 for value in embedment.axes.origin),
                index,
            )

        order = sorted(range(len(self.space.embedments)), key=place)
        size = max(_LEAST_JOB, math.ceil(len(order) / _MOST_JOBS))
        for start in range(0, len(order), size):
            yield order[start : start + size]


def failed(embedment: Embedment, error: Exception) -> Assessment:
    message = f"The check broke off with an internal error ({error!r}). Please report it."
    return unchecked(embedment, Finding(INTERNAL_ERROR, message, "incomplete"))


def needs_remedy(status: Status) -> bool:
    return status in ("fail", "non-ductile")


def assessed(job: Job) -> Iterator[tuple[Assessment, Record]]:
    """An error in one embedment makes it incomplete, and spares the rest."""
    terms = job.terms
    assessor, recorder = job.assessor(), Recorder(terms.edition.units, terms.units)
    for embedment in job.embedments:
        try:
            assessment = with_plugins(assessor.assess(embedment, job.loads[embedment.identity.id]))
            remedies: list[Record] = []
            if job.remedies and needs_remedy(assessment.verdict.status):
                assessment, remedies = advise(
                    assessment, assessor, job.loads, job.assessor, terms.units
                )
            record = {**recorder.record(assessment), "remedies": remedies}
        except Exception as error:
            assessment = failed(embedment, error)
            record = recorder.record(assessment)
        yield assessment, record


def run(job: Job) -> Outcome:
    terms = job.terms
    writer, overview = SheetWriter(terms.edition, terms.units), Overview()
    found = []
    for assessment, record in assessed(job):
        try:
            found.append((record, writer.sheet(assessment, record), overview.marker(assessment)))
        except Exception as error:
            broken = failed(assessment.embedment, error)
            record = Recorder(terms.edition.units, terms.units).record(broken)
            found.append((record, writer.sheet(broken, record), overview.marker(broken)))
    records, sheets, markers = zip(*found, strict=True)
    return Outcome(list(records), pack(sheets), list(markers))
