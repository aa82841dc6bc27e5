"""The sample plant agrees with its script, and its drawings with its models."""

import pytest

import bimcheck
from sample_models import plant_models
from tests.drawing_helpers import DRAWINGS
from tests.helpers import PLANT, same_figures


def test_the_sample_is_what_its_script_writes(tmp_path):
    plant_models.write(tmp_path)
    written, kept = (
        bimcheck.audit(folder).embedments[["id", "status"]] for folder in (tmp_path, PLANT)
    )
    assert sorted(map(tuple, written.values)) == sorted(map(tuple, kept.values))


@pytest.fixture(scope="module")
def modelled():
    """The results of the sample plant's IFC models, by id."""
    return {record["id"]: record for record in bimcheck.audit(PLANT, remedies="none").records}


@pytest.mark.parametrize("style", ["blocks", "exploded"])
@pytest.mark.parametrize("unit", ["in", "mm"])
def test_the_drawn_floor_equals_the_modelled_one(style, unit, modelled):
    results = bimcheck.audit(
        DRAWINGS / f"floor_{style}_{unit}.dxf", config=DRAWINGS / "bimcheck.toml", remedies="none"
    )
    assert len(results.records) == 20 and not results.data["warnings"]
    for record in results.records:
        # The two formats draw the round sleeve with different chords.
        same_figures(record, modelled[record["id"]], rel=0.01)
