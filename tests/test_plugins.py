"""The example of docs/plugins.md, installed into a folder of its own, whole and broken."""

import json
import re
import tomllib

import pytest

from tests.helpers import ROOT, Result, environment_with, near, run, write_toml
from tests.nightly_helpers import stud, studs

PAGE = (ROOT / "docs/plugins.md").read_text(encoding="utf-8")
PYPROJECT, CODE = (re.search(f"```{kind}\n(.*?)```", PAGE, re.S)[1] for kind in ("toml", "python"))


def install(site, code):
    """What pip would leave in site-packages."""
    project = tomllib.loads(PYPROJECT)["project"]
    info = site / f"office_rules-{project['version']}.dist-info"
    info.mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
    )
    (info / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {value}\n" for name, value in points.items())
            for group, points in project["entry-points"].items()
        )
    )
    (site / "office_rules.py").write_text(code, encoding="utf-8")


@pytest.fixture
def check(tmp_path):
    """Runs the command with this plugin code installed; gives the process and results by mark."""
    job = tmp_path / "job"
    job.mkdir()
    (job / "panel.studs").write_text("S1 1500 1500\nS2 350 600\n")
    write_toml(job / "bimcheck.toml", defaults={"fc": "4000 psi"})

    def with_plugin(code, *embedments):
        install(tmp_path / "site", code)
        studs(job, *embedments or [stud("E")])
        done = run(
            *("check", job, "--jobs", 2, "--remedies", "none", "--out", tmp_path / "out"),
            env=environment_with(tmp_path / "site"),
        )
        assert "Traceback" not in done.stderr and "Report:" in done.stdout, done.stderr
        data = json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))
        return done, {record["mark"]: Result(record) for record in data["embedments"]}

    return with_plugin


def test_the_documented_plugin_reads_its_format_and_adds_its_check(check, tmp_path):
    done, found = check(CODE)
    assert done.returncode == 0
    assert [found[mark]["status"] for mark in ("E", "S1", "S2")] == ["pass", "unloaded", "fail"]
    assert found["S2"]["geometry"]["edge_min"] == near(350 / 25.4)
    assert found["S1"]["tension.steel"]["design"] == near(9.572)
    assert not found["S2"]["office.edge"]["ok"]
    assert "Office rule 4.2" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    # The cache does not hide an edit to the rule.
    assert check(CODE.replace(">= 400", ">= 300 + 0"))[1]["S2"]["office.edge"]["ok"]


def test_a_check_that_breaks_passes_nothing(check):
    """The depth of the stud chooses the fault."""
    code = """
from bimcheck.findings import Finding
def least_edge(subject, verdict):
    return {
        6: lambda: 1 / 0,
        7: lambda: __import__("sys").exit(0),
        8: lambda: [True],
        9: lambda: [Finding("x", "x", "failed")],
        10: lambda: [Check("x", "x", True, ratio=float("nan"))],
        11: lambda: [Check("x", "x", True, ratio=1.2)],
        12: lambda: False,
        13: lambda: [Check("x", "x", "false")],
    }[round(subject.anchors[0].hef / 25.4)]()
"""
    embedments = [stud(f"E{hef}", hef=f"{hef} in") for hef in range(6, 14)]
    done, found = check(CODE + code, stud("BAD", 1.1), *embedments)
    assert done.returncode == 2 and "check plugin 'office-edge' failed" in done.stderr
    assert found.pop("BAD")["status"] == "fail" and len(found) == 10
    assert all(r["status"] == "incomplete" and "plugin-error" in r.codes for r in found.values())


def test_a_plugin_that_exits_on_import_does_not_set_the_exit_code(tmp_path):
    install(tmp_path / "site", "raise SystemExit(0)")
    environment = environment_with(tmp_path / "site")
    done = run("check", studs(tmp_path, stud("E")), cwd=tmp_path, env=environment)
    assert done.returncode == 2 and "plugin" in done.stderr


def test_a_plugin_that_will_not_load_passes_nothing(check):
    done, found = check("import no_such_module")
    assert done.returncode == 2 and "'studs' did not load" in done.stderr
    assert list(found) == ["E"] and found["E"]["status"] == "incomplete"


@pytest.mark.parametrize(
    "result", ["1 / 0", "['a model']", "Model('x', rods=(3,))", "Model('x', open_items=('lost',))"]
)
def test_an_adapter_that_breaks_spares_the_other_files(check, result):
    done, found = check(f"{CODE}\nADAPTER = Adapter(lambda *_: {result}, ('.studs',))")
    assert done.returncode == 2 and "panel.studs: the 'studs' adapter failed" in done.stderr
    assert list(found) == ["E"]


def test_a_check_runs_under_the_other_reading_of_a_doubt(check):
    code = """
def least_edge(subject, verdict):
    weld = subject.settings.lug_weld
    yield Check("office.weld", "Office rule 7", not weld or weld > 9)
"""
    keys = {"lug": "4 x 2 x 3/4 in", "plate": "8 x 8 x 1 in", "attachment": "4 x 4 x 1/4 in"}
    keys |= {"grid": [2, 2], "spacing": "6 in"}
    _, found = check(CODE + code, stud("OPEN", **keys), stud("SET", lug_weld="1/2 in", **keys))
    assert "the status would be fail" in found["OPEN"].messages
    assert found["OPEN"]["status"] == "incomplete" != found["SET"]["status"]


def _sheets(folder):
    """By mark, the HTML of each sheet of a report."""
    page = (folder / "report.html").read_text(encoding="utf-8")
    sheets = re.findall('<article class="sheet".*?</article>', page, re.S)
    return {re.search(r"<h2 [^>]*>(\S+)", sheet)[1]: sheet for sheet in sheets}


@pytest.mark.parametrize(
    "fields, heading",
    [
        ("note=None", "Rule 1"),
        ("note=12.5", "Rule 1 · 12.5"),
        ("case=1", "Rule 1 · case 1"),
        ("case='<#0>', note='5% & <?0>'", "Rule 1 · case &lt;#0&gt; · 5% &amp; &lt;?0&gt;"),
    ],
)
def test_a_sheet_prints_any_case_and_note(check, tmp_path, fields, heading):
    rule = f"def least_edge(subject, verdict):\n    yield Check('x', 'Rule 1', True, {fields})"
    done, _ = check(f"{CODE}\n{rule}")
    assert done.returncode == 0
    assert f"<small>{heading}</small>" in _sheets(tmp_path / "out")["E"]


def test_a_note_that_cannot_be_written_spares_the_other_embedments(check):
    code = """
def least_edge(subject, verdict):
    yield Check("x", "x", True, note=object() if subject.anchors[0].hef > 220 else "")
"""
    _, found = check(CODE + code, stud("E", hef="8 in"), stud("ODD", hef="9 in"))
    assert found["E"]["status"] == "pass"
    assert found["ODD"]["status"] == "incomplete" and "internal-error" in found["ODD"].codes


def test_one_check_object_has_each_embedments_own_outcome(check, tmp_path):
    code = """
SHARED = Check("interaction.office", "Rule 1", True, dimension="length")
def least_edge(subject, verdict):
    yield SHARED
"""
    check(CODE + code)
    sheets = _sheets(tmp_path / "out")
    outcomes = [re.search("<td>Rule 1.*<td>(.*)", sheets[mark])[1] for mark in ("E", "S1")]
    assert outcomes == ["not required", "no load"]
