import pytest

from bimcheck.catalog import find_head, find_steel, find_thread
from bimcheck.model import words
from bimcheck.units import INCH, KSI, PSI, parse_quantity
from sample_models.embeds import embed
from sample_models.step import typed as ifc_value
from tests.helpers import at, audit_models, block, by_mark, design, near, only, slab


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
def test_lengths(text, inches):
    assert parse_quantity(text, "length") == pytest.approx(inches * INCH)


def test_a_comma_that_may_be_decimal_is_not_guessed():
    with pytest.raises(ValueError, match="comma"):
        parse_quantity("12,500 kN", "force")


def test_grade_55_is_ductile_only_up_to_2_inches():
    assert [find_steel("F1554 Gr 55", d * INCH).ductile for d in (2, 2.25)] == [True, False]


@pytest.mark.parametrize("text", ["6", "6 psi", "1/0 in", "nan mm", "1e999 mm", ""])
def test_what_is_no_length(text):
    with pytest.raises(ValueError, match=r"length|zero"):
        parse_quantity(text, "length")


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
def test_steels_in_any_spelling(name, futa):
    assert find_steel(name).futa == pytest.approx(futa)


@pytest.mark.parametrize("name", ["F1554", "Steel", "A360", "Rod 18.8"])
def test_a_name_with_no_grade_is_no_steel(name):
    assert find_steel(name) is None


def test_the_catalog_against_the_tables_of_aci_349_2r_and_iso_898():
    sizes = (0.25, 0.5, 0.75, 1.125, 1.5, 2)
    assert [find_thread(d * INCH).stress_area / INCH**2 for d in sizes] == [
        near(a, 0.01) for a in (0.032, 0.142, 0.334, 0.763, 1.41, 2.50)
    ]
    assert [find_thread(d).stress_area for d in (12, 20, 24, 36)] == [
        near(a) for a in (84.3, 245, 353, 817)
    ]
    gross = [
        find_head(kind, INCH).area / INCH**2
        for kind in ("square", "hex", "heavy-hex", "sae", "us-standard")
    ]
    assert gross == [near(a) for a in (2.25, 1.95, 2.29, 3.14, 4.91)]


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
def test_materials(name, substance):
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
def test_strength_classes(name, strength, origin):
    assert (words.concrete_strength(name).value, words.concrete_strength(name).origin) == (
        pytest.approx(strength),
        origin,
    )


def test_precedence():
    b = slab(material="Concrete")
    for x, mark in enumerate(("plain", "stated", "forced")):
        embed(
            b,
            mark,
            design(hef=5),
            at(60 * x),
            **({} if mark == "plain" else {"FC": "5000 psi", "hef": "4 in"}),
        )
    overrides = [
        {"match": {"mark": "FOR*"}, "fc": "3000 psi"},
        {"match": {"Mark": "forced", "host": "slab"}, "fc": "6000 psi"},
    ]
    found = by_mark(
        audit_models(
            b, project={"Defaults": {"Fc": "4000 psi", "hef": "3 in"}, "override": overrides}
        )
    )
    assert [
        (r["inputs"]["fc"]["value"], r["inputs"]["fc"]["origin"], r["anchors"][0]["hef"])
        for r in map(found.get, ("plain", "stated", "forced"))
    ] == [
        (near(4000), "default", near(5)),
        (near(5000), "model", near(4)),
        (near(6000), "override", near(4)),
    ]


def test_properties_on_the_host_and_as_measures():
    b = slab(
        material="Concrete",
        properties={"bimcheck": {"fc": ifc_value("IfcPressureMeasure", 3e7), "Cracked": False}},
    )
    embed(b, "E", design(), hef=ifc_value("IfcLengthMeasure", 127.0))
    check = only(b, units="si")["tension.breakout"]
    assert (check["f_c"], check["psi_c_N"], check["h_ef"]) == (near(30), 1.25, near(127))


@pytest.mark.parametrize("settings", [{"hef": "six"}, {"lamda": 0.75}])
def test_a_property_that_cannot_be_read_is_not_passed_over(settings):
    b = slab()
    embed(b, "E", design(), **settings)
    assert (only(b)["status"], only(b).codes[0]) == ("incomplete", "bad-property")


def test_lightweight_concrete_needs_a_lambda():
    b = slab(material="Lightweight concrete 4000 psi")
    embed(b, "E", design())
    statuses = [
        only(b, code="aci318-14", project={"defaults": given})["status"]
        for given in ({}, {"lambda": 1}, {"lambda": 0.85})
    ]
    assert statuses == ["incomplete", "incomplete", "unloaded"]


def test_an_override_that_matches_nothing_is_reported():
    b = slab()
    embed(b, "E", design())
    (warning,) = audit_models(
        b, project={"override": [{"match": {"mark": "F"}, "cracked": False}]}
    ).data["warnings"]
    assert "matches no embedment" in warning


def test_a_concrete_material_property_gives_the_strength():
    b = slab(x=(500, 600))
    block(b, material="Mix 7")
    value = b.file.add(
        "IfcPropertySingleValue",
        "CompressiveStrength",
        None,
        ifc_value("IfcPressureMeasure", 3.5e7),
    )
    b.file.add("IfcMaterialProperties", "Pset_MaterialConcrete", None, [value], b.material("Mix 7"))
    embed(b, "E", design())
    assert only(b, units="si")["tension.breakout"]["f_c"] == near(35)
