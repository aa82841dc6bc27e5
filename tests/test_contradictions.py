"""Settings, names and models that disagree, or say less than they seem to."""

import pytest

from bimcheck import InputError
from bimcheck.catalog import find_steel
from bimcheck.model import words
from bimcheck.units import PSI
from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import BOLT, audit_models, block, design, near, only, slab, typed

FIGURES = {"category": 1, "nsa": "9 kip", "vsa": "5 kip", "np_cracked": "not-decisive"}
ROWS = [{"diameter": "1/2 in", "hef": f"{hef} in"} for hef in (4, 6)]
WEDGE = {"kind": "expansion-torque", **FIGURES, "rows": ROWS}


def plated(b, *rods, plate=None, name="Anchor bolt"):
    """A plate with a 12 mm bolt for each dict of property sets."""
    parts = [
        b.element("IfcPlate", "Plate", [b.box((-99, 99), (-50, 50), (0, 20))], None, "A36", plate)
    ]
    for x, sets in zip((-60, 60), rods, strict=False):
        rod = [b.cylinder(12, -200, 40, (x, 0)), b.cylinder(24, -210, -200, (x, 0))]
        parts.append(b.element("IfcMechanicalFastener", name, rod, None, "F1554 Gr 36", sets))
    b.gather(b.element("IfcElementAssembly", "Base", Tag="E"), parts)
    return b


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({}, None),
        ({"hef": "6 in"}, "size-differs"),
        ({"hef": "4.4 in"}, "product-mismatch"),
        ({"kind": "screw"}, "product-mismatch"),
    ],
)
def test_a_product_must_fit_the_anchor_that_is_modelled(keys, code):
    b = slab()
    embed(b, "E", design(hef=4.5, end="plain"))
    project = {"products": {"w": WEDGE}, "override": [{"match": {}, "product": "w", **keys}]}
    record = only(b, project=project, code="aci318-19")
    assert record["status"] == ("incomplete" if code else "unloaded")
    assert code is None or code in record.codes


def test_two_rows_of_one_size_are_refused():
    with pytest.raises(InputError, match="rows 1 and 3 are for the same size"):
        typed(BOLT, project={"products": {"w": {**WEDGE, "rows": [*ROWS, ROWS[0]]}}})


def test_a_stress_area_cannot_exceed_the_shank():
    result = typed(BOLT, diameter="1/2 in", stress_area="0.334 in2")
    assert (result["status"], result["tension.steel"]["A_se"]) == ("incomplete", near(0.1419))


@pytest.mark.parametrize("name", ["Bimcheck", "BIM Check", "ePset_Bimcheck"])
def test_anchors_of_one_plate_must_agree(name):
    cracked, uncracked = ({name: {"cracked": value}} for value in (True, False))
    assert "bad-property" in only(plated(slab(), uncracked, cracked)).codes
    assert "bad-property" not in only(plated(slab(), uncracked, uncracked)).codes


def test_the_sets_of_one_element_must_agree_but_a_foreign_one_is_left_alone():
    sets = {"Bimcheck": {"fc": "20 MPa"}, "Pset_Bimcheck": {"fc": "50 MPa"}}
    assert "bad-property" in only(plated(slab(), None, None, plate=sets)).codes
    results = {"Bimcheck Results": {"Status": "pass"}}
    assert "bad-property" not in only(plated(slab(), None, None, plate=results)).codes


def test_a_steel_on_the_anchor_wins_over_figures_on_the_plate():
    own, figures = ({"Bimcheck": keys} for keys in ({"steel": "A36"}, {"futa": "125 ksi"}))
    assert only(plated(slab(), own, own, plate=figures))["tension.steel"]["f_uta"] == near(58000)


def test_a_lower_strength_on_the_hosts_assembly_counts():
    b = Builder()
    whole = b.element("IfcElementAssembly", "Pour", properties={"Bimcheck": {"fc": "3000 psi"}})
    b.gather(whole, [block(b)])
    embed(b, "E", design())
    assert only(b)["tension.breakout"]["f_c"] == near(3000)


@pytest.mark.parametrize("name", ["Duct support bolt", "Anchor rod with coupler"])
def test_a_headed_bolt_through_a_plate_is_checked_whatever_its_name(name):
    assert len(audit_models(plated(slab(), None, None, name=name)).records[0]["anchors"]) == 2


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
def test_names_of_steels(text, name):
    assert find_steel(text).name == name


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
def test_names_of_lightweight_concrete(text):
    assert words.says(words.LIGHTWEIGHT, text)


def test_a_length_is_no_grade():
    assert find_steel("F1554 105mm projection") is None


def test_plastic_fibres_leave_concrete_concrete():
    assert words.substance("Polypropylene fibre concrete C30/37") == "concrete"
    assert words.substance("Polypropylene") == "other"
