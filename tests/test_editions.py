"""The ACI 318 editions, post-installed anchors and their products, against arithmetic on paper."""

import math
from dataclasses import replace

import pytest

from bimcheck.codes import editions
from tests.helpers import BOLT, STUD, edges, load, near, typed

ROOT_FC = 4000**0.5 / 1000
CODES = [edition.id for edition in editions.EDITIONS]
WEDGE = {
    "kind": "expansion-torque",
    "category": 1,
    "diameter": "1/2 in",
    "hef": "3.25 in",
    "nsa": "10.7 kip",
    "vsa": "5.5 kip",
    "ductile_steel": True,
    "np_cracked": "4.9 kip",
}
EPOXY = {"kind": "adhesive", "category": 1, "tau_cracked": "1100 psi", "tau_uncracked": "2200 psi"}
ROD = {"diameter": "1/2 in", "hef": "6 in", "steel": "F1554 Gr 36"}


def product(record, *loads, code="aci318-19", **keys):
    base = {"fc": "4000 psi", "thickness": "18 in", "product": "p"}
    return typed(base, *loads, code=code, project={"products": {"p": record}}, **keys)


@pytest.mark.parametrize(
    ("code", "tension", "shear", "interaction"),
    [
        ("aci318-08", "D.5.2", "D.6.3", "D.7"),
        ("aci318-14", "17.4.2", "17.5.3", "17.6"),
        ("aci318-19", "17.6.2", "17.7.3", "17.8"),
    ],
)
def test_clause_numbers(code, tension, shear, interaction):
    result = typed(STUD, code=code)
    assert [
        result[key]["clause"] for key in ("tension.breakout", "shear.pryout", "interaction")
    ] == [tension, shear, interaction]


@pytest.mark.parametrize(
    ("code", "factor"), [("aci349-06", 1), ("aci318-05", 1), ("aci318-08", 1.5), ("aci318-19", 1.5)]
)
def test_the_thickness_factor(code, factor):
    check = typed(STUD, load(Vx=1), code=code, thickness="8 in", edges=edges(right=12))[
        "shear.breakout"
    ]
    assert check["nominal"] == near(8 / 18 * factor * 7 * 8**0.2 * 0.5**0.5 * ROOT_FC * 12**1.5)


@pytest.mark.parametrize(("code", "coefficient"), [("aci318-08", 8 * 8**0.2), ("aci318-11", 9)])
def test_the_cap_on_v_b_holds_for_welded_anchors_too(code, coefficient):
    check = typed(
        STUD, code=code, diameter="1 in", hef="8 in", plate="4 x 4 x 1 in", edges=edges(right=10)
    )["shear.breakout"]
    assert check["nominal"] == near(coefficient * ROOT_FC * 10**1.5)


def test_the_si_edition_has_its_own_constants_and_units():
    check = typed(STUD, code="bnbc-2020", fc="80 MPa", hef="64 mm")
    assert (
        check["tension.breakout"]["nominal"]
        == check["shear.pryout"]["nominal"]
        == near(10 * 70**0.5 * 512 / 1000)
    )


def test_lightweight_concrete():
    light = {"lambda": 0.75}
    assert typed(STUD, code="aci318-08", **light)["tension.breakout"]["lambda_a"] == 0.75
    bonded = product(EPOXY, **ROD, **light)
    assert (bonded["tension.breakout"]["lambda_a"], bonded["tension.bond"]["lambda_a"]) == (
        near(0.6),
        near(0.45),
    )
    assert product(EPOXY, **ROD)["tension.bond"]["lambda_a"] == 1


@pytest.mark.parametrize(
    ("record", "first"),
    [
        (EPOXY, "aci318-11"),
        ({**WEDGE, "kind": "screw"}, "aci318-19"),
        ({**WEDGE, "category": 2}, "aci318-05"),
    ],
)
def test_each_kind_has_its_first_edition(record, first):
    keys = ROD if record is EPOXY else {}
    outside = [code for code in CODES if "out-of-scope" in product(record, code=code, **keys).codes]
    assert outside == CODES[: CODES.index(first)]


def test_hooks():
    hooked = {**BOLT, "kind": "hooked-bolt"}
    assert typed(hooked, code="aci318-14", hook_length="6 in")["tension.pullout"][
        "nominal"
    ] == near(0.9 * 4 * 4.5 * 0.75**2)
    assert typed(hooked, code="aci318-14", hook_length="2 in")["status"] == "incomplete"
    assert not typed(
        hooked, code="aci318-14", hook_length="3 in", hef="12 in", edges=edges(right=3)
    ).has("tension.blowout")


@pytest.mark.parametrize(
    ("category", "phis"), [(1, (0.65, 0.75)), (2, (0.55, 0.65)), (3, (0.45, 0.55))]
)
def test_phi_by_category(category, phis):
    results = [
        product({**WEDGE, "category": category}, supplementary_reinforcement=tied)
        for tied in (False, True)
    ]
    assert tuple(result["tension.breakout"]["phi"] for result in results) == phis
    assert (results[1]["tension.pullout"]["phi"], results[1]["shear.pryout"]["phi"]) == (
        phis[0],
        0.7,
    )


