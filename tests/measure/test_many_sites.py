"""Sites that are measured together, against one at a time and against arithmetic."""

import random
from dataclasses import astuple

import numpy as np
import pytest
import shapely
import shapely.affinity

from bimcheck.measure.edge_finder import EdgeFinder, find_edges
from bimcheck.measure.exact import rounded
from bimcheck.measure.outline import (
    Outline,
    TabledSides,
    nearest_on,
    offsets_from,
    sees,
    side_table,
)
from bimcheck.measure.small_holes import part_small_holes


def sides_of(shape):
    return Outline(shape).sides_around((0.0, 0.0), 0.0, 1e4)


def random_site(rng):
    """Four anchors, in a grid or staggered, in a turned slab with openings."""
    stagger = rng.choice([0, 0, 1.5, 2.5, 40])
    points = [(-100, -80), (100, -80 + stagger), (-100, 80), (100 + stagger, 80)]
    slab = shapely.box(-rng.uniform(200, 900), -rng.uniform(200, 900), 1500, 1500)
    for _ in range(rng.randrange(4)):
        x, y = rng.uniform(200, 900), rng.uniform(-300, 900)
        slab -= shapely.box(x, y, x + rng.uniform(20, 300), y + rng.uniform(20, 300))
    turned = shapely.affinity.rotate(slab, rng.choice([0, 20, 45]), origin=(0, 0))
    return points, sides_of(turned)


def test_the_edges_of_a_corner_and_of_an_opening():
    slab = shapely.box(-200, -300, 5000, 6000) - shapely.box(400, 400, 500, 500)
    edges = find_edges([(0, 0), (100, 0)], sides_of(slab))
    assert [edge.front_distance() for edge in edges] == pytest.approx([200, 300, 500, 4900, 6000])
    assert [edge.rows for edge in edges[:2]] == [((0,), (1,)), ((0, 1),)]
    assert edges[2].direction == pytest.approx((0.6, 0.8))


def test_a_site_has_the_same_edges_among_others_as_alone():
    rng = random.Random(1)
    points, sides = zip(*(random_site(rng) for _ in range(60)), ([(0, 0)] * 4, []), strict=True)
    together = EdgeFinder(points, sides).edges
    for its_points, its_sides, edges in zip(points, sides, together, strict=True):
        assert list(map(astuple, edges)) == list(map(astuple, find_edges(its_points, its_sides)))
        for edge in edges:
            assert any(sees(its_sides, point, edge.side) for point in its_points)


def test_a_table_of_sides_measures_as_each_side_does():
    points, sides = random_site(random.Random(2))
    table = np.transpose(sides)
    for point in points:
        column = np.array(point)[:, None]
        assert np.transpose(offsets_from(table, column)).tolist() == [
            list(side.offset(point)) for side in sides
        ]
        assert nearest_on(table, column).T.tolist() == [list(side.nearest(point)) for side in sides]


def test_arrays_are_rounded_as_python_does():
    # Eighths of an inch lie on a half at two decimals of a mm.
    figures = np.arange(-2000, 2000) * 25.4 / 8
    for decimals in (1, 2):
        assert rounded(figures, decimals).tolist() == [round(x, decimals) for x in figures.tolist()]


def test_an_outline_turns_left_at_its_corners_and_right_at_an_opening():
    sides = sides_of(shapely.box(-300, -200, 300, 200) - shapely.box(10, 10, 60, 40))
    assert sorted(side.length for side in sides) == [30, 30, 50, 50, 400, 400, 600, 600]
    for side in sides:
        turn = np.pi / 2 if side.length > 100 else -np.pi / 2
        assert (side.turn_a, side.turn_b) == pytest.approx((turn, turn))


@pytest.mark.parametrize("shape", [shapely.Polygon(), shapely.LineString([(0, 0), (1, 1)])])
def test_a_shape_without_area_has_no_sides_and_no_holes(shape):
    assert sides_of(shape) == []
    assert part_small_holes(Outline(shape), 50.0).holes is None


@pytest.mark.parametrize(("width", "is_small"), [(50.0, True), (50.2, False)])
@pytest.mark.parametrize("turn", [0, 45])
def test_a_hole_is_small_by_its_width_however_it_is_turned(width, is_small, turn):
    hole = shapely.affinity.rotate(shapely.box(0, 0, width, width), turn)
    perforated = part_small_holes(Outline(shapely.box(-900, -900, 900, 900) - hole), 50.0)
    assert (perforated.holes is not None) == is_small


def test_sides_make_the_same_table_whether_or_not_they_keep_one():
    _, sides = random_site(random.Random(3))
    tabled = TabledSides(sides, np.transpose(sides))
    assert side_table([tabled, [], sides]).T.tolist() == list(map(list, sides + sides))
