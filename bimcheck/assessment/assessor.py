"""Has some embedments measured and checked together, and tries their doubts."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from bimcheck.assessment.assessment import Assessment, unchecked
from bimcheck.assessment.doubts import settle_doubts
from bimcheck.assessment.draft import AssessmentDraft
from bimcheck.assessment.like_trials import LikeTrials
from bimcheck.assessment.measuring import Measured, Seated, measure
from bimcheck.assessment.modelled_bars import add_bars, may_change_status, with_unread_bars_weighed
from bimcheck.assessment.neighbourhood import add_neighbours
from bimcheck.assessment.plugin_checks import with_plugins
from bimcheck.assessment.seating import (
    Seating,
    lie_beyond_joint,
    misses_concrete,
    seat_anchors,
)
from bimcheck.codes.edition import Edition
from bimcheck.codes.load_path import forces_of
from bimcheck.codes.neighbour_forces import loaded_neighbour
from bimcheck.codes.plate_flexure import AS_FLEXIBLE, let_bend
from bimcheck.codes.sifting import Aim
from bimcheck.codes.subject import LoadedNeighbour
from bimcheck.codes.verdict import RULED_OUT, Loaded, Verdict, check_embedments, with_forces
from bimcheck.findings import Finding, OtherReading, PlanChange
from bimcheck.geometry.concrete import Concrete
from bimcheck.loads.cases import Loads
from bimcheck.loads.ranges import at_corners
from bimcheck.measure.face import faces_of
from bimcheck.measure.near_bars import BarIndex
from bimcheck.measure.neighbours import NeighbourIndex
from bimcheck.model import Solid
from bimcheck.specify.changes import changed
from bimcheck.specify.embedment import Embedment
from bimcheck.specify.specifier import Specifier
from bimcheck.support.rounds import in_rounds, sparing_the_rest

_NO_CONCRETE = Finding(
    code="no-concrete",
    message="No concrete was found round these anchors.",
    status="incomplete",
    cure="add the file that holds the concrete",
)


class Trial(NamedTuple):
    """An embedment to assess, or a changed copy of one."""

    embedment: Embedment
    # None for an embedment that has none.
    loads: Loads | None
    # Outlines that a doubt's other reading puts round it, or cuts out.
    plan: tuple[PlanChange, ...] = ()


class Enquiry(NamedTuple):
    """A trial, with the assessor that knows its concrete and its neighbours."""

    assessor: "Assessor"
    trial: Trial
    aim: Aim = "verdict"

    def under(self, readings: Sequence[OtherReading]) -> "Enquiry":
        """The enquiry for a whole verdict under some other readings, all at once."""
        embedment, loads, _ = self.trial
        settings = {key: value for reading in readings for key, value in reading.settings}
        if settings:
            embedment = changed(embedment, self.assessor.specifier, settings)
        for reading in readings:
            if reading.change_loads and loads:
                loads = reading.change_loads(at_corners(loads))
        plan = tuple(each.plan for each in readings if each.plan)
        assessor = self.assessor
        if any(reading.neighbours_bend for reading in readings):
            assessor = assessor.with_flexible_plates()
        return Enquiry(assessor, Trial(embedment, loads, plan))


class Assessor:
    """Assesses embedments that are near each other, and so share their concrete's sections."""

    def __init__(
        self,
        solids: Sequence[Solid],
        embedments: Sequence[Embedment],
        edition: Edition,
        specifier: Specifier,
        loads: Mapping[str, Loads | None] | None = None,
        bars: BarIndex | None = None,
    ) -> None:
        """`loads` are by id, and serve each embedment as a neighbour of the others."""
        self.edition = edition
        self.specifier = specifier
        faces = faces_of([each.modelled for each in embedments], Concrete(solids))
        self._faces = {each.identity.id: faces.get(each.modelled) for each in embedments}
        self._by_id = {each.identity.id: each for each in embedments}
        self._loads = loads or {}
        self._bar_index = bars
        self._as_neighbours: dict[str, LoadedNeighbour | Exception | None] = {}
        self._like_trials = LikeTrials()
        self.neighbour_index = NeighbourIndex(embedments)
        self._plates_bend = False
        self._with_flexible_plates: Assessor | None = None

    def with_flexible_plates(self) -> "Assessor":
        """This assessor, but with the neighbours' plates flexible wherever that is in doubt."""
        if self._plates_bend:
            return self
        if self._with_flexible_plates is None:
            other = copy.copy(self)
            other._plates_bend = True
            other._as_neighbours = {}
            self._with_flexible_plates = other
        return self._with_flexible_plates

    def among(self, embedments: Sequence[Embedment]) -> "Assessor":
        """An assessor of some of these embedments, any of which may be a changed copy.

        It shares the concrete's faces, and the forces that are known of those that are unchanged.
        So the pocket that a moved plate leaves stays filled, and is no edge to its neighbours.
        """
        other = copy.copy(self)
        other._by_id = {each.identity.id: each for each in embedments}
        other._as_neighbours = {
            id_: self._as_neighbours[id_]
            for id_, each in other._by_id.items()
            if each is self._by_id[id_] and id_ in self._as_neighbours
        }
        other._like_trials = LikeTrials()
        other.neighbour_index = NeighbourIndex(embedments)
        other._with_flexible_plates = None
        return other

    def forget_neighbours(self) -> None:
        """Drops the kept trials, and the neighbours, which refer back here and so keep it alive."""
        if self._with_flexible_plates:
            self._with_flexible_plates.forget_neighbours()
        self._as_neighbours.clear()
        self._like_trials = LikeTrials()

    def ready(self, trials: Sequence[Trial]) -> list[Measured | Assessment]:
        """Each trial measured among its neighbours; or its assessment, if it cannot be checked."""
        known = [
            None if plan else self._like_trials.like(embedment, loads)
            for embedment, loads, plan in trials
        ]
        new = [trial for trial, each in zip(trials, known, strict=True) if each is None]
        remaining = iter(self._measure(new) if new else [])
        found = [each or next(remaining) for each in known]
        for each in found:
            if isinstance(each, Measured):
                each.subject.neighbour = self._neighbour
        return found

    def _measure(self, trials: Sequence[Trial]) -> list[Measured | Assessment]:
        """As `ready`, but afresh. A trial is kept for any like ones that follow."""
        outcomes = self._seat(trials)
        seated = [each for each in outcomes if isinstance(each, Seated)]
        measured = measure(seated, self.edition, self.specifier)
        add_neighbours(measured, self.neighbour_index)
        self._add_bars(each for each in measured if may_change_status(each.draft.embedment))
        remaining = iter(measured)
        found = [next(remaining) if isinstance(each, Seated) else each for each in outcomes]
        for trial, outcome in zip(trials, found, strict=True):
            if isinstance(outcome, Measured) and not trial.plan:
                self._like_trials.keep(outcome, trial.loads)
        self._add_bars(filter(self._needs_notes_on_bars, measured))
        return found

    def _add_bars(self, measured: Iterable[Measured]) -> None:
        if self._bar_index and not self._bar_index.is_empty:
            add_bars(list(measured), self._bar_index, self.specifier)

    def _needs_notes_on_bars(self, measured: Measured) -> bool:
        """Whether bars can only give it notes, and those are read. A changed copy's are not."""
        embedment = measured.draft.embedment
        return embedment is self._by_id[embedment.identity.id] and not may_change_status(embedment)

    def _seat(self, trials: Sequence[Trial]) -> list[Seated | Assessment]:
        """Each embedment in its concrete; or its assessment, if it cannot be checked."""
        drafts = [self._draft(trial) for trial in trials]
        on_faces = [each for each in drafts if isinstance(each, AssessmentDraft)]
        seatings = iter(seat_anchors(on_faces))
        return [
            each if isinstance(each, Assessment) else _seated(each, next(seatings), trial.loads)
            for trial, each in zip(trials, drafts, strict=True)
        ]

    def _draft(self, trial: Trial) -> AssessmentDraft | Assessment:
        """An embedment on its face; or its assessment, if it has no face or no anchors."""
        embedment, _, plan = trial
        face = self._faces[embedment.identity.id]
        if face is None:
            return unchecked(embedment, _NO_CONCRETE)
        if embedment.modelled.lacks_anchors:
            return unchecked(embedment)
        if plan:
            face = face.with_plan(plan)
        return AssessmentDraft(embedment, face, self.specifier.units)

    def meet_neighbours(self, trials: Sequence[tuple[Measured, Loaded, bool]]) -> None:
        """Works out the forces of the neighbours that some trials have, once for each.

        Each trial comes with its own forces, and with whether it `serves_as_neighbour`.
        """
        names = _names_of_neighbours([measured for measured, _, _ in trials])
        wanted = {name: None for name in names if name not in self._as_neighbours}
        for each, (subject, loads, forces), serves in trials:
            id_ = each.draft.embedment.identity.id
            if serves and id_ in wanted and subject is each.subject:
                del wanted[id_]
                self._as_neighbours[id_] = loaded_neighbour(subject, forces if loads else None)
        if wanted:
            found = sparing_the_rest(self._loaded_neighbours, list(wanted))
            self._as_neighbours.update(zip(wanted, found, strict=True))

    def serves_as_neighbour(self, trial: Trial, measured: Measured) -> bool:
        """Whether a trial is checked just as its embedment stands beside the others."""
        # An edition without lugs takes them off a subject that is checked, but not off a neighbour.
        if measured.subject.lugs and not self.edition.lugs:
            return False
        id_ = trial.embedment.identity.id
        original = self._by_id[id_]
        is_same = trial.embedment is original
        if self._plates_bend:
            changes = {key: each.value for key, each in trial.embedment.changes.items()}
            is_same = trial.embedment.modelled is original.modelled and not original.changes
            is_same &= changes == dict([AS_FLEXIBLE])
        return is_same and trial.loads is self._loads.get(id_) and not trial.plan

    def _loaded_neighbours(self, ids: Sequence[str]) -> list[LoadedNeighbour | None]:
        """Some embedments with their forces; None for one that has no anchor in concrete."""
        seated = self._seat_neighbours(ids)
        measured = measure(list(seated.values()), self.edition, self.specifier)
        subjects = {id_: each.subject for id_, each in zip(seated, measured, strict=True)}
        if self._plates_bend:
            for subject in subjects.values():
                let_bend(subject)
        loads = {id_: each.loads for id_, each in zip(seated, measured, strict=True) if each.loads}
        found = forces_of([subjects[id_] for id_ in loads], list(loads.values()))
        forces = dict(zip(loads, found, strict=True))
        return [
            loaded_neighbour(subjects[id_], forces.get(id_)) if id_ in subjects else None
            for id_ in ids
        ]

    def _seat_neighbours(self, ids: Sequence[str]) -> dict[str, Seated]:
        """Those of some embedments that have any anchor in concrete, by id."""
        drafts = []
        for id_ in ids:
            face = self._faces[id_]
            assert face
            drafts.append(AssessmentDraft(self._by_id[id_], face, self.specifier.units))
        return {
            id_: Seated(draft, seating, self._loads.get(id_))
            for id_, draft, seating in zip(ids, drafts, seat_anchors(drafts), strict=True)
            if seating.seated
        }

    def _neighbour(self, id_: str) -> LoadedNeighbour | None:
        """A neighbour with its forces. Raises whatever stopped those from being worked out."""
        neighbour = self._as_neighbours[id_]
        if isinstance(neighbour, Exception):
            raise neighbour
        return neighbour


