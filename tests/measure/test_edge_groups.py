"""Rows, groups and side faces at an edge, as tables. In mm."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from bimcheck.measure.edge_finder import find_edges
from bimcheck.measure.edge_groups import AnchorSets, RowTable, parted
from bimcheck.measure.outline import Outline, Side
from bimcheck.measure.rectangles import covered_area
from bimcheck.measure.side_face import side_faces
from bimcheck.measure.surface_table import EdgeTable
from bimcheck.support.columns import flagged

# The edge x = 100, along which places are y.
SIDE = Side(ax=100.0, ay=-9000.0, dx=0.0, dy=1.0, length=18000.0, turn_a=1.0, turn_b=1.0)
SLAB = shapely.box(-900, -9000, 100, 9000) - shapely.box(-60, 400, 0, 500)


def edges_of(points):
    site = SimpleNamespace(
        points=points,
        sides=Outline(SLAB).sides_around((0.0, 0.0), 0.0, 10_000.0),
        edges=find_edges(points, [SIDE]),
        thicknesses=[500.0] * len(points),
        is_even=lambda _: True,
        small_holes=shapely.Polygon(),
    )
    return EdgeTable([site])


def sets_in(flags):
    return [flagged(flags, row) for row in range(flags.shape[1])]


def test_only_loaded_anchors_form_rows():
    edges = edges_of([(-200, 0), (-100, 0), (0, 0), (-200, 90), (-100, 90), (0, 90)])
    is_loaded = np.array([[1, 1, 1, 1, 1, 1], [0, 0, 0, 0, 0, 0], [1, 0, 0, 1, 0, 1]]).T
    rows = RowTable.of(edges, np.zeros(3, dtype=int), np.where(is_loaded, edges.rank, -1))
    assert sets_in(rows.sets.flags[:, rows.its_set]) == [(2, 5), (1, 4), (0, 3), (5,), (0, 3)]
    assert sets_in(rows.up_to)[3:] == [(5,), (0, 3, 5)]
    assert rows.its_set.tolist() == [0, 1, 2, 3, 2]
    assert rows.sets.c_a1[rows.its_set].tolist() == [100, 200, 300, 100, 300]
    assert (rows.front.tolist(), rows.back.tolist()) == ([0, 0, 0, 3, 3], [2, 2, 2, 4, 4])


def test_a_row_parts_at_the_spacing_and_an_anchor_midway_is_as_near_to_both_groups():
    edges = edges_of([(0, 400), (0, 0), (0, 100), (-300, 250), (-300, 0)])
    row = AnchorSets(edges, np.array([0]), edges.rank == 0)
    groups = parted(row, spacing=np.array([300.0]))
    assert sets_in(groups.flags) == [(1, 2), (0,)]
    assert sets_in(groups.farther_by == 0) == [(1, 2, 3, 4), (0, 3)]


def test_a_side_face_has_the_area_that_its_patches_cover():
    rng = np.random.default_rng(3)
    edges = edges_of([(0.0, y) for y in rng.uniform(-2000, 2000, 70).tolist()])
    flags = rng.random((70, 40)) < 0.1
    flags[69] = True
    groups = AnchorSets(edges, np.zeros(40, dtype=int), flags)
    c_a1, h_a, *sides = rng.uniform(20, 400, (4, 40))
    faces = side_faces(groups, np.array(sides), c_a1, h_a)
    patches = [faces.patches[:, faces.patch_runs.of(row)].T.tolist() for row in range(40)]
    assert faces.area == pytest.approx(list(map(covered_area, patches)))


def test_flanks_that_are_measured_once_give_what_each_gives_alone():
    points = [(0.0, 0.0), (0.0, 200.0), (-150.0, 0.0), (-150.0, 450.0), (-20.0, 300.0)]
    edges = edges_of(points)
    flags = np.array([[number >> bit & 1 for number in range(1, 32)] for bit in range(5)]) > 0
    groups = AnchorSets(edges, np.zeros(31, dtype=int), flags)
    places = np.transpose(points)[..., None]
    rows = np.arange(31)
    flanks = groups.flanks(places, rows)
    alone = edges.boundaries.side_distances(flanks)
    assert len(set(alone.tolist())) > 4
    assert groups.side_distances(places).ravel().tolist() == alone.tolist()
    widths = edges.boundaries.widths_at_edge(flanks)
    assert groups.widths_at_edge(places, rows).ravel().tolist() == widths.tolist()
