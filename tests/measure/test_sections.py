"""Sections of a mesh whose rings lie within one another."""

import numpy as np
import pytest
import shapely

from bimcheck.geometry.meshes import View
from bimcheck.model.shapes import prism_mesh


@pytest.mark.parametrize(
    ("widths", "area"),
    [
        ([100], 100**2),
        ([100, 80], 100**2 - 80**2),
        ([100, 80, 50], 100**2 - 80**2 + 50**2),
        ([100, 80, 50, 20], 100**2 - 80**2 + 50**2 - 20**2),
    ],
    ids=["solid", "hole", "island in the hole", "hole in the island"],
)
def test_nested_rings_are_solid_and_void_by_turns(widths, area):
    corners = []
    for width in widths:
        square = shapely.Point(0, 0).buffer(width / 2, cap_style="square")
        vertices, triangles = prism_mesh(square, -10, 0)
        corners += vertices[triangles].reshape(-1, 3).tolist()
    triangles = np.arange(len(corners)).reshape(-1, 3)
    view = View(np.array(corners), triangles, np.zeros(3), np.eye(3))
    assert view.section(-5).area == pytest.approx(area)