def assess_together(enquiries: Sequence[Enquiry]) -> list[Assessment]:
    """Assesses trials in one batch, though their concrete and their neighbours may differ."""
    assessments = assess_as_read(enquiries)
    doubted = [
        (enquiry, assessment)
        for enquiry, assessment in zip(enquiries, assessments, strict=True)
        if assessment.subject and any(each.readings for each in assessment.verdict.findings)
    ]

    def recheck(questions: list[tuple[int, tuple[OtherReading, ...]]]) -> list[Verdict]:
        others = [doubted[task][0].under(readings) for task, readings in questions]
        return [each.verdict for each in assess_as_read(others, are_rechecks=True)]

    tasks = [partial(settle_doubts, assessment.verdict) for _, assessment in doubted]
    for (_, assessment), verdict in zip(doubted, in_rounds(tasks, recheck), strict=True):
        assessment.verdict = verdict
    return assessments


def _by_assessor(enquiries: Sequence[Enquiry]) -> dict[Assessor, dict[int, Trial]]:
    """Each assessor's trials, by their index among the enquiries."""
    trials: dict[Assessor, dict[int, Trial]] = {}
    for index, (assessor, trial, *_) in enumerate(enquiries):
        trials.setdefault(assessor, {})[index] = trial
    return trials


def assess_as_read(enquiries: Sequence[Enquiry], are_rechecks: bool = False) -> list[Assessment]:
    """The assessments of some trials as they were read, with their doubts not yet tried."""
    trials = _by_assessor(enquiries)
    # These are all by index in `enquiries`.
    assessments: dict[int, Assessment] = {}
    measured: dict[int, Measured] = {}
    serves: dict[int, bool] = {}
    for assessor, own in trials.items():
        for index, each in zip(own, assessor.ready(list(own.values())), strict=True):
            if isinstance(each, Assessment):
                assessments[index] = each
            else:
                measured[index] = each
                each.subject.is_trial = are_rechecks or bool(own[index].embedment.changes)
                # Asked first, since working out the forces may take the lugs off a subject.
                serves[index] = assessor.serves_as_neighbour(own[index], each)
    rows = measured.values()
    forces = with_forces([each.subject for each in rows], [each.loads for each in rows])
    loaded = dict(zip(measured, forces, strict=True))
    for assessor, own in trials.items():
        checked = filter(measured.__contains__, own)
        assessor.meet_neighbours([(measured[i], loaded[i], serves[i]) for i in checked])
    verdicts = check_embedments(forces, [enquiries[index].aim for index in measured])
    assessments.update(zip(measured, map(_assessment, rows, verdicts), strict=True))
    return [assessments[index] for index in range(len(enquiries))]


