"""An embedment's remedies, as its record and its findings give them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from bimcheck.assessment.assessment import Assessment
from bimcheck.assessment.assessor import Assessor, Enquiry, Trial
from bimcheck.codes.batch import Rules
from bimcheck.design.probes import (
    Probe,
    Search,
    begin_all,
    or_error,
    run,
    settled_verdict_of,
    together,
)
from bimcheck.design.solver import Solver
from bimcheck.design.trials import Remedy
from bimcheck.findings import Finding, is_worse
from bimcheck.loads.cases import Loads
from bimcheck.results.records import NO_REMEDY, RemedyRecord
from bimcheck.specify.embedment import Embedment
from bimcheck.units import Dimension, UnitSystem

# A deeper or moved anchor takes concrete from its neighbours.
_KEYS_THAT_AFFECT_NEIGHBOURS = ("hef", "move")


class Advice(NamedTuple):
    """An assessment and the records of its remedies. If there is none, a finding says so."""

    assessment: Assessment
    remedies: list[RemedyRecord]


class _Neighbours:
    """Finds what remedies would do to the embedments round them."""

    def __init__(self, assessor: Assessor, loads: Mapping[str, Loads | None]) -> None:
        self.assessor = assessor
        self._index = assessor.neighbour_index
        self._loads = loads
        # By position in the index, the check of each neighbour before any remedy.
        self._before: dict[int, Probe] = {}

    def message(self, embedment: Embedment, remedy: Remedy) -> Search[str]:
        """A remedy in words, with a warning for each neighbour that it would make worse."""
        if remedy.key not in _KEYS_THAT_AFFECT_NEIGHBOURS:
            return remedy.message
        trial = remedy.applied(embedment, self.assessor.specifier)
        close, _ = self._index.around(trial)
        assessor_after = cache(partial(self._assessor_with, trial, close))
        warnings = yield from together(self._warning(each, assessor_after) for each in close)
        return remedy.message + "".join(warnings)

    def _assessor_with(self, trial: Embedment, positions: Sequence[int]) -> Assessor:
        """An assessor of some embedments with their neighbours, one of which is changed."""
        embedments = self._index.embedments
        wanted = set(positions)
        for position in positions:
            wanted.update(*self._index.around(embedments[position]))
        context = [
            trial if each.identity is trial.identity else each
            for position, each in enumerate(embedments)
            if position in wanted or each.identity is trial.identity
        ]
        return self.assessor.among(context)

    def _warning(self, position: int, assessor_after: Callable[[], Assessor]) -> Search[str]:
        neighbour = self._index.embedments[position]
        trial = Trial(neighbour, self._loads[neighbour.identity.id])
        as_it_is = self._before.setdefault(position, Probe(lambda: Enquiry(self.assessor, trial)))
        with_remedy = Probe(lambda: Enquiry(assessor_after(), trial))
        # Few neighbours fail as they are, so both are likely to be needed.
        yield from begin_all(map(settled_verdict_of, (as_it_is, with_remedy)))
        before = (yield from settled_verdict_of(as_it_is)).status
        # Nothing is worse than a failure.
        if before == "fail":
            return ""
        after = (yield from settled_verdict_of(with_remedy)).status
        if not is_worse(after, before):
            return ""
        return f" But {neighbour.identity.id} would go from {before} to {after}."


def _as_setting(value: float | bool, dimension: Dimension, units: UnitSystem) -> str | bool:
    """A value as it would be written in the project file."""
    if isinstance(value, bool):
        return value
    unit = units.labels[dimension].replace("²", "2")
    return f"{value / units.sizes[dimension]:.10g} {unit}"


def _record(remedy: Remedy, message: str, units: UnitSystem) -> RemedyRecord:
    settings = {}
    direction = None
    if remedy.direction:
        direction = list(remedy.direction)
    else:
        settings[remedy.key] = _as_setting(remedy.value, remedy.dimension, units)
        for key, value in remedy.other_settings.items():
            settings[key] = _as_setting(value, "length", units)
    return {
        "key": remedy.key,
        "value": round(remedy.value / units.sizes[remedy.dimension], 9),
        "unit": units.labels[remedy.dimension],
        "message": message,
        "settings": settings,
        "direction": direction,
    }


class Surroundings(NamedTuple):
    """The concrete and the neighbours among which some embedments were assessed."""

    assessor: Assessor
    # By embedment id.
    loads: Mapping[str, Loads | None]


class _Found(NamedTuple):
    """What the searches found for one embedment."""

    remedies: list[Remedy]
    # False if they only meet the loads.
    are_ductile: bool


def _search(assessment: Assessment, around: Surroundings, units: str) -> Search[_Found]:
    """The remedies that are ductile or, with none, those that meet the loads."""
    if assessment.subject is None:
        return _Found(remedies=[], are_ductile=True)
    loads = around.loads[assessment.embedment.identity.id]
    solver = Solver(assessment, assessment.subject, loads, around.assessor, units)
    if remedies := (yield from solver.ductile_remedies()):
        return _Found(remedies=remedies, are_ductile=True)
    remedies = yield from solver.strength_remedies()
    return _Found(remedies=remedies, are_ductile=False)


def _kind(assessment: Assessment) -> Hashable:
    """A key that is equal for embedments whose trials are likely to share a batch."""
    forces = assessment.verdict.forces
    if assessment.subject is None or forces is None:
        return len(assessment.seated)
    return Rules.of(assessment.subject, forces, has_loads=True)


def _search_all(
    assessments: Sequence[Assessment], surroundings: Sequence[Surroundings], units: str
) -> list[_Found | Exception]:
    """What is found for each assessment, or the error that its search met.

    They are searched kind by kind, so that the trials of a round make one batch.
    """
    kinds: dict[Hashable, dict[int, Search[_Found]]] = {}
    for position, (each, around) in enumerate(zip(assessments, surroundings, strict=True)):
        kinds.setdefault(_kind(each), {})[position] = _search(each, around, units)
    found: dict[int, _Found | Exception] = {}
    for searches in kinds.values():
        found.update(zip(searches, run(together(map(or_error, searches.values()))), strict=True))
    return [found[position] for position in range(len(assessments))]


def _advice(
    assessment: Assessment, found: _Found | Exception, neighbours: _Neighbours
) -> Search[Advice]:
    """What was found, in words. Raises the error that the search has met."""
    if isinstance(found, Exception):
        raise found
    remedies = found.remedies
    messages = yield from together(
        neighbours.message(assessment.embedment, each) for each in remedies
    )
    if found.are_ductile:
        record = partial(_record, units=neighbours.assessor.specifier.units)
        return Advice(assessment, list(map(record, remedies, messages)))
    message = "No single change of depth, head, diameter, plate, place or reinforcement is enough."
    if messages:
        message += " Each of these meets the loads, but leaves it non-ductile. "
        message += " ".join(messages)
    findings = (*assessment.verdict.findings, Finding(code=NO_REMEDY, message=message))
    return Advice(replace(assessment, verdict=replace(assessment.verdict, findings=findings)), [])


def advise(
    assessments: Sequence[Assessment], surroundings: Sequence[Surroundings], units: str
) -> list[Advice | Exception]:
    """The advice on each assessment, or the error that its search met."""
    found = _search_all(assessments, surroundings, units)
    # Neighbours are of any kind, so those of all the remedies are checked together at the end.
    by_assessor = {around.assessor: around for around in surroundings}
    neighbours = {assessor: _Neighbours(*around) for assessor, around in by_assessor.items()}
    its_neighbours = [neighbours[around.assessor] for around in surroundings]
    return run(together(map(or_error, map(_advice, assessments, found, its_neighbours))))
