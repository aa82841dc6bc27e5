"""A product's least spacing can depend on the edge distance."""

import pytest

from tests.codes.helpers import WEDGE, product
from tests.helpers import edges, near

PAIRS = [["5 in", "3 in"], ["3 in", "7 in"]]


def pair(record, edge, spacing):
    """The result of two anchors along an edge."""
    keys = {"grid": [2, 1], "spacing": f"{spacing} in", "edges": edges(bottom=edge)}
    return product({**WEDGE, **record}, **keys)


@pytest.mark.parametrize(("edge", "needed"), [(3, 7), (3.5, 6), (5, 3), (20, 3)])
def test_the_spacing_lies_on_the_line_between_the_pairs(edge, needed):
    check = pair({"c_s_min": PAIRS}, edge, spacing=5)["detail.spacing"]
    assert (check["s_required"], check["ok"]) == (near(needed), needed <= 5)


def test_the_first_pair_gives_the_least_edge_distance():
    check = pair({"c_s_min": PAIRS}, edge=2.75, spacing=9)["detail.edge"]
    assert (check["c_required"], check["ok"]) == (near(3), False)


@pytest.mark.parametrize(("edge", "spacing", "noted"), [(3, 4, True), (9, 4, False), (3, 9, False)])
def test_both_least_figures_at_once_are_noted(edge, spacing, noted):
    result = pair({"c_min": "3 in", "s_min": "3 in"}, edge, spacing)
    assert ("edge-and-spacing" in result.codes) == noted