def _seated(draft: AssessmentDraft, seating: Seating, loads: Loads | None) -> Seated | Assessment:
    """An embedment with its anchors seated; or its assessment, if they leave nothing to check."""
    if seating.missing:
        if lie_beyond_joint(draft, seating.missing):
            return unchecked(draft.embedment)
        miss = misses_concrete(seating.missing)
        if not seating.seated:
            return unchecked(draft.embedment, miss)
        draft.findings.append(miss)
    if loads:
        # First, since their readings build the loads anew and would undo any other change.
        draft.findings[:0] = loads.findings
    return Seated(draft, seating, loads)


def _names_of_neighbours(measured: Sequence[Measured]) -> list[str]:
    """The ids of some embedments' neighbours, each once."""
    sites = [each.subject.site for each in measured]
    names = [name for site in sites for name in site.neighbours.names()]
    return list(dict.fromkeys(names))


def _assessment(measured: Measured, verdict: Verdict) -> Assessment:
    """The assessment of an embedment that was checked, with what the plugins add to a verdict."""
    if verdict is not RULED_OUT:
        verdict = with_unread_bars_weighed(with_plugins(measured.subject, verdict))
    return Assessment(
        embedment=measured.draft.embedment,
        verdict=verdict,
        subject=measured.subject,
        values=measured.draft.values,
        seated=tuple(measured.seating.seated),
    )
