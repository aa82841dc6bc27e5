"""The status and ratios of an embedment whose loads or inputs are missing."""

import pytest

from tests.helpers import BOLT, STUD, edges, load, near, typed


def test_with_no_load_strengths_are_given_and_ratios_are_not():
    result = typed(STUD, edges=edges(right=30, left=12))
    assert (result["status"], result["ratio"], result["shear.breakout"]["c_a1"]) == (
        "unloaded",
        None,
        near(12),
    )
    assert {(check["demand"], check["ratio"]) for check in result["checks"]} == {(None, None)}


@pytest.mark.parametrize("key", ["fc", "steel", "kind", "head", "hef", "diameter", "thickness"])
def test_a_missing_input_makes_the_embedment_incomplete_and_names_the_setting(key):
    result = typed(BOLT, load(N=1), **{key: None})
    assert result["status"] == "incomplete"
    assert any(finding["cure"].startswith(f"{key} =") for finding in result["findings"])
