"""The provisions one by one, against arithmetic on paper. sqrt(4000) is 63.246."""

import pytest

from tests.helpers import BOLT, STUD, edges, inch_points, load, near, typed

ROOT_FC = 4000**0.5 / 1000
N_B_6 = 24 * ROOT_FC * 6**1.5
# Eq. (D-23) for a 3/4 in bolt with a bearing length of 8 diameters, without c_a1.
V_B = 7 * 8**0.2 * 0.75**0.5 * ROOT_FC
FOUR = {**BOLT, "grid": [2, 2], "spacing": "6 in", "plate": "10 x 10 x 1 in"}
WELDED = {**STUD, "grid": [2, 2], "spacing": "6 in", "plate": "9 x 9 x 1/2 in", "hef": "10 in"}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, (0.75, 0.70, 0.70, 0.65, 0.70, 0.70)),
        ({"supplementary_reinforcement": True}, (0.75, 0.75, 0.70, 0.65, 0.75, 0.70)),
        ({"load_factors": "appendix-c"}, (0.80, 0.75, 0.75, 0.75, 0.75, 0.75)),
        (
            {"load_factors": "appendix-c", "supplementary_reinforcement": True},
            (0.80, 0.85, 0.75, 0.75, 0.85, 0.75),
        ),
        ({"ductile_steel": False}, (0.65, 0.70, 0.70, 0.60, 0.70, 0.70)),
        (
            {"ductile_steel": False, "load_factors": "appendix-c"},
            (0.70, 0.75, 0.75, 0.65, 0.75, 0.75),
        ),
    ],
)
def test_phi(keys, expected):
    result = typed(STUD, edges=edges(right=12), **keys)
    checks = (
        "tension.steel",
        "tension.breakout",
        "tension.pullout",
        "shear.steel",
        "shear.breakout",
        "shear.pryout",
    )
    assert tuple(result[check]["phi"] for check in checks) == expected


def test_caps_on_steel_and_concrete():
    result = typed(
        STUD, steel=None, fya="30 ksi", futa="75 ksi", ductile_steel=True, fc="12000 psi"
    )
    assert result["tension.steel"]["nominal"] == near(0.19635 * 57)
    assert result["tension.breakout"]["nominal"] == near(2.4 * 6**1.5)
    assert result.codes.count("capped") == 2
    assert typed(BOLT, steel="A490")["tension.steel"]["f_uta"] == near(125_000)


def test_uncracked_concrete():
    result = typed(BOLT, cracked=False, edges=edges(right=10))
    assert result["tension.breakout"]["nominal"] == near(1.25 * N_B_6)
    assert result["tension.pullout"]["nominal"] == near(1.4 * 32 * 0.911)
    assert result["shear.breakout"]["nominal"] == near(1.4 * V_B * 10**1.5)


@pytest.mark.parametrize(
    ("bars", "factor"), [("none", 1.0), ("bar", 1.2), ("bar-and-stirrups", 1.4)]
)
def test_edge_reinforcement(bars, factor):
    assert typed(BOLT, edge_reinforcement=bars, edges=edges(right=10))["shear.breakout"][
        "nominal"
    ] == near(factor * V_B * 10**1.5)


@pytest.mark.parametrize(
    ("hef", "basic"),
    [(11, 24 * 11**1.5), (12, 16 * 12 ** (5 / 3)), (25, 16 * 25 ** (5 / 3)), (26, 24 * 26**1.5)],
)
def test_the_greater_equation_for_deep_anchors(hef, basic):
    assert typed(BOLT, hef=f"{hef} in", thickness="40 in")["tension.breakout"]["nominal"] == near(
        basic * ROOT_FC, 1e-4
    )


def test_eccentricity_on_both_axes():
    # Forces of 5 ± 1 ± 0.5 on a 6 in square: e' is 12 / 20 and 6 / 20.
    check = typed(FOUR, load(N=20, My=12, Mx=6))["tension.breakout"]
    assert check["nominal"] == near((24 / 18) ** 2 * N_B_6 / (1 + 1.2 / 18) / (1 + 0.6 / 18))


def test_the_three_edge_rule_never_deepens_an_anchor():
    check = typed(
        BOLT, grid=[2, 1], spacing="17 in", hef="5.8 in", edges=edges(left=8, top=8, bottom=8)
    )["tension.breakout"]
    assert check["h_ef"] == near(17 / 3)


def test_blowout_alone_at_a_corner_and_in_a_row():
    deep, single = {**BOLT, "hef": "12 in"}, 160 * 3 * 0.911**0.5 * ROOT_FC
    assert typed(deep, edges=edges(right=3))["tension.blowout"]["nominal"] == near(single)
    assert typed(deep, edges=edges(right=3, top=6))["tension.blowout"]["nominal"] == near(
        single * 0.75
    )
    row = typed(deep, load(N=20), grid=[2, 2], spacing="9 in", edges=edges(right=3))[
        "tension.blowout"
    ]
    assert (row["nominal"], row["demand"]) == (near(single * 1.5), near(10))
    apart = typed(deep, load(N=20), grid=[1, 2], spacing="19 in", edges=edges(right=3))[
        "tension.blowout"
    ]
    assert (apart["nominal"], apart["demand"]) == (near(single), near(10))
    assert not typed(deep, edges=edges(right=4.9)).has("tension.blowout")


