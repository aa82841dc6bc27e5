"""Allowable loads of an embedment that has none, against arithmetic in kips and inches."""

import pytest

from tests.codes.helpers import BASE, DEEP, N_B_6, N_SA, V_SA
from tests.helpers import BOLT, edges, load, near, typed
from tests.validation.flexible_plates import SQUARE_PLATE

CODE = "aci318-19"
BARE = {**DEEP, "hef": "14 in", "grid": [2, 2], "spacing": "10 in"}
PLATE = {**BASE, "attachment": "6 x 6 x 1/2 in", "edges": edges(right=9, top=12)}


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
