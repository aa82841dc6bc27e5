"""A socket and its screw are one anchor, and pieces on one axis are counted once. Sizes in mm."""

import math

import pytest

from sample_models.builder import Builder
from tests.detect.helpers import anchors, nut, plate, steel
from tests.helpers import audit_models, near, only, slab

# Diameters and levels: a foot that bears at 168, an M20 stem and a socket 28 wide.
STEPPED = [(42, -180), (42, -168), (20, -168), (20, -70), (28, -70), (28, 0)]
# The same foot straight under the socket.
STEMLESS = [(50, -100), (50, -90), (28, -90), (28, 0)]


def precast(profile=STEPPED):
    """A slab with one socket."""
    b = slab()
    steel(b, "Fixing", b.turned(profile), material="8.8")
    return b


def steelwork(offset=0, tip=-40, material="8.8"):
    """A bracket on the face, with one M20 screw through it."""
    b = Builder(seed="steelwork")
    plate(b, (0, 15), name="Bracket")
    profile = [(20, tip), (20, 15), (31, 15), (31, 28)]
    steel(b, "Set screw", b.turned(profile, at=(offset, 0)), material=material)
    return b


def is_welded(result):
    """Whether the first anchor is taken to be welded."""
    return result["anchors"][0]["inputs"]["welded"]["value"]


@pytest.mark.parametrize("offset", [0, 2, 7])
@pytest.mark.parametrize("tip", [-25, -65])
def test_a_socket_and_its_screw_are_one_bolt_on_the_sockets_axis(offset, tip):
    results = audit_models(precast(), steelwork(offset, tip), units="si")
    (result,) = results.records
    assert len(result["anchors"]) == 1
    assert anchors(result) == {("headed-bolt", 20, 168)}
    assert result["id"].endswith("@0_0_0")
    assert not is_welded(result)
    assert results.data["skipped"] == []


def test_a_socket_under_a_plate_is_not_welded_even_with_no_screw_drawn():
    b = precast()
    plate(b, (0, 15))
    result = only(b, units="si")
    assert anchors(result) == {("headed-bolt", 20, 168)}
    assert not is_welded(result)


def test_a_bored_socket_on_a_short_stem_has_the_stems_size():
    b = slab()
    profile = [(42, -90), (42, -78), (20, -78), (20, -64), (28, -64), (28, 0), (20, 0), (20, -40)]
    steel(b, "Fixing", b.turned(profile))
    assert anchors(only(b, units="si")) == {("headed-bolt", 20, 78)}


def test_a_stemless_socket_has_its_screws_size_and_needs_a_stress_area():
    models = (precast(STEMLESS), steelwork(offset=4))
    result = only(*models, units="si")
    assert anchors(result) == {("headed-bolt", 20, 90)}
    bearing_area = result["anchors"][0]["inputs"]["bearing_area"]["value"]
    assert bearing_area == near(math.pi / 4 * (50**2 - 28**2))
    assert (result["status"], "hollow-insert" in result.codes) == ("incomplete", True)
    project = {"override": [{"match": {}, "stress_area": "200 mm2"}]}
    assert only(*models, project=project)["status"] != "incomplete"


def test_a_socket_with_a_loose_foot_is_no_sleeve():
    b = slab()
    steel(b, "Fixing", b.cylinder(28, -120, 0), nut(b, -120, -105, width=50))
    assert anchors(only(b, steelwork(), units="si")) == {("headed-bolt", 20, 105)}


def test_a_rod_that_ends_in_its_mortar_is_no_screw():
    b = slab()
    steel(b, "Epoxy anchor", b.cylinder(16, -150, 50), b.cylinder(22, -170, 0))
    assert anchors(only(b, units="si")) == {("adhesive", 16, 150)}


def test_a_weaker_screw_is_a_doubt_until_the_steel_is_stated():
    models = (precast(), steelwork(material="4.6"))
    assert "screw-steel" in only(*models).codes
    project = {"override": [{"match": {}, "steel": "4.6"}]}
    assert "screw-steel" not in only(*models, project=project).codes


@pytest.mark.parametrize(("default", "is_doubted"), [(None, True), ("4.6", True), ("8.8", False)])
def test_a_screw_of_unknown_steel_takes_the_default_or_is_a_doubt(default, is_doubted):
    project = {"defaults": {"steel": default}} if default else None
    result = only(precast(), steelwork(material="Steel"), project=project)
    assert ("screw-steel" in result.codes) == is_doubted


def test_a_screw_is_doubted_by_strengths_that_name_no_grade():
    project = {"defaults": {"futa": "420 MPa", "fya": "250 MPa"}}
    result = only(precast(), steelwork(material="Steel"), project=project)
    assert "screw-steel" in result.codes


@pytest.mark.parametrize("material", ["Steel", "8.8"])
def test_a_socket_with_tested_strengths_needs_no_steel(material):
    b = slab()
    steel(b, "Fixing", b.turned(STEPPED), material=material)
    product = {"kind": "undercut", "nsa": "90 kN", "vsa": "50 kN"}
    project = {"products": {"U20": product}, "override": [{"match": {}, "product": "U20"}]}
    assert "screw-steel" not in only(b, steelwork(material="Steel"), project=project).codes


def test_two_anchors_head_to_head_that_are_exported_twice_are_two():
    b = slab(z=(-300 / 25.4, 0))
    for _ in range(2):
        steel(b, "Anchor", b.turned([(32, -150), (32, -140), (16, -140), (16, 40)]))
        steel(b, "Anchor", b.turned([(16, -340), (16, -160), (32, -160), (32, -150)]))
    assert [len(record["anchors"]) for record in audit_models(b).records] == [1, 1]
