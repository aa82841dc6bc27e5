"""What changed since an earlier audit, and the gate on regressions."""

import csv
import json
import shutil

import pytest

from bimcheck import InputError
from sample_models.embeds import embed
from tests.drawing_helpers import DEFAULTS, FOUR, STUDS, floor
from tests.helpers import ROOT, at, by_mark, design, edges, load, near, run, slab, write_toml
from tests.nightly_helpers import audit, bay, stud, studs


def changes(results):
    """Each embedment's mark and kind of change, sorted."""
    return sorted((record["mark"], record["change"]) for record in results.records)


@pytest.fixture
def night(tmp_path):
    """Audits the bay, and returns a function that audits it as it is the next night."""
    (tmp_path / "loads.csv").write_text("embedment,case,N (kip)\nA,LC1,8\nB,LC1,8\nC,LC1,8\n")
    audit(bay(tmp_path / "bay.ifc"), loads=tmp_path / "loads.csv", out=tmp_path / "old")

    def again(units=None, **model):
        return audit(
            bay(tmp_path / "bay.ifc", **model),
            loads=tmp_path / "loads.csv",
            baseline=tmp_path / "old/results.json",
            regressions_only=True,
            units=units,
            out=tmp_path / "new",
        )

    return again


def since(folder, before, after, **options):
    """Audits one list of studs, then another with the first as its baseline."""
    audit(studs(folder, *before), out=folder / "old")
    return audit(studs(folder, *after), baseline=folder / "old/results.json", **options)


def test_an_opening_added_overnight_makes_exactly_one_embedment_worse(night, tmp_path):
    results, cause = night(opening=True, seed="again"), "edge distance fell from 12 to 4 in"
    assert changes(results) == [("A", "worse"), ("B", "same"), ("B", "same")]
    assert results.exit_code == 1
    data = json.loads((tmp_path / "new/results.json").read_text())
    assert data["embedments"][0]["change_cause"].startswith(cause) and data["removed"] == []
    with (tmp_path / "new/embedments.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert [(r["mark"], r["change"]) for r in rows if cause in r["change_cause"]] == [
        ("A", "worse")
    ]
    page = (tmp_path / "new/report.html").read_text(encoding="utf-8")
    assert page.index(cause) < page.index("Look at these first")


@pytest.mark.parametrize(
    "export", [{"seed": "other"}, {"unit": "ft", "schema": "IFC2X3", "seed": "x"}, {"units": "si"}]
)
def test_a_new_export_changes_nothing(night, export):
    results = night(**export)
    assert {change for _, change in changes(results)} == {"same"}
    assert not results.data["removed"] and results.exit_code == 0


def test_a_moved_embedment_is_followed_without_its_global_id(night):
    results = night(places=[("B", 300, 100), ("B", 150, 110), ("C", 80, 30)], seed="other")
    assert changes(results) == [("B", "changed"), ("B", "same"), ("C", "new")]
    (moved,) = (r for r in results.records if r["change"] == "changed")
    assert moved["change_cause"].startswith("moved by 10 in")
    assert moved["first_id"] == "B@3810_2540_0"
    assert results.data["removed"] == [{"id": "A@305_2540_0", "mark": "A", "status": "pass"}]


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        (stud("E"), stud("E"), "same"),
        (stud("E"), stud("E", 0.9), "changed"),
        (stud("E"), stud("E", hef="7 in"), "changed"),
        (stud("E"), stud("E", 1.1), "worse"),
        (stud("E"), stud("E", None), "worse"),
        (stud("E"), stud("E", fc=None), "worse"),
        (stud("E", 1.1), stud("E", 1.105), "changed"),
        (stud("E", 1.1), stud("E", 1.12), "worse"),
        (stud("E", 1.1), stud("E", 1.1, hef="4 in"), "worse"),
        (stud("E", 1.15), stud("E", 1.1), "better"),
        (stud("E", 1.1), stud("E"), "better"),
        (stud("E", fc=None), stud("E"), "better"),
        (stud("E", 1.1), stud("E", thickness=None), "changed"),
        (stud("E", 1.1), stud("E", None), "changed"),
        (stud("E", fc=None, hef="4 in", load=[]), stud("E", fc=None, load=[]), "changed"),
    ],
)
def test_a_change_is_classed_as_same_changed_worse_or_better(tmp_path, before, after, change):
    results = since(tmp_path, [before], [after], regressions_only=True)
    assert changes(results) == [("E", change)]
    assert results.exit_code == (change == "worse")
    assert bool(results.records[0]["change_cause"]) == (change != "same")


def test_a_failing_check_that_does_not_govern_can_get_worse(tmp_path):
    # The stud's design strength in shear is 0.65 x 12.76 = 8.296 kip.
    before, after = (stud("E", load=[load(N=30), load(Vx=shear)]) for shear in (9, 12))
    (record,) = since(tmp_path, [before], [after]).records
    assert record["change"] == "worse" and record["governing"].startswith("tension.")
    assert "steel in shear went from 1.08 to 1.45" in record["change_cause"]


def test_an_edge_that_was_too_near_and_comes_nearer_is_worse(tmp_path):
    before, after = (stud("E", None, edges=edges(left=distance)) for distance in (1.5, 1))
    assert changes(since(tmp_path, [before], [after])) == [("E", "worse")]


@pytest.mark.parametrize(("before", "after"), [(7, 5), (5, -1)], ids=["first", "more"])
def test_anchors_that_leave_the_concrete_are_worse(tmp_path, before, after):
    for name, x in (("old", before), ("new", after)):
        b = slab(x=(0, 400))
        embed(b, "E", design(across=3), at(x))
        earlier = tmp_path / "old/results.json" if name == "new" else None
        results = audit(b.write(tmp_path / "m.ifc"), out=tmp_path / name, baseline=earlier)
        assert results.records[0]["status"] == "fail"
    assert changes(results) == [("E", "worse")]
    assert "the concrete" in results.records[0]["change_cause"]


