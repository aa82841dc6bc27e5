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
from tests.helpers import BOLT, PLANT, STUD, edges, load, write_toml

CODES = ("aci349-06", "aci318-05", "aci318-08", "aci318m-08", "aci318-11", "aci318-14", "aci318-19")
NUMBER = r"-?\d+(?:\.\d+)?"
FOUR = {"grid": [2, 2], "spacing": "8 in", "plate": "12 x 12 x 1 in"}
BASE = {**BOLT, **FOUR, "hef": "12 in", "plate_fy": "36 ksi", "attachment": "5 x 5 x 1/4 in"}
MIXED = load(N=6, Vx=3, Vy=-2, Mx=-30, My=40, T=10)
BARS = {
    "tension_reinforcement": "1.2 in2",
    "shear_reinforcement": "0.8 in2",
    "reinforcement_bar": "1/2 in",
    "reinforcement_distance": "2 in",
    "reinforcement_length": "30 in",
    "reinforcement_hooked": True,
}
LIMITS = {"category": 1, "c_min": "2 in", "s_min": "2 in", "h_min": "8 in", "c_ac": "12 in"}
LIMITS |= {"kc_cracked": 17, "kc_uncracked": 24}
PRODUCTS = {
    "glue": {**LIMITS, "kind": "adhesive", "tau_cracked": "900 psi", "tau_uncracked": "1800 psi"},
    "wedge": {**LIMITS, "kind": "expansion-torque", "nsa": "9 kip", "vsa": "5 kip"}
    | {"np_cracked": "4 kip", "np_uncracked": "6 kip"},
}
DRILLED = {**BOLT, **FOUR, "kind": None, "head": None, "edges": edges(left=5)}
LUG = {**BASE, "lug": "8 x 2 x 1.5 in", "lug_weld": "5/16 in"}
CASES = {
    "studs": ({**STUD, **FOUR, "edges": edges(right=6, top=7)}, MIXED),
    "unloaded": ({**STUD, "edges": edges(right=6)},),
    "narrow": ({**STUD, "thickness": "8 in", "edges": edges(right=12, top=4, bottom=4)}, MIXED),
    "hook": ({**BOLT, "kind": "hooked-bolt", "head": None, "hook_length": "3 in"}, load(N=2)),
    "blowout": ({**BASE, "hef": "15 in", "edges": edges(left=3, top=4)}, load(N=20)),
    "corner": ({**BOLT, "hef": "15 in", "edges": edges(left=3, top=4)}, load(N=5, V=1)),
    "washer": ({**BOLT, "washer": "3 x 3 x 1/2 in", "lambda": 0.75}, load(N=5)),
    "bars": ({**BASE, **BARS, "edges": edges(right=8)}, load(N=10, Vx=5)),
    "plate": ({**BASE, "friction": True, "interaction": "5/3"}, load(N=-5, Vx=12, My=300)),
    "raised": ({**BASE, "stand_off": "2 in"}, MIXED),
    "quake": ({**BASE, "seismic": True, "stand_off": "1 in", "grout": True}, MIXED),
    "lug": ({**LUG, "edges": edges(right=12)}, load(N=4, Vx=20)),
    "lone-lug": ({**LUG, "lug_confinement": True}, load(N=-10, Vx=20)),
    "glued": ({**DRILLED, "product": "glue", "cracked": False}, MIXED),
    "wedged": ({**DRILLED, "product": "wedge"}, MIXED),
}


def calculate(numbers):
    text = numbers.translate(str.maketrans({"×": "*", "−": "-", "√": "sqrt", "π": "pi", "^": "**"}))
    assert re.fullmatch(r"(sqrt|min|max|pi|[-+*/(), .\d])+", text), numbers
    return eval(text, {"sqrt": math.sqrt, "pi": math.pi})


def agrees(numbers, result):
    """To 0.05 %, or where terms cancel, to what rounding each of them to five digits allows."""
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
    markup = re.sub(r"<sup>(.*?)</sup>", r"^(\1)", markup)
    while 'class="root"' in markup:
        markup = re.sub(r'<span class="root">((?:(?!<span).)*?)</span>', r"(\1)", markup)
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<small>.*?</small>", "", markup))).strip()


def html_steps(report):
    rows = [row for row in report.split("<tr>") if 'class="numbers"' in row]
    pattern = re.compile(r'class="numbers">= (.*?)<td>([^<]*)', re.S)
    return {tuple(map(plain, pattern.search(row).groups())) for row in rows}


def text_steps(output):
    steps = (line.split("  (")[0].split(" = ") for line in output.splitlines() if line[:3] == "  [")
    return {(parts[2], parts[3]) for parts in steps if len(parts) == 4}


def wrong(steps):
    assert len(steps) > 100
    return [step for step in steps if not agrees(*step)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typed")
    embedments = [{"mark": mark, **keys, "load": loads} for mark, (keys, *loads) in CASES.items()]
    write_toml(folder / "all.embed.toml", embedment=embedments)
    write_toml(folder / "bimcheck.toml", products=PRODUCTS)
    return folder


def test_the_calculator_notices_a_slip():
    assert agrees("24 × √(4000) × 4^(1.5)", "12143 lb")
    assert not agrees("24 × √(4000) × 4^(1.5)", "12160 lb")


def test_the_plant():
    assert not wrong(html_steps(html_report(bimcheck.audit(PLANT, remedies="none")).decode()))


@pytest.mark.parametrize("code", CODES)
def test_every_edition(folder, code):
    results = bimcheck.audit(folder, code=code, remedies="none")
    assert not results.errors
    assert not wrong(html_steps(html_report(results).decode()))
    made = {check["id"] for record in results.records for check in record["checks"]}
    assert made >= {"tension.blowout", "tension.pullout", "plate.bending", "plate.bearing"}
    if code == "aci318-19":
        assert made >= {"tension.bond", "lug.bearing", "lug.breakout", "lug.steel", "lug.weld"}


@pytest.mark.parametrize("code", ["aci349-06", "aci318m-08", "aci318-19"])
def test_explain_prints_the_same_steps_and_outcomes(folder, code, monkeypatch):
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
