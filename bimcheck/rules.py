"""Runs the checks that plugins add. One that breaks lets nothing pass."""

import math
from dataclasses import replace
from functools import cache

from bimcheck.assess import Assessment
from bimcheck.codes.subject import SLACK, Check
from bimcheck.findings import STATUSES, Finding, worst
from bimcheck.plugins import CHECKS, Rule, installed

PLUGIN_ERROR = "plugin-error"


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
    elif isinstance(found, Check):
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
            found = list(rule(subject, verdict) or ())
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
