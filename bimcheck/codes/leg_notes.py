"""Findings on the modelled bars as a whole: that none were counted, or what they would give."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from bimcheck.codes.bar_uses import BarUse
from bimcheck.codes.bars import WITHIN_DEPTH
from bimcheck.codes.batch import Batch
from bimcheck.codes.calculation import UNIT_SIZES
from bimcheck.codes.check import Check
from bimcheck.codes.edition import Direction
from bimcheck.codes.held_by_legs import counts_legs
from bimcheck.codes.leg_pulls import pull_in_tension, pull_to_edge
from bimcheck.codes.legs import legs_against
from bimcheck.codes.rating import rate
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import ROUNDING
from bimcheck.measure.edges import ShearBreakoutSurface

_DIRECTIONS: tuple[Direction, ...] = ("tension", "shear")
_BREAKOUTS: dict[str, Direction] = {
    "tension.breakout": "tension",
    "shear.breakout": "shear",
    "lug.breakout": "shear",
}
# A breakout is worth relieving over this ratio, or over the second if the interaction fails.
_HIGH_RATIO = 0.8
_INTERACTING_RATIO = 0.2
_CURE = 'reinforcement = "model"'


def note_uncounted_legs(subject: Subject) -> None:
    """Notes where `reinforcement = "model"` finds no bars, or gives way to a stated area."""
    if subject.settings.reinforcement != "model":
        return
    if not len(subject.modelled_bars):
        message = "The model has no bars near this embedment, so none were counted from it."
        subject.note("no-modelled-bars", message)
    elif not subject.edition.anchor_reinforcement:
        message = (
            f"The modelled bars were not counted as anchor reinforcement: {subject.edition.title} "
            "has none, so the concrete was checked instead."
        )
        subject.note("not-in-edition", message)
    else:
        for direction in _DIRECTIONS:
            if not counts_legs(subject, direction):
                message = (
                    f"The modelled bars were not counted in {direction}: "
                    f"{direction}_reinforcement is stated, and the two do not add."
                )
                subject.note("reinforcement-not-counted", message)


def note_legs_on_offer(batch: Batch, checks: Mapping[int, Sequence[Check]]) -> None:
    """Notes what the modelled bars would give, where they are not counted and could relieve.

    `checks` are by owner.
    """
    wanted = dict(_worth_trying(batch, checks)) if batch.edition.anchor_reinforcement else {}
    if not wanted:
        return
    trials = [trial for trial, _ in wanted.values()]
    tried = Batch(trials, [batch.forces[owner] for owner in wanted], batch.rules)
    in_tension, in_shear = (rating.strengths.checks() for rating in rate(tried))
    tried.forget()
    for at, (owner, (trial, relievable)) in enumerate(wanted.items()):
        for check in in_tension[at] + in_shear[at]:
            if check.id in relievable:
                _note_offer(batch.subjects[owner], trial, relievable[check.id], check)


def _worth_trying(
    batch: Batch, checks: Mapping[int, Sequence[Check]]
) -> Iterator[tuple[int, tuple[Subject, dict[str, Check]]]]:
    """Each owner whose legs may help, with a subject that counts them and the checks at stake."""
    for owner, its_checks in checks.items():
        subject = batch.subjects[owner]
        is_counted = subject.settings.reinforcement == "model"
        if not len(subject.modelled_bars) or is_counted or subject.is_trial:
            continue
        at_stake = _worth_relieving(subject, its_checks)
        if any(_may_have_legs(subject, check) for check in at_stake.values()):
            yield owner, (_counting_legs(subject), at_stake)


def _worth_relieving(subject: Subject, checks: Sequence[Check]) -> dict[str, Check]:
    """By id, the breakouts that are highly loaded, in directions with no anchor reinforcement."""
    settings = subject.settings
    interacts = any(check.id == "interaction" and not check.ok for check in checks)
    least = _INTERACTING_RATIO if interacts else _HIGH_RATIO
    return {
        check.id: check
        for check in checks
        if check.id in _BREAKOUTS
        and (check.ratio or 0.0) > least
        and not getattr(settings, f"{_BREAKOUTS[check.id]}_reinforcement")
    }


def _counting_legs(subject: Subject) -> Subject:
    """A copy with `reinforcement = "model"`, and with findings of its own."""
    settings = subject.settings.model_copy(update={"reinforcement": "model"})
    return replace(subject, settings=settings, findings=[], bar_uses=[])


def _may_have_legs(subject: Subject, check: Check) -> bool:
    """False if the legs are sure to leave a check's governing breakout to the concrete."""
    place = check.place
    if not isinstance(place, ShearBreakoutSurface):
        return bool(legs_against(subject, pull_in_tension(subject)).counted)
    if check.id == "lug.breakout":
        return subject.edition.lugs == "confined-bearing"
    if place.parallel:
        return False
    # A side edge can only lower this limit.
    limit = WITHIN_DEPTH * place.edge.front_distance()
    pull = pull_to_edge(subject, place.edge, limit)
    # Every anchor of the breakout needs a leg, so one is tried, with any inside its breakout.
    one = next(each for each in pull.sources if each.position == place.group[0])
    sources = tuple(each for each in pull.sources if one.most.within(each.most.point) >= -ROUNDING)
    return bool(legs_against(subject, pull._replace(sources=sources)).counted)


def _note_offer(subject: Subject, trial: Subject, plain: Check, held: Check) -> None:
    """Notes a breakout's ratio with the legs counted, if they lower it."""
    direction = _BREAKOUTS[plain.id]
    uses = [use for use in trial.bar_uses if use.role == direction]
    values = held.working.values
    is_lower = round(held.ratio or 0.0, 3) < round(plain.ratio or 0.0, 3)
    if not (is_lower and any(use.counts for use in uses)):
        return
    if "A_s" in values:
        area = subject.units.show(values["A_s"] * UNIT_SIZES[subject.edition.units]["A_s"], "area")
        gives = f"would give {area} of anchor reinforcement in {direction}"
    else:
        gives = f"would hold some of the breakouts in {direction}"
    message = (
        f"The modelled bars {gives}, and a ratio of {held.ratio:.3f} in place of "
        f"{plain.ratio:.3f} for {plain.id}. They were not counted, as a model cannot show that "
        "they are free of other stress."
    )
    subject.note("reinforcement-available", message, cure=_CURE)
    _add_uses(subject, uses)


def _add_uses(subject: Subject, uses: Sequence[BarUse]) -> None:
    """Lists what would become of the bars in one direction, unless that is done already."""
    if not any(use.role == uses[0].role for use in subject.bar_uses):
        subject.bar_uses.extend(
            use._replace(remark=f"only with {_CURE}: {use.remark}") if use.counts else use
            for use in uses
        )