def test_a_products_tested_figures():
    result = product(WEDGE, load(N=2, Vx=1))
    assert [
        result[key]["nominal"] for key in ("tension.steel", "shear.steel", "tension.pullout")
    ] == [near(10.7), near(5.5), near(4.9)]
    assert (result["tension.breakout"]["nominal"], result["status"]) == (
        near(17 * ROOT_FC * 3.25**1.5),
        "pass",
    )
    assert product({**WEDGE, "np_exponent": 0.5})["tension.pullout"]["nominal"] == near(
        4.9 * 1.6**0.5
    )


@pytest.mark.parametrize(
    ("figures", "factor"),
    [
        ({}, 17 * 1.4),
        ({"kc_cracked": 21}, 21),
        ({"kc_cracked": 21, "kc_uncracked": 27}, 27),
        ({"kc_cracked": 7.1, "kc_uncracked": 10}, 24),
    ],
)
def test_uncracked_effectiveness(figures, factor):
    assert product({**WEDGE, **figures}, cracked=False)["tension.breakout"]["nominal"] == near(
        factor * ROOT_FC * 3.25**1.5
    )


@pytest.mark.parametrize(
    ("edge", "figures", "psi"), [(6.5, {}, 0.5), (4, {}, 0.375), (6, {"c_ac": "8 in"}, 0.75)]
)
def test_splitting(edge, figures, psi):
    assert product({**WEDGE, **figures}, cracked=False, edges=edges(right=edge))[
        "tension.breakout"
    ]["psi_cp_N"] == near(psi)
    assert (
        product({**WEDGE, **figures}, edges=edges(right=edge))["tension.breakout"]["psi_cp_N"] == 1
    )


def test_a_distance_sleeve_bears_over_two_diameters():
    assert product({**WEDGE, "distance_sleeve": True}, edges=edges(right=6))["shear.breakout"][
        "l_e"
    ] == near(1)


def test_detailing_of_post_installed_anchors():
    pair = {"grid": [2, 1], "spacing": "2.5 in", "edges": edges(right=3), "thickness": "5 in"}
    by_code, by_tests = (
        product(WEDGE, **pair),
        product({**WEDGE, "s_min": "2.5 in", "c_min": "2.5 in", "h_min": "6 in"}, **pair),
    )
    needs = [
        (
            r["detail.spacing"]["s_required"],
            r["detail.edge"]["c_required"],
            r["detail.thickness"]["h_required"],
        )
        for r in (by_code, by_tests)
    ]
    assert needs == [pytest.approx((3, 4, 4.875), rel=1e-3), pytest.approx((2.5, 2.5, 6))]


@pytest.mark.parametrize(
    ("missing", "keys"), [("np_cracked", {}), ("category", {}), ("vsa_seismic", {"seismic": True})]
)
def test_a_record_that_lacks_a_value(missing, keys):
    result = product(
        {**WEDGE, "np_seismic": "4 kip", missing: None},
        load(N=1),
        seismic_option="overstrength",
        **keys,
    )
    assert (
        result["status"],
        f"lacks {missing}, which 17." in result.messages,
        result.has("tension.breakout"),
    ) == ("incomplete", True, True)
    assert result.has("tension.pullout") == (missing != "np_cracked")


def test_rows_by_diameter_and_depth():
    rows = [
        {"diameter": d, "hef": h, "np_cracked": n}
        for d, h, n in (
            ("1/2 in", "2 in", "2 kip"),
            ("1/2 in", "3.25 in", "5 kip"),
            ("5/8 in", "4 in", "7 kip"),
        )
    ]
    record = {**WEDGE, "diameter": None, "hef": None, "rows": rows}
    assert product(record, diameter="1/2 in", hef="3.25 in")["tension.pullout"]["nominal"] == near(
        5
    )
    assert product(record, diameter="1/2 in", hef="2.5 in")["tension.pullout"]["nominal"] == near(2)
    assert "product-mismatch" in product(record, diameter="3/4 in", hef="4 in").codes
    assert product(WEDGE, diameter="5/8 in")["status"] == "incomplete"


def test_bond_of_a_group_at_an_edge():
    c_na, basic = 5 * 2**0.5, 1.1 * math.pi * 0.5 * 6
    check = product(
        EPOXY, load(N=6, Mx=3), **ROD, grid=[1, 2], spacing="6 in", edges=edges(right=4)
    )["tension.bond"]
    areas = (4 + c_na) * (6 + 2 * c_na) / (2 * c_na) ** 2
    assert check["nominal"] == near(areas * (0.7 + 0.3 * 4 / c_na) / (1 + 0.5 / c_na) * basic)


def test_pryout_of_an_adhesive_anchor_takes_the_lesser():
    assert product(EPOXY, **ROD)["shear.pryout"]["nominal"] == near(2 * 1.1 * math.pi * 3)


