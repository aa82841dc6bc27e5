"""An embedment's forces do not depend on which others they are worked with."""

import numpy as np
import pytest

from bimcheck.geometry.ring_sides import Sides
from bimcheck.loads.cases import EARTHQUAKE, LOAD_SHAPE, SUSTAINED, TOTAL, Loads, V
from bimcheck.loads.distribution import distribute
from bimcheck.loads.elastic import Plates, contact_integrals, on_patterns, on_plate, on_plates
from bimcheck.loads.force_table import ForceTable
from bimcheck.loads.forces import spread_shear

COUNT = 12
SIZES = (2e4, 2e4, 5e4, 1e7, 1e7, 1e6, 0)


def random_loads(rng):
    """One to nine cases, some with a sustained part and some with an earthquake's."""
    count = int(rng.integers(1, 10))
    values = np.full((count, *LOAD_SHAPE), np.nan)
    values[:, TOTAL] = rng.normal(size=(count, V + 1)) * SIZES
    for part in (SUSTAINED, EARTHQUAKE):
        is_given = rng.random(count) < 0.3
        values[is_given, part] = values[is_given, TOTAL] * rng.random(V + 1)
    return Loads(tuple(map(str, range(count))), values)


def forces_of_some(chosen, bears):
    rng = np.random.default_rng(1)
    loads = [random_loads(rng) for _ in range(COUNT)]
    points = rng.uniform(-120, 120, (COUNT, 5, 2))[chosen]
    stiffness = rng.uniform(1e7, 9e7, (COUNT, 5))[chosen]
    halves = rng.uniform(130, 300, (COUNT, 2))[chosen].tolist()
    rings = [[((-x, -y), (x, -y), (x, y), (-x, y))] for x, y in halves]
    plates = Plates(points, stiffness, rings, rng.uniform(2e4, 4e4, COUNT)[chosen])

    def analysis(owner, actions):
        if bears:
            return on_plates(plates, owner, actions)
        return on_patterns(points, stiffness, owner, actions)

    return distribute([loads[i] for i in chosen], points, analysis).forces


@pytest.mark.parametrize("bears", [True, False])
def test_forces_are_the_same_alone_and_among_others(bears):
    for number, together in enumerate(forces_of_some(list(range(COUNT)), bears)):
        [alone] = forces_of_some([number], bears)
        for name in ("tension", "shear", "earthquake", "applied", "sustained"):
            assert getattr(together, name) == pytest.approx(getattr(alone, name), abs=1e-6)
        assert together.reactions.compression == pytest.approx(alone.reactions.compression)


def test_a_table_repeats_the_last_case_of_an_embedment_with_few():
    forces = forces_of_some(list(range(COUNT)), bears=True)
    table = ForceTable(forces)
    for owner, each in enumerate(forces):
        cases = np.minimum(np.arange(table.case_count), len(each.names) - 1)
        assert (each.shear[cases] == table.shear[..., owner].T).all()
        assert (table[owner].tension == each.tension[cases]).all()
        assert table.names[owner] == table[owner].names


def test_a_row_that_carries_all_the_shear_takes_the_torsion_of_its_offset():
    points = np.array([[-100.0, -100, 100, 100], [-50, 50, -50, 50]])[..., None]
    right_row = np.array([False, False, True, True])[:, None]
    shear = np.array([0.0, 1000])[:, None, None]
    x, y = spread_shear(points, right_row, shear, torsion=np.zeros((1, 1)))[..., 0, 0]
    # 1000 N at 100 mm from the row is a couple of 1000 N on its anchors, 100 mm apart.
    assert x == pytest.approx([0, 0, -1000, 1000])
    assert y == pytest.approx([0, 0, 500, 500])


SQUARE = ((-150.0, -150.0), (150.0, -150.0), (150.0, 150.0), (-150.0, 150.0))


@pytest.mark.parametrize(("share", "bears"), [(0.99, False), (1.01, True)])
def test_a_plate_bears_once_its_edge_comes_down(share, bears):
    points = np.array(SQUARE) * 2 / 3
    # The strain at the edge is as N / 4 - 150 M / (4 x 100²).
    moment = share * 4000 * 100**2 / 150
    reactions = on_plate(points, np.full(4, 4e7), [SQUARE], 25e3, np.array([[4000, moment, 0]]))
    assert (reactions.compression[0] > 0) == bears
    if not bears:
        assert reactions.tension[0] == pytest.approx(1000 + moment * points[:, 0] / (4 * 100**2))


def test_a_neutral_axis_may_cut_a_plate_through_its_opening():
    opening = ((-50.0, -50.0), (-50.0, 50.0), (50.0, 50.0), (50.0, -50.0))
    # It bears where x > 20.
    [integrals] = contact_integrals(Sides.of([SQUARE, opening]), np.array([[20.0, -1.0, 0.0]]))

    def of_rectangle(right, depth):
        area, first, second = (depth * (right**n - 20**n) / n for n in (1, 2, 3))
        return np.array([[area, first, 0], [first, second, 0], [0, 0, area * depth**2 / 12]])

    assert integrals == pytest.approx(of_rectangle(150, 300) - of_rectangle(50, 100), abs=1e-5)
