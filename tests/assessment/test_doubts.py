"""The mechanism by which a doubt ends as a note, or makes an embedment incomplete."""

import pytest

from bimcheck.assessment.doubts import settle_doubts
from bimcheck.codes.check import Check
from bimcheck.codes.verdict import Verdict
from bimcheck.findings import OtherReading, Outcome, doubt


def verdict(ratio, *findings, status=None):
    check = Check(id="tension.steel", clause="D.5.1", ok=ratio <= 1, ratio=ratio)
    status = status or ("pass" if check.ok else "fail")
    return Verdict(status=status, checks=(check,), ductile={}, findings=findings)


def adding(code, *amounts):
    """A doubt each of whose readings adds an amount to the ratio."""
    readings = [OtherReading("Otherwise", settings=((code, amount),)) for amount in amounts]
    return doubt(code, "It may be otherwise.", f"{code} = true", *readings)


def settled(ratio, *doubts):
    def recheck(readings):
        return verdict(ratio + sum(amount for each in readings for _, amount in each.settings))

    return settle_doubts(verdict(ratio, *doubts), recheck)


def statuses(result):
    return result.status, [finding.status for finding in result.findings]


def test_a_doubt_that_cannot_matter_is_a_note():
    assert statuses(settled(0.5, adding("a", 0.2))) == ("pass", ["pass"])


def test_the_worst_reading_decides_and_both_ratios_are_given():
    result = settled(0.5, adding("a", 0.1, 0.75, -0.2))
    assert statuses(result) == ("incomplete", ["incomplete"])
    assert "would be fail (ratio 1.25, against 0.50 as checked)" in result.findings[0].message
    assert result.findings[0].cure == "a = true"


def test_doubts_that_are_harmless_alone_are_tried_together():
    result = settled(0.5, adding("a", 0.3), adding("b", 0.3))
    assert statuses(result) == ("incomplete", ["incomplete", "incomplete"])


def test_a_harmless_doubt_is_not_blamed_for_another():
    result = settled(0.5, adding("a", 0.1), adding("b", 0.6))
    assert statuses(result) == ("incomplete", ["pass", "incomplete"])


def test_a_doubt_with_no_reading_to_try_is_incomplete():
    assert adding("a").status == "incomplete"


def test_a_failure_stays_one_and_nothing_is_tried():
    result = settle_doubts(verdict(1.2, adding("a", -0.5)), recheck=pytest.fail)
    assert statuses(result) == ("fail", ["pass"])


@pytest.mark.parametrize(("outcome", "status"), [("pass", "pass"), ("non-ductile", "incomplete")])
def test_a_reading_that_is_already_worked_out_needs_no_recheck(outcome, status):
    known = doubt(
        "a", "It may be.", "a = true", OtherReading("Otherwise", outcome=Outcome(outcome))
    )
    assert settle_doubts(verdict(0.5, known), recheck=pytest.fail).status == status


def test_a_reading_fails_through_a_doubt_that_matters_only_under_it():
    thin = OtherReading("If thin", outcome=Outcome("fail", 1.1))
    under_reading = verdict(0.6, doubt("b", "It may be thin.", "b = true", thin))
    result = settle_doubts(verdict(0.5, adding("a", 0.1)), lambda readings: under_reading)
    assert result.status == "incomplete"


@pytest.mark.parametrize(("amount", "status"), [(0.3, "pass"), (0.5, "incomplete")])
def test_a_doubt_that_arises_only_under_a_reading_is_tried_on_top_of_it(amount, status):
    def recheck(readings):
        added = sum(amount for each in readings for _, amount in each.settings)
        return verdict(0.5 + added, adding("b", amount))

    assert settle_doubts(verdict(0.5, adding("a", 0.1)), recheck).status == status
