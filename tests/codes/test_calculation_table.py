"""A table of calculations gives each row the working that it would have alone."""

import numpy as np
import pytest

from bimcheck.codes.calculation import Formula
from bimcheck.codes.calculation_table import CalculationTable

AREA = Formula("A_Nco", "9 * h_ef ** 2", "N_cb")
EDGE = Formula("psi_ed_N", "0.7 + 0.3 * c_a_min / (1.5 * h_ef)", "psi_ed_N")
REDUCED = Formula("A_Nc", "psi_ed_N * A_Nco", "N_cb")


@pytest.fixture
def table():
    """Two anchors 100 mm deep: one 75 mm from an edge, and one far from any."""
    edge = np.array([75.0, 900.0])
    calc = CalculationTable("si", 2, h_ef=100.0)
    calc.run(AREA)
    calc.give(c_a_min=edge, where=edge < 150)
    calc.run(EDGE, where=edge < 150)
    calc.cite("psi_ed_N", 1.0, "psi_ed_N", "no edge", where=edge >= 150)
    calc.run(REDUCED)
    return calc


def test_each_row_has_only_the_steps_and_symbols_that_apply_to_it(table):
    near, far = table.workings()
    assert near.steps == (AREA, EDGE, REDUCED)
    assert near.values["A_Nc"] == pytest.approx(0.85 * 90_000)
    assert [step.remark for step in far.steps] == ["", "no edge", ""]
    assert far.values == {"h_ef": 100, "A_Nco": 90_000, "psi_ed_N": 1, "A_Nc": 90_000}
    assert table.row(1).working() == far


def test_a_replaced_step_changes_what_follows_in_its_own_rows_only(table):
    halved = Formula("psi_ed_N", "psi_ed_alone / 2", "psi_ed_N")
    table.replace(halved, old_symbol="psi_ed_alone", where=np.array([False, True]))
    assert table["A_Nc"] == pytest.approx([76_500, 45_000])
    near, far = table.workings()
    assert near.steps == (AREA, EDGE, REDUCED)
    assert [step.symbol for step in far.steps] == ["A_Nco", "psi_ed_alone", "psi_ed_N", "A_Nc"]


def test_rows_are_taken_each_in_its_own_load_case(table):
    table.give(e_Nx=np.array([[1.0, 2.0], [3.0, 4.0]]))
    taken = table.take(np.array([1, 0, 1]), cases=np.array([0, 1, 1]))
    assert taken["e_Nx"].tolist() == [2, 3, 4]


def test_a_taken_table_and_its_source_are_carried_on_apart(table):
    taken = table.take(np.array([1, 0, 0])).take(np.array([2, 0]))
    table.give(A_Nc=np.zeros(2))
    taken.give(psi_ed_N=0.5, where=np.array([False, True]))
    assert taken["A_Nc"] == pytest.approx([76_500, 90_000])
    assert taken["psi_ed_N"] == pytest.approx([0.85, 0.5])
    assert table["psi_ed_N"] == pytest.approx([0.85, 1])


def test_rows_that_are_taken_twice_keep_their_steps_and_their_load_cases(table):
    table.give(e_V=np.array([[1.0], [2.0]]) * np.arange(1, table.count + 1))
    rows, cases = np.array([1, 0, 1]), np.array([0, 1, 1])
    expected = table.take(rows, cases).workings()
    assert table.take(rows).take(np.arange(3), cases).workings() == expected
    assert table.take(rows, cases).take(np.array([2, 1])).workings() == expected[:0:-1]
