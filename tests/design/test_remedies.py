"""Each remedy is applied as a user would apply it, and must be the least that works."""

import csv
from functools import cache

import numpy as np
import pytest

import bimcheck
from bimcheck.assessment import assessor
from bimcheck.assessment.like_trials import LikeTrials
from bimcheck.codes import verdict
from bimcheck.design import probes
from bimcheck.design.remedies import Searches
from bimcheck.design.trials import Remedy
from bimcheck.findings import FLAGGED, OtherReading, Outcome
from bimcheck.pipeline.remedy_jobs import _cuts
from sample_models.embeds import embed
from tests.cli.helpers import typed_file
from tests.helpers import STUD, at, audit_models, block, by_mark, design, load, slab

STRONG = design(diameter=0.75, hef=14, end="hex", steel="F1554 Gr 105")
# A slab ends at x = 0 and y = 0. By name: the design, its place, its load, a neighbour, options.
SCENES = {
    "shallow": (design(hef=4), (-60, -60), "4,0", None, {}),
    "edge": (design(hef=8), (-5, -60), "0,3", None, {}),
    "corner": (design(2, 2, hef=14, plate=(10, 10, 1)), (-9, -9), "15,0", None, {"units": "si"}),
    "head": (STRONG, (-60, -60), "9,0", None, {}),
    "weak": (design(hef=10), (-60, -60), "12,0", None, {"code": "aci318-19"}),
    "metric": (design(hef=2.5), (-4, -60), "4,1", None, {"code": "aci318m-08"}),
    "pier": (design(diameter=0.625, hef=13), (-5.3, -5.3), "6,0", None, {}),
    "crowded": (design(hef=5), (-60, -60), "4,0", (-66, -60), {}),
}


def audit(name, move=(0, 0, 0), settings=None, **more):
    """The result of a scene's embedment, moved by some inches or with settings overridden."""
    plan, (x, y), forces, neighbour, options = SCENES[name]
    # Only the pier is deep enough for bars to be developed under a breakout.
    b = slab(x=(-120, 0), y=(-120, 0), z=(-48 if name == "pier" else -18, 0))
    table = f"embedment,N (kip),Vx (kip)\nE,{forces}\n"
    embed(b, "E", plan, at(x + move[0], y + move[1], move[2]))
    if neighbour:
        embed(b, "other", plan, at(*neighbour))
        table += f"other,{forces}\n"
    project = settings and {"override": [{"match": {"mark": "E"}, **settings}]}
    return by_mark(audit_models(b, project=project, table=table, **options, **more))["E"]


@cache
def advised(name):
    """The result of a scene, with its remedies."""
    return audit(name, remedies="all")


STEPS = {"in": 0.05, "in²": 0.01, "mm": 1, "mm²": 5}
INCHES = {"in": 1, "mm": 1 / 25.4}


def applied(name, remedy, less=0):
    """The result of a scene with a remedy applied, less this much of its value."""
    value, unit = remedy["value"] - less, remedy["unit"]
    if remedy["key"] == "move":
        return audit(name, move=[value * INCHES[unit] * part for part in remedy["direction"]])
    smaller = {remedy["key"]: f"{value:.6f} {unit.replace('²', '2')}"} if less else {}
    return audit(name, settings=remedy["settings"] | smaller)


@pytest.mark.parametrize("name", SCENES)
def test_each_remedy_gives_a_pass_and_one_step_less_does_not(name):
    assert advised(name)["status"] in ("fail", "non-ductile")
    assert advised(name)["remedies"]
    for each in advised(name)["remedies"]:
        assert applied(name, each)["status"] == "pass", each
        if each["key"] != "diameter":
            assert applied(name, each, STEPS[each["unit"]])["status"] in FLAGGED, each


def test_every_kind_of_remedy_occurs():
    assert {each["key"] for name in SCENES for each in advised(name)["remedies"]} == {
        *("hef", "bearing_area", "diameter", "move"),
        *("tension_reinforcement", "shear_reinforcement"),
    }


def remedy(name, key):
    """A scene's remedy of this kind."""
    return next(each for each in advised(name)["remedies"] if each["key"] == key)


def test_remedies_agree_with_arithmetic():
    # 0.85 x 24 x sqrt(4000) x hef^1.5 = 12763 lb gives 4.608 in.
    assert remedy("shallow", "hef")["value"] == 4.65
    # 0.85 x 8 x 8^0.2 x sqrt(0.5 x 4000) x c^1.5 = 12763 lb gives 9.153 in, from 5.
    assert remedy("edge", "move")["value"] == 4.2
    assert remedy("edge", "move")["direction"] == [-1, 0, 0]
    # 0.85 x 8 x 4000 x A = 0.3345 x 125000 gives 1.537 in2.
    assert remedy("head", "bearing_area")["value"] == 1.54
    # 0.75 x 65 ksi x A carries 9.6 kip at 1/2 in and 15.0 kip at 5/8 in; the load is 12.
    assert remedy("weak", "diameter")["value"] == 0.625
    assert "other" in remedy("crowded", "move")["message"]


