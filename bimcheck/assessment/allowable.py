"""The greatest factored loads that an embedment without loads can take.

Each is found by checking the embedment under trial loads, with every other reading of its doubts.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.assessor import (
    Allowable,
    Assessment,
    Enquiry,
    assess_as_read,
    assess_together,
)
from bimcheck.codes import shear_friction
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.codes.verdict import Verdict
from bimcheck.loads.cases import LOAD_SHAPE, MX, MY, TOTAL, Loads, N, V
from bimcheck.model import Array

# The order of the allowable loads.
_COMPONENTS = [N, V, MX, MY]
_TENSION, _SHEAR, _MOMENT_X, _MOMENT_Y = np.eye(4)
_MOMENTS = [_MOMENT_X, -_MOMENT_X, _MOMENT_Y, -_MOMENT_Y]
# Trial cases, as shares of the allowable loads: each alone, and then mixes whose shares sum to 1.
_ALONE = [_TENSION, _SHEAR, *_MOMENTS]
_BOTH_MOMENTS = [
    share * about_x + (1 - share) * about_y
    for share in (1 / 3, 2 / 3)
    for about_x in _MOMENTS[:2]
    for about_y in _MOMENTS[2:]
]
_MIXES = [
    *(share * _TENSION + (1 - share) * each for share in (0.25, 0.5, 0.8) for each in _MOMENTS),
    *_BOTH_MOMENTS,
    *((_TENSION + each) / 2 for each in _BOTH_MOMENTS),
]
# The code's own rule joins those with the shear, unless shear and tension affect each other.
_WITH_SHEAR = [(_SHEAR + other) / 2 for other in (_TENSION, *_MOMENTS)]
# The first trial is this share of the steel's strength, which is too much for any exemption.
_FIRST_SHARE = 0.5
# In mm: the least lever arm of the first trial moment.
_MIN_LEVER_ARM = 25.0
# Loads that have not been confirmed after this many rounds are not given.
_MAX_ROUNDS = 6
# Each new trial is this share below the estimate, so that the next round is likely to confirm it.
_MARGIN = 1e-4
# The sum of the shares is rounded down to this, which also covers the mixes that are not tried.
_SUM_STEP = 0.05
_SUM_MARGIN = 0.02


class _Rated(NamedTuple):
    """What some trial cases gave, under the worst reading of any doubt."""

    verdict: Verdict
    # By trial case. It is infinite where there is no equilibrium.
    ratios: Array


class _Search:
    """The trial loads of one embedment, which are lowered until they hold."""

    def __init__(self, enquiry: Enquiry, subject: Subject) -> None:
        self._enquiry = enquiry
        self._subject = subject
        self._rule = _rule_with_shear(subject)
        steel = _FIRST_SHARE * sum(each.stress_area * each.futa for each in subject.anchors)
        arm = max(float(np.abs(subject.points).max()), _MIN_LEVER_ARM)
        self._loads = steel * np.array([1, 1, arm, arm])
        self.cases = np.array(_ALONE)
        self._sum = 1.0
        self._is_first = True
        self.found: Allowable | None = None

    def enquiry(self) -> Enquiry:
        """The check of the present trial cases, which are named by their positions."""
        values = np.full((len(self.cases), *LOAD_SHAPE), np.nan)
        values[:, TOTAL] = 0
        values[:, TOTAL, _COMPONENTS] = self.cases * self._loads
        values[len(_ALONE) :] *= self._sum
        loads = Loads(names=tuple(map(str, range(len(values)))), values=values)
        trial = self._enquiry.trial._replace(loads=loads)
        return self._enquiry._replace(trial=trial, aim="each case")

    def learn(self, rated: _Rated) -> bool:
        """Takes in the outcome of a round, and says whether another is needed."""
        if self._is_first:
            self._is_first = False
            with np.errstate(divide="ignore"):
                scales = np.nan_to_num(1 / self._by_load(rated.ratios), posinf=0.0)
            self._loads *= scales * (1 - _MARGIN)
            with_shear = _WITH_SHEAR if self._rule == "linear" else []
            self.cases = np.array([*_ALONE, *_MIXES, *with_shear])
            return True
        if rated.ratios.max() > 1 + SLACK:
            self._lower(rated.ratios)
            return True
        if rated.verdict.status != "fail":
            self.found = self._allowable(rated.verdict)
        return False

    def _by_load(self, ratios: Array) -> Array:
        """For each load, the greatest ratio of the cases in which it acts alone."""
        return np.asarray(np.where(np.abs(self.cases) == 1, ratios[:, None], 0).max(axis=0))

    def _lower(self, ratios: Array) -> None:
        """Lowers the loads that fail alone or, if none does, the sum of the shares in a mix."""
        alone = self._by_load(ratios)
        if alone.max() > 1 + SLACK:
            self._loads /= np.where(alone > 1 + SLACK, alone * (1 + _MARGIN), 1)
        else:
            steps = math.floor((self._sum / ratios.max() - _SUM_MARGIN) / _SUM_STEP)
            self._sum = round(max(steps, 0) * _SUM_STEP, 2)

    def _allowable(self, verdict: Verdict) -> Allowable:
        tension, shear, moment_x, moment_y = self._loads.tolist()
        subject = self._subject
        knows_plate = subject.footprint is not None and subject.settings.plate_thickness
        return Allowable(
            tension=tension,
            shear=shear,
            moment_x=moment_x,
            moment_y=moment_y,
            greatest_sum=self._sum,
            rule=self._rule,
            covers_plate=bool(subject.plate and knows_plate),
            outcome=verdict.outcome,
        )


def _rule_with_shear(subject: Subject) -> str:
    """The rule by which the shear joins the tension and the moments."""
    if subject.lugs or subject.stands_off or shear_friction.is_used(subject):
        return "linear"
    if subject.settings.friction:
        return "linear"
    return "5/3" if subject.edition.separate_interaction else subject.settings.interaction


def _ratios(verdict: Verdict, count: int) -> Array:
    """By trial case, the greatest ratio of a verdict; infinite if it could not be checked."""
    forces = verdict.forces
    if forces is None:
        return np.full(count, math.inf)
    by_case = np.where(forces.reactions.balanced, verdict.greatest_by_case, math.inf)
    ratios = np.zeros(count)
    np.maximum.at(ratios, list(map(int, forces.names)), by_case)
    return ratios


def _rate(searches: Sequence[_Search]) -> list[_Rated]:
    """Checks the trial cases of each search, as read and under each reading of its doubts."""
    enquiries = [search.enquiry() for search in searches]
    verdicts = [each.verdict for each in assess_as_read(enquiries, are_rechecks=True)]
    ratios = [_ratios(each, len(its.cases)) for each, its in zip(verdicts, searches, strict=True)]
    readings = [
        (position, enquiries[position].under([reading])._replace(aim="each case"))
        for position, verdict in enumerate(verdicts)
        for finding in verdict.findings
        for reading in finding.readings
        if not reading.outcome
    ]
    others = assess_as_read([enquiry for _, enquiry in readings], are_rechecks=True)
    for (position, _), other in zip(readings, others, strict=True):
        ratios[position] = np.maximum(
            ratios[position], _ratios(other.verdict, len(ratios[position]))
        )
    return list(map(_Rated, verdicts, ratios))


def _allowable_loads(searches: Sequence[_Search]) -> list[Allowable | None]:
    """What each search finds; None if no load is confirmed to hold."""
    running = searches
    for _ in range(_MAX_ROUNDS):
        rated = _rate(running) if running else []
        running = [search for search, its in zip(running, rated, strict=True) if search.learn(its)]
    return [search.found for search in searches]


def assess_with_allowable_loads(enquiries: Sequence[Enquiry]) -> list[Assessment]:
    """Assesses some embedments. Each that has no loads, and does not fail, gets allowable ones."""
    assessments = assess_together(enquiries)
    searches = {
        each: _Search(enquiry, each.subject)
        for enquiry, each in zip(enquiries, assessments, strict=True)
        if enquiry.trial.loads is None and each.subject and each.verdict.status != "fail"
    }
    for each, found in zip(searches, _allowable_loads(list(searches.values())), strict=True):
        each.allowable = found
    return assessments
