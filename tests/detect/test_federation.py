"""Several models of one structure: their coordinates, copies and versions."""

import numpy as np
import pytest

from sample_models.builder import Builder, frame
from sample_models.embeds import embed
from tests.adapters.ifc.helpers import concrete, plates
from tests.adapters.ifc.metric_parts import checked, hole, metric_slab, studs
from tests.helpers import at, audit_models, design, near, only, same_figures, slab


def test_anchors_in_one_file_find_their_concrete_in_another():
    whole = only(plates(concrete(Builder())))
    same_figures(
        whole,
        only(plates(Builder("IFC2X3", "in", seed="steel")), concrete(Builder("IFC4X3_ADD2", "m"))),
    )


@pytest.mark.parametrize(
    "second", ["another conversion", "on the map", "the same local coordinates"]
)
def test_files_line_up_by_their_map_conversions(second):
    first = (500_000.0, 4_000_000.0, 100.0, 30.0)
    to_map = frame(np.array(first[:3]) * 1000, turn=first[3])
    other = (500_120.0, 3_999_950.0, 90.0, -75.0)
    world, conversion = {
        "another conversion": (
            np.linalg.inv(frame(np.array(other[:3]) * 1000, turn=other[3])) @ to_map,
            other,
        ),
        "on the map": (to_map, None),
        "the same local coordinates": (None, None),
    }[second]
    result = only(
        plates(Builder(unit="ft", seed="steel", map_conversion=first)),
        concrete(Builder(unit="m", world=world, map_conversion=conversion)),
    )
    assert (result["geometry"]["edge_min"], result["anchors"][0]["position"]) == (
        near(5),
        pytest.approx([-3, -3, 0], abs=1e-3),
    )


def test_files_that_do_not_line_up_are_reported():
    results = audit_models(
        plates(Builder(seed="steel")), concrete(Builder(world=frame((900_000, 0, 0))))
    )
    assert results.records[0]["status"] == "incomplete"
    assert "model0.ifc does not line up" in results.data["warnings"][0]


@pytest.mark.parametrize("seed", ["model", "exported again"])
def test_an_element_delivered_twice_counts_once(seed):
    once = only(plates(concrete(Builder())))
    same_figures(once, only(plates(concrete(Builder())), plates(concrete(Builder(seed=seed)))))


def test_an_old_copy_does_not_fill_a_new_opening():
    result = only(plates(concrete(Builder(), opening=False)), concrete(Builder()))
    assert (result["geometry"]["edge_min"], "two-versions" in result.codes) == (near(5), True)


# Doubts reach max(10 hef, 60 d) = 1600 from the anchors.
@pytest.mark.parametrize(("x", "status"), [(160, "incomplete"), (5000, "unloaded")])
def test_a_copy_of_a_slab_without_its_opening_puts_only_nearby_anchors_in_doubt(x, status):
    b, other = studs(Builder()), Builder(seed="architect")
    b.opening(metric_slab(b, x=(-300, 6000)), hole(b, x))
    metric_slab(other, x=(-300, 6000))
    result = checked(b, other)
    assert result["status"] == status
    assert ("two-versions" in result.codes) == (status == "incomplete")


def test_two_versions_of_an_embedment_are_not_one_of_twice_the_anchors():
    versions = [Builder(seed="steel"), Builder(seed="steel")]
    for b, shift in zip(versions, (0, 0.2), strict=True):
        embed(b, "E", design(2, 2), at(shift))
    record = only(slab(), *versions)
    assert (len(record["anchors"]), "two-versions" in record.codes) == (4, True)
