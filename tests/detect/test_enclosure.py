"""Points are held against their own rings, all at once."""

import numpy as np
import shapely

from bimcheck.geometry.enclosure import are_enclosed


def test_points_are_inside_where_shapely_finds_them_so():
    triangle = ((0.0, 0.0), (4.0, 1.0), (1.0, 4.0))
    notched = ((0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (2.0, 1.0), (0.0, 4.0))
    rings = [triangle, notched]
    random = np.random.default_rng(0)
    points = random.uniform(-1, 5, (400, 2))
    which = random.integers(2, size=400)
    polygons = np.array([shapely.Polygon(ring) for ring in rings])
    expected = shapely.contains_xy(polygons[which], *points.T)
    assert are_enclosed(rings, which, points).tolist() == expected.tolist()


def test_no_points_need_no_rings():
    assert not len(are_enclosed([], np.empty(0, dtype=int), np.empty((0, 2))))
