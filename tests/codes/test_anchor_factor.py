"""ACI 318-25: phi (Table 21.2.1), psi_a (17.5.4.1) and its smaller changes."""

import pytest

from tests.codes.helpers import BASE, DEEP, EPOXY, N_B_6, ROD, WEDGE, product
from tests.helpers import edges, load, typed

CODE = "aci318-25"
NEAR_EDGE = {**DEEP, "hef": "12 in", "edges": edges(right=4)}


def psi_a_of(check, make):
    """A nominal strength over that of ACI 318-19, which is the same but for psi_a."""
    return pytest.approx(make(CODE)[check]["nominal"] / make("aci318-19")[check]["nominal"])


@pytest.mark.parametrize(("redundant", "phi"), [(False, 0.65), (True, 0.75)])
def test_a_cast_in_anchor_in_plain_concrete(redundant, phi):
    result = typed(DEEP, load(N=5, Vx=1), hef="6 in", code=CODE, redundant=redundant)
    assert result["tension.breakout"]["design"] == pytest.approx(phi * 0.95 * N_B_6, rel=1e-4)
    assert result["shear.pryout"]["design"] == pytest.approx(0.75 * 2 * 0.95 * N_B_6, rel=1e-4)


@pytest.mark.parametrize(
    ("bars", "tension", "shear", "pryout"),
    [
        (False, 0.95, 0.95, 0.95),
        ("tension", 1, 0.95, 0.95),
        ("shear", 0.95, 1, 0.95),
        (True, 1, 1, 1),
    ],
)
def test_supplementary_bars_count_by_direction(bars, tension, shear, pryout):
    result = typed(NEAR_EDGE, load(N=2, Vx=1), code=CODE, supplementary_reinforcement=bars)
    plain = typed(NEAR_EDGE, load(N=2, Vx=1), code="aci318-19")
    expected = dict.fromkeys(("tension.breakout", "tension.pullout", "tension.blowout"), tension)
    expected |= {
        "shear.breakout": shear,
        "shear.pryout": pryout,
        "tension.steel": 1,
        "shear.steel": 1,
    }
    found = {check: result[check]["nominal"] / plain[check]["nominal"] for check in expected}
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("category", "bars", "psi_a"),
    [
        (1, False, 0.85),
        (2, False, 0.75),
        (3, False, 0.6),
        (1, True, 1),
        (2, True, 0.85),
        (3, True, 0.75),
    ],
)
def test_post_installed_anchors_go_by_their_category(category, bars, psi_a):
    def make(code):
        record = {**WEDGE, "category": category}
        return product(record, load(N=1, Vx=1), code=code, supplementary_reinforcement=bars)

    for check in ("tension.breakout", "tension.pullout", "shear.pryout"):
        assert psi_a_of(check, make) == psi_a
    assert make(CODE)["tension.breakout"]["phi"] == 0.65


@pytest.mark.parametrize("check", ["tension.bond", "tension.sustained", "shear.pryout"])
def test_bond_has_it(check):
    table = "embedment,case,N (kip),Vx (kip),N sustained (kip)\nE,1,2,1,1\n"
    assert psi_a_of(check, lambda code: product(EPOXY, code=code, table=table, **ROD)) == 0.85


def test_a_lugs_breakout_has_it_and_its_bearing_has_not():
    def make(code):
        return typed(BASE, load(Vx=10), code=code, lug="8 x 2 x 1 in", edges=edges(right=10))

    assert psi_a_of("lug.breakout", make) == 0.95
    assert psi_a_of("lug.bearing", make) == 1
    assert make(CODE)["lug.breakout"]["phi"] == 0.65


def test_it_lowers_the_concrete_in_the_test_of_ductility():
    old, new = (
        typed(DEEP, load(N=5), hef="6 in", seismic=True, code=code)["ductility.tension"]["r_margin"]
        for code in ("aci318-19", CODE)
    )
    assert new == pytest.approx(0.95 * old)


def test_anchor_reinforcement_has_a_phi_of_090_and_a_hook_that_nothing_shortens():
    bars = {
        "tension_reinforcement": "2 in2",
        "reinforcement_bar": "1/2 in",
        "reinforcement_distance": "2 in",
        "reinforcement_length": "30 in",
        "reinforcement_hooked": True,
    }
    check = typed(DEEP, load(N=5), hef="14 in", cover="2 in", code=CODE, **bars)["tension.breakout"]
    assert check["design"] == pytest.approx(0.9 * 2 * 60)
    # 0.02 x 60,000 x 0.5 / sqrt(4000).
    assert check["l_dh"] == pytest.approx(9.487, rel=1e-3)


def test_a_mechanical_anchor_needs_a_tested_strength_in_shear():
    untested = {key: value for key, value in WEDGE.items() if key != "vsa"}
    assert "lacks vsa, which 17.7.1.2(c)" in product(untested, load(Vx=1), code=CODE).messages
    assert "lacks vsa" not in product(untested, load(Vx=1), code="aci318-19").messages
    assert "lacks vsa" not in product(EPOXY, load(Vx=1), code=CODE, **ROD).messages


@pytest.mark.parametrize(
    ("code", "keys"), [("aci318-19", {"redundant": True}), (CODE, {"interaction": "5/3"})]
)
def test_a_setting_that_the_edition_lacks_is_noted_and_changes_nothing(code, keys):
    plain, given = (
        typed(DEEP, load(N=5, Vx=3), hef="6 in", code=code, **each) for each in ({}, keys)
    )
    assert "not-in-edition" in given.codes
    assert given["checks"] == plain["checks"]
