"""Steel that is no anchor is listed with the reason. Bare sizes are in mm."""

import pytest

from sample_models.builder import Builder
from sample_models.embeds import embed, grid
from tests.detect.helpers import nut, plate, steel
from tests.helpers import at, audit_models, block, design, slab


def reasons(b, **options):
    """Why parts were skipped, as one text, in a model that must give no embedment."""
    results = audit_models(b, **options)
    assert results.records == []
    return " ".join(each["reason"] for each in results.data["skipped"])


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
def test_rods_that_are_no_anchors_are_listed_with_the_reason(name, path, says):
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


def test_the_project_file_corrects_recognition():
    b = Builder()
    block(b, material="Granite aggregate mix", name="Floor")
    steel(b, "Dowel", b.cylinder(16, -150, 100))
    embed(b, "Temporary", design(), at(50), name="Prop fixing")
    rules = [
        {"match": {"material": "granite*"}, "as": "concrete"},
        {"match": {"class": "IfcMember", "name": "Dowel"}, "as": "anchor"},
        {"match": {"name": "prop *"}, "as": "ignore"},
        {"match": {"class": "IfcPlate"}, "as": "steel"},
    ]
    results = audit_models(b, project={"classify": rules})
    assert [(record["mark"], record["host"]) for record in results.records] == [("Dowel", "Floor")]
    assert any("project file" in each["reason"] for each in results.data["skipped"])
