"""What the name of a material says of its substance and strength."""

import pytest

from bimcheck.model import words
from bimcheck.units import PSI
from tests.helpers import near


@pytest.mark.parametrize(
    ("name", "substance"),
    [
        *(
            (name, "concrete")
            for name in (
                "CONCRETE/C45/55",
                "Stahlbeton",
                "Béton armé",
                "Hormigón HA-30",
                "N40",
                "4000 psi",
                "Бетон B25",
                "Concrete, Cast-in-Place gray",
                "Steel fibre concrete",
            )
        ),
        *(
            (name, "other")
            for name in (
                "Concrete Masonry Units",
                "Plywood (over existing concrete)",
                "Concrete screed",
                "Porenbeton",
                "Rigid insulation",
            )
        ),
        *(
            (name, "steel")
            for name in (
                "STEEL/S235JR",
                "A36",
                "Concrete anchor",
                "Steel base plate over non-shrink grout",
                "Metal - Steel 345 MPa",
            )
        ),
        ("Non-shrink grout", "grout"),
        ("M20", ""),
    ],
)
def test_a_materials_name_gives_its_substance_in_several_languages(name, substance):
    assert words.substance(name) == substance


@pytest.mark.parametrize(
    ("name", "strength", "origin"),
    [
        ("C30/37", 30, "model"),
        ("beton_C20/25", 20, "model"),
        ("N40", 40, "model"),
        ("Concrete 4,000 psi", 4000 * PSI, "model"),
        ("Concrete 35 MPa", 35, "model"),
        ("Concrete C30", 24, "assumed"),
        ("RCC M30", 24, "assumed"),
    ],
)
def test_a_strength_class_gives_the_cylinder_strength(name, strength, origin):
    assert (words.concrete_strength(name).value, words.concrete_strength(name).origin) == (
        pytest.approx(strength),
        origin,
    )


@pytest.mark.parametrize(
    ("name", "substance"),
    [
        ("Concrete C30/37 air entrained", "concrete"),
        ("Air-entrained concrete", "concrete"),
        ("Concrete C25/30 - Thrust Block", "concrete"),
        ("Concrete, anchor block", "concrete"),
        ("Concrete block 15 MPa", "other"),
        ("Air", "other"),
        ("Steel fibre screed", "other"),
        ("Timber connector steel", "steel"),
    ],
)
def test_a_misleading_word_in_a_materials_name_does_not_change_its_substance(name, substance):
    assert words.substance(name) == substance


@pytest.mark.parametrize(
    ("text", "strength", "origin"),
    [
        ("Concrete 30/37 MPa", 30, "model"),
        ("RC32/40", 32, "model"),
        ("3000-4000 psi", 3000 * PSI, "model"),
        ("3,000-4,000 psi", 3000 * PSI, "model"),
        ("Rck 35 N/mm2", 28, "assumed"),
    ],
)
def test_a_cube_strength_or_a_range_is_not_taken_at_its_top(text, strength, origin):
    found = words.concrete_strength(text)
    assert (found.value, found.origin) == (near(strength), origin)


@pytest.mark.parametrize("text", ["Concrete LC30-33", "LC30_33", "LWAC C30/37", "Lt Wt concrete"])
def test_lightweight_concrete_is_known_by_its_abbreviations(text):
    assert words.says(words.LIGHTWEIGHT, text)


def test_concrete_with_plastic_fibres_is_still_concrete():
    assert words.substance("Polypropylene fibre concrete C30/37") == "concrete"
    assert words.substance("Polypropylene") == "other"
