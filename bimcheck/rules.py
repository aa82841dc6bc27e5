"""Runs the checks that plugins add. One that breaks lets nothing pass."""

from dataclasses import replace
from functools import cache

from bimcheck.assess import Assessment
from bimcheck.codes.subject import Check
from bimcheck.findings import Finding, worst
from bimcheck.plugins import CHECKS, Rule, installed

PLUGIN_ERROR = "plugin-error"


@cache
def _load(name: str) -> Rule | Exception:
    try:
        rule: Rule = installed(CHECKS)[name].load()
    except Exception as error:
        return error
    return rule


def with_plugins(assessment: Assessment) -> Assessment:
    subject, verdict = assessment.subject, assessment.verdict
    if subject is None or not installed(CHECKS):
        return assessment
    added: list[Check | Finding] = []
    for name in installed(CHECKS):
        try:
            if isinstance(rule := _load(name), Exception):
                raise rule.with_traceback(None)
            found = list(rule(subject, verdict) or ())
            if not all(isinstance(each, Check | Finding) for each in found):
                raise TypeError("it returned something other than checks and findings")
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
