"""Ducts and lifting pins are no anchors, but anchors that resemble them are. Sizes are in mm."""

import pytest

from sample_models.builder import polygon
from sample_models.embeds import grid
from tests.detect.helpers import nut, plate, steel
from tests.helpers import audit_models, only, slab


def tube(b, outer, inner, bottom, top):
    """The solid of an upright tube."""
    return b.prism(polygon(outer / 2, 16), bottom, top, holes=[polygon(inner / 2, 16)])


def two_headed(b, top, head=26, foot=35):
    """The solid of a rod 14 thick and 170 long, with a round head at each end."""
    levels = [top - 170, top - 164, top - 164, top - 9, top - 9, top]
    return b.turned(list(zip([foot, foot, 14, 14, head, head], levels, strict=True)))


def only_reason(b):
    """Why the one steel element of a model with no embedment was skipped."""
    results = audit_models(b)
    assert results.records == []
    (entry,) = results.data["skipped"]
    return entry["reason"]


@pytest.mark.parametrize("name", ["Part", "Anchor tube"])
def test_a_plug_inside_a_tube_is_no_head(name):
    b = slab()
    steel(b, name, tube(b, 50, 46, -400, 0), b.cylinder(30, -400, -385))
    assert "tube" in only_reason(b)


@pytest.mark.parametrize(
    ("name", "diameter"), [("Anchor", 42), ("Anchor duct 80 mm", 80), ("Corrugated pipe", 80)]
)
def test_a_capped_duct_is_known_by_its_size_or_its_name(name, diameter):
    b = slab()
    steel(b, name, tube(b, diameter, diameter - 4, -430, 0), b.cylinder(diameter + 20, -435, -430))
    assert "duct" in only_reason(b)


def test_a_duct_drawn_solid_is_known_by_its_name():
    b = slab()
    steel(b, "Anchor grout tube", b.cylinder(70, -400, 0))
    assert "duct" in only_reason(b)


@pytest.mark.parametrize("name", ["Anchor in grout duct", "Duct anchor", "Anchor and grout tube"])
def test_a_bolt_in_a_duct_is_an_anchor(name):
    b = slab()
    steel(b, name, b.cylinder(42, -400, 90), tube(b, 90, 86, -420, 0))
    assert len(only(b)["anchors"]) == 1


@pytest.mark.parametrize("top", [-10, 0, 20], ids=["sunk", "flush", "clear of the face"])
@pytest.mark.parametrize("name", ["P2", "Cast-in anchor 2.5t"])
def test_a_lifting_pin_is_listed_whatever_its_name(name, top):
    b = slab()
    steel(b, name, two_headed(b, top))
    assert "lifting" in only_reason(b)


def test_a_stud_with_a_weld_collar_and_no_plate_is_no_lifting_pin():
    b = slab()
    steel(b, "Headed stud", two_headed(b, -10, head=18, foot=28))
    assert len(only(b)["anchors"]) == 1


def test_a_bolt_with_two_like_ends_is_no_lifting_pin():
    b = slab()
    steel(b, "Bolt", two_headed(b, 25, head=24, foot=24))
    assert len(only(b)["anchors"]) == 1


def test_a_pin_that_holds_a_plate_is_an_anchor():
    b = slab()
    plate(b, (0, 11))
    steel(b, "P2", two_headed(b, 20))
    assert len(only(b)["anchors"]) == 1


@pytest.mark.parametrize("has_head", [True, False])
def test_shallow_bolts_under_a_plate_are_anchors(has_head):
    b = slab()
    plate(b, (0, 25), size=300)
    for point in grid(2, 2, 180):
        shank = b.cylinder(24, -58.1 if has_head else -38.1, 60, point)
        heads = [nut(b, -58.1, -38.1, point, width=36)] if has_head else []
        steel(b, "M24", shank, nut(b, 25, 45, point, width=36), *heads)
    depths = [each["hef"] for each in only(b)["anchors"]]
    assert len(depths) == 4
    assert not has_head or depths == pytest.approx([1.5] * 4, abs=0.01)


def test_a_short_bolt_whose_outer_nut_is_encased_is_steelwork():
    b = slab()
    plate(b, (-40, -22), size=300)
    steel(b, "M20", b.cylinder(20, -80, -6), nut(b, -22, -6), nut(b, -76, -60))
    assert audit_models(b).records == []


def test_a_bolt_whose_nut_lies_against_its_plate_is_steelwork():
    b = slab()
    plate(b, (0, 25), size=300)
    steel(b, "M20", b.cylinder(20, -25, 50), nut(b, 25, 41), nut(b, -16, 0))
    assert audit_models(b).records == []
