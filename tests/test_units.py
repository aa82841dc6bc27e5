"""Quantities as people write them."""

import pytest

from bimcheck.units import INCH, parse_quantity


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("3/4 in", 0.75),
        ("1'-6 1/2\"", 18.5),
        ("1′-6½″", 18.5),
        ("1-1/8 IN", 1.125),
        ('¾"', 0.75),
        ("2'", 24),
        ("25,4 mm", 1),
        ("1,270 mm", 50),
        ("0,254 m", 10),
        (".5in", 0.5),
    ],
)
def test_lengths_are_read_in_any_ordinary_spelling(text, inches):
    assert parse_quantity(text, "length") == pytest.approx(inches * INCH)


def test_a_comma_that_may_be_decimal_is_not_guessed():
    with pytest.raises(ValueError, match="comma"):
        parse_quantity("12,500 kN", "force")


@pytest.mark.parametrize("text", ["6", "6 psi", "1/0 in", "nan mm", "1e999 mm", ""])
def test_text_that_is_no_length_is_refused(text):
    with pytest.raises(ValueError, match=r"length|zero"):
        parse_quantity(text, "length")


@pytest.mark.parametrize("text", ["7,500 N/mm2", "7,500 N/mm²", "7,500 GPa"])
def test_nor_is_one_in_any_other_large_unit_of_stress(text):
    with pytest.raises(ValueError, match="comma"):
        parse_quantity(text, "stress")
