"""Allowable loads of an embedment that has none, against arithmetic in kips and inches."""

from dataclasses import replace

import pytest

from bimcheck.assessment import allowable as search
from tests.codes.helpers import BASE, DEEP, N_B_6, N_SA, V_SA
from tests.helpers import BOLT, edges, load, near, typed
from tests.properties import designs
from tests.validation.flexible_plates import SQUARE_PLATE

CODE = "aci318-19"
BARE = {**DEEP, "hef": "14 in", "grid": [2, 2], "spacing": "10 in"}
PLATE = {**BASE, "attachment": "6 x 6 x 1/2 in", "edges": edges(right=9, top=12)}
STUDS = designs.Design(
    code=CODE,
    kind="headed-stud",
    diameter=0.75,
    hef=6,
    points=((-3, -3), (3, -3), (-3, 3), (3, 3)),
    slab=(-10, -12, designs.FAR, designs.FAR),
    thickness=20,
    fc=4000,
    plate_thickness=2,
    options={"attachment": "8 x 8 x 1/2 in"},
    cases=(),
)


def allowable(base, **keys):
    return typed(base, code=CODE, **keys)["allowable"]


def test_four_bolts_without_a_plate_take_their_steel_strength():
    found = allowable(BARE)
    assert (found["N"], found["V"]) == (near(4 * 0.75 * N_SA), near(4 * 0.65 * V_SA))
    # Two bolts, 10 in from the others. A fixture that is not known may leave 3/4 of that arm.
    assert (found["Mx"], found["My"]) == (near(2 * 0.75 * N_SA * 10 * 0.75),) * 2
    assert (found["rule"], found["covers_plate"]) == ("trilinear", False)


def test_a_lone_anchor_takes_its_breakout_strength_and_no_moment():
    found = allowable(BOLT, steel="F1554 Gr 105")
    assert (found["N"], found["Mx"], found["My"]) == (near(0.70 * N_B_6), 0, 0)


def test_prying_lowers_the_allowable_tension():
    mild = SQUARE_PLATE | {"steel": "F1554 Gr 36", "hef": "400 mm", "plate_fy": "2400 MPa"}
    rigid, in_doubt = (allowable(mild, distribution=each)["N"] for each in ("elastic", None))
    # The solid model puts 20.3 kN on an anchor where a rigid plate puts 15.
    assert in_doubt / rigid == near(15 / 20.3, 0.04)


@pytest.mark.parametrize(
    "shares",
    [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, -1, 0), (0.4, 0, 0, 0.6), (0.1, 0.6, 0.3, -0.2)],
)
def test_a_load_within_the_envelope_passes(shares):
    found = allowable(PLATE)
    tension, shear, about_x, about_y = shares
    factor = found["greatest_sum"] if sum(map(bool, (tension, about_x, about_y))) > 1 else 1
    loads = load(
        N=factor * tension * found["N"],
        V=shear * found["V"],
        Mx=factor * about_x * found["Mx"],
        My=factor * about_y * found["My"],
    )
    assert typed(PLATE, loads, code=CODE)["status"] == "pass"


def test_a_little_more_than_the_allowable_shear_fails():
    assert typed(PLATE, load(V=1.01 * allowable(PLATE)["V"]), code=CODE)["status"] == "fail"


def test_a_loaded_or_failing_embedment_has_none():
    assert "allowable" not in typed(BARE, load(N=1), code=CODE)
    too_close = typed(BARE, code=CODE, spacing="1.5 in")
    assert (too_close["status"], "allowable" in too_close) == ("fail", False)


@pytest.mark.parametrize("names", [("a", "b"), ("0", "1")])
def test_a_loaded_neighbour_counts_at_its_worst_whatever_its_cases_are_called(names):
    loads = [load(Vy=-4) | {"case": names[0]}, load(N=8) | {"case": names[1]}]
    points = tuple((x + 13, y) for x, y in STUDS.points)
    neighbour = replace(STUDS, points=points, options=STUDS.options | {"load": loads})
    found = designs.check(STUDS, neighbour)[0]["allowable"]
    loaded = replace(STUDS, cases=({"N": found["N"]}, {"Vy": -found["V"]}))
    assert 0.95 < designs.check(loaded, neighbour)[0]["ratio"] <= 1


def test_a_mix_at_which_a_third_anchor_begins_to_pull_is_covered():
    design = replace(
        STUDS,
        diameter=0.5,
        hef=5,
        points=((-6.25, -5), (-6.25, 5), (6.25, -5), (6.25, 5)),
        slab=(-34.25, -9, 14.25, 17.5),
        fc=3500,
        plate_thickness=1.25,
        options={},
    )
    found = designs.check(design)[0]["allowable"]
    shares = {"N": 0.24, "Mx": 0.73, "My": -0.03}
    case = {key: share * found["greatest_sum"] * found[key] for key, share in shares.items()}
    assert designs.check(replace(design, cases=(case,)))[0]["ratio"] <= 1


def test_its_status_allows_for_the_doubts_that_the_loads_would_raise():
    (record,) = designs.check(replace(STUDS, plate_thickness=0.375, options={}))
    found = record["allowable"]
    assert (record["status"], found["status"]) == ("unloaded", "incomplete")
    assert "plate was not checked" in found["remark"]


def test_an_error_under_trial_loads_leaves_the_result_as_it_is(monkeypatch):
    monkeypatch.setattr(search, "_rate", lambda searches: 1 / 0)
    (record,) = designs.check(STUDS)
    assert (record["status"], "allowable" in record) == ("unloaded", False)
