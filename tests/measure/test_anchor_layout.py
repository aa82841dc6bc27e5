"""Each anchor's depth, and the cone of a group. Sizes are in inches."""

from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import Design
from tests.helpers import box, design, mm, near, only, slab
from tests.measure.helpers import CONCRETE, area, edge, with_stud


def test_a_circular_bolt_pattern_has_the_union_of_its_cones():
    # Six squares on a 10 in radius: 38 x 18 across the middle, and two bands 28 wide and 8.66 high.
    bolts = Design(tuple(polygon(10 * INCH, 6)), *mm(0.75, 6), mm(26, 26, 1), "hex", "A36")
    result = with_stud(slab(), bolts)
    assert (area(result), result["geometry"]["spacing_min"]) == (
        near(38 * 18 + 2 * 28 * 75**0.5),
        near(10),
    )


def test_upright_anchors_in_a_sloping_floor_each_have_their_own_depth():
    b = Builder()
    section = [mm(*corner) for corner in ((-100, -18), (100, -18), (100, -2), (-100, 2))]
    b.element("IfcSlab", "Slab", [b.prism(section, -5000, 5000)], frame(z=(0, -1, 0)), CONCRETE)
    result = with_stud(b, design(2, 2, end="hex", steel="A36", gap=20))
    assert (
        edge(result) > 96,
        sorted(a["hef"] for a in result["anchors"])[0],
        result["status"],
    ) == (True, near(5.94), "non-ductile")


def test_a_plate_that_covers_the_cone_does_not_add_to_hef():
    assert with_stud(slab(), design(hef=4, plate=(14, 14, 1)))["anchors"][0]["hef"] == near(3)


def test_anchors_of_mixed_sizes_on_one_plate_keep_their_own_sizes():
    b = slab()
    plate = b.element("IfcPlate", "P", [box(b, (-6, 6), (-2, 2), (-0.5, 0))], material="A36")
    for x, diameter, head, hef in ((-3, 0.5, 1, 6), (3, 0.75, 1.25, 8)):
        profile = [
            mm(*pair)
            for pair in ((head, -hef - 0.3), (head, -hef), (diameter, -hef), (diameter, -0.5))
        ]
        b.element("IfcMember", "Stud", [b.turned(profile, 16, mm(x, 0))], material="A108")
    result = only(b, table="P,1,10,0,0,0,0,0\n")
    assert plate and [(a["diameter"], a["hef"]) for a in result["anchors"]] == [
        (near(0.5), near(6)),
        (near(0.75), near(8)),
    ]
    assert (
        area(result),
        result["tension.steel"]["nominal"],
        result["tension.steel"]["demand"],
    ) == (near(24 * 18), near(12.76), near(5))


def test_anchors_that_miss_or_pierce_the_concrete_fail():
    missing = with_stud(slab(x=(-200, 1)), design(2, 2))
    assert (missing["status"], "misses-concrete" in missing.codes, len(missing["anchors"])) == (
        "fail",
        True,
        4,
    )
    piercing = with_stud(slab(z=(-5, 0)), design(2, 2))
    assert (piercing["status"], "pierces-concrete" in piercing.codes) == ("fail", True)