def test_bars_are_not_offered_where_the_member_has_no_room_for_them():
    assert "tension_reinforcement" not in {each["key"] for each in advised("corner")["remedies"]}


def test_a_doubt_that_a_failure_masked_leaves_the_remedies_and_is_named_in_them(monkeypatch):
    with_forces = assessor.with_forces

    def with_doubt(subjects, loads):
        reading = OtherReading("If it is cracked through", outcome=Outcome("fail", 1.4))
        for subject in subjects:
            subject.doubt("old-damage", "The slab may be damaged.", "damaged = false", reading)
        return with_forces(subjects, loads)

    plain = advised("weak")["remedies"]
    monkeypatch.setattr(assessor, "with_forces", with_doubt)
    found = audit("weak", remedies="all")
    assert found["status"] == "fail"
    assert [each["value"] for each in found["remedies"]] == [each["value"] for each in plain]
    for each in found["remedies"]:
        assert "incomplete (old-damage)" in each["message"]
        assert "damaged = false" in each["message"]


def test_a_remedy_that_harms_a_neighbour_says_so():
    # The cones reach 6 and 6.93 in, so they just miss; a deeper one cuts into the other.
    b = slab()
    embed(b, "E", design(diameter=0.625, hef=4))
    embed(b, "other", design(hef=4.62), at(13.1))
    found = by_mark(audit_models(b, remedies="all"))
    assert found["other"]["status"] == "unloaded"
    (deeper,) = (each for each in found["E"]["remedies"] if each["key"] == "hef")
    assert "would go from unloaded to non-ductile" in deeper["message"]


def test_every_output_says_when_no_single_change_is_enough(tmp_path):
    path = typed_file(tmp_path, {"mark": "E", **STUD, "load": [load(N=200)]})
    (record,) = bimcheck.audit(path, out=tmp_path).records
    assert (record["status"], record["remedies"]) == ("fail", [])
    for name in ("report.html", "embedments.csv", "results.json"):
        assert "No single change" in (tmp_path / name).read_text(encoding="utf-8")


def test_only_the_worst_forty_get_remedies_unless_all_are_asked_for(tmp_path, monkeypatch):
    def advise(assessments, *_):
        return [(each, [{"message": "Do something."}]) for each in assessments]

    monkeypatch.setattr("bimcheck.pipeline.jobs.advise", advise)
    many = [{"mark": f"E{n}", **STUD, "load": [load(N=20 + n)]} for n in range(42)]
    for choice, left_out in (("worst", {"E0", "E1"}), ("all", set())):
        bimcheck.audit(typed_file(tmp_path, *many), remedies=choice, out=tmp_path)
        with (tmp_path / "embedments.csv").open(encoding="utf-8-sig") as file:
            assert {row["mark"] for row in csv.DictReader(file) if not row["remedies"]} == left_out
        report = (tmp_path / "report.html").read_text(encoding="utf-8")
        assert ("Remedies were not solved for 2 " in report) == bool(left_out)


def studs(tmp_path, *tensions):
    """By mark, the results of some typed-in studs under these tensions, with their remedies."""
    many = [{"mark": f"E{n}", **STUD, "load": [load(N=n)]} for n in tensions]
    return by_mark(bimcheck.audit(typed_file(tmp_path, *many), jobs=1))


def test_remedies_are_the_same_in_company_and_without_looking_ahead(tmp_path, monkeypatch):
    tensions = range(10, 16)
    in_company = studs(tmp_path, *tensions)
    monkeypatch.setattr(probes, "_FULL_ROUND", 0)
    for n in tensions[::2]:
        alone = studs(tmp_path, n)[f"E{n}"]
        assert alone["status"] == "fail"
        for key in ("remedies", "findings"):
            assert alone[key] == in_company[f"E{n}"][key]


@pytest.mark.real
def test_an_error_in_one_search_spares_the_others(tmp_path, monkeypatch):
    applied = Remedy.applied

    def breaking(self, embedment, specifier):
        if embedment.identity.mark == "E12":
            raise ZeroDivisionError
        return applied(self, embedment, specifier)

    sound = studs(tmp_path, 10, 11, 12, 13)
    monkeypatch.setattr(Remedy, "applied", breaking)
    found = studs(tmp_path, 10, 11, 12, 13)
    assert "internal-error" in found.pop("E12").codes
    for mark, result in found.items():
        assert (result["status"], result["remedies"]) == ("fail", sound[mark]["remedies"])


@pytest.mark.parametrize("name", ["edge", "weak", "pier", "crowded"])
def test_ruling_trials_out_early_changes_no_advice(name, monkeypatch):
    sifted = advised(name)
    monkeypatch.setattr(verdict, "ruled_out", lambda batch, _: np.zeros(batch.count, dtype=bool))
    monkeypatch.setattr(verdict, "failed_trials", lambda *given: np.zeros(len(given[-1]), bool))
    in_full = audit(name, remedies="all")
    assert in_full["remedies"] == sifted["remedies"]
    assert in_full["findings"] == sifted["findings"]


