"""Which of a welded plate's front rows are kept, as they may break out."""

from types import SimpleNamespace

import numpy as np

from bimcheck.codes.shear import _may_break_out


def test_a_front_row_is_kept_if_any_case_exceeds_its_most_reduced_strength():
    # 0.6 * 0.7 * 100 = 42.
    demand = np.array([[41.9, 0.0], [0.0, 42.1]])
    rows = SimpleNamespace(demand=demand, nominal=np.full(2, 100.0), phi=0.7)
    assert _may_break_out(0.6, rows).tolist() == [False, True]
