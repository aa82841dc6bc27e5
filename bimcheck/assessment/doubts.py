"""Tries each doubt both ways, so that only a doubt that can matter costs the engineer anything.

A doubt is a finding that carries its other readings. If none of them gives a worse status, it ends
as a note. If one does, the embedment is `incomplete` at best. See docs/doubts.md.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bimcheck.codes.verdict import Verdict
from bimcheck.findings import Finding, OtherReading, Outcome, is_worse, worst
from bimcheck.units import ratio_text

# Checks the embedment again under some readings at once, without trying its doubts in turn.
Recheck = Callable[[tuple[OtherReading, ...]], Verdict]

_TOGETHER = "With its other doubts taken the same way too"


class _Trial(NamedTuple):
    """One reading of a doubt, and what comes of it."""

    reading: OtherReading
    outcome: Outcome


def settle_doubts(verdict: Verdict, recheck: Recheck) -> Verdict:
    """The verdict with each doubt turned into a note or into a finding that is `incomplete`."""
    doubts = [finding for finding in verdict.findings if finding.readings]
    if not doubts:
        return verdict
    as_checked = verdict.outcome
    # Nothing is worse than a failure, so no reading need be tried.
    trials = {} if verdict.status == "fail" else _worst_trials(doubts, as_checked, recheck)
    findings = [
        _settled(each, trials.get(each), as_checked) if each.readings else each
        for each in verdict.findings
    ]
    return replace(
        verdict,
        status=worst(verdict.status, *(finding.status for finding in findings)),
        findings=tuple(dict.fromkeys(findings)),
    )


def _worst_trials(
    doubts: Sequence[Finding], as_checked: Outcome, recheck: Recheck
) -> dict[Finding, _Trial]:
    """For each doubt its worst reading: alone or, if that is harmless, with the others."""
    decisive = _decisive(doubts, as_checked)

    def outcome_of(readings: Sequence[OtherReading]) -> Outcome:
        return _outcome_under(readings, recheck, {doubt.code for doubt in doubts}, decisive)

    trials = {}
    for doubt in doubts:
        tried = [_Trial(each, each.outcome or outcome_of([each])) for each in doubt.readings]
        trials[doubt] = max(tried, key=lambda trial: trial.outcome.severity)

    # Doubts that are harmless one by one may add up.
    harmless = {
        doubt: trial.reading
        for doubt, trial in trials.items()
        if not trial.reading.outcome and not is_worse(trial.outcome.status, as_checked.status)
    }
    if len(harmless) > 1:
        together = outcome_of(list(harmless.values()))
        if is_worse(together.status, as_checked.status):
            trials |= dict.fromkeys(harmless, _Trial(OtherReading(_TOGETHER), together))
    return trials


def _decisive(doubts: Sequence[Finding], as_checked: Outcome) -> set[str]:
    """The codes of the doubts that matter by themselves, so that no other is blamed for them."""
    return {
        doubt.code
        for doubt in doubts
        for reading in doubt.readings
        if reading.outcome and is_worse(reading.outcome.status, as_checked.status)
    }


def _outcome_under(
    readings: Sequence[OtherReading], recheck: Recheck, known: set[str], decisive: set[str]
) -> Outcome:
    """The worst that comes of some readings, and of the doubts that arise only under them.

    `known` are the codes of the doubts that are tried elsewhere.
    """
    verdict = recheck(tuple(readings))
    outcomes = [_at_worst(verdict, leaving_out=decisive)]
    if outcomes[0].status == "fail":
        return outcomes[0]
    arisen = [each for each in verdict.findings if each.readings and each.code not in known]
    known = known | {each.code for each in arisen}
    for doubt in arisen:
        outcomes += [
            _outcome_under([*readings, reading], recheck, known, decisive)
            for reading in doubt.readings
            if not reading.outcome
        ]
    return max(outcomes, key=lambda outcome: outcome.severity)


def _at_worst(verdict: Verdict, leaving_out: set[str]) -> Outcome:
    """The worst of a verdict and of the readings that its own checks have already worked out."""
    outcomes = [verdict.outcome]
    for finding in verdict.findings:
        if finding.code not in leaving_out:
            outcomes += [reading.outcome for reading in finding.readings if reading.outcome]
    return max(outcomes, key=lambda outcome: outcome.severity)


def _settled(finding: Finding, trial: _Trial | None, as_checked: Outcome) -> Finding:
    """A finding with what came of its worst reading, and with no readings left to try."""
    if trial is None:
        return Finding(finding.code, finding.message, finding.status, finding.cure)
    reading, outcome = trial
    matters = is_worse(outcome.status, as_checked.status)
    effect = f"the status would be {outcome.status}" if matters else "the status is no worse"
    if outcome.ratio is not None and as_checked.ratio is not None:
        other, own = ratio_text(outcome.ratio), ratio_text(as_checked.ratio)
        effect += f" (ratio {other}, against {own} as checked)"
    message = f"{finding.message} {reading.label}, {effect}."
    if matters and outcome.cause:
        message += f" {outcome.cause}"
    return Finding(
        code=finding.code,
        message=message,
        status="incomplete" if matters else finding.status,
        cure=finding.cure,
    )
