"""Settings and strengths that stand in IFC property sets."""

import pytest

from sample_models.embeds import embed
from sample_models.step import typed as ifc_value
from tests.helpers import block, design, near, only, slab
from tests.specify.helpers import plated


def test_settings_are_read_from_the_host_and_from_typed_measures():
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


def test_the_property_sets_of_one_element_must_agree_but_a_foreign_one_is_left_alone():
    sets = {"Bimcheck": {"fc": "20 MPa"}, "Pset_Bimcheck": {"fc": "50 MPa"}}
    assert "bad-property" in only(plated(slab(), None, None, plate=sets)).codes
    results = {"Bimcheck Results": {"Status": "pass"}}
    assert "bad-property" not in only(plated(slab(), None, None, plate=results)).codes
