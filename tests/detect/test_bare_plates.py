"""An embed plate whose anchors are not drawn. Sizes are in mm."""

import math

import pytest

from bimcheck.errors import InputError
from tests.detect.helpers import anchors, plate, steel
from tests.helpers import audit_models, near, only, slab

STUDS = {"kind": "headed-stud", "diameter": "16 mm", "hef": "120 mm", "steel": "A108"}
PULL = "embedment,case,N (kN)\n*,A,{}\n"


def cast_in(z=(-20, 0), name="Item 7"):
    """A slab with a plate 260 square."""
    b = slab()
    plate(b, z, size=260, name=name)
    return b


def override(**keys):
    """A project with one override for everything."""
    return {"override": [{"match": {}, **keys}]}


@pytest.mark.parametrize(("z", "name"), [((-20, 0), "Item 7"), ((-30, -10), "Embed")])
def test_it_is_incomplete_and_unchecked_whatever_its_load(z, name):
    result = only(cast_in(z, name), table=PULL.format(5000))
    assert (result["status"], result["checks"]) == ("incomplete", [])
    assert "anchors-not-drawn" in result.codes


def test_a_plate_in_a_pocket_is_found():
    b = slab(z=(-18, -1))
    for x in ((-900, -132), (132, 900)):
        b.element("IfcSlab", "Slab", [b.box(x, (-900, 900), (-25.4, 0))], None, "C30/37")
    plate(b, (-25.4, 0), size=260)
    assert "anchors-not-drawn" in only(b).codes


def test_a_grid_completes_it():
    project = override(grid=[3, 2], spacing="100 x 180 mm", attachment="220 x 200 mm", **STUDS)
    result = only(cast_in(), project=project, table=PULL.format(10), units="si")
    assert (result["status"], len(result["anchors"])) == ("pass", 6)
    assert anchors(result) == {("headed-stud", 16, 120)}
    assert result["anchors"][0]["inputs"]["stress_area"]["value"] == near(math.pi * 8**2)
    assert result["tension.breakout"]["A_Nc"] == near((200 + 360) * (180 + 360))
    assert only(cast_in(), project=project, table=PULL.format(5000))["status"] == "fail"


def test_a_grid_that_leaves_the_plate_does_not_complete_it():
    result = only(cast_in(), project=override(grid=[2, 2], spacing="300 mm", **STUDS))
    assert (result["status"], result["checks"]) == ("incomplete", [])


@pytest.mark.parametrize("keys", [{"grid": [2, 1]}, {"spacing": "100 mm"}])
def test_half_a_pattern_is_refused(keys):
    with pytest.raises(InputError, match="needs a"):
        only(cast_in(), project=override(**keys))


@pytest.mark.parametrize("z", [(0, 20), (-200, -180)], ids=["lying on it", "encased"])
def test_a_plate_that_is_not_cast_into_a_face_is_no_embedment(z):
    assert audit_models(cast_in(z, "Embed plate")).records == []


def test_a_plate_with_straps_is_only_listed():
    b = cast_in()
    steel(b, "Flat", b.box((-30, 30), (0, 6), (-270, -20)))
    results = audit_models(b)
    assert (results.records, len(results.data["skipped"])) == ([], 2)


@pytest.mark.parametrize(("name", "material"), [("Pad", "Brand X"), ("Neoprene strip", "S235JR")])
def test_a_bearing_pad_is_no_embedment(name, material):
    b = slab()
    steel(b, name, b.box((0, 150), (0, 250), (-10, 0)), material=material)
    assert audit_models(b).records == []


def test_the_project_can_say_that_it_is_no_embedment():
    project = {"classify": [{"match": {"name": "Item 7"}, "as": "steel"}]}
    assert audit_models(cast_in(), project=project).records == []
