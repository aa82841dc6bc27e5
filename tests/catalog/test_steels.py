"""Steels are found by the names that models and drawings give them."""

import pytest

from bimcheck.catalog import find_steel
from bimcheck.units import INCH, KSI


def test_grade_55_is_ductile_only_up_to_2_inches():
    assert [find_steel("F1554 Gr 55", d * INCH).ductile for d in (2, 2.25)] == [True, False]


@pytest.mark.parametrize(
    ("name", "futa"),
    [
        ("F1554 Gr. 36", 58 * KSI),
        ("astm f 1554 grade 105", 125 * KSI),
        ("F1554-07 Gr 55", 75 * KSI),
        ("ASTM_A108", 65 * KSI),
        ("A193-B7", 125 * KSI),
        ("STEEL/S235JR", 360),
        ("St52-3", 470),
        ("Grade 8.8", 800),
        ("ASTMA36", 58 * KSI),
    ],
)
def test_steels_are_found_in_any_spelling(name, futa):
    assert find_steel(name).futa == pytest.approx(futa)


@pytest.mark.parametrize("name", ["F1554", "Steel", "A360", "Rod 18.8"])
def test_a_name_with_no_grade_is_no_steel(name):
    assert find_steel(name) is None


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("A36 rod with A325 nut", "ASTM A36"),
        ("F1554 Gr 55 or 36", "ASTM F1554 Grade 36"),
        ("F1554GR105", "ASTM F1554 Grade 105"),
        ("F1554 55ksi", "ASTM F1554 Grade 55"),
        ("SA-307", "ASTM A307"),
        ("8,8", "Class 8.8"),
    ],
)
def test_an_unclear_name_gives_the_rods_steel_and_the_weaker_grade(text, name):
    assert find_steel(text).name == name


def test_a_length_in_a_steels_name_is_no_grade():
    assert find_steel("F1554 105mm projection") is None
