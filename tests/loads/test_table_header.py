"""The titles and units of a load table's columns."""

import pytest

from bimcheck.loads.cases import TOTAL
from tests.helpers import near
from tests.loads.helpers import column

KIP = 4448.2216


@pytest.mark.parametrize(
    ("title", "name", "expected"),
    [
        ("N (kip)", "N", 2 * KIP),
        ("n [KIPS]", "N", 2 * KIP),
        ("N (N)", "N", 2),
        ("N_lbf", "N", 2 * KIP / 1000),
        ("Vy/kN", "Vy", 2000),
        ("Mx (kip-in)", "Mx", 2 * KIP * 25.4),
        ("Mx (ft-kips)", "Mx", 2 * KIP * 304.8),
        ("My [kN·m]", "My", 2e6),
        ("T kNm", "T", 2e6),
        ("T (N mm)", "T", 2),
    ],
)
def test_a_columns_unit_is_read_in_any_ordinary_spelling(read, title, name, expected):
    assert column(read(f"embedment,{title}\nE,2\n"), name) == [near(expected, 1e-6)]


def test_the_header_unit_wins_over_the_project_unit(read):
    table = read("embedment,N,Vx (N),F9 kN\nE,2,3,4\n", force="kip", columns={"F9 kN": "Vy"})
    assert column(table, "N") == [near(2 * KIP, 1e-6)]
    assert (column(table, "Vx"), column(table, "Vy")) == ([3], [4000])


def test_a_mapping_cannot_change_a_unit_or_a_sign_quietly(refusal):
    table = "embedment,case,P (kN)\nE,LC1,1\n"
    assert "both 'kip' and 'kN'" in refusal(table, columns={"P": "N (kip)"})
    assert "not understood" in refusal(table.replace("P", "-N"))


def test_columns_are_ignored_by_pattern(read):
    table = read("embedment,Step No,N (kN),Level (m)\nE,1,2,3\n", ignore=["step*", "Level"])
    assert column(table, "N") == [2000]


def test_a_table_with_y_upwards_is_turned_by_its_mapping(read):
    columns = {"Fy": "Fz", "Fz": "-Fy", "My": "Mz", "Mz": "-My"}
    text = "embedment,Fx,Fy,Fz,Mx,My,Mz\nE,1,2,3,4,5,6\n"
    table = read(text, columns=columns, force="N", moment="N-mm")
    assert table.values[0, TOTAL, :6].tolist() == [1, -3, 2, 4, -6, 5]


def test_forces_titled_x_y_z_are_not_dropped_as_coordinates(refusal):
    text = "embedment,X,Y,Z,MX,MY,MZ\nE,1,2,-30,0,0,0\n"
    assert "forces or coordinates" in refusal(text, force="kip", moment="kip-ft", length="ft")


def test_a_header_may_be_repeated_with_its_row_of_units(read):
    page = "embedment,case,N\n,,kN\n"
    assert column(read(f"{page}A,1,2\n{page}B,1,3\n"), "N") == [2000, 3000]
