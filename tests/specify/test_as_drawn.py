"""A stated size that the model contradicts is tried both ways, unless an override settles it."""

import pytest

from bimcheck.units import INCH
from sample_models.embeds import embed
from tests.helpers import design, mm, near, only, slab

CODE = "aci318-14"
STUD = design(diameter=0.75, hef=5)
BOLT = {"end": "hex", "steel": "F1554 Gr 36"}


def checked(shape, stated, *, tension=0, shear=0, override=None, member=None, code=CODE):
    """The result of one modelled embedment with these properties, under loads in kips."""
    b = slab(**(member or {}))
    embed(b, "E", shape, **stated)
    project = override and {"override": [{"match": {}, **override}]}
    return only(b, project=project, code=code, table=f"E,1,{tension},{shear},0,0,0,0\n")


# As drawn, 0.7 x 24 x sqrt(4000) x 5^1.5 = 11.88 kip.
@pytest.mark.parametrize(("tension", "status"), [(11, "pass"), (15, "incomplete")])
def test_a_stated_depth_matters_only_if_the_drawn_one_fails(tension, status):
    result = checked(STUD, {"hef": "9 in"}, tension=tension)
    assert result["status"] == status
    assert f"ratio {tension / 11.88:.2f}" in result.messages


def test_an_override_settles_it():
    result = checked(STUD, {"hef": "9 in"}, tension=15, override={"hef": "9 in"})
    assert result["status"] == "pass"


def test_a_property_that_agrees_draws_nothing():
    stated = {"hef": "127 mm", "diameter": "19 mm", "thickness": "18 in", "stand_off": "0 in"}
    assert "size-differs" not in checked(STUD, stated, tension=5).codes


def test_a_stated_diameter():
    # As drawn, 0.75 x 0.196 x 65 = 9.6 kip.
    result = checked(design(hef=8), {"diameter": "3/4 in"}, tension=12)
    assert (result["status"], "With diameter as drawn" in result.messages) == ("incomplete", True)


def test_a_diameter_that_is_stated_too_small_can_hide_a_brittle_anchor():
    # 0.85 x 22.3 kip of breakout covers 12.8 kip of steel, but not the 28.7 that is drawn.
    shape = design(diameter=0.75, hef=6)
    result = checked(shape, {"diameter": "1/2 in"}, tension=4, code="aci349-06")
    assert (result["status"], "would be non-ductile" in result.messages) == ("incomplete", True)


@pytest.mark.parametrize("stated", [{"bearing_area": "3 in2"}, {"washer": "3 x 1 in"}])
def test_a_stated_bearing_area(stated):
    # The hex head that is drawn pulls out at 0.7 x 8 x 0.654 x 4 = 14.6 kip.
    shape = design(diameter=0.75, hef=12, end="hex", steel="A193 B7")
    result = checked(shape, stated, tension=18)
    assert (result["status"], "bearing_area as drawn" in result.messages) == ("incomplete", True)


def test_a_stated_thickness():
    # With 4 in of concrete, the stud comes out underneath.
    result = checked(STUD, {"thickness": "12 in"}, tension=2, member={"z": (-4.9, 0)})
    assert result["status"] != "pass"
    assert "thickness is 12 in" in result.messages


@pytest.mark.parametrize(
    ("more", "key", "value"),
    [
        ({}, "plate_thickness", "2 in"),
        ({"gap": 2 * INCH}, "stand_off", "0 in"),
        ({"lug": mm(4, 2, 1)}, "lug", "8 x 3 x 1.5 in"),
        ({"tube": mm(3, 0.25)}, "attachment", "8 x 8 x 1/2 in"),
    ],
)
def test_stated_steelwork_is_also_tried_as_drawn(more, key, value):
    shape = design(2, 2, spacing=10, diameter=0.75, hef=10, plate=(14, 14, 1), **BOLT, **more)
    result = checked(shape, {key: value}, tension=1, shear=1, code="aci349-06")
    assert f"With {key} as drawn" in result.messages
    settled = checked(shape, {key: value}, tension=1, override={key: value}, code="aci349-06")
    assert "size-differs" not in settled.codes


def test_a_stated_depth_stays_in_the_checks():
    assert checked(STUD, {"hef": "9 in"}, tension=15)["tension.breakout"]["h_ef"] == near(9)


# 0.7 x 24 x 5^1.5 gives 14.5 kip at 6000 psi, and 10.3 kip at the material's 3000 psi.
@pytest.mark.parametrize(("override", "status"), [(None, "incomplete"), ({"fc": "6 ksi"}, "pass")])
def test_a_strength_that_the_hosts_material_contradicts(override, status):
    own = {"Pset_ConcreteElementGeneral": {"CompressiveStrength": "6000 psi"}}
    member = {"material": "Concrete 3000 psi", "properties": own}
    result = checked(STUD, {}, tension=12, member=member, override=override)
    assert (result["status"], "strengths-differ" in result.codes) == (status, True)
