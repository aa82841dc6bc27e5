"""An impossible value stops the run, with its place and the cure."""

import pytest

from bimcheck.errors import InputError
from bimcheck.settings.project import read_project
from tests.helpers import write_toml


def refusal(tmp_path, **tables):
    """The message with which a project file of these tables is refused."""
    with pytest.raises(InputError) as error:
        read_project(write_toml(tmp_path / "bimcheck.toml", **tables))
    return str(error.value)


@pytest.mark.parametrize(
    ("key", "value", "cure"),
    [
        ("small_opening", "-1 in", "cannot be negative"),
        ("small_opening", "50 m", "from 0 to 24 in"),
        ("small_opening", 2, "unit"),
        ("far_edge", "0 in", "above zero"),
        ("far_edge", "3 kip", "unit"),
        ("development_length", "-300 mm", "above zero"),
        ("supplementary_reinforcement", "torsion", '"tension" or "shear"'),
        ("supplementary_reinforcement", ["tension"], '"tension" or "shear"'),
    ],
)
def test_a_setting(tmp_path, key, value, cure):
    message = refusal(tmp_path, override=[{"match": {}, key: value}])
    assert f"override, entry 1, {key}" in message
    assert cure in message


@pytest.mark.parametrize(
    ("pairs", "cure"),
    [
        ([], "such as"),
        ("3 in", "such as"),
        (["3 in", "5 in"], "such as"),
        ([["3 in", "5 in", "7 in"]], "such as"),
        ([["3 in", "0 in"]], "above zero"),
        ([[3, 5]], "unit"),
        ([["3 in", "5 in"], ["3 in", "4 in"]], "each edge distance once"),
        ([["3 in", "5 in"], ["4 in", "6 in"]], "minimum spacing"),
    ],
)
def test_a_products_pairs(tmp_path, pairs, cure):
    message = refusal(tmp_path, products={"wedge": {"c_s_min": pairs}})
    assert "products, wedge, c_s_min" in message
    assert cure in message
