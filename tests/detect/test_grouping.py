"""Which plates, pads, posts and lugs belong to an embedment. Bare sizes are in mm."""

from bimcheck.units import INCH
from sample_models.builder import frame
from sample_models.embeds import Design, embed, grid
from tests.detect.helpers import BOLTS, anchors, steel
from tests.helpers import audit_models, design, near, only, slab


def test_grout_under_the_plate_is_seen():
    found = {}
    for grout in (True, False):
        b = slab()
        embed(b, "E", design(2, 2, end="hex", steel="A36", gap=30, grout=grout))
        found[grout] = only(b, table="E,1,0,2,0,0,0,0\n")["shear.steel"]
    assert ("V_sa_grout" in found[True], "V_M" in found[False]) == (True, True)


def test_studs_on_an_edge_angle_are_one_embedment():
    b = slab(x=(-200, 0))
    section = [(0, 0), (-100, 0), (-100, -10), (-10, -10), (-10, -100), (0, -100)]
    steel(b, "Edge angle", b.prism(section, -400, 400), place=frame(z=(0, -1, 0)))
    for y in (-200, 0, 200):
        steel(b, "Stud", b.cylinder(13, -110, -10, (-70, y)), b.cylinder(25, -118, -110, (-70, y)))
    result = only(b, units="si")
    assert (len(result["anchors"]), anchors(result), result["geometry"]["edge_min"]) == (
        3,
        {("headed-stud", 13, 110)},
        near(70),
    )


def test_a_bolt_group_of_holes_adds_no_anchors():
    b = slab()
    embed(b, "E", BOLTS, style="tekla")
    b.element(
        "IfcMechanicalFastener",
        "Bolt assembly",
        [b.turned([(26, 0), (26, 20)], at=point) for point in BOLTS.points],
    )
    results = audit_models(b)
    assert ([len(record["anchors"]) for record in results.records], results.data["skipped"]) == (
        [4],
        [],
    )


def test_bolts_of_one_assembly_with_no_plate_are_one_embedment():
    b = slab()
    embed(b, "E", Design(grid(2, 2, 200), 20, 250, None, "hex", "4.6"), style="fasteners")
    assert len(only(b)["anchors"]) == 4


def test_piping_is_not_meshed_and_a_post_is_the_attachment():
    b = slab()
    b.element("IfcPipeSegment", "Pipe", [b.cylinder(50, -200, 300, (900, 0))], material="Steel")
    embed(b, "E", design(2, 2, plate=(8, 8, 0.75), tube=(3 * INCH, 3 / 16 * INCH)))
    assert only(b, table="E,1,28,0,0,0,0,0\n")["plate.bending"]["t_required"] == near(0.80, 0.01)


def test_a_lug_is_seen_in_the_model():
    b = slab(x=(-200, 15))
    embed(
        b,
        "E",
        design(
            2, 2, 10, 0.875, 15, (14, 14, 1), end="hex", steel="A36", lug=(8 * INCH, 2 * INCH, INCH)
        ),
    )
    result = only(b, code="aci318-19", table="E,1,0,20,0,0,0,0\n")
    assert (result["lug.bearing"]["nominal"], result["lug.breakout"]["c_a1"]) == (
        near(108.8),
        near(14.5),
    )
