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
