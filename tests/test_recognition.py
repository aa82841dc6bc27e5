"""What is an anchor, in each exporter's style, and what is not."""

import pytest
from manifold3d import Manifold

from bimcheck.units import INCH
from sample_models.builder import Builder, frame, polygon
from sample_models.embeds import STYLES, Design, embed, grid
from tests.helpers import at, audit_models, block, box, by_mark, design, near, only, slab

BOLTS = Design(grid(2, 2, 200), 20, 250, (300, 300, 20), "hex", "8.8")


def anchors(result):
    return {(a["kind"], round(a["diameter"], 2), round(a["hef"], 1)) for a in result["anchors"]}


def steel(b, name, *items, kind="IfcMember", place=None, material="S235JR", **more):
    return b.element(kind, name, items, place, material, **more)


def plate(b, z=(-12, 0), size=200, name="Plate"):
    return steel(b, name, b.box((-size / 2, size / 2), (-size / 2, size / 2), z), kind="IfcPlate")


def nut(b, bottom, top, at=(0, 0), width=30):
    return b.prism(polygon(width / 3**0.5, 6, at), bottom, top)


def reasons(b, **options):
    results = audit_models(b, **options)
    assert results.records == []
    return " ".join(each["reason"] for each in results.data["skipped"])


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("end", "kind"), [("stud", "headed-stud"), ("hex", "headed-bolt"), ("hook", "hooked-bolt")]
)
def test_each_style(style, end, kind):
    b = slab()
    embed(b, "EP-1", design(2, 2, diameter=0.75, hef=8, end=end), style=style)
    result = only(b)
    assert (result["mark"], len(result["anchors"]), anchors(result)) == (
        "EP-1",
        4,
        {(kind, 0.75, 8)},
    )
    assert result["anchors"][0]["inputs"]["welded"]["value"] == (end == "stud")
    assert end != "hook" or result["tension.pullout"]["e_h"] == near(3)


def test_a_threaded_rod_has_its_threads_stress_area():
    b = slab()
    embed(b, "E", BOLTS)
    result = only(b, units="si")
    assert (result["tension.steel"]["A_se"], result["tension.pullout"]["A_brg"]) == (
        near(245),
        near(779.4 - 314.2),
    )


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Rod", None),
        ("Epoxy anchor", "adhesive"),
        ("Epoxy coated rod", None),
        ("Wedge anchor", "expansion-torque"),
    ],
)
def test_a_plain_end_needs_a_name_or_a_setting(name, kind):
    b = slab()
    embed(b, "E", design(end="plain", steel="A36"), name=name)
    result = only(b, code="aci318-14")
    stated = result["anchors"][0]["inputs"]
    assert result["status"] == "incomplete"
    assert (
        (stated["kind"]["origin"] == "assumed")
        if kind is None
        else (stated["kind"]["value"] == kind)
    )
    assert (stated["hef"]["origin"] == "assumed") == (kind == "expansion-torque")


def test_the_only_word_may_be_in_a_style_and_mortar_is_no_second_anchor():
    b = slab()
    items = [
        b.style(b.cylinder(16, -125, 40), "Threaded rod"),
        b.style(b.cylinder(18, -130, 0), "Epoxy mortar"),
        nut(b, 12, 25, width=24),
    ]
    b.element("IfcBuildingElementProxy", "Fixing", items)
    plate(b, (0, 12))
    assert anchors(only(b, units="si")) == {("adhesive", 16, 125)}


def test_a_template_and_its_nut_are_no_plate_and_no_head():
    b = slab()
    for point in BOLTS.points:
        steel(
            b,
            "Rod",
            b.cylinder(20, -300, 120, point),
            nut(b, -26, -10, point),
            nut(b, 55, 71, point),
        )
    plate(b, (-10, 0), 260, "Flat")
    plate(b, (30, 55), 320, "Base")
    result = only(b, units="si")
    assert (result["mark"], result["inputs"]["stand_off"]["value"]) == ("Base", near(30))
    assert result["anchors"][0]["inputs"]["kind"]["origin"] == "assumed"


def test_grout_under_the_plate_is_seen():
    found = {}
    for grout in (True, False):
        b = slab()
        embed(b, "E", design(2, 2, end="hex", steel="A36", gap=30, grout=grout))
        found[grout] = only(b, table="E,1,0,2,0,0,0,0\n")["shear.steel"]
    assert ("V_sa_grout" in found[True], "V_M" in found[False]) == (True, True)


def test_a_stepped_socket():
    b = slab()
    steel(
        b,
        "Insert",
        b.turned([(36, -150), (36, -142), (16, -142), (16, -80), (25, -80), (25, 0)], 16),
    )
    assert anchors(only(b, units="si")) == {("headed-bolt", 16, 142)}


def test_an_open_mesh_a_mirrored_item_and_a_scaled_one():
    b = slab()
    profile = [(32, -160), (32, -150), (19, -150), (19, -12)]
    symbol = b.symbol([b.turned(profile, closed=False), b.box((-50, 50), (-40, 40), (-12, 0))])
    mirror = frame((0, 0, 0))
    mirror[0, 0] = -1
    steel(b, "A", b.mapped(symbol))
    steel(b, "B", b.mapped(symbol, mirror), place=at(50))
    steel(b, "C", b.mapped(symbol, frame(), 22 / 19), place=at(100))
    found = by_mark(audit_models(b, units="si"))
    assert [anchors(found[mark]) for mark in "ABC"] == [{("headed-stud", 19, 150)}] * 2 + [
        {("headed-stud", 22, 173.7)}
    ]


