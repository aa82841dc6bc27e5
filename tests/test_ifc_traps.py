"""Concrete that exporters write in misleading ways. Sizes are in mm.

The slab is 400 thick with an edge at x = -300, and the anchors stand at x, y = ±100.
"""

import pytest

from bimcheck.model import words
from sample_models.builder import Builder, frame, polygon
from sample_models.step import Raw
from tests.helpers import near, only

C30 = "Concrete C30/37"
POINTS = [(-100, -100), (100, -100), (100, 100), (-100, 100)]
OPTIONS = {"units": "si", "project": {"defaults": {"steel": "F1554 Gr 36"}}}


def checked(*builders, **defaults):
    project = {"defaults": {**OPTIONS["project"]["defaults"], **defaults}}
    return only(*builders, code="aci318-14", units="si", project=project)


def body(b, x=(-300, 1500), z=(-400, 0)):
    return b.box(x, (-1500, 1500), z)


def slab(b, material=C30, name="Slab", properties=None, **bounds):
    return b.element("IfcSlab", name, [body(b, **bounds)], material=material, properties=properties)


def plate(b, z=(-20, 0)):
    return b.box((-150, 150), (-150, 150), z)


def stud(b, at, top=-20, hef=160, diameter=19, head=32):
    profile = [(head, -hef - 10), (head, -hef), (diameter, -hef), (diameter, top)]
    return b.turned(profile, 16, at)


def nut(b, at, bottom, flats=30):
    return b.prism(polygon(flats / 3**0.5, 6, at), bottom, bottom + 16)


def steel(b, *items, name="Part", material="Steel"):
    return [b.element("IfcMember", name, [item], material=material) for item in items]


def studs(b, **sizes):
    steel(b, plate(b), *(stud(b, at, **sizes) for at in POINTS))
    return b


def bolt_items(b, gap=0):
    """M20, with hef 250."""
    return [
        item
        for at in POINTS
        for item in (b.cylinder(20, -275, gap + 70, at), nut(b, at, -266), nut(b, at, gap + 25))
    ]


def bolts(b, gap=0):
    steel(b, plate(b, (gap, gap + 25)), *bolt_items(b, gap))
    return b


def depths(result):
    return sorted(round(anchor["hef"], 1) for anchor in result["anchors"])


def same_breakout(result, material):
    b = bolts(Builder())
    slab(b, material)
    return result["tension.breakout"]["nominal"] == near(checked(b)["tension.breakout"]["nominal"])


@pytest.mark.parametrize("normal", [(1, 0, 0), (0.8, 0, 0.6)])
@pytest.mark.parametrize("mapped", [False, True])
def test_half_space_clip_makes_an_edge(normal, mapped):
    b = studs(Builder())
    plane = b.file.add("IfcPlane", b.axes(frame((160, 0, 0), normal)))
    half = b.file.add("IfcHalfSpaceSolid", plane, False)
    item = b._item("IfcBooleanClippingResult", Raw(".DIFFERENCE."), body(b), half)
    b.element("IfcWall", "Wall", [b.mapped(b.symbol([item])) if mapped else item], material=C30)
    assert checked(b)["geometry"]["edge_min"] == near(160 - 100)


@pytest.mark.parametrize("material", [C30, None])
def test_concrete_plate_and_bolts_in_one_element(material):
    b = Builder()
    b.element("IfcFooting", "F1", [body(b), plate(b, (0, 25)), *bolt_items(b)], material=material)
    result = checked(b)
    assert depths(result) == [250] * 4
    assert result["geometry"]["thickness"] == near(400)


def layered(*layers):
    b = bolts(Builder())
    slab(b, b.layers(layers, 3, -400))
    return b


def test_ungraded_layer_does_not_borrow_a_strength():
    result = checked(layered(("Lean concrete", 200), (C30, 200)))
    assert result["status"] == "incomplete"
    assert same_breakout(result, "Concrete 3000 psi")


@pytest.mark.parametrize(("default", "weakest"), [(15, 15), (40, 30)])
def test_default_strength_serves_only_the_ungraded_layer(default, weakest):
    result = checked(layered((C30, 350), ("Concrete topping", 50)), fc=f"{default} MPa")
    assert result["status"] == "unloaded"
    assert same_breakout(result, f"Concrete {weakest} MPa")


@pytest.mark.parametrize(("on_type", "strength"), [(True, 20), (False, 40)])
def test_conflicting_strengths(on_type, strength):
    b = bolts(Builder())
    own = None if on_type else {"Pset_ConcreteElementGeneral": {"StrengthClass": "C40/50"}}
    host = slab(b, "Concrete C20/25", properties=own)
    if on_type:
        value = b.file.add("IfcPropertySingleValue", "StrengthClass", None, b._value("C40/50"))
        pset = b.file.rooted("IfcPropertySet", Name="Concrete", HasProperties=[value])
        kind = b.file.rooted(
            "IfcSlabType", Name="T", HasPropertySets=[pset], PredefinedType=Raw(".FLOOR.")
        )
        b.file.rooted("IfcRelDefinesByType", RelatedObjects=[host], RelatingType=kind)
    result = checked(b)
    assert "strengths-differ" in result.codes
    assert same_breakout(result, f"Concrete {strength} MPa")


