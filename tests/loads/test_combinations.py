"""Combinations, reversible cases, and sustained and earthquake parts. In kips and inches."""

import numpy as np
import pytest

from bimcheck.errors import InputError
from bimcheck.loads.cases import EARTHQUAKE, SUSTAINED
from tests.helpers import STUD, audit_models, near, typed
from tests.loads.helpers import (
    DIRECT,
    HEADER_KIP,
    PAIR,
    combinations,
    demands,
    tension,
    three,
    warnings,
)

CASES = HEADER_KIP + "E,Dead load,2,0\nE,W,1,3\n"


def test_combinations_sum_their_factored_cases(given):
    project = combinations(U1={"dead  LOAD": 1.4}, U2={"Dead load": 0.9, "w": 1.6})
    record = typed(STUD, table=CASES, project=project)
    assert given() == {"U1": {"N": 2.8}, "U2": {"N": 3.4, "Vx": 4.8}}
    assert (record["tension.steel"]["case"], tension(record)) == ("U2", near(3.4))


def test_a_reversible_case_is_combined_with_both_signs(given):
    project = combinations({"reversible": "W*"}, U={"Dead load": 1.2, "W": 1.6})
    typed(STUD, table=CASES, project=project)
    assert given() == {"U (+W)": {"N": 4, "Vx": 4.8}, "U (-W)": {"N": 0.8, "Vx": -4.8}}


def test_shears_of_unknown_direction_never_cancel(given):
    table = "embedment,case,V (kip)\nE,A,2\nE,B,-1\n"
    typed(STUD, table=table, project=combinations(U={"A": 1.5, "B": 1}))
    assert given() == {"U": {"V": 4}}


def test_a_case_in_no_combination_is_still_checked():
    table = HEADER_KIP + "EP-1,D,1,0\nEP-1,L,1,0\nEP-2,D,1,0\nEP-2,Test,3,0\n"
    results = audit_models(three(), table=table, project=combinations(U={"D": 1.2, "L": 1.6}))
    assert demands(results) == [2.8, 2.8, 3]
    assert "No combination uses the load cases Test" in warnings(results)


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (combinations(U={"Wind": 1.6}), "combination 'U': no load table has a case 'Wind'"),
        (combinations(U={"W": 1.6, "w": 1}), "given twice"),
        ({"cases": {"reversible": "Wind"}}, "reversible: no load table has a case 'Wind'"),
        ({"cases": {"earthquake": "EQ*"}}, "earthquake: no load table has a case"),
        ({"cases": {"sustained": ["W", "D"]}}, "sustained: no load table has a case 'D'"),
    ],
)
def test_a_misspelt_case_is_refused(project, words):
    with pytest.raises(InputError, match=words):
        typed(STUD, table=CASES, project=project)


def test_sustained_and_earthquake_parts_come_from_their_columns(given):
    table = "embedment,case,N (kip),N sustained (kip),N earthquake (kip),Vx (kip)\nE,U,5,2,1,3\n"
    typed(STUD, table=table)
    assert given() == {"U": {"N": 5, "Vx": 3}}
    assert given(SUSTAINED) == {"U": {"N": 2, "Vx": 3}}
    assert given(EARTHQUAKE) == {"U": {"N": 1, "Vx": 3}}


def test_a_part_that_is_not_given_is_unknown_not_zero(given):
    typed(STUD, table=CASES, project=combinations(U={"W": 1}))
    assert np.isnan([given(part)["U"]["N"] for part in (SUSTAINED, EARTHQUAKE)]).all()


def test_sustained_and_earthquake_parts_come_from_their_cases(given):
    cases = {"sustained": "Dead*", "earthquake": "W"}
    typed(STUD, table=CASES, project=combinations(cases, U={"Dead load": 1.2, "W": 2}))
    assert given(SUSTAINED) == {"U": {"N": 2.4}}
    assert given(EARTHQUAKE) == {"U": {"N": 2, "Vx": 6}}


def test_the_sustained_part_reaches_the_bond_check():
    adhesive = {**PAIR, "kind": "adhesive", "head": None}
    table = "embedment,N (kip),N sustained (kip)\nE,3,1\n"
    record = typed(adhesive, table=table, code="aci318-14")
    assert record["tension.sustained"]["demand"] == near(0.5)


@pytest.mark.parametrize(
    ("table", "project"),
    [
        (HEADER_KIP + "E,Quake,1,0\nE,,2,0\n", {"cases": {"reversible": ["Quake"]}}),
        (DIRECT + "E,U1,1,6,0\nE,,2,6,0\n", None),
    ],
)
def test_a_blank_case_is_refused_where_its_name_matters(table, project):
    with pytest.raises(InputError, match="row 3: the row names no case"):
        typed(PAIR, table=table, project=project)
