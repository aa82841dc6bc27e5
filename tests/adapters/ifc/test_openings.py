"""Openings and holes that exporters write in misleading ways. Sizes are in mm."""

import pytest

from sample_models.builder import Builder
from tests.adapters.ifc.metric_parts import POINTS, bolts, checked, depths, hole, metric_slab, studs
from tests.helpers import only


@pytest.mark.parametrize(("width", "status"), [(22, "unloaded"), (50, "incomplete")])
@pytest.mark.parametrize("bottom", [-300, -500])
def test_holes_wider_than_the_heads_make_the_embedment_incomplete(width, status, bottom):
    b = bolts(Builder())
    host = metric_slab(b)
    for at in POINTS:
        b.opening(host, b.cylinder(width, bottom, 10, at))
    result = checked(b)
    assert result["status"] == status
    assert ("head-in-hole" in result.codes) == (width > 30)


def test_an_opening_with_no_shape_is_reported():
    b = studs(Builder())
    void = b.element("IfcOpeningElement", "Opening", storey=None)
    b.file.rooted(
        "IfcRelVoidsElement", RelatingBuildingElement=metric_slab(b), RelatedOpeningElement=void
    )
    assert "uncut-opening" in checked(b).codes


@pytest.mark.parametrize(("x", "in_concrete"), [(160, True), (-800, False)])
def test_an_opening_with_no_host_is_reported_if_it_lies_in_the_concrete(x, in_concrete):
    b = studs(Builder())
    metric_slab(b)
    b.element("IfcOpeningElement", "Opening", [hole(b, x)], storey=None)
    assert ("uncut-opening" in checked(b).codes) == in_concrete


def test_a_sleeve_recess_shortens_hef_and_is_noted():
    b = bolts(Builder())
    host = metric_slab(b)
    for at in POINTS:
        b.opening(host, b.cylinder(60, -120, 10, at))
    result = checked(b)
    assert depths(result) == [250 - 120] * 4
    assert "sleeve-recess" in result.codes


@pytest.mark.parametrize(
    ("match", "status"),
    [
        ({"name": "Chase"}, "unloaded"),
        ({"class": "IfcOpeningElement"}, "unloaded"),
        ({"name": "Shaft"}, "incomplete"),
        ({"material": ""}, "incomplete"),
    ],
)
def test_ignoring_an_opening_turns_its_doubt_into_a_note(match, status):
    b = studs(Builder())
    metric_slab(b)
    b.element("IfcOpeningElement", "Chase", [hole(b)], storey=None)
    project = {"defaults": {"steel": "A108"}, "classify": [{"match": match, "as": "ignore"}]}
    result = only(b, code="aci318-14", project=project)
    assert (result["status"], "uncut-opening" in result.codes) == (status, True)