@pytest.mark.parametrize("count", [1, 2])
def test_a_plate_and_its_studs_fused_into_one_solid(count):
    whole = Manifold.cube((300, 300, 12), True).translate((0, 0, -6))
    for x, y in grid(count, count, 150):
        whole += Manifold.cylinder(145, 9.5, 9.5, 16).translate((x, y, -150)) + Manifold.cylinder(
            10, 16, 16, 16
        ).translate((x, y, -160))
    mesh, b = whole.to_mesh64(), slab()
    steel(b, "Embed", b.brep(mesh.vert_properties[:, :3], mesh.tri_verts.tolist()))
    result = only(b, units="si")
    assert (len(result["anchors"]), anchors(result)) == (count**2, {("headed-stud", 19, 150)})


def test_studs_on_an_angle():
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


def test_a_hook_longer_than_its_shank():
    b = slab()
    embed(b, "E", Design(diameter=16, hef=120, plate=(100, 100, 10), end="hook", hook=260))
    assert anchors(only(b, units="si")) == {("hooked-bolt", 16, 120)}


def test_a_j_bolt():
    b = slab()
    steel(
        b,
        "Rod",
        b.swept_disk(
            20, [(0, 0, 60), (0, 0, -260), (40, 0, -300), (80, 0, -260), (80, 0, -220)], [2]
        ),
    )
    (anchor,) = only(b, units="si")["anchors"]
    assert (anchor["kind"], anchor["hef"]) == ("hooked-bolt", near(290))


def test_a_bolt_group_of_holes_adds_nothing():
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


@pytest.mark.parametrize("level", [500, -200], ids=["in the air", "encased"])
def test_steel_to_steel_bolts_are_no_anchors(level):
    b = slab()
    plate(b, (level, level + 20))
    plate(b, (level + 20, level + 40))
    for point in grid(2, 2, 100):
        steel(
            b,
            "Bolt",
            b.cylinder(20, level, level + 70, point),
            nut(b, level - 13, level, point),
            nut(b, level + 40, level + 56, point),
            kind="IfcMechanicalFastener",
        )
    assert audit_models(b).records == []


@pytest.mark.parametrize(
    ("name", "path", "says"),
    [
        ("Bar", [(0, 0, 600), (0, 0, -400)], "reinforcement"),
        ("Dowel", [(0, 0, 100), (0, 0, -150)], "reinforcement"),
        ("Lifting anchor", [(0, 0, 0), (0, 0, -200)], "lifting"),
        ("Coupler", [(0, 0, 0), (0, 0, -200)], "coupler"),
        ("Bar", [(0, 0, -100), (300, 0, -100)], "wholly inside"),
    ],
)
def test_other_bars_are_listed_with_the_reason(name, path, says):
    b = slab()
    steel(b, name, b.swept_disk(16, path))
    assert says in reasons(b)


def test_a_loop_a_strap_and_a_nameless_lifting_anchor_are_listed():
    b = slab()
    steel(
        b,
        "Part",
        b.swept_disk(
            16, [(0, 0, 60), (0, 0, -260), (40, 0, -300), (80, 0, -260), (80, 0, 60)], [2]
        ),
    )
    steel(b, "Part", b.box((1000, 1060), (0, 6), (-250, 0)))
    steel(
        b,
        "Part",
        b.turned(
            [(35, -170), (35, -164), (14, -164), (14, -10), (26, -10), (26, -3)], at=(2000, 0)
        ),
    )
    said = reasons(b)
    assert ("loop" in said, "flat bar" in said, "lifting" in said) == (True, True, True)


@pytest.mark.parametrize("end", ["stud", "hex", "hook"])
def test_an_anchor_with_no_concrete_is_incomplete(end):
    b = Builder()
    embed(b, "E", design(2, 2, hef=8, end=end))
    assert (only(b)["status"], only(b).codes[0], len(only(b)["anchors"])) == (
        "incomplete",
        "no-concrete",
        4,
    )


def test_what_the_codes_exclude():
    b = slab()
    embed(b, "shared plate", Design(grid(2, 2, 200), 20, 250, (300, 300, 20), "hex", "4.6"))
    plate(b, (-250, -240), 280)
    embed(
        b,
        "through",
        Design(grid(2, 2, 200), 20, 18 * INCH + 20, (300, 300, 20), "hex", "4.6"),
        at(100),
    )
    steel(b, "Back plate", b.box((2400, 2680), (-140, 140), (-18 * INCH - 20, -18 * INCH)))
    results = audit_models(b)
    assert [
        (record["status"], "D.2.2" in str(record["findings"])) for record in results.records
    ] == [("incomplete", True)] * 2


def test_the_project_file_corrects_recognition():
    b = Builder()
    block(b, material="Granite aggregate mix", name="Floor")
    steel(b, "Dowel", b.cylinder(16, -150, 100))
    embed(b, "Temporary", design(), at(50), name="Prop fixing")
    rules = [
        {"match": {"material": "granite*"}, "as": "concrete"},
        {"match": {"class": "IfcMember", "name": "Dowel"}, "as": "anchor"},
        {"match": {"name": "prop *"}, "as": "ignore"},
    ]
    results = audit_models(b, project={"classify": rules})
    assert [(record["mark"], record["host"]) for record in results.records] == [("Dowel", "Floor")]
    assert any("project file" in each["reason"] for each in results.data["skipped"])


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


def test_concrete_shears_between_two_lugs():
    b = slab()
    embed(b, "E", design(2, 2, 14, 0.875, 15, (18, 18, 1), end="hex", steel="A36"))
    for x in (-2.5, 2.5):
        steel(b, "Lug", box(b, (x - 0.5, x + 0.5), (-4, 4), (-2, 0)), kind="IfcPlate")
    check = only(b, table="E,1,0,20,0,0,0,0\n")["lug.between"]
    assert (check["design"], check["demand"]) == (
        near(0.85 * 10 * 4000**0.5 * 4 * 8 / 1000),
        near(10),
    )
