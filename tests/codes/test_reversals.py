"""A rule by which more scores less is noted where it governs, and only there."""

import pytest

from tests.codes.helpers import STRONG
from tests.helpers import BOLT, edges, load, typed

LARGE = {"diameter": "2 in", "bearing_area": "20 in2", "thickness": "60 in"}


@pytest.mark.parametrize(
    ("keys", "loads", "clause"),
    [
        ({"hef": "10 in", "edges": edges(left=7, right=7, top=7)}, load(N=3), "17.4.2.3"),
        ({**LARGE, "hef": "26 in"}, load(N=30), "17.4.2.2"),
        ({"hef": "24 in", "thickness": "40 in", "edges": edges(left=2)}, load(N=3), "17.4.4.1"),
        ({"thickness": "8 in", "edges": edges(left=4, right=4, top=14)}, load(Vy=1), "17.5.2.4"),
    ],
)
def test_a_governing_rule_is_noted(keys, loads, clause):
    result = typed(STRONG, loads, code="aci318-14", **keys)
    assert ("code-reversal" in result.codes, f"({clause})" in result.messages) == (True, True)


@pytest.mark.parametrize("hef", ["25 in", "28 in"])
def test_the_deep_equation_is_not_noted_away_from_its_end(hef):
    result = typed(STRONG, load(N=30), code="aci318-14", **LARGE, hef=hef)
    assert "code-reversal" not in result.codes


def test_a_rule_is_not_noted_where_the_steel_governs():
    sides = edges(left=14, right=14, top=14)
    result = typed(BOLT, load(N=3), diameter="1/2 in", hef="10 in", edges=sides)
    assert "code-reversal" not in result.codes
