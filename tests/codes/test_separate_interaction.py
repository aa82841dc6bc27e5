"""The two rules of interaction in ACI 318-25 17.8."""

import pytest

from tests.codes.helpers import BASE, DEEP, N_SA, V_SA
from tests.helpers import edges, load, typed
from tests.validation.published import ON_PEDESTAL, PEDESTAL_LOAD

CODE = "aci318-25"
PAIR = {**DEEP, "grid": [2, 1], "spacing": "6 in", "hef": "12 in"}
DIRECT = "embedment,case,anchor,N (kip),Vx (kip)\n"


def test_the_published_pedestal_is_met_by_the_si_edition():
    check = typed(ON_PEDESTAL, PEDESTAL_LOAD, code="aci318m-25", units="si")["interaction"]
    assert (check["r_concrete"], check["r_steel"]) == pytest.approx((0.707, 0.114), abs=5e-4)
    assert check["ratio"] == check["r_concrete"]


def test_the_steel_has_no_exemption_for_slight_shear():
    loads = load(N=0.99 * 0.75 * N_SA, Vx=0.19 * 0.65 * V_SA)
    result = typed(DEEP, loads, hef="12 in", bearing_area="3 in2", code=CODE)
    assert result["interaction"]["ratio"] == pytest.approx(0.99**2 + 0.19**2, rel=1e-3)
    assert result["status"] == "fail"


@pytest.mark.parametrize(("spacing", "source"), [(6, "tension.breakout"), (37, "tension.pullout")])
def test_pullout_counts_only_for_an_anchor_that_is_in_no_group(spacing, source):
    result = typed(PAIR, load(N=10, Vx=4), spacing=f"{spacing} in", code=CODE)
    assert result["tension.pullout"]["ratio"] > result["tension.breakout"]["ratio"]
    assert result["interaction"]["r_N"] == pytest.approx(result[source]["ratio"])


def test_the_steels_ratios_are_those_of_one_anchor():
    check = typed(PAIR, table=DIRECT + "E,1,1,12,1\nE,1,2,1,6\n", code=CODE)["interaction"]
    expected = (12 / (0.75 * N_SA), 1 / (0.65 * V_SA))
    assert (check["r_Ns"], check["r_Vs"]) == pytest.approx(expected, rel=1e-3)


def test_a_lugs_steel_is_in_neither_rule():
    result = typed(BASE, load(N=20, Vx=20), lug="8 x 2 x 1 in", lug_weld="1/2 in", code=CODE)
    assert result["lug.steel"]["ratio"] > 0
    assert result["interaction"]["ratio"] is None


def test_anchor_reinforcement_stands_in_for_its_breakout():
    bars = {
        "tension_reinforcement": "2 in2",
        "reinforcement_bar": "1/2 in",
        "reinforcement_distance": "2 in",
        "reinforcement_length": "30 in",
        "reinforcement_hooked": True,
    }
    result = typed(PAIR, load(N=20, Vx=4), hef="14 in", code=CODE, **bars)
    assert result["interaction"]["r_N"] == pytest.approx(20 / (0.9 * 2 * 60))


def test_a_part_is_tried_though_the_steel_has_a_greater_ratio():
    # Alone, the middle anchor has 0.65 x 0.95 x 12.14 = 7.50 kips, and so a ratio of 0.93. That of
    # its steel, 0.75 x 0.16 x 58 = 6.96 kips, is greater. The shear has a ratio of about 0.3.
    row = {**DEEP, "grid": [3, 1], "spacing": "11 in", "hef": "4 in", "stress_area": "0.162 in2"}
    table = "embedment,case,anchor,N (kip),Vy (kip)\nE,1,1,1,1.5\nE,1,2,7,0\nE,1,3,1,1.5\n"
    result = typed(row, table=table, edges=edges(top=6), code=CODE)
    assert result["interaction"]["ok"]
    assert "overloaded-anchor" in result.codes
