"""Anchors and plates that exporters write in misleading ways. Sizes are in mm."""

import numpy as np
import pytest

from sample_models.builder import Builder
from sample_models.step import Raw
from tests.adapters.ifc.metric_parts import (
    OPTIONS,
    POINTS,
    bolt_items,
    checked,
    depths,
    metric_slab,
    nut,
    plate,
    steel,
    stud,
    studs,
)
from tests.helpers import audit_models, near


@pytest.fixture
def b():
    """A builder that already holds the slab."""
    builder = Builder()
    metric_slab(builder)
    return builder


def kinds(result):
    """The kinds of a result's anchors."""
    return {anchor["kind"] for anchor in result["anchors"]}


def test_a_mirrored_symbol_leaves_no_second_plate(b):
    items = [b.box((350, 650), (-150, 150), (-20, 0))]
    for x, y in POINTS:
        items += [b.cylinder(19, -160, -20, (x + 500, y)), b.cylinder(32, -170, -160, (x + 500, y))]
    mirror = np.diag([-1.0, 1, 1, 1])
    mirror[0, 3] = 500
    b.element("IfcBuildingElementProxy", "EP", [b.mapped(b.symbol(items), mirror)])
    results = audit_models(b, **OPTIONS)
    (result,) = results.records
    assert (depths(result), kinds(result)) == ([160] * 4, {"headed-stud"})
    assert results.data["skipped"] == []


def test_the_clip_of_a_wedge_anchor_is_no_head(b):
    profile = [(20, -130), (20, -125), (24, -125), (24, -100), (20, -100), (20, 60)]
    steel(b, plate(b, (0, 25)), *(b.turned(profile, 16, at) for at in POINTS))
    result = checked(b)
    assert result["status"] == "incomplete"
    assert "plain end" in result.messages


@pytest.mark.parametrize(("with_nut", "status"), [(False, "incomplete"), (True, "unloaded")])
def test_a_thin_washer_is_no_head_without_a_nut(b, with_nut, status):
    steel(b, plate(b, (0, 25)))
    for at in POINTS:
        steel(b, b.cylinder(20, -275, 70, at), b.cylinder(37, -253, -250, at), nut(b, at, 25))
        if with_nut:
            steel(b, nut(b, at, -269))
    assert checked(b)["status"] == status


@pytest.mark.parametrize(
    ("top", "area"),
    [
        ([(24, 20), (16, 20), (16, 42)], 157),
        ([(24, -60), (16, -60), (16, -50), (24, -50), (24, 70)], 157),
        ([(24, 65), (18, 65), (18, 70)], 353),
    ],
    ids=["turned-down end", "groove", "point"],
)
def test_a_neck_in_the_rod_sets_the_stress_area(b, top, area):
    steel(b, plate(b, (0, 25)))
    for at in POINTS:
        steel(b, b.turned([(24, -275), *top], 16, at), nut(b, at, -266, 36), nut(b, at, 25, 36))
    # M16 and M24 threads, at 58 ksi = 400 MPa.
    assert checked(b)["tension.steel"]["nominal"] == near(area * 0.4)


@pytest.mark.parametrize("as_line", [False, True])
def test_an_anchor_with_no_solid_is_listed_as_skipped(b, as_line):
    line = b._item("IfcPolyline", [b.point((0, 0, 50)), b.point((0, 0, -250))])
    b.element("IfcMechanicalFastener", "M20", [line] * as_line, ObjectType="Anchor bolt")
    (skipped,) = audit_models(b, **OPTIONS).data["skipped"]
    assert "no solid" in skipped["reason"]


def test_an_anchor_made_of_parts_is_not_listed_as_skipped(b):
    whole = b.element("IfcMechanicalFastener", "Anchor bolt")
    b.gather(whole, steel(b, b.cylinder(20, -275, 70), nut(b, (0, 0), -266)))
    results = audit_models(b, **OPTIONS)
    assert (len(results.records), results.data["skipped"]) == (1, [])


@pytest.mark.parametrize(
    ("kind", "material", "attributes"),
    [
        ("IfcFastener", "Steel", {}),
        ("IfcFlowSegment", "Steel", {"ObjectType": "Anchor bolt"}),
        ("IfcReinforcingBar", "Steel", {"PredefinedType": Raw(".ANCHORING.")}),
        ("IfcMember", "Timber connector steel", {}),
        ("IfcMember", "Steel - plastic design", {}),
    ],
)
def test_an_unusual_class_or_material_does_not_hide_anchors(b, kind, material, attributes):
    steel(b, plate(b))
    for at in POINTS:
        b.element(kind, "B1", [stud(b, at)], material=material, **attributes)
    assert depths(checked(b)) == [160] * 4


@pytest.mark.parametrize("in_two", [False, True])
def test_short_studs_count_beside_long_ones(b, in_two):
    steel(b, plate(b), *(stud(b, at) for at in POINTS[:2]))
    for at in POINTS[2:]:
        pieces = [b.cylinder(22, -50, -20, at), b.cylinder(35, -60, -50, at)]
        items = pieces if in_two else [stud(b, at, hef=50, diameter=22, head=35)]
        b.element("IfcMember", "Part", items, material="Steel")
    assert depths(checked(b)) == [50, 50, 160, 160]


def test_shapes_on_the_plate_that_are_no_rods_are_noted(b):
    items = [plate(b), *(stud(b, at) for at in POINTS[:2])]
    items += [b.turned([(50, -170), (50, -160), (25, -160), (25, -20)], 4, at) for at in POINTS[2:]]
    b.element("IfcDiscreteAccessory", "EP", items, material="Steel")
    result = checked(b)
    assert len(result["anchors"]) == 2
    assert "leaves out 2 other parts" in result.messages


def test_studs_just_short_of_their_plate_are_welded_to_it(b):
    result = checked(studs(b, top=-25))
    assert (depths(result), kinds(result)) == ([160] * 4, {"headed-stud"})


def test_studs_well_short_of_a_plate_are_not_on_it(b):
    results = audit_models(studs(b, top=-32), **OPTIONS)
    (record,) = results.records
    assert "anchors-not-drawn" in [finding["code"] for finding in record["findings"]]
    assert (record["status"], len(results.data["skipped"])) == ("incomplete", 4)


def test_a_plate_with_a_concrete_material_adds_no_depth(b):
    steel(b, *bolt_items(b))
    b.element("IfcPlate", "PL25", [plate(b, (0, 25))], material="CONCRETE/C30/37")
    assert depths(checked(b)) == [250] * 4


@pytest.mark.parametrize("name", ["Lift guide rail embed plate", "Lifting beam plate"])
def test_a_plate_named_for_a_lift_is_checked(b, name):
    items = [plate(b), *(stud(b, at) for at in POINTS)]
    b.element("IfcDiscreteAccessory", name, items, material="Steel")
    assert depths(checked(b)) == [160] * 4
