"""Waivers from night to night, and how they and the gate show in JUnit XML."""

import datetime
import re
import tomllib
from xml.etree import ElementTree

import pytest

from bimcheck import InputError
from tests.helpers import by_mark, write_toml
from tests.nightly_helpers import audit, stud, studs

WAIVER = {"match": {"mark": "E*"}, "reason": "Tested on site", "author": "Civil design group"}


@pytest.fixture
def night(tmp_path):
    """Each night's results are the next night's baseline."""

    def again(*embedments, waivers=(WAIVER,), **options):
        last = tmp_path / "out/results.json"
        studs(tmp_path, *embedments)
        write_toml(tmp_path / "bimcheck.toml", waiver=list(waivers))
        options = {"fail_on": "unloaded", "baseline": last if last.exists() else None, **options}
        return audit(tmp_path, out=last.parent, cache=tmp_path / ".cache", **options)

    return again


def state(results, mark="E"):
    """The state of an embedment's waiver, which the exit code must agree with."""
    found = by_mark(results)[mark]["waiver"]["state"]
    assert results.exit_code == (found != "active")
    return found


def test_a_waived_failure_stays_visible_and_passes_the_gate(night, tmp_path):
    results = night(stud("E", 1.1))
    assert state(results) == "active" and results.counts["fail"] == 1
    for name in ("report.html", "embedments.csv", "results.json", "junit.xml"):
        text = (tmp_path / "out" / name).read_text(encoding="utf-8")
        assert "Waived by Civil design group: Tested on site" in text
    assert night(stud("E", 1.1), stud("OTHER", 1.1)).exit_code == 1


@pytest.mark.parametrize(("days", "expected"), [(2, "active"), (0, "active"), (-1, "expired")])
def test_a_waiver_holds_through_its_last_day(night, days, expected):
    waiver = {**WAIVER, "expires": str(datetime.date.today() + datetime.timedelta(days))}
    night(stud("E", 1.1))
    assert state(night(stud("E", 1.1), waivers=[waiver], regressions_only=True)) == expected


@pytest.mark.parametrize(
    "worse",
    [stud("E", 1.15), stud("E", 1.1, hef="4 in"), stud("E", thickness=None), stud("E", None)],
    ids=["ratio", "another check", "incomplete", "loads lost"],
)
def test_a_waiver_lapses_and_stays_lapsed_until_the_result_is_back(night, worse):
    assert state(night(stud("E", 1.1))) == "active"
    for _ in range(3):
        assert state(night(worse, regressions_only=True)) == "lapsed"
    assert state(night(stud("E", 1.1))) == "active"


def test_what_a_waiver_accepts_falls_as_the_result_improves(night):
    states = [state(night(stud("E", ratio))) for ratio in (1.15, 1.05, 1.12)]
    assert states == ["active", "active", "lapsed"]


def test_a_figure_taken_out_of_a_waiver_no_longer_counts(night):
    assert state(night(stud("E", 1.05), waivers=[{**WAIVER, "ratio": 3}])) == "active"
    assert state(night(stud("E", 1.15))) == "lapsed"


def test_small_steps_for_the_worse_add_up_until_a_waiver_lapses(night):
    states = [state(night(stud("E", ratio))) for ratio in (1.1, 1.108, 1.116)]
    assert states == ["active", "active", "lapsed"]


@pytest.mark.parametrize(
    "waivers",
    [
        [{**WAIVER, "reason": "Tested on site."}],
        [{**WAIVER, "status": "fail"}],
        [WAIVER, {**WAIVER, "author": "Another group"}],
    ],
)
def test_no_rewording_or_second_waiver_accepts_a_worse_result(night, waivers):
    night(stud("E", 1.1))
    assert [state(night(stud("E", 1.15), waivers=waivers)) for _ in range(3)] == ["lapsed"] * 3


@pytest.mark.parametrize("waiver", [WAIVER, {**WAIVER, "status": "fail"}])
@pytest.mark.parametrize("before", [stud("E", 1.1), stud("E"), stud("E", None), stud("OTHER")])
def test_a_new_waiver_accepts_only_what_the_baseline_shows(night, waiver, before):
    night(before, waivers=[])
    assert [state(night(stud("E", 1.15), waivers=[waiver])) for _ in range(2)] == ["lapsed"] * 2


def test_the_message_of_a_lapsed_waiver_renews_it(night):
    night(stud("E", 1.1))
    worse = stud("E", 1.5, hef="4 in")
    terms = re.search(r"give it (.*)\.$", night(worse).records[0]["waiver"]["message"])[1]
    renewed = {**WAIVER, **tomllib.loads(f"w = {{{terms}}}")["w"]}
    assert state(night(worse, waivers=[renewed])) == "active"


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"status": "fail", "ratio": 1.1}, "active"),
        ({"status": "fail", "ratio": 1.05}, "lapsed"),
        ({"status": "fail", "ratio": 1.1, "checks": ["shear.steel"]}, "lapsed"),
        ({"status": "non-ductile"}, "lapsed"),
    ],
)
def test_a_waiver_that_states_what_it_accepts_needs_no_baseline(night, terms, expected):
    results = night(stud("E", 1.1), waivers=[{**WAIVER, **terms}])
    assert state(results) == expected and not results.data["warnings"]


def test_waivers_that_cannot_work_are_warned_of(night):
    waivers = [{**WAIVER, "match": {"mark": mark}} for mark in ("E", "GOOD", "TYPO")]
    results = night(stud("E", 1.1), stud("GOOD"), waivers=waivers)
    blind, idle = results.data["warnings"]
    assert "cannot tell" in blind and "TYPO) matches no embedment" in idle
    assert "waiver" not in by_mark(results)["GOOD"]


@pytest.mark.parametrize("fault", [{"reason": ""}, {"author": None}, {"expires": "soon"}])
def test_a_waiver_needs_its_reason_and_author(night, fault):
    with pytest.raises(InputError, match=next(iter(fault))):
        night(stud("E"), waivers=[{**WAIVER, **fault}])


@pytest.mark.parametrize(("gate", "doubtful"), [(None, "failure"), ("fail", "skipped")])
def test_junit_follows_the_gate(night, tmp_path, gate, doubtful):
    (tmp_path / "cut.embed.toml").write_text("[[embedment")
    odd = 'F<&">'
    night(stud("E", 1.1), stud(odd, 1.1), stud("I", fc=None), stud("P"), fail_on=gate)
    (suite,) = ElementTree.parse(tmp_path / "out/junit.xml").getroot()
    cases = {case.get("name"): "".join(each.tag for each in case) for case in suite}
    assert cases == {"input 1": "error", "E": "skipped", odd: "failure", "I": doubtful, "P": ""}
    tags = list(cases.values())
    counts = [int(suite.get(key)) for key in ("tests", "errors", "failures", "skipped")]
    assert counts == [5, 1, tags.count("failure"), tags.count("skipped")]
