"""Concrete shapes that exporters write in misleading ways."""

import pytest

from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from sample_models.step import Raw
from tests.adapters.ifc.helpers import plates
from tests.adapters.ifc.metric_parts import (
    C30,
    body,
    bolt_items,
    checked,
    depths,
    metric_slab,
    plate,
    studs,
)
from tests.helpers import at, audit_models, block, by_mark, design, near, only, slab


@pytest.mark.parametrize("normal", [(1, 0, 0), (0.8, 0, 0.6)])
@pytest.mark.parametrize("mapped", [False, True])
def test_a_half_space_clip_makes_an_edge(normal, mapped):
    b = studs(Builder())
    plane = b.file.add("IfcPlane", b.axes(frame((160, 0, 0), normal)))
    half = b.file.add("IfcHalfSpaceSolid", plane, False)
    item = b._item("IfcBooleanClippingResult", Raw(".DIFFERENCE."), body(b), half)
    b.element("IfcWall", "Wall", [b.mapped(b.symbol([item])) if mapped else item], material=C30)
    assert checked(b)["geometry"]["edge_min"] == near(160 - 100)


@pytest.mark.parametrize("material", [C30, None])
def test_concrete_plate_and_bolts_in_one_element_are_told_apart(material):
    b = Builder()
    b.element("IfcFooting", "F1", [body(b), plate(b, (0, 25)), *bolt_items(b)], material=material)
    result = checked(b)
    assert depths(result) == [250] * 4
    assert result["geometry"]["thickness"] == near(400)


@pytest.mark.parametrize(
    ("name", "place", "edge"),
    [("Precast unit", "NOTDEFINED", 200), ("U1", "FACTORY", 200), ("Pour", "SITE", 1400)],
)
def test_a_precast_assembly_makes_its_slab_precast(name, place, edge):
    b = studs(Builder())
    for x in ((-300, 1500), (-2000, -300)):
        whole = b.element("IfcElementAssembly", name, AssemblyPlace=Raw(f".{place}."))
        b.gather(whole, [metric_slab(b, x=x)])
    assert checked(b)["geometry"]["edge_min"] == near(edge)


@pytest.mark.parametrize("name", ["Anchor Block", "Anchor foundation"])
def test_a_footing_named_for_its_anchors_is_still_concrete(name):
    b = studs(Builder())
    b.element("IfcFooting", name, [body(b)])
    assert depths(checked(b)) == [160] * 4


@pytest.mark.parametrize(("levels", "thickness"), [((-900, 0), 900), ((-300, -200), 200)])
def test_a_second_shell_adds_concrete_unless_it_is_a_cavity(levels, thickness):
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


@pytest.mark.parametrize("broken", ["opening", "concrete"])
def test_concrete_that_fails_to_mesh_makes_only_the_embedments_near_it_incomplete(broken):
    b = slab(x=(600, 900))
    host, flat = block(b), b.prism([(100, 0), (200, 0), (300, 0)], -500, 10)
    if broken == "opening":
        b.opening(host, flat)
    else:
        b.element("IfcSlab", "Infill", [flat], material="Concrete")
    embed(b, "near", design())
    embed(b, "far", design(), at(750))
    found = by_mark(audit_models(b))
    assert (found["near"]["status"], found["far"]["status"]) == ("incomplete", "unloaded")


def test_concrete_with_a_face_missing_is_not_trusted():
    b = Builder()
    b.element(
        "IfcSlab",
        "Slab",
        [b.turned([(4000, -400), (4000, 0)], closed=False)],
        frame((0, 0, -400), (0, 0, -1)),
        "Concrete C30/37",
    )
    assert only(plates(b))["status"] == "incomplete"
