"""The rings of a shape, against those that shapely gives."""

import pytest
import shapely

from bimcheck.report.rings import rings_of

SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)]
HOLE = [(1, 1), (2, 1), (2, 2), (1, 1)]


@pytest.mark.parametrize(
    "rings",
    [
        [SQUARE],
        [SQUARE, HOLE],
        [SQUARE, [(0, 0), (2, 1), (1, 2), (0, 0)], [(5, 5), (6, 5), (6, 6), (5, 5)]],
        [[(0, 0), *SQUARE]],
        [[(0, 0), *SQUARE], HOLE],
        [[*SQUARE, (0, 0)], HOLE],
        [SQUARE, [*HOLE, (1, 1)]],
    ],
)
def test_rings_are_whole_even_where_points_repeat(rings):
    found = rings_of(shapely.Polygon(rings[0], rings[1:]))
    assert [list(map(tuple, ring)) for ring in found] == rings
