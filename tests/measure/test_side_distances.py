"""Side distances of many breakouts at once, in mm."""

import math

import numpy as np
import pytest
import shapely

from bimcheck.measure import side_distances
from bimcheck.measure.outline import Outline, distance_along
from bimcheck.measure.side_distances import Boundaries, Flanks
from bimcheck.measure.tolerances import SHORT_OF_EDGE


def sides_of(shape):
    return Outline(shape).sides_around((0.0, 0.0), 0.0, 10_000.0)


def towards_x(owners, c_a1):
    """At each site, the flanks on the -y and the +y hand of an anchor at the origin."""
    count = 2 * len(owners)
    return Flanks(
        owner=np.repeat(owners, 2),
        start=np.zeros((2, count)),
        forward=np.tile([[1.0], [0.0]], count),
        outward=np.tile([[0.0, 0.0], [-1.0, 1.0]], len(owners)),
        c_a1=np.full(count, c_a1),
    )


def test_each_flank_is_measured_against_its_own_site():
    sites = [
        sides_of(shapely.box(-900, -200, 300, 350)),
        [],
        sides_of(shapely.box(-9, -50, 300, 80)),
    ]
    found = Boundaries(sites).side_distances(towards_x([2, 1, 0], 300.0))
    assert found == pytest.approx([50, 80, math.inf, math.inf, 200, 350])


def test_an_opening_beside_the_flank_closes_the_side_but_not_the_edge():
    slab = shapely.box(-900, -700, 300, 800) - shapely.box(20, 150, 60, 250)
    boundaries = Boundaries([sides_of(slab)])
    assert boundaries.side_distances(towards_x([0], 300.0)) == pytest.approx([700, 150])
    assert boundaries.widths_at_edge(towards_x([0], 300.0)) == pytest.approx([700, 800])


def random_flanks(rng, site_count, count):
    heading = rng.uniform(0, 2 * math.pi, count)
    forward = np.array([np.cos(heading), np.sin(heading)])
    return Flanks(
        owner=rng.integers(site_count, size=count),
        start=rng.uniform(-100, 100, (2, count)),
        forward=forward,
        outward=np.array([-forward[1], forward[0]]) * rng.choice([-1, 1], count),
        c_a1=rng.uniform(50, 400, count),
    )


def random_sites(rng, count):
    def shape():
        pier = shapely.Point(rng.uniform(-50, 50, 2)).buffer(700, quad_segs=int(rng.integers(1, 6)))
        return pier - shapely.Point(rng.uniform(200, 300, 2)).buffer(80, quad_segs=1)

    return [sides_of(shape()) for _ in range(count)]


def test_widths_are_those_of_single_rays():
    rng = np.random.default_rng(1)
    sites = random_sites(rng, 5)
    flanks = random_flanks(rng, len(sites), 200)
    starts = flanks.start + (flanks.c_a1 - SHORT_OF_EDGE) * flanks.forward
    expected = [
        distance_along(sites[owner], start, outward)
        for owner, start, outward in zip(flanks.owner, starts.T, flanks.outward.T, strict=True)
    ]
    assert Boundaries(sites).widths_at_edge(flanks) == pytest.approx(expected)


def test_measuring_in_pieces_changes_nothing(monkeypatch):
    rng = np.random.default_rng(2)
    boundaries = Boundaries(random_sites(rng, 5))
    flanks = random_flanks(rng, 5, 200)
    whole = boundaries.side_distances(flanks)
    monkeypatch.setattr(side_distances, "_MAX_PAIRS", 170)
    assert boundaries.side_distances(flanks).tolist() == whole.tolist()


@pytest.mark.parametrize(("corner", "expected"), [(30.1, 30), (29.9, 800)])
def test_an_opening_counts_once_its_corner_is_outside_the_flank(corner, expected):
    # 20 ahead of the anchor, the flank is 30 beside it.
    slab = shapely.box(-900, -700, 300, 800) - shapely.box(20, 10, 60, corner)
    _, beside = Boundaries([sides_of(slab)]).side_distances(towards_x([0], 300.0))
    assert beside == pytest.approx(expected)


@pytest.mark.parametrize(("short_by", "expected"), [(1.1, 600), (0.9, 800)])
def test_a_notch_counts_once_it_is_clear_of_the_edge(short_by, expected):
    slab = shapely.box(-900, -700, 300, 800) - shapely.box(300 - short_by, 600, 400, 700)
    _, beside = Boundaries([sides_of(slab)]).side_distances(towards_x([0], 300.0))
    assert beside == pytest.approx(expected)
