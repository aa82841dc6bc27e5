"""Numbers in load tables: decimal marks, thousands and signs."""

import pytest

from tests.loads.helpers import HEADER_KN, column


def numbers(separator, *texts):
    """A table with each text as the N of a row."""
    rows = [f'E{separator}"{text}"{separator}0' for text in texts]
    return "\n".join([separator.join(["embedment", "N (N)", "Vx (N)"]), *rows])


@pytest.mark.parametrize(
    ("separator", "texts", "expected"),
    [
        (",", ["10,500"], [10500]),
        (",", ["1,234,567.5", "1.250"], [1234567.5, 1.25]),
        (",", ["−3", "(4.5)", "6-", "+1.5E+03", ".5", "-", ""], [-3, -4.5, -6, 1500, 0.5, 0, 0]),
        (";", ["10,500"], [10.5]),
        (";", ["10.500", "2,5"], [10500, 2.5]),
        (";", ["10.500", "2.5"], [10.5, 2.5]),
        (";", ["1.234,5", "1 234,5", "1\u202f234", "1'234"], [1234.5, 1234.5, 1234, 1234]),
        ("\t", ["10,500", "0,125"], [10.5, 0.125]),
        ("\t", ["10,500", "0.125"], [10500, 0.125]),
    ],
)
def test_numbers_are_read_with_the_decimal_mark_that_the_table_uses(
    read, separator, texts, expected
):
    assert column(read(numbers(separator, *texts)), "N") == expected


@pytest.mark.parametrize(
    ("separator", "texts"),
    [
        (";", ["10.500"]),
        ("\t", ["10.500"]),
        ("\t", ["10,500"]),
        (",", ["10,500", "2,5"]),
        (";", ["10,500", "2.5"]),
        ("\t", ["10,500", "2.5", "2,5"]),
    ],
)
def test_an_ambiguous_number_is_named(refusal, separator, texts):
    message = refusal(numbers(separator, *texts))
    assert f"row 2, column 'N (N)': '{texts[0]}' could be 10.5 or 10500" in message


def test_a_decimal_comma_in_one_column_casts_doubt_on_a_point_in_another(refusal):
    assert "'10.500' could be" in refusal(HEADER_KN + 'E,LC1,10.500,"2,5"\n')


def test_the_project_can_state_the_decimal_mark(read, refusal):
    assert column(read(numbers("\t", "10.500"), decimal=","), "N") == [10500]
    assert column(read(numbers(";", "10,500"), decimal="."), "N") == [10500]
    assert "does not use the decimal mark ','" in refusal(numbers(",", "2.5"), decimal=",")


@pytest.mark.parametrize(
    "text", ["abc", "8 kip", "1O", "nan", "inf", "1e999", "1e30", "1_000", "#REF!", "1/2", "5\n100"]
)
def test_an_unreadable_cell_is_named_by_row_and_column(refusal, text):
    message = refusal(f'Title\n\n{HEADER_KN}E,LC1,1,1\nE,LC2,1,"{text}"\n')
    assert f"loads.csv, row {5 + text.count(chr(10))}, column 'Vx (kN)': '{text}'" in message
