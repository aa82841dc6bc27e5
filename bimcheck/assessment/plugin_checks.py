"""Runs the checks that plugins add. One that breaks lets nothing pass."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from bimcheck.assessment.assessor import Assessment
from bimcheck.codes.check import SLACK, Check
from bimcheck.codes.subject import Subject
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import STATUSES, Finding, worst
from bimcheck.runtime.entry_points import CHECKS, installed

PLUGIN_ERROR = "plugin-error"
Rule = Callable[[Subject, Verdict], Iterable[Check | Finding] | None]


@cache
def _load(name: str) -> Rule | BaseException:
    try:
        rule: Rule = installed(CHECKS)[name].load()
    except (Exception, SystemExit) as error:
        return error
    return rule


def _validate(found: object) -> None:
    if isinstance(found, Finding):
        if found.status not in STATUSES:
            raise ValueError(f"'{found.status}' is not a status")
        if not all(isinstance(text, str) for text in (found.code, found.message, found.cure)):
            raise TypeError("a finding's code, message and cure must be texts")
    elif isinstance(found, Check):
        if not (isinstance(found.id, str) and isinstance(found.ok, bool | np.bool_)):
            raise TypeError("a check's id must be a text, and its ok True or False")
        figures = (found.nominal, found.design, found.demand, found.ratio)
        if not all(figure is None or math.isfinite(figure) for figure in figures):
            raise ValueError(f"{found.id} has a figure that is not finite")
        if found.ok and (found.ratio or 0) > 1 + SLACK:
            raise ValueError(f"{found.id} is said to be met, with a ratio above 1")
    else:
        raise TypeError("it returned something other than checks and findings")


def with_plugins(assessment: Assessment) -> Assessment:
    subject, verdict = assessment.subject, assessment.verdict
    if subject is None or not installed(CHECKS):
        return assessment
    added: list[Check | Finding] = []
    for name in installed(CHECKS):
        try:
            if isinstance(rule := _load(name), BaseException):
                raise rule.with_traceback(None)
            returned = rule(subject, verdict)
            found = [] if returned is None else list(returned)
            for each in found:
                _validate(each)
            added += found
        except (Exception, SystemExit) as error:
            message = f"The check plugin '{name}' failed ({error!r})."
            added.append(
                Finding(PLUGIN_ERROR, message, "incomplete", "mend or uninstall the plugin")
            )
    checks = [each for each in added if isinstance(each, Check)]
    findings = [each for each in (*subject.findings, *added) if isinstance(each, Finding)]
    status = worst(
        verdict.status,
        *(finding.status for finding in findings),
        "pass" if all(check.ok for check in checks) else "fail",
    )
    findings = list(dict.fromkeys((*verdict.findings, *findings)))
    verdict = replace(
        verdict, status=status, checks=(*verdict.checks, *checks), findings=tuple(findings)
    )
    return replace(assessment, verdict=verdict)