@pytest.mark.parametrize(
    ("keys", "table", "tau"),
    [
        ({}, None, 200),
        ({"exposure": "indoor", "cracked": False}, None, 1000),
        ({"seismic": True}, None, 160),
        ({}, "E,1,0.3,0.1", 80),
    ],
)
def test_default_bond_stresses(keys, table, tau):
    table = table and f"embedment,case,N (kip),N sustained (kip)\n{table}\n"
    assert product({"kind": "adhesive", "category": 2}, **ROD, **keys, table=table)["tension.bond"][
        "tau"
    ] == near(tau)


def test_sustained_load():
    result = product(EPOXY, **ROD, table="embedment,case,N (kip),N sustained (kip)\nE,1,4,3.9\n")
    assert (result["tension.sustained"]["design"], result["status"]) == (
        near(0.55 * 0.65 * 1.1 * math.pi * 3),
        "fail",
    )


@pytest.mark.parametrize("hef", ["1.9 in", "10.1 in"])
def test_depth_limits_of_adhesive_anchors(hef):
    assert "17.3.3" in product(EPOXY, **{**ROD, "hef": hef}).messages


def test_ductility_is_shown_but_not_asked_for():
    shallow = {**STUD, "hef": "3 in"}
    assert [
        (r["status"], r["ductile"]["tension"], r["tension.steel"]["design"])
        for r in (
            typed(shallow, load(N=4), code="aci318-14", require_ductile=on) for on in (False, True)
        )
    ] == [
        ("pass", False, near(9.572)),
        ("non-ductile", False, near(9.572)),
    ]


@pytest.mark.parametrize(
    ("code", "factors"),
    [
        ("aci349-06", (1, 1, 1)),
        ("aci318-05", (0.75, 0.75, 0.75)),
        ("aci318-08", (1, 0.75, 0.75)),
        ("aci318-14", (1, 0.75, 1)),
    ],
)
def test_what_an_earthquake_reduces(code, factors):
    result = typed(
        STUD,
        load(N=3, Vx=3),
        code=code,
        seismic=True,
        hef="8 in",
        seismic_option="yielding-attachment",
    )
    assert (
        tuple(
            result[key].get("k_seismic", 1)
            for key in ("tension.steel", "tension.breakout", "shear.pryout")
        )
        == factors
    )


@pytest.mark.parametrize(
    ("code", "keys", "status", "penalty"),
    [
        ("aci318-05", {}, "fail", 1),
        ("aci318-05", {"seismic_option": "yielding-attachment"}, "pass", 1),
        ("aci318-05", {"seismic_option": "overstrength"}, "fail", 1),
        ("aci318-08", {}, "non-ductile", 0.4),
        ("aci318-08", {"stud_wall": True}, "non-ductile", 0.5),
        ("aci318-19", {}, "fail", 1),
        ("aci318-19", {"seismic_option": "overstrength"}, "pass", 1),
    ],
)
def test_concrete_that_governs_in_an_earthquake(code, keys, status, penalty):
    result = typed(STUD, load(N=1), code=code, seismic=True, cracked=False, hef="3 in", **keys)
    assert (
        result["status"],
        result["tension.breakout"].get("k_penalty", 1),
        result["tension.breakout"]["psi_c_N"],
    ) == (status, penalty, 1)


@pytest.mark.parametrize(
    ("hef", "stretch", "status"),
    [
        (6.2, "6 in", "pass"),
        (6.1, "6 in", "fail"),
        (6.2, "5.9 in", "fail"),
        (6.2, None, "incomplete"),
    ],
)
def test_the_ductile_steel_route_from_318_11(hef, stretch, status):
    # 1.2 x 19.40 kip is reached by 1.518 hef^1.5 at 6.17 in.
    assert (
        typed(
            BOLT, load(N=5), code="aci318-11", seismic=True, hef=f"{hef} in", stretch_length=stretch
        )["status"]
        == status
    )


@pytest.mark.parametrize(
    ("parts", "status"), [("0.8,0.8", "pass"), ("0.9,0.8", "fail"), ("0.8,0.9", "fail")]
)
def test_a_small_share_of_earthquake_is_exempt(parts, status):
    table = (
        f"embedment,case,N (kip),Vx (kip),N earthquake (kip),Vx earthquake (kip)\nE,1,4,4,{parts}\n"
    )
    assert (
        typed(STUD, code="aci318-14", seismic=True, hef="4.5 in", table=table)["status"] == status
    )


def test_a_reduced_diameter_for_a_tight_layout():
    result = typed(BOLT, code="aci318-14", grid=[2, 1], spacing="2 in", reduced_diameter=True)
    assert (result["detail.spacing"]["ok"], result["tension.steel"]["nominal"]) == (
        True,
        near(19.40 * (0.5 / 0.75) ** 2),
    )


def test_an_edition_is_one_record(monkeypatch):
    draft = replace(
        editions.ACI_318_19,
        id="draft",
        title="A draft",
        kc_cast_in=20,
        clauses={**editions.ACI_318_19.clauses, "tension.breakout": "9.9"},
    )
    monkeypatch.setattr(editions, "EDITIONS", (*editions.EDITIONS, draft))
    check = typed(STUD, code="draft")["tension.breakout"]
    assert (check["clause"], check["nominal"]) == ("9.9", near(20 * ROOT_FC * 6**1.5))
