"""An edition is a record of clause numbers, constants and units."""

from dataclasses import replace

import pytest

from bimcheck.codes import editions
from tests.codes.helpers import ROOT_FC
from tests.helpers import STUD, near, typed


@pytest.mark.parametrize(
    ("code", "tension", "shear", "interaction"),
    [
        ("aci318-08", "D.5.2", "D.6.3", "D.7"),
        ("aci318-14", "17.4.2", "17.5.3", "17.6"),
        ("aci318-19", "17.6.2", "17.7.3", "17.8"),
    ],
)
def test_each_edition_has_its_own_clause_numbers(code, tension, shear, interaction):
    result = typed(STUD, code=code)
    assert [
        result[key]["clause"] for key in ("tension.breakout", "shear.pryout", "interaction")
    ] == [tension, shear, interaction]


def test_the_si_edition_has_its_own_constants_and_units():
    check = typed(STUD, code="bnbc-2020", fc="80 MPa", hef="64 mm")
    assert (
        check["tension.breakout"]["nominal"]
        == check["shear.pryout"]["nominal"]
        == near(10 * 70**0.5 * 512 / 1000)
    )


def test_a_new_edition_needs_only_one_record(monkeypatch):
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


@pytest.mark.parametrize(
    ("check", "nominal"),
    [
        # 0.95 x 13 x 100 x sqrt(900) x sqrt(25) N.
        ("tension.blowout", 185.25),
        # 0.95 x 3.7 x sqrt(25) x 100^1.5 N, as 0.6 x 8^0.2 x sqrt(20) = 4.07 is over the cap.
        ("shear.breakout", 17.575),
        # 0.95 x 3.9 x sqrt(25) x 343^(5/3) N, times 614.5 / 1029 of the area and psi_ed of 0.7583.
        ("tension.breakout", 140.99),
    ],
)
def test_aci_318m_25_has_the_si_coefficients_and_reports_in_si(check, nominal):
    bolt = {"kind": "headed-bolt", "diameter": "20 mm", "hef": "343 mm", "bearing_area": "900 mm2"}
    concrete = {"fc": "25 MPa", "thickness": "900 mm", "edges": {"right": "100 mm"}}
    result = typed(STUD | bolt | concrete, {"N": "10 kN", "Vx": "2 kN"}, code="ACI 318M-25")
    assert result[check]["nominal"] == near(nominal, 0.001)
