"""Which modes the neighbours affect, and by how much."""

import numpy as np
import pytest

from bimcheck.codes.sharing import Claim, Sharing
from bimcheck.codes.sharing_table import SharingTable
from bimcheck.measure.overlaps import Cells


def shared(own, theirs, overlaps=True, **figures):
    """One mode, half of whose area a neighbour's equal area may cover. Loads are by case."""
    claim = Claim("N", np.array(theirs, float), steel=50.0, is_in_group=True, area=1.0, **figures)
    cells = Cells(parts=np.full(int(overlaps), 0.5), covered=np.ones((int(overlaps), 1), bool))
    load = np.array(own, float)
    return SharingTable.of([Sharing(claims=[claim], cells=cells, load=load, area=1.0, alone=9.0)])


@pytest.mark.parametrize(
    ("table", "kept", "carried"),
    [
        # It loses three quarters of the overlap.
        (shared([10, 0], [30, 30]), [1 - 0.5 * 30 / 40, 1], [0, 0]),
        (shared([10, 0], [30, 30], overlaps=False, carried=0.5), [1, 1], [15, 0]),
    ],
)
def test_a_neighbour_affects_a_mode_in_the_cases_that_load_both(table, kept, carried):
    assert table.is_affected().tolist() == [True]
    assert table.under_loads.kept[:, 0] == pytest.approx(kept)
    assert table.under_loads.carried[:, 0] == pytest.approx(carried)


@pytest.mark.parametrize(
    "table",
    [
        shared([10, 0], [0, 30], carried=0.5),
        shared([10, 10], [30, 30], overlaps=False),
        shared([10, 10], [30, 30], beside=0.0),
    ],
    ids=["loaded in other cases", "no overlap", "does not compete"],
)
def test_a_mode_that_is_not_affected_keeps_all_its_area_and_carries_nothing(table):
    assert table.is_affected().tolist() == [False]
    assert (table.under_loads.kept == 1).all()
    assert not table.under_loads.carried.any()