@pytest.mark.parametrize("name", ["edge", "pier", "crowded"])
def test_sharing_one_measuring_among_trials_of_bars_changes_no_advice(name, monkeypatch):
    shared = advised(name)
    monkeypatch.setattr(LikeTrials, "like", lambda *_: None)
    apart = audit(name, remedies="all")
    assert (apart["remedies"], apart["findings"]) == (shared["remedies"], shared["findings"])


def near_an_edge(monkeypatch, shear, **settings):
    """The result of a stud near an edge, and the keys of the remedies that were tried on it."""
    tried = set()

    def applying(self, embedment, specifier):
        tried.add(self.key)
        return applied_as_usual(self, embedment, specifier)

    applied_as_usual = Remedy.applied
    b = slab(x=(-120, 0), y=(-120, 0), z=(-18, 0))
    embed(b, "E", design(hef=4), at(-4, -60))
    table = f"embedment,N (kip),Vx (kip)\nE,6,{shear}\n"
    with monkeypatch.context() as patch:
        patch.setattr(Remedy, "applied", applying)
        found = audit_models(b, project={"defaults": settings}, table=table, remedies="all")
    return by_mark(found)["E"], tried


@pytest.mark.parametrize(
    ("shear", "settings", "expected"),
    [
        (6, {}, set()),
        (1, {}, {"bearing_area", "tension_reinforcement"}),
        (6, {"attachment_yield": 1.0}, {"bearing_area", "tension_reinforcement"}),
        (6, {"shear_reinforcement": "0.01 in2"}, {"tension_reinforcement"}),
    ],
)
def test_changes_to_the_tension_are_not_tried_where_the_shear_fails_by_itself(
    monkeypatch, shear, settings, expected
):
    found, tried = near_an_edge(monkeypatch, shear, **settings)
    assert found["status"] == "fail"
    assert tried & {"bearing_area", "tension_reinforcement"} == expected
    monkeypatch.setattr(Searches, "_fails_whatever_its_tension", lambda _: False)
    in_full, _ = near_an_edge(monkeypatch, shear, **settings)
    assert (found["remedies"], found["findings"]) == (in_full["remedies"], in_full["findings"])


def test_an_embedment_and_its_changed_copy_are_two_neighbours_in_one_batch(monkeypatch):
    # The cones overlap, so the neighbour's share depends on where the other one's anchor is.
    b = slab()
    embed(b, "E", design(hef=4))
    embed(b, "other", design(hef=5), at(10))
    table = "embedment,N (kip)\nE,3\nother,2\n"
    compared = []

    def in_both_ways(enquiries):
        together = assessor.assess_as_read(enquiries)
        if len({each.assessor for each in enquiries}) > 1:
            for enquiry, found in zip(enquiries, together, strict=True):
                [alone] = assessor.assess_as_read([enquiry])
                compared.append([figures(each.verdict) for each in (found, alone)])
        return together

    def figures(found):
        return [check.design or 0 for check in found.checks]

    monkeypatch.setattr(probes, "assess_as_read", in_both_ways)
    audit_models(b, table=table, remedies="all")
    assert compared
    for together, alone in compared:
        assert together == pytest.approx(alone)


@pytest.mark.parametrize(
    ("anchors", "cuts"),
    [
        ([], [0]),
        ([4] * 10, [0, 5, 10]),
        # A kind costs as much as 7 embedments: 14 and 9, where a cut at 6 gives 13 and 17.
        ([4] * 7 + [6] * 2, [0, 7, 9]),
        # 30 and 31, where a cut between the kinds gives 34 and 20.
        ([4] * 27 + [6] * 13, [0, 23, 40]),
    ],
)
def test_a_job_of_remedies_ends_with_a_kind_if_that_leaves_the_work_about_equal(anchors, cuts):
    assert _cuts(anchors, 2) == cuts


@pytest.mark.parametrize(("beyond", "is_shared"), [("4000", True), ("3000", False)])
def test_trials_of_bars_are_measured_apart_where_the_concrete_is_mixed(
    beyond, is_shared, monkeypatch
):
    # The other slab is outside the cone in tension, but within the breakout in shear.
    b = slab(x=(-120, 0), y=(-120, 0))
    block(b, x=(-120, 0), y=(0, 120), material=f"Concrete {beyond} psi", name="Other")
    embed(b, "E", design(hef=4, diameter=1, plate=(4, 4, 1)), at(-6, -7))
    found = []

    def noting(self, embedment, loads):
        found.append(like_as_usual(self, embedment, loads))
        return found[-1]

    like_as_usual = LikeTrials.like
    monkeypatch.setattr(LikeTrials, "like", noting)
    result = audit_models(b, table="embedment,Vx (kip)\nE,9\n", remedies="all")
    assert by_mark(result)["E"]["status"] == "fail"
    assert any(found) == is_shared
