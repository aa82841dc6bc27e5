"""The tables of projected areas, against arithmetic and against the routes for a single area."""

import math

import numpy as np
import pytest
import shapely

from bimcheck.measure.cone_cells import cells_of_shapes
from bimcheck.measure.cone_table import ConeTable, Plans
from bimcheck.measure.cones import Cone
from bimcheck.measure.nearest import nearest_areas
from bimcheck.measure.outline import Outline, distance_along
from bimcheck.measure.projected_areas import ProjectedAreas
from bimcheck.support.columns import as_flags, flagged

SLABS = {
    "open": shapely.box(-5000, -5000, 5000, 5000),
    "corner": shapely.box(-330, -360, 5000, 5000),
    "pedestal": shapely.box(-330, -360, 380, 420),
    "opening": shapely.box(-5000, -5000, 5000, 5000) - shapely.box(320, 100, 900, 900),
    "skew": shapely.Polygon([(-400, -340), (2000, -500), (2000, 2000), (-330, 400)]),
}


class PlainSite(ProjectedAreas):
    """As much of a `Site` as `Plans` asks for."""

    def __init__(self, slab, points, holes):
        super().__init__(points, Outline(slab).sides_around((0, 0), 0, 3000), holes)
        self.small_holes = holes
        self.has_small_holes = not holes.is_empty
        self.edge_distances = [slab.boundary.distance(shapely.Point(each)) for each in points]

    def distance_along(self, start, direction):
        return distance_along(self.sides, start, direction)


def random_rows(slab, seed):
    """Sites of 1 to 7 anchors, some on a grid and some by a small hole, with sets of them."""
    random = np.random.default_rng(seed)
    sites, owners, sets = [], [], []
    for count in range(1, 8):
        points = random.uniform(-300, 300, (count, 2))
        if count % 2:
            points = np.unique((points / 150).round() * 150, axis=0)
        holes = shapely.box(305, -40, 315, -10) if count == 4 else shapely.Polygon()
        sites.append(PlainSite(slab, list(map(tuple, points.tolist())), holes))
        for size in range(1, len(points) + 1):
            owners.append(count - 1)
            sets.append(random.choice(len(points), size, replace=False).tolist())
    plans = Plans(sites)
    members = as_flags(sets, len(plans.everyone))
    return plans, np.array(owners), members, random.uniform(100, 600, len(owners))


def table_of(shapes):
    odd = {row: Cone(area=shape.area, polygon=shape) for row, shape in enumerate(shapes)}
    return ConeTable(
        owner=np.arange(len(shapes)),
        row=np.zeros(0, dtype=int),
        squares=np.zeros((4, 0)),
        bounds=shapely.bounds(shapes).T,
        odd=odd,
    )


def cells_of(own, others):
    mine = table_of([own])
    theirs = table_of(others).boundaries(np.arange(len(others)))
    beside = np.zeros(len(others), dtype=int)
    cells = cells_of_shapes(mine.boundaries(np.array([0])), mine.bounds, mine.area, theirs, beside)
    covers = [tuple(cells.cover[cells.cell == cell].tolist()) for cell in range(len(cells.part))]
    return dict(zip(covers, cells.part.tolist(), strict=True))


@pytest.mark.parametrize("slab", SLABS)
def test_a_table_measures_as_each_site_does(slab):
    plans, owner, members, reach = random_rows(SLABS[slab], seed=1)
    cones = plans.cones(owner, members, reach)
    distances = plans.frame_distances(owner, members, reach)
    source, groups = plans.groups(owner, members, np.full(plans.everyone.shape, 110.0))
    for row, at in enumerate(owner):
        site, its = plans.sites[at], flagged(members, row)
        alone = site.cone(its, reach[row])
        assert cones.area[row] == pytest.approx(alone.area, rel=1e-6)
        assert (cones[row].shape ^ alone.shape).area < 1
        assert cones.bounds[:, row] == pytest.approx(alone.shape.bounds, abs=1e-3)
        expected = site.frame_distances(its, reach[row])
        to_edges, extents = (each[np.isfinite(each[:, row]), row] for each in distances)
        assert to_edges == pytest.approx(expected.to_edges)
        if len(to_edges) >= 3:
            assert extents == pytest.approx(expected.extents)
        found = [flagged(groups, group) for group in np.flatnonzero(source == row)]
        assert found == site.groups(its, [110.0] * len(site.points))


@pytest.mark.parametrize("slab", SLABS)
def test_each_anchor_takes_the_area_of_its_voronoi_cell(slab):
    plans, owner, members, reach = random_rows(SLABS[slab], seed=2)
    cones = plans.cones(owner, members, reach)
    points = plans.points[..., owner]
    areas = nearest_areas(cones.boundaries(np.arange(len(owner))), cones.bounds, points, members)
    for row in np.flatnonzero(members.sum(axis=0) > 1):
        anchors = shapely.multipoints(points[:, members[:, row], row].T)
        cells = shapely.voronoi_polygons(anchors, extend_to=SLABS["open"], ordered=True)
        expected = shapely.area(shapely.get_parts(cells) & np.array(cones[row].shape))
        assert areas[members[:, row], row] == pytest.approx(expected, rel=1e-6)


def test_two_anchors_in_one_place_have_the_least_share():
    cones = table_of([shapely.box(0, 0, 400, 100)])
    points = np.array([[100.0, 100.0, 300.0], [50.0, 50.0, 50.0]])[..., None]
    members = np.ones((3, 1), dtype=bool)
    areas = nearest_areas(cones.boundaries(np.array([0])), cones.bounds, points, members)
    assert areas[:, 0] == pytest.approx([1, 1, 200 * 100])


def test_a_square_turned_by_45_degrees_covers_an_octagon():
    square = shapely.box(-100, -100, 100, 100)
    cells = cells_of(square, [shapely.affinity.rotate(square, 45)])
    assert cells == pytest.approx({(0,): 2 * (math.sqrt(2) - 1)})


def test_a_shape_that_only_touches_makes_no_cell():
    assert cells_of(shapely.box(0, 0, 100, 100), [shapely.box(99.999, 0, 200, 100)]) == {}


def test_any_number_of_shapes_may_cover_an_area():
    strips = [shapely.box(10 * at, -5, 10 * at + 10, 50) for at in range(150)]
    cells = cells_of(shapely.box(0, 0, 1500, 100), strips)
    assert cells == pytest.approx({(at,): 0.5 / 150 for at in range(150)})


@pytest.mark.parametrize("seed", range(5))
def test_cells_are_those_that_shapely_cuts(seed):
    random = np.random.default_rng(seed)
    own = shapely.box(-300, -300, 300, 300) - shapely.Point(50, 50).buffer(60, quad_segs=3)
    others = [
        shapely.affinity.rotate(shapely.box(x - 200, y - 150, x + 200, y + 150), angle)
        for (x, y), angle in zip(random.uniform(-350, 350, (4, 2)), (0, 90, 17, 1e-7), strict=True)
    ]
    cells = cells_of(own, others)
    covered = (own & shapely.union_all(others)).area
    assert sum(cells.values()) == pytest.approx(covered / own.area, abs=1e-5)
    for covers, part in cells.items():
        cell = own
        for at, other in enumerate(others):
            cell = cell & other if at in covers else cell - other
        assert part == pytest.approx(cell.area / own.area, abs=1e-8)