def test_a_row_that_slides_keeps_its_order(tmp_path):
    audit(bay(tmp_path / "m.ifc", [("B", x, 100) for x in (100, 130, 160)]), out=tmp_path / "old")
    moved = bay(tmp_path / "m.ifc", [("B", x, 100) for x in (120, 150, 180)], seed="other")
    records = audit(moved, baseline=tmp_path / "old/results.json").records
    assert [r["change_cause"].split(";")[0] for r in records] == ["moved by 20 in"] * 3


def test_a_typed_embedment_does_not_take_the_place_of_another(tmp_path):
    results = since(tmp_path, [stud("OLD", 1.1)], [stud("NEW", 1.1)], regressions_only=True)
    assert changes(results) == [("NEW", "new")] and results.exit_code == 1
    assert [each["id"] for each in results.data["removed"]] == ["OLD"]


def test_a_mark_that_two_files_share_is_followed_in_each(tmp_path):
    later = studs(tmp_path, stud("E", 1.1), name="b")
    audit(later, out=tmp_path / "old")
    first = studs(tmp_path, stud("E", 1.1), name="a")
    results = audit([first, later], baseline=tmp_path / "old/results.json")
    assert {r["file"]: r["change"] for r in results.records} == {
        str(first): "new",
        str(later): "same",
    }


def test_the_same_coordinates_in_another_drawing_are_another_place(tmp_path):
    config = write_toml(tmp_path / "p.toml", defaults=DEFAULTS)
    for mark in "AB":
        draft = floor()
        draft.insert(FOUR, (40, 40), mark=mark, **STUDS)
        draft.write(tmp_path / f"{mark}.dxf")
    audit(tmp_path / "A.dxf", config=config, out=tmp_path / "old")
    results = audit(tmp_path / "B.dxf", config=config, baseline=tmp_path / "old/results.json")
    assert changes(results) == [("B", "new")]


@pytest.mark.parametrize(
    ("added", "gate", "exit_code"),
    [
        (stud("N"), {"regressions_only": True}, 0),
        (stud("N"), {"fail_on": "fail"}, 1),
        (stud("N"), {}, 0),
        (stud("N", None), {"regressions_only": True}, 0),
        (stud("N", fc=None), {"regressions_only": True}, 1),
        (stud("N", fc=None), {"regressions_only": True, "fail_on": "fail"}, 0),
        (stud("N", 1.1), {"regressions_only": True, "fail_on": "fail"}, 1),
    ],
)
def test_an_old_failure_is_no_regression(tmp_path, added, gate, exit_code):
    old = stud("E", 1.1)
    assert since(tmp_path, [old], [old, added], **gate).exit_code == exit_code


def test_regressions_need_a_baseline(tmp_path):
    with pytest.raises(InputError, match="Add --baseline"):
        audit(studs(tmp_path, stud("E")), regressions_only=True)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "",
        lambda text: text[:200],
        lambda text: "[1]",
        lambda text: '{"format": 1}',
        lambda text: text.replace('"format":1', '"format":2'),
        lambda text: text.replace('"length":"in"', '"length":"cubit"'),
        lambda text: text.replace('"force":"kip"', '"force":"stone"'),
        lambda text: text.replace('"status":"pass"', '"status":"fine"'),
        lambda text: text.replace('"mark":', '"waiver":{"accepted":{"status":1}},"mark":'),
        lambda text: json.dumps({**json.loads(text), "embedments": {}}),
    ],
)
def test_a_bad_baseline_is_refused(tmp_path, spoil):
    model, baseline = studs(tmp_path, stud("E")), tmp_path / "old/results.json"
    audit(model, out=baseline.parent)
    baseline.write_text(spoil(baseline.read_text(encoding="utf-8")), encoding="utf-8")
    ours = r"is empty|not valid JSON|is missing or damaged\)|does not know"
    with pytest.raises(InputError, match=rf"results\.json.*({ours})"):
        audit(model, baseline=baseline)


def test_a_change_of_fc_is_named_when_the_baseline_has_other_units(tmp_path):
    audit(studs(tmp_path, stud("A", fc="30 MPa"), stud("B")), out=tmp_path / "old", units="us")
    model = studs(tmp_path, stud("A", 0.7, fc="28 MPa"), stud("B", 0.7))
    found = by_mark(audit(model, baseline=tmp_path / "old/results.json", units="si"))
    assert "fc fell from 30 to 28 MPa" in found["A"]["change_cause"]
    assert "fc" not in found["B"]["change_cause"]


def test_a_missing_baseline_gives_exit_2(tmp_path):
    done = run("check", studs(tmp_path, stud("E")), "--baseline", "none.json", cwd=tmp_path)
    assert done.returncode == 2 and "none.json" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "bimcheck-report").exists()


def test_files_of_format_1_still_open(tmp_path, monkeypatch):
    """The stored files are never to be written again: users keep theirs as they are."""
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/format1", tmp_path / "job"))
    results = audit(".", baseline="results.json", regressions_only=True)
    assert changes(results) == [("EP-1", "same"), ("EP-2", "same"), ("EP-3", "same")]
    found = by_mark(results)
    assert found["EP-1"]["ratio"] == near(5 / 9.572) and found["EP-2"]["ratio"] == near(11 / 9.572)
    assert [found[mark]["waiver"]["state"] for mark in ("EP-2", "EP-3")] == ["active"] * 2
    assert results.exit_code == 0
