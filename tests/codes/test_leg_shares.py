"""The division of anchors' loads among the legs that serve them."""

import numpy as np
import pytest

from bimcheck.codes.leg_shares import greatest_stress
from tests.helpers import near


def test_the_worst_set_of_anchors_decides():
    # The first two anchors share one leg of 100; the third has that and one of 300.
    serves = np.array([[True, False], [True, False], [True, True]])
    loads = np.array([[10.0, 10, 10], [0, 0, 40], [1, 1, 78]]).T
    assert greatest_stress(loads, serves, np.array([100.0, 300])) == near([0.2, 0.1, 0.2])


def test_an_anchor_without_legs_matters_only_where_it_is_loaded():
    loads = np.array([[10.0, 10], [0, 1]])
    stress = greatest_stress(loads, np.array([[True], [False]]), np.array([100.0]))
    assert stress.tolist() == [0.1, np.inf]


@pytest.mark.parametrize("count", [8, 24])
def test_a_ring_of_anchors_with_a_leg_between_each_pair(count):
    serves = np.eye(count, dtype=bool) | np.roll(np.eye(count, dtype=bool), 1, axis=1)
    loads = np.ones((count, 2))
    # Three anchors in a row have four legs for 3 x 8.
    loads[:3, 1] = 8
    assert greatest_stress(loads, serves, np.ones(count)) == near([1, 6])
