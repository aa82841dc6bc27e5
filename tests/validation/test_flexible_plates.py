"""Flexible plates against beam theory, a solid model and a rigid plate."""

import pytest

from tests.helpers import near
from tests.validation.flexible_plates import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_check_figure_is_met(case):
    assert case.compute() == near(case.reference, case.tolerance)
