"""The greatest factored loads that an embedment without loads can take.

Each is found by checking the embedment under trial loads, with every other reading of its doubts.
"""

import logging
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bimcheck.assessment.assessment import Allowable, Assessment
from bimcheck.assessment.assessor import Enquiry, assess_as_read, assess_together
from bimcheck.assessment.doubts import settle_doubts
from bimcheck.codes import shear_friction
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import OtherReading
from bimcheck.loads.cases import LOAD_SHAPE, MX, MY, TOTAL, Loads, N, V
from bimcheck.model import Array
from bimcheck.support.rounds import in_rounds, sparing_the_rest

logger = logging.getLogger(__name__)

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
_MAX_ROUNDS = 8
# Each new trial is this share below the estimate, so that the next round is likely to confirm it.
_MARGIN = 1e-4
# The same, for a load whose ratio has proved not to be in proportion to it.
_WIDE_MARGIN = 0.01
# The sum of the shares is rounded down to this, from a little below its estimate.
_SUM_STEP = 0.05
_SUM_MARGIN = 0.02
# A group is given this share of the sum that was confirmed. Its breakout steps as one more anchor
# begins to pull, so a mix that was not tried can be nearly a tenth worse than those that were.
_UNTRIED_MIXES = 0.9
# No neighbour's case may have a trial's name, or it would count in place of the neighbour's worst.
_CASE_PREFIX = "trial for allowable loads "

# The position of a search, and the other readings to check it under.
_Question = tuple[int, tuple[OtherReading, ...]]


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
        # Each load when it last failed alone, and its ratio then; NaN if it has not.
        self._failed = np.full((2, len(_COMPONENTS)), np.nan)
        self.found: Allowable | None = None

    def enquiry(self) -> Enquiry:
        """The check of the present trial cases, whose names end with their positions."""
        values = np.full((len(self.cases), *LOAD_SHAPE), np.nan)
        values[:, TOTAL] = 0
        values[:, TOTAL, _COMPONENTS] = self.cases * self._loads
        values[len(_ALONE) :] *= self._sum
        names = tuple(f"{_CASE_PREFIX}{position}" for position in range(len(values)))
        trial = self._enquiry.trial._replace(loads=Loads(names=names, values=values))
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
            fails = alone > 1 + SLACK
            lower = self._estimates(alone)
            self._failed[:, fails] = self._loads[fails], alone[fails]
            self._loads[fails] = lower[fails]
        else:
            self._sum = _in_steps(self._sum / ratios.max() - _SUM_MARGIN)

    def _estimates(self, ratios: Array) -> Array:
        """The loads that would bring these ratios of the present loads down to 1.

        A loaded neighbour adds a fixed part to a ratio, which proportion alone would never clear.
        So a load that has failed twice follows the line through both trials.
        """
        last_loads, last_ratios = self._failed
        with np.errstate(all="ignore"):
            in_proportion = self._loads / (ratios * (1 + _MARGIN))
            slope = (last_ratios - ratios) / (last_loads - self._loads)
            on_line = (self._loads - (ratios - 1) / slope) * (1 - _WIDE_MARGIN)
        return np.asarray(np.where(slope > 0, np.clip(on_line, 0, in_proportion), in_proportion))

    def _allowable(self, verdict: Verdict) -> Allowable:
        tension, shear, moment_x, moment_y = self._loads.tolist()
        subject = self._subject
        knows_plate = subject.footprint is not None and subject.settings.plate_thickness
        share = _UNTRIED_MIXES if len(subject.anchors) > 1 else 1
        return Allowable(
            tension=tension,
            shear=shear,
            moment_x=moment_x,
            moment_y=moment_y,
            greatest_sum=_in_steps(share * self._sum),
            rule=self._rule,
            covers_plate=bool(subject.plate and knows_plate),
            outcome=verdict.outcome,
        )


def _in_steps(total: float) -> float:
    """A sum of shares, rounded down."""
    return round(max(math.floor(total / _SUM_STEP + SLACK), 0) * _SUM_STEP, 2)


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
    positions = [int(name.removeprefix(_CASE_PREFIX)) for name in forces.names]
    np.maximum.at(ratios, positions, by_case)
    return ratios


def _rate(searches: Sequence[_Search]) -> list[_Rated]:
    """Checks the trial cases of each search, as read and under each reading of its doubts."""
    enquiries = [search.enquiry() for search in searches]
    verdicts = [each.verdict for each in assess_as_read(enquiries, are_rechecks=True)]
    ratios = [_ratios(each, len(its.cases)) for each, its in zip(verdicts, searches, strict=True)]
    tried: dict[_Question, Verdict] = {}

    def recheck(questions: list[_Question]) -> list[Verdict]:
        new = [each for each in questions if each not in tried]
        others = [enquiries[at].under(readings)._replace(aim="each case") for at, readings in new]
        checked = assess_as_read(others, are_rechecks=True)
        for (at, readings), other in zip(new, checked, strict=True):
            tried[at, readings] = other.verdict
            ratios[at] = np.maximum(ratios[at], _ratios(other.verdict, len(ratios[at])))
        return [tried[each] for each in questions]

    # Settling tries no reading of a verdict that fails, but the next estimate needs their ratios.
    recheck(_single_readings(verdicts))
    settled = in_rounds([partial(settle_doubts, each) for each in verdicts], recheck)
    return list(map(_Rated, settled, ratios))


def _single_readings(verdicts: Sequence[Verdict]) -> list[_Question]:
    """Each other reading of the verdicts' doubts that has to be checked in full."""
    return [
        (position, (reading,))
        for position, verdict in enumerate(verdicts)
        for finding in verdict.findings
        for reading in finding.readings
        if not reading.outcome
    ]


def _allowable_loads(unloaded: Sequence[tuple[Enquiry, Subject]]) -> list[Allowable | None]:
    """The allowable loads of each embedment; None if no load is confirmed to hold."""
    running = searches = [_Search(*each) for each in unloaded]
    for _ in range(_MAX_ROUNDS):
        rated = _rate(running) if running else []
        running = [search for search, its in zip(running, rated, strict=True) if search.learn(its)]
    return [search.found for search in searches]


def assess_with_allowable_loads(enquiries: Sequence[Enquiry]) -> list[Assessment]:
    """Assesses some embedments. Each that has no loads, and does not fail, gets allowable ones."""
    assessments = assess_together(enquiries)
    unloaded = {
        each: (enquiry, each.subject)
        for enquiry, each in zip(enquiries, assessments, strict=True)
        if enquiry.trial.loads is None and each.subject and each.verdict.status != "fail"
    }
    outcomes = sparing_the_rest(_allowable_loads, list(unloaded.values()))
    for each, found in zip(unloaded, outcomes, strict=True):
        if isinstance(found, Exception):
            # Its own result does not rest on the trial loads, and so it stands.
            logger.debug("No allowable loads for %s", each.embedment.identity.id, exc_info=found)
        else:
            each.allowable = found
    return assessments