def test_shear_along_an_edge_and_away_from_it():
    along = typed(BOLT, load(Vy=3), edges=edges(right=5))["shear.breakout"]
    assert (along["nominal"], along["demand"]) == (near(2 * V_B * 5**1.5), near(3))
    assert not typed(BOLT, load(Vx=-3), edges=edges(right=5)).has("shear.breakout")


def test_shear_at_a_corner():
    check = typed(BOLT, load(Vx=3), edges=edges(right=8, top=9))["shear.breakout"]
    assert check["nominal"] == near(21 / 24 * (0.7 + 0.3 * 9 / 12) * V_B * 8**1.5)


def test_each_row_of_bolts_takes_its_share():
    check = typed(FOUR, load(Vx=8), edges=edges(right=4))["shear.breakout"]
    assert (check["nominal"], check["demand"]) == (near(18 / 12 * V_B * 8), near(4))


def test_from_318_11_a_close_second_row_takes_nothing_off_the_first():
    for code, c_a1 in (("aci318-08", 18), ("aci318-11", 12)):
        check = typed(FOUR, load(Vx=8), code=code, thickness="40 in", edges=edges(right=12))[
            "shear.breakout"
        ]
        assert (check["c_a1"], check["demand"]) == (near(c_a1), near(8))


def test_pure_torsion_loads_an_edge():
    # Each anchor takes 72 x 3 / 72 = 3 kip along x; only the one that points at the edge counts.
    result = typed(FOUR, load(T=72), edges=edges(right=4))
    assert (result["shear.breakout"]["nominal"], result["shear.breakout"]["demand"]) == (
        near(V_B * 8),
        near(3),
    )
    assert result["shear.steel"]["demand"] == near(3 * 2**0.5)
    assert result["shear.pryout"]["nominal"] == near(
        2 * (12 * 7) / 324 * (0.7 + 0.3 * 4 / 9) * N_B_6
    )


@pytest.mark.parametrize(
    ("keys", "coefficient"),
    [
        ({}, 8),
        ({"plate": "9 x 9 x 1/4 in"}, 7),
        ({"spacing": "2.25 in"}, 7),
        ({"edges": edges(right=10, top=15)}, 7),
        ({"edges": edges(right=10, top=15), "corner_reinforcement": True}, 8),
    ],
)
def test_the_welded_coefficient_has_conditions(keys, coefficient):
    assert (
        typed({**WELDED, "edges": edges(right=10)}, load(Vx=5), **keys)["shear.breakout"]["k_v"]
        == coefficient
    )


def test_a_welded_front_row_that_breaks_out_leaves_the_back_row_alone():
    held, lost = (
        typed(WELDED, load(Vx=v), code="aci318-14", edges=edges(right=3))["shear.steel"]
        for v in (2, 12)
    )
    assert (held["demand"], lost["demand"]) == (near(0.5), near(6))


def test_ductility_on_the_back_row_counts_only_its_steel():
    # 0.85 Vcbg is 30.4: more than two studs' 25.5, less than four studs' 51.
    result = typed(WELDED, load(Vx=12), edges=edges(right=18))
    assert (result["ductile"]["shear"], result["shear.steel"]["demand"]) == (True, near(6))
    # 18 kip is too much for two studs, 2 x 0.65 x 12.76, so all four count, under the penalty.
    result = typed(WELDED, load(Vx=18), edges=edges(right=18))
    assert (result["ductile"]["shear"], result["shear.steel"]["demand"]) == (False, near(4.5))


@pytest.mark.parametrize(("hef", "factor"), [(2.4, 1), (2.5, 2)])
def test_pryout(hef, factor):
    assert typed(STUD, hef=f"{hef} in")["shear.pryout"]["nominal"] == near(
        factor * 24 * ROOT_FC * hef**1.5
    )


def test_grout_weakens_the_steel_but_not_for_ductility():
    result = typed(FOUR, load(Vx=20), grout=True, stand_off="3 in", hef="12 in")
    assert result["shear.steel"]["nominal"] == near(0.8 * 0.6 * 0.3345 * 58)
    assert result["ductility.shear"]["V_sa"] == near(4 * 0.6 * 0.3345 * 58)
    assert "thick-grout" in result.codes


def test_interaction():
    n, v = 0.75 * 12.763, 0.65 * 12.763
    assert typed(STUD, load(N=0.7 * n, Vx=0.6 * v))["interaction"]["ratio"] == near(1.3 / 1.2)
    assert typed(STUD, load(N=0.99 * n, Vx=0.199 * v))["interaction"]["ratio"] is None
    assert typed(STUD, load(N=0.9 * n), load(Vx=0.9 * v))["status"] == "pass"
    assert typed(STUD, load(N=0.7 * n, Vx=0.6 * v), interaction="5/3")["interaction"][
        "ratio"
    ] == near(0.7 ** (5 / 3) + 0.6 ** (5 / 3))


