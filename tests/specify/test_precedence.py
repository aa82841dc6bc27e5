"""Which of a default, a property of the model and an override gives a value."""

import pytest

from sample_models.builder import Builder
from sample_models.embeds import embed
from tests.helpers import at, audit_models, block, by_mark, design, near, only, slab
from tests.specify.helpers import plated


def test_an_override_wins_over_the_model_and_the_model_over_a_default():
    b = slab(material="Concrete")
    for x, mark in enumerate(("plain", "stated", "forced")):
        embed(
            b,
            mark,
            design(hef=5),
            at(60 * x),
            **({} if mark == "plain" else {"FC": "5000 psi", "hef": "4 in"}),
        )
    overrides = [
        {"match": {"mark": "FOR*"}, "fc": "3000 psi"},
        {"match": {"Mark": "forced", "host": "slab"}, "fc": "6000 psi"},
    ]
    found = by_mark(
        audit_models(
            b, project={"Defaults": {"Fc": "4000 psi", "hef": "3 in"}, "override": overrides}
        )
    )
    assert [
        (r["inputs"]["fc"]["value"], r["inputs"]["fc"]["origin"], r["anchors"][0]["hef"])
        for r in map(found.get, ("plain", "stated", "forced"))
    ] == [
        (near(4000), "default", near(5)),
        (near(5000), "model", near(4)),
        (near(6000), "override", near(4)),
    ]


def test_lightweight_concrete_needs_a_lambda():
    b = slab(material="Lightweight concrete 4000 psi")
    embed(b, "E", design())
    statuses = [
        only(b, code="aci318-14", project={"defaults": given})["status"]
        for given in ({}, {"lambda": 1}, {"lambda": 0.85})
    ]
    assert statuses == ["incomplete", "incomplete", "unloaded"]


def test_an_override_that_matches_nothing_is_reported():
    b = slab()
    embed(b, "E", design())
    (warning,) = audit_models(
        b, project={"override": [{"match": {"mark": "F"}, "cracked": False}]}
    ).data["warnings"]
    assert "matches no embedment" in warning


@pytest.mark.parametrize("name", ["Bimcheck", "BIM Check", "ePset_Bimcheck"])
def test_the_properties_of_one_plates_anchors_must_agree(name):
    cracked, uncracked = ({name: {"cracked": value}} for value in (True, False))
    assert "bad-property" in only(plated(slab(), uncracked, cracked)).codes
    assert "bad-property" not in only(plated(slab(), uncracked, uncracked)).codes


def test_a_steel_on_the_anchor_wins_over_figures_on_the_plate():
    own, figures = ({"Bimcheck": keys} for keys in ({"steel": "A36"}, {"futa": "125 ksi"}))
    assert only(plated(slab(), own, own, plate=figures))["tension.steel"]["f_uta"] == near(58000)


def test_a_lower_strength_on_the_hosts_assembly_counts():
    b = Builder()
    whole = b.element("IfcElementAssembly", "Pour", properties={"Bimcheck": {"fc": "3000 psi"}})
    b.gather(whole, [block(b)])
    embed(b, "E", design())
    assert only(b)["tension.breakout"]["f_c"] == near(3000)
