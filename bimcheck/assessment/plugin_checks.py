"""Runs the checks that plugins add. One that breaks lets nothing pass."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from bimcheck.codes.check import Check
from bimcheck.codes.subject import Subject
from bimcheck.codes.tolerances import SLACK
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import STATUSES, Finding, worst
from bimcheck.runtime.entry_points import CHECKS, installed

PLUGIN_ERROR = "plugin-error"
# What a check plugin provides.
Rule = Callable[[Subject, Verdict], Iterable[Check | Finding] | None]


@cache
def _load(name: str) -> Rule | BaseException:
    """A plugin's rule, or the error that loading it raised, so that it is tried only once."""
    try:
        rule: Rule = installed(CHECKS)[name].load()
    except (Exception, SystemExit) as error:
        return error
    return rule


def _validate_finding(finding: Finding) -> None:
    if finding.status not in STATUSES:
        raise ValueError(f"'{finding.status}' is not a status")
    if not all(isinstance(text, str) for text in (finding.code, finding.message, finding.cure)):
        raise TypeError("a finding's code, message and cure must be texts")


def _validate_check(check: Check) -> None:
    if not (isinstance(check.id, str) and isinstance(check.ok, bool | np.bool_)):
        raise TypeError("a check's id must be a text, and its ok True or False")
    figures = (check.nominal, check.design, check.demand, check.ratio)
    if not all(figure is None or math.isfinite(figure) for figure in figures):
        raise ValueError(f"{check.id} has a figure that is not finite")
    if check.ok and (check.ratio or 0) > 1 + SLACK:
        raise ValueError(f"{check.id} is said to be met, with a ratio above 1")


def _validated(returned: Iterable[Check | Finding] | None) -> list[Check | Finding]:
    """What a rule returned, as a list. Raises if any of it could not be reported."""
    if returned is None:
        return []
    results = list(returned)
    for result in results:
        if isinstance(result, Finding):
            _validate_finding(result)
        elif isinstance(result, Check):
            _validate_check(result)
        else:
            raise TypeError("it returned something other than checks and findings")
    return results


def _run_plugin(name: str, subject: Subject, verdict: Verdict) -> list[Check | Finding]:
    """One plugin's checks and findings; if it breaks, only a finding that says so."""
    try:
        rule = _load(name)
        if isinstance(rule, BaseException):
            raise rule.with_traceback(None)
        return _validated(rule(subject, verdict))
    except (Exception, SystemExit) as error:
        failure = Finding(
            code=PLUGIN_ERROR,
            message=f"The check plugin '{name}' failed ({error!r}).",
            status="incomplete",
            cure="mend or uninstall the plugin",
        )
        return [failure]


def _extended(verdict: Verdict, results: Sequence[Check | Finding]) -> Verdict:
    """A verdict with more checks and findings, which can only make its status worse."""
    checks = [result for result in results if isinstance(result, Check)]
    findings = [result for result in results if isinstance(result, Finding)]
    status = worst(verdict.status, *(finding.status for finding in findings))
    if not all(check.ok for check in checks):
        status = "fail"
    return replace(
        verdict,
        status=status,
        checks=(*verdict.checks, *checks),
        findings=tuple(dict.fromkeys((*verdict.findings, *findings))),
    )


def with_plugins(subject: Subject, verdict: Verdict) -> Verdict:
    """The verdict with the checks and findings of every installed check plugin."""
    if not installed(CHECKS):
        return verdict
    results: list[Check | Finding] = []
    for name in installed(CHECKS):
        results += _run_plugin(name, subject, verdict)
    # A rule may also have added findings to the subject.
    noted = [finding for finding in subject.findings if isinstance(finding, Finding)]
    return _extended(verdict, [*noted, *results])
