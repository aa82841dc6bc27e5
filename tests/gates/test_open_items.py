"""Loads and anchors that reach no embedment: in the results, the gates and the reports."""

import json
from xml.etree import ElementTree

import pytest

from bimcheck.detect.federate import federate
from bimcheck.model.packing import pack_models, unpack_models
from bimcheck.plugins import InputError, Model, OpenItem
from tests.helpers import audit_models, run, write_toml
from tests.loads.helpers import three
from tests.nightly_helpers import audit, stud, studs


def job(folder, *rows, **load_table):
    """A folder with one stud, S1, that passes, and a load table with these rows."""
    folder.mkdir(exist_ok=True)
    studs(folder, stud("S1"))
    (folder / "loads.csv").write_text("\n".join(["embedment,case,N (kip)", *rows]) + "\n")
    write_toml(folder / "bimcheck.toml", loads=["loads.csv"], load_table=load_table)
    return folder


def listed(results):
    return [(item["kind"], item["place"]) for item in results.open_items]


def test_each_row_that_gives_no_embedment_a_load_is_an_open_item(tmp_path):
    results = audit(job(tmp_path, "S1,A,1", "S7,A,2", "S7,B,2", "S1,C,", "The end"))
    assert listed(results) == [
        ("unmatched-load", "row 3"),
        ("unmatched-load", "row 4"),
        ("unread-load", "row 5"),
    ]
    assert set(results.open_items[0]) == {"kind", "file", "place", "message"}


@pytest.mark.parametrize(
    ("gate", "code"), [(None, 0), ("fail", 0), ("incomplete", 1), ("non-ductile", 1)]
)
def test_an_open_item_counts_as_incomplete(tmp_path, gate, code):
    results = audit(job(tmp_path, "S7,A,2"), fail_on=gate)
    assert (results.counts["pass"], results.exit_code) == (1, code)


def test_excluded_rows_are_only_counted(tmp_path):
    rows = ("pipe-1,A,2", "PIPE-2,A,2", "S1,A,1", "S1,B,")
    results = audit(job(tmp_path, *rows, ignore_unmatched=["Pipe-*", "S1"]), fail_on="incomplete")
    assert (results.open_items, results.exit_code) == ([], 0)
    (warning,) = results.other_warnings
    assert "ignore_unmatched excludes 3 rows" in warning


def test_a_pattern_excludes_no_load_that_reaches_an_embedment(tmp_path):
    assert audit(job(tmp_path, "S1,A,50", ignore_unmatched=["*"])).counts["fail"] == 1


def test_a_row_of_coordinates_is_named_and_excluded_by_its_place(tmp_path):
    path = tmp_path / "places.csv"
    path.write_text("X (m),Y (m),Fz (kN)\n40,2,1\n50,-2,1\n")
    project = {"load_table": {"ignore_unmatched": ["@40000_*"]}}
    (item,) = audit_models(three(), loads=path, project=project).open_items
    assert item["place"] == "row 3" and "'@50000_-2000'" in item["message"]


@pytest.mark.parametrize(
    ("rows", "gate", "code"),
    [
        (["S1,A,1", "S1,B,1", "S7,A,2"], None, 0),
        (["S8,A,2"], None, 1),
        (["S7,A,2", "S7,B,2"], None, 1),
        (["S8,A,2"], "fail", 0),
        (["S1,A,1"], None, 0),
    ],
)
def test_only_items_that_the_baseline_lacks_are_regressions(tmp_path, rows, gate, code):
    audit(job(tmp_path / "monday", "S7,A,2"), out=tmp_path / "old")
    options = {"baseline": tmp_path / "old/results.json", "regressions_only": True}
    assert audit(job(tmp_path / "tuesday", *rows), fail_on=gate, **options).exit_code == code


def test_a_baseline_without_the_field_has_no_open_items(tmp_path):
    folder = job(tmp_path / "job", "S7,A,2")
    data = audit(folder).to_dict()
    baseline = tmp_path / "old.json"
    baseline.write_text(json.dumps({key: data[key] for key in data if key != "open_items"}))
    assert audit(folder, baseline=baseline, regressions_only=True).exit_code == 1
    baseline.write_text(json.dumps({**data, "open_items": [3]}))
    with pytest.raises(InputError, match="'open_items' is missing or damaged"):
        audit(folder, baseline=baseline)


def test_every_output_shows_an_item_once_and_the_warning_is_kept(tmp_path):
    folder = job(tmp_path / "job", "S7,A,2")
    out = tmp_path / "out"
    # The second run comes from the cache.
    for _ in range(2):
        printed = run("check", folder, "--out", out, "--cache", tmp_path / "cache").stdout
        assert printed.splitlines()[1].startswith("1 open item")
        assert printed.count("'S7'") == 1
        assert (out / "report.html").read_text(encoding="utf-8").count("S7&#39;") == 1
    (warning,) = json.loads((out / "results.json").read_bytes())["warnings"]
    assert warning.endswith("row 2: no embedment matches 'S7'; 1 load not checked.")
    (suite,) = ElementTree.parse(out / "junit.xml").getroot()
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert "row 2: No embedment matches 'S7'" in run("inspect", folder).stdout


def test_inspect_does_without_a_load_table_that_cannot_be_read(tmp_path):
    done = run("inspect", job(tmp_path, "S1,A,much"))
    assert done.returncode == 0 and "The loads were not matched" in done.stdout


def test_thousands_of_items_do_not_swamp_the_report(tmp_path):
    folder = job(tmp_path / "job", *(f"X{number},A,1" for number in range(3000)))
    assert len(audit(folder, out=tmp_path / "out").open_items) == 3000
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert page.count("No embedment matches") == 200 and "Another 2,800 open items" in page


def test_an_adapters_items_outlast_packing_and_federation():
    items = [OpenItem("unplaced-anchors", name, "tag 4", "Not placed.") for name in "ab"]
    models = [Model(item.file, open_items=(item,)) for item in items]
    assert federate(unpack_models(pack_models(models))).open_items == tuple(items)


def test_a_blank_row_for_an_embedment_with_no_load_is_only_a_warning(tmp_path):
    results = audit(job(tmp_path, "S1,A,"))
    assert listed(results) == []
    assert any("no load was read for 'S1'" in each for each in results.data["warnings"])