def test_the_penalty_reaches_the_steel_and_spares_the_other_direction():
    result = typed(STUD, load(N=4), load(Vx=4), hef="4 in")
    assert (result["status"], result["ductile"]) == (
        "non-ductile",
        {"tension": False, "shear": True},
    )
    assert result["tension.steel"]["design"] == near(0.6 * 0.75 * 12.763)
    assert result["shear.steel"]["design"] == near(0.65 * 12.763)


def test_a_lightly_loaded_direction_is_exempt():
    strength = 0.7 * 24 * ROOT_FC * 8
    assert typed(STUD, load(N=0.19 * strength), hef="4 in")["status"] == "pass"
    assert typed(STUD, load(N=0.21 * strength), hef="4 in")["status"] == "non-ductile"


def test_brittle_steel_is_never_ductile():
    assert typed(BOLT, steel="8.8", hef="16 in", washer="3 x 3 x 1 in")["ductile"] == {
        "tension": False,
        "shear": False,
    }


def test_an_attachment_that_yields_in_time():
    strength = 0.7 * 24 * ROOT_FC * 8
    assert (
        typed(STUD, load(N=0.5 * strength), hef="4 in", attachment_yield=1.49)["status"] == "pass"
    )
    assert (
        typed(STUD, load(N=0.5 * strength), hef="4 in", attachment_yield=1.51)["status"]
        == "non-ductile"
    )


def test_with_no_load_strengths_are_given_and_ratios_are_not():
    result = typed(STUD, edges=edges(right=30, left=12))
    assert (result["status"], result["ratio"], result["shear.breakout"]["c_a1"]) == (
        "unloaded",
        None,
        near(12),
    )
    assert {(check["demand"], check["ratio"]) for check in result["checks"]} == {(None, None)}


@pytest.mark.parametrize(
    ("keys", "check", "ok"),
    [
        ({"spacing": "3 in"}, "detail.spacing", True),
        ({"spacing": "2.9 in"}, "detail.spacing", False),
        ({"spacing": "4.4 in", "torqued": True}, "detail.spacing", False),
        ({"spacing": "2.9 in", "splitting_reinforcement": True}, "detail.spacing", True),
        ({"edges": edges(right=1.875)}, "detail.edge", True),
        ({"edges": edges(right=1.8)}, "detail.edge", False),
        ({"edges": edges(right=4.4), "torqued": True}, "detail.edge", False),
        ({"thickness": "6.2 in"}, "detail.thickness", False),
    ],
)
def test_detailing(keys, check, ok):
    result = typed(FOUR, **keys)
    assert (result[check]["ok"], result["status"] == "fail") == (ok, not ok)


def test_little_cover_under_the_head_is_a_finding():
    result = typed(STUD, thickness="7 in")
    assert (result["status"], "thin-cover" in result.codes) == ("unloaded", True)


@pytest.mark.parametrize(
    ("keys", "clause"),
    [
        ({"kind": "hooked-bolt", "hook_length": "3 in"}, "D.2.2"),
        ({"lambda": 0.85}, "D.3.4"),
        ({"diameter": "2-1/4 in"}, "D.4.2.2"),
        ({"hef": "26 in", "thickness": "40 in"}, "D.4.2.2"),
    ],
)
def test_outside_the_scope_of_349(keys, clause):
    result = typed(BOLT, load(N=1), **keys)
    assert (result["status"], clause in result.messages, result.has("tension.breakout")) == (
        "incomplete",
        True,
        True,
    )


@pytest.mark.parametrize("key", ["fc", "steel", "kind", "head", "hef", "diameter", "thickness"])
def test_nothing_passes_on_a_guess(key):
    result = typed(BOLT, load(N=1), **{key: None})
    assert result["status"] == "incomplete"
    assert any(finding["cure"].startswith(f"{key} =") for finding in result["findings"])


def test_a_lone_anchor_cannot_take_torsion_or_an_unbalanced_moment():
    assert typed(STUD, load(T=1))["status"] == "incomplete"
    assert typed(BOLT, load(My=1), anchors=inch_points((0, 0), (0, 6)))["status"] == "incomplete"


def test_a_washer_bears_one_thickness_beyond_the_head():
    thin, thick = (
        typed(BOLT, washer=f"3 x 3 x {t} in")["tension.pullout"]["A_brg"] for t in ("1/4", "1")
    )
    assert (thin, thick) == (near(1.75**2 - 0.4418), near(9 - 0.4418))


def test_a_washer_widens_the_cone_only_when_asked():
    areas = [
        typed(FOUR, washer="3 x 3 x 1 in", washer_projection=on)["tension.breakout"]["A_Nc"]
        for on in (False, True)
    ]
    assert areas == [near(24**2), near(27**2)]


def test_shear_of_unknown_direction_finds_the_worst():
    result = typed(BOLT, load(V=3), edges=edges(left=5))
    assert (result["shear.breakout"]["nominal"], result["shear.breakout"]["demand"]) == (
        near(V_B * 5**1.5),
        near(3),
    )
    assert typed(FOUR, load(V=8, T=72))["shear.steel"]["demand"] == near(2 + 3 * 2**0.5)
