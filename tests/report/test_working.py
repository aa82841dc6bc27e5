"""Each printed step is worked again from its printed numbers, as a checker would."""

import html
import math
import re

import pytest
from click.testing import CliRunner

import bimcheck
from bimcheck.cli import main
from bimcheck.report.page import html_report
from bimcheck.results.summary import TITLES
from tests.helpers import PLANT, write_toml
from tests.report.typed_cases import CASES, CODES, PRODUCTS

NUMBER = r"-?\d+(?:\.\d+)?"


def calculate(numbers):
    """The value of a printed expression."""
    text = numbers.translate(str.maketrans({"×": "*", "−": "-", "√": "sqrt", "π": "pi", "^": "**"}))
    assert re.fullmatch(r"(sqrt|min|max|pi|[-+*/(), .\d])+", text), numbers
    return eval(text, {"sqrt": math.sqrt, "pi": math.pi})


def agrees(numbers, result):
    """Whether a step gives its printed result, to 0.05 % or as rounding to five digits allows."""
    value, printed, slack = calculate(numbers), float(re.match(NUMBER, result)[0]), 1e-6
    if value == pytest.approx(printed, rel=5e-4, abs=slack):
        return True
    for found in re.finditer(r"[\d.]+", numbers):
        nudged = (
            f"{numbers[: found.start()]}{float(found[0]) * 1.00005:.9f}{numbers[found.end() :]}"
        )
        slack += abs(calculate(nudged) - value)
    return abs(value - printed) <= slack


def plain(markup):
    """The text of a formula's HTML, with its powers and roots in brackets."""
    markup = re.sub(r"<sup>(.*?)</sup>", r"^(\1)", markup)
    while 'class="root"' in markup:
        markup = re.sub(r'<span class="root">((?:(?!<span).)*?)</span>', r"(\1)", markup)
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<small>.*?</small>", "", markup))).strip()


def html_steps(report):
    """Each step of a report, as its numbers and its result."""
    rows = [row for row in report.split("<tr>") if 'class="numbers"' in row]
    pattern = re.compile(r'class="numbers">= (.*?)<td>([^<]*)', re.S)
    return {tuple(map(plain, pattern.search(row).groups())) for row in rows}


def wrong(steps):
    """The steps that do not add up, among more than a hundred."""
    assert len(steps) > 100
    return [step for step in steps if not agrees(*step)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A project folder that holds all the typed-in cases."""
    folder = tmp_path_factory.mktemp("typed")
    embedments = [{"mark": mark, **keys, "load": loads} for mark, (keys, *loads) in CASES.items()]
    write_toml(folder / "all.embed.toml", embedment=embedments)
    write_toml(folder / "bimcheck.toml", products=PRODUCTS)
    return folder


def test_the_calculator_notices_a_slip():
    assert agrees("24 × √(4000) × 4^(1.5)", "12143 lb")
    assert not agrees("24 × √(4000) × 4^(1.5)", "12160 lb")


def test_every_printed_step_of_the_sample_plant_adds_up():
    assert not wrong(html_steps(html_report(bimcheck.audit(PLANT, remedies="none")).decode()))


@pytest.mark.parametrize("code", CODES)
def test_every_printed_step_adds_up_in_every_edition(folder, code):
    results = bimcheck.audit(folder, code=code, remedies="none")
    assert not results.errors
    assert not wrong(html_steps(html_report(results).decode()))
    made = {check["id"] for record in results.records for check in record["checks"]}
    assert made >= {"tension.blowout", "tension.pullout", "plate.bending", "plate.bearing"}
    if code == "aci318-19":
        assert made >= {"tension.bond", "lug.bearing", "lug.breakout", "lug.steel", "lug.weld"}


def text_steps(output):
    """Each step that `explain` printed, as its numbers and its result."""
    steps = (line.split("  (")[0].split(" = ") for line in output.splitlines() if line[:3] == "  [")
    return {(parts[2], parts[3]) for parts in steps if len(parts) == 4}


@pytest.mark.parametrize("code", ["aci349-06", "aci318m-08", "aci318-19"])
def test_explain_prints_the_same_steps_and_outcomes_as_the_report(folder, code, monkeypatch):
    monkeypatch.setattr("bimcheck.pipeline.jobs.needs_remedy", lambda status: False)
    output = CliRunner().invoke(main, ["explain", "*", str(folder), "--code", code]).output
    report = html_report(bimcheck.audit(folder, code=code, remedies="none")).decode()
    steps = text_steps(output)
    assert not wrong(steps)
    assert {result for _, result in steps} == {result for _, result in html_steps(report)}
    titles = "|".join(TITLES.values())
    said = re.findall(rf"^({titles}) \(.*\): (.*)$", output, re.M)
    shown = re.findall(rf"^<tr><td>({titles})<td>.*<td>(.*)$", report, re.M)
    assert sorted((title, word.lower()) for title, word in said) == sorted(
        (title, plain(word).lstrip("✓✕ ")) for title, word in shown
    )


def test_what_was_not_checked_is_not_called_met(folder):
    report = html_report(bimcheck.audit(folder, remedies="none")).decode()

    def outcome(mark, title):
        sheet = report.split(f'<h2 data-id="{mark}">')[1]
        return re.search(rf"^<tr><td>{title}<td>.*<td>(.*)$", sheet, re.M)[1]

    assert outcome("lone-lug", "Ductility in shear") == "not judged"
    assert outcome("blowout", "Ductility in shear") == "not required"
    assert outcome("unloaded", "Steel in tension") == "no load"
