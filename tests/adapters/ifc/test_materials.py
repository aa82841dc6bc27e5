"""Layers, finishes and conflicting strengths of concrete. Bare sizes are in mm."""

import pytest

from sample_models.builder import Builder, frame
from sample_models.embeds import Design
from sample_models.step import Raw
from tests.adapters.ifc.metric_parts import C30, bolts, checked, depths, metric_slab, plate
from tests.helpers import block, near
from tests.measure.helpers import CONCRETE, with_stud


def same_breakout(result, material):
    """Whether the breakout in tension equals that of the bolts in a slab of this material."""
    b = bolts(Builder())
    metric_slab(b, material)
    return result["tension.breakout"]["nominal"] == near(checked(b)["tension.breakout"]["nominal"])


def layered(*layers):
    """The bolts in a slab of layers, each a material and a thickness, from the bottom up."""
    b = bolts(Builder())
    metric_slab(b, b.layers(layers, 3, -400))
    return b


def test_only_the_concrete_layer_of_a_wall_counts():
    b = Builder()
    layers = b.layers([("Plaster", 20), ("Concrete C30/37", 200), ("Insulation", 100)], axis=2)
    b.element("IfcWall", "Wall", [b.box((-3000, 3000), (0, 320), (0, 3000))], material=layers)
    bolt = Design(diameter=16, hef=120, plate=(100, 100, 10), end="hex", steel="4.6", gap=20)
    result = with_stud(b, bolt, frame((0, 20, 1500), (0, -1, 0)), units="si")
    assert (result["anchors"][0]["hef"], result["geometry"]["thickness"]) == (near(120), near(200))


def test_layers_that_cannot_be_placed_are_not_trusted():
    b = Builder()
    block(b, material=b.layers([("Screed", 50), (CONCRETE, 200)], axis=3))
    assert "doubtful-concrete" in with_stud(b).codes


def test_an_ungraded_layer_does_not_borrow_a_strength():
    result = checked(layered(("Lean concrete", 200), (C30, 200)))
    assert result["status"] == "incomplete"
    assert same_breakout(result, "Concrete 3000 psi")


@pytest.mark.parametrize(("default", "weakest"), [(15, 15), (40, 30)])
def test_a_default_strength_serves_only_the_ungraded_layer(default, weakest):
    result = checked(layered((C30, 350), ("Concrete topping", 50)), fc=f"{default} MPa")
    assert result["status"] == "unloaded"
    assert same_breakout(result, f"Concrete {weakest} MPa")


@pytest.mark.parametrize(("on_type", "strength"), [(True, 20), (False, 40)])
def test_conflicting_strengths_are_noted_and_the_elements_own_statement_counts(on_type, strength):
    b = bolts(Builder())
    own = None if on_type else {"Pset_ConcreteElementGeneral": {"StrengthClass": "C40/50"}}
    host = metric_slab(b, "Concrete C20/25", properties=own)
    if on_type:
        value = b.file.add("IfcPropertySingleValue", "StrengthClass", None, b._value("C40/50"))
        pset = b.file.rooted("IfcPropertySet", Name="Concrete", HasProperties=[value])
        kind = b.file.rooted(
            "IfcSlabType", Name="T", HasPropertySets=[pset], PredefinedType=Raw(".FLOOR.")
        )
        b.file.rooted("IfcRelDefinesByType", RelatedObjects=[host], RelatingType=kind)
    result = checked(b)
    assert "strengths-differ" in result.codes
    assert same_breakout(result, f"Concrete {strength} MPa")


def test_a_screed_with_a_concrete_material_adds_no_depth():
    b = bolts(Builder())
    metric_slab(b, z=(-400, -50))
    metric_slab(b, name="Screed", z=(-50, 0))
    assert depths(checked(b)) == [250 - 50] * 4


def test_grout_with_a_concrete_material_adds_no_depth():
    b = bolts(Builder(), gap=40)
    metric_slab(b)
    b.element("IfcSlab", "Grout", [plate(b, (0, 40))], material="CONCRETE/C50/60")
    assert depths(checked(b)) == [250] * 4


def test_a_slab_that_is_also_named_as_screed_is_in_doubt():
    b = bolts(Builder())
    metric_slab(b, name="Slab 350 + screed 50")
    assert "doubtful-concrete" in checked(b).codes