def hole(b, x=160):
    return b.box((x, x + 400), (-300, 300), (-500, 100))


# Doubts reach max(10 hef, 60 d) = 1600 from the anchors.
@pytest.mark.parametrize(("x", "status"), [(160, "incomplete"), (5000, "unloaded")])
def test_copy_of_a_slab_without_its_opening(x, status):
    b, other = studs(Builder()), Builder(seed="architect")
    b.opening(slab(b, x=(-300, 6000)), hole(b, x))
    slab(other, x=(-300, 6000))
    result = checked(b, other)
    assert result["status"] == status
    assert ("two-versions" in result.codes) == (status == "incomplete")


@pytest.mark.parametrize(("width", "status"), [(22, "unloaded"), (50, "incomplete")])
@pytest.mark.parametrize("bottom", [-300, -500])
def test_holes_wider_than_the_heads(width, status, bottom):
    b = bolts(Builder())
    host = slab(b)
    for at in POINTS:
        b.opening(host, b.cylinder(width, bottom, 10, at))
    result = checked(b)
    assert result["status"] == status
    assert ("head-in-hole" in result.codes) == (width > 30)


def test_opening_with_no_shape():
    b = studs(Builder())
    void = b.element("IfcOpeningElement", "Opening", storey=None)
    b.file.rooted("IfcRelVoidsElement", RelatingBuildingElement=slab(b), RelatedOpeningElement=void)
    assert "uncut-opening" in checked(b).codes


@pytest.mark.parametrize(("x", "in_concrete"), [(160, True), (-800, False)])
def test_opening_with_no_host(x, in_concrete):
    b = studs(Builder())
    slab(b)
    b.element("IfcOpeningElement", "Opening", [hole(b, x)], storey=None)
    assert ("uncut-opening" in checked(b).codes) == in_concrete


@pytest.mark.parametrize(
    ("name", "place", "edge"),
    [("Precast unit", "NOTDEFINED", 200), ("U1", "FACTORY", 200), ("Pour", "SITE", 1400)],
)
def test_assembly_makes_its_slab_precast(name, place, edge):
    b = studs(Builder())
    for x in ((-300, 1500), (-2000, -300)):
        whole = b.element("IfcElementAssembly", name, AssemblyPlace=Raw(f".{place}."))
        b.gather(whole, [slab(b, x=x)])
    assert checked(b)["geometry"]["edge_min"] == near(edge)


def test_screed_with_a_concrete_material():
    b = bolts(Builder())
    slab(b, z=(-400, -50))
    slab(b, name="Screed", z=(-50, 0))
    assert depths(checked(b)) == [250 - 50] * 4


def test_grout_with_a_concrete_material():
    b = bolts(Builder(), gap=40)
    slab(b)
    b.element("IfcSlab", "Grout", [plate(b, (0, 40))], material="CONCRETE/C50/60")
    assert depths(checked(b)) == [250] * 4


def test_slab_that_is_also_named_as_screed():
    b = bolts(Builder())
    slab(b, name="Slab 350 + screed 50")
    assert "doubtful-concrete" in checked(b).codes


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
def test_material_names(name, substance):
    assert words.substance(name) == substance


@pytest.mark.parametrize("name", ["Anchor Block", "Anchor foundation"])
def test_footing_named_for_its_anchors(name):
    b = studs(Builder())
    b.element("IfcFooting", name, [body(b)])
    assert depths(checked(b)) == [160] * 4


def test_plate_across_an_open_joint():
    b = studs(Builder())
    slab(b, x=(-900, -10))
    slab(b, x=(10, 900))
    result = checked(b)
    assert (result["status"], result.codes) == ("incomplete", ["spans-joint"])


@pytest.mark.parametrize(("levels", "thickness"), [((-900, 0), 900), ((-300, -200), 200)])
def test_second_shell_adds_concrete_unless_it_is_a_cavity(levels, thickness):
    b = studs(Builder())
    sides = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    boxes = [((-300, 1500), 1500, (-400, 0)), ((-250, 250), 250, levels)]
    corners = [(x, y, z) for xs, w, zs in boxes for x in xs for y in (-w, w) for z in zs]
    points = b.file.add("IfcCartesianPointList3D", [[float(v) for v in c] for c in corners])
    triangles = [
        [first + side[i] for i in half]
        for first in (1, 9)
        for side in sides
        for half in ((0, 1, 2), (0, 2, 3))
    ]
    item = b._item("IfcTriangulatedFaceSet", points, None, None, triangles)
    b.element("IfcSlab", "Slab", [item], material=C30)
    assert checked(b)["geometry"]["thickness"] == near(thickness)


def test_sleeve_recess_is_noted():
    b = bolts(Builder())
    host = slab(b)
    for at in POINTS:
        b.opening(host, b.cylinder(60, -120, 10, at))
    result = checked(b)
    assert depths(result) == [250 - 120] * 4
    assert "sleeve-recess" in result.codes
