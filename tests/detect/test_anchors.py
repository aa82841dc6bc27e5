"""What is recognised as an anchor, in each exporter's style. Bare sizes are in mm."""

import pytest
from manifold3d import Manifold

from sample_models.builder import Builder, frame
from sample_models.embeds import STYLES, Design, embed, grid
from tests.detect.helpers import BOLTS, anchors, nut, plate, steel
from tests.helpers import at, audit_models, by_mark, design, near, only, slab
from tests.specify.helpers import plated


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("end", "kind"), [("stud", "headed-stud"), ("hex", "headed-bolt"), ("hook", "hooked-bolt")]
)
def test_studs_bolts_and_hooks_are_recognised_in_each_exporters_style(style, end, kind):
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


def test_an_adhesive_may_be_named_only_in_a_style_and_its_mortar_is_no_second_anchor():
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


def test_a_stepped_socket_is_a_headed_bolt_of_its_narrowest_diameter():
    b = slab()
    steel(
        b,
        "Insert",
        b.turned([(36, -150), (36, -142), (16, -142), (16, -80), (25, -80), (25, 0)], 16),
    )
    assert anchors(only(b, units="si")) == {("headed-bolt", 16, 142)}


def test_open_mirrored_and_scaled_meshes_give_their_studs():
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
def test_a_plate_and_its_studs_in_one_solid_are_told_apart(count):
    whole = Manifold.cube((300, 300, 12), True).translate((0, 0, -6))
    for x, y in grid(count, count, 150):
        whole += Manifold.cylinder(145, 9.5, 9.5, 16).translate((x, y, -150)) + Manifold.cylinder(
            10, 16, 16, 16
        ).translate((x, y, -160))
    mesh, b = whole.to_mesh64(), slab()
    steel(b, "Embed", b.brep(mesh.vert_properties[:, :3], mesh.tri_verts.tolist()))
    result = only(b, units="si")
    assert (len(result["anchors"]), anchors(result)) == (count**2, {("headed-stud", 19, 150)})


def test_a_hook_longer_than_its_shank_is_still_the_hook():
    b = slab()
    embed(b, "E", Design(diameter=16, hef=120, plate=(100, 100, 10), end="hook", hook=260))
    assert anchors(only(b, units="si")) == {("hooked-bolt", 16, 120)}


def test_a_j_bolt_is_a_hooked_bolt_measured_to_the_inside_of_its_bend():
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


@pytest.mark.parametrize("end", ["stud", "hex", "hook"])
def test_an_anchor_with_no_concrete_is_incomplete(end):
    b = Builder()
    embed(b, "E", design(2, 2, hef=8, end=end))
    assert (only(b)["status"], only(b).codes[0], len(only(b)["anchors"])) == (
        "incomplete",
        "no-concrete",
        4,
    )


@pytest.mark.parametrize("name", ["Duct support bolt", "Anchor rod with coupler"])
def test_a_headed_bolt_through_a_plate_is_checked_whatever_its_name(name):
    assert len(audit_models(plated(slab(), None, None, name=name)).records[0]["anchors"]) == 2
