"""What each edition asks in an earthquake, in kips and inches."""

import pytest

from tests.codes.helpers import N_B, UNDERCUT, drilled
from tests.helpers import BOLT, STUD, load, near, typed


@pytest.mark.parametrize(
    ("code", "factors"),
    [
        ("aci349-06", (1, 1, 1)),
        ("aci318-05", (0.75, 0.75, 0.75)),
        ("aci318-08", (1, 0.75, 0.75)),
        ("aci318-14", (1, 0.75, 1)),
    ],
)
def test_each_edition_reduces_its_own_strengths_in_an_earthquake(code, factors):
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
def test_concrete_that_governs_in_an_earthquake_fails_or_is_penalised_by_edition(
    code, keys, status, penalty
):
    result = typed(STUD, load(N=1), code=code, seismic=True, cracked=False, hef="3 in", **keys)
    assert (
        result["status"],
        result["tension.breakout"].get("k_penalty", 1),
        result["tension.breakout"]["psi_c_N"],
    ) == (status, penalty, 1)


@pytest.mark.parametrize(
    ("parts", "status"), [("0.8,0.8", "pass"), ("0.9,0.8", "fail"), ("0.8,0.9", "fail")]
)
def test_a_small_share_of_earthquake_load_is_exempt_from_ductility(parts, status):
    table = (
        f"embedment,case,N (kip),Vx (kip),N earthquake (kip),Vx earthquake (kip)\nE,1,4,4,{parts}\n"
    )
    assert (
        typed(STUD, code="aci318-14", seismic=True, hef="4.5 in", table=table)["status"] == status
    )


def test_unused_seismic_figures_are_named_under_349():
    product = {**UNDERCUT, "np_seismic": "4 kip", "vsa_seismic": "6 kip"}
    said = drilled(product, load(N=7)).messages
    assert ("np_seismic = 4 kip" in said, "vsa_seismic" in said) == (True, False)
    shaken = drilled(product, load(N=7), seismic=True)
    assert shaken["tension.pullout"]["design"] == near(0.6 * 0.65 * 4)
    for result in (shaken, drilled(product, load(N=7), code="aci318-19")):
        assert "seismic-figures-not-used" not in result.codes


SHALLOW = {**BOLT, "hef": "4 in", "seismic": True}


def two_cases(static, total, earthquake):
    """A load table in tension, with one case that has no earthquake and one that has."""
    return (
        "embedment,case,N (kip),N earthquake (kip)\n"
        f"E,Static,{static},0\nE,Shaken,{total},{earthquake}\n"
    )


@pytest.mark.parametrize(
    ("code", "loads", "case", "factor"),
    [
        ("aci318-14", (7, 4, 3), "Static", 1),
        ("aci318-14", (7, 6, 3), "Shaken", 0.75),
        ("aci318-11", (5, 6, 1.2), "Shaken", 1),
        ("aci318-11", (5, 6, 1.3), "Shaken", 0.75),
        ("aci318-05", (7, 4, 3), "Static", 1),
        ("aci318-05", (7, 6, 0.1), "Shaken", 0.75),
        ("aci318-08", (7, 6, -1), "Shaken", 0.75),
    ],
)
def test_only_the_cases_that_earn_it_take_the_seismic_factor(code, loads, case, factor):
    table = two_cases(*loads)
    check = typed(SHALLOW, code=code, table=table, seismic_option="yielding-attachment")[
        "tension.breakout"
    ]
    assert (check["case"], check.get("k_seismic", 1)) == (case, factor)
    assert check["design"] == near(factor * 0.7 * N_B)


@pytest.mark.parametrize(
    ("total", "case", "factor"), [(1, "Static", 1), (2.4, "Shaken", 0.4 * 0.75)]
)
def test_only_cases_with_earthquake_take_the_penalty(total, case, factor):
    result = typed(SHALLOW, code="aci318-08", table=two_cases(7, total, 1))
    check = result["tension.breakout"]
    assert (result["status"], check["case"]) == ("non-ductile", case)
    assert check["design"] == near(factor * 0.7 * N_B)


def test_earthquake_in_shear_brings_the_tension_of_its_case_under_the_older_rules():
    table = "embedment,case,N (kip),N earthquake (kip),Vx (kip)\nE,1,3,0,1\n"
    for code, factor in (("aci318-08", 0.75), ("aci318-11", 1)):
        check = typed(SHALLOW, code=code, table=table)["tension.breakout"]
        assert check.get("k_seismic", 1) == factor


@pytest.mark.parametrize("code", ["aci318-08", "aci318-19"])
@pytest.mark.parametrize(("required", "status"), [(False, "pass"), (True, "non-ductile")])
def test_require_ductile_reaches_the_cases_without_earthquake(code, required, status):
    result = typed(SHALLOW, code=code, table=two_cases(5, 4, 0), require_ductile=required)
    assert result["status"] == status
